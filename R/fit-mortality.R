#' Fit an automatic model of mortality
#'
#' `fit_mortality()` fits the model that [forecast_ccm()] uses to forecast death rates. It has no settings to choose.
#' Death rates start from their latest level and go on falling. At first they fall at the population's recent pace,
#' which gradually changes to a standard long-run pace. The two sexes share their trend and their random changes, as in
#' Li and Lee (2005), so they do not drift apart.
#'
#' Pass the fitted model (the *fit*) to [simulate_ccm()], or see [automatic-fits] for `predict()`, `simulate()` and
#' `autoplot()`. Each population is fitted separately. A *key* is a column, such as `area`, that tells several
#' populations apart; see [cohortcast-tables]. You do not need the formulas below to use the model.
#'
#' @section The fit:
#' In the formulas, `m` is the death rate. `EW[x]` is the exponentially weighted mean of `x` over the history. Its
#' weights halve for every 7 years into the past, so early years have little influence. `smooth()` averages over
#' neighbouring ages with a Gaussian kernel that has a standard deviation of 4 years, and it keeps age 0 separate. These
#' figures are calculated for each sex and age:
#'
#' * `Z = log(smooth(m / EW[m]))` measures how high mortality is in a year, compared with its weighted mean.
#' * `fall` is the recent yearly decline. It is `EW` of the yearly decline in `Z`, averaged over the sexes.
#' * `prior` is the standard long-run decline. It is 3.2% a year at age 0, 1.7% at ages 25 to 75 and 0.3% at age 100,
#'   with straight lines in between.
#' * `decline` is the yearly decline that the forecast starts with. It is `prior + 0.7 (fall - prior)`, where the
#'   difference in brackets is limited to 2.5 percentage points in either direction.
#' * The forecast starts from the log rate `log(EW[m / exp(Z)])`, plus a weighted mean of `Z - fall * years ago` whose
#'   weights halve every 0.7 years. Above age 95, and in the open age group (the last one, such as 85+), no starting
#'   rate is lower than that of the age before it.
#' * `size` makes the random changes larger at young ages. It is 2 up to age 30, and falls to 1 at age 80.
#' * `wobble` measures how irregular the past trend was. It is `EW` of the absolute second differences of the five-year
#'   means of `Z`, divided by `size`.
#'
#' The mean of `wobble` over ages 15 to 89 sets the population's `scale` of uncertainty, which is
#' `sqrt(0.65 + 0.35 min(wobble / 0.05, 3)^2)`. If the history is shorter than 15 years, `scale` is 1.
#'
#' @section The forecast:
#' Each year the difference between `decline` and `prior` is multiplied by 0.93, and the log rate of the central
#' forecast falls by `decline`.
#'
#' A *trajectory* is one simulated future. It departs from the central forecast by six random walks, which are running
#' sums of random changes. One walk moves all ages together. The other five move overlapping bands of ages, and have
#' their greatest effect at ages 0, 25, 50, 75 and 100. Each of these two kinds accounts for half of the variance, and
#' both are multiplied by `size`.
#'
#' Below, each `e` is a new random number from the standard normal distribution. A trajectory draws the size of its
#' changes, `c = scale exp(0.4 e)`, once. Each walk starts with the slope `drift = 0.008 c e`. Then, in each year,
#' `drift = 0.93 drift + 0.0025 c e` and `walk = walk + drift + 0.013 c e`. No rate exceeds 1. Populations are drawn
#' independently, and the draws for one population do not depend on which others were fitted.
#'
#' @section Years of unusually high mortality:
#' A *shock* is a short rise in mortality, such as an epidemic causes. In a history of single years, up to three years
#' in a row count as a shock if the mean of `Z` over ages 40 to 89 is more than four *spreads* above the trend of the
#' five or more years before. The spread is `EW` of the absolute differences between the yearly changes and that trend,
#' and is at least 0.01. A rise that lasts longer than three years is treated as a real change.
#'
#' If the history ends during a shock, those years are left out, and the forecast starts from the earlier trend,
#' extended to the last year. If a shock has passed, or has fallen to half its height, its years are replaced by a
#' straight line. A message names any shocks in the last 20 years. The forecast does not include future shocks.
#'
#' @section Short histories and small populations:
#' Each population needs three or more evenly spaced years, all with the same ages. The age groups may have any width,
#' and some cells may have no deaths. A *cell* is one age group of one sex in one year.
#'
#' Where there are few deaths, the latest level and trend are mostly due to chance, so the fit gives them only the
#' weight `1 / (1 + (v / 0.15^2)^2)`. Here `v` is the variance of `Z` from one date to the next, or the smoothed share
#' of cells without deaths if that is larger. It is 0 for periods of several years in which every cell has deaths. The
#' remaining weight goes to `prior` for the trend. For the level it goes to `EW[m]`, brought up to date and smoothed
#' over age.
#'
#' It is an error if a sex has deaths in fewer than 20 cells and also in fewer than half of its cells. It is also an
#' error if a cell up to age 95 has no exposure, which means that nobody lived in it. In that case, use [regroup_ages()]
#' to start the open age group at a lower age.
#'
#' Chance also raises `scale`, so the intervals of a town are up to twice as wide as those of a country. Even so, they
#' are too narrow in the first years, because they leave out the error in the starting rates and the chance variation in
#' a single year's deaths.
#'
#' @inheritParams fit_lee_carter
#' @return A list of class `cohortcast_mortality_fit`. You can save it, and later versions of the package will open it.
#'   * `format` is the version of this list's layout, which is 1.
#'   * `component` is `"mortality"`, and `by` holds the names of the keys.
#'   * `ages` is a table by key, sex and age. It has the death rate `mx` and the `decline` in the last year, from which
#'     the forecast starts.
#'   * `populations` is a table by key. It has the `first_year` and `last_year` of the history, the `spacing` of its
#'     years, and `scale`.
#'   * `history` is a table by key, year and sex. It has `e0`, the observed life expectancy at the youngest age, and
#'     `set_aside`, which is `TRUE` in the years of a shock.
#' @references Li, N. and Lee, R. (2005). Coherent mortality forecasts for a group of populations: an extension of the
#'   Lee-Carter method. *Demography*, 42, 575-594.
#' @seealso [fit_lee_carter()] for the classic model.
#' @examplesIf requireNamespace("Epi", quietly = TRUE)
#' data("M.dk", package = "Epi")
#' denmark <- with(
#'   M.dk, data.frame(year = P, sex = c("male", "female")[sex], age = A, deaths = D, exposure = Y)
#' )
#' fit <- fit_mortality(denmark)
#' fit
#' subset(life_table(predict(fit, to = 2050)), year == 2050 & age == 0, c(sex, ex))
#' @export
fit_mortality <- function(mortality, ..., by = NULL) {
  check_no_dots(...)
  check_data_frame(mortality)
  keys <- find_keys(rlang::enquo(by), list(mortality), c(".sim", automatic_columns))
  table <- check_mortality_history(without_empty_ends(as_mortality(mortality, keys, "mortality", rates_first)))
  check_history_length(
    table, 3, "a trend in mortality", "Add earlier years, or give the rates to `simulate_ccm()` as a table."
  )
  input <- list(history = table, last_year = table$dates$last, spacing = table$dates$spacing)
  fitted <- call_engine(rs_fit_mortality, input, explain_history(table), progress = "Fitting")
  set_aside <- seq_along(fitted$e0) %in% fitted$shocks
  inform_of_shocks(table, set_aside)
  new_automatic_fit(
    "mortality", table$keys, table$dates,
    ages = as_result(history_series(table), fitted[c("mx", "decline")]),
    history = new_result(table$keys, table$schedules, 1L, NULL, list(e0 = fitted$e0, set_aside = set_aside)),
    parameters = fitted["scale"]
  )
}

# Older shocks have too little weight to matter.
recent_shock_years <- 20L

inform_of_shocks <- function(table, set_aside) {
  dates <- set_aside & starts_date(table)
  key <- table$schedules$key[dates]
  year <- table$schedules$year[dates]
  shock <- cumsum(c(TRUE, diff(key) != 0 | diff(year) != 1))[seq_along(key)]
  is_told <- shock %in% shock[year > table$dates$last[key] - recent_shock_years]
  years <- split(year[is_told], key[is_told])
  if (length(years) == 0) {
    return(invisible())
  }
  shown <- utils::head(years, 3)
  facts <- vapply(shown, function(years) enumerate(as.character(years)), "")
  if (length(table$keys) > 0) {
    facts <- paste(facts, "for", describe_cells(vctrs::vec_slice(table$keys, as.integer(names(shown)))))
  }
  inform_input(
    "shock_set_aside",
    sprintf("`%s` has years far above its trend, which are treated as temporary and left out of the fit.", table$arg),
    bullets(paste("Mortality was unusually high in", facts), length(years)),
    i = "The forecast goes on from the trend of the other years."
  )
}
