#' Fit an automatic model of migration
#'
#' `fit_migration()` fits the model that [forecast_ccm()] uses to forecast net migration, which is arrivals minus
#' departures. It has no settings to choose, and it needs no data on migrants. It estimates past migration as the change
#' between population counts that births and deaths do not explain. In the forecast, the overall rate of migration
#' returns from its last value to a long-run mean. The pattern by age keeps much of what is special about the
#' population.
#'
#' Pass the fitted model (the *fit*) to [simulate_ccm()], or make tables of rates from it with `predict()` and
#' `simulate()`. Each population is fitted separately. A *key* is a column, such as `area`, that tells several
#' populations apart; see [cohortcast-tables]. You do not need the formulas below to use the model.
#'
#' @section The history:
#' A *step* is a period of `n` years, where `n` is the width of the age groups. The fit can use a step if there is a
#' population count at both ends of it, and there are death rates and birth rates for the years between. It uses the
#' latest unbroken series of such steps, and a message says so if that leaves any counts out. One step is enough for a
#' fit, but it gives little information.
#'
#' Years at the start or the end in which a table is completely empty are ignored, so one table can hold the counts and
#' both kinds of rates. Rates without a `year` are used for every step.
#'
#' A *cohort* is the people who were born in the same years. In each step, `M` is a cohort's net number of migrants, as
#' `residual_migration(method = "cohort")` gives it. `N` is the size of the cohort at the start of the step, or the
#' number of births for the cohort born during it. Any errors in the counts or the rates are counted as migration too.
#' The counts may be in any unit, such as thousands.
#'
#' @section The forecast:
#' In these formulas, rates are per 1,000 people a year, whereas in the tables of rates they are per person. `EW[x]` is
#' the exponentially weighted mean of `x` over the history, with weights that halve for every 7 years into the past.
#' Each `e` is a new random number from the standard normal distribution, and is 0 in `predict()`.
#'
#' The overall rate, `r`, follows an autoregression, as in Azose and Raftery (2015). This means that each year it keeps
#' a part of its distance, `gap`, from its long-run `mean`, and has a random change whose size is set by `sd`:
#'
#' ```
#' r    = sum(M) / (n sum(N)) in each past step
#' mean = 0.7 + 0.6 (EW[r] - 0.7)
#' sd   = sqrt(1 + (0.3 moves)^2)
#' gap  = 0.6 (last r - mean), and then each year 0.93 gap + u sd e
#' ```
#'
#' Here `moves` measures how much the rate has varied. It is `EW` of the absolute changes in the five-year means of `r`,
#' or 3 if the history has fewer than two such means. Each *trajectory*, or simulated future, draws the size of its
#' random changes, `u = exp(0.7 e)`, once.
#'
#' A standard age pattern, `shape`, spreads the overall rate over the ages. It is 0.9 up to age 14, 2.2 at age 25, 0.45
#' at age 50 and 0.15 from age 80, with straight lines in between. It is scaled so that its mean over the cohorts of the
#' last step is 1.
#'
#' The part of a past step's migration that the standard pattern does not explain is
#' `rest = smooth(M / n - N shape level) / smooth(N)`. Here `level` is the rate at which the standard pattern gives that
#' step's total. `smooth()` averages over neighbouring ages with a Gaussian kernel that has a standard deviation of 4
#' years. The divisor is at least 1% of the mean cohort and at least 100 people, so that chance events in a village are
#' not mistaken for a pattern. Because the unit of the counts is unknown, the smallest difference between two counts is
#' taken to be one person.
#'
#' The `rate` of each sex and age is then the standard pattern plus the population's own `extra` migration, whose
#' uncertainty is `spread`:
#'
#' ```
#' spread = sqrt(0.4^2 + 0.8^2 EW[(five-year mean of rest - EW[rest])^2])
#' extra  = 0.7 EW[rest] + u spread T(x) z
#' rate   = shape (mean + gap) + extra - shape (mean of extra over the last step's cohorts)
#' ```
#'
#' `z` is five random factors, which the sexes share. Each is an autoregression with a variance of 1 and a yearly
#' coefficient of 0.93. `T(x)` gives their weights at age `x`. The weights follow five triangles that peak at ages 0,
#' 25, 50, 75 and 100, and are scaled so that their squares add up to 1 at each age. The overall rate, `mean + gap`, is
#' kept between -60 and 60.
#'
#' The constants were chosen by forecasting the past of national populations and comparing the forecasts with what
#' happened. The smoothing flattens a sharp peak at one or two ages, such as the arrival of students in a university
#' town. For such a place, use `residual_migration(as = "blend")` instead.
#'
#' The forecast rates are by `age_reached`, the age of a cohort at the end of the step. They apply to the size that each
#' cohort has at the time, so they remove only people who are there. No rate is below `-1 / n` or above 0.2 per person.
#' At very old ages, a drawn rate may still ask for more emigrants than there are survivors. [simulate_ccm()] then
#' removes only the survivors, without a warning. The population that you simulate must have the same sexes and age
#' groups as the fit.
#'
#' @param population A data frame of past counts, with `year`, `age`, `population` and optionally `sex`. It needs at
#'   least two dates that are one step apart.
#' @param mortality,fertility Data frames of the death rates and birth rates between those dates, as for
#'   [project_ccm()]. A small population may have nobody at some ages, and so no rate there. In that case, give the
#'   rates of a larger area.
#' @inheritParams project_ccm
#' @return A list of class `cohortcast_migration_fit`. You can save it, and later versions of the package will open it.
#'   See [automatic-fits] for the functions that use it. In its tables, a year is the start of a step.
#'   * `format` is the version of this list's layout, which is 1.
#'   * `component` is `"migration"`, and `by` holds the names of the keys.
#'   * `ages` is a table by key, sex and age reached. `migration_rate` is the rate from which the forecast starts, and
#'     `own_rate` is the part of it that differs from the standard pattern, `shape (mean + gap)`. These two and `spread`
#'     are per person. `cohort_share` is the cohort's share of all cohorts in the last step.
#'   * `populations` is a table by key. It has the `first_year` and `last_year` of the history and the `spacing` of its
#'     years. It also has `mean_rate`, `gap` and `sd`, which are per person.
#'   * `history` is a table by key and year of `net_rate`, which is `r` per 1,000 people a year.
#' @references Azose, J. J. and Raftery, A. E. (2015). Bayesian probabilistic projection of international migration.
#'   *Demography*, 52, 1627-1650.
#' @seealso [fit_mortality()], [fit_fertility()], and [residual_migration()] for the past migrants themselves.
#' @examples
#' counts <- project_ccm(westlands2010, start = 2010, to = 2030)
#' rates <- westlands2010[c("age", "Lx", "fx")]
#'
#' fit <- fit_migration(counts, rates, rates)
#' glance(fit)
#' predict(fit, to = 2040)
#' autoplot(fit)
#' @export
fit_migration <- function(population, mortality, fertility, ..., by = NULL, srb = 1.05, radix = NULL,
                          open_group = c("auto", "pooled")) {
  check_no_dots(...)
  open_group <- check_choice(open_group, c("auto", "pooled"))
  components <- list(mortality = if (!missing(mortality)) mortality, fertility = if (!missing(fertility)) fertility)
  components <- gather_components(population, "population", components)
  require_component(components, "mortality")
  require_component(components, "fertility")
  keys <- find_keys(rlang::enquo(by), c(list(population), components$data), c(".sim", automatic_columns))
  history <- as_residual_history(components, population, keys, srb, radix)

  launch <- history$launch
  n_groups <- launch$n_groups[history$input$units$population]
  rows <- sum(as.double(n_groups)) * length(launch$sexes)
  check_result_size(rows, history$keys, bytes = 2 * 4 + 4 * 8)
  input <- c(history$input, list(open_group = open_group, rows = rows))
  fitted <- call_engine(rs_fit_migration, input, explain_rates(input), progress = "Fitting")

  steps <- list(key = rep.int(seq_along(n_groups), launch$steps))
  steps$year <- sequence(launch$steps, from = launch$from, by = launch$width)
  new_automatic_fit(
    "migration", history$keys,
    dates = list(first = launch$from, last = launch$to - launch$width, spacing = rep(launch$width, length(n_groups))),
    ages = migration_by_cohort(history$keys, launch, n_groups, fitted),
    history = new_result(history$keys, steps, 1L, NULL, fitted["net_rate"]),
    parameters = fitted[c("mean_rate", "gap", "sd")]
  )
}

migration_by_cohort <- function(keys, launch, n_groups, fitted) {
  columns <- fitted[c("migration_rate", "cohort_share", "own_rate", "spread")]
  ages <- new_panel(keys, 0L, launch$width, 1L, launch$result_sexes, launch$width, n_groups, columns)
  ages$year <- NULL
  names(ages)[names(ages) == "age"] <- "age_reached"
  remember_timing(remember_labels(ages, keys, (n_groups - 1L) * launch$width), "even")
}
