# Works out what `plot_indicator()` draws: the indicator's series, and their observed past.

is_derived <- function(data, indicator) {
  indicator %in% setdiff(indicator_names, additive_names()) && !has_columns(data, indicator)
}

# Rates cannot be added up, so each sex and age has a line of its own.
labels_kept_apart <- function(data, indicator) {
  if (!indicator %in% additive_names() && !is_derived(data, indicator)) {
    c(".sex", ".age")[c(has_columns(data, "sex"), any(has_columns(data, c(age_names, "age_reached"))))]
  }
}

# A list of `rows`, with the keys, `year` and the indicator; the `sexes` that were added up; the `part` of the
# population that they cover; and for a flow its `step`, as `measure_title()` takes it. `apart` are `.sex` and `.age`,
# where these are to be keys. `only` are the sexes to keep.
indicator_series <- function(data, indicator, keys, apart, arg, only = NULL) {
  is_derived <- is_derived(data, indicator)
  table <- series_table(data, if (is_derived) "population" else indicator, keys, arg)
  if (!".sex" %in% apart) {
    table <- keep_forecast_sexes(table, only)
  }
  if (length(apart) > 0) {
    cells <- as_result(table)
    names(cells)[names(cells) %in% sub(".", "", apart, fixed = TRUE)] <- intersect(c(".sex", ".age"), apart)
    table <- series_table(cells, names(table$values), c(keys, apart), arg)
  }
  rows <- if (is_derived && table$has_age) table_indicators(table) else yearly_sums(table)
  if (is_derived && !table$has_age) {
    rows$growth_rate <- yearly_growth(rows)
  }
  if (!any(is.finite(rows[[indicator]]))) {
    stop_input(
      "value", sprintf("%s is missing in every year of `%s`.", backtick(indicator), arg),
      i = "Flows and growth need a year after the launch, and a sex ratio needs both sexes. See `?indicators`."
    )
  }
  list(
    rows = rows, sexes = sex_levels[sexes_in(table)], part = describe_part(table),
    step = if (indicator %in% names(flow_words) && arg == "data") flow_step(data, keys)
  )
}

series_table <- function(data, value, keys, arg) {
  if (value == "population") {
    data <- lengthen_lecture(data, value, arg)
  }
  if (is_by_age_reached(data)) {
    names(data)[fold_case(names(data)) == "age_reached"] <- "age"
  }
  as_schedule_table(data, arg, keys, value, age = "optional")
}

yearly_growth <- function(rows) {
  before <- ifelse(duplicated(group_rows(rows[keys_of(rows)], nrow(rows))), seq_len(nrow(rows)) - 1L, NA_integer_)
  log(rows$population / rows$population[before]) / (rows$year - rows$year[before])
}

flow_step <- function(data, keys) {
  if (is_projection(data)) step_length(projection_steps(data, keys, "data"))
}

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
    warn_if_past_differs(drawn, lines, rep(first, lengths(taken)))
  }
  drawn
}

observed_series <- function(observed, indicator, keys, apart, series) {
  past <- tryCatch(
    indicator_series(observed, indicator, keys, apart, "observed", series$sexes)$rows,
    cohortcast_error_repeated = function(error) {
      stop_input(
        "repeated", "`observed` must hold one series for each population of `data`.",
        i = "It is matched on the keys of `data` alone, so filter it or add it up.", parent = error
      )
    }
  )
  if (is.null(series$step) || is.na(series$step)) {
    return(past)
  }
  known <- sort_keys(past[c(keys, apart)])
  flows <- vctrs::data_frame(key = known$id, year = past$year, value = past[[indicator]])
  flows <- flows_per_step(flows, indicator, min(series$rows$year), series$step)
  vctrs::vec_cbind(vctrs::vec_slice(known$distinct, flows$key), rlang::set_names(flows[-1], c("year", indicator)))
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
# at which the lines of `past` start.
warn_if_past_differs <- function(past, lines, source) {
  start <- lines$value[source]
  off <- which(past$x == lines$x[source] & abs(past$value - start) > 0.25 * pmax(past$value, start))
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
