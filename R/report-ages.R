# The section of a report on the age structure.

# Children, young people, the middle of life, the old and the very old.
report_band_starts <- c(15, 25, 65, 80)

ages_section <- function(report) {
  cells <- report$focus$cells
  if (is.null(cells[["age"]]) || has_part_of_ages(report)) {
    return(NULL)
  }
  dates <- vctrs::vec_unique(cells[c("unit", "year")])
  years <- sort(unique(dates$year))
  years <- years[tabulate(match(dates$year, years)) == length(report$focus$labels)]
  cells <- vctrs::vec_slice(cells, cells$year %in% years[c(1, length(years))])
  if (length(years) == 0 || !any(cells$population > 0)) {
    return(NULL)
  }
  bands <- report_age_bands(cells)
  is_drawn <- all(bands$from_all > 0, bands$to_all > 0) &&
    count_distinct(cells, c("unit", intersect("sex", names(cells)))) ==
      length(report$focus$labels) * max(length(unique(cells[["sex"]])), 1)
  report_section(
    "Age structure",
    report_paragraph(if (length(report$focus$labels) == 1) age_sentences(bands, range(years)), means_sentence(report)),
    if (is_drawn) pyramid_figure(report, cells),
    age_table(bands, unique(range(years)), report)
  )
}

# For each unit and band: its `start` and `label`, its people `from` the first year `to` the last, and those of all
# ages. A band starts where an age group does, so that no group is split.
report_age_bands <- function(cells) {
  bounds <- sort(unique(on_shared_ages(cells)$age))
  starts <- unique(c(bounds[[1]], vapply(report_band_starts, function(age) max(bounds[bounds <= age], bounds[[1]]), 0)))
  n_units <- max(cells$unit)
  group <- findInterval(cells$age, starts) + length(starts) * (cells$unit - 1L)
  people <- function(year) sum_groups(cells$population * (cells$year == year), group, length(starts) * n_units)
  bands <- vctrs::data_frame(
    unit = rep(seq_len(n_units), each = length(starts)), start = rep(starts, n_units),
    label = rep(as.character(age_labels(starts)), n_units), from = people(min(cells$year)), to = people(max(cells$year))
  )
  bands$from_all <- sum_groups(bands$from, bands$unit)[bands$unit]
  bands$to_all <- sum_groups(bands$to, bands$unit)[bands$unit]
  bands
}

age_sentences <- function(bands, years) {
  sentence <- function(who, is_in) {
    counts <- c(sum(bands$from[is_in]), sum(bands$to[is_in]))
    shares <- counts / c(bands$from_all[[1]], bands$to_all[[1]])
    facts <- sprintf("%s in %d (%s of the population)", people_text(counts), years, percent_text(shares))
    facts[[2]] <- sub(" of the population", "", facts[[2]], fixed = TRUE)
    if (all(is.finite(shares))) {
      sprintf("There are %s %s.", sub(" in ", paste0(" ", who, " in "), facts[[1]]), paste("and", facts[[2]]))
    }
  }
  old <- max(bands$start[bands$start <= 65])
  if (nrow(bands) > 2 && years[[1]] < years[[2]]) {
    c(
      sentence(sprintf("people under %d", bands$start[[2]]), bands$start == 0),
      sentence(sprintf("people aged %d or more", old), bands$start >= old)
    )
  }
}

age_table <- function(bands, years, report) {
  labels <- c(focus_column(report, bands$unit), list(Ages = bands$label))
  counts <- list(bands$from, bands$to)[seq_along(years)]
  shares <- Map(`/`, counts, list(bands$from_all, bands$to_all)[seq_along(years)])
  columns <- c(
    labels, rlang::set_names(lapply(counts, people_text), years),
    if (length(years) > 1) change_columns(bands$from, bands$to),
    rlang::set_names(lapply(shares, percent_text), paste("Share in", years))
  )
  report_table(paste0("Population by age", scope_text(report)), columns, length(labels))
}
