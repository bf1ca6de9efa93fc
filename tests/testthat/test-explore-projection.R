skip_if_not_installed("shiny")
suppressPackageStartupMessages(library(shiny))

test_that("the default is Sweden from 1993 to 2043", {
  shown <- explorer_shows(explore_projection(), year = 1998)
  expect_same_numbers(shown$table, project_ccm(sweden1993, start = 1993, to = 2043))
  expect_match(shown$figures, format(sum(sweden1993$NFx, sweden1993$NMx), big.mark = ","))
  expect_equal(shown$tfr, sprintf("In 1993: %.2f children per woman", 5 * sum(sweden1993$Fx)))
  e0 <- c(sum(sweden1993$LFx), sum(sweden1993$LMx)) / 1e5
  expect_equal(shown$e0, sprintf("In 1993: women %.1f, men %.1f", e0[[1]], e0[[2]]))
})

test_that("project_ccm()'s conventions are passed on", {
  conventions <- list(start = 2010, steps = 2, srb = 1.04, migration_timing = "end", migrant_births = FALSE)
  shown <- explorer_shows(do.call(explore_projection, c(list(westlands2010), conventions)), year = 2015)
  expect_same_numbers(shown$table, suppressMessages(do.call(project_ccm, c(list(westlands2010), conventions))))
  expect_match(shown$code, "# given_population is the table that you gave")
  expect_match(shown$notes, "taken to be female")
})

test_that("bad tables and arguments are errors before the app starts", {
  expect_snapshot(error = TRUE, {
    explore_projection(sweden1993[c("Age", "NFx")])
    explore_projection(transform(sweden1993, Fx = -Fx))
    explore_projection(to = 2000)
    explore_projection(strat = 1993)
  })
})

test_that("in a browser, a slider changes the numbers, and the shown code gives the downloaded table", {
  skip_without_browser()
  label <- "=1+1 \"<b id='bold'>x</b>"
  areas <- made_up_areas(c("0 North", label))
  file <- withr::local_tempfile()
  saveRDS(areas, file)
  page <- local_explorer_page(c(
    "options(shiny.host = 'not an address')",
    sprintf("areas <- readRDS(%s)", deparse(file)),
    "explore_projection(areas, by = area, start = 1993)"
  ))
  expect_equal(listening_on(page$app), "127.0.0.1")
  shows <- function(css, text) wait_for(function() grepl(text, page$text(css), fixed = TRUE), text)
  total <- function(table, year) format(round(sum(table$population[table$year == year])), big.mark = ",")
  picture <- function() page$run("return document.querySelector('#pyramid svg')?.innerHTML")

  shows("#total", total(project_ccm(areas[1:18, ], start = 1993, to = 2043), 2043))
  shows("#course", "Total population")
  expect_match(page$text("#figures"), "Old-age dependency\\s+[0-9.]+\\s+per 100")
  first_picture <- wait_for(picture, "the pyramid")
  page$click("#unit option[value='2']")
  unchanged <- total(project_ccm(areas[19:36, ], start = 1993, to = 2043), 2043)
  shows("#total", unchanged)
  expect_equal(page$text("#unit option[value='2']"), label)
  expect_equal(page$text("#bold"), "")

  page$drag("fertility", -30)
  page$drag("life", 30)
  page$drag("migration", 30)
  shows("#code", "migration_rate")
  expect_match(page$text("#code"), "new_fertility.*new_mortality|new_mortality.*new_fertility")
  projection <- run_shown(page$text("#code"), areas = areas)$projection
  shows("#total", total(projection, 2043))
  expect_false(page$text("#total") == unchanged)
  wait_for(function() !identical(picture(), first_picture), "a new pyramid")

  page$click("#download")
  download <- file.path(page$downloads, "projection.csv")
  wait_for(function() isTRUE(file.size(download) > 0), "the download")
  table <- utils::read.csv(download)
  expect_same_numbers(table, projection)
  expect_equal(unique(table$area), paste0("'", label))

  page$click("#reset")
  shows("#total", unchanged)
  page$click(".slider-animate-button")
  wait_for(function() !grepl("Population in 2043", page$text("#figures")), "the years to play")

  loaded <- unlist(page$run("return performance.getEntriesByType('resource').map(entry => entry.name)"))
  expect_gt(length(loaded), 0)
  expect_equal(loaded[!startsWith(loaded, paste0(page$url, "/"))], character())
})
