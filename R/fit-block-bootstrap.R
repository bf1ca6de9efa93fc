#' Forecast rates by resampling their past
#'
#' Forecasts mortality, fertility or migration by repeating pieces of its own past in random order. A *block* is one
#' such piece, a run of consecutive dates. `fit_block_bootstrap()` prepares the history. `predict()` then gives the
#' central forecast, and `simulate()` gives random futures, called *trajectories*. Both return tables of rates for
#' [project_ccm()].
#'
#' @section Method:
#' The method takes the changes in the logarithms of the rates from each date to the next. A block is `block`
#' consecutive changes, for all ages at once, and blocks may overlap. A trajectory draws blocks at random, and adds
#' their changes to the last observed rates. If `m(x, T)` is the rate at age `x` at the last date `T`, and `d(x, 1)`,
#' `d(x, 2)` and so on are the changes drawn, then `h` dates later
#' `log m(x, T + h) = log m(x, T) + d(x, 1) + ... + d(x, h)`.
#'
#' A trajectory uses the same blocks for both sexes and for all populations, so they keep moving together as they did in
#' the past. They must therefore all have the same, evenly spaced years. Separate fits of mortality, fertility and
#' migration are drawn independently of each other, even with the same seed.
#'
#' `predict()` continues the mean change, which is called the *drift*. `drift = FALSE` subtracts that mean from every
#' change. With `weights = "recent"`, each change counts in the mean as often as it is drawn. With `"uniform"`, all
#' changes count equally, although the first and last few lie in fewer blocks and are drawn less often. If those changes
#' were unusual, the middle of the trajectories lies somewhat off the central forecast.
#'
#' Small counts vary by chance, and the method adds up this noise as if it were lasting change. With unsmoothed rates by
#' single years of age, the median life expectancy of the trajectories therefore lies below that of `predict()`,
#' especially with short blocks. Smooth such rates with [graduate()] first.
#'
#' * **Mortality.** Zero and missing rates are filled in as for [fit_lee_carter()], with the same warning if there are
#'   many. Past epidemics and wars are repeated like any other change. So a history of 80 years or more gives a warning
#'   if its life expectancy varies over three times as much as in its last 30 years.
#' * **Fertility.** Zeros are filled in too, except that an age whose rate is always 0 stays at 0. The observed total
#'   fertility rate is resampled with the same blocks, and each year's rates are scaled to it. A steep trend at the
#'   youngest or oldest ages thus cannot drive up the total, but it can still take an ever larger share of it. A rate
#'   that would pass 1 is held at 1, with a warning, and the other ages share the rest of the total. A column `srb`, the
#'   sex ratio at birth, keeps its last value.
#' * **Migration.** The method draws the past values themselves, for all ages at once, and not their changes, so `drift`
#'   has no effect. `predict()` gives the mean of the past values. If `year` is a plain number, each count covers the
#'   time from one date of the history to the next, and the steps of the projection must have that length. Counts for
#'   periods such as `"2020-2025"` suit steps of any length, because the forecast remembers how long the periods are.
#'
#' A forecast names each age group by its lowest age. For fertility or migration, this may not show how wide a group is,
#' as when `"40-49"` follows `"35-39"`. Such groups are split into single years. The fit and its forecasts remember that
#' a last group of migration such as `"65+"` has no upper limit.
#'
#' @section The intervals are too narrow:
#' The bootstrap knows only the changes in the years that it was fitted to, and treats their mean as certain. In a test
#' on Sweden's past, most of its intervals held fewer of the observed values than they should, above all for fertility.
#' For mortality, longer blocks held fewer values. The shortest blocks add up each age's yearly noise, and gave
#' intervals that were too wide for single ages. Fertility moves in long waves, which blocks of 1 or 2 years break up.
#' `docs/accuracy.md`, in the package's sources, has the figures.
#'
#' @param data A data frame with `year` and the columns of either mortality, fertility or migration. It may also have
#'   keys, which are columns that tell populations apart. See [cohortcast-tables].
#' @param block A whole number: how many consecutive changes make a block. For migration, it is the number of
#'   consecutive dates.
#' @param weights A string that says how blocks are drawn. With `"uniform"`, all are equally likely. With `"recent"`, a
#'   block's chance is in proportion to its rank in time, so the tenth block is ten times as likely as the first.
#' @param drift `TRUE` to continue the past trend, or `FALSE` to subtract the mean from the changes.
#' @param object,x A fit from `fit_block_bootstrap()`.
#' @param max_panels A whole number: the most panels that a plot may have. There is one for each population, and a plot
#'   that needs more is an error.
#' @inheritParams fit_lee_carter
#' @return `predict()` gives a tibble with the keys, `year`, and `sex` and `age` if the history has them. The forecast
#'   is in `mx` for mortality, in `fx` (and `srb`, if given) for fertility, and in the history's own columns for
#'   migration. `simulate()` gives the same, with a first key `.sim` that numbers the trajectories.
#'
#'   `tidy()` describes what is resampled, for each population, sex and age. `measure` names the rate. `mean` and `sd`
#'   are the mean and standard deviation of the change in its logarithm from one date to the next, or of migration
#'   itself.
#'
#'   `glance()` gives one row, with `component`, `first_year`, `last_year`, the `spacing` of the dates in years,
#'   `block`, the number of `blocks`, `weights` and `drift`.
#'
#'   `autoplot()` draws life expectancy, total fertility or net migration. It shows the past, the central forecast and
#'   `nsim` trajectories. By default it goes as far ahead as the history is long, up to 30 dates.
#'
#'   `fit_block_bootstrap()` gives a list of class `cohortcast_block_bootstrap`. You can save it, and later versions of
#'   the package can open it. Its elements are these:
#'   * `format` is the version of this layout, which is 1.
#'   * `component` is `"mortality"`, `"fertility"` or `"migration"`.
#'   * `block`, `weights` and `drift` are as given, and `by` holds the names of the keys.
#'   * `history` is the table of rates, with its gaps filled. Counts for periods are scaled to the time between two
#'     dates.
#'   * `totals`, for fertility only, is a table by key and year. It has the observed total fertility rate, `tfr`, and
#'     the last `srb` if there was one.
#' @references Kuensch, H. R. (1989). The jackknife and the bootstrap for general stationary observations. *The Annals
#'   of Statistics*, 17, 1217-1241.
#'
#'   Denton, F. T., Feaver, C. H. and Spencer, B. G. (2005). Time series analysis and stochastic forecasting: an
#'   econometric study of mortality and life expectancy. *Journal of Population Economics*, 18, 203-227.
#' @seealso [fit_lee_carter()], and [small-area-forecasts] for the block and base years that suit a town.
#' @examples
#' # A made-up history in which births move to later ages.
#' history <- expand.grid(age = seq(15, 45, 5), year = 1990:2020)
#' history$fx <- with(
#'   history, (1.8 + 0.1 * sin(year / 2)) * dnorm(age + 2.5, 28 + (year - 1990) / 10, 5.5)
#' )
#'
#' fit <- fit_block_bootstrap(history)
#' predict(fit, to = 2030)
#' simulate(fit, nsim = 100, seed = 1, to = 2030)
#' autoplot(fit)
#' @order 1
#' @export
fit_block_bootstrap <- function(data, ..., block = 5, weights = c("uniform", "recent"), drift = TRUE, by = NULL) {
  check_no_dots(...)
  check_data_frame(data)
  settings <- list(
    component = find_component(data),
    block = check_whole(block, min = 1),
    weights = check_choice(weights, c("uniform", "recent")),
    drift = check_flag(drift)
  )
  keys <- find_keys(rlang::enquo(by), list(data), forecast_columns)
  table <- switch(settings$component,
    mortality = as_mortality_history(data, keys, "data"),
    fertility = as_fertility_history(data, keys, "data"),
    migration = as_migration_history(data, keys, "data")
  )
  check_blocks(table, settings)
  history <- if (settings$component == "migration") migration_history(table, data) else fill_history(table, settings)
  new_fit(c(settings, list(by = names(table$keys)), history), "cohortcast_block_bootstrap")
}

