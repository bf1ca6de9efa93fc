fertility <- random_fertility(1)
with_births <- function(sex, ...) {
  project_variable_r(random_censuses(2, sex = sex), newborns = "fertility", fertility = fertility, ...)
}
with_deaths <- function(sex, mortality) project_variable_r(random_censuses(2, sex = sex), mortality = mortality)
mortality <- random_mortality(3, year = c(2000, 2010))
womens <- subset(mortality, sex == "female")

test_that("births need women, and say what they assume", {
  expect_message(women <- with_births("female"), class = "cohortcast_message_no_mortality")
  expect_message(expect_message(unsexed <- with_births(NULL), "taken to be female"), "all children survive")
  expect_identical(unsexed$population, women$population)
  expect_message(expect_message(total <- with_births("total"), "half of it"), "all children survive")
  expect_cells(counts_at(total, 2020)[1:2], counts_at(women, 2020)[1:2] * 2.05 / 2)
  expect_refusal(with_births("male"), "missing_cells")
})

test_that("mortality finds the population's sexes", {
  expected <- with_deaths("female", mortality)$population
  expect_identical(with_deaths(NULL, womens)$population, expected)
  expect_identical(with_deaths("total", transform(womens, sex = "total"))$population, expected)
  expect_identical(with_deaths("total", womens[names(womens) != "sex"])$population, expected)
  expect_message(unsexed <- with_deaths(NULL, mortality), class = "cohortcast_message_sex_assumed")
  expect_identical(unsexed$population, expected)
  expect_identical(with_deaths("male", mortality), with_deaths("male", subset(mortality, sex == "male")))
  expect_refusal(with_deaths("total", mortality), "sex")
  expect_refusal(with_deaths(both_sexes, womens), "missing_cells")
})

test_that("mortality must start at the base, reach the open age and change", {
  expect_refusal(with_deaths(both_sexes, subset(mortality, year == 2010)), "year")
  expect_refusal(with_deaths(both_sexes, subset(mortality, age <= 80)), "missing_cells")
  expect_warning(constant <- with_deaths(both_sexes, random_mortality(3)), class = "cohortcast_warning_unused")
  expect_equal(constant, with_deaths(both_sexes, NULL))
})
