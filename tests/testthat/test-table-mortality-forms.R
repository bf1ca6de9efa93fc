quietly <- function(code) suppressMessages(code, classes = "cohortcast_message")

age <- seq(0, 85, 5)
rates <- data.frame(age, mx = c(2e-4 + 2e-5 * exp(0.1 * (age[-18] + 2.5)), 0.2))
whole <- life_table(rates)

test_that("`qx` takes the open group's life expectancy from the columns beside it", {
  for (beside in list("ex", c("lx", "Tx"), c("lx", "dx", "Lx", "Tx", "ex"))) {
    published <- whole[c("age", "qx", beside)]
    expect_equal(expect_silent(life_table(published))$mx, rates$mx)
    expect_equal(life_table(published[18:1, ])$ex[[18]], 5)
    expect_equal(life_table(expect_silent(extend_ages(published, 100)))$ex[1:18], whole$ex)
    expect_equal(life_table(regroup_ages(published, 10, open_age = 70))$ex[[1]], whole$ex[[1]])
  }
  people <- data.frame(age, sex = "female", population = 100)
  births <- data.frame(age = c(20, 25), fx = 0.2)
  expect_equal(project_ccm(people, whole[c("age", "qx", "ex")], births), project_ccm(people, rates, births))
})

test_that("the remedy for the open group of `qx` ends the message, and exposure is not taken for `ex`", {
  remedied <- data.frame(age, qx = whole$qx, ax = c(rep(NA, 17), 5))
  expect_equal(expect_silent(life_table(remedied))$mx, rates$mx)
  counts <- data.frame(age, qx = whole$qx, Ex = c(rep(1000, 17), 20))
  expect_message(life <- life_table(counts), class = "cohortcast_message_open_rate_assumed")
  expect_equal(life$mx[[18]], rates$mx[[17]]^2 / rates$mx[[16]])
})

test_that("an edited `qx` does not pass unseen beside the old `ex`, which alone may close the table", {
  edited <- data.frame(age, qx = pmin(2 * whole$qx, 1), ex = whole$ex)
  expect_warning(life_table(edited), class = "cohortcast_warning_rates_disagree")
  expect_silent(life_table(data.frame(age, qx = whole$qx, ex = c(rep(NA, 17), 5))))
})

test_that("a history of counts can be bound to a forecast of rates", {
  all <- merge(rates, expand.grid(sex = c("female", "male"), year = seq(1950, 2050, 5)))
  all$mx <- all$mx * 0.998^(all$year - 1950) * ifelse(all$sex == "male", 1.3, 1)
  past <- transform(all[all$year < 2000, ], deaths = 1e4 * mx, exposure = 1e4, mx = NULL)
  bound <- vctrs::vec_rbind(past, all[all$year >= 2000, ])
  apart <- quietly(life_table(all, type = "cohort"))
  expect_equal(quietly(life_table(bound, type = "cohort")), apart)

  expect_message(life_table(bound, sexes = "together"), class = "cohortcast_message_exposure_unused")
  together <- quietly(life_table(bound, type = "cohort", sexes = "together"))
  expect_equal(together$ex[[1]], (apart$ex[[1]] + 1.05 * apart$ex[[19]]) / 2.05)
  expect_error(life_table(bound, level = 0.95), "leave out `level`", class = "cohortcast_error_value")
})

test_that("other forms in one table are refused, with a remedy that works", {
  later <- cbind(year = 2005, rates)
  for (form in c("qx", "lx", "ex")) {
    earlier <- cbind(year = 2000, whole[unique(c("age", form, "ex"))])
    bound <- vctrs::vec_rbind(earlier, later)
    expect_error(life_table(bound), sprintf("have `%s` instead", form), class = "cohortcast_error_value")
    expect_equal(life_table(vctrs::vec_rbind(life_table(earlier), life_table(later)))$ex, rep(whole$ex, 2))
  }
})

test_that("messages say where `lx` alone loses life expectancy", {
  survivors <- whole[c("age", "lx")]
  expect_message(life_table(survivors), "by a year or more")
  expect_message(regroup_ages(survivors, open_age = 80), class = "cohortcast_message_years_lived_lost")
  expect_silent(regroup_ages(whole[c("age", "lx", "ex")], open_age = 80))
})

test_that("intervals are dropped with advice that fits them, and one table can share out both sexes", {
  limits <- life_table(cbind(rates, exposure = 1e4), level = 0.95)
  expect_warning(regroup_ages(limits, open_age = 80), "regroup the deaths and exposures")
  expect_warning(extend_ages(limits, 100), "still hold")
  people <- expand.grid(age = age, sex = c("female", "male"), population = 100)
  expect_error(extend_ages(people, 100, mortality = cbind(rates, sex = "total")), "drop `sex`")
})
