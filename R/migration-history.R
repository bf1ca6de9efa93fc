# Takes in the counts and rates from which past migration is worked out, over the steps that all of them cover.

# Returns the engine's `input`, the `keys` of the units, and the `launch`, whose steps are those of the history.
as_residual_history <- function(components, population, keys, srb, radix) {
  counts <- without_empty_ends(as_population(population, keys))
  check_has_two_dates(counts, "Past migration is the change between counts that births and deaths do not explain.")
  rates <- lapply(as_rates(components, keys, srb, radix), without_empty_ends)
  joined <- join_keys(c(list(population = counts), rates), keys)
  cohorts <- as_cohorts(counts)
  check_same_ages(cohorts$table, cohorts$table$schedules$key)

  steps <- covered_steps(cohorts$table, rates, joined$units)
  cohorts$table <- keep_steps(cohorts$table, steps)
  check_dates_have_people(cohorts$table)
  unit <- joined$units$population
  launch <- new_launch(cohorts, steps$first[unit], steps$count[unit], date = "first count")
  rates <- check_rates(rates, joined$units, launch)
  list(input = c(rates, list(population = launch$table, units = joined$units)), keys = joined$keys, launch = launch)
}

# For each key of `counts`, the `first` year and the `count` of its latest run of steps that every table covers.
covered_steps <- function(counts, rates, units) {
  width <- counts$width
  dates <- years_by_key(counts)
  covers <- lapply(Filter(function(table) !is.null(table$schedules$year), rates), years_covered, width = width)
  units_of_key <- split(seq_along(units$population), factor(units$population, seq_along(dates)))
  runs <- vapply(seq_along(dates), function(key) {
    in_use <- unlist(lapply(names(covers), function(name) {
      covers[[name]][unique(units[[name]][units_of_key[[key]]])]
    }), recursive = FALSE)
    latest_run(dates[[key]], in_use, width)
  }, c(first = 0, count = 0))
  steps <- list(first = as.integer(runs["first", ]), count = as.integer(runs["count", ]))
  check_has_step(counts, rates, steps, dates)
  inform_of_steps_used(counts, steps, dates)
  steps
}

years_by_key <- function(table) {
  dates <- starts_date(table)
  unname(split(table$schedules$year[dates], factor(table$schedules$key[dates], seq_len(row_count(table$keys)))))
}

# Rates cover the years up to their next date, where the dates are as close as they usually are, or a step apart.
years_covered <- function(table, width) {
  lapply(years_by_key(table), function(years) {
    spacing <- if (length(years) > 1) min(diff(years)) else width
    lasts <- pmin(c(diff(years), spacing), max(spacing, width))
    sequence(lasts, from = years)
  })
}

latest_run <- function(dates, covers, width) {
  starts <- dates[(dates + width) %in% dates]
  for (years in covers) {
    starts <- starts[colSums(matrix(!outer(seq_len(width) - 1L, starts, `+`) %in% years, width)) == 0]
  }
  if (length(starts) == 0) {
    return(c(first = NA, count = 0))
  }
  count <- match(FALSE, (max(starts) - width * seq_along(starts)) %in% starts)
  c(first = max(starts) - width * (count - 1), count = count)
}

check_has_step <- function(counts, rates, steps, dates) {
  none <- which(steps$count == 0)
  if (length(none) == 0) {
    return(invisible())
  }
  step <- count_of(counts$width, "year")
  apart <- Filter(function(key) !any((dates[[key]] + counts$width) %in% dates[[key]]), none)
  if (length(apart) > 0) {
    stop_keys(
      "year", sprintf("`population` needs two dates that are one step, %s, apart.", step), counts$keys, apart,
      paste("its years are", vapply(dates[utils::head(apart, 3)], enumerate, "", shown = 4)),
      "Add a count, or use `regroup_ages(width = )` to make the age groups as wide as the time between the counts."
    )
  }
  dated <- Filter(function(table) !is.null(table$schedules$year), rates)
  spans <- vapply(dated, function(table) sprintf("`%s` has %s", table$arg, name_years(table$schedules$year)), "")
  stop_keys(
    "year", sprintf("No step of %s between two counts has both death rates and birth rates.", step), counts$keys, none,
    paste("the counts are of", vapply(dates[utils::head(none, 3)], name_years, "")),
    sprintf("Add the rates of the years between the counts. In all, %s.", enumerate(spans))
  )
}

name_years <- function(years) {
  paste(unique(range(years)), collapse = " to ")
}

inform_of_steps_used <- function(counts, steps, dates) {
  last <- steps$first + steps$count * counts$width
  # Counts that are less than a step beyond the run could not have lengthened it.
  cut <- which(vapply(dates, min, 0) <= steps$first - counts$width | vapply(dates, max, 0) >= last + counts$width)
  if (length(cut) > 0) {
    shown <- utils::head(cut, 3)
    facts <- sprintf(
      "it uses %d to %d, of counts from %s", steps$first[shown], last[shown], vapply(dates[shown], name_years, "")
    )
    lines <- if (length(counts$keys) > 0) key_bullets(counts$keys, cut, facts) else paste0("Here ", facts, ".")
    inform_input(
      "steps_left_out",
      "Migration is fitted only to the latest unbroken period that has counts, death rates and birth rates.",
      rlang::set_names(lines, rep("i", length(lines)))
    )
  }
}

keep_steps <- function(counts, steps) {
  key <- counts$schedules$key
  step <- (counts$schedules$year - steps$first[key]) / counts$width
  keep_schedules(counts, step >= 0 & step <= steps$count[key] & step == round(step))
}

check_dates_have_people <- function(counts) {
  cells <- schedule_cells(counts)
  totals <- sum_groups(counts$values$population[cells$row], date_ids(counts)[cells$schedule])
  empty <- which(starts_date(counts))[totals == 0]
  empty <- empty[!duplicated(counts$schedules$key[empty], fromLast = TRUE)]
  if (length(empty) > 0) {
    stop_keys(
      "value", "`population` is 0 at some dates, so no rate of migration can be calculated.", counts$keys,
      counts$schedules$key[empty], sprintf("it is empty in %d", counts$schedules$year[empty]),
      "Keep only consecutive dates that all have people, or leave out these populations."
    )
  }
}
