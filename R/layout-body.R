# Stage 2 of reading: cuts a grid into blocks. A block is one table, with a header and rows of data.

# * `name`, `sheet` and `separator`: those of the grid.
# * `header`: the headings, as a matrix; `header_rows`: their rows in the file; `titles`: the lines above them.
# * `caption_leads`: the first cell of each line down to the header's last.
# * `columns`: factors, or numbers that readr has parsed with the `marks`; `native`: a sheet's own numbers.
# * `rows`: the row in the file of each row of data; `footer_rows`: how many rows of text follow them.
# * `numeric`: whether each column holds mostly numbers; `zone`: whether it may hold values.
# * `n_sections`: how many of the first columns were made from the headings of sections.
# * `left_out`: a sentence for each group of numbers that is not in the block.
#
# `body` has the rows below the header, and `cells` the rows down to it, which are the file's `rows`.
new_block <- function(body, header, cells, rows) {
  above <- cells[seq_len(max(header$rows)), , drop = FALSE]
  block <- c(body[intersect(c("name", "sheet", "separator", "columns", "native", "marks", "rows"), names(body))], list(
    header = cells[header$rows, , drop = FALSE], header_rows = rows[header$rows], titles = header$titles,
    caption_leads = setdiff(above[, 1], ""), footer_rows = 0L, n_sections = 0L, left_out = character(),
    numeric = seq_len(ncol(cells)) %in% header$numeric, zone = seq_len(ncol(cells)) %in% header$zone
  ))
  outside <- cells[seq_len(header$end), , drop = FALSE]
  has_number <- rowSums(cell_kinds(outside) == "number" & !is_date_label(outside)) > 0
  note_left_out(block, rows[setdiff(which(has_number), header$rows)], "they stand above the first row of data")
}

find_blocks <- function(grid, settings) {
  whole <- first_block(grid, settings)
  rows <- odd_rows(whole)
  starts <- block_starts(whole, rows)
  if (length(starts) == 0) {
    return(tidy_blocks(whole, grid, settings, rows))
  }
  parts <- split(seq_along(whole$rows), findInterval(seq_along(whole$rows), starts))
  blocks <- c(list(keep_rows(whole, parts[[1]])), lapply(unname(parts[-1]), lower_block, whole, grid))
  do.call(c, lapply(blocks, tidy_blocks, grid, settings))
}

# Everything below the first header, which may hold further tables.
first_block <- function(grid, settings) {
  header <- find_header(grid$top, grid$name, settings$skip, settings$header_rows, identical(grid$separator, " "))
  sample <- grid$top[-seq_len(header$end), , drop = FALSE]
  marks <- plain <- NULL
  if (is.null(grid$sheet) && nrow(grid$top) >= sample_rows && nrow(sample) > 0) {
    names <- column_names(grid$top[header$rows, header$zone, drop = FALSE])
    plain <- header$zone[!is_label_name(names) | is_date_label(sample[1, header$zone])]
    marks <- sample_marks(sample[, plain], grid, settings)
  }
  body <- c(grid, grid$body(header$end + 1L, if (!is.null(marks)) plain, marks), list(marks = marks))
  body$columns <- lapply(body$columns, function(column) if (is.character(column)) clean_labels(column) else column)
  body$rows <- seq_along(body$columns[[1]]) + header$end
  block <- new_block(body, header, grid$top, seq_len(nrow(grid$top)))
  if (is.null(settings$n_max)) block else keep_rows(block, seq_len(min(settings$n_max, length(block$rows))))
}

# Marks that the first rows leave open are settled later, from the whole column as text.
sample_marks <- function(text, grid, settings) {
  tryCatch(
    find_number_marks(as.vector(text), settings$decimal_mark, settings$thousands_mark, grid$separator),
    cohortcast_error = function(error) NULL
  )
}

