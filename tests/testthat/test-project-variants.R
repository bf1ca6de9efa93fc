# Each year's schedule moved by hand, with the changes from 2020, 2025 and 2030.
moved_fertility <- function(fertility, width, sign) {
  years <- lapply(2020:2049, function(year) {
    rates <- fertility[fertility$year == max(fertility$year[fertility$year <= year]), ]
    change <- if (year < 2025) 0.25 else if (year < 2030) 0.4 else 0.5
    rates$fx <- rates$fx * (1 + sign * change / (width * sum(rates$fx)))
    rates$year <- year
    rates
  })
  do.call(rbind, years)
}

at_launch <- function(table) table[table$year == 2020, ]

test_that("the lecture layout gives three variants, and the medium is project_ccm()", {
  result <- expect_silent(project_variants(sweden1993, start = 1993, to = 2043))
  expect_identical(levels(result$variant), c("medium", "low_fertility", "high_fertility"))
  expect_identical(names(result)[1:2], c("variant", "year"))
  expect_identical(numbers_of(result, "medium"), numbers_of(project_ccm(sweden1993, start = 1993, to = 2043)))
  expect_identical(nrow(indicators(result)), 33L)
  own_order <- project_variants(sweden1993, variants = c("momentum", "medium", "momentum"))
  expect_identical(levels(own_order$variant), c("momentum", "medium"))
})

test_that("variants equal projections of tables that were changed by hand, at any width", {
  for (width in c(1, 2, 3, 5, 10)) {
    tables <- c(variant_tables(width, c(2020, 2020 + width * ceiling(10 / width))), to = 2050)
    result <- expect_silent(with_tables(project_variants, tables, variants = all_variants, migration_change = 0.3))
    expect_variant <- function(variant, ...) {
      expect_equal(numbers_of(result, variant), numbers_of(with_tables(project_ccm, tables, ...)), tolerance = 1e-12)
    }
    moved <- function(share) transform(tables$migration, migration = migration + share * abs(migration))
    expect_identical(numbers_of(result, "medium"), numbers_of(with_tables(project_ccm, tables)))
    expect_variant("low_fertility", fertility = moved_fertility(tables$fertility, width, -1))
    expect_variant("high_fertility", fertility = moved_fertility(tables$fertility, width, 1))
    expect_variant("constant_fertility", fertility = at_launch(tables$fertility))
    expect_variant("constant_mortality", mortality = at_launch(tables$mortality))
    expect_variant("zero_migration", migration = NULL)
    expect_variant("low_migration", migration = moved(-0.3))
    expect_variant("high_migration", migration = moved(0.3))
  }
})

test_that("constant rates are those of the launch year, also where they change inside the first step", {
  tables <- c(variant_tables(years = 2019:2023)[1:3], to = 2030)
  result <- with_tables(project_variants, tables, variants = c("constant_fertility", "constant_mortality"))
  held <- with_tables(project_ccm, tables, fertility = at_launch(tables$fertility))
  expect_equal(numbers_of(result, "constant_fertility"), numbers_of(held))
  held <- with_tables(project_ccm, tables, mortality = at_launch(tables$mortality))
  expect_equal(numbers_of(result, "constant_mortality"), numbers_of(held))
})

test_that("replacement divides fertility by the net reproduction rate at each year's mortality", {
  tables <- c(variant_tables(), to = 2050)
  replacing <- function(mortality) {
    women <- life_table(mortality[mortality$sex == "female", ], radix = 1)
    year <- if (length(unique(women$year)) == 1) 2020 else tables$fertility$year
    lived <- women$Lx[match(paste(year, tables$fertility$age), paste(women$year, women$age))]
    transform(tables$fertility, fx = fx / stats::ave(fx * lived / 2.05, year, FUN = sum))
  }
  result <- with_tables(project_variants, tables, variants = c("replacement_fertility", "momentum"))
  fertility <- replacing(tables$mortality)
  expect_equal(glance(stable_population(leslie_matrix(tables$mortality, fertility, year = 2030)))$nrr, 1)
  by_hand <- with_tables(project_ccm, tables, fertility = fertility)
  expect_equal(numbers_of(result, "replacement_fertility"), numbers_of(by_hand), tolerance = 1e-12)
  held <- at_launch(tables$mortality)
  by_hand <- with_tables(project_ccm, tables, mortality = held, fertility = replacing(held), migration = NULL)
  expect_equal(numbers_of(result, "momentum"), numbers_of(by_hand), tolerance = 1e-12)
})

