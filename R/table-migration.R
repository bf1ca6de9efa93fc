# Takes in migration tables.

# No cell has been checked yet.
as_migration <- function(data, keys, arg = "migration", reached = FALSE) {
  values <- migration_columns(data, keys, arg)
  table <- as_schedule_table(data, arg, keys, values, age = "optional", reached = reached)
  table$compared <- if (values[[1]] %in% net_names) gross_flows_beside(data, keys)
  if (has_migrant_counts(table)) {
    table <- mark_periods(table, data)
  }
  table$is_cohort_residual <- identical(timing_of(data), "even")
  table$is_for_both_sexes <- identical(sexes_in(table), sex_both)
  if (table$is_for_both_sexes) {
    table$schedules$sex <- NULL
  }
  if (inherits(data, "cohortcast_tbl") && is_projection(data) && !is.null(table$schedules$year)) {
    warn_input(
      "flows_dated_late",
      sprintf("`%s` looks like a projection, whose migrants are dated by the end of their step.", arg),
      x = "In a table of migration, `year` is the start of a step, so these migrants move one step late.",
      i = "Keep only the labels and `migration`, and date each step by its start.",
      i = "Their ages are those at the end of the step, so project with `migration_timing = \"end\"`."
    )
  }
  table
}

# Gross flows are read only where there is no net migration.
migration_columns <- function(data, keys, arg) {
  present <- migration_names[has_columns(data, migration_names)]
  if (length(present) == 0) {
    stop_missing_column(data, backtick(migration_names), arg)
  }
  if (present[[1]] %in% net_names) {
    return(present[present %in% net_names])
  }
  check_keys_beside_gross_flows(keys)
  present
}

has_migrant_counts <- function(table) {
  any(migrant_count_names %in% names(table$values))
}

# Checks the schedules that are left in the table.
check_migration <- function(table) {
  table <- check_no_gaps(table)
  check_same_ages(table, remedy = "Add them; use 0 where nobody moves.")
  if (has_gross_flows(table)) {
    return(check_gross_flows(table))
  }
  lapply(names(table$values), check_values, table = table, min = -Inf, remedy = "Use 0 where nobody moves.")
  if (!is.null(table$values$migration_rate) && !has_residual_rates(table)) {
    check_not_per_thousand(table, "migration_rate")
  }
  warn_if_gross_flows_differ(table)
}

# A small cohort may really grow many times over, but none loses more than itself.
has_residual_rates <- function(table) {
  isTRUE(table$is_cohort_residual) && !any(table$values$migration_rate < -1, na.rm = TRUE)
}

# The schedules that hold in `span`. Where `year` names periods, each gets its `period`: the years that its counts took.
keep_migration_in_force <- function(table, keys, span) {
  table <- settle_edited_counts(table, span$width)
  check_counts_span_steps(table, span$width)
  kept <- keep_years_in_force(table, keys, span)
  schedules <- table$schedules
  if (!is.null(schedules$last_year)) {
    # A period that is not in use still shows whether its neighbour includes its last year.
    in_use <- schedules$start %in% kept$schedules$start
    years <- period_lengths(schedules$year, schedules$last_year, schedules$key, span$width, table$arg, in_use)
    kept$schedules$period <- replace(years, is.na(years), span$width)[in_use]
  }
  kept
}

# Whether each schedule's `year` is no period.
has_bare_year <- function(table) {
  rep_len(is.na(table$schedules$last_year %||% NA), length(table$schedules$key))
}

# A count under a bare year is for a whole step, so yearly counts beside five-year steps would be taken at a fifth of
# their size.
check_counts_span_steps <- function(table, width) {
  if (!has_migrant_counts(table) || is.null(table$schedules$year) || width == 1) {
    return(invisible())
  }
  dates <- which(starts_date(table))
  year <- table$schedules$year[dates]
  is_bare <- utils::head(has_bare_year(table)[dates], -1)
  close <- which(diff(year) < width & diff(table$schedules$key[dates]) == 0 & is_bare)
  if (length(close) > 0) {
    stop_input(
      "year",
      sprintf("The counts in `%s` are dated closer than a step of %d years.", table$arg, width),
      x = describe_next_date(table, dates[[close[[1]]]], dates[[close[[1]] + 1]]),
      i = paste0("Sum them over each whole step and date them at its start", or_give_rate(table)),
      i = period_remedy(year[close[[1]] + 0:1])
    )
  }
}

# Ends a remedy. A net rate would leave gross flows unread.
or_give_rate <- function(table) {
  if (has_gross_flows(table)) "." else ", or give `migration_rate`."
}

