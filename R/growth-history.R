# Matches past births and mortality to the populations whose growth they explain.

# No cell has been checked yet.
as_births <- function(data, keys) {
  if (is_projection(data)) {
    stop_input(
      "year",
      "`births` looks like a projection, whose births are dated by the end of their step.",
      i = paste(
        "If its steps are single years, keep the rows of age 0 after the launch, subtract 1 from `year`,",
        "and drop `population`. Longer steps do not show in which years the births happened."
      )
    )
  }
  table <- as_schedule_table(data, "births", keys, "births", age = "optional")
  require_columns(data, "year", "births")
  table
}

# `sexes` are the population's; it may have none. Births of both sexes together serve either.
check_past_births <- function(table, sexes) {
  given <- sexes_in(table)
  if (any(given < sex_both)) {
    needed <- if (length(sexes) == 0) setdiff(given, sex_both) else if (sex_both %in% sexes) each_sex else sexes
    remedy <- "Add them. Or keep only a sex that has every year, and drop `sex` to use its births for both sexes."
    check_sexes_present(table, needed, remedy)
  }
  check_values(table, "births", excused = function(cells) TRUE, remedy = "Give counts of 0 or more.")
  table
}

# Cuts mortality down to the sexes and the years that the population's cohorts have lived through, and checks it.
check_past_mortality <- function(table, population, units) {
  table <- keep_sexes_of(table, population)
  year <- table$schedules$year
  if (is.null(year)) {
    inform_input("constant_mortality", "`mortality` has no `year`, so survival never changes and `r_survival` is 0.")
    return(check_mortality(table))
  }
  dates <- schedule_range(population, units$population)
  own <- schedule_range(table, units$mortality)
  start <- population$schedules$year[dates$first]
  end <- population$schedules$year[dates$last]
  late <- match(TRUE, year[own$first] > start)
  if (!is.na(late)) {
    stop_input(
      "year",
      sprintf("`mortality` starts after the population's first date, %d.", start[[late]]),
      x = sprintf("Its first rows are for %s.", name_cells(table, own$first[[late]])),
      i = sprintf("Add the earlier years, or keep the population from %d on.", year[[own$first[[late]]]])
    )
  }
  warn_if_mortality_held(table, own, end)
  span <- new_span(from = pmax(start - last_ages(population)[dates$first] - 1L, year[own$first]), to = end)
  check_mortality(keep_years_in_force(table, units$mortality, span))
}

keep_sexes_of <- function(table, population) {
  sexes <- sexes_in(population)
  given <- sexes_in(table)
  if (length(sexes) == 0 && length(given) == 1) {
    table$schedules$sex <- NULL
  } else if (length(given) > 0 && (length(sexes) == 0 || !all(sexes %in% given))) {
    has <- if (length(sexes) == 0) "has no `sex`" else paste("has", enumerate(sex_levels[sexes]))
    stop_input(
      "sex",
      "`mortality` must have the sexes of `population`.",
      x = sprintf("`population` %s, and `mortality` has %s.", has, enumerate(sex_levels[given])),
      i = "Filter them to the same sexes, or join the life tables of each sex with `rbind()`."
    )
  }
  table <- keep_sexes(table, sexes)
  check_sexes_present(table, sexes)
  table
}

# The `first` and `last` schedule of each of `keys`.
schedule_range <- function(table, keys) {
  count <- tabulate(table$schedules$key)
  list(first = (cumsum(count) - count + 1L)[keys], last = cumsum(count)[keys])
}

# The last life table is taken to cover as many years as the one before it. Beyond them, any change in survival would
# pass for migration.
warn_if_mortality_held <- function(table, own, end) {
  year <- table$schedules$year
  before <- pmax(own$last - max(length(sexes_in(table)), 1L), own$first)
  held <- match(TRUE, year[own$last] + pmax(year[own$last] - year[before], 1L) < end)
  if (!is.na(held)) {
    warn_input(
      "mortality_held",
      sprintf("`mortality` ends early, so its last rates are used until %d.", end[[held]]),
      x = sprintf("Its last rows are for %s.", name_cells(table, own$last[[held]])),
      i = "Later changes in survival count as migration. Add those years, or drop the population's later dates."
    )
  }
}
