#' Project regions or statuses whose people move among them
#'
#' Projects several populations together, with people moving among them. Each population is called a *state*. The states
#' may be regions, levels of education or citizenships, for example. Each is projected as in [project_ccm()], with rates
#' of its own or with shared ones. Those who leave one state arrive in another, so the states add up to the whole. Many
#' states are no problem, because time and memory depend on the pairs of states that have moves, and not on all possible
#' pairs.
#'
#' @section One step:
#' The projection moves forward in *steps* that are as long as the age groups are wide. A *cohort* is the people born in
#' the same years. In each step, four things happen in turn.
#'
#' 1. Each state receives the migrants from outside all the states who come at the start of the step (see
#'    `migration_timing`). Its people then survive or die at that state's rates.
#' 2. Let \eqn{S_i(x)}{S(i, x)} be the survivors in state `i` who are aged `x` at the **end** of the step. A share
#'    \eqn{p_{ij}(x)}{p(i, j, x)} of them moves to state `j`, and those who move nowhere stay. State `j` then has
#'    \deqn{S_j(x) \Big(1 - \sum_{k \ne j} p_{jk}(x)\Big) + \sum_{i \ne j} p_{ij}(x) S_i(x).}{
#'    S(j, x) (1 - sum over k of p(j, k, x)) + sum over i of p(i, j, x) S(i, x).}
#' 3. A state's fertility rates are applied to its women at the start of the step and its women after the moves. The
#'    newborns survive at that state's rates, and then move with the probabilities of age 0.
#' 4. The remaining migrants from outside arrive.
#'
#' A probability thus covers one whole step, and applies to those who survive it. Without moves, the result is that of
#' [project_ccm()]. If all states have the same rates and there is no migration from outside, they add up to the
#' projection of their total.
#'
#' @section Transitions by age reached:
#' Many statistical offices apply a probability to the whole cohort at the start of the step, and not to its survivors.
#' To follow them, give the table a column `age_reached` in place of `age`. The age reached is the age group that the
#' cohort is in at the end of the step, and 0 stands for those born during it.
#'
#' Of a cohort of \eqn{N} people, `probability` times \eqn{N} then move, and they are treated like migrants in both
#' states. With `migration_timing = "even"`, half of them move before mortality is applied and half after it. With
#' `"end"`, all move after it. They are reported in `moves_in` and `moves_out`, not in `migration`. If nearly a whole
#' cohort leaves, there may be fewer survivors than people who still have to move. In that case all the moves take
#' place, and the state counts fewer deaths, so that the cohort ends at 0 and never below it.
#'
#' Each table may use either kind of age. Transitions by age reached can be combined with rates by age, and the reverse.
#'
#' @section The state of a child:
#' A child is born into its mother's state, unless the table `child_state` says otherwise. There, `probability` is the
#' share of the children of mothers in `from` who are born into `to`. An example is the children of foreign mothers who
#' are citizens from birth. These children count in the `births` of `to`, and not as moves. That state's mortality,
#' migration and transitions apply to them. The table has no ages, and its `sex`, if it has one, is that of the child.
#' In other respects it follows the rules of the next section.
#'
#' @section The transitions:
#' **A row that is absent counts as a probability of 0.** This holds for pairs of states, for ages and for a sex. If the
#' table has no rows, nobody moves.
#'
#' * An `age` that is a plain number stands only for the one age group of the population that starts there. With
#'   five-year groups, a table with the ages 20 and 25 moves people aged 20 to 29, and a message says that nobody else
#'   moves.
#' * A label such as `"20-39"` or `"65+"` may span several of the population's groups. Its probability then applies to
#'   each of them.
#' * Plain numbers that always skip age groups, such as 20, 30 and 40 with five-year groups, could be meant as wider
#'   groups. Three or more such ages that are evenly spaced are an error, and others give a warning. To say what you
#'   mean, use labels, or add rows of 0 for the ages in between.
#' * An age group that starts or ends inside one of the population's groups is an error, because probabilities cannot be
#'   merged without knowing how many people each applies to.
#' * Each `year` gives a complete new set of probabilities, which is used until the table's next year. A pair of states
#'   that is absent from that year has no moves from then on. If the table has other keys, such as a scenario, each has
#'   its own years. If the probabilities change during a step, the step uses their mean.
#' * If the table has no `sex`, its probabilities apply to both sexes.
#' * A row whose `from` equals its `to` moves nobody, because everyone who does not leave stays, whatever that row says.
#'   For each state, sex and age, the probabilities may not add up to more than 1, and such a row counts in that sum. An
#'   excess of up to `1e-6` is taken to be rounding, and the probabilities are scaled down to remove it.
#'
#' @inheritSection cohortcast-package Limits
#' @inheritParams project_ccm
#' @param population A data frame with the column of the states, `age` and `population`, and optionally `year` and
#'   `sex`. States that exchange people need the same age groups. If nobody lives in a state yet, give it rows of 0.
#' @param mortality,fertility Data frames as for [project_ccm()]. If a table has the column of the states, each state
#'   has its own rates. Otherwise all states share them.
#' @param transitions A data frame with `from`, `to`, `age` (or `age_reached`) and `probability`, and optionally `year`,
#'   `sex` and other keys. `from` and `to` hold the names of states. [transition_probabilities()] makes this table from
#'   counts of moves.
#' @param child_state A data frame with `from`, `to` and `probability`, and optionally `year`, `sex` and other keys. It
#'   gives the share of the children of mothers in `from` who are born into `to`. With `NULL`, all children are born
#'   into their mother's state.
#' @param migration A data frame as for [project_ccm()], with the migration to and from the world outside all the
#'   states. It may give net migration, or arrivals and departures separately (gross flows). If it lacks the column of
#'   the states, each state gets all of that migration.
#' @param state The name of the column of `population` that holds the states, with or without quotes. The column may
#'   hold text, a factor or numbers.
#' @param by The other keys, as a tidy selection or as strings. Keys are the columns, such as a scenario, that tell
#'   populations apart (see [cohortcast-tables]), and any of the tables may have them. People move only between states
#'   that have the same values in all these columns. By default they are the grouping columns of a grouped data frame,
#'   and the keys that an earlier result remembers.
#' @return A tibble like that of [project_ccm()], with the further columns `moves_in` and `moves_out`. The column of the
#'   states is the last key, unless `by` gives it another place. On every row, `population` equals the cohort at the
#'   start of the step, plus `births`, minus `deaths`, plus `migration`, plus `moves_in`, minus `moves_out`. Births
#'   count in the state that the child is born into, and deaths in the state where they happen. With gross flows there
#'   are also `immigration` and `emigration`, whose difference is `migration`.
#' @references Rogers, A. (1995). *Multiregional Demography: Principles, Methods and Extensions*. Wiley.
#' @examples
#' # Made up: Sweden's people divided between a city and the country, with the same rates in both.
#' regions <- data.frame(
#'   region = rep(c("city", "country"), each = 18),
#'   age = sweden1993$Age,
#'   sex = "female",
#'   population = c(0.4 * sweden1993$NFx, 0.6 * sweden1993$NFx)
#' )
#' moves <- data.frame(
#'   from = c("country", "country", "city"),
#'   to = c("city", "city", "country"),
#'   age = c("20-24", "25-29", "30-44"),
#'   probability = c(0.25, 0.1, 0.05)
#' )
#' projected <- project_multistate(
#'   regions, sweden1993, sweden1993, moves, state = region, start = 1993, to = 2013
#' )
#' subset(projected, year == 2013 & age %in% 20:30)
#' indicators(projected)
#' @export
project_multistate <- function(population, mortality = NULL, fertility = NULL, transitions, migration = NULL, ...,
                               state, to = NULL, steps = 1, start = NULL, by = NULL, srb = 1.05, radix = NULL,
                               migration_timing = c("even", "end"), migrant_births = TRUE,
                               open_group = c("auto", "pooled"), child_state = NULL, special = NULL, controls = NULL) {
  check_no_dots(...)
  components <- gather_ccm(population, mortality, fertility, migration)
  settings <- ccm_settings(migration_timing, migrant_births, open_group, components$data$migration)
  check_transitions_given(transitions)
  if (!is.null(child_state)) {
    check_transitions_given(child_state, "child_state")
  }
  state <- find_state(rlang::enquo(state), population)
  tables <- c(list(population), components$data, list(transitions), if (!is.null(child_state)) list(child_state))
  tables <- c(tables, special_tables(special), control_tables(controls))
  keys <- find_keys(rlang::enquo(by), tables, multistate_names)
  keys <- keys[!fold_case(keys) %in% c("from", "to")]
  keys <- union(replace(keys, fold_case(keys) == fold_case(state), state), state)

  launch <- as_launch(population, keys, start, to, steps, steps_given = !missing(steps))
  rates <- as_rates(components, keys, srb, radix)
  moves <- as_transitions(transitions, setdiff(keys, state))
  children <- as_child_state(child_state, setdiff(keys, state))
  sets <- Filter(Negate(is.null), list(sets = moves$sets, child_sets = children$sets))
  joined <- join_keys(c(list(population = launch$table), rates, sets), keys)
  joined <- expand_by_controls(joined, controls, keys, special)
  joined <- join_special(joined, special, keys, launch)
  plan <- plan_ccm(launch, rates, joined, settings, n_columns = if (has_gross_flows(rates$migration)) 8 else 6)
  plan <- add_controls(plan, controls, launch, state)

  states <- vctrs::vec_unique(joined$keys[state])
  places <- list(
    system = sort_keys(joined$keys[setdiff(keys, state)])$id,
    state = vctrs::vec_match(joined$keys[state], states),
    set = joined$units$sets %||% rep.int(1L, row_count(joined$keys)),
    child_set = joined$units$child_sets %||% rep.int(1L, row_count(joined$keys))
  )
  moves <- if (!is.null(moves)) number_states(check_transitions(moves, places$set, launch), states)
  children <- if (!is.null(children)) number_states(check_transitions(children, places$child_set, launch), states)
  explain <- function(fault) {
    if (fault$kind == "child_state") {
      explain_transitions(fault$cause, children, joined$keys, state)
    }
    explain_transitions(fault, moves, joined$keys, state)
    plan$explain(fault)
  }
  run_ccm(rs_project_multistate, plan, list(places = places, transitions = moves, child_state = children), explain)
}

multistate_names <- c("probability", "moves_in", "moves_out")

# The name of the one column of `population` that the quosure `state` selects.
find_state <- function(state, population) {
  check_data_frame(population)
  name <- select_columns(state, list(population), "state")
  if (length(name) != 1) {
    stop_input(
      "argument",
      "`state` must name one column of `population`.",
      x = if (length(name) > 1) sprintf("It names %s.", enumerate(backtick(name))),
      i = "Name the column of the regions or statuses, as in `state = region`. Other keys go in `by`."
    )
  }
  if (fold_case(name) %in% c("year", "sex", age_names, measure_names, multistate_names, "from", "to")) {
    stop_input(
      "argument",
      sprintf("`state` cannot be %s, because that name has a meaning of its own.", backtick(name)),
      i = "Give the column that holds the regions or statuses, and rename it if need be."
    )
  }
  name
}
