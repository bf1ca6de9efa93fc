test_that("bare codes are refused until each is mapped", {
  lines <- c("sex,age,n", "1,0,1", "1,5,2", "2,0,3", "2,5,4")
  expect_error(read_text(lines), "holds only codes", class = "cohortcast_error_codes")
  expect_error(read_text(lines, codes = list(sex = c("1" = "male"))), "what 2 stands", class = "cohortcast_error_codes")
  expect_equal(read_text(lines, codes = list(sex = c("1" = "male", "2" = "female")))$population, c(3, 4, 1, 2))
})

test_that("an age 0 that is the sum of the others is a code", {
  expect_error(read_text(c("age,n", paste0(0:5, ",", c(15, 1:5)))), class = "cohortcast_error_codes")
  expect_equal(read_text(c("age,n", paste0(0:5, ",", c(6, 1:5))))$age, 0:5)
})

test_that("an unreadable label is named, and can be mapped", {
  lines <- c("age,n", "infants,1", "1-4,2", "5+,3")
  expect_snapshot(read_text(lines), error = TRUE)
  expect_equal(read_text(lines, codes = list(age = c(infants = "0")))$age, c(0, 1, 5))
})

test_that("`codes` may name a few labels, the empty one too", {
  expect_equal(read_text(c("age,n", "0,1", "1,2", "888,9"), codes = list(age = c("888" = NA)))$age, 0:1)
  expect_equal(read_text(c("age,n", "0-4,1", ",9", "5+,2"), codes = list(age = setNames(NA, "")))$age, c(0, 5))
  lines <- c("area,age,n", "1,0,1", "1,5,2", "2,0,3", "2,5,4")
  expect_setequal(read_text(lines, codes = list(area = c("1" = "Hill")))$area, c("Hill", "2"))
})

test_that("codes of age groups must all be named", {
  lines <- c("age,n", "1,1", "2,2", "3,4")
  expect_error(read_text(lines, codes = list(age = c("1" = "0-4"))), "2 or 3", class = "cohortcast_error_codes")
})

test_that("a column without a name goes by its number", {
  lines <- c(",2020,2021", "men,4,5", "women,5,7", "0-4,2,3", "5-9,3,4", "10-14,2,2", "15-19,1,1", "20-24,0,1")
  lines <- c(lines, "25-29,0,0", "30-34,0,0", "35+,1,1")
  expect_error(read_text(lines), "Row 2 of `1`", class = "cohortcast_error_age")
  expect_equal(sum(read_text(lines, codes = list("1" = c(men = NA, women = NA)))$population), 21)
})
