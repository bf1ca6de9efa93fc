both_fits <- function(history = falling_mortality(area = c("East", "North"))) {
  list(fit_lee_carter(history, by = "area"), fit_block_bootstrap(history, by = "area"))
}

test_that("simulations are sorted rate tables with the key .sim first", {
  for (fit in both_fits()) {
    drawn <- simulate(fit, 3, 1, to = 2013)
    cells <- all_cells(
      .sim = 1:3, area = c("East", "North"), year = 2012:2013, sex = factor(both_sexes), age = seq(0L, 85L, 5L)
    )
    expect_identical(as.list(drawn)[1:5], as.list(cells))
    expect_identical(keys_of(drawn), c(".sim", "area"))
    expect_identical(simulate(fit, 5, 1, to = 2020) |> subset(.sim <= 3 & year <= 2013) |> getElement("mx"), drawn$mx)
    expect_named(predict(fit, 2013), c("area", "year", "sex", "age", "mx"))
  }
})

test_that("a forecast reaches a year between two of its dates", {
  for (fit in both_fits(falling_mortality(year = seq(1970, 2010, 5), area = "East"))) {
    expect_identical(unique(predict(fit, 2022)$year), c(2015L, 2020L, 2025L))
  }
})

test_that("forecasts go straight into a projection", {
  local_made_up_figures()
  population <- random_population(1, area = c("East", "North"), year = 2012)
  fertility <- simulate(fit_block_bootstrap(random_fertility(1, year = 2000:2011)), 2, 1, to = 2021)
  for (fit in both_fits()) {
    mortality <- simulate(fit, 2, 1, to = 2021)
    projected <- project_ccm(population, mortality, fertility, to = 2022)
    second <- project_ccm(population, mortality[mortality$.sim == 2, -1], fertility[fertility$.sim == 2, -1], to = 2022)
    expect_identical(projected$population[projected$.sim == 2], second$population)
  }
})

test_that("draws are the same on any number of threads", {
  for (fit in both_fits()) {
    draw <- function(threads) withr::with_options(list(cohortcast.threads = threads), simulate(fit, 200, 1, to = 2030))
    expect_identical(draw(1), draw(2))
  }
})

test_that("impossible requests are refused", {
  local_made_up_figures()
  fit <- both_fits()[[1]]
  expect_refusal(predict(fit, 2011), "argument")
  expect_refusal(simulate(fit, 1e8, to = 2100), "too_large")
  expect_refusal(predict(fit, 200000), "too_large")
  for (fit in both_fits(falling_mortality(age = c(0, 5), area = "East"))) {
    expect_error(predict(fit, 90000), "too large or too small", class = "cohortcast_error_too_large")
    expect_error(predict(fit), class = "cohortcast_error_argument")
    expect_error(simulate(fit, 0, to = 2020), class = "cohortcast_error_argument")
    expect_error(simulate(fit, NULL, to = 2020), class = "cohortcast_error_argument")
    expect_error(simulate(fit, n_sim = 3, to = 2020), class = "cohortcast_error_argument")
  }
})

test_that("fits are plain data that survive saveRDS(), and every method checks their format", {
  is_plain <- function(x) if (is.list(x)) all(vapply(x, is_plain, TRUE)) else is.atomic(x)
  path <- withr::local_tempfile()
  for (fit in both_fits()) {
    expect_true(is_plain(unclass(fit)))
    saveRDS(fit, path)
    expect_identical(simulate(readRDS(path), 2, 1, to = 2015), simulate(fit, 2, 1, to = 2015))
    fit$format <- 2L
    for (method in list(tidy, glance, print, autoplot, \(x) predict(x, 2020), \(x) simulate(x, to = 2020))) {
      expect_error(method(fit), class = "cohortcast_error_fit_format")
    }
  }
})

# The file holds fits of made-up histories for 2000-2006 as version 0.1.0 saved them: `mx` fell by 2% a year from 0.01
# and 0.1, `fx` rose by 1% from 0.1, and `migration` ran from 10 to 70. Never write it again.
test_that("forecasts saved in format 1 still predict", {
  fits <- readRDS(test_path("fixtures", "forecasts-format-1.rds"))
  last <- lapply(fits, function(fit) subset(predict(fit, 2010), year == 2010))
  expect_cells(c(last$lee_carter$mx, last$mortality$mx), rep(c(0.01, 0.1) * 0.98^10, 4))
  expect_cells(c(last$fertility$fx, last$fertility$srb), rep(c(0.1 * 1.01^10, 1.06), each = 2))
  expect_cells(last$migration$migration, 40)
  expect_identical(unique(last$lee_carter$area), "North")
})

test_that("a forecast in which the oldest hardly die warns, alone and inside a simulation", {
  history <- all_cells(year = 2000:2010, age = seq(0, 100, 5))
  history$mx <- 1e-4 * exp(0.085 * history$age - 0.05 * (history$year - 2000))
  population <- data.frame(sex = "female", age = seq(0, 100, 5), population = 100)
  fertility <- data.frame(age = c(20, 25), fx = 0.1)
  for (fit in list(fit_lee_carter(history), fit_block_bootstrap(history))) {
    expect_silent(predict(fit, to = 2030))
    expect_warning(predict(fit, to = 2050), "age 95", class = "cohortcast_warning_oldest_ages")
    expect_warning(
      simulate_ccm(population, fit, fertility, start = 2010, to = 2050, n = 2, seed = 1),
      class = "cohortcast_warning_oldest_ages"
    )
  }
})
