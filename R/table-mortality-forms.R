# A table may give mortality in several forms, such as `mx` and `qx`. One is used, and the others fill what it lacks.

# `qx` says nothing of the open group, whose `ax` is its life expectancy. Published tables print that beside it.
with_open_expectancy <- function(table, data) {
  ex <- if (table$measure == "qx") printed_expectancies(data)
  if (is.null(ex)) {
    return(table)
  }
  ax <- table$values$ax %||% rep(NA_real_, length(ex))
  rows <- open_rows(table)
  rows <- rows[which(is.na(ax[rows]) & ex[rows] > 0)]
  if (length(rows) > 0) {
    table$values$ax <- replace(ax, rows, ex[rows])
  }
  table
}

# `ex`, or else `Tx / lx`, or `NULL`. Without `lx`, the name `Ex` may stand for exposure.
printed_expectancies <- function(data) {
  columns <- spare_numbers(data, c(if ("ex" %in% names(data) || has_columns(data, "lx")) "ex", "Tx", "lx"))
  ex <- columns[["ex"]] %||% (columns[["Tx"]] / replace(columns[["lx"]], columns[["lx"]] %in% 0, NA))
  if (length(ex) > 0 && !any(ex > longest_expectancy, na.rm = TRUE)) ex
}

open_rows <- function(table) {
  cells <- schedule_cells(table)
  cells$row[is_in_last_group(table, cells)]
}

# Binding a history to a forecast leaves each form empty in the other's rows. Counts give `mx` exactly, so they fill
# it. For other forms this adds `other_form`: the form that each row without a value has instead, or NA.
with_other_forms <- function(table, data) {
  measure <- table$measure
  if (measure == "deaths" || !anyNA(table$values[[measure]])) {
    return(table)
  }
  columns <- spare_numbers(data, unlist(rates_first))
  if (measure == "mx") {
    rates <- columns[["deaths"]] / columns[["exposure"]]
    rows <- which(is.finite(rates))
    rows <- rows[is.na(table$values$mx[rows]) & columns[["exposure"]][rows] > 0]
    table$values$mx[rows] <- rates[rows]
  }
  table$other_form <- rep(NA_character_, row_count(data))
  for (form in Filter(function(form) all(form %in% names(columns)), rev(rates_first))) {
    table$other_form[stats::complete.cases(columns[form])] <- form[[1]]
  }
  table$other_form[!is.na(table$values[[measure]])] <- NA
  table
}

check_one_form <- function(table) {
  if (is.null(table[["other_form"]])) {
    return(invisible())
  }
  cells <- schedule_cells(table)
  bare <- keep_cells(cells, is_empty_schedule(table, table$measure)[cells$schedule])
  bare <- keep_cells(bare, !is.na(table$other_form[bare$row]))
  if (length(bare$row) > 0) {
    form <- table$other_form[[bare$row[[1]]]]
    stop_cells(table, table$measure, "is missing", bare, paste(
      sprintf("Those rows have `%s` instead, but one column must serve the whole table.", form),
      "If you bound tables together, pass each of them through `life_table()` first."
    ))
  }
}

# For each schedule, whether `column` is missing at all its ages.
is_empty_schedule <- function(table, column) {
  missing <- cells_outside(table, table$values[[column]], c(-Inf, Inf))
  tabulate(missing$schedule, length(table$schedules$key)) == schedule_sizes(table)
}
