# Two areas with 1,000 women in each five-year group, none of whom dies or gives birth.
women <- for_each(data.frame(sex = "female", age = seq(0, 20, 5), population = 1000, year = 2020), area = c("A", "B"))
no_deaths <- data.frame(age = seq(-5, 20, 5), sx = 1)
no_births <- data.frame(age = 15, fx = 0)
flow <- function(...) data.frame(from = "A", to = "B", ...)
as_period <- function(table) with_column(table, year = paste0(table$year, "-", table$year + 1))

after_step <- function(projection, age) projection[projection$year == 2025 & projection$age == age, ]
moved <- function(transitions, population = women, age = 10, ...) {
  after_step(project_multistate(population, no_deaths, no_births, transitions, ..., state = "area"), age)
}
probability_at <- function(moves, age = 10, population = women, ...) {
  result <- transition_probabilities(moves, population, state = "area", ...)
  result$probability[result$age == age & result$from == "A"]
}

test_that("the remedies for yearly migrants add five years' worth in a step", {
  withr::local_options(cohortcast.check_plausibility = FALSE)
  arrived <- function(migration) {
    after_step(project_ccm(women[women$area == "A", ], no_deaths, no_births, migration, migration_timing = "end"), 10)
  }
  yearly <- data.frame(sex = "female", age = 10, year = 2020:2024, migration = 1:5)
  expect_remedy(arrived(yearly), "Sum them over", arrived(with_column(yearly[1, ], migration = 15)), 1015)
  expect_remedy(arrived(yearly), "paste0(year, \"-\", year + 1)", arrived(as_period(yearly)), 1015)
})

test_that("the remedies for yearly moves give the probability of a whole step", {
  yearly <- flow(sex = "female", age = 10, year = 2020:2024, moves = 20)
  expect_remedy(probability_at(yearly), "Sum events over", probability_at(with_column(yearly[1, ], moves = 100)), 0.1)
  expect_remedy(probability_at(yearly), "paste0(year", probability_at(as_period(yearly), pool = TRUE), 0.1)
  expect_remedy(probability_at(yearly), "paste0(year", unique(probability_at(as_period(yearly))), 0.1)
  expect_remedy(
    probability_at(yearly), "also set `age_at = \"move\"`",
    probability_at(as_period(yearly), 15, age_at = "move", pool = TRUE), 0.05
  )
})

test_that("the remedies for moves in other cells count every mover", {
  unsexed <- with_column(women, sex = NULL)
  by_sex <- flow(sex = c("female", "male"), age = 10, moves = c(60, 40))
  expect_remedy(
    probability_at(by_sex, population = unsexed), "Add up the sexes",
    probability_at(flow(age = 10, moves = 100), population = unsexed), 0.1
  )
  expect_remedy(probability_at(by_sex), "leave their rows out", probability_at(by_sex[1, ]), 0.06)
  older <- flow(sex = "female", age = c(20, 25), moves = c(60, 40))
  expect_remedy(
    probability_at(older), "add up the rows of `moves`", probability_at(with_column(older[1, ], moves = 100), 20), 0.05
  )
})

test_that("the remedies for probabilities move the share that was meant", {
  withr::local_options(cohortcast.check_plausibility = FALSE)
  tenth <- flow(age = 10, probability = 0.1)
  expect_remedy(moved(with_column(tenth, probability = 10)), "divide them by 100", moved(tenth), c(900, 1100))
  stayers <- rbind(tenth, with_column(tenth, to = "A", probability = 0.95))
  expect_remedy(moved(stayers), "can be dropped", moved(tenth), c(900, 1100))
  expect_remedy(
    moved(flow(age = c(20, 25), probability = 0.1)), "one probability for everybody aged 20 or more",
    moved(flow(age = 20, probability = 0.1), age = 20), c(1800, 2200)
  )
  to_new <- with_column(tenth, to = "C")
  with_empty <- rbind(women, with_column(women[women$area == "A", ], area = "C", population = 0))
  expect_remedy(moved(to_new), "with a population of 0", moved(to_new, with_empty), c(900, 1000, 100))
  mixed <- flow(age = 10, probability = 0.1, sex = c("female", "total"))
  expect_remedy(moved(mixed), "for women or for men", moved(tenth), c(900, 1100))
})

test_that("the remedies for sparse ages of moves tell wide groups from single years", {
  withr::local_options(cohortcast.check_plausibility = FALSE)
  single <- for_each(data.frame(sex = "female", age = 0:20, population = 100), area = c("A", "B"))
  in_b <- function(transitions) {
    result <- suppressMessages(
      project_multistate(single, data.frame(age = -1:20, sx = 1), no_births, transitions, state = "area")
    )
    result$population[result$year == 1 & result$area == "B" & result$age %in% 10:11]
  }
  sparse <- flow(age = c(5, 10, 15), probability = 0.1)
  expect_remedy(in_b(sparse), "label them", in_b(with_column(sparse, age = c("5-9", "10-14", "15-19"))), c(110, 110))
  age <- as.numeric(sub(".*add a row of 0 for age ([0-9]+).*", "\\1", expect_advice(in_b(sparse), "add a row of 0")))
  expect_equal(in_b(rbind(sparse, flow(age, probability = 0))), c(110, 100))
})
