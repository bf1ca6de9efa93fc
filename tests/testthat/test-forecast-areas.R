towns <- area_counts()
figures <- c("population", "q2.5", "q10", "q90", "q97.5")
sum_by_year <- function(data) as.vector(tapply(data$population, data$year, sum))
launch_sum <- sum(towns$population[towns$year == 2020])
two_systems <- rbind(cbind(land = "x", towns), cbind(land = "y", area_counts(2)))

test_that("the result has two keyed tables that start from the counts", {
  forecast <- expect_silent(forecast_areas(towns, area = town, steps = 2))
  expect_s3_class(forecast, "cohortcast_area_forecast")
  expect_named(forecast, c("by_age", "totals"))
  expect_named(forecast$by_age, c("town", "year", "sex", "age", figures))
  expect_named(forecast$totals, c("town", "year", figures))
  expect_equal(keys_of(forecast$totals), "town")
  expect_equal(attr(forecast, "dates"), c(2010, 2015, 2020))
  for (column in figures) {
    expect_equal(forecast$by_age[[column]][forecast$by_age$year == 2020], towns$population[towns$year == 2020])
  }
  expect_identical(forecast_areas(towns, area = "town", to = 2030), forecast)
  expect_equal(unique(forecast_areas(towns, area = town, steps = 0)$totals$year), 2020)
})

test_that("every width, gap and set of sexes gives ordered quantiles and totals that are the cells' sums", {
  cases <- expand.grid(width = c(1, 5, 10), gap = 1:2, sexes = 1:4, n = c(1, 3))
  for (case in split(cases, seq_len(nrow(cases)))) {
    sexes <- list(c("female", "male"), "female", "male", "total")[[case$sexes]]
    counts <- area_counts(case$n, 2020 - case$width * case$gap * 1:0, case$width, sexes)
    forecast <- forecast_areas(counts, area = town, steps = 2)
    cells <- forecast$by_age
    expect_equal(unique(cells$year), 2020 + case$width * 0:(2 * case$gap))
    expect_equal(as.character(unique(cells$sex)), sexes)
    expect_equal(forecast$totals$population, as.vector(tapply(cells$population, cells[c("year", "town")], sum)))
    ordered <- as.matrix(cells[c("q2.5", "q10", "population", "q90", "q97.5")])
    expect_true(all(is.finite(ordered), ordered >= 0, ordered[, -1] >= ordered[, -5] - 1e-9))
  }
})

test_that("a table without sex is one of both sexes together", {
  both <- area_counts(sexes = "total")
  forecast <- forecast_areas(both[names(both) != "sex"], area = town)
  expect_named(forecast$by_age, c("town", "year", "age", figures))
  expect_equal(forecast$totals, forecast_areas(both, area = town)$totals)
})

test_that("infants apart are merged into the first group", {
  infants <- transform(towns[towns$age == 0, ], population = 10)
  rest <- transform(towns, population = population - 10 * (age == 0), age = pmax(age, 1))
  expect_message(forecast <- forecast_areas(rbind(infants, rest), area = town), class = "cohortcast_message")
  expect_equal(forecast, forecast_areas(towns, area = town))
})

test_that("neither the order of rows nor threads change the result", {
  many <- area_counts(1100)
  many$land <- pmin(match(many$town, unique(many$town)) %/% 10, 9)
  run <- function(data, threads) {
    withr::with_options(list(cohortcast.threads = threads), forecast_areas(data, area = town, by = land, steps = 3))
  }
  expect_identical(run(many[withr::with_seed(1, sample(nrow(many))), ], 2), run(many, 1))
})

test_that("systems are forecast as if alone, each with its own open age", {
  other <- area_counts(2, open_age = 70)
  both <- rbind(cbind(land = "x", towns), cbind(land = "y", other))
  expect_message(forecast <- forecast_areas(both, area = town, by = land), "end below age 80")
  expect_equal(keys_of(forecast$by_age), c("land", "town"))
  alone <- lapply(list(towns, other), function(counts) forecast_areas(counts, area = town)$by_age$q90)
  expect_equal(forecast$by_age$q90, unlist(alone))
})

