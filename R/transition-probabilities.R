#' Turn counts of moves into transition probabilities
#'
#' Makes the table `transitions` that [project_multistate()] needs, from counts of moves between *states*. A state is a
#' region, or a status such as a level of education.
#'
#' A projection moves forward in *steps* of `n` years, where `n` is the width of the age groups. Of the people who start
#' a step in one state and survive it, `probability` is the share who live in a given other state at its end. It is
#' listed by age at the **end** of the step, so age 0 stands for those born during the step. If `year` is a plain
#' number, or is absent, the counts must cover one step. `year` is then the year in which that step **starts**.
#'
#' Moves can be counted in two ways, as *events* or as *transitions*. Use `counts` to say which you have.
#'
#' @section Events:
#' A population register counts every move, so a person can move twice, or move and then die. Let `P(x)` be the
#' population aged `x` in the state `from` at the start of the step. By default, the moves are divided by the same
#' people at that date, when they were `n` years younger:
#'
#' `probability(x) = moves(x) / P(x - n)`
#'
#' Suppose that 200 women were aged 20 on 1 January 2012, and so 21 at the end of the year. If they made 6 moves in
#' 2012, the probability at age 21 is 0.03. For the last age group, which holds everyone aged `w` or more, the moves are
#' divided by `P(w - n) + P(w)`. For age 0 they are divided by `P(0)`, which is used in place of the number of newborns.
#'
#' A move from A to B and on to C is treated as the moves of two people, which leaves each state with the right number.
#' Those who move are assumed to die at the same rates as those who stay.
#'
#' Some registers give the age at the end of the year, which follows from the year of birth. Others give the age on the
#' day of the move. You can tell them apart at age 0, which has about half as many moves as age 1 in the first case, and
#' about as many in the second. In the second case, set `age_at = "move"`. Half of the moves of each age group but the
#' last are then counted in the next group, which those people reach before the step ends.
#'
#' @section Transitions:
#' A census asks where people lived `n` years ago, or is linked to the census before. It counts each survivor once, by
#' age at the later census, and misses those who moved away and came back. There are therefore fewer transitions than
#' events in the same years.
#'
#' Let `P'(x)` be the population of the state `from` at the **later** census, in `year + n`. The survivors of those who
#' began the step there are this population, without those who arrived and with those who left:
#'
#' `probability(x) = moves(x) / (P'(x) - all arrivals(x) + all departures(x))`
#'
#' At age 0, `from` is the state of birth. Remove from `population` the people who came from outside all the states, or
#' they will be counted as having stayed.
#'
#' @section Counts over another time:
#' If the moves were counted over a longer or shorter time than a step, give `year` as a period, such as `"2020-2021"`.
#' [project_ccm()] explains how periods are read. The counts are then scaled to the length of a step. For example, with
#' five-year groups, 20 moves in one year among 1,000 people give a probability of 0.1. An age that is recorded over a
#' shorter time than a step is nearer to the age at the move than to the age at the end of a step, so set
#' `age_at = "move"` for such counts.
#'
#' Events are divided by the population at the start of their period. If `population` lacks that date, the start of a
#' step that contains the period is used. Transitions use the population at the end of their period. Scaling transitions
#' is only an approximation, and gives a warning, because a census misses more return moves over a longer time. In the
#' result, `year` is the first year of the period.
#'
#' @section Accuracy:
#' In a test on Iceland's eight regions, projections with the moves between them were more accurate than those without.
#' The gain was slight when only the moves known at the start of the projection were used. `docs/accuracy.md`, in the
#' package's sources, has the figures.
#'
#' @param moves A data frame with `from`, `to`, `age` and the counts in `moves`. It may also have `year`, `sex` and
#'   keys, which are columns that tell populations apart (see [cohortcast-tables]). A row that is absent counts as 0
#'   moves. Rows whose `from` and `to` are the same are left out.
#' @param population A data frame with the column of the states, `age` and `population`, and optionally `year`, `sex`
#'   and keys. Its sexes are added up if `moves` has no `sex`. If it has no `year`, it is used for every year.
#' @param state The name of the column of `population` that holds the states, with or without quotes.
#' @param counts A string that says what `moves` counts: `"events"` or `"transitions"`. If you give neither this nor
#'   `age_at`, a message says what is assumed.
#' @param age_at A string that says which age the events are listed by: `"end"` for the age at the end of the step, or
#'   `"move"` for the age on the day of the move.
#' @param pool `TRUE` or `FALSE`: whether to add up the moves, and the people, over all the years of `moves` before
#'   dividing. Each period is weighted by its length. Pooling gives steadier probabilities where the counts are small.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `from`, `to`, `year` (unless pooled) and `sex` if `moves` has them, `age` and
#'   `probability`. Rows with a probability of 0 are left out. A few are kept where they are needed to show that a
#'   population, year or sex had no moves, or to show the width of the age groups.
#' @references Rogers, A. (1995). *Multiregional Demography: Principles, Methods and Extensions*. Wiley.
#' @examples
#' # Two made-up regions.
#' people <- data.frame(
#'   region = rep(c("North", "South"), each = 4), age = 0:3, population = c(200, 250, 300, 900)
#' )
#' moves <- data.frame(
#'   from = c("North", "South"), to = c("South", "North"), age = c(1, 2), moves = c(6, 10)
#' )
#'
#' # 6 / 200 and 10 / 250.
#' transition_probabilities(moves, people, state = region)
#'
#' # 6 / (250 + 6) and 10 / (300 + 10).
#' transition_probabilities(moves, people, state = region, counts = "transitions")
#' @export
transition_probabilities <- function(moves, population, ..., state, counts = c("events", "transitions"),
                                     age_at = c("end", "move"), pool = FALSE, by = NULL) {
  check_no_dots(...)
  check_data_frame(moves)
  check_data_frame(population)
  is_assumed <- missing(counts) && missing(age_at)
  settings <- c(move_settings(counts, age_at, pool), is_assumed = is_assumed)
  state <- find_state(rlang::enquo(state), population)
  keys <- find_keys(rlang::enquo(by), list(moves, population), reserved = c("moves", "probability"))
  keys <- keys[!fold_case(keys) %in% c(fold_case(state), "from", "to")]

  table <- as_moves(moves, keys)
  people <- as_population(population, c(keys, state))
  pairs <- pair_states(table, people, keys, state)
  people <- people_in_states(people, pairs)
  table <- date_moves(table, people, pairs, settings)
  people <- people_at_risk(people, table)
  flows <- list_flows(table, people, pairs)
  tell_of_move_times(table, people, settings)

  if (settings$pool) {
    inform_if_sex_skips_years(flows)
  }
  flows <- merge_flows(flows, people, pairs, settings)
  ends <- if (settings$is_census) c(pairs$from[flows$pair], pairs$to[flows$pair]) else pairs$from[flows$pair]
  cells <- vctrs::vec_rep(flows[!names(flows) %in% c("pair", "value")], 1 + settings$is_census)
  cells$key <- ends
  cell <- vctrs::vec_group_id(cells)
  cells <- vctrs::vec_slice(cells, !duplicated(cell))
  own <- seq_len(row_count(flows))
  input <- list(
    counts = flows$value, origins = cell[own], destinations = if (settings$is_census) cell[-own],
    is_age_at_move = settings$is_age_at_move
  )
  input <- c(input, count_people(cells, list_move_dates(table, pairs), people, settings))
  columns <- call_engine(rs_move_probabilities, input, explain_moves(cells, people))
  labels <- list(key = flows$pair, year = flows[["year"]], sex = flows[["sex"]])
  result <- new_result(pairs$keys, labels, 1L, list(age = flows$age, first = own), columns)
  remember_keys(result, keys)
}

