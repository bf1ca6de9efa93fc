# Checks on the cells of a table that `as_schedule_table()` has read.

# Leaves room for sums over ages and sexes, which must stay finite.
largest <- 1e300

# Stops if `column` has a missing or infinite value, or one below `min`. `excused(cells)` says where a missing
# value is in order.
check_values <- function(table, column, min = 0, excused = NULL, remedy = "Correct them, or fill them in.") {
  values <- table$values[[column]]
  cells <- cells_outside(table, values, c(max(min, -largest), largest))
  if (!is.null(excused) && length(cells$row) > 0) {
    cells <- keep_cells(cells, !(is.na(values[cells$row]) & excused(cells)))
  }
  if (length(cells$row) == 0) {
    return(invisible())
  }
  found <- values[cells$row]
  problem <- ifelse(is.na(found), "missing", ifelse(is.infinite(found), "infinite", "negative"))
  problem[is.finite(found) & abs(found) > largest] <- "too large"
  stop_cells(table, column, paste("is", enumerate(unique(problem), "or")), cells, remedy)
}

# Stops if there are any `cells`, as in "`mx` in `mortality` is negative in 2 cells."
stop_cells <- function(table, column, problem, cells, remedy, class = "value") {
  if (length(cells$row) > 0) {
    stop_input(class, cells_report(table, column, problem, cells), i = remedy)
  }
}

cells_report <- function(table, column, problem, cells) {
  typed <- unique(table$wide_columns[[column]][table$schedules$sex[cells$schedule]]) %||% column
  subject <- paste(c(if (!identical(typed, table$arg)) enumerate(backtick(typed), "or"), backtick(table$arg)),
    collapse = " in "
  )
  c(
    sprintf("%s %s in %s.", subject, problem, count_of(length(cells$row), "cell")),
    cell_bullets(table, cells, table$values[[column]])
  )
}

# The cells, not missing, whose value lies outside `range`.
cells_beyond <- function(table, column, range) {
  cells <- cells_outside(table, table$values[[column]], range)
  keep_cells(cells, !is.na(table$values[[column]][cells$row]))
}

unexposed_cells <- function(table) {
  cells_beyond(table, "exposure", c(1e-100, Inf))
}

# A rate beyond 1 can be real in a tiny population, but not at a quarter of a schedule's ages `below` this one,
# unless they are death rates that are harsh throughout. Returns those schedules.
check_not_per_thousand <- function(table, column, below = Inf,
                                   remedy = "Give rates per person. If these are per 1,000, divide them by 1000.") {
  cells <- cells_beyond(table, column, c(-1, 1))
  cells <- keep_cells(cells, cells$age < below)
  if (length(cells$row) == 0) {
    return(invisible())
  }
  grids <- table$grids
  n_ages <- diff(c(0, cumsum(grids$age < below)[last_places(grids)]))[table$schedules$grid]
  problem <- if (any(table$values[[column]][cells$row] < 0)) "is outside -1 to 1" else "is above 1"
  many <- which(4 * tabulate(cells$schedule, length(n_ages)) > n_ages)
  if (length(many) > 0 && !(column %in% c("mx", "deaths / exposure") && are_harsh_rates(table, column, many))) {
    stop_cells(table, column, problem, cells, remedy, class = "per_thousand")
  }
  warn_input(
    "high_rate", cells_report(table, column, problem, cells),
    i = if (length(many) > 0) "They are used as they are: a rate above 1 means less than a year of life on average.",
    i = remedy
  )
  many
}

# Death rates per 100 or per 1,000 go far above 1 in old age, and those per 1,000 are above 1 for infants. Real
# rates, in a famine or a very small population, stay near 1.
are_harsh_rates <- function(table, column, schedules) {
  cells <- schedule_cells(table, schedules)
  rate <- table$values[[column]][cells$row]
  count <- function(is_counted) tabulate(cells$schedule[which(is_counted)], max(schedules))[schedules]
  is_old <- cells$age >= 60 & !is_at_the_top(cells)
  is_child <- cells$age < 15
  has_infant_rate <- count(cells$age == 0 & c(cells$age[-1], NA) == 1 & rate <= 1) > 0
  stays_low <- ifelse(count(cells$age >= 70) > 0, 2 * count(is_old & rate > 3) <= count(is_old), has_infant_rate)
  # Percentages are low in youth, and high at the end.
  climbs <- count(cells$age >= 80 & rate > 5) > 0 & count(cells$age < 40 & rate > 1) == 0 & count(rate < 0.05) > 0
  all(stays_low & !climbs & count(cells$age < 80 & rate > 10) == 0 & 2 * count(is_child & rate > 1) <= count(is_child))
}

# Exposure in thousands beside `events` in ones gives rates per 1,000 too.
check_exposure_units <- function(table, events, below = Inf) {
  rate <- paste(events, "/ exposure")
  table$values[[rate]] <- table$values[[events]] / table$values$exposure
  remedy <- sprintf("Give `%s` and `exposure` in the same unit. If exposure is in thousands, multiply it.", events)
  # Less than half a minute of exposure for each event is beyond even the smallest population.
  absurd <- cells_beyond(table, rate, c(0, 1e6))
  stop_cells(table, rate, "is impossibly high", keep_cells(absurd, absurd$age < below), remedy)
  check_not_per_thousand(table, rate, below, remedy)
}

stop_missing_cells <- function(table, where, total, remedy = "Add them.") {
  stop_input(
    "missing_cells",
    sprintf("`%s` has no rows for some cells.", table$arg),
    bullets(paste("Missing:", where), total),
    i = remedy
  )
}

# Every key and year must have all of `sexes`, which are positions in `sex_levels`.
check_sexes_present <- function(table, sexes, remedy = "Add them.") {
  schedules <- table$schedules
  first <- which(starts_date(table))
  if (is.null(schedules$sex) || (length(schedules$sex) == length(first) * length(sexes) &&
    all(schedules$sex == sexes))) {
    return(invisible())
  }
  wanted <- list(date = rep(seq_along(first), each = length(sexes)), sex = rep(sexes, length(first)))
  absent <- which(!(wanted$date * 3 + wanted$sex) %in% (date_ids(table) * 3 + schedules$sex))
  if (length(absent) > 0) {
    shown <- utils::head(absent, 3)
    dates <- first[wanted$date[shown]]
    keys <- vctrs::vec_slice(table$keys, schedules$key[dates])
    stop_missing_cells(table, describe_cells(keys, schedules$year[dates], wanted$sex[shown]), length(absent), remedy)
  }
}
