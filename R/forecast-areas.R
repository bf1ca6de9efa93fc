#' Forecast towns and counties from censuses alone
#'
#' Forecasts many small areas by age and sex, with intervals, from their counts at two or more dates. It needs no rates
#' and no choice of method. Each area's forecast draws on the past of all the areas, and the forecasts add up to that of
#' the *parent*, the region that the areas make up together. One such set of areas is called a *system*. The *launch* is
#' the year from which the forecast starts.
#'
#' @section The dates that are used:
#' The dates must be evenly spaced and end at the launch, and the time between them must be a multiple of the width of
#' the age groups. The forecast finds the latest date before the launch that meets this rule. It then goes back in gaps
#' of the same length for as long as the table has those dates, up to 25 years. So if you have yearly counts in
#' five-year groups, every fifth year is used. If any dates are left out because they do not fit, a message names them.
#'
#' At each of these dates, every area needs the same boundaries, and a count for every sex and age group. A count may
#' be 0. A message names the areas that go from nobody to 1,000 people or more, or the reverse, because some tables show
#' merged areas in this way.
#'
#' Leave out any rows for the whole region or for groups of areas, because they would count people twice. You get a
#' warning if one area is the sum of all the others, or has a name such as "Total". A row that is the sum of only some
#' areas is not detected.
#'
#' @section Your own total:
#' The largest errors come from the parent's total, so give `parent` if you have an official projection of the region. A
#' table by age or sex, such as a result of [project_ccm()], is added up. It must reach the last year of the forecast.
#' Years that it skips are filled in along straight lines, starting from the areas' sum at the launch.
#'
#' The areas must make up the whole parent. If `parent` has the launch year, its total there is compared with the areas'
#' sum. A difference of more than 1% gives a warning, and one of more than 10% is an error. To forecast a few towns of a
#' county with the county's total, add the rest of the county as one more area.
#'
#' @inheritSection cohortcast-package Limits
#' @param population A data frame with a column that names the areas, `year`, `age`, `population` and optionally `sex`,
#'   at two or more dates. The age groups must start at 0 and be equally wide, except the last, which has no upper
#'   limit.
#' @param ... Must be empty. The arguments after it must be given by name.
#' @param area The name of the column that holds the areas, with or without quotes. You may leave it out if the table
#'   holds one area, or if it remembers just one key besides those of `by`. Keys are the columns that tell populations
#'   apart; see [cohortcast-tables].
#' @param to A whole number: the last year to forecast. Its distance from the launch may be any multiple of the width of
#'   the age groups.
#' @param steps A whole number: how far to forecast if `to` is not given. One step is as long as the gap between the
#'   dates that are used.
#' @param start A whole number: the launch year. The default is the latest year of `population`.
#' @param by The names of the columns that separate whole systems of areas, such as the country in a table of districts,
#'   with or without quotes. By default they are the grouping columns and the remembered keys of the tables, other than
#'   `area`. All systems need the same dates.
#' @param parent `NULL`, or a data frame with `year` and `population` that holds a projection of the areas' sum. It
#'   needs the columns of `by` that tell the systems apart. A key that only `parent` has gives scenarios, and the areas
#'   are forecast under each.
#' @param probs A vector of numbers above 0 and below 1: the probabilities of the quantiles to give. The default gives
#'   the ends of the 80% and 95% intervals.
#' @return A list of class `cohortcast_area_forecast`, with two tibbles:
#'
#'   * `by_age` has the keys, the column of the areas, `year`, `sex` if `population` has it, and `age`.
#'   * `totals` has the keys, the column of the areas, and `year`.
#'
#'   Both have the forecast in `population`, and a column for each of `probs`, such as `q2.5` for the 2.5% quantile. In
#'   the launch year, all these columns hold the observed counts. The later years are as far apart as the age groups are
#'   wide, so censuses every ten years in five-year groups give every fifth year. You can add up `population` over rows,
#'   but not the quantiles.
#'
#'   The list has four attributes. `area` is the name of the column of the areas, `dates` are the dates that were used,
#'   `probs` is as given, and `parent` says whether a parent was given.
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
    remedy = "Take fewer years, `probs` or sets of areas at a time"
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
