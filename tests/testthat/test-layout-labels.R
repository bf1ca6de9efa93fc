test_that("a sex with a unit is a sex, and a label without one their total", {
  lines <- c("Item,age,n", paste0(rep(c("Population (Person)", "Male (Person)", "Female (Person)"), each = 2),
                                  c(",0-4,", ",5+,"), c(4, 6, 1, 2, 3, 4)))
  expect_equal(read_text(lines)$population, c(3, 4, 1, 2))
})

test_that("one label may hold both the age and the sex", {
  labels <- paste0("Residents aged ", c("00-04", "05 and above"), rep(c(": male", ": female"), each = 2))
  table <- read_text(c("Series,n", paste(labels, 1:4, sep = ",")))
  expect_named(table, c("sex", "age", "population"))
  expect_equal(table$population, c(3, 4, 1, 2))
})

test_that("labels that differ in more than the age are not merged", {
  expect_error(read_text(c("age,n", "Urban 0-4,1", "Rural 5+,2")), "not a valid age", class = "cohortcast_error_age")
})

test_that("the age 999 is the total, and is checked as one", {
  expect_equal(read_text(c("age,n", "0,1", "1,2", "999,3"))$age, 0:1)
  expect_warning(read_text(c("age,n", "0,1", "1,2", "999,30")), class = "cohortcast_warning_totals")
})

test_that("totals by sex give no sex to the ages below them", {
  lines <- c("age,n", "Males,4", "Females,6", "0-4,3", "5+,7")
  expect_error(read_text(lines), "is not a valid age", class = "cohortcast_error_age")
  expect_equal(read_text(lines, codes = list(age = c(Males = NA, Females = NA)))$population, c(3, 7))
})

test_that("a label gives a group and a sex, if every group has both sexes", {
  groups <- c(paste(c("Total", "Male", "Female"), "Islanders"), sprintf("Others (%s)", c("Total", "Males", "Females")))
  rows <- paste(rep(groups, each = 2), c("0-4", "5+"), c(3, 30, 1, 10, 2, 20, 9, 90, 4, 40, 5, 50), sep = ",")
  table <- read_text(c("group,age,population", rows))
  expect_equal(table$population[table$sex == "female"], c(2, 20, 5, 50))
  expect_equal(unique(table$group), c("Islanders", "Others"))
})
