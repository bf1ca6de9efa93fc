# Takes in tables of targets, and pairs each target with the rates that it scales.

# `measure` is "tfr" or "e0". A number, or one for each sex by name, stands for a table.
as_target_table <- function(target, measure) {
  check_given(target, "target")
  if (is.data.frame(target)) {
    return(check_data_frame(target))
  }
  target <- plain_numbers(target)
  is_by_sex <- measure == "e0" && is_named_by_sex(target)
  if (!is.numeric(target) || (length(target) != 1 && !is_by_sex)) {
    stop_argument(
      "target", sprintf("a number or a data frame with `%s`", measure), target,
      i = "Several targets need a data frame that gives each its `year`, `sex` or key."
    )
  }
  columns <- rlang::set_names(list(as.double(target)), measure)
  columns$sex <- if (is_by_sex) names(target)
  vctrs::new_data_frame(columns)
}

# A single number may carry any name, left over from where it was computed.
is_named_by_sex <- function(x) {
  length(names(x)) > 1 || (length(names(x)) == 1 && !is.na(match_sex(names(x))))
}

as_target <- function(data, keys, measure) {
  target <- as_schedule_table(data, "target", keys, measure, age = "optional")
  if (any(target$grids$age != 0)) {
    stop_input(
      "age", sprintf("`target` has rows by `age`, but `%s` is one number for all ages.", measure),
      i = if (measure == "e0") {
        "Keep the rows of age 0, which hold the life expectancy at birth."
      } else {
        "If `tfr` is the same at every age, keep one row of each and drop `age`. Rates by age belong in `fertility`."
      }
    )
  }
  if (measure == "tfr") {
    target <- keep_mothers(target)
  }
  check_values(target, measure, min = -Inf)
  target
}

# Rates that are about to be scaled:
#
# * `rates`: a schedule table, cut down to the schedules in use. The caller checks it.
# * `labels`: a schedule table of the result. Its schedules also have their `source` among those of `rates`, and their
#   target's `value`, or NA to stay as they are.
new_scaling_plan <- function(rates, labels) {
  list(rates = rates, labels = labels)
}

# Lays out the result. `goals` become the schedules of its labels.
plan_targets <- function(rates, target, keys, start) {
  joined <- join_keys(list(target = target, rates = rates), keys)
  counts <- tabulate(target$schedules$key, row_count(target$keys))
  own <- joined$units$target
  chosen <- sequence(counts[own], from = (cumsum(counts) - counts + 1L)[own])
  goals <- list(key = rep.int(seq_along(own), counts[own]))
  goals$value <- target$values[[1]][schedule_cells(target, chosen)$row]
  goals$year <- target$schedules$year[chosen]
  goals$sex <- target$schedules$sex[chosen] %||% rep(only_sex(keep_keys(rates, joined$units$rates)), length(chosen))

  in_force <- rates_in_force(rates, joined)
  if (!is.null(goals$year)) {
    goals$source <- in_force$order[in_force$place(goals, goals$year)]
    goals <- if (is.null(start)) goals else Map(c, goals, years_before(goals, start, rates, in_force)[names(goals)])
  } else {
    # A target for all time scales the rates of every year.
    goals <- spread_over(goals, in_force$place(goals, NULL), in_force$place(goals, max_year), in_force$order)
    goals$year <- rates$schedules$year[goals$source]
  }
  goals <- lapply(goals, `[`, order(schedule_rank(goals), method = "radix"))
  goals$grid <- rates$schedules$grid[goals$source]
  is_used <- tabulate(goals$source, length(rates$schedules$key)) > 0
  labels <- new_schedule_table(rates$arg, joined$keys, goals, rates$grids)
  labels$schedules$source <- cumsum(is_used)[goals$source]
  new_scaling_plan(keep_schedules(rates, is_used), labels)
}

only_sex <- function(rates) {
  sexes <- sexes_in(rates)
  if (length(sexes) > 1) {
    stop_input(
      "sex",
      sprintf("`target` has no `sex`, but `%s` has rates for more than one.", rates$arg),
      i = "Give each sex its own life expectancy, in a column `sex` or as in `c(female = 84, male = 80)`."
    )
  }
  if (length(sexes) == 1) sexes
}

