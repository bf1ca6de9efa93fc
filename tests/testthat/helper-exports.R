# Writes a projection to a file that lasts as long as the calling test.
exported <- function(projection, extension, ..., frame = parent.frame()) {
  write_projection(projection, withr::local_tempfile(fileext = extension, .local_envir = frame), ...)
}

# readxl shares no code with the package that writes the workbook.
written_sheet <- function(file, sheet, ...) {
  as.data.frame(readxl::read_xlsx(file, sheet, trim_ws = FALSE, .name_repair = "minimal", ...))
}

about_text <- function(file) {
  paste(unlist(written_sheet(file, "About", col_names = FALSE)), collapse = "\n")
}

export_towns <- function() {
  towns <- expand.grid(age = seq(0, 85, 5), sex = c("female", "male"), year = c(2010, 2020), town = c("A", "B", "C"))
  size <- c(900, 300, 6)[towns$town] * c(1.012, 1.002, 0.992)[towns$town]^(towns$year - 2000)
  towns$population <- round(size * exp(-(towns$age / 75)^4))
  towns
}

awkward_labels <- c(
  "=1+1", "+1", "-1", "@x", "\tx", "<script>", "a & b", "&amp;", "say \"hi\", 'you'", "a\nb", "a\001b\037", "_x000D_",
  "_x000D_x0041_", "01001", "NA", " pad ", "\u6771\u4eac", "Malm\u00f6", "a-b", "#N/A"
)

awkward_totals <- function() {
  data <- data.frame(key = awkward_labels, year = 2020, population = seq_along(awkward_labels))
  rlang::set_names(data, c("=k<\u00e9>", "year", "population"))
}
