# Checks mortality that is given by a life table's `lx`, `dx` or `ex`. The engine finds the rates behind them.

lone_columns <- c("lx", "dx", "ex")

# No life expectancy is higher.
longest_expectancy <- 150

# Tables that end before this age, with more than this share alive, leave most of life to the extrapolation.
earliest_usual_open_age <- 75
many_survivors <- 0.25

# `Dx` and `Ex` often stand for deaths and exposure.
counts_remedy <- "If the columns count observed deaths and the people at risk, name them `deaths` and `exposure`."

# The optional columns that are read beside `measure`.
columns_beside <- function(measure) {
  switch(measure, sx = NULL, Lx = "lx", lx = , dx = c("ax", "ex", "Tx"), "ax")
}

has_remaining_years <- function(table) {
  table$measure %in% c("lx", "dx") && any(c("ex", "Tx") %in% names(table$values))
}

check_dx_is_not_counts <- function(data, arg) {
  if (has_columns(data, "exposure")) {
    stop_input(
      "column", sprintf("`%s` has `dx` beside `exposure`, but `dx` stands for the deaths of a life table.", arg),
      i = "If it counts observed deaths, name it `deaths`. Otherwise drop `exposure`."
    )
  }
}

# The cells of the table, with the `value` of `column`, and the `width` of the closed groups.
life_cells <- function(table, column) {
  cells <- schedule_cells(table)
  cells$value <- table$values[[column]][cells$row]
  cells$is_first <- !duplicated(cells$schedule)
  cells$width <- replace(c(diff(cells$age), NA), is_in_last_group(table, cells), NA)
  cells
}

# The value of the next age, or NA in the open group.
at_next_age <- function(values, cells) {
  replace(c(values[-1], NA), is.na(cells$width), NA)
}

# Offices leave the ages that nobody reaches empty, so missing values may end a schedule above age 95.
check_known_until_the_top <- function(table, column) {
  check_values(table, column, excused = is_at_the_top)
  cells <- life_cells(table, column)
  is_hole <- is.na(cells$value) & (cells$is_first | at_next_age(cells$value, cells) > 0)
  stop_cells(table, column, "is missing", keep_cells(cells, is_hole), "Fill them in.")
  cells
}

check_expectancies <- function(table) {
  cells <- check_known_until_the_top(table, "ex")
  check_expectancies_in_years(table)
  is_zero <- cells$value == 0 & (!is_at_the_top(cells) | cells$is_first | at_next_age(cells$value, cells) > 0)
  remedy <- "Those who reach an age live some time beyond it. Correct them, or drop the ages that nobody reaches."
  stop_cells(table, "ex", "is 0", keep_cells(cells, is_zero), remedy)
  following <- at_next_age(cells$value, cells)
  slack <- max(min(rounding_unit(cells$value), 0.1), 0.01) + 1e-9
  stop_cells(
    table, "ex", "falls to the next age by more than the width of its group",
    keep_cells(cells, following > 0 & cells$value - following > cells$width + slack),
    "That would take a negative death rate. `ex` is the years left to live at an age; correct it, or the ages."
  )
  warn_if_ages_at_death(table, cells, following)
  inform_if_rates_run_out(table, table$values["ex"])
}

check_expectancies_in_years <- function(table) {
  stop_cells(
    table, "ex", sprintf("is above %d", longest_expectancy), cells_beyond(table, "ex", c(0, longest_expectancy)),
    paste("`ex` is life expectancy in years.", counts_remedy)
  )
}

# Some offices publish `x + ex`, which never falls.
warn_if_ages_at_death <- function(table, cells, following) {
  is_odd <- is.na(cells$width) & cells$age >= 60 & cells$value > cells$age
  if (any(is_odd, na.rm = TRUE) && !any(following < cells$value, na.rm = TRUE)) {
    warn_input(
      "implausible", cells_report(table, "ex", "looks like the expected age at death", keep_cells(cells, is_odd)),
      i = "`ex` is the years left to live. Subtract the age from it."
    )
  }
}

