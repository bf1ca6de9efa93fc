national <- national_rates()
# Deaths at exactly twice the national rates, which every smoother of the ratio must give back.
town <- data.frame(age = national$age, deaths = 2e4 * national$mx, exposure = 1e4)
twice <- 2 * national$mx

test_that("the remedies for counts lead to the graduated rates", {
  expect_remedy(graduate(with_column(town, births = 1)), "give a `reference`",
    graduate(with_column(town, births = 1), national), twice, "mx", 1e-5)
  unknown <- with_cell(town, "deaths", 3, NA)
  expect_remedy(graduate(unknown, national), "put 0 in both `deaths` and `exposure`",
    graduate(with_cell(with_cell(town, "deaths", 3, 0), "exposure", 3, 0), national), twice, "mx", 1e-5)
  gap <- for_each(town, year = c(2000, 2001, 2003))
  filled <- rbind(gap, with_column(town, year = 2002, deaths = 0, exposure = 0))
  expect_remedy(graduate(gap, national, across_years = TRUE), "Rows with 0 events and 0 exposure",
    graduate(filled, national, across_years = TRUE), rep(twice, 4), "mx", 1e-5)
})

test_that("the remedies for a reference lead to the graduated rates", {
  dated <- with_column(town, year = 2000)
  expect_remedy(graduate(dated, with_column(national, year = 2005)), "drop its `year`",
    graduate(dated, national), twice, "mx", 1e-5)
  men <- with_column(town, sex = "male")
  expect_remedy(graduate(men, with_column(national, sex = "female")), "drop its `sex`",
    graduate(men, national), twice, "mx", 1e-5)
  by_sex <- for_each(national, sex = both_sexes)
  expect_remedy(graduate(town, by_sex), "keep the rows of `reference` for one sex",
    graduate(town, by_sex[by_sex$sex == "male", ]), twice, "mx", 1e-5)
})

test_that("a reference in other groups can be regrouped as advised", {
  single <- data.frame(age = 0:85, mx = c(rep(utils::head(national$mx, -1), each = 5), national$mx[[18]]))
  expect_remedy(graduate(town, single), "regroup_ages()",
    graduate(town, regroup_ages(single, 5, open_age = 85)), twice, "mx", 1e-3)
})

test_that("the remedies for empty cells lead to the life table of the pooled counts", {
  counts <- data.frame(age = seq(0, 90, 5), deaths = c(town$deaths, 0), exposure = c(town$exposure, 1e4))
  e_open <- function(table) utils::tail(life_table(table)$ex, 1)
  expect_remedy(e_open(counts), "close the table earlier",
    e_open(regroup_ages(counts, open_age = 85)), 2e4 / town$deaths[[18]])
  nobody <- with_cell(counts, "exposure", 19, 0)
  expect_remedy(e_open(nobody), "wider groups", e_open(regroup_ages(nobody, open_age = 85)), 1 / twice[[18]])
})

test_that("the advised `ex` sets the open group of `lx`", {
  survivors <- life_table_by_hand(0:100, gompertz_rate(0:100))[c("age", "lx")]
  expect_message(life_table(survivors), "add a column `ex`")
  life <- life_table(transform(survivors, ex = ifelse(age == 100, 2, NA)))
  expect_equal(life$lx, survivors$lx)
  expect_equal(life$ex[[101]], 2)
})

# Rates that fall by 2% a year at every age, so that any forecast of them is known.
falling <- function(year) {
  history <- for_each(national, year = year)
  with_column(history, mx = history$mx * 0.98^(history$year - 2000))
}
forecast_2020 <- function(fit) {
  rates <- predict(fit, to = 2020)
  rates$mx[rates$year == 2020]
}

test_that("the remedies for a history of rates lead to its trend", {
  expected <- falling(2020)$mx
  expect_remedy(fit_lee_carter(falling(c(1990, 1995, 2000, 2001))), "keep only evenly spaced ones",
    forecast_2020(fit_lee_carter(falling(c(1990, 1995, 2000)))), expected)
  history <- falling(1980:2000)
  expect_remedy(fit_lee_carter(history, adjust = "deaths"), "use `adjust = \"e0\"`",
    forecast_2020(fit_lee_carter(history, adjust = "e0")), expected, tolerance = 1e-5)
  expect_remedy(fit_block_bootstrap(falling(1997:2000)), "shorten `block`",
    forecast_2020(fit_block_bootstrap(falling(1997:2000), block = 2)), expected)
})

test_that("the remedies for an age without deaths lead to a trend near the true one", {
  reference <- falling(1985:2000)
  counts <- with_column(reference, deaths = 1e4 * reference$mx, exposure = 1e4, mx = NULL)
  counts <- with_cell(with_cell(counts, "deaths", counts$age == 10, 0), "exposure", counts$age == 10, 1)
  expect_remedy(fit_lee_carter(counts), "graduate(data, reference, across_years = TRUE)",
    forecast_2020(fit_lee_carter(graduate(counts, reference, across_years = TRUE))), falling(2020)$mx, tolerance = 1e-3)
})

test_that("the remedies for targets give each sex and scenario its own", {
  e0_of <- function(rates) {
    tables <- lapply(both_sexes, function(sex) life_table_by_hand(national$age, rates$mx[rates$sex == sex], sex))
    vapply(tables, function(table) sum(table$Lx) / 1e5, 1)
  }
  by_sex <- for_each(national, sex = both_sexes)
  expect_remedy(scale_mortality(by_sex, 82), "c(female = 84, male = 80)",
    e0_of(scale_mortality(by_sex, c(female = 84, male = 80))), c(84, 80), tolerance = 1e-4)
  rates <- data.frame(age = c(20, 25), fx = 0.1, year = 2000)
  early <- data.frame(year = 1999, tfr = 2)
  expect_remedy(scale_fertility(rates, early), "Begin in 2000",
    scale_fertility(rates, with_column(early, year = 2000)), c(0.2, 0.2), "fx")
})
