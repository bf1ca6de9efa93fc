#' Fit and extend a trend in the total population
#'
#' These functions project a total population by extending its past trend. `fit_trend()` fits a curve to the past
#' totals, `predict()` gives the curve's values in the years that you choose, and `tidy()` gives its coefficients.
#' `project_trend()` fits and predicts in one call, for every year after the launch. The *launch* is the last year whose
#' total is used, and the *base* is the first.
#'
#' Each population gets its own curve. Populations are told apart by *keys*, which are columns such as an area (see
#' [cohortcast-tables]). A table by age or sex is added up to one total for each population and year, so the results
#' have no `sex` or `age`. To fit each sex on its own, filter the table, or rename the column `sex` and put the new name
#' in `by`.
#'
#' A projected total that falls below 0 is set to 0, with a warning. If some populations cannot be fitted, the error
#' names the first few. The error object holds all of them in its element `keys`.
#'
#' @section Methods:
#' Three methods draw a curve through two totals: `Pb` at the base, and `P0` at the launch, `y` years later. Here `t` is
#' the number of years since the launch.
#'
#' * `"linear"`: `P0 + change * t`, where `change` is `(P0 - Pb) / y`.
#' * `"geometric"`: `P0 * (1 + r)^t`, where the growth rate `r` is `(P0 / Pb)^(1 / y) - 1`.
#' * `"exponential"`: `P0 * exp(r * t)`, where `r` is `log(P0 / Pb) / y`. It is the same curve as the geometric one.
#'
#' The other three use every date from the base to the launch. Here `t` is the number of years since the base. The
#' logistic curve and the polynomial are fitted by least squares, so they need not pass through the total at the launch.
#'
#' * `"logistic"`: the S-shaped curve `k / (1 + exp(-alpha * (year - beta)))`. Here `k` is the ceiling that the total
#'   approaches, `alpha` sets the speed, and `beta` is the year in which it reaches half of `k`. The same curve is often
#'   written as `a / (1 + b * exp(-c * t))`, and `tidy()` gives both forms. It takes `duration = log(81) / alpha` years
#'   to rise from 10% to 90% of `k`. A declining curve runs from `k` towards 0, and has a negative `alpha` and
#'   `duration`. If the totals show no sign of levelling off, you must give the ceiling in `limit`.
#' * `"polynomial"`: a polynomial in `t`, whose terms are named `intercept`, `t`, `t^2` and so on, up to the power
#'   `degree`. Degree 1 gives a straight line.
#' * `"arima"`: a time series model, fitted by [stats::arima()] to evenly spaced dates. The default is a random walk
#'   with drift, in which the total goes on changing by its mean past change. The autoregressive terms are named `ar1`,
#'   `ar2` and so on, and the moving-average terms `ma1`, `ma2` and so on. A model without differencing also has an
#'   `intercept`, and one with a single difference has a `drift` per year. The model forecasts at the spacing of the
#'   dates, and the years in between lie on a straight line. Years before the launch cannot be predicted. This is the
#'   only method that fits the populations one at a time.
#'
#' @param data A data frame with `year` and `population`, and optionally `sex` and `age`.
#' @param method A string that names the curve: `"linear"`, `"geometric"`, `"exponential"`, `"logistic"`, `"polynomial"`
#'   or `"arima"`.
#' @param ... For `project_trend()`, named arguments to pass on to `fit_trend()`. For the other functions it must be
#'   empty.
#' @param start A whole number: the launch year, which every population must have. The default is the latest year of
#'   `data`.
#' @param base A whole number: the first year that is used. For the three methods that use two totals, the default is
#'   each population's latest year before the launch. For the others, it is the population's first year.
#' @param degree A whole number from 1 to 100: the degree of the polynomial.
#' @param limit The ceiling `k` of the logistic curve. Give a number, or a data frame with the keys and a column
#'   `limit`. With `NULL`, the ceiling is estimated.
#' @param order Three whole numbers that define the ARIMA model: the number of autoregressive terms, of differences, and
#'   of moving-average terms.
#' @param drift `TRUE` or `FALSE`: whether an ARIMA model with one difference has a drift, which is a constant change
#'   per year.
#' @param to A whole number: the last year to project.
#' @param object,x A fit from `fit_trend()`.
#' @param years A vector of whole numbers: the years to predict.
#' @inheritParams project_ccm
#' @return `project_trend()` and `predict()` give a tibble with the keys, `year` and `population`. `tidy()` gives a
#'   tibble with the keys, `term` and `estimate`.
#'
#'   `fit_trend()` gives a list of class `cohortcast_trend`. You can save it, and later versions of the package can open
#'   it. Its elements are these:
#'   * `format` is the version of this layout, which is 1.
#'   * `method` is the method, and `launch` is the launch year.
#'   * `keys` is a data frame with a row for each population, and `base` holds the first year used for each.
#'   * `parameters` is a matrix with a row for each population and a column for each term. For the methods that use two
#'     totals, a column `launch_population` comes first. For a polynomial, the columns `u^0`, `u^1` and so on come
#'     first. They are its coefficients on a time scale that runs from -1 at the base to 1 at the launch, which keeps
#'     rounding errors out of the predictions.
#'   * `terms` names the columns of `parameters` that `tidy()` gives.
#'   * An ARIMA fit also has `order`, each population's `interval` between dates, and its `history` of totals.
#' @references Smith, S. K., Tayman, J. and Swanson, D. A. (2013). *A Practitioner's Guide to State and Local
#'   Population Projections*. Springer.
#' @seealso [doubling_time()], [project_share()]
#' @examples
#' usa <- data.frame(year = seq(1790, 1970, 10), population = as.numeric(uspop))
#' project_trend(usa, to = 1975, method = "linear")
#'
#' fit <- fit_trend(usa, "logistic")
#' tidy(fit)
#' predict(fit, c(2000, 2050))
#' @export
fit_trend <- function(data, method, ..., start = NULL, base = NULL, degree = 2, limit = NULL, order = c(0, 1, 0),
                      drift = TRUE, by = NULL) {
  check_no_dots(...)
  check_data_frame(data)
  check_given(method, "method")
  method <- check_choice(method, c(two_date_trends, "logistic", "polynomial", "arima"))
  given <- c(degree = !missing(degree), limit = !is.null(limit), order = !missing(order), drift = !missing(drift))
  check_trend_settings(method, names(which(given)))
  keys <- find_keys_of_totals(rlang::enquo(by), list(data), reserved = c("term", "estimate"))

  table <- as_dated_population(data, keys, "data")
  launch <- launch_year(table, start)
  histories <- total_histories(keep_base_period(table, base, launch, ends_only = method %in% two_date_trends))
  check_enough_dates(histories, 2, "a trend", "Add the population of an earlier year.")
  fitted <- switch(method,
    logistic = fit_logistic(histories, limit),
    polynomial = fit_polynomial(histories, check_whole(degree, min = 1, max = 100)),
    arima = fit_arima(histories, check_arima_order(order), check_flag(drift)),
    fit_two_dates(histories, method)
  )
  base <- histories$year[!duplicated(histories$key)]
  new_fit(c(list(method = method, launch = launch, keys = histories$keys, base = base), fitted), "cohortcast_trend")
}

