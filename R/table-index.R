# The one way from a user's data frame to a schedule table, whose fields `new_schedule_table()` lists. It copies no
# column. `values` are the columns needed and `optional` those taken if present; `keys` that `data` lacks are left out.
# `reached` says whether the caller can work with `age_reached` in place of `age`.
as_schedule_table <- function(data, arg, keys, values, optional = NULL, age = c("required", "optional"),
                              newborns = FALSE, reached = FALSE) {
  by_age_reached <- is_by_age_reached(data)
  if (by_age_reached && !reached) {
    stop_age_reached(arg)
  }
  wanted <- c("year", "sex", values, optional)
  found <- find_columns(data, c(wanted, keys, if (by_age_reached) "age_reached" else age_column_name(data)), arg)
  positions <- found[seq_along(wanted)]
  if (is.na(positions[["sex"]])) {
    positions[["sex"]] <- gender_position(data, keys)
  }
  key_positions <- found[length(wanted) + seq_along(keys)]
  age_position <- found[[length(found)]]
  missing <- c(if (is.na(age_position) && age[[1]] == "required") "age", values[is.na(positions[values])])
  if (length(missing) > 0) {
    stop_missing_column(data, backtick(missing[[1]]), arg)
  }
  labels <- list(
    keys = lapply(key_positions[!is.na(key_positions)], label_column, data = data, arg = arg),
    year = label_column(data, positions[["year"]], arg, "year"),
    sex = label_column(data, positions[["sex"]], arg, "sex"),
    age = label_column(data, age_position, arg, "age")
  )
  table <- index_table(labels, row_count(data), arg, newborns && !by_age_reached, by_age_reached)
  value_positions <- positions[-(1:2)]
  table$values <- lapply(value_positions[!is.na(value_positions)], number_column, data = data, arg = arg)
  inform_of_later_twins(data, positions[values], arg)
  table$wide_columns <- attr(data, "cohortcast_wide_columns")
  used <- c(positions, age_position, key_positions)
  check_no_repeats(table, data, used, as.character(keys))
  table <- note_unread_labels(table, data, used)
  recall_labels(drop_redundant_totals(table), data)
}

index_table <- function(labels, n_rows, arg, newborns, by_age_reached = FALSE) {
  index <- call_engine(rs_index_rows, c(labels, rows = n_rows))
  rows <- index$keys$row
  keys <- if (length(labels$keys) == 0) {
    list(distinct = no_keys, id = rep.int(1L, length(rows)))
  } else {
    sort_keys(vctrs::new_data_frame(lapply(labels$keys, vctrs::vec_slice, rows), n = length(rows)))
  }
  parse_distinct <- function(name, parse) {
    rows <- index[[name]]$row
    if (!is.null(labels[[name]])) parse(labels[[name]][rows], rows, arg)[index[[name]]$id]
  }
  schedules <- list(key = keys$id[index$keys$id])
  schedules$year <- parse_distinct("year", parse_year_labels)
  schedules$sex <- parse_distinct("sex", parse_sex_labels)

  rank <- schedule_rank(schedules)
  sorted <- if (is.unsorted(rank, strictly = TRUE)) order(rank, method = "radix")
  if (!is.null(sorted) && is.unsorted(rank[sorted], strictly = TRUE)) {
    # Two spellings of one label have split a schedule.
    return(index_table(respell_labels(labels, arg), n_rows, arg, newborns, by_age_reached))
  }
  schedules <- c(schedules, index[c("grid", "start")])
  new_schedule_table(
    arg = arg,
    keys = keys$distinct,
    schedules = if (is.null(sorted)) schedules else lapply(schedules, `[`, sorted),
    grids = index_grids(labels$age, index, n_rows, arg, newborns, if (by_age_reached) "age_reached" else "age"),
    order = index$order,
    has_age = !is.null(labels$age),
    by_age_reached = by_age_reached
  )
}

# The table's row at a place, counted from 0, in the schedules' order.
row_at <- function(order, place) {
  if (is.null(order)) place + 1L else order[place + 1L] + 1L
}

# A number that sorts by key, year and sex. It stays below 2^53, and so exact, for over a billion keys.
schedule_rank <- function(schedules) {
  (schedules$key * (2 * max_year + 1) + (schedules$year %||% 0)) * 3 + (schedules$sex %||% 0)
}

respell_labels <- function(labels, arg) {
  rows <- seq_along(labels$year %||% labels$sex)
  labels$keys <- lapply(labels$keys, function(key) vctrs::vec_slice(key, vctrs::vec_duplicate_id(key)))
  labels$year <- if (!is.null(labels[["year"]])) parse_year_labels(labels$year, rows, arg)
  labels$sex <- if (!is.null(labels[["sex"]])) sex_levels[parse_sex_labels(labels$sex, rows, arg)]
  labels
}

index_grids <- function(labels, index, n_rows, arg, newborns, column) {
  start <- index$start[index$grid_example]
  size <- c(index$start, n_rows)[index$grid_example + 1L] - start
  offset <- sequence(size, from = 0L)
  rows <- row_at(index$order, rep.int(start, size) + offset)
  ages <- parse_age_labels(if (is.null(labels)) integer(length(rows)) else labels[rows], rows, arg, newborns, column)
  grid <- rep.int(seq_along(size), size)
  rank <- grid * (max_age + 2) + ages$age
  sorted <- if (is.unsorted(rank)) order(rank, method = "radix") else TRUE
  list(
    first = cumsum(size) - size + 1L,
    size = size,
    age = ages$age[sorted],
    width = ages$width[sorted],
    offset = offset[sorted]
  )
}

drop_redundant_totals <- function(table) {
  sex <- table$schedules$sex
  if (!any(sex == sex_both)) {
    return(table)
  }
  date <- date_ids(table)
  is_redundant <- sex == sex_both & tabulate(date)[date] == length(sex_levels)
  if (any(is_redundant)) {
    inform_input("totals_dropped", sprintf("Dropped the rows of `%s` for both sexes together.", table$arg))
  }
  keep_schedules(table, !is_redundant)
}
