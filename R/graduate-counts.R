# Takes in the deaths or births that `graduate()` smooths.

choose_events <- function(data, reference) {
  events <- names(rate_of_events)
  choose_columns(data, lapply(events, c, "exposure"), "data")
  events <- events[has_columns(data, events)]
  if (length(events) > 1) {
    events <- events[has_columns(reference, events) | has_columns(reference, rate_of_events)]
  }
  if (length(events) != 1) {
    stop_input(
      "column",
      "`data` has both `deaths` and `births`, and only one can be graduated at a time.",
      i = "Drop one of them, or give a `reference` with either `mx` or `fx`."
    )
  }
  events
}

as_event_counts <- function(data, keys, events) {
  table <- as_schedule_table(data, "data", keys, c(events, "exposure"))
  if (events == "births") {
    table <- close_end_groups(table)
    table$beside_population <- has_columns(data, "population")
  }
  table
}

# Repeats the table for the values of keys that only another table has. `joined` comes from `join_keys()`.
repeat_for_keys <- function(table, joined) {
  sizes <- tabulate(table$schedules$key, row_count(table$keys))
  units <- joined$units[[1]]
  table$schedules <- lapply(table$schedules, `[`, sequence(sizes[units], from = (cumsum(sizes) - sizes + 1L)[units]))
  table$schedules$key <- rep.int(seq_along(units), sizes[units])
  table$keys <- joined$keys
  table
}

check_counts <- function(table, events) {
  if (events == "births") {
    table <- check_no_gaps(keep_mothers(table))
    check_last_group_usual(table)
    excused <- function(cells) table$beside_population & is_outside_childbearing(cells)
  } else {
    table <- check_no_gaps(table)
    warn_if_last_group_closed(table)
    excused <- is_at_the_top
  }
  counts <- table$values[[events]]
  remedy <- sprintf("Correct them. For a cell without data, put 0 in both `%s` and `exposure`.", events)
  check_values(table, events, excused = excused, remedy = remedy)
  check_values(table, "exposure", excused = function(cells) excused(cells) & counts[cells$row] %in% c(0, NA))
  unexposed <- unexposed_cells(table)
  stop_cells(
    table, events, "is above 0 without any `exposure`", keep_cells(unexposed, counts[unexposed$row] > 0),
    "Give the person-years lived there, or widen the groups with `regroup_ages()`."
  )
  check_exposure_units(table, events, below = 80)
  table
}

# Results hold lower bounds, from which the last group of mothers is taken to be as wide as the one before.
check_last_group_usual <- function(table) {
  grids <- table$grids
  differs <- grids$size > 1 & hides_last_width(grids)
  schedule <- match(TRUE, differs[table$schedules$grid])
  if (!is.na(schedule)) {
    stop_input(
      "uneven_ages",
      "The last age group of `data` must be as wide as the one before, or the result could not show its width.",
      x = sprintf("Its width differs at %s.", name_cells(table, schedule, last_ages(table)[[schedule]])),
      i = "Add an older group of the same width without births, or even the groups out with `regroup_ages(width = )`."
    )
  }
}

# Brings together the schedules that are smoothed as one series, and adds `years`, the number in each series.
arrange_in_series <- function(table, across_years) {
  schedules <- table$schedules
  table$across_years <- across_years
  if (!across_years) {
    table$years <- rep.int(1L, length(schedules$key))
    return(table)
  }
  if (is.null(schedules$year)) {
    stop_input("column", "`across_years = TRUE` needs a column `year` in `data`.", i = "Add it, or graduate by age.")
  }
  series <- 3 * schedules$key + (schedules$sex %||% 0)
  sorted <- order(series, method = "radix")
  table$schedules <- lapply(schedules, `[`, sorted)
  series <- series[sorted]
  check_same_ages(table, series)
  check_series_even(table, series)
  table$years <- rle(series)$lengths
  table
}

check_series_even <- function(table, series) {
  later <- which(duplicated(series))
  steps <- table$schedules$year[later] - table$schedules$year[later - 1L]
  rising <- order(steps)
  shortest <- steps[rising][match(series[later], series[later][rising])]
  gaps <- which(steps > shortest)
  if (length(gaps) > 0) {
    shown <- later[utils::head(gaps, 3)]
    table$schedules$year[shown] <- table$schedules$year[shown - 1L] + shortest[utils::head(gaps, 3)]
    stop_input(
      "year",
      "`data` has gaps in its years, and `across_years = TRUE` needs them evenly spaced.",
      bullets(paste("Missing:", name_cells(table, shown)), length(gaps)),
      i = "Add them. Rows with 0 events and 0 exposure get rates from the years around them."
    )
  }
}

# Names series by their first schedules.
name_series <- function(table, schedules) {
  if (table$across_years) {
    table$schedules$year <- NULL
  }
  name_cells(table, schedules)
}
