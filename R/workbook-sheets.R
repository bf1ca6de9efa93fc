# Lays the tables of `as_export_tables()` out as the sheets of a workbook.

sheet_limits <- c(rows = 1048576, columns = 16384, characters = 32767)

# A sheet has `columns`, a named list; a number format for each in `formats`; the number of columns on the left that
# are `frozen`; and the `years` that head its last columns, if any.
new_sheet <- function(columns, formats, frozen, years = NULL) {
  list(columns = columns, formats = formats, frozen = frozen, years = years)
}

# Where each cell goes when years run across: its `row` and `column`, beside the rows' `labels` and the `years`.
# `NULL` if the cells are only the totals.
place_cells <- function(tables) {
  cells <- tables$cells
  labels <- cells[c(tables$keys, intersect(c("sex", "age"), names(cells)))]
  if (length(labels) == length(tables$keys)) {
    return(NULL)
  }
  has_age <- !is.null(tables$by_age)
  if (has_age) {
    labels <- vctrs::new_data_frame(c(labels, list(age_widths(tables))))
    names(labels)[[length(labels)]] <- make.unique(c(names(cells), "width"))[[length(cells) + 1]]
  }
  rows <- sort_keys(labels)
  labels <- as.list(rows$distinct)
  if (has_age) {
    # The groups of rates may skip ages, so one does not show where the one before it ends.
    labels$age <- if (length(tables$count) > 0) {
      paste("from", labels$age)
    } else {
      sheet_age_labels(labels$age, labels[[length(labels)]])
    }
    labels[[length(labels)]] <- NULL
  }
  years <- sort(unique(cells$year))
  list(labels = labels, years = years, row = rows$id, column = match(cells$year, years))
}

# The width of each cell's age group. A last group is open, unless its label said otherwise. One that starts young may
# be what a filter left, so its width is unknown.
age_widths <- function(tables) {
  cells <- tables$cells
  run <- group_rows(.subset(cells, c(tables$keys, intersect(c("year", "sex"), names(cells)))), row_count(cells))
  width <- c(diff(cells$age), NA)
  is_last <- c(diff(run) != 0, TRUE)
  width[is_last] <- ifelse(cells$age[is_last] >= 65 & !tables$lacks_oldest, Inf, NA)
  source <- tables$source
  if (!is.null(source) && length(tables$count) == 0) {
    check_no_gaps(source)
    stated <- source$grids$width[grid_places(source)]
    width[is_last] <- ifelse(is.na(stated), width, stated)[is_last]
  }
  width
}

sheet_age_labels <- function(age, width) {
  end <- ifelse(is.infinite(width), "+", ifelse(width == 1, "", paste0("-", age + width - 1)))
  paste0(age, ifelse(is.na(width), " (last group)", end))
}

check_sheet_sizes <- function(tables, places, assumptions) {
  to_csv <- "Write a \".csv\" file, which has no limit, or write fewer keys or years to each workbook."
  fewer <- "Simulate fewer keys for each workbook, or save that table of the simulation with `write.csv()`."
  check_sheet_size("Totals", row_count(tables$totals), length(tables$totals) + 2, to_csv)
  if (!is.null(places)) {
    rows <- length(places$labels[[1]])
    columns <- length(places$labels) + length(places$years)
    check_sheet_size(cells_sheet_name(tables), rows, columns, to_csv)
    if (length(tables$quantiles) > 0) {
      check_sheet_size("Quantiles", as.double(rows) * length(tables$quantiles), columns + 1, to_csv)
    }
  }
  check_sheet_size("Age bands", NROW(tables$by_band), length(tables$by_band), fewer)
  check_sheet_size("Rates", NROW(tables$by_rate), length(tables$by_rate), fewer)
  if (!is.null(assumptions)) {
    remedy <- "Give `assumptions` for fewer keys or years, or leave it out."
    check_sheet_size("Assumptions", row_count(assumptions), length(assumptions), remedy)
  }
}

check_sheet_size <- function(name, rows, columns, remedy) {
  needed <- c(rows = rows + 1, columns = columns)
  over <- names(needed)[needed > sheet_limits[names(needed)]]
  if (length(over) > 0) {
    stop_input(
      "too_large", sprintf("The sheet \"%s\" would be larger than a workbook allows.", name),
      x = sprintf(
        "It needs %s %s, and a sheet holds %s.",
        format_count(needed[[over[[1]]]]), over[[1]], format_count(sheet_limits[[over[[1]]]])
      ),
      i = remedy
    )
  }
}

