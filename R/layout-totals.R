# Checks the parts of a long table against its own totals, and drops the totals. `long$cells` has the keys, `.year`,
# `.sex` (a position in `sex_levels`, or 4 if unknown), `.age` and `.value`.

dimension_names <- function(long) {
  intersect(c(long$keys, ".year", ".sex", ".age"), names(long$cells))
}

# Numbers the sets of rows that differ in nothing but the dimension `along`.
groups_along <- function(long, along) {
  group_rows(long$cells[setdiff(dimension_names(long), along)], nrow(long$cells))
}

drop_cells <- function(long, is_dropped, note = NULL) {
  if (any(is_dropped)) {
    long$cells <- vctrs::vec_slice(long$cells, !is_dropped)
    long$notes <- c(long$notes, note)
  }
  long
}

name_long_cells <- function(long, rows, with_age = TRUE) {
  cells <- vctrs::vec_slice(long$cells, rows)
  sex <- if (!is.null(cells[[".sex"]])) c(sex_levels[each_sex], "both sexes", "unknown sex")[cells$.sex]
  age <- if (with_age && !is.null(cells[[".age"]])) format_value(cells$.age)
  parts <- list(describe_cells(cells[long$keys], cells[[".year"]], sex), if (!is.null(age)) paste("age", age))
  sub("^the table, ", "", do.call(paste, c(parts[lengths(parts) > 0], sep = ", ")))
}

# Compares the rows `totals` with the sums of the rows `parts` in their `group`. A total may or may not hold the
# `unknown` rows. One row for each total that can be judged: its `row`, its `value`, the `sum`, and whether they differ.
compare_totals <- function(long, group, totals, parts, unknown = integer()) {
  values <- long$cells$.value
  n <- max(group)
  at <- group[totals]
  sums <- sum_groups(values[parts], group[parts], n, skip_na = TRUE)[at]
  gap <- values[totals] - sums
  off <- pmin(abs(gap), abs(gap - sum_groups(values[unknown], group[unknown], n, skip_na = TRUE)[at]))
  n_parts <- tabulate(group[c(parts, unknown)], n)[at]
  lacks_value <- tabulate(group[parts[is.na(values[parts])]], n)[at] > 0 & gap > 0
  differs <- off > pmax(1e-9 * abs(sums), rounding_unit(values) * (n_parts + 1) / 2)
  compared <- vctrs::data_frame(row = totals, value = values[totals], sum = sums, differs = differs)
  vctrs::vec_slice(compared, n_parts > 0 & !is.na(gap) & !lacks_value)
}

# Keeps what the comparison shows, for the message and the warning. Rates do not add up.
check_total <- function(long, group, totals, parts, unknown = integer()) {
  if (!long$value %in% count_measures || length(totals) == 0) {
    return(long)
  }
  compared <- compare_totals(long, group, totals, parts, unknown)
  shown <- vctrs::vec_slice(compared, utils::head(which(compared$differs), 3))
  long$mismatches <- c(long$mismatches, if (nrow(shown) > 0) {
    sprintf(
      "%s: the file has %s, but the parts add up to %s", name_long_cells(long, shown$row),
      vapply(shown$value, format_count, ""), vapply(shown$sum, format_count, "")
    )
  })
  long$n_mismatches <- sum(long$n_mismatches, compared$differs)
  long$n_checked <- sum(long$n_checked, nrow(compared))
  long
}

# The step that the numbers were rounded to. A few round numbers are no sign of rounding.
rounding_unit <- function(values) {
  values <- unique(values[seq(1, length(values), length.out = min(length(values), 1e4))])
  units <- c(if (length(values) >= 50) c(1000, 100, 50, 10, 5, 3), 10^-(0:6))
  Find(function(unit) all(abs(values / unit - round(values / unit)) < 1e-4, na.rm = TRUE), units) %||% 0
}

