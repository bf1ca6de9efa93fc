#' Read files of the Human Mortality and Human Fertility Databases
#'
#' `read_hmd()` reads a file of the Human Mortality Database, and `read_hfd()` reads a file of the Human Fertility
#' Database. You can pass the results straight to [project_ccm()], [life_table()] and [plot_pyramid()]. You have to
#' download the files yourself, because both databases ask you to register.
#'
#' The functions read period files, which give their data by calendar year. Ages and years may be single or grouped.
#'
#' | Function | File | Columns of the result |
#' | --- | --- | --- |
#' | `read_hmd()` | `Population.txt`, `Population5.txt` | `population`, on 1 January |
#' | | `Deaths_1x1.txt`, `Exposures_1x1.txt`, `Mx_1x1.txt` | `deaths`, `exposure` (person-years), `mx` (death rate) |
#' | | `fltper_1x1.txt`, `mltper_1x1.txt`, `bltper_1x1.txt` | `mx`, `ax`, `qx`, `lx`, `dx`, `Lx`, `Tx`, `ex` |
#' | | `Births.txt`, `E0per.txt` | `births`, `e0` (life expectancy at birth), without `age` |
#' | `read_hfd()` | `asfrRR.txt`, `birthsRR.txt`, `exposRR.txt` | `fx` (fertility rate), `births`, `exposure` of women |
#' | | `totbirthsRR.txt`, `tfrRR.txt` | `births`, `tfr` (total fertility rate), without `age` |
#'
#' [life_table()] explains the columns from `mx` to `ex`. Files by birth cohort give an error, and so do files by
#' Lexis triangle or parallelogram, which also divide the events by year of birth. From a file by birth order (first
#' child, second child and so on), you get all orders together.
#'
#' @section How a file is read:
#' * The title line of a file says what it holds and, for a life table, which sex it is for. If there is no title, the
#'   arguments `value` and `sex` are used. If you do not give those either, the name of the file is used, and a
#'   message says so. Take care with a cohort file of the Mortality Database that has lost both its title and its
#'   name, because it cannot be told from a period file.
#' * The `Total` column is left out, so that `sum(population)` counts everybody once. A warning names any lines in
#'   which the total is not the sum of `Female` and `Male` or, for rates, does not lie between them.
#' * `age` is the youngest age of each group, so `110+` becomes 110. The label `12-` becomes 12. A `.` in place of a
#'   number becomes `NA`.
#' * A period such as `1950-1954` gets the `year` 1950. Its counts are those of all five years together.
#' * If the territory of a country changed, the file gives that year twice, such as `1925-` and `1925+`. The rows
#'   marked `+`, which are for the new borders, are kept, and a message says so.
#' * A file that was saved again in another encoding, or with tabs, commas or semicolons between its columns, gives
#'   the same table. So does a gz or zip archive that holds only that file.
#' * A file that is cut short in the middle of a year or of a number gives an error. If it is cut exactly at the end
#'   of a year, the loss cannot be detected.
#'
#' A file may be up to 1 GiB in size. [cohortcast-package] describes the option that changes this limit.
#'
#' @param file A string: the path of a file on this computer.
#' @param ... Must be empty, so that later arguments are named in full.
#' @param value `NULL`, or a string that says what a file without a title holds: `"population"`, `"deaths"`,
#'   `"exposure"`, `"births"`, `"mx"` or `"e0"`. Leave it as `NULL` for a life table.
#' @param sex `NULL`, `"female"`, `"male"` or `"total"`. For a life table without a title, it says which sex the table
#'   is for. For other files, it chooses the one column to read, and `"total"` gives both sexes together.
#' @param decimal_mark `NULL`, `"."` or `","`. You need it only if the numbers in the file could be read in two ways,
#'   as `1.234` could.
#' @return A tibble with `year`, `sex` (from `read_hmd()` only), `age` and the columns in the table above. If the file
#'   holds several countries, in a column `Code` or `PopName`, the tibble also has the key column `country`, which
#'   tells them apart.
#' @references Human Mortality Database. Max Planck Institute for Demographic Research, University of California,
#'   Berkeley, and French Institute for Demographic Studies. <https://www.mortality.org>
#'
#'   Human Fertility Database. Max Planck Institute for Demographic Research and Vienna Institute of Demography.
#'   <https://www.humanfertility.org>
#' @seealso [read_age_table()] for other tables by age.
#' @examples
#' # Project a country five years ahead in five-year groups, and compare it with the count.
#' # These three files are made up. Put the paths of your own downloads in their place.
#' population <- read_hmd(system.file("extdata", "Population.txt", package = "cohortcast"))
#' mortality <- read_hmd(system.file("extdata", "Mx_1x1.txt", package = "cohortcast"))
#' fertility <- read_hfd(system.file("extdata", "asfrRR.txt", package = "cohortcast"))
#'
#' observed <- regroup_ages(subset(population, year %in% c(2010, 2015)), width = 5, open_age = 100)
#' projected <- project_ccm(
#'   observed, subset(mortality, year == 2010), subset(fertility, year == 2010),
#'   start = 2010, to = 2015
#' )
#'
#' # The projection leaves out migration, so the differences are mostly migrants.
#' both <- rbind(
#'   transform(observed, source = "observed"),
#'   transform(projected[names(observed)], source = "projected")
#' )
#' plot_pyramid(both, years = 2015, compare = source)
#' @export
read_hmd <- function(file, ..., value = NULL, sex = NULL, decimal_mark = NULL) {
  check_no_dots(...)
  value <- if (!is.null(value)) check_choice(check_string(value), names(hmd_clues$value$title), "value")
  sex <- if (!is.null(sex)) check_choice(check_string(sex), sex_levels, "sex")
  sheet <- read_hmd_cells(file)
  check_period_file(sheet, "Download the period file, such as \"Mx_1x1.txt\" or \"Deaths_1x1.txt\".")
  life_columns <- intersect(hmd_life_columns, names(sheet$cells))
  if (length(life_columns) == 0) {
    return(lengthen_hmd_sexes(sheet, value, sex, decimal_mark))
  }
  if (!is.null(value)) {
    stop_argument("value", "`NULL` for a life table", value)
  }
  check_hmd_has_age(sheet)
  sex <- settle_hmd(sheet, "sex", sex)
  inform_of_unused_columns(sheet, life_columns)
  new_hmd_table(sheet, parse_hmd_numbers(sheet, life_columns, decimal_mark), sex, top_age = 110)
}

