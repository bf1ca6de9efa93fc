# Writes a report as one web page, with its style and pictures inside it.

write_report_html <- function(title, blocks, path) {
  write_utf8(c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_text("title", title), "<style>", report_asset("report.css"), "</style>", "</head>",
    "<body>", "<main>", html_text("h1", title), unlist(lapply(blocks, html_block)), "</main>", "</body>", "</html>"
  ), path)
}

html_text <- function(tag, text, attributes = "") {
  paste0("<", tag, attributes, ">", escape_markup(text), "</", tag, ">")
}

html_block <- function(block) {
  switch(block$type,
    heading = html_text("h2", block$text),
    paragraph = html_text("p", block$text),
    subtitle = html_text("p", block$text, " class=\"subtitle\""),
    note = html_text("p", block$text, " class=\"note\""),
    table = html_table(block),
    figure = c(
      "<figure>", html_text("figcaption", block$caption),
      paste0("<img alt=\"", escape_markup(block$alt), "\" src=\"data:image/png;base64,", as_base64(block$png), "\">"),
      "</figure>"
    )
  )
}

html_table <- function(block) {
  class <- ifelse(block$is_number, " class=\"number\"", "")
  rows <- do.call(paste0, Map(function(column, class) html_text("td", column, class), block$columns, class))
  is_total <- block$has_total & seq_along(rows) == length(rows)
  c(
    if (length(rows) > 20) "<div class=\"table long\">" else "<div class=\"table\">",
    "<table>", html_text("caption", block$caption),
    "<thead><tr>", html_text("th", block$header, paste0(" scope=\"col\"", class)), "</tr></thead>",
    "<tbody>", paste0(ifelse(is_total, "<tr class=\"total\">", "<tr>"), rows, "</tr>"), "</tbody>", "</table>", "</div>"
  )
}

# RFC 4648: each three bytes become four characters.
as_base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  triples <- colSums(matrix(c(as.integer(bytes), integer(padding)), nrow = 3) * 256^(2:0))
  digits <- rep(triples, each = 4) %/% 64^(3:0) %% 64
  digits[length(digits) + 1 - seq_len(padding)] <- 64
  rawToChar(charToRaw(paste(c(LETTERS, letters, 0:9, "+/="), collapse = ""))[digits + 1])
}
