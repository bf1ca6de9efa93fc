#' Forecast mortality with the Lee-Carter model
#'
#' `fit_lee_carter()` fits the model to each key and sex of a mortality history. `predict()` gives the central
#' forecast and `simulate()` random ones, as rate tables for [project_ccm()].
#'
#' @section Model:
#' \eqn{\log m_{x,t} = a_x + b_x k_t}{log m(x, t) = ax + bx kt}. `ax` is the mean log rate, and `bx` and `kt` come from
#' the singular value decomposition of the rest, with `sum(bx) = 1` and `sum(kt) = 0`. `adjust` then refits each `kt` to
#' its year's total deaths, or to the life expectancy at the first age that [life_table()] gives for its rates.
#'
#' `kt` is a random walk with drift. `drift` and `sd` are per calendar year, whatever the spacing of the data. A
#' forecast goes on from the last fitted `kt`. Each simulated trajectory draws a drift of its own, with standard error
#' `sd / sqrt(last year - first year)`, and then its shocks. The two sexes of a key are drawn with the correlation of
#' their past changes in `kt`. Keys are independent, and a key's draws do not depend on which other keys were fitted.
#' The errors of `ax` and `bx`, and the scatter of the rates about the model, are not simulated.
#'
#' @section Histories:
#' Each key needs three or more evenly spaced years, with the same ages in all. A zero rate, or a missing one above age
#' 95, is interpolated along time on the log scale, with a message; before the first positive rate and after the last,
#' it takes that rate. An age above 95 that never has a rate takes those of the age before it. Rates that rest on a
#' few deaths are mostly noise, and a long forecast can take those of the oldest ages to absurdly low levels. Close the
#' table at 100 or earlier with [regroup_ages()], or fit to the smoothed rates of published life tables.
#'
#' Filling in zeros raises mortality. There is a warning if nobody dies in over 5% of the five-year age groups and years
#' below age 95; see [small-area-forecasts] for what to do then.
#'
#' One `bx` cannot describe times in which different ages improved, so the fitted rates of the last year may be far from
#' the observed ones, and no interval shows that error. They are compared by the deaths that they give in the observed
#' life table's population. A difference of over 15% gives a message, and one of over 30% a warning, as does one of over
#' 10% in a history of 80 years or more. Fit to recent years then, or use `jump_off = "observed"`.
#'
#' @param mortality A data frame with `year`, `age`, optionally `sex`, and the first found of `mx`, `deaths` with
#'   `exposure`, `qx`, `Lx`, `sx`, `lx`, `dx` or `ex`.
#' @param adjust `"none"`, `"deaths"`, which needs `exposure`, or `"e0"`.
#' @param object,x A fit from `fit_lee_carter()`.
#' @param to A whole number: the year to reach. A forecast starts one spacing after the last observed year, and ends at
#'   the first of its dates that is `to` or later. `autoplot()` goes 30 years ahead by default.
#' @param jump_off `"fitted"` or `"observed"`: the rates of the last year that the forecast starts from.
#' @param nsim A whole number: how many trajectories to draw.
#' @param seed A whole number, which gives the same draws on any number of threads and leaves R's random state alone;
#'   or `NULL`, for draws that [set.seed()] governs.
#' @param what `"age"` or `"period"`: the terms to give.
#' @param max_panels A whole number. A plot that needs more panels, at three for each key, is refused.
#' @inheritParams project_ccm
#' @return `predict()` gives a tibble with the keys, `year`, `sex`, `age` and `mx`; `simulate()` puts the key `.sim`
#'   before these. Beside the keys and `sex`, `tidy()` gives `age`, `ax` and `bx`, or `year` and `kt`, and `glance()`
#'   gives `drift`, `sd` and `explained`, the share of the log rates' variance over time that the unadjusted model
#'   accounts for. `autoplot()` draws `ax`, `bx` and `kt`. It continues `kt` with the forecast of `predict()`, and the
#'   interval that holds 95% of the trajectories of `simulate()`.
#'
#'   `fit_lee_carter()` gives a list of class `cohortcast_lee_carter`, which can be saved and opened by later versions:
#'   * `format`: the version of this layout, 1.
#'   * `adjust`, and `by`, the names of the keys.
#'   * `ages`: a table by key, sex and age of `ax`, `bx` and `last_mx`, the last observed rate.
#'   * `periods`: a table by key, year and sex of `kt`.
#'   * `walks`: a table by key and sex of `drift`, `sd`, `explained` and the sexes' `correlation`.
#' @references Lee, R. D. and Carter, L. R. (1992). Modeling and forecasting U.S. mortality. *Journal of the American
#'   Statistical Association*, 87, 659-671.
#'
#'   Lee, R. and Miller, T. (2001). Evaluating the performance of the Lee-Carter method for forecasting mortality.
#'   *Demography*, 38, 537-549.
#' @seealso [fit_block_bootstrap()]
#' @examplesIf requireNamespace("Epi", quietly = TRUE)
#' data("M.dk", package = "Epi")
#' denmark <- with(
#'   M.dk, data.frame(year = P, sex = c("male", "female")[sex], age = A, deaths = D, exposure = Y)
#' )
#' fit <- fit_lee_carter(denmark, adjust = "deaths")
#' glance(fit)
#' autoplot(fit)
#'
#' subset(life_table(predict(fit, to = 2050)), year == 2050 & age == 0, c(sex, ex))
#' simulate(fit, nsim = 10, seed = 1, to = 2050)
#' @export
fit_lee_carter <- function(mortality, ..., adjust = c("none", "deaths", "e0"), by = NULL) {
  check_no_dots(...)
  check_data_frame(mortality)
  adjust <- check_choice(adjust, c("none", "deaths", "e0"))
  keys <- find_keys(rlang::enquo(by), list(mortality), forecast_columns)
  table <- as_mortality_history(mortality, keys, "mortality")
  check_history_length(table, 3, "the Lee-Carter model", "Add earlier years; a trend worth extending takes 15 or more.")
  if (adjust == "deaths") {
    table <- with_exposure(table, mortality)
  }
  fitted <- call_engine(
    rs_fit_lee_carter, list(history = table, adjust = adjust), explain_history(table, adjust),
    progress = "Fitting"
  )
  inform_of_filled_cells(table, fitted$filled)
  warn_if_zeros_bias(table, fitted$filled)
  tell_if_last_year_misfits(table, fitted)

  series <- history_series(table)
  kt <- double(length(fitted$kt))
  kt[order(table$schedules$key, table$schedules$sex %||% table$schedules$key)] <- fitted$kt
  fields <- list(
    adjust = adjust,
    by = names(table$keys),
    ages = as_result(series, fitted[c("ax", "bx", "last_mx")]),
    periods = new_result(table$keys, table$schedules, 1L, NULL, list(kt = kt)),
    walks = new_result(table$keys, series$schedules, 1L, NULL, fitted[c("drift", "sd", "explained", "correlation")])
  )
  new_fit(fields, "cohortcast_lee_carter")
}

