# Takes in tables of transitions and of the states that children are born into. Their absent rows are 0.

# Unlike other tables, this one means something without rows.
check_transitions_given <- function(transitions, arg = "transitions") {
  check_given(transitions, arg)
  if (!is.data.frame(transitions) || row_count(transitions) > 0) {
    check_data_frame(transitions, arg)
  }
}

# A table whose keys are `keys`, `from` and `to`, or `NULL` if it has no rows. No cell has been checked yet.
#
# The rows that agree in `keys` are a set, such as one scenario's. `sets` is a table of them, with a schedule for each
# set and year. Each schedule of the transitions has its `date`, a position among those.
as_transitions <- function(data, keys, arg = "transitions", age = "required", if_empty = "nobody moves") {
  require_columns(data, c("from", "to", "probability"), arg)
  if (row_count(data) == 0) {
    inform_input("moves_partial", sprintf("`%s` has no rows, so %s.", arg, if_empty))
    return(NULL)
  }
  table <- as_schedule_table(data, arg, c(keys, "from", "to"), "probability", age = age, reached = TRUE)
  if (all(table$schedules$sex == sex_both)) {
    table$schedules$sex <- NULL
  }
  sets <- sort_keys(table$keys[setdiff(names(table$keys), c("from", "to"))])
  dates <- list(distinct = list(key = seq_len(row_count(sets$distinct))), id = sets$id[table$schedules$key])
  if (!is.null(table$schedules$year)) {
    dates <- sort_keys(vctrs::new_data_frame(list(key = dates$id, year = table$schedules$year)))
  }
  table$schedules$date <- dates$id
  table$sets <- new_schedule_table(arg, sets$distinct, as.list(dates$distinct))
  table
}

# As `as_transitions()`, for a table without ages. Its one age is 0, that of the children.
as_child_state <- function(data, keys) {
  if (is.null(data)) {
    return(NULL)
  }
  ages <- names(data)[fold_case(names(data)) %in% c(age_names, "age_reached")]
  if (length(ages) > 0) {
    stop_input(
      "column",
      sprintf("`child_state` cannot have the column %s.", backtick(ages[[1]])),
      x = "Its probabilities are for all the births of a state, whatever the mother's age.",
      i = "Give one row for each `from` and `to`, without ages. Moves after birth go in `transitions`."
    )
  }
  as_transitions(data, keys, "child_state", "optional", if_empty = "children are born into their mother's state")
}

# Cuts the table down to the `sets`, years and sexes in use, and checks what is left. `span` is as for `check_rates()`.
# Adds the `dates` that are left.
check_transitions <- function(table, sets, span) {
  dates <- table$sets
  n_dates <- length(dates$schedules$key)
  dates$schedules$id <- seq_len(n_dates)
  table$dates <- keep_years_in_force(keep_keys(dates, sets), sets, span)$schedules
  table$schedules$date <- match(seq_len(n_dates), table$dates$id)[table$schedules$date]
  table <- keep_schedules(table, !is.na(table$schedules$date))
  check_not_total(table, "Give every row for women or for men, or leave out the column `sex`.")
  if (!is.null(table$schedules$sex)) {
    table <- keep_schedules(table, table$schedules$sex <= max(span$sexes))
  }
  if_none <- if (table$has_age) "nobody moves" else "it is 0"
  remedy <- sprintf("Give a probability from 0 to 1, or drop the row where %s.", if_none)
  check_values(table, "probability", remedy = remedy)
  table <- check_transition_ages(table, span$width)
  if (table$has_age) inform_who_stays(table, span) else inform_which_children_stay(table, span)
  table
}

# Adds to the grids the age at which each group ends, and whether it `is_used`.
check_transition_ages <- function(table, width) {
  grids <- table$grids
  is_labelled <- !is.na(grids$width)
  grids$end <- grids$age + width
  grids$end[is_labelled] <- as.integer(pmin(grids$age + grids$width, (max_age + 1) * width)[is_labelled])
  grids$is_used <- rep.int(tabulate(table$schedules$grid, length(grids$size)) > 0, grids$size)
  table$grids <- grids

  cutting <- which(grids$is_used & (grids$age %% width != 0L | grids$end %% width != 0L))
  if (length(cutting) > 0) {
    stop_input(
      "uneven_ages",
      sprintf("`%s` has age groups that split the population's, which are %d years wide.", table$arg, width),
      x = sprintf("The first is at %s.", name_grid_cell(table, cutting[[1]])),
      i = "Give probabilities for the population's groups, and for a step as long as they are wide."
    )
  }
  if (any(is_labelled)) {
    check_no_overlaps(table)
  }
  check_bare_ages(table, width)
  table
}

name_grid_cell <- function(table, cell) {
  name_cells(table, match(findInterval(cell, table$grids$first), table$schedules$grid), table$grids$age[[cell]])
}

# Beside single years, the ages 20, 25 and 30 may be three years of age or three groups of five.
check_bare_ages <- function(table, width) {
  grids <- table$grids
  ages <- which(tabulate(grids$age[grids$is_used & is.na(grids$width)] + 1L, max_age + 1L) > 0) - 1L
  # An abridged table's 0 and 1 are neighbours, though its groups are wider.
  ages <- if (identical(ages[1:3], c(0L, 1L, 5L))) ages[-2] else ages
  gaps <- diff(ages)
  is_followed_by_label <- (ages + width) %in% grids$age[grids$is_used & !is.na(grids$width)]
  if (length(gaps) == 0 || any(gaps == width) || all(utils::head(is_followed_by_label, -1))) {
    return(invisible())
  }
  fact <- sprintf(
    "It has ages %s, but the population's groups are %s wide.", enumerate(ages, shown = 6), count_of(width, "year")
  )
  remedy <- sprintf(
    "If its groups are wider, label them, as in \"%d-%d\". If nobody moves in between, add a row of 0 for age %d.",
    ages[[length(gaps)]], ages[[length(gaps) + 1]] - 1L, ages[[length(gaps)]] + width
  )
  if (length(gaps) > 1 && all(gaps == gaps[[1]])) {
    headline <- sprintf("`%s` seems to have wider age groups than the population.", table$arg)
    stop_input("uneven_ages", headline, x = fact, i = remedy)
  }
  headline <- sprintf("`%s` skips age groups, in which nobody moves.", table$arg)
  warn_input("ages_skipped", headline, x = fact, i = remedy)
}

