towns <- data.frame(town = c("A", "B"), year = rep(c(2010, 2020), each = 2), population = c(400, 600, 500, 600))
square <- data.frame(town = rep(c("A", "B"), each = 2), age = c(0, 50), population = c(10, 20, 30, 60))
by_town <- data.frame(town = c("A", "B"), population = c(50, 100))
totals_of <- function(...) data.frame(year = c(...)[c(TRUE, FALSE)], population = c(...)[c(FALSE, TRUE)])

test_that("the advised `by` gives each variant its own result", {
  parent <- data.frame(variant = c("high", "low"), year = 2030, population = c(2200, 1100))
  shares <- paste_advice(project_share(towns, parent), "by")
  expect_equal(shares$population[order(shares$variant, shares$town)], c(1000, 1200, 500, 600))
  scaled <- paste_advice(constrain_to(towns[3:4, ], with_column(parent, year = 2020, population = c(1320, 1100))), "by")
  expect_equal(scaled$population[order(scaled$variant, scaled$town)], c(600, 720, 500, 600))
  rates <- data.frame(town = rep(c("A", "B"), each = 2), age = c(20, 25), fx = c(0.1, 0.1, 0.1, 0.3))
  scaled <- paste_advice(scale_fertility(rates, data.frame(variant = c("high", "low"), tfr = 2:1)), "by")
  expect_equal(scaled$fx[order(scaled$variant, scaled$town)], c(0.2, 0.2, 0.1, 0.3, 0.1, 0.1, 0.05, 0.15))
})

test_that("the remedies for totals that cannot be met lead to the raked table", {
  by_age <- data.frame(age = c(0, 50), population = c(40, 60))
  expect_remedy(
    constrain_to(square, list(by_town, by_age)), "Add up the table that you trust more to one total",
    constrain_to(square, list(by_town, constrain_to(by_age, data.frame(population = 150)))), c(20, 30, 40, 60)
  )
  dated <- lapply(list(by_town, by_age), with_column, year = 2020)
  expect_advice(constrain_to(with_column(square, year = 2020), dated), "trust more by `year`.")
  expect_remedy(
    constrain_to(with_cell(square, "population", 1:2, 0), by_town), "Put a small count",
    constrain_to(with_cell(square, "population", 1:2, 1e-6), by_town), c(25, 25, 100 / 3, 200 / 3)
  )
  expect_remedy(
    constrain_to(for_each(by_town, case = 1:2), data.frame(population = 150), by = c(case, town)), "repeat the totals",
    constrain_to(for_each(by_town, case = 1:2), data.frame(case = 1:2, population = 150), by = c(case, town)),
    c(50, 100, 50, 100)
  )
})

test_that("the remedies for totals in other groups lead to the scaled table", {
  expect_remedy(
    constrain_to(by_town, square, by = town), "Add up `totals`",
    constrain_to(by_town, add_up_by(square, "town"), by = town), c(30, 90)
  )
  projection <- data.frame(age = c(0, 5, 10), population = 100)
  older <- data.frame(age = c(0, 5, 10, 15), population = c(110, 120, 70, 60))
  expect_remedy(
    constrain_to(projection, older), "beyond the projection's open age, merge them",
    constrain_to(projection, regroup_ages(older, open_age = 10)), c(110, 120, 130)
  )
  wide <- data.frame(age = c(0, 8), population = c(176, 154))
  expect_remedy(
    constrain_to(projection, wide), "split `projection` instead",
    constrain_to(regroup_ages(projection, width = 1), wide), 1.1 * c(rep(20, 10), 100)
  )
})

test_that("the remedies for shares keep a part of the parent a part", {
  county <- totals_of(2010, 2000, 2020, 2200)
  expect_remedy(
    project_share(towns, county, by = town), "bind the result to its past totals",
    project_share(towns, rbind(county, project_trend(county, 2021, "linear")), by = town), c(500, 600) * 2220 / 2200
  )
  expect_remedy(
    project_share(towns, totals_of(2030, 4400), by = town), "add its total in 2020",
    project_share(towns, totals_of(2020, 2200, 2030, 4400), by = town), c(1000, 1200)
  )
  expect_remedy(
    project_share(towns, totals_of(2020, 1090, 2030, 1210), by = town), "drop that year from `parent`",
    project_share(towns, totals_of(2030, 1210), by = town), c(550, 660)
  )
  expect_remedy(
    project_share(towns, totals_of(2020, 2200, 2030, 2400), method = "growth", by = town), "Add it",
    project_share(towns, rbind(county, totals_of(2030, 2400)), method = "growth", by = town), c(600, 600)
  )
  variants <- data.frame(variant = c("past", "high", "low"), totals_of(2020, 2200, 2030, 2420, 2030, 2200))
  repeated <- rbind(variants[-1, ], data.frame(variant = c("high", "low"), totals_of(2020, 2200)))
  expect_remedy(
    project_share(towns, variants, by = c(variant, town)), "repeat them for each variant",
    project_share(towns, repeated, by = c(variant, town)), c(550, 660, 500, 600)
  )
})

