#' Write a report on a projection
#'
#' `report_projection()` writes a short report that you can pass on without editing, as a web page or a Word document.
#' It states the main results in sentences, and has sections on the total population over time, births, deaths and
#' migration, the age structure, the areas, the assumptions and the method. A section is left out if there are no data
#' for it.
#'
#' The report is a single file with its charts inside it, so it can be read without a network. Writing a web page needs
#' no other software, and writing a Word document needs the package zip. Your title, labels and column names are shown
#' as they are, and are never interpreted as HTML, Markdown or code.
#'
#' @section What is added up:
#' A *key* is a column, such as `area`, that tells several populations apart; see [cohortcast-tables]. To decide which
#' populations it may add up, the report sorts the keys into three kinds. It always says what it has added up.
#'
#' * **Variants** are alternative futures, so they are compared and never added up. A key holds variants if its name
#'   contains a word such as `variant`, `scenario`, `method` or `.sim`, or if all its values start from the same
#'   population. The report describes one variant in detail. That is the one with a name such as `medium`, `main` or
#'   `baseline`, or otherwise the first. To describe another one, filter the projection.
#' * **Areas** are added up. A key holds areas if its name contains a word such as `area`, `district`, `county`,
#'   `region`, `municipality`, `ward`, `state` or `country`, or if it is the `area` of [forecast_areas()]. Another key
#'   that gives each area's code, or the larger region that it lies in, is treated as part of the area's name.
#' * **Any other key** is not added up, because its values might overlap. If they are separate parts of one population,
#'   rename the key to `area`.
#'
#' Areas are not added up if they differ in their years or sexes, or if they all start from the same population. Nor are
#' they added up if one of them has a name such as "Total" or is found to be the sum of others. A message then gives the
#' reason. The report cannot detect every overlap, for example a region that is listed with only some of its towns, so
#' filter such rows out yourself.
#'
#' If the populations are not added up, the charts show the four largest. The table of populations lists all of them if
#' there are at most 500, and otherwise the 100 largest.
#'
#' Quantiles are never added up. For a simulation, the total is calculated in each simulated future, and the report
#' summarises those totals. Its births, deaths, migration and age groups are means over the futures. For a forecast of
#' areas, the sum of the areas has no interval.
#'
#' @section Filtered results:
#' Births, deaths and migration are shown only if they add up to the change between the years of the table, so keep all
#' its years and ages. The last age group is taken to be open, like 85+.
#'
#' The report's age bands start at ages 0, 15, 25, 65 and 80. If one of these ages lies inside an age group, the band
#' starts where that group starts, so that no group is split. Use [sum_ages()] for other bands.
#'
#' @param projection A data frame with `year` and `population`, and optionally keys, `sex`, `age`, births, deaths and
#'   migration, such as a result of [project_ccm()], [project_variants()] or [project_hamilton_perry()]. It may also be
#'   a result of [simulate_ccm()], [forecast_ccm()] or [forecast_areas()].
#' @param file A string: the path of the file, which must end in `.html` or `.docx`.
#' @param ... Must be empty, so that the later arguments are given by name.
#' @param assumptions `NULL`, or a result of [assumptions()] to show in the report.
#' @param observed `NULL`, or a data frame of past counts to draw before the projection. It needs `year`, `population`
#'   and the keys of the areas. Any sexes and ages are added up.
#' @param title A string: the title of the report.
#' @param overwrite `TRUE` or `FALSE`: whether to replace an existing file. If writing fails, the old file stays as it
#'   was.
#' @param by The key columns, as names without quotes (tidy-select) or as strings. By default they are the columns that
#'   the table is grouped by, and the keys that it was made with.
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
