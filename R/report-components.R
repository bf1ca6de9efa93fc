# The section of a report on births, deaths and migration.

has_components <- function(report) {
  flows <- report$focus$flows
  later <- duplicated(flows$unit)
  all(c("births", "deaths") %in% names(flows)) && any(later) && !anyNA(flows[later, c("births", "deaths")])
}

# What each component adds to the population, in each row of `flows`.
signed_components <- function(flows) {
  flow <- function(name) {
    values <- flows[[name]] %||% double(nrow(flows))
    replace(values, is.na(values), 0)
  }
  cbind(
    Births = flow("births"), Deaths = -flow("deaths"), "Net migration" = flow("migration"),
    "Net moves" = flow("moves_in") - flow("moves_out"), Adjustment = flow("adjustment")
  )
}

# Flows are those of one step and of whole cohorts, so they miss the change where years or ages were filtered out.
components_add_up <- function(report) {
  flows <- report$focus$flows
  later <- which(duplicated(flows$unit))
  miss <- flows$population[later] - flows$population[later - 1] - rowSums(signed_components(flows))[later]
  all(abs(miss) <= 1e-7 * (flows$population[later] + flows$population[later - 1]))
}

components_section <- function(report) {
  if (!has_components(report) || !components_add_up(report)) {
    return(NULL)
  }
  flows <- report$focus$flows
  ends <- first_to_last(flows)
  later <- which(duplicated(flows$unit))
  is_single <- nrow(ends) == 1
  # One population has a row for each period, and several have a row each.
  bounds <- spaced_years(flows$year, 8)
  group <- if (is_single) findInterval(flows$year[later], bounds, left.open = TRUE) else flows$unit[later]
  sums <- rowsum(signed_components(flows)[later, , drop = FALSE], group)
  labels <- focus_column(report, unique(group)) %||% list()
  if (is_single) {
    labels$Period <- paste(bounds[-length(bounds)], "to", bounds[-1])
  } else {
    labels <- c(labels, list(Period = paste(ends$from_year, "to", ends$year)[unique(group)]))
  }
  whole <- colSums(sums)
  has_total <- is_single && nrow(sums) > 1
  if (has_total) {
    sums <- rbind(sums, whole)
    labels$Period <- c(labels$Period, paste(ends$from_year, "to", ends$year))
  }
  others <- colnames(sums)[-(1:2)][colSums(abs(sums[, -(1:2), drop = FALSE]) >= 0.5) > 0]
  columns <- c(
    labels, list(Births = people_text(sums[, "Births"]), Deaths = people_text(-sums[, "Deaths"])),
    lapply(rlang::set_names(others), function(name) signed_text(sums[, name])),
    list(Change = signed_text(rowSums(sums)))
  )
  report_section(
    "Births, deaths and migration",
    report_paragraph(if (is_single) component_sentences(whole, ends), means_sentence(report)),
    components_figure(report, flows),
    report_table(paste0("Components of change", scope_text(report)), columns, length(labels), has_total)
  )
}

component_sentences <- function(sums, end) {
  natural <- round(sums[["Births"]]) + round(sums[["Deaths"]])
  effect <- function(cause, amount) {
    people <- count_of(abs(round(amount)), "person", "people")
    if (round(amount) != 0) sprintf(if (amount > 0) "%s adds %s." else "%s takes away %s.", cause, people)
  }
  c(
    sprintf(
      "Between %d and %d there are %s and %s, so %s.", end$from_year, end$year,
      count_of(round(sums[["Births"]]), "birth"), count_of(-round(sums[["Deaths"]]), "death"),
      switch(sign(natural) + 2,
        paste("deaths exceed births by", people_text(-natural)), "the two balance",
        paste("births exceed deaths by", people_text(natural))
      )
    ),
    effect("Net migration, which is arrivals minus departures,", sums[["Net migration"]]) %||% "Net migration is zero.",
    effect("Moving to and from the other populations of the projection", sums[["Net moves"]]),
    effect("The adjustment to given totals", sums[["Adjustment"]])
  )
}

means_sentence <- function(report) {
  if (identical(report$centre, "median")) {
    "The figures in this section are means over the simulated futures, because means add up and medians do not."
  }
}
