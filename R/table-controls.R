# Reads a table of known births, deaths and totals. The words for its faults are in controls-faults.R.

# In the order of the engine's figures.
control_figures <- c("population", "births", "deaths")

# The table in a list, for `find_keys()`.
control_tables <- function(controls) {
  # Filtering a table to years or areas that it lacks leaves no rows.
  is_empty <- is.null(controls) || (is.data.frame(controls) && row_count(controls) == 0)
  if (!is_empty) list(check_controls_frame(controls))
}

check_controls_frame <- function(controls) {
  check_data_frame(controls)
  require_columns(controls, "year", "controls")
  if (!any(has_columns(controls, control_figures))) {
    stop_missing_column(controls, backtick(control_figures), "controls")
  }
  if (has_ages(controls)) {
    stop_controls_by_age()
  }
  controls
}

control_keys <- function(controls, keys) {
  positions <- find_columns(controls, keys, "controls")
  columns <- lapply(positions[!is.na(positions)], function(position) label_column(controls, position, "controls"))
  vctrs::new_data_frame(columns, n = row_count(controls))
}

# A key that only `controls` has, such as a plan, makes a scenario of each of its values. Those that `special`
# has too are left for `join_special()`.
expand_by_controls <- function(joined, controls, keys, special = NULL) {
  if (is.null(controls)) {
    return(joined)
  }
  own <- control_keys(controls, setdiff(keys[!has_columns(special, keys)], names(joined$keys)))
  if (length(own) == 0 || row_count(own) == 0) {
    return(joined)
  }
  own <- vctrs::vec_unique(own)
  unit <- rep(seq_len(row_count(joined$keys)), each = row_count(own))
  crossed <- vctrs::vec_cbind(vctrs::vec_slice(joined$keys, unit), vctrs::vec_rep(own, row_count(joined$keys)))
  crossed <- crossed[intersect(keys, names(crossed))]
  sorted <- order_keys(crossed)
  joined$keys <- vctrs::vec_slice(crossed, sorted)
  joined$units <- lapply(joined$units, `[`, unit[sorted])
  joined
}

# Gives a plan from `plan_ccm()` the controls to meet.
add_controls <- function(plan, controls, launch, state = NULL) {
  controls <- as_controls(controls, plan$keys, launch, state)
  explain <- plan$explain
  plan$input$controls <- controls
  plan$explain <- function(fault) {
    if (fault$kind == "control_not_met") stop_unmet_control(controls, fault) else explain(fault)
  }
  plan
}

# The checked controls of a projection, or `NULL` if it has none to meet. A pool is a set of units whose sum is known.
#
# * `pool_of_unit`, and `keys` with a row for each pool.
# * For each control: its `pool`, `step`, `sex`, `figure` and `value`, and the other columns of `control_cells()`.
#
# `units` are the keys of the units, and `state` names the one of them that holds the states.
as_controls <- function(controls, units, launch, state = NULL) {
  if (is.null(controls) || row_count(controls) == 0) {
    return(NULL)
  }
  given <- control_keys(controls, names(units))
  # The population's keys are its parts, which add up. Those of the rates are scenarios, which do not.
  summed <- setdiff(names(launch$table$keys), names(given))
  pools <- sort_keys(units[setdiff(names(units), summed)])
  cells <- control_cells(controls, given)
  if (row_count(cells) == 0) {
    return(NULL)
  }
  places <- sort_keys(pools$distinct[names(given)])
  cells$place <- if (length(given) > 0) match_control_keys(given, places$distinct)[cells$row] else 1L
  check_control_keys(cells, given, places$distinct)
  cells <- vctrs::vec_slice(cells, !is.na(cells$place))
  cells <- settle_control_sexes(date_controls(cells, places$distinct, launch), places$distinct, launch)

  of_place <- split(seq_along(places$id), places$id)[cells$place]
  cells <- vctrs::vec_rep_each(cells, lengths(of_place))
  cells$pool <- as.integer(unlist(of_place, use.names = FALSE))
  check_launch_controls(vctrs::vec_slice(cells, cells$step == 0), pools, units, launch)
  cells <- vctrs::vec_slice(cells, cells$step > 0)
  if (row_count(cells) == 0) {
    return(NULL)
  }
  inform_of_summed_keys(Filter(function(key) vctrs::vec_unique_count(units[[key]]) > 1, setdiff(summed, state)))
  c(as.list(cells), list(pool_of_unit = pools$id, keys = pools$distinct))
}

# For each row of `given`, its row in `places`, or NA.
match_control_keys <- function(given, places) {
  distinct <- sort_keys(given)
  match(distinct$id, compare_keys(places, distinct$distinct, "controls"))
}

