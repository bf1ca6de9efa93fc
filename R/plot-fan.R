#' Draw a fan chart
#'
#' Shows a forecast over time together with its uncertainty. For a result of [simulate_ccm()], it draws an indicator,
#' a rate or the number of people in a band of ages. For a result of [forecast_areas()], it draws the total population
#' of each area. The median is a line, the prediction intervals are shaded bands around it, and observed values are
#' black.
#'
#' Each population has its own panel, with its own scale. Populations are told apart by their keys, which are columns
#' such as an area or a scenario (see [cohortcast-tables]).
#'
#' @section Bands:
#' A simulation consists of many possible futures, called trajectories. The quantile at `p` is the value that a share
#' `p` of the trajectories lie below. A band reaches from the quantile at `p` to the quantile at `1 - p`. It is
#' labelled with its coverage, `1 - 2 * p`, which is the share of the trajectories that lie inside it in any one year.
#' For example, the band from 0.1 to 0.9 is labelled 80%. A smaller share of the trajectories stay inside the band in
#' every year.
#'
#' The quantiles are those that you asked for with the simulation's `probs` argument. If they include no pair of the
#' form `p` and `1 - p`, the lowest is paired with the highest, the second lowest with the second highest, and so on.
#' The label then names both ends of the band. A quantile without a partner is drawn as a dashed line. If you did not
#' ask for the median, the mean is drawn instead.
#'
#' @section The observed past:
#' The rows of `observed` are matched to the simulation by its keys, and populations that were not simulated are left
#' out. If `observed` lacks a key, such as the scenario, the same observations are drawn for every value of that key.
#' A simulation of women alone is compared with the observed women. Years after the launch year, in which the forecast
#' starts, are drawn too, so you can compare a forecast with what happened.
#'
#' With `overall = TRUE`, the observed populations are added up, in those years for which all of them have a value. A
#' table without any key column is taken to hold the total already.
#'
#' A simulation moves forward in steps of one or more years, and its births, deaths and migration are the counts for
#' the step that ended in `year`. Observed counts are likewise taken to cover the time since the previous year in
#' their table, so its years must be evenly spaced. Periods shorter than a step are added up to whole steps, and
#' longer periods give an error. If your populations are for 1 January, put the births of 2019 under the year 2020.
#'
#' @section Forecasts of areas:
#' The line shows the forecast's `population`. No other `indicator` is available, and `overall = TRUE` gives an error.
#' If there are more areas than `max_panels`, the areas that are largest in the launch year are drawn, and the
#' subtitle says so. You can choose others by name, as in `keys = c("Hill", "Shore")`.
#'
#' You can also pass the forecast's table `totals` on its own, whole or filtered. The same goes for a few age groups
#' of its table `by_age`. Each area, sex and age group then has its own panel, because their intervals cannot be added
#' up, and `observed` must have the same age groups. Both `by_age` and `observed` must then
#' include the launch year.
#'
#' @param simulation,object,x A result of [simulate_ccm()] or [forecast_areas()], or one of the tables in a result of
#'   [forecast_areas()].
#' @param indicator A string that names what to draw. It may be one of the columns of [indicators()], such as
#'   `"births"` or `"median_age"`, or one of the age bands that you gave as the simulation's `ages`. It may also be
#'   `"tfr"` for the total fertility rate, or `"e0_female"` or `"e0_male"` for life expectancy at birth. These three
#'   are drawn at the start of the step in which they apply.
#' @param ... For `autoplot()` and `plot()`, the arguments of `plot_fan()`. In `plot_fan()` itself it must be empty,
#'   so the later arguments must be named.
#' @param observed `NULL`, or a data frame of observed values with `year` and the keys. It is either a population by
#'   `age`, or a table with a column that has the name given in `indicator`, such as a result of [indicators()]. For
#'   fertility and life expectancy, it must have such a column.
#' @param overall `TRUE` or `FALSE`: whether to draw the total of all the populations together. The intervals of this
#'   total come from adding up the populations within each trajectory. They are available only for the indicator
#'   `"population"`.
#' @param max_panels A whole number: the most panels to draw. A simulation that needs more gives an error. For a
#'   forecast of areas, only the largest areas are drawn.
#' @inheritParams plot_pyramid
#' @return A ggplot. `plot()` draws it, and returns it invisibly.
#' @references Britton, E., Fisher, P. and Whitley, J. (1998). The Inflation Report projections: understanding the fan
#'   chart. *Bank of England Quarterly Bulletin*, 38, 30-37.
#' @seealso [plot_pyramid()] for the intervals by age and sex.
#' @examples
#' # Made-up uncertainty: each trajectory has its own level of fertility.
#' level <- qlnorm(ppoints(100), sdlog = 0.15)
#' fertility <- data.frame(
#'   .sim = rep(1:100, each = 18), age = sweden1993$Age, fx = c(outer(sweden1993$Fx, level))
#' )
#' simulation <- simulate_ccm(sweden1993, sweden1993, fertility, start = 1993, to = 2053, n = 100)
#' simulation
#'
#' # Sweden's population, rounded.
#' past <- data.frame(year = c(1970, 1980, 1990), population = c(8.0e6, 8.3e6, 8.6e6))
#' plot_fan(simulation, observed = past)
#' autoplot(simulation, "old_age_dependency")
#' plot_pyramid(simulation)
#' @order 1
#' @export
plot_fan <- function(simulation, indicator = "population", ..., observed = NULL, overall = FALSE, keys = NULL,
                     max_panels = 24) {
  check_no_dots(...)
  check_given(simulation, "simulation")
  check_fan_source(simulation)
  indicator <- check_string(indicator)
  overall <- check_flag(overall)
  max_panels <- check_whole(max_panels, min = 1)
  if (!is_simulation(simulation)) {
    return(area_fan(simulation, indicator, observed, overall, keys, max_panels))
  }
  check_measure(indicator, simulation)
  key_names <- simulated_keys(simulation)
  rows <- filter_keys(measure_rows(simulation, indicator), key_names, keys)
  populations <- sort_keys(rows[key_names])$distinct
  if (overall) {
    check_overall(indicator, keys)
    rows <- simulation$overall
  }
  panel <- label_keys(rows[if (!overall) key_names])
  check_panel_count(nlevels(panel), max_panels, "simulation", "Choose some with `keys`, use `overall = TRUE`")
  roles <- summary_roles(simulation)
  check_has_values(rows[[roles$centre]], indicator)
  years <- sort(unique(rows$year))
  step <- if (length(years) > 1) years[[2]] - years[[1]] else 1L

  past <- NULL
  if (!is.null(observed)) {
    sexes <- union("female", as.character(unique(simulation$by_age[["sex"]])))
    past <- observed_past(observed, sexes, indicator, populations, overall, years[[1]], step)
    past$panel <- factor(levels(panel)[past$population], levels(panel))
  }
  draw_fan(rows, panel, roles, past) +
    fan_frame(indicator, step, panel) +
    ggplot2::labs(
      subtitle = if (overall && nrow(populations) > 1) paste("All", count_of(nrow(populations), "population")),
      caption = paste0("From ", count_of(attr(simulation, "n"), "trajectory", "trajectories"), ".")
    ) +
    theme_for_panels(nlevels(panel))
}

