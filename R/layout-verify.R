# The five rules that a long table must pass, whoever proposed it. They see only its cells and `long$evidence`:
# - `titles`: the lines above the table.
# - `headings`: the full heading of each column whose numbers were taken.
# - `was_named`: whether the user, or the file's format, named those columns.
# - `left_out`: a data frame of `what` was not taken and `why`, which is NA where no reason is known.

stop_unverified <- function(long, rule, fact, remedy) {
  failed <- c(
    measure = sprintf("Not every value is `%s`.", long$value),
    unused = "Some numbers would be left out for no reason.",
    impossible = sprintf("The values can't be `%s`.", long$value),
    dimension = "The file gives an age, sex or year that would not get its own column.",
    total = "The table holds both a total and its parts, so people would be counted twice."
  )
  stop_layout(long$name, paste(failed[[rule]], fact), remedy, rule)
}

# Rule 1: every value is of the measure that was asked for. ----

verify_measure <- function(long) {
  is_guess <- !isTRUE(long$evidence$was_named)
  headings <- unique(long$evidence$headings)
  is_other <- names_other_measure(headings, long$value)
  if (is_guess && any(is_other)) {
    fact <- sprintf("It would take the numbers under %s.", enumerate(format_value(headings[is_other]), shown = 3))
    stop_unverified(long, "measure", fact, "Name the right columns in `value_columns`, or set another `value`.")
  }
  for (key in long$keys[!mentions(long$keys, "variant_column") & (is_guess | long$keys != "series")]) {
    verify_key_measure(long, key)
  }
  if (is_guess) {
    verify_title_measure(long)
  }
}

verify_key_measure <- function(long, key) {
  labels <- levels(drop_unused(long$cells[[key]]))
  # With more two-letter labels than a life table has columns, they are country codes, so "MX" is Mexico and not `mx`.
  pairs <- grep("^[A-Z]{2}$", labels, value = TRUE)
  labels <- setdiff(labels, if (length(pairs) > 12) pairs)
  others <- if (!is_area_key(key)) labels[names_other_measure(labels, long$value)]
  if (length(others) > 0) {
    remedy <- switch(key,
      series = "Name the right columns in `value_columns`.",
      sheet = "Choose the right sheets with `sheet`.",
      c(
        sprintf("Leave their rows out with %s.", codes_argument(key, others, "NA")),
        "If you want their rows, give them other names in `codes`."
      )
    )
    fact <- sprintf("%s holds %s.", backtick(key), enumerate(format_value(others), shown = 3))
    stop_unverified(long, "measure", fact, remedy)
  }
}

# `value` has a default, which must not turn a table of deaths into a population. Any title may speak of a population.
verify_title_measure <- function(long) {
  titles <- as.character(long$evidence$titles)
  titles <- titles[!mentions(titles, "note_word")]
  other <- titles[mentions(titles, paste0("measure_", setdiff(worded_measures, c(long$value, "population"))))]
  labels <- unlist(lapply(long$cells[!startsWith(names(long$cells), ".")], levels))
  is_stated <- length(other) == 0 || any(names_measure(c(titles, long$evidence$headings, labels), long$value))
  if (long$value %in% c("population", "births", "deaths") && !is_stated) {
    remedy <- "Set `value` to what the numbers are. If it is already right, name their columns in `value_columns`."
    stop_unverified(long, "measure", sprintf("Its title is %s.", format_value(other[[1]])), remedy)
  }
}

names_measure <- function(text, value) {
  words <- function(text) paste0(" ", heading_words(text), " ", recycle0 = TRUE)
  mentions(text, paste0("measure_", value)) | grepl(words(value), words(text), fixed = TRUE)
}

