#' Project a population by the cohort-component method
#'
#' Projects a population by age and sex from its mortality, fertility and migration. One call can project any number of
#' areas and scenarios.
#'
#' The method follows *cohorts*, the people who were born in the same period. It starts from the population at one date,
#' the *launch*, and moves forward in *steps* that last as many years as the age groups are wide. In each step the
#' survivors of every cohort move into the next age group, women give birth, and migrants arrive and leave.
#' [cohortcast-tables] describes the tables and defines the package's other terms.
#'
#' @section One step:
#' Let the age groups be `n` years wide, and let `P` be the population at the start of the step. `M` is the number of
#' net migrants, which is the column `migration` plus `n * migration_rate * P`. In the life table, `L(x)` is the
#' person-years lived in the group that starts at age `x`, and `l0` is the number of births, or *radix*. `F(x)` is the
#' fertility rate, and `srb` is the number of boys born per girl.
#'
#' 1. With `migration_timing = "even"`, half of the migrants join the population. With `"end"`, none join yet.
#' 2. People move into the next age group. The share that survives is the *survival ratio*,
#'    \eqn{s_x = L_{x+n} / L_x}{s(x) = L(x+n) / L(x)}.
#' 3. The births are \eqn{B = n \sum_x F_x (begin_x + end_x) / 2}{B = n sum(F(x) (begin(x) + end(x)) / 2)}, where
#'    `begin` and `end` are the numbers of women at the start and at the end of the step. A share `1 / (1 + srb)` of the
#'    newborns are girls, and a share \eqn{L_0 / (n l_0)}{L(0) / (n l0)} survive to the end of the step.
#' 4. The remaining migrants join the population. If `migrant_births = TRUE`, the women among them are counted in `end`.
#'
#' The default timing is that of Preston, Heuveline and Guillot (2001), and `"end"` is that of the United Nations'
#' workshops. With `migrant_births = FALSE`, they equal the matrix formulas `A (P + M/2) + M/2` and `A P + M`, where `A`
#' is the [leslie_matrix()].
#'
#' Emigration never removes more people than there are. If your table asks for more, a warning names the ages and years,
#' and the result's `migration` column shows how many did leave.
#'
#' A `migration_rate` is multiplied by the people who have that age at the start of the step. But the migrants who move
#' at the end of the step join or leave the people who have that age by then, and those are the next younger cohort. So
#' where neighbouring cohorts differ greatly in size, fewer people may leave than the rate implies. For example, take
#' 1,000 girls aged 2, with nobody younger. A rate of -0.1 removes 50 of them under `"even"`, and none under `"end"`. To
#' remove 100, give `migration = -100` at age 3, the age that they reach, and set `migration_timing = "end"`. A rate by
#' `age_reached` always applies to its own cohort.
#'
#' @section Rates by age reached:
#' The *age reached* is the age group that a cohort is in at the end of a step. Any table of rates may have the column
#' `age_reached` in place of `age`, whatever the other tables have; see [conventions].
#'
#' Below, `P'` is a cohort at the end of the step, `s` is its survival ratio, and `N` is the same cohort at the start.
#' So `N` is usually the next younger age group. For the first age group it is the births, and for the last it is the
#' last two groups together.
#'
#' * Migrants stay in their cohort. Their number `M` is the count plus `n * migration_rate * N`. Then
#'   `P' = (N + M/2) s + M/2` under `"even"`, and `P' = N s + M` under `"end"`. If the last two age groups have
#'   different survival ratios, their migrants survive with the mean of the two, weighted by the groups' sizes. If
#'   fertility is by `age`, the women at the start of the step are counted without any migrants.
#' * The births are `n sum(F (N + P') / 2)`, summed over the cohorts of women.
#' * With `migrant_births = FALSE`, the women at the end of the step are counted as `N s` if either migration or
#'   fertility is by age reached.
#'
#' @section Gross flows:
#' *Gross flows* count arrivals and departures separately. A table that has neither `migration` nor `migration_rate` may
#' have any of `immigration`, `emigration` and `emigration_rate`. The two counts have the same effect as their
#' difference would have as net migration.
#'
#' An `emigration_rate` only removes people who are there. In a table by `age`, those who leave at the start of the step
#' are a share of the people of that age at the start, and those who leave at its end are a share of the survivors who
#' have that age at the end. In a table by `age_reached`, `n * emigration_rate * N` people leave.
#'
#' @section The open age group:
#' The last age group, such as 85 and over, is called *open* because it has no upper limit. Let it start at age `w`, and
#' let `T(x)` be the life table's person-years above age `x`.
#'
#' * With `open_group = "pooled"`, the last two groups are added up and survive with one ratio,
#'   \eqn{T_w / T_{w-n}}{T(w) / T(w-n)}.
#' * With `"auto"` the same happens, unless the life table has at least one more age group than the population. In that
#'   case the group before the open one survives with \eqn{{}_nL_w / L_{w-n}}{L(w) / L(w-n)}, and the open group with
#'   \eqn{T_{w+n} / T_w}{T(w+n) / T(w)}.
#'
#' Survival ratios that you give as `sx`, for the population's own age groups, are used as they are.
#'
#' @section Tables with other age groups:
#' The population's age groups must all have the same width, except that ages 0 and 1-4 are merged for you. The other
#' tables may have narrower or wider groups.
#'
#' * **Mortality.** Narrower groups are combined by adding up their person-years, `Lx`. The death rate `mx` of a wider
#'   group applies to every age in it.
#' * **Fertility.** The rates of narrower groups are averaged, and the rate of a wider group applies to every age in it.
#'   Fertility is 0 outside the ages given. An open label at either end, such as `"50+"`, counts as one group of the
#'   usual width.
#' * **Migration.** The counts of narrower groups are added up, and those of wider groups are divided evenly. Rates are
#'   averaged. Nobody moves outside the ages given, unless the last label is open, such as `"65+"`. Migration without
#'   `age` is spread over the ages by [migration_schedule()]. Counts without `sex` are divided equally between the
#'   sexes, and if the whole table lacks one sex, nobody of that sex moves. A message says what was assumed.
#'
#' If the rates change during a step, the step uses the mean over its years of the survival ratios, `fx`, `srb` and
#' migration.
#'
#' @section Counts over a period:
#' If `year` is a single year, or is absent, counts of migrants are taken to be those of one whole step, whatever their
#' age groups. Their years must therefore be at least one step apart.
#'
#' For counts that cover any other length of time, write the period in `year`, such as `"2020-2025"`, `"2020-25"` or
#' `"2020/21"`. The counts are spread evenly over the period. The same number per year then continues until the next
#' period starts, or until the projection ends. Rates are already per year, and apply from a period's first year.
#'
#' Whether a period includes its last year is decided from the neighbouring periods of the same population. So
#' `"2020-2025"` lasts five years if `"2025-2030"` follows it, and `"2020-2024"` lasts five years if `"2025-2029"`
#' follows it. A period without neighbours includes its last year only if that is the one way to make it a whole number
#' of steps. With steps of one year both readings are possible, so the last year is left out, with a warning. Periods
#' that overlap are an error.
#'
#' @inheritSection cohortcast-package Limits
#' @param population A data frame with `age` and `population`, and optionally `year` and `sex`. It may hold the rates
#'   too, as [sweden1993] and [westlands2010] do. [cohortcast-tables] describes all the forms that the tables may take.
#' @param mortality A data frame with `age` and a measure of mortality. The first of these that it has is used: survival
#'   ratios (`sx`), person-years (`Lx`), death rates (`mx`), `deaths` with `exposure`, probabilities of dying (`qx`), or
#'   a life table's survivors (`lx`), deaths (`dx`) or life expectancy (`ex`).
#' @param fertility A data frame with `age` and `fx`, the births of both sexes per woman per year. In place of `fx` it
#'   may have `births` and `exposure`, the person-years lived by the women.
#' @param migration A data frame with `migration`, the number of net migrants in one step or in the period that `year`
#'   names, or with `migration_rate`, the net migrants per person per year. If it has both, they are added. It may
#'   instead have `immigration`, `emigration` or `emigration_rate`. With `NULL` nobody migrates, unless `population`
#'   holds migration beside its rates.
#' @param ... Must be empty. The arguments after it must be given by their full names.
#' @param to A whole number: the last year of the projection. It must be a whole number of steps after `start`.
#' @param steps A whole number: how many steps to project, if `to` is not given.
#' @param start A whole number: the launch year, from which the projection starts. The default is the population's
#'   latest year, or 0 if it has no `year`.
#' @param by The *keys*: the columns that tell populations apart, such as an area or a scenario. Give them as bare
#'   names, as strings or as a tidy selection. The default is the groups of a grouped data frame, and the keys that an
#'   earlier result remembers. See [cohortcast-tables].
#' @param srb A number: the sex ratio at birth, in boys per girl. If `fertility` has a column `srb`, that is used
#'   instead.
#' @param radix A number: the births, `l0`, of the life table that an `Lx` column comes from. The default is the first
#'   value of `lx`. Without `lx`, it is the power of ten that makes the newborns' survival ratio more than 0.1 and at
#'   most 1.
#' @param migration_timing A string that says when migrants move. With `"even"`, half move at the start of each step and
#'   half at its end. With `"end"`, all move at its end. The default is `"even"`, unless `migration` comes from
#'   `residual_migration(method = "end")`.
#' @param migrant_births `TRUE` or `FALSE`: whether women who move at the end of a step count towards its births.
#' @param open_group A string that says how the two oldest age groups survive. `"pooled"` gives them one survival ratio.
#'   `"auto"` gives each its own if the life table goes on to older ages than the population, and pools them otherwise.
#' @param special `NULL`, or a data frame of people whose ages stay the same from year to year because others replace
#'   them, such as students, prisoners and soldiers. It has `age`, `sex` and `population`, and optionally keys and
#'   `year`. These people must also be counted in `population`. See [special-populations].
#' @param controls `NULL`, or a data frame of known totals that the projection must meet. It has `year` and any of
#'   `births`, `deaths` and `population`, and optionally `sex` and keys. The `year` of births and deaths is the one in
#'   which their step starts. See [control-totals].
#' @return A tibble with the keys, `year`, `sex`, `age`, `population`, `births`, `deaths` and `migration`. It includes
#'   the launch year, in which the last three columns are `NA`. In later years they count the events of that row's
#'   cohort during the step that ended in `year`. So the cohort at the start of the step, plus `births`, minus `deaths`,
#'   plus `migration`, equals `population`. With gross flows there are also the columns `immigration` and `emigration`,
#'   and `migration` is their difference.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#' Processes*, chapter 6. Blackwell.
#' @seealso [indicators()] to summarise the result, and [survival_ratios()] to work through one step in parts.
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
  require_component(components, "fertility", "For a projection without births, give a table whose `fx` is 0.")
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
