# Finds the total that each cell of a projection counts towards.

# `totals` and `table` have been read, `cells` lists the latter, and `data` is the data frame behind it. Gives the
# `table` of totals, those of its `cells` that are in use, their `totals`, and the `total_of_cell`, or NA.
as_margin <- function(totals, table, cells, data) {
  check_margin_detail(totals, table)
  wanted <- vctrs::data_frame(key = margin_keys(totals, cells, data))
  wanted$year <- if (!is.null(totals$schedules$year)) cells[["year"]]
  wanted$sex <- if (!is.null(totals$schedules$sex)) cells[["sex"]]
  schedules <- vctrs::new_data_frame(totals$schedules[names(wanted)])
  schedule <- vctrs::vec_match(wanted, schedules)
  if (!is.null(wanted[["sex"]])) {
    wanted$sex <- sex_both
    is_together <- is.na(schedule) & vctrs::vec_in(wanted, schedules)
    schedule[is_together] <- vctrs::vec_match(wanted, schedules)[is_together]
    check_both_sexes(table, cells, is_together, totals$arg)
  } else {
    check_sexes_add_up(keep_schedules(table, tabulate(cells$schedule[!is.na(schedule)], max(cells$schedule)) > 0))
  }
  if (all(is.na(schedule))) {
    stop_no_common_cells(list(table, totals))
  }
  is_used <- tabulate(schedule, row_count(schedules)) > 0
  totals <- keep_schedules(totals, is_used)
  check_values(totals, "population", remedy = "Give a total of 0 or more in every row, or drop the row.")
  groups <- list_cells(totals)
  total <- cumsum(is_used)[schedule]
  if (totals$has_age) {
    total <- nest_ages(cells, total, groups, totals)
  } else if (table$has_age && min(cells$age) > 0) {
    inform_input("ages_partial", sprintf(
      "`%s` has no `age`, so it is taken to count only the ages from %d, where `projection` starts.",
      totals$arg, min(cells$age)
    ))
  }
  report_uncovered(totals, table, cells, total, wanted$key)
  if (is.null(totals$schedules$year) && length(years_in(table)) > 1) {
    inform_input("totals_constant", sprintf("`%s` has no `year`, so it applies to every year.", totals$arg))
    total <- total + row_count(groups) * (match(cells$year, years_in(table)) - 1L)
    groups <- vctrs::vec_cbind(
      vctrs::vec_rep(groups, length(years_in(table))), year = rep(years_in(table), each = row_count(groups))
    )
    is_used <- tabulate(total, row_count(groups)) > 0
    groups <- vctrs::vec_slice(groups, is_used)
    total <- cumsum(is_used)[total]
  }
  list(table = totals, cells = groups, totals = groups$value, total_of_cell = total)
}

check_margin_detail <- function(totals, table) {
  check_one_date(table, totals)
  has_sex <- !is.null(table$schedules$sex)
  is_finer <- c(
    age = totals$has_age && !table$has_age,
    sex = if (has_sex) {
      all(sexes_in(table) == sex_both) && any(sexes_in(totals) < sex_both)
    } else {
      length(sexes_in(totals)) > 1
    }
  )
  if (any(is_finer)) {
    stop_finer_totals(totals, names(which(is_finer)))
  }
}

stop_finer_totals <- function(totals, columns) {
  stop_input(
    "keys",
    sprintf("`%s` is split by %s, but `projection` is not.", totals$arg, enumerate(backtick(columns))),
    i = sprintf("Add up `%s` so that it is no longer split that way, or split `projection` too.", totals$arg)
  )
}

# For each cell, its row of the keys of `totals`.
margin_keys <- function(totals, cells, data) {
  positions <- find_columns(data, names(totals$keys), "projection")
  shared <- names(totals$keys)[!is.na(positions)]
  if (vctrs::vec_duplicate_any(totals$keys[shared])) {
    stop_finer_totals(totals, setdiff(names(totals$keys), shared))
  }
  labels <- lapply(positions[shared], label_column, data = data, arg = "projection")
  labels <- sort_keys(vctrs::new_data_frame(labels, n = row_count(data)))
  match_keys(labels$distinct, totals, shared)[labels$id[cells$row]]
}

