# The sections of a report on the total population: the headline and the course over time.

headline_section <- function(report) {
  ends <- first_to_last(report$focus$totals)
  is_overview <- !report$is_summed && length(report$units) > max_report_panels
  report_section(
    "Main results",
    if (!is_overview) lapply(split(ends, ends$unit), function(rows) report_paragraph(headline_sentences(rows, report))),
    report_paragraph(units_overview(report)),
    report_paragraph(coverage_sentences(report), sum_sentences(report))
  )
}

# `ends` has a row for each variant of one unit.
headline_sentences <- function(ends, report) {
  main <- of_main_variant(ends, report)
  label <- report$focus$labels[[main$unit]]
  if (report$is_summed) {
    label <- paste(all_units(report), "together")
  }
  lead <- if (nrow(ends) > 1) sprintf("In the variant %s, the", quoted(report$variants[[report$main]])) else "The"
  size <- if (report$is_summed && unit_noun(report) == "populations") " size" else " population"
  subject <- paste0(lead, size, if (nzchar(label)) paste(" of", label))
  bands <- bands_in(main, report)
  c(
    if (main$year == main$from_year) {
      sprintf("%s is %s in %d.", subject, people_text(main$population), main$year)
    } else {
      sprintf("%s is projected to %s.", subject, change_phrase(main))
    },
    if (!is.null(report$centre)) sprintf("This is the %s of the simulated futures.", report$centre),
    rev(sprintf(
      "The %s prediction interval for %d is %s.", bands$label, main$year,
      range_text(as.double(main[bands$lower]), as.double(main[bands$upper]))
    )),
    if (nrow(ends) > 1) variant_range_sentence(ends, report)
  )
}

variant_range_sentence <- function(ends, report) {
  extremes <- c(which.min(ends$population), which.max(ends$population))
  counts <- people_text(ends$population[extremes])
  if (counts[[1]] == counts[[2]]) {
    return(sprintf("All variants give the same population in %d.", ends$year[[1]]))
  }
  named <- sprintf("%s (%s)", counts, quoted(report$variants[ends$variant[extremes]]))
  sprintf(
    "Across the %s variants, the population in %d ranges from %s to %s.",
    format_count(nrow(ends)), ends$year[[1]], named[[1]], named[[2]]
  )
}

units_overview <- function(report) {
  ends <- first_to_last(of_main_variant(report$totals, report))
  if (nrow(ends) < 2 || count_distinct(ends, c("from_year", "year")) > 1 || ends$year[[1]] == ends$from_year[[1]]) {
    return(NULL)
  }
  change <- round(ends$population) - round(ends$from)
  share <- ifelse(ends$from > 0 & change != 0, ends$population / ends$from - 1, NA)
  counts <- c(sum(change > 0), sum(change < 0), sum(change == 0))
  verbs <- ifelse(counts == 1, c("grows", "shrinks", "stays the same"), c("grow", "shrink", "stay the same"))
  fastest <- function(what, i) {
    sprintf("The fastest %s is in %s (%s).", what, report$units[[i]], percent_text(share[[i]], signed = TRUE))
  }
  courses <- if (sum(counts > 0) == 1) {
    paste(sentence_case(all_units(report)), verbs[counts > 0])
  } else {
    parts <- enumerate(paste(format_count(counts), verbs)[counts > 0])
    sprintf("Of the %s %s, %s", format_count(nrow(ends)), unit_noun(report), parts)
  }
  c(
    sprintf(
      "%s between %d and %d%s.", courses, ends$from_year[[1]], ends$year[[1]],
      if (length(report$variants) > 1) paste(" in the variant", quoted(report$variants[[report$main]])) else ""
    ),
    if (any(share > 0, na.rm = TRUE)) fastest("growth", which.max(share)),
    if (any(share < 0, na.rm = TRUE)) fastest("decline", which.min(share))
  )
}

coverage_sentences <- function(report) {
  sexes <- unique(as.character(report$cells[["sex"]]))
  ages <- report$cells[["age"]]
  c(
    if (length(sexes) == 1 && sexes != "total") sprintf("All figures count %ss only.", sexes),
    if ("band" %in% report$roles$constant) {
      sprintf("All figures count only the band %s.", quoted(paste(report$unit_keys$band[[1]])))
    },
    if (has_part_of_ages(report)) {
      sprintf("All figures count only the age groups in the data, which start at %s.", range_text(min(ages), max(ages)))
    }
  )
}

