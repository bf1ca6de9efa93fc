#' Draw any result
#'
#' `plot()` draws a suitable chart of a table that this package returns. `autoplot()` returns the same chart as a
#' ggplot, which you can change or save. The chart is chosen from the columns of the table, so you can also draw a
#' table that you have filtered.
#'
#' | Table | Chart | Further arguments |
#' | --- | --- | --- |
#' | A population or projection by age | Population pyramids | Those of [plot_pyramid()] |
#' | Totals, [sum_ages()], [apply_rates()] | Lines over time | Those of [plot_indicator()] |
#' | [indicators()], [assumptions()] | A panel for each main figure | Those of [plot_indicator()], to draw one figure |
#' | A life table | The survivors, by age | `indicator`, `colour`, `by`, `max_panels` |
#' | Rates, ratios, migration or moves by age | Lines by age; death rates on a log scale | As for a life table |
#' | [decompose_growth()] | The growth rate and its parts, by age | As for a life table |
#' | [backtest()] | Each method's total beside what was observed | `max_panels` |
#' | [projection_errors()]; totals or assumptions of one date | A dot for each population | `indicator` |
#' | Totals of [forecast_areas()] | Fan charts | Those of [plot_fan()] |
#' | A simulation's tables without ages | Fan charts | `max_panels` |
#'
#' Use `indicator` to name another column to draw. For example, `plot(table, "ex")` draws the life expectancies of a
#' life table. In a chart by age, each year has its own colour. If there are not several years, the colours show the
#' variants, the scenarios or the sexes instead. The other keys, which are the columns that tell populations apart,
#' divide the chart into panels.
#'
#' `plot()` passes a table of one or two columns on to base R, as in `plot(totals[c("year", "population")])`. It does
#' the same with any call that uses base R's graphical parameters, such as `pch`. For a scatterplot matrix, use
#' [pairs()].
#'
#' For a simulation, a stable population or a fitted model, `plot()` draws the chart that `autoplot()` returns. For a
#' result of [fit_trend()], the chart shows the trend from the launch year, in which its projection starts.
#'
#' @param x,object A table, simulation or fitted model that a function of this package returned.
#' @param ... Further arguments for the chart, as listed in the table above. `plot()` also takes the strings `main`,
#'   `sub`, `xlab` and `ylab`.
#' @param to A whole number: the last year for which to draw a trend. By default the trend runs as many years past the
#'   launch year as its base period, the years that it was fitted to, reaches back before it.
#' @return A ggplot. `plot()` draws it, and returns it invisibly.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2043)
#' plot(projection)
#' plot(indicators(projection))
#' plot(life_table(sweden1993))
#' autoplot(life_table(sweden1993), "mx") + ggplot2::labs(title = "Sweden, 1993")
#' @export
autoplot.cohortcast_tbl <- function(object, ...) {
  draw <- natural_picture(check_data_frame(object))
  draw(object, ...)
}

#' @rdname autoplot.cohortcast_tbl
#' @export
plot.cohortcast_tbl <- function(x, ...) {
  is_pair <- length(x) <= 2 && !"band" %in% keys_of(x)
  if (is_pair || any(rlang::names2(rlang::enquos(...)) %in% base_parameters)) NextMethod() else show_plot(x, ...)
}

#' @rdname autoplot.cohortcast_tbl
#' @export
plot.cohortcast_stable <- plot.cohortcast_tbl

#' @rdname autoplot.cohortcast_tbl
#' @export
plot.cohortcast_simulation <- function(x, ...) {
  show_plot(x, ...)
}

#' @rdname autoplot.cohortcast_tbl
#' @export
plot.cohortcast_fit <- plot.cohortcast_simulation

#' @rdname autoplot.cohortcast_tbl
#' @export
autoplot.cohortcast_trend <- function(object, ..., to = NULL) {
  fit <- check_fit(object)
  to <- check_whole(to %||% (2 * fit$launch - min(fit$base)), min = fit$launch + 1, arg = "to")
  plot_indicator(predict(fit, fit$launch:to), ...)
}

base_parameters <- c(
  "type", "pch", "col", "bg", "cex", "lty", "lwd", "las", "log", "xlim", "ylim", "panel", "lower.panel", "upper.panel",
  "diag.panel", "labels", "gap"
)