# A life table's column, a median or a share is another measure anywhere. "Deaths" is one beside "Births", but alone it
# may describe the people counted. A `value` of the user's own may be anything, but not a mixture.
names_other_measure <- function(text, value) {
  text <- as.character(text)
  # Letter case tells the life table's Tx from Texas.
  is_derived <- mentions(text, "other_measure") | grepl("\\bn?([lLdepT])(x\\b(?!-)|[(]x)", text, perl = TRUE)
  is_worded <- mentions(text, paste0("measure_", setdiff(worded_measures, value)))
  is_own <- names_measure(text, value)
  if (!value %in% count_measures) {
    is_alien <- is_derived & value %in% c(worded_measures, "tfr")
    return(!is_own & (is_alien | (any(is_own) & (is_derived | is_worded))))
  }
  is_ratio <- mentions(text, "ratio_word")
  is_rate <- is_named(text, "ratio_word") | mentions(text, c("measure_mx", "measure_qx")) |
    (mentions(text, "per_cent") & !grepl("[0-9] ?(%|per ?cent)", text))
  is_derived | is_rate | (any(is_own & !is_ratio) & (is_ratio | (is_worded & !is_own)))
}

# The argument that gives these `labels` of a key the `meanings`, which are R code.
codes_argument <- function(key, labels, meanings) {
  pairs <- toString(paste(encodeString(labels, quote = "\""), "=", meanings))
  sprintf("`codes = list(%s = c(%s))`", column_in_file(key), pairs)
}

column_in_file <- function(key) {
  encodeString(sub("^file_", "", key), quote = "\"")
}

# Rule 2: every number was used, or left out for a reason. ----

verify_numbers_accounted <- function(long) {
  left_out <- long$evidence$left_out
  if (anyNA(left_out$why) && !isTRUE(long$evidence$was_named)) {
    fact <- sprintf("They are in %s.", enumerate(left_out$what[is.na(left_out$why)], shown = 5))
    stop_unverified(long, "unused", fact, "Name all the columns that you want in `value_columns`.")
  }
}

# Rule 3: the values are possible. ----

# Rates from very few people may exceed the `usual` bound. A table is refused if more than a tenth of its rates do, or
# if any exceeds the `highest` bound.
rate_bounds <- list(
  fx = c(usual = 1, highest = 10), mx = c(usual = 3, highest = 1000), qx = c(usual = 1, highest = 1),
  tfr = c(usual = 15, highest = 50), ex = c(usual = 130, highest = 1000)
)

# A little more than the UN's estimates of the world's population, and than its highest variant.
world_bound <- list(year = c(1950, 2000, 2025, 2050, 2100), people = c(2.7e9, 6.4e9, 8.6e9, 12e9, 30e9))

verify_some_values <- function(long) {
  values <- long$cells$.value
  if (all(is.na(values))) {
    stop_unverified(long, "impossible", "All its values are missing.", "Name the right columns in `value_columns`.")
  }
  heading <- guessed_heading(long)
  if (length(heading) == 1 && length(values) > 2 && min(values, na.rm = TRUE) == max(values, na.rm = TRUE)) {
    fact <- sprintf("%s holds %s throughout.", backtick(heading), format_value(max(values, na.rm = TRUE)))
    stop_unverified(long, "impossible", fact, "Name the right column in `value_columns`, or choose another `sheet`.")
  }
}

# The heading of a lone column of values, if nothing says that it holds them.
guessed_heading <- function(long) {
  heading <- long$evidence$headings
  if (length(heading) == 1 && !isTRUE(long$evidence$was_named)) {
    is_called <- mentions(heading, c("value_column", "persons")) | names_measure(heading, long$value)
    heading[!is_called & !is_date_label(heading)]
  }
}

verify_possible_values <- function(long) {
  values <- long$cells$.value
  if (long$value %in% c(setdiff(count_measures, "migration"), names(rate_bounds)) && any(values < 0, na.rm = TRUE)) {
    remedy <- "If it marks a missing value, empty those cells. If the numbers are changes, set `value = \"change\"`."
    stop_unverified(long, "impossible", describe_value(long, which.min(values)), remedy)
  }
  if (long$value %in% names(rate_bounds)) {
    verify_rates(long, rate_bounds[[long$value]] / long$scale)
  } else if (long$value %in% setdiff(count_measures, "exposure")) {
    verify_no_shares(long)
    verify_within_world(long)
  }
}