move_settings <- function(counts, age_at, pool) {
  is_census <- check_choice(counts, c("events", "transitions")) == "transitions"
  is_age_at_move <- check_choice(age_at, c("end", "move")) == "move"
  if (is_census && is_age_at_move) {
    stop_input(
      "argument", "Transitions have no age at the move.", i = "Leave out `age_at`, or use `counts = \"events\"`."
    )
  }
  list(is_census = is_census, is_age_at_move = is_age_at_move, pool = check_flag(pool))
}

inform_if_sex_skips_years <- function(flows) {
  if (all(c("year", "sex") %in% names(flows))) {
    present <- vctrs::vec_unique(flows[c("group", "year", "sex")])
    date <- vctrs::vec_group_id(present[c("group", "year")])
    n_sexes <- tabulate(vctrs::vec_unique(present[c("group", "sex")])$group)
    lone <- tabulate(date)[date] < n_sexes[present$group]
    if (any(lone)) {
      inform_input(
        "moves_partial",
        sprintf("`moves` has only one sex in %s.", enumerate(sort(unique(present$year[lone])))),
        i = "The other sex counts as having no moves in those years. If it was not observed, leave those years out."
      )
    }
  }
}

# One row for each row of the result, in its order.
merge_flows <- function(flows, people, pairs, settings) {
  if (settings$pool) {
    flows$year <- NULL
  }
  # A year without rows would keep the probabilities of the year before.
  occasion <- vctrs::vec_group_id(flows[intersect(c("group", "year", "sex"), names(flows))])
  is_still <- tabulate(occasion[flows$value > 0], max(occasion))[occasion] == 0
  is_kept <- flows$value > 0 | is_still & !duplicated(occasion)
  # Ages that are all far apart would look like wider groups, so a zero beside one of them stays.
  ages <- sort(unique(flows$age[is_kept]))
  if (length(ages) > 1 && !people$width %in% diff(if (identical(ages[1:3], c(0L, 1L, 5L))) ages[-2] else ages)) {
    is_kept[utils::head(which(flows$age == max(ages) - people$width), 1)] <- TRUE
  }
  flows <- vctrs::vec_slice(flows, is_kept)
  if (settings$is_age_at_move) {
    # Each count is listed at both of the ages that its people may have at the end; the engine halves it.
    older <- vctrs::vec_slice(flows, flows$value > 0)
    input <- list(age = older$age, width = people$width, open_age = people$open_age[pairs$from[older$pair]])
    older$age <- call_engine(rs_ages_after_step, input)
    flows <- vctrs::vec_rbind(flows, older)
  }
  merged <- sort_keys(flows[intersect(c("pair", "group", "year", "sex", "age"), names(flows))])
  merged$distinct$value <- sum_groups(flows$value, merged$id)
  merged$distinct
}

