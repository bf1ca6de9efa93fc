#' Write a projection to a workbook or a CSV file
#'
#' `write_projection()` saves a projection for people who do not use R. A workbook (`.xlsx`) is laid out for people to
#' read, and needs the package openxlsx. A `.csv` file holds one long table for other programs.
#'
#' A *key* is a column, such as `area`, that tells several populations apart; see [cohortcast-tables]. *Flows* are the
#' births, deaths and migration that change a population during one *step*, the time from one year of the projection to
#' the next.
#'
#' @section The workbook:
#' The workbook has those of these sheets for which there are data:
#'
#' * **About** says what the workbook is, which version of cohortcast wrote it, what each sheet, column and variant
#'   means, and how the figures were rounded.
#' * **Totals** has the total of each population in each year, with any quantiles and flows. The flows are those of the
#'   step that ended in that year. The column `period` names that step, and `change` is the change in the population
#'   during it. Both are empty if the flows do not add up to the change, for example because years were filtered out.
#' * **By age** has a row for each population, sex and age group, and a column for each year. The last age group is
#'   labelled as open, like `"85+"`. If it starts below age 65, or the table shows that older groups were filtered
#'   out, it is labelled like `"15 (last group)"`, unless the labels in `age` give its width. A table that has sexes but
#'   no ages gets the sheet **By sex** instead.
#' * **Counts** has the pupils or households of a result of [apply_rates()], in the same layout, and **Totals** has
#'   their sum. Such a result holds only the first age of each group, so its groups are labelled like `"from 12"`.
#' * **Quantiles** has the quantiles of a simulation or a forecast of areas, in the same layout as **By age**.
#' * **Age bands** has a simulation's table `by_band`: the people in each band that you gave as `ages`, with quantiles.
#' * **Rates** has a simulation's table `rates`: the total fertility rate and life expectancy in the step that starts in
#'   each year, with quantiles. The column `value` is the median.
#' * **Assumptions** holds the table `assumptions` as you give it.
#'
#' A sheet can hold 1,048,576 rows and 16,384 columns. If a projection needs more, you get an error, and can write a CSV
#' file instead.
#'
#' @section The CSV file:
#' The file has the keys, `year`, `sex` and `age` if the projection has them, `population`, and any `count`, flows and
#' quantiles. `age` is the first age of the group. For a simulation or a forecast of areas, the file holds the rows of
#' `$by_age`.
#'
#' The file is in UTF-8, with commas between the columns, decimal points and all digits. Missing values are empty.
#' [utils::read.csv()] and [read_age_table()] can read it back. By default, `read.csv()` turns a label such as `"01001"`
#' into a number, and the label `"NA"` into a missing value. To prevent that, give it `na.strings = ""` and
#' `colClasses = c(area = "character")`, with the name of your key in place of `area`.
#'
#' A spreadsheet program has to guess what a CSV file holds. It may drop leading zeros, and it may misread accents
#' unless it is told that the file is in UTF-8. For people who use spreadsheets, write a workbook instead.
#'
#' A spreadsheet program would also run a label such as `=1+1` in a CSV file as a formula. To prevent that, an
#' apostrophe is put in front of any label or column name that starts with `=`, `+`, `-` or `@` (even after spaces), or
#' with a tab or a line break. The apostrophe is still there when the file is read back. Other labels and all numbers
#' are unchanged. A workbook stores every label as text, so it needs no apostrophes.
#'
#' @section Whole people:
#' With `whole = TRUE`, the figures are rounded so that they still add up. First the total of each population in each
#' year is rounded to the nearest whole number. Then its figures by sex and age are rounded down, and those with the
#' largest remainders are raised by 1 until they add up to that total. If remainders are equal, the first figure is
#' raised. No figure therefore changes by a whole person or more. Each population is rounded separately.
#'
#' The total flows are rounded in the same way, so that they add up to the change in the rounded population. Immigration
#' and emigration are rounded so that their difference is the rounded `migration`. In a CSV file, the flows by sex and
#' age add up to those total flows. As a result, the flows in a single row may differ by a person or two from the change
#' that they describe.
#'
#' For a simulation, `population`, the flows and the rates are medians, or means if `probs` did not include 0.5. Medians
#' and quantiles do not add up, so each number of people is simply rounded to the nearest whole number. Rates are not
#' rounded.
#'
#' @param projection A data frame with `year` and `population`, and optionally keys, `sex`, `age` and flows, such as the
#'   result of [project_ccm()] or any other projecting function. The `count` of [apply_rates()] is written too, but
#'   other columns are not. It may also be a simulation from [simulate_ccm()] or [forecast_ccm()], or a forecast from
#'   [forecast_areas()].
#' @param file A string: the path of the file, which must end in `.xlsx` or `.csv`, in small or capital letters. Its
#'   folder must exist.
#' @param ... Must be empty, so that the later arguments are given by name.
#' @param assumptions `NULL`, or a data frame such as the result of [assumptions()]. A CSV file holds only one table, so
#'   it leaves the assumptions out, with a warning.
#' @param whole `TRUE` to round to whole people in a way that keeps the sums right, or `FALSE` to keep the decimals.
#' @param overwrite `TRUE` or `FALSE`: whether to replace an existing file. If writing fails, the old file stays as it
#'   was.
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