describe_value <- function(long, row) {
  sprintf("It has %s for %s.", format_value(long$cells$.value[[row]] * long$scale), name_long_cells(long, row))
}

verify_rates <- function(long, bounds) {
  values <- long$cells$.value
  is_other_unit <- isTRUE(mean(values > bounds[["usual"]], na.rm = TRUE) > 0.1)
  if (!is_other_unit && !any(values > bounds[["highest"]], na.rm = TRUE)) {
    return()
  }
  counts <- "If they are counts, set `value` to what they count."
  remedy <- if (!is_other_unit) {
    "Correct that cell, or empty it if it marks a missing value."
  } else if (all_add_up_to(long, 100)) {
    "They add up to 100, as percentages do: set `value = \"percent\"`."
  } else {
    c("If they are per 1,000, set `scale = 0.001`. Use 0.01 for rates per 100, and 1e-5 for rates per 100,000.", counts)
  }
  stop_unverified(long, "impossible", describe_value(long, which.max(values)), remedy)
}

# Whether the values of every population add up to `whole`, either for each sex or for both sexes together.
all_add_up_to <- function(long, whole) {
  adds_up <- function(along) {
    all(abs(rowsum(long$cells$.value, groups_along(long, along), na.rm = TRUE) / whole - 1) < 0.005)
  }
  !any(long$cells$.value >= whole, na.rm = TRUE) && (adds_up(".age") || adds_up(c(".age", ".sex")))
}

verify_no_shares <- function(long) {
  is_whole <- function() all(long$cells$.value %% 1 == 0, na.rm = TRUE)
  is_guess <- !isTRUE(long$evidence$was_named) && long$scale == 1
  if (is_guess && (all_add_up_to(long, 100) || all_add_up_to(long, 1)) && !is_whole()) {
    remedy <- "Set `value = \"share\"`. If they are counts, name their columns in `value_columns`."
    stop_unverified(long, "impossible", "They are fractions that add up to 1 or to 100, as shares do.", remedy)
  }
}

verify_within_world <- function(long) {
  values <- long$cells$.value
  n_cells <- 2 * max(nlevels(long$cells[[".age"]]), 1)
  if (!any(values > min(world_bound$people) / n_cells / long$scale, na.rm = TRUE)) {
    return()
  }
  group <- groups_along(long, c(".age", ".sex"))
  people <- sum_groups(values, group, max(group), skip_na = TRUE)[group] * long$scale
  world <- stats::approx(world_bound$year, world_bound$people, long$cells[[".year"]] %||% 2100, rule = 2)$y
  row <- match(TRUE, people > world)
  if (!is.na(row)) {
    long$cells$.sex <- NULL
    fact <- sprintf(
      "They add up to %s for %s, which is more than the world's population.",
      format_count(people[[row]]), name_long_cells(long, row, with_age = FALSE)
    )
    remedy <- if (long$scale > 1) "If the file counts persons, set `scale = 1`."
    stop_unverified(long, "impossible", fact, remedy %||% "Check `decimal_mark` and `value_columns`.")
  }
}

# Rule 4: the ages, sexes and years that the file shows are in the table, and no key holds them. ----

verify_dimensions <- function(long, settings) {
  is_lacking <- function(role, is_there) !is_there && !anyNA(c(settings[[role]], settings[[paste0(role, "_column")]]))
  if (is_lacking("age", !is.null(long$cells[[".age"]]))) {
    verify_no_key_holds(long, "age", shows_ages)
  }
  if (is_lacking("sex", any(long$cells[[".sex"]] < sex_both))) {
    verify_no_key_holds(long, "sex", shows_sexes)
    verify_no_heading_holds_sex(long)
  }
  if (is_lacking("year", !is.null(long$cells[[".year"]]))) {
    verify_no_key_holds(long, "year", shows_years)
  }
}

verify_no_key_holds <- function(long, role, shows) {
  for (key in long$keys[!mentions(long$keys, c("place_column", "birth_word"))]) {
    labels <- levels(drop_unused(long$cells[[key]]))
    if (length(labels) > 1 && shows(labels)) {
      fact <- sprintf("%s holds the %s, as in %s.", backtick(key), role, enumerate(format_value(labels[1:2])))
      stop_unverified(long, "dimension", fact, dimension_remedy(key, role))
    }
  }
}

