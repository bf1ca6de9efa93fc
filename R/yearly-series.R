# Turns any table with years into one row for each key and year, for the charts over time and for `summary()`.

# Keys whose values are futures of the same people.
future_keys <- c("variant", "scenario")

# The columns that can be added up over ages and sexes.
additive_names <- function() {
  c("population", "count", flow_names, further_flow_names)
}

# The keys, as `find_keys()` gives them. A chart adds nothing up across keys, so without `by` it can safely take other
# labels for keys where rows repeat, as in a table that was read from a file. `values` are never keys.
chart_keys <- function(by, data, values = NULL) {
  keys <- find_keys(by, list(data), reserved = fold_case(as.character(values)))
  folded <- fold_case(names(data))
  is_text <- text_columns(data)
  has_moves <- any(c("probability", "moves") %in% folded)
  keys <- union(keys, names(data)[folded == "band" & is_text | folded %in% c("from", "to") & has_moves])
  if (rlang::quo_is_null(by)) with_labels_of_repeats(keys, data, values) else keys
}

text_columns <- function(data) {
  vapply(data, function(column) is.character(column) || is.factor(column) || is.logical(column), TRUE)
}

# Adds to `keys` the columns of text, and then of whole numbers, that tell repeated rows apart.
with_labels_of_repeats <- function(keys, data, values) {
  folded <- fold_case(names(data))
  is_text <- text_columns(data)
  is_cell <- folded %in% c("year", "sex", "gender", age_names, "age_reached")
  is_free <- !is_cell & !folded %in% c(measure_names, indicator_names, additive_names(), fold_case(c("", values)))
  is_code <- function(column) is.numeric(column) && isTRUE(all(unclass(column) %% 1 == 0))
  repeats <- function() vctrs::vec_duplicate_any(vctrs::new_data_frame(.subset(data, c(keys, names(data)[is_cell]))))
  others <- setdiff(names(data)[is_free], keys)
  for (name in others[order(!is_text[others])]) {
    if ((is_text[[name]] || is_code(data[[name]])) && repeats()) {
      cells <- .subset(data, c(keys, names(data)[is_cell]))
      before <- max(group_rows(cells, row_count(data)))
      if (max(group_rows(c(cells, list(data[[name]])), row_count(data))) > before) keys <- c(keys, name)
    }
  }
  keys
}

# The schedule table's values, added up over ages and sexes. It need not have all ages, but each year needs the same.
yearly_sums <- function(table) {
  if (table$has_age) {
    # The ages of `apply_rates()` are those of its rates, which may leave some out.
    table <- if ("count" %in% names(table$values)) table else check_no_gaps(table)
    check_same_ages(table)
  }
  check_sexes_add_up(table)
  cells <- schedule_cells(table)
  date <- date_ids(table)[cells$schedule]
  dates <- lapply(table$schedules[c("key", "year")], `[`, starts_date(table))
  new_result(table$keys, dates, 1L, NULL, lapply(table$values, function(value) sum_groups(value[cells$row], date)))
}

# Says which part of a population the table holds, or is `NULL` if it may be all.
describe_part <- function(table) {
  sexes <- sexes_in(table)
  first <- if (table$has_age) min(first_ages(table)) else 0
  last <- if (table$has_age) max(last_ages(table)) else Inf
  words <- c(
    if (length(sexes) == 1 && sexes != sex_both) paste(sex_words[[sexes]], "only"),
    if (first > 0 || last < 70) sprintf("Age groups that start at %s", paste(unique(c(first, last)), collapse = " to "))
  )
  if (length(words) > 0) paste(words, collapse = ". ")
}
