#' Write a report on a projection
#'
#' Writes a few pages that can be handed on as they are: the main results in sentences, the total population over time,
#' births, deaths and migration, the age structure, the areas, the assumptions, and the method in plain words. A section
#' for which there are no data is left out.
#'
#' The report is one file with its charts inside it, and needs no network. A web page needs no other software to write,
#' and a Word document needs the package zip. Your title, labels and column names are shown as they are, and are never
#' read as HTML, Markdown or code.
#'
#' @section What is added up:
#' The report says what it has summed. It sorts the keys into three kinds.
#'
#' * **Variants** are compared, and never added. A key holds variants if its name has a word such as `variant`,
#'   `scenario`, `method` or `.sim`, or if all its values start from the same population. The one called `medium`,
#'   `main`, `baseline` or the like is described in detail, or else the first. To describe another, filter the
#'   projection.
#' * **Areas** are added up. A key holds areas if its name has a word such as `area`, `district`, `county`, `region`,
#'   `municipality`, `ward`, `state` or `country`, or if it is the `area` of [forecast_areas()]. A code or a larger
#'   region beside such a key goes with it.
#' * **Any other key** is not added up, because its values might overlap. If they are separate parts of one population,
#'   rename the key to `area`.
#'
#' Areas are not added up if they differ in their years or sexes, if they all start from the same population, or if one
#' has a name such as "Total" or is found to be the sum of others. A message then gives the reason. Not every overlap
#' can be found, such as that of a region with only some of its towns, so filter such rows out. Without a sum, the
#' charts show the four largest populations. The table lists up to 500 of them, or else the 100 largest.
#'
#' Quantiles are never added up. The total of a simulation summarises the totals of its trajectories, and its components
#' and ages are means. The sum of a forecast of areas has no interval.
#'
#' @section Filtered results:
#' Births, deaths and migration are shown only if they add up to the change between the years of the table, so keep all
#' its years and ages. The last age group is taken to be open. The bands start at ages 0, 15, 25, 65 and 80, or at the
#' start of the group that holds that age, so no group is split. [sum_ages()] gives other bands.
#'
#' @param projection A data frame with `year` and `population`, and optionally keys, `sex`, `age` and flows, such as a
#'   result of [project_ccm()], [project_variants()] or [project_hamilton_perry()]; or a result of [simulate_ccm()],
#'   [forecast_ccm()] or [forecast_areas()].
#' @param file A string: the path to write, which ends in `.html` or `.docx`.
#' @param ... Must be empty: the later arguments need their names.
#' @param assumptions `NULL`, or a result of [assumptions()].
#' @param observed `NULL`, or a data frame of the past to draw before the projection, with `year`, `population` and the
#'   keys of the areas. Sexes and ages are added up.
#' @param title A string: the title of the report.
#' @param overwrite `TRUE` or `FALSE`: whether to replace a file that exists. A failed write leaves it as it was.
#' @param by The key columns, by tidy-select or as strings. By default the table's groups and the keys it remembers.
#' @return `file`, invisibly.
#' @seealso [write_projection()] writes the figures themselves.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2023)
#' file <- tempfile(fileext = ".html")
#' report_projection(projection, file, title = "Sweden to 2023")
#' if (interactive()) browseURL(file)
#' @export
report_projection <- function(projection, file, ..., assumptions = NULL, observed = NULL,
                              title = "Population projection", overwrite = FALSE, by = NULL) {
  check_no_dots(...)
  check_given(projection, "projection")
  extension <- check_export_file(file, c("html", "docx"), overwrite)
  title <- check_string(title)
  if (extension == "docx") {
    rlang::check_installed("zip", "to write a Word document.")
  }
  if (!is.null(assumptions)) {
    check_report_assumptions(assumptions)
  }
  report <- report_data(projection, as_export_tables(projection, rlang::enquo(by)))
  past <- if (!is.null(observed)) report_past(observed, report)
  users_plot <- ggplot2::last_plot()
  on.exit(ggplot2::set_last_plot(users_plot))
  blocks <- number_captions(report_blocks(
    report_subtitle(report), headline_section(report), course_section(report, past), components_section(report),
    ages_section(report), units_section(report), assumptions_section(report, assumptions),
    method_section(report, projection)
  ))
  write <- switch(extension, html = write_report_html, docx = write_report_docx)
  write_whole_file(file, function(path) write(title, blocks, path), overwrite)
  inform_if_unsummed(report)
  invisible(file)
}

report_subtitle <- function(report) {
  constant <- report$unit_keys[1, report$roles$constant]
  years <- range_text(min(report$totals$year), max(report$totals$year), as.character)
  parts <- c(if (length(constant) > 0) report_labels(constant), years)
  report_paragraph(paste(parts, collapse = ", "), type = "subtitle")
}

inform_if_unsummed <- function(report) {
  if (!is.null(report$unsummed)) {
    inform_input(
      "not_summed", sprintf("The report has no total, because %s.", gsub("[\u201c\u201d]", "\"", report$unsummed)),
      i = "If the populations do not overlap, give their key the name `area`. Filter out any rows of totals.",
      i = "See \"What is added up\" in `?report_projection`."
    )
  }
}