#' @rdname read_hmd
#' @export
read_hfd <- function(file, ..., decimal_mark = NULL) {
  check_no_dots(...)
  sheet <- read_hmd_cells(file)
  check_period_file(sheet, "Download the file by year and age, such as \"asfrRR.txt\" or \"birthsRR.txt\".")
  columns <- names(sheet$cells)
  if (any(c("female", "male", hmd_life_columns) %in% columns)) {
    stop_hmd_layout(sheet$name, "is laid out like a file of the Human Mortality Database", "Use `read_hmd()`.")
  }
  found <- hfd_columns[hfd_columns %in% columns]
  if (length(found) == 0) {
    stop_hmd_columns(sheet, c("ASFR", "Total", "Exposure", "TFR"))
  }
  if (any(c("asfr", "exposure") %in% found)) {
    check_hmd_has_age(sheet)
  }
  orders <- intersect(paste0(if (found[[1]] == "total") "b" else found[[1]], c(1:4, "5p")), columns)
  numbers <- parse_hmd_numbers(sheet, unname(c(found, orders)), decimal_mark)
  check_birth_orders(sheet, numbers[c(found[[1]], orders)])
  inform_of_unused_columns(sheet, found)
  new_hmd_table(sheet, rlang::set_names(numbers[found], names(found)), NULL, top_age = 55)
}

# A file with a column for each sex.
lengthen_hmd_sexes <- function(sheet, value, sex, decimal_mark) {
  columns <- intersect(sex_levels, names(sheet$cells))
  is_by_mother <- identical(columns, "total") && grepl("^12\\D?$", c(sheet$cells[["age"]], "")[[1]])
  if (is_by_mother || any(setdiff(hfd_columns, "total") %in% names(sheet$cells))) {
    stop_hmd_layout(sheet$name, "is laid out like a file of the Human Fertility Database", "Use `read_hfd()`.")
  }
  if (length(columns) == 0 || !all(sex %in% columns)) {
    stop_hmd_columns(sheet, sex %||% c("Female", "Male", "Total", "mx"))
  }
  value <- settle_hmd(sheet, "value", value)
  if (!value %in% c("births", "e0")) {
    check_hmd_has_age(sheet)
  }
  numbers <- parse_hmd_numbers(sheet, columns, decimal_mark)
  check_hmd_totals(sheet, numbers, value)
  inform_of_unused_columns(sheet, columns)
  sexes <- sex %||% if (length(columns) > 1) setdiff(columns, "total") else columns
  values <- rlang::set_names(list(unlist(numbers[sexes], use.names = FALSE)), value)
  new_hmd_table(sheet, values, sexes, top_age = 110)
}

check_hmd_has_age <- function(sheet) {
  if (!"age" %in% names(sheet$cells)) {
    stop_hmd_columns(sheet, "Age")
  }
}

stop_hmd_columns <- function(sheet, wanted) {
  stop_hmd_layout(
    sheet$name, sprintf("has no column %s", enumerate(backtick(wanted), "or")),
    "See `?read_hmd` for the files that can be read, or use `read_age_table()`.",
    x = sprintf("Its columns are %s.", enumerate(backtick(names(sheet$cells))))
  )
}
