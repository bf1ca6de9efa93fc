# Turns a population table into the bars of a pyramid.

# More years or compared values than this cannot be told apart in one panel.
max_series <- 4L

# The checked table, cut down to the years that are drawn.
as_pyramid <- function(data, keys, years, is_compared, arg, optional = NULL) {
  data <- lengthen_lecture(data, "population", arg)
  is_other <- is_other_sex(data, keys, arg)
  others <- if (any(is_other)) vctrs::vec_slice(data, is_other)
  if (any(is_other)) {
    data <- vctrs::vec_slice(data, !is_other)
  }
  table <- as_population(add_empty_groups(data, keys, c("population", optional), arg), keys, arg, optional)
  if (is.null(table$schedules$year) && !is.null(years)) {
    stop_input("argument", sprintf("`years` is given, but `%s` has no `year`.", arg), i = "Leave `years` out.")
  }
  if (!is.null(table$schedules$year)) {
    table <- keep_years(table, years %||% default_years(table, is_compared), "years")
  }
  table <- check_population(table)
  sexes <- sort(unique(table$schedules$sex))
  if (length(sexes) > 1) {
    check_sexes_present(table, each_sex, "Add them, or draw those keys or years in a plot of their own.")
  }
  if (!is.null(others)) {
    warn_of_other_sexes(others, keys, table$schedules$year, arg)
  }
  table
}

# The first and last of the years that every key has. Without any, `keep_years()` names what is missing.
default_years <- function(table, is_compared) {
  dates <- table$schedules$year[starts_date(table)]
  years <- unique(dates)
  shared <- years[tabulate(match(dates, years)) == nrow(table$keys)]
  ends <- range(if (length(shared) > 0) shared else years)
  if (is_compared) ends[[2]] else unique(ends)
}

# One row for each cell. Its `panel` and `series` say where it is drawn; it reaches from `age` to `age_end`.
# The panels of one `population` differ only by year.
pyramid_bars <- function(table, compare, share, max_panels, max_years = max_series) {
  cells <- as_result(table)
  schedule <- schedule_cells(table)$schedule
  years <- unique(table$schedules$year)
  series <- compare %||% if (length(years) %in% seq_len(max_years)) "year"
  panels <- setdiff(c(names(table$keys), if (length(years) > 1) "year"), series)
  bars <- tibble::tibble(
    panel = label_keys(cells[panels]),
    population = as.integer(label_keys(cells[setdiff(names(table$keys), series)])),
    series = label_keys(cells[series]),
    sex = if (is.null(table$schedules$sex)) NA_character_ else as.character(cells[["sex"]]),
    age = cells[["age"]],
    is_open = !duplicated(schedule, fromLast = TRUE),
    value = cells[["population"]]
  )
  check_panel_count(nlevels(bars$panel), max_panels, table$arg)
  if (nlevels(bars$series) > max_series) {
    stop_input(
      "argument",
      sprintf("`compare` can show at most %d values, but `%s` has %d.", max_series, compare, nlevels(bars$series)),
      i = "Filter the table, or name the column in `by` to give each value a panel."
    )
  }
  bars$age_end <- bars$age + drawn_widths(bars$age, bars$is_open)
  if (share) {
    date <- date_ids(table)[schedule]
    total <- sum_groups(bars$value, date)[date]
    bars$value <- ifelse(total > 0, bars$value / total, 0)
  }
  if (!has_even_groups(bars)) {
    bars$value <- bars$value / (bars$age_end - bars$age)
  }
  bars
}

# An open group has no width of its own, and borrows that of the group below it.
drawn_widths <- function(age, is_open) {
  width <- ifelse(is_open, NA, c(diff(age), NA))
  below <- c(NA, width[-length(width)])
  ifelse(is_open, ifelse(is.na(below), max(width, 1L, na.rm = TRUE), below), width)
}

has_even_groups <- function(bars) {
  vctrs::vec_unique_count(bars$age_end - bars$age) == 1
}

# The corners of the bars' outer edge, from the axis at the youngest age back to the axis at the oldest.
outline_corners <- function(bars) {
  is_first <- c(TRUE, bars$is_open[-nrow(bars)])
  corners <- vctrs::vec_rep_each(bars[c("panel", "series")], 4)
  corners$outline <- rep(cumsum(is_first), each = 4)
  corners$x <- c(rbind(0, bars$x, bars$x, 0))
  corners$y <- c(rbind(bars$age, bars$age, bars$age_end, bars$age_end))
  corners[c(rbind(is_first, TRUE, TRUE, bars$is_open)), ]
}
