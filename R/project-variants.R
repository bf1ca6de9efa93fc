#' Project the standard variants
#'
#' `project_variants()` shows how a projection changes under other assumptions. A *variant* is a standard change to the
#' rates that you give, such as half a child more per woman, and the function runs [project_ccm()] once for each.
#' Variants show what would follow if an assumption were wrong. They do not show how likely that is.
#'
#' The *launch year* is the year that the projection starts from. A *step* moves the population forward by as many years
#' as its age groups are wide.
#'
#' @section The variants:
#' | Variant | What changes |
#' | --- | --- |
#' | `medium` | Nothing changes. This is the result of [project_ccm()]. |
#' | `low_fertility`, `high_fertility` | The total fertility rate is lower or higher, by 0.5 after ten years. |
#' | `constant_fertility` | Birth rates and the sex ratio at birth stay as in the launch year. |
#' | `replacement_fertility` | Each newborn girl has one daughter on average, given the death rates of each step. |
#' | `constant_mortality` | Death rates stay as in the launch year. |
#' | `zero_migration` | Nobody moves in or out. |
#' | `low_migration`, `high_migration` | Migration is lower or higher by the share `migration_change`. |
#' | `momentum` | Replacement fertility, constant mortality and zero migration apply together. |
#'
#' @section Fertility:
#' The low and high variants follow those of the United Nations. The total fertility rate, or number of children per
#' woman, differs from yours by 0.25 in the first five years after the launch, by 0.4 in the next five, and by 0.5 after
#' that. If a step has years in more than one of these periods, it uses the mean over its years.
#'
#' With replacement fertility, the net reproduction rate is 1 from the first step on. That rate is the mean number of
#' daughters that a newborn girl will have, as [stable_population()] calculates it.
#'
#' These variants multiply the birth rates of all ages by the same factor, so the pattern by age stays the same. If the
#' total fertility rate is too low to fall by the full amount, it stops at 0. If it is already 0, there is no pattern by
#' age to raise, so it stays 0. You get a warning in both cases.
#'
#' @section Migration:
#' Each number or rate of net migration in your table is lowered or raised by `migration_change` times its absolute
#' size. With the default, a gain of 100 people becomes a gain of 50 in the low variant and of 150 in the high one. A
#' loss of 100 becomes a loss of 150 in the low variant and of 50 in the high one. The low variant therefore gives the
#' smaller population even in an area that people are leaving.
#'
#' If you give arrivals and departures separately, `immigration` is multiplied by `1 - migration_change` in the low
#' variant and by `1 + migration_change` in the high one. `emigration` and `emigration_rate` stay as they are.
#'
#' @section Special populations and controls:
#' The people in `special`, such as students or prisoners, are the same in every variant.
#'
#' `controls` are known totals that the projection must meet. They are applied after a variant has changed the rates, so
#' they override the variant. For example, known births are the same under low and high fertility, and every variant
#' reaches a known `population` by adjusting migration. This is what you want for years that have already passed. To
#' give each variant its own totals, add a column `variant` with the names above to `controls`. A variant that has no
#' rows there is not adjusted.
#'
#' In the same way, [constrain_to()] applies totals without a column `variant` to every variant, and totals with that
#' column to the variant that they name.
#'
#' No other table may have a column `variant`. If you have scenarios in a column with another name, every variant is
#' projected for each scenario.
#'
#' @inheritParams project_ccm
#' @param variants A character vector with any of the ten names below, in the order that you want in the result.
#' @param migration_change A number from 0 to 1: the share by which low and high migration differ from the medium
#'   variant.
#' @return The tibble that [project_ccm()] returns, with one more column, `variant`, which is a factor whose levels are
#'   `variants`. It is a key: a column that tells populations apart, as [cohortcast-tables] explains.
#' @seealso [assumptions()] gives the figures behind each variant. [forecast_ccm()] gives intervals that have a stated
#'   probability.
#' @examples
#' variants <- project_variants(sweden1993, start = 1993, to = 2043)
#' subset(indicators(variants), year == 2043, c(variant, population, share_65_plus))
#'
#' # How much of the change is due to migration, and how much is built into the age structure?
#' project_variants(
#'   sweden1993,
#'   variants = c("medium", "low_migration", "high_migration", "zero_migration", "momentum"),
#'   migration = data.frame(migration = 100000), migration_change = 0.25, start = 1993, to = 2043
#' ) |>
#'   indicators() |>
#'   subset(year == 2043, c(variant, population, births, migration))
#' @export
project_variants <- function(population, mortality = NULL, fertility = NULL, migration = NULL, ...,
                             variants = c("medium", "low_fertility", "high_fertility"), migration_change = 0.5,
                             to = NULL, steps = 1, start = NULL, by = NULL, srb = 1.05, radix = NULL,
                             migration_timing = c("even", "end"), migrant_births = TRUE,
                             open_group = c("auto", "pooled"), special = NULL, controls = NULL) {
  check_no_dots(...)
  variants <- check_variants(variants)
  migration_change <- check_migration_change(migration_change)
  components <- gather_ccm(population, mortality, fertility, migration)
  settings <- ccm_settings(migration_timing, migrant_births, open_group, components$data$migration)
  tables <- c(list(population), components$data, special_tables(special), control_tables(controls))
  check_no_variant_column(c(list(population = population), components$data, list(special = special)))
  keys <- find_keys(rlang::enquo(by), tables)
  keys <- keys[fold_case(keys) != "variant"]

  launch <- as_launch(population, keys, start, to, steps, steps_given = !missing(steps))
  rates <- as_rates(components, keys, srb, radix)
  joined <- join_keys(c(list(population = launch$table), rates), keys)
  joined <- expand_by_variants(expand_by_controls(joined, controls, keys, special), variants)
  joined <- join_special(joined, special, c(keys, "variant"), launch)
  plan <- plan_ccm(launch, rates, joined, settings, n_columns = if (has_gross_flows(rates$migration)) 6 else 4)
  plan <- add_controls(plan, controls, launch)
  plan$input <- c(plan$input, list(variants = variant_codes(plan$keys$variant), migration_change = migration_change))

  warn_of_stuck_fertility(call_engine(rs_stuck_fertility, plan$input, plan$explain), plan$keys)
  inform_if_nobody_to_vary(rates$migration, variants)
  inform_if_controls_overrule(plan$input[["controls"]], controls, variants)
  run_ccm(rs_project_variants, plan)
}
