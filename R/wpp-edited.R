# UN files that somebody has edited: their columns, or their unit, may no longer be the UN's.

# A UN file whose columns were renamed is read as any other, but in the UN's units.
lengthen_edited_wpp <- function(block, columns, settings) {
  headed <- intersect(c("population", "mx", "fx", "qx", count_measures), find_measure(columns$heading[block$numeric]))
  if (length(headed) == 0) {
    settings$value <- choose_wpp_subject(block, NULL, settings$value, !is.null(settings$value_columns))$value
  }
  settings$value <- settings$value %||% headed[[1]]
  long <- lengthen_block(block, settings)
  unit <- if ("indicator" %in% columns$role && long$value %in% count_measures) "" else usual_wpp_unit(long$value)
  if (is.null(settings$scale) && long$scale == 1 && unit != "") {
    long$scale <- wpp_scale(list(value = long$value, unit = unit), NULL)
    long$notes <- c(long$notes, sprintf("The file names no unit, so the UN's usual one was taken: %s.", unit))
  }
  check_not_wpp_percent(long)
  long
}

# Whoever edited a UN file may or may not have changed its unit.
with_wpp_reminder <- function(long, columns, settings) {
  is_like_wpp <- any(columns$is_distinctive) || has_package_columns(columns)
  if (is_like_wpp && is.null(settings$scale) && long$scale == 1 && long$value %in% count_measures) {
    note <- "Its columns look like the UN's. If its counts are in thousands, as the UN's are, set `scale = 1000`."
    long$notes <- c(long$notes, note)
  }
  long
}

# The UN's CSV files count in thousands, with decimals. People often convert these to persons but keep the headings.
may_count_persons <- function(taken, values) {
  is_unstated <- taken$measure %in% c("population", "deaths", "births") & !grepl("thousands", taken$heading)
  all(is_unstated) && all(abs(values - round(values)) < 1e-6, na.rm = TRUE)
}

with_doubtful_wpp_unit <- function(long, columns, settings) {
  if (!isTRUE(settings$is_wpp)) {
    long$scale <- 1
    return(with_wpp_reminder(long, columns, settings))
  }
  # A few whole numbers may be chance.
  if (length(unique(long$cells$.value)) >= 20) {
    warn_input(
      "unit",
      sprintf("%s has only whole numbers, but the UN's counts in thousands have decimals.", format_value(long$name)),
      i = "They were read as thousands. Set `scale = 1` if they are persons, or `scale = 1000` if they are not."
    )
  }
  long
}
