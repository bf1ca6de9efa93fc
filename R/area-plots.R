# Draws a result of `forecast_areas()`, or one of its tables, as fans and as pyramids.

#' @rdname plot_fan
#' @export
autoplot.cohortcast_area_forecast <- function(object, ...) {
  plot_fan(object, ...)
}

#' @rdname plot_fan
#' @export
plot.cohortcast_area_forecast <- function(x, ...) {
  show_plot(x, ...)
}

area_fan <- function(forecast, indicator, observed, overall, keys, max_panels) {
  check_area_measure(indicator, overall)
  rows <- if (is_area_forecast(forecast)) forecast$totals else check_data_frame(forecast, "simulation")
  key_names <- fan_keys(rows)
  labels <- intersect(c("sex", "age"), names(rows))
  rows <- filter_keys(rows, key_names, name_areas(keys, forecast))
  # A table's rows may be in any order, and a line joins them as they come.
  rows <- check_fan_rows(vctrs::vec_slice(rows, order_keys(rows[c(key_names, labels, "year")])), c(key_names, labels))
  n_cells <- row_count(sort_keys(rows[labels])$distinct)
  check_panel_count(n_cells, max_panels, "simulation", "Draw `$totals`, filter it to fewer ages and sexes")
  shown <- largest_areas(rows, key_names, max_panels %/% n_cells)
  rows <- shown$rows
  roles <- area_roles(rows, "simulation")
  panel <- label_keys(rows[c(key_names, labels)])

  past <- NULL
  if (!is.null(observed)) {
    populations <- sort_keys(rows[key_names])$distinct
    past <- if (length(labels) > 0) {
      observed_cells(observed, rows, key_names, labels)
    } else {
      sexes <- if (is_area_forecast(forecast)) unique(as.character(forecast$by_age[["sex"]]))
      observed_past(observed, sexes, "population", populations, overall = FALSE)
    }
    past$panel <- factor(levels(panel)[past$population], levels(panel))
  }
  caption <- c(
    if (nlevels(panel) > 1) "Each panel has a scale of its own.",
    if ("age" %in% labels) "An age group is named by its first age."
  )
  draw_fan(rows, panel, roles, past) +
    fan_frame("population", 1L, panel) +
    ggplot2::labs(subtitle = shown$subtitle, caption = if (length(caption) > 0) paste(caption, collapse = " ")) +
    theme_for_panels(nlevels(panel))
}

check_area_measure <- function(indicator, overall) {
  if (indicator != "population") {
    stop_argument(
      "indicator", "\"population\" for a forecast of areas", indicator,
      i = "`indicators(forecast$by_age)` gives the others, without intervals.",
      i = "To draw an age group, pass its rows of `$by_age`."
    )
  }
  if (overall) {
    stop_input(
      "argument", "`overall = TRUE` cannot be used with a forecast of areas.",
      x = "The areas' quantiles do not add up to the quantiles of their sum.",
      i = "Add up the areas' counts, and give the sum to `forecast_areas()` as one area."
    )
  }
}

# `plot_fan()` has no `by`, so the labels of a table that has forgotten its keys, as in a file, are taken for them.
fan_keys <- function(rows) {
  if (!"year" %in% names(rows)) {
    stop_missing_column(rows, "`year`", "simulation", "Keep that column of the forecast.")
  }
  keys <- find_keys(rlang::quo(NULL), list(rows))
  labels <- intersect(c("year", "sex", "age"), names(rows))
  if (length(keys) > 0 && !vctrs::vec_duplicate_any(rows[c(keys, labels)])) {
    return(keys)
  }
  others <- setdiff(names(rows), c(labels, "population", names(quantile_probs(rows))))
  is_label <- function(column) is.atomic(column) && (!is.double(column) || all(unclass(column) %% 1 == 0, na.rm = TRUE))
  union(keys, others[vapply(.subset(rows, others), is_label, TRUE)])
}

check_fan_rows <- function(rows, panel_names) {
  if (!is.numeric(rows$year) || anyNA(rows$year)) {
    stop_input("year", "`simulation` needs a number in every row of `year`.", i = "Keep the forecast's own years.")
  }
  cells <- rows[c(panel_names, "year")]
  repeated <- utils::head(which(vctrs::vec_duplicate_detect(cells)), 1)
  if (length(repeated) > 0) {
    stop_input(
      "repeated", "`simulation` has more than one row for some cells.",
      x = sprintf("One is %s.", describe_cells(vctrs::vec_slice(cells, repeated))),
      i = "Keep the forecast's keys, `sex` and `age`. If you combine forecasts, add a column that tells them apart."
    )
  }
  rows
}

