falling_births <- function() {
  cells <- expand.grid(age = seq(10, 50, 5), year = 1983:1993)
  cells$fx <- 0.06 * 0.99^(cells$year - 1983) * (cells$age %in% 15:45)
  with_column(cells, srb = 1.06)
}

test_that("birth rates go on falling by 1% a year, and barren ages stay at 0", {
  rates <- falling_births()
  counts <- with_column(rates[names(rates) != "fx"], exposure = 1e7, births = 1e7 * rates$fx)
  fits <- list(fit_lee_carter(rates), fit_lee_carter(counts), fit_lee_carter(counts, method = "poisson"))
  for (fit in fits) {
    for (jump_off in c("fitted", "observed")) {
      future <- predict(fit, 2030, jump_off = jump_off)
      expect_equal(future$fx, 0.06 * 0.99^(future$year - 1983) * (future$age %in% 15:45), tolerance = 1e-6)
      expect_equal(unique(future$srb), 1.06)
    }
    expect_named(tidy(fit), c("age", "ax", "bx"))
    expect_output(print(fit), "birth rates")
  }
  expect_match(autoplot(fits[[1]], nsim = 20)$labels$caption, "birth rate")
})

test_that("a simulation draws the paths of simulate()", {
  counts <- with_column(falling_births(), exposure = 800)
  counts$births <- withr::with_seed(1, stats::rpois(nrow(counts), 800 * counts$fx))
  counts$fx <- NULL
  for (method in c("svd", "poisson")) {
    fit <- fit_lee_carter(counts, method = method)
    run <- function(fertility) {
      simulate_ccm(sweden1993, sweden1993, fertility, start = 1995, to = 2010, n = 11, seed = 4)$by_age
    }
    expect_equal(run(fit), run(simulate(fit, 11, seed = 4, to = 2010)))
  }
})

test_that("births that move between ages are fitted although bx sums to 0, and warn when they run away", {
  cells <- expand.grid(age = seq(15, 45, 5), year = 2000:2010)
  fx <- function(cells) 0.05 * exp(0.002 * (cells$age - 30) * (cells$year - 2000))
  fit <- fit_lee_carter(with_column(cells, fx = fx(cells)))
  expect_equal(abs(tidy(fit)$bx), abs(-3:3) / 12)
  expect_cells(predict(fit, 2015)$fx, fx(predict(fit, 2015)))
  expect_warning(far <- predict(fit, 2200), "fit_fertility", class = "cohortcast_warning_fertility_runs_away")
  expect_lte(max(far$fx), 1)
})

test_that("a fit serves only as its own component, and a table of both is one of mortality", {
  births <- fit_lee_carter(falling_births())
  both <- with_column(danish_women(), fx = 0.01)
  deaths <- fit_lee_carter(both)
  expect_identical(deaths, fit_lee_carter(danish_women()))
  expect_error(simulate_ccm(sweden1993, births, start = 1993, to = 1998), "not of fertility")
  expect_error(simulate_ccm(sweden1993, fertility = deaths, start = 1993, to = 1998), "not of mortality")
  expect_error(scale_mortality(births, 80), "not of fertility")
  expect_error(fit_lee_carter(falling_births(), adjust = "e0"), class = "cohortcast_error_argument")
})

test_that("counts that lie exactly on a trend converge in a population of any size", {
  cells <- expand.grid(age = 15:45, year = 1983:1993)
  for (exposure in 10^(5:9)) {
    counts <- with_column(cells, exposure = exposure, births = exposure * 0.06 * 0.99^(cells$year - 1983))
    future <- predict(expect_silent(fit_lee_carter(counts, method = "poisson")), 2030)
    expect_equal(future$fx, 0.06 * 0.99^(future$year - 1983), tolerance = 1e-6)
  }
})
