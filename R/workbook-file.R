# Writes sheets to an .xlsx file with openxlsx.

write_workbook <- function(about, sheets, path) {
  # openxlsx turns numbers into text by these options.
  rlang::local_options(OutDec = ".", scipen = 0)
  book <- openxlsx::createWorkbook(creator = "cohortcast", title = "Population projection")
  add_about_sheet(book, about)
  for (name in names(sheets)) {
    add_data_sheet(book, name, sheets[[name]])
  }
  if (!isTRUE(openxlsx::saveWorkbook(book, path, overwrite = TRUE, returnValue = TRUE))) {
    stop("openxlsx could not save the workbook.", call. = FALSE)
  }
}

add_about_sheet <- function(book, about) {
  name <- "About"
  widths <- c(24, 100)
  openxlsx::addWorksheet(book, name, gridLines = FALSE)
  write_cells(book, name, lapply(about, sheet_text), 1)
  rows <- seq_len(nrow(about))
  is_heading <- is.na(about$text)
  style <- function(rows, columns, ...) {
    openxlsx::addStyle(book, name, openxlsx::createStyle(...), rows, columns, gridExpand = TRUE)
  }
  style(rows[!is_heading], 1, textDecoration = "bold", valign = "top", wrapText = TRUE, numFmt = "TEXT")
  style(rows[!is_heading], 2, valign = "top", wrapText = TRUE)
  style(rows[is_heading][-1], 1:2, textDecoration = "bold", fontSize = 13, fontColour = sheet_ink, border = "bottom")
  style(1, 1:2, textDecoration = "bold", fontSize = 18, fontColour = sheet_ink)
  openxlsx::setColWidths(book, name, 1:2, widths)
  lines <- ceiling(pmax(text_width(about$term) / widths[[1]], text_width(about$text) / widths[[2]]))
  openxlsx::setRowHeights(book, name, rows, ifelse(is_heading, 32, 15 * lines + 3))
  openxlsx::pageSetup(book, name, fitToWidth = TRUE)
}

sheet_ink <- "#1F3864"

add_data_sheet <- function(book, name, sheet) {
  columns <- sheet$columns
  is_text <- sheet$formats == "@"
  widths <- pmin(pmax(mapply(column_width, columns, sheet$formats), text_width(names(columns)), 6) + 3, 50)
  columns[is_text] <- lapply(columns[is_text], convert_distinct, sheet_text)
  header <- as.list(sheet_text(names(columns)))
  header[length(header) - length(sheet$years) + seq_along(sheet$years)] <- as.list(sheet$years)

  openxlsx::addWorksheet(book, name)
  write_cells(book, name, header, 1)
  write_cells(book, name, columns, 2)
  for (format in unique(sheet$formats)) {
    at <- which(sheet$formats == format)
    # An indent keeps text clear of the numbers to its left.
    align <- if (format == "@") list(halign = "left", indent = 1) else list(halign = "right")
    align$wrapText <- format == "@" && any(grepl("\n", c(names(columns), unique(unlist(columns[at]))), useBytes = TRUE))
    body <- do.call(openxlsx::createStyle, c(align, numFmt = if (format == "@") "TEXT" else format))
    top <- do.call(openxlsx::createStyle, c(align, textDecoration = "bold", fontColour = "white", fgFill = sheet_ink))
    openxlsx::addStyle(book, name, top, 1, at, gridExpand = TRUE)
    openxlsx::addStyle(book, name, body, seq_along(columns[[1]]) + 1L, at, gridExpand = TRUE)
  }
  openxlsx::setColWidths(book, name, seq_along(columns), widths)
  # Frozen columns that fill the window would leave nothing to scroll.
  frozen <- sum(cumsum(widths[seq_len(sheet$frozen)]) <= 100)
  openxlsx::freezePane(book, name, firstActiveRow = 2, firstActiveCol = frozen + 1)
  fits_page <- sum(widths) < 220
  openxlsx::pageSetup(
    book, name,
    orientation = "landscape", fitToWidth = fits_page, printTitleRows = 1,
    printTitleCols = if (!fits_page && frozen > 0) seq_len(frozen)
  )
}

write_cells <- function(book, name, columns, row) {
  data <- vctrs::new_data_frame(rlang::set_names(columns, paste0("x", seq_along(columns))))
  openxlsx::writeData(
    book, name, data,
    startRow = row, colNames = FALSE, rowNames = FALSE, keepNA = FALSE, borders = "none", withFilter = FALSE
  )
}

column_width <- function(column, format) {
  if (format == "@") {
    return(max(text_width(vctrs::vec_unique(column))))
  }
  digits <- nchar(sprintf("%.0f", max(abs(column[is.finite(column)]), 0)))
  if (format == "General") 12 else digits + digits %/% 3 + 1 + nchar(sub("^[^.]*", "", format))
}

text_width <- function(x) {
  text <- export_text(x)
  # Wide scripts take three bytes for a character, and two places.
  ifelse(is.na(text), 0, (nchar(text, "chars") + nchar(text, "bytes")) / 2)
}

# A workbook spells a character that XML forbids or alters as "_x0001_", so text that looks like that is escaped too.
sheet_text <- function(x) {
  text <- gsub("_(?=x[0-9A-Fa-f]{1,4}[_\\x01-\\x1F])", "_x005F_", export_text(x), perl = TRUE)
  for (code in c(1:8, 11:31, 0xFFFE, 0xFFFF)) {
    text <- gsub(intToUtf8(code), sprintf("_x%04X_", code), text, fixed = TRUE)
  }
  too_long <- which(nchar(text, "chars") > sheet_limits[["characters"]] & !is.na(text))
  if (length(too_long) > 0) {
    stop_input(
      "too_large",
      sprintf("A label has more than the %s characters of a cell.", format_count(sheet_limits[["characters"]])),
      x = sprintf("It starts with %s.", format_value(substr(text[[too_long[[1]]]], 1, 30))),
      i = "Shorten it, or write a \".csv\" file."
    )
  }
  text
}