# The table at the positions `at` of the `whole`. It inherits the titles of the first table, except that its own titles
# replace the same number of the last ones.
lower_block <- function(at, whole, grid) {
  cells <- block_text(whole, utils::head(at, sample_rows))
  header <- find_header(cells, whole$name, is_split_at_blanks = identical(grid$separator, " "))
  own <- header$titles[!mentions(header$titles, "note_word")]
  header$titles <- c(utils::head(whole$titles, max(length(whole$titles) - length(own), 0)), own)
  new_block(keep_rows(whole, at[-seq_len(header$end)]), header, cells, whole$rows[at])
}

tidy_blocks <- function(block, grid, settings, rows = odd_rows(block)) {
  block <- drop_stray_columns(keep_data_rows(block, rows))
  warn_if_rows_short(block, grid$short_rows)
  lapply(split_side_by_side(drop_empty_columns(block)), function(part) tidy_stub(drop_repeated_stub(part), settings))
}

# A wide table may repeat its row labels among the values, in a column without a heading, to make it easier to read.
drop_repeated_stub <- function(block) {
  stub <- block$columns[[block$n_sections + 1L]]
  is_unnamed <- block$zone & block$header[nrow(block$header), ] == "" & seq_along(block$zone) > block$n_sections + 2L
  is_unnamed <- is_unnamed & apply(block$header == "" | is_label_name(block$header), 2, all)
  repeats <- function(column) isTRUE(all(column == "" | as.character(column) == as.character(stub)))
  keep_columns(block, !replace(is_unnamed, is_unnamed, vapply(block$columns[is_unnamed], repeats, TRUE)))
}

# A long table may be folded, or two may stand side by side: the first column's name comes again over other labels.
split_side_by_side <- function(block) {
  names <- column_names(block$header)
  own <- which(seq_along(names) > block$n_sections)
  starts <- own[names[own] == names[own[1]] & is_label_name(names[own[1]])]
  if (length(starts) < 2 || any(diff(c(starts, length(names) + 1L)) == 1)) {
    return(list(block))
  }
  if (length(unique(lapply(starts, function(j) c(block$header[, j], as.character(block$columns[[j]]))))) == 1) {
    return(list(block))
  }
  block$zone[starts] <- FALSE
  lapply(unname(split(own, findInterval(own, starts))), function(columns) {
    part <- keep_columns(block, c(seq_len(block$n_sections), columns))
    keep_rows(part, join_cells(block_text(keep_columns(block, columns), TRUE)) != "")
  })
}

# Columns to the right of the last heading are no part of the table. In text, a number just beside the table may be
# the second half of "1,200", so it is refused.
drop_stray_columns <- function(block) {
  last <- max(which(colSums(block$header != "") > 0))
  for (j in setdiff(seq_along(block$columns), seq_len(last))) {
    rows <- block$rows[cell_kinds(as.character(block$columns[[j]])) == "number"]
    stop_if_too_wide(block$name, if (j == last + 1 && is.null(block$sheet)) rows)
    block <- note_left_out(block, rows, "they stand beside the table, under no heading")
  }
  keep_columns(block, seq_len(last))
}

# Some programs leave out the empty cells at the end of every row, but a few short rows have probably lost a cell.
warn_if_rows_short <- function(block, short_rows) {
  short <- intersect(block$rows[rows_with(block$columns[[max(which(block$zone), 1L)]], "")], short_rows)
  if (length(short) > 0 && length(short) <= max(1, length(block$rows) / 10)) {
    warn_input(
      "short_rows",
      sprintf("%s has fewer cells than its header in %s.", format_value(block$name), name_rows(short)),
      i = "The last cells were taken as missing. If another cell is lost, or the file is cut short, correct it."
    )
  }
}

drop_empty_columns <- function(block) {
  is_empty <- vapply(block$columns, function(column) is.factor(column) && all(levels(column) == ""), TRUE)
  block$n_sections <- sum(!is_empty[seq_len(block$n_sections)])
  keep_columns(block, !is_empty)
}

keep_columns <- function(block, kept) {
  block$header <- block$header[, kept, drop = FALSE]
  for (part in intersect(c("columns", "native", "numeric", "zone"), names(block))) {
    block[[part]] <- block[[part]][kept]
  }
  block
}

