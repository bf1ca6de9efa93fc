# Says what the headings mean: which columns hold the values, and of what age, year and sex.

# One row a column: the parts of `parse_labels()` from all rows of the header, and the whole `text`.
parse_headings <- function(header, numeric, has_ages = TRUE) {
  rows <- lapply(seq_len(nrow(header)), function(i) {
    cells <- header[i, ]
    # A merged cell is written once, over the first of its columns.
    if (i < nrow(header)) {
      cells[numeric] <- fill_forward(replace(cells, is_label_name(cells), " ")[numeric])
    }
    text <- unname(ifelse(numeric, trimws(cells), ""))
    parts <- parse_labels(text, has_ages)
    # Words that stand over all the columns tell none apart.
    if (nrow(header) > 1 && sum(numeric) > 1 && length(unique(parts$rest[numeric])) == 1) {
      parts$rest <- ""
    }
    c(parts, list(text = text))
  })
  join <- function(part) gsub(" +", " ", trimws(do.call(paste, lapply(rows, `[[`, part))))
  headings <- lapply(rlang::set_names(names(rows[[1]])), join)
  # The 2 of "Id2" is no age.
  headings$age[is_bare_number(headings$age) & mentions(headings$rest, "code_column")] <- ""
  headings$year <- with_days(headings$year, turn_of_year(headings$text))
  vctrs::new_data_frame(headings)
}

# The `positions` of the columns that hold `value`, among the `free` ones that no role has taken, and for each other
# column `why` it does not.
choose_values <- function(block, headings, free, value) {
  names <- column_names(block$header)
  is_side <- mentions(headings$text, "side_column")
  free <- free & block$numeric & !is_side
  fit <- replace(rep("other", length(names)), free, measure_fit(headings$text[free], value))
  is_exact <- free & is_called(plain_symbols(names), plain_symbols(value))
  fit[is_exact] <- "asked"
  has_dimension <- headings$year != "" | headings$sex %in% sex_levels[each_sex] |
    (headings$age != "" & sum(headings$age[free] != "") > 1)
  is_beaten <- has_dimension & (is_beaten_by_name(headings, fit) | is_summed_up(headings, fit, value))
  is_possible <- fit != "other" & !is_beaten & (has_dimension | !is_label_name(names))
  positions <- if (sum(is_possible & has_dimension) > (sum(is_exact) == 1)) {
    columns_with_dimensions(headings, is_possible, has_dimension)
  } else {
    is_unrivalled <- !any(free & fit != "silent" & !measure_of(headings$text) %in% c("statistic", "rate"))
    single_column(names, headings, is_exact, is_possible, fit == "asked", is_unrivalled)
  }
  if (is.null(positions)) {
    stop_unclear_values(block$name, names[free], value)
  }
  why <- rep(NA_character_, length(names))
  why[any(has_dimension[positions]) & !has_dimension] <- "the heading gives no age, year or sex"
  is_named_so <- any(fit[positions] == "asked", is_named(names[positions], "value_column"))
  why[is_named_so & !seq_along(names) %in% positions] <- sprintf("another column is named for %s", backtick(value))
  why[fit == "other"] <- "the numbers are of another measure"
  why[is_side] <- "these are flags, notes or margins of error"
  list(positions = positions, why = why, is_named = all(is_exact[positions]))
}

# Letter case counts only where it tells two columns apart, as with `lx` and `Lx`.
is_called <- function(names, value) {
  if (value %in% c(names, "lx", "Lx")) names == value else fold_case(names) == fold_case(value)
}

# Beside "Population 2020", "Households 2020" is something else. Beside "Total population 2020", "Urban 2020" is a part.
is_beaten_by_name <- function(headings, fit) {
  is_asked <- fit == "asked"
  any(is_asked) & all(headings$total[is_asked] == "" | headings$rest[is_asked] != "") & !is_asked &
    !headings$rest %in% c("", headings$rest[is_asked])
}

# Beside a column "TFR", the ages hold the rates that it sums.
is_summed_up <- function(headings, fit, value) {
  measure_of(value) %in% summary_measures & any(fit == "asked" & headings$age == "") & fit != "asked"
}

columns_with_dimensions <- function(headings, is_possible, has_dimension) {
  # Beside sexes or ages, a plain heading is their total. Beside years it is a sum over the years, which is not kept.
  is_total <- headings$rest == "" & headings$text != "" & all(headings$year[is_possible & has_dimension] == "")
  # A column to the right of the ages whose heading is not an age may be an age that could not be read.
  is_stray <- cumsum(is_possible & headings$age != "") > 1
  which(is_possible & (has_dimension | is_total | is_stray))
}

# Tries several rules in turn, and returns the column of the first rule that exactly one column meets, or `NULL`. The
# last rule accepts any name, provided that no competing column is named for a known measure.
single_column <- function(names, headings, is_exact, is_possible, is_asked, is_unrivalled) {
  is_value <- is_possible & (is_asked | mentions(names, "value_column") | is_named(names, "persons"))
  rules <- list(is_exact, is_value & headings$rest == "", is_value, is_value & is_asked, is_possible & is_unrivalled)
  Find(function(positions) length(positions) == 1, lapply(rules, which))
}

stop_unclear_values <- function(file_name, names, value) {
  if (length(names) == 0) {
    stop_layout(file_name, "It has no column of values beside its labels.", "Name one in `value_columns`.")
  }
  stop_layout(
    file_name,
    sprintf("It is not clear which column holds `%s`: the numbers are in %s.", value, enumerate(backtick(names))),
    paste(
      "Set `value` to what the numbers are, or name their columns in `value_columns`.",
      "If you name several, a key column tells them apart."
    )
  )
}

# The dimensions that run across the columns of values, as one label for each.
heading_dimensions <- function(headings, names) {
  dimensions <- list()
  if (any(headings$age != "" & !is_unknown_label(headings$age))) {
    dimensions$age <- ifelse(headings$age == "", "total", headings$age)
  } else {
    headings$rest <- trimws(paste(headings$rest, headings$age))
  }
  dimensions$year <- if (any(headings$year != "")) headings$year
  # A lone "Total males" beside the ages is their sum, and does not make them both sexes.
  is_sum <- headings$age == "" & headings$total != "" & sum(headings$age == "") == 1 & !is.null(dimensions$age)
  dimensions$sex <- if (any(headings$sex != "" & !is_sum)) ifelse(headings$sex == "", "total", headings$sex)
  has_repeats <- anyDuplicated(group_rows(lapply(dimensions, factor), nrow(headings))) > 0
  series <- series_labels(headings)
  if (length(dimensions) == 0 && nrow(headings) > 1) {
    dimensions$series <- if (anyDuplicated(names) > 0) headings$text else names
  } else if (has_repeats && length(unique(series)) > 1) {
    dimensions$series <- series
  } else if (!is.null(dimensions$age) && length(unique(headings$rest)) > 1) {
    # What is left may be an age that could not be read, and must not pass for a total.
    is_odd <- headings$rest != "" & headings$age == ""
    dimensions$age[is_odd] <- names[is_odd]
  }
  dimensions
}

series_labels <- function(headings) {
  labels <- if (length(unique(headings$day)) > 1) trimws(paste(headings$day, headings$rest)) else headings$rest
  is_total <- labels == "" & headings$total != ""
  replace(labels, is_total, Find(is_key_total, headings$total[is_total]) %||% "total")
}
