# The numbers and phrases of a report. A change is the difference of the rounded counts, so that a reader can check it.

people_text <- function(x) {
  decimal_text(x, 0)
}

signed_text <- function(x) {
  paste0(ifelse(round(x) > 0, "+", ""), people_text(x))
}

decimal_text <- function(x, digits) {
  # Adding 0 turns -0 into 0.
  formatC(round(x, digits) + 0, format = "f", digits = digits, big.mark = ",", decimal.mark = ".")
}

percent_text <- function(share, signed = FALSE) {
  sign <- ifelse(signed & round(100 * share, 1) > 0, "+", "")
  ifelse(is.finite(share), paste0(sign, decimal_text(100 * share, 1), "%"), "")
}

range_text <- function(low, high, write = people_text) {
  text <- ifelse(write(low) == write(high), write(low), paste(write(low), "to", write(high)))
  replace(text, is.na(low) | is.na(high), "")
}

quoted <- function(text) {
  paste0("\u201c", as_utf8(text), "\u201d")
}

name_columns <- function(names) {
  enumerate(quoted(names))
}

# Only for the package's own words and columns' names: `toupper()` depends on the locale beyond ASCII.
sentence_case <- function(text) {
  sub("^([a-z])", "\\U\\1", as_utf8(text), perl = TRUE)
}

key_heading <- function(names) {
  sentence_case(paste(gsub("_", " ", as_utf8(names), fixed = TRUE), collapse = ", "))
}

change_columns <- function(from, to) {
  list(Change = signed_text(round(to) - round(from)), "Change in %" = percent_text(to / from - 1, signed = TRUE))
}

# Follows "is projected to". `end` is a row of `first_to_last()`.
change_phrase <- function(end) {
  change <- round(end$population) - round(end$from)
  if (change == 0) {
    return(sprintf("be %s in %d, the same as in %d", people_text(end$from), end$year, end$from_year))
  }
  share <- abs(end$population / end$from - 1)
  sprintf(
    "%s from %s in %d to %s in %d, %s of %s%s",
    if (change > 0) "grow" else "fall", people_text(end$from), end$from_year, people_text(end$population), end$year,
    if (change > 0) "an increase" else "a decrease", count_of(abs(change), "person", "people"),
    if (is.finite(share)) sprintf(" (%s)", if (share < 0.0005) "less than 0.1%" else percent_text(share)) else ""
  )
}

# What the units are called.
unit_noun <- function(report) {
  keys <- report$roles$units
  if (setequal(report$roles$places, keys) && !identical(keys, "state")) "areas" else "populations"
}

all_units <- function(report) {
  n <- length(report$units)
  paste(if (n == 2) "both" else paste("all", format_count(n)), unit_noun(report))
}

# Ends a caption with the variant and the units that it is about.
scope_text <- function(report, variant = TRUE) {
  n <- length(report$units)
  paste0(
    if (report$is_summed) sprintf(", %s together", all_units(report)),
    if (!report$is_summed && n > max_report_panels) sprintf(", the %d largest", max_report_panels),
    if (variant && length(report$variants) > 1) paste0(", variant ", quoted(report$variants[[report$main]])),
    ""
  )
}

# A table's first column, where the focus has several units.
focus_column <- function(report, unit) {
  labels <- report$focus$labels
  if (length(labels) > 1) rlang::set_names(list(labels[unit]), key_heading(report$roles$units))
}

focus_panel <- function(report, unit) {
  factor(unit, seq_along(report$focus$labels), report$focus$labels)
}

focus_height <- function(report) {
  if (length(report$focus$labels) > 3) 4.6 else 3.1
}

# The intervals that `rows` have: a sum of areas has none.
bands_in <- function(rows, report) {
  vctrs::vec_slice(report$bands, report$bands$lower %in% names(rows))
}

interval_columns <- function(rows, bands, suffix = "") {
  columns <- Map(function(lower, upper) range_text(rows[[lower]], rows[[upper]]), bands$lower, bands$upper)
  rev(rlang::set_names(columns, sprintf("%s interval%s", bands$label, suffix)))
}

# At most `n` of `years`, evenly spaced from the first, and the last.
spaced_years <- function(years, n) {
  years <- sort(unique(years))
  strides <- c(1, 2, 5, 10, 20, 50, 100, length(years))
  stride <- strides[ceiling((length(years) - 1) / strides) < n][[1]]
  years[union(seq(1, length(years), by = stride), length(years))]
}
