# Takes in mortality tables.

# Above this age the engine carries the last positive rate on, where one is zero or missing.
last_well_observed_age <- 95L

# A projection takes the first of these that it finds; what starts from rates looks at them first.
survival_first <- list("sx", "Lx", "mx", c("deaths", "exposure"), "qx", "lx", "dx", "ex")
rates_first <- list("mx", c("deaths", "exposure"), "qx", "Lx", "sx", "lx", "dx", "ex")

# No cell has been checked yet.
as_mortality <- function(data, keys, arg = "mortality", choices = survival_first, radix = NULL, reached = FALSE) {
  if (is_by_age_reached(data)) {
    return(if (reached) as_cohort_mortality(data, keys, arg) else stop_age_reached(arg))
  }
  data <- lengthen_lecture(data, "Lx", arg)
  values <- choose_columns(data, choices, arg)
  if (values[[1]] == "dx") {
    check_dx_is_not_counts(data, arg)
  }
  table <- as_schedule_table(data, arg, keys, values, columns_beside(values[[1]]), newborns = values[[1]] == "sx")
  table$measure <- values[[1]]
  table$radix <- if (!is.null(radix)) check_number(radix, above = 0)
  add_compared_mortality(with_other_forms(with_open_expectancy(table, data), data), data, values)
}

# Notes the columns of `data` that should say the same as those in use, `used`.
add_compared_mortality <- function(table, data, used) {
  if (is.null(table$wide_columns)) {
    alike <- c(if (table$measure == "sx") "sx", "mx", "deaths", "exposure", "qx", "lx", "dx", "Lx", "ex")
    table$compared <- columns_to_compare(data, alike, used)
    # `regroup_ages()` weighs `mx` by the people beside it, and `qx` by the life table.
    is_weighted <- !is.null(table[["compared"]]) && !has_columns(data, "Lx") &&
      any(has_columns(data, c("exposure", "population")))
    table$tolerance <- if (is_weighted) 0.15
  }
  table
}

# Checks the schedules that are left in the table.
check_mortality <- function(table) {
  table <- check_no_gaps(table)
  if (isTRUE(table$by_age_reached)) {
    return(check_cohort_mortality(table))
  }
  check_same_ages(table)
  check_one_form(table)
  warn_if_last_group_closed(table)
  table <- warn_if_columns_disagree(warn_if_rates_disagree(check_mortality_values(table)))
  # The warning about their rates has said that these are extreme.
  judge_mortality(keep_schedules(table, !seq_along(table$schedules$key) %in% table[["harsh"]]))
  table
}

# In a whole life table everybody dies. If its `mx` says otherwise, a column was changed or the old ages cut off.
warn_if_rates_disagree <- function(table) {
  mx <- table[["compared"]][["mx"]]
  if (is.null(mx) || is.null(table$values[["lx"]])) {
    return(table)
  }
  cells <- schedule_cells(table)
  deaths <- (mx * table$values$Lx)[cells$row]
  deaths[is.na(deaths) & is_at_the_top(cells)] <- 0
  born <- table$values$lx[cells$row[!duplicated(cells$schedule)]]
  off <- which(abs(sum_groups(deaths, cells$schedule) - born) > 0.01 * born)
  if (length(off) > 0) {
    warn_input(
      "rates_disagree",
      sprintf("`mx` in `%s` does not agree with its `Lx`, and only `Lx` is used.", table$arg),
      cell_bullets(table, new_cells(off)),
      i = "If you changed `mx`, drop `Lx` and the other columns of the life table.",
      i = "If you dropped the oldest ages, use `regroup_ages(open_age = )` instead."
    )
    table$compared <- NULL
  }
  table
}

# Adds `harsh`, the schedules in which many death rates are above 1.
check_mortality_values <- function(table) {
  switch(table$measure,
    sx = check_survival_ratios(table),
    Lx = lapply(names(table$values), check_values, table = table),
    mx = table$harsh <- check_death_rates(table),
    deaths = table$harsh <- check_deaths(table),
    qx = check_death_probabilities(table),
    lx = , dx = check_survivors(table),
    ex = check_expectancies(table)
  )
  if (!is.null(table$values$ax)) {
    check_ax(table)
  }
  table
}

is_at_the_top <- function(cells) {
  cells$age > last_well_observed_age
}

is_in_last_group <- function(table, cells) {
  cells$age == last_ages(table)[cells$schedule]
}