# `order` sorts the rates' schedules by key, sex and year. `place(goals, year)` finds there the schedule that holds in
# `year` for each of the goals' keys and sexes; without `year`, their first.
rates_in_force <- function(rates, joined) {
  schedules <- rates$schedules
  series <- schedules$key * 3 + (schedules$sex %||% 0)
  rank <- function(series, year) series * (2 * max_year + 2) + year
  ranks <- rank(series, schedules$year %||% -max_year)
  sorted <- order(ranks, method = "radix")
  place <- function(goals, year, what = "target") {
    wanted <- joined$units$rates[goals$key] * 3 + (if (is.null(schedules$sex)) 0 else goals$sex)
    first <- match(wanted, series[sorted])
    found <- if (is.null(year)) first else findInterval(rank(wanted, year), ranks[sorted])
    where <- function(is_bad, year = NULL) {
      shown <- utils::head(which(is_bad), 3)
      describe_cells(vctrs::vec_slice(joined$keys, goals$key[shown]), year[shown], goals$sex[shown])
    }
    if (anyNA(first)) {
      is_absent <- is.na(first) & !duplicated(wanted)
      remedy <- "Add them, or give `target` a row for each sex that the rates have, and for no other."
      stop_missing_cells(rates, where(is_absent), sum(is_absent), remedy)
    }
    if (any(found < first)) {
      stop_input(
        "year",
        sprintf("`%s` lies before the first year of `%s`.", what, rates$arg),
        bullets(paste("No rates apply yet to", where(found < first, rep_len(year, length(found)))), sum(found < first)),
        i = sprintf("Begin in %d or later, or add earlier rates.", max(schedules$year[sorted[first[found < first]]]))
      )
    }
    found
  }
  list(order = sorted, place = place)
}

# Repeats each of the goals for the schedules at the places `from` to `to` of `order`.
spread_over <- function(goals, from, to, order) {
  goals <- lapply(goals, rep.int, times = to - from + 1L)
  goals$source <- order[sequence(to - from + 1L, from = from)]
  goals
}

# The rates that hold, unscaled, from `start` until the first target of each key and sex.
years_before <- function(goals, start, rates, in_force) {
  first <- keep_cells(goals, !duplicated(goals$key * 3 + (goals$sex %||% 0)) & goals$year > start)
  from <- in_force$place(first, start, "start")
  before <- spread_over(first, from, in_force$place(first, first$year - 1L), in_force$order)
  before$year <- pmax(rates$schedules$year[before$source] %||% rep(start, length(before$source)), start)
  before$value[] <- NA
  before
}

# The engine's columns for a plan whose rates have been checked.
meet_targets <- function(entry, plan, measure) {
  labels <- plan$labels
  rows <- check_result_size(sum(as.double(schedule_sizes(labels))), labels$keys, bytes = 3 * 4 + 2 * 8)
  call_engine(entry, list(rates = plan$rates, targets = labels$schedules, rows = rows), function(fault) {
    switch(fault$kind,
      unreachable = stop_unreachable(fault, plan, measure),
      width_unknown = stop_input(
        "age",
        sprintf("`%s` has a single age group of unknown width, and so no total fertility rate.", plan$rates$arg),
        x = sprintf("It is at %s.", name_cells(plan$rates, fault$schedule + 1, fault$age)),
        i = "Label it with both its ends, as in \"15-49\"."
      ),
      explain_rates(list(mortality = plan$rates))(fault)
    )
  })
}

stop_unreachable <- function(fault, plan, measure) {
  # Rounded inwards, so that both ends can be typed back in.
  range <- c(ceiling(fault$low * 1000), floor(fault$high * 1000)) / 1000
  range <- if (range[[1]] <= range[[2]]) range else c(fault$low, fault$high)
  stop_input(
    "unreachable",
    sprintf("`%s` cannot be scaled to the `%s` of `target`.", plan$rates$arg, measure),
    x = sprintf(
      "The target for %s is %s, and the reachable range is %s to %s.", name_cells(plan$labels, fault$target + 1),
      format_value(plan$labels$schedules$value[[fault$target + 1]]), format_value(range[[1]]), format_value(range[[2]])
    ),
    i = sprintf(
      "Give `%s` in %s, or start from rates that are nearer to it.",
      measure, if (measure == "tfr") "births per woman" else "years"
    )
  )
}
