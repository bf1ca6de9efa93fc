# Says what measure a text speaks of, and leaves out the rows of other measures than the one asked for.

# Gross flows are known by their own names alone, and not by words of the vocabulary.
worded_counts <- c("population", "deaths", "births", "exposure", "migration")
count_measures <- c(worded_counts, "immigration", "emigration")
rate_measures <- c("mx", "fx", "qx", "migration_rate", "emigration_rate")
worded_measures <- c("mx", "fx", "qx", worded_counts)
summary_measures <- c("statistic", "tfr", "ex")
# The first that fits wins, because "total fertility rate" holds "fertility rate", and "death rate" holds "death".
known_measures <- c("tfr", "mx", "fx", "qx", "migration_rate", "ex", "lx", worded_counts)

# The first of the `measures` that each text has a word for, or NA.
find_measure <- function(text, measures = worded_measures) {
  found <- rep(NA_character_, length(text))
  words <- heading_words(text)
  for (measure in rev(measures)) {
    found[grepl(heading_pattern(paste0("measure_", measure)), words, perl = TRUE)] <- measure
  }
  found
}

# What the numbers under each heading or beside each label are, or NA. A "share of the population" is a "statistic",
# and "deaths per 1,000" are a "rate".
measure_of <- function(text) {
  measure <- find_measure(text, known_measures)
  is_vague <- measure %in% c(NA, count_measures)
  measure[is_vague & (mentions(text, "rate_word") | !is.na(rate_base(text)))] <- "rate"
  is_statistic <- mentions(without_words(text, c("rate_word", "mean_population")), "ratio_word")
  measure[is_statistic | mentions(text, "error_word")] <- "statistic"
  symbol <- life_table_symbol(text)
  ifelse(is.na(symbol), measure, symbol)
}

# Letter case tells `lx` from `Lx`, and `Tx` from Texas. "ex" is a word too, so it must end the text or lead a gloss.
life_table_symbol <- function(text) {
  symbol <- capture_groups(plain_symbols(text), "(?<!\\pL)n?([mqldLTapsS]x(?!\\pL)|ex(?=$|[_):]| [-(]))")[, 1]
  replace(symbol, symbol == "", NA)
}

# "q(x)" is `qx`.
plain_symbols <- function(text) {
  gsub("\\b([mqldLTeapS])\\(x(, ?n)?\\)", "\\1x", text, perl = TRUE)
}

# For each text, "asked" if it names the measure `value`, "other" if it names another, and else "silent".
measure_fit <- function(text, value) {
  measure <- measure_of(text)
  is_asked <- measure %in% value
  if (!value %in% measure_names) {
    has_words <- grepl(paste0(" ", heading_words(value), " "), paste0(" ", heading_words(text), " "), fixed = TRUE)
    is_asked <- if (any(has_words)) has_words else measure %in% stats::na.omit(measure_of(value))
  }
  # A mid-year population serves as an exposure.
  is_silent <- measure %in% c(NA, if (value %in% rate_measures) "rate", if (value == "exposure") "population")
  ifelse(is_asked, "asked", ifelse(is_silent, "silent", "other"))
}

# Which `labels` of the column `name` are of another measure than `value`, or a single FALSE for none.
is_other_in_column <- function(labels, name, value) {
  if (name == ".age") {
    is_other_among_ages(labels, value)
  } else if (name == ".year" || mentions(name, "place_column")) {
    FALSE
  } else if (mentions(name, c("indicator_column", "unit_column"))) {
    is_other_indicator(labels, name, value)
  } else {
    is_other_key_label(labels, value)
  }
}

# Once a label names the measure, those that are silent are something else: "Marriages" beside "Deaths".
is_other_indicator <- function(labels, name, value) {
  fit <- measure_fit(labels, value)
  # The user may have a word of their own for the one measure of a file, and the unit of a rate may be "deaths".
  is_loose <- !value %in% measure_names || (mentions(name, "unit_column") && !value %in% count_measures)
  if (is_loose && all(fit == "other")) {
    return(FALSE)
  }
  fit == "other" | (fit == "silent" & any(fit == "asked") & !is_plain_label(labels))
}

# A short list of labels is one of indicators if half of them name measures. Else only its rates and summaries go.
is_other_key_label <- function(labels, value) {
  fit <- if (length(labels) <= 30) measure_fit(labels, value)
  if (all(fit == "other")) {
    return(FALSE)
  }
  if (mean(fit != "silent") >= 0.5 && all(c("asked", "other") %in% fit)) {
    return(is_other_indicator(labels, "", value))
  }
  fit == "other" & measure_of(labels) %in% c("rate", summary_measures)
}

# "Median age" is no age. If such a summary is asked for, it is the ages that hold something else.
is_other_among_ages <- function(labels, value) {
  is_odd <- !is_readable("age", labels)
  fit <- replace(rep("silent", length(labels)), is_odd, measure_fit(labels[is_odd], value))
  is_summary <- fit == "asked" & !grepl("[0-9]", labels)
  if (any(is_summary) && measure_of(value) %in% summary_measures) !is_summary else fit == "other"
}

# Whether a label says nothing but an age, a sex or a total, as "Male" does below "Population".
is_plain_label <- function(labels) {
  parse_labels(labels)$rest == ""
}

# Of a list of factors, the rows that are `kept` (`NULL` for all), and the labels `left_out`.
rows_of_measure <- function(columns, value, file_name) {
  kept <- NULL
  left_out <- character()
  for (i in seq_along(columns)) {
    labels <- levels(columns[[i]])
    is_other <- is_other_in_column(labels, names(columns)[[i]], value)
    if (any(is_other)) {
      kept <- (kept %||% TRUE) & !is_other[columns[[i]]]
      left_out <- c(left_out, labels[is_other])
    }
  }
  if (!is.null(kept) && !any(kept)) {
    fact <- sprintf("Its rows hold %s, but `value` is %s.", enumerate(format_value(left_out)), format_value(value))
    remedy <- "Set `value` to one of these, or use `codes` to give the right one the same name as `value`."
    stop_layout(file_name, fact, remedy)
  }
  rows <- sprintf("the rows of %s", format_value(unique(left_out)))
  list(kept = kept, left_out = new_left_out(rows, "the numbers are of another measure"))
}

new_left_out <- function(what = character(), why = character()) {
  data.frame(what = what, why = rep_len(as.character(why), length(what)))
}
