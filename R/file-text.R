# Turns a text file into UTF-8, for `open_file()`.

# The marks of UTF-32 come first, because one of them begins with that of UTF-16.
byte_order_marks <- c(
  `UTF-32LE` = "fffe0000", `UTF-32BE` = "0000feff", `UTF-8` = "efbbbf", `UTF-16LE` = "fffe", `UTF-16BE` = "feff"
)

check_encoding <- function(encoding) {
  if (!is.null(encoding)) {
    check_string(encoding)
    if (!nzchar(encoding) || is.null(tryCatch(iconv("", encoding, "UTF-8"), error = null_unless_late))) {
      stop_argument("encoding", "the name of an encoding, such as \"Windows-1250\"", encoding, i = "See `iconvlist()`.")
    }
  }
}

open_text <- function(path, name, encoding, .envir) {
  signature <- signature_of(path)
  if (!is.na(signature)) {
    stop_not_a_table(name, if (signature %in% c("gz", "zip")) "an archive inside an archive" else signature)
  }
  start <- readBin(path, "raw", 4096)
  marked <- names(byte_order_marks)[startsWith(paste(utils::head(start, 4), collapse = ""), byte_order_marks)]
  # An encoding that the file's own bytes show takes precedence over the argument.
  encoding <- if (length(marked) > 0) marked[[1]] else unmarked_utf16(start) %||% encoding
  # readr would unpack a file by its extension alone.
  is_misnamed <- grepl("\\.(gz|bz2|xz|zip)$", path, ignore.case = TRUE, useBytes = TRUE)
  if (length(marked) == 0 && names_utf8(encoding) && !is_misnamed && is_plain_utf8(path)) {
    list(path = path, encoding = "UTF-8", encoding_guessed = FALSE)
  } else {
    copy_as_utf8(path, name, encoding, .envir)
  }
}

names_utf8 <- function(encoding) {
  is.null(encoding) || toupper(encoding) %in% c("UTF-8", "UTF8")
}

# Whether the file needs no copy. Reading in pieces spares the memory for a large one.
is_plain_utf8 <- function(path) {
  use_stringi <- file.size(path) > 2^22 && rlang::is_installed("stringi")
  input <- file(path, "rb")
  on.exit(close(input))
  while (length(piece <- read_whole_characters(input)) > 0) {
    if (!is_plain_piece(piece, use_stringi)) {
      return(FALSE)
    }
  }
  TRUE
}

is_plain_piece <- function(piece, use_stringi) {
  # stringi checks the bytes without making a string of them, which is most of the cost.
  is_utf8 <- if (use_stringi) {
    stringi::stri_enc_isutf8(piece)
  } else {
    length(grepRaw(as.raw(0), piece, fixed = TRUE)) == 0 && validUTF8(rawToChar(piece))
  }
  after_returns <- piece[grepRaw(as.raw(13), piece, fixed = TRUE, all = TRUE) + 1L]
  is_utf8 && all(after_returns == as.raw(10)) && piece[[length(piece)]] != 26
}

# Reads a piece that ends neither inside a character nor inside a CRLF. If no such end is found, the piece fails the
# caller's check, and the file is then read as a whole.
read_whole_characters <- function(input) {
  piece <- readBin(input, "raw", 2^20)
  for (attempt in 1:100) {
    if (!any(as.integer(piece[length(piece)]) %in% c(13, 128:255))) break
    piece <- c(piece, readBin(input, "raw", 7))
  }
  piece
}

copy_as_utf8 <- function(path, name, encoding, .envir) {
  decoded <- decode_text(readBin(path, "raw", file.size(path)), encoding, name)
  text <- decoded$text
  if (grepl("\r(?!\n)", text, perl = TRUE, useBytes = TRUE)) {
    text <- gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  }
  # Old Windows programs end a file with Ctrl-Z.
  text <- gsub("^(?:\\xef\\xbb\\xbf)+|\\x1a$", "", text, perl = TRUE, useBytes = TRUE)
  copy <- temporary_file(.envir)
  writeBin(charToRaw(text), copy)
  list(path = copy, encoding = decoded$encoding, encoding_guessed = decoded$guessed)
}

# Digits and separators have a zero for every other byte in UTF-16.
unmarked_utf16 <- function(start) {
  if (length(start) >= 4) {
    zeros <- c(`UTF-16BE` = mean(start[c(TRUE, FALSE)] == 0), `UTF-16LE` = mean(start[c(FALSE, TRUE)] == 0))
    if (max(zeros) > 0.3 && min(zeros) < 0.05) names(which.max(zeros))
  }
}

decode_text <- function(bytes, encoding, name) {
  convert <- function(from) tryCatch(iconv(list(bytes), from, "UTF-8"), error = null_unless_late) %||% NA_character_
  if (!names_utf8(encoding)) {
    text <- convert(encoding)
  } else {
    text <- tryCatch(rawToChar(bytes), error = null_unless_late) %||% stop_not_a_table(name, "a binary file")
    if (validUTF8(text)) {
      return(list(text = text, encoding = "UTF-8", guessed = FALSE))
    }
    if (is.null(encoding)) {
      return(guess_text(text, name))
    }
  }
  if (is.na(text) || !validUTF8(text)) {
    stop_input(
      "encoding",
      sprintf("%s is not valid text in %s.", backtick(name), encoding),
      i = "It is cut short, or in another `encoding`. Download it again, or save it as UTF-8."
    )
  }
  list(text = text, encoding = encoding, guessed = FALSE)
}

check_is_table_text <- function(start, name) {
  if (length(start) < 4096 && all(as.integer(start) %in% c(9:13, 32))) {
    stop_empty_file(name)
  }
  if (mean(as.integer(start) %in% c(0:8, 14:31)) > 0.02) {
    stop_not_a_table(name, "a binary file")
  }
  begins <- function(pattern) grepl(paste0("(?is)^\\s*", pattern), rawToChar(start), perl = TRUE, useBytes = TRUE)
  tags <- "!doctype\\s+html|html|head|body|meta|title|script|style|link|div|table|form|h1|p|br"
  if (begins(sprintf("(?=<[!?a-z]).*<(%s)[\\s>/]", tags)) && !begins("<\\?xml(?!.*<html)")) {
    stop_input(
      "web_page",
      sprintf("%s is a web page, not a data file.", backtick(name)),
      i = "A site often sends its login page in place of a file. Log in with a browser, and download the file again.",
      i = "If the page shows the table, open it in a spreadsheet and save it as CSV."
    )
  }
  others <- c(
    `an XML document` = "<\\?xml", `a web page` = "<!--", `a JSON document` = "(\\{\\s*\"|\\[\\s*[{[])",
    `a Git LFS pointer` = "version \\S+git-lfs"
  )
  found <- vapply(others, begins, TRUE)
  if (any(found)) {
    stop_not_a_table(name, names(others)[found][[1]])
  }
}
