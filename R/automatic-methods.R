#' Use a fit of mortality, fertility or migration
#'
#' These functions forecast, plot and describe the fitted models (*fits*) that [fit_mortality()], [fit_fertility()] and
#' [fit_migration()] return.
#'
#' `predict()` gives the central forecast, in which every random change is 0. `simulate()` gives possible futures with
#' random changes, which are called *trajectories*. Both return tables of rates that you can pass to [project_ccm()].
#' With the same `seed`, `simulate()` gives the same trajectories that [simulate_ccm()] draws from the fit.
#'
#' `autoplot()` draws one figure that sums up the rates: life expectancy at the youngest age in the data, the total
#' fertility rate, or the net migration rate. It shows the past, followed by the median and the 80% and 95% intervals of
#' `nsim` trajectories. A cross marks each year that the fit left out because mortality was unusually high.
#'
#' @param object,x A fit from [fit_mortality()], [fit_fertility()] or [fit_migration()].
#' @param to A whole number: the year that the forecast must reach. The forecast continues the years of the history at
#'   the same spacing, and ends with the first of its years that is `to` or later. For `autoplot()`, `NULL` means 30
#'   years after the last observed year.
#' @param what `"age"` for the fit's table by age, or `"period"` for its table by year.
#' @param max_panels A whole number: the most panels that the plot may have. There is one panel for each population and
#'   sex, and needing more is an error.
#' @inheritParams fit_lee_carter
#' @return `predict()` gives a tibble with the keys (the columns that tell populations apart), `year`, `sex` if the fit
#'   has it, the age and the rate. The rate is `mx` or `fx` by `age`, or `migration_rate` by `age_reached`, the age at
#'   the end of a step. `simulate()` gives the same columns after a first column, `.sim`, which numbers the
#'   trajectories.
#'
#'   `tidy()` gives the fit's table `ages`, or its table `history` if `what = "period"`. `glance()` gives its table
#'   `populations`. The help page of each fit describes these tables. `autoplot()` gives a ggplot.
#' @examplesIf requireNamespace("Epi", quietly = TRUE)
#' data("M.dk", package = "Epi")
#' denmark <- with(
#'   M.dk, data.frame(year = P, sex = c("male", "female")[sex], age = A, deaths = D, exposure = Y)
#' )
#' fit <- fit_mortality(denmark)
#' predict(fit, to = 2050)
#' simulate(fit, nsim = 10, seed = 1, to = 2050)
#' tidy(fit, "period")
#' autoplot(fit, to = 2050)
#' @name automatic-fits
NULL

#' @rdname automatic-fits
#' @export
predict.cohortcast_automatic <- function(object, to, ...) {
  check_no_dots(...)
  check_given(to, "to")
  automatic_rates(automatic_input(object), to)
}

#' @rdname automatic-fits
#' @export
simulate.cohortcast_automatic <- function(object, nsim = 1, seed = NULL, to, ...) {
  check_no_dots(...)
  check_given(to, "to")
  automatic_rates(automatic_input(object), to, check_nsim(nsim), seed)
}

#' @rdname automatic-fits
#' @export
tidy.cohortcast_automatic <- function(x, what = c("age", "period"), ...) {
  fit <- check_fit(x)
  check_no_dots(...)
  if (check_choice(what, c("age", "period")) == "age") fit$ages else fit$history
}

#' @rdname automatic-fits
#' @export
glance.cohortcast_automatic <- function(x, ...) {
  fit <- check_fit(x)
  check_no_dots(...)
  fit$populations
}

#' @export
print.cohortcast_automatic <- function(x, ...) {
  fit <- check_fit(x)
  ages <- fit$ages[["age"]] %||% fit$ages[["age_reached"]]
  cat(sprintf(
    "<Fit of %s: %s, ages %d to %d, years %d to %d>\n",
    fit$component, count_of(row_count(fit$populations), "population"), min(ages), max(ages),
    min(fit$history$year), max(fit$history$year)
  ))
  print(glance(fit), ...)
  invisible(x)
}

#' @rdname automatic-fits
#' @export
autoplot.cohortcast_automatic <- function(object, ..., to = NULL, nsim = 1000, seed = 1, max_panels = 24) {
  fit <- check_fit(object)
  check_no_dots(...)
  component <- automatic_components[[fit$component]]
  panels <- c(fit$by, intersect("sex", names(fit$history)))
  check_panel_count(
    vctrs::vec_unique_count(fit$history[panels]), check_whole(max_panels, min = 1), "object", "Fit fewer keys"
  )
  nsim <- check_nsim(nsim)
  drawn <- automatic_indicators(fit, to %||% (max(fit$populations$last_year) + 30), nsim, seed)
  curves <- function(data) {
    if (!is.null(data[["sex"]])) levels(data$sex) <- unname(sex_words[levels(data$sex)])
    vctrs::data_frame(panel = label_keys(data[panels]), year = data$year, value = data[[component$indicator]])
  }
  past <- curves(fit$history)
  fan <- fan_of_draws(curves(drawn[drawn$.sim == 1, ]), drawn[[component$indicator]], nsim)
  set_aside <- vctrs::vec_slice(past, fit$history[["set_aside"]] %||% FALSE)
  band <- function(low, high, name) {
    ggplot2::geom_ribbon(ggplot2::aes(ymin = .data[[low]], ymax = .data[[high]], fill = name), fan)
  }
  strips <- wrap_strips(panel_columns(nlevels(past$panel)))
  fit_text(ggplot2::ggplot(past, ggplot2::aes(.data$year, .data$value))) +
    band("q2.5", "q97.5", "95%") +
    band("q10", "q90", "80%") +
    ggplot2::geom_line(data = fan, colour = fan_line_colour, linewidth = 0.7) +
    ggplot2::geom_line(colour = ink_colour) +
    list(
      if (row_count(set_aside) > 0) ggplot2::geom_point(data = set_aside, shape = 4, size = 2, colour = ink_colour),
      if (length(panels) > 0) ggplot2::facet_wrap("panel", labeller = strips)
    ) +
    ggplot2::scale_x_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::scale_fill_manual("Interval", values = rlang::set_names(band_colours(2), c("95%", "80%"))) +
    ggplot2::labs(x = NULL, y = component$title, caption = paste0(
      "The past, and the median of ", format_count(nsim), if (nsim == 1) " trajectory." else " trajectories.",
      if (row_count(set_aside) > 0) " Crosses mark the years that were set aside."
    )) +
    theme_for_panels(nlevels(past$panel))
}

# `values` has the rows of `fan` for one trajectory after another.
fan_of_draws <- function(fan, values, nsim) {
  by_row <- list(as.vector(matrix(values, nsim, byrow = TRUE)))
  figures <- call_engine(rs_summarise_totals, list(totals = by_row, n = nsim, probs = c(0.025, 0.1, 0.5, 0.9, 0.975)))
  fan[c("q2.5", "q10", "value", "q90", "q97.5")] <- figures[-1]
  fan
}
