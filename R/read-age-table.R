#' Read a table by age from a CSV, text, Excel, PC-Axis or JSON-stat file
#'
#' Reads a statistical office's export, or your own spreadsheet, into a long table that goes straight into
#' [project_ccm()], [life_table()] and [plot_pyramid()]. It works out the layout, verifies the table, and says in one
#' message what it decided and why it left any number out. It needs the readr package, readxl for Excel files, and
#' jsonlite for JSON-stat.
#'
#' @section Layout:
#' Titles, blank rows and footers are skipped. Ages, years and sexes may run down a column or across the header, stand
#' inside headings such as `Male: 5 to 9 years`, or head sections, blocks and sheets. They are known by their names in
#' the main European languages, or by their labels. A sex, a year or a unit (thousands, per 1,000) that stands only in
#' the title is taken from there. A file without ages is read as totals. PC-Axis (`.px`) and JSON-stat files declare
#' their layout.
#'
#' A date counts as its year, so 31 December 2015 is 2015. Where a population's dates mix 1 January and 31 December,
#' 31 December counts as the 1 January after it. A period counts as its first year. A table of migration or moves
#' remembers the length of its periods, and that a last group such as `65+` is open; see [cohortcast-tables].
#'
#' The other labels that tell rows apart become keys, in the file's own words. A column that repeats a key, as a code
#' does its label, or that has one value, stays as a plain column.
#'
#' @section Verification:
#' A table that breaks one of five rules is refused, with an error that names the argument that settles the doubt. Its
#' class is `cohortcast_error_` and the rule's name.
#' * `measure`: every value is of the measure in `value`. Life-table columns, medians, shares and margins of error are
#'   not mixed in. A column that you name, in `value` or `value_columns`, is taken at your word.
#' * `unused`: every number is used, or left out for a reason that the message gives.
#' * `impossible`: some values are there, none is negative except in migration, rates are per person, and no
#'   population is larger than the world's. A guessed column does not hold one number throughout.
#' * `dimension`: the ages, sexes and years that the file shows are in their own columns, and not in a key. Setting
#'   `age_column`, `sex_column` or `year_column` to `NA` waives this.
#' * `total`: no total stands beside its complete parts. Most are dropped, as follows.
#'
#' @section Several tables, and what is outside them:
#' Tables that stand below or beside each other, or on several sheets, are read together if they have the same
#' columns, as with one table for each sex. What their titles differ in becomes the sex, the year, or the key `table`
#' or `sheet`. A table by age is preferred to others, and an index sheet is passed over. Unlike tables by age are
#' refused, with the `sheet`, or the `skip` and `n_max`, that reads each.
#'
#' A label on a row of its own, or above indented rows, holds for the rows below it. A blank label is a total if the
#' row is marked as one, or if its numbers are the sums of the others. The message names the rows of any numbers
#' outside the table. A few rows with fewer cells than the header give a warning, and a number beyond the last
#' column of a text file is refused, because it may be half of `1,200`.
#'
#' Text that is not UTF-8 is read in the encoding that its words show, such as Shift-JIS, and else as Windows-1252,
#' with a warning where that may garble it. HTML entities such as `&lt;` are decoded, and a letter with a separate
#' accent becomes one character, so that labels which look alike are alike.
#'
#' @section Totals:
#' Totals over ages, sexes or a key, and age groups that narrower ones cover, are dropped. A key's totals are known by
#' the label `Total`, or by being the sum of other labels, where the label has a word such as "all" or the key is a
#' breakdown such as marital status. A key's total stays if its parts are incomplete. So does an area that sums others
#' under a name of its own, as a country does its regions, and any area of a PC-Axis or JSON-stat file. The message
#' says so: filter these out before adding up.
#'
#' A total of \eqn{n} parts, all rounded to a unit \eqn{u}, may differ from their sum by \eqn{(n + 1) u / 2}, with or
#' without those of unknown age. A larger difference gives a warning that names the cell. People of unknown age or sex
#' are left out, with a warning where they are over 1% of the table.
#'
#' The result holds lower bounds, so a gap between age groups, or a last group labelled as closed, gives a warning.
#' For `fx` and `births`, alone or with `exposure`, the last group may be closed, if it is as wide as the one before,
#' and a first group such as `Under 20` counts as wide as the next.
#'
#' @section PC-Axis and JSON-stat:
#' These files, of the Nordic, Swiss, Irish and Spanish offices and of Eurostat, are known by their content. JSON-stat,
#' in version 1 or 2, needs the jsonlite package. Such a file has a number for every combination of the categories of
#' its dimensions, such as region, sex and age. The arguments that name a column name a dimension, and `codes` takes a
#' category's label or its code. Where one dimension lists what is measured, `value` or `value_columns` chooses among
#' its categories, and the stated unit gives the `scale`. `sheet` chooses one of several JSON-stat datasets.
#'
#' Keys are in the file's main language. An area's code comes in a column beside it, and an area called "Total" stays.
#' Dots, nulls and the cells that JSON-stat leaves out are `NA`. A dash is 0, as are the rows that PC-Axis leaves out.
#' A file of more than 20 million cells is refused, unless you raise `options(cohortcast.max_cells = )`.
#'
#' @param file The path of the file.
#' @param value What the numbers are, and the name of their column in the result: `"population"`, `"deaths"`,
#'   `"births"`, `"exposure"`, `"migration"`, `"mx"`, `"fx"`, or any other string. Several, such as
#'   `c("deaths", "exposure")`, are each read from the columns that name them.
#' @param ... Must be empty: the later arguments are given by name. Those left `NULL` are found from the file.
#' @param sheet The names or positions of the sheets to read.
#' @param encoding A string such as `"UTF-8"` or `"windows-1250"`.
#' @param separator The character between cells; `" "` for any run of blanks.
#' @param decimal_mark,thousands_mark `"."` or `","`; between thousands also `" "`, `"'"`, or `""` for none.
#' @param skip The number of rows above the header.
#' @param header_rows The number of rows in the header.
#' @param n_max The most rows to read below the header.
#' @param age_column,year_column,sex_column The name or position of the column, or `NA` if there is none.
#'   Positions count the table's columns that are not empty.
#' @param value_columns The names or positions of the columns of numbers. Several whose headings give no age, year
#'   or sex become the key `series`.
#' @param year,sex For a file that has no such column: a whole number, and `"female"`, `"male"` or `"total"`.
#'   `NA` ignores what the title says.
#' @param codes What a column's codes stand for: a list of named vectors, each named after its column, as in
#'   `list(sex = c("1" = "male", "2" = "female"))`. Rows whose code is mapped to `NA` are left out, and labels that
#'   are not named stay. Ages, years and sexes that are bare codes are refused without it.
#' @param scale A number to multiply the values by: 1000 for counts in thousands, 0.001 for rates per 1,000.
#' @return A tibble that remembers its keys: the keys and other labels as text, those of `year`, `sex` and `age`
#'   (the lower bound) that the file has, and the column named by `value`. Ages from a column named `age_reached` or
#'   "Age reached" keep the name `age_reached`; see [cohortcast-tables].
#' @references Wickham, H. (2014). Tidy data. *Journal of Statistical Software*, 59(10), 1-23.
#' @seealso [read_wpp()] for the United Nations' files.
#' @export
#' @examplesIf rlang::is_installed("readr")
#' # A made-up export, with a title, a header of two rows, totals and a footer.
#' file <- system.file("extdata", "made-up-office.csv", package = "cohortcast")
#' writeLines(readLines(file, 8))
#'
#' population <- read_age_table(file)
#' population
#' plot_pyramid(population)
read_age_table <- function(file, value = "population", ..., sheet = NULL, encoding = NULL, separator = NULL,
                           decimal_mark = NULL, thousands_mark = NULL, skip = NULL, header_rows = NULL, n_max = NULL,
                           age_column = NULL, year_column = NULL, sex_column = NULL, value_columns = NULL,
                           year = NULL, sex = NULL, codes = NULL, scale = NULL) {
  check_given(file, "file")
  check_no_dots(...)
  settings <- mget(setting_names())
  if (!is.character(value) || length(value) == 0 || anyDuplicated(value) > 0) {
    stop_argument("value", "one or more different strings", value)
  }
  if (length(value) > 1 && !is.null(value_columns)) {
    stop_argument("value", "a single string when `value_columns` is set", value)
  }
  each <- lapply(value, function(one) check_settings(replace(settings, "value", one)))
  Reduce(bind_value, lapply(each, function(one) finish_long(read_long(file, one), value, one)))
}

# Adds the last column of `other`, which must have the same cells, and must not be the same numbers read twice.
bind_value <- function(data, other) {
  value <- names(other)[[ncol(other)]]
  cells <- c(keys_of(other), intersect(c("year", "sex", "age", "age_reached"), names(other)))
  if (!identical(.subset(data, cells), .subset(other, cells)) || identical(data[[ncol(data)]], other[[value]])) {
    stop_input(
      "layout",
      sprintf("The file has no column for %s that is separate from the other measures in `value`.", backtick(value)),
      i = "Read each `value` alone, with its `value_columns`, and join the tables."
    )
  }
  data[[value]] <- other[[value]]
  labels <- labels_of(if (value %in% c(period_measures, migration_names)) other else data)
  if (!is.null(labels$counts) && any(period_measures %in% names(data))) {
    labels$counts <- distinct_counts(data)
  }
  set_labels(data, labels)
}

setting_names <- function() {
  setdiff(names(formals(read_age_table)), c("file", "..."))
}