test_that("empty areas and cells are forecast", {
  towns$population[towns$town == "t01" | (towns$town == "t02" & towns$year < 2020) | towns$age == 80] <- 0
  expect_message(
    forecast <- forecast_areas(towns, area = town, steps = 3), "t02.*0 people in 2015",
    class = "cohortcast_message_areas_appear"
  )
  expect_true(all(is.finite(as.matrix(forecast$by_age[figures]))))
  expect_lt(max(forecast$totals$population[forecast$totals$town == "t01"]), 0.5)
  nobody <- forecast_areas(transform(towns, population = 0), area = town)
  expect_equal(nobody$totals$population, rep(0, 8))
})

test_that("`area` may be left out only where it is plain", {
  one <- towns[towns$town == "t01", ]
  expect_equal(forecast_areas(one)$totals$q10, forecast_areas(one, area = town)$totals$q10)
  expect_named(forecast_areas(one)$totals, c("year", figures))
  expect_equal(forecast_areas(remember_keys(towns, "town")), forecast_areas(towns, area = town))
  keyed <- remember_keys(two_systems, c("town", "land"))
  expected <- forecast_areas(two_systems, area = town, by = land)
  expect_equal(forecast_areas(keyed, by = land), expected)
  expect_equal(forecast_areas(keyed, area = town), expected)
  expect_equal(forecast_areas(two_systems, area = town, by = c(town, land)), expected)
  expect_error(forecast_areas(keyed), "`area` is missing", class = "cohortcast_error_argument")
  expect_error(forecast_areas(towns), "`area` is missing", class = "cohortcast_error_argument")
  expect_error(forecast_areas(towns, by = town), "`area` is missing", class = "cohortcast_error_argument")
})

test_that("a remembered code beside the name does not silently keep the areas apart", {
  coded <- remember_keys(transform(towns, code = toupper(town)), c("code", "town"))
  expect_warning(forecast_areas(coded, area = town), class = "cohortcast_warning_areas_alone")
  expect_equal(forecast_areas(coded, area = town, by = character()), forecast_areas(towns, area = town))
})

test_that("bad arguments are refused", {
  refused <- function(..., class = "argument") {
    expect_error(forecast_areas(...), class = paste0("cohortcast_error_", class))
  }
  refused(towns, area = city)
  refused(towns, area = year)
  refused(towns, area = population)
  refused(two_systems, area = c(land, town))
  refused(transform(towns, q10 = town), area = q10)
  refused(towns, area = town, probs = c(0, 0.5))
  refused(towns, area = town, probs = 95)
  refused(towns, area = town, to = 2027)
  refused(towns, area = town, to = 2030, steps = 1)
  refused(towns, area = town, parent = 1000)
  refused(two_systems, area = town, class = "repeated")
  withr::local_options(cohortcast.max_bytes = 1e4)
  refused(towns, area = town, class = "too_large")
})

test_that("`probs` name the columns", {
  totals <- forecast_areas(towns, area = town, probs = c(0.9, 0.25))$totals
  expect_named(totals, c("town", "year", "population", "q25", "q90"))
  expect_equal(totals$q90, forecast_areas(towns, area = town)$totals$q90)
})

test_that("the latest evenly spaced dates are used, and a message names them", {
  used <- function(years, ...) attr(forecast_areas(area_counts(2, years), area = town, ...), "dates")
  expect_message(dates <- used(2008:2020), "2010, 2015 and 2020", class = "cohortcast_message_dates_used")
  expect_equal(dates, c(2010, 2015, 2020))
  expect_message(expect_equal(used(c(2000, 2010, 2015)), c(2010, 2015)), "left out 2000")
  expect_message(expect_equal(used(c(2000, 2010, 2017, 2020)), c(2000, 2010, 2020)), "left out 2017")
  expect_equal(expect_silent(used(seq(1970, 2020, 10))), c(2000, 2010, 2020))
  expect_equal(expect_silent(used(c(1990, 2020))), c(1990, 2020))
  expect_equal(expect_silent(used(c(2010, 2015, 2017), start = 2015)), c(2010, 2015))
  tens <- area_counts(2, c(2010, 2020))
  expect_equal(unique(forecast_areas(tens, area = town, to = 2035)$totals$year), seq(2020, 2035, 5))
})