find_component <- function(data) {
  measures <- list(
    mortality = setdiff(rates_first, lone_columns),
    fertility = list("fx", c("births", "exposure")),
    migration = list("migration", "migration_rate")
  )
  found <- Filter(length, lapply(measures, Find, f = function(set) all(has_columns(data, set))))
  if (length(found) == 0 && any(has_columns(data, lone_columns))) {
    return("mortality")
  }
  if (length(found) == 0) {
    wanted <- c("`mx`", "`deaths` (with `exposure`)", "`fx`", "`births` (with `exposure`)", "`migration`")
    stop_missing_column(data, c(wanted, "`migration_rate`"), "data")
  }
  if (length(found) > 1) {
    stop_input(
      "column",
      "`data` must hold just one of mortality, fertility and migration.",
      x = sprintf("It has %s.", enumerate(backtick(vapply(found, `[[`, "", 1)))),
      i = "Keep the columns of one, and fit the others on their own."
    )
  }
  names(found)
}

count_blocks <- function(n_dates, settings) {
  n_dates - settings$block + (settings$component == "migration")
}

check_blocks <- function(table, settings) {
  needed <- max(1L - count_blocks(0L, settings), 2L)
  purpose <- sprintf("blocks of %s", format_count(settings$block))
  check_history_length(table, needed, purpose, "Add earlier years, or shorten `block`.")
  dates <- table$dates
  others <- which(dates$first != dates$first[[1]] | dates$last != dates$last[[1]] | dates$count != dates$count[[1]])
  if (length(others) > 0) {
    rows <- c(1L, others)
    stop_keys(
      "year", "All keys of `data` must have the same years, because they are resampled together.", table$keys, rows,
      sprintf("%d dates from %d to %d", dates$count[rows], dates$first[rows], dates$last[rows]),
      "Keep the years that all of them have, or fit them on their own."
    )
  }
  if (count_blocks(dates$count[[1]], settings) == 1) {
    warn_input(
      "one_block",
      "`data` holds only one block, so all trajectories will be the same.",
      i = "Add earlier years, or shorten `block`."
    )
  }
}

