#' Draw the components of change
#'
#' Shows why a population grows or shrinks. Components that add people, such as births, are bars above zero.
#' Components that take people away, such as deaths, are bars below zero. The line shows their balance, which equals
#' the change in population. Each population in the table, such as each area or scenario, has its own panel.
#'
#' A projection moves forward in steps of one or more years. Each bar reaches from the start of its step to the end,
#' and counts the events of the whole step. With five-year steps, for example, a bar of births shows the births of
#' five years.
#'
#' If the projection has immigration and emigration, these are drawn in place of net migration. The moves between
#' states in [project_multistate()] and the adjustment made by [constrain_to()] also get bars. For a simulation, the
#' bars show the means of the trajectories (the simulated futures), because the medians of the components do not add
#' up to the median change.
#'
#' You may filter the projection to some of its populations, to one sex, or to a run of consecutive years. If you
#' leave out some ages, or years in the middle, the components no longer add up to the change in population, and the
#' function gives an error.
#'
#' @param projection A data frame with the columns `year`, `population`, `births`, `deaths` and `migration`, such as a
#'   result of [project_ccm()] or [indicators()]. It may also be a result of [simulate_ccm()].
#' @inheritParams plot_indicator
#' @return A ggplot.
#' @seealso [summary.cohortcast_tbl()] gives the same components, added up over the whole projection.
#' @examples
#' project_ccm(sweden1993, start = 1993, to = 2043) |> plot_components()
#' @export
plot_components <- function(projection, ..., by = NULL, max_panels = 24) {
  check_no_dots(...)
  check_given(projection, "projection")
  max_panels <- check_whole(max_panels, min = 1)
  data <- if (is_simulation(projection)) mean_flows(projection) else cells_if_area_forecast(projection)
  check_has_flows(check_data_frame(data, "projection"))
  keys <- chart_keys(rlang::enquo(by), data)
  steps <- projection_steps(data, keys, "projection")
  check_whole_steps(steps)
  rows <- steps$totals[steps$is_whole, ]
  panel <- label_panels(rows[keys])
  check_panel_count(nlevels(panel), max_panels, "projection", "Filter it to fewer keys")
  spans <- vctrs::data_frame(panel = panel, from = steps$from[steps$is_whole], to = rows$year)
  step <- step_length(steps)
  per <- if (is.na(step)) "in each step" else if (step == 1) "per year" else sprintf("in each step of %d years", step)
  is_shared <- all(fold_case(keys) %in% future_keys)

  change <- vctrs::vec_cbind(spans, value = steps$change[steps$is_whole])
  draw_components(stack_flows(spans, rows, steps$flows), change) +
    line_frame(panel, scales = if (is_shared) "fixed" else "free_y") +
    measure_axis("population", paste("People", per)) +
    ggplot2::labs(subtitle = steps$part, caption = caption_of(
      sprintf("Each bar spans the time that it counts: the first from %d to %d.", spans$from[[1]], spans$to[[1]]),
      if (is_simulation(projection)) "Bars are the means of the trajectories.",
      if (!is_shared) own_scale_note(panel)
    ))
}

mean_flows <- function(simulation) {
  rows <- simulation$indicators
  keys <- keys_of(rows)
  means <- lapply(rlang::set_names(c("population", flow_names)), function(name) rows$mean[rows$indicator == name])
  new_keyed_table(c(rows[rows$indicator == "population", c(keys, "year")], means), keys)
}

check_has_flows <- function(data) {
  is_empty <- function(name) !has_columns(data, name) || all(is.na(data[[find_columns(data, name, "projection")]]))
  absent <- Filter(is_empty, c("year", "population", flow_names))
  if (length(absent) > 0) {
    stop_input(
      "column", sprintf("`projection` has no values of %s.", enumerate(backtick(absent), "or")),
      i = "Components come from the cohort-component method, as in `project_ccm()`, and need a year after the launch.",
      i = "`plot_indicator()` draws the population of any projection."
    )
  }
}

check_whole_steps <- function(steps) {
  broken <- broken_steps(steps)
  if (length(broken) > 0) {
    headline <- "The flows in `projection` are not all those between its years."
    stop_input("steps_skipped", headline, broken_step_bullets(steps, broken))
  }
  if (!any(steps$is_whole)) {
    stop_input("year", "`projection` has one year, and a change needs two.", i = "Keep the year before it too.")
  }
}

component_colours <- c(
  births = "#009E73", deaths = "#A6A6A6", migration = "#E69F00", immigration = "#E69F00", emigration = "#F5D999",
  moves_in = "#0072B2", moves_out = "#9AD0F2", adjustment = "#882255"
)

# A bar for each of `spans` and each flow, from `lower` to `upper`: gains pile up from zero, and losses down.
stack_flows <- function(spans, rows, flows) {
  is_gross <- all(c("immigration", "emigration") %in% flows) &&
    isTRUE(all.equal(rows$immigration - rows$emigration, rows$migration, tolerance = 1e-6))
  flows <- setdiff(flows, if (is_gross) "migration" else c("immigration", "emigration"))
  signs <- c(flow_signs, immigration = 1, emigration = -1)
  top <- bottom <- 0
  bars <- list()
  for (flow in flows) {
    value <- signs[[flow]] * rows[[flow]]
    lower <- ifelse(value < 0, bottom + value, top)
    bars[[flow]] <- vctrs::vec_cbind(
      spans, component = factor(flow, flows), value = value, lower = lower, upper = lower + abs(value)
    )
    top <- top + pmax(value, 0)
    bottom <- bottom + pmin(value, 0)
  }
  vctrs::vec_rbind(!!!unname(bars))
}

draw_components <- function(bars, change) {
  change$x <- (change$from + change$to) / 2
  is_dense <- max(tabulate(change$panel)) * ggplot2::wrap_dims(nlevels(change$panel))[[2]] > 60
  # Thin gaps between many bars would shimmer.
  inset <- if (is_dense) 0 else 0.04 * min(change$to - change$from)
  line <- ggplot2::aes(.data$x, .data$value, colour = "Change in population")
  flows <- levels(bars$component)
  fit_text(ggplot2::ggplot(bars)) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$from + inset, xmax = .data$to - inset, ymin = .data$lower, ymax = .data$upper, fill = .data$component
    )) +
    ggplot2::geom_hline(yintercept = 0, colour = "white", linewidth = 0.4) +
    ggplot2::geom_line(line, data = change[!is_lone(change$panel), ], linewidth = 0.8) +
    ggplot2::geom_point(line, data = change[!is_dense | is_lone(change$panel), ], size = 1.5) +
    ggplot2::scale_fill_manual(
      NULL, values = component_colours[flows], labels = unname(flow_words[flows]),
      guide = ggplot2::guide_legend(order = 1, nrow = ceiling(length(flows) / 5), byrow = TRUE)
    ) +
    ggplot2::scale_colour_manual(NULL, values = "black", guide = ggplot2::guide_legend(order = 2)) +
    theme_cohortcast() +
    theme_long_labels() +
    ggplot2::theme(legend.box = if (length(flows) > 3) "vertical" else "horizontal")
}
