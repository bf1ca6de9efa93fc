# The totals of a projection as a table of controls, whose flows are dated by the start of their step.
as_known <- function(projected, by = NULL, width = 5) {
  rows <- as.data.frame(projected)[projected$year > min(projected$year), ]
  totals <- stats::aggregate(rows["population"], rows[c(by, "year")], sum)
  rows$year <- rows$year - width
  flows <- stats::aggregate(rows[c("births", "deaths")], rows[c(by, "year")], sum)
  merge(totals, flows, all = TRUE)
}

figures <- c("population", "births", "deaths")

jitter_known <- function(known, seed) {
  known[figures] <- known[figures] * seeded(seed, stats::runif(3 * nrow(known), 0.85, 1.2))
  known
}

expect_met <- function(projected, known, by = NULL, width = 5) {
  miss <- as.matrix(as_known(projected, by, width)[figures] / known[figures]) - 1
  expect_lt(max(abs(miss), na.rm = TRUE), 1e-10)
}

# Tables of two regions, in one of the conventions that `seed` picks.
mixed_tables <- function(seed, width, sex = both_sexes) {
  tables <- random_tables(seed, width, region = c("a", "b"), sex = sex)
  if (seed %% 2 == 0) {
    tables$migration <- cbind(tables$migration, immigration = abs(tables$migration$migration), emigration_rate = 0.01)
    tables$migration$migration <- NULL
  }
  for (name in c(if (seed %% 3 == 0) "migration", if (seed %% 4 < 2) "fertility")) {
    names(tables[[name]])[names(tables[[name]]) == "age"] <- "age_reached"
  }
  tables
}

one_area <- random_tables(1)[c("population", "mortality", "fertility")]
control <- function(..., tables = one_area, steps = 2) {
  project_tables(tables, start = 2020, steps = steps, controls = data.frame(...))
}
total_of <- function(projected, figure, year = 2025, sex = both_sexes) {
  sum(projected[[figure]][projected$year == year & projected$sex %in% sex])
}

test_that("controls are met together under mixed conventions, and those of the free run change nothing", {
  for (seed in 1:12) {
    width <- if (seed %% 5 == 0) 1 else 5
    tables <- mixed_tables(seed, width, if (seed %% 7 == 0) "female" else both_sexes)
    by <- list("region", c("region", "sex"), "sex", NULL)[[seed %/% 2 %% 4 + 1]]
    settings <- c(all_conventions[seed %/% 3 %% 4 + 1, ], start = 2020, steps = 3)
    moves <- random_transitions(seed, c("a", "b"), seq(0, 80, width))
    run <- function(...) {
      model <- if (seed > 6) list(project_states, tables, moves) else list(project_tables, tables, by = "region")
      suppressMessages(do.call(model[[1]], c(model[-1], settings, list(...))))
    }
    free <- run()
    expect_equal(run(controls = as_known(free, by, width)), free, tolerance = 1e-13)

    known <- jitter_known(as_known(free, by, width), seed)
    projected <- run(controls = shuffle_rows(known))
    expect_met(projected, known, by, width)
    expect_gte(min(projected$population), 0)
    later <- projected[projected$year > 2020, ]
    change <- sum(later$population[later$year == max(later$year)]) - sum(tables$population$population)
    expect_equal(sum(later$births - later$deaths + later$migration), change, tolerance = 1e-10)
    if (seed %% 2 == 0) {
      expect_equal(later$immigration - later$emigration, later$migration)
      expect_gte(min(later$immigration, later$emigration), -1e-9)
    }
  }
})

test_that("the result is a free run with one factor, one power and the model's spread", {
  age <- seq(0, 80, 5)
  for (seed in 1:4) {
    tables <- random_tables(seed)
    tables$mortality <- all_cells(sex = both_sexes, age = c(-5, age))
    tables$mortality$sx <- rep(c(0.99, 1 - 0.002 * exp(age / 15)), 2)^rep(1:2, each = 18)
    chosen <- seeded(seed, stats::runif(6, 0.8, 1.25))
    changed <- tables
    changed$fertility$fx <- tables$fertility$fx * chosen[[1]]
    changed$mortality$sx <- tables$mortality$sx^rep(chosen[2:3], each = 18)
    further <- rep(2000 * (chosen[4:5] - 1), each = 17) * migration_schedule(age)
    changed$migration$migration <- tables$migration$migration + further
    run <- function(tables, ...) do.call(project_tables, c(list(tables, ...), all_conventions[seed, ]))
    expected <- run(changed, srb = 1 + chosen[[6]] / 20)
    expect_equal(run(tables, controls = as_known(expected, "sex")), expected, tolerance = 1e-10)
  }
})

