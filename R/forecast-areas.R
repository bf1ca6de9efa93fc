#' Forecast towns and counties from censuses alone
#'
#' Forecasts many small areas by age and sex, with intervals, from their counts at two or more dates. It needs no rates
#' and no choice of method. The areas learn from each other, and add up to their *parent*, the region that they make up
#' together. A *system* is one such set of areas.
#'
#' @section The dates that are used:
#' The dates must be evenly spaced, end at the launch, and lie a whole number of age groups apart. The forecast takes
#' the latest date before the launch that fits, and goes back in gaps of that length for as long as the table has them,
#' up to 25 years. So yearly counts in five-year groups are used every fifth year. A message names the dates if any
#' were left out because they did not fit.
#'
#' Every area needs every cell at each of these dates, on the same boundaries. A cell may be 0, but a message
#' names areas that go from nobody to 1,000 people or more, or back, as merged areas do in some tables. Leave out rows
#' for the whole region and for its parts, which would count people twice. A warning says so if one area is the sum of
#' all the others, or has a name such as "Total"; the sum of only some areas is not detected.
#'
#' @section Your own total:
#' The largest errors come from the parent's total, so give `parent` if you have an official projection of the region.
#' A table by age or sex, such as a result of [project_ccm()], is added up. It must reach the last year of the forecast,
#' and years that it skips are filled in along a straight line, which starts from the areas' sum at the launch.
#'
#' The areas must be all of the parent. If `parent` has the launch year, a total there that is more than 1% from the
#' areas' sum gives a warning, and one that is more than 10% from it is an error. To forecast a few towns of a county
#' with the county's total, add the rest of the county as one more area.
#'
#' @inheritSection cohortcast-package Limits
#' @param population A data frame with the areas' column, `year`, `age`, `population` and optionally `sex`, at two or
#'   more dates. The age groups start at 0 and have one width, and the last is open.
#' @param ... Must be empty: the later arguments need their names.
#' @param area The column that names the areas, bare or as a string. It may be left out if the table holds one area, or
#'   remembers just one key beside those of `by`.
#' @param to A whole number: the last year, which may be any whole number of age groups after the launch.
#' @param steps A whole number: how far to go if `to` is not given, counted in gaps between the dates that are used.
#' @param start A whole number: the launch year. By default the latest of `population`.
#' @param by Columns, bare or as strings, that keep whole systems of areas apart, such as the countries of a table of
#'   districts. By default they are the groups and remembered keys of the tables, other than `area`. All systems need
#'   the same dates.
#' @param parent `NULL`, or a data frame with `year` and `population`: a projection of the areas' sum. It needs the keys
#'   of `by` that tell the systems apart. A key that only `parent` has gives scenarios.
#' @param probs Numbers above 0 and below 1: the quantiles to give. The default gives the ends of the 80% and 95%
#'   intervals.
#' @return A list of class `cohortcast_area_forecast`, with two tibbles:
#'
#'   * `by_age` has the keys, the areas' column, `year`, `sex` if `population` has it, and `age`.
#'   * `totals` has the keys, the areas' column and `year`.
#'
#'   Both have `population`, which is the forecast, and a column for each of `probs`, such as `q2.5`. They hold the
#'   launch, whose counts stand in all these columns, and a year for each width of an age group after it. So ten-year
#'   censuses in five-year groups give every fifth year. Only `population` can be added up; quantiles cannot.
#'
#'   The attributes are `area`, the name of that column; `dates`, those that were used; `probs`; and `parent`, which
#'   says whether one was given.
#' @seealso [project_hamilton_perry()], which projects each area alone by a method that can be followed by hand.
#' @examples
#' # Three made-up towns, counted every ten years in five-year groups.
#' towns <- expand.grid(
#'   age = seq(0, 85, 5), sex = c("female", "male"), year = c(2000, 2010, 2020),
#'   town = c("Ashby", "Brook", "Croft")
#' )
#' size <- c(900, 300, 60)[towns$town] * c(1.012, 1.002, 0.992)[towns$town]^(towns$year - 2000)
#' towns$population <- round(size * exp(-(towns$age / 75)^4))
#'
#' forecast <- forecast_areas(towns, area = town, to = 2035)
#' forecast
#' subset(forecast$by_age, town == "Brook" & year == 2030 & age < 15)
#'
#' # Share out the county's own projection.
#' county <- data.frame(year = c(2030, 2040), population = c(45000, 47000))
#' forecast_areas(towns, area = town, to = 2035, parent = county)$totals
#' @export
forecast_areas <- function(population, ..., area, to = NULL, steps = 1, start = NULL, by = NULL, parent = NULL,
                           probs = c(0.025, 0.1, 0.9, 0.975)) {
  check_no_dots(...)
  check_data_frame(population)
  if (!is.null(parent)) {
    check_data_frame(parent)
  }
  probs <- check_inner_probs(probs)
  keys <- find_area_keys(rlang::enquo(area), rlang::enquo(by), population, parent, quantile_names(probs))
  areas <- as_areas(population, keys, start)
  steps <- count_area_steps(areas, to, steps, steps_given = !missing(steps))
  run_area_forecast(areas, as_area_units(areas, parent, keys, steps), steps, probs)
}

