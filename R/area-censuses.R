# Takes in the counts of systems of areas, and chooses the dates to use.

# The engine's `HISTORY_YEARS`: it looks no further back, unless it has to for a second date.
area_history_years <- 25L

# Checked counts:
#
# * `table`: the population at the `dates` in use, which are `interval` years apart and end at `start`.
# * `area`: the name of its last key, or `NULL`; `sexes`, or `NULL` if it has none.
# * `systems`: a data frame of the other keys. Each system has `sizes` areas, from the table's key `first` on, and
#   `launch` people.
as_areas <- function(population, keys, start) {
  table <- as_area_table(population, keys)
  if (length(unique(table$schedules$year)) < 2) {
    check_has_two_dates(table, "Add an earlier census. With one date and rates, use `project_ccm()`.")
  }
  systems <- sort_keys(table$keys[setdiff(names(table$keys), keys$area)])
  system <- systems$id
  start <- launch_year(table, start)
  if (!start %in% table$schedules$year) {
    keep_years(table, start)
  }
  base_year(table, start, NULL)
  years <- years_in(table)
  check <- function(table) {
    check_censuses(
      table, system[table$schedules$key],
      sex_remedy = "Add them, with 0 where nobody lives. Every area needs the same sexes at every date.",
      age_remedy = paste(
        "Add them, with 0 where nobody lives. If the age groups differ between areas or dates, match them with",
        "`regroup_ages(width = , open_age = )`, or raise the lower open ages with `extend_ages()`."
      )
    )
  }
  width <- launch_width(table, start, check)
  dates <- choose_area_dates(years, start, width)
  check_areas_present(table, dates, width, system)
  table <- check(keep_schedules(table, table$schedules$year %in% dates))
  check_area_gap(table, dates)
  inform_of_dates_used(years, dates, width)

  sizes <- tabulate(system)
  sexes <- sexes_in(table)
  totals <- call_engine(rs_history_totals, list(population = table, rows = length(dates) * length(system)))$total
  totals <- matrix(totals, ncol = length(dates), byrow = TRUE)
  sums <- matrix(apply(totals, 2, sum_groups, system), ncol = length(dates))
  if (!is.null(keys$area)) {
    warn_if_area_is_sum(table$keys, system, totals, sums)
    inform_if_areas_appear(table$keys, totals, dates)
    warn_if_areas_are_alone(systems$distinct, sizes, keys$is_by_named)
  }
  warn_if_sex_is_key(list(table))
  list(
    table = table, dates = dates, interval = dates[[2]] - dates[[1]], start = start, area = keys$area,
    sexes = if (length(sexes) > 0) sexes, systems = systems$distinct, sizes = sizes,
    first = cumsum(sizes) - sizes + 1L, launch = sums[, length(dates)]
  )
}

# The width of the launch's groups, which decides the dates. If they have no one width, `check()` says why.
launch_width <- function(table, start, check) {
  launch <- keep_schedules(table, table$schedules$year == start)
  width <- unique(call_engine(rs_grid_shapes, list(grids = launch$grids))[[1]][unique(launch$schedules$grid)])
  if (length(width) == 1 && !is.na(width)) width else check(launch)$width
}

choose_area_dates <- function(years, start, width) {
  fitting <- years[years < start & (start - years) %% width == 0]
  if (length(fitting) == 0) {
    launches <- years[duplicated(years %% width)]
    stop_input(
      "year", "`population` needs a date that lies a whole number of age groups before the launch.",
      x = sprintf("Its dates up to the launch are %s, and its groups are %s wide.",
        enumerate(years[years <= start]), count_of(width, "year")
      ),
      i = if (length(launches) > 0) sprintf("With `start = %d` there is one.", max(launches)),
      i = sprintf("Add the counts of %d, or split the groups with `regroup_ages(width = 1)`.", start - width)
    )
  }
  gap <- start - max(fitting)
  wanted <- start - gap * 0:max(area_history_years %/% gap, 1L)
  rev(wanted[cumsum(!wanted %in% years) == 0])
}

inform_of_dates_used <- function(years, dates, width) {
  start <- max(dates)
  unused <- setdiff(years[years < start & years >= min(dates, start - area_history_years)], dates)
  if (length(unused) > 0) {
    inform_input(
      "dates_used",
      sprintf("Used the counts of %s, and left out %s.", describe_dates(dates), enumerate(unused, shown = 5)),
      i = sprintf(
        "The dates must be evenly spaced up to the launch, and a whole number of age groups (%s) apart.",
        count_of(width, "year")
      )
    )
  }
}

describe_dates <- function(dates) {
  if (length(dates) <= 6) {
    return(enumerate(dates))
  }
  gap <- dates[[2]] - dates[[1]]
  sprintf("every %s from %d to %d", if (gap == 1) "year" else count_of(gap, "year"), min(dates), max(dates))
}

check_areas_present <- function(table, dates, width, system) {
  is_date <- starts_date(table) & table$schedules$year %in% dates
  if (sum(is_date) == length(dates) * length(system)) {
    return(invisible())
  }
  is_there <- matrix(FALSE, length(system), length(dates))
  is_there[cbind(table$schedules$key[is_date], match(table$schedules$year[is_date], dates))] <- TRUE
  absent <- which(!is_there, arr.ind = TRUE)
  years <- dates[absent[, 2]]
  common <- years_of_all_keys(table)
  common <- common[common <= max(dates)]
  remedy <- if (any(rowsum(is_there + 0, system) == 0)) {
    "All sets of areas in `by` need the same dates. If theirs differ, forecast each in a call of its own."
  } else {
    c(
      "If nobody lived there, add the rows with 0.",
      "If areas were merged, split or renamed, add them up to areas that are the same at every date."
    )
  }
  remedy <- c(remedy, if (sum((max(common, 0L) - common) %% width == 0) >= 2) {
    sprintf("Or keep only the years that every area has: %s.", enumerate(common))
  } else {
    "Or leave these areas out at all dates."
  })
  stop_keys(
    "missing_cells", sprintf("Every area of `population` needs counts for %s.", describe_dates(dates)),
    table$keys, absent[, 1], "no rows", paste(remedy, collapse = " "), years
  )
}

check_area_gap <- function(table, dates) {
  open_age <- lowest_open_age(table, groups_by_key(table))
  if (dates[[2]] - dates[[1]] > open_age) {
    stop_input(
      "year", "The dates of `population` are too far apart to follow any cohort.",
      x = sprintf("The dates that fit its age groups are %s, and its open group is %d+.", enumerate(dates), open_age),
      i = sprintf("Add the counts of %d, or give the population a higher open age.", max(dates) - table$width)
    )
  }
}
