# Decides how each column of a table goes to the new age groups.

# Takes in and checks every column of numbers that can be regrouped.
as_measures <- function(data, keys) {
  is_lecture <- any(has_columns(data, c("NFx", "LFx"))) && !any(has_columns(data, c("sex", "population", "Lx")))
  known <- c(measure_names, if (is_lecture) unlist(lecture_columns, use.names = FALSE))
  known <- unique(c(known, further_flows(data, keys), names(gross_flows_beside(data, keys))))
  measures <- known[has_columns(data, known)]
  if (length(measures) == 0) {
    stop_missing_column(data, backtick(c("population", "deaths", "births", "mx", "fx", "migration", "Lx")), "data")
  }
  # Beside other columns `sx` has no row for newborns, without which it says too little.
  measures <- if (length(measures) > 1) setdiff(measures, "sx") else measures
  measures <- measures[order(find_columns(data, measures, "data"))]
  # A life table's other columns have no meaning by age reached.
  reached <- !any(c("mx", "ax", "lx", "dx", "Lx", "Tx", "ex") %in% measures) && !is_lecture
  table <- as_schedule_table(data, "data", keys, measures, newborns = identical(measures, "sx"), reached = reached)
  table$is_lecture <- is_lecture
  table$is_projection <- all(c("population", flow_names) %in% measures)
  for (name in measures) {
    # A projection's flows may fall below 0 by rounding.
    is_flow <- table$is_projection && name %in% c(flow_names, further_flow_names)
    lowest <- if (name %in% signed_names) -Inf else if (is_flow) -1e-6 else 0
    check_values(table, name, min = lowest, excused = function(cells) TRUE, remedy = "Correct them.")
  }
  if (identical(Find(function(set) all(set %in% measures), rates_first), c("deaths", "exposure"))) {
    # `ax` needs a life table, which an age without exposure does not give.
    unexposed <- unexposed_cells(table)
    table$values$ax <- if (all(is_at_the_top(unexposed))) table$values$ax
  }
  fill_ages_without_births(table)
}

# A join to the population leaves men, and the ages without births, empty.
fill_ages_without_births <- function(table) {
  measures <- names(table$values)
  if (!any(c("population", "NFx") %in% measures) || table$is_projection) {
    return(table)
  }
  for (name in intersect(c("fx", "births"), measures)) {
    cells <- cells_outside(table, table$values[[name]], c(-Inf, Inf))
    is_male <- (table$schedules$sex[cells$schedule] %||% sex_female) == sex_male
    rows <- cells$row[is_outside_childbearing(cells) | is_male]
    if (length(rows) > 0) {
      table$values[[name]][rows] <- 0
      inform_input("no_births", sprintf("Missing `%s` in `data` is taken as 0 for men and outside ages 15-49.", name))
    }
  }
  table
}

weight_column <- function(table) {
  Find(function(name) name %in% names(table$values), c("exposure", "population", "NFx"))
}

has_newborns_row <- function(table) {
  identical(names(table$values), "sx") && !table$by_age_reached
}

regroup_measures <- function(table) {
  values <- table$values
  share <- if (table$by_age_reached) intersect(c("sx", "qx"), names(values))
  if (length(share) > 0) {
    columns <- lapply(rlang::set_names(setdiff(names(values), share)), regroup_column, table = table)
    columns[[share]] <- regroup_cohort_shares(table, share)
    return(columns[names(values)])
  }
  splits <- any(table$new_grids$splits[table$schedules$grid])
  # Without a split these are sums or values of the table itself, which keeps a published table's every digit.
  derived <- c("ax", "qx", if (splits) c("lx", "dx", "Lx", "Tx", "ex"))
  if (is.null(weight_column(table)) || "Lx" %in% names(values)) {
    derived <- c("mx", derived)
  }
  derived <- intersect(derived, names(values))
  wide <- if (splits) intersect(lecture_columns$Lx, names(values))
  plain <- setdiff(names(values), c(derived, wide))
  columns <- lapply(rlang::set_names(plain), regroup_column, table = table)
  if (length(derived) > 0) {
    columns <- c(columns, regroup_life_table(table, values)[union(derived, if (any(c("mx", "qx") %in% derived)) "ax")])
  }
  for (name in wide) {
    table$wide_columns <- list(Lx = name)
    columns[[name]] <- regroup_life_table(table, list(Lx = values[[name]]))$Lx
  }
  columns[union(names(values), names(columns))]
}

regroup_column <- function(name, table) {
  values <- table$values
  quantity <- switch(name,
    mx = , migration_rate = , emigration_rate = "rate",
    fx = "fertility",
    srb = "ratio",
    lx = , Tx = , ex = "at_start",
    births = if (table$is_projection) "newborns" else "count",
    "count"
  )
  weight <- weight_column(table)
  weights <- switch(name,
    mx = , migration_rate = , emigration_rate = , fx = , births = , deaths = if (!is.null(weight)) values[[weight]],
    srb = values[["fx"]] %||% values[["births"]]
  )
  input <- list(table = table, quantity = quantity, values = values[[name]], weights = weights, rows = table$rows)
  call_engine(rs_regroup_column, input)$values
}

