#' Years that a population takes to double
#'
#' Gives the number of years in which a population doubles if it keeps growing at the rate `r`. This is `log(2) / r`.
#' For a population that shrinks, the result is negative: -35 means that it halves in 35 years. A rate of 0 gives `Inf`,
#' with a warning.
#'
#' @param r A numeric vector of exponential growth rates per year, such as 0.02 for 2%. If you have a geometric rate,
#'   which is compounded once a year, give `log1p(r)`.
#' @return A numeric vector of years. It is `NA` where `r` is `NA`.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapter 1. Blackwell.
#' @seealso [fit_trend()]
#' @examples
#' doubling_time(c(0.01, 0.02, -0.005))
#' @export
doubling_time <- function(r) {
  check_given(r, "r")
  r <- plain_numbers(r)
  if (!(is.numeric(r) || (is.logical(r) && all(is.na(r)))) || any(is.infinite(r))) {
    stop_argument("r", "finite numbers", r, i = "Give growth rates per year, such as 0.02 for 2%.")
  }
  years <- call_engine(rs_doubling_time, list(r = as.double(r)))$years
  describe <- function(at) {
    shown <- utils::head(at, 3)
    bullets(sprintf("Element %d is %s", shown, format_value(r[shown])), length(at))
  }
  if (any(abs(r) >= 1, na.rm = TRUE)) {
    warn_input(
      "high_rate", "`r` is 100% a year or more.", describe(which(abs(r) >= 1)),
      i = "If these are percentages, divide them by 100."
    )
  }
  if (any(is.infinite(years))) {
    warn_input(
      "never_doubles", "A population that does not grow never doubles, so its doubling time is `Inf`.",
      describe(which(is.infinite(years)))
    )
  }
  names(years) <- names(r)
  years
}
