#' Scale rates to a total fertility rate or a life expectancy
#'
#' Turns assumptions such as "1.7 children per woman and 86 years of life by 2040" into rates by age for
#' [project_ccm()]. The rates keep their age pattern and take the target's level, to within 1e-8.
#'
#' @section Targets:
#' The result has a schedule for each key, year and sex of `target`, made from the rates in force in that year. A
#' target without `year` scales every year of the rates. A key that only one of the two tables has is shared by the
#' other, so that scenarios need be named in `target` alone. Rates that no target asks for are left out.
#'
#' Like all rates, those of a target year hold until the next. For a gradual change give a target for every step, as
#' [approx()] makes them. If the first target comes after the launch, give the launch year as `start`.
#'
#' Mortality for two sexes needs a target for each: one life expectancy for both is refused.
#'
#' @section Fertility:
#' Every rate is multiplied by \eqn{TFR / \sum_x n_x F_x}{tfr / sum(n fx)}, where `n` is the width of its age group. The
#' last group is as wide as its label says, or else as the one before it. Groups whose widths the result's lower bounds
#' would not show are split into single years. A target can be reached from 0 up to where the highest rate is 1.
#'
#' @section Mortality:
#' All `mx` are multiplied by one factor, which is solved for with the life table of [life_table()]. Given a
#' Lee-Carter fit, the rates are `exp(ax + bx kt)` and `kt` is solved for. That suits
#' distant targets better, because death rates do not fall equally fast at all ages.
#'
#' An `ax` that the table gives, or that its `Lx` or `sx` imply, is kept and returned, so that a target equal to the
#' present life expectancy leaves a projection as it was. (An `sx` of the open group's own is the exception: the
#' last two groups then survive together.) From `Lx` or `sx` without `lx`, the rates are estimates, as in
#' [life_table()]. Where a scaled rate is too high for its `ax`, that age takes a constant force of mortality.
#'
#' The rules for `ax` change at set infant rates, where life expectancy jumps a little. For a target inside such a
#' jump the infant rate stays at its edge, and the other ages make up the rest.
#'
#' A target can be reached up to 150 years, and down to where a quarter of the rates below age 80 are above 1, as long
#' as no rate moves by more than a factor of a million. Any other is an error that gives the reachable range.
#'
#' @inheritParams project_ccm
#' @param mortality A data frame from age 0, in any form that [life_table()] takes, or a fit from [fit_lee_carter()].
#' @param target A data frame with `tfr` or `e0`, and optionally `year`, `sex` and keys; or a single number; or, for
#'   `e0`, numbers named by sex, as in `c(female = 84, male = 80)`.
#' @param start A whole number, or `NULL`: a year from which the result also holds the unscaled rates, until the first
#'   year of `target`. For a Lee-Carter fit these are its own fitted rates and forecast.
#' @return A tibble with the keys, `year` and `sex` where there are any, and `age`. `scale_fertility()` adds `fx`, and
#'   `srb` if `fertility` has it. `scale_mortality()` adds `mx`, and `ax` if `mortality` gives or implies it.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapters 3 and 5. Blackwell.
#'
#'   Lee, R. and Miller, T. (2001). Evaluating the performance of the Lee-Carter method for forecasting mortality.
#'   *Demography*, 38, 537-549.
#' @examples
#' longer_lives <- scale_mortality(sweden1993, c(female = 84, male = 80))
#' subset(life_table(longer_lives), age == 0, c(sex, ex))
#'
#' # Two made-up scenarios, which part from the rates of 1993 ten years after the launch.
#' targets <- data.frame(
#'   scenario = rep(c("low", "high"), each = 2), year = c(2003, 2013), tfr = c(1.7, 1.4, 2.2, 2.4)
#' )
#' fertility <- scale_fertility(sweden1993, targets, by = scenario, start = 1993)
#' project_ccm(sweden1993, longer_lives, fertility, start = 1993, to = 2023) |> indicators()
#' @export
scale_fertility <- function(fertility, target, ..., start = NULL, by = NULL) {
  check_no_dots(...)
  check_data_frame(fertility)
  target <- as_target_table(target, "tfr")
  start <- if (!is.null(start)) check_whole(start)
  keys <- find_keys(rlang::enquo(by), list(fertility, target), reserved = "tfr")
  plan <- plan_targets(as_fertility(fertility, keys, reached = TRUE), as_target(target, keys, "tfr"), keys, start)
  plan$rates <- check_fertility(plan$rates)
  columns <- meet_targets(rs_scale_fertility, plan, "tfr")
  srb <- plan$rates$values$srb
  columns$srb <- if (!is.null(srb)) srb[schedule_cells(plan$rates, plan$labels$schedules$source)$row]
  as_result(with_plain_ages(scaled_table(plan, columns)))
}

