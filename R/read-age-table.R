#' Read a table by age from a CSV, text, Excel, PC-Axis or JSON-stat file
#'
#' Reads a file from a statistical office, or your own spreadsheet, into a table that you can pass straight to
#' [project_ccm()], [life_table()] and [plot_pyramid()]. The result is a long table, which has one row for each
#' combination of year, sex, age and any other labels.
#'
#' The function works out how the file is laid out and checks the table. It then prints one message that says what it
#' decided, and why it left out any numbers. It needs the readr package, and also readxl for Excel files and jsonlite
#' for JSON-stat files.
#'
#' @section Layout:
#' Titles, blank rows and footers are skipped. Ages, years and sexes may run down a column or across the header. They
#' may also be part of a heading, such as `Male: 5 to 9 years`, or be the title of a section, a table or a sheet. They
#' are recognised by the names of their columns in the main European languages, or by their labels. If a sex, a year
#' or a unit (such as thousands, or per 1,000) appears only in the title, it is taken from there. A file without ages
#' is read as a table of totals. PC-Axis (`.px`) and JSON-stat files state their own layout.
#'
#' A date is read as its year, so 31 December 2015 becomes 2015. There is one exception: if the dates of a population
#' mix 1 January and 31 December, each 31 December counts as the following 1 January. A period of several years is
#' read as its first year. A table of migration or moves remembers how long its periods are, and that a last age group
#' such as `65+` is open, which means that it has no upper limit. See [cohortcast-tables].
#'
#' Any other labels that tell rows apart, such as the names of areas, become key columns, or keys for short. They keep
#' the file's own words. A column that only repeats a key, such as the code of each area beside its name, is kept as
#' an ordinary column. So is a column that has only one value.
#'
#' @section Verification:
#' The table must pass five rules. If it breaks one, you get an error that names the argument with which you can
#' resolve the problem. The class of the error is `cohortcast_error_` followed by the name of the rule.
#' * `measure`: All the numbers must measure what `value` says. Life-table columns, medians, shares and margins of
#'   error must not be mixed in. A column that you name yourself, in `value` or `value_columns`, is accepted as it is.
#' * `unused`: Every number must be used, or be left out for a reason that the message gives.
#' * `impossible`: The values must be possible. They must not all be missing, only migration may be negative, rates
#'   must be per person, and no population may be larger than the world's. If the function had to guess which column
#'   holds the values, that column must not have the same number in every row.
#' * `dimension`: The ages, sexes and years that the file shows must end up in the columns `age`, `sex` and `year`,
#'   and not in a key. To turn this rule off, set `age_column`, `sex_column` or `year_column` to `NA`.
#' * `total`: The table must not hold both a total and all of its parts. Most such totals are dropped for you, as the
#'   section "Totals" describes.
#'
#' @section Files with several tables:
#' Tables that stand below or beside each other, or on several sheets, are read together if they have the same
#' columns. A file may have one table for each sex, for example. The words in which their titles differ become the
#' sex, the year, or a key named `table` or `sheet`.
#'
#' A table by age is preferred to other tables, and a sheet that only lists the contents is skipped. If the file has
#' several tables by age that are not alike, you get an error. It gives the `sheet`, or the `skip` and `n_max`, with
#' which you can read each of them.
#'
#' @section Irregular rows and text:
#' A label that has a row to itself, or that stands above indented rows, applies to the rows below it. A row with a
#' blank label is read as a total if it is marked as one, or if its numbers are the sums of the other rows. If there
#' are numbers outside the table, the message says in which rows they are.
#'
#' If a few rows have fewer cells than the header, you get a warning. In a text file, a number beyond the last column
#' gives an error, because it may be the second half of a number such as `1,200` that was split at its comma.
#'
#' If the text is not in UTF-8, the function tries to recognise the encoding, such as Shift-JIS, from the words in the
#' file. Otherwise it reads the file as Windows-1252, and warns you if that may have garbled the labels. HTML entities
#' such as `&lt;` are decoded. A letter that is stored separately from its accent is joined with it into one
#' character, so that labels which look the same are the same.
#'
#' @section Totals:
#' Totals are dropped so that nobody is counted twice. This applies to totals over ages, over sexes and over a key,
#' and to wide age groups that narrower groups already cover.
#'
#' In a key, a total is recognised by the label `Total`. A label whose numbers are the sums of other labels also
#' counts as a total, if it contains a word such as "all", or if the key is a known breakdown such as marital status.
#'
#' Some totals are kept, and the message says so. Filter these out before you add up the table:
#' * the total of a key whose parts are incomplete;
#' * an area that has a name of its own but is the sum of others, such as a country beside its regions;
#' * any area of a PC-Axis or JSON-stat file.
#'
#' Totals are also compared with the sums of their parts. If there are \eqn{n} parts and all numbers are rounded to a
#' unit \eqn{u}, the total may differ from the sum by up to \eqn{(n + 1) u / 2}. The sum is tried both with and
#' without the people of unknown age. A larger difference gives a warning that says where it is. People of unknown age
#' or sex are left out of the result, with a warning if they are more than 1% of the table.
#'
#' @section Age groups:
#' The result gives only the lower bound of each age group, which is the youngest age in it. Other functions assume
#' that each group reaches up to the next, and that the last group is open. You therefore get a warning if there is a
#' gap between age groups, or if the label of the last group has an upper limit.
#'
#' Tables of fertility rates (`fx`) and of `births`, alone or with `exposure`, are treated differently. Their last
#' group may have an upper limit, as long as it is as wide as the group before it. A first group such as `Under 20` is
#' taken to be as wide as the group after it.
#'
#' @section PC-Axis and JSON-stat:
#' The Nordic, Swiss, Irish and Spanish statistical offices and Eurostat publish files in these formats. They are
#' recognised by their content, whatever their name. JSON-stat files may be of version 1 or 2.
#'
#' Such a file has dimensions, such as region, sex and age, and holds a number for every combination of their
#' categories. The arguments that name a column in other files name a dimension here. In `codes`, you can refer to a
#' category by its label or by its code. If one dimension lists what is measured, use `value` or `value_columns` to
#' choose among its categories. The `scale` is taken from the unit that the file states. If a JSON-stat file holds
#' several datasets, choose one with `sheet`.
#'
#' The keys are in the main language of the file. The code of each area is given in a column beside its name, and an
#' area called "Total" is kept. Dots, nulls and the values that a JSON-stat file leaves out become `NA`. A dash
#' becomes 0, and so do the rows that a PC-Axis file leaves out. A file of more than 20 million cells gives an error,
#' unless you raise the limit with `options(cohortcast.max_cells = )`.
#'
#' @param file A string: the path of the file.
#' @param value A string that says what the numbers are. It also becomes the name of their column in the result. It
#'   may be `"population"`, `"deaths"`, `"births"`, `"exposure"` (person-years lived), `"migration"`, `"mx"` (death
#'   rates), `"fx"` (fertility rates), or any other name. If you give several, such as `c("deaths", "exposure")`, each
#'   is read from the columns whose headings name it.
#' @param ... Must be empty, so the later arguments must be named. Those that you leave as `NULL` are worked out from
#'   the file.
#' @param sheet Strings or whole numbers: the names or positions of the sheets to read.
#' @param encoding A string: the encoding of a text file, such as `"UTF-8"` or `"windows-1250"`.
#' @param separator A string: the one character that stands between cells. Use `" "` for any run of spaces.
#' @param decimal_mark,thousands_mark Strings: the marks that are used in numbers. Each may be `"."` or `","`. The
#'   mark between thousands may also be `" "` or `"'"`, or `""` if there is none.
#' @param skip A whole number: how many rows stand above the header.
#' @param header_rows A whole number: how many rows the header has.
#' @param n_max A whole number: the most rows to read below the header.
#' @param age_column,year_column,sex_column A string or a whole number: the name or position of the column that holds
#'   the ages, years or sexes. Use `NA` if there is no such column. Empty columns are not counted in positions.
#' @param value_columns Strings or whole numbers: the names or positions of the columns that hold the numbers. If you
#'   name several, and their headings give no age, year or sex, the headings become a key named `series`.
#' @param year,sex The year and the sex that the numbers are for, if the file has no column for them. `year` is a
#'   whole number, and `sex` is `"female"`, `"male"` or `"total"`. Use `NA` to ignore a year or sex in the title.
#' @param codes A list that says what the codes in a column stand for. Each element is a named vector, and has the
#'   name of its column, as in `list(sex = c("1" = "male", "2" = "female"))`. To leave out the rows of a code, give it
#'   the meaning `NA`. Labels that you do not list stay as they are. If a file gives its ages, years or sexes only as
#'   codes, it cannot be read without this argument.
#' @param scale A number by which the values are multiplied. Use 1000 for counts in thousands, and 0.001 for rates per
#'   1,000.
#' @return A tibble. It has the keys and any other labels as text, then whichever of `year`, `sex` and `age` the file
#'   gives, and then the column that `value` names. The tibble remembers which columns are its keys, so you need not
#'   name them to other functions. If the ages come from a column named `age_reached` or "Age reached", their column
#'   is called `age_reached`. See [cohortcast-tables].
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
