# Nine in ten of every cohort survive the step, and only ages 5-9 give birth.
girls <- data.frame(sex = "female", age = c(0, 5, 10), population = 100, year = 2020)
survival <- data.frame(age = c(-5, 0, 5, 10), sx = 0.9)
fertility <- data.frame(age = 5, fx = 0.1)
by_hand <- c(5 * 0.1 * (100 + 90) / 2 / 2.05 * 0.9, 90, 180)

deaths <- with_cell(national_rates(), "mx", 18, 0.18)

stepped <- function(population = girls, mortality = survival, births = fertility, ...) {
  withr::local_options(cohortcast.check_plausibility = FALSE)
  projection <- project_ccm(population, mortality, births, ...)
  projection[projection$year == 2025, ]
}

test_that("the remedies for missing rows and columns lead to the projection by hand", {
  newborns <- data.frame(age = c("birth", 0, 5, 10), sx = 0.9)
  expect_remedy(stepped(mortality = newborns[-1, ]), "a row of age \"birth\"", stepped(mortality = newborns), by_hand)
  expect_remedy(
    stepped(births = NULL), "whose `fx` is 0", stepped(births = with_column(fertility, fx = 0)), c(0, 90, 180)
  )
  expect_remedy(stepped(srb = 105), "divide it by 100", stepped(srb = 105 / 100), by_hand)
  expect_remedy(stepped(with_column(girls, sex = FALSE)), "set `sex` to \"female\"", stepped(), by_hand)
  halves <- for_each(with_column(girls, population = 50), county = c("A", "B"))
  expect_remedy(stepped(halves), "add them up instead", stepped(add_up_by(halves, "sex", "age", "year")), by_hand)
  expect_equal(paste_advice(stepped(halves), "by")$population, rep(by_hand / 2, 2))
})

test_that("the advised conversion of a factor gives its numbers, not its codes", {
  as_factor <- with_column(girls, population = factor(100))
  said <- expect_advice(stepped(as_factor), "as.numeric(as.character(")
  converted <- eval(str2lang(sub(".*Use `([^`]+)`.*", "\\1", said)), list(x = as_factor$population))
  expect_equal(stepped(with_column(girls, population = converted))$population, by_hand)
})

test_that("the remedies for age groups lead to the projection by hand", {
  uneven <- data.frame(sex = "female", age = c(0, 2, 5, 10), population = c(40, 60, 100, 100), year = 2020)
  expect_remedy(stepped(uneven), "give the groups one width", stepped(regroup_ages(uneven, width = 5)), by_hand)
  older <- data.frame(sex = "female", age = seq(0, 15, 5), population = c(100, 100, 60, 40), year = 2020)
  expect_remedy(stepped(older), "regroup_ages(open_age = 10)", stepped(regroup_ages(older, open_age = 10)), by_hand)
  expect_equal(paste_advice(regroup_ages(older, 5, open_age = 12), "open_age")$population, c(100, 100, 100))
  expect_equal(paste_advice(regroup_ages(older, open_age = 30), "open_age")$population, older$population)
})

test_that("the remedies for implausible fertility give the total fertility rate that was meant", {
  single <- data.frame(age = 20:39, fx = 0.12)
  summed <- data.frame(age = seq(20, 35, 5), fx = 5 * 0.12)
  women <- data.frame(sex = "female", age = seq(0, 85, 5), population = 1000)
  births <- function(rates) indicators(project_ccm(women, deaths, rates))$births[[2]]
  expected <- births(with_column(summed, fx = 0.12))
  expect_remedy(births(summed), "Give the single-year rates", births(single), expected)
  # Few of the 4,000 mothers die, and only girls are counted.
  expect_equal(expected, 4000 * 0.12 * 5 / 2.05, tolerance = 0.005)
})

# Histories without noise, so that every trajectory is a projection of known rates.
history <- for_each(deaths, year = 2000:2020)
adults <- data.frame(sex = "female", age = seq(0, 85, 5), population = 1000, year = 2020)
mothers <- data.frame(age = seq(20, 35, 5), fx = 0.1)
simulated_total <- function(mortality, ...) {
  simulation <- simulate_ccm(adults, mortality, mothers, ..., to = 2025, n = 2, seed = 1, keep = TRUE)
  totals <- indicators(simulation$trajectories[simulation$trajectories$.sim == 1, ])
  totals$population[totals$year == 2025]
}

test_that("a forecast with the last observed rates bound to it starts at the launch", {
  falling <- with_column(history, mx = history$mx * 0.98^(history$year - 2020))
  forecast <- predict(fit_lee_carter(falling), to = 2025)
  known <- for_each(deaths, year = 2020:2025)
  known$mx <- known$mx * 0.98^(known$year - 2020)
  expect_remedy(
    project_ccm(adults, forecast, mothers), "bind the last observed rates",
    project_ccm(adults, dplyr::bind_rows(falling[falling$year == 2020, ], forecast), mothers),
    project_ccm(adults, known, mothers)$population
  )
})

test_that("the remedies for fitted migrants add a whole step's worth", {
  yearly <- for_each(data.frame(sex = "female", age = adults$age, migration = 2), year = 2005:2019)
  simulated <- function(migration) {
    simulated_total(deaths, fit_block_bootstrap(migration))
  }
  whole <- project_ccm(adults, deaths, mothers, data.frame(sex = "female", age = adults$age, migration = 10))
  expect_remedy(
    simulated(yearly), "as a period", simulated(with_column(yearly, year = paste0(yearly$year, "-", yearly$year + 1))),
    indicators(whole)$population[[2]]
  )
})

test_that("the remedy for a fit's own keys runs the population under each", {
  rates <- for_each(deaths, case = 1:2)
  rates$mx <- rates$mx * rates$case
  expected <- indicators(project_ccm(adults, rates, mothers, by = case))
  expected <- expected$population[expected$year == 2025]
  fit <- fit_block_bootstrap(for_each(rates, year = 2010:2020), by = case)
  expect_remedy(simulated_total(fit), "key columns in `by`", simulated_total(fit, by = case), expected)
})