# The counts of periods are brought to one spacing each, so that any of them can stand for any date.
migration_history <- function(table, data) {
  schedules <- table$schedules
  values <- values_by_schedule(table)
  if (!is.null(schedules$last_year)) {
    spacing <- table$dates$spacing[[1]]
    years <- period_lengths(schedules$year, schedules$last_year, schedules$key, spacing, table$arg)
    values$migration <- values$migration * rep.int(ifelse(is.na(years), 1, spacing / years), schedule_sizes(table))
    table$schedules$last_year <- period_end(schedules$year, spacing)
  }
  list(history = remember_timing(remember_labels_of(as_result(table, values), table), timing_of(data)))
}

# The last year in the label of a period of `years`.
period_end <- function(first, years) {
  first + if (years == 1) 0L else years
}

fill_history <- function(table, settings) {
  input <- list(history = table, component = settings$component, rows = sum(schedule_sizes(table)))
  filled <- call_engine(rs_fill_history, input, explain_history(table))
  inform_of_filled_cells(table, filled$filled)
  if (settings$component == "mortality") {
    warn_if_zeros_bias(table, filled$filled)
    warn_if_past_was_wilder(table, filled$columns$rate)
    return(list(history = as_result(table, list(mx = filled$columns$rate))))
  }
  totals <- list(tfr = filled$tfr)
  totals$srb <- if (!is.null(table$values$srb)) filled$srb[table$schedules$key]
  list(
    history = as_result(table, list(fx = filled$columns$rate)),
    totals = new_result(table$keys, table$schedules, 1L, NULL, totals)
  )
}

# The engine's input for a fit: its `history` as `as_schedule_table()` gives it, with the settings, `dates`, each key's
# `last_year` and `spacing`, and for fertility each schedule's `tfr` and, if there was one, each key's `srb`.
bootstrap_input <- function(fit, arg = "object") {
  fit <- check_fit(fit)
  measures <- c("mx", "fx", "migration", "migration_rate")
  model <- as_schedule_table(fit$history, arg, fit$by, NULL, measures, age = "optional")
  model$dates <- evenly_spaced_dates(model)
  model$timing <- timing_of(fit$history)
  if (!is.null(model$schedules$last_year)) {
    model$schedules$period <- model$dates$spacing[model$schedules$key]
  }
  if (fit$component == "fertility") {
    totals <- values_by_schedule(as_schedule_table(fit$totals, arg, fit$by, "tfr", "srb", age = "optional"))
    model$tfr <- totals$tfr
    model$srb <- totals$srb[cumsum(model$dates$count)]
  }
  settings <- unclass(fit)[c("component", "block", "weights", "drift")]
  c(model, settings, list(last_year = model$dates$last, spacing = model$dates$spacing))
}