# For the experiments in bench/: `forecast_areas(...)` with a named list that replaces some of the engine's constants.
forecast_areas_with <- function(constants, ...) {
  before <- session$area_constants
  on.exit(session$area_constants <- before)
  session$area_constants <- if (length(constants) > 0) constants
  forecast_areas(...)
}

check_inner_probs <- function(probs) {
  probs <- check_probs(probs)
  if (any(probs %in% 0:1)) {
    stop_input(
      "argument", "`probs` must lie above 0 and below 1.",
      x = "The forecast has no lowest or highest possible value.", i = "For a 99% interval, use `c(0.005, 0.995)`."
    )
  }
  probs
}

# The engine's steps are one age group wide, and the user's `steps` are gaps between dates.
count_area_steps <- function(areas, to, steps, steps_given) {
  if (is.null(to) || steps_given) {
    to <- areas$start + areas$interval * count_steps(areas$start, areas$interval, to, steps, steps_given)
  }
  count_steps(areas$start, areas$table$width, to, steps)
}

run_area_forecast <- function(areas, units, steps, probs) {
  table <- areas$table
  sizes <- areas$sizes[units$system]
  own <- sequence(sizes, from = areas$first[units$system])
  keys <- vctrs::vec_cbind(vctrs::vec_rep_each(units$keys, sizes), vctrs::vec_slice(table$keys[areas$area], own))
  n_groups <- groups_by_key(table)[own]
  n_years <- steps + 1L
  columns <- c("population", quantile_names(probs))
  rows <- check_result_size(
    sum(as.double(n_groups)) * max(length(areas$sexes), 1) * n_years, keys, bytes = 3 * 4 + 8 * length(columns),
    remedy = "Take fewer years, `probs` or systems of areas at a time"
  )
  labels <- once(function() {
    years <- areas$start + table$width * 0:steps
    dates <- list(key = rep(seq_along(own), each = n_years), year = rep.int(years, length(own)))
    list(
      totals = new_result(keys, dates, 1L, NULL, NULL),
      by_age = new_panel(keys, areas$start, table$width, n_years, areas$sexes, table$width, n_groups)
    )
  })
  input <- list(
    population = table, first = areas$first[units$system], sizes = sizes, parents = units$parents,
    parent = units$parent, steps = steps, probs = probs, constants = session$area_constants,
    rows = rows, total_rows = length(own) * n_years
  )
  values <- call_engine(rs_forecast_areas, input, meanwhile = labels)
  tables <- lapply(c(by_age = "by_age", totals = "totals"), function(name) {
    add_columns(labels()[[name]], rlang::set_names(values[[name]], columns))
  })
  structure(
    tables,
    area = areas$area, dates = areas$dates, probs = probs, parent = !is.null(units$parents),
    class = "cohortcast_area_forecast"
  )
}
