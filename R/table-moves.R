# Takes in counts of moves, and sets them against the population that made them.

as_moves <- function(data, keys) {
  require_columns(data, c("from", "to"), "moves")
  table <- mark_periods(as_schedule_table(data, "moves", c(keys, "from", "to"), "moves"), data)
  check_values(table, "moves", remedy = "Give a count of 0 or more for each direction, not net moves.")
  if (sex_both %in% sexes_in(table) && length(sexes_in(table)) > 1) {
    stop_input(
      "sex",
      "`moves` has rows for both sexes together among rows for one sex.",
      cell_bullets(table, new_cells(which(table$schedules$sex == sex_both))),
      i = "Keep only one of the two kinds."
    )
  }
  table
}

# Each origin and destination under each key: its `keys`, its `group` of the other keys, its row of the keys of
# `table` (`unit`), and the rows of the keys of `people` that it leads `from` and `to`.
pair_states <- function(table, people, keys, state) {
  others <- people
  others$keys <- vctrs::vec_unique(people$keys[names(people$keys) != state])
  joined <- join_keys(list(moves = table, population = others), c(keys, "from", "to"))
  find <- function(end) {
    shared <- joined$keys[names(others$keys)]
    shared[[state]] <- joined$keys[[end]]
    found <- compare_keys(shared, people$keys[names(shared)], "population")
    if (anyNA(found)) {
      absent <- vctrs::vec_unique(vctrs::vec_slice(shared, is.na(found)))
      stop_input(
        "state",
        sprintf("`%s` in `moves` has a state that `population` lacks.", end),
        bullets(paste("Missing:", describe_cells(utils::head(absent, 3))), row_count(absent)),
        i = "Spell the states alike in both tables. Moves from or to anywhere else belong in `migration`."
      )
    }
    found
  }
  list(
    keys = joined$keys, group = sort_keys(joined$keys[!names(joined$keys) %in% c("from", "to")])$id,
    unit = joined$units$moves, from = find("from"), to = find("to")
  )
}

# The population of the states that `pairs` join, with the `width` of its groups.
people_in_states <- function(people, pairs) {
  people <- check_no_gaps(keep_schedules(people, people$schedules$key %in% c(pairs$from, pairs$to)))
  people$width <- common_width(people)
  people
}

# The checked population at the dates that the moves need, with each key's `open_age`.
people_at_risk <- function(people, table) {
  if (!is.null(table$schedules$year) && !is.null(people$schedules$year)) {
    people <- keep_schedules(people, people$schedules$year %in% table$schedules$counted_in)
  }
  people <- check_population(people)
  check_same_ages(people, people$schedules$key)
  if (!any(sexes_in(table) < sex_both)) {
    check_sexes_add_up(people)
    if (length(sexes_in(table)) > 0 && length(sexes_in(people)) > 0) {
      check_sexes_present(keep_schedules(people, people$schedules$sex < sex_both), each_sex)
    }
    inform_if_one_sex(people, table)
    people$schedules$sex <- NULL
  } else if (is.null(people$schedules$sex) && length(sexes_in(table)) > 1) {
    stop_input(
      "sex", "`moves` is split by `sex`, but `population` is not.",
      i = "Add up the sexes in `moves`, or give `population` by sex."
    )
  }
  people$open_age <- integer(row_count(people$keys))
  people$open_age[people$schedules$key] <- last_ages(people)
  people
}

schedules_of_pairs <- function(table, pairs) {
  unname(split(seq_along(table$schedules$key), table$schedules$key))[pairs$unit]
}

# A data frame with a row for each count: `pair`, `group`, `age`, `value`, and `year` and `sex` if it has them.
list_flows <- function(table, people, pairs) {
  by_unit <- schedules_of_pairs(table, pairs)
  schedules <- unlist(by_unit)
  cells <- schedule_cells(table, schedules)
  pair <- rep.int(rep.int(seq_along(by_unit), lengths(by_unit)), schedule_sizes(table)[schedules])
  place <- sequence(schedule_sizes(table)[schedules], from = table$grids$first[table$schedules$grid[schedules]])
  open_age <- people$open_age[pairs$from[pair]]
  stated <- table$grids$width[place]
  moves <- table$values$moves[cells$row]
  check_move_ages(table, cells, stated, people$width, open_age)
  warn_if_moves_end_open(cells, moves, stated, people$width, open_age)
  flows <- vctrs::data_frame(
    pair = pair, group = pairs$group[pair], year = table$schedules$year[cells$schedule],
    sex = if (any(sexes_in(table) < sex_both)) table$schedules$sex[cells$schedule],
    age = cells$age, value = moves
  )
  stays <- pairs$from[pair] == pairs$to[pair]
  if (all(stays)) {
    stop_input("empty", "`moves` has no rows between two different states.", i = "Check `from` and `to`.")
  }
  if (any(flows$value[stays] > 0)) {
    inform_input("stayers_dropped", "Left out the rows of `moves` whose `from` and `to` are the same.")
  }
  # Such a row still shows that its year was observed, so it stays as a count of 0, behind the others.
  flows$value[stays] <- 0
  vctrs::vec_slice(flows, order(stays))
}

# `stated` is the width that each cell's label gives, if any.
check_move_ages <- function(table, cells, stated, width, open_age) {
  is_misfit <- cells$age %% width != 0 | cells$age > open_age | (cells$age < open_age & stated != width)
  remedy <- "Give both tables the same groups: add up the rows of `moves`, or use `regroup_ages()` on `population`."
  misfits <- keep_cells(cells, is_misfit)
  stop_cells(table, "moves", "is for an age group that `population` lacks", misfits, remedy, class = "age")
  # Absent rows are 0, so bare lower bounds can only hint at wider groups.
  gaps <- diff(sort(unique(cells$age)))
  if (length(gaps) >= 4 && all(is.na(stated) | is.infinite(stated)) && stats::median(gaps) > width &&
    all(gaps[-(1:2)] == gaps[[3]])) {
    warn_input(
      "wider_ages",
      sprintf("The ages of `moves` are %d years apart, but are read as %d-year groups.", gaps[[3]], width),
      i = remedy
    )
  }
}
