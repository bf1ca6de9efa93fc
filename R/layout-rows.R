# Says what each row below a header is: data, the heading of a section, the footer, or the start of another table.

# Nearly all rows of a long file are plain data, so only the others are looked at: those without a number among
# their values, their neighbours, those that begin as the header does, and the last ones. One row each:
#
# * `at`: the position in the block, and `text`: the cells, as a matrix.
# * `lead`: the first cell that is not blank, and `n_filled`: how many are not.
# * `is_alone`: it has no number and one label, which may be written over several columns.
# * `is_bare`: no value is a number or a marker such as "..".
# * `is_note`: it begins with a word such as "Source", and `is_header`: it repeats a row of the header.
odd_rows <- function(block) {
  n <- length(block$rows)
  bare <- seq_len(n)
  for (column in block$columns[block$zone]) {
    cells <- column[bare]
    bare <- bare[if (is.factor(cells)) cell_kinds(as.character(cells)) %in% c("", "text") else is.na(cells)]
  }
  if (length(bare) == n) {
    stop_layout(block$name, "It has no numbers below its header.", "Check `skip` and `header_rows`.")
  }
  like_header <- rows_with(block$columns[[1]], setdiff(block$header[, 1], ""))
  at <- sort(unique(c(1L, bare - 1L, bare, bare + 1L, like_header, n - 0:20)))
  at <- at[at >= 1 & at <= n]
  text <- block_text(block, at)
  lead <- text[cbind(seq_along(at), max.col(text != "", "first"))]
  vctrs::data_frame(
    at = at, text = text, lead = lead, n_filled = rowSums(text != ""), is_bare = at %in% bare,
    is_alone = at %in% bare & lead != "" & rowSums(text != "" & text != lead) == 0,
    is_note = grepl(paste0("^", heading_pattern("note_word")), heading_words(lead), perl = TRUE),
    is_header = join_cells(text) %in% setdiff(join_cells(block$header), "")
  )
}

# Keeps the rows of data, with the headings of their sections as columns.
keep_data_rows <- function(block, rows = odd_rows(block)) {
  is_footer <- is_footer_row(rows, block$zone)
  is_section <- !is_footer & is_section_row(rows, block)
  is_data <- !is_footer & !is_section & is_data_row(rows, block$zone)
  has_number <- rowSums(cell_kinds(rows$text[, block$zone, drop = FALSE]) == "number") > 0
  block <- note_left_out(block, block$rows[rows$at[is_footer & has_number]], "they stand below the end of the table")
  block$footer_rows <- sum(is_footer & rows$n_filled > 0)
  block <- add_sections(block, rows[is_section, ])
  if (all(is_data)) block else drop_empty_columns(keep_rows(block, -rows$at[!is_data]))
}

# The footer is everything after the last row of labelled numbers, except rows that continue the table without values.
is_footer_row <- function(rows, zone) {
  is_blank <- rows$n_filled == 0
  is_loose_number <- rows$n_filled == 1 & c(FALSE, utils::head(is_blank, -1))
  is_numbers <- !rows$is_bare & !rows$is_note & !is_loose_number
  is_below <- rows$at > max(rows$at[is_numbers & !is_under_note(rows)], 0L)
  is_cut_off <- cumsum(is_below & (is_blank | rows$is_note)) > 0
  # "1, Provisional" is a footnote, but "C, lost" is a row of the table, to be refused.
  has_age <- has_age_label(rows) & (rows$n_filled == 1 | !is_bare_number(rows$lead) | has_age_label(rows, -1))
  is_full <- rows$n_filled == max(rows$n_filled) & rowSums(nchar(rows$text[, zone, drop = FALSE]) > 12) == 0
  is_below & (is_cut_off | !(has_age | is_full))
}

# A note after a blank row ends the table, if no more than three rows of numbers follow it, and none has an age.
is_under_note <- function(rows) {
  is_after_blank <- c(FALSE, utils::head(rows$n_filled == 0, -1))
  is_under <- rows$at > max(rows$at[rows$is_note & rows$is_bare & is_after_blank], 0L)
  is_numbers <- is_under & !rows$is_bare
  is_under & !all(is_under) & sum(is_numbers) <= 3 & !any(is_age_label(rows$lead[is_numbers]))
}

