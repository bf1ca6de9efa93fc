# Works out the series that `plot_indicator()` draws.

is_derived <- function(data, indicator) {
  indicator %in% setdiff(indicator_names, additive_names()) && !has_columns(data, indicator)
}

# Rates cannot be added up, so each sex and age has a line of its own.
labels_kept_apart <- function(table) {
  if (!names(table$values) %in% additive_names()) {
    c(".sex", ".age")[c(!is.null(table$schedules$sex), table$has_age)]
  }
}

# A list of `rows`, with the keys, `year` and the indicator; the `sexes` that were added up; the `part` of the
# population that they cover, and its `first_age`; and for a flow its `step`, as `measure_title()` takes it. `apart`
# are `.sex` and `.age`, where these are to be keys. `only` are the sexes to keep.
indicator_series <- function(data, indicator, keys, apart, arg, only = NULL) {
  is_derived <- is_derived(data, indicator)
  table <- series_table(data, if (is_derived) "population" else indicator, keys, arg)
  apart <- union(apart, labels_kept_apart(table))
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
    first_age = if (table$has_age) min(first_ages(table)),
    step = if (indicator %in% names(flow_words) && arg == "data") flow_step(data, keys)
  )
}

series_table <- function(data, value, keys, arg) {
  if (identical(value, "population")) {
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
  if (is_projection(data)) {
    return(step_length(projection_steps(data, keys, "data")))
  }
  is_assumed <- all(setdiff(names(data), keys) %in% c("year", assumed_names)) && is.numeric(data[["year"]])
  if (is_assumed && is.null(labels_of(data))) 0L
}
