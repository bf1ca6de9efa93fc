# Chooses the numbers of a UN file that are of the measure asked for, and the factor that gives them our unit.

# A choice has the `block` (without the rows of other indicators), the positions of the columns `taken`, the `value`
# that names them in the result, the file's own `measure` and `unit`, and any `notes`.
new_wpp_choice <- function(block, taken, value, measure, unit, notes = NULL) {
  list(block = block, taken = taken, value = value, measure = measure, unit = unit, notes = notes)
}

choose_wpp_numbers <- function(block, columns, settings) {
  given <- locate_columns(block, settings$value_columns, "value_columns")
  if ("measure" %in% columns$role) {
    choose_wpp_columns(block, with_measure_of_name(columns, block$name), given, settings$value)
  } else if ("value" %in% columns$role) {
    choose_wpp_indicator(block, columns, settings$value)
  } else {
    choose_wpp_subject(block, given %||% which(columns$role %in% wpp_number_roles), settings$value, !is.null(given))
  }
}

# The files of percentages and of exposures have the headings of populations.
with_measure_of_name <- function(columns, name) {
  is_population <- columns$measure == "population"
  if (grepl("Sex_Percentage", name, fixed = TRUE)) {
    columns$measure[is_population] <- "percent"
    columns$unit[is_population] <- "per cent"
  } else if (grepl("PopulationExposure", name, fixed = TRUE)) {
    columns$measure[is_population] <- "exposure"
  }
  columns
}

# CSV files, life tables and indicator files: each column is a measure.
choose_wpp_columns <- function(block, columns, given, value) {
  held <- unique(columns$measure[given %||% which(columns$role == "measure")])
  value <- value %||% default_wpp_measure(held, block$name)
  named <- which(columns$role == "measure")[match_wpp_heading(value, columns$heading[columns$role == "measure"])]
  taken <- if (!is.null(given)) {
    given
  } else if (value %in% held || is.na(named) || value %in% measure_names) {
    of_measure <- which(columns$measure == match_wpp_measure(value, held, block$name))
    is_spare <- columns$day[of_measure] == "1 January" & "1 July" %in% columns$day[of_measure]
    of_measure[!is_spare]
  } else {
    named
  }
  if (nrow(unique(columns[taken, c("measure", "day")])) > 1) {
    fact <- sprintf(
      "%s hold different measures, or are for different dates.", enumerate(backtick(columns$heading[taken]))
    )
    stop_layout(block$name, fact, "Read one at a time, with `value_columns`.")
  }
  first <- columns[taken[[1]], ]
  if (first$unit != "thousands" || !value %in% count_measures) {
    match_wpp_measure(value, first$measure, block$name)
  }
  new_wpp_choice(block, taken, value, first$measure, first$unit)
}

# The data portal: each row names its indicator, and counts are of persons.
choose_wpp_indicator <- function(block, columns, value) {
  indicator <- block$columns[[match("indicator", columns$role)]]
  subjects <- lapply(levels(indicator), function(name) find_wpp_subject(name, "title") %||% list(measure = "other"))
  held <- vapply(subjects, `[[`, "", "measure")
  held[held == "other"] <- levels(indicator)[held == "other"]
  value <- value %||% default_wpp_measure(unique(held), block$name)
  fitting <- which(levels(indicator) == value)
  if (length(fitting) == 0) {
    fitting <- which(held == match_wpp_measure(value, unique(held), block$name))
  }
  # Indicators of one measure count the same people, so the most detailed one serves.
  chosen <- fitting[[which.max(tabulate(indicator, nlevels(indicator))[fitting])]]
  others <- format_value(levels(indicator)[-chosen])
  notes <- c(
    sprintf("Took the data portal's indicator %s.", format_value(levels(indicator)[[chosen]])),
    if (nlevels(indicator) > 1) sprintf("Left out %s; `value` can name any of them.", enumerate(others, shown = 4))
  )
  unit <- sub("thousands", "persons", subjects[[chosen]]$unit %||% "", fixed = TRUE)
  block <- keep_rows(block, as.integer(indicator) == chosen)
  new_wpp_choice(block, match("value", columns$role), value, held[[chosen]], unit, notes)
}

