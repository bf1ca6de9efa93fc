# Brings every kind of result into one shape, for the workbook and the report.

# `projection` is a table, a simulation or a forecast of areas, and `by` a quosure. The list holds:
#
# * `kind`: "projection", "simulation" or "areas".
# * `keys`: the names of the keys.
# * `cells`: the finest rows: keys, `year`, `sex` and `age` if any, `population`, then any flows and quantiles.
# * `by_age`: `cells` without the flows; `NULL` if there are no ages.
# * `totals`: keys, `year`, `population`, then any flows and quantiles. Flows are of the step that ended in `year`.
# * `flows`, `quantiles`: the names of those columns. Quantiles are of the population, and are never added up, so
#   `totals` lacks them where only a table by age was given.
# * `count`: "count" if the table has that column, as a result of `apply_rates()` does, and else empty.
# * `lacks_oldest`: whether the oldest ages were evidently filtered out.
# * `source`: for a table, its schedule table, which knows the widths that its age labels stated.
# * `centre`: for a simulation, what `population` and the flows are: "median", or "mean" if it kept no median. A total
#   is then the median of the totals, and not a sum of medians.
# * `by_band`: for a simulation with age bands: keys, `year`, `band`, `population` and the quantiles.
# * `by_rate`: for a simulation: keys, `year`, `indicator`, the rate's median or mean as `value`, and the quantiles.
#
# The tables are keyed tibbles, sorted by keys, year, sex and age.
as_export_tables <- function(projection, by) {
  check_given(projection, "projection")
  tables <- if (is_simulation(projection)) {
    export_simulation(projection, by)
  } else if (is_area_forecast(projection)) {
    keys <- check_own_keys(by, projection$totals, known_keys(projection$totals))
    list(kind = "areas", keys = keys, cells = projection$by_age, totals = projection$totals)
  } else {
    export_table(check_data_frame(projection), by)
  }
  tables$flows <- intersect(c(flow_names, further_flow_names), setdiff(names(tables$totals), tables$keys))
  tables$count <- intersect("count", setdiff(names(tables$totals), tables$keys))
  tables$lacks_oldest <- !is.null(tables$source) && lacks_oldest(tables, inherits(projection, "cohortcast_tbl"))
  tables$quantiles <- setdiff(names(quantile_probs(tables$cells)), tables$keys)
  tables["by_age"] <- list(if ("age" %in% names(tables$cells)) tables$cells[!names(tables$cells) %in% tables$flows])
  tables
}

# Made-up tables often end young, whereas a result that does has been filtered.
lacks_oldest <- function(tables, is_result) {
  if (!"age" %in% names(tables$cells)) {
    return(FALSE)
  }
  is_open <- is_open_by_flows(tables$cells)
  if (is.na(is_open)) is_result && length(short_last_ages(tables$source)) > 0 else !is_open
}

export_table <- function(data, by) {
  keys <- find_keys(by, list(data))
  require_columns(data, "year", "projection")
  quantiles <- setdiff(area_quantiles(data), keys)
  count <- if (is.numeric(data[["count"]])) setdiff("count", keys)
  optional <- c(count, flow_names, further_flows(data, keys), quantiles)
  table <- as_population(data, keys, "projection", optional = optional, age = "optional")
  check_values(table, "population", remedy = "Give a count of 0 or more in every cell.")
  check_flows(table)
  check_sexes_add_up(table)
  cells <- as_result(table)
  dates <- lapply(table$schedules[c("key", "year")], `[`, starts_date(table))
  date <- rep.int(date_ids(table), schedule_sizes(table))
  columns <- .subset(cells, names(table$values))
  if (length(date) > length(dates$key)) {
    columns <- lapply(columns[!names(columns) %in% quantiles], sum_groups, date)
  }
  totals <- new_result(table$keys, dates, 1L, NULL, columns)
  list(kind = "projection", keys = names(table$keys), cells = cells, totals = totals, source = table)
}

export_simulation <- function(simulation, by) {
  keys <- check_own_keys(by, simulation$by_age, simulated_keys(simulation))
  roles <- summary_roles(simulation)
  quantiles <- quantile_names(attr(simulation, "probs"))
  shape <- function(rows, labels, flows = NULL, centre = "population") {
    centre <- rlang::set_names(.subset(rows, roles$centre), centre)
    new_keyed_table(c(.subset(rows, labels), centre, flows, .subset(rows, quantiles)), keys)
  }
  rates <- simulation[["rates"]]
  flows <- lapply(rlang::set_names(flow_names), function(flow) measure_rows(simulation, flow)[[roles$centre]])
  list(
    kind = "simulation", keys = keys, centre = tolower(roles$centre_word),
    cells = shape(simulation$by_age, c(keys, intersect(c("year", "sex", "age"), names(simulation$by_age)))),
    totals = shape(measure_rows(simulation, "population"), c(keys, "year"), flows),
    by_band = if (!is.null(simulation[["by_band"]])) shape(simulation$by_band, c(keys, "year", "band")),
    by_rate = if (!is.null(rates)) shape(rates[!is.na(rates$mean), ], c(keys, "year", "indicator"), centre = "value")
  )
}

# Quantiles cannot be regrouped, so `by` can only repeat the `keys` that they were made for.
check_own_keys <- function(by, data, keys) {
  keys <- as.character(keys)
  if (!setequal(select_columns(by, list(data), "by") %||% keys, keys)) {
    stop_input("argument", "`by` cannot change the keys of a simulation or a forecast.", i = "Leave `by` out.")
  }
  keys
}
