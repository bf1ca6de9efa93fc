#' Forecast a population from its past, with intervals
#'
#' `forecast_ccm()` forecasts a population by age and sex from its own history, and shows how uncertain the forecast is.
#' It fits models of mortality, fertility and migration to the past, and then simulates many possible futures, which are
#' called *trajectories*. You do not have to choose any models or settings.
#'
#' The result has the median and the 80% and 95% prediction intervals of every age group, of the [indicators()], of life
#' expectancy and of the total fertility rate. An 80% *prediction interval* is the range that holds the middle 80% of
#' the trajectories.
#'
#' The function is a short way to write the call below. Use the longer form if you want to replace one of the fitted
#' models with another model, or with a table of your own rates.
#'
#' ```r
#' simulate_ccm(
#'   population, fit_mortality(mortality), fit_fertility(fertility),
#'   fit_migration(population, mortality, fertility),
#'   to = to
#' )
#' ```
#'
#' @section Method:
#' Each trajectory is a cohort-component projection, like that of [project_ccm()], with its own randomly drawn rates.
#' Every model starts from the latest rates. At first it follows the population's recent trend, and over time it moves
#' towards a trend that is usual among countries. The help page of each model gives its formulas and its sources.
#'
#' * **Mortality** is forecast by [fit_mortality()]. The logarithm of the death rate at each age falls at its recent
#'   pace, and that pace gradually changes to a standard one. Around this trend the rates follow a random walk, in which
#'   random changes add up from year to year, and the slope of the trend is uncertain too. The two sexes share the trend
#'   and the random changes, so they do not drift apart. A sudden rise in the last years, as in 2020, is left out of the
#'   trend, with a message.
#' * **Fertility** is forecast by [fit_fertility()]. Each year the logarithm of the total fertility rate repeats a part
#'   of its last change, and is pulled slowly towards a low level. High fertility falls steadily, and low fertility
#'   moves up and down at random. The mean age of mothers goes on changing, more and more slowly.
#' * **Migration** is forecast by [fit_migration()]. Past net migration is estimated as the change in each cohort (the
#'   people born in the same years) that births and deaths do not explain. The rate of migration returns towards a mean
#'   that lies between the population's own mean and a standard one. It varies more in populations where it has varied
#'   more in the past. Because it is a rate of each cohort, it removes only people who are there.
#'
#' The size of the random changes is itself drawn for each trajectory, so most futures are calm and a few change
#' greatly. Mortality, fertility and migration are drawn independently of each other.
#'
#' You can forecast several populations at once. A *key* is a column, such as `area`, that tells several populations
#' apart; see [cohortcast-tables]. The populations are drawn independently too. If they really rise and fall together,
#' the interval of their sum, which is the table `overall` in the result, is therefore too narrow.
#'
#' @section Which years are used:
#' The forecast starts from the last year of `population`, which is called the *launch year*. In a table of rates,
#' `year` is the start of the year or period that the rate describes. If the rates go on beyond the launch year, as the
#' UN's projected rates do, only the years before the launch are used, and a message says so.
#'
#' If you give `start`, the models use only the counts up to that year and the rates before it. The result is then the
#' forecast that could have been made in that year, which you can compare with what happened.
#'
#' The histories of the population, mortality and fertility need not begin or end in the same year. If you keep them in
#' one table, a column may be empty in the first or the last years.
#'
#' @section How far to trust the intervals:
#' The constants of the models were chosen with data from many countries since 1980, so that about 80% of the real
#' outcomes fell inside the 80% intervals, and likewise for 95%. That holds on average. A country that goes through a
#' war or a wave of migration can leave its intervals and never return to them. The forecasts have not been tested more
#' than 40 years ahead, or on towns. `docs/accuracy.md`, in the package's sources, gives the results of the tests, with
#' their method and their limits.
#'
#' @inheritParams simulate_ccm
#' @param population A data frame of past counts, with `year`, `age`, `population` and optionally `sex`. The counts must
#'   be as many years apart as the age groups are wide. It may also hold the columns of `mortality` and `fertility`.
#' @param mortality A data frame of past death rates, as for [fit_mortality()]. Leave it `NULL` if `population` holds
#'   them.
#' @param fertility A data frame of past birth rates, as for [fit_fertility()]. Leave it `NULL` if `population` holds
#'   them.
#' @param migration With `NULL`, migration is forecast from the three histories. You can instead give a data frame of
#'   future migration or a fitted model, as for [simulate_ccm()], which is used as it is. A table adds no uncertainty
#'   unless it has several trajectories, named in a column `.sim`. Without them, the intervals assume that migration
#'   will be exactly as you give it.
#' @param ... Other named arguments of [simulate_ccm()], such as `probs`, `keep` and `srb`. If you give `special`, you
#'   must also give `migration`.
#' @param start A whole number: the launch year. With `NULL`, it is the last year of `population`.
#' @return A simulation, which is a list of tables. [simulate_ccm()] describes them.
#' @seealso [plot_fan()] draws the result, and `vignette("uncertainty")` is a lesson on forecasts.
#' @examples
#' # A made-up past, in which Sweden's death rates of 1993 fall by 1.5% a year.
#' years <- seq(1993, 2018, 5)
#' mortality <- merge(life_table(sweden1993)[c("sex", "age", "mx")], data.frame(year = years))
#' mortality$mx <- mortality$mx * 0.985^(mortality$year - 1993)
#' fertility <- merge(data.frame(age = sweden1993$Age, fx = sweden1993$Fx), data.frame(year = years))
#' fertility$fx <- fertility$fx * 0.993^(fertility$year - 1993)
#' population <- project_ccm(sweden1993, mortality, fertility, start = 1993, to = 2023)
#'
#' forecast <- forecast_ccm(
#'   population, mortality, fertility, to = 2063, seed = 1, ages = "80+", paths = TRUE
#' )
#' forecast
#' plot_fan(forecast, observed = population)
#'
#' # The chance of more than ten million people in 2063.
#' with(forecast$paths, mean(population[year == 2063] > 1e7))
#' @export
forecast_ccm <- function(population, mortality = NULL, fertility = NULL, migration = NULL, ...,
                         to, n = 1000, seed = NULL, start = NULL, by = NULL, ages = NULL, paths = FALSE) {
  to <- check_number(to, whole = TRUE)
  by <- rlang::enquo(by)
  passed <- rlang::list2(...)
  check_special_has_migration(passed[["special"]], migration)
  check_no_fits(list(mortality = mortality, fertility = fertility))
  check_data_frame(population)
  mortality <- mortality %||% if (all(has_columns(population, c("deaths", "exposure")))) population
  components <- gather_components(population, "population", list(mortality = mortality, fertility = fertility))
  require_component(components, "mortality")
  require_component(components, "fertility")
  future <- if (inherits(migration, "cohortcast_fit")) observed_rates(migration) else migration
  keys <- find_keys(by, Filter(is.data.frame, c(list(population), components$data, list(future))))
  launch <- forecast_launch(population, keys, start)
  if (is.null(launch)) {
    stop_input(
      "column", "`population` needs a column `year`.",
      i = paste(
        "Give the counts of several years. If you have those of only one year, give that year as `start`, and give a",
        "table of future `migration`."
      )
    )
  }
  past <- c(
    list(population = without_rows(population, years_of_rows(population, "population") > launch)),
    Map(rates_before, components$data, names(components$data), launch, !is.null(start))
  )

  keys_in <- function(tables) {
    found <- keys[has_columns(unlist(lapply(unname(tables), as.list), recursive = FALSE), keys)]
    if (length(found) > 0) found
  }
  mortality <- fit_mortality(past$mortality, by = !!keys_in(past["mortality"]))
  fertility <- fit_fertility(past$fertility, by = !!keys_in(past["fertility"]))
  # The residual must be found under the conventions that it is projected with.
  conventions <- passed[names(passed) %in% names(formals(fit_migration))]
  migration <- migration %||% rlang::inject(
    fit_migration(past$population, past$mortality, past$fertility, by = !!keys_in(past), !!!conventions)
  )
  # If the user leaves `n` out, a table with `.sim` decides it.
  passed$n <- if (!missing(n)) check_whole(n, min = 1, max = max_trajectories)
  rlang::inject(simulate_ccm(
    past$population, mortality, fertility, migration, !!!passed,
    to = to, seed = seed, start = launch, by = !!by, ages = ages, paths = paths
  ))
}