#' @rdname fit_trend
#' @export
project_trend <- function(data, to, method, ...) {
  to <- check_whole(to)
  fit <- fit_trend(data, method, ...)
  if (to <= fit$launch) {
    stop_argument("to", sprintf("a year after the launch in %d", fit$launch), to, i = "Raise it, or set `start`.")
  }
  trend_totals(fit, fit$launch + seq_len(count_steps(fit$launch, 1L, to, 1)))
}

two_date_trends <- c("linear", "geometric", "exponential")

check_trend_settings <- function(method, given) {
  owners <- c(degree = "polynomial", limit = "logistic", order = "arima", drift = "arima")[given]
  stray <- owners[owners != method]
  if (length(stray) > 0) {
    stop_input(
      "argument",
      sprintf("`%s` has no effect on the method \"%s\".", names(stray)[[1]], method),
      i = sprintf("Leave it out, or use `method = \"%s\"`.", stray[[1]])
    )
  }
}

keep_base_period <- function(table, base, launch, ends_only) {
  keep_years(table, launch)
  table <- keep_schedules(table, table$schedules$year <= launch)
  year <- table$schedules$year
  if (!is.null(base)) {
    base <- check_base_year(base, launch)
    if (ends_only) keep_years(table, c(base, launch), "base") else keep_schedules(table, year >= base)
  } else if (ends_only) {
    date <- date_ids(table)
    launch_date <- date[!duplicated(table$schedules$key, fromLast = TRUE)]
    keep_schedules(table, date >= launch_date[table$schedules$key] - 1L)
  } else {
    table
  }
}
