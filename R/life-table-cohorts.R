# Follows birth cohorts through a mortality table's years, for `life_table(type = "cohort")`.

# The last year of a table is never taken to hold for longer than this.
longest_last_period <- 10L

# A mortality table of the cohorts' own rates, with the key `cohort` in place of years. It has `exposure` if `table`
# does. `schedules$source` is the schedule of `table` in force when the cohort reached the first age.
follow_cohorts <- function(table) {
  ages <- without_newborns(table)
  check_same_ages(table, table$schedules$key, paste(
    "A cohort needs the same age groups in every year.",
    "Add the missing rows, or give all years the same groups with `regroup_ages(width = , open_age = )`."
  ))
  periods <- list_periods(ages)
  series <- list_series(ages, periods)
  if (all(series$count == 0)) {
    stop_no_whole_cohort(ages, series, periods)
  }
  cohorts <- whole_cohorts(series, periods)
  inform_of_cohorts(ages, series, periods, cohorts)

  keys <- vctrs::vec_slice(table$keys, cohorts$key)
  keys$cohort <- cohorts$born
  keys <- sort_keys(keys)
  source <- periods$schedule[cohorts$first]
  schedules <- list(key = keys$id, grid = table$schedules$grid[source], source = source)
  schedules$sex <- table$schedules$sex[source]
  followed <- new_schedule_table(table$arg, keys$distinct, schedules, packed_grids(ages$grids))
  followed$measure <- "mx"
  rows <- check_result_size(sum(schedule_sizes(followed)), followed$keys, bytes = 2 * 4 + 11 * 8)
  input <- list(mortality = table, exposure = table$values$exposure, periods = periods, cohorts = cohorts, rows = rows)
  rates <- call_engine(rs_cohort_rates, input, explain_rates(list(mortality = table)))
  with_ordered_values(followed, rates[c("mx", "ax", if (!is.null(input$exposure)) "exposure")])
}

# Closes the holes that `without_newborns()` leaves between the grids.
packed_grids <- function(grids) {
  places <- sequence(grids$size, from = grids$first)
  first <- cumsum(grids$size) - grids$size + 1L
  list(first = first, size = grids$size, age = grids$age[places], width = grids$width[places])
}

# The schedules by key, sex and year. A `series` is those of one key and sex, and rates hold from `year` until `end`.
list_periods <- function(table) {
  schedules <- table$schedules
  series <- schedules$key * 3 + (schedules$sex %||% 0L)
  schedule <- order(series, method = "radix")
  series <- as.integer(vctrs::vec_group_id(series[schedule]))
  year <- schedules$year[schedule]
  is_last <- !duplicated(series, fromLast = TRUE)
  years <- replace(c(diff(year), NA), is_last, NA)
  # The shorter of the last two intervals, so that a gap before the last year is not repeated after it.
  before <- function(x) replace(c(NA, utils::head(x, -1)), !duplicated(series), NA)
  last_years <- pmin(before(years), before(before(years)), longest_last_period, na.rm = TRUE)
  years[is_last] <- ifelse(duplicated(series), last_years, 1L)[is_last]
  vctrs::data_frame(schedule = schedule, series = series, year = year, end = year + years)
}

# For each series: its `first` and `last` period, the `span` of years in which a cohort is born, the first cohort's
# year `born`, the `count` of cohorts that it follows to the end, and the years that the first one `needs`.
list_series <- function(table, periods) {
  first <- which(!duplicated(periods$series))
  last <- which(!duplicated(periods$series, fromLast = TRUE))
  schedule <- periods$schedule[first]
  grids <- table$grids
  top <- last_places(grids)
  width <- ifelse(grids$size > 1, grids$age[top] - grids$age[pmax(top - 1L, 1L)], 1L)[table$schedules$grid[schedule]]
  years <- periods$end - periods$year
  span <- years[order(periods$series, years, method = "radix")][first]
  span <- pmin(span, width)
  is_uneven <- tabulate(periods$series[years %% span[periods$series] != 0], length(first)) > 0
  span[is_uneven | width %% span != 0] <- 1L
  first_age <- first_ages(table)[schedule]
  needs <- last_ages(table)[schedule] - first_age + width + span
  vctrs::data_frame(
    schedule = schedule, key = table$schedules$key[schedule], first = first, last = last, span = span,
    first_age = first_age, year = periods$year[first], end = periods$end[last], born = periods$year[first] - first_age,
    needs = needs, count = pmax((periods$end[last] - periods$year[first] - needs) %/% span + 1L, 0L)
  )
}

# The cohorts by key, year of birth and sex, each with the `first` and `last` of the periods that it may meet.
whole_cohorts <- function(series, periods) {
  of <- rep.int(seq_len(row_count(series)), series$count)
  born <- sequence(series$count, from = series$born, by = series$span)
  rank <- function(series, year) series * 4 * max_year + year
  first <- findInterval(rank(of, born + series$first_age[of]), rank(periods$series, periods$year))
  cohorts <- vctrs::data_frame(
    key = series$key[of], born = born, span = series$span[of], first = first, last = series$last[of]
  )
  vctrs::vec_slice(cohorts, order(cohorts$key, born, method = "radix"))
}