has_age_label <- function(rows, columns = TRUE) {
  rowSums(matrix(is_age_label(rows$text[, columns]), nrow(rows))) > 0
}

# A label alone on its row heads a section. An age does so only if no age has values of its own.
is_section_row <- function(rows, block) {
  is_alone <- rows$is_alone & !rows$is_header & cell_kinds(rows$lead) != "missing"
  # "Inconnu" above "Unknown" is one label on two lines.
  below <- rows$text[cbind(match(rows$at + 1L, rows$at), max.col(rows$text != "", "first"))]
  is_alone <- is_alone & !(is_unknown_label(rows$lead) & is_unknown_label(replace(below, is.na(below), "")))
  is_age <- is_alone & is_age_label(rows$lead)
  if (!any(is_age)) {
    return(is_alone)
  }
  stub <- block$columns[[match(TRUE, rows$text[which.max(is_age), ] != "")]]
  ages_have_values <- any(is_age_label(as.character(unique(stub[-rows$at[rows$is_bare]]))))
  is_alone & !(is_age & ages_have_values)
}

# A row without numbers is data if it has an age, whose values are missing, or words as values, which are refused.
is_data_row <- function(rows, zone) {
  is_ruled_line <- rowSums(matrix(cell_kinds(rows$text) %in% c("number", "text"), nrow(rows))) == 0
  has_words <- rows$n_filled > 1 & rowSums(rows$text[, zone, drop = FALSE] != "") > 0
  !is_ruled_line & !rows$is_header & (!rows$is_bare | has_age_label(rows) | has_words)
}

# The positions at which further tables begin: each gap in the data that holds a header. A header that is merely
# repeated, as on each page of a print, begins none.
block_starts <- function(block, rows) {
  is_heading <- is_heading_row(rows, block)
  # A line such as "date, 2020" has a number, but stands above the first header too.
  is_caption <- rows$n_filled == 2 & rows$lead %in% block$caption_leads & !is_age_label(rows$lead)
  is_gap <- rows$is_bare | is_heading | is_caption
  gaps <- split(which(is_gap), cumsum(!is_gap)[is_gap])
  gaps <- Filter(function(gap) any(is_heading[gap]) && max(rows$at[gap]) < length(block$rows), gaps)
  gaps <- Filter(function(gap) rows$at[[gap[[1]]]] > 1, gaps)
  is_known <- rows$is_header | join_cells(rows$text) %in% c("", block$titles)
  is_new <- vapply(gaps, function(gap) !all(is_known[gap[gap <= max(gap[is_heading[gap]])]]), TRUE)
  if (any(is_new)) unname(vapply(gaps, function(gap) rows$at[[gap[[1]]]], 0))
}

# Whether each row names columns: it has the first header's corner or headings, or new ones after a gap.
is_heading_row <- function(rows, block) {
  headings <- rows$text[, block$zone, drop = FALSE]
  labels <- join_cells(rows$text[, !block$zone, drop = FALSE])
  n_filled <- rowSums(headings != "")
  are_words <- rowSums(cell_kinds(headings) == "text") == n_filled
  are_years <- rowSums(matrix(is_date_label(headings), nrow(rows))) == n_filled
  has_corner <- labels %in% setdiff(join_cells(block$header[, !block$zone, drop = FALSE]), "")
  has_headings <- n_filled > 1 & join_cells(headings) %in% join_cells(block$header[, block$zone, drop = FALSE])
  is_beside_gap <- (rows$at - 1L) %in% rows$at[rows$is_bare] | (rows$at + 1L) %in% rows$at[rows$is_bare]
  is_corner <- is_named(labels, label_meanings) | (labels == "" & n_filled > 1 & !rows$is_alone)
  is_new <- is_beside_gap & is_corner & (are_words | are_years)
  n_filled > 0 & (rows$is_header | has_corner | has_headings | is_new)
}
