#' @rdname fit_block_bootstrap
#' @export
predict.cohortcast_block_bootstrap <- function(object, to, ...) {
  check_no_dots(...)
  check_given(to, "to")
  bootstrap_table(bootstrap_input(object), to)
}

#' @rdname fit_block_bootstrap
#' @export
simulate.cohortcast_block_bootstrap <- function(object, nsim = 1, seed = NULL, to, ...) {
  check_no_dots(...)
  check_given(to, "to")
  bootstrap_table(bootstrap_input(object), to, check_nsim(nsim), seed)
}

bootstrap_table <- function(model, to, nsim = NULL, seed = NULL) {
  result <- forecast_table(rs_forecast_bootstrap, model, history_series(model), names(model$values), to, nsim, seed)
  if (model$component == "fertility") {
    warn_if_fertility_capped(result, "bootstrap")
  }
  result
}

fertility_cap_remedy <- function(source) {
  if (identical(source, "lee_carter")) {
    "Use `fit_fertility()`, whose trends fade, or lower `to`."
  } else {
    "Lower `to`, use `drift = FALSE`, or drop or `graduate()` the ages with few births."
  }
}

warn_if_fertility_capped <- function(result, source) {
  if (max(result$fx) >= 1) {
    rows <- which(result$fx >= 1)
    first <- vctrs::vec_slice(result, utils::head(rows, 3))
    warn_input(
      "fertility_capped",
      sprintf("The forecast of `fx` is held at 1, far above any real rate, in %s.", count_of(length(rows), "cell")),
      bullets(paste("At", describe_cells(first[keys_of(result)], first$year, age = first$age)), length(rows)),
      i = fertility_cap_remedy(source)
    )
  }
}

#' @rdname fit_block_bootstrap
#' @export
tidy.cohortcast_block_bootstrap <- function(x, ...) {
  model <- bootstrap_input(x, "x")
  check_no_dots(...)
  series <- history_series(model)
  sizes <- schedule_sizes(series)
  moments <- call_engine(rs_bootstrap_moments, list(model = model))
  # The engine's state holds the total after the rates of fertility, and both measures of migration.
  parts <- switch(model$component, mortality = "mx", fertility = c("fx", "tfr"), c("migration", "migration_rate"))
  part <- rep(parts, length(sizes))
  measure <- rep(part, ifelse(part == "tfr", 1L, rep(sizes, each = length(parts))))
  is_kept <- measure %in% names(model$values)
  series$schedules <- lapply(series$schedules, rep, each = length(model$values))
  as_result(series, lapply(c(list(measure = measure), moments), `[`, is_kept))
}

#' @rdname fit_block_bootstrap
#' @export
glance.cohortcast_block_bootstrap <- function(x, ...) {
  fit <- check_fit(x)
  check_no_dots(...)
  years <- sort(unique(fit$history$year))
  tibble::tibble(
    component = fit$component, first_year = years[[1]], last_year = max(years), spacing = years[[2]] - years[[1]],
    block = fit$block, blocks = count_blocks(length(years), fit), weights = fit$weights, drift = fit$drift
  )
}

#' @export
print.cohortcast_block_bootstrap <- function(x, ...) {
  fit <- check_fit(x)
  n_keys <- vctrs::vec_unique_count(fit$history[fit$by])
  cat(sprintf("<Block bootstrap: %s, %s>\n", fit$component, count_of(n_keys, "population")))
  print(glance(fit)[-1], ...)
  invisible(x)
}

#' @rdname fit_block_bootstrap
#' @export
autoplot.cohortcast_block_bootstrap <- function(object, ..., to = NULL, nsim = 20, seed = 1, max_panels = 24) {
  model <- bootstrap_input(object)
  check_no_dots(...)
  check_panel_count(row_count(model$keys), check_whole(max_panels, min = 1), "object")
  to <- to %||% (model$last_year[[1]] + model$spacing[[1]] * min(model$dates$count[[1]], 30L))
  past <- summarise_rates(object$history, model)
  past$y <- model[["tfr"]] %||% past$y
  last <- past[past$year == model$last_year[[1]], ]
  central <- vctrs::vec_rbind(last, summarise_rates(bootstrap_table(model, to), model))
  drawn <- summarise_rates(bootstrap_table(model, to, check_nsim(nsim), seed), model)
  starts <- vctrs::vec_rep(last, nsim)
  starts$sim <- rep(seq_len(nsim), each = nrow(last))

  trajectories <- ggplot2::aes(group = interaction(.data$sim, .data$sex))
  strips <- wrap_strips(panel_columns(row_count(model$keys)), gap = 0.6)
  fit_text(ggplot2::ggplot(past, ggplot2::aes(.data$year, .data$y, colour = .data$sex))) +
    ggplot2::geom_line(trajectories, vctrs::vec_rbind(starts, drawn), linewidth = 0.3, alpha = 0.35) +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::geom_line(data = central, linewidth = 0.8, linetype = series_linetypes[[2]]) +
    (if (length(model$keys) > 0) ggplot2::facet_wrap("key", scales = "free_y", labeller = strips)) +
    colour_by_sex(!is.null(model$schedules$sex)) +
    ggplot2::scale_x_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::scale_y_continuous(labels = label_plain) +
    ggplot2::labs(
      x = NULL, y = summary_title(model),
      caption = sprintf("The past, the central path (dashed) and %s.", count_of(nsim, "trajectory", "trajectories"))
    ) +
    theme_for_panels(row_count(model$keys))
}

# One number, `y`, for each schedule of a rate table.
summarise_rates <- function(rates, model) {
  table <- as_schedule_table(rates, "object", keys_of(rates), names(model$values), age = "optional")
  cells <- schedule_cells(table)
  is_first <- !duplicated(cells$schedule)
  values <- table$values[[1]][cells$row]
  y <- if (model$component == "mortality") {
    call_engine(rs_life_table, list(mortality = table, radix = 1, rows = length(values)))$ex[is_first]
  } else if (model$component == "fertility") {
    table$srb <- 1
    call_engine(rs_fill_history, list(history = table, component = "fertility", rows = length(values)))$tfr
  } else {
    is_mean <- names(model$values)[[1]] == "migration_rate"
    sum_groups(values, cells$schedule) / if (is_mean) schedule_sizes(table) else 1
  }
  first <- vctrs::vec_slice(rates, cells$row[is_first])
  vctrs::data_frame(
    key = label_keys(first[names(model$keys)]), sim = first[[".sim"]] %||% 0L, year = first$year,
    sex = first[["sex"]] %||% "total", y = y
  )
}

summary_title <- function(model) {
  first_age <- unique(first_ages(model))
  switch(names(model$values)[[1]],
    mx = paste("Life expectancy at", if (length(first_age) > 1) "the first age" else paste("age", first_age)),
    fx = "Total fertility rate",
    migration = "Net migrants",
    migration_rate = if (model$has_age) "Net migration rate, mean of the age groups" else "Net migration rate"
  )
}