check_survivors <- function(table) {
  measure <- table$measure
  cells <- check_known_until_the_top(table, measure)
  cells$value[is.na(cells$value)] <- 0
  cells$alive <- if (measure == "lx") cells$value else sum_from_the_top(cells)
  remedy <- "A life table starts with somebody alive. Correct them, or leave that table out."
  stop_cells(table, measure, "leaves nobody alive", keep_cells(cells, cells$is_first & cells$alive == 0), remedy)
  rises <- !cells$is_first & cells$alive > c(Inf, utils::head(cells$alive, -1)) * (1 + 1e-12)
  stop_cells(
    table, measure, "rises with age", keep_cells(cells, rises),
    "`lx` is the number still alive at an age, which cannot rise. If these are the years lived, name the column `Lx`."
  )
  for (column in intersect(c("ex", "Tx"), names(table$values))) {
    check_remaining_years(table, column, cells)
  }
  open <- keep_cells(cells, is.na(cells$width))
  open$radix <- cells$alive[cells$is_first]
  is_stated <- function(values) (values[open$row] > 0) %in% TRUE
  beside <- table$values[intersect(columns_beside(measure), names(table$values))]
  assumed <- keep_cells(open, !Reduce(`|`, lapply(beside, is_stated), logical(length(open$row))))
  is_doubted <- is_judging() &&
    if (measure == "lx") warn_if_lx_like_person_years(table, cells) else warn_if_deaths_miss_radix(table, cells)
  if (!is_doubted && is_judging()) {
    warn_if_cut_early(table, assumed)
  }
  if (length(assumed$row) > 0) {
    inform_input(
      "open_rate_assumed",
      sprintf("`%s` in `%s` gives no death rate for the open age group, so it is extrapolated.", measure, table$arg),
      i = coarse_extrapolation_caution(table, assumed),
      i = "To set it, add a column `ex` with that group's life expectancy. It may be `NA` at the other ages."
    )
  }
}

# Groups such as 0-4, 5-9 take one more step, which is too low a rate for an open group that many reach.
coarse_extrapolation_caution <- function(table, open) {
  grid <- table$schedules$grid[open$schedule]
  is_coarse <- last_closed_widths(table$grids)[grid] > 1 & !table$grids$splits_infants[grid]
  if (any(is_coarse & open$alive > many_survivors * open$radix, na.rm = TRUE)) {
    "Many people reach that group, so life expectancy may come out too high, by a year or more."
  }
}

# Sums within schedules, one age at a time, so that no schedule's rounding reaches another.
sum_from_the_top <- function(cells) {
  sums <- cells$value
  closed <- which(!is.na(cells$width))
  for (at in rev(split(closed, cells$age[closed]))) {
    sums[at] <- sums[at] + sums[at + 1L]
  }
  sums
}

# Those who die in a group live between none and all of its years.
check_remaining_years <- function(table, column, cells) {
  check_values(table, column, excused = function(cells) TRUE, remedy = "Correct them.")
  given <- table$values[[column]][cells$row]
  if (column == "ex") {
    check_expectancies_in_years(table)
  }
  per_head <- if (column == "Tx") cells$alive else 1
  ex <- given / per_head
  following <- at_next_age(ex, cells)
  surviving <- at_next_age(cells$alive, cells) / cells$alive
  slack <- 0.1 + rounding_unit(given) / per_head + 2 * rounding_unit(cells$value) * (ex + cells$width) / cells$alive
  is_off <- ex < surviving * (cells$width + following) - slack | ex > cells$width + surviving * following + slack
  stop_cells(
    table, column, sprintf("contradicts `%s`", table$measure), keep_cells(cells, is_off & !is_at_the_top(cells)),
    "They must come from one life table, on one radix. Keep the column that you mean, and drop the other."
  )
}

# Survivors at fewer ages say less about when people die, above all in the open group.
inform_if_years_lived_lost <- function(table, labels) {
  measures <- names(table$values)
  measure <- Find(function(set) all(set %in% measures), rates_first)[1]
  is_bare <- isTRUE(measure %in% c("lx", "dx")) && !any(columns_beside(measure) %in% measures)
  if (is_bare && any(schedule_sizes(labels) < schedule_sizes(table))) {
    inform_input(
      "years_lived_lost",
      sprintf("`%s` alone does not keep life expectancy when age groups are merged.", measure),
      i = "To keep it, regroup the whole life table: pass `life_table(data)` instead of `data`."
    )
  }
}
