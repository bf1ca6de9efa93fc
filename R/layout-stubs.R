# Turns the stub, which is the labels to the left of the values, into plain columns with one kind of label each.

tidy_stub <- function(block, settings) {
  block <- label_total_rows(name_subtotals(unpack_first_column(block)))
  block <- free_grand_total(label_sums(block, settings))
  if (identical(settings$age_column, NA)) block else unnest_stub(keep_sections_by_age(block))
}

# "year", "sex", "age", "total" or "section" for each label.
label_kinds <- function(labels) {
  kinds <- rep("section", length(labels))
  kinds[is_age_label(labels)] <- "age"
  kinds[!is.na(match_sex(labels))] <- "sex"
  kinds[is_total_label(labels) & labels != ""] <- "total"
  kinds[is_date_label(labels)] <- "year"
  kinds
}

# A label on a row of its own holds for the rows below it, up to the next of its kind. Of several such rows together
# the upper ones are the outer levels, so indents need not be measured. `headings` are rows of `odd_rows()`.
add_sections <- function(block, headings) {
  kinds <- label_kinds(headings$lead)
  run <- cumsum(!(headings$at - 1L) %in% headings$at)
  level <- stats::ave(headings$at, run, FUN = function(at) max(at) - at)
  # "Total" and "Unknown" are of the kind of the others on their level.
  is_vague <- kinds == "total" | is_unknown_label(headings$lead)
  kinds[is_vague] <- kinds[!is_vague][match(level[is_vague], level[!is_vague])]
  kinds[is.na(kinds)] <- "section"
  is_outer <- kinds == "section" & level > 0 & c(kinds[-1], "") == "section"
  kinds[is_outer & sum(is_outer) > 1] <- "outer_section"
  for (kind in unique(kinds)) {
    above <- findInterval(seq_along(block$rows), headings$at[kinds == kind])
    # The first section's sex, year or age may stand above the header.
    first <- c(block$titles[label_kinds(block$titles) == kind & kind != "section"], "")[[1]]
    block <- prepend_columns(block, list(relabel(above + 1L, c(first, headings$lead[kinds == kind]))), kind)
  }
  block$n_sections <- length(unique(kinds))
  block
}

# One column may pack several, as "unit,age,sex,geo" does.
unpack_first_column <- function(block) {
  names <- strsplit(column_names(block$header)[[1]], ",", fixed = TRUE)[[1]]
  packed <- block$columns[[1]]
  parts <- if (is.factor(packed) && length(names) > 1) strsplit(levels(packed), ",", fixed = TRUE)
  if (length(parts) == 0 || any(lengths(parts) != length(names)) || any(startsWith(names, " "))) {
    return(block)
  }
  columns <- lapply(seq_along(names), function(i) relabel(packed, trimws(vapply(parts, `[[`, "", i))))
  prepend_columns(keep_columns(block, -1), columns, names)
}

# A subtotal's name may stand in the column of codes, with a blank where the names of its parts are.
name_subtotals <- function(block) {
  for (j in setdiff(which(!block$zone), 1)) {
    codes <- block$columns[[j - 1L]]
    blank <- rows_with(block$columns[[j]], "")
    is_code <- if (length(blank) > 0 && is.factor(codes)) grepl("^\\S*[0-9]\\S*$", levels(codes))[codes]
    if (any(is_code) && identical(which(!is_code), blank)) {
      block$columns[[j]] <- replace_labels(block$columns[[j]], blank, as.character(codes[blank]))
    }
  }
  block
}

# "Total" holds for the blank labels to its right, in columns that have no other blanks. Years have no total.
label_total_rows <- function(block) {
  names <- column_names(block$header)
  labelled <- block
  totals <- filled <- over_years <- integer()
  for (j in which(!block$zone | is_label_name(names))) {
    column <- block$columns[[j]]
    blank <- if (length(totals) > 0) rows_with(column, "")
    if (length(blank) > 0 && all(blank %in% totals) && !mentions(names[[j]], "side_column")) {
      labelled$columns[[j]] <- replace_labels(column, blank, "Total")
      filled <- union(filled, blank)
      over_years <- union(over_years, if (all(is_date_label(as.character(unique(column[-blank]))))) blank)
    }
    totals <- union(totals, rows_with(column, setdiff(levels(column)[is_total_label(levels(column))], "")))
  }
  # A lone grand total in the last row is checked against the sum of all rows, later.
  if (all(filled == length(block$rows))) {
    return(block)
  }
  leave_out_rows(labelled, sort(over_years), "they are totals over the years")
}

# A blank label means "Total" if its numbers are the sums of the rows that agree in the other labels.
label_sums <- function(block, settings) {
  stubs <- which(!block$zone | is_label_name(column_names(block$header)))
  blanks <- lapply(block$columns[stubs], rows_with, "")
  # The last of the fullest columns, since flags or a shorter table may follow the values.
  values_at <- rev(setdiff(which(block$zone), stubs))
  last_values <- values_at[which.min(lengths(lapply(block$columns[values_at], rows_with, "")))]
  n <- length(block$rows)
  for (blank in unique(blanks[lengths(blanks) > 0 & lengths(blanks) <= n / 3 & length(last_values) > 0])) {
    is_same <- vapply(blanks, identical, TRUE, blank)
    group <- group_rows(lapply(block$columns[stubs[!is_same]], with_merged_cells_filled), n)
    values <- or_error(column_values(block, last_values, settings)$values)
    is_year <- any(is_date_label(as.character(block$columns[[stubs[is_same][[1]]]][-blank][[1]])))
    if (!is_year && is.numeric(values) && are_sums_of_groups(values, blank, group)) {
      block$columns[stubs[is_same]] <- lapply(block$columns[stubs[is_same]], replace_labels, blank, "Total")
    }
  }
  block
}