test_that("momentum ends in a population that stands still, whatever the form of the rates", {
  tables <- variant_tables(years = 2020)[1:3]
  lives <- life_table(tables$mortality)
  reached <- data.frame(age_reached = seq(0, 90, 5), qx = 0.01 + (0:18 / 20)^6)
  forms <- list(
    list(mortality = lives[c("sex", "age", "Lx")]),
    list(mortality = lives[c("sex", "age", "qx", "ax")]),
    list(mortality = reached, fertility = stats::setNames(tables$fertility, c("age_reached", "year", "fx"))),
    list(fertility = with(tables$fertility, data.frame(age, births = 5000 * fx, exposure = 5000, srb = 1.1))),
    list(population = tables$population[tables$population$sex == "female", ])
  )
  for (form in forms) {
    result <- do.call(with_tables, c(list(project_variants, tables, variants = "momentum", steps = 200), form))
    expect_lt(abs(utils::tail(indicators(result)$growth_rate, 1)), 1e-12)
  }
})

test_that("every form of migration moves by its own cells, and low stays below high", {
  tables <- c(variant_tables(), to = 2050)
  labels <- tables$migration[c("age", "sex", "year")]
  net <- tables$migration$migration
  forms <- list(
    cbind(labels, migration_rate = net / 20000),
    cbind(labels, migration = -abs(net), migration_rate = net / 20000),
    cbind(labels, immigration = pmax(net, 0), emigration = 5, emigration_rate = 0.004),
    data.frame(age_reached = labels$age, labels[-1], migration = net),
    data.frame(year = c("2020-2022", "2022-2030"), migration = c(-300, 500)),
    data.frame(age = 0:59, migration = rep(c(3, -4), 30))
  )
  for (migration in forms) {
    project <- function(verb, ...) suppressMessages(with_tables(verb, tables, ...))
    variants <- c("low_migration", "high_migration", "zero_migration")
    result <- project(project_variants, migration = migration, variants = variants)
    for (i in 1:2) {
      moved <- migration
      columns <- intersect(names(moved), c("migration", "migration_rate", "immigration"))
      moved[columns] <- lapply(moved[columns], function(x) x + c(-0.5, 0.5)[[i]] * abs(x))
      expect_equal(numbers_of(result, variants[[i]]), numbers_of(project(project_ccm, migration = moved)))
    }
    closed <- numbers_of(result, "zero_migration")
    expect_equal(closed$population, project(project_ccm, migration = NULL)$population)
    expect_true(all(unlist(closed[grep("migration", names(closed))]) %in% c(0, NA)))
    expect_true(all(numbers_of(result, "low_migration")$population <= numbers_of(result, "high_migration")$population))
  }
})

test_that("variants cross areas, scenarios and special populations", {
  tables <- c(variant_tables(), to = 2035, by = list(c("town", "plan", "campus")))
  tables$population <- merge(tables$population, data.frame(town = factor(c("b", "a"), c("b", "a"))))
  tables$migration <- merge(tables$migration, data.frame(town = c("a", "b"), size = c(1, -1)))
  tables$migration <- transform(tables$migration, migration = migration * size, size = NULL)
  tables$fertility <- merge(tables$fertility, data.frame(plan = 1:2, size = c(1, 1.2)))
  tables$fertility <- transform(tables$fertility, fx = fx * size, size = NULL)
  tables$special <- data.frame(town = "a", campus = c("x", "y"), sex = "female", age = 20, population = c(500, 900))
  result <- expect_silent(with_tables(project_variants, tables, variants = rev(all_variants)))
  expect_identical(attr(result, "cohortcast_keys"), c("town", "plan", "campus", "variant"))
  expect_identical(numbers_of(result, "medium"), numbers_of(with_tables(project_ccm, tables)))
  for (variant in all_variants) {
    alone <- with_tables(project_variants, tables, variants = variant)
    expect_identical(numbers_of(result, variant), numbers_of(alone, variant))
  }
})

test_that("controls overrule the variants, whose years still count from the launch", {
  tables <- c(variant_tables(), to = 2040, controls = list(data.frame(year = 2020, births = 4000)))
  expect_message(
    result <- with_tables(project_variants, tables, variants = all_variants), "same `births`",
    class = "cohortcast_message_variants_controlled"
  )
  totals <- indicators(result)
  expect_equal(totals$births[totals$year == 2025], rep(4000, 10))
  expect_identical(numbers_of(result, "medium"), numbers_of(with_tables(project_ccm, tables)))
  by_hand <- with_tables(project_ccm, tables, fertility = moved_fertility(tables$fertility, 5, 1))
  expect_equal(numbers_of(result, "high_fertility"), numbers_of(by_hand))
  by_hand <- with_tables(project_ccm, tables, mortality = at_launch(tables$mortality))
  expect_equal(numbers_of(result, "constant_mortality"), numbers_of(by_hand))

  controls <- data.frame(Variant = c("high_fertility", "low_fertility"), year = 2030, population = c(160000, 150000))
  totals <- indicators(expect_silent(with_tables(project_variants, tables, controls = controls)))
  free <- indicators(with_tables(project_ccm, tables, controls = NULL))
  expect_equal(totals$population[totals$year == 2030], c(free$population[[3]], 150000, 160000))
})

