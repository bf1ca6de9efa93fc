#' A model age schedule of migration
#'
#' Gives the share of migrants in each age group, for when you know only their total. The shares follow the model of
#' Rogers and Castro, which has many small children, few teenagers, and a peak among young adults. [project_ccm()] uses
#' this function, with its defaults, for a table of migration that has no ages.
#'
#' At age `x` the model is `a1 exp(-alpha1 x) + a2 exp(-alpha2 (x - mu2) - exp(-lambda2 (x - mu2))) + c`. Its three
#' terms are a curve for childhood, a peak for young adults, and a constant. The values are added up over the single
#' ages of each group, up to age 100 in the last group, and are then scaled so that they add up to 1.
#'
#' The model was made for rates. If it were used unchanged for counts, the constant would give as many migrants aged 100
#' as aged 60. So above age 65 the constant is multiplied by `exp(-((x - 65) / 15)^2)`, which halves it by age 78 and
#' leaves less than 1% of it at 100.
#'
#' @param age A vector with the lower bound or the label of each age group, once each, in any order.
#' @param a1,alpha1 Numbers, 0 or more: the height and the rate of descent of the childhood curve.
#' @param a2,alpha2,mu2,lambda2 Numbers, 0 or more: the height, rate of descent, position and rate of ascent of the
#'   peak among young adults.
#' @param c A number, 0 or more: the constant level of migration at all ages.
#' @inheritParams project_ccm
#' @return A numeric vector with one share for each element of `age`. The shares add up to 1.
#' @references Rogers, A. and Castro, L. J. (1981). *Model Migration Schedules*. Research Report 81-30. International
#'   Institute for Applied Systems Analysis.
#' @examples
#' age <- seq(0, 85, by = 5)
#' data.frame(age, migration = 20000 * migration_schedule(age))
#'
#' # A later peak.
#' migration_schedule(age, mu2 = 25)
#' @export
migration_schedule <- function(age, ..., a1 = 0.02, alpha1 = 0.1, a2 = 0.06, alpha2 = 0.1, mu2 = 20, lambda2 = 0.4,
                               c = 0.003) {
  check_no_dots(...)
  age <- parse_age_vector(age)
  if (anyDuplicated(age) > 0) {
    stop_input(
      "repeated",
      sprintf("`age` has the group from %d more than once.", age[[anyDuplicated(age)]]),
      i = "Give each group once; inside `mutate()`, group by sex and the keys first."
    )
  }
  parameters <- list(a1 = a1, alpha1 = alpha1, a2 = a2, alpha2 = alpha2, mu2 = mu2, lambda2 = lambda2, c = c)
  parameters <- Map(function(value, name) check_number(value, min = 0, arg = name), parameters, names(parameters))
  shares <- call_engine(rs_migration_schedule, list(age = sort(age), parameters = parameters))
  if (anyNA(shares)) {
    stop_input(
      "argument",
      "These parameters give no shares of migrants for the groups in `age`.",
      i = "Make `a1`, `a2` or `c` positive, and keep the others near their defaults."
    )
  }
  shares[rank(age)]
}
