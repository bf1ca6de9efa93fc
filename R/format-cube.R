# Files that say what they hold: PC-Axis and JSON-stat. Both are a `cube`, with a number for every combination of
# the categories of its dimensions.

# * `name`: the file's name, for messages.
# * `dimensions`: a list from `new_dimension()`.
# * `values`: a double for each cell, `NA` where missing. The last dimension runs fastest.
# * `titles`, `units`: what the file says of the whole table, in any of its languages.
# * `notes`: sentences for the message.
new_cube <- function(name, dimensions, values, titles = NULL, units = NULL, notes = NULL) {
  list(
    name = name, dimensions = dimensions, values = values,
    titles = as.character(titles), units = as.character(units), notes = notes
  )
}

# * `names`: what it is called; first in the file's main language, then in others and as a code.
# * `labels`, `codes`: the text and the code of each category. `codes` may be `NULL`.
# * `translations`: a list of the labels in other languages.
# * `role`: "time", "geo", "metric" (its categories are what is measured), or "".
# * `total`: the position of the category that stands for the whole, or `NA`.
# * `units`, `multipliers`: for a metric, each category's unit as text, and as a factor or `NA`.
new_dimension <- function(names, labels, codes = NULL, translations = list(), role = "", total = NA, units = NULL,
                          multipliers = NULL) {
  list(
    names = names, labels = labels, codes = codes, translations = translations, role = role, total = total,
    units = units, multipliers = multipliers
  )
}

# Labels are cut to this length. Only notes are longer, and searching a huge label for words would seem to hang.
cube_text <- function(text) {
  trim_cells(substr(text, 1, 1000))
}

dimension_sizes <- function(dimensions) {
  vapply(dimensions, function(dimension) length(dimension$labels), 0)
}

# "PC-Axis", "JSON-stat" or `NULL`, by how the file begins. UTF-16 has zeros between its letters.
cube_format <- function(path) {
  start <- readBin(path, "raw", 4096)
  start <- rawToChar(start[start != 0])
  start <- sub("^(?:\\xef\\xbb\\xbf|\\xff\\xfe|\\xfe\\xff)+", "", start, perl = TRUE, useBytes = TRUE)
  entry <- "\\s*+[A-Z][A-Z0-9-]++(?:\\[[\\w-]++\\])?(?:\\([^=;]++)?\\s*+="
  if (grepl(sprintf("^%1$s(?:\\s*+\"|[^;\"]*+;%1$s)", entry), start, perl = TRUE, useBytes = TRUE)) {
    "PC-Axis"
  } else if (grepl("^\\s*+\\{\\s*+\"", start, perl = TRUE, useBytes = TRUE)) {
    "JSON-stat"
  }
}

# `file` is from `open_file()`, and still in its own encoding.
read_cube <- function(file, settings) {
  is_px <- file$kind == "PC-Axis"
  check_cube_settings(file, settings, also = if (is_px) "sheet")
  encoding <- settings$encoding %||% if (is_px) px_encoding(readBin(file$path, "raw", file.size(file$path)), file$name)
  opened <- open_text(file$path, file$name, encoding, environment())
  text <- as_marked_utf8(rawToChar(readBin(opened$path, "raw", file.size(opened$path))))
  cube <- if (is_px) px_cube(text, file$name) else json_stat_cube(text, file$name, settings$sheet)
  guess <- if (opened$encoding_guessed) " (a guess)" else ""
  cube$notes <- c(sprintf("%s in %s%s.", file$kind, opened$encoding, guess), cube$notes)
  cube
}

check_cube_settings <- function(file, settings, also) {
  idle <- c("separator", "decimal_mark", "thousands_mark", "skip", "header_rows", "n_max", also)
  given <- sprintf("`%s`", idle[lengths(settings[idle]) > 0])
  if (length(given) > 0) {
    fact <- sprintf("It is a %s file, which has no use for %s.", file$kind, enumerate(given, "or"))
    stop_layout(file$name, fact, sprintf("Leave %s out.", enumerate(given)), "argument")
  }
}

max_dimensions <- 32

check_dimension_names <- function(names, file_name) {
  if (length(names) == 0 || anyNA(names) || any(names == "") || anyDuplicated(names) > 0) {
    stop_cube(file_name, "The names of its dimensions are missing or repeated.")
  }
  if (length(names) > max_dimensions) {
    fact <- sprintf("It has %s, and the limit is %d.", count_of(length(names), "dimension"), max_dimensions)
    stop_layout(file_name, fact, "Download the table with fewer variables.", "too_large")
  }
}

# Returns the number of cells. A few bytes can declare any number of them, so this comes before they are allocated.
check_cube_size <- function(sizes, name, bound = "") {
  limit <- getOption("cohortcast.max_cells", 2e7)
  check_number(limit, above = 0, finite = FALSE, arg = "options(cohortcast.max_cells)")
  limit <- min(limit, .Machine$integer.max - 1)
  if (prod(sizes) > limit) {
    stop_input(
      "too_large",
      sprintf("%s has %s%s.", backtick(name), bound, count_of(prod(sizes), "cell")),
      x = sprintf("The limit is %s.", format_count(limit)),
      i = "Download fewer areas or years at a time, or raise `options(cohortcast.max_cells = )`."
    )
  }
  prod(sizes)
}

stop_cube <- function(name, fact) {
  stop_layout(name, fact, "The file is damaged or cut short. Download it again, or as CSV.", "file")
}
