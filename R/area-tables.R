# What the verbs that take a result of `forecast_areas()`, or one of its tables, share.

is_area_forecast <- function(x) {
  inherits(x, "cohortcast_area_forecast")
}

# The verbs that need no intervals work on the cells.
cells_if_area_forecast <- function(x) {
  if (is_area_forecast(x)) x$by_age else x
}

# The probabilities of the columns that are named as quantiles, in rising order and under those names.
quantile_probs <- function(data) {
  names <- grep("^q[0-9]+([.][0-9]+)?$", valid_text(names(data)), value = TRUE)
  probs <- rlang::set_names(as.double(substring(names, 2)) / 100, names)
  sort(probs[probs <= 1 & names == quantile_names(probs) & vapply(.subset(data, names), is.numeric, TRUE)])
}

# A simulation's quantiles lie around `mean`.
names_area_quantiles <- function(data) {
  is.data.frame(data) && is.numeric(data[["population"]]) && !"mean" %in% names(data) &&
    length(quantile_probs(data)) > 0
}

# Whether `data` has quantiles around its `population`. Names alone do not tell, since `q1` may be a quarter or a risk
# of dying, and `q25` an income: it takes an interval that holds the population, or a launch.
is_area_table <- function(data) {
  if (!names_area_quantiles(data) || misses_own_interval(data)) {
    return(FALSE)
  }
  probs <- quantile_probs(data)
  has_interval <- any(probs < 0.5 & round(1 - probs, 12) %in% round(probs, 12))
  has_interval || any(is_certain(data) & data$population > 0, na.rm = TRUE)
}

misses_own_interval <- function(rows) {
  probs <- quantile_probs(rows)
  # A person's slack allows for rounding.
  beyond <- function(column, sign) any(sign * (rows$population - rows[[column]]) > 1, na.rm = TRUE)
  any(vapply(names(probs)[probs <= 0.25], beyond, TRUE, -1), vapply(names(probs)[probs >= 0.75], beyond, TRUE, 1))
}

# The rows whose quantiles all equal their `population`, as at the launch.
is_certain <- function(data) {
  Reduce(`&`, lapply(.subset(data, names(quantile_probs(data))), `==`, data$population), rep(TRUE, row_count(data)))
}

# The names of the columns of `data` that hold a forecast's quantiles.
area_quantiles <- function(data) {
  if (is_area_table(data)) names(quantile_probs(data))
}

# For a verb that changes the people or their groups. The `reason` says why the intervals would no longer hold.
drop_quantiles <- function(data, keys, arg, reason) {
  quantiles <- setdiff(area_quantiles(data), keys)
  if (length(quantiles) == 0) {
    return(data)
  }
  dropped <- enumerate(backtick(quantiles))
  inform_input("quantiles_dropped", sprintf("Dropped %s of `%s`, because %s.", dropped, arg, reason))
  data[!names(data) %in% quantiles]
}

#' The totals of a forecast of areas
#'
#' `tidy()` gives the forecast total of each area in each year, which is the table `totals` of a result of
#' [forecast_areas()]. Any table that this package made is tidy already, so `tidy()` returns it as it is.
#'
#' @param x A result of [forecast_areas()], or one of its tables.
#' @param ... Must be empty.
#' @return A tibble with the keys (the columns, such as an area, that tell populations apart; see [cohortcast-tables]),
#'   the area, `year`, `population` and a column for each quantile.
#' @seealso [plot_fan()] draws it.
#' @examples
#' # Sweden in 1993, and as projected for 1998, stand in for two censuses.
#' censuses <- project_ccm(sweden1993, start = 1993, to = 1998)
#' censuses$country <- "Sweden"
#' tidy(forecast_areas(censuses, area = country, to = 2008))
#' @export
tidy.cohortcast_area_forecast <- function(x, ...) {
  check_no_dots(...)
  x$totals
}

#' @rdname tidy.cohortcast_area_forecast
#' @export
tidy.cohortcast_tbl <- function(x, ...) {
  check_no_dots(...)
  x
}
