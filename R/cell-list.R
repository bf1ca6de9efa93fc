# A population table cell by cell, for the functions that set one table against another.

# A data frame with a row for each cell, in the order of results: `schedule` and `row` as in `new_cells()`, `key`,
# `value`, and those of `year`, `sex` and `age` that the table has. With `age` comes `end`, where the group ends: Inf if
# its label is open, and NA for a last group whose label does not say.
list_cells <- function(table, ends = age_group_ends(table$grids)) {
  cells <- schedule_cells(table)
  schedules <- table$schedules
  columns <- lapply(schedules[intersect(c("key", "year", "sex"), names(schedules))], `[`, cells$schedule)
  if (table$has_age) {
    columns$age <- cells$age
    columns$end <- ends[grid_places(table)]
  }
  vctrs::new_data_frame(c(columns, cells[c("schedule", "row")], list(value = table$values$population[cells$row])))
}

age_group_ends <- function(grids) {
  as.double(ifelse(is.na(grids$width), following_ages(grids), grids$age + grids$width))
}

name_age_groups <- function(cells, which) {
  age <- cells$age[which]
  end <- cells$end[which]
  ifelse(is.finite(end), ifelse(end == age + 1, age, paste0(age, "-", end - 1)), paste0(age, "+"))
}

# `groups` number the sums from 1. A value whose group is NA is left out, and with `skip_na` so is one that is NA.
sum_groups <- function(values, groups, n = max(groups, na.rm = TRUE), skip_na = FALSE) {
  if (skip_na) {
    groups[is.na(values)] <- NA
  }
  call_engine(rs_sum_groups, list(values = as.double(values), groups = as.integer(groups), rows = n))$sums
}

# The columns of labels, besides year, sex and age, that `data` shares with `other`.
shared_labels <- function(data, other) {
  ours <- c("year", "sex", age_names, measure_names, further_flow_names, area_quantiles(data))
  is_label <- function(x) is.atomic(x) && (!is.double(x) || all(unclass(plain_numbers(x)) %% 1 == 0, na.rm = TRUE))
  names <- names(data)[has_columns(other, names(data)) & !fold_case(names(data)) %in% ours & nzchar(names(data))]
  names[vapply(.subset(data, names), is_label, TRUE)]
}

# Those of `candidates` without which cells of `data` would repeat, given `keys`.
keys_needed <- function(data, keys, candidates) {
  candidates <- candidates[has_columns(data, candidates) & !fold_case(candidates) %in% fold_case(keys)]
  for (name in rev(candidates)) {
    others <- c(keys, setdiff(candidates, name), "year", "sex", age_names)
    others <- c(others, if (!is.na(gender_position(data, c(keys, candidates)))) "gender")
    labels <- .subset(data, fold_case(names(data)) %in% fold_case(others))
    if (!vctrs::vec_duplicate_any(vctrs::new_data_frame(labels, n = row_count(data)))) {
      candidates <- setdiff(candidates, name)
    }
  }
  candidates
}

# The table as a result, with the columns of `data` that were not read after it.
with_unread_columns <- function(table, data, columns = NULL) {
  result <- as_result(table, columns)
  age <- utils::head(age_names[has_columns(data, age_names)], 1)
  read <- find_columns(data, c(setdiff(names(result), "age"), age), table$arg)
  others <- .subset(data, setdiff(seq_along(data), read))
  add_columns(result, lapply(others, vctrs::vec_slice, schedule_cells(table)$row))
}