warn_if_women_get_all <- function(table, sexes) {
  if (table$is_for_both_sexes && length(sexes) == 1 && has_migrant_counts(table)) {
    warn_input(
      "migration_of_both_sexes",
      sprintf(
        "`%s` counts both sexes together, but only women are projected, so all its migrants are taken to be women.",
        table$arg
      ),
      i = paste0("Give the women's own migration", if (!has_gross_flows(table)) ", or `migration_rate`", ".")
    )
  }
}

# A nation's net migrants, given once, would be multiplied by the number of its regions. `keys` are the population's.
inform_if_counts_shared <- function(table, keys) {
  if (!has_migrant_counts(table)) {
    return(invisible())
  }
  own <- intersect(names(keys), names(table$keys))
  count_distinct <- function(columns) if (length(columns) == 0) 1L else vctrs::vec_unique_count(keys[columns])
  absent <- Filter(function(key) count_distinct(c(own, key)) > count_distinct(own), setdiff(names(keys), own))
  if (length(absent) > 0) {
    inform_input(
      "migration_shared",
      sprintf(
        "`%s` has no %s, so its counts are not divided: each population gets them in full.",
        table$arg, enumerate(backtick(absent), "or")
      ),
      i = paste0("If they are totals for all populations, divide them among the populations", or_give_rate(table))
    )
  }
}

oldest_migrants <- 100L

# The places, among the ages of the grids in use, of last groups that leave older people out.
early_ends <- function(table, open_age) {
  last <- last_places(table$grids)[unique(table$schedules$grid)]
  # Offices stop their tables where hardly anybody is left to move.
  last[table$grids$age[last] < min(open_age, oldest_migrants) & !is.infinite(table$grids$width[last])]
}

covers_some_ages <- function(table, open_age) {
  table$has_age && (any(first_ages(table) > 0) || length(early_ends(table, open_age)) > 0)
}

inform_how_migration_is_spread <- function(table, sexes, open_age, width) {
  absent <- if (!is.null(table$schedules$sex)) setdiff(sexes, sexes_in(table))
  grids <- table$grids
  # Counts by five-year groups are usually those of five years, and counts by single ages those of one.
  own_width <- if (has_migrant_counts(table)) {
    setdiff(grids$group_width[table$schedules$grid[has_bare_year(table)]], c(width, NA))
  }
  notes <- c(
    if (!table$has_age) "has no `age`, so it is spread by `migration_schedule()`",
    if (covers_some_ages(table, open_age)) "covers only some ages, so nobody else moves",
    if (is.null(table$schedules$sex) && length(sexes) == 2 && has_migrant_counts(table)) {
      "has no `sex`, so its counts are halved between the sexes"
    },
    if (length(own_width) > 0) {
      sprintf(
        "has age groups of %s, but its counts are taken to be those of one step of %s",
        count_of(own_width[[1]], "year"), count_of(width, "year")
      )
    },
    sprintf("has no %s rows, so no %ss move", sex_levels[absent], sex_levels[absent])
  )
  if (length(notes) > 0) {
    inform_input(
      "migration_spread", paste0("`", table$arg, "` ", paste(notes, collapse = "; it "), "."),
      i = if (length(own_width) > 0) "If they cover another period, give it as their `year`, as in \"2020-2021\".",
      i = open_label_remedy(table, early_ends(table, open_age))
    )
  }
}

# A bare age does not say so, but one of these `places` may be an open group.
open_label_remedy <- function(table, places) {
  grids <- table$grids
  age <- utils::head(grids$age[places[table$has_age & is.na(grids$width[places])]], 1)
  sprintf(
    "If its last group is open, label it \"%d+\", or close the population there with `regroup_ages(open_age = %d)`.",
    age, age
  )
}

# The `migration_timing` to project `migration` with: the user's, else the one that the table remembers.
choose_timing <- function(migration_timing, migration) {
  choices <- c("even", "end")
  own <- timing_of(migration)
  if (identical(migration_timing, choices)) {
    return(own %||% choices[[1]])
  }
  check_choice(migration_timing, choices)
  if (!is.null(own) && own != migration_timing) {
    warn_input(
      "timing_overridden",
      sprintf("`migration` was made for `migration_timing = \"%s\"`, but \"%s\" is used.", own, migration_timing),
      x = switch(own,
        end = "Its ages are those at the end of a step, so half of them now join the wrong cohort.",
        even = "Its numbers allow for migrants who die in the step, so the later count will not be reproduced."
      ),
      i = sprintf(
        "Leave out `migration_timing`, or estimate them with `residual_migration(method = \"%s\")`.",
        switch(own, end = "cohort", even = "end")
      )
    )
  }
  migration_timing
}