warn_if_totals_differ <- function(long) {
  if (length(long$mismatches) > 0) {
    warn_input(
      "totals",
      sprintf("The parts of %s do not add up to its totals.", format_value(long$name)),
      bullets(long$mismatches, long$n_mismatches),
      i = "The parts were kept. Check that none is missing or counted twice, and that the numbers were read correctly."
    )
  }
}

# A spreadsheet's last row may say "Total" once, and leave its other labels blank.
ends_with_grand_total <- function(block, positions, roles) {
  last <- vapply(block$columns, function(column) as.character(column[length(column)]), "")
  last[is.na(last)] <- ""
  labels <- last[-positions][last[-positions] != ""]
  length(block$rows) > 1 && any(last[roles] == "") && length(labels) == 1 && is_total_label(labels)
}

# The rows above may hold subtotals, which count everybody twice.
without_grand_total <- function(block, values, value) {
  values <- matrix(values, length(block$rows))
  total <- values[nrow(values), ]
  parts <- values[-nrow(values), , drop = FALSE]
  sums <- colSums(parts)
  off <- pmin(abs(sums - total), abs(sums - 2 * total))
  bad <- which(off > max(rounding_unit(parts) * (nrow(parts) + 1) / 2, 1e-9) & value %in% count_measures)
  facts <- sprintf(
    "Row %d has %s, but the rows above add up to %s",
    max(block$rows), vapply(total[bad], format_count, ""), vapply(sums[bad], format_count, "")
  )
  warn_if_totals_differ(list(name = block$name, mismatches = facts, n_mismatches = length(bad)))
  as.vector(parts)
}

# Rows for both sexes together are kept only where the rows for women or for men are missing.
drop_sex_totals <- function(long) {
  sex <- long$cells[[".sex"]]
  if (!any(sex > sex_male) || all(sex == sex_both)) {
    return(long)
  }
  group <- groups_along(long, ".sex")
  population <- groups_along(long, c(".sex", ".age"))
  has <- function(one) tabulate(population[sex == one], max(population)) > 0
  has_both <- (has(sex_female) & has(sex_male))[population]
  has_pair <- (tabulate(group[sex < sex_both], max(group)) == 2L)[group]
  long <- check_total(long, group, which(sex == sex_both & has_pair), which(sex < sex_both), which(sex == sex_unknown))
  long <- note_unknown(long, sex == sex_unknown, "sex", sex == sex_both)
  note <- if (any(sex == sex_both & has_both)) "Dropped the rows for both sexes together."
  drop_cells(long, (sex == sex_both & has_both) | sex == sex_unknown, note)
}

note_unknown <- function(long, is_unknown, what, is_total = FALSE) {
  values <- long$cells$.value
  rows <- which(is_unknown & !is.na(values) & values != 0)
  if (length(rows) > 0) {
    largest <- rows[[which.max(values[rows])]]
    long$notes <- c(long$notes, sprintf(
      "Left out %s of unknown %s; the largest is %s (%s).", count_of(length(rows), "value"), what,
      format_count(values[[largest]] * long$scale), name_long_cells(long, largest, what != "age")
    ))
    if (long$value %in% count_measures && sum(values[rows]) > 0.01 * sum(values[!is_total], na.rm = TRUE)) {
      warn_input(
        "unknown",
        sprintf("Over 1%% of %s is of unknown %s, and was left out.", format_value(long$name), what),
        i = "The result is too low by that amount. Share those people out among the known groups before you project."
      )
    }
  } else if (any(is_unknown)) {
    long$notes <- c(long$notes, sprintf("Dropped the rows of unknown %s, which hold nobody.", what))
  }
  long
}

# Offices pad their tables with areas and years for which they have nothing.
drop_empty_populations <- function(long) {
  if (!anyNA(long$cells$.value)) {
    return(long)
  }
  group <- groups_along(long, ".age")
  is_empty <- tabulate(group[!is.na(long$cells$.value)], max(group)) == 0
  drop_cells(long, is_empty[group], sprintf(
    "Dropped %s without any value, such as %s.", count_of(sum(is_empty), "population"),
    name_long_cells(long, match(TRUE, is_empty[group]), with_age = FALSE)
  ))
}
