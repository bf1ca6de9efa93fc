# The section of a report on its assumptions.

assumption_headings <- c(
  tfr = "Children per woman", mean_age_at_birth = "Mothers' mean age", e0_female = "Life expectancy, women",
  e0_male = "Life expectancy, men", e0 = "Life expectancy", migration = "Net migration"
)

check_report_assumptions <- function(assumptions) {
  check_data_frame(assumptions)
  is_measure <- names(assumptions) %in% names(assumption_headings) & vapply(assumptions, is.numeric, TRUE)
  if (!any(is_measure) || any(has_columns(assumptions, c("sex", age_names)))) {
    stop_input(
      "column", "`assumptions` must be a result of `assumptions()`.",
      i = "Pass the tables of rates to that function, as in `assumptions(mortality, fertility, migration)`."
    )
  }
  assumptions
}

# A code is written the same whether it is held as an integer, a double or text.
key_text <- function(key) {
  convert_distinct(key, if (is_plain_number(key)) plain_decimals else function(key) export_text(paste(key)))
}

# The rows of `assumptions` that are about the populations, variants and years in `totals`. A key that shares no value
# with them is about something else, such as the region that the areas lie in, and its rows stay.
assumptions_for <- function(assumptions, totals, keys) {
  shared <- intersect(keys, names(assumptions))
  matched <- Filter(function(key) any(key_text(assumptions[[key]]) %in% key_text(totals[[key]])), shared)
  if (length(matched) > 0) {
    as_text <- function(data) vctrs::new_data_frame(lapply(.subset(data, matched), key_text))
    assumptions <- vctrs::vec_slice(assumptions, vctrs::vec_in(as_text(assumptions), as_text(totals)))
  }
  year <- assumptions[["year"]]
  if (is.numeric(year) && !anyNA(year)) {
    launch <- min(totals$year)
    labels <- setdiff(union(known_keys(assumptions), c(shared, names(Filter(Negate(is.numeric), assumptions)))), "year")
    series <- group_rows(.subset(assumptions, labels), length(year))
    first <- stats::ave(ifelse(year <= launch, year, -Inf), series, FUN = max)
    assumptions$year <- pmax(year, launch)
    assumptions <- vctrs::vec_slice(assumptions, year >= first & year < max(totals$year, launch + 1))
  }
  if (row_count(assumptions) == 0) {
    stop_input(
      "no_assumptions", "`assumptions` has no rows for the populations and years of `projection`.",
      i = "Make it from the same tables as the projection, and use the same labels in both."
    )
  }
  assumptions
}

# A simulation's own rates, in the layout of `assumptions()`.
simulated_assumptions <- function(rates, keys) {
  if (NROW(rates) > 0) {
    dates <- sort_keys(rates[c(keys, "year")])
    figures <- lapply(split(seq_along(dates$id), as.character(rates$indicator)), function(rows) {
      replace(rep(NA_real_, row_count(dates$distinct)), dates$id[rows], rates$value[rows])
    })
    new_keyed_table(c(as.list(dates$distinct), figures), keys)
  }
}

assumptions_section <- function(report, assumptions, simulated = NULL) {
  is_simulated <- is.null(assumptions) && !is.null(simulated)
  assumptions <- assumptions %||% simulated
  report_section(
    "Assumptions",
    report_paragraph(if (is_simulated) sprintf("The rates below are %ss of the simulated futures.", report$centre)),
    if (!is.null(assumptions)) assumptions_blocks(assumptions),
    if (!is.null(report$descriptions)) {
      report_table("The variants", list(Variant = report$variants, Assumption = report$descriptions), n_labels = 2)
    }
  )
}

assumptions_blocks <- function(assumptions) {
  is_number <- vapply(assumptions, is.numeric, TRUE)
  measures <- intersect(names(assumption_headings), names(assumptions)[is_number])
  keys <- setdiff(union(known_keys(assumptions), names(assumptions)[!is_number]), "year")
  rows <- assumptions
  # Many populations are shown as a range, for each variant.
  n_keys <- count_distinct(rows, keys)
  variants <- keys[is_named_as(keys, variant_words)]
  shown <- if (n_keys <= 12) keys else if (count_distinct(rows, variants) <= 12) variants else character()
  if (is.numeric(rows[["year"]]) && !anyNA(rows$year)) {
    n_years <- if (count_distinct(rows, shown) > 3) 2 else 6
    rows <- vctrs::vec_slice(rows, rows$year %in% spaced_years(rows$year, n_years))
  }
  groups <- sort_keys(rows[c(shown, intersect("year", names(rows)))])
  labels <- assumption_labels(groups$distinct)
  values <- lapply(measures, function(measure) {
    extreme <- function(f) vapply(split(rows[[measure]], groups$id), function(x) f(x, na.rm = !all(is.na(x))), 0)
    digits <- switch(measure, tfr = 2, migration = 0, 1)
    range_text(extreme(min), extreme(max), function(x) decimal_text(x, digits))
  })
  names(values) <- assumption_headings[measures]
  pooled <- setdiff(keys, shown)
  report_blocks(
    report_paragraph(
      if ("tfr" %in% measures) "Children per woman is the number that a woman would have at that year's birth rates.",
      if (any(startsWith(measures, "e0"))) {
        "Life expectancy is the average number of years that a newborn would live at that year's death rates."
      },
      if ("migration" %in% measures) "Net migration is arrivals minus departures, in one step of the projection.",
      if (length(pooled) > 0) sprintf("Ranges run from the lowest to the highest over %s.", name_columns(pooled))
    ),
    report_table("Assumed rates", c(labels, values), length(labels))
  )
}

assumption_labels <- function(keys) {
  labels <- lapply(keys, key_text)
  if ("variant" %in% names(keys) && all(labels$variant %in% names(variant_descriptions))) {
    labels$variant <- variant_titles(labels$variant)
  }
  rlang::set_names(labels, vapply(names(labels), key_heading, ""))
}
