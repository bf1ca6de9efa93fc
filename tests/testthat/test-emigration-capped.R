girls <- data.frame(sex = "female", age = 0:4, population = c(0, 0, 1000, 0, 0))
leave <- function(verb, migration, ...) {
  verb(girls, data.frame(age = 0:4, mx = 0.01), data.frame(age = 1:3, fx = 0), migration, to = 1, ...)
}
advice <- function(...) {
  local_made_up_figures()
  warning <- expect_warning(leave(...), class = "cohortcast_warning_emigration_capped")
  gsub("\\s+", " ", conditionMessage(warning))
}
too_many <- data.frame(age = 0:4, migration = c(0, 0, 0, -2000, 0))

test_that("no verb advises the timing that is already in force", {
  for (verb in list(project_ccm, function(...) project_variants(..., variants = "medium"), simulate_ccm)) {
    expect_match(advice(verb, too_many), "set `migration_timing = \"end\"`", fixed = TRUE)
    at_end <- advice(verb, too_many, migration_timing = "end")
    expect_false(grepl("migration_timing|as counts", at_end))
    expect_match(at_end, "as a rate by `age_reached`", fixed = TRUE)
  }
  expect_false(grepl("migration_timing", advice(project_ccm, remember_timing(too_many, "end"))))
})

test_that("a rate by age reached, as advised, takes only people who are there", {
  local_made_up_figures()
  rate <- data.frame(age_reached = 0:4, migration_rate = -0.1)
  result <- expect_no_warning(leave(project_ccm, rate, migration_timing = "end"))
  expect_equal(result$migration[6:10], c(0, 0, 0, -100, 0))
})

test_that("rates and blends are not advised to those who use them", {
  blend <- list(by_age_reached = TRUE, is_cohort_residual = TRUE, values = list(migration = 1, migration_rate = -1))
  expect_identical(shortfall_advice(blend, "even"), "Lower these cohorts' emigration.")
})
