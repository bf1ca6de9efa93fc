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
#' * **Areas** are added up. Name their keys in `areas`. By default a key holds areas if its name contains a word such
#'   as `area`, `district`, `county`, `region`, `municipality`, `ward`, `state` or `country`, or if it is the `area` of
#'   [forecast_areas()]. Another key that gives each area's code, or the larger region that it lies in, is treated as
#'   part of the area's name. The states of [project_multistate()] are added up too, if none has been filtered out.
#' * **Any other key** is not added up, because its values might overlap. If they are separate parts of one population,
#'   name the key in `areas`.
#'
#' Areas are not added up if they differ in their years or sexes, or if one of them is called "Total" or is found to be
#' the sum of others. Unless you give `areas`, they are also kept apart if two start from the same population, or if one
#' has a name such as "World" or "All wards". A message then gives the reason. The report cannot detect every overlap,
#' for example a region that is listed with only some of its towns, so filter such rows out yourself.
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
#' its years and ages. The last age group is taken to be open, like 85+, unless the table shows that older groups were
#' filtered out. If only some ages or one sex are left, the report says so.
#'
#' The report's age bands start at ages 0, 15, 25, 65 and 80. If one of these ages lies inside an age group, the band
#' starts where that group starts, so that no group is split. Use [sum_ages()] for other bands.
#'
#' @param projection A data frame with `year` and `population`, and optionally keys, `sex`, `age`, births, deaths and
#'   migration, such as a result of [project_ccm()], [project_variants()] or [project_hamilton_perry()]. It may also be
#'   a result of [simulate_ccm()], [forecast_ccm()] or [forecast_areas()].
#' @param file A string: the path of the file, which must end in `.html` or `.docx`.
#' @param ... Must be empty, so that the later arguments are given by name.
#' @param assumptions `NULL`, or a result of [assumptions()] to show in the report. Only its rows for the populations,
#'   variants and years of `projection` are shown. With `NULL`, the report of a simulation shows its simulated rates.
#' @param observed `NULL`, or a data frame of past counts to draw before the projection. It needs `year`, `population`
#'   and the keys of the areas. Any sexes and ages are added up.
#' @param title A string: the title of the report.
#' @param overwrite `TRUE` or `FALSE`: whether to replace an existing file. If writing fails, the old file stays as it
#'   was.
#' @param by The key columns, as names without quotes (tidy-select) or as strings. By default they are the columns that
#'   the table is grouped by, and the keys that it was made with.
#' @param areas The keys whose values are separate parts of one population, and are to be added up, as names without
#'   quotes (tidy-select) or as strings. With `NULL`, the report goes by the names of the keys. With `character()`, it
#'   adds up nothing.
#' @param method `NULL`, or a string for the section on the method. The report recognises a cohort-component projection,
#'   a simulation and a forecast of areas, but other tables do not show what made them. Give `"hamilton_perry"`,
#'   `"variable_r"`, `"trend"`, `"share"` or `"cohort_component"` for a standard description of that method, or write a
#'   few sentences of your own, which are shown at the start of the section.
#' @return `file`, invisibly.
#' @seealso [write_projection()] writes the figures themselves.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2023)
#' file <- tempfile(fileext = ".html")
#' report_projection(projection, file, title = "Sweden to 2023")
#' if (interactive()) browseURL(file)
#'
#' # The key `name` does not show that its values are areas, so say that they may be added up.
#' towns <- data.frame(
#'   name = c("Ash", "Elm"), year = rep(c(2020, 2030), each = 2), population = c(900, 400, 990, 380)
#' )
#' report_projection(towns, tempfile(fileext = ".html"), areas = name, method = "trend")
#' @export
report_projection <- function(projection, file, ..., assumptions = NULL, observed = NULL,
                              title = "Population projection", overwrite = FALSE, by = NULL, areas = NULL,
                              method = NULL) {
  check_no_dots(...)
  check_given(projection, "projection")
  extension <- check_export_file(file, c("html", "docx"), overwrite)
  title <- check_string(title)
  method <- check_report_method(method)
  if (extension == "docx") {
    rlang::check_installed("zip", "to write a Word document.")
  }
  if (!is.null(assumptions)) {
    check_report_assumptions(assumptions)
  }
  areas <- rlang::enquo(areas)
  tables <- as_export_tables(projection, keys_with_areas(rlang::enquo(by), areas, projection))
  report <- report_data(projection, tables, find_report_areas(areas, tables))
  if (!is.null(assumptions)) {
    assumptions <- assumptions_for(assumptions, tables$totals, tables$keys)
  }
  past <- if (!is.null(observed)) report_past(observed, report)
  users_plot <- ggplot2::last_plot()
  on.exit(ggplot2::set_last_plot(users_plot))
  blocks <- number_captions(report_blocks(
    report_subtitle(report), headline_section(report), course_section(report, past), components_section(report),
    ages_section(report), units_section(report),
    assumptions_section(report, assumptions, simulated_assumptions(tables$by_rate, tables$keys)),
    method_section(report, projection, method)
  ))
  write <- switch(extension, html = write_report_html, docx = write_report_docx)
  write_whole_file(file, function(path) write(title, blocks, path), overwrite)
  inform_if_unsummed(report)
  inform_if_no_method(report, projection, method)
  if (length(tables$count) > 0) {
    warn_input(
      "count_unreported", "The report describes the people in `population`, and leaves `count` out.",
      i = "For pupils or households, use `write_projection()` and `plot_indicator(data, \"count\")`."
    )
  }
  invisible(file)
}

