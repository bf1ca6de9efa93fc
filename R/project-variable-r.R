#' Project a population by its age-specific growth rates
#'
#' Projects a population by age from two censuses, with forecasts of fertility and mortality if you have them. A
#' *cohort* is the people born in the same years. One that is larger at birth than the cohort before it usually stays
#' larger until old age. The variable-r method therefore lets each cohort keep the growth rate that it showed between
#' the censuses. The forecasts supply what this leaves out: the size of the cohorts not yet born, and the effect of
#' longer lives.
#'
#' The earlier census is called the *base*, and the later one, from which the projection starts, is the *launch*. Each
#' *step* of the projection is as long as the time between them.
#'
#' @section One step:
#' Let `P(x, t)` be the number of people in the age group that starts at age `x`, in year `t`, and let the censuses be
#' `h` years apart. The growth rate at age `x` is
#' \eqn{r(x) = \ln(P(x, t) / P(x, t-h)) / h}{r(x) = ln(P(x, t) / P(x, t-h)) / h}.
#' In the next step, the rate moves up with its cohort. The new rate is `r'(x) = r(x-h)`, and
#' \eqn{P(x, t+h) = P(x, t) e^{h r'(x)}}{P(x, t+h) = P(x, t) exp(h r'(x))}.
#' The last age group is *open*: it holds everyone aged `w` or more. It takes the growth rate of everyone aged `w - h`
#' or more.
#'
#' Without `mortality`, the cohorts that are alive at the launch get the same result as from the ratio method of
#' [project_hamilton_perry()], and there is the same warning about explosive growth. Unlike there, a count of 0 is an
#' error, because it has no growth rate.
#'
#' @section New cohorts:
#' The children below age `h` are born during the step. `newborns` says how their number is found.
#'
#' * `"constant"`: each of these age groups keeps its size, so its growth rate is 0.
#' * `"child_woman"`: each keeps its ratio of children to women, as given by [cohort_change_ratios()].
#' * `"fertility"`: the rates of `fertility` are applied to the women, in stages as long as the age groups are wide.
#'   Within a step, each cohort of women changes at a constant rate. Until the end of that step, the children die at the
#'   rates of `mortality`, and none of them migrate. Without `mortality`, they all survive. A population without `sex`
#'   is taken to be female. If it is given for both sexes together, half of it is taken to be women.
#'
#' @section Old ages:
#' The growth rates already reflect past mortality, so only the change in mortality matters. `mortality` must therefore
#' run from the base into the future. From age `h` on, the method then adds
#' \eqn{\ln(s_{next}(x) / s_{last}(x)) / h}{ln(s_next(x) / s_last(x)) / h}
#' to `r'(x)`. Here `s` is the share of a cohort that survives a step to reach age `x`, in the next step and in the last
#' one. It is found by following the cohort through the life tables of those years. The cohorts that join in the open
#' group are weighted by their sizes at the launch.
#'
#' @section Accuracy:
#' In a test on Sweden's past, two censuses did nearly as well at ages 20 to 69 as the cohort-component method with
#' migration. At older ages both methods needed a forecast of mortality, and neither foresaw the number of births.
#' `docs/accuracy.md`, in the package's sources, has the figures, and a comparison with the projections of the United
#' Nations.
#'
#' @inheritSection cohortcast-package Limits
#' @inheritParams cohort_change_ratios
#' @inheritParams project_ccm
#' @param newborns A string that says how the size of new cohorts is found: `"constant"`, `"child_woman"` or
#'   `"fertility"`.
#' @param fertility A data frame of fertility rates from the launch on, as for [project_ccm()]. It is used only with
#'   `newborns = "fertility"`.
#' @param mortality `NULL`, or a data frame of mortality as for [project_ccm()]. It needs both the past years from the
#'   base on and the years that are forecast.
#' @inherit project_hamilton_perry return
#' @references Canudas-Romo, V. (no date). *Variable-r Projection*. Abstract for the European Population Conference
#'   2024.
#'
#'   Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis.
#'   *Population Index*, 48, 217-259.
#'
#'   Canudas-Romo, V., Shen, T. and Payne, C. F. (2022). The components of change in population growth rates.
#'   *Demography*, 59, 417-431.
#' @examples
#' # Sweden in 1993, and as projected for 1998, stand in for two censuses.
#' censuses <- project_ccm(sweden1993, start = 1993, to = 1998)
#' project_variable_r(censuses, to = 2018) |> indicators()
#'
#' # Births from the rates of 1993, and made-up death rates that fall by 2% a year.
#' mortality <- expand.grid(age = seq(0, 100, 5), year = 1993:2017)
#' mortality$mx <- 0.00003 * exp(0.095 * mortality$age) * 0.98^(mortality$year - 1993)
#' project_variable_r(
#'   censuses, to = 2018, newborns = "fertility", fertility = sweden1993, mortality = mortality
#' ) |>
#'   indicators()
#' @export
project_variable_r <- function(population, ..., to = NULL, steps = 1, start = NULL, base = NULL,
                               newborns = c("constant", "child_woman", "fertility"), fertility = NULL, mortality = NULL,
                               by = NULL, srb = 1.05, radix = NULL) {
  check_no_dots(...)
  check_data_frame(population)
  newborns <- check_choice(newborns, c("constant", "child_woman", "fertility"))
  mortality <- if (!is.null(mortality)) check_data_frame(mortality)
  fertility <- fertility_for(newborns, fertility)
  keys <- find_keys(rlang::enquo(by), list(population, mortality, fertility))
  censuses <- as_censuses(population, keys, start, base)
  check_no_empty_cells(censuses$table)
  steps <- count_steps(censuses$start, censuses$interval, to, steps, steps_given = !missing(steps))

  rates <- list()
  rates$mortality <- if (!is.null(mortality)) as_mortality(mortality, keys, radix = radix)
  rates$fertility <- if (!is.null(fertility)) as_fertility(fertility, keys, srb = srb)
  joined <- join_keys(c(list(population = censuses$table), rates), keys)
  plan <- plan_cohort_change(censuses, joined$keys, joined$units$population, steps)
  rates <- check_variable_r_rates(rates, joined$units, censuses, steps)
  if (newborns == "child_woman") {
    check_possible_mothers(censuses)
  }

  input <- list(censuses = censuses, units = joined$units, newborns = newborns, steps = steps, rows = plan$rows)
  explain <- explain_variable_r(rates, joined$keys, censuses$sexes)
  projected <- call_engine(rs_project_variable_r, c(input, rates), explain, meanwhile = plan$labels)
  warn_if_explosive(
    projected$explosive, joined$keys, "Take fewer steps, or use `project_hamilton_perry(method = \"blend\")`."
  )
  add_columns(plan$labels(), projected$columns)
}

