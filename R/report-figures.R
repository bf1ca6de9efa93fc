# The charts of a report. Their tables have only the keys `panel` and `variant`, whatever the user's are called.

# `columns` follow the label of each row's `unit`, which is a key where the focus has several.
focus_table <- function(report, unit, columns, keys = NULL) {
  panel <- if (length(report$focus$labels) > 1) list(panel = focus_panel(report, unit))
  new_keyed_table(c(panel, as.list(columns)), c(names(panel), keys))
}

course_alt <- function(report, chart) {
  ends <- first_to_last(of_main_variant(report$focus$totals, report))
  courses <- sprintf(
    "%s%s in %d and %s in %d.", ifelse(nzchar(report$focus$labels), paste0(report$focus$labels, ": "), "It is "),
    people_text(ends$from), ends$from_year, people_text(ends$population), ends$year
  )
  paste(c(sprintf("%s of the population over time%s.", chart, scope_text(report)), courses), collapse = " ")
}

lines_figure <- function(report, past) {
  shown <- shown_variants(report)
  rows <- vctrs::vec_slice(report$focus$totals, report$focus$totals$variant %in% shown)
  variant <- if (length(report$variants) > 1) list(variant = factor(rows$variant, shown, report$variants[shown]))
  # The report has its own check of the past, which names its own arguments.
  plot <- suppressWarnings(classes = "cohortcast_warning_observed_differs", plot_indicator(
    focus_table(report, rows$unit, c(variant, rows[c("year", "population")]), names(variant)),
    observed = if (!is.null(past)) focus_table(report, past$unit, past[c("year", "population")])
  ))
  height <- focus_height(report) + 0.2 * (length(shown) %/% 4)
  report_figure(variants_caption(report), plot, course_alt(report, "Line chart"), height)
}

fan_figure <- function(report, past, bands) {
  rows <- of_main_variant(report$focus$totals, report)
  panel <- focus_panel(report, rows$unit)
  roles <- list(
    centre = "population", centre_word = sentence_case(report$centre %||% "forecast"), bands = bands,
    lone = character(), lone_label = "Quantile"
  )
  if (!is.null(past)) {
    past <- vctrs::data_frame(year = past$year, value = past$population, panel = focus_panel(report, past$unit))
  }
  report_figure(
    paste0("Population with prediction intervals", scope_text(report)),
    draw_fan(rows, panel, roles, past) + fan_frame("population", 1L, panel) + theme_cohortcast(),
    course_alt(report, "Fan chart"), focus_height(report)
  )
}

components_figure <- function(report, flows) {
  # Moves within the whole would dwarf what changes it.
  if (report$is_summed && moves_cancel(flows, character())) {
    flows[c("moves_in", "moves_out")] <- NULL
  }
  report_figure(
    paste0("Components of change", scope_text(report)),
    plot_components(focus_table(report, flows$unit, flows[!names(flows) %in% c("unit", "variant")])),
    "Bar chart of the components of change in each step, with the change as a line. The next table has the figures.",
    focus_height(report)
  )
}

pyramid_figure <- function(report, cells) {
  years <- unique(range(cells$year))
  share <- length(report$focus$labels) > 1
  plot <- plot_pyramid(focus_table(report, cells$unit, cells[names(cells) != "unit"]), years, share = share)
  what <- paste0(
    if (share) "Share of the population" else "Population", " by age",
    if (length(unique(cells[["sex"]])) > 1) " and sex", " in ", enumerate(years), scope_text(report)
  )
  alt <- paste0("Bar chart with a bar for each age group. ", what, ". The next table has the figures for broad ages.")
  report_figure(what, plot, alt, focus_height(report) + 0.5)
}

# Bars for every unit, or for those with the ten highest and ten lowest rates of change.
growth_figure <- function(ends, report) {
  share <- ends$population / ends$from - 1
  ranked <- order(share)[is.finite(sort(share, na.last = TRUE))]
  if (length(ranked) < 3 || count_distinct(ends, c("from_year", "year")) > 1 || all(share[ranked] == 0)) {
    return(NULL)
  }
  shown <- union(utils::head(ranked, 10), utils::tail(ranked, 10))
  bars <- data.frame(place = factor(seq_along(shown)), share = share[shown])
  labels <- report$units[shown]
  labels <- ifelse(nchar(labels) > 40, paste0(substr(labels, 1, 37), "..."), labels)
  plot <- ggplot2::ggplot(bars, ggplot2::aes(.data$share, .data$place, fill = .data$share > 0)) +
    ggplot2::geom_col(width = 0.7, show.legend = FALSE) +
    ggplot2::scale_fill_manual(values = c("FALSE" = series_colours[[1]], "TRUE" = series_colours[[2]])) +
    ggplot2::scale_x_continuous(NULL, labels = function(x) paste0(ifelse(x < 0, "-", ""), label_share(x))) +
    ggplot2::scale_y_discrete(NULL, labels = labels) +
    theme_cohortcast()
  caption <- paste0(
    sprintf("Change in population from %d to %d", ends$from_year[[1]], ends$year[[1]]),
    if (length(shown) < length(ranked)) ", the ten highest and the ten lowest",
    if (length(report$variants) > 1) paste(", variant", quoted(report$variants[[report$main]]))
  )
  extremes <- sprintf("%s in %s", percent_text(share[shown], signed = TRUE), report$units[shown])[c(1, length(shown))]
  alt <- sprintf("Bar chart of the change in per cent, from %s to %s.", extremes[[1]], extremes[[2]])
  report_figure(caption, plot, alt, 0.6 + 0.17 * length(shown))
}