inform_who_stays <- function(table, span) {
  grids <- table$grids
  width <- span$width
  open_age <- (max(span$n_groups) - 1L) * width
  count_to <- function(ages) cumsum(tabulate(ages[grids$is_used] + 1L, open_age + 1L))
  groups <- seq.int(0L, open_age, width)
  absent <- groups[(count_to(grids$age) == count_to(grids$end))[groups + 1L]]
  sexes <- absent_sexes(table, span)
  notes <- c(
    if (length(absent) > 0 && any(grids$is_used)) {
      sprintf("has no rows for ages %s, so nobody moves at those ages", describe_age_runs(absent, width, open_age))
    },
    sprintf("has no %s rows, so no %ss move", sexes, sexes),
    if (any(grids$is_used & grids$end - grids$age > width & grids$age < open_age)) {
      sprintf("has wider groups than the population, so each applies to all its ages in every %d-year step", width)
    }
  )
  if (length(notes) > 0) {
    inform_input("moves_partial", paste0("`", table$arg, "` ", paste(notes, collapse = "; it "), "."))
  }
}

inform_which_children_stay <- function(table, span) {
  for (sex in absent_sexes(table, span)) {
    inform_input(
      "moves_partial",
      sprintf("`%s` has no %s rows, so %s children are born into their mother's state.", table$arg, sex, sex),
      i = "Its `sex` is the child's. Without that column, the table applies to both girls and boys."
    )
  }
}

absent_sexes <- function(table, span) {
  if (!is.null(table$schedules$sex)) sex_levels[setdiff(span$sexes, sexes_in(table))]
}

# As in "0-19 and 30+", for the groups that start at `ages`.
describe_age_runs <- function(ages, width, open_age) {
  first <- ages[!(ages - width) %in% ages]
  last <- ages[!(ages + width) %in% ages]
  end <- last + width - 1L
  enumerate(paste0(first, ifelse(last == open_age, "+", ifelse(end == first, "", paste0("-", end)))))
}

# Adds each key's `from` and `to` as rows of `states`, a data frame of one column. Other states get a number beyond.
number_states <- function(table, states) {
  for (end in c("from", "to")) {
    found <- compare_keys(rlang::set_names(table$keys[end], names(states)), states, "population")
    table[[end]] <- replace(found, is.na(found), row_count(states) + 1L)
  }
  table
}

# Explains the engine's refusals of transitions. `keys` has a row for each unit, and `state` is one of its columns.
explain_transitions <- function(fault, table, keys, state) {
  schedule <- fault$schedule + 1
  unit_keys <- function(unit, columns = names(keys)) vctrs::vec_slice(keys[columns], unit + 1)
  switch(fault$kind,
    unknown_state = {
      absent <- unit_keys(fault$unit)
      absent[[state]] <- vctrs::vec_slice(table$keys[[fault$end]], table$schedules$key[[schedule]])
      stop_input(
        "state",
        sprintf("`%s` in `%s` has a state that the population lacks.", fault$end, table$arg),
        x = sprintf("There is no %s.", describe_cells(absent)),
        x = sprintf("It is needed at %s.", name_cells(table, schedule, first_ages(table)[[schedule]])),
        i = "Spell it alike in every table, or add it, with a population of 0 if nobody lives there yet.",
        i = if (table$has_age) "Moves to and from the world outside the states go in `migration`."
      )
    },
    moves_beyond_open_group = stop_input(
      "uneven_ages",
      sprintf("`%s` has ages inside the population's open group, %d+.", table$arg, fault$open_age),
      x = sprintf("The first is at %s.", name_cells(table, schedule, fault$age)),
      i = sprintf("Give one probability for everybody aged %d or more.", fault$open_age)
    ),
    probabilities_above_one = {
      table$keys$to <- NULL
      share <- if (!table$has_age) {
        "the children of mothers in `from` who are born into `to`"
      } else if (table$by_age_reached) {
        "the cohort in `from` who move in one step"
      } else {
        "the survivors in `from` who move in one step"
      }
      stop_input(
        "probability",
        sprintf("The probabilities in `%s` out of one cell sum to more than 1.", table$arg),
        x = sprintf("They sum to %s at %s.", format_value(fault$sum), name_cells(table, schedule, fault$age)),
        i = sprintf("Give the share of %s. If these are percentages, divide them by 100.", share),
        i = if (fault$staying > 0) {
          sprintf("The row with `from` equal to `to` holds %s, and can be dropped.", format_value(fault$staying))
        }
      )
    },
    open_ages_differ = stop_input(
      "uneven_ages",
      "The states of `population` must have the same age groups.",
      x = sprintf(
        "The last group is %d+ at %s, but %d+ at %s.",
        fault$age, describe_cells(unit_keys(fault$unit)), fault$other_age, describe_cells(unit_keys(fault$other))
      ),
      i = sprintf("Add the missing ages, or use `regroup_ages(open_age = %d)`.", min(fault$age, fault$other_age)),
      i = if (min(fault$age, fault$other_age) >= lowest_extended_age) {
        extension_remedy(max(fault$age, fault$other_age), "Or estimate the older ages")
      }
    )
  )
}
