# Chooses the numbers that were asked for from a `cube`, and finds their unit. The categories of its metric, the
# dimension of what is measured, play the part of a table's columns of values.

# * `dimensions`: the cube's, with the other measures left out. `spent` is the position of one that needs no column.
# * `value`, `scale`: the measure's name, and the factor to persons or to events per person.
# * `taken`, `unused`: labels of the metric. `headings` are the taken ones with their units.
# * `was_named`: whether the user chose them, or the file calls them by the measure's name.
choose_cube_measure <- function(cube, roles, settings) {
  value <- settings$value %||% "population"
  wanted <- settings$value_columns
  at <- find_metric(cube, roles, wanted)
  if (is.na(at)) {
    check_cube_unit(cube, cube_units(cube), value, was_named = !is.null(wanted))
    scale <- settings$scale %||% unit_scale(cube_units(cube), cube$titles, value)
    return(list(dimensions = cube$dimensions, value = value, scale = scale, was_named = !is.null(wanted)))
  }
  metric <- cube$dimensions[[at]]
  taken <- if (is.null(wanted)) choose_category(cube, metric, value) else locate_categories(metric, wanted)
  is_taken <- seq_along(metric$labels) %in% taken
  was_named <- !is.null(wanted) || all(is_called_measure(metric, value)[taken])
  check_cube_unit(cube, c(metric$units[taken], cube_units(cube)), value, was_named, taken[[1]])
  cube$dimensions[[at]]$labels[!is_taken] <- NA
  cube$dimensions[[at]]$names <- if (metric$role == "metric") "series" else metric$names
  list(
    dimensions = cube$dimensions, spent = if (length(taken) == 1 && metric$role == "metric") at, value = value,
    scale = settings$scale %||% metric_scale(cube, metric, taken, value),
    taken = metric$labels[taken], unused = setdiff(metric$labels[!is_taken], NA),
    headings = trimws(paste(metric$labels, metric$units %||% ""))[taken],
    was_named = was_named
  )
}

# The position of the dimension that has the `wanted` categories, or else that tells measures apart, or `NA`.
find_metric <- function(cube, roles, wanted) {
  is_free <- !seq_along(cube$dimensions) %in% roles
  is_declared <- vapply(cube$dimensions, `[[`, "", "role") == "metric"
  has_several <- vapply(cube$dimensions, function(dimension) length(kept_labels(dimension)) > 1, TRUE)
  is_mixed <- has_several & vapply(cube$dimensions, mixes_measures, TRUE)
  candidates <- c(which(is_free & is_declared), which(is_free & is_mixed))
  if (is.null(wanted) || (length(candidates) == 0 && is.numeric(wanted) && all(wanted == 1))) {
    return(c(candidates[has_several[candidates]], candidates)[1])
  }
  searched <- c(candidates, if (is.character(wanted)) seq_along(is_free))
  at <- Find(function(i) !anyNA(locate_categories(cube$dimensions[[i]], wanted)), searched)
  if (is.null(at)) {
    fact <- sprintf(
      "`value_columns` asks for %s, but no dimension has such a category.", enumerate(format_value(wanted))
    )
    remedy <- if (length(candidates) == 0) {
      "It holds only one measure. Set `value_columns = 1` to read it."
    } else {
      measures <- format_value(kept_labels(cube$dimensions[[candidates[[1]]]]))
      sprintf("Its measures are %s.", enumerate(measures, shown = 15))
    }
    stop_layout(cube$name, fact, remedy, "argument")
  }
  at
}

# Many files do not declare their metric. It is called "unit" or the like, or sets counts beside rates or each other.
mixes_measures <- function(dimension) {
  labels <- kept_labels(dimension)
  measures <- measure_of(labels)
  !is_area(dimension) && any(
    is_named(dimension$names, "metric_dimension"), length(setdiff(measures, NA)) > 1,
    length(unique(measures %in% c("statistic", "rate"))) > 1
  )
}

locate_categories <- function(dimension, wanted) {
  at <- if (is.numeric(wanted)) match(wanted, seq_along(dimension$labels)) else match(wanted, dimension$labels)
  for (labels in if (is.character(wanted)) c(dimension[c("labels", "codes")], dimension$translations)) {
    at[is.na(at)] <- match(fold_words(wanted), fold_words(labels))[is.na(at)]
  }
  unique(replace(at, is.na(dimension$labels[at]), NA))
}

# Whether `test` holds for each category's label in some language.
in_any_language <- function(dimension, test) {
  labels <- replace(dimension$labels, is.na(dimension$labels), "")
  Reduce(`|`, lapply(c(list(labels), dimension$translations), test))
}

