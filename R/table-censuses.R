# Takes in the two dates that the methods of cohort change start from, and explains the engine's findings.

# The `table` of the base and the launch, the launch year `start`, the `interval` between the two, the groups' `width`,
# each key's `n_groups`, the lowest `open_age`, and the `sexes` (`NULL` if the table has none).
as_censuses <- function(population, keys, start, base) {
  table <- as_population(population, keys)
  check_has_two_dates(table, "Add an earlier census. With one date and rates of birth and death, use `project_ccm()`.")
  start <- launch_year(table, start)
  base <- base_year(table, start, base)
  table <- keep_years(table, c(start, base), arg = c("start", "base"))
  table <- check_censuses(
    table, table$schedules$key,
    sex_remedy = "Add them. Every key needs the same sexes at both dates.",
    age_remedy =
      paste(
        "Both dates need the same age groups. Add the rows, or match them with `regroup_ages(width = , open_age = )`.",
        "If one date's open group starts earlier, `extend_ages()` can also estimate its older ages."
      )
  )
  sexes <- sexes_in(table)
  n_groups <- groups_by_key(table)
  censuses <- list(
    table = table, start = start, interval = start - base, width = table$width, n_groups = n_groups,
    open_age = lowest_open_age(table, n_groups), sexes = if (length(sexes) > 0) sexes
  )
  check_interval(censuses)
  censuses
}

# Checks the dates that are left in the table. Schedules with the same number in `group` need the same ages.
check_censuses <- function(table, group, sex_remedy, age_remedy) {
  check_sexes_present(table, sexes_in(table), sex_remedy)
  check_same_ages(table, group, age_remedy)
  table <- check_cohorts(table)
  inform_if_open_ages_differ(table)
  table
}

# `base`, or the table's latest year before `start`.
base_year <- function(table, start, base) {
  year <- table$schedules$year
  if (!is.null(base)) {
    return(check_base_year(base, start))
  }
  if (min(year) >= start) {
    stop_input(
      "year",
      sprintf("`population` has no date before the launch in %d.", start),
      x = sprintf("Its first rows are for %s.", name_cells(table, which.min(year))),
      i = "Add an earlier census, or set `start` to a later one."
    )
  }
  max(year[year < start])
}

check_interval <- function(censuses) {
  interval <- censuses$interval
  dates_of <- function(key) {
    keys <- vctrs::vec_slice(censuses$table$keys, key)
    sprintf("The dates of %s are %d and %d", describe_cells(keys), censuses$start - interval, censuses$start)
  }
  if (interval %% censuses$width != 0) {
    stop_input(
      "year",
      "The two dates of `population` must be a whole number of age groups apart.",
      x = sprintf("%s, and its groups are %s wide.", dates_of(1), count_of(censuses$width, "year")),
      i = "Choose other dates with `base` and `start`, or split the groups with `regroup_ages(width = 1)`."
    )
  }
  if (interval > censuses$open_age) {
    stop_input(
      "year",
      "The two dates of `population` are too far apart to follow any cohort.",
      x = sprintf("%s, and its open group is %d+.", dates_of(which.min(censuses$n_groups)), censuses$open_age),
      i = "Choose a later `base`, or give the population a higher open age."
    )
  }
}

# For the methods that use child-woman ratios.
check_possible_mothers <- function(censuses) {
  warn_if_sex_is_key(list(censuses$table))
  needed <- 45L + censuses$interval - censuses$width
  if (censuses$open_age < needed) {
    inform_input(
      "open_mothers",
      sprintf("Child-woman ratios count everybody in the open group, %d+, as a possible mother.", censuses$open_age),
      i = sprintf("With an open age of %d or more, they count only the ages of childbearing.", needed)
    )
  }
}

# The number of `rows` in a projection of the censuses' keys `units`, and a function from `once()` for its `labels`.
plan_cohort_change <- function(censuses, keys, units, steps) {
  n_groups <- censuses$n_groups[units]
  rows <- sum(as.double(n_groups)) * max(length(censuses$sexes), 1) * (steps + 1)
  list(
    rows = check_result_size(rows, keys, bytes = 3 * 4 + 8),
    labels = once(function() {
      new_panel(keys, censuses$start, censuses$interval, steps + 1L, censuses$sexes, censuses$width, n_groups)
    })
  )
}

# `keys` has a row for each unit.
warn_if_explosive <- function(explosive, keys, remedy) {
  count <- length(explosive$unit)
  if (count > 0) {
    shown <- lapply(explosive, utils::head, 3)
    where <- describe_cells(vctrs::vec_slice(keys, shown$unit), shown$year)
    warn_input(
      "explosive",
      sprintf("Growth compounds to an implausible size in %s.", count_of(count, "population")),
      bullets(sprintf("The total is %s times the launch's at %s", format_value(signif(shown$factor, 3)), where), count),
      i = remedy
    )
  }
}