#' @rdname scale_fertility
#' @export
scale_mortality <- function(mortality, target, ..., start = NULL, by = NULL) {
  check_no_dots(...)
  check_given(mortality, "mortality")
  fit <- if (inherits(mortality, "cohortcast_lee_carter")) check_fit(mortality)
  if (identical(fit$component, "fertility")) {
    stop_input(
      "argument", "`mortality` must be a fit of mortality, not of fertility.",
      i = "To scale birth rates, give `predict(fit, to = )` to `scale_fertility()`."
    )
  }
  mortality <- fit$ages %||% check_data_frame(mortality)
  target <- as_target_table(target, "e0")
  start <- if (!is.null(start)) check_whole(start)
  keys <- find_keys(rlang::enquo(by), list(mortality, target), reserved = "e0")
  keys <- c(fit$by, keys[!fold_case(keys) %in% fold_case(as.character(fit$by))])
  target <- as_target(target, keys, "e0")
  rates <- if (is.null(fit)) {
    as_mortality(mortality, keys, choices = rates_first, reached = TRUE)
  } else {
    as_lee_carter_rates(fit, until = if (!is.null(start)) target$schedules$year)
  }
  plan <- plan_targets(rates, target, keys, start)
  plan$rates <- check_mortality(plan$rates)
  check_newborns_survive(plan$rates)
  plan$labels$grids <- without_newborns(plan$rates)$grids
  columns <- meet_targets(rs_scale_mortality, plan, "e0")
  has_own_ax <- gives_person_years(rates) || has_remaining_years(rates) || !is.null(rates$values$ax)
  as_result(plan$labels, columns[c("mx", if (has_own_ax) "ax")])
}

# A fit as a table of `mx` with `bx` beside it: its last fitted rates, undated, or else all its fitted rates and its
# forecast `until` the last of these years. Any of them leads to the others by a change in `kt`.
as_lee_carter_rates <- function(fit, until) {
  series <- c(fit$by, intersect("sex", names(fit$ages)))
  periods <- fit$periods
  if (is.null(until)) {
    periods <- vctrs::vec_slice(periods, !duplicated(vctrs::vec_group_id(periods[series]), fromLast = TRUE))
  }
  groups <- vctrs::vec_group_loc(fit$ages[series])
  rows <- groups$loc[vctrs::vec_match(periods[series], groups$key)]
  rates <- vctrs::vec_slice(fit$ages, unlist(rows))
  terms <- list(ax = rates$ax, bx = rates$bx, kt = rep.int(periods$kt, lengths(rows)))
  rates$mx <- call_engine(rs_lee_carter_rates, terms)$mx
  cells <- c(series, "age")
  rates <- rates[c(cells, "mx")]
  if (!is.null(until)) {
    rates$year <- rep.int(periods$year, lengths(rows))
    rates <- vctrs::vec_rbind(rates, predict(fit, to = max(until, periods$year + 1L)))
  }
  table <- as_mortality(rates, fit$by, choices = rates_first)
  table$values$bx <- fit$ages$bx[vctrs::vec_match(rates[cells], fit$ages[cells])]
  table
}

# The result as a schedule table.
scaled_table <- function(plan, columns) {
  table <- plan$labels
  table$grids <- plan$rates$grids
  table$by_age_reached <- plan$rates$by_age_reached
  with_ordered_values(table, columns)
}
