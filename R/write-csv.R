# Writes a table as CSV: UTF-8, commas and decimal points, whatever the locale and the options.

write_csv_table <- function(data, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  write_lines <- function(lines) {
    writeLines(lines, connection, useBytes = TRUE)
    sum(nchar(lines, "bytes") + 1)
  }
  bytes <- write_lines(paste(csv_text(names(data)), collapse = ","))
  # Blocks keep the text of a long table out of memory.
  block <- 100000
  for (first in seq(1, row_count(data), by = block)) {
    rows <- vctrs::vec_slice(data, first:min(first + block - 1, row_count(data)))
    bytes <- bytes + write_lines(do.call(paste, c(unname(lapply(rows, csv_fields)), sep = ",")))
  }
  flush(connection)
  # R does not report every write that a full disk cuts short.
  if (file.size(path) != bytes) {
    stop("Only a part of it reached the disk.", call. = FALSE)
  }
}

csv_fields <- function(column) {
  convert_distinct(column, function(values) {
    fields <- if (is_plain_number(values)) plain_decimals(values) else csv_text(values)
    replace(fields, is.na(values), "")
  })
}

# Quotes do not keep a spreadsheet from running a formula, but an apostrophe in front does.
csv_text <- function(x) {
  text <- sub("^([\t\r\n]| *[-=+@])", "'\\1", export_text(x))
  paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")
}