test_that("dates that cannot be used are refused", {
  refused <- function(counts, pattern, ..., class = "cohortcast_error_year") {
    expect_error(forecast_areas(counts, area = town, ...), pattern, class = class)
  }
  refused(area_counts(2, 2020), "at least two dates")
  refused(towns, "no date before", start = 2010)
  refused(towns, "2021", start = 2021, class = "cohortcast_error_missing_cells")
  refused(area_counts(2, c(2010, 2015, 2018)), "`start = 2015`")
  refused(area_counts(2, c(1990, 2020), open_age = 25), "too far apart")
})

test_that("missing areas and cells are named, and the remedies work", {
  refused <- function(counts, pattern, ...) {
    expect_error(forecast_areas(counts, area = town, ...), pattern, class = "cohortcast_error_missing_cells")
  }
  late <- towns[!(towns$town == "t02" & towns$year == 2010), ]
  error <- refused(late, "town \"t02\", in 2010.*every area has: 2015 and 2020")
  expect_equal(error$keys$town, "t02")
  expect_silent(forecast_areas(late[late$year >= 2015, ], area = town))
  refused(towns[towns$town == "t02" | towns$year != 2015, ], "every area has: 2010 and 2020")
  refused(towns[towns$town == "t02" | towns$year == 2020, ], "leave these areas out")
  is_cell <- towns$town == "t03" & towns$year == 2015 & towns$sex == "male"
  refused(towns[!is_cell, ], "town \"t03\", male, in 2015")
  refused(towns[!(is_cell & towns$age == 20), ], "town \"t03\", male, age 20, in 2015")
  refused(towns[!(towns$town == "t03" & towns$age == 80), ], "town \"t03\", female, age 80")
  refused(towns[!(towns$town == "t03" & towns$age == 20), ], "town \"t03\", female, age 20")
  refused(transform(two_systems, year = year - 5 * (land == "y")), "call of its own", by = land)
  towns$population[[3]] <- NA
  expect_error(forecast_areas(towns, area = town), "age 10", class = "cohortcast_error_value")
})

test_that("a row for the whole region gives a warning, and two equal areas do not", {
  whole <- cbind(town = "County", stats::aggregate(population ~ year + sex + age, towns, sum))
  expect_warning(forecast_areas(rbind(towns, whole), area = town), "County", class = "cohortcast_warning_area_is_sum")
  beside_some <- rbind(towns[towns$town < "t03", ], transform(whole, town = "Total"))
  expect_warning(forecast_areas(beside_some, area = town), "Total", class = "cohortcast_warning_area_is_sum")
  expect_silent(forecast_areas(rbind(whole, transform(whole, town = "Twin")), area = town))
})

test_that("the areas add up to the parent, whose gaps are filled along straight lines", {
  run <- function(year, factor) {
    parent <- data.frame(year = year, population = factor * launch_sum)
    sum_by_year(forecast_areas(towns, area = town, to = 2040, parent = parent)$by_age) / launch_sum
  }
  expect_equal(run(seq(2015, 2045, 5), c(0.9, 1, 1.1, 1.05, 1.2, 1.3, 1.4)), c(1, 1.1, 1.05, 1.2, 1.3))
  expect_equal(run(c(2030, 2050), c(1.1, 0.9)), c(1, 1.05, 1.1, 1.05, 1))
  expect_equal(run(c(2020, 2040), c(1.005, 1.2)), c(1, 1.05, 1.1, 1.15, 1.2))
})

test_that("a parent by age and sex is added up", {
  parent <- project_hamilton_perry(stats::aggregate(population ~ year + sex + age, towns, sum), to = 2030)
  forecast <- expect_silent(forecast_areas(towns, area = town, to = 2030, parent = parent))
  expect_equal(sum_by_year(forecast$totals), sum_by_year(parent))
})

