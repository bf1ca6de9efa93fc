# The layout of a Lee-Carter fit, and what the engine and other verbs read from it.

lee_carter_format <- 2L

noise_terms <- c("kt_noise", "drift_noise", "noise_correlation")

is_classic_lee_carter <- function(component, method) {
  component == "mortality" && method == "svd"
}

rate_column <- function(component) {
  if (component == "fertility") "fx" else "mx"
}

last_rate_column <- function(component) {
  paste0("last_", rate_column(component))
}

# The classic fit needs nothing that format 1 lacks, so it stays in that format, which every release can open.
new_lee_carter <- function(table, fitted, settings) {
  is_classic <- is_classic_lee_carter(settings$component, settings$method)
  series <- history_series(table)
  kt <- double(length(fitted$kt))
  kt[order(table$schedules$key, table$schedules$sex %||% table$schedules$key)] <- fitted$kt
  walk <- c(
    "drift", "sd", "explained", "correlation", if (!is_classic) noise_terms, if (!is.null(table$values[["srb"]])) "srb"
  )
  fields <- list(
    by = names(table$keys),
    ages = as_result(series, fitted[c("ax", "bx", last_rate_column(settings$component))]),
    periods = new_result(table$keys, table$schedules, 1L, NULL, list(kt = kt)),
    walks = new_result(table$keys, series$schedules, 1L, NULL, fitted[walk])
  )
  fit <- new_fit(c(if (is_classic) settings["adjust"] else settings, fields), "cohortcast_lee_carter")
  fit$format <- if (is_classic) 1L else lee_carter_format
  fit
}

# Brings a fit up to the present format. A fit of format 1 has no noise, so its `walks` need no more columns.
migrate_lee_carter <- function(fit) {
  if (fit$format == 1) {
    fit[c("format", "component", "method")] <- list(lee_carter_format, "mortality", "svd")
  }
  if (is.null(fit[["component"]]) || is.null(fit[["method"]])) {
    stop_input(
      "fit_format", "The fit lacks some of the fields of its format.",
      i = "Fit it again, and save it whole with `saveRDS()`."
    )
  }
  fit
}

# The engine's input for a fit: its `ages` as `as_schedule_table()` gives them, with `component`, `jump_off`, each key's
# `labels`, `last_year`, `spacing` and any `srb`, and `walks`, whose vectors have an element for each schedule.
lee_carter_input <- function(fit, jump_off = "fitted", arg = "object") {
  fit <- check_fit(fit)
  model <- as_schedule_table(fit$ages, arg, fit$by, c("ax", "bx", last_rate_column(fit$component)))
  names(model$values)[[3]] <- "last_rate"
  periods <- as_schedule_table(fit$periods, arg, fit$by, "kt", age = "optional")
  terms <- c("drift", "sd", "correlation", setdiff(intersect(c(noise_terms, "srb"), names(fit$walks)), fit$by))
  walks <- values_by_schedule(as_schedule_table(fit$walks, arg, fit$by, terms, age = "optional"))
  walks[setdiff(noise_terms, terms)] <- list(double(length(walks$sd)))
  dates <- evenly_spaced_dates(periods)
  last <- keep_schedules(periods, periods$schedules$year == dates$last[periods$schedules$key])
  span <- as.double(dates$last - dates$first)[model$schedules$key]
  model <- c(model, list(
    component = fit$component,
    jump_off = jump_off,
    labels = stream_labels(model$keys),
    last_year = dates$last,
    spacing = dates$spacing,
    walks = c(walks, list(last_kt = values_by_schedule(last)$kt, span = span))
  ))
  model$srb <- walks[["srb"]]
  if (jump_off == "observed") {
    check_observed_jump_off(model)
  }
  model
}

# The rate table that stands for a fit in the checks of a simulation. Counts may have left zeros in the last observed
# rates, so the Poisson fit shows its fitted ones.
lee_carter_last_rates <- function(fit) {
  fit <- check_fit(fit)
  last_rate <- last_rate_column(fit$component)
  series <- c(fit$by, intersect("sex", names(fit$ages)))
  place <- function(table) if (length(series) > 0) vctrs::vec_match(fit$ages[series], table[series]) else 1L
  rates <- fit$ages[setdiff(names(fit$ages), c("ax", "bx", last_rate))]
  rates[[rate_column(fit$component)]] <- if (fit$method == "svd") {
    fit$ages[[last_rate]]
  } else {
    periods <- vctrs::vec_slice(fit$periods, order(-fit$periods$year))
    kt <- rep_len(periods$kt[place(periods)], nrow(rates))
    call_engine(rs_lee_carter_rates, list(ax = fit$ages$ax, bx = fit$ages$bx, kt = kt))$mx
  }
  if (fit$component == "fertility" && !is.null(fit$walks[["srb"]])) {
    rates$srb <- fit$walks$srb[place(fit$walks)]
  }
  rates
}

lee_carter_table <- function(model, to, nsim = NULL, seed = NULL) {
  result <- forecast_table(rs_forecast_lee_carter, model, model, rate_column(model$component), to, nsim, seed)
  if (model$component == "fertility" && !warn_if_births_run_away(model, to)) {
    warn_if_fertility_capped(result, "lee_carter")
  }
  result
}
