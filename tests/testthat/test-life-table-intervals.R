expected_deaths <- function(age = c(0, 1, seq(5, 85, 5)), people = 20000) {
  width <- c(diff(age), 6)
  exposure <- width * exp(-(age / 85)^6)
  town <- data.frame(age, exposure = people * exposure / sum(exposure))
  town$deaths <- town$exposure * (3e-4 + 2e-5 * exp(0.1 * (age + width / 2)) + 0.004 * (age == 0) / width)
  town
}

drawn_towns <- function(seed, n, town = expected_deaths()) {
  towns <- data.frame(area = rep(seq_len(n), each = nrow(town)), town, row.names = NULL)
  towns$deaths <- seeded(seed, stats::rpois(nrow(towns), towns$deaths))
  towns
}

chiang_by_hand <- function(age, mx, deaths) {
  table <- life_table_by_hand(age, mx)
  open <- length(age)
  of_qx <- ifelse(deaths > 0, table$qx^2 * (1 - table$qx) / deaths, 0)
  terms <- table$lx^2 * (c(diff(age), 0) - table$ax + c(table$ex[-1], 0))^2 * of_qx
  terms[open] <- table$lx[open]^2 / (deaths[open] * mx[open]^2)
  sqrt(rev(cumsum(rev(terms)))) / table$lx
}

test_that("the limits are Chiang's at every age", {
  for (age in list(0:90, c(0, 1, seq(5, 85, 5)), seq(65, 90, 5))) {
    town <- drawn_towns(1, 1, expected_deaths(age))[-1]
    mx <- town$deaths / town$exposure
    margin <- stats::qnorm(0.9) * chiang_by_hand(age, mx, town$deaths)
    table <- life_table(shuffle_rows(town), level = 0.8)
    expect_equal(table$ex_upper, table$ex + margin)
    expect_equal(table$ex_lower, table$ex - margin)
    expect_identical(table[1:9], life_table(town))
    expect_equal(life_table(data.frame(age, mx, exposure = town$exposure), level = 0.8), table)
  }
})

test_that("a cohort's rates have the variance of a mean of two years", {
  town <- expected_deaths(60:90)
  years <- merge(town, data.frame(year = 2000:2031))
  table <- suppressMessages(life_table(years, type = "cohort", level = 0.95))
  margin <- stats::qnorm(0.975) * chiang_by_hand(town$age, town$deaths / town$exposure, 2 * town$deaths)
  expect_equal(table$ex_upper - table$ex, margin)
})

test_that("the 95% interval holds the truth in 93 to 97% of towns of 20,000", {
  for (age in list(0:90, c(0, 1, seq(5, 85, 5)))) {
    town <- expected_deaths(age)
    true <- life_table_by_hand(age, town$deaths / town$exposure)$ex[[1]]
    tables <- life_table(drawn_towns(2, 3000, town), by = area, level = 0.95)
    held <- with(tables[tables$age == 0, ], mean(ex_lower <= true & true <= ex_upper))
    expect_gt(held, 0.93)
    expect_lt(held, 0.97)
  }
})

test_that("limits stay finite and positive where the rates run out", {
  town <- expected_deaths(0:105)
  town[town$age > 101, c("deaths", "exposure")] <- list(c(0, 0, 0, NA), c(1, 0.5, 0, NA))
  table <- suppressMessages(life_table(town, level = 0.95))
  expect_true(all(is.finite(table$ex_upper) & table$ex_lower >= 0 & table$ex_lower < table$ex))
})

test_that("one town without deaths in its open group gets a remedy that works", {
  towns <- drawn_towns(3, 300)
  towns[towns$area == 123 & towns$age == 85, c("deaths", "exposure")] <- list(0, 8)
  advice <- expect_advice(life_table(towns, by = area, level = 0.95), "`regroup_ages(open_age = 80)` and the same `by`")
  expect_match(advice, "area 123")
  tables <- life_table(regroup_ages(towns, open_age = 80, by = area), level = 0.95)
  expect_equal(sum(is.finite(tables$ex_upper) & tables$age == 0), 300)
})

test_that("`level` needs a share, and counts", {
  town <- expected_deaths()
  expect_advice(life_table(town, level = 95), "use `level = 0.95`")
  for (level in list(0, 1, NA, TRUE, "0.95", c(0.8, 0.95))) {
    expect_error(life_table(town, level = level), class = "cohortcast_error_argument")
  }
  rates <- data.frame(age = town$age, mx = town$deaths / town$exposure)
  expect_advice(life_table(rates, level = 0.95), "Give `deaths` and `exposure`")
  expect_advice(life_table(transform(rates, exposure = NA), level = 0.95), "`exposure` in `data` is missing")
  expect_advice(life_table(transform(rates, exposure = 0), level = 0.95), "`exposure` in `data` is 0")
})
