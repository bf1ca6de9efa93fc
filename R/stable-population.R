#' The stable population of a Leslie matrix
#'
#' Finds the age structure and the rate of growth that a set of rates leads to in the long run. If fertility and
#' mortality stay constant and nobody migrates, any population ends up with a fixed age structure and a fixed rate of
#' growth. This is called the *stable population*. It depends only on the rates, and not on the population at the start.
#'
#' The stable population grows by a factor `lambda` in each step, where a step lasts as many years as the age groups are
#' wide. `lambda` is the matrix's dominant eigenvalue, and is found by solving the Euler-Lotka equation
#' `sum(b(i) l(i) / lambda^i) = 1`. Here `b(i)` is the first row's entry for the women's age group `i = 1, 2, ...`, and
#' `l(i)` is the product of the survival ratios that lead to that group, with `l(1) = 1`. The term of the last age group
#' is multiplied by `lambda / (lambda - s)`, where `s` is that group's own survival ratio.
#'
#' The columns `share` and `reproductive_value` are the right and left eigenvectors, so `leslie %*% share` equals
#' `lambda * share`.
#'
#' @param leslie A numeric matrix from [leslie_matrix()], for women or for both sexes.
#' @param width A whole number: the width of the age groups. By default it is read from the matrix's row names.
#' @param x A result of `stable_population()`.
#' @inheritParams project_ccm
#' @return A tibble with `age`, `share` and `reproductive_value`, and with `sex` if the matrix is for both sexes.
#'   `share` is each group's share of the stable population, and adds up to 1. `reproductive_value` is how much a person
#'   in that group adds to the population in the long run, relative to a girl in the youngest group.
#'
#' `glance()` gives one row with these columns:
#' * `lambda`: the factor by which the population grows in one step.
#' * `r`: the intrinsic rate of growth per year, `log(lambda) / width`.
#' * `nrr`: the net reproduction rate, which is the number of daughters that a newborn girl can expect to have.
#' * `generation_time`: the years that the population takes to grow by the factor `nrr`, which is `log(nrr) / r`.
#' @references Caswell, H. (2001). *Matrix Population Models*, second edition, chapter 4. Sinauer.
#' @examples
#' stable <- stable_population(leslie_matrix(sweden1993))
#' stable
#' glance(stable)
#' @export
stable_population <- function(leslie, ..., width = NULL) {
  check_no_dots(...)
  check_square(leslie)
  size <- nrow(leslie)
  is_both <- size >= 4 && size %% 2 == 0 && isTRUE(startsWith(rownames(leslie)[size] %||% "", "male "))
  n_groups <- if (is_both) size %/% 2L else size
  width <- settle_width(width, rownames(leslie))
  input <- list(matrix = as.double(leslie), size = size, groups = n_groups, width = width)
  stable <- call_engine(rs_stable_population, input, function(fault) explain_leslie(fault, leslie))

  runs <- if (is_both) list(key = c(1L, 1L), sex = each_sex) else list(key = 1L)
  ages <- list(age = (seq_len(n_groups) - 1L) * width, first = 1L)
  result <- new_result(list(), runs, n_groups, ages, stable[c("share", "reproductive_value")])
  attr(result, "growth") <- stable[c("lambda", "r", "nrr", "generation_time")]
  class(result) <- c("cohortcast_stable", "tbl_df", "tbl", "data.frame")
  result
}

#' @rdname stable_population
#' @export
glance.cohortcast_stable <- function(x, ...) {
  tibble::as_tibble(attr(x, "growth"))
}

check_square <- function(leslie) {
  check_given(leslie, "leslie")
  if (!is.matrix(leslie) || !is.numeric(leslie) || nrow(leslie) != ncol(leslie) || nrow(leslie) < 2) {
    stop_argument("leslie", "a square matrix of numbers", leslie, i = "Make one with `leslie_matrix()`.")
  }
}

# `NULL` unless they are ages from 0.
width_from_labels <- function(labels) {
  ages <- match_age(sub("^(fe)?male ", "", labels[1:2]))$age
  if (length(ages) == 2 && !anyNA(ages) && ages[[1]] == 0 && ages[[2]] > 0) ages[[2]]
}

settle_width <- function(width, labels) {
  labelled <- width_from_labels(labels)
  if (is.null(width) && is.null(labelled)) {
    stop_input("argument", "`leslie` has no age labels from 0 as row names.", i = "Give the groups' `width`.")
  }
  width <- check_whole(width %||% labelled, min = 1, max = max_age, arg = "width")
  if (!is.null(labelled) && width != labelled) {
    stop_input(
      "argument",
      sprintf("`width` is %d, but the row names of `leslie` show groups of %s.", width, count_of(labelled, "year")),
      i = "Leave `width` out. For other groups, give it to `leslie_matrix()`."
    )
  }
  width
}

explain_leslie <- function(fault, leslie) {
  switch(fault$kind,
    not_leslie = stop_input(
      "value",
      "`leslie` is not a Leslie matrix.",
      x = sprintf(
        "Row %d, column %d holds %s.",
        fault$row + 1, fault$column + 1, format_value(leslie[fault$row + 1, fault$column + 1])
      ),
      i = paste(
        "A Leslie matrix has births in its first row, and survival ratios from 0 to 1 just",
        "below the diagonal and in the bottom right corner. All its other entries are 0."
      )
    ),
    no_stable_population = stop_input(
      "value",
      "`leslie` has too few births for a stable population.",
      x = "Its first row is all zeros, or the births decline faster than the last age group dies out.",
      i = "Use the matrix for women or for both sexes, with their fertility."
    )
  )
}