report_subtitle <- function(report) {
  constant <- report$unit_keys[1, report$roles$constant]
  years <- range_text(min(report$totals$year), max(report$totals$year), as.character)
  parts <- c(if (length(constant) > 0) report_labels(constant), years)
  report_paragraph(paste(parts, collapse = ", "), type = "subtitle")
}

# A plain table remembers no keys, and its areas need not be named twice.
keys_with_areas <- function(by, areas, projection) {
  named <- if (is.data.frame(projection) && rlang::quo_is_null(by)) select_columns(areas, list(projection), "areas")
  is_label <- can_be_key(named) & !fold_case(as.character(named)) %in% measure_names
  named <- setdiff(named[is_label], known_keys(projection))
  if (length(named) > 0) rlang::quo(!!c(known_keys(projection), named)) else by
}

find_report_areas <- function(areas, tables) {
  areas <- select_columns(areas, list(tables$cells), "areas")
  others <- setdiff(areas, tables$keys)
  if (length(others) > 0) {
    stop_input(
      "argument", sprintf("`areas` must select keys of `projection`, not %s.", enumerate(backtick(others))),
      i = if (length(tables$keys) > 0) sprintf("Its keys are %s.", enumerate(backtick(tables$keys))) else "It has none."
    )
  }
  futures <- intersect(areas, c("variant", ".sim"))
  if (length(futures) > 0) {
    stop_input(
      "argument", sprintf("`areas` selects %s, whose values are alternative futures.", backtick(futures[[1]])),
      i = "Leave it out. The areas are added up separately for each of its values."
    )
  }
  areas
}

inform_if_unsummed <- function(report) {
  if (!is.null(report$unsummed) && !identical(report$roles$areas, character())) {
    keys <- valid_text(report$roles$units)
    may_be_areas <- !setequal(report$roles$areas, report$roles$units) && !isTRUE(report$roles$is_uneven) &&
      !any(is_named_as(keys, c(variant_words, "band")))
    keys <- ifelse(make.names(keys) == keys, keys, encodeString(keys, quote = "\""))
    keys <- if (length(keys) > 1) sprintf("c(%s)", paste(keys, collapse = ", ")) else keys
    inform_input(
      "not_summed", sprintf("The report has no total, because %s.", gsub("[\u201c\u201d]", "\"", report$unsummed)),
      i = if (may_be_areas) {
        sprintf("If the populations are separate parts of one whole, add `areas = %s`.", keys)
      },
      i = "Filter out any rows of totals. See \"What is added up\" in `?report_projection`."
    )
  }
}
