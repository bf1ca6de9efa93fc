counts <- function(age, population = 100, ...) data.frame(age, population, ...)
people <- function(table) indicators(table)$population

test_that("the remedies for age groups keep everybody, once", {
  expect_remedy(
    people(counts(c("0-20", "20-39", "40-59", "60+"))), "give the groups' lower bounds as numbers",
    people(counts(c(0, 20, 40, 60))), 400
  )
  subtotal <- counts(c("0-14", "15-39", "40-64", "65-79", "80+", "50+"), c(100, 100, 100, 100, 100, 260))
  expect_remedy(people(subtotal), "If one is a sum of other rows, drop it", people(subtotal[-6, ]), 500)
  expect_remedy(
    people(counts(c(0, 5, 10, 15, 20, 30, 35, 40))), "say so with labels",
    people(counts(c("0-4", "5-9", "10-14", "15-19", "20-29", "30-34", "35-39", "40+"))), 800
  )
  expect_remedy(people(counts(c("0-14", "15-64", "65-69"))), "\"65+\"", people(counts(c("0-14", "15-64", "65+"))), 300)
})

test_that("dates with different open ages are compared on the lower", {
  dates <- rbind(counts(c(0, 5, 10), year = 2000), counts(c(0, 5, 10, 15), c(110, 120, 80, 50), year = 2010))
  expect_remedy(
    growth_rates(dates), "Only if another group already holds those ages",
    growth_rates(regroup_ages(dates, 5, open_age = 10)), log(c(1.1, 1.2, 1.3)) / 10, "r"
  )
  expect_remedy(
    cohort_change_ratios(dates), "regroup_ages(",
    utils::tail(cohort_change_ratios(regroup_ages(dates, 5, open_age = 10))$ratio, 1), 130 / 300
  )
})

test_that("the remedies for comparing cells lead to the errors of the same people", {
  projected <- counts(c(0, 5, 10), 110, year = 2010)
  single <- counts(0:10, c(rep(20, 10), 100), year = 2010)
  mape <- projection_errors(projected, counts(c(0, 5, 10), year = 2010))$mape
  expect_equal(mape, 10)
  expect_remedy(
    projection_errors(projected, single), "Merge the narrower groups",
    projection_errors(projected, regroup_ages(single, 5)), 10, "mape"
  )
  older <- counts(c(0, 5, 10, 15), c(100, 100, 60, 40), year = 2010)
  expect_remedy(
    projection_errors(projected, older), "Give both tables the same last age group",
    projection_errors(projected, regroup_ages(older, open_age = 10)), 10, "mape"
  )
  halves <- for_each(counts(c(0, 5, 10), 50, year = 2010), area = c("A", "B"))
  expect_remedy(
    projection_errors(projected, remember_keys(halves, "area")), "add them up if there are several",
    projection_errors(projected, add_up_by(halves, "year", "age")), 10, "mape"
  )
})

test_that("the remedies for growth lead to the logarithm of the ratio", {
  dates <- rbind(counts(0:4, c(10, 0, 10, 10, 5), year = 2000), counts(0:4, 10, year = 2010))
  expect_remedy(
    growth_rates(dates), "Pool empty cells", growth_rates(regroup_ages(dates, 2)), log(c(2, 1, 2)) / 10, "r"
  )
  expect_equal(paste_advice(growth_rates(dates[c(5, 10), -1], interval = 7), "interval")$r, log(2) / 10)
})

test_that("the remedies for births leave no false migration in a closed population", {
  local_made_up_figures()
  mortality <- data.frame(age = 0:5, mx = c(0.05, 0.01, 0.01, 0.01, 0.01, 0.3))
  start <- for_each(counts(0:5, c(100, 130, 90, 120, 80, 300)), sex = both_sexes)
  projection <- suppressWarnings(suppressMessages(
    project_ccm(start, mortality, data.frame(age = 2:3, fx = 0.9), start = 2000, to = 2008)
  ))
  migration <- function(births) {
    parts <- decompose_growth(projection[projection$year %in% 2007:2008, ], births, mortality)
    parts$r_migration[parts$age < 4]
  }
  births <- projection[projection$age == 0 & projection$year > 2000, ]
  births <- with_column(births, year = births$year - 1, population = NULL)
  expect_remedy(migration(projection), "subtract 1 from `year`", migration(births), rep(0, 8))
  girls <- births[births$sex == "female", c("year", "births")]
  expect_remedy(migration(births[-14, ]), "keep only a sex that has every year", migration(girls), rep(0, 8))
})

test_that("the remedies for ratios bound them as asked", {
  censuses <- for_each(counts(seq(0, 60, 10)), year = c(2000, 2010))
  censuses$population[[10]] <- 150
  projected <- paste_advice(project_hamilton_perry(censuses, limits = 1.2), "limits")
  expect_equal(projected$population[projected$year == 2020 & projected$age == 20], 120)
})
