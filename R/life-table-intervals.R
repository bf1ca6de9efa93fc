# What `life_table()` needs for intervals, and for pooling the sexes: the counts behind the rates.

check_level <- function(level) {
  if (is.null(level)) {
    return(NULL)
  }
  is_between <- function(low, high) is.numeric(level) && isTRUE(level > low & level < high)
  if (!is_between(0, 1)) {
    is_percent <- is_between(1, 100)
    stop_argument(
      "level", "a share between 0 and 1, such as 0.95", level,
      i = if (is_percent) sprintf("For %s%%, use `level = %s`.", format_value(level), format_value(level / 100))
    )
  }
  as.double(level)
}

# A column that `as_mortality()` did not take, or `NULL`. The lecture layout has one row for both sexes.
further_column <- function(table, data, name) {
  position <- find_columns(data, name, table$arg)
  if (!is.na(position)) rep_len(number_column(data, position, table$arg), length(table$values[[1]]))
}

with_exposure_of_rates <- function(table, data) {
  if (table$measure == "mx") {
    table$values$exposure <- further_column(table, data, "exposure")
  }
  table
}

check_exposure <- function(table, alternative) {
  remedy <- paste("Correct them, or fill them in.", alternative)
  check_values(table, "exposure", excused = is_at_the_top, remedy = remedy)
}

check_has_counts <- function(table, data) {
  if (is.null(table$values$exposure)) {
    stop_input(
      "column",
      sprintf("`level` needs the counts behind the rates, which `%s` does not have.", table$arg),
      x = sprintf("Its columns are %s.", enumerate(backtick(names(data)), shown = 12)),
      i = "Give `deaths` and `exposure` by `age`, or `mx` and `exposure`. Or leave out `level`.",
      i = "`exposure` is person-years: the mean population times the number of years in which the deaths were counted."
    )
  }
}

# Beside `deaths`, `check_deaths()` has seen to this.
check_rates_are_exposed <- function(table) {
  if (table$measure == "mx" && !is.null(table$values$exposure)) {
    check_exposure(table, "A forecast has no exposure, so leave out `level` for it.")
    unexposed <- unexposed_cells(table)
    remedy <- "Without exposure, the precision of a rate is unknown. Use wider groups from `regroup_ages()`."
    stop_cells(table, "exposure", "is 0", keep_cells(unexposed, !is_at_the_top(unexposed)), remedy)
  }
}

life_tables_with_limits <- function(table, level, radix) {
  input <- list(
    mortality = table, exposure = table$values$exposure, quantile = stats::qnorm((1 - level) / 2, lower.tail = FALSE),
    radix = radix, rows = life_table_rows(table, 10)
  )
  as_result(table, call_engine(rs_life_table_with_limits, input, function(fault) {
    if (fault$kind == "open_group_never_dies") stop_no_open_deaths(table)
    explain_rates(list(mortality = table))(fault)
  }))
}

# Names all the populations at once, and the highest open age that serves them all.
stop_no_open_deaths <- function(table) {
  cells <- schedule_cells(table)
  cells <- keep_cells(cells, table$values[[table$measure]][cells$row] > 0)
  oldest <- replace(rep(-1L, length(table$schedules$key)), cells$schedule, cells$age)
  open_age <- last_ages(table)
  empty <- which(oldest < open_age & (open_age <= last_well_observed_age | oldest < 0))
  if (length(empty) == 0) {
    return(invisible())
  }
  sex <- table$schedules$sex[empty]
  stop_keys(
    "value",
    sprintf("`%s` has an open age group in which nobody dies, so life expectancy would be infinite.", table$arg),
    table$keys, table$schedules$key[empty],
    paste0("no deaths at ", open_age[empty], "+", if (!is.null(sex)) paste0(" (", sex_levels[sex], ")")),
    lower_open_age_remedy(table, min(oldest[empty])),
    year = table$schedules$year[empty]
  )
}

lower_open_age_remedy <- function(table, oldest_death) {
  if (oldest_death <= 0) {
    return("Add up the counts of more years or areas, or leave these populations out.")
  }
  round_age <- oldest_death %/% 5L * 5L
  sprintf(
    "Close the table earlier with `regroup_ages(open_age = %d)`%s, or add up the counts of more years.",
    if (round_age > max(first_ages(table)) && round_age %in% table$grids$age) round_age else oldest_death,
    if (length(table$keys) > 0) " and the same `by`" else ""
  )
}

# `verb` changes the age groups of `data`, and the limits cannot follow without the counts.
drop_expectancy_limits <- function(data, keys, verb) {
  limits <- setdiff(intersect(c("ex_lower", "ex_upper"), names(data)), keys)
  if (length(limits) == 0) {
    return(data)
  }
  warn_input(
    "columns_dropped",
    sprintf("Dropped %s of `data`, because an interval depends on the age groups.", enumerate(backtick(limits))),
    i = if (verb == "regroup_ages") {
      "For new intervals, regroup the deaths and exposures, and pass those to `life_table(level = )`."
    } else {
      "Life expectancy at the original ages has not changed, so the intervals in `data` still hold for them."
    }
  )
  data[!names(data) %in% limits]
}
