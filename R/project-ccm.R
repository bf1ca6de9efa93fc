#' Project a population by the cohort-component method
#'
#' Takes each cohort forward one step at a time: its people survive into the next age group, its women give birth,
#' and migrants come and go. A step is as long as the age groups are wide. Any number of areas and scenarios go
#' through in one call.
#'
#' @section One step:
#' With groups `n` years wide, a population `P` and net migrants `M` (the count, plus `n * migration_rate * P`):
#'
#' 1. The early migrants join `P`: `M / 2` if `migration_timing = "even"`, none if `"end"`.
#' 2. Everybody survives into the next group with \eqn{s_x = L_{x+n} / L_x}{s(x) = L(x+n) / L(x)}.
#' 3. Births are \eqn{B = n \sum_x F_x (begin_x + end_x) / 2}{B = n sum(F(x) (begin(x) + end(x)) / 2)} over the women
#'    at the two ends of the step. A share `1 / (1 + srb)` are girls. Newborns survive with
#'    \eqn{L_0 / (n l_0)}{L(0) / (n l0)}.
#' 4. The rest of the migrants join. They count among the women at the end if `migrant_births = TRUE`.
#'
#' The default is the convention of Preston, Heuveline and Guillot (2001), and `"end"` that of the United Nations'
#' workshops. With `migrant_births = FALSE` the two are the matrix forms `L (P + M/2) + M/2` and `L P + M`.
#'
#' Emigration never takes more people than there are: the `migration` column says what was applied, and one warning
#' names the cells.
#'
#' `migration_rate` is applied to the people of an age at the start of the step, but the late migrants join or leave
#' those of that age at its end, who are the next younger cohort. Where neighbouring cohorts differ greatly in size,
#' fewer may leave than the rate implies: of 1,000 girls aged 2 with nobody younger, a rate of -0.1 takes 50 under
#' `"even"` and none under `"end"`. To take 100 from their own cohort, give `migration = -100` at age 3, the age that
#' they reach, with `migration_timing = "end"`. A rate by `age_reached` always takes from its own cohort.
#'
#' @section Rates by age reached:
#' A table with `age_reached` in place of `age` goes by the group that a cohort is in at the end of the step. Each table
#' decides for itself. `N` is the cohort at the start: the next younger group, both of the last two groups for the open
#' one, and the births for the first. `P'` is the cohort at the end.
#'
#' * Migrants stay in their cohort. With `M` the count plus `n * migration_rate * N`, `P' = (N + M/2) s + M/2` under
#'   `"even"`, and `P' = N s + M` under `"end"`. Where the open group has two survival ratios, its migrants take their
#'   mean, weighted by the people. For fertility by `age`, the women at the start are then `P`, without migrants.
#' * Births are `n sum(F (N + P') / 2)` over the women.
#' * With `migrant_births = FALSE`, the women at the end are `N s` if either table is by age reached.
#'
#' @section Gross flows:
#' A table without `migration` or `migration_rate` may have any of `immigration`, `emigration` and `emigration_rate`.
#' The counts act as their difference would. By `age`, an `emigration_rate` takes its early part from the people of that
#' age at the start, and its late part from the survivors of that age at the end, so it only takes people who are
#' there. By `age_reached` it takes `n * emigration_rate * N`.
#'
#' @section The open age group:
#' Under `open_group = "pooled"` the last two groups survive together, with \eqn{T_w / T_{w-n}}{T(w) / T(w-n)}. Under
#' `"auto"` they do so too, unless the life table reaches at least one group beyond the population's open age `w`.
#' Then they survive apart, with \eqn{{}_nL_w / L_{w-n}}{nL(w) / L(w-n)} and \eqn{T_{w+n} / T_w}{T(w+n) / T(w)}.
#' An `sx` column on the population's own groups is used as it is.
#'
#' @section Tables on other grids:
#' The population's groups share one width, and ages 0 and 1-4 are merged.
#'
#' * Finer mortality is summed through `Lx`. A coarser `mx` holds for each age of its group.
#' * Fertility is 0 outside the ages given, and an open label at either end counts as one group of the usual width.
#'   Finer rates are averaged, and coarser ones hold for each age.
#' * Finer migration counts are summed, and coarser ones divided evenly; rates are averaged. Nobody moves outside the
#'   ages given, unless the last label is open (`"65+"`). Migration without `age` is spread by
#'   [migration_schedule()], counts without `sex` are halved between the sexes, and a sex that the whole table lacks
#'   does not move. A message says so.
#' * Where rates change within a step, it takes the mean over its years of the survival ratios, `fx`, `srb` and
#'   migration.
#'
#' @section Counts over a period:
#' Counts under a bare `year`, or without one, are those of a whole step, whatever their age groups. So they must be
#' dated at least a step apart. Counts over any other time need a period as their `year`, such as `"2020-2025"`,
#' `"2020-25"` or `"2020/21"`. They are spread evenly over it, and its yearly amount goes on until the next period
#' starts, or to the end. Rates are yearly already, and hold from a period's first year.
#'
#' A period's neighbours under the same key show whether it includes its last year: `"2020-2025"` lasts five years
#' before `"2025-2030"`, and so does `"2020-2024"` before `"2025-2029"`. A lone period includes its last year only
#' where that makes whole steps and leaving it out does not. With steps of one year both do, so the last year is left
#' out, with a warning. Periods that overlap are an error.
#'
#' @inheritSection cohortcast-package Limits
#' @param population A data frame with `age` and `population`, and optionally `year` and `sex`. It may hold the rates
#'   too, as [sweden1993] and [westlands2010] do. See [cohortcast-tables] for all that the tables may look like.
#' @param mortality A data frame with `age` and the first found of `sx`, `Lx`, `mx`, `deaths` with `exposure`, `qx`,
#'   `lx`, `dx` or `ex`.
#' @param fertility A data frame with `age` and `fx`, the births of both sexes per woman per year, or `births` with
#'   `exposure`.
#' @param migration A data frame with `migration`, the net count over one step or over the period that `year` names,
#'   or `migration_rate`, net per person per year, or both, which add; or with gross flows. `NULL` closes the
#'   population, unless `population` holds migration beside its rates.
#' @param ... Must be empty, so that later arguments are named in full.
#' @param to A whole number: the last year, a whole number of steps after the launch.
#' @param steps A whole number: how many steps to take if there is no `to`.
#' @param start A whole number: the launch year. By default the population's latest, or 0 if it has no `year`.
#' @param by The key columns that tell populations apart, as a tidy selection or strings. By default the groups of a
#'   grouped data frame, and the keys that an earlier result remembers.
#' @param srb A number: boys born per girl. An `srb` column in `fertility` takes its place.
#' @param radix A number: the `l0` behind an `Lx` column. By default the first `lx`, else the power of ten that puts
#'   the newborns' survival above 0.1 and at most 1.
#' @param migration_timing `"even"` for half of the migrants at each end of a step, or `"end"` for all at its end.
#'   By default `"even"`, unless `migration` comes from `residual_migration(method = "end")`.
#' @param migrant_births `TRUE` or `FALSE`: do women who move at the end of a step count towards its births?
#' @param open_group `"auto"` or `"pooled"`: how the last two age groups survive.
#' @param special `NULL`, or a data frame of people who keep their ages, such as students, prisoners and soldiers. It
#'   has `age`, `sex` and `population`, and optionally keys and `year`. They are part of `population`, not an addition
#'   to it. See [special-populations].
#' @param controls `NULL`, or a data frame of known totals that the projection must meet. It has `year` and any of
#'   `births`, `deaths` and `population`, and optionally `sex` and keys. Births and deaths are dated by the start of
#'   their step. See [control-totals].
#' @return A tibble with the keys, `year`, `sex`, `age`, `population`, `births`, `deaths` and `migration`, launch year
#'   included. The last three are the flows of that row's cohort in the step that ended in `year`, so that the cohort
#'   at the start, plus `births`, minus `deaths`, plus `migration`, equals `population`. They are `NA` at the launch.
#'   With gross flows, `immigration` and `emigration` follow, and `migration` is their difference.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapter 6. Blackwell.
#' @seealso [indicators()] to summarise the result, and [survival_ratios()] for the same step in parts.
#' @examples
#' project_ccm(sweden1993, start = 1993, to = 2003)
#'
#' # The United Nations' worked example: women only, with migrants added at the end of the step.
#' project_ccm(westlands2010, start = 2010, srb = 1.04, migration_timing = "end")
#'
#' # Two fertility scenarios in one call.
#' scenarios <- data.frame(
#'   scenario = rep(c("as in 1993", "a fifth lower"), each = 18),
#'   age = sweden1993$Age,
#'   fx = c(sweden1993$Fx, 0.8 * sweden1993$Fx)
#' )
#' project_ccm(sweden1993, fertility = scenarios, by = scenario, start = 1993, to = 2013) |>
#'   indicators()
#' @export
project_ccm <- function(population, mortality = NULL, fertility = NULL, migration = NULL, ...,
                        to = NULL, steps = 1, start = NULL, by = NULL, srb = 1.05, radix = NULL,
                        migration_timing = c("even", "end"), migrant_births = TRUE,
                        open_group = c("auto", "pooled"), special = NULL, controls = NULL) {
  check_no_dots(...)
  components <- gather_ccm(population, mortality, fertility, migration)
  settings <- ccm_settings(migration_timing, migrant_births, open_group, components$data$migration)
  tables <- c(list(population), components$data, special_tables(special), control_tables(controls))
  keys <- find_keys(rlang::enquo(by), tables)

  launch <- as_launch(population, keys, start, to, steps, steps_given = !missing(steps))
  rates <- as_rates(components, keys, srb, radix)
  joined <- join_keys(c(list(population = launch$table), rates), keys)
  joined <- expand_by_controls(joined, controls, keys, special)
  joined <- join_special(joined, special, keys, launch)
  plan <- plan_ccm(launch, rates, joined, settings, n_columns = if (has_gross_flows(rates$migration)) 6 else 4)
  run_ccm(rs_project_ccm, add_controls(plan, controls, launch))
}