with_exposure <- function(table, data) {
  if (!has_columns(data, "exposure") || !isTRUE(table[["measure"]] %in% c("mx", "deaths"))) {
    stop_input(
      "column",
      "`adjust = \"deaths\"` needs `exposure` in `mortality`, beside `deaths` or `mx`.",
      i = "Add it, or use `adjust = \"e0\"`, which needs only rates."
    )
  }
  counts <- find_columns(data, c("deaths", "exposure"), table$arg)
  counts <- lapply(counts[!is.na(counts)], number_column, data = data, arg = table$arg)
  table$values[names(counts)] <- counts
  lapply(names(counts), check_values, table = table, excused = is_at_the_top)
  unexposed <- unexposed_cells(table)
  has_deaths <- (counts$deaths[unexposed$row] %||% 0) > 0 & !is_at_the_top(unexposed)
  remedy <- "Deaths need exposure. Correct the counts, or take wider groups with `regroup_ages()`."
  stop_cells(table, "exposure", "is 0 beside deaths", keep_cells(unexposed, has_deaths), remedy)
  table
}

# The engine's input for a fit: its `ages` as `as_schedule_table()` gives them, with `jump_off`, each key's `labels`,
# `last_year` and `spacing`, and `walks`, whose vectors have an element for each schedule.
lee_carter_input <- function(fit, jump_off = "fitted", arg = "object") {
  fit <- check_fit(fit)
  model <- as_schedule_table(fit$ages, arg, fit$by, c("ax", "bx", "last_mx"))
  periods <- as_schedule_table(fit$periods, arg, fit$by, "kt", age = "optional")
  walks <- as_schedule_table(fit$walks, arg, fit$by, c("drift", "sd", "correlation"), age = "optional")
  dates <- evenly_spaced_dates(periods)
  last <- keep_schedules(periods, periods$schedules$year == dates$last[periods$schedules$key])
  span <- as.double(dates$last - dates$first)[walks$schedules$key]
  c(model, list(
    jump_off = jump_off,
    labels = stream_labels(model$keys),
    last_year = dates$last,
    spacing = dates$spacing,
    walks = c(values_by_schedule(walks), list(last_kt = values_by_schedule(last)$kt, span = span))
  ))
}
