#' Label age groups
#'
#' Makes labels such as `0-4` and `85+` for tables and charts. The labels sort by age, not alphabetically. Each
#' distinct value of `age` is taken as the lower bound of an age group, which is the youngest age in it. The last
#' group is open, which means that it has no upper limit.
#'
#' @param age A vector of lower bounds in whole years, or of labels such as `"05-09"`. Values may repeat.
#' @return An ordered factor of the same length as `age`, with levels such as `0-4`, `5-9` and `85+`. A group that is
#'   one year wide is labelled with that age alone, such as `0`.
#' @inherit parse_age references
#' @examples
#' age_labels(c(0, 1, 5, 10, 85))
#' levels(age_labels(sweden1993$Age))
#' @export
age_labels <- function(age) {
  age <- parse_age_vector(age)
  bounds <- sort(unique(age))
  last <- c(bounds[-1] - 1L, NA)
  labels <- paste0(bounds, ifelse(is.na(last), "+", ifelse(last == bounds, "", paste0("-", last))))
  factor(age, levels = bounds, labels = labels[seq_along(bounds)], ordered = TRUE)
}

parse_age_vector <- function(age) {
  check_given(age, "age")
  if (!is.numeric(age) && !is.character(age) && !is.factor(age)) {
    stop_argument("age", "a vector of numbers or labels", age)
  }
  parse_age_labels(age, seq_along(age), "age")$age
}