test_that("further migrants follow the immigrants, as immigration or as emigration", {
  tables <- random_tables(2, region = c("a", "b"))
  tables$migration <- transform(tables$migration, immigration = abs(migration), emigration = 5, migration = NULL)
  arrivals <- tables$migration$immigration
  for (flows in list(list(immigration = 1.5 * arrivals), list(emigration = 5 + 0.3 * arrivals))) {
    changed <- tables
    changed$migration[names(flows)] <- flows
    expected <- project_tables(changed, by = "region")
    known <- as_known(expected)[c("year", "population")]
    expect_message(
      projected <- project_tables(tables, by = "region", controls = known),
      class = "cohortcast_message_controls_summed"
    )
    expect_equal(projected, expected, tolerance = 1e-10)
  }
})

test_that("without immigrants, areas share further migrants by their size and the sexes by halves", {
  tables <- random_tables(3, region = c("a", "b"))[1:3]
  sizes <- tapply(tables$population$population, tables$population$region, sum)
  further <- all_cells(region = c("a", "b"), sex = both_sexes, age = seq(0, 80, 5))
  further$migration <- 900 * rep(sizes / sum(sizes), each = 34) * migration_schedule(seq(0, 80, 5))
  expected <- project_tables(c(tables, list(migration = further)), by = "region")
  known <- as_known(expected)[c("year", "population")]
  expect_equal(suppressMessages(project_tables(tables, by = "region", controls = known)), expected, tolerance = 1e-10)
})

test_that("scenarios each meet a control, and plans make scenarios", {
  tables <- replace(one_area, "fertility", list(random_fertility(1, scenario = c("high", "low"))))
  plans <- data.frame(plan = c("small", "large"), year = 5, population = c(9e4, 12e4))
  projected <- expect_silent(project_tables(tables, by = c("plan", "scenario"), controls = plans))
  expect_equal(stats::na.omit(as_known(projected, c("plan", "scenario"))$population), rep(c(12e4, 9e4), each = 2),
               ignore_attr = TRUE)
})

test_that("a row holds for its year and key alone, and NA is free", {
  tables <- random_tables(1, region = c("a", "b"))
  free <- project_tables(tables, by = "region", steps = 3)
  known <- data.frame(region = "a", year = 5, births = 5000, deaths = NA)
  projected <- expect_silent(project_tables(tables, by = "region", steps = 3, controls = known))
  is_free <- free$region == "b" | free$year <= 5
  expect_identical(projected[is_free, ], free[is_free, ])
  reached <- projected[projected$year == 10, c("region", "year", "sex", "age", "population")]
  onward <- project_tables(replace(tables, "population", list(reached)), by = "region")
  expect_equal(projected$population[projected$year == 15], onward$population[onward$year == 15])
  expect_identical(project_tables(tables, by = "region", steps = 3, controls = known[0, ]), free)
  expect_identical(project_tables(tables, by = "region", steps = 3, controls = known[-3]), free)
})

test_that("zeros and extreme totals are met without a warning", {
  expect_equal(total_of(control(year = 2020, births = 0), "births"), 0)
  expect_equal(total_of(control(year = 2020, deaths = 0), "deaths"), 0)
  expect_equal(total_of(control(year = 2020, deaths = 8e4), "deaths"), 8e4, tolerance = 1e-10)
  for (people in c(0, 10, 3e4, 1e7)) {
    projected <- expect_silent(control(year = 2025, population = people))
    expect_equal(total_of(projected, "population"), people, tolerance = 1e-10)
  }
  boys <- control(year = 2020, sex = both_sexes, births = c(0, 40))
  expect_equal(boys$births[boys$year == 2025 & boys$age == 0], c(0, 40))

  new_town <- one_area
  new_town$population$population <- 0
  plan <- data.frame(year = c(2020, 2025), births = c(90, NA), deaths = c(12, NA), population = c(0, 3000))
  built <- control(plan, tables = new_town)
  expect_equal(vapply(figures, total_of, 0, projected = built), c(3000, 90, 12), ignore_attr = TRUE)
})

test_that("sexes and their total may be mixed", {
  girls <- control(year = 2020, sex = "female", births = 2000)
  expect_equal(total_of(girls, "births"), 2000 * 2.05)
  expect_identical(control(year = 2020, gender = "female", births = 2000), girls)
  mixed <- control(year = 2020, sex = c("total", "male"), births = c(5000, NA), deaths = c(9000, 5000))
  expect_equal(c(total_of(mixed, "births"), total_of(mixed, "deaths", sex = "female")), c(5000, 4000))
  sexes <- c(both_sexes, "total")
  expect_equal(total_of(control(year = 2020, sex = sexes, births = c(20, 21, 41)), "births"), 41)
  expect_error(control(year = 2020, sex = sexes, births = c(20, 21, 45)), class = "cohortcast_error_controls")
  women <- random_tables(1, sex = "female")
  expect_equal(total_of(control(year = 2020, sex = sexes, births = c(20, 21, 41), tables = women), "births"), 20)
  expect_error(control(year = 2020, sex = "total", births = 41, tables = women), class = "cohortcast_error_sex")
})

