# A town of about 25,000 at `size = 1`, whose death rates fall by 1.5% a year.
town_mx <- function(age, year) {
  (1.6 * (2e-4 + 2e-5 * exp(0.1 * age)) + 0.01 * (age == 0)) * exp(-0.015 * (year - 1999))
}

poisson_towns <- function(n = 1, size = 1) {
  towns <- expand.grid(age = 0:90, year = 1999:2021, town = seq_len(n))
  towns$exposure <- round(size * (380 * exp(-(towns$age / 72)^5) + 3))
  towns$deaths <- withr::with_seed(1, stats::rpois(nrow(towns), towns$exposure * town_mx(towns$age, towns$year)))
  towns
}

fit_towns <- function(towns, ...) fit_lee_carter(towns, method = "poisson", by = "town", ...)

test_that("a country gets the plain Poisson fit, as alternating glm() fits give it", {
  cells <- danish_women()
  cells <- cells[cells$age >= 40 & cells$year > 1990, ]
  cells <- cells[order(cells$year, cells$age), ]
  age <- factor(cells$age)
  year <- factor(cells$year)
  kt <- seq(1, -1, length.out = nlevels(year))
  for (round in 1:8) {
    by_age <- stats::glm(cells$deaths ~ 0 + age + age:kt[year], stats::quasipoisson, offset = log(cells$exposure))
    terms <- matrix(stats::coef(by_age), ncol = 2)
    known <- log(cells$exposure) + terms[age, 1]
    by_year <- stats::glm(cells$deaths ~ 0 + year:terms[age, 2], stats::quasipoisson, offset = known)
    kt <- stats::coef(by_year)
  }
  fit <- fit_lee_carter(cells, method = "poisson")
  rates <- exp(tidy(fit)$ax + outer(tidy(fit)$bx, tidy(fit, "period")$kt))
  expect_lt(max(abs(c(rates) * cells$exposure / stats::fitted(by_year) - 1)), 0.002)
  expect_equal(c(sum(tidy(fit)$bx), sum(tidy(fit, "period")$kt)), c(1, 0))
})

test_that("a town's life expectancy 18 years on is within a year, and its intervals hold", {
  local_made_up_figures()
  e0 <- function(rates) subset(life_table(rates[rates$year == 2039, ]), age == 0)$ex
  truth <- e0(data.frame(year = 2039, age = 0:90, mx = town_mx(0:90, 2039)))
  fit <- expect_no_warning(fit_towns(poisson_towns(60)))
  errors <- e0(predict(fit, 2039)) - truth
  expect_lt(abs(stats::median(errors)), 0.3)
  expect_lt(stats::median(abs(errors)), 1)
  below <- rowSums(matrix(e0(simulate(fit, 19, seed = 1, to = 2039)), 60) < truth)
  expect_gt(mean(below %in% 1:18), 0.85)
})

test_that("ages and years without deaths or exposure are taken as they are", {
  town <- poisson_towns(size = 0.2)
  town$deaths[town$age %in% c(0, 5:15) | town$year == 2021] <- 0
  town[town$age == 88 | town$year == 2005, c("deaths", "exposure")] <- 0
  fit <- suppressMessages(suppressWarnings(fit_towns(town), classes = "cohortcast_warning_last_year_misfit"))
  rates <- exp(tidy(fit)$ax + outer(tidy(fit)$bx, tidy(fit, "period")$kt))
  expect_true(all(rates > 0 & rates < 1))
  expect_equal(sum(rates * town$exposure), sum(town$deaths), tolerance = 1e-3)
  expect_error(predict(fit, 2030, jump_off = "observed"), "fitted", class = "cohortcast_error_value")
})

test_that("rates with exposure are fitted like their deaths, and a country can start from its observed rates", {
  country <- poisson_towns(size = 1000)
  rates <- with_column(country[names(country) != "deaths"], mx = country$deaths / country$exposure)
  fit <- fit_towns(country)
  expect_equal(fit_towns(rates), fit, tolerance = 1e-6)
  expected <- rates$mx[rates$year == 2021] * exp(tidy(fit)$bx * glance(fit)$drift)
  expect_cells(predict(fit, 2022, jump_off = "observed")$mx, expected)
})

test_that("the warning about zeros leads to a fit, and what the Poisson fit cannot do is refused", {
  town <- poisson_towns()
  grouped <- regroup_ages(town, 5, open_age = 85, by = "town")
  expect_warning(suppressMessages(fit_lee_carter(grouped)), "poisson", class = "cohortcast_warning_zero_deaths")
  expect_no_warning(fit_towns(grouped))
  expect_error(fit_towns(town, adjust = "e0"), class = "cohortcast_error_argument")
  expect_error(fit_towns(town[names(town) != "exposure"]), class = "cohortcast_error_column")
  expect_error(fit_towns(with_column(town, deaths = 0)), class = "cohortcast_error_value")
  expect_error(fit_towns(with_cell(town, "exposure", town$age == 70, 0)), class = "cohortcast_error_value")
  expect_error(fit_towns(with_cell(town, "deaths", 3, -1)), class = "cohortcast_error_value")
})

# The file holds a Poisson fit to `mx` of 0.01 and 0.1 in 2000, falling by 2% a year, and a fit to `fx` of 0.05,
# falling by 1%. Never write it again.
test_that("fits saved in format 2 still predict", {
  fits <- readRDS(test_path("fixtures", "lee-carter-format-2.rds"))
  last <- lapply(fits, function(fit) subset(predict(fit, 2010), year == 2010))
  expect_cells(last$poisson$mx, c(0.01, 0.1) * 0.98^10, 1e-6)
  expect_cells(last$fertility$fx, rep(0.05 * 0.99^10, 7))
  fits$poisson$format <- 3L
  expect_error(tidy(fits$poisson), class = "cohortcast_error_fit_format")
})
