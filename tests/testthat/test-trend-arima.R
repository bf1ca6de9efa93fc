test_that("terms and forecasts are those of stats::arima()", {
  usa <- us_censuses()
  for (order in list(c(0, 1, 0), c(1, 1, 0), c(0, 1, 1), c(0, 2, 0), c(1, 2, 1), c(0, 0, 1))) {
    for (drift in c(TRUE, FALSE)) {
      years <- if (drift && order[[2]] == 1) usa$year - 1790
      arima <- function(method) stats::arima(usa$population, order, xreg = years, method = method)
      peer <- tryCatch(arima("CSS-ML"), error = function(error) arima("ML"))
      fit <- fit_trend(usa, "arima", order = order, drift = drift)
      expect_equal(tidy(fit)$estimate, as.double(peer$coef), tolerance = 1e-4)
      expected <- stats::predict(peer, 3, newxreg = if (!is.null(years)) c(190, 200, 210))$pred
      expect_cells(predict(fit, c(1980, 1990, 2000))$population, as.double(expected), 1e-4)
    }
  }
})

test_that("the default is a random walk with drift, given yearly", {
  expect_cells(project_trend(us_censuses(), 1995, "arima")$population, 203.2 + (203.2 - 3.93) / 180 * 1:25)
})

test_that("large counts and series without noise are fitted", {
  usa <- us_censuses()
  project <- function(data) project_trend(data, 2030, "arima", order = c(1, 1, 0))$population
  expect_cells(project(with_column(usa, population = usa$population * 1e8)), project(usa) * 1e8, 1e-3)
  expect_cells(project(area_totals(a = c(10, 20, 30, 40, 50))), 51:60)
})

test_that("dates that ARIMA cannot use are refused", {
  data <- area_totals(North = c(1, 3, 4, 7, 8, 11))
  expect_refusal(fit_trend(data[-2, ], "arima", by = area), "year")
  expect_equal(terms_of(fit_trend(data[-2, ], "arima", base = 1990)), c(drift = 7 / 30))
  expect_refusal(fit_trend(data, "arima", order = c(3, 1, 3), by = area), "year")
  expect_refusal(fit_trend(data, "arima", order = 1), "argument")
  expect_refusal(predict(fit_trend(data, "arima"), 2000), "argument")
})

test_that("a model without estimates is refused", {
  seesaw <- area_totals(North = rep(1:2, 5))
  expect_refusal(fit_trend(seesaw, "arima", order = c(3, 1, 0), by = area), "no_fit")
})

test_that("a later base is not advised where it would leave too few dates", {
  totals <- data.frame(year = c(2000, 2005, 2010, 2015, 2019), population = 101:105)
  expect_error(fit_trend(totals, "arima"), "Keep evenly spaced dates", class = "cohortcast_error_year")
})