name_without_year <- function(table, series) {
  name_cells(table, series$schedule, among = table$schedules[names(table$schedules) != "year"])
}

inform_of_cohorts <- function(table, series, periods, cohorts) {
  born <- unique(range(cohorts$born))
  span <- max(cohorts$span)
  lacking <- vctrs::vec_slice(series, series$count == 0)
  years <- periods$end - periods$year
  held <- which(years > series$span[periods$series] & series$count[periods$series] > 0)
  held <- held[which.max(years[held])]
  inform_input(
    "cohorts_left_out",
    sprintf(
      "Kept the %s %s. The others are left out, because `%s` does not follow them through all its ages.",
      if (length(born) == 1) "cohort" else "cohorts", paste(born, collapse = " to "), table$arg
    ),
    if (row_count(lacking) > 0) {
      bullets(paste("No cohort is complete for", name_without_year(table, utils::head(lacking, 3))), row_count(lacking))
    },
    i = if (span > 1) {
      first <- cohorts$born[[which.max(cohorts$span)]]
      sprintf(
        "The rates are for periods of several years, so cohort %d means the people born from %d to %d.",
        first, first, first + span - 1L
      )
    },
    i = if (length(held) > 0) {
      sprintf(
        "Where years are missing, the rates before them hold: those of %d are used up to %d.",
        periods$year[[held]], periods$end[[held]] - 1L
      )
    }
  )
}

stop_no_whole_cohort <- function(table, series, periods) {
  short <- series$needs - (series$end - series$year)
  nearest <- vctrs::vec_slice(series, which.min(short))
  last_year <- periods$year[[nearest$last]]
  spacing <- nearest$end - last_year
  stop_input(
    "no_whole_cohort",
    sprintf("`%s` does not follow any cohort through all its ages.", table$arg),
    x = sprintf(
      "Its rates cover %s. The first cohort, born in %d, needs rates up to %d, which is %s.",
      paste(unique(c(nearest$year, nearest$end - 1L)), collapse = " to "), nearest$born,
      nearest$year + nearest$needs - 1L, count_of(min(short), "more year")
    ),
    i = if (nearest$first == nearest$last) "One year is too few to forecast from, so first add earlier years.",
    i = sprintf(
      "Forecast them with `predict(fit_mortality(data%s), to = %d)`, and bind those rows to `data`.",
      if (length(table$keys) > 0) paste(", by =", deparse1(names(table$keys))) else "",
      last_year + (min(short) + spacing - 1L) %/% spacing * spacing
    ),
    i = if (table$measure != "mx") "The forecast has `mx`, so bind it to `life_table(data)`, which has `mx` too.",
    i = "Each later cohort needs later years. For older people alone, drop the younger ages, which needs fewer years."
  )
}

check_can_follow_cohorts <- function(table) {
  if (is.null(table$schedules$year)) {
    stop_input(
      "column",
      sprintf("`%s` needs a column `year` for a cohort life table.", table$arg),
      i = "Give the rates of every calendar year in which the cohorts live.",
      i = "If the rates are already those of cohorts, leave out `type`, and name any column `cohort` in `by`."
    )
  }
  if ("cohort" %in% fold_case(names(table$keys))) {
    stop_input(
      "argument",
      "`cohort` cannot be a key with `type = \"cohort\"`, which finds the cohorts from `year` and `age`.",
      i = "Drop the column, or rename it if it means something else."
    )
  }
}

# One cohort's rates with `year` kept would be a table of one open group for each year.
check_not_diagonal <- function(table) {
  if (length(table$grids$size) == 1 || max(table$grids$size) > 2 || is.null(table$schedules$year)) {
    return(invisible())
  }
  periods <- list_periods(table)
  age <- first_ages(table)[periods$schedule]
  at <- match(TRUE, diff(periods$series) == 0 & diff(age) == diff(periods$year))
  if (!is.na(at)) {
    stop_input(
      "diagonal",
      sprintf("`%s` follows a cohort from year to year, so no year has the ages for a life table.", table$arg),
      x = sprintf("After %s comes age %d in %d.", name_cells(table, periods$schedule[[at]], age[[at]]),
        age[[at + 1]], periods$year[[at + 1]]),
      i = "Pass the rates of all ages and years, without a key `cohort`, and set `type = \"cohort\"`.",
      i = "Or, to use these rates as they are, drop `year` and leave out `type`."
    )
  }
}

# `cohort` is a key like any other, so each cohort's table would serve a whole population of its own.
warn_if_cohorts_are_scenarios <- function(mortality, population) {
  is_cohort_table <- length(unique(mortality$keys[["cohort"]])) > 1 && is.null(mortality$schedules$year)
  if (is_cohort_table && !"cohort" %in% names(population$keys) && is.numeric(mortality$keys[["cohort"]])) {
    warn_input(
      "cohort_tables",
      sprintf("`%s` has a table for each `cohort`, so the population is projected once with each.", mortality$arg),
      i = "A projection follows the cohorts by itself. Give it the rates by `year` that these tables were made from.",
      i = "If you do mean each table as a scenario, rename `cohort` and name the new column in `by`."
    )
  }
}