test_that("towns can be held to a region's totals, with and without variants of their own", {
  tables <- c(variant_tables()[1:3], to = 2030)
  region <- indicators(with_tables(project_variants, tables))[c("variant", "year", "population")]
  towns <- transform(merge(tables$population, data.frame(town = 1:2)), population = population * town / 3.1)
  result <- with_tables(project_variants, tables, population = towns, by = "town")
  sums <- function(result) as.vector(tapply(result$population, result[c("year", "variant")], sum))
  expect_equal(sums(constrain_to(result, region)), region$population)
  medium <- region[region$variant == "medium", c("year", "population")]
  expect_message(scaled <- constrain_to(result, medium), class = "cohortcast_message_variants_controlled")
  expect_equal(sums(scaled), rep(medium$population, 3))
  held <- suppressMessages(
    with_tables(project_variants, tables, population = towns, by = "town", controls = region[region$year > 2020, ])
  )
  expect_equal(sums(held)[region$year > 2020], region$population[region$year > 2020])
})

test_that("fertility that is too low to change stops at 0, with one warning", {
  withr::local_options(cohortcast.check_plausibility = FALSE)
  tables <- c(variant_tables(years = 2020), to = 2040)
  tables$fertility$fx <- tables$fertility$fx * 0.45 / (5 * sum(tables$fertility$fx))
  expect_warning(
    result <- with_tables(project_variants, tables), "\"low_fertility\", in 2030: .* only 0.45",
    class = "cohortcast_warning_variant_fertility"
  )
  expect_identical(indicators(result[result$variant == "low_fertility", ])$births[-1] > 0, c(TRUE, TRUE, FALSE, FALSE))
  tables$fertility$fx <- 0
  expect_warning(result <- with_tables(project_variants, tables, variants = all_variants), "no births to scale")
  expect_identical(sum(result$births, na.rm = TRUE), 0)
})

test_that("the tables' messages and warnings are those of one projection", {
  tables <- c(variant_tables()[1:3], migration = list(data.frame(migration = 1e7)))
  said <- function(verb, ...) evaluate_promise(with_tables(verb, tables, ...))[c("warnings", "messages")]
  expect_identical(lengths(said(project_ccm)), c(warnings = 1L, messages = 1L))
  expect_identical(said(project_variants, variants = all_variants), said(project_ccm))
  expect_message(project_variants(sweden1993, variants = "low_migration"), class = "cohortcast_message_variant_idle")
})

test_that("bad arguments and a column `variant` are refused", {
  for (variants in list("high", character(), NULL, NA_character_, 1)) {
    expect_error(project_variants(sweden1993, variants = variants), "momentum", class = "cohortcast_error_argument")
  }
  for (change in list(50, -0.1, NA, c(0.1, 0.2))) {
    expect_error(project_variants(sweden1993, migration_change = change), class = "cohortcast_error_argument")
  }
  tables <- variant_tables()
  tables$fertility$Variant <- "Medium"
  expect_error(with_tables(project_variants, tables), "`fertility` has a column", class = "cohortcast_error_column")
})

test_that("high fertility meets the United Nations' high variant", {
  countries <- c("Azerbaijan", "Bhutan", "Kazakhstan", "Mauritius", "Mayotte")
  un <- function(name) subset(real_un_table(name, "wpp2017"), area %in% countries)
  fertility <- un("fertility")
  result <- project_variants(
    un("population"), un("mortality"), fertility, variants = "high_fertility", by = area, start = 2015, to = 2100
  )
  total <- function(table) tapply(table$population, table[c("area", "year")], sum)
  expect_lt(max(abs(total(result[result$year > 2015, ]) / total(un("population_high")) - 1)), 2e-4)
  ours <- assumptions(fertility = fertility, by = area, variants = "high_fertility", start = 2015)
  theirs <- with(un("fertility_high"), tapply(5 * fx, list(year, area), sum))
  expect_equal(ours$tfr, as.vector(theirs), tolerance = 1e-6)
})
