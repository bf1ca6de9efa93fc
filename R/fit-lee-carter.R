#' Forecast mortality or fertility with the Lee-Carter model
#'
#' `fit_lee_carter()` fits the model to each key and sex of a history of death rates or birth rates. `predict()` gives
#' the central forecast and `simulate()` random ones, as rate tables for [project_ccm()]. For a town, or wherever some
#' cells have no deaths, use `method = "poisson"`.
#'
#' @section Model:
#' \eqn{\log m_{x,t} = a_x + b_x k_t}{log m(x, t) = ax + bx kt}. Here `m` is the rate at age `x` in year `t`, `kt` is an
#' index of each year's level, and `bx` says how strongly each age follows it. With `method = "svd"`, `ax` is the mean
#' log rate, and `bx` and `kt` come from the singular value decomposition of the rest, with `sum(bx) = 1` and
#' `sum(kt) = 0`. `adjust` then refits each `kt` to its year's total deaths, or to the life expectancy at the first age
#' that [life_table()] gives for its rates.
#'
#' `kt` is a random walk with drift. `drift` and `sd` are per calendar year, whatever the spacing of the data. A
#' forecast goes on from the last fitted `kt`. Each simulated trajectory draws a drift of its own, with standard error
#' `sd / sqrt(last year - first year)`, and then its shocks. The two sexes of a key are drawn with the correlation of
#' their past changes in `kt`. Keys are independent, and a key's draws do not depend on which other keys were fitted.
#' The errors of `ax` and `bx`, and the scatter of the rates about the model, are not simulated.
#'
#' @section Few deaths:
#' `method = "poisson"` takes each cell's deaths as a Poisson count, whose mean is the exposure times the model's rate
#' (Brouhns, Denuit and Vermunt 2002). It needs `exposure`, with `deaths` or else `mx`. Cells, ages and years without
#' deaths count as they are, and a cell without exposure says nothing. Few deaths cannot settle every term, so the fit
#' leans on three assumptions:
#'
#' * `bx` is drawn towards a level line, and `ax` towards a smooth curve.
#' * Most of the yearly movement in a town's deaths is chance. The fit treats `kt` as a random walk that is seen through
#'   this noise, and gives the smoothed walk. So the last `kt` and the `drift` rest on all the years.
#' * `sd` describes the walk without the noise. Where the deaths cannot show it, it stays near 1.5% of the rates a year
#'   (3% for births), and the correlation between the sexes stays near 0.8.
#'
#' These assumptions fade as deaths grow more numerous. They have half their weight at 30,000 deaths in the history of a
#' key and sex, and a whole country gets the plain Poisson fit. Only an age with fewer than 30 deaths in all years
#' together always leans on its neighbours. There is a warning if the fit does not converge.
#'
#' Each simulated trajectory also draws the errors that the noise leaves in the last `kt` and in the drift. The
#' intervals are for the underlying rates, about which a town's observed rates will scatter. `adjust` is refused, as it
#' would put the noise back. So is `jump_off = "observed"` if an age up to 95 had no deaths in the last year; older ages
#' without deaths start from their fitted rates. See [small-area-forecasts] for advice.
#'
#' @section Fertility:
#' A table that has `fx`, or `births` with `exposure`, and no death rates is fitted as fertility, by either method. Give
#' the fit to [simulate_ccm()] as `fertility`. An age at which nobody ever gives birth keeps a rate of 0, with an `ax`
#' of `-Inf`. No rate passes 1, and a column `srb` carries on at its last value. After a Poisson fit,
#' `jump_off = "observed"` needs births at the ages 18 to 44 in the last year.
#'
#' When births move to later ages, `bx` has both signs and its sum may be near 0. For fertility, therefore, the
#' absolute values of `bx` sum to 1. The rates that have risen go on rising without end, so a long forecast of a real
#' history is seldom believable, and [fit_fertility()] is the better choice. A forecast warns if its total fertility
#' rate rises by half (by a quarter while births move between ages), or halves and falls below 0.6, or if an age's rate
#' doubles and passes that of real populations.
#'
#' @section Histories:
#' Each key needs three or more evenly spaced years, with the same ages in all. The rest of this section describes
#' `method = "svd"` for mortality. A zero rate, or a missing one above age 95, is interpolated along time on the log
#' scale, with a message; before the first positive rate and after the last, it takes that rate. An age above 95 that
#' never has a rate takes those of the age before it. Rates that rest on a few deaths are mostly noise, and a long
#' forecast can take those of the oldest ages to absurdly low levels. Close the table at 100 or earlier with
#' [regroup_ages()], or fit to the smoothed rates of published life tables.
#'
#' Filling in zeros raises mortality. There is a warning if nobody dies in over 5% of the five-year age groups and years
#' below age 95; use `method = "poisson"` then.
#'
#' One `bx` cannot describe times in which different ages improved, so the fitted rates of the last year may be far from
#' the observed ones, and no interval shows that error. They are compared by the deaths that they give in the observed
#' life table's population. A difference of over 15% gives a message, and one of over 30% a warning, as does one of over
#' 10% in a history of 80 years or more. Fit to recent years then, or use `jump_off = "observed"`.
#'
#' @param mortality A data frame with `year`, `age`, optionally `sex`, and the first found of `mx`, `deaths` with
#'   `exposure`, `qx`, `Lx`, `sx`, `lx`, `dx` or `ex`.
#'   Without these, it may hold fertility: `fx`, or `births` with `exposure`.
#' @param method `"svd"`, for the singular value decomposition of the log rates, or `"poisson"`, for counts.
#' @param adjust `"none"`, `"deaths"`, which needs `exposure`, or `"e0"`. It is only for mortality by `"svd"`.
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
#' @return `predict()` gives a tibble with the keys, `year`, `sex`, `age` and `mx`, or for fertility `fx` and any `srb`;
#'   `simulate()` puts the key `.sim` before these. Beside the keys and `sex`, `tidy()` gives `age`, `ax` and `bx`, or
#'   `year` and `kt`, and `glance()` gives `drift`, `sd` and `explained`, the share of the log rates' variance over time
#'   that the unadjusted model accounts for (for a Poisson fit, the share of the deviance). `autoplot()` draws `ax`,
#'   `bx` and `kt`. It continues `kt` with the forecast of `predict()`, and the interval that holds 95% of the
#'   trajectories of `simulate()`.
#'
#'   `fit_lee_carter()` gives a list of class `cohortcast_lee_carter`, which can be saved and opened by later versions:
#'   * `format`: the version of this layout: 1 for mortality by `"svd"`, and otherwise 2.
#'   * `component`, which is `"mortality"` or `"fertility"`, and `method`; format 1 has neither.
#'   * `adjust`, and `by`, the names of the keys.
#'   * `ages`: a table by key, sex and age of `ax`, `bx` and `last_mx` or `last_fx`, the last observed rate.
#'   * `periods`: a table by key, year and sex of `kt`.
#'   * `walks`: a table by key and sex of `drift`, `sd`, `explained` and the sexes' `correlation`. Format 2 adds any
#'     `srb`, and the standard errors that noise gives the last `kt` and the drift, `kt_noise` and `drift_noise`, with
#'     their `noise_correlation`.
#' @references Brouhns, N., Denuit, M. and Vermunt, J. K. (2002). A Poisson log-bilinear regression approach to the
#'   construction of projected lifetables. *Insurance: Mathematics and Economics*, 31, 373-393.
#'
#'   Lee, R. D. and Carter, L. R. (1992). Modeling and forecasting U.S. mortality. *Journal of the American
#'   Statistical Association*, 87, 659-671.
#'
#'   Lee, R. and Miller, T. (2001). Evaluating the performance of the Lee-Carter method for forecasting mortality.
#'   *Demography*, 38, 537-549.
#' @seealso [fit_mortality()], [fit_fertility()], [fit_block_bootstrap()]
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
#'
#' # A made-up town with one in 200 of Denmark's people.
#' set.seed(1)
#' town <- transform(denmark, deaths = rpois(length(deaths), deaths / 200), exposure = exposure / 200)
#' autoplot(fit_lee_carter(town, method = "poisson"))
#' @export
fit_lee_carter <- function(mortality, ..., method = c("svd", "poisson"), adjust = c("none", "deaths", "e0"),
                           by = NULL) {
  check_no_dots(...)
  check_data_frame(mortality)
  method <- check_choice(method, c("svd", "poisson"))
  adjust <- check_choice(adjust, c("none", "deaths", "e0"))
  component <- lee_carter_component(mortality)
  check_adjust_applies(adjust, component, method)
  is_classic <- is_classic_lee_carter(component, method)
  keys <- find_keys(rlang::enquo(by), list(mortality), c(forecast_columns, if (!is_classic) c("last_fx", noise_terms)))
  table <- as_lee_carter_history(mortality, keys, component, method)
  if (adjust == "deaths") {
    table <- with_exposure(table, mortality)
  }
  input <- list(history = table, component = component, method = method, adjust = adjust)
  fitted <- call_engine(rs_fit_lee_carter, input, explain_lee_carter(table, adjust), progress = "Fitting")
  fitted[[last_rate_column(component)]] <- fitted$last_rate
  inform_of_filled_cells(table, fitted$filled)
  if (is_classic) {
    warn_if_zeros_bias(table, fitted$filled)
    tell_if_last_year_misfits(table, fitted)
  } else {
    warn_if_unconverged(table, fitted$unconverged)
    warn_if_zeros_raise_births(table, fitted$filled_excess)
    warn_if_last_total_misfits(table, fitted, component, method)
  }
  fit <- new_lee_carter(table, fitted, input[c("component", "method", "adjust")])
  if (method == "poisson") {
    judge_fitted_rates(fit)
  }
  fit
}