is_other_category <- function(metric, value) {
  has_other_unit <- value %in% count_measures & measure_of(metric$units %||% "") %in% c("statistic", "rate")
  is_other <- in_any_language(metric, function(labels) measure_fit(labels, value) == "other")
  has_other_unit | (is_other & value %in% known_measures)
}

is_called_measure <- function(metric, value) {
  is_exact <- in_any_language(metric, function(labels) labels == value)
  is_called <- in_any_language(metric, function(labels) measure_fit(labels, value) == "asked")
  is_called <- is_called & !is_other_category(metric, value)
  is_bare <- is_called & in_any_language(metric, function(labels) is_named(labels, paste0("measure_", value)))
  !is.na(metric$labels) & (Find(any, list(is_exact, is_bare)) %||% is_called)
}

# The one category that names the measure, or else the one that is not known to be another.
choose_category <- function(cube, metric, value) {
  is_asked_for <- is_called_measure(metric, value)
  if (sum(is_asked_for) == 1) {
    return(which(is_asked_for))
  }
  is_kept <- !is.na(metric$labels)
  is_possible <- is_kept & !is_other_category(metric, value)
  is_count <- in_any_language(metric, function(labels) mentions(labels, c("value_column", "persons", "count_unit")))
  if (sum(is_possible) == 1 && (sum(is_kept) == 1 || (is_count[is_possible] && value %in% count_measures))) {
    return(which(is_possible))
  }
  listed <- enumerate(format_value(metric$labels[is_kept]), shown = 15)
  stop_layout(
    cube$name,
    sprintf("It is not clear which numbers are `%s`: %s holds %s.", value, backtick(name_of(metric)), listed),
    paste(
      "Set `value` to what the numbers are, or name one of these in `value_columns`.",
      "If you name several, a key column tells them apart."
    )
  )
}

# `value` has a default, which must not turn an index or percentages into a population.
check_cube_unit <- function(cube, units, value, was_named, position = 1) {
  units <- units[units != ""]
  is_factor <- !grepl("\\pL{3}", without_words(units, c("in_thousands", "in_millions")), perl = TRUE)
  is_count <- mentions(units, c("value_column", "persons", "count_unit", paste0("measure_", value))) |
    (is_factor & !mentions(units, "ratio_word"))
  is_titled <- value %in% find_measure(cube$titles) && !any(mentions(units, "ratio_word"))
  is_other <- all(value %in% measure_names, any(!is.na(find_measure(units))), !value %in% find_measure(units))
  is_no_count <- all(value %in% count_measures, length(units) > 0, !is_count, !is_titled)
  if (!was_named && (is_other || is_no_count)) {
    stop_layout(
      cube$name,
      sprintf("It describes its numbers as %s, which is not `%s`.", enumerate(format_value(unique(units))), value),
      sprintf("Set `value` to what the numbers are. If it is already right, set `value_columns = %d`.", position),
      "measure"
    )
  }
}

# Eurostat's unit is a dimension of one category.
cube_units <- function(cube) {
  is_unit <- function(one) length(kept_labels(one)) == 1 && any(is_named(one$names, "metric_dimension"))
  c(cube$units, unlist(lapply(Filter(is_unit, cube$dimensions), kept_labels)))
}

metric_scale <- function(cube, metric, taken, value) {
  scale_of <- function(i) {
    declared <- setdiff(metric$multipliers[i], c(NA, 1))
    units <- c(metric$units[i], metric$labels[[i]], cube_units(cube))
    # A title that covers several measures may give the unit of another.
    titles <- if (length(metric$labels) == 1 || is.null(metric$units)) cube$titles
    if (length(declared) == 1) declared else unit_scale(units, titles, value)
  }
  scales <- unique(vapply(taken, scale_of, 0))
  if (length(scales) > 1) {
    stop_layout(cube$name, "The `value_columns` are in different units.", "Read one at a time.")
  }
  if (scales == 1 && any(metric$units[taken] == "") && unit_scale(metric$units, NULL, value) != 1) {
    label <- format_value(metric$labels[[taken[[1]]]])
    fact <- sprintf("It gives no unit for %s, but scales its other measures.", label)
    stop_layout(cube$name, fact, "Set `scale` to 1000 if it is in thousands, for example, or to 1.")
  }
  scales
}

# A unit may begin with its factor, as "1 000 persons" and "1000s" do.
unit_scale <- function(units, titles, value) {
  factors <- regmatches(units, regexpr("^1([ ,.]?000){1,2}(?![ ,.]?[0-9])", units, perl = TRUE))
  if (length(factors) > 0 && value %in% count_measures) {
    return(as.double(gsub("[ ,.]", "", factors[[1]])))
  }
  scale_in_titles(as.character(units), value) %||% scale_in_titles(as.character(titles), value) %||% 1
}
