old_age_grids <- list(
  single = 0:85, five = seq(0, 85, 5), abridged = c(0, 1, seq(5, 85, 5)), ten = seq(0, 80, 10), early = seq(0, 65, 5),
  late = 0:100, late_abridged = c(0, 1, seq(5, 100, 5)), adult = seq(40, 85, 5)
)

# Kannisto's curve at the middle of each group, and five years into the open one.
rising_rates <- function(age = seq(0, 85, 5)) {
  data.frame(age, mx = 3e-4 + stats::plogis(-11 + 0.105 * (age + c(diff(age) / 2, 5))))
}

some_people <- function(age = seq(0, 85, 5)) {
  data.frame(age, population = 1000 - 5 * age)
}

expect_same_life_table <- function(extended, data) {
  before <- suppressMessages(life_table(data))
  after <- suppressMessages(life_table(extended))[seq_len(nrow(before)), ]
  expect_equal(after[c("age", "lx", "Tx", "ex")], before[c("age", "lx", "Tx", "ex")], tolerance = 1e-10)
  expect_equal(utils::head(after, -1), utils::head(before, -1), tolerance = 1e-10)
}

test_that("every form of mortality on every grid keeps its life table below the old open age", {
  local_made_up_figures()
  forms <- list("mx", c("mx", "ax"), "qx", c("qx", "ax"), "Lx", c("lx", "Lx"), c("deaths", "exposure"))
  for (age in old_age_grids) {
    whole <- as.data.frame(life_table(rising_rates(age)))
    table <- cbind(whole, exposure = 1000, deaths = 1000 * whole$mx)
    for (form in c(if (age[[1]] == 0) forms else forms[-5], list(names(whole)[-1]))) {
      data <- table[c("age", form)]
      extended <- suppressMessages(extend_ages(data, 110))
      expect_equal(extended$age, c(age, seq(max(age), 110, diff(utils::tail(age, 2)))[-1]))
      expect_same_life_table(extended, data)
    }
    expect_equal(extended, life_table(extended[c("age", "mx", "ax")]), tolerance = 1e-10)
  }
})

test_that("rates that follow Kannisto's curve are found again", {
  truth <- data.frame(age = 0:130, mx = stats::plogis(-11 + 0.11 * (0:130 + 0.5)))
  table <- life_table_by_hand(truth$age, truth$mx)
  cut <- rbind(truth[1:85, ], data.frame(age = 85, mx = table$lx[[86]] / sum(table$Lx[86:131])))
  # A five-year group's rate is that of an age a little below its middle, so the slope comes out a little low.
  expect_lt(max(abs(expect_silent(extend_ages(cut, 105))$mx[86:105] / truth$mx[86:105] - 1)), 0.02)
})

test_that("deaths and exposure keep their totals, and give the rates that `mx` gives", {
  rates <- rising_rates()
  counts <- data.frame(age = rates$age, deaths = 500 * rates$mx, exposure = 500)
  extended <- extend_ages(counts, 100)
  expect_equal(colSums(extended[-1]), colSums(counts[-1]))
  expect_equal(extended$deaths / extended$exposure, extend_ages(rates, 100)$mx)
})

test_that("irregular rates keep life expectancy, and are named", {
  local_made_up_figures()
  cases <- list(
    usual_slope = list(
      c(0, 0, 0, 0.2), c(0.02, 0, 0.1, 0.2), rep(0.1, 4), c(0.1, 0.05, 0.02, 0.2), c(1e-4, 0.01, 0.1, 0.2)
    ),
    raised_ceiling = list(c(0.1, 0.2, 0.3, 0.99), c(0.1, 0.2, 0.3, 1), c(0.1, 0.2, 0.3, 3)),
    rate_falls = list(c(0.03, 0.06, 0.12, 0.09))
  )
  for (age in old_age_grids[c("five", "abridged")]) {
    for (class in names(cases)) {
      for (last in cases[[class]]) {
        rates <- rising_rates(age)
        rates$mx[age >= 70] <- last
        suppressMessages(expect_message(extend_ages(rates, 100), class = paste0("cohortcast_message_", class)))
        extended <- suppressMessages(extend_ages(rates, 100))
        expect_true(all(diff(extended$mx[extended$age >= 85]) > 0))
        expect_same_life_table(extended, rates)
      }
    }
  }
})

test_that("random towns keep every life expectancy", {
  for (age in old_age_grids[c("single", "abridged", "ten", "early")]) {
    towns <- merge(data.frame(town = 1:100), rising_rates(age))
    towns$mx <- seeded(1, stats::rpois(nrow(towns), 30 * towns$mx) + (towns$age == max(age))) / 30
    quietly <- function(code) suppressMessages(suppressWarnings(code))
    after <- quietly(life_table(extend_ages(towns, 100, by = town)))
    expect_equal(after$ex[after$age <= max(age)], quietly(life_table(towns, by = town))$ex, tolerance = 1e-9)
  }
})

test_that("a population is shared out by the person-years of its mortality", {
  people <- some_people()
  for (age in list(0:110, seq(0, 100, 5), c(0, 1, seq(5, 105, 5)))) {
    rates <- rising_rates(age)
    lived <- tapply(life_table_by_hand(age, rates$mx)$Lx, cut(age, c(85, 90, 95, 100, Inf), right = FALSE), sum)
    extended <- expect_silent(extend_ages(people, 100, mortality = rates))
    expect_equal(extended$population, c(people$population[-18], 575 * as.vector(lived / sum(lived))))
  }
  expect_equal(
    extend_ages(people, 100, mortality = rising_rates()),
    extend_ages(people, 100, mortality = extend_ages(rising_rates(), 100))
  )
})

