test_that("an error belongs to the function that the user called", {
  error <- expect_error(indicators(life_table(toy_population())), class = "cohortcast_error")
  expect_identical(conditionCall(error)[[1]], quote(life_table))
})

test_that("a key appears as typed in errors, warnings and messages", {
  for (key in c("100%s {x}", "{.val {stop()}}", "a\\1b")) {
    population <- toy_population(c(key, "z"))
    expect_error(project_toy(with_cell(population, "population", 1, -1), by = area), key, fixed = TRUE)
    expect_warning(project_toy(with_cell(population, "age", 12, "55-59"), by = area), key, fixed = TRUE)
    expect_message(project_toy(population[-c(12, 24), ], by = area), key, fixed = TRUE)
  }
})

test_that("an error that a handler rewords names the function that the user typed", {
  towns <- expand.grid(age = seq(0, 85, 5), year = c(2010, 2015), town = c("a", "b"), population = 10)
  error <- expect_error(forecast_areas(towns), class = "cohortcast_error_argument")
  expect_identical(error$call[[1]], quote(forecast_areas))
})
