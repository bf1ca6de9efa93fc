#' Scale rates to a total fertility rate or a life expectancy
#'
#' Turns assumptions such as "1.7 children per woman and 86 years of life by 2040" into rates by age for
#' [project_ccm()]. The rates keep their pattern by age. Their level is changed until they give the target, a total
#' fertility rate (`tfr`) or a life expectancy at birth (`e0`), to within 1e-8.
#'
#' @section Targets:
#' The result has a set of rates by age for each year and sex in `target`, and for each value of its keys. (Keys are
#' columns such as an area or a scenario; see [cohortcast-tables].) Each set is made from the rates that apply in that
#' year. A target without `year` is applied to every year of the rates. If only one of the two tables has a key, the
#' other table is used for all its values, so you need to name scenarios only in `target`. Rates that have no target are
#' left out of the result.
#'
#' As with all rates, those of one year apply until the next year in the table. For a gradual change, give a target for
#' every step of the projection; [approx()] can interpolate them. If the first target is later than the year in which
#' the projection starts, give that year as `start`.
#'
#' If the mortality is for two sexes, each sex needs its own target. One life expectancy for both is an error.
#'
#' @section Fertility:
#' Every fertility rate `fx` is multiplied by \eqn{TFR / \sum_x n_x F_x}{tfr / sum(n fx)}, where `n` is the width of its
#' age group. That is the target divided by the present total fertility rate. The last group is as wide as its label
#' says, or else as wide as the group before it. The result shows only each group's lower bound, so a group whose width
#' could not be told from those bounds is split into single years. A target can be anything from 0 up to the level at
#' which the highest rate is 1.
#'
#' @section Mortality:
#' All the death rates `mx` are multiplied by one factor, which is chosen so that [life_table()] gives the target. If
#' `mortality` is a fit from [fit_lee_carter()], the rates are instead the model's `exp(ax + bx kt)`, and its index of
#' mortality `kt` is chosen to give the target. That is better for targets far from the present level, because death
#' rates do not fall equally fast at all ages.
#'
#' In a life table, `ax` is the average number of years lived in an age group by those who die in it. If your table
#' gives `ax`, or implies it through `Lx` or `sx`, it is kept and returned. A target equal to the present life
#' expectancy then leaves a projection unchanged. The exception is a table whose `sx` gives the last age group its own
#' survival ratio, because after scaling the last two groups share one ratio. If the table has `Lx` or `sx` but no `lx`,
#' the death rates are estimates, as in [life_table()]. Where a scaled rate is too high to be consistent with its `ax`,
#' the death rate is taken to be constant within that age group.
#'
#' The formulas that estimate `ax` for young children change at certain infant death rates, and life expectancy jumps a
#' little at those rates. If a target lies inside such a jump, the infant rate is held at the point of the jump, and the
#' other ages are scaled to reach the target.
#'
#' The highest possible target is 150 years. The lowest is the level at which a quarter of the rates below age 80 are
#' above 1. In addition, no rate may change by more than a factor of a million. A target outside these limits is an
#' error, which tells you the range that can be reached.
#'
#' @inheritParams project_ccm
#' @param mortality A data frame that starts at age 0, in any form that [life_table()] takes, or a fit from
#'   [fit_lee_carter()].
#' @param target A single number, or a data frame with `tfr` or `e0` and optionally `year`, `sex` and keys. Life
#'   expectancies may also be numbers named by sex, as in `c(female = 84, male = 80)`.
#' @param start A whole number, or `NULL`. If it is given, the result also has the unscaled rates from this year until
#'   the first year of `target`. For a Lee-Carter fit, these are its own fitted rates and forecast.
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
