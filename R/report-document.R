# A report is a title and a list of typed blocks. Their text is plain, and no reader of Markdown or of templates ever
# sees it: each writer escapes it once.

# Each of `...` is a block, `NULL`, or a list of those.
report_blocks <- function(...) {
  flatten <- function(x) if (inherits(x, "cohortcast_block")) list(x) else do.call(c, lapply(x, flatten))
  unname(flatten(list(...)))
}

new_report_block <- function(type, ...) {
  structure(list(type = type, ...), class = "cohortcast_block")
}

# A section with nothing in it is left out.
report_section <- function(heading, ...) {
  blocks <- report_blocks(...)
  if (length(blocks) > 0) report_blocks(new_report_block("heading", text = heading), blocks)
}

# `...` are sentences.
report_paragraph <- function(..., type = "paragraph") {
  sentences <- c(...)
  if (length(sentences) > 0) new_report_block(type, text = paste(sentences, collapse = " "))
}

# `columns` is a named list of text. The first `n_labels` hold words, and the others numbers. With `has_total`, the last
# row is the sum of the others.
report_table <- function(caption, columns, n_labels = 1, has_total = FALSE) {
  columns <- lapply(columns[lengths(columns) > 0], as.character)
  new_report_block(
    "table", caption = caption, header = names(columns), columns = unname(columns),
    is_number = seq_along(columns) > n_labels, has_total = has_total
  )
}

# Inches: the text of an A4 page, which also fits on US Letter.
report_width <- 6.5

# `alt` says what the picture shows to someone who cannot see it. The block holds the picture as the bytes of a PNG.
report_figure <- function(caption, plot, alt, height = 3.2) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  plot <- plot + ggplot2::theme(text = ggplot2::element_text(size = 10))
  ggplot2::ggsave(gsub("%", "%%", path, fixed = TRUE), plot, width = report_width, height = height, dpi = 200)
  new_report_block("figure", caption = caption, alt = alt, height = height, png = readBin(path, "raw", file.size(path)))
}

number_captions <- function(blocks) {
  types <- vapply(blocks, `[[`, "", "type")
  words <- c(table = "Table", figure = "Figure")
  for (i in which(types %in% names(words))) {
    number <- sum(types[seq_len(i)] == types[[i]])
    blocks[[i]]$caption <- paste0(words[[types[[i]]]], " ", number, ". ", blocks[[i]]$caption)
  }
  blocks
}

# Text for HTML and XML, in an element or an attribute. XML forbids most control characters, even when escaped.
escape_markup <- function(text) {
  text <- gsub("[\u0001-\u001f\u007f\ufffe\uffff]", " ", as_utf8(as.character(text)), perl = TRUE)
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (character in names(entities)) {
    text <- gsub(character, entities[[character]], text, fixed = TRUE)
  }
  text
}

report_asset <- function(...) {
  readLines(system.file("report", ..., package = "cohortcast", mustWork = TRUE))
}

write_utf8 <- function(lines, path) {
  writeBin(charToRaw(paste0(enc2utf8(lines), "\n", collapse = "")), path)
}
