# The help's formulas in plain R, on an array by group, sex, area and date. Groups are five years wide, to 85+.
forecast_by_hand <- function(counts, gap, jumps) {
  is_child <- 1:18 <= gap
  by_area <- function(x) rep(colSums(x, dims = 2), each = 36)
  of_parent <- function(x) array(rowSums(x, dims = 2), c(18, 2, 1))
  with_mothers <- function(x, women) {
    for (group in 1:gap) x[group, , ] <- rep(apply(women[group + 3:8, 1, , drop = FALSE], 3, sum), each = 2)
    x
  }
  move_up <- function(x) {
    moved <- x[pmax(1:18 - gap, 1), , , drop = FALSE]
    moved[18, , ] <- colSums(x[(18 - gap):18, , , drop = FALSE])
    moved
  }
  step <- function(x, r, d, kept) {
    x <- move_up(x) * pmin(r, 1) + kept * pmax(r - 1, 0) * d
    with_mothers(x, x) * r^is_child
  }
  last <- dim(counts)[4]
  weights <- 0.4^(gap * (last - 2:last))
  average <- function(of) Reduce(`+`, Map(function(date, w) w * of(date), 2:last, weights)) / sum(weights)
  n <- average(function(date) counts[, , , date])
  d <- average(function(date) with_mothers(move_up(counts[, , , date - 1]), counts[, , , date]))
  ratio <- c((of_parent(n) + 0.5) / (of_parent(d) + 0.5))
  g <- ((by_area(n * !is_child) + 1) / (by_area(ratio * d * !is_child) + 1))^!is_child
  both <- function(x) sum(weights) * (x + x[, 2:1, ])
  p <- (both(n) + 300) / (both(ratio * d * g) + 300)
  e <- (sum(weights) * n + 300 * p) / (sum(weights) * ratio * d * g + 300)
  follows <- pmin(e, 1 / e)^2 * ifelse(is_child, 0.35, 1)

  people <- counts[, , , last]
  parent <- of_parent(people)
  change <- average(function(date) sum(counts[, , , date] - counts[, , , date - 1]))
  for (jump in 1:jumps) {
    improved <- pmax(ratio, ratio^ifelse(1:18 >= 14, 0.96^(jump * gap), 1))
    parent <- step(parent, improved, of_parent(d), 0.55)
    cohorts <- step(people, improved * e * g^0.85, d, 0.9)
    by_age <- people * c(of_parent(cohorts) / of_parent(people))^!is_child
    people <- follows * cohorts + (1 - follows) * by_age * by_area(cohorts) / by_area(by_age)
    people <- people / sum(people) * (sum(parent) + sum(counts[, , , last]) + jump * change) / 2
  }
  people
}

made_up_areas <- function(years) {
  table <- expand.grid(age = seq(0, 85, 5), sex = c("female", "male"), area = c("a", "b", "c"), year = years)
  size <- c(40, 900, 7000)[table$area] * (1 + (table$year - 2000) * c(-0.01, 0.02, 0.004)[table$area])
  table$population <- withr::with_seed(1, round(size * exp(-(table$age / 80)^4) * stats::runif(nrow(table), 0.8, 1.2)))
  table
}

test_that("the forecast follows the formulas of its help", {
  for (gap in 1:2) {
    table <- made_up_areas(2020 - 5 * gap * 2:0)
    forecast <- forecast_areas(table, area = area, steps = 2)$by_age
    expected <- forecast_by_hand(array(table$population, c(18, 2, 3, 3)), gap, 2)
    expect_equal(forecast$population[forecast$year == 2020 + 10 * gap], c(expected), tolerance = 1e-10)
  }
})

test_that("the intervals follow the formulas of the help", {
  table <- made_up_areas(c(2015, 2020))
  cells <- forecast_areas(table, area = area, steps = 2)$by_age
  cells <- cells[cells$year == 2030, ]
  totals <- tapply(table$population, table[c("area", "year")], sum) + 1
  of_total <- 2^1.4 * (0.024^2 + 1.5 / totals[, 2] + (0.18 * log(totals[, 2] / totals[, 1]))^2)
  of_cell <- 2 * (ifelse(cells$age < 10, 0.08, 0.025)^2 + 0.25 / (cells$population + 1))
  scale <- sqrt(rep(unname(of_total), each = 36) + of_cell)
  expect_equal(log1p(cells$q90), stats::qlogis(0.9, log1p(cells$population), scale))
})

test_that("the years between ten-year dates carry a large cohort on", {
  table <- expand.grid(age = seq(0, 85, 5), year = c(2010, 2020), area = "town")
  table$population <- 1e5 * (1 + (table$year - table$age == 1980)) * ifelse(table$age == 85, 3, 1)
  cells <- forecast_areas(table, area = area)$by_age
  between <- cells[cells$year == 2025, ]
  expect_equal(between$population[between$age == 45] / between$population[between$age == 40], 2, tolerance = 1e-3)
})
