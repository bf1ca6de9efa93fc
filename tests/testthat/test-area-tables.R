counts <- area_counts(years = seq(1990, 2030, 10))
forecast <- forecast_areas(counts, area = town, start = 2010, to = 2030)
bare <- forecast$by_age[c("town", "year", "sex", "age", "population")]

test_that("tidy() gives the totals, or the table that it is given", {
  expect_identical(tidy(forecast), forecast$totals)
  expect_identical(tidy(forecast$by_age), forecast$by_age)
})

test_that("projection_errors() takes the forecast and its tables", {
  later <- counts[counts$year == 2030, ]
  wape <- function(projected, observed) 100 * sum(abs(projected - observed)) / sum(observed)
  errors <- expect_silent(projection_errors(forecast, later))
  expect_equal(errors$wape, wape(bare$population[bare$year == 2030], later$population))
  expect_equal(projection_errors(dplyr::filter(forecast$by_age, year == 2030), counts), errors)
  expect_message(totals <- projection_errors(forecast$totals, later), class = "cohortcast_message_added_up")
  projected <- forecast$totals$population[forecast$totals$year == 2030]
  expect_equal(totals$wape, wape(projected, tapply(later$population, later$town, sum)))
})

test_that("backtest() sets it beside Hamilton-Perry, with ten-year gaps", {
  methods <- list(
    areas = function(history, to) forecast_areas(history, area = town, to = to),
    blend = function(history, to) project_hamilton_perry(history, to = to, method = "blend"),
    cells = function(history, to) forecast_areas(history, area = town, to = to)$by_age
  )
  trials <- expect_silent(backtest(counts, methods, launches = c(2000, 2010), horizon = 20, by = town))
  own <- trials[trials$method == "areas" & trials$launch == 2010, ]
  expect_equal(own$projected, bare$population[bare$year %in% c(2020, 2030)])
  expect_equal(own$observed, counts$population[counts$year > 2010])
  expect_equal(trials$projected[trials$method == "cells"], trials$projected[trials$method == "areas"])
  expect_equal(projection_errors(trials, by = method)$n, rep(2 * 2 * 4 * 2 * 17, 3))
})

test_that("other verbs take no quantile for a key, and keep none that no longer holds", {
  expect_equal(expect_silent(indicators(forecast$by_age)), indicators(bare))
  expect_error(indicators(forecast), "by_age", class = "cohortcast_error_argument")
  dropped <- "cohortcast_message_quantiles_dropped"
  expect_message(wider <- regroup_ages(forecast$by_age, width = 10), class = dropped)
  expect_equal(wider, regroup_ages(bare, width = 10))
  totals <- dplyr::mutate(forecast$totals[1:3], population = 1.01 * population)
  expect_message(scaled <- constrain_to(forecast$by_age, totals), class = dropped)
  expect_named(scaled, names(bare))
  expect_equal(scaled$population, 1.01 * bare$population)
  error <- expect_error(indicators(forecast$by_age[-1]), class = "cohortcast_error_repeated")
  expect_false(grepl("q10", conditionMessage(error)))
})

test_that("columns that only look like quantiles are left alone", {
  quarters <- dplyr::mutate(bare, q1 = 1, q2 = 2, q3 = 3, q4 = 4)
  incomes <- dplyr::mutate(bare, q25 = 21000, q75 = 48000)
  for (table in list(quarters, incomes)) {
    expect_equal(plot_pyramid(table)$labels, plot_pyramid(bare)$labels)
    expect_warning(regroup_ages(table, width = 10), class = "cohortcast_warning_columns_dropped")
    expect_named(constrain_to(table, forecast$totals[1:3]), names(table))
  }
})