# A table does not always show that its oldest ages were cut off, but no real one is open below 60.
has_part_of_ages <- function(report) {
  ages <- report$cells[["age"]]
  !is.null(ages) && (min(ages) > 0 || max(ages) < 60 || report$lacks_oldest)
}

sum_sentences <- function(report) {
  if (report$is_summed) {
    c(
      sprintf("Totals are sums over %s, whose values are assumed not to overlap.", name_columns(report$roles$units)),
      if (length(report$variants) > 1) "Each variant is summed separately.",
      if (report$kind != "simulation" && nrow(report$bands) > 0) "Intervals do not add up, so the sum has none."
    )
  } else if (!is.null(report$unsummed)) {
    sprintf("The %s are not added up, because %s.", unit_noun(report), report$unsummed)
  }
}

course_section <- function(report, past) {
  totals <- report$focus$totals
  if (!anyDuplicated(totals[c("unit", "variant")]) && is.null(past)) {
    return(variants_table(report))
  }
  bands <- bands_in(totals, report)
  has_variants <- length(report$variants) > 1
  report_section(
    "Total population",
    report_paragraph(past_sentence(past, report)),
    if (has_variants || nrow(bands) == 0) lines_figure(report, past),
    if (nrow(bands) > 0) fan_figure(report, past, bands),
    if (has_variants) variants_table(report),
    if (length(report$focus$labels) == 1) years_table(report, bands)
  )
}

past_sentence <- function(past, report) {
  past <- if (!is.null(past)) vctrs::vec_slice(past, past$year <= min(report$focus$totals$year))
  if (length(report$focus$labels) == 1 && NROW(past) > 1) {
    end <- first_to_last(past)
    sprintf(
      "The observed population was %s in %d and %s in %d.",
      people_text(end$from), end$from_year, people_text(end$population), end$year
    )
  }
}

# Of very many variants, the main one and those that end lowest and highest.
shown_variants <- function(report) {
  if (length(report$variants) <= max_report_variants) {
    return(seq_along(report$variants))
  }
  ends <- first_to_last(report$focus$totals)
  extremes <- lapply(split(ends, ends$unit), function(x) x$variant[c(which.min(x$population), which.max(x$population))])
  sort(union(report$main, unlist(extremes)))
}

variants_caption <- function(report) {
  paste0(
    "Population", if (length(report$variants) > 1) " by variant",
    if (length(report$variants) > max_report_variants) ", with only the lowest and highest of the other variants",
    scope_text(report, variant = FALSE)
  )
}

variants_table <- function(report) {
  if (length(report$variants) == 1) {
    return(NULL)
  }
  ends <- first_to_last(report$focus$totals)
  ends <- vctrs::vec_slice(ends, ends$variant %in% shown_variants(report))
  labels <- c(
    focus_column(report, ends$unit),
    rlang::set_names(list(report$variants[ends$variant]), key_heading(report$roles$variants))
  )
  report_table(variants_caption(report), c(labels, span_columns(ends, report)), length(labels))
}

# The columns that take each row of `first_to_last()` from its start to its end.
span_columns <- function(ends, report) {
  counts <- list(people_text(ends$from), people_text(ends$population))
  has_one_span <- count_distinct(ends, c("from_year", "year")) == 1
  names(counts) <- if (has_one_span) c(ends$from_year[[1]], ends$year[[1]]) else c("At the start", "At the end")
  c(
    if (!has_one_span) list(Years = range_text(ends$from_year, ends$year, as.character)),
    if (all(ends$year == ends$from_year)) counts[2] else c(counts, change_columns(ends$from, ends$population)),
    interval_columns(ends, utils::tail(bands_in(ends, report), 1), if (has_one_span) paste(",", ends$year[[1]]) else "")
  )
}

years_table <- function(report, bands) {
  rows <- of_main_variant(report$focus$totals, report)
  rows <- vctrs::vec_slice(rows, rows$year %in% spaced_years(rows$year, 8))
  columns <- list(Year = rows$year, Population = people_text(rows$population))
  since <- change_columns(rows$population[[1]], rows$population)
  names(since)[[1]] <- paste("Change since", rows$year[[1]])
  intervals <- interval_columns(rows, utils::tail(bands, 2))
  report_table(paste0("Population by year", scope_text(report)), c(columns, since, intervals))
}