# The `people` behind each of `cells`, and the `periods` of their moves if any is not a step. Pooled cells add up all
# the `dates` of their group, with or without moves.
count_people <- function(cells, dates, people, settings) {
  cell <- seq_len(row_count(cells))
  date <- NULL
  if (!is.null(dates) && settings$pool) {
    of_group <- unname(split(seq_len(row_count(dates)), dates$group))[cells$group]
    cell <- rep.int(cell, lengths(of_group))
    cells <- vctrs::vec_slice(cells, cell)
    date <- unlist(of_group)
  } else if (!is.null(dates)) {
    date <- vctrs::vec_match(cells[c("group", "year")], dates[c("group", "year")])
  }
  cells$year <- dates$counted_in[date]
  counted <- list_cohorts(people, settings$is_census)
  labels <- Reduce(intersect, list(c("key", "year", "sex", "age"), names(cells), names(counted)))
  counted <- add_up_cells(counted[c(labels, "value")])
  found <- vctrs::vec_match(cells[labels], counted[labels])
  if (anyNA(found)) {
    absent <- vctrs::vec_unique(vctrs::vec_slice(cells[setdiff(labels, "age")], is.na(found)))
    where <- name_cells(people, seq_len(min(row_count(absent), 3)), among = absent)
    stop_missing_cells(people, where, row_count(absent), "Add them, or leave their rows out of `moves`.")
  }
  years <- dates$period[date]
  value <- counted$value[found]
  list(
    people = sum_groups(value, cell),
    periods = if (any(years != people$width)) list(cell = cell, people = value, years = years, width = people$width)
  )
}

# The cells of `people`, each under the age at the end of the step of every cohort that it counts towards.
list_cohorts <- function(people, is_census) {
  cells <- list_cells(people)
  input <- list(age = cells$age, width = people$width, open_age = people$open_age[cells$key], is_census = is_census)
  cohorts <- call_engine(rs_cohort_cells, input)
  cells <- vctrs::vec_slice(cells, cohorts$cell)
  cells$age <- cohorts$age
  cells
}

explain_moves <- function(cells, people) {
  function(fault) {
    is_out <- fault$kind == "too_many_departures"
    stop_input(
      "too_many_moves",
      "`moves` has more moves than `population` has people.",
      x = sprintf(
        "At %s (by age at the end of the step), %s %s a cohort of %s.",
        name_cells(people, fault$cell + 1, among = cells),
        format_value(fault$moves), if (is_out) "leave" else "arrive in", format_value(fault$people)
      ),
      i = "Check that neither table is in thousands, and that `counts` matches how the moves were counted.",
      i = sprintf(
        "If the cell is just tiny, %smerge small states, or lower the open age in both tables.",
        if (is.null(cells[["year"]])) "" else "set `pool = TRUE`, "
      )
    )
  }
}
