# Refuses ages, years and sexes that can't be read or are bare codes, and applies the user's meaning of codes.

apply_codes <- function(block, codes) {
  for (name in names(codes)) {
    j <- locate_columns(block, name, "codes")[[1]]
    column <- if (is.factor(block$columns[[j]])) block$columns[[j]] else as_labels(block$columns[[j]])
    at <- match(levels(column), names(codes[[name]]))
    absent <- levels(column)[is.na(at) & is_bare_number(levels(column))]
    if (length(absent) > 0 && is_code_list(codes[[name]])) {
      fact <- sprintf("`codes` does not say what %s stands for in %s.", enumerate(absent, "or"), backtick(name))
      stop_layout(block$name, fact, "Give each code a label, or `NA` to leave its rows out.", "codes")
    }
    block$columns[[j]] <- relabel(column, ifelse(is.na(at), levels(column), as.character(codes[[name]])[at]))
    block$decoded <- c(block$decoded, if (length(absent) == 0) c(name, column_names(block$header)[[j]]))
    if (all(is.na(block$columns[[j]]))) {
      stop_layout(block$name, "`codes` leaves out every row.", "Give some code a label that is not `NA`.", "codes")
    }
    block <- keep_rows(block, !is.na(block$columns[[j]]))
  }
  block
}

# Whether small numbers stand for other ages, years or sexes, so that a number left out would pass for an age.
is_code_list <- function(map) {
  map <- map[names(map) %in% 0:25 & !is.na(map)]
  labels <- as.character(map)
  is_role <- is_readable("age", labels) | is_readable("year", labels) | is_readable("sex", labels)
  any(is_role & !(match_age(labels)$age == as.double(names(map))) %in% TRUE)
}

is_readable <- function(role, labels) {
  switch(role,
    age = is_age_label(labels) | is_total_label(labels) | is_unknown_label(labels),
    year = !is.na(match_year(labels)),
    sex = !is.na(match_sex(labels)) | is_total_label(labels) | is_unknown_label(labels)
  ) & labels != ""
}

# `names` are the columns that have roles, and `across` the labels in the headings.
check_role_labels <- function(block, down, names, across, values, value) {
  labels <- lapply(rlang::set_names(as.character(names(names))), function(role) down[[paste0(".", role)]])
  is_coded <- vapply(names(labels), function(role) {
    if (role == "age") {
      !names[[role]] %in% block$decoded && is_coded_age(labels$age, names[[role]], values, value)
    } else {
      all(grepl("^[0-9]{1,3}$", levels(labels[[role]])))
    }
  }, TRUE)
  if (any(is_coded)) {
    stop_codes(block$name, labels[is_coded], names[is_coded])
  }
  for (role in names(names)) {
    bad <- which(!is_readable(role, levels(labels[[role]])))
    if (length(bad) > 0) {
      shown <- utils::head(bad, 3)
      facts <- sprintf(
        "Row %d of %s holds %s, which is not a valid %s", block$rows[match(shown, as.integer(labels[[role]]))],
        backtick(names[[role]]), format_value(levels(labels[[role]])[shown]), role
      )
      remedy <- "Say what it means in `codes`, choose another `%s_column`, or end the table above it with `n_max`."
      blank <- if ("" %in% levels(labels[[role]])) "In `codes`, the empty label is written as `setNames(NA, \"\")`."
      has_dates <- role == "age" && any(decode_ages(levels(labels$age))$is_date[bad])
      remedy <- c(if (has_dates) date_remedy, sprintf(remedy, role), blank)
      stop_layout(block$name, bullets(facts, length(bad)), remedy, role)
    }
  }
  for (role in intersect(names(across), names(role_meanings))) {
    bad <- across[[role]][!is_readable(role, across[[role]])]
    if (length(bad) > 0) {
      fact <- sprintf("The headings give the %s, but %s cannot be read as one.", role, format_value(bad[[1]]))
      stop_layout(block$name, fact, "Correct the heading, or name the right columns in `value_columns`.", role)
    }
  }
}

# A short run 0, 1, 2, ... holds codes for age groups, and not ages, if the column's name says so, if it skips the
# newborns, or if the value at one of its ends is the sum of the rest.
is_coded_age <- function(column, name, values, value) {
  if (!all(grepl("^[0-9]+$", levels(column)))) {
    return(FALSE)
  }
  codes <- as.double(levels(column))
  if (any(length(codes) < 3, min(codes) > 1, max(codes) > 25, diff(sort(codes)) != 1)) {
    return(FALSE)
  }
  sums <- rowsum(values, rep_len(codes[column], length(values)), na.rm = TRUE)[, 1]
  has_total <- length(codes) > 4 && sum(sums) > 0 && any(abs(2 * sums[c(1, length(sums))] / sum(sums) - 1) < 1e-3)
  mentions(name, "group_word") || (value %in% count_measures && (has_total || min(codes) == 1))
}

stop_codes <- function(name, labels, names) {
  codes <- lapply(labels, function(column) levels(column)[order(as.double(levels(column)))])
  facts <- sprintf(
    "%s holds only codes, %s to %s, and the file does not say what %s each stands for.",
    backtick(names), vapply(codes, utils::head, "", 1), vapply(codes, utils::tail, "", 1), names(names)
  )
  examples <- c(age = "<\"0-4\", or \"total\">", year = "<year>", sex = "<\"female\", \"male\" or \"total\">")
  maps <- sprintf("%s = c(\"%s\" = %s, ...)", backtick(names), vapply(codes, `[[`, "", 1), examples[names(names)])
  remedy <- c(
    sprintf(
      "Give their meanings from the office's code list: `codes = list(%s)`.", gsub("`(\\w+)`", "\\1", toString(maps))
    ),
    "To leave out the rows of a code, give it the meaning `NA`."
  )
  stop_layout(name, facts, remedy, "codes")
}