check_both_sexes <- function(table, cells, is_together, arg) {
  schedules <- unique(cells$schedule[is_together & cells$sex != sex_both])
  if (length(schedules) > 0) {
    remedy <- sprintf("Add them, because `%s` is for both sexes together.", arg)
    check_sexes_present(keep_schedules(table, seq_along(table$schedules$key) %in% schedules), each_sex, remedy)
  }
}

# For each cell, the row of `groups` that holds its ages, given its `schedule` among the totals. Every group must be
# made of whole groups of each schedule of the projection that counts towards it.
nest_ages <- function(cells, schedule, groups, totals) {
  rank <- function(schedule, age) schedule * (max_age + 1) + age
  end_of <- function(cells) ifelse(is.na(cells$end), Inf, cells$end)
  group <- findInterval(rank(schedule, cells$age), rank(groups$schedule, groups$age))
  group[group %in% 0L] <- NA
  group[which(groups$schedule[group] != schedule | cells$age >= end_of(groups)[group])] <- NA

  run <- ifelse(is.na(group), 0, cells$schedule * as.double(row_count(groups)) + group)
  is_first <- c(TRUE, diff(run) != 0)
  is_last <- c(is_first[-1], TRUE)
  is_ragged <- is_first & cells$age != groups$age[group] | is_last & end_of(cells) != end_of(groups)[group]
  n_schedules <- tabulate(schedule[!duplicated(cells$schedule)], max(groups$schedule))
  is_short <- tabulate(group[is_first], row_count(groups)) < n_schedules[groups$schedule]
  misfits <- sort(union(group[which(is_ragged)], which(is_short)))
  if (length(misfits) > 0) {
    shown <- utils::head(misfits, 3)
    where <- name_cells(totals, shown, among = groups)
    stop_input(
      "age",
      sprintf("The age groups of `%s` are not made of whole groups of `projection`.", totals$arg),
      bullets(sprintf("At %s, it has %s", where, name_age_groups(groups, shown)), length(misfits)),
      i = "If its groups are too narrow, or go beyond the projection's open age, merge them with `regroup_ages()`.",
      # Split totals would be smooth, and would wipe out the projection's own ages.
      i = "If they are wide, keep them as they are, and split `projection` instead, with `regroup_ages(width = 1)`.",
      i = if (max(cells$age) >= lowest_extended_age && max(groups$age) > max(cells$age)) {
        "As the totals go on to older ages, you can also raise the projection's open age with `extend_ages()`."
      }
    )
  }
  group
}

# `key` is each cell's row of the keys of `totals`.
report_uncovered <- function(totals, table, cells, total, key) {
  is_covered <- !is.na(total)
  date <- date_ids(table)[cells$schedule]
  left <- which(!is_covered & tabulate(date[is_covered], max(date))[date] > 0)
  if (length(left) > 0) {
    inform_input(
      "cells_uncovered",
      sprintf("`%s` has no total for %s in the years that it covers.", totals$arg, count_of(length(left), "cell")),
      bullets(paste("At", name_cells(table, utils::head(left, 3), among = cells)), length(left))
    )
  }
  if (is.null(cells[["year"]])) {
    return(invisible())
  }
  # If an area lacks a year, the others make up for its people.
  present <- vctrs::data_frame(parent = key, key = cells$key, year = cells$year, is_covered = is_covered)
  present <- vctrs::vec_unique(present)
  members <- vctrs::vec_unique(present[c("parent", "key")])
  present <- vctrs::vec_slice(present, present$is_covered)
  parent_date <- vctrs::vec_group_id(present[c("parent", "year")])
  short <- match(TRUE, tabulate(parent_date)[parent_date] < tabulate(members$parent)[present$parent])
  if (!is.na(short)) {
    there <- present$key[parent_date == parent_date[[short]]]
    absent <- setdiff(members$key[members$parent == present$parent[[short]]], there)
    where <- describe_cells(vctrs::vec_slice(table$keys, utils::head(absent, 3)), present$year[[short]])
    warn_input(
      "keys_absent",
      sprintf("Some keys of `projection` lack a year of `%s`, so the others make up the whole total.", totals$arg),
      bullets(paste("Missing:", where), length(absent)),
      i = "Add them, unless they did not exist in that year."
    )
  }
}