check_no_fits <- function(histories) {
  fits <- names(Filter(function(x) inherits(x, "cohortcast_fit"), histories))
  if (length(fits) > 0) {
    stop_input(
      "argument", sprintf("`%s` must be a table of past rates, not a fit.", fits[[1]]),
      i = "Give the table that it was fitted to. To choose the fits yourself, pass them to `simulate_ccm()`."
    )
  }
}

# The residual would count the comings and goings of special people, whom the projection keeps apart, as migration.
check_special_has_migration <- function(special, migration) {
  if (!is.null(special) && is.null(migration)) {
    stop_input(
      "argument", "With `special`, `migration` must be given.",
      i = paste(
        "To forecast the migration of the people who are not in `special`, give",
        "`fit_block_bootstrap(residual_migration(..., special = special))` as `migration`."
      )
    )
  }
}

# `start`, or the last year with counts, which every key must have. `NULL` if there is neither.
forecast_launch <- function(population, keys, start) {
  # The table is read again later, which gives any messages and warnings then.
  counts <- suppressMessages(suppressWarnings(without_empty_ends(as_population(population, keys))))
  if (is.null(counts$schedules$year)) {
    return(if (!is.null(start)) check_whole(start))
  }
  launch <- launch_year(counts, start)
  keep_years(counts, launch)
  launch
}

rates_before <- function(rates, arg, launch, start_given) {
  years <- years_of_rows(rates, arg)
  if (!start_given && !any(years > launch, na.rm = TRUE)) {
    return(rates)
  }
  if (length(years) > 0 && isTRUE(all(years >= launch))) {
    stop_input(
      "year", sprintf("`%s` has no year before the launch in %d.", arg, launch),
      x = sprintf("Its first year is %d.", min(years)),
      i = "A forecast is fitted to past rates. To project with future ones, use `project_ccm()` or `simulate_ccm()`."
    )
  }
  if (!start_given) {
    inform_input(
      "later_rates_unused", sprintf("Only the years of `%s` before the launch in %d are used.", arg, launch),
      i = "To project with its later rates, use `project_ccm()` or `simulate_ccm()`."
    )
  }
  without_rows(rates, years >= launch)
}

# `NULL` without such a column. A label that is no year gives NA, and its row is left for the table's own checks.
years_of_rows <- function(data, arg) {
  if (has_columns(data, "year")) {
    labels <- .subset2(data, find_columns(data, "year", arg))
    years <- parse_periods(labels)$first
    if (is.numeric(years)) replace(years, !is.finite(years) | years != round(years), NA)
  }
}

without_rows <- function(data, dropped) {
  if (any(dropped, na.rm = TRUE)) vctrs::vec_slice(data, !dropped %in% TRUE) else data
}
