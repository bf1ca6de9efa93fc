# Every reader opens its file here. The format is told from the content, and the user's file is never changed. The
# result is a list:
#
# * `name`: the base name, for messages.
# * `kind`: "text", "xlsx" or "xls", whatever the extension of `path` says.
# * `path`: what to read. Text is UTF-8 without a byte-order mark, with LF or CRLF line ends. Where the file is not
#   so, this is a copy that is removed when the frame `.envir` exits.
# * `encoding`: what the text was in (`NA` for a workbook), and `encoding_guessed`: whether that is only a guess.
#
# With `cubes`, `kind` may also be "PC-Axis" or "JSON-stat". Such a file is only unpacked, as it may name its encoding.
open_file <- function(file, encoding = NULL, cubes = FALSE, .envir = parent.frame()) {
  path <- check_file(file)
  name <- valid_text(basename(file))
  check_encoding(encoding)
  check_file_size(file.size(path), name)
  if (has_signature(path, "gz")) {
    path <- unpack_gz(path, name, .envir)
  }
  if (has_signature(path, "zip") && !is_workbook(path, name)) {
    path <- unpack_zip(path, name, .envir)
  }
  if (is_excel_file(path, name)) {
    kind <- if (has_signature(path, "xls")) "xls" else "xlsx"
    return(list(name = name, kind = kind, path = path, encoding = NA_character_, encoding_guessed = FALSE))
  }
  kind <- if (cubes) cube_format(path)
  if (!is.null(kind)) {
    return(list(name = name, kind = kind, path = path))
  }
  opened <- open_text(path, name, encoding, .envir)
  check_is_table_text(readBin(opened$path, "raw", 4096), name)
  c(list(name = name, kind = "text"), opened)
}

is_excel_file <- function(path, name) {
  has_signature(path, "xls") || (has_signature(path, "zip") && is_workbook(path, name))
}

# The full path, so that a file called "stdin" or "clipboard" is a file too.
check_file <- function(file) {
  check_string(file, "file")
  shown <- format_value(as.character(file))
  if (grepl("^[[:alpha:]][[:alnum:]+.-]+://", valid_text(file))) {
    stop_input(
      "file",
      sprintf("`file` must be a path on this computer, not the address %s.", shown),
      i = "cohortcast never uses the network. Download the file, and give its path."
    )
  }
  if (!file.exists(file)) {
    stop_input("file", sprintf("Can't find the file %s.", shown), i = "Check its name, and the folder in `getwd()`.")
  }
  if (dir.exists(file)) {
    stop_input("file", sprintf("`file` must be a file, but %s is a folder.", shown), i = "Name one file in it.")
  }
  if (file.access(file, 4) != 0) {
    stop_input("file", sprintf("You are not allowed to read the file %s.", shown), i = "Check its permissions.")
  }
  if (file.size(file) == 0) {
    stop_empty_file(basename(file))
  }
  normalizePath(file)
}

stop_empty_file <- function(name) {
  stop_input("empty", sprintf("%s is empty.", backtick(name)), i = "Download or save it again.")
}

stop_damaged_file <- function(name) {
  stop_input("file", sprintf("%s is damaged or cut short.", backtick(name)), i = "Download or save it again.")
}

check_file_size <- function(bytes, name, verb = "takes") {
  limit <- getOption("cohortcast.max_file_bytes", 1024^3)
  check_number(limit, above = 0, finite = FALSE, arg = "options(cohortcast.max_file_bytes)")
  # Text is checked as one string, and a string in R cannot be longer than this.
  limit <- min(limit, .Machine$integer.max)
  if (bytes > limit) {
    can_raise <- bytes <= .Machine$integer.max
    stop_input(
      "too_large",
      sprintf("%s %s %s.", backtick(name), verb, format_bytes(bytes)),
      x = sprintf("The limit is %s.", format_bytes(limit)),
      i = paste0("Split the file", if (can_raise) ", or raise `options(cohortcast.max_file_bytes = )`", ".")
    )
  }
}

# How each kind of file begins, in hexadecimal.
file_signatures <- c(
  gz = "1f8b", zip = "504b0304", xls = "d0cf11e0a1b11ae1",
  `a PDF document` = "25504446", `a picture` = "89504e47", `a picture` = "ffd8ff", `a picture` = "47494638",
  `a bzip2 archive` = "425a68", `an xz archive` = "fd377a585a", `a 7-Zip archive` = "377abcaf",
  `a RAR archive` = "52617221", `a Parquet file` = "50415231", `an SPSS file` = "24464c32",
  `a Stata file` = "3c73746174615f647461", `saved R data` = "580a0000", `saved R data` = "524458",
  `an RTF document` = "7b5c727466"
)

signature_of <- function(path) {
  names(file_signatures)[match(TRUE, startsWith(paste(readBin(path, "raw", 16), collapse = ""), file_signatures))]
}

has_signature <- function(path, kind) {
  identical(signature_of(path), kind)
}

stop_not_a_table <- function(name, what) {
  stop_input(
    "file",
    sprintf("%s is %s, not a table in text or Excel format.", backtick(name), what),
    i = "If it is an archive, unpack it. Otherwise save or download the table as CSV."
  )
}

temporary_file <- function(.envir) {
  path <- tempfile("cohortcast-")
  do.call(on.exit, list(call("unlink", path), add = TRUE), envir = .envir)
  path
}
