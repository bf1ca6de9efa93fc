gross <- data.frame(
  sex = rep(c("female", "male"), each = 18), age = sweden1993$Age, immigration = 1:36 * 10, emigration = 36:1
)
with_flows <- function(migration, ...) {
  suppressMessages(project_ccm(sweden1993, migration = migration, start = 1993, ...))
}
totals_with <- function(migration) unlist(indicators(with_flows(migration))[2, c("immigration", "emigration")])

test_that("gross flows may stand alone, lack ages and sexes, and be for periods", {
  expect_equal(totals_with(gross), c(immigration = 6660, emigration = 666))
  expect_equal(totals_with(gross[-4]), c(immigration = 6660, emigration = 0))
  expect_equal(totals_with(gross[-3]), c(immigration = 0, emigration = 666))
  expect_equal(totals_with(data.frame(immigration = 900, emigration = 100)), c(immigration = 900, emigration = 100))
  decades <- data.frame(year = c("1993-2003", "2003-2013"), immigration = 900, emigration = 100)
  expect_equal(totals_with(decades), c(immigration = 450, emigration = 50))
})

test_that("net migration wins, with a warning if gross flows say something else", {
  net <- transform(gross, migration = immigration - emigration)
  expect_identical(expect_silent(with_flows(net)), with_flows(net[-(3:4)]))
  expect_warning(with_flows(transform(net, emigration = 0)), "age 0", class = "cohortcast_warning_rates_disagree")
  expect_warning(with_flows(transform(net, emigration_rate = 0.01)), class = "cohortcast_warning_rates_disagree")
  scenarios <- data.frame(immigration = 1:2, migration = c(10, 2000))
  expect_setequal(indicators(with_flows(scenarios, by = immigration))$immigration, 1:2)
})

test_that("negative flows, and a rate that takes more than everybody, are refused by their cell", {
  for (flow in c("immigration", "emigration", "emigration_rate")) {
    bad <- gross
    bad[[flow]] <- replace(numeric(36), 20, -1)
    expect_error(with_flows(bad), "male, age 5", class = "cohortcast_error_value")
  }
  rates <- data.frame(age_reached = sweden1993$Age, emigration_rate = replace(numeric(18), 5, 0.21))
  expect_error(with_flows(rates), "more people than there are.*age reached 20", class = "cohortcast_error_value")
  expect_error(fit_block_bootstrap(merge(gross, data.frame(year = 1:9))), "immigration - emigration")
})

test_that("functions that take a projection work with its gross flows", {
  projection <- with_flows(gross, steps = 2)
  flows <- c("immigration", "emigration")
  expect_equal(indicators(expect_silent(regroup_ages(projection, open_age = 70)))[flows], indicators(projection)[flows])
  totals <- transform(indicators(projection)[c("year", "population")], population = population * 1.01)
  expect_equal(constrain_to(projection, totals)[flows], projection[flows])
  expect_s3_class(plot_pyramid(projection), "ggplot")
  expect_s3_class(suppressMessages(projection_errors(projection, projection)), "data.frame")
})

test_that("the reader and `regroup_ages()` keep `age_reached` and gross flows", {
  skip_if_not_installed("readr")
  flows <- data.frame(
    year = rep(c("2020-2025", "2025-2030"), each = 20), age_reached = 0:19, immigration = 1:40 * 3, emigration = 40:1,
    emigration_rate = 1:40 / 1000
  )
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(flows, file, row.names = FALSE)
  read <- suppressMessages(read_age_table(file, names(flows)[3:5]))
  expect_equal(data.frame(read)[-1], flows[-1])
  closed <- expect_silent(regroup_ages(read, open_age = 18))
  expect_named(closed, names(flows))
  expect_equal(unlist(closed[19, 3:4]), c(immigration = 57 + 60, emigration = 22 + 21))
  expect_message(wide <- regroup_ages(read, 5, open_age = 15), class = "cohortcast_message_age_reached_step")
  expect_equal(wide$emigration_rate[[1]], 0.003)
})