test_that("dates must fit the steps", {
  by_year <- control(year = c(2020, 2025), births = c(4000, 4100))
  for (year in list(c("2020-2025", "2025-2030"), c("2020-2024", "2025-2029"))) {
    expect_identical(control(year = year, births = c(4000, 4100)), by_year)
  }
  expect_identical(expect_silent(control(year = c(2011, 2020, 2025, 2030), births = c(1, 4000, 4100, 1))), by_year)
  for (year in list(2020:2024, "2020-2030", "2018-2023", "2025-2020")) {
    expect_error(control(year = year, births = 800), class = "cohortcast_error_year")
  }
  expect_error(control(year = "2020-2025", population = 9e4), class = "cohortcast_error_year")
  expect_error(control(year = 2027, population = 9e4), "in 2027|year 2027", class = "cohortcast_error_year")
  expect_message(
    yearly <- control(year = 2021:2025, population = 9e4 + 1:5),
    class = "cohortcast_message_controls_between_steps"
  )
  expect_equal(total_of(yearly, "population"), 90005)
  expect_warning(control(year = 2030, births = 1), class = "cohortcast_warning_controls_unused")
  expect_silent(control(year = 2020, population = sum(one_area$population$population)))
  expect_warning(control(year = 2020, population = 5), class = "cohortcast_warning_controls_launch")
  expect_warning(control(indicators(by_year)), class = "cohortcast_warning_controls_dates")
})

test_that("bad tables and figures out of reach are classed errors that name the cell", {
  expect_error(control(births = 1), class = "cohortcast_error_column")
  expect_error(control(year = 2020, total = 1), class = "cohortcast_error_column")
  expect_error(control(year = 2020, age = 0, deaths = 1), class = "cohortcast_error_column")
  expect_error(control(year = 2020, births = 1:2), class = "cohortcast_error_repeated")
  expect_error(control(year = NA, births = 1), class = "cohortcast_error_year")
  for (bad in c(-1, Inf, NaN)) expect_error(control(year = 2020, deaths = bad), class = "cohortcast_error_value")
  expect_error(
    control(year = 2025, sex = "male", deaths = 1e6), "`deaths` is 1000000 at male, in 2025",
    class = "cohortcast_error_controls"
  )
  tables <- random_tables(1, region = c("a", "b"))
  tables$fertility$fx[tables$fertility$region == "b"] <- 0
  run <- function(region) {
    project_tables(tables, by = "region", controls = data.frame(region, year = 0, births = 4000))
  }
  expect_error(suppressWarnings(run(c("a", "b"))), "region \"b\", in 0", class = "cohortcast_error_controls")
  expect_error(run("A"), class = "cohortcast_error_controls_keys")
})

test_that("a controlled population includes the special one", {
  students <- all_cells(year = c(2020, 2025), sex = both_sexes, age = 20)
  students$population <- c(300, 200, 450, 250)
  tables <- c(one_area, list(special = students))
  free <- project_tables(tables, start = 2020, steps = 2)
  expect_equal(control(as_known(free, "sex"), tables = tables), free, tolerance = 1e-13)
  known <- jitter_known(as_known(free, "sex"), 1)
  expect_met(control(known, tables = tables), known, "sex")
  expect_equal(total_of(control(year = 2025, population = 700, tables = tables), "population"), 700)
  expect_error(
    control(year = 2025, population = 600, tables = tables), "could only reach 700",
    class = "cohortcast_error_controls"
  )
})

test_that("the births of a state are those of the children who are born into it", {
  tables <- random_tables(5, region = c("a", "b"))
  run <- function(...) {
    children <- data.frame(from = "b", to = "a", probability = 0.4)
    project_states(tables, random_transitions(5, c("a", "b")), child_state = children, steps = 2, ...)
  }
  known <- jitter_known(as_known(run(), c("region", "sex")), 5)
  expect_met(run(controls = known), known, c("region", "sex"))
  too_few <- data.frame(region = c("a", "b"), year = 0, births = c(100, 4000))
  expect_error(run(controls = too_few), class = "cohortcast_error_controls")
  expect_silent(run(controls = data.frame(year = 5, population = 2e5)))
})
