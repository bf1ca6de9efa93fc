# What `extend_ages()` can take.

# Kannisto's curve describes old age only.
lowest_extended_age <- 50L

as_extendable <- function(data, keys, open_age, has_mortality) {
  table <- as_measures(data, keys)
  check_extendable_columns(table)
  check_mortality_needed(table, has_mortality)
  table <- check_no_gaps(table)
  if (has_migrant_counts(table)) {
    table <- mark_periods(table, data)
  }
  check_same_ages(table)
  check_higher_open_age(table, open_age)
  if (!has_own_mortality(table)) {
    warn_if_last_group_closed(table)
  }
  for (name in people_columns(table)) {
    check_values(table, name, remedy = "Give a count of 0 or more in every cell.")
  }
  if ("population" %in% names(table$values)) {
    judge_totals(table)
  }
  table
}

people_columns <- function(table) {
  intersect(c("population", lecture_columns$population), names(table$values))
}

has_own_mortality <- function(table) {
  any(vapply(c(rates_first, "LFx"), function(set) all(set %in% names(table$values)), TRUE))
}

check_extendable_columns <- function(table) {
  has_people <- length(people_columns(table)) > 0
  if (has_newborns_row(table) || (table$by_age_reached && has_own_mortality(table))) {
    stop_input(
      "column", "`data` has the survival of cohorts over a step, which cannot be extended as it is.",
      i = "Make a life table of it first, as in `extend_ages(life_table(data), open_age = 100)`."
    )
  }
  if (table$by_age_reached || !(has_people || has_own_mortality(table))) {
    stop_input(
      "column", "`data` has neither mortality nor a population by `age`.",
      x = sprintf("It has %s by `%s`.", enumerate(backtick(names(table$values))), age_name(table)),
      i = "Give `mx`, `deaths` with `exposure`, a column of a life table, or `population`.",
      i = "Fertility and migration need no extension. Label an open last group of migration as in \"85+\"."
    )
  }
}

check_mortality_needed <- function(table, has_mortality) {
  if (!has_mortality && !has_own_mortality(table)) {
    stop_input(
      "argument", "`mortality` is missing, and a population alone does not say how its open group divides.",
      i = "Give death rates or a life table as `mortality`. Those of the whole country will do for a small area."
    )
  }
  if (has_mortality && length(people_columns(table)) == 0) {
    stop_input(
      "argument", "`mortality` shares out a population, but `data` has no `population`.",
      i = "Leave out `mortality` to extend the death rates of `data`."
    )
  }
}

check_higher_open_age <- function(table, open_age) {
  last <- last_ages(table)
  refuse_open_ages(
    table, last > open_age, sprintf("`open_age` is %d, but the open group of `data` already starts higher.", open_age),
    if (all(last >= open_age)) {
      sprintf("To lower the open age, use `regroup_ages(open_age = %d)`.", open_age)
    } else {
      sprintf("Extend all keys with `open_age = %d`, and then use `regroup_ages(open_age = %d)`.", max(last), open_age)
    }
  )
  check_old_enough(table, last < open_age)
  width <- last_closed_widths(table$grids)[table$schedules$grid]
  fits <- function(age) age >= last & (age - last) %% pmax(width, 1L) == 0
  if (!all(fits(open_age))) {
    ages <- Filter(function(age) all(fits(age)) && age > min(last), seq_len(max_age))
    nearest <- c(utils::tail(ages[ages < open_age], 1), utils::head(ages[ages > open_age], 1))
    refuse_open_ages(
      table, !fits(open_age),
      sprintf("Further groups of %d years do not lead from the open age of `data` to %d.",
        width[!fits(open_age)][[1]], open_age),
      if (length(nearest) > 0) {
        sprintf("Use %s.", enumerate(sprintf("`open_age = %d`", nearest), "or"))
      } else {
        "Give all keys the same groups first, with `regroup_ages(width = 5)`."
      }
    )
  }
}

# `is_extended` says which schedules are to get further groups.
check_old_enough <- function(table, is_extended) {
  refuse_open_ages(
    table, is_extended & schedule_sizes(table) < 2,
    sprintf("`%s` has only an open age group, so there is nothing to extend it from.", table$arg),
    "Add the younger ages."
  )
  refuse_open_ages(
    table, is_extended & last_ages(table) < lowest_extended_age,
    sprintf("The open group of `%s` starts below age %d, too early to be extended.", table$arg, lowest_extended_age),
    "The curve describes mortality in old age only. Add the older ages."
  )
}

refuse_open_ages <- function(table, is_bad, headline, remedy, ages = last_ages(table)) {
  if (any(is_bad)) {
    stop_input("open_age", headline, cell_bullets(table, new_cells(which(is_bad), age = ages[is_bad])), i = remedy)
  }
}

# For the messages of other verbs: whether `extend_ages()` would take the table.
can_be_extended <- function(table) {
  has_columns <- length(people_columns(table)) > 0 || has_own_mortality(table)
  has_columns && !table$by_age_reached && all(last_ages(table) >= lowest_extended_age)
}

# Points to `extend_ages()`, after the words `lead`.
extension_remedy <- function(open_age, lead) {
  sprintf("%s with `extend_ages(open_age = %d)`, which needs `mortality` for a population.", lead, as.integer(open_age))
}

# For a band that cuts the open group, which starts at `last`. `needed` is the highest bound that it asks for.
band_extension_remedy <- function(needed, last, width, arg) {
  open_age <- last + ceiling((needed - last) / width) * width
  if (last >= lowest_extended_age && isTRUE(open_age > last && open_age <= max_age)) {
    sprintf("To estimate the older ages, pass `%s` through `extend_ages(open_age = %d, mortality = )`.", arg, open_age)
  }
}
