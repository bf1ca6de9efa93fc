#' Measure how cohorts changed between two censuses
#'
#' Shows how much each *cohort*, the people born in the same years, grew or shrank between two censuses. These are the
#' ratios and differences that [project_hamilton_perry()] carries forward. Look at them before you project, because a
#' ratio far from 1 often comes from a very small count, a college, a prison or a changed boundary.
#'
#' The earlier census is called the *base*, and the later one the *launch*. Let them be `h` years apart, and let
#' `P(x, t)` be the number of people in the age group that starts at age `x`, in the launch year `t`. Then `ratio` is
#' \eqn{P(x, t) / P(x-h, t-h)}{P(x, t) / P(x-h, t-h)}, and `difference` is
#' \eqn{P(x, t) - P(x-h, t-h)}{P(x, t) - P(x-h, t-h)}. The last age group is *open*: it holds everyone aged `w` or
#' more. It is compared with everyone aged `w - h` or more at the base.
#'
#' The children below age `h` were not yet born at the base, so their age groups have a `child_woman_ratio` instead. For
#' a group that starts at age `a`, this is the number of children divided by the number of women aged `15 + a` to
#' `44 + a`, both counted at the launch. If the table does not count women separately, all its people of those ages are
#' used in their place. If only some years of an age group lie within those ages, that share of its people is counted.
#' An open group that reaches into those ages is counted in full.
#'
#' @param population A data frame with `year`, `age` and `population`, and optionally `sex`, at two or more dates. The
#'   two dates that are used must have the same age groups, and the time between them must be a multiple of the groups'
#'   width. See [cohortcast-tables].
#' @param start A whole number: the launch year, which is the later of the two dates. The default is the latest year of
#'   `population`.
#' @param base A whole number: the earlier of the two dates. The default is the latest year before `start`.
#' @inheritParams project_ccm
#' @return A tibble with the keys (the columns, such as an area, that tell populations apart; see [cohortcast-tables]),
#'   `sex` if `population` has it, `age` (at the launch), `ratio`, `difference` and `child_woman_ratio`. Below age `h`,
#'   `ratio` and `difference` are `NA`. From age `h` on, `child_woman_ratio` is `NA`. A ratio whose denominator is 0 is
#'   also `NA`, with a warning.
#' @inherit project_hamilton_perry references
#' @examples
#' censuses <- project_ccm(sweden1993, start = 1993, to = 1998)
#' cohort_change_ratios(censuses)
#' @export
cohort_change_ratios <- function(population, ..., start = NULL, base = NULL, by = NULL) {
  check_no_dots(...)
  check_data_frame(population)
  keys <- find_keys(rlang::enquo(by), list(population), reserved = c("ratio", "difference", "child_woman_ratio"))
  censuses <- as_censuses(population, keys, start, base)
  check_possible_mothers(censuses)
  table <- censuses$table
  runs <- lapply(table$schedules, `[`, table$schedules$year == censuses$start)
  runs$year <- NULL
  size <- censuses$n_groups[runs$key]
  rows <- check_result_size(sum(as.double(size)), table$keys, bytes = 2 * 4 + 3 * 8)

  changes <- call_engine(rs_cohort_change_ratios, list(censuses = censuses, rows = rows))
  if (length(changes$no_ratio$age) > 0) {
    warn_input(
      "empty_cells",
      sprintf("The ratio is `NA` in %s, where it would divide by 0.", count_of(length(changes$no_ratio$age), "cell")),
      cell_bullets(table, changes$no_ratio),
      i = "`project_hamilton_perry()` can still project these cells.",
      i = "Wider groups from `regroup_ages()` are less often empty."
    )
  }
  ages <- list(age = (seq_len(max(size)) - 1L) * censuses$width, first = 1L)
  new_result(table$keys, runs, size, ages, changes$columns)
}