# `fertility` if the newborns come from it, else `NULL`.
fertility_for <- function(newborns, fertility) {
  if (newborns == "fertility") {
    require_component(list(data = list(fertility = fertility)), "fertility", "Or change `newborns`.")
    return(check_data_frame(fertility))
  }
  if (!is.null(fertility)) {
    warn_input(
      "unused",
      sprintf("`fertility` has no effect under `newborns = \"%s\"`.", newborns),
      i = "Set `newborns = \"fertility\"` to use it."
    )
  }
  NULL
}

check_no_empty_cells <- function(table) {
  empty <- cells_beyond(table, "population", c(.Machine$double.xmin, Inf))
  remedy <- paste(
    "A growth rate takes the logarithm of each count. Merge the groups with `regroup_ages(width = , open_age = )`,",
    "or use `project_hamilton_perry()`, which allows empty cells."
  )
  stop_cells(table, "population", "is 0", empty, remedy)
}

explain_variable_r <- function(rates, keys, sexes) {
  function(fault) {
    if (fault$kind == "nobody_survives") {
      where <- describe_cells(vctrs::vec_slice(keys, fault$unit + 1), fault$year, sexes[fault$sex + 1], fault$age)
      stop_input(
        "survival",
        "`mortality` gives a survival of 0, which has no logarithm.",
        x = sprintf("Nobody lives to reach %s.", where),
        i = "Lower the population's open age with `regroup_ages(open_age = )`, or give `mx` in place of a rounded `Lx`."
      )
    }
    explain_projection(rates, keys)(fault)
  }
}
