short_rates <- function(age = seq(0, 85, 5)) {
  data.frame(age, mx = 3e-4 + stats::plogis(-11 + 0.105 * (age + c(diff(age) / 2, 5))))
}

women_up_to <- function(open_age, ...) {
  merge(all_cells(..., sex = "female"), data.frame(age = seq(0, open_age, 5), population = 100))
}

to_age <- function(people, open_age, ...) {
  extend_ages(people, open_age = open_age, mortality = short_rates(seq(0, 100, 5)), ...)
}

# The share of the people aged 85 or more who have reached `age`.
share_from <- function(age) {
  table <- life_table_by_hand(seq(0, 100, 5), short_rates(seq(0, 100, 5))$mx)
  sum(table$Lx[table$age >= age]) / sum(table$Lx[table$age >= 85])
}

some_births <- data.frame(age = seq(15, 45, 5), fx = 0.05)

test_that("a higher open age in regroup_ages() leads to an extension", {
  people <- women_up_to(85)
  expect_remedy(
    regroup_ages(people, 10, open_age = 100), "`extend_ages(open_age = 100)`",
    regroup_ages(to_age(people, 100), 10, open_age = 100)$population[[11]], 100 * share_from(100)
  )
})

test_that("mortality that ends early leads to an extension", {
  young <- function(mortality, people = women_up_to(100)) {
    projected <- project_ccm(people, mortality, some_births, start = 2000, to = 2005)
    projected$population[projected$age < 85]
  }
  expect_remedy(
    young(short_rates()), "`extend_ages(open_age = 100)`", young(extend_ages(short_rates(), open_age = 100)),
    young(short_rates(), women_up_to(85))
  )
})

test_that("bands that cut the open group lead to an extension", {
  people <- women_up_to(85, year = 2000)
  expect_remedy(
    sum_ages(people, "90+"), "`extend_ages(open_age = 90, mortality = )`", sum_ages(to_age(people, 90), "90+"),
    100 * share_from(90)
  )
  care <- data.frame(age = c("85-94", "95+"), rate = c(0, 0.5))
  expect_remedy(
    apply_rates(people, care), "`extend_ages(open_age = 95, mortality = )`", apply_rates(to_age(people, 95), care),
    c(0, 50 * share_from(95)), "count"
  )
  oldest <- function(people) {
    simulate_ccm(people, short_rates(seq(0, 100, 5)), some_births, to = 2005, n = 2, seed = 1, ages = "90+")$by_band
  }
  expect_remedy(
    oldest(people), "`extend_ages(open_age = 90, mortality = )`", oldest(to_age(people, 90))$mean[[1]],
    100 * share_from(90)
  )
})

test_that("keys and dates with different open ages lead to an extension", {
  areas <- rbind(women_up_to(85, area = "A", year = 2000), women_up_to(95, area = "B", year = 2000))
  launch <- function(people) {
    projected <- project_ccm(people, short_rates(seq(0, 100, 5)), some_births, to = 2005, by = area)
    projected[projected$year == 2000 & projected$age == 95, ]
  }
  expect_remedy(
    launch(areas), "`extend_ages(open_age = 95)`", launch(to_age(areas, 95, by = area)), c(100 * share_from(95), 100)
  )
  expect_remedy(
    to_age(areas, 90, by = area), "`open_age = 95`, and then use `regroup_ages(open_age = 90)`",
    subset(regroup_ages(to_age(areas, 95, by = area), open_age = 90), age == 90), c(100 * share_from(90), 200)
  )
  states <- function(people) {
    moves <- data.frame(from = "A", to = "B", age = seq(0, 95, 5), probability = 0.1)
    projected <- project_multistate(people, short_rates(seq(0, 100, 5)), some_births, moves, state = area, to = 2005)
    projected[projected$year == 2000 & projected$age == 95, ]
  }
  expect_remedy(states(areas), "`extend_ages(open_age = 95)`", states(to_age(areas, 95, by = area)), launch(
    to_age(areas, 95, by = area)
  )$population)

  dates <- rbind(women_up_to(85, year = 2000), women_up_to(90, year = 2005))
  expect_remedy(
    cohort_change_ratios(dates), "`extend_ages()`", utils::tail(cohort_change_ratios(to_age(dates, 90))$ratio, 1), 1
  )
  history <- rbind(women_up_to(85, area = c("A", "B"), year = 2000), women_up_to(90, area = c("A", "B"), year = 2005))
  totals <- function(history) subset(forecast_areas(history, area = area)$totals, year == 2005)
  expect_remedy(totals(history), "`extend_ages()`", totals(to_age(history, 90, by = area)), c(1900, 1900))
})

test_that("comparisons and totals that go further lead to an extension", {
  projected <- women_up_to(85, year = 2000)
  observed <- with_cell(women_up_to(90, year = 2000), "population", 18:19, 100 * c(1 - share_from(90), share_from(90)))
  expect_remedy(
    projection_errors(projected, observed), "`extend_ages()`", projection_errors(to_age(projected, 90), observed), 0,
    "mape"
  )
  totals <- women_up_to(90, year = 2000)
  expect_remedy(
    constrain_to(projected, totals), "`extend_ages()`", constrain_to(to_age(projected, 90), totals), rep(100, 19)
  )
})
