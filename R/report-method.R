# The sections of a report on its assumptions and its method. A table does not record what made it, so the method says
# only what the result itself shows.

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

assumptions_section <- function(report, assumptions) {
  report_section(
    "Assumptions",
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
  labels <- lapply(keys, function(key) as_utf8(paste(key)))
  if ("variant" %in% names(keys) && all(labels$variant %in% names(variant_descriptions))) {
    labels$variant <- sentence_case(gsub("_", " ", labels$variant, fixed = TRUE))
  }
  rlang::set_names(labels, vapply(names(labels), key_heading, ""))
}

method_section <- function(report, projection) {
  report_section(
    "Method",
    report_paragraph(method_sentences(report, projection)),
    report_paragraph(uncertainty_sentences(report, projection)),
    report_paragraph(
      "Figures are rounded, so parts may not add up exactly to their totals.",
      sprintf("Written with version %s of the R package cohortcast.", getNamespaceVersion("cohortcast")),
      type = "note"
    )
  )
}

# Only the cohort-component verbs give births, deaths and migration by age.
is_cohort_component <- function(report, projection) {
  is_ours <- inherits(projection, "cohortcast_tbl") && !is.null(report$cells[["age"]])
  report$kind == "simulation" || (is_ours && has_components(report) && "migration" %in% names(report$flows))
}

method_sentences <- function(report, projection) {
  has_flows <- has_components(report)
  if (report$kind == "areas") {
    return(c(
      sprintf("The forecast is based on the population counts of %s.", enumerate(attr(projection, "dates"))),
      "It follows each cohort, the people born in the same years, from one count to the next, and carries such changes",
      "forward. A small area relies more on the pattern of all areas together, and a large one more on its own past.",
      if (isTRUE(attr(projection, "parent"))) "The areas are scaled to a total that was given for their sum.",
      "Births, deaths and migration are not forecast separately."
    ))
  }
  c(
    if (is_cohort_component(report, projection)) {
      c(
        "The projection uses the cohort-component method. It starts from the population by age, and moves it forward",
        "one step at a time. In each step everyone grows older, those who die are taken away, children are born, and",
        "any migrants are added or taken away."
      )
    } else {
      c(
        "The table behind this report does not record how it was projected.",
        if (!has_flows) "It gives no births and deaths between its years, so the change is not split into its causes."
      )
    },
    if (has_flows && !components_add_up(report)) {
      c(
        "Births, deaths and migration are not shown, because those in the table do not add up to the change between",
        "its years. This happens when years or ages are left out, or when the figures are changed afterwards."
      )
    }
  )
}

uncertainty_sentences <- function(report, projection) {
  c(
    if (report$kind == "simulation") {
      c(
        sprintf("The projection was run for %s.", count_of(attr(projection, "n"), "simulated future")),
        if (report$centre == "median") "Half of them lie above the median, and half below."
      )
    },
    if (nrow(report$bands) > 0) {
      sprintf(
        paste(
          "A prediction interval shows the uncertainty: if the model is right, the chance that the population falls",
          "inside the %1$s interval is %1$s. Events unlike any that the model allows for can take it outside."
        ),
        sub(" .*", "", report$bands$label[[nrow(report$bands)]])
      )
    } else {
      "A projection shows what follows if its assumptions hold, and it grows less certain with each year ahead."
    },
    if (length(report$variants) > 1) "The variants are alternatives, and their range has no stated probability."
  )
}
