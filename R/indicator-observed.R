# Makes what was observed comparable with the series of `plot_indicator()`.

# The past of each of `lines`, which are the rows of `series`, as `draw_lines()` takes it.
observed_lines <- function(observed, series, lines, indicator, colour) {
  check_data_frame(observed)
  check_has_years(observed, "observed")
  find_indicator(observed, indicator, "observed")
  rows <- series$rows
  keys <- as.character(keys_of(rows))
  observed <- in_same_bands(observed, rows, series$sexes)
  apart <- intersect(c(".sex", ".age"), keys)
  require_columns(observed, sub(".", "", apart, fixed = TRUE), "observed")
  own <- setdiff(keys[has_columns(observed, keys)], apart)
  past <- observed_series(observed, indicator, own, apart, series)
  own <- c(own, apart)

  # One row stands for each line of the past.
  first <- which(!duplicated(group_rows(c(rows[own], list(lines$panel)), nrow(rows))))
  known <- sort_keys(past[own])
  found <- if (length(own) > 0) compare_keys(rows[first, own], known$distinct, "observed") else rep(1L, length(first))
  check_observed_keys(list(arg = "observed"), rows[first[is.na(found)], own], all(is.na(found)))
  taken <- split(seq_len(nrow(past)), factor(known$id, seq_len(max(known$id))))[found]
  drawn <- vctrs::vec_slice(lines, rep(first, lengths(taken)))
  drawn$x <- past$year[unlist(taken)]
  drawn$value <- past[[indicator]][unlist(taken)]
  if (!any(colour %in% own)) {
    drawn$series[] <- NA
  }
  if (indicator == "population") {
    warn_if_past_differs(drawn, lines, rep(first, lengths(taken)), unlist(taken))
  }
  drawn
}

observed_series <- function(observed, indicator, keys, apart, series) {
  past <- tryCatch(
    indicator_series(observed, indicator, keys, apart, "observed", series$sexes),
    cohortcast_error_repeated = function(error) {
      stop_input(
        "repeated", "`observed` must hold one series for each population of `data`.",
        i = "It is matched on the keys of `data` alone, so filter it or add it up.", parent = error
      )
    }
  )
  check_same_people(past, series, c(keys, apart))
  past <- past$rows
  if (is.null(series$step) || identical(series$step, 0L)) {
    return(past)
  }
  if (is.na(series$step)) {
    stop_input(
      "observed_steps", "`data` does not show how long its steps are, so observed flows cannot be set beside them.",
      i = "Pass the projection with all its years and ages."
    )
  }
  known <- sort_keys(past[c(keys, apart)])
  flows <- vctrs::data_frame(key = known$id, year = past$year, value = past[[indicator]])
  flows <- flows_per_step(flows, indicator, min(series$rows$year), series$step)
  vctrs::vec_cbind(vctrs::vec_slice(known$distinct, flows$key), rlang::set_names(flows[-1], c("year", indicator)))
}

check_same_people <- function(past, series, keys) {
  if (!all(keys_of(past$rows) %in% keys)) {
    stop_input(
      "column", "`observed` is by sex or age, but `data` is not, and this figure cannot be added up.",
      i = "Give one value for each key and year, without `sex` and `age`."
    )
  }
  if (isTRUE(past$first_age != series$first_age)) {
    stop_input(
      "age", sprintf("`observed` starts at age %d, and `data` at age %d.", past$first_age, series$first_age),
      i = "Filter both to the same ages, or draw a band of `sum_ages()`."
    )
  }
}

in_same_bands <- function(observed, rows, sexes) {
  if (!"band" %in% keys_of(rows) || has_columns(observed, "band")) {
    return(observed)
  }
  if (!any(has_columns(observed, age_names))) {
    stop_missing_column(observed, c("`age`", "`band`"), "observed", "A band's past cannot be told from a total.")
  }
  keys <- setdiff(keys_of(rows)[has_columns(observed, keys_of(rows))], "band")
  by_sex <- has_columns(observed, "sex") && (length(sexes) > 0 || ".sex" %in% keys_of(rows))
  rlang::inject(sum_ages(observed, unique(as.character(rows$band)), sexes = by_sex, by = !!keys))
}

# A past of other areas, ages or units shows where it meets the first year of a line. `source` are the rows of `lines`
# at which the lines of `past` start, and `row` their rows in `observed`.
warn_if_past_differs <- function(past, lines, source, row) {
  start <- lines$value[source]
  is_far <- function(a, b) abs(a - b) > 0.25 * pmax(a, b)
  off <- which(past$x == lines$x[source] & is_far(past$value, start))
  if (length(off) == 0 && any(is_far(start, start[match(row, row)]), na.rm = TRUE)) {
    warn_input(
      "observed_differs", "One series of `observed` is drawn as the past of populations that differ in size.",
      i = "Give it the keys that tell them apart in `data`."
    )
  }
  if (length(off) > 0) {
    shown <- utils::head(off, 3)
    facts <- sprintf(
      "In %d it has %s for %s", past$x[shown], format_value(signif(past$value[shown], 6)),
      format_value(signif(start[shown], 6))
    )
    warn_input(
      "observed_differs", "`observed` is far from `data` in the year where they meet.", bullets(facts, length(off)),
      i = "Give it the same keys, ages, sexes and unit as `data`."
    )
  }
}
