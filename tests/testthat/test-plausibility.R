fives <- seq(0, 85, 5)
flat_people <- function(...) expand.grid(age = fives, sex = c("f", "m"), ..., population = 1000)
some_fertility <- data.frame(age = seq(20, 35, 5), fx = 0.09)
table_by <- function(age) life_table(data.frame(age, mx = gompertz_rate(age + c(diff(age), 5) / 2)))

expect_implausible <- function(code, pattern = NULL) {
  expect_warning(suppressMessages(code), pattern, class = "cohortcast_warning_implausible")
}

test_that("a total fertility rate beyond any real one is named, with its cell", {
  fertility <- for_each(data.frame(age = sweden1993$Age, fx = sweden1993$Fx), area = c("a", "b"))
  fertility$fx <- fertility$fx * ifelse(fertility$area == "b", 5, 1)
  tfr <- sprintf("%.1f children.*area \"b\"", 25 * sum(sweden1993$Fx))
  expect_implausible(project_ccm(sweden1993, fertility = fertility, by = area), tfr)
  expect_snapshot(invisible(project_ccm(sweden1993, fertility = fertility, by = area)))

  summed <- fertility[fertility$area == "b", c("age", "fx")]
  expect_implausible(leslie_matrix(sweden1993, summed))
  expect_implausible(simulate_ccm(sweden1993, fertility = summed, start = 1993, to = 1998, n = 2))
  expect_implausible(fit_block_bootstrap(for_each(summed[summed$fx > 0, ], year = 2000:2010)))
  expect_implausible(project_ccm(sweden1993, fertility = transform(summed, fx = fx / 1000)), "divided by 1000 twice")
  # A pattern that is scaled to a target may have any level.
  expect_silent(scale_fertility(summed, 2))
  expect_silent(project_ccm(sweden1993, fertility = transform(summed, fx = 0)))
})

test_that("a share of births given as `srb` is noticed, and the advice gives the ratio", {
  for (share in c(0.4886, 0.512)) {
    expect_implausible(project_ccm(sweden1993, srb = share), "boys born per girl")
    expect_implausible(project_ccm(sweden1993, fertility = cbind(some_fertility, srb = share)), "boys born per girl")
  }
  expect_implausible(birth_coefficients(sweden1993$Fx, survival_ratios(sweden1993$LFx), 497487, srb = 0.49))
  expect_silent(born <- project_ccm(sweden1993, srb = 0.512 / (1 - 0.512))$births)
  expect_equal(born[[55]] / sum(born, na.rm = TRUE), 0.512)
  expect_silent(project_ccm(sweden1993, srb = 0))
})

test_that("migration in the wrong unit is noticed", {
  with_rate <- function(rate, ...) {
    project_ccm(sweden1993, migration = data.frame(age = fives, migration_rate = rate), start = 1993, ...)
  }
  expect_implausible(with_rate(0.3), "30% of the population a year")
  expect_silent(with_rate(0.003, to = 2093))
  # The Gulf states have had this for five years, but nobody has for twenty.
  expect_silent(with_rate(0.16))
  expect_implausible(with_rate(0.16, to = 2013))

  in_thousands <- transform(flat_people(area = c("a", "b")), population = ifelse(area == "a", 1000, 1))
  migrants <- expand.grid(age = fives, sex = c("f", "m"), area = c("a", "b"), migration = 20)
  expect_implausible(project_ccm(in_thousands, sweden1993, sweden1993, migrants, by = area), "400% .* area \"b\"")
  expect_implausible(simulate_ccm(in_thousands, sweden1993, sweden1993, migrants, by = area, to = 5, n = 2))
})

test_that("a life table's column under another's name is noticed, on any age groups", {
  for (age in list(fives, 0:100, c(0, 1, seq(5, 100, 5)))) {
    table <- table_by(age)
    project <- function(...) project_ccm(flat_people(), data.frame(age, ...), some_fertility)
    expect_implausible(project(Lx = table$lx), "looks like `lx`")
    expect_implausible(project(Lx = table$Tx), "looks like `Tx`")
    expect_silent(suppressMessages(project(Lx = table$Lx)))
    if (age[[2]] == age[[3]] / 2) {
      expect_implausible(survival_ratios(table$lx), "looks like `lx`")
      expect_implausible(survival_ratios(table$Tx), "looks like `Tx`")
      expect_silent(survival_ratios(table$Lx))
    }
    if (age[[3]] > 2) {
      expect_implausible(life_table(data.frame(age, mx = table$qx)), "name it `qx`")
      expect_implausible(life_table(data.frame(age, qx = table$mx)), "as `mx`")
    }
  }
  single <- table_by(0:100)
  every_fifth <- single[single$age %% 5 == 0, c("age", "Lx")]
  expect_implausible(project_ccm(flat_people(), every_fifth, some_fertility), "survival ratio of 0.2\\b")
  yearly <- data.frame(age = c(-5, fives), sx = c(0.997, exp(-table_by(fives)$mx)))
  expect_implausible(project_ccm(flat_people(), yearly, some_fertility), "life expectancy at birth")
})

