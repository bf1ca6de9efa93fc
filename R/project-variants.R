#' Project the standard variants
#'
#' Runs [project_ccm()] once for each variant. A variant is a standard change to the rates that you give, such as half
#' a child more per woman. Variants show what follows if an assumption is wrong, but not how likely that is.
#'
#' @section The variants:
#' | Variant | What changes |
#' | --- | --- |
#' | `medium` | Nothing. It is the result of [project_ccm()]. |
#' | `low_fertility`, `high_fertility` | The total fertility rate is lower or higher, in the end by 0.5. |
#' | `constant_fertility` | Fertility, with its sex ratio at birth, stays as in the launch year. |
#' | `replacement_fertility` | Each newborn girl has one daughter on average, at each step's mortality. |
#' | `constant_mortality` | Mortality stays as in the launch year. |
#' | `zero_migration` | Nobody moves in or out. |
#' | `low_migration`, `high_migration` | Migration is lower or higher by the share `migration_change`. |
#' | `momentum` | Replacement fertility, constant mortality and zero migration together. |
#'
#' @section Fertility:
#' As at the United Nations, the total fertility rate moves by 0.25 in the first five years after the launch, by 0.4 in
#' the next five, and by 0.5 after that. A step that straddles these dates takes the mean over its years. At
#' replacement, the net reproduction rate that [stable_population()] gives is 1 from the first step on.
#'
#' These variants multiply the rates of all ages by one factor, which keeps their age pattern. A total that is too low
#' to fall so far stops at 0, and a total of 0 has no pattern to raise, so it stays 0. A warning names both.
#'
#' @section Migration:
#' Each net count or rate in the table moves by `migration_change` times its absolute size. With the default, a gain of
#' 100 becomes 50 and 150, and a loss of 100 becomes a loss of 150 and of 50. So the low variant is the lower one in a
#' shrinking area too. With gross flows, `immigration` is multiplied by `1 - migration_change` and
#' `1 + migration_change`, and `emigration` and `emigration_rate` stay as they are.
#'
#' @section Special populations and controls:
#' The people in `special` are the same in every variant. `controls` are met after a variant has changed the rates, so
#' they overrule it: known births are the same under low and high fertility, and a known `population` is reached in
#' every variant, by migration. That suits the years that have already passed. To give each variant totals of its own,
#' give `controls` a column `variant` with the names above. A variant that has no rows there is left free.
#'
#' [constrain_to()] treats totals with and without `variant` in the same two ways.
#'
#' No other table may have a column `variant`. Scenarios under any other name are crossed with the variants.
#'
#' @inheritParams project_ccm
#' @param variants A character vector with any of the ten names below, in the order wanted.
#' @param migration_change A number from 0 to 1: the share by which low and high migration differ from the medium.
#' @return The tibble that [project_ccm()] returns, with one more key, `variant`: a factor whose levels are `variants`.
#' @seealso [assumptions()] for the figures behind each variant, and [forecast_ccm()] for intervals with a probability.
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