cells_sheet_name <- function(tables) {
  if (is.null(tables$by_age)) "By sex" else "By age"
}

# The sheets of figures, under their names. `before` is from `balanced_since()`.
data_sheets <- function(tables, places, before, assumptions, whole) {
  people <- if (whole) "#,##0" else "#,##0.00"
  sheets <- list(Totals = totals_sheet(tables, before, people))
  if (!is.null(places)) {
    sheets[[cells_sheet_name(tables)]] <- years_across(tables$cells, "population", places, people)
    if (length(tables$count) > 0) {
      sheets$Counts <- years_across(tables$cells, "count", places, people)
    }
    if (length(tables$quantiles) > 0) {
      sheets$Quantiles <- years_across(tables$cells, tables$quantiles, places, people)
    }
  }
  sheets$`Age bands` <- measures_sheet(tables$by_band, tables$keys, people)
  sheets$Rates <- measures_sheet(tables$by_rate, tables$keys, "0.00")
  if (!is.null(assumptions)) {
    sheets$Assumptions <- assumptions_sheet(assumptions)
  }
  sheets
}

totals_sheet <- function(tables, before, people) {
  totals <- tables$totals
  labels <- .subset(totals, c(tables$keys, "year"))
  figures <- .subset(totals, c("population", tables$count, intersect(tables$quantiles, names(totals))))
  if (length(tables$flows) > 0) {
    period <- ifelse(is.na(before), NA_character_, paste0(totals$year[before], "-", totals$year))
    change <- if (tables$kind != "simulation") list(change = totals$population - totals$population[before])
    figures <- c(figures, list(period = period), .subset(totals, tables$flows), change)
  }
  formats <- c(label_formats(labels), ifelse(names(figures) == "period", "@", people))
  new_sheet(c(labels, figures), formats, length(labels))
}

# A simulation's bands or rates, if it has them. The keys, the year and the name of the measure come before the figures.
measures_sheet <- function(rows, keys, format) {
  if (!is.null(rows)) {
    columns <- .subset(rows, seq_along(rows))
    labels <- seq_len(length(keys) + 2)
    new_sheet(columns, c(label_formats(columns[labels]), rep(format, length(columns[-labels]))), length(labels))
  }
}

# Several `measures` get a row each, one below the other, and a column that names them.
years_across <- function(cells, measures, places, people) {
  n <- length(measures)
  labels <- lapply(places$labels, vctrs::vec_rep_each, n)
  if (!measures[[1]] %in% c("population", "count")) {
    labels <- c(labels, list(quantile = rep_len(measures, length(labels[[1]]))))
  }
  figures <- matrix(NA_real_, length(labels[[1]]), length(places$years))
  for (i in seq_len(n)) {
    figures[cbind((places$row - 1) * n + i, places$column)] <- cells[[measures[[i]]]]
  }
  figures <- rlang::set_names(lapply(seq_along(places$years), function(j) figures[, j]), places$years)
  new_sheet(c(labels, figures), c(label_formats(labels), rep(people, length(figures))), length(labels), places$years)
}

assumption_formats <- c(
  e0_female = "0.0", e0_male = "0.0", tfr = "0.00", mean_age_at_birth = "0.0", migration = "#,##0"
)

assumptions_sheet <- function(assumptions) {
  columns <- as.list(assumptions)
  formats <- label_formats(columns)
  is_figure <- names(columns) %in% names(assumption_formats) & formats != "@"
  formats[is_figure] <- assumption_formats[names(columns)[is_figure]]
  is_label <- formats == "@" | names(columns) %in% c(known_keys(assumptions), "year")
  new_sheet(columns, formats, sum(cumprod(is_label)))
}

# Years and codes take no thousands mark.
label_formats <- function(columns) {
  vapply(columns, USE.NAMES = FALSE, FUN.VALUE = "", function(column) {
    if (!is_plain_number(column)) "@" else if (all(column %% 1 == 0, na.rm = TRUE)) "0" else "General"
  })
}
