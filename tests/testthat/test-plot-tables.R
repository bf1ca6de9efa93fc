projection <- chart_projection()

test_that("plot() draws what autoplot() gives, and leaves pairs of columns to base R", {
  withr::local_pdf(NULL)
  expect_equal(expect_invisible(plot(projection))$data, plot_pyramid(projection)$data)
  totals <- indicators(projection)
  expect_null(plot(totals[c("year", "population")]))
  expect_null(plot(totals[c("year", "population", "births")], pch = 19))
  expect_identical(axis_title(plot(totals, "median_age", ylab = "Years")), "Years")
  expect_s3_class(plot(stable_population(leslie_matrix(sweden1993))), "ggplot")
  expect_s3_class(plot(simulate_ccm(sweden1993, sweden1993, sweden1993, start = 1993, to = 1998, n = 3)), "ggplot")
  trend <- fit_trend(data.frame(year = c(2000, 2002), population = c(10, 12)), method = "linear")
  expect_equal(plot(trend)$data$value, 12:14)
})

test_that("tables by age are drawn by age", {
  table <- life_table(sweden1993)
  expect_equal(autoplot(table)$data$value, table$lx)
  expect_equal(autoplot(table, "ex")$data$value, table$ex)
  rates <- scale_mortality(sweden1993, c(female = 84, male = 80))
  expect_equal(ggplot2::layer_data(autoplot(rates))$y, log10(rates$mx))
  expect_equal(sum(autoplot(scale_fertility(sweden1993, 1.5))$data$value) * 5, 1.5)
  for (result in list(growth_rates(projection), cohort_change_ratios(projection), rates)) {
    expect_draws(autoplot(result))
  }
  moves <- new_keyed_table(list(from = c("a", "b"), to = c("b", "a"), age = 1:2, probability = c(0.1, 0.2)), NULL)
  expect_equal(autoplot(moves)$data$value, c(0.1, 0, 0, 0.2))
  parts <- new_keyed_table(list(age = 0:1, r = c(6, 9), r_birth = 1:2, r_survival = 2:3, r_migration = 3:4), NULL)
  expect_equal(autoplot(parts)$data$value, c(6, 9, 1, 2, 2, 3, 3, 4))
})

test_that("totals are drawn over time, or as dots for one date", {
  totals <- indicators(projection)
  overview <- autoplot(totals)
  expect_identical(nlevels(overview$data$panel), 9L)
  expect_equal(overview$data$value[overview$data$panel == "Population"], sums_by_hand(projection, "population"))
  expect_draws(overview)
  expect_equal(autoplot(totals[totals$year == 2013, ], "births")$data$value, totals$births[totals$year == 2013])
  pupils <- apply_rates(projection, data.frame(age = c("5-9", "15-19"), rate = 0.5))
  expect_equal(autoplot(pupils)$data$value, sums_by_hand(projection[projection$age %in% c(5, 15), ], "population") / 2)
  expect_draws(autoplot(sum_ages(projection, c("0-14", "65+"))))
  history <- data.frame(year = 2000:2003, population = c(10, 11, 13, 16))
  same <- function(history, to) data.frame(year = to, population = history$population[nrow(history)])
  trials <- backtest(history, list(same = same), launches = 2001:2002, horizon = 1)
  expect_equal(autoplot(trials)$data$value, c(11, 13))
  expect_draws(autoplot(trials))
  expect_draws(autoplot(projection_errors(trials, by = method)))
})

test_that("a table without a picture is told so", {
  error <- expect_error(autoplot(summary(projection)), class = "cohortcast_error_no_picture")
  expect_false(grepl("ename", conditionMessage(error)))
  expect_error(autoplot(projection[0, ]), class = "cohortcast_error_empty")
})

test_that("a key with one value is a subtitle, and the axis of errors reaches 0", {
  rates <- cbind(sweden1993, area = "A")
  assumed <- assumptions(rates, by = area, variants = c("medium", "low_fertility"), start = 1993)
  expect_equal(autoplot(assumed)$labels$subtitle, "A")
  errors <- new_keyed_table(list(method = c("a", "b"), mape = c(7, 8)), "method")
  expect_lte(ggplot2::layer_scales(autoplot(errors))$x$get_limits()[[1]], 0)
})
