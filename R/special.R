# Takes special populations out of the counts before a method runs, and puts them back into its result.

# The `population`, `units` and `special` of the engine's input. With a special population, the first is the rest of
# the people in `table`, under a key for each unit: scenarios of one area may differ in it.
without_special <- function(table, joined) {
  special <- joined[["special"]]
  units <- joined$units
  if (!is.null(special)) {
    table <- table_by_unit(table, units$population, joined$keys)
    input <- list(special = special, undated = special$undated, rows = sum(as.double(schedule_sizes(table))))
    table$values <- call_engine(rs_subtract_special, input, explain_special(table, special))
    units$population <- seq_along(units$population)
  }
  list(population = table, units = units, special = special)
}

# A table without values that has the schedules of the key `of_unit` for each row of `keys`, with infants merged.
table_by_unit <- function(table, of_unit, keys) {
  n_schedules <- tabulate(table$schedules$key, row_count(table$keys))
  chosen <- sequence(n_schedules[of_unit], from = (cumsum(n_schedules) - n_schedules + 1L)[of_unit])
  n_groups <- group_counts(table)[chosen]
  size <- unique(n_groups)
  offset <- sequence(size, from = 0L)
  schedules <- lapply(table$schedules, `[`, chosen)
  schedules$key <- rep.int(seq_along(of_unit), n_schedules[of_unit])
  schedules$grid <- match(n_groups, size)
  schedules$start <- cumsum(n_groups) - n_groups
  grids <- list(
    first = cumsum(size) - size + 1L, size = size, age = offset * table$width, width = rep(NA_real_, sum(size)),
    offset = offset
  )
  new_schedule_table(arg = table$arg, keys = keys, schedules = schedules, grids = grids, order = NULL, has_age = TRUE)
}

explain_special <- function(table, special) {
  function(fault) {
    sexes <- sexes_in(table)
    where <- describe_cells(
      vctrs::vec_slice(table$keys, fault$unit + 1),
      year = if (special$is_dated) fault$year,
      sex = if (length(sexes) > 0) sexes[[fault$sex + 1]],
      age = fault$age
    )
    stop_input(
      "special",
      "`special` has more people than `population`.",
      x = sprintf(
        "At %s it has %s people, but `population` has %s.",
        where, format_value(fault$special), format_value(fault$counted)
      ),
      i = "`population` must include the special population. Add them to it, or lower `special`.",
      i = if (special$is_divided) "A wide age group was divided evenly. If that is the cause, give narrower ones."
    )
  }
}

# The `columns` of a projection of the rest, with the special people put back. `settings` has `start` and `steps`, and
# a step lasts `every` years.
with_special <- function(columns, special, settings, every = special$counts$table$width) {
  if (!is.null(special)) {
    input <- list(special = special, columns = columns, start = settings$start, steps = settings$steps, every = every)
    changed <- Filter(Negate(is.null), call_engine(rs_restore_special, input))
    columns[names(changed)] <- changed
  }
  columns
}

# The `censuses` of `as_censuses()` as those of the rest of the people, with their `special` beside them.
censuses_without_special <- function(censuses, special, keys) {
  table <- censuses$table
  joined <- new_joined_keys(table$keys, list(population = seq_along(censuses$n_groups)))
  launch <- list(table = table, from = censuses$start - censuses$interval, sexes = censuses$sexes)
  joined <- join_special(joined, special, keys, launch)
  censuses$table <- without_special(table, joined)$population
  censuses$n_groups <- censuses$n_groups[joined$units$population]
  censuses$special <- joined[["special"]]
  censuses
}

# What a simulation of some `units` needs of the special populations.
special_of_units <- function(special, units) {
  if (is.null(special)) {
    return(NULL)
  }
  size <- special$size[units]
  bands <- lapply(special$bands, `[`, sequence(size, from = special$first[units]))
  list(bands = bands, first = cumsum(size) - size + 1L, size = size)
}
