# There are 100 people of each sex and year of age in area A, twice as many in B, and 500 or 1,000 aged 85+.
level <- expand.grid(
  age = seq(0, 85, 5), sex = c("female", "male"), year = c(2020, 2025, 2030), area = c("A", "B"),
  stringsAsFactors = FALSE
)
level$population <- ifelse(level$area == "A", 500, 1000)
one <- level[level$area == "A" & level$year == 2020 & level$sex == "female", c("age", "population")]
quiet_rates <- function(...) suppressMessages(apply_rates(...))

test_that("rates multiply the people in their own groups", {
  expect_message(result <- apply_rates(level, data.frame(age = c("6-11", "16-17"), rate = c(1, 0.5)), by = area),
    "5-9, 10-14 and 15-19"
  )
  expect_named(result, c("area", "year", "sex", "age", "population", "count"))
  expect_equal(result$age, rep(c(6, 16), 12))
  expect_equal(result$population, c(rep(c(600, 200), 6), rep(c(1200, 400), 6)))
  expect_equal(result$count, c(rep(c(600, 100), 6), rep(c(1200, 200), 6)))
  expect_equal(quiet_rates(one, data.frame(age = c("0", "5-9"), rate = 1))$count, c(100, 500))
})

test_that("counts agree with a join, and people with sum_ages()", {
  withr::local_seed(2)
  projection <- project_ccm(sweden1993, start = 1993, to = 2003)
  rates <- expand.grid(age = seq(15, 85, 5), sex = c("male", "female"))
  rates$rate <- runif(nrow(rates))
  expect_silent(result <- apply_rates(projection, rates[sample(nrow(rates)), ]))
  joined <- merge(projection, rates)
  joined <- joined[order(joined$year, joined$sex, joined$age), ]
  expect_equal(result$count, joined$population * joined$rate)
  bands <- c("3-6", "7-17", "67+")
  expect_identical(
    quiet_rates(sweden1993, data.frame(age = bands, rate = 1))$count,
    suppressMessages(sum_ages(sweden1993, bands, sexes = TRUE))$population
  )
})

test_that("bare ages are read by one rule, and doubts are told", {
  bare <- function(...) apply_rates(one, data.frame(age = c(...), rate = 1))$count
  expect_silent(expect_equal(bare(5, 10, 15), c(500, 500, 500)))
  expect_equal(suppressMessages(bare(0, 1, 5, 10)), c(100, 400, 500, 500))
  expect_message(expect_equal(bare(55, 60), c(500, 500)), "60-64. Older people are not counted")
  expect_message(expect_equal(bare(70, 75), c(500, 1500)), "75\\+")
  expect_message(expect_equal(bare(15, 25, 65), c(1000, 4000, 2500)), "25-64 and 65\\+")
  expect_message(expect_equal(bare(10), 500), "10-14")
  expect_error(bare(5, 10, 60, 65), "10-59", class = "cohortcast_error_age")
  expect_error(suppressMessages(bare(80, 85, 90)), "85\\+", class = "cohortcast_error_open_age")
  expect_error(apply_rates(one, data.frame(age = c("5-17", "15-19"), rate = 1)), "overlap")
})

test_that("the rates' own keys are found, and the projection's must be there", {
  rates <- data.frame(type = rep(c("single", "family"), each = 2), age = c("20-64", "65+"), rate = 1:4 / 10)
  keyed <- dplyr::group_by(level, area)
  expect_silent(result <- apply_rates(keyed, rates))
  expect_named(result, c("area", "type", "year", "sex", "age", "population", "count"))
  expect_equal(result$count[result$area == "A" & result$type == "family"], rep(c(1350, 1000), 6))
  expect_equal(apply_rates(keyed, rates, by = type), result)
  expect_equal(apply_rates(level, rates, by = area), result)
  expect_equal(apply_rates(level, merge(rates, data.frame(area = c("A", "B", "C")))), result)
  expect_error(apply_rates(level, rates), "area", class = "cohortcast_error_repeated")
  expect_error(apply_rates(keyed, cbind(rates, area = "A")), "area \"B\"", class = "cohortcast_error_missing_cells")
  expect_error(apply_rates(keyed, merge(rates, data.frame(name = c("A", "B")))), "projection's `area`")
  expect_message(apply_rates(keyed, merge(rates, data.frame(area = c("A", "B")))[-(1:2), ]), "1 of 2")
  schools <- data.frame(level = c("first", "second"), age = c("5-9", "10-19"), rate = 1)
  expect_equal(apply_rates(one, schools)$level, schools$level)
})

test_that("rates hold until the next year given", {
  rates <- data.frame(year = c(2015, 2028), age = "65+", rate = c(0.1, 0.2))
  expect_message(result <- apply_rates(level, rates, by = area), "2020 has those of 2015")
  expect_equal(result$count[1:6], rep(c(250, 250, 500), each = 2))
  expect_error(apply_rates(level, rates[2, ], by = area), "2020", class = "cohortcast_error_year")
  expect_error(apply_rates(one, rates), class = "cohortcast_error_year")
  expect_equal(apply_rates(one, rates[2, ])$count, 500)
})

test_that("a sex may lack rates only throughout", {
  women <- data.frame(sex = "female", age = "50-69", rate = 0.5)
  expect_message(result <- apply_rates(level, women, by = area), "no rows for men")
  expect_equal(result$count, rep(c(1000, 2000), each = 3))
  expect_equal(nrow(apply_rates(level, transform(women, sex = "total"), by = area)), 12)
  both <- data.frame(area = c("A", "A", "B"), sex = c("female", "male", "female"), age = "65+", rate = 1)
  expect_error(apply_rates(level, both), "area \"B\", male", class = "cohortcast_error_missing_cells")
  expect_error(apply_rates(one, both[1:2, -1]), class = "cohortcast_error_sex")
  expect_error(apply_rates(cbind(one, sex = "male"), women), class = "cohortcast_error_missing_cells")
})

test_that("bad rates are refused, and percentages pointed out", {
  with_rate <- function(rate) apply_rates(one, data.frame(age = "20-64", rate = rate))
  expect_warning(with_rate(85), class = "cohortcast_warning_percentages")
  expect_silent(with_rate(6.5))
  expect_error(with_rate(-1), class = "cohortcast_error_value")
  expect_error(with_rate(NA_real_), class = "cohortcast_error_value")
  expect_error(apply_rates(one, data.frame(age = 5, share = 1)), "`rate`", class = "cohortcast_error_column")
})
