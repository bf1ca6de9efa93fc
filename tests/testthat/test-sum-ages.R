# People fall by 10 with each year of age, so any band can be added up by hand.
sloping <- data.frame(age = 0:90, population = 1000 - 10 * 0:90)
in_fives <- function(data) aggregate(population ~ age, transform(data, age = age %/% 5 * 5), sum)
quiet_sum <- function(...) suppressMessages(sum_ages(...))

test_that("whole groups add up exactly and silently, in the order given", {
  expect_silent(result <- sum_ages(sloping, c("75+", "0", "under 5", "5-17", "0+")))
  expect_named(result, c("band", "population"))
  expect_identical(result$band, c("75+", "0", "under 5", "5-17", "0+"))
  expect_identical(result$population, c(2800, 1000, 4900, 11570, 50050))
})

test_that("one message names the groups that are cut, and the split follows a slope", {
  said <- capture_messages(result <- sum_ages(in_fives(sloping), c("5-17", "18-66", "16")))
  expect_length(said, 1)
  expect_match(said, "15-19 and 65-69")
  # A flat split would give 11,540 and 830.
  expect_equal(result$population[c(1, 3)], c(11570, 840), tolerance = 1e-3)
})

test_that("splits agree with regroup_ages(), keep totals and are never negative", {
  withr::local_seed(1)
  withr::local_options(cohortcast.check_plausibility = FALSE)
  people <- expand.grid(age = c(0, 1, seq(5, 85, 5)), area = 1:40)
  people$population <- rexp(nrow(people))^4 * rbinom(nrow(people), 1, 0.8)
  singles <- quiet_sum(people, c(0:84, "85+"), by = area)
  expect_equal(singles$population, regroup_ages(people, 1, by = area)$population)
  expect_true(all(singles$population >= 0))
  parts <- quiet_sum(people[sample(nrow(people)), ], c("0-2", "3-17", "18", "19+"), by = area)
  expect_equal(rowsum(parts$population, parts$area), rowsum(people$population, people$area))
})

test_that("keys, years and sexes are kept or added up as asked", {
  areas <- rbind(cbind(area = "B", sweden1993), cbind(area = "A", sweden1993))
  projection <- project_ccm(areas, start = 1993, to = 2003, by = area)
  old <- projection[projection$age >= 75, ]
  result <- sum_ages(projection, "75+")
  expect_named(result, c("area", "year", "band", "population"))
  expect_equal(result$population, aggregate(population ~ year + area, old, sum)$population)
  apart <- sum_ages(old, "75+", sexes = TRUE)
  expect_named(apart, c("area", "year", "sex", "band", "population"))
  expect_equal(apart$population, aggregate(population ~ sex + year + area, old, sum)$population)
  expect_equal(sum_ages(dplyr::group_by(data.frame(projection), area), "75+"), result)
  expect_warning(sum_ages(projection, "75+", by = c(area, sex)), "sexes = TRUE")
  expect_error(sum_ages(data.frame(projection), "75+"), "by = area", class = "cohortcast_error_repeated")
  expect_error(sum_ages(projection[-(1:18), ], "75+"), class = "cohortcast_error_missing_cells")
  expect_equal(sum_ages(sweden1993, "0+")$population, sum(sweden1993$NFx, sweden1993$NMx))
})

test_that("a band must lie within the ages, and leave the open group whole", {
  projection <- project_ccm(sweden1993, start = 1993, to = 1998)
  expect_error(sum_ages(projection, "90+"), "\"85\\+\"", class = "cohortcast_error_open_age")
  expect_error(sum_ages(projection, "80-85"), "\"80-84\"", class = "cohortcast_error_open_age")
  expect_error(sum_ages(projection[projection$age >= 15, ], "5-17"), class = "cohortcast_error_age")
  expect_error(sum_ages(projection[projection$age < 20, ], "5-17"), "filtered", class = "cohortcast_error_open_age")
  young <- projection[projection$age < 65, ]
  expect_error(sum_ages(young, "15+"), class = "cohortcast_error_oldest_missing")
  expect_warning(sum_ages(data.frame(young), "15+"), class = "cohortcast_warning_oldest_missing")
  expect_error(sum_ages(projection[projection$age != 10, ], "5-19"), class = "cohortcast_error_missing_cells")
  closed <- data.frame(age = c("5-9", "10-14", "15-19"), population = 50)
  expect_equal(quiet_sum(closed, c("5-17", "5-19"))$population, c(130, 150))
  expect_error(sum_ages(closed, "5+"), "beyond age 19", class = "cohortcast_error_age")
})

test_that("ages that a filter took out are not read as a wide group", {
  projection <- project_ccm(sweden1993, start = 1993, to = 1998)
  for (ages in list(c(5, 10, 70, 75), c(5, 10, 85), c(5, 80, 85), c(0, 5, 15, 20))) {
    expect_error(sum_ages(projection[projection$age %in% ages, ], "5-9"), class = "cohortcast_error_missing_cells")
  }
  expect_error(sum_ages(projection[projection$age == 5, ], "5+"), class = "cohortcast_error_oldest_missing")
  broad <- tibble::tibble(age = c(0, 5, 20, 65), population = c(50, 150, 450, 150))
  expect_silent(expect_equal(sum_ages(remember_keys(broad, NULL), "5-64")$population, 600))
})

test_that("bad bands and quantiles are refused", {
  expect_error(sum_ages(sloping), class = "cohortcast_error_argument")
  expect_error(sum_ages(sloping, character()), class = "cohortcast_error_argument")
  expect_error(sum_ages(sloping, 5:17), class = "cohortcast_error_argument")
  expect_error(sum_ages(sloping, "pupils"), class = "cohortcast_error_age")
  simulation <- suppressMessages(simulate_ccm(sweden1993, start = 1993, to = 1998, n = 5, seed = 1, keep = TRUE))
  expect_error(sum_ages(simulation, "65+"), "ages = ")
  expect_error(sum_ages(simulation$by_age, "65+"), "ages = ")
  expect_equal(nrow(sum_ages(simulation$trajectories, "65+")), 10)
})

test_that("a forecast of areas gives the sums of its population", {
  counts <- read_shared("panels", "areas", "sweden_counties.csv.gz")
  forecast <- suppressMessages(forecast_areas(counts, area = area))
  expect_silent(result <- sum_ages(forecast, "0+"))
  expect_equal(result$population, forecast$totals$population)
})

test_that("on real single years the smooth split beats a flat one", {
  single <- real_countries()
  single <- single[single$year %% 10 == 0, c("area", "year", "sex", "age", "population")]
  grouped <- regroup_ages(single, 5, open_age = 85, by = area)
  flat <- grouped[rep(seq_len(nrow(grouped)), ifelse(grouped$age < 85, 5, 1)), ]
  flat$population <- flat$population / ifelse(flat$age < 85, 5, 1)
  flat$age <- rep_len(0:85, nrow(flat))
  bands <- c("0-2", "3-5", "6-11", "12-17", "5-17", "18-24", "18-66", "67+", "78+")
  truth <- sum_ages(single, bands, by = area)$population
  error <- function(data) 100 * mean(abs(quiet_sum(data, bands, by = area)$population / truth - 1))
  expect_lt(error(grouped), 1.2)
  expect_lt(error(grouped), 0.75 * error(flat))
})