check_survival_ratios <- function(table) {
  lacking <- which(first_ages(table) >= 0 | schedule_sizes(table) < 3)
  if (length(lacking) > 0) {
    stop_missing_cells(
      table, name_cells(table, utils::head(lacking, 3), -1L), length(lacking),
      "Beside two or more age groups, `sx` needs the newborns' ratio, L(0) / (n l0), in a row of age \"birth\"."
    )
  }
  check_values(table, "sx", excused = function(cells) is_in_last_group(table, cells))
  remedy <- "A survival ratio is a share from 0 to 1. If these are per 100 or per 1,000, divide them."
  stop_cells(table, "sx", "is above 1", cells_beyond(table, "sx", 0:1), remedy, class = "survival")
}

check_death_rates <- function(table) {
  mx <- table$values$mx
  # One quick check covers the usual case, in which all values are valid.
  if (length(cells_outside(table, mx, c(.Machine$double.xmin, 1))$row) > 0) {
    check_values(table, "mx", excused = is_at_the_top, remedy = "Correct them, or estimate them with `graduate()`.")
    harsh <- check_not_per_thousand(table, "mx", below = 80)
    inform_if_rates_run_out(table, list(mx))
    harsh
  }
}

check_deaths <- function(table) {
  check_values(table, "deaths", excused = is_at_the_top)
  check_values(table, "exposure", excused = is_at_the_top)
  unexposed <- unexposed_cells(table)
  remedy <- "Without exposure there is no rate. Use `graduate()`, or wider groups from `regroup_ages()`."
  stop_cells(table, "exposure", "is 0", keep_cells(unexposed, !is_at_the_top(unexposed)), remedy)
  harsh <- check_exposure_units(table, "deaths", below = 80)
  inform_if_rates_run_out(table, table$values[c("deaths", "exposure")])
  harsh
}

check_death_probabilities <- function(table) {
  check_values(table, "qx", excused = is_at_the_top)
  remedy <- "Give probabilities from 0 to 1. If these are per 1,000, divide them by 1000."
  stop_cells(table, "qx", "is above 1", cells_beyond(table, "qx", 0:1), remedy, class = "per_thousand")
  inform_if_rates_run_out(table, table$values["qx"])
  if (is.null(table$values$ax) || anyNA(table$values$ax[open_rows(table)])) {
    inform_input(
      "open_rate_assumed",
      sprintf("`qx` in `%s` gives no death rate for the open age group, so it is extrapolated.", table$arg),
      i = "To set it, give `mx`, or that group's life expectancy in `ax`."
    )
  }
}

inform_if_rates_run_out <- function(table, columns) {
  found <- lapply(unname(columns), function(values) {
    vctrs::new_data_frame(cells_outside(table, values, c(.Machine$double.xmin, Inf)))
  })
  cells <- vctrs::vec_sort(vctrs::vec_unique(vctrs::vec_rbind(!!!found)))
  cells <- keep_cells(cells, is_at_the_top(cells))
  if (length(cells$row) > 0) {
    inform_input(
      "rates_carried",
      sprintf(
        "`%s` has a zero or missing rate above age %d in %s; each takes the last positive rate before it.",
        table$arg, last_well_observed_age, count_of(length(cells$row), "cell")
      ),
      i = sprintf("The first is at %s.", name_cells(table, cells$schedule[[1]], cells$age[[1]]))
    )
  }
}

check_ax <- function(table) {
  check_values(table, "ax", excused = function(cells) TRUE)
  cells <- schedule_cells(table)
  width <- c(diff(cells$age), NA)
  width[is_in_last_group(table, cells)] <- NA
  ax <- table$values$ax[cells$row]
  remedy <- "`ax` is the years lived in the group by those who die in it. Correct it, or drop the column."
  stop_cells(table, "ax", "is longer than its age group", keep_cells(cells, ax > width), remedy)

  deaths <- (table$values$mx %||% table$values$deaths)[cells$row]
  exposure <- table$values$exposure[cells$row] %||% 1
  too_long <- keep_cells(cells, ax * deaths > exposure & exposure > 0 & !is.na(width))
  if (length(too_long$row) > 0) {
    warn_input(
      "ax_replaced",
      cells_report(table, "ax", "implies more deaths than people", too_long),
      i = "The death rate is taken to be constant within those age groups instead."
    )
  }
}

gives_person_years <- function(table) {
  table$measure %in% c("Lx", "sx") || isTRUE(table$by_age_reached)
}

# For what needs death rates, which `Lx` or `sx` alone do not settle.
inform_if_lx_interpolated <- function(table) {
  if (gives_person_years(table) && is.null(table$values$lx)) {
    inform_input(
      "survivors_interpolated",
      sprintf("`%s` has `%s` but no `lx`, so `lx` is interpolated.", table$arg, table$measure),
      i = "Survival ratios and life expectancy at birth are exact; `mx`, `ax`, `qx` and `dx` are estimates."
    )
  }
}
