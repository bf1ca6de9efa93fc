# Writes a report as a Word document, which is a zip of XML files (ECMA-376). The files that never change, with the
# styles, are in inst/report. Word insists on the order of the elements inside each set of properties.

write_report_docx <- function(title, blocks, path) {
  folder <- tempfile("report")
  archive <- tempfile(fileext = ".zip")
  on.exit(unlink(c(folder, archive), recursive = TRUE))
  parts <- docx_parts(title, blocks)
  for (name in names(parts)) {
    target <- file.path(folder, name)
    dir.create(dirname(target), showWarnings = FALSE, recursive = TRUE)
    if (is.raw(parts[[name]])) writeBin(parts[[name]], target) else write_utf8(c(xml_prolog, parts[[name]]), target)
  }
  zip::zip(archive, names(parts), root = folder, include_directories = FALSE)
  writeBin(readBin(archive, "raw", file.size(archive)), path)
}

xml_prolog <- "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>"
ooxml <- "http://schemas.openxmlformats.org/"

# The contents of each file of the zip, by name.
docx_parts <- function(title, blocks) {
  figures <- which(vapply(blocks, `[[`, "", "type") == "figure")
  pictures <- sprintf("media/figure%d.png", figures)
  fixed <- c("styles", "settings", "footer")
  c(
    list(
      "[Content_Types].xml" = report_asset("word", "content-types.xml"),
      "_rels/.rels" = docx_links("document", "officeDocument", "word/document.xml"),
      "word/document.xml" = docx_body(title, blocks),
      "word/_rels/document.xml.rels" = docx_links(
        c(fixed, sprintf("figure%d", figures)), c(fixed, rep("image", length(figures))),
        c(paste0(fixed, ".xml"), pictures)
      )
    ),
    lapply(rlang::set_names(sprintf("word/%s.xml", fixed)), report_asset),
    rlang::set_names(lapply(blocks[figures], `[[`, "png"), sprintf("word/%s", pictures))
  )
}

docx_links <- function(id, type, target) {
  c(
    sprintf("<Relationships xmlns='%spackage/2006/relationships'>", ooxml),
    sprintf(
      "<Relationship Id='%s' Type='%sofficeDocument/2006/relationships/%s' Target='%s'/>", id, ooxml, type, target
    ),
    "</Relationships>"
  )
}

docx_body <- function(title, blocks) {
  spaces <- c(
    w = "wordprocessingml/2006/main", r = "officeDocument/2006/relationships", a = "drawingml/2006/main",
    wp = "drawingml/2006/wordprocessingDrawing", pic = "drawingml/2006/picture"
  )
  c(
    paste0("<w:document", paste0(" xmlns:", names(spaces), "=\"", ooxml, spaces, "\"", collapse = ""), "><w:body>"),
    docx_text("Title", title), unlist(Map(docx_block, blocks, seq_along(blocks))),
    "<w:sectPr><w:footerReference w:type='default' r:id='footer'/><w:pgSz w:w='11906' w:h='16838'/>",
    "<w:pgMar w:top='1273' w:right='1273' w:bottom='1273' w:left='1273' w:header='600' w:footer='600' w:gutter='0'/>",
    "</w:sectPr></w:body></w:document>"
  )
}

docx_text <- function(style, text, paragraph = "", run = "") {
  paste0(
    "<w:p><w:pPr><w:pStyle w:val='", style, "'/>", paragraph, "</w:pPr><w:r>", run,
    "<w:t xml:space='preserve'>", escape_markup(text), "</w:t></w:r></w:p>"
  )
}

docx_block <- function(block, id) {
  switch(block$type,
    heading = docx_text("Heading1", block$text),
    paragraph = docx_text("BodyText", block$text),
    subtitle = docx_text("Subtitle", block$text),
    note = docx_text("Note", block$text),
    table = c(docx_text("Caption", block$caption), docx_table(block)),
    figure = c(docx_text("Caption", block$caption), docx_picture(block, id))
  )
}

# Pictures are measured in 914,400ths of an inch.
docx_picture <- function(block, id) {
  size <- sprintf("cx='%.0f' cy='%.0f'", 914400 * report_width, 914400 * block$height)
  name <- sprintf("id='%1$d' name='figure%1$d'", id)
  paste0(
    "<w:p><w:r><w:drawing><wp:inline distT='0' distB='0' distL='0' distR='0'><wp:extent ", size, "/>",
    "<wp:docPr ", name, " descr=\"", escape_markup(block$alt), "\"/>",
    "<a:graphic><a:graphicData uri='", ooxml, "drawingml/2006/picture'><pic:pic>",
    "<pic:nvPicPr><pic:cNvPr ", name, "/><pic:cNvPicPr/></pic:nvPicPr>",
    "<pic:blipFill><a:blip r:embed='figure", id, "'/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>",
    "<pic:spPr><a:xfrm><a:off x='0' y='0'/><a:ext ", size, "/></a:xfrm>",
    "<a:prstGeom prst='rect'><a:avLst/></a:prstGeom></pic:spPr>",
    "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>"
  )
}

docx_table <- function(block) {
  widths <- docx_column_widths(block)
  row <- seq_len(length(block$columns[[1]]) + 1)
  is_bold <- row == 1 | (block$has_total & row == length(row))
  # A short table stays on one page, and a long one keeps its first rows with its header.
  keep <- ifelse(row < if (length(row) <= 21) length(row) else 4, "<w:keepNext/>", "")
  cells <- Map(function(header, column, is_number, width) {
    paste0(
      "<w:tc><w:tcPr><w:tcW w:w='", width, "' w:type='dxa'/>",
      ifelse(row == 1, "<w:shd w:val='clear' w:color='auto' w:fill='E8F1F7'/><w:vAlign w:val='bottom'/>", ""),
      "</w:tcPr>",
      docx_text(
        "TableText", c(header, column), paste0(keep, if (is_number) "<w:jc w:val='right'/>"),
        ifelse(is_bold, "<w:rPr><w:b/></w:rPr>", "")
      ),
      "</w:tc>"
    )
  }, block$header, block$columns, block$is_number, widths, USE.NAMES = FALSE)
  c(
    sprintf("<w:tbl><w:tblPr><w:tblStyle w:val='ReportTable'/><w:tblW w:w='%d' w:type='dxa'/>", sum(widths)),
    "<w:tblLayout w:type='fixed'/></w:tblPr>",
    "<w:tblGrid>", sprintf("<w:gridCol w:w='%d'/>", widths), "</w:tblGrid>",
    paste0(
      "<w:tr><w:trPr><w:cantSplit/>", ifelse(row == 1, "<w:tblHeader/>", ""), "</w:trPr>", do.call(paste0, cells),
      "</w:tr>"
    ),
    "</w:tbl>", docx_text("AfterTable", "")
  )
}

# In 1,440ths of an inch. Numbers get their room first, because words can wrap.
docx_column_widths <- function(block) {
  longest <- function(text) max(nchar(as_utf8(text)), 1)
  header_words <- vapply(strsplit(block$header, " ", fixed = TRUE), longest, 0)
  needed <- pmax(vapply(block$columns, longest, 0), header_words + 1) + 3
  words <- !block$is_number
  room <- max(100 - sum(needed[!words]), 14 * sum(words))
  needed[words] <- pmin(needed[words], max(room - sum(needed[words]) + max(needed[words], 0), room / sum(words)))
  as.integer(1440 * report_width * needed / sum(needed))
}