keep_rows <- function(block, kept) {
  block$rows <- block$rows[kept]
  block$columns <- lapply(block$columns, function(x) if (is.factor(x)) drop_unused(x[kept]) else x[kept])
  block$native <- if (!is.null(block$native)) lapply(block$native, `[`, kept)
  block
}

prepend_columns <- function(block, columns, names) {
  block$columns <- c(columns, block$columns)
  block$native <- if (!is.null(block$native)) c(vector("list", length(columns)), block$native)
  block$header <- cbind(rbind(matrix("", nrow(block$header) - 1L, length(names)), names), block$header)
  block$numeric <- c(logical(length(names)), block$numeric)
  block$zone <- c(logical(length(names)), block$zone)
  block
}

leave_out_rows <- function(block, at, why) {
  if (length(at) == 0) block else keep_rows(note_left_out(block, block$rows[at], why), -at)
}

note_left_out <- function(block, rows, why) {
  sentence <- if (length(rows) > 0) sprintf("Left out the numbers in %s: %s.", name_rows(rows), why)
  block$left_out <- union(block$left_out, sentence)
  block
}

# "rows 2 to 5 and 9"
name_rows <- function(rows) {
  runs <- split(rows, cumsum(!(rows - 1L) %in% rows))
  spans <- vapply(runs, function(run) paste(sprintf("%d", unique(range(run))), collapse = " to "), "")
  paste(if (length(rows) == 1) "row" else "rows", enumerate(unname(spans), shown = 4))
}

block_text <- function(block, at) {
  cell_matrix(lapply(block$columns, function(column) as.character(column[at])))
}

# The positions at which a column has one of the `labels`. Numbers have only the blank one.
rows_with <- function(column, labels) {
  wanted <- levels(column) %in% labels
  if (any(wanted)) which(wanted[column]) else if ("" %in% labels && anyNA(column)) which(is.na(column)) else integer()
}

replace_labels <- function(column, at, labels) {
  as_labels(replace(as.character(column), at, labels))
}

# The numbers of the columns at `positions`, one column after the other, and the marks that they were read with.
column_values <- function(block, positions, settings) {
  is_text <- vapply(block$columns[positions], is.factor, TRUE)
  written <- lapply(positions[is_text], function(j) {
    column <- block$columns[[j]]
    if (is.null(block$native)) levels(column) else unique(as.character(column[is.na(block$native[[j]])]))
  })
  text <- unique(as.character(unlist(written)))
  # Decimals that readr has parsed have settled the marks.
  marks <- if (any(vapply(block$columns[positions], is.double, TRUE))) block$marks
  marks <- marks %||% find_number_marks(text, settings$decimal_mark, settings$thousands_mark, block$separator)
  numbers <- parse_numbers(text, marks)
  unreadable <- text[attr(numbers, "unreadable")]
  values <- lapply(positions, function(j) {
    column <- block$columns[[j]]
    if (!is.factor(column)) {
      return(as.double(column))
    }
    native <- block$native[[j]]
    bad <- if (length(unreadable) > 0) which(column %in% unreadable & is.na(native %||% NA))
    if (length(bad) > 0) {
      shown <- utils::head(bad, 3)
      facts <- sprintf(
        "Row %d of %s holds %s, which is not a number",
        block$rows[shown], backtick(column_names(block$header)[[j]]), format_value(column[shown])
      )
      remedy <- "Correct it, set `decimal_mark` and `thousands_mark`, or end the table above it with `n_max`."
      stop_layout(block$name, bullets(facts, length(bad)), remedy, "number")
    }
    parsed <- as.double(numbers)[match(levels(column), text)][column]
    if (is.null(native)) parsed else ifelse(is.na(native), parsed, native)
  })
  list(values = unlist(values, use.names = FALSE), marks = marks, has_dashes = !is.null(attr(numbers, "dashes")))
}