gather_ccm <- function(population, mortality, fertility, migration) {
  components <- gather_components(
    population, "population", list(mortality = mortality, fertility = fertility, migration = migration)
  )
  require_component(components, "mortality")
  require_component(components, "fertility", "For a projection without births, give one whose `fx` is 0.")
  components
}

# A cohort-component projection that is ready to run:
#
# * `input`: the engine's, with the checked rates, the `population`, the `units`, the `settings` and the `rows`.
# * `labels`: a function from `once()` that makes the result's columns of labels.
# * `explain`: a function that words the engine's faults.
# * `keys`, `has_sex`: a row for each unit, and whether the result has `sex`, for warnings.
new_ccm_plan <- function(input, labels, explain, keys, has_sex) {
  list(input = input, labels = labels, explain = explain, keys = keys, has_sex = has_sex)
}

# Checks the rates, and the size of a result with `n_columns` of numbers.
plan_ccm <- function(launch, rates, joined, settings, n_columns) {
  n_groups <- launch$n_groups[joined$units$population]
  rows <- sum(as.double(n_groups)) * length(launch$sexes) * (launch$steps + 1)
  check_result_size(rows, joined$keys, bytes = 3 * 4 + n_columns * 8)
  rates <- check_rates(rates, joined$units, launch)
  settings <- c(settings, start = launch$from, steps = launch$steps)
  new_ccm_plan(
    input = c(rates, without_special(launch$table, joined), list(settings = settings, rows = rows)),
    labels = once(function() {
      new_panel(joined$keys, launch$from, launch$width, launch$steps + 1L, launch$result_sexes, launch$width, n_groups)
    }),
    explain = explain_projection(rates, joined$keys),
    keys = joined$keys,
    has_sex = !is.null(launch$result_sexes)
  )
}

run_ccm <- function(entry, plan, more_input = NULL, explain = plan$explain) {
  projected <- call_engine(entry, c(plan$input, more_input), explain, meanwhile = plan$labels)
  warn_of_shortfalls(projected$shortfalls, plan$keys, plan$has_sex, plan$input$migration, plan$input$settings)
  add_columns(plan$labels(), with_special(projected$columns, plan$input[["special"]], plan$input$settings))
}

ccm_settings <- function(migration_timing, migrant_births, open_group, migration = NULL) {
  list(
    conventions = list(
      migration_timing = choose_timing(migration_timing, migration),
      migrant_births = check_flag(migrant_births)
    ),
    open_group = check_choice(open_group, c("auto", "pooled"))
  )
}

explain_projection <- function(rates, keys) {
  function(fault) {
    if (fault$kind == "overflow") stop_overflow(keys, fault) else explain_rates(rates)(fault)
  }
}
