test_that("the lecture layout gives one row", {
  result <- expect_silent(assumptions(sweden1993))
  expect_equal(as.list(result), list(
    e0_female = sum(sweden1993$LFx) / 1e5, e0_male = sum(sweden1993$LMx) / 1e5, tfr = 5 * sum(sweden1993$Fx),
    mean_age_at_birth = stats::weighted.mean(seq(2.5, 87.5, 5), sweden1993$Fx)
  ))
  expect_named(assumptions(fertility = sweden1993), c("tfr", "mean_age_at_birth"))
  expect_named(assumptions(westlands2010), c("e0_female", "tfr", "mean_age_at_birth", "migration"))
})

test_that("the figures agree with life_table() and indicators()", {
  for (width in c(1, 5)) {
    tables <- variant_tables(width)
    result <- expect_silent(with_tables(assumptions, tables[-1]))
    lives <- life_table(tables$mortality)
    expect_identical(result$year, c(2020L, 2030L))
    expect_equal(c(rbind(result$e0_female, result$e0_male)), lives$ex[lives$age == 0])
    expect_equal(result$tfr, as.vector(tapply(width * tables$fertility$fx, tables$fertility$year, sum)))
    totals <- indicators(with_tables(project_ccm, tables, to = 2040))
    expect_equal(result$migration, totals$migration[match(result$year + width, totals$year)])
    for (columns in list("Lx", c("qx", "ax"))) {
      expect_equal(assumptions(lives[c("year", "sex", "age", columns)]), result[1:3])
    }
  }
})

test_that("tables by age reached, counts of births and gross flows are read", {
  mortality <- data.frame(age_reached = seq(0, 90, 5), qx = 0.01 + (0:18 / 20)^6)
  fertility <- data.frame(age_reached = c(20, 25, 30, 35, 40), births = c(50, 100, 100, 100, 50), exposure = 1000)
  result <- assumptions(mortality, fertility, data.frame(sex = c("f", "m"), immigration = c(70, 50), emigration = 20))
  e0 <- suppressMessages(life_table(mortality))$ex[[1]]
  expect_equal(as.list(result), list(e0_female = e0, e0_male = e0, tfr = 2, mean_age_at_birth = 30, migration = 80))
})

test_that("rates hold until the next are given, under each table's own keys", {
  tables <- variant_tables()
  fertility <- merge(tables$fertility, data.frame(plan = c("a", "b")))
  migration <- data.frame(town = c("x", "x", "y"), year = c(2015, 2025, 2020), migration = c(10, 20, -5))
  result <- assumptions(tables$mortality, fertility, migration, by = c(town, plan))
  expect_identical(attr(result, "cohortcast_keys"), c("town", "plan"))
  first <- result[result$plan == "a", ]
  expect_identical(first$year, c(2015L, 2020L, 2025L, 2030L, 2020L, 2030L))
  expect_identical(first$migration, c(10, 10, 20, 20, -5, -5))
  expect_identical(first$tfr, assumptions(fertility = tables$fertility)$tfr[c(NA, 1, 1, 2, 1, 2)])
  cut <- assumptions(tables$mortality, migration = migration, by = town, start = 2022, to = 2030)
  expect_identical(cut$year, c(2022L, 2025L, 2022L))
  expect_identical(nrow(assumptions(tables$mortality, to = 2000)), 0L)
  expect_error(assumptions(tables$mortality, start = 2010), class = "cohortcast_error_year")
})

test_that("keys that a table lacks are left out aloud", {
  fertility <- merge(variant_tables()$fertility, data.frame(town = c("x", "y")))
  migration <- data.frame(town = c("y", "z"), migration = 1:2)
  expect_message(result <- assumptions(NULL, fertility, migration, by = town), "\"x\".*\"z\"")
  expect_identical(result$town, c("y", "y"))
  expect_error(assumptions(NULL, fertility, migration[2, ], by = town), class = "cohortcast_error_missing_cells")
})

test_that("migration is for one step, and rates give none", {
  periods <- data.frame(year = c("2020-2025", "2025-2035"), migration = c(500, 400))
  expect_equal(assumptions(migration = periods, width = 1)$migration, c(100, 40))
  expect_message(result <- assumptions(sweden1993, migration = periods), "step of 5 years")
  expect_equal(result$migration, c(500, 200))
  expect_message(result <- assumptions(variant_tables(1)$mortality, migration = periods), "step of 1 year")
  expect_equal(result$migration, c(100, 40, 40))
  expect_equal(assumptions(sweden1993, migration = data.frame(year = 2020:2021, migration = 1:2))$migration, 1:2)
  inclusive <- data.frame(year = c("2020-2024", "2025-2029"), migration = c(500, 400))
  expect_equal(expect_silent(assumptions(migration = inclusive))$migration, c(500, 400))
  rates <- data.frame(immigration = 100, emigration_rate = 0.01)
  expect_message(result <- assumptions(sweden1993, migration = rates), class = "cohortcast_message_migration_uncounted")
  expect_identical(result, assumptions(sweden1993))
  expect_error(assumptions(migration = rates), class = "cohortcast_error_migration_uncounted")
})

test_that("the figures of variants are those that are projected", {
  tables <- variant_tables()
  result <- with_tables(assumptions, tables[-1], variants = all_variants, start = 2020, migration_change = 0.2)
  of <- split(result, result$variant)
  expect_identical(of$medium$year, c(2020L, 2025L, 2030L))
  expect_equal(of$high_fertility$tfr - of$medium$tfr, c(0.25, 0.4, 0.5))
  expect_equal(of$low_fertility$tfr - of$medium$tfr, -c(0.25, 0.4, 0.5))
  expect_equal(of$constant_fertility$mean_age_at_birth, rep(of$medium$mean_age_at_birth[[1]], 3))
  expect_equal(of$momentum$e0_male, rep(of$medium$e0_male[[1]], 3))
  nrr <- function(year) glance(stable_population(leslie_matrix(tables$mortality, tables$fertility, year = year)))$nrr
  expect_equal(of$replacement_fertility$tfr, of$medium$tfr / vapply(of$medium$year, nrr, 0))
  projected <- with_tables(project_variants, tables, variants = all_variants, steps = 3, migration_change = 0.2)
  totals <- indicators(projected)
  expect_equal(result$migration, totals$migration[totals$year > 2020])
})

test_that("what cannot be summed up is refused", {
  tables <- variant_tables()
  expect_error(assumptions(), class = "cohortcast_error_argument")
  expect_error(assumptions(tables$mortality, variants = "medium"), "`start`", class = "cohortcast_error_argument")
  expect_error(assumptions(fertility = sweden1993, variants = "momentum"), "`mortality` is missing")
  expect_error(assumptions(tables$mortality[tables$mortality$age >= 60, ]), "must start at age 0")
  expect_error(assumptions(fertility = transform(tables$fertility, fx = 1000 * fx)), "divide them by 1000")
})
