#' Project a population from two censuses by the Hamilton-Perry method
#'
#' Lets each cohort change as the cohort of its age did between two censuses. It needs no rates, so it suits towns and
#' other small areas. A step is as long as the time between the censuses: ten years, say, with five-year groups.
#'
#' @section One step:
#' With the `ratio` and `difference` of [cohort_change_ratios()], and censuses `h` years apart:
#'
#' | `method` | `P(x, t+h)` |
#' | --- | --- |
#' | `"ratio"` | `P(x-h, t) * ratio(x)` |
#' | `"difference"` | `P(x-h, t) + difference(x)`, and at least 0 |
#' | `"blend"` | The difference where the cohort grew, and the ratio where it shrank |
#'
#' The open group `w` comes from everyone aged `w - h` or more. Each group below age `h` keeps its child-woman ratio.
#'
#' @section Empty cells:
#' A cohort that was empty at the base has no ratio, and takes the difference under every method. Children who have no
#' women of their mothers' ages at the launch keep their number. A message names the cells.
#'
#' @section Explosive growth:
#' Ratios compound, so a boom between the censuses is repeated on an ever larger population. Under `"ratio"`, a warning
#' names each population whose total more than doubles at over 4% a year, or grows more than fivefold. The blend
#' neither compounds a cohort's growth nor takes it below 0. It is adapted from Hauer (2019), who chooses once for a
#' whole population rather than for each cohort.
#'
#' @section Which method:
#' In back-tests on real towns and counties, the default `"ratio"` is the least accurate of the three forms, and
#' `"blend"` is better. [forecast_areas()] is better again on average, though not in every region or at every horizon,
#' and it gives intervals. The default is the method as Hamilton and Perry published it. `docs/accuracy.md` in the
#' package's sources has the figures, and [backtest()] compares the methods on your own areas.
#'
#' @inheritSection cohortcast-package Limits
#' @inheritParams cohort_change_ratios
#' @inheritParams project_ccm
#' @param method `"ratio"`, `"difference"` or `"blend"`: how a cohort's change is carried forward.
#' @param limits `NULL`, or two numbers: the lowest and the highest ratio of a cohort over one step, such as
#'   `c(0, 1.25)`. Differences and child-woman ratios are not bounded. The oldest cohorts' ratios are low because people
#'   die, so a lower limit above 0 keeps too many of them alive.
#' @return A tibble with the keys, `year`, `sex` if `population` has it, `age` and `population`, launch year included.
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
      sprintf("`population` gives no ratio in %s, whose denominator is 0.", count_of(length(cells$age), "cell")),
      cell_bullets(table, cells),
      i = "There a cohort changes by its difference, and children keep their number."
    )
  }
}
