# Unpacks gz and zip files, for `open_file()`.

zip_entries <- function(path, name) {
  entries <- tryCatch(utils::unzip(path, list = TRUE, unzip = "internal"), error = null_unless_late)
  if (is.null(entries)) {
    stop_damaged_file(name)
  }
  entries <- entries[!grepl("/$|^__MACOSX/|(^|/)\\.DS_Store$", entries$Name, useBytes = TRUE), ]
  check_file_size(sum(entries$Length), name, "unpacks to")
  entries
}

is_workbook <- function(path, name) {
  "xl/workbook.xml" %in% zip_entries(path, name)$Name
}

unpack_zip <- function(path, name, .envir) {
  entries <- zip_entries(path, name)
  documents <- c(
    `an OpenDocument file` = "content.xml", `a Word document` = "word/document.xml",
    `a binary workbook (xlsb)` = "xl/workbook.bin"
  )
  if (any(documents %in% entries$Name)) {
    stop_not_a_table(name, names(documents)[documents %in% entries$Name][[1]])
  }
  if (nrow(entries) != 1) {
    stop_input(
      "file",
      sprintf("%s is a zip archive of %s.", backtick(name), count_of(nrow(entries), "file")),
      x = sprintf("It holds %s.", enumerate(backtick(entries$Name), shown = 5)),
      i = "Unpack it with `unzip()`, and give the path of one."
    )
  }
  unpacked <- unpack(unz(path, entries$Name, "rb"), name, .envir)
  if (file.size(unpacked) != entries$Length) {
    stop_damaged_file(name)
  }
  unpacked
}

# R gives no warning when a gz file is cut short. So a marker is appended, which is read only if the file is whole.
unpack_gz <- function(path, name, .envir) {
  extended <- temporary_file(environment())
  file.copy(path, extended, copy.mode = FALSE)
  ending <- charToRaw("the end of the archive")
  output <- gzfile(extended, "ab")
  writeBin(ending, output)
  close(output)
  unpack(gzfile(extended, "rb"), name, .envir, ending)
}

# Copies piece by piece, because an archive may understate its size. `ending` must come last, and is left out.
unpack <- function(input, name, .envir, ending = raw()) {
  or_damaged <- function(code) {
    tryCatch(code, error = null_unless_late, warning = function(warning) NULL) %||% stop_damaged_file(name)
  }
  input <- or_damaged(input)
  on.exit(close(input))
  path <- temporary_file(.envir)
  output <- file(path, "wb")
  on.exit(close(output), add = TRUE)
  size <- 0
  held <- raw()
  while (length(piece <- or_damaged(readBin(input, "raw", 2^22))) > 0) {
    size <- size + length(piece)
    check_file_size(size - length(ending), name, "unpacks to at least")
    if (length(piece) < 2^22) {
      held <- c(held, piece)
    } else {
      writeBin(held, output)
      held <- piece
    }
  }
  if (!identical(utils::tail(held, length(ending)), ending)) {
    stop_damaged_file(name)
  }
  writeBin(utils::head(held, length(held) - length(ending)), output)
  path
}