# The women in a heading of births are the mothers.
verify_no_heading_holds_sex <- function(long) {
  headings <- as.character(long$evidence$headings)
  sexes <- unique(lapply(unique(headings), sexes_named, shortest = 4))
  is_of_one_sex <- length(sexes) == 1 && length(sexes[[1]]) == 1
  if (is_of_one_sex && is.null(long$cells[[".sex"]]) && long$value %in% c("population", "deaths", "mx", "qx")) {
    fact <- sprintf("The heading %s names a sex.", format_value(headings[[1]]))
    remedy <- sprintf("Set `sex = \"%s\"`, or `sex = NA` if that is wrong.", sex_levels[[sexes[[1]]]])
    stop_unverified(long, "dimension", fact, remedy)
  }
}

dimension_remedy <- function(key, role) {
  source <- switch(key, series = "value_columns", sheet = "sheet")
  remedy <- if (is.null(source)) {
    sprintf("Set `%s_column = %s`, and say what its labels mean in `codes`.", role, column_in_file(key))
  } else if (role == "age") {
    "Shorten the headings to their ages, such as \"0-4\"."
  } else {
    sprintf("Read one %1$s at a time: choose it with `%2$s`, and name it with `%1$s`.", role, source)
  }
  c(remedy, sprintf("If that is not the %1$s, set `%1$s_column = NA`.", role))
}

# Half of the labels, or three of them, are ages in words, speak of an age, or hold a group such as "5-9".
shows_ages <- function(labels) {
  groups <- paste0(seq(0, 95, 5), " (to )?0?", seq(4, 99, 5), collapse = "|0?")
  has_group <- grepl(sprintf("(?<![0-9])(0?%s)(?![0-9])", groups), heading_words(labels), perl = TRUE)
  is_worded <- (is_age_label(labels) & mentions(labels, "years")) | (mentions(labels, "aged") & grepl("[0-9]", labels))
  sum(has_group | is_worded) >= min(length(labels) / 2, 3)
}

# Both sexes must be there, as Male is also a town.
shows_sexes <- function(labels) {
  length(sexes_named(labels, shortest = 3)) == 2
}

sexes_named <- function(text, shortest) {
  words <- unique(unlist(strsplit(heading_words(text), " ")))
  intersect(each_sex, as.integer(match_sex(words[nchar(words) >= shortest])))
}

# Four digits before a name are more often its code.
shows_years <- function(labels) {
  years <- match_year(labels)
  !anyNA(years) && all(years >= 1900 & years <= 2100) && length(unique(years)) > 1 &&
    length(unique(gsub("[0-9]", "", labels))) < length(labels)
}

# Rule 5: no total stands beside its complete parts. ----

# Labelled totals and totals of keys were dropped earlier. An age whose value is the sum of all the others is a total
# that was not labelled as one.
verify_no_total <- function(long, last) {
  if (is.null(long$cells[[".age"]]) || !long$value %in% count_measures) {
    return()
  }
  first <- vctrs::vec_slice(long$cells, seq_len(max(utils::head(last, 100))))
  sums <- sum_groups(first$.value, as.integer(first$.age), nlevels(first$.age), skip_na = TRUE)
  largest <- which.max(sums)
  long$cells <- first
  is_largest <- as.integer(first$.age) == largest
  compared <- compare_totals(long, groups_along(long, ".age"), which(is_largest), which(!is_largest))
  if (sum(sums > 0) > 4 && abs(2 * sums[[largest]] / sum(sums) - 1) < 0.001 && !any(compared$differs)) {
    label <- format_value(levels(first$.age)[[largest]])
    remedy <- sprintf("In `codes`, give the ages `c(%s = \"total\")`, or omit it from `value_columns`.", label)
    stop_unverified(long, "total", sprintf("The age %s is the sum of all the others.", label), remedy)
  }
}