test_that("the remedies for trends lead to the curve through the totals", {
  logistic <- function(year, limit = 1000) limit / (1 + exp(-0.05 * (year - 2000)))
  past <- data.frame(year = c(2000, 2010), population = logistic(c(2000, 2010)))
  expect_remedy(
    project_trend(past, 2011, "logistic"), "set the ceiling with `limit`",
    project_trend(past, 2011, "logistic", limit = 1000), logistic(2011), tolerance = 1e-6
  )
  limits <- data.frame(case = 1:2, limit = c(1000, 2000))
  odds <- past$population / (2000 - past$population)
  expect_remedy(
    project_trend(past, 2011, "logistic", limit = limits), "repeat `data` for each",
    project_trend(for_each(past, case = 1:2), 2011, "logistic", limit = limits, by = case),
    c(logistic(2011), 2000 * stats::plogis(log(odds[[2]]) + diff(log(odds)) / 10)), tolerance = 1e-6
  )
  uneven <- totals_of(1970, 10, 1990, 100, 2000, 130, 2010, 140)
  expect_equal(paste_advice(project_trend(uneven, 2011, "arima"), "base")$population, 142)
  empty <- totals_of(2000, 0, 2010, 50)
  expect_equal(paste_advice(project_trend(empty, 2011, method = "geometric"), "method")$population, 55)
  sexes <- with_column(towns, sex = c("f", "m"), town = NULL)
  expect_remedy(
    project_trend(sexes, 2021, "linear", by = sex), "give the column another name",
    project_trend(dplyr::rename(sexes, group = sex), 2021, "linear", by = group), c(510, 600)
  )
  expect_remedy(doubling_time(2), "divide them by 100", doubling_time(2 / 100), log(2) / 0.02)
})

test_that("the remedies for targets lead to rates at the target", {
  e0_of <- function(rates) sum(life_table_by_hand(rates$age, rates$mx)$Lx) / 1e5
  rates <- data.frame(age = 0:100, mx = 2e-4 + 2e-5 * exp(0.1 * 0:100))
  target <- data.frame(age = c(0, 65), e0 = c(84, 21))
  expect_remedy(
    scale_mortality(rates, target), "Keep the rows of age 0", e0_of(scale_mortality(rates, target[1, ])), 84,
    tolerance = 1e-4
  )
  expect_remedy(
    scale_fertility(data.frame(age = 15, fx = 0.05), 2.1), "as in \"15-49\"",
    scale_fertility(data.frame(age = "15-49", fx = 0.05), 2.1), rep(2.1 / 35, 35), "fx"
  )
  fertility <- data.frame(age = c(20, 25), fx = 0.2)
  later <- data.frame(year = 1998, tfr = 1)
  births <- function(rates) indicators(project_ccm(sweden1993, fertility = rates, start = 1993))$births[[2]]
  expect_remedy(
    births(scale_fertility(fertility, later)), "give that `start = 1993`",
    births(scale_fertility(fertility, later, start = 1993)), births(fertility)
  )
})

test_that("variants of a method are tested as methods of their own", {
  past <- totals_of(2000, 100, 2010, 125)
  grown <- function(factor) function(history, to) totals_of(to, factor * history$population)
  both <- function(history, to) data.frame(variant = 1:2, year = to, population = c(110, 130))
  expect_remedy(
    backtest(past, list(both = both), 2000, 10), "make each of them a method of its own",
    projection_errors(backtest(past, list(a = grown(1.1), b = grown(1.3)), 2000, 10), by = method), c(12, 4), "mape"
  )
})

test_that("labelled numbers serve as arguments", {
  labelled <- function(x) structure(x, labels = c(none = -1), class = c("haven_labelled", "vctrs_vctr", "double"))
  past <- totals_of(2000, 100, 2010, 120)
  expect_equal(predict(fit_trend(past, "linear"), labelled(c(2015, 2020)))$population, c(130, 140))
  expect_equal(doubling_time(labelled(0.02)), log(2) / 0.02)
  expect_equal(scale_fertility(data.frame(age = c(20, 25), fx = 0.1), labelled(2))$fx, c(0.2, 0.2))
  same <- list(same = function(history, to) totals_of(to, 100))
  expect_equal(backtest(past, same, labelled(2000), 10)$observed, 120)
})