# Bare values are areas, even where the forecast has other keys.
name_areas <- function(keys, forecast) {
  is_bare <- is_area_forecast(forecast) && !is.null(attr(forecast, "area")) && is.atomic(keys) && !is.null(keys)
  if (is_bare) rlang::set_names(list(keys), attr(forecast, "area")) else keys
}

# The `rows` of the `n` areas that are largest in the first year, and a `subtitle` if that leaves any out.
largest_areas <- function(rows, key_names, n) {
  areas <- sort_keys(rows[key_names])
  n_areas <- row_count(areas$distinct)
  if (n_areas <= n) {
    return(list(rows = rows))
  }
  size <- sum_groups(as.double(rows$population) * (rows$year == min(rows$year)), areas$id)
  subtitle <- sprintf("The %slargest of %s", if (n > 1) paste0(n, " ") else "", count_of(n_areas, "area"))
  inform_input(
    "largest_areas", sprintf("%s %s drawn.", subtitle, if (n > 1) "are" else "is"),
    i = "Choose others with `keys`, or raise `max_panels` and save a large picture."
  )
  list(rows = rows[areas$id %in% order(-size)[seq_len(n)], ], subtitle = subtitle)
}

# As `summary_roles()`. Intervals that miss their own forecast were left behind by a change to `population`.
area_roles <- function(rows, arg) {
  roles <- quantile_roles(unname(quantile_probs(rows)))
  roles[c("centre", "centre_word")] <- list("population", "Forecast")
  if (misses_own_interval(rows)) {
    stop_input(
      "value", sprintf("`population` in `%s` lies outside its own interval.", arg),
      i = "If you rescaled it, rescale the quantiles too. If you adjusted it, they no longer hold: drop them."
    )
  }
  roles
}

# As `observed_past()`, where each panel is one cell. A filtered table no longer shows how wide its groups are, so
# the counts at the launch must show that they are those of `observed`.
observed_cells <- function(observed, rows, key_names, labels) {
  check_data_frame(observed)
  require_columns(observed, c("year", key_names, labels), "observed")
  counts <- as_result(check_population(as_observed(observed, key_names, "population")))
  panels <- sort_keys(rows[c(key_names, labels)])
  panel <- compare_keys(counts[c(key_names, labels)], panels$distinct, "simulation")
  past <- vctrs::data_frame(population = panel, year = counts$year, value = counts$population)[!is.na(panel), ]
  launch <- which(rows$year == min(rows$year))
  found <- vctrs::vec_match(vctrs::data_frame(population = panels$id[launch], year = rows$year[launch]), past[1:2])
  if (!isTRUE(all.equal(past$value[found], as.double(rows$population[launch])))) {
    stop_input(
      "value", sprintf("`observed` does not have the forecast's counts in %s, its first year.", min(rows$year)),
      i = "Keep the launch in both tables, and give `observed` the areas, sexes and age groups of the forecast."
    )
  }
  past[order(past$population, past$year), ]
}

has_cell_intervals <- function(data) {
  is_area_forecast(data) || is_area_table(data) && is.numeric(data[["year"]]) && !any(has_columns(data, age_names[-1]))
}

area_pyramid <- function(forecast, years, by, keys, max_panels, scales) {
  cells <- check_data_frame(cells_if_area_forecast(forecast), "data")
  if (!"age" %in% names(cells)) {
    stop_missing_column(cells, "`age`", "data", "Pass the forecast or its `$by_age`. `plot_fan()` draws `$totals`.")
  }
  key_names <- find_keys(by, list(cells))
  cells <- filter_keys(cells, key_names, name_areas(keys, forecast))
  first <- min(cells$year)
  launch <- if (isTRUE(all(is_certain(cells)[cells$year == first]))) first
  drawn <- years %||% unique(range(cells$year))
  panels_each <- if (length(drawn) > 1 + any(launch %in% drawn)) length(drawn) else 1L
  check_panel_count(panels_each, max_panels, "data", "Choose fewer `years`")
  shown <- largest_areas(cells, key_names, max_panels %/% panels_each)
  roles <- area_roles(shown$rows, "data")
  parts <- interval_pyramid(shown$rows, key_names, roles, launch, years, max_panels)
  note <- paste0("Bars show the forecast", if (length(roles$lone) > 0) paste(", and marks the", roles$lone_label), ".")
  draw_intervals(parts, if (scales == "auto") "free" else scales, note) + ggplot2::labs(subtitle = shown$subtitle)
}