test_that("parents are matched to systems, and their own keys give scenarios", {
  own <- with(two_systems[two_systems$year == 2020, ], tapply(population, land, sum))
  parent <- data.frame(land = c("y", "x"), plan = rep(c("low", "high"), each = 2), year = 2025)
  parent$population <- as.vector(own[parent$land]) * c(0.95, 0.9, 1.05, 1.1)
  totals <- forecast_areas(two_systems, area = town, by = c(land, plan), parent = parent)$totals
  expect_equal(keys_of(totals), c("land", "plan", "town"))
  sums <- with(totals[totals$year == 2025, ], tapply(population, paste(land, plan), sum))
  expect_equal(as.vector(sums[paste(parent$land, parent$plan)]), parent$population)
  run <- function(parent) forecast_areas(two_systems, area = town, by = land, parent = parent)
  expect_error(run(parent[1, ]), "land \"x\"", class = "cohortcast_error_missing_cells")
  expect_error(run(parent[1, c("year", "population")]), "each set of areas", class = "cohortcast_error_column")
})

test_that("a parent that is not the areas' sum is caught", {
  run <- function(year, factor, counts = towns) {
    parent <- data.frame(year = year, population = factor * launch_sum)
    forecast_areas(counts, area = town, to = 2030, parent = parent)
  }
  expect_error(run(c(2020, 2027), 1), "`to = 2025`", class = "cohortcast_error_year")
  expect_error(run(c(2020, 2030), 0.001), "`parent` is in thousands", class = "cohortcast_error_contradiction")
  expect_error(run(2030, 0.001), "`parent` is in thousands", class = "cohortcast_error_contradiction")
  expect_error(run(2030, 1000), "areas are in thousands", class = "cohortcast_error_contradiction")
  expect_error(run(c(2020, 2030), 2), "add the rest.* by 0.5", class = "cohortcast_error_contradiction")
  expect_warning(run(c(2020, 2030), 1.03), class = "cohortcast_warning_far_from_totals")
  expect_warning(run(2030, 2), class = "cohortcast_warning_far_from_totals")
  expect_error(run(2030, NA), class = "cohortcast_error_value")
  expect_error(run(2030, 1, transform(towns, population = 0)), "no people", class = "cohortcast_error_value")
  by_town <- forecast_areas(towns, area = town)$totals
  expect_error(forecast_areas(towns, area = town, parent = by_town), "add them up", class = "cohortcast_error_column")
})

test_that("constants can be replaced for one call", {
  usual <- forecast_areas(towns, area = town)
  expect_false(identical(forecast_areas_with(list(memory = 0.99), towns, area = town), usual))
  expect_identical(forecast_areas(towns, area = town), usual)
  expect_identical(forecast_areas_with(list(), towns, area = town), usual)
})

test_that("print() ranks the areas, and keeps labels as text", {
  many <- area_counts(30)
  forecast <- forecast_areas(many, area = town)
  change <- with(forecast$totals, population[year == 2025] / population[year == 2020])
  lines <- utils::capture.output(print(forecast))
  expect_match(lines[[1]], "30 areas, 2020 to 2025")
  expect_match(lines[[2]], "2010, 2015 and 2020")
  expect_match(lines[[3]], "95% interval")
  expect_match(lines[[match("Growing fastest", lines) + 1]], unique(many$town)[[which.max(change)]])
  expect_match(lines[[match("Shrinking fastest", lines) + 1]], unique(many$town)[[which.min(change)]])
  expect_true("... and 20 more" %in% lines)

  odd <- transform(towns[towns$town == "t01", ], town = "{1 + 1} %s\n")
  expect_output(print(forecast_areas(odd, area = town)), "{1 + 1} %s", fixed = TRUE)
  expect_output(print(forecast_areas(odd, probs = 0.5)), "1 area.*Population")
  expect_output(print(forecast_areas(transform(many, population = 0), area = town)), "30 areas")
  expect_output(print(forecast_areas(two_systems, area = town, by = land)), "6 areas in 2 systems")
})