#' @rdname plot_fan
#' @export
autoplot.cohortcast_simulation <- function(object, ...) {
  plot_fan(object, ...)
}

check_fan_source <- function(x) {
  if (is_simulation(x) || is_area_forecast(x) || names_area_quantiles(x)) {
    return(invisible())
  }
  remedy <- if (is.data.frame(x) && !"mean" %in% names(x)) {
    "A table of areas needs `population` and its quantiles. `autoplot()` draws a projection."
  } else {
    "Pass the whole simulation, not one of its tables. `autoplot()` draws a projection or a fit of rates."
  }
  stop_argument("simulation", "a result of `simulate_ccm()` or `forecast_areas()`", x, i = remedy)
}

check_measure <- function(indicator, simulation) {
  measures <- measure_names_of(simulation)
  if (!indicator %in% measures) {
    remedy <- if (indicator %in% rate_indicators) {
      "This simulation has no rates. Run it again, with at least one step."
    } else {
      "For an age band, name it in `ages` when you simulate, as in `ages = \"65+\"`."
    }
    stop_argument("indicator", enumerate(format_value(measures), "or", shown = 20), indicator, i = remedy)
  }
  indicator
}

check_overall <- function(indicator, keys) {
  if (indicator != "population" || !is.null(keys)) {
    stop_input(
      "argument",
      "`overall = TRUE` can draw only the population, and only of all keys.",
      x = "The keys' quantiles do not add up to the quantiles of a total.",
      i = "Leave out `indicator` and `keys`, or simulate with `keep = TRUE` and summarise `$trajectories`."
    )
  }
}

check_has_values <- function(values, indicator) {
  if (all(is.na(values))) {
    stop_input(
      "value",
      sprintf("`%s` is missing in every year of `simulation`.", indicator),
      i = if (indicator %in% rate_indicators) {
        "Life expectancy needs people of that sex, and an open age group in which some die."
      } else {
        "A sex ratio needs both sexes, and an age limit or a median must lie below the open group. See `?indicators`."
      }
    )
  }
}

