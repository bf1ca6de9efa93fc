#' Write a projection to a workbook or a CSV file
#'
#' `write_projection()` saves a projection for people who do not use R. A workbook (`.xlsx`) is laid out to be read, and
#' needs the package openxlsx. A `.csv` file holds one long table for other programs.
#'
#' @section The workbook:
#' * **About** says what the workbook is, which version of cohortcast wrote it, what each sheet, column and variant
#'   means, and how the figures were rounded.
#' * **Totals** has the population of each key and year, with any quantiles and flows. The flows are those of the step
#'   that ended in that year, which the column `period` names, and `change` is the change that they make up. Both are
#'   empty where the flows do not make up the change, as when years were filtered out.
#' * **By age** has a row for each key, sex and age group, and a column for each year. The last group is labelled as
#'   open, like `"85+"`. If it starts below 65 it may be what a filter left, so it is labelled like
#'   `"15 (last group)"`, unless `age` holds labels that tell. A table with sexes but no ages has **By sex** instead.
#' * **Quantiles** has the same layout, for a simulation or a forecast of areas.
#' * **Assumptions** holds `assumptions` as it is given.
#'
#' A sheet holds 1,048,576 rows and 16,384 columns. A projection that needs more is refused, and fits in a CSV file.
#'
#' @section The CSV file:
#' The file has the keys, `year`, `sex` and `age` if there are any, `population`, and any flows and quantiles. `age` is
#' the first age of the group. For a simulation or a forecast of areas these are the rows of `$by_age`. The file is in
#' UTF-8, with commas, decimal points and all digits, and missing values are empty. [utils::read.csv()] and
#' [read_age_table()] read it back. To keep labels such as `"01001"` and `"NA"` from becoming a number and a missing
#' value, give `read.csv()` `colClasses = c(area = "character")`, with your key's name, and `na.strings = ""`.
#'
#' A spreadsheet guesses at a CSV file: it may drop leading zeros, and misread accents unless told that the file is
#' in UTF-8. Write a workbook for people who will open the file in one.
#'
#' A spreadsheet would run a label such as `=1+1` in a CSV file as a formula. So a label or a column name that starts
#' with `=`, `+`, `-` or `@` (also after spaces), or with a tab or a line break, gets an apostrophe in front, which is
#' still there when the file is read back. Other labels and all numbers are untouched. A workbook stores every label
#' as text, and needs no apostrophe.
#'
#' @section Whole people:
#' With `whole = TRUE`, the total population of each key and year is rounded to the nearest whole number. Its cells are
#' rounded down, and then those with the largest remainders go up until they add up to that total; of equal remainders,
#' the first goes up. So no cell moves by 1 or more. The total flows are rounded in the same way to the change in the
#' rounded population, and gross flows to the rounded `migration`. In a CSV file the flows of the cells add up to those
#' totals, so the figures of a single row may miss their own balance by a person or two. Each key is rounded alone.
#'
#' For a simulation, `population` and the flows are medians, or means if `probs` lacked 0.5. Medians and quantiles do
#' not add up, so each is rounded to the nearest whole number.
#'
#' @param projection A data frame with `year` and `population`, and optionally keys, `sex`, `age` and flows, such as the
#'   result of [project_ccm()] or any other projecting function. Other columns are not written. It may also be a
#'   simulation from [simulate_ccm()] or [forecast_ccm()], or a forecast from [forecast_areas()].
#' @param file A string: the path of the file, which ends in `.xlsx` or `.csv` in any letter case. Its folder must
#'   exist.
#' @param ... Must be empty, so that the later arguments are named.
#' @param assumptions `NULL`, or a data frame such as the result of `assumptions()`. A CSV file holds only one table, so
#'   there it is left out with a warning.
#' @param whole `TRUE` to round to whole people who still add up, or `FALSE` to keep the decimals.
#' @param overwrite `TRUE` to replace an existing file. If writing fails, the old file stays as it was.
#' @inheritParams indicators
#' @return `file`, invisibly.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2013)
#'
#' file <- tempfile(fileext = ".csv")
#' write_projection(projection, file)
#' tail(read.csv(file))
#'
#' if (requireNamespace("openxlsx", quietly = TRUE)) {
#'   workbook <- tempfile(fileext = ".xlsx")
#'   write_projection(projection, workbook)
#'   openxlsx::read.xlsx(workbook, sheet = "Totals")
#' }
#' @export
write_projection <- function(projection, file, ..., assumptions = NULL, whole = TRUE, overwrite = FALSE, by = NULL) {
  check_given(projection, "projection")
  check_no_dots(...)
  check_flag(whole)
  is_workbook <- check_export_file(file, c("xlsx", "csv"), overwrite) == "xlsx"
  check_assumptions_table(assumptions)
  tables <- as_export_tables(projection, rlang::enquo(by))
  if (is_workbook) {
    places <- place_cells(tables)
    check_sheet_sizes(tables, places, assumptions)
    rlang::check_installed("openxlsx", "to write a workbook.", version = "4.2.5")
  }
  before <- balanced_since(tables)
  if (whole) {
    tables <- round_export_tables(tables, before)
  }
  write <- if (is_workbook) {
    sheets <- data_sheets(tables, places, before, assumptions, whole)
    function(path) write_workbook(about_rows(tables, sheets, whole), sheets, path)
  } else {
    function(path) write_csv_table(tables$cells, path)
  }
  write_whole_file(file, function(path) or_unwritten(file, write(path)), overwrite)
  if (!is_workbook && !is.null(assumptions)) {
    warn_input(
      "assumptions_unwritten", "A CSV file holds one table, so `assumptions` was not written.",
      i = "Write an \".xlsx\" file to have both, or save `assumptions` to a file of its own with `write.csv()`."
    )
  }
  invisible(file)
}

check_assumptions_table <- function(assumptions) {
  if (is.null(assumptions)) {
    return(invisible())
  }
  if (!is.data.frame(assumptions) || length(assumptions) == 0) {
    stop_argument("assumptions", "a data frame with columns", assumptions, i = "Make it with `assumptions()`.")
  }
  check_data_frame(assumptions)
  lapply(seq_along(assumptions), label_column, data = assumptions, arg = "assumptions")
  invisible()
}