show_plot <- function(x, ..., main = NULL, sub = NULL, xlab = NULL, ylab = NULL) {
  titles <- Filter(Negate(is.null), list(title = main, subtitle = sub, x = xlab, y = ylab))
  plot <- with_titles(autoplot(x, ...), titles)
  print(plot)
  invisible(plot)
}

with_titles <- function(plot, titles) {
  # A scale's own name would win over the label.
  for (axis in intersect(c("x", "y"), names(titles))) {
    scale <- plot$scales$get_scales(axis)
    if (!is.null(scale)) scale$name <- titles[[axis]]
  }
  plot + ggplot2::labs(!!!titles)
}

# The function that draws `data`.
natural_picture <- function(data) {
  measures <- drawn_measures(data)
  if (is_area_table(data) && !has_ages(data)) {
    plot_fan
  } else if (is_of_people_by_age(data, measures)) {
    plot_pyramid
  } else if (all(c("mean", "year") %in% names(data)) && length(quantile_probs(data)) > 0) {
    plot_summaries
  } else if (all(has_columns(data, c("method", "launch", "year", "projected", "observed")))) {
    plot_backtest
  } else {
    measure_picture(data, measures)
  }
}

is_of_people_by_age <- function(data, measures) {
  counts_people <- has_columns(data, "population") && !identical(measures[1], "count")
  has_ages(data) && (counts_people || is_lecture_population(data))
}

measure_picture <- function(data, measures) {
  varies <- function(names) any(vapply(.subset(data, fold_case(names(data)) %in% names), is_varied, TRUE))
  if (length(measures) == 0) {
    stop_no_picture(data)
  } else if (varies("year") && (!varies(c(age_names, "age_reached")) || measures[[1]] == "count")) {
    plot_over_time
  } else if (is_one_age_of_cohorts(data)) {
    plot_over_cohorts
  } else if (has_ages(data)) {
    plot_by_age
  } else {
    plot_dots
  }
}

is_one_age_of_cohorts <- function(data) {
  cohort <- if ("cohort" %in% keys_of(data) && !has_columns(data, "year")) data[["cohort"]]
  is.integer(cohort) && is_varied(cohort) && "age" %in% names(data) && !is_varied(data[["age"]])
}

plot_over_cohorts <- function(data, ...) {
  columns <- rlang::set_names(as.list(data), replace(names(data), names(data) == "cohort", "year"))
  plot <- plot_over_time(new_keyed_table(columns, setdiff(keys_of(data), "cohort"), row_count(data)), ...)
  with_titles(plot, list(x = "Year of birth"))
}

is_varied <- function(column) {
  vctrs::vec_unique_count(column) > 1
}

assumed_names <- c("tfr", "mean_age_at_birth", "e0_female", "e0_male", "migration")

# The columns that are worth drawing, the most telling first.
drawn_measures <- function(data) {
  has_values <- vapply(data, function(column) is.numeric(column) && !all(is.na(column)), TRUE)
  labels <- c("year", "sex", age_names, "age_reached")
  numbers <- setdiff(names(data)[has_values & !fold_case(names(data)) %in% labels], known_keys(data))
  folded <- fold_case(numbers)
  if (all(c("start", "end") %in% folded)) {
    return(character())
  }
  known <- intersect(measures_in_order(data, folded), folded)
  has_axis <- has_ages(data) || has_columns(data, "year")
  if (length(known) == 0 && length(numbers) == 1 && has_axis) numbers else known
}

# Every measure that can be drawn, in the order that suits a table with the numeric columns `names`.
measures_in_order <- function(data, names) {
  is_applied <- identical(names, c("population", "count"))
  is_life_table <- all(c("lx", "dx", "ex") %in% names)
  c(
    if (is_applied) "count", "population", if (is_life_table) c(if (!is_varied(data[["age"]])) "ex", "lx"),
    "mx", "qx", "fx", "ratio", "probability", "r", "mape", "medape", "malpe", "wape",
    if (!has_ages(data)) c(indicator_names[-(2:4)], assumed_names[-5], "e0", "kt", "net_rate"),
    "migration_rate", flow_names, gross_names, "sx", "lx", "ex", "Lx", "bx", "dx"
  )
}

stop_no_picture <- function(data) {
  stop_input(
    "no_picture", "There is no standard chart for this table.",
    x = sprintf("Its columns are %s.", enumerate(backtick(names(data)), shown = 12)),
    i = "Draw the projection, simulation or fit that it came from, or choose columns yourself with `ggplot2::ggplot()`."
  )
}
