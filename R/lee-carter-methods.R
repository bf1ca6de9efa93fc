#' @rdname fit_lee_carter
#' @export
predict.cohortcast_lee_carter <- function(object, to, ..., jump_off = c("fitted", "observed")) {
  check_no_dots(...)
  check_given(to, "to")
  model <- lee_carter_input(object, check_choice(jump_off, c("fitted", "observed")))
  lee_carter_table(model, to)
}

#' @rdname fit_lee_carter
#' @importFrom stats simulate
#' @export
simulate.cohortcast_lee_carter <- function(object, nsim = 1, seed = NULL, to, ..., jump_off = c("fitted", "observed")) {
  check_no_dots(...)
  check_given(to, "to")
  model <- lee_carter_input(object, check_choice(jump_off, c("fitted", "observed")))
  lee_carter_table(model, to, check_nsim(nsim), seed)
}

#' @rdname fit_lee_carter
#' @export
tidy.cohortcast_lee_carter <- function(x, what = c("age", "period"), ...) {
  fit <- check_fit(x)
  check_no_dots(...)
  what <- check_choice(what, c("age", "period"))
  if (what == "age") fit$ages[names(fit$ages) != last_rate_column(fit$component)] else fit$periods
}

#' @rdname fit_lee_carter
#' @export
glance.cohortcast_lee_carter <- function(x, ...) {
  fit <- check_fit(x)
  check_no_dots(...)
  fit$walks[!names(fit$walks) %in% setdiff(c("correlation", noise_terms), fit$by)]
}

#' @export
print.cohortcast_lee_carter <- function(x, ...) {
  fit <- check_fit(x)
  cat(sprintf(
    "<%sLee-Carter%s: %s, ages %d to %d, years %d to %d%s>\n",
    if (fit$method == "poisson") "Poisson " else "", if (fit$component == "fertility") " of birth rates" else "",
    count_of(vctrs::vec_unique_count(fit$walks[fit$by]), "population"), min(fit$ages$age), max(fit$ages$age),
    min(fit$periods$year), max(fit$periods$year), if (fit$adjust == "none") "" else paste(", adjusted to", fit$adjust)
  ))
  print(glance(fit), ...)
  invisible(x)
}

#' @rdname fit_lee_carter
#' @export
autoplot.cohortcast_lee_carter <- function(object, ..., to = NULL, nsim = 10000, seed = 1, max_panels = 24) {
  fit <- check_fit(object)
  check_no_dots(...)
  check_panel_count(3 * vctrs::vec_unique_count(fit$walks[fit$by]), check_whole(max_panels, min = 1), "object")
  titles <- c(ax = "ax, by age", bx = "bx, by age", kt = "kt, by year")
  curve <- function(data, along, term) {
    vctrs::data_frame(
      key = label_keys(data[fit$by]), sex = data[["sex"]] %||% "total", term = titles[[term]], x = data[[along]],
      y = data[[term]]
    )
  }
  # An age at which nobody gives birth has no log rate.
  ages <- vctrs::vec_slice(fit$ages, is.finite(fit$ages$ax))
  curves <- vctrs::vec_rbind(curve(ages, "age", "ax"), curve(ages, "age", "bx"), curve(fit$periods, "year", "kt"))
  future <- forecast_kt(fit, to %||% (max(fit$periods$year) + 30), check_nsim(nsim), seed)
  ahead <- vctrs::vec_cbind(curve(future, "year", "kt"), lower = future$q2.5, upper = future$q97.5)
  strips <- function(labels) list(do.call(paste, c(unname(wrap_strips(3)(labels)), sep = "\n")))
  has_sex <- !is.null(fit$ages[["sex"]])
  plot <- ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$y, colour = .data$sex)) +
    ggplot2::geom_line(linewidth = 0.7) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = ggplot2::after_scale(.data$colour)),
      data = ahead, alpha = 0.2, linewidth = 0.2, show.legend = FALSE
    ) +
    ggplot2::geom_line(data = ahead, linewidth = 0.7, linetype = series_linetypes[[2]], show.legend = FALSE) +
    ggplot2::facet_wrap(
      c(if (length(fit$by) > 0) "key", "term"), scales = "free", ncol = 3, labeller = strips
    ) +
    ggplot2::scale_x_continuous(
      breaks = function(range) whole_breaks(range, 3), guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    colour_by_sex(has_sex) +
    ggplot2::labs(
      x = NULL, y = NULL,
      caption = paste(
        if (fit$component == "fertility") "log(birth rate)" else "log(rate)",
        "= ax + bx kt. The forecast of kt is dashed, and its 95% interval is shaded."
      )
    ) +
    theme_for_panels(3 * nlevels(curves$key))
  fit_text(plot)
}

# The central `kt` with its `q2.5` and `q97.5`, by key, sex and year from the last fitted one. The engine gives rates,
# so it forecasts a single age whose log rate is `kt` scaled down. The draws are then those of `simulate()`.
forecast_kt <- function(fit, to, nsim, seed) {
  series <- c(fit$by, intersect("sex", names(fit$ages)))
  scale <- 1e-3 / max(abs(fit$periods$kt), 1)
  fit$ages <- vctrs::vec_slice(fit$ages, vctrs::vec_unique_loc(fit$ages[series]))
  # Birth rates must stay clear of their ceiling of 1.
  level <- if (fit$component == "fertility") -10 else 0
  fit$ages[c("age", "ax", "bx")] <- list(0L, level, scale)
  model <- lee_carter_input(fit)
  forecast <- function(...) forecast_table(rs_forecast_lee_carter, model, model, "rate", to, ...)
  central <- forecast()
  drawn <- (log(forecast(nsim, seed)$rate) - level) / scale
  future <- fan_of_draws(tibble::as_tibble(as.list(central)[c(series, "year")]), drawn, nsim)
  future$kt <- (log(central$rate) - level) / scale
  periods <- vctrs::vec_slice(fit$periods, order(-fit$periods$year))
  last <- tibble::as_tibble(as.list(vctrs::vec_slice(periods, vctrs::vec_unique_loc(periods[series]))))
  last$q2.5 <- last$q97.5 <- last$kt
  vctrs::vec_rbind(last, future[names(last)])
}
