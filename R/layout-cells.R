# Stage 1 of reading: gets the cells of a text file or a sheet.

# * `name`: the file's; `sheet`: the sheet's name, or else `separator`: the character between cells.
# * `top`: the first rows, as a matrix of text. The layout is found from these.
# * `body(first, numeric, marks)`: returns the `columns` from row `first` on. Those at `numeric` may come as numbers.
# * `short_rows`: those of the first rows that have fewer cells than the usual row.
new_grid <- function(name, top, body, sheet = NULL, separator = NULL, short_rows = NULL) {
  list(name = name, sheet = sheet, separator = separator, top = top, body = body, short_rows = short_rows)
}

sample_rows <- 400L

text_grid <- function(file, separator, skip) {
  read <- function(n = -1L) readLines(file$path, n, warn = FALSE, encoding = "UTF-8")
  lines <- read(skip + sample_rows + 1L)
  is_whole <- length(lines) <= skip + sample_rows
  separator <- separator %||% find_separator(lines[seq_along(lines) > skip])
  delimiter <- if (separator == " ") "\t" else separator
  delimited <- if (separator == " ") tabs_for_blanks else identity
  width <- max(count_of_character(delimited(lines), delimiter), 0L) + 1L
  top <- split_lines(delimited(lines), delimiter, width, file$name, is_whole)
  body <- function(first, numeric, marks) {
    rows_from <- function(columns) lapply(columns, function(column) column[seq_along(column) >= first])
    if (is_whole) {
      return(list(columns = rows_from(top)))
    }
    sample <- rows_from(top)
    fast <- if (separator != " ") split_quickly(file$path, delimiter, sample, lines[first], first, numeric, marks)
    list(columns = fast %||% rows_from(split_lines(delimited(read()), delimiter, width, file$name)))
  }
  widths <- count_of_character(gsub("\"[^\"]*\"", "", delimited(lines)), delimiter) + 1L
  short_rows <- if (length(lines) == length(top[[1]])) which(widths < which.max(tabulate(widths[widths > 1])))
  new_grid(file$name, cell_matrix(top), body, separator = separator, short_rows = short_rows)
}

cell_matrix <- function(columns) {
  matrix(trim_cells(clean_text(as.character(unlist(columns, use.names = FALSE)))), ncol = length(columns))
}

clean_labels <- function(column) {
  column <- as_labels(column)
  relabel(column, trim_cells(clean_text(levels(column))))
}

# One line for each row of a matrix, without its blank cells.
join_cells <- function(cells) {
  lines <- character(nrow(cells))
  for (j in seq_len(ncol(cells))) {
    lines <- paste0(lines, ifelse(lines != "" & cells[, j] != "", " ", ""), cells[, j])
  }
  lines
}

# "" for a blank cell, else "number", "missing" (a marker such as "..") or "text".
cell_kinds <- function(text) {
  distinct <- unique(as.vector(text))
  numbers <- parse_numbers(distinct, list(decimal = ".", thousands = ""), dash = NA)
  is_missing <- is.na(numbers) & !seq_along(distinct) %in% attr(numbers, "unreadable")
  kinds <- ifelse(is_missing, "missing", ifelse(looks_like_number(distinct), "number", "text"))
  kinds[is.na(distinct) | distinct == ""] <- ""
  structure(kinds[match(text, distinct)], dim = dim(text))
}

count_of_character <- function(lines, character) {
  nchar(lines, "bytes") - nchar(gsub(character, "", lines, fixed = TRUE), "bytes")
}

# The character that most lines hold equally often. Commas come last, because they also stand inside numbers.
find_separator <- function(lines) {
  lines <- gsub("\"[^\"]*\"", "0", lines[grepl("[0-9]", lines)])
  agreeing <- function(counts) max(tabulate(counts[counts > 0]), 0L)
  candidates <- c("\t", ";", "|", ",")
  scores <- vapply(candidates, function(candidate) agreeing(count_of_character(lines, candidate)), 0)
  aligned <- agreeing(count_of_character(gsub(" +", " ", trimws(lines)), " "))
  only_in_numbers <- mean(grepl("(?<![0-9]),|,(?![0-9])", lines, perl = TRUE) | !grepl("[0-9]  +[0-9]", lines)) < 0.2
  if (isTRUE(only_in_numbers)) {
    scores[[","]] <- 0
  }
  if (max(scores) < aligned / 2) " " else candidates[scores >= 0.75 * max(scores)][[1]]
}

# Where nearly all lines have as many wide gaps, single blanks lie inside labels such as "85 and over".
tabs_for_blanks <- function(lines) {
  lines <- trimws(lines)
  gaps <- lengths(strsplit(utils::head(lines[grepl("[0-9]$", lines)], sample_rows), "\\h{2,}", perl = TRUE))
  is_aligned <- max(tabulate(gaps[gaps > 1]), 0) >= 0.9 * length(gaps)
  gsub(paste0("\"[^\"]*\"(*SKIP)(*F)|\\h", if (is_aligned) "{2,}" else "+"), "\t", lines, perl = TRUE)
}

# readr's first edition keeps blank and ragged rows in place, and reports a quote that is never closed.
split_lines <- function(lines, delimiter, width, name, is_whole = TRUE) {
  columns <- suppressWarnings(readr::with_edition(1, readr::read_delim(
    charToRaw(paste0(paste(lines, collapse = "\n"), "\n")), delimiter,
    col_names = paste0("X", seq_len(width)), col_types = strrep("c", width), na = character(), trim_ws = TRUE,
    skip_empty_rows = FALSE, progress = FALSE
  )))
  problems <- attr(columns, "problems")
  unclosed <- problems$row[grepl("closing quote", problems$expected)]
  if (is_whole && length(unclosed) > 0) {
    stop_layout(name, sprintf("A quote in row %d is never closed.", unclosed[[1]]), "Close it, or remove it.")
  }
  stop_if_too_wide(name, problems$row[field_counts(problems) > width & is_whole])
  lapply(unname(as.list(columns)), function(column) replace(column, is.na(column), ""))
}