draw_fan <- function(rows, panel, roles, past) {
  places <- tibble::tibble(panel = panel, year = rows$year, row = seq_along(panel))
  places <- widen_lone_years(in_runs(places, !is.na(rows[[roles$centre]])))
  rows <- rows[places$row, ]
  line <- function(column, what) {
    vctrs::vec_cbind(places, value = rows[[column]], what = what, column = column)
  }
  lines <- vctrs::vec_rbind(line(roles$centre, roles$centre_word), !!!lapply(roles$lone, line, roles$lone_label))
  if (!is.null(past)) {
    past <- vctrs::vec_cbind(in_runs(past, !is.na(past$value)), what = "Observed", column = "observed")
    lines <- vctrs::vec_rbind(lines, past[names(past) != "population"])
  }
  kinds <- c("Observed", roles$centre_word, roles$lone_label)
  lines$what <- factor(lines$what, kinds)
  kinds <- rlang::set_names(1:3, kinds)[kinds %in% lines$what]
  style <- function(values) rlang::set_names(values[kinds], names(kinds))

  fit_text(ggplot2::ggplot(lines, ggplot2::aes(.data$year))) +
    fan_bands(places, rows, roles$bands) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$value, colour = .data$what, linetype = .data$what, group = paste(.data$column, .data$run)),
      linewidth = 0.7
    ) +
    observed_points(past) +
    ggplot2::scale_colour_manual(
      NULL, values = style(c(ink_colour, fan_line_colour, fan_line_colour)), guide = ggplot2::guide_legend(order = 1)
    ) +
    ggplot2::scale_linetype_manual(
      NULL, values = style(series_linetypes[c(1, 1, 2)]), guide = ggplot2::guide_legend(order = 1)
    )
}

# Keeps the rows that have a value, and numbers their unbroken runs, so that nothing is drawn across a gap.
in_runs <- function(places, has_value) {
  places$run <- cumsum(!has_value | !duplicated(places$panel))
  places[has_value, ]
}

is_lone <- function(run) {
  !vctrs::vec_duplicate_detect(run)
}

# A band over a single year would have no width.
widen_lone_years <- function(places) {
  places <- vctrs::vec_rep_each(places, 1L + is_lone(places$run))
  is_doubled <- vctrs::vec_duplicate_detect(places$row)
  places$year <- places$year + is_doubled * ifelse(duplicated(places$row), 0.25, -0.25)
  places
}

fan_bands <- function(places, rows, bands) {
  if (nrow(bands) == 0) {
    return(NULL)
  }
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(
        ymin = .data$lower, ymax = .data$upper, fill = .data$band, group = interaction(.data$run, .data$band)
      ),
      data = stack_bands(places, rows, bands)
    ),
    ggplot2::scale_fill_manual(
      "Interval",
      values = rlang::set_names(band_colours(nrow(bands)), bands$label),
      breaks = bands$label[named_bands(nrow(bands))], guide = ggplot2::guide_legend(order = 2)
    )
  )
}

# Dots show where a few observations lie; along a long series they would only blur the line.
observed_points <- function(past) {
  if (!is.null(past)) {
    is_dot <- is_lone(past$run) | tabulate(past$panel)[past$panel] <= 20
    ggplot2::geom_point(ggplot2::aes(y = .data$value), data = past[is_dot, ], colour = ink_colour, size = 1)
  }
}

fan_frame <- function(indicator, step, panel) {
  is_band <- !indicator %in% c(indicator_names, rate_indicators)
  title <- if (is_band) paste("People aged", indicator) else measure_title(indicator, step)
  n_panels <- nlevels(panel)
  n_columns <- panel_columns(n_panels)
  years <- function(range) whole_breaks(range, if (n_panels > 9) 1 else if (n_panels > 2) 3 else 6)
  uncrowded <- ggplot2::guide_axis(check.overlap = TRUE)
  # A panel's label may reach over the axis beside it.
  strips <- wrap_strips(n_columns, gap = 0.15, size = panel_text_size(n_panels))
  list(
    ggplot2::scale_x_continuous(breaks = years, guide = uncrowded),
    ggplot2::labs(x = NULL),
    measure_axis(indicator, title, n.breaks = if (n_panels > 9) 4, guide = uncrowded),
    if (any(nzchar(levels(panel)))) ggplot2::facet_wrap("panel", ncol = n_columns, scales = "free_y", labeller = strips)
  )
}
