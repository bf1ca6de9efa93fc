# Takes in the history of a Lee-Carter fit: mortality or fertility, as rates or as counts.

# A table with both kinds of rate is one of mortality.
lee_carter_component <- function(data) {
  has_all <- function(columns) all(has_columns(data, columns))
  has_deaths <- any(vapply(rates_first, has_all, TRUE), has_columns(data, lecture_columns$Lx))
  if (!has_deaths && any(has_columns(data, c("fx", "births")))) "fertility" else "mortality"
}

as_lee_carter_history <- function(data, keys, component, method) {
  table <- if (method == "poisson") {
    as_count_history(data, keys, component)
  } else if (component == "fertility") {
    check_fertility_history(without_empty_ends(as_fertility(data, keys, "mortality")))
  } else {
    as_mortality_history(data, keys, "mortality")
  }
  check_history_length(table, 3, "the Lee-Carter model", "Add earlier years; a trend worth extending takes 15 or more.")
  if (component == "fertility") {
    check_several_ages(table)
  }
  table
}

# The values are `deaths` or `births`, and `exposure`, of which any may be 0.
as_count_history <- function(data, keys, component) {
  is_fertility <- component == "fertility"
  events <- if (is_fertility) "births" else "deaths"
  rate <- rate_column(component)
  if (!has_columns(data, "exposure") || !any(has_columns(data, c(events, rate)))) {
    stop_input(
      "column", sprintf("`method = \"poisson\"` needs `exposure` in `mortality`, beside `%s` or `%s`.", events, rate),
      i = "Add the person-years lived in each cell, or use `method = \"svd\"`, which needs only rates."
    )
  }
  data <- with_events(data, events, rate)
  table <- if (is_fertility) {
    without_empty_ends(as_fertility(data, keys, "mortality"))
  } else {
    as_mortality(data, keys, choices = list(c("deaths", "exposure")))
  }
  check_events_exposed(table, events)

  # The usual checks want a rate in every cell, so they see an instant of exposure where there is nobody.
  nobody <- which(table$values$exposure == 0 & table$values[[events]] %in% c(0, NA))
  table$values[[events]][nobody] <- 0
  table$values$exposure[nobody] <- stand_in_exposure
  table$shares_counts <- TRUE
  # One year's counts may imply anything, so `judge_fitted_rates()` judges what the fit makes of them.
  table <- rlang::with_options(
    if (is_fertility) check_fertility_history(table) else check_mortality_history(table),
    cohortcast.check_plausibility = FALSE
  )
  table$values$exposure[which(table$values$exposure <= stand_in_exposure)] <- 0
  table
}

stand_in_exposure <- 1e-50

# `data` with the counts, and without the rate that would be read before them.
with_events <- function(data, events, rate) {
  columns <- find_columns(data, c(rate, "exposure"), "mortality")
  if (!has_columns(data, events)) {
    numbers <- lapply(columns, number_column, data = data, arg = "mortality")
    data[[events]] <- numbers[[1]] * numbers[[2]]
  }
  if (rate == "fx" && !is.na(columns[[1]])) {
    data[[columns[[1]]]] <- NULL
  }
  data
}

check_events_exposed <- function(table, events) {
  unexposed <- unexposed_cells(table)
  is_at_fault <- (table$values[[events]][unexposed$row] %||% 0) > 0 & !is_at_the_top(unexposed) &
    table$values$exposure[unexposed$row] >= 0
  remedy <- sprintf(
    "%s need exposure. Correct the counts, or take wider groups with `regroup_ages()`.",
    if (events == "births") "Births" else "Deaths"
  )
  stop_cells(table, "exposure", paste("is 0 beside", events), keep_cells(unexposed, is_at_fault), remedy)
}

with_exposure <- function(table, data) {
  if (!has_columns(data, "exposure") || !isTRUE(table[["measure"]] %in% c("mx", "deaths"))) {
    stop_input(
      "column",
      "`adjust = \"deaths\"` needs `exposure` in `mortality`, beside `deaths` or `mx`.",
      i = "Add it, or use `adjust = \"e0\"`, which needs only rates."
    )
  }
  counts <- find_columns(data, c("deaths", "exposure"), table$arg)
  counts <- lapply(counts[!is.na(counts)], number_column, data = data, arg = table$arg)
  table$values[names(counts)] <- counts
  lapply(names(counts), check_values, table = table, excused = is_at_the_top)
  check_events_exposed(table, "deaths")
  table
}