field_counts <- function(problems) {
  counts <- integer(NROW(problems))
  is_ragged <- grepl("columns$", problems$expected)
  counts[is_ragged] <- as.integer(sub(" .*", "", problems$actual[is_ragged]))
  counts
}

stop_if_too_wide <- function(name, rows) {
  if (length(rows) > 0) {
    stop_layout(
      name,
      sprintf("Row %d has more cells than the header.", rows[[1]]),
      "Remove the extra cell, put quotes around labels and numbers that hold the separator, or set `separator`."
    )
  }
}

# readr's second edition is faster and parses plain numbers itself, but loses rows after a stray quote. So this returns
# `NULL` unless every line has become a row. `sample` holds the columns of the rows that were already read, from row
# `first` on, and `line` is the text of that row.
split_quickly <- function(path, delimiter, sample, line, first, numeric, marks) {
  # It takes the number of columns from the first line.
  width <- count_of_character(gsub("\"[^\"]*\"", "", line), delimiter) + 1L
  if (!width %in% seq_along(sample) || any(unlist(sample[-seq_len(width)]) != "")) {
    return(NULL)
  }
  types <- vapply(seq_len(width), function(j) if (j %in% numeric) plain_type(sample[[j]], marks) else "c", "")
  read <- function(types) {
    suppressWarnings(readr::read_delim(
      path, delimiter,
      col_names = paste0("X", seq_len(width)), col_types = paste(types, collapse = ""), na = "", trim_ws = TRUE,
      skip = first - 1, locale = readr::locale(decimal_mark = marks$decimal %||% "."), lazy = FALSE, progress = FALSE
    ))
  }
  columns <- read(types)
  problems <- readr::problems(columns)
  has_all_rows <- nrow(columns) == count_lines(path) - first + 1
  if (any(!has_all_rows, length(columns) != width, field_counts(problems) > width)) {
    return(NULL)
  }
  columns <- unname(as.list(columns))
  is_infinite <- vapply(columns, function(column) is.double(column) && any(is.infinite(column)), TRUE)
  wordy <- union(problems$col[field_counts(problems) == 0], which(is_infinite))
  if (length(wordy) > 0) {
    columns[sort(wordy)] <- as.list(read(ifelse(seq_len(width) %in% wordy, "c", "_")))
  }
  c(columns, rep(list(character(length(columns[[1]]))), length(sample) - width))
}

count_lines <- function(path) {
  connection <- file(path, "rb")
  on.exit(close(connection))
  n_breaks <- 0
  is_ended <- TRUE
  while (length(bytes <- readBin(connection, "raw", 2^20)) > 0) {
    n_breaks <- n_breaks + length(grepRaw("\n", bytes, fixed = TRUE, all = TRUE))
    is_ended <- bytes[[length(bytes)]] == charToRaw("\n")
  }
  n_breaks + !is_ended
}

# Whole numbers say nothing of the marks further down, so they are read as integers, which any mark would stop.
plain_type <- function(text, marks) {
  decimals <- sprintf("^(-?[0-9]+([%s][0-9]+)?)?$", marks$decimal %||% ".")
  if (any(grepl("^0[0-9]", text))) {
    return("c")
  }
  if (all(grepl("^(-?[0-9]{1,9})?$", text))) "i" else if (all(grepl(decimals, text))) "d" else "c"
}

# A sheet's numbers need no parsing: they come in `native`, beside the text.
sheet_grid <- function(file, sheet, skip) {
  read <- if (file$kind == "xls") readxl::read_xls else readxl::read_xlsx
  cells <- with_workbook(file, read(
    file$path, sheet,
    range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE, col_types = "list", .name_repair = "minimal",
    progress = FALSE
  ))
  cells <- lapply(unname(as.list(cells)), sheet_column)
  from <- function(part, first) lapply(cells, function(column) column[[part]][seq_along(column$text) >= first])
  top <- cell_matrix(lapply(cells, function(column) utils::head(column$text, skip + sample_rows)))
  body <- function(first, numeric, marks) list(columns = from("text", first), native = from("native", first))
  new_grid(file$name, top, body, sheet = sheet)
}

sheet_column <- function(cells) {
  is_double <- vapply(cells, is.double, TRUE)
  is_date <- vapply(cells, is.object, TRUE)
  native <- rep(NA_real_, length(cells))
  native[is_double] <- as.double(unlist(cells[is_double]))
  text <- sprintf("%.15g", native)
  text[!is_double] <- trim_cells(vapply(cells[!is_double], as.character, ""))
  text[is_date] <- format(.POSIXct(native[is_date], "UTC"), "%Y-%m-%d")
  list(text = text, native = replace(native, is_date, NA))
}

with_workbook <- function(file, code) {
  tryCatch(code, error = function(error) {
    if (is_time_limit(error)) stop(error)
    stop_input(
      "file",
      sprintf("Can't open %s as a workbook.", format_value(file$name)),
      i = "Download it again, or save it anew from a spreadsheet.",
      parent = error
    )
  })
}

stop_layout <- function(name, facts, remedy, class = "layout") {
  stop_input(
    class,
    sprintf("Can't read %s.", format_value(name)),
    rlang::set_names(facts, rep("x", length(facts))),
    rlang::set_names(remedy, rep("i", length(remedy)))
  )
}
