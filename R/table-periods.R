# A period such as "2020-2025", as the `year` of counts, says how long they took.

period_pattern <- "^([0-9]{4}) *[-\u2010-\u2014\u2212/] *([0-9]{2,4})$"

# The `first` and `last` year that each label names. `last` is NA for a bare year, and both are NA for other text.
parse_periods <- function(labels) {
  if (!is.character(labels) && !is.factor(labels)) {
    return(list(first = labels, last = rep(NA_real_, length(labels))))
  }
  distinct <- unique(labels)
  text <- tidy_text(distinct)
  first <- suppressWarnings(as.numeric(sub(period_pattern, "\\1", text)))
  ending <- ifelse(grepl(period_pattern, text), sub(period_pattern, "\\2", text), NA_character_)
  unit <- 10^nchar(ending)
  last <- first %/% unit * unit + as.numeric(ending)
  # "1995-00" ends in the next century, but "2020-01" is more likely a month than 81 years.
  last <- last + unit * (last < first & last + unit - first <= 50)
  lapply(list(first = first, last = last), `[`, match(labels, distinct))
}

# Gives each schedule of a table of counts the `last_year` that its label names, if any label in `data` is a period.
mark_periods <- function(table, data) {
  if (is.null(table$schedules$year)) {
    return(table)
  }
  labels <- .subset2(data, find_columns(data, "year", table$arg))
  periods <- if (!is.numeric(labels)) parse_periods(labels)
  if (all(is.na(periods$last))) {
    return(table)
  }
  is_backward <- !is.na(periods$last) & periods$last < periods$first
  if (any(is_backward)) {
    remedy <- "Write a period from its first year to its last, as in \"2020-2025\". Add up months into years."
    stop_labels(table$arg, "year", labels, seq_along(labels), is_backward, remedy)
  }
  cells <- schedule_cells(table)
  last <- periods$last[cells$row]
  first_cell <- match(seq_along(table$schedules$key), cells$schedule)
  odd <- match(FALSE, vctrs::vec_equal(last, last[first_cell][cells$schedule], na_equal = TRUE))
  if (!is.na(odd)) {
    stop_overlap(table$arg, format_value(labels[cells$row[c(first_cell[[cells$schedule[[odd]]]], odd)]]))
  }
  table$schedules$last_year <- as.integer(last[first_cell])
  table
}

# How many years each period lasts, or NA for a bare year. Periods of the same `series`, such as a key, are
# neighbours. `width` is that of a step, and only the periods that are `in_use` get a warning if their length is unsure.
period_lengths <- function(first, last, series, width, arg, in_use = TRUE) {
  labels <- vctrs::data_frame(series = series, first = first, last = last)
  dates <- vctrs::vec_sort(vctrs::vec_unique(labels))
  id <- vctrs::vec_match(labels, dates)
  span <- dates$last - dates$first
  includes <- includes_last_year(dates, arg)
  is_lone <- is.na(includes) & !is.na(span)
  includes[is_lone] <- ((span + 1) %% width == 0 & span %% width != 0)[is_lone]
  is_doubtful <- is_lone & !includes & tabulate(id[in_use], length(span)) > 0
  tell_of_lone_periods(vctrs::vec_slice(dates, is_doubtful), width, arg)
  as.integer(span + includes)[id]
}

# What its neighbours say of each of the sorted `dates`: the next, else the one before, else all others of its series.
includes_last_year <- function(dates, arg) {
  following <- c(seq_len(row_count(dates))[-1], NA)
  following[which(dates$series[following] != dates$series)] <- NA
  gap <- dates$first[following] - dates$last
  overlap <- match(TRUE, gap < 0 | dates$first[following] == dates$first)
  if (!is.na(overlap)) {
    stop_overlap(arg, name_periods(vctrs::vec_slice(dates, overlap + 0:1)))
  }
  by_next <- match(gap, 0:1) == 2L
  includes <- ifelse(is.na(by_next), c(NA, utils::head(by_next, -1)), by_next)
  has <- function(answer) dates$series %in% dates$series[by_next %in% answer]
  includes <- ifelse(is.na(includes) & has(TRUE) != has(FALSE), has(TRUE), includes)
  replace(includes, which(dates$last == dates$first), TRUE)
}

name_periods <- function(dates) {
  format_value(paste0(dates$first, ifelse(is.na(dates$last), "", paste0("-", dates$last))))
}

stop_overlap <- function(arg, labels) {
  stop_input(
    "year",
    sprintf("`%s` has counts for periods that overlap.", arg),
    x = sprintf("It has both %s and %s.", labels[[1]], labels[[2]]),
    i = "Keep periods that follow one another, the same for all ages and both sexes."
  )
}

# `dates` are the periods that were taken without their last year, although no neighbour said so.
tell_of_lone_periods <- function(dates, width, arg) {
  span <- dates$last - dates$first
  # Beside wider steps, a period of whole steps is plain enough, and so is one like "2020/21".
  shown <- match(TRUE, width == 1 | (span %% width != 0 & span > 1))
  if (is.na(shown)) {
    return(invisible())
  }
  date <- vctrs::vec_slice(dates, shown)
  span <- span[[shown]]
  tell <- if (width == 1) warn_input else inform_input
  tell(
    "period_ambiguous",
    sprintf(
      "The period %s in `%s` is taken as %s, without %d.", name_periods(date), arg, count_of(span, "year"), date$last
    ),
    x = sprintf("No neighbouring period shows whether it includes %d.", date$last),
    i = sprintf(
      "To remove the doubt, set its `year` to %d and multiply its counts by %d/%d, or by %d/%d if it includes %d.",
      date$first, width, span, width, span + 1L, date$last
    )
  )
}

# For counts that are dated at these two `years`.
period_remedy <- function(years) {
  sprintf(
    "If each count took %s, you can instead say so in `year`, as in `paste0(year, \"-\", year + %d)`.",
    count_of(diff(years), "year"), diff(years)
  )
}
