#' Project a population from two censuses by the Hamilton-Perry method
#'
#' Projects a population by age from two censuses alone. It needs no rates of birth, death or migration, so it suits
#' towns and other small areas. The method assumes that each *cohort*, the people born in the same years, will change as
#' the cohort of the same age did between the two censuses.
#'
#' The earlier census is called the *base*, and the later one, from which the projection starts, is the *launch*. The
#' projection moves forward in *steps* that are as long as the time between the censuses. For example, censuses ten
#' years apart give steps of ten years, even if the age groups are five years wide.
#'
#' @section One step:
#' Let `P(x, t)` be the number of people in the age group that starts at age `x`, in year `t`, and let the censuses be
#' `h` years apart. [cohort_change_ratios()] gives the `ratio` and the `difference` by which each cohort changed between
#' them. The population one step later is:
#'
#' | `method` | `P(x, t+h)` |
#' | --- | --- |
#' | `"ratio"` | `P(x-h, t) * ratio(x)` |
#' | `"difference"` | `P(x-h, t) + difference(x)`, or 0 if that is negative |
#' | `"blend"` | As for `"difference"` where the cohort grew, and as for `"ratio"` where it shrank |
#'
#' The last age group is *open*: it holds everyone aged `w` or more, such as 85+. It is projected from everyone aged
#' `w - h` or more. The children below age `h` are born during the step. Each of their age groups keeps its *child-woman
#' ratio*, which is the number of children divided by the number of women who could be their mothers.
#'
#' @section Empty cells:
#' A *cell* is one age group of one sex in one population. If a cohort had nobody in it at the base, it has no ratio,
#' and every method uses its difference. If at the launch there are no women of the ages to be the mothers of a group of
#' children, the number of those children stays the same. A message names such cells.
#'
#' @section Explosive growth:
#' Ratios compound like interest, so a boom between the censuses is repeated on an ever larger population. Under
#' `"ratio"`, a warning names each population whose total more than doubles while growing by over 4% a year, or grows
#' more than fivefold. The blend does not compound a cohort's growth, and never takes a cohort below 0. It is adapted
#' from Hauer (2019), who chooses between ratios and differences once for a whole population, and not for each cohort.
#'
#' @section Which method:
#' The default, `"ratio"`, is the method as Hamilton and Perry published it. In tests on the past of real towns and
#' counties it was the least accurate of the three, and `"blend"` was better. [forecast_areas()] was better again on
#' average, though not in every region or at every distance ahead, and it also gives intervals. `docs/accuracy.md`, in
#' the package's sources, has the figures. Use [backtest()] to compare the methods on your own areas.
#'
#' @inheritSection cohortcast-package Limits
#' @inheritParams cohort_change_ratios
#' @inheritParams project_ccm
#' @param method A string that says how a cohort's change is carried forward: `"ratio"`, `"difference"` or `"blend"`.
#' @param limits `NULL`, or two numbers: the lowest and the highest ratio that a cohort may have over one step, such as
#'   `c(0, 1.25)`. The limits do not apply to differences or to child-woman ratios. The ratios of the oldest cohorts are
#'   low because people die, so a lower limit above 0 keeps too many of them alive.
#' @return A tibble with the keys (the columns, such as an area, that tell populations apart; see [cohortcast-tables]),
#'   `year`, `sex` if `population` has it, `age` and `population`. It includes the launch year.
#' @references Hamilton, C. H. and Perry, J. (1962). A short method for projecting population by age from one decennial
#'   census to another. *Social Forces*, 41, 163-170.
#'
#'   Hauer, M. E. (2019). Population projections for U.S. counties by age, sex, and race controlled to shared
#'   socioeconomic pathway. *Scientific Data*, 6, 190005.
#' @seealso [forecast_areas()] for many areas at once, and [project_variable_r()], which can add forecasts of fertility
#'   and mortality.
#' @examples
#' # Sweden in 1993, and as projected for 1998, stand in for two censuses.
#' censuses <- project_ccm(sweden1993, start = 1993, to = 1998)
#' project_hamilton_perry(censuses, to = 2008) |> subset(age == 0)
#' project_hamilton_perry(censuses, to = 2008, method = "blend") |> indicators()
#' @export
project_hamilton_perry <- function(population, ..., to = NULL, steps = 1, start = NULL, base = NULL,
                                   method = c("ratio", "difference", "blend"), limits = NULL, by = NULL,
                                   special = NULL) {
  check_no_dots(...)
  check_data_frame(population)
  method <- check_choice(method, c("ratio", "difference", "blend"))
  settings <- c(list(method = method), check_ratio_limits(limits, method))
  key_names <- find_keys(rlang::enquo(by), c(list(population), special_tables(special)))
  censuses <- as_censuses(population, key_names, start, base)
  settings$steps <- count_steps(censuses$start, censuses$interval, to, steps, steps_given = !missing(steps))
  check_possible_mothers(censuses)
  censuses <- censuses_without_special(censuses, special, key_names)
  keys <- censuses$table$keys
  plan <- plan_cohort_change(censuses, keys, seq_along(censuses$n_groups), settings$steps)

  input <- list(censuses = censuses, settings = settings, rows = plan$rows)
  projected <- call_engine(rs_project_hamilton_perry, input, explain_projection(NULL, keys), meanwhile = plan$labels)
  inform_of_empty_cells(censuses$table, projected$no_ratio)
  remedy <- if (method == "ratio") "Use `method = \"blend\"`, bound the ratios with `limits`, or take fewer steps."
  warn_if_explosive(projected$explosive, keys, remedy %||% "Take fewer steps.")
  dates <- list(start = censuses$start, steps = settings$steps)
  add_columns(plan$labels(), with_special(projected$columns, censuses[["special"]], dates, censuses$interval))
}

check_ratio_limits <- function(limits, method) {
  limits <- plain_numbers(limits)
  if (is.null(limits)) {
    limits <- c(0, Inf)
  } else if (!is.numeric(limits) || length(limits) != 2) {
    highest <- if (is.numeric(limits) && isTRUE(limits >= 1)) limits else 1.25
    remedy <- sprintf("For ratios of at most %1$s, use `limits = c(0, %1$s)`.", format_value(highest))
    stop_argument("limits", "two numbers, the lowest and the highest ratio", limits, i = remedy)
  } else if (method == "difference") {
    warn_input(
      "unused", "`limits` has no effect under `method = \"difference\"`.", i = "Drop it, or use a method with ratios."
    )
  }
  lowest <- check_number(limits[[1]], min = 0, arg = "limits[1]")
  highest <- check_number(limits[[2]], min = lowest, finite = FALSE, arg = "limits[2]")
  list(lowest_ratio = lowest, highest_ratio = highest)
}

inform_of_empty_cells <- function(table, cells) {
  if (length(cells$age) > 0) {
    inform_input(
      "empty_cells",
      sprintf("`population` gives no ratio in %s, where it would divide by 0.", count_of(length(cells$age), "cell")),
      cell_bullets(table, cells),
      i = "In these cells, a cohort changes by as many people as before, and the number of children stays the same."
    )
  }
}
