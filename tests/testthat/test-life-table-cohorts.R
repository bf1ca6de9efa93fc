improving_rate <- function(age, year) (2e-4 + 2e-5 * exp(0.1 * age)) * exp(-0.015 * (year - 2000))

improving <- function(age = 0:100, year = 1950:2060, ...) {
  rates <- expand.grid(age = age, year = year, ...)
  rates$mx <- improving_rate(rates$age, rates$year)
  rates
}

cohort_table <- function(...) suppressMessages(life_table(..., type = "cohort"))

# The mean of the rates in force over a fine lattice of birthdays and ages.
cohort_rates_by_hand <- function(age, years, born, span = 1) {
  width <- c(diff(age), diff(age)[length(age) - 1])
  vapply(seq_along(age), function(i) {
    time <- born + age[[i]] + outer(seq(0.005, span, 0.01), seq(0.005, width[[i]], 0.01), "+")
    # Points on a New Year count half on each side.
    mean(improving_rate(age[[i]], years[findInterval(c(time - 1e-6, time + 1e-6), years)]))
  }, 0)
}

test_that("a cohort's rate is the mean of the two years in which it lives an age", {
  expect_message(tables <- life_table(improving(), type = "cohort"), "1950 to 1959")
  expect_named(tables, c("cohort", "age", "mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"))
  expect_equal(round(tables$ex[[1]], 1), 82.4)
  mx <- (improving_rate(0:100, 1957 + 0:100) + improving_rate(0:100, 1958 + 0:100)) / 2
  expect_equal(as.data.frame(tables[tables$cohort == 1957, -1]), life_table_by_hand(0:100, mx), ignore_attr = TRUE)
  expect_equal(life_table(tables)$ex, tables$ex)
  expect_draws(autoplot(tables))
  expect_equal(ggplot2::layer_data(autoplot(tables[tables$age == 0, ]))$x, 1950:1959)
})

test_that("cohorts pass through any groups, periods and gaps", {
  abridged <- c(0, 1, seq(5, 85, 5))
  cases <- list(
    list(age = abridged, years = 1950:2060, born = 1950:1970, span = 1),
    list(age = abridged, years = seq(1950, 2060, 5), born = seq(1950, 1970, 5), span = 5),
    list(age = seq(0, 85, 5), years = seq(1950, 2060, 10), born = seq(1950, 1975, 5), span = 5),
    list(age = seq(0, 85, 5), years = c(1950:2019, seq(2020, 2060, 5)), born = 1950:1974, span = 1),
    list(age = 65:100, years = c(1980:1990, 1995:2020, 2030), born = 1915:1929, span = 1),
    list(age = 65:100, years = seq(1980, 2020, 5), born = 1915:1923, span = 1)
  )
  for (case in cases) {
    tables <- cohort_table(shuffle_rows(improving(case$age, case$years)))
    expect_equal(unique(tables$cohort), case$born)
    for (born in range(case$born)) {
      expect_equal(tables$mx[tables$cohort == born], cohort_rates_by_hand(case$age, case$years, born, case$span))
    }
  }
  expect_advice(life_table(improving(year = c(1950:1979, 1990:2060)), type = "cohort"), "1979 are used up to 1989")
})

test_that("constant mortality in any form gives its period table", {
  period <- life_table(random_mortality(1, seq(0, 100, 5), area = c("a", "b")), by = area)
  forms <- list("mx", c("mx", "ax"), "qx", c("qx", "ax"), "Lx", c("Lx", "lx"))
  for (form in forms) {
    one_year <- as.data.frame(period)[c("area", "sex", "age", form)]
    years <- merge(one_year, data.frame(year = seq(1900, 2005, 5)))
    for (sexes in c("apart", "together")) {
      expected <- suppressMessages(life_table(one_year, by = area, sexes = sexes))
      expect_equal(cohort_table(years, by = area, sexes = sexes)[-2], expected, ignore_attr = TRUE)
    }
  }
})

test_that("survival ratios give cohort tables, by age and by age reached", {
  lived <- life_table_by_hand(seq(0, 100, 5), improving_rate(seq(0, 100, 5), 2000))$Lx
  sx <- c(lived[1:20] / c(5e5, lived[1:19]), lived[[21]] / sum(lived[20:21]))
  years <- expand.grid(year = seq(1900, 2005, 5), sex = both_sexes)
  for (ratios in list(data.frame(age = seq(-5, 100, 5), sx = c(sx, NA)), data.frame(age_reached = 0:20 * 5, sx))) {
    tables <- cohort_table(merge(ratios, years))
    expect_equal(tables$Lx, rep(lived, 2))
    expect_equal(tables$age, rep(seq(0, 100, 5), 2))
    expect_equal(cohort_table(merge(ratios, years), sexes = "together")$Lx, lived)
  }
})

test_that("each key has its own cohorts, and one without any is named", {
  rates <- rbind(improving(area = "a"), improving(year = 1940:2045, area = "b"), improving(year = 2000, area = "c"))
  expect_advice(tables <- life_table(rates, by = area, type = "cohort"), "No cohort is complete for area \"c\"")
  expect_equal(tables$cohort[tables$age == 0], c(1950:1959, 1940:1944))
  expect_equal(tables$ex[tables$area == "b"], cohort_table(improving(year = 1940:2045))$ex)
})

test_that("too short a history says how far to forecast", {
  for (spacing in c(1, 5)) {
    history <- improving(seq(0, 85, 5), seq(1950, 2015, spacing))
    advice <- expect_advice(life_table(history, type = "cohort"), "predict(fit_mortality(data), to = 2040)")
    expect_match(advice, "25 more years")
    joined <- vctrs::vec_rbind(history, suppressMessages(predict(fit_mortality(history), to = 2040)))
    expect_equal(unique(cohort_table(joined)$cohort), 1950)
  }
})

test_that("what cannot be followed is refused", {
  rates <- transform(improving(), cohort = year - age)
  expect_advice(life_table(rates[rates$cohort == 1950, ], by = cohort), "set `type = \"cohort\"`")
  expect_error(life_table(rates[rates$cohort == 1950, ]), class = "cohortcast_error_diagonal")
  expect_error(cohort_table(rates, by = cohort), class = "cohortcast_error_diagonal")
  expect_advice(cohort_table(transform(rates, cohort = "a"), by = cohort), "cannot be a key")
  expect_advice(cohort_table(sweden1993), "needs a column `year`")
  expect_advice(cohort_table(rates[rates$year < 2000 | rates$age <= 90, ]), "the same age groups in every year")
  expect_error(life_table(rates, type = "generation"), class = "cohortcast_error_argument")
})

test_that("cohort tables are not taken for the mortality of a projection without a word", {
  rates <- merge(suppressMessages(life_table(sweden1993)), data.frame(year = seq(1900, 2000, 5)))
  cohorts <- suppressMessages(life_table(rates, type = "cohort"))
  expect_warning(project_ccm(sweden1993, cohorts), class = "cohortcast_warning_cohort_tables")
  scenarios <- transform(cohorts, born = cohort, cohort = NULL)
  expect_silent(project_ccm(sweden1993, scenarios, by = born))
})
