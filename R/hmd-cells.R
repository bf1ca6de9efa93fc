# Splits a file of the Human Mortality or Fertility Database into cells. The databases align columns with blanks;
# a spreadsheet saves them again with tabs, semicolons or commas.

hmd_life_columns <- c("mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex")
hfd_columns <- c(fx = "asfr", exposure = "exposure", tfr = "tfr", births = "total")
hmd_country_columns <- c("code", "popname", "country")

# Returns the file's `name`, its `title` in lower case, the `separator`, the `cells` as a list of text columns under
# lower-case names, each row's `line` in the file, and whether the file `ends_in_a_cell`, without a line end.
read_hmd_cells <- function(file) {
  opened <- open_file(file)
  name <- opened$name
  if (opened$kind != "text") {
    stop_hmd_layout(name, "is an Excel workbook", "Save the sheet as CSV, or use `read_age_table()`.")
  }
  text <- readChar(opened$path, file.size(opened$path), useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  lines <- gsub("[^\\H\t]|\r", " ", gsub("[\u200b\ufeff]", "", lines, perl = TRUE), perl = TRUE)
  filled <- grep("[^\\s\",;|]", lines, perl = TRUE)
  header <- find_hmd_header(lines, utils::head(filled, 50), name)
  # Notes below the table have no two numbers in a row. A row cut short still begins with one.
  is_row <- grepl("^[\\s\",;|]*\\d|\\d[-+\"]*[\\s,;|]+\"?[\\d.]+([\\s\",;|]|$)", lines[filled], perl = TRUE)
  rows <- filled[filled > header & filled <= max(filled[is_row], 0)]
  if (length(rows) == 0) {
    stop_input("empty", sprintf("%s has no rows below its header.", backtick(name)), i = "Download it again.")
  }
  separator <- find_hmd_separator(lines[[header]])
  list(
    name = name,
    title = tolower(gsub("[\\s\",;|]+", " ", paste(lines[seq_len(header - 1)], collapse = " "), perl = TRUE)),
    separator = separator,
    cells = split_hmd_lines(lines, c(header, rows), separator, name),
    line = rows,
    ends_in_a_cell = max(rows) == length(lines) && !grepl("[\r\n]$", text, perl = TRUE, useBytes = TRUE)
  )
}

stop_hmd_layout <- function(name, problem, remedy, ...) {
  stop_input("layout", sprintf("%s %s.", backtick(name), problem), ..., i = remedy)
}

find_hmd_header <- function(lines, candidates, name) {
  is_header <- vapply(strsplit(tolower(lines[candidates]), "[\\s\",;|]+", perl = TRUE), function(words) {
    any(c("year", "cohort") %in% words) && any(c("age", "female", "male", hfd_columns) %in% words) &&
      !any(c("by", "and", "of") %in% words)
  }, TRUE)
  if (!any(is_header)) {
    stop_hmd_layout(
      name, "is not laid out like a file of the Human Mortality or Fertility Database",
      "Their files have a header such as \"Year Age Female Male Total\". Use `read_age_table()` for other tables.",
      x = sprintf("It begins with %s.", format_value(substr(trimws(lines[utils::head(candidates, 1)]), 1, 60)))
    )
  }
  candidates[is_header][[1]]
}

# "" stands for blanks, also where a spreadsheet has kept each whole line in one cell.
find_hmd_separator <- function(header) {
  for (separator in c(";", ",", "|", "\t")) {
    fields <- strsplit(header, separator, fixed = TRUE)[[1]]
    if (any(grepl("^[\\s\"]*(year|cohort)[\\s\"]*$", fields, ignore.case = TRUE, perl = TRUE))) {
      return(separator)
    }
  }
  ""
}

# `used` are the header's line and then the rows'.
split_hmd_lines <- function(lines, used, separator, name) {
  text <- lines[used]
  stop_lines <- function(is_bad, problem) {
    bad <- used[is_bad]
    if (length(bad) > 0) {
      shown <- substr(gsub("\\s+", " ", trimws(lines[utils::head(bad, 3)])), 1, 60)
      facts <- bullets(sprintf("Line %d is %s", utils::head(bad, 3), format_value(shown)), length(bad))
      stop_hmd_layout(name, problem, "It may be cut short. Download it again, or correct those lines.", facts)
    }
  }
  if (separator == "") {
    text <- gsub("\"|[,;|][\\s\",;|]*$", "", text, perl = TRUE)
  }
  stop_lines(nchar(gsub("[^\"]+", "", text, perl = TRUE)) %% 2 == 1, "has a quote that is not closed")
  input <- textConnection(text)
  on.exit(close(input))
  counts <- utils::count.fields(input, separator, quote = "\"", comment.char = "", blank.lines.skip = FALSE)
  stop_lines(counts > counts[[1]] + 20, "has lines with more cells than its header")
  columns <- scan(
    text = text, what = rep(list(""), max(counts)), sep = separator, quote = "\"", na.strings = character(),
    fill = TRUE, strip.white = TRUE, blank.lines.skip = FALSE, quiet = TRUE
  )
  header <- trimws(vapply(columns, `[[`, "", 1))
  last <- max(which(nzchar(header)))
  stop_lines(counts < last, "has lines with fewer cells than its header")
  stop_lines(Reduce(`|`, lapply(columns[-seq_len(last)], nzchar), FALSE), "has lines with more cells than its header")
  cells <- lapply(columns[nzchar(header)], `[`, -1)
  if (separator != "") {
    cells <- lapply(cells, trimws)
  }
  rlang::set_names(cells, hmd_column_names(header[nzchar(header)], name))
}

hmd_column_names <- function(header, name) {
  columns <- fold_case(header)
  columns[columns == "tx"] <- "Tx"
  columns[columns %in% hmd_country_columns] <- "country"
  # In a header of one letter case, only their order tells `lx` from `Lx`.
  twins <- which(tolower(columns) == "lx")
  if (length(twins) == 2 && !setequal(columns[twins], c("lx", "Lx"))) {
    columns[twins] <- c("lx", "Lx")
  }
  if (anyDuplicated(columns)) {
    problem <- sprintf("has more than one column for %s", backtick(columns[[anyDuplicated(columns)]]))
    stop_hmd_layout(name, problem, "Drop all but one.")
  }
  columns
}

# The `columns` as a list of numbers. The databases write "." for what is missing, and never a dash for 0.
parse_hmd_numbers <- function(sheet, columns, decimal_mark) {
  text <- unlist(sheet$cells[columns], use.names = FALSE)
  marks <- find_number_marks(text, decimal_mark, separator = sheet$separator)
  numbers <- parse_numbers(text, marks, dash = NA)
  n_rows <- length(sheet$line)
  bad <- attr(numbers, "unreadable")
  if (length(bad) > 0) {
    shown <- utils::head(bad, 3)
    facts <- sprintf(
      "Line %d holds %s under `%s`",
      sheet$line[(shown - 1) %% n_rows + 1], format_value(text[shown]), columns[(shown - 1) %/% n_rows + 1]
    )
    stop_input(
      "value",
      sprintf("%s has cells that are not numbers.", backtick(sheet$name)),
      bullets(facts, length(bad)),
      i = sprintf("Correct them, or set `decimal_mark` if it is not \"%s\".", marks$decimal)
    )
  }
  check_last_cell_whole(sheet, marks$decimal)
  lapply(rlang::set_names(seq_along(columns), columns), function(i) numbers[(i - 1) * n_rows + seq_len(n_rows)])
}

# A download that stops inside the last number leaves it with fewer decimals than all those above it.
check_last_cell_whole <- function(sheet, decimal) {
  if (sheet$ends_in_a_cell) {
    column <- sheet$cells[[length(sheet$cells)]]
    decimals <- nchar(sub(sprintf("^[^%s]*", decimal), "", column[looks_like_number(column)]))
    n <- length(decimals)
    if (n > 3 && length(unique(decimals[-n])) == 1 && decimals[[n]] < decimals[[1]]) {
      stop_hmd_cut_short(sheet, sprintf("It ends inside the number %s.", format_value(column[[length(column)]])))
    }
  }
}

stop_hmd_cut_short <- function(sheet, fact) {
  stop_input("file", sprintf("%s is cut short.", backtick(sheet$name)), x = fact, i = "Download it again.")
}
