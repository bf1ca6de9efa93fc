#' Fit an automatic model of fertility
#'
#' `fit_fertility()` fits the model that [forecast_ccm()] uses to forecast birth rates. It has no settings to choose.
#' The total fertility rate (TFR), or number of children per woman, goes on for a while in the direction in which it
#' last moved, and is pulled slowly towards 1.6. The mean age of mothers at birth goes on changing, more and more
#' slowly.
#'
#' Pass the fitted model (the *fit*) to [simulate_ccm()], or make tables of rates from it with `predict()` and
#' `simulate()`. Each population is fitted separately. A *key* is a column, such as `area`, that tells several
#' populations apart; see [cohortcast-tables]. You do not need the formulas below to use the model.
#'
#' @section The forecast:
#' The model moves forward one calendar year at a time. If the history is in longer periods, the forecast reports the
#' first year of each period. A *trajectory* is one simulated future.
#'
#' In the formulas, `y` is `log(TFR)`, `slope` is its yearly change, and `pull` is the change that leads towards a TFR
#' of 1.6. `phi` is the share of the last change that carries on, and `sigma` is the standard deviation of the random
#' change. Each `e` is a new random number from the standard normal distribution, and is 0 in `predict()`. Each
#' trajectory draws the size of its random changes, `c = exp(0.4 e)`, once. Then, in each year:
#'
#' ```
#' pull  = max(0.06 (log(1.6) - y), -0.02)
#' slope = phi slope + (1 - phi) pull + sigma c e
#' y     = y + slope
#' ```
#'
#' High fertility falls steadily and low fertility moves up and down at random, as in the phases of Alkema and others
#' (2011). Until the TFR has been below 3.5, `phi` is 0.9 and `sigma` is 0.006. As the lowest TFR so far falls from 3.5
#' to 2, they change in proportion to 0.6 and 0.023. They do not change back if the TFR rises again. The TFR stays
#' between 0.5 and 10. If it starts outside that range, its starting value becomes the limit. No birth rate exceeds 1.
#'
#' The mean age at birth changes by `age_shift` years in a year, and `age_shift` is multiplied by 0.93 each year. To
#' change the mean age, each age group's share of the TFR is multiplied by `exp(age_shift (x - mean) / variance)`, and
#' the shares are then scaled to add up to 1. Here `x` is the middle of the age group, and `mean` and `variance` are
#' those of the age at birth. The variance is taken to be at least 9. The shares are the same in all trajectories. If
#' the history has a column `srb`, the sex ratio at birth, it stays at its last value.
#'
#' The constants are the same for every population. They were chosen by forecasting the past of national populations and
#' comparing the forecasts with what happened.
#'
#' @section Where the forecast starts:
#' A large population starts from its last rates, and its `slope` is the last yearly change in `y`. In a small town
#' those figures are mostly due to chance. The fit therefore measures how large the chance variation is, and averages
#' over more years where it is large.
#'
#' * `noise` is the variance that chance gives to `y`, which is about 1 divided by the number of births. It is estimated
#'   from the rates alone. The fit takes second differences of the age groups' shares, first across age and then across
#'   time, and divides the sum of their squares by 36. With a history of only two dates, it takes first differences
#'   across time and divides by 12. The results for the dates are averaged with weights that halve for every 7 years
#'   into the past.
#' * A Kalman filter then goes through the history, with that noise, `phi = 0.6`, `sigma = 0.023` and no pull. At each
#'   date it takes a weighted average of the rates that it expected and the rates that were observed, so an observed
#'   rate of zero causes no trouble. If there is no noise, it returns the last rates and the last change. `level_sd` is
#'   the standard deviation of the error that remains, and each trajectory adds `level_sd e` to its first `y`.
#' * `age_shift` starts as the yearly change in the mean age of the filtered rates, averaged with the same weights. It
#'   is then multiplied by `0.01 / (0.01 + 50 noise / years^2)`, where `years` is the length of the history.
#'
#' A date without any births counts as a real observation if the noise suggests that the population has at most ten
#' births at each date. In a larger population that date is treated as missing, and a message says so.
#'
#' The forecast describes the underlying birth rates. The actual births in a town will also vary by chance, and the
#' trajectories do not include that variation.
#'
#' @param fertility A data frame with `year`, `age`, and either the birth rate `fx` or both `births` and `exposure`; see
#'   [cohortcast-tables]. It needs births at two or more evenly spaced dates. Years at the start or the end that are
#'   completely empty are left out.
#' @inheritParams fit_lee_carter
#' @return A list of class `cohortcast_fertility_fit`. You can save it, and later versions of the package will open it.
#'   See [automatic-fits] for the functions that use it.
#'   * `format` is the version of this list's layout, which is 1.
#'   * `component` is `"fertility"`, and `by` holds the names of the keys.
#'   * `ages` is a table by key and age. It has the birth rate `fx` in the last year, from which the forecast starts.
#'   * `populations` is a table by key. It has the `first_year` and `last_year` of the history and the `spacing` of its
#'     years. It also has `slope`, `age_shift`, `noise` and `level_sd`, and the last `srb` if the history has one.
#'   * `history` is a table by key and year of the observed total fertility rate, `tfr`.
#' @references Alkema, L., Raftery, A. E., Gerland, P., Clark, S. J., Pelletier, F., Buettner, T. and Heilig, G. K.
#'   (2011). Probabilistic projections of the total fertility rate for all countries. *Demography*, 48, 815-839.
#' @seealso [fit_mortality()], [fit_migration()], and [fit_block_bootstrap()] to resample the past instead.
#' @examples
#' # A made-up history in which births move to later ages.
#' history <- expand.grid(age = seq(15, 45, 5), year = 1990:2020)
#' history$fx <- with(
#'   history, (1.8 + 0.1 * sin(year / 2)) * dnorm(age + 2.5, 28 + (year - 1990) / 10, 5.5)
#' )
#'
#' fit <- fit_fertility(history)
#' glance(fit)
#' predict(fit, to = 2030)
#' autoplot(fit)
#' @export
fit_fertility <- function(fertility, ..., by = NULL) {
  check_no_dots(...)
  check_data_frame(fertility)
  keys <- find_keys(rlang::enquo(by), list(fertility), c(".sim", automatic_columns))
  table <- check_fertility_history(without_empty_ends(as_fertility(fertility, keys, "fertility")))
  check_history_length(
    table, 2, "a trend in fertility", "Add earlier years, or give the rates to `simulate_ccm()` as a table."
  )
  check_several_ages(table)
  input <- list(history = table, spacing = table$dates$spacing)
  fitted <- call_engine(rs_fit_fertility, input, explain_few_births(table), progress = "Fitting")
  inform_of_dates_without_births(table, which(is.na(fitted$tfr)))
  new_automatic_fit(
    "fertility", table$keys, table$dates,
    ages = as_result(history_series(table), fitted["fx"]),
    history = new_result(table$keys, table$schedules, 1L, NULL, list(tfr = replace(fitted$tfr, is.na(fitted$tfr), NA))),
    parameters = fitted[c("slope", "age_shift", "noise", "level_sd", if (!is.null(table$values$srb)) "srb")]
  )
}

# A lone age without a label has no width, and so no total.
check_several_ages <- function(table) {
  lone <- unique(table$schedules$key[schedule_sizes(table) == 1])
  if (length(lone) > 0) {
    stop_keys(
      "age", sprintf("`%s` needs the rates of all the ages of childbearing.", table$arg), table$keys, lone,
      "it has one age only",
      "Add the other ages. If one rate is for all of them, say so with a label such as \"15-49\" in `age`."
    )
  }
}

explain_few_births <- function(table) {
  function(fault) {
    if (fault$kind == "few_births") {
      stop_keys(
        "value", sprintf("`%s` needs births at two or more dates.", table$arg), table$keys, fault$key + 1L,
        "it has births at one date or none",
        "Add earlier years, or fit the rates of a larger area that holds this one."
      )
    }
  }
}

inform_of_dates_without_births <- function(table, schedules) {
  if (length(schedules) > 0) {
    inform_input(
      "dates_without_births",
      "`fertility` has dates without any birth. Chance cannot explain that, so they are treated as missing.",
      cell_bullets(table, new_cells(schedules))
    )
  }
}
