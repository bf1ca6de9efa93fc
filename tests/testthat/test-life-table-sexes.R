together <- function(...) life_table(..., sexes = "together")

counted_sexes <- function() {
  counts <- random_mortality(2, seq(0, 100, 5), area = c("a", "b"))
  counts$exposure <- seeded(2, stats::runif(nrow(counts), 500, 5000))
  counts$deaths <- counts$mx * counts$exposure
  counts
}

test_that("lx and Lx are added in the proportion of srb, and the other columns follow", {
  for (age in list(0:100, c(0, 1, seq(5, 85, 5)), seq(0, 85, 5))) {
    rates <- data.frame(age, sex = rep(both_sexes, each = length(age)))
    rates$mx <- (1e-3 + 2e-5 * exp(0.09 * age)) * ifelse(rates$sex == "male", 1.6, 1)
    women <- life_table_by_hand(age, rates$mx[rates$sex == "female"])
    men <- life_table_by_hand(age, rates$mx[rates$sex == "male"], "male")
    both <- together(rates)
    expect_equal(as.character(unique(both$sex)), "total")
    for (column in c("lx", "dx", "Lx", "Tx")) {
      expect_equal(both[[column]], (women[[column]] + 1.05 * men[[column]]) / 2.05)
    }
    expect_equal(as.data.frame(both[-1]), life_table_by_hand(age, both$mx, ax = both$ax), ignore_attr = TRUE)
    expected <- (women$ex[[1]] + 1.1 * men$ex[[1]]) / 2.1
    expect_equal(together(rates, srb = 1.1)$ex[[1]], expected)
    expect_equal(together(transform(rates, srb = ifelse(age == 20 & sex == "female", 1.1, NA)))$ex[[1]], expected)
  }
  both <- suppressMessages(together(transform(sweden1993, srb = 1.07)))
  expect_equal(both$ex[[1]], sum(sweden1993$LFx + 1.07 * sweden1993$LMx) / 2.07e5)
})

test_that("a cohort takes the sex ratio of its birth", {
  rates <- merge(random_mortality(3, seq(0, 100, 5)), data.frame(year = seq(1900, 2010, 5)))
  rates$srb <- ifelse(rates$year == 1905, 1.15, 1.03)
  e0 <- function(...) with(suppressMessages(life_table(rates, type = "cohort", ...)), ex[age == 0])
  apart <- matrix(e0(), 2)
  expect_equal(e0(sexes = "together"), (apart[1, ] + c(1.03, 1.15) * apart[2, ]) / c(2.03, 2.15))
})

test_that("deaths and exposures are pooled, even where one sex has none", {
  counts <- counted_sexes()
  counts[counts$age == 85 & counts$sex == "male", c("deaths", "exposure", "mx")] <- list(0, 0, NaN)
  sums <- stats::aggregate(cbind(deaths, exposure) ~ age + area, counts, sum)
  expected <- life_table(sums, by = area, level = 0.9)
  for (dropped in c("mx", "deaths", "none")) {
    pooled <- together(shuffle_rows(counts[names(counts) != dropped]), by = area, level = 0.9)
    expect_equal(pooled[-2], expected, ignore_attr = TRUE)
  }
  expect_message(together(counts, by = area, srb = 1.05), class = "cohortcast_message_srb_unused")
  expect_advice(together(with_cell(counts, "exposure", 3, NA), by = area), "drop `exposure`")
  expect_error(together(with_cell(counts, "mx", 3, -1e-5), by = area), class = "cohortcast_error_value")
})

test_that("totals stand alone or give way, and one sex is refused", {
  rates <- random_mortality(4, seq(0, 100, 5))
  women <- rates[rates$sex == "female", ]
  total <- transform(women, sex = "total")
  expect_equal(together(total), life_table(total))
  expect_message(beside <- together(rbind(rates, total)), class = "cohortcast_message_totals_dropped")
  expect_equal(beside, together(rates))
  mixed <- together(rbind(transform(total, year = 2000), transform(rates, year = 2001)))
  expect_equal(mixed$ex, c(life_table(total)$ex, beside$ex))
  expect_advice(together(women), "Missing: male")
  expect_advice(together(rbind(women, total)), "Missing: male")
  expect_advice(together(women[c("age", "mx")]), "needs a column `sex`")
  expect_advice(together(rates, srb = 105), "divide it by 100")
  expect_advice(together(transform(rates, srb = 105)), "divide it by 100")
  expect_advice(together(transform(rates, srb = NA)), "missing at every age")
})

test_that("a table that starts late needs the sex ratio at its first age", {
  rates <- random_mortality(5, seq(0, 100, 5))
  alive <- with(life_table(rates), lx[age == 65])
  old <- rates[rates$age >= 65, ]
  expect_advice(together(old), "men per woman at age 65")
  expect_message(both <- together(old, srb = 1.05 * alive[[2]] / alive[[1]]), "men per woman")
  expect_equal(both$ex, with(together(rates), ex[age >= 65]))
})

test_that("both sexes agree with the UN's life expectancy and the HMD's rates", {
  world <- read_shared("downloads", "WPP2022_Demographic_Indicators_Medium.csv")
  world <- world[!is.na(world$LEx), ]
  targets <- data.frame(year = world$Time, sex = rep(both_sexes, each = nrow(world)))
  targets$e0 <- c(world$LExFemale, world$LExMale)
  rates <- scale_mortality(random_mortality(6, seq(0, 100, 5)), targets)
  rates$srb <- world$SRB[match(rates$year, world$Time)] / 100
  expect_lt(max(abs(with(together(rates), ex[age == 0]) - world$LEx)), 0.1)

  hmd <- function(name) {
    table <- utils::read.table(shared_file("hmd", "other", "norway", name), skip = 2, header = TRUE, na.strings = ".")
    table[table$Year == 1980, ]
  }
  counts <- data.frame(age = 0:110, sex = rep(both_sexes, each = 111))
  counts$deaths <- unlist(hmd("Deaths_1x1.txt")[c("Female", "Male")])
  counts$exposure <- unlist(hmd("Exposures_1x1.txt")[c("Female", "Male")])
  published <- hmd("Mx_1x1.txt")$Total[1:96]
  # The rates are rounded to six decimals, and the exposures to two.
  expect_true(all(abs(suppressMessages(together(counts))$mx[1:96] - published) < 5e-7 + 1e-4 * published))
})
