decades <- c(paste0(seq(0, 60, 10), "-", seq(10, 70, 10)), "70+")

test_that("ranges that share their bounds stop short of the upper one, in any order", {
  expect_equal(parse_age(decades)$width, c(rep(10, 7), Inf))
  expect_equal(parse_age(c("5-10", "0-1", "10+", "1-5"))$width, c(5, 1, Inf, 4))
  expect_equal(parse_age(c("0-1", "1-2", "2-3"))$width, c(1, 1, 1))
  expect_equal(parse_age(c("20-25", "15-20"))$width, c(5, 5))
  expect_equal(parse_age(c("35-40", "40-45", "45-49"))$width, c(5, 5, 5))
  expect_equal(parse_age(c("under 1", "1 to 5", "5 to 15", "over 15"))$age, c(0, 1, 5, 15))
  expect_equal(indicators(data.frame(age = decades, population = 100))$median_age, 40)
})

test_that("other ranges keep their last age, and an overlap is an error", {
  expect_equal(parse_age(c("0-4", 0:4, "4+"))$width[[1]], 5)
  expect_equal(parse_age(c("60-70", "over 70"))$age, c(60, 71))
  for (age in list(c("0-14", "10-19", "20+"), c("0-4", "5-10", "10-14", "15+"), c("0-10", "10-20", "15-25", "25+"))) {
    expect_error(indicators(data.frame(age, population = 1)), "overlap", class = "cohortcast_error_age")
  }
  expect_error(indicators(data.frame(age = decades[-3], population = 1)), class = "cohortcast_error_missing_cells")
})

test_that("rates and files are read in the same way, and bands include their last age", {
  people <- data.frame(age = c(0:79, "80+"), population = 1)
  expect_equal(sum_ages(people, c("0-10", "10-20", "20+"))$population, c(11, 11, 61))
  expect_equal(sum(apply_rates(people, data.frame(age = c("10-20", "0-10"), rate = c(1, 0.5)))$count), 15)
  fertility <- data.frame(age = c("15-20", "20-25", "25-30", "30-35"), fx = 0.1)
  expect_equal(assumptions(fertility = fertility)$tfr, 2)
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  writeLines(c("age,population", paste0(c("0-1", "1-5", "5-10", "10+"), ",", c(11, 42, 57, 900))), file)
  expect_equal(suppressMessages(read_age_table(file))$age, c(0, 1, 5, 10))
})
