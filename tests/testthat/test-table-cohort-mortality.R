people <- data.frame(sex = "female", age = 0:4 * 20, population = c(500, 400, 300, 200, 100))
cohort_qx <- data.frame(age_reached = 0:4 * 20, qx = c(0.01, 0.02, 0.05, 0.2, 0.7))
barren <- data.frame(age = 20, fx = 0)
project_cohorts <- function(mortality = cohort_qx, ...) project_ccm(people, mortality, barren, ...)

test_that("each cohort survives at the share of the age that it reaches, and `age` wins over it", {
  expected <- c(0, 500 * 0.98, 400 * 0.95, 300 * 0.8, 300 * 0.3)
  expect_equal(project_cohorts()$population[6:10], expected)
  expect_equal(project_cohorts(transform(cohort_qx, sx = 1 - qx))$population[6:10], expected)
  for (top in 0:1) {
    closed <- transform(cohort_qx, qx = replace(qx, 5, top))
    expect_equal(expect_silent(project_cohorts(closed))$population[[10]], 300 * (1 - top))
  }
  both <- transform(westlands2010, age_reached = age + 5)
  expect_identical(project_ccm(both, srb = 1.04), project_ccm(data.frame(westlands2010), srb = 1.04))
})

test_that("bad mortality by age reached is refused by its cell", {
  refused <- function(mortality, class, text) {
    expect_error(project_cohorts(mortality), text, class = paste0("cohortcast_error_", class))
  }
  refused(transform(cohort_qx[-5, ], qx = qx * 3), "uneven_ages", "age reached 60")
  refused(rbind(cohort_qx, c(100, 0.9)), "uneven_ages", "age reached 100")
  refused(data.frame(age_reached = 0:8 * 10, qx = 1:9 / 30), "uneven_ages", "age reached 10")
  refused(cohort_qx[-1, ], "missing_cells", "age reached 0")
  refused(transform(cohort_qx, qx = replace(qx, 5, NA)), "value", "age reached 80")
  refused(transform(cohort_qx, qx = qx * 1000), "per_thousand", "age reached 0")
  refused(data.frame(age_reached = 0:4 * 20, mx = 0.01), "column", "do not rename")
  expect_warning(project_cohorts(transform(cohort_qx, sx = 0.99 - qx)), class = "cohortcast_warning_rates_disagree")
  swapped <- data.frame(age_reached = cohort_qx$age_reached, sx = cohort_qx$qx)
  expect_warning(project_cohorts(swapped), class = "cohortcast_warning_implausible")
})

test_that("life tables, scaling and regrouping go through the cumulated survival", {
  Lx <- 20 * cumprod(1 - cohort_qx$qx) / c(1, 1, 1, 1, 0.7)
  table <- suppressMessages(life_table(cohort_qx, radix = 1))
  expect_equal(table$Lx, Lx)
  expect_equal(project_cohorts(table), project_cohorts())
  expect_equal(life_table(scale_mortality(cohort_qx, 80))$ex[[1]], 80)
  closed <- regroup_ages(cohort_qx, open_age = 60)
  expect_named(closed, c("age_reached", "qx"))
  expect_equal(closed$qx, c(0.01, 0.02, 0.05, Lx[[3]] / sum(Lx[3:5])))
})

test_that("other functions keep `age_reached` or refuse it", {
  fertility <- data.frame(age_reached = 15:49, fx = 0.05)
  expect_equal(as.list(scale_fertility(fertility, 3.5)), list(age_reached = 15:49, fx = rep(0.1, 35)))
  history <- merge(data.frame(year = 2001:2010), cohort_qx)
  expect_identical(plot_lexis(history, qx)$labels$y, "Age reached")
  refused <- function(call) expect_error(call, "Do not rename", class = "cohortcast_error_column")
  refused(fit_lee_carter(history))
  refused(fit_block_bootstrap(history))
  refused(fit_block_bootstrap(data.frame(year = 2001:2010, immigration = 1, migration = 1, age_reached = 0)))
  refused(graduate(data.frame(age_reached = 0:50, deaths = 1, exposure = 100)))
  refused(plot_pyramid(data.frame(age_reached = 0:50, population = 1)))
  refused(ccm_worksheet(sweden1993, fertility = fertility))
  expect_warning(project_ccm(sweden1993, fertility = fertility), class = "cohortcast_warning_age_reached_width")
})

test_that("the offices' tables go in, and through the other functions, without a needless word", {
  for (office in c("insee2021", "ons2016", "fso2025")) {
    parts <- c("population", "mortality", "fertility", "migration")
    tables <- lapply(parts, function(part) read_shared("official", office, paste0(part, ".csv.gz")))
    by <- intersect("nationality", names(tables[[1]]))
    expect_silent(do.call(project_ccm, c(tables, list(by = by, steps = 30))))
    e0 <- subset(suppressMessages(life_table(tables[[2]], by = by)), age == 0)$ex
    expect_true(all(e0 > 78 & e0 < 95))
    closed <- suppressMessages(regroup_ages(tables[[2]], open_age = 90, by = by))
    expect_equal(subset(suppressMessages(life_table(closed)), age == 0)$ex, e0)
  }
})
