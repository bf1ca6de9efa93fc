# The pictures of tables without ages.

# Several figures get a panel each, unless one is asked for or the keys are too many for a colour each.
plot_over_time <- function(data, indicator = NULL, ...) {
  measures <- drawn_measures(data)
  is_overview <- is.null(indicator) && ...length() == 0 && sum(measures %in% c(indicator_names, assumed_names)) > 1 &&
    !any(has_columns(data, c("sex", age_names, "age_reached")))
  keys <- if (is_overview) chart_keys(rlang::quo(NULL), data, measures)
  if (!is_overview || row_count(sort_keys(data[keys])$distinct) > length(line_colours)) {
    return(plot_indicator(data, indicator %||% measures[[1]], ...))
  }
  # Nine panels can be read at an ordinary size.
  measures <- setdiff(measures, if (length(measures) > 9) "sex_ratio")
  rows <- as_result(as_schedule_table(data, "data", keys, measures, age = "optional"))
  titles <- vapply(measures, measure_title, "", step = flow_step(data, keys))
  is_share <- measures %in% share_names
  titles[is_share] <- paste0(titles[is_share], ", %")
  varied <- Filter(function(key) is_varied(rows[[key]]), keys)
  shared <- levels(label_panels(rows[1, setdiff(keys, varied)]))
  colours <- label_series(if (length(varied) > 1) vctrs::data_frame(key = label_panels(rows[varied])) else rows[varied])
  lines <- vctrs::data_frame(
    x = rep(rows$year, length(measures)),
    value = unlist(Map(`*`, as.list(rows)[measures], ifelse(is_share, 100, 1)), use.names = FALSE),
    panel = rep(factor(titles, titles), each = nrow(rows)), series = rep(colours$series, length(measures)), line = 1L
  )
  draw_lines(lines, colours$legend, styles = colours$styles) +
    line_frame(lines$panel) +
    measure_axis("population", NULL, n.breaks = 4) +
    ggplot2::labs(subtitle = if (nzchar(shared)) wrap_label(shared, 70))
}

plot_dots <- function(data, indicator = NULL, ...) {
  check_no_dots(...)
  measures <- if (is.null(indicator)) drawn_measures(data) else find_indicator(data, check_string(indicator), "data")
  require_columns(data, measures, "data")
  labels <- names(data)[fold_case(names(data)) %in% c("year", "sex")]
  name <- label_panels(data[c(chart_keys(rlang::quo(NULL), data, measures), labels)])
  if (nlevels(name) > 40) {
    stop_input(
      "too_many_rows",
      sprintf("`data` would need %s of dots, but a chart has room for only 40.", count_of(nlevels(name), "row")),
      i = "Filter it to fewer keys."
    )
  }
  titles <- vapply(measures, measure_title, "")
  is_share <- measures %in% share_names
  titles[is_share] <- paste0(titles[is_share], ", %")
  values <- Map(`*`, .subset(data, find_columns(data, measures, "data")), ifelse(is_share, 100, 1))
  dots <- vctrs::data_frame(
    name = rep(name, length(measures)), value = unlist(values, use.names = FALSE),
    panel = rep(factor(titles, titles), each = length(name))
  )
  is_error <- all(measures %in% c("mape", "medape", "malpe", "wape"))
  fit_text(ggplot2::ggplot(dots[is.finite(dots$value), ], ggplot2::aes(.data$value, .data$name))) +
    ggplot2::geom_point(colour = line_colours[[1]], size = 2) +
    # Errors are compared by their distance from 0.
    (if (is_error) ggplot2::geom_vline(xintercept = 0, colour = "grey60")) +
    ggplot2::scale_x_continuous(
      labels = label_signed(label_people), n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_discrete(limits = rev(levels(name)), labels = function(name) wrap_label(name, 40)) +
    ggplot2::labs(x = NULL, y = NULL) +
    ggplot2::facet_wrap("panel", scales = "free_x", labeller = ggplot2::label_wrap_gen(22)) +
    theme_cohortcast() +
    theme_long_labels()
}

plot_backtest <- function(data, ..., max_panels = 24) {
  check_no_dots(...)
  keys <- union(c("method", "launch"), chart_keys(rlang::quo(NULL), data, c("projected", "observed")))
  totals <- yearly_sums(as_schedule_table(data, "data", keys, c("projected", "observed"), age = "optional"))
  panel <- label_panels(totals[setdiff(keys, c("method", "launch"))])
  check_panel_count(nlevels(panel), check_whole(max_panels, min = 1), "data", "Filter it to fewer keys")
  colours <- label_series(totals["method"], "data", "Filter it to fewer methods.")
  lines <- vctrs::data_frame(
    x = totals$year, value = totals$projected, panel = panel, series = colours$series, line = totals$launch
  )
  past <- lines
  past$line <- 1L
  past$value <- totals$observed
  past$series[] <- NA
  draw_lines(lines, past = past[!duplicated(group_rows(past[c("panel", "x")], nrow(past))), ]) +
    line_frame(panel) +
    measure_axis("population") +
    ggplot2::labs(caption = caption_of("Each launch year has its own line.", own_scale_note(panel)))
}

# One of a simulation's tables.
plot_summaries <- function(data, ..., max_panels = 24) {
  check_no_dots(...)
  if (any(has_columns(data, age_names))) {
    stop_input(
      "no_picture", "A simulation's table by age is drawn from the whole simulation.",
      i = "Pass the simulation to `plot_pyramid()`, or to `plot_fan()` for its totals."
    )
  }
  labels <- union(known_keys(data), intersect(c("indicator", "band"), names(data)))
  rows <- check_fan_rows(vctrs::vec_slice(data, order_keys(data[c(labels, "year")])), labels)
  if ("indicator" %in% labels) {
    measures <- unique(as.character(data$indicator))
    rows$indicator <- factor(rows$indicator, measures, vapply(measures, measure_title, "", step = NA))
  }
  panel <- label_panels(rows[labels])
  check_panel_count(nlevels(panel), check_whole(max_panels, min = 1), "data", "Filter it to fewer keys or indicators")
  draw_fan(rows, panel, quantile_roles(unname(quantile_probs(rows))), NULL) +
    line_frame(panel) +
    measure_axis("population", if (!"indicator" %in% labels) "Population", n.breaks = 4) +
    theme_cohortcast() +
    theme_long_labels()
}
