# Notices tables whose oldest ages were filtered out. A bare last age is open, so nothing else would refuse them.
# Made-up populations and rates often look the same, so those two get only a message.

cut_remedy <- "If you dropped the oldest ages, use `regroup_ages(open_age = )` on the whole table instead."

# `findings` are the schedules whose open group lives far longer than the ages before it lead one to expect.
inform_of_cut_mortality <- function(table, findings) {
  if (length(findings$schedule) > 0) {
    shown <- lapply(findings, utils::head, 3)
    where <- name_cells(table, shown$schedule, shown$age)
    excess <- vapply(round(shown$value), count_of, "", "year")
    facts <- sprintf("This makes life expectancy about %s too high at %s", excess, where)
    inform_input(
      "ageless",
      sprintf(
        "The last age group of `%s` stands for all older ages, but its death rate is too low for that.",
        table$arg
      ),
      bullets(facts, length(findings$schedule)),
      i = cut_remedy,
      i = paste(
        "If the rate is based on few deaths, use `graduate()`.",
        "If the group covers many ages, give a table whose last group starts at 85 or later."
      )
    )
  }
}

# An open group that starts this early should be much larger than the groups before it. If not, ages were cut off.
inform_if_population_cut <- function(table, mortality, width) {
  last <- last_places(table$grids)
  age <- table$grids$age[last]
  is_early <- is.na(table$grids$width[last]) & age <= (if (width == 1) 84 else 65) & age < max(mortality$grids$age)
  early <- if (any(is_early)) keep_schedules(table, is_early[table$schedules$grid])
  finding <- if (length(early$schedules$key) > 0) find_implausible(rs_judge_open_group, early)
  if (!is.null(finding)) {
    inform_input(
      "small_open_group",
      sprintf("The last age group of `%s` is taken as %d+, but looks too small for that.", table$arg, finding$age),
      i = cut_remedy,
      i = sprintf("If the group does include all older people, label it \"%d+\".", finding$age)
    )
  }
}

# The same for a `margin` of `constrain_to()`: its last group shrinks the many ages that it is taken to cover.
warn_if_totals_cut <- function(margin, cells) {
  total <- margin$total_of_cell
  if (!margin$table$has_age) {
    return(invisible())
  }
  is_last <- is.na(margin$cells$end) & tabulate(total[cells$age > margin$cells$age[total]], length(margin$totals)) > 0
  sums <- sum_groups(cells$value, total, length(margin$totals))
  factor_of <- function(which) sum(margin$totals[which]) / sum(sums[which])
  if (isTRUE(far_factor * factor_of(is_last) < factor_of(!is_last))) {
    warn_input(
      "small_open_group",
      sprintf(
        "The last age group of `%s` is taken as %d+, so all those ages are multiplied by %.3g.",
        margin$table$arg, margin$cells$age[is_last][[1]], factor_of(is_last)
      ),
      i = "If it ends earlier, say so with a label such as \"60-64\". Older ages then stay as they are."
    )
  }
}

# The same for moves, whose absent rows are 0: the last age would hold the moves of all older people.
warn_if_moves_end_open <- function(cells, moves, stated, width, open_age) {
  last <- max(cells$age)
  is_last <- cells$age == last & is.na(stated) & last < open_age
  if (last >= 50 && sum(moves[is_last]) > max(2 * sum(moves[cells$age == last - width]), 20)) {
    warn_input(
      "moves_end_open",
      sprintf("The last age of `moves`, %d, is taken as one group, but has enough moves for all older ages too.", last),
      i = sprintf(
        "If it includes all older ages, make it the last group of `population` with `regroup_ages(open_age = %d)`.",
        last
      )
    )
  }
}
