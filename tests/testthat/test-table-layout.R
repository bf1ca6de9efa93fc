test_that("the lecture layout stands for three long tables", {
  long <- tibble::tibble(
    sex = rep(c("F", "M"), each = 18), age = rep(sweden1993$Age, 2),
    population = c(sweden1993$NFx, sweden1993$NMx), Lx = c(sweden1993$LFx, sweden1993$LMx)
  )
  fertility <- tibble::tibble(age = sweden1993$Age, fx = sweden1993$Fx)
  expected <- project_ccm(long[1:3], long[-3], fertility)
  expect_identical(project_ccm(sweden1993), expected)
  expect_identical(project_ccm(with_column(long, fx = c(sweden1993$Fx, rep(NA, 18)))), expected)
  women <- project_ccm(sweden1993[c("Age", "NFx", "LFx", "Fx")])
  expect_identical(women$population, expected$population[expected$sex == "female"])
})

test_that("a table passed beside a layout replaces that part", {
  barren <- tibble::tibble(age = sweden1993$Age, fx = 0)
  expect_identical(project_ccm(sweden1993, fertility = barren), project_ccm(with_column(sweden1993, Fx = 0)))
  whole <- with_column(toy_population(), mx = toy_mortality()$mx, migration = toy_migration()$migration)
  expect_identical(project_ccm(whole, fertility = toy_fertility()), project_toy(migration = toy_migration()))
  still <- with_column(toy_migration(), migration = 0)
  expect_equal(project_ccm(whole, fertility = toy_fertility(), migration = still), project_toy())
})

test_that("a fault in the lecture layout is named by the user's own column", {
  expect_refusal(project_ccm(with_cell(sweden1993, "NMx", 3, -1)), "value")
  expect_refusal(project_ccm(with_cell(sweden1993, "LFx", 3, NA)), "value")
})

test_that("a missing component is asked for", {
  expect_refusal(project_ccm(toy_population()), "argument")
  expect_refusal(project_ccm(toy_population(), toy_mortality()), "argument")
})

test_that("a year in the place of a table, and counts beside the population, get a remedy that works", {
  expect_error(project_ccm(sweden1993, 1993, 2003), "`start = 1993`", class = "cohortcast_error_argument")
  whole <- merge(toy_population(), toy_mortality())
  whole <- with_column(whole, exposure = 1000, deaths = 1000 * whole$mx)
  whole$mx <- NULL
  expect_error(project_toy(whole, NULL), "again as `mortality`", class = "cohortcast_error_argument")
  expect_equal(project_toy(whole, whole), project_toy())
})
