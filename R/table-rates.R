# Matches rate tables to the populations that they serve.

# A schedule table for each of the components that `gather_components()` found. `reached` names those that the
# caller can take by age reached.
as_rates <- function(components, keys, srb, radix, reached = c("mortality", "fertility", "migration")) {
  data <- components$data
  args <- components$args
  tables <- list(mortality = as_mortality(
    data$mortality, keys, args[["mortality"]], radix = radix, reached = "mortality" %in% reached
  ))
  tables$fertility <- if (!is.null(data$fertility)) {
    as_fertility(data$fertility, keys, args[["fertility"]], srb, reached = "fertility" %in% reached)
  }
  tables$migration <- if (!is.null(data$migration)) {
    as_migration(data$migration, keys, args[["migration"]], reached = "migration" %in% reached)
  }
  tables
}

# Cuts the rate tables down to the keys, sexes and years in use, and checks what is left, so that a fault in a
# country or a year that nobody asked for does no harm. `span` is from `new_span()` or `new_launch()`.
check_rates <- function(tables, units, span) {
  lapply(tables, inform_if_trajectories_end, span = span)
  mortality <- keep_keys(tables$mortality, units$mortality)
  check_not_total(mortality, "Give rates by sex, or drop the `sex` column to use these for both.")
  mortality <- keep_sexes(mortality, span$sexes)
  tables$mortality <- check_mortality(keep_years_in_force(mortality, units$mortality, span))
  check_sexes_present(tables$mortality, span$sexes)
  if (!is.null(span[["table"]])) {
    inform_if_population_cut(span$table, tables$mortality, span$width)
    warn_if_cohorts_are_scenarios(tables$mortality, span$table)
  }

  if (!is.null(tables$fertility)) {
    tables$fertility <- check_fertility_in_use(tables$fertility, units$fertility, span)
  }
  if (!is.null(tables$migration)) {
    migration <- keep_keys(tables$migration, units$migration)
    check_not_total(migration, "Give all the migration by sex, or all of it for both sexes together.")
    migration <- keep_sexes(migration, intersect(span$sexes, sexes_in(migration)))
    tables$migration <- check_migration(keep_migration_in_force(migration, units$migration, span))
    check_sexes_present(tables$migration, sexes_in(migration), "Add them; use 0 where nobody moves.")
    check_emigration_rates(tables$migration, span$width)
    warn_if_reached_in_less_time(tables$migration, span$width)
    inform_if_counts_shared(tables$migration, span[["table"]]$keys)
    warn_if_women_get_all(tables$migration, span$sexes)
    inform_how_migration_is_spread(tables$migration, span$sexes, span$open_age, span$width)
    if (!".sim" %in% names(tables$migration$keys)) {
      judge_migration(tables, units, span)
    }
  }
  tables
}

# Other rates are often held on purpose, but trajectories that stop spreading make intervals too narrow.
inform_if_trajectories_end <- function(table, span) {
  years <- if (".sim" %in% names(table$keys)) utils::tail(years_in(table), 2)
  if (length(years) == 2 && years[[2]] + max(diff(years), span$width) < max(span$to)) {
    inform_input(
      "trajectories_held",
      sprintf("The trajectories of `%s` end in %d, so their last rates hold until %d.", table$arg, years[[2]],
        max(span$to)),
      i = "Their uncertainty stops growing, which makes the intervals too narrow. Simulate them up to the last year."
    )
  }
}

check_fertility_in_use <- function(table, keys, span) {
  table <- check_fertility(keep_years_in_force(keep_keys(table, keys), keys, span))
  warn_if_open_group_fertile(table, span$open_age)
  warn_if_reached_in_less_time(table, span$width)
  judge_fertility(table)
  table
}

