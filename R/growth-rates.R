#' Age-specific growth rates
#'
#' Gives the yearly rate at which each age group grew between two dates. If `P(x, t)` is the number of people aged `x`
#' in year `t`, and the dates are `h` years apart, the rate is
#' \eqn{r(x) = \ln(P(x, t + h) / P(x, t)) / h}{r(x) = log(P(x, t + h) / P(x, t)) / h}.
#'
#' A *cohort*, the people born in the same years, keeps nearly the same rate from birth to old age. The cohorts
#' therefore show as diagonal stripes when [plot_lexis()] draws the result. The age groups may have any widths, but each
#' population must have the same groups at all its dates.
#'
#' @section Empty cells:
#' A count of 0 has no logarithm, and so no growth rate. Above age 95, where almost nobody is alive, a zero or missing
#' count gives `NA`, with one warning for all of them. A file of the Human Mortality Database can thus be used as it is.
#' At younger ages such a count is an error, unless you set `zeros = "na"`. To get a rate in every row, use
#' [regroup_ages()] to widen the age groups, or to start the last group at a lower age.
#'
#' @param population A data frame with `year` and `population` at two or more dates. It may also have `age`, `sex` and
#'   keys, which are columns that tell populations apart, such as an area. See [cohortcast-tables].
#' @param interval `NULL` to compare each date with the next, or a whole number of years to compare every pair of dates
#'   that lie that far apart.
#' @param zeros A string that says what a zero or missing count gives at ages up to 95: `"error"`, or `"na"` for `NA`.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` (the start of the interval), `sex` and `age` if `population` has them, and the
#'   growth rate `r`.
#' @references Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis.
#'   *Population Index*, 48(2), 217-259.
#' @seealso [decompose_growth()] for the causes of the growth.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2043)
#' growth_rates(projection)
#' growth_rates(projection, interval = 50)
#' @export
growth_rates <- function(population, ..., interval = NULL, by = NULL, zeros = c("error", "na")) {
  check_no_dots(...)
  zeros <- check_choice(zeros, c("error", "na"))
  check_data_frame(population)
  keys <- find_keys(rlang::enquo(by), list(population), reserved = "r")
  table <- keep_intervals(as_population(population, keys, age = "optional"), interval)
  table <- check_growing(table, zeros)
  starts <- keep_schedules(table, seq_along(table$schedules$key) %in% table$intervals$from)
  rows <- check_result_size(sum(as.double(schedule_sizes(starts))), table$keys, bytes = 3 * 4 + 8)
  input <- list(population = table, intervals = table$intervals, rows = rows)
  warn_of_unknown_growth(as_result(starts, call_engine(rs_growth_rates, input)), "r")
}

# Keeps the schedules that start or end an interval, and adds `intervals`: the schedules `from` and `to`.
keep_intervals <- function(table, interval) {
  interval <- if (!is.null(interval)) check_whole(interval, min = 1)
  first <- which(starts_date(table))
  dates <- vctrs::data_frame(key = table$schedules$key[first], year = table$schedules$year[first] %||% 0L)
  later <- if (is.null(interval)) {
    ifelse(duplicated(dates$key, fromLast = TRUE), seq_along(first) + 1L, NA)
  } else {
    vctrs::vec_match(vctrs::data_frame(key = dates$key, year = dates$year + interval), dates)
  }
  check_has_intervals(table, dates, later, interval)

  date <- date_ids(table)
  is_used <- (!is.na(later) | seq_along(later) %in% later)[date]
  table <- keep_schedules(table, is_used)
  date <- date[is_used]
  check_sexes_stay(table)
  from <- which(!is.na(later[date]))
  # Every date of a key has the same sexes, so each lies equally far from its date's first schedule.
  table$intervals <- list(from = from, to = from + match(later[date[from]], date) - match(date[from], date))
  table
}

check_has_intervals <- function(table, dates, later, interval) {
  check_has_two_dates(table, "Add an earlier or a later count. A growth rate compares two.")
  unpaired <- which(tabulate(dates$key[!is.na(later)], max(dates$key)) == 0)
  if (length(unpaired) > 0) {
    years <- dates$year[dates$key == unpaired[[1]]]
    where <- describe_cells(vctrs::vec_slice(table$keys, unpaired[[1]]))
    stop_input(
      "year",
      sprintf("`population` must have two dates that are %s apart, as `interval` asks.", count_of(interval, "year")),
      x = sprintf("The dates of %s are %s.", where, enumerate(years)),
      i = sprintf("Use `interval = %d`, or leave it out to compare successive dates.", years[[2]] - years[[1]])
    )
  }
}

check_sexes_stay <- function(table) {
  schedules <- table$schedules
  if (is.null(schedules$sex)) {
    return(invisible())
  }
  series <- (schedules$key - 1L) * length(sex_levels) + schedules$sex
  short <- match(TRUE, tabulate(series)[series] < tabulate(schedules$key[starts_date(table)])[schedules$key])
  if (!is.na(short)) {
    own <- keep_schedules(table, schedules$key == schedules$key[[short]])
    check_sexes_present(own, sexes_in(own), "Add them, or drop that date. All dates need the same sexes.")
  }
}

pool_ages_remedy <- "Pool empty cells into wider groups with `regroup_ages(width = , open_age = )`."
zeros_remedy <- "Or set `zeros = \"na\"` to get `NA` there."

# Like `check_population()`, for counts whose logarithm is taken. `pooling` is the remedy for empty cells.
check_growing <- function(table, zeros, pooling = pool_ages_remedy) {
  table <- check_no_gaps(table)
  check_same_ages(table, table$schedules$key)
  is_excused <- function(cells) zeros == "na" | is_at_the_top(cells)
  check_values(table, "population", excused = function(cells) TRUE, remedy = "Give counts of 0 or more.")
  check_values(table, "population", excused = is_excused, remedy = paste("Fill them in.", zeros_remedy))
  empty <- cells_beyond(table, "population", c(2^-1074, Inf))
  remedy <- paste("0 has no logarithm.", pooling, zeros_remedy)
  stop_cells(table, "population", "is 0", keep_cells(empty, !is_excused(empty)), remedy, class = "zero")
  warn_if_last_group_closed(table)
  judge_totals(table)
  judge_growth(table)
  table
}

# Returns `result`, after one warning for all the rows in which `column` is missing.
warn_of_unknown_growth <- function(result, column, pooling = pool_ages_remedy) {
  if (anyNA(result[[column]])) {
    rows <- which(is.na(result[[column]]))
    shown <- vctrs::vec_slice(result, utils::head(rows, 3))
    where <- describe_cells(as.list(shown)[keys_of(result)], shown[["year"]], shown[["sex"]], shown[["age"]])
    youngest <- min(result[["age"]][rows] %||% 0L)
    warn_input(
      "unknown_growth",
      sprintf("Growth is `NA` in %s, where a count is zero or missing.", count_of(length(rows), "cell")),
      bullets(paste("At", where), length(rows)),
      i = if (youngest > last_well_observed_age) {
        sprintf("All are at age %d or above. `regroup_ages(open_age = )` pools the oldest ages.", youngest)
      } else {
        paste("Fill in missing counts.", pooling)
      }
    )
  }
  result
}
