#' Forecast mortality or fertility with the Lee-Carter model
#'
#' `fit_lee_carter()` forecasts death rates or birth rates by extending their past trends with the Lee-Carter model.
#' `predict()` gives the central forecast, and `simulate()` gives possible futures with random changes, which are called
#' *trajectories*. Both return tables of rates that you can pass to [project_ccm()]. For a town, or wherever some ages
#' have no deaths in some years, use `method = "poisson"`.
#'
#' The model is fitted separately to each sex of each population. A *key* is a column, such as `area`, that tells
#' several populations apart; see [cohortcast-tables]. A *cell* is one age group of one sex in one year, and its
#' *exposure* is the number of person-years lived in it.
#'
#' @section Model:
#' The model is \eqn{\log m_{x,t} = a_x + b_x k_t}{log m(x, t) = ax + bx kt}. Here `m` is the rate at age `x` in year
#' `t`. `ax` is the general pattern by age, `kt` is an index of the level in each year, and `bx` says how strongly each
#' age follows that index.
#'
#' With `method = "svd"`, `ax` is the mean over the years of the log rate. `bx` and `kt` come from the singular value
#' decomposition of the log rates minus `ax`, and are scaled so that `sum(bx) = 1` and `sum(kt) = 0`. If you set
#' `adjust`, each `kt` is then estimated again, so that the model gives either that year's total deaths or its life
#' expectancy at the youngest age, as [life_table()] calculates it.
#'
#' `kt` is forecast as a random walk with drift, starting from its last fitted value. This means that each year it
#' changes by a constant amount, `drift`, plus a random change with the standard deviation `sd`. Both are per calendar
#' year, however far apart the years of the data are. Because the drift is uncertain, each trajectory first draws its
#' own drift, with the standard error `sd / sqrt(last year - first year)`, and then draws its yearly changes.
#'
#' The changes for the two sexes of a population have the same correlation as their past changes in `kt`. Populations
#' are drawn independently, and the draws for one do not depend on which others were fitted. The trajectories do not
#' include the errors in `ax` and `bx`, or the scatter of the observed rates around the model.
#'
#' @section Few deaths:
#' `method = "poisson"` treats the deaths in each cell as a Poisson count, whose mean is the exposure multiplied by the
#' model's rate (Brouhns, Denuit and Vermunt 2002). It needs `exposure`, and either `deaths` or `mx`. Cells, ages and
#' years without deaths are used as they are, and a cell without exposure has no effect on the fit. A small number of
#' deaths is not enough to estimate every parameter, so the fit makes three assumptions:
#'
#' * `bx` is similar at all ages, and `ax` is close to a smooth curve. The estimates are pulled towards these shapes.
#' * Most of the change in a town's deaths from year to year is due to chance, or *noise*. The fit treats `kt` as a
#'   random walk that is observed with this noise, and reports the smoothed walk. The last `kt` and the `drift` are
#'   therefore based on all the years.
#' * `sd` describes the walk without the noise. If there are too few deaths to estimate it, it stays near 1.5% of the
#'   rates a year (3% for births), and the correlation between the sexes stays near 0.8.
#'
#' The more deaths there are, the less these assumptions matter. They have half their weight when the history of one sex
#' of a population has 30,000 deaths, and a whole country gets the ordinary Poisson fit. The exception is an age with
#' fewer than 30 deaths in all years together, whose estimates always use the neighbouring ages too. You get a warning
#' if the fit does not converge, which means that its estimates were still changing when it stopped.
#'
#' Each trajectory also draws the errors that the noise leaves in the last `kt` and in the drift. The intervals describe
#' the underlying rates, and the rates observed in a town will scatter around those.
#'
#' You cannot use `adjust` with this method, because it would put the noise back into `kt`. You cannot use
#' `jump_off = "observed"` if any age up to 95 had no deaths in the last year. Older ages without deaths start from
#' their fitted rates. See [small-area-forecasts] for advice.
#'
#' @section Fertility:
#' If the table has `fx`, or `births` with `exposure`, and has no death rates, the model is fitted to fertility. Both
#' methods can be used. Pass the result to [simulate_ccm()] as `fertility`.
#'
#' An age at which nobody ever gives birth keeps a rate of 0, and its `ax` is `-Inf`. No rate exceeds 1. A column `srb`,
#' the sex ratio at birth, stays at its last value. After a Poisson fit, `jump_off = "observed"` needs births at all the
#' ages from 18 to 44 in the last year.
#'
#' When births move to later ages, `bx` is positive at some ages and negative at others, so its sum may be near 0. For
#' fertility, `bx` is therefore scaled so that its absolute values sum to 1. The rates that have been rising go on
#' rising without limit, so a long forecast from real data is seldom believable, and [fit_fertility()] is the better
#' choice. A forecast gives a warning in any of these cases:
#'
#' * The total fertility rate rises by half, or by a quarter while births are moving between ages.
#' * The total fertility rate halves and falls below 0.6.
#' * The rate of some age doubles and becomes higher than in real populations.
#'
#' @section Histories:
#' Each population needs three or more evenly spaced years, all with the same ages. The rest of this section is about
#' `method = "svd"` for mortality.
#'
#' A rate of zero has no logarithm. It is replaced by interpolating the log rates of the same age between earlier and
#' later years, and a message says so. The same is done for a missing rate above age 95. Years before the first positive
#' rate or after the last one take that rate. An age above 95 that has no rate in any year takes the rates of the age
#' before it.
#'
#' Replacing zeros raises mortality. You get a warning if, below age 95, more than 5% of the combinations of five-year
#' age group and year have no deaths. In that case, use `method = "poisson"`.
#'
#' Rates that are based on a few deaths are mostly due to chance, and a long forecast can take those of the oldest ages
#' to absurdly low levels. To avoid that, use [regroup_ages()] to combine all ages from 100, or from a lower age, in one
#' open group. You can also fit the smoothed rates of published life tables.
#'
#' The model has only one `bx`, so it cannot describe a history in which different ages improved at different times. The
#' fitted rates of the last year may then be far from the observed ones, and the intervals do not include that error. To
#' check this, the function compares the deaths that the two sets of rates would give in the stationary population of
#' the observed life table. A difference of more than 15% gives a message. A difference of more than 30% gives a
#' warning, and so does one of more than 10% if the history covers 80 years or more. In these cases, fit only recent
#' years, or use `jump_off = "observed"`.
#'
#' @param mortality A data frame of past rates, with `year`, `age` and optionally `sex`. Mortality is read from the
#'   first of these that it has: `mx`, `deaths` with `exposure`, `qx`, `Lx`, `sx`, `lx`, `dx` or `ex`. See
#'   [cohortcast-tables] for these and other columns. It may instead hold fertility, as `fx` or as `births` with
#'   `exposure`.
#' @param method `"svd"` to fit the log rates by singular value decomposition, or `"poisson"` to fit the counts.
#' @param adjust `"none"`, `"deaths"` or `"e0"`: whether to adjust `kt` to each year's total deaths, which needs
#'   `exposure`, or to its life expectancy. It applies only to mortality with `method = "svd"`.
#' @param object,x A fitted model (a *fit*) from `fit_lee_carter()`.
#' @param to A whole number: the year that the forecast must reach. The forecast continues the years of the history at
#'   the same spacing, and ends with the first of its years that is `to` or later. By default, `autoplot()` goes 30
#'   years ahead.
#' @param jump_off `"fitted"` or `"observed"`: whether the forecast starts from the model's rates for the last year, or
#'   from the rates observed in that year.
#' @param nsim A whole number: how many trajectories to draw.
#' @param seed A whole number that makes the draws repeatable, on any number of threads, without changing the state of
#'   R's own random numbers. With `NULL`, the seed is drawn from R's random numbers, so [set.seed()] makes the draws
#'   repeatable.
#' @param what `"age"` for the parameters by age, or `"period"` for those by year.
#' @param max_panels A whole number: the most panels that the plot may have. There are three panels for each population,
#'   and needing more is an error.
#' @inheritParams project_ccm
#' @return `predict()` gives a tibble with the keys, `year`, `sex`, `age` and `mx`. For fertility it has `fx`, and `srb`
#'   if the history has it. `simulate()` gives the same columns after a first column, `.sim`, which numbers the
#'   trajectories.
#'
#'   `tidy()` and `glance()` give tibbles by the keys and `sex`. `tidy()` has `age`, `ax` and `bx`, or `year` and `kt`.
#'   `glance()` has `drift`, `sd` and `explained`. The last is the share of the variance of the log rates over time that
#'   the model accounts for before any adjustment. For a Poisson fit it is the share of the deviance.
#'
#'   `autoplot()` draws `ax`, `bx` and `kt`. It continues `kt` with the forecast of `predict()`, and with the interval
#'   that holds 95% of the trajectories of `simulate()`.
#'
#'   `fit_lee_carter()` gives a list of class `cohortcast_lee_carter`. You can save it, and later versions of the
#'   package will open it.
#'   * `format` is the version of this list's layout. It is 1 for mortality fitted by `"svd"`, and otherwise 2.
#'   * `component` is `"mortality"` or `"fertility"`, and `method` is the method used. Format 1 has neither of them.
#'   * `adjust` is the adjustment used, and `by` holds the names of the keys.
#'   * `ages` is a table by key, sex and age. It has `ax`, `bx` and the last observed rate, `last_mx` or `last_fx`.
#'   * `periods` is a table of `kt` by key, year and sex.
#'   * `walks` is a table by key and sex. It has `drift`, `sd`, `explained` and the `correlation` between the sexes.
#'     Format 2 adds `srb` if there is one. It also adds `kt_noise` and `drift_noise`, the standard errors that noise
#'     gives to the last `kt` and to the drift, and their correlation, `noise_correlation`.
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
