test_that("a label on its own row, or written once, holds for the rows below", {
  expected <- read_text(c("sex,age,n", "men,0-4,1", "men,5+,2", "women,0-4,3", "women,5+,4"))
  expect_equal(read_text(c("age,n", "Men,", "0-4,1", "5+,2", "Women,", "0-4,3", "5+,4")), expected)
  expect_equal(read_text(c("sex,age,n", "men,0-4,1", ",5+,2", "women,0-4,3", ",5+,4")), expected)
})

test_that("a first or last row with a bad value is not taken for a title or a footer", {
  expect_equal(read_text(c("age,n", "0-4,1", "5-9,2", "10+,"))$population, c(1, 2, NA))
  expect_error(read_text(c("age,n", "0,1", "5,2", "10,lost")), "Row 4", class = "cohortcast_error_number")
  expect_error(read_text(c("age,n", "0,lost", "5,2", "10,3")), "Row 2", class = "cohortcast_error_number")
  expect_error(read_text(c("area,n", "A,1", "B,2", "C,lost")), "Row 4", class = "cohortcast_error_number")
})

test_that("ambiguous marks need an argument, and dashes a word", {
  lines <- c("age;n", "0;1.234", "5;2.345")
  expect_error(read_text(lines), "decimal_mark", class = "cohortcast_error_ambiguous_number")
  expect_equal(read_text(lines, decimal_mark = ",")$population, c(1234, 2345))
  expect_match(decisions(c("age;n", "0;-", "5;2")), "dash as 0")
})

test_that("numbers beside the table or above its header are reported", {
  expect_match(decisions(c("age,n,,", "0-4,10,,", "5+,20,,30")), "row 3: they stand beside the table")
  lines <- c("Version,3,", "age,men,women", "0-4,10,20", "5+,30,40")
  expect_match(decisions(lines), "row 1: they stand above the first row")
})

test_that("a row that has lost a cell gives a warning, and an empty cell does not", {
  lines <- c("age,men,women", "0-4,10,20", "5-9,30", "10+,50,60")
  expect_warning(read_text(lines), "row 3", class = "cohortcast_warning_short_rows")
  expect_equal(read_text(sub("30", "30,", lines))$population, c(20, NA, 60, 10, 30, 50))
})

test_that("a folded table, and tables side by side, are one table", {
  expect_equal(read_text(c("age,n,age,n", "0,10,3,40", "1,20,4+,50", "2,30,,"))$population, c(10, 20, 30, 40, 50))
  table <- read_text(c("Men,,,Women,", "age,n,,age,n", "0-4,1,,0-4,3", "5+,2,,5+,4"))
  expect_equal(table$population[table$sex == "female"], 3:4)
})

test_that("labels that are repeated among the values are passed over", {
  table <- read_text(c("Age,Year,,Year,", ",2001,2002,,2003", "0,11,12,0,13", "1,21,22,1,23", "2+,31,32,2+,33"))
  expect_equal(table$population, c(11, 21, 31, 12, 22, 32, 13, 23, 33))
})