# A column that begins with a blank has no merged cells: its blanks are labels.
with_merged_cells_filled <- function(column) {
  column <- as_labels(as.character(column))
  if (column[[1]] == "") column else fill_forward(column)
}

# A group has several sums if a column of numbers, such as a code, tells its rows apart.
are_sums_of_groups <- function(values, at, group) {
  by_group <- function(rows) split(values[rows], factor(group[rows], unique(group[at])))
  sums <- vapply(by_group(at), sum, 0)
  parts <- by_group(-at)
  is_sum <- lengths(parts) >= 2 * lengths(by_group(at)) & abs(vapply(parts, sum, 0) - sums) <= sums / 1e4
  # Long series have years with totals alone, so many exact sums will do.
  isTRUE(all(is_sum) && sum(sums) > 0) || sum(is_sum & sums > 0, na.rm = TRUE) >= max(10, length(sums) / 3)
}

# A total in the last row belongs to no section, if no other section has one.
free_grand_total <- function(block) {
  j <- only_stub(block)
  if (is.null(j) || block$n_sections != 1 || nlevels(block$columns[[1]]) < 2) {
    return(block)
  }
  n <- length(block$rows)
  is_last_only <- identical(which(is_total_label(levels(block$columns[[j]]))[block$columns[[j]]]), n)
  if (is_last_only && !any(is_date_label(levels(block$columns[[1]])))) {
    block$columns[[1]] <- replace_labels(block$columns[[1]], n, "Total")
  }
  block
}

# The one column of labels that the file itself has, or `NULL`.
only_stub <- function(block) {
  stubs <- which(!block$zone & seq_along(block$zone) > block$n_sections)
  if (length(stubs) == 1 && is.factor(block$columns[[stubs]])) stubs
}

# A summary lists several breakdowns under one header: by sex, by age, by region. Only that by age is kept.
keep_sections_by_age <- function(block) {
  j <- only_stub(block)
  if (is.null(j) || block$n_sections != 1) {
    return(block)
  }
  section <- block$columns[[1]]
  labels <- as.character(block$columns[[j]])
  is_age <- is_age_label(labels)
  # A label with a number may be an age that can't be read, and stays to be refused.
  is_other <- !is_age & !is_total_label(labels) & !is_unknown_label(labels) & !grepl("\\b[0-9]", labels)
  is_by_age <- section %in% section[is_age]
  if (sum(is_age) < 2 || !any(is_other & !is_by_age)) {
    return(block)
  }
  block <- leave_out_rows(block, which(is_other | !is_by_age), "they are not given by age")
  if (nlevels(block$columns[[1]]) == 1 && mentions(levels(block$columns[[1]]), "age_column")) {
    block$titles <- c(block$titles, levels(block$columns[[1]]))
    block <- keep_columns(block, -1)
    block$n_sections <- 0L
  }
  block
}

# In an indented stub, each outer label has the total of the inner labels below it, and these are the same each time.
unnest_stub <- function(block) {
  j <- only_stub(block)
  if (is.null(j) || any(is_label_name(column_names(block$header)) & block$zone)) {
    return(block)
  }
  stub <- block$columns[[j]]
  kinds <- replace(label_kinds(levels(stub)), is_unknown_label(levels(stub)), "total")
  outer <- outer_kind(kinds, tabulate(stub, nlevels(stub)))
  if (is.null(outer)) {
    return(block)
  }
  inner <- setdiff(kinds, c(outer, "total"))
  # "Total" or "Unknown" is an outer label where the inner ones begin anew below it, and no outer label is above it.
  is_outer <- (kinds == outer)[stub]
  starts_anew <- c(as.integer(stub)[-1] == match(inner[[1]], kinds), FALSE) & !c(FALSE, utils::head(is_outer, -1))
  is_outer <- is_outer | (starts_anew & (kinds == "total")[stub])
  has_own_total <- c(((kinds == "total")[stub] & !is_outer)[-1], FALSE)
  block$columns[[j]] <- replace_labels(stub, which(is_outer), "Total")
  block$header[, j] <- c(character(nrow(block$header) - 1L), inner[[1]])
  block <- prepend_columns(block, list(drop_unused(fill_forward(stub, !is_outer))), outer)
  block$n_sections <- block$n_sections + 1L
  is_spare <- is_outer & (has_own_total | length(inner) > 1)
  unnest_stub(leave_out_rows(block, which(is_spare), "they are totals of the indented rows below them"))
}

# The kind of the outer labels, or `NULL`. There must be at least two, and each must occur less often than any inner
# label. The stub must begin with one of them, or with a total.
outer_kind <- function(kinds, times) {
  outer <- kinds[kinds != "total"][which.min(times[kinds != "total"])]
  is_outer <- kinds %in% outer
  is_inner <- !is_outer & kinds != "total"
  if (sum(is_outer) > 1 && any(is_inner) && !is_inner[[1]] && max(times[is_outer]) < min(times[is_inner])) outer
}