# All columns of the life table behind `values`. A schedule without any value, such as a year of war, stays missing.
regroup_life_table <- function(table, values) {
  source <- choose_columns(values, setdiff(rates_first, "sx"), "data")
  table$measure <- source[[1]]
  table$values <- values[intersect(c(source, columns_beside(table$measure)), names(values))]
  table <- with_open_expectancy(table, vctrs::new_data_frame(values))
  is_known <- !is_empty_schedule(table, table$measure)
  has_row <- rep.int(is_known, table$new_grids$size[table$schedules$grid])
  table <- check_mortality_values(keep_schedules(table, is_known))

  input <- list(table = table, given = values, rows = sum(has_row))
  regrouped <- call_engine(rs_regroup_life_table, input, explain_rates(list(mortality = table)))
  # The new groups would hide these slips from whatever reads the result.
  warn_if_columns_disagree(add_compared_mortality(table, vctrs::new_data_frame(values), source))
  judge_mortality_column(table)
  inform_of_carried_rates(table, regrouped$carried)
  if (all(is_known)) {
    return(regrouped$columns)
  }
  lapply(regrouped$columns, function(column) replace(rep(NA_real_, length(has_row)), has_row, column))
}

inform_of_carried_rates <- function(table, schedules) {
  if (length(schedules) > 0) {
    inform_input(
      "open_rate_carried",
      sprintf("Nobody dies in the open group of `%s`, so it takes the mortality of the ages before it.", table$arg),
      cell_bullets(table, new_cells(schedules, age = last_ages(table)[schedules]))
    )
  }
}

regroup_survival <- function(table, labels) {
  immortal <- cells_beyond(table, "sx", c(0, 1 - .Machine$double.neg.eps))
  is_merged <- immortal$age > last_ages(labels)[immortal$schedule]
  immortal <- keep_cells(immortal, is_in_last_group(table, immortal) & is_merged)
  table$values$sx[immortal$row] <- NA
  inform_of_carried_rates(table, immortal$schedule)
  call_engine(rs_regroup_survival, list(table = table, rows = table$rows), explain_rates(list(mortality = table)))
}

# `sx` or `qx` by age reached, through the life table of the cumulated survival.
regroup_cohort_shares <- function(table, measure) {
  table$measure <- measure
  table$values <- table$values[measure]
  check_cohort_ages(table)
  check_cohort_shares(table, measure)
  check_cohorts_give_life_table(table)
  # The engine gives the newborns' ratio and one for each group, of which the last repeats the one before it.
  ends <- cumsum(table$new_grids$size[table$schedules$grid] + 1)
  input <- list(table = table, rows = max(ends))
  sx <- call_engine(rs_regroup_survival, input, explain_rates(list(mortality = table)))$sx[-ends]
  if (measure == "sx") sx else 1 - sx
}

# The columns that `as_measures()` left. A label that holds at all ages is repeated, and a second column of ages
# is written anew; the rest are dropped aloud.
other_columns <- function(data, table, labels, done = "regrouped", topic = "regroup_ages") {
  data <- drop_quantiles(data, names(table$keys), "data", "an interval holds only for its own age group")
  data <- drop_expectancy_limits(data, names(table$keys), topic)
  ages <- find_columns(data, if (table$by_age_reached) "age_reached" else age_column_name(data), "data")
  used <- find_columns(data, c(names(table$keys), "year", "sex", names(table$values)), "data")
  others <- .subset(data, setdiff(seq_along(data), c(used, ages[[1]])))
  if (length(others) == 0) {
    return(list())
  }
  cells <- schedule_cells(table)
  carry <- function(column, name) {
    if (fold_case(name) %in% age_names) new_age_labels(labels) else repeat_label(column, cells, labels)
  }
  carried <- Map(carry, others, names(others))
  is_dropped <- vapply(carried, is.null, TRUE) | duplicated(names(others)) | names(others) %in% c(NA, "")
  if (any(is_dropped)) {
    warn_input(
      "columns_dropped",
      sprintf("Dropped %s of `data`, which cannot be %s.", enumerate(backtick(names(others)[is_dropped])), done),
      i = "If a column tells populations apart, name it in `by`.",
      i = sprintf("If it holds counts or rates, give it one of the names in `?%s`.", topic)
    )
  }
  carried[!is_dropped]
}

new_age_labels <- function(labels) {
  if (length(labels$closed_grids) == 0 && all(age_set_ids(labels) == 1) && all(labels$grids$age >= 0)) {
    as.character(age_labels(schedule_cells(labels)$age))
  }
}

# A number that is the same at all ages may still be a count, so it is no label.
repeat_label <- function(column, cells, labels) {
  if (!is.numeric(column) && vctrs::vec_is(column)) {
    first <- vctrs::vec_slice(column, cells$row[!duplicated(cells$schedule)])
    is_same <- vctrs::vec_equal(vctrs::vec_slice(column, cells$row), vctrs::vec_slice(first, cells$schedule), TRUE)
    if (all(is_same)) vctrs::vec_rep_each(first, schedule_sizes(labels))
  }
}

# The lecture's own spelling, as in `Age` and `Fx`, and its order of columns.
restore_lecture_names <- function(result, data) {
  position <- match(fold_case(names(result)), fold_case(names(data)))
  is_respelt <- names(result) %in% c("age", "fx") & !is.na(position)
  names(result)[is_respelt] <- names(data)[position[is_respelt]]
  result[order(!names(result) %in% keys_of(result), position)]
}