# A row for each figure that is not NA. `last` is the year in which a period's label ends.
control_cells <- function(controls, given) {
  columns <- find_columns(controls, c(control_figures, "year", "sex"), "controls")
  if (is.na(columns[["sex"]])) {
    columns[["sex"]] <- gender_position(controls, names(given))
  }
  read <- function(position) {
    if (is.na(position)) rep(NA_real_, row_count(controls)) else number_column(controls, position, "controls")
  }
  values <- matrix(unlist(lapply(columns[control_figures], read), use.names = FALSE), ncol = length(control_figures))
  found <- which(!is.na(values) | is.nan(values), arr.ind = TRUE)
  rows <- unname(found[, 1])
  years <- label_column(controls, columns[["year"]], "controls", "year")[rows]
  sexes <- label_column(controls, columns[["sex"]], "controls", "sex")
  cells <- vctrs::data_frame(row = rows, figure = unname(found[, 2]), value = values[found])
  if (length(rows) > 0) {
    cells$year <- parse_year_labels(years, rows, "controls")
    cells$last <- parse_periods(years)$last
    cells$sex <- if (is.null(sexes)) sex_both else parse_sex_labels(sexes[rows], rows, "controls")
    cells$has_sex <- !is.null(sexes)
    check_control_values(cells, given)
  }
  cells
}

# Keeps the cells that lie inside the projection, and gives each its `step`, which is 0 for the launch population.
date_controls <- function(cells, places, launch) {
  is_flow <- cells$figure > 1
  warn_if_dated_by_end(cells, launch)
  has_period <- !is.na(cells$last)
  is_inside <- cells$year <= launch$to - is_flow & pmax(cells$year, cells$last - 1, na.rm = TRUE) >= launch$from
  if (!any(is_inside)) {
    warn_of_idle_controls(cells, launch)
  }
  stop_control_dates(cells, is_inside & has_period & (!is_flow | cells$last < cells$year), places, launch, "period")
  years <- rep(NA_integer_, row_count(cells))
  timed <- which(is_flow & has_period & cells$last >= cells$year)
  if (length(timed) > 0) {
    series <- group_rows(cells[timed, c("place", "figure")], length(timed))
    # A lone label such as "2020/21" that spans one step needs no warning that it is taken so.
    years[timed] <- period_lengths(cells$year[timed], cells$last[timed], series, launch$width, "controls", FALSE)
    is_inside[timed] <- cells$year[timed] < launch$to & cells$year[timed] + years[timed] > launch$from
  }
  elapsed <- cells$year - launch$from
  is_between <- is_inside & elapsed %% launch$width != 0
  is_odd <- is_inside & !is.na(years) & years != launch$width
  stop_control_dates(cells, is_flow & (is_between | is_odd), places, launch, "flow")
  cells$step <- as.integer(ceiling(elapsed / launch$width) + is_flow)

  # A yearly plan beside longer steps is followed at the dates that the projection has.
  cell <- cells[c("place", "figure", "sex", "step")]
  is_covered <- vctrs::vec_in(cell, vctrs::vec_slice(cell, is_inside & !is_between))
  stop_control_dates(cells, is_between & !is_covered, places, launch, "total")
  inform_of_unused_dates(cells$year[is_between], launch)
  vctrs::vec_slice(cells, is_inside & !is_between)
}

# Leaves each figure with a control for all who are projected, or with controls by sex.
settle_control_sexes <- function(cells, places, launch) {
  id <- group_rows(cells[c("place", "figure", "step")], row_count(cells))
  stop_repeated_controls(cells, vctrs::vec_duplicate_detect(vctrs::data_frame(id = id, sex = cells$sex)), places)
  of_sex <- function(sex) cells$value[cells$sex == sex][match(id, id[cells$sex == sex])]
  women <- of_sex(sex_female)
  if (length(launch$sexes) == 1) {
    stop_controls_lack_women(cells, cells$has_sex & is.na(women), places)
    cells <- vctrs::vec_slice(cells, !cells$has_sex | cells$sex == sex_female)
    cells$sex <- rep(sex_female, row_count(cells))
    return(cells)
  }
  men <- of_sex(sex_male)
  is_total <- cells$sex == sex_both & !(is.na(women) & is.na(men))
  is_complete <- !is.na(women) & !is.na(men)
  known <- rowSums(cbind(women, men), na.rm = TRUE)
  rest <- cells$value - known
  is_off <- ifelse(is_complete, abs(rest), -rest) > 1e-9 * cells$value
  stop_control_sexes_disagree(cells, is_total & is_off, known, places)
  cells$value[is_total] <- pmax(rest[is_total], 0)
  cells$sex[is_total] <- ifelse(is.na(women), sex_female, sex_male)[is_total]
  vctrs::vec_slice(cells, !(is_total & is_complete))
}

# The launch population is given, not projected, so its control is only compared with it.
check_launch_controls <- function(cells, pools, units, launch) {
  if (row_count(cells) == 0) {
    return(invisible())
  }
  table <- launch$table
  rows <- schedule_cells(table)
  by_sex <- matrix(rowsum(table$values$population[rows$row], rows$schedule), ncol = length(launch$sexes), byrow = TRUE)
  by_sex <- rowsum(by_sex[match_keys(units, table), , drop = FALSE], pools$id)
  totals <- cbind(by_sex[, 1], by_sex[, ncol(by_sex)], rowSums(by_sex))
  counted <- totals[cbind(cells$pool, cells$sex)]
  warn_if_launch_differs(cells, abs(counted - cells$value) > 1e-9 * counted, counted, pools$distinct)
}
