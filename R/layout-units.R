# Finds the number that turns the file's unit into persons, or into events per person.

unit_pattern <- function() {
  sprintf("(?:%s|%s|%s)", rate_base_pattern(), multiple_pattern("in_thousands"), multiple_pattern("in_millions"))
}

# "Thousand" is not always a unit: Thousand Oaks is a town.
multiple_pattern <- function(meaning) {
  sprintf("%s(?! %s)", heading_pattern(meaning), heading_pattern("place_noun"))
}

rate_base_pattern <- function() {
  base <- sprintf("(10{0,2} ?000(?![0-9])|%s)", heading_pattern("thousand"))
  sprintf("%s (?:%s )?%s", heading_pattern("per"), heading_pattern("one"), base)
}

# The 1000 of "per 1,000", "per one thousand" or a per-mille sign, or NA.
rate_base <- function(text) {
  base <- capture_groups(heading_words(gsub("\u2030", " per 1000 ", text, fixed = TRUE)), rate_base_pattern())[, 1]
  as.double(ifelse(base == "", NA, ifelse(startsWith(base, "1"), gsub(" ", "", base, fixed = TRUE), 1000)))
}

# The scale that each text states, or NA.
scale_in_text <- function(text, value) {
  base <- rate_base(text)
  if (!value %in% count_measures) {
    return(if (value %in% rate_measures) 1 / base else rep(NA_real_, length(text)))
  }
  says <- function(meaning) grepl(multiple_pattern(meaning), heading_words(text), perl = TRUE)
  is_thousands <- says("in_thousands") | grepl("(?<![0-9])['\u2019(]000", text, perl = TRUE)
  ifelse(!is.na(base), NA, ifelse(is_thousands, 1000, ifelse(says("in_millions"), 1e6, NA)))
}

# A title that speaks of a rate leaves it open what its "thousand" belongs to.
scale_in_titles <- function(titles, value) {
  scales <- stats::na.omit(scale_in_text(titles, value))
  if (length(scales) > 0 && (!value %in% count_measures || all(is.na(rate_base(titles))))) scales[[1]]
}

# One scale for each heading. One that states no unit has that of the titles, or else that of its neighbours.
scale_in_headings <- function(headings, value, in_titles) {
  scales <- scale_in_text(headings, value)
  if (!all(is.na(scales))) {
    scales[is.na(scales) & grepl("[(\\[]", headings, perl = TRUE) & mentions(headings, "persons")] <- 1
  }
  replace(scales, is.na(scales), c(in_titles, scales[!is.na(scales)], 1)[[1]])
}

# The scale, or one for each row, that a column of units states. SDMX gives it as a power of ten.
scale_in_columns <- function(columns, value) {
  for (i in seq_along(columns)) {
    name <- names(columns)[[i]]
    labels <- levels(columns[[i]])
    scales <- if (is_named(name, "power_column") && all(grepl("^[0-9]$", labels))) {
      ifelse(labels == "0", NA, 10^as.double(labels))
    } else if (mentions(name, c("unit_column", "indicator_column")) || is_lone_unit(labels)) {
      scale_in_text(labels, value)
    }
    if (!all(is.na(scales))) {
      return(if (length(scales) == 1) scales else replace(scales, is.na(scales), 1)[columns[[i]]])
    }
  }
}

is_lone_unit <- function(labels) {
  length(labels) == 1 && grepl(unit_pattern(), heading_words(labels), perl = TRUE) && is_plain_label(labels)
}

# `scales` are one for all cells, or one for each. Cells in different units are brought to one at once.
with_scale <- function(long, scales) {
  long$scale <- scales[[1]]
  if (any(scales != scales[[1]])) {
    long$cells$.value <- signif(long$cells$.value * scales, 15)
    long$scale <- 1
    long$notes <- c(long$notes, "Its numbers are in different units, and each was multiplied by its own (`scale`).")
  }
  long
}
