# The picture of rates, ratios and flows by age.

plot_by_age <- function(data, indicator = NULL, ..., colour, by = NULL, max_panels = 24) {
  check_no_dots(...)
  measure <- if (is.null(indicator)) telling_measure(data) else find_indicator(data, check_string(indicator), "data")
  keys <- chart_keys(rlang::enquo(by), data, measure)
  rows <- age_rows(data, measure, keys, is.null(indicator))
  labels <- setdiff(names(rows), c("age", measure, ".sim"))
  varied <- labels[vapply(.subset(rows, labels), is_varied, TRUE)]
  colour <- rlang::enquo(colour)
  chosen <- if (rlang::quo_is_missing(colour)) {
    utils::head(intersect(c(".part", "year", "cohort", future_keys, "to", "sex"), varied), 1)
  } else {
    find_age_colour(colour, rows[labels])
  }
  panel <- label_panels(rows[setdiff(varied, chosen)])
  check_panel_count(nlevels(panel), check_whole(max_panels, min = 1), "data", "Filter it to fewer keys or years")
  colours <- label_series(rows[chosen], "data", "Filter it to fewer lines, or give each a panel with `colour = NULL`.")
  is_log <- measure %in% c("mx", "qx") && any(rows[[measure]] > 0, na.rm = TRUE)
  is_zero <- is_log & rows[[measure]] <= 0
  lines <- vctrs::data_frame(
    x = rows$age, value = replace(rows[[measure]], which(is_zero), NA), panel = panel, series = colours$series,
    line = rows[[".sim"]] %||% 1L
  )
  is_count <- measure %in% c(additive_names(), "exposure")
  shared <- levels(label_panels(rows[1, setdiff(labels, varied)]))
  draw_lines(lines, if (identical(chosen, "to")) "Moving to" else colours$legend, styles = colours$styles) +
    line_frame(panel, age_title(data, rows$age), if (is_count) "free_y" else "fixed") +
    (if (is_log) log_axis(measure) else measure_axis(measure)) +
    ggplot2::labs(subtitle = if (nzchar(shared)) wrap_label(shared, 70), caption = caption_of(
      if (is_count) own_scale_note(panel),
      if (any(is_zero, na.rm = TRUE)) "Rates of 0 cannot be shown on a log scale, and are left out.",
      if (measure == "migration_rate" && any(data[["migration"]] != 0)) "The counts in `migration` are not drawn.",
      if ("from" %in% setdiff(varied, chosen)) "A panel is named by the state that people leave."
    ))
}

age_rows <- function(data, measure, keys, may_split) {
  is_split <- may_split && all(has_columns(data, names(growth_parts)))
  rows <- as_result(series_table(data, if (is_split) names(growth_parts) else measure, keys, "data"))
  if (is_split) stack_growth_parts(rows) else if (measure == "probability") with_zeros(rows, measure) else rows
}

# A blend of rates and counts has both columns, and one may hold only zeros.
telling_measure <- function(data) {
  measures <- drawn_measures(data)
  is_used <- vapply(find_columns(data, measures, "data"), function(i) any(data[[i]] != 0, na.rm = TRUE), TRUE)
  c(measures[is_used], measures)[[1]]
}

growth_parts <- c(r = "Growth", r_birth = "From births", r_survival = "From survival", r_migration = "From migration")

stack_growth_parts <- function(rows) {
  stacked <- vctrs::vec_rep(rows[setdiff(names(rows), names(growth_parts))], length(growth_parts))
  stacked$.part <- rep(factor(growth_parts, growth_parts), each = nrow(rows))
  stacked$r <- unlist(.subset(rows, names(growth_parts)), use.names = FALSE)
  stacked
}

# A table of transitions leaves out its zeros, and a line would jump over them.
with_zeros <- function(rows, measure) {
  ages <- sort(unique(rows$age))
  curves <- sort_keys(rows[setdiff(names(rows), c("age", measure))])
  full <- vctrs::vec_rep_each(curves$distinct, length(ages))
  full$age <- rep(ages, row_count(curves$distinct))
  given <- (curves$id - 1L) * length(ages) + match(rows$age, ages)
  full[[measure]] <- replace(double(nrow(full)), given, rows[[measure]])
  full
}

find_age_colour <- function(colour, labels) {
  chosen <- select_columns(colour, list(labels), "colour")
  if (length(chosen) > 1) {
    stop_input("argument", "`colour` must select one key, or `sex` or `year`.", i = "The others get a panel each.")
  }
  chosen
}

age_title <- function(data, ages) {
  is_grouped <- any(diff(sort(unique(ages))) > 1)
  paste0(if (is_by_age_reached(data)) "Age reached" else "Age", if (is_grouped) " (first year of each group)")
}

log_axis <- function(measure) {
  list(ggplot2::scale_y_log10(labels = label_plain), ggplot2::labs(y = paste(measure_title(measure), "(log scale)")))
}