test_that("codes and totals among the ages are noticed", {
  for (codes in list(1:18, 0:17)) {
    expect_implausible(life_table(data.frame(age = codes, mx = gompertz_rate(fives + 2.5))), "holds codes")
  }
  with_total <- data.frame(age = seq(0, 90, 5), population = c(rep(1000, 18), 18000))
  expect_implausible(indicators(with_total), "total among its ages")
  expect_implausible(plot_pyramid(for_each(with_total, sex = c("f", "m"))), "total among its ages")
  expect_implausible(indicators(transform(with_total, population = rev(population))), "age 0")
  expect_silent(indicators(with_total[-19, ]))
})

test_that("years that count steps are noticed", {
  dated <- function(years) for_each(some_fertility, year = years)
  expect_implausible(project_ccm(sweden1993, fertility = dated(1:2), start = 1993), "only its last rates")
  expect_silent(project_ccm(sweden1993, fertility = dated(c(1950, 1960)), start = 1993))
  expect_silent(project_ccm(sweden1993, fertility = dated(0), start = 1993))
})

test_that("a census in another unit is noticed by every method that compares dates", {
  for (later in c(1, 1e6)) {
    people <- transform(flat_people(year = c(2015, 2020)), population = ifelse(year == 2015, 1000, later))
    quietly <- function(code) suppressWarnings(code, classes = "cohortcast_warning_explosive")
    pattern <- sprintf("a total %s times", format(later / 1000))
    expect_implausible(quietly(project_hamilton_perry(people)), pattern)
    expect_implausible(quietly(project_variable_r(people)), pattern)
    expect_implausible(cohort_change_ratios(people), pattern)
    expect_implausible(residual_migration(people, sweden1993, sweden1993, method = "end"), pattern)
    replayed <- function() residual_migration(people, sweden1993, sweden1993)
    expect_implausible(suppressWarnings(replayed(), classes = "cohortcast_warning_residual_misses"), pattern)
    expect_implausible(quietly(fit_trend(people, "exponential")), pattern)
    expect_implausible(growth_rates(people), pattern)
    expect_implausible(indicators(people), pattern)
  }
})

test_that("one option turns the check off, and changes no number", {
  made_up <- function() life_table(data.frame(age = 0:3, mx = c(0.5, 0.2, 0.3, 0.9)))
  expect_implausible(with_check <- made_up())
  withr::local_options(cohortcast.check_plausibility = FALSE)
  expect_identical(expect_silent(made_up()), with_check)
  expect_silent(project_ccm(sweden1993, srb = 0.5))
  withr::local_options(cohortcast.check_plausibility = "no")
  expect_error(made_up(), class = "cohortcast_error_argument")
})

test_that("the bounds enclose the real populations that they were taken from", {
  bounds <- plausible_bounds()
  expect_false(anyNA(bounds$figure))
  expect_true(all(bounds$low <= bounds$lowest_real, bounds$high >= bounds$highest_real, na.rm = TRUE))
})

test_that("no real table raises a false alarm", {
  countries <- real_countries()
  for (mortality in real_mortality(countries)) {
    expect_silent(judge_mortality(as_mortality(mortality, "area")))
    if (!is.null(mortality[["deaths"]])) {
      rates <- transform(mortality, mx = deaths / exposure, deaths = NULL, exposure = NULL)
      # Rates alone hide that the City of London has few deaths, so it gets the message that points to graduate().
      expect_silent(suppressMessages(judge_mortality(as_mortality(rates, "area"))))
    }
  }
  for (fertility in real_fertility(countries)) {
    expect_silent(judge_fertility(as_fertility(fertility, "area")))
  }
  for (population in real_populations(countries)) {
    table <- as_population(population, "area")
    expect_silent(c(judge_growth(table), judge_totals(table)))
  }
})

test_that("the UN's countries project from any launch without a false alarm", {
  tables <- lapply(c("population", "mortality", "fertility", "migration"), real_un_table)
  for (start in c(1950, 1970, 1990, 2005, 2020)) {
    project <- function() do.call(project_ccm, c(tables, by = "area", start = start, to = start + 30))
    expect_silent(suppressMessages(suppressWarnings(project(), classes = "cohortcast_warning_emigration_capped")))
  }
})

test_that("regrouping names the slips that its new groups would hide", {
  people <- data.frame(age = c(fives, 90), population = c(rep(1000, 18), 18000))
  expect_implausible(regroup_ages(people, 10, open_age = 80), "total among its ages")
  expect_equal(sum(expect_silent(regroup_ages(people[-19, ], 10, open_age = 80))$population), 18000)

  table <- table_by(fives)
  expect_implausible(regroup_ages(data.frame(age = fives, mx = table$qx), open_age = 75), "looks like `qx`")
  edited <- transform(table, qx = pmin(1, 2 * qx))
  expect_warning(regroup_ages(edited, 10, open_age = 80), class = "cohortcast_warning_rates_disagree")
  expect_silent(regroup_ages(table, 10, open_age = 80))
})

test_that("the verbs for one step notice rates that were added up", {
  fx <- sweden1993$Fx
  women <- sweden1993$NFx
  sx <- survival_ratios(sweden1993$LFx)
  tfr <- sprintf("%.1f children", 25 * sum(fx))
  expect_implausible(births_by_age(5 * fx, women, women), tfr)
  expect_implausible(birth_coefficients(5 * fx, sx, sweden1993$LFx[[1]]), tfr)
  expect_silent(births_by_age(fx, women, women))
  expect_silent(birth_coefficients(fx, sx, sweden1993$LFx[[1]]))
})