test_that("single years are shared out inside wider groups of mortality", {
  rates <- rising_rates(seq(0, 100, 5))
  single <- data.frame(age = 0:100, mx = rates$mx[0:100 %/% 5 + 1])
  lived <- life_table_by_hand(single$age, single$mx, ax = constant_force_by_hand(1, single$mx))$Lx[88:101]
  expect_equal(extend_ages(some_people(0:87), 100, mortality = rates)$population[88:101], 565 * lived / sum(lived))
})

test_that("mortality is paired by keys, sex and year, and may add a key", {
  people <- merge(all_cells(area = c("A", "B"), year = c(2000, 2012), sex = both_sexes), some_people())
  rates <- merge(all_cells(scenario = c("x", "y"), year = c(1990, 2010, 2020), sex = both_sexes), rising_rates())
  rates$mx <- rates$mx * (1 + (rates$scenario == "y") / 10 + (rates$sex == "male") / 5 - (rates$year - 1990) / 200)
  extended <- extend_ages(shuffle_rows(people), 100, mortality = shuffle_rows(rates), by = c(area, scenario))
  expect_equal(nrow(extended), 16 * 21)
  for (part in split(extended, extended[c("area", "scenario", "year", "sex")])) {
    year <- if (part$year[[1]] == 2000) 1990 else 2010
    own <- rates[rates$scenario == part$scenario[[1]] & rates$sex == part$sex[[1]] & rates$year == year, c("age", "mx")]
    expect_equal(part$population, extend_ages(some_people(), 100, mortality = own)$population)
  }
})

test_that("keys may have different open ages, and labels are written anew", {
  rates <- rbind(cbind(area = "A", rising_rates()), cbind(area = "B", rising_rates(seq(0, 100, 5))))
  extended <- extend_ages(rates, 100, by = area)
  expect_equal(extended$mx, c(extend_ages(rising_rates(), 100)$mx, rates$mx[-(1:18)]))
  labelled <- transform(rising_rates(), age = age_labels(age), source = "office", lower = mx / 2)
  expect_warning(extended <- extend_ages(labelled, 100), "`lower`", class = "cohortcast_warning_columns_dropped")
  expect_named(extended, c("age", "mx", "source"))
})

test_that("the lecture's table is extended as a whole, and projects", {
  extended <- suppressMessages(extend_ages(sweden1993, 100))
  expect_named(extended, names(sweden1993))
  expect_equal(extended$AgeGroup[18:21], c("85-89", "90-94", "95-99", "100+"))
  expect_equal(colSums(extended[-(1:2)]), colSums(sweden1993[-(1:2)]))
  expect_equal(extended$NMx[18:21] / extended$LMx[18:21], rep(49095 / 128631, 4))
  young <- function(table) {
    projected <- project_ccm(table, start = 1993, to = 2013)
    projected$population[projected$age < 85]
  }
  expect_equal(expect_silent(young(extended)), young(sweden1993))
})

test_that("migration that ends at 85+ still moves everybody", {
  people <- extend_ages(cbind(sex = "female", some_people()), 100, mortality = rising_rates())
  moved <- function(age) {
    projected <- project_ccm(
      people, extend_ages(rising_rates(), 100), data.frame(age = seq(15, 45, 5), fx = 0.05),
      data.frame(age, migration = 10), start = 2000, to = 2005
    )
    sum(projected$migration, na.rm = TRUE)
  }
  expect_remedy(moved(seq(0, 85, 5)), "label it \"85+\"", moved(age_labels(seq(0, 85, 5))), 180)
})

test_that("what cannot be extended is refused", {
  rates <- rising_rates()
  people <- some_people()
  years <- merge(data.frame(year = c(2000, 2010)), rates)
  expect_refusal(extend_ages(rates), "argument")
  expect_refusal(extend_ages(people, 100), "argument")
  expect_refusal(extend_ages(rates, 100, mortality = rates), "argument")
  expect_refusal(extend_ages(rates, 80), "open_age")
  expect_refusal(extend_ages(rates, 98), "open_age")
  expect_refusal(extend_ages(people[1:8, ], 100, mortality = rates), "open_age")
  expect_refusal(extend_ages(people, 100, mortality = rising_rates(seq(90, 100, 5))), "open_age")
  expect_refusal(extend_ages(data.frame(age = rates$age, migration = 1), 100), "column")
  expect_refusal(extend_ages(data.frame(age = seq(-5, 85, 5), sx = 0.9), 100), "column")
  expect_refusal(extend_ages(people, 100, mortality = years), "year")
  expect_refusal(extend_ages(cbind(year = 1999, people), 100, mortality = years), "year")
  men <- cbind(sex = "male", people)
  expect_refusal(extend_ages(men, 100, mortality = cbind(sex = "female", rates)), "missing_cells")
  expect_refusal(extend_ages(with_cell(rates, "mx", 18, 0), 100), "value")
})

test_that("real countries cut at 85 are extended better than by a constant rate", {
  panel <- real_countries()
  panel <- panel[panel$year == 2010, c("area", "sex", "age", "population", "deaths", "exposure")]
  truth <- regroup_ages(panel, 5, by = area)
  cut <- regroup_ages(truth, open_age = 85)
  extended <- expect_silent(extend_ages(cut, 100))
  rate <- function(table, age) with(table[table$age == age, ], deaths / exposure)
  error <- function(estimate, real) stats::median(abs(estimate / real - 1), na.rm = TRUE)
  for (age in c(90, 95)) {
    expect_lt(error(rate(extended, age), rate(truth, age)), error(rate(cut, 85), rate(truth, age)) / 2)
  }
  people <- function(table, age) table$population[table$age == age]
  expect_lt(error(people(extended, 90), people(truth, 90)), 0.5)
  expect_lt(error(people(extended, 95), people(truth, 95)), 1)
})
