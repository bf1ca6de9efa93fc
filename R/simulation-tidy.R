#' Tables of a simulation's results
#'
#' These functions put the main results of a simulation in one table. `tidy()` gives the indicators, rates and age bands
#' for all years. `summary()` gives only the first and the last year of each, or the `years` that you choose.
#'
#' A rate is listed under the year in which its step of the projection starts. The last year of a rate is therefore one
#' step before the last year of the population.
#'
#' @param x,object A result of [simulate_ccm()] or [forecast_ccm()].
#' @param ... Must be empty, so that the later arguments are given by name.
#' @param years `NULL`, or whole numbers: the years to keep.
#' @return A tibble with the keys (the columns that tell populations apart), `year`, `indicator`, `mean` and a column
#'   for each quantile. `indicator` names a column of [indicators()], an age band such as `65+`, or a rate. The rates
#'   are the total fertility rate, `tfr`, and life expectancy at birth, `e0_female` and `e0_male`.
#' @seealso [plot_fan()] draws any of these figures.
#' @examples
#' # Made-up uncertainty: each trajectory has its own level of fertility.
#' level <- qlnorm(ppoints(100), sdlog = 0.15)
#' fertility <- data.frame(
#'   .sim = rep(1:100, each = 18), age = sweden1993$Age, fx = c(outer(sweden1993$Fx, level))
#' )
#' simulation <- simulate_ccm(
#'   sweden1993, fertility = fertility, start = 1993, to = 2053, ages = "0-14"
#' )
#' summary(simulation, years = 2043)
#' tidy(simulation)
#' @export
tidy.cohortcast_simulation <- function(x, ...) {
  check_no_dots(...)
  keys <- simulated_keys(x)
  rows <- vctrs::vec_rbind(!!!lapply(measure_tables(x), tibble::as_tibble))
  rows <- rows[order(sort_keys(rows[keys])$id, rows$year), ]
  new_keyed_table(as.list(rows)[names(rows)], keys)
}

#' @rdname tidy.cohortcast_simulation
#' @export
summary.cohortcast_simulation <- function(object, ..., years = NULL) {
  check_no_dots(...)
  rows <- tidy(object)
  if (is.null(years)) {
    end <- function(pick) stats::ave(rows$year, rows$indicator, FUN = pick)
    return(rows[rows$year == end(min) | rows$year == end(max), ])
  }
  if (!is.numeric(years) || length(years) == 0 || !all(years %in% rows$year)) {
    stop_argument(
      "years", "years of the simulation", years,
      i = sprintf("It runs from %s.", describe_simulated_years(rows$year))
    )
  }
  rows[rows$year %in% years, ]
}
