test_that("forecast kt goes on from fitted kt without a jump", {
  for (adjust in c("none", "deaths", "e0")) {
    fit <- fit_lee_carter(danish_women(), adjust = adjust)
    kt <- colSums(log_matrix(predict(fit, 2015)) - tidy(fit)$ax)
    expect_cells(diff(c(tidy(fit, "period")$kt[[39]], kt)), rep(glance(fit)$drift, 3))
  }
})

test_that("a forecast can start from the observed rates", {
  women <- danish_women()
  fit <- fit_lee_carter(women)
  last <- women[women$year == 2012, ]
  expected <- last$deaths / last$exposure * exp(tidy(fit)$bx * glance(fit)$drift)
  expect_cells(predict(fit, 2013, jump_off = "observed")$mx, expected)
  shift <- simulate(fit, 1, 1, 2013, jump_off = "observed")$mx / simulate(fit, 1, 1, 2013)$mx
  expect_cells(shift, expected / predict(fit, 2013)$mx)
})

test_that("abridged ages in five-year periods keep the yearly pace", {
  rates <- all_cells(year = seq(1980, 2015, 5), age = c(0, 1, seq(5, 85, 5)))
  rate_in <- function(cells) 0.0005 * exp(0.06 * cells$age - (0.03 - cells$age / 4000) * (cells$year - 1980))
  fit <- fit_lee_carter(with_column(rates, mx = rate_in(rates)))
  forecast <- predict(fit, 2030)
  expect_identical(unique(forecast$year), c(2020L, 2025L, 2030L))
  expect_cells(forecast$mx, rate_in(forecast))
  expect_cells(glance(fit)$drift, -sum(0.03 - unique(rates$age) / 4000))
})

test_that("simulated kt has the walk's variance, the drift's uncertainty and the sexes' correlation", {
  cells <- danish_mortality()
  for (spacing in c(1, 3)) {
    fit <- fit_lee_carter(cells[cells$age %in% 70:72 & (2012 - cells$year) %% spacing == 0, ])
    past <- tidy(fit, "period")
    changes <- diff(matrix(past$kt, ncol = 2, byrow = TRUE))
    sd <- apply(changes, 2, stats::sd) / sqrt(spacing)
    expect_cells(glance(fit)$sd, sd)
    drawn <- subset(simulate(fit, 4000, 1, to = 2042), year == 2042)
    kt <- matrix(colSums(matrix(log(drawn$mx) - tidy(fit)$ax, 3)), ncol = 2, byrow = TRUE)
    spread <- sd * sqrt(30 + 30^2 / diff(range(past$year)))
    expect_cells(apply(kt, 2, stats::sd), spread, 0.04)
    expect_lt(max(abs(colMeans(kt) - utils::tail(past$kt, 2) - 30 * glance(fit)$drift) / spread), 0.06)
    expect_lt(abs(stats::cor(kt)[1, 2] - stats::cor(changes)[1, 2]), 0.05)
  }
})

test_that("a key's draws are its own, whatever other keys there are", {
  rates <- for_each(falling_mortality(), area = c("East", "North"))
  both <- simulate(fit_lee_carter(rates, by = area), 3, 7, to = 2015)
  north <- rates[rates$area == "North", ]
  north$area <- factor(north$area)
  expect_identical(both$mx[both$area == "North"], simulate(fit_lee_carter(north, by = area), 3, 7, to = 2015)$mx)
  expect_false(any(both$mx[both$area == "North"] == both$mx[both$area == "East"]))
})

test_that("a fit is tidied, printed and drawn", {
  fit <- fit_lee_carter(falling_mortality(area = c("East", "North")), by = area)
  expect_named(tidy(fit), c("area", "sex", "age", "ax", "bx"))
  expect_named(tidy(fit, "period"), c("area", "year", "sex", "kt"))
  expect_named(glance(fit), c("area", "sex", "drift", "sd", "explained"))
  expect_output(print(fit), "<Lee-Carter: 2 populations, ages 0 to 85, years 2000 to 2011>", fixed = TRUE)
  lines <- ggplot2::layer_data(autoplot(fit))
  expect_identical(nlevels(lines$PANEL), 6L)
  expect_setequal(lines$y, c(tidy(fit)$ax, tidy(fit)$bx, tidy(fit, "period")$kt))
  expect_identical(nlevels(ggplot2::layer_data(autoplot(fit_lee_carter(falling_mortality(sex = NULL))))$PANEL), 3L)
  expect_error(autoplot(fit, max_panels = 5), class = "cohortcast_error_too_many_panels")
  expect_error(tidy(fit, "year"), class = "cohortcast_error_argument")
})

test_that("the plot continues kt as a random walk with an uncertain drift, and leaves the seed alone", {
  withr::local_seed(1)
  history <- expand.grid(age = c(0, 40, 80), sex = c("female", "male"), year = seq(1970, 2010, 5), area = c("b", "a"))
  history$mx <- exp(-6 + history$age / 20 - (history$year - 1970) / 100 + stats::rnorm(nrow(history), sd = 0.03))
  fit <- suppressMessages(fit_lee_carter(history, by = area))
  state <- .Random.seed
  ahead <- expect_silent(autoplot(fit))$layers[[2]]$data
  expect_identical(.Random.seed, state)
  expect_equal(range(ahead$x), c(2010, 2040))
  end <- ahead[ahead$x == 2040, ]
  periods <- tidy(fit, "period")
  expect_equal(end$y, periods$kt[periods$year == 2010] + 30 * glance(fit)$drift)
  expect_equal((end$upper - end$lower) / 2, 1.96 * glance(fit)$sd * sqrt(30 + 30^2 / 40), tolerance = 0.03)

  few <- autoplot(fit, to = 2015, nsim = 41, seed = 7)$layers[[2]]$data
  drawn <- subset(simulate(fit, 41, seed = 7, to = 2015), area == "b" & sex == "female" & age == 0)
  kt <- (log(drawn$mx) - tidy(fit)$ax[[1]]) / tidy(fit)$bx[[1]]
  expect_equal(few$upper[few$x == 2015][[1]], stats::quantile(kt, 0.975, names = FALSE))
})