# Single ages reached are nearly always those of one year. Summed for steps of five, events come two years too young.
warn_if_reached_in_less_time <- function(table, width) {
  own <- if (isTRUE(table$by_age_reached)) table$grids$group_width[table$schedules$grid]
  narrow <- match(TRUE, own < width)
  if (!is.na(narrow)) {
    warn_input(
      "age_reached_width",
      sprintf(
        "`%s` has `age_reached` in groups of %s, which are taken as ages at the end of a step of %s.",
        table$arg, count_of(own[[narrow]], "year"), count_of(width, "year")
      ),
      x = sprintf(
        "If it was made for steps of %s, its events come about %s years too early in life.",
        count_of(own[[narrow]], "year"), format_value((width - own[[narrow]]) / 2)
      ),
      i = "In that case, project a population in the table's own groups, and use `regroup_ages()` on the result."
    )
  }
}

keep_keys <- function(table, keys) {
  is_used <- tabulate(keys, row_count(table$keys)) > 0
  if (all(is_used)) table else keep_schedules(table, is_used[table$schedules$key])
}

# Keeps `sexes`, which each key must have.
keep_sexes <- function(table, sexes) {
  if (is.null(table$schedules$sex)) {
    return(table)
  }
  sexes <- if (length(sexes) == 0) sex_female else sexes
  keep <- (seq_along(sex_levels) %in% sexes)[table$schedules$sex]
  if (!all(keep)) {
    key <- table$schedules$key
    check_sexes_present(keep_schedules(table, !key %in% key[keep]), sexes)
  }
  keep_schedules(table, keep)
}

# A schedule holds from its year until its key's next year. `keys` gives each unit's key in the table, and `date`
# names the span's first year.
keep_years_in_force <- function(table, keys, span, date = span$date) {
  year <- table$schedules$year
  if (is.null(year)) {
    return(table)
  }
  key <- table$schedules$key
  from <- extreme_by_key(span$from, keys, key, decreasing = TRUE)
  to <- pmax(extreme_by_key(span$to, keys, key, decreasing = FALSE), from + 1L)
  # The schedules are sorted, so each key is left with its last year up to the launch.
  in_force <- rep(NA_integer_, row_count(table$keys))
  has_begun <- year <= from
  in_force[key[has_begun]] <- year[has_begun]
  late <- which(is.na(in_force[key]))
  if (length(late) > 0) {
    first <- late[!duplicated(key[late])]
    launch <- rep_len(from, length(key))[[first[[1]]]]
    stop_input(
      "year",
      sprintf("`%s` starts after the %s, which is in year %d.", table$arg, date, launch),
      bullets(paste("Its first rows are for", name_cells(table, utils::head(first, 3))), length(first)),
      late_rates_remedies(table, date, launch)
    )
  }
  warn_if_years_far_back(table, min(from))
  keep_schedules(table, year >= in_force[key] & year < to)
}

late_rates_remedies <- function(table, date, year) {
  if (year == 0 && date == "launch") {
    return(c(i = "Set `start`, or give the population a `year`."))
  }
  later <- if (date == "first count") "leave the earlier counts out of `population`" else "start later"
  # Without its period, a count would be taken for one step's.
  constant <- if (is.null(table$schedules$last_year)) "keep one year's rates and drop `year` to hold them constant"
  c(
    i = paste0(paste(c(sprintf("Add rates for %d", year), later, constant), collapse = ", or "), "."),
    i = if (table$arg %in% c("mortality", "fertility")) {
      sprintf("If it comes from `scale_%s()`, give that `start = %d`.", table$arg, year)
    },
    i = if (table$arg %in% c("mortality", "fertility", "migration")) {
      "If it comes from `predict()`, which starts after the observed years, bind the last observed rates to it."
    }
  )
}

# For each of the schedules' keys, the greatest of its units' `years`, or the least if `decreasing`.
extreme_by_key <- function(years, unit_keys, schedule_keys, decreasing) {
  if (length(years) == 1) {
    return(years)
  }
  sorted <- order(years, decreasing = decreasing)
  extreme <- integer(max(unit_keys))
  extreme[unit_keys[sorted]] <- years[sorted]
  extreme[schedule_keys]
}
