#' Try projection methods on the past
#'
#' Shows how well projection methods would have done in the past. Each method starts from each of several past years,
#' called *launches*, and sees no later counts. The result puts what the method projected beside what was then observed.
#' Pass it to [projection_errors()] to summarise the errors.
#'
#' You write each method as a function, which is called as `method(history, to)`. `to` is the last year to project,
#' `launch + horizon`. `history` holds the rows of `population` up to and including the launch, with all their columns.
#' Like any result of this package, it is sorted, has integer `year` and `age`, and remembers its *keys*, the columns
#' that tell populations apart (see [cohortcast-tables]). If a method uses other data, such as death rates, it must
#' itself leave out the years that were not known at the launch.
#'
#' The method returns a data frame with the keys, `year`, `population`, and optionally `sex` and `age`. Its rows are
#' matched with the observed ones as in [projection_errors()]. If it gives only totals, the observed counts are added up
#' too, and those rows of the result have `"total"` in `sex` and `NA` in `age`. A message tells you if the methods do
#' not all cover the same populations, years, sexes and ages.
#'
#' A method may also return a result of [forecast_areas()]. Its table `by_age` is then compared, without the intervals.
#' Name the column of the areas in `by`, and write the method as
#' `function(history, to) forecast_areas(history, area = county, to = to)`.
#'
#' If a method fails, the test stops with an error that names the method and the launch. A method's warnings are
#' gathered into one warning, and each kind of message is shown once. Long runs show a progress bar.
#'
#' @param population A data frame of observed counts, with `year` and `population`, and optionally keys, `sex` and
#'   `age`.
#' @param methods A named list of functions, each with the arguments `history` and `to`.
#' @param launches A vector of whole numbers: the years to start from. Every population must have a count in each.
#' @param horizon A whole number: how many years ahead to project.
#' @inheritParams project_ccm
#' @return A tibble with `method`, `launch`, the keys, `year`, `sex` and `age` (if `population` has them), `projected`
#'   and `observed`. It has the years after each launch, up to `launch + horizon`, that were both projected and
#'   observed. You can give it to [projection_errors()] without a second table.
#' @inherit projection_errors references
#' @examples
#' us <- data.frame(year = seq(1790, 1970, 10), population = as.numeric(uspop))
#' methods <- list(
#'   constant = function(history, to) {
#'     data.frame(year = to, population = history$population[nrow(history)])
#'   },
#'   straight = function(history, to) {
#'     line <- lm(population ~ year, tail(history, 3))
#'     data.frame(year = to, population = predict(line, data.frame(year = to)))
#'   }
#' )
#' trials <- backtest(us, methods, launches = seq(1900, 1950, 10), horizon = 20)
#' projection_errors(trials, by = method)
#' @export
backtest <- function(population, methods, launches, horizon, ..., by = NULL) {
  check_no_dots(...)
  check_data_frame(population)
  check_methods(methods)
  launches <- check_launches(launches)
  horizon <- check_whole(horizon, min = 1)
  keys <- find_keys(rlang::enquo(by), list(population), reserved = c("method", "launch", "projected", "observed"))
  require_columns(population, "year", "population")
  population <- lengthen_lecture(population, "population", "population")
  table <- check_no_gaps(as_population(population, keys, age = "optional"))
  warn_if_last_group_closed(table)
  # Methods get bare lower bounds, and so take the last group as open.
  table$grids$width[last_places(table$grids)] <- Inf
  keep_years(table, launches, "launches")
  cells <- cells_after(table, launches, horizon)
  check_result_size(length(methods) * sum(cells), table$keys, bytes = 8 + 4 * 4 + 2 * 8, "Take fewer launches")
  launches <- launches[cells > 0]

  everything <- with_unread_columns(table, population)
  bar <- cli::cli_progress_bar("Back-testing", total = length(methods) * length(launches))
  trials <- lapply(sort(names(methods), method = "radix"), function(name) {
    gathering_conditions(name, launches, function(launch) {
      history <- remember_keys(vctrs::vec_slice(everything, everything$year <= launch), keys)
      pairs <- try_method(methods[[name]], name, history, launch, launch + horizon, table)
      cli::cli_progress_update(id = bar)
      pairs
    })
  })
  cli::cli_progress_done(id = bar)
  backtest_result(vctrs::vec_rbind(!!!unlist(trials, recursive = FALSE)), table, names(methods))
}

check_methods <- function(methods) {
  check_given(methods, "methods")
  remedy <- "Write it as `list(mine = function(history, to) ...)`, with a different name for each."
  if (!is.list(methods) || length(methods) == 0 || !all(vapply(methods, is.function, TRUE))) {
    stop_argument("methods", "a named list of functions", methods, i = remedy)
  }
  if (!rlang::is_dictionaryish(methods)) {
    stop_input("argument", "Each of `methods` must have a name of its own.", i = remedy)
  }
}

check_launches <- function(launches) {
  check_given(launches, "launches")
  launches <- plain_numbers(launches)
  if (!is.numeric(launches) || length(launches) == 0) {
    stop_argument("launches", "one or more years", launches)
  }
  sort(unique(vapply(launches, check_whole, 0L, arg = "launches")))
}

# How many cells were observed within the horizon of each launch.
cells_after <- function(table, launches, horizon) {
  year <- table$schedules$year
  sizes <- as.double(schedule_sizes(table))
  cells <- vapply(launches, function(launch) sum(sizes[year > launch & year <= launch + horizon]), 0)
  if (any(cells == 0)) {
    words <- c(
      sprintf("Nothing was observed within %s after %s.", count_of(horizon, "year"), enumerate(launches[cells == 0])),
      i = sprintf(
        "The last year of `population` is %d. Launch earlier%s.",
        max(year), if (any(launches[cells == 0] < max(year))) ", or lengthen `horizon`" else ""
      )
    )
    if (all(cells == 0)) stop_input("no_common_cells", words) else warn_input("launch_skipped", words)
  }
  cells
}

backtest_result <- function(pairs, table, methods) {
  if (row_count(pairs) == 0) {
    stop_input(
      "no_common_cells",
      "No method projected a cell that was observed after its launch.",
      i = "Choose `launches` and `horizon` so that the methods' steps end in years that `population` has."
    )
  }
  filled <- function(column, value) replace(column %||% rep(value, row_count(pairs)), is.na(column), value)
  labels <- list(year = pairs$year)
  labels$sex <- if (!is.null(table$schedules$sex)) sex_factor(filled(pairs[["sex"]], sex_both))
  labels$age <- if (table$has_age) filled(pairs[["age"]], NA_integer_)
  n_cells <- vctrs::vec_unique_count(vctrs::new_data_frame(c(pairs[c("launch", "key")], labels)))
  counts <- tabulate(match(pairs$method, methods), length(methods))
  if (any(counts != n_cells)) {
    inform_input(
      "methods_differ",
      "The methods do not all cover the same cells, so their errors may not be comparable.",
      bullets(sprintf("%s has %s", format_value(methods), vapply(counts, count_of, "", "cell")), shown = 6),
      i = "Compare them in the same years, and at the same detail of age and sex."
    )
  }
  keys <- vctrs::vec_slice(table$keys, pairs$key)
  columns <- c(pairs[c("method", "launch")], keys, labels, pairs[c("projected", "observed")])
  new_keyed_table(columns, c("method", "launch", names(keys)))
}
