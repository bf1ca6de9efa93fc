# Gathers the figures of a report. A *unit* is one population, such as an area, and a *variant* one future of it.

max_report_panels <- 4
max_report_variants <- 10

# The list holds:
#
# * `kind`, as in `as_export_tables()`; `roles`, from `report_key_roles()`; and `bands`, the intervals, widest first.
# * `unit_keys`, `units`, `variants`: the keys of each unit, and the labels of units and variants. `main` is the number
#   of the variant that is described in detail.
# * `totals` and `flows`, by `unit`, `variant` and `year`. The flows and `cells` are those of the main variant, and for
#   a simulation they are means, which add up.
# * `is_summed`, and `unsummed`, the reason why several units are not.
# * `focus`: the `labels`, `totals`, `flows` and `cells` of what is described in detail: the sum, or the largest units.
report_data <- function(projection, tables, areas = NULL) {
  roles <- report_key_roles(tables$totals, tables$keys, attr(projection, "area"), areas)
  units <- sort_keys(tables$totals[c(roles$constant, roles$units)])$distinct
  variants <- sort_keys(tables$totals[roles$variants])$distinct
  numbered <- function(rows) {
    number <- function(keys) if (length(keys) > 0) vctrs::vec_match(rows[names(keys)], keys) else rep(1L, nrow(rows))
    rows <- vctrs::new_data_frame(c(
      list(unit = number(units), variant = number(variants)), .subset(rows, setdiff(names(rows), tables$keys))
    ))
    vctrs::vec_slice(rows, order(rows$unit, rows$variant))
  }
  report <- list(
    kind = tables$kind, roles = roles, unit_keys = units, units = report_labels(units[roles$units]),
    variants = report_labels(variants), main = main_variant(variants), totals = numbered(tables$totals),
    bands = quantile_roles(unname(quantile_probs(tables$totals[setdiff(names(tables$totals), tables$keys)])))$bands,
    centre = tables$centre, lacks_oldest = tables$lacks_oldest
  )
  report$descriptions <- describe_variants(projection, variants)
  if (!is.null(report$descriptions)) {
    report$variants <- variant_titles(report$variants)
  }
  additive <- if (tables$kind == "simulation") simulated_means(projection, tables) else tables
  report$flows <- of_main_variant(numbered(additive$totals), report)
  report$cells <- of_main_variant(numbered(additive$cells), report)
  report$cells <- report$cells[intersect(c("unit", "year", "sex", "age", "population"), names(report$cells))]
  report$unsummed <- if (length(report$units) > 1) {
    reason_not_to_add(units[roles$units], roles, report$cells, report$units) %||% reason_no_overall(report)
  }
  report$is_summed <- length(report$units) > 1 && is.null(report$unsummed)
  report$focus <- if (report$is_summed) summed_focus(report, projection) else largest_focus(report)
  report
}

of_main_variant <- function(rows, report) {
  vctrs::vec_slice(rows, rows$variant == report$main)
}

report_labels <- function(keys) {
  readable <- lapply(keys, function(key) if (is.character(key) || is.factor(key)) as_utf8(paste(key)) else key)
  names(readable) <- as_utf8(as.character(names(keys)))
  as.character(label_keys(vctrs::new_data_frame(readable, n = row_count(keys))))
}

main_variant <- function(variants) {
  usual <- c("medium", "main", "principal", "central", "baseline", "base", "reference", "middle", "mid")
  which.max(Reduce(`+`, lapply(variants, function(key) fold_case(paste(key)) %in% usual), 0))
}

# Only the variants of `project_variants()` are known to mean what their names say.
describe_variants <- function(projection, variants) {
  is_ours <- inherits(projection, "cohortcast_tbl") && identical(names(variants), "variant") &&
    is.factor(variants$variant) && all(levels(variants$variant) %in% names(variant_descriptions))
  if (is_ours) unname(variant_descriptions[as.character(variants$variant)])
}

simulated_means <- function(simulation, tables) {
  measures <- rlang::set_names(c("population", flow_names))
  tables$totals[measures] <- lapply(measures, function(measure) measure_rows(simulation, measure)$mean)
  tables$cells$population <- simulation$by_age$mean
  tables
}

# A simulation's `overall` sums all its keys in each trajectory, variants too.
reason_no_overall <- function(report) {
  if (report$kind == "simulation" && length(report$variants) > 1) {
    "the medians and intervals of a simulation do not add up to those of a sum"
  }
}

summed_focus <- function(report, projection) {
  add <- function(rows, by, columns) {
    rows$unit <- 1L
    groups <- sort_keys(rows[intersect(c("unit", by), names(rows))])
    sums <- lapply(.subset(rows, intersect(columns, names(rows))), sum_groups, groups$id)
    vctrs::new_data_frame(c(as.list(groups$distinct), sums))
  }
  totals <- add(report$totals, c("variant", "year"), "population")
  if (report$kind == "simulation") {
    quantiles <- names(quantile_probs(projection$overall))
    totals[c("population", quantiles)] <- .subset(projection$overall, c(summary_roles(projection)$centre, quantiles))
  }
  list(
    labels = "", totals = totals,
    flows = add(report$flows, "year", c("population", flow_names, further_flow_names)),
    cells = add(on_shared_ages(report$cells), c("year", "sex", "age"), "population")
  )
}

largest_focus <- function(report) {
  first <- report$flows$population[!duplicated(report$flows$unit)]
  units <- sort(utils::head(order(-first), max_report_panels))
  tables <- lapply(report[c("totals", "flows", "cells")], function(rows) {
    rows$unit <- match(rows$unit, units)
    vctrs::vec_slice(rows, !is.na(rows$unit))
  })
  c(list(units = units, labels = report$units[units]), tables)
}

# The last row of each unit and variant, with the year and the population that it starts `from`.
first_to_last <- function(totals) {
  series <- totals[intersect(c("unit", "variant"), names(totals))]
  first <- which(!duplicated(vctrs::vec_group_id(series)))
  ends <- vctrs::vec_slice(totals, c(first[-1] - 1L, row_count(totals)))
  ends$from_year <- totals$year[first]
  ends$from <- totals$population[first]
  ends
}

# The observed `population` by `year` for each `unit` of the focus.
report_past <- function(observed, report) {
  check_data_frame(observed)
  keys <- report$unit_keys
  shared <- names(keys)[has_columns(observed, names(keys))]
  if (!report$is_summed && count_distinct(keys, shared) < row_count(keys)) {
    require_columns(observed, report$roles$units, "observed")
  }
  populations <- if (report$is_summed) sort_keys(keys[shared])$distinct else keys[report$focus$units, shared]
  sexes <- unique(as.character(report$cells[["sex"]]))
  past <- observed_past(observed, sexes, "population", populations, overall = report$is_summed)
  past <- vctrs::data_frame(unit = past$population, year = past$year, population = past$value)
  warn_if_report_past_differs(past, report)
  vctrs::vec_slice(past, !is.na(past$population))
}

warn_if_report_past_differs <- function(past, report) {
  start <- first_to_last(of_main_variant(report$focus$totals, report))
  counted <- past$population[match(paste(start$unit, start$from_year), paste(past$unit, past$year))]
  off <- which(abs(counted - start$from) > 0.1 * start$from)
  if (length(off) > 0) {
    facts <- sprintf(
      "In %d it has %s people, and `projection` has %s", start$from_year, people_text(counted), people_text(start$from)
    )
    warn_input(
      "observed_differs", "`observed` does not seem to count the same people as `projection`.", bullets(facts[off]),
      i = "Give both the same areas, sexes and ages, and count both in persons."
    )
  }
}