# Workbooks by age or year, and the files of the R packages: the title or the file's name gives the one measure.
choose_wpp_subject <- function(block, taken, value, is_given = FALSE) {
  subject <- wpp_subject(block)
  if (is.null(value) && (is.null(subject) || subject$measure == "other")) {
    fact <- "Neither its headings nor its title name a known measure."
    stop_layout(block$name, fact, "Name the measure in `value`.")
  }
  value <- value %||% subject$measure
  if (is.null(subject)) {
    unit <- usual_wpp_unit(value)
    note <- if (unit != "") sprintf("The file names no unit, so the UN's usual one was taken: %s.", unit)
    return(new_wpp_choice(block, taken, value, value, unit, note))
  }
  if (!is_given || subject$unit != "thousands" || !value %in% count_measures) {
    match_wpp_measure(value, subject$measure, block$name)
  }
  new_wpp_choice(block, taken, value, subject$measure, subject$unit)
}

usual_wpp_unit <- function(value) {
  if (value %in% count_measures) "thousands" else if (value %in% c("fx", "migration_rate")) "per 1000" else ""
}

default_wpp_measure <- function(held, name) {
  usual <- c(intersect(c("population", "mx", "fx", "qx", count_measures), held), if (length(held) == 1) held)
  if (length(usual) == 0) {
    stop_layout(name, sprintf("It holds %s.", enumerate(format_value(held), shown = 40)), "Choose one with `value`.")
  }
  usual[[1]]
}

# The one of the measures `held` that `value` asks for. A name of the user's own will do for a file's only measure.
match_wpp_measure <- function(value, held, name) {
  known <- wpp_vocabulary("measures")
  wanted <- c(stats::na.omit(known$measure[match_wpp_heading(value, known$heading)]), value)[[1]]
  is_reserved <- fold_words(wanted) %in% c(measure_names, "tfr", "e0")
  # The UN's `Sx` stands at other ages than `sx` does in the first groups.
  found <- if (value == "sx") NA else held[match_wpp_heading(wanted, held)]
  if (is.na(found) && (is_reserved || length(held) > 1)) {
    if (identical(held, "other")) {
      fact <- sprintf("Its title names a measure other than %s.", backtick(value))
      stop_layout(name, fact, "Read another file, or give `value` a name of your own, such as \"ratio\".", "measure")
    }
    fact <- sprintf("It holds no %s, but %s.", backtick(value), enumerate(format_value(held), shown = 40))
    stop_layout(name, fact, c("Set `value` to what it holds.", if (wanted == "fx") wpp_percent_remedy(held)), "measure")
  }
  if (is.na(found)) held else found
}

wpp_percent_remedy <- function(held) {
  if ("percent" %in% held) {
    paste(
      "Percentages of the total fertility rate (TFR) are not rates. With `value = \"percent\"`,",
      "`fx` is `percent / 100 * tfr / width`, where `width` is the number of years in an age group."
    )
  }
}

# Counts always become persons. Rates keep the UN's unit, unless `value` is a name that projections read.
wpp_scale <- function(choice, values) {
  value <- fold_words(choice$value)
  if (choice$unit == "thousands") {
    1000
  } else if (choice$unit == "per 1000" && value %in% measure_names) {
    0.001
  } else if (value == "srb" && any(values > 10, na.rm = TRUE)) {
    # Revisions give boys per girl or per 100 girls under one heading.
    0.01
  } else {
    1
  }
}

# A file of percentages that has lost its name or title shows itself by its sums.
check_not_wpp_percent <- function(long) {
  if (!long$value %in% c("population", "deaths", "births", "fx") || nlevels(long$cells[[".age"]]) < 5) {
    return(invisible())
  }
  if (all(long$cells$.value <= 100, na.rm = TRUE)) {
    sums <- rowsum(long$cells$.value, groups_along(long, ".age"), na.rm = TRUE)
    if (sum(sums > 0) > 1 && all(abs(sums[sums > 0] - 100) < 0.1)) {
      fact <- sprintf("Its ages always add up to 100, so it holds percentages and not %s.", backtick(long$value))
      remedy <- "Set `value = \"percent\"` and `scale = 1`, with `value_columns` if it has several measures."
      stop_layout(long$name, fact, c(remedy, if (long$value == "fx") wpp_percent_remedy("percent")), "measure")
    }
  }
}
