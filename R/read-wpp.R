#' Read a file of the UN's World Population Prospects
#'
#' Reads a file of the World Population Prospects (WPP), the population estimates and projections of the United
#' Nations. The function knows the columns of these files, and gives the result the same column names and units
#' whichever revision the file comes from. It prints one message that says what it read.
#'
#' @section Files:
#' | File | The measure is recognised by | `value` |
#' | --- | --- | --- |
#' | Population or deaths, CSV | the columns | `"population"` or `"deaths"` |
#' | Fertility, CSV | the columns | `"fx"`, `"births"`, `"percent"` |
#' | Abridged and complete life tables | the columns | `"mx"`, `"qx"`, `"lx"`, `"Lx"`, `"ex"`, `"ax"` and the others |
#' | Demographic indicators | the columns | `"population"`, `"births"`, `"migration"`, `"tfr"`, `"e0"` and others |
#' | Workbooks by age or by year | the title | its only measure |
#' | The data portal's CSV | the indicator | the measure, or the indicator's name |
#' | Text files of the R packages wpp2019, wpp2022 and wpp2024 | the name, such as `mxF5.txt` | its only measure |
#'
#' Here `"fx"` is the age-specific fertility rate, `"tfr"` the total fertility rate, and `"e0"` life expectancy at
#' birth. [life_table()] explains the columns of a life table. `value` may also be the heading of a column, such as
#' `"IMR"`. If you ask for a measure that the file does not hold, the error lists those that it does hold.
#'
#' All the sheets of a workbook are read, unless you choose some with `sheet`. If the columns of a file were renamed,
#' it is read as [read_age_table()] would read it, but its numbers are taken to be in the UN's usual units.
#'
#' In the UN's files of "select age groups", the groups overlap. The function takes the narrowest groups that cover
#' every age exactly once, unless you name others in `value_columns`.
#'
#' @section Units:
#' Counts are returned as numbers of persons. The data portal already gives persons, and the other files give
#' thousands, which are multiplied by 1,000. `fx` and `migration_rate` are returned as rates per person, and `srb`,
#' the sex ratio at birth, as boys per girl. Every other measure keeps the UN's unit.
#'
#' If all the counts in a CSV file are whole numbers, you get a warning, because somebody may already have converted
#' them to persons. Set `scale = 1` if they are persons, or `scale = 1000` if they are thousands.
#'
#' `PASFR` and `percentASFR` give the percentage of the total fertility rate that falls in each age group. They are
#' read as `"percent"`, and never as `"fx"`. To get the rates, calculate `percent / 100 * tfr / width`, where `width`
#' is the number of years in an age group.
#'
#' @section Dates:
#' The message says which day of the year the populations are for. Most are for 1 July. The files of demographic
#' indicators also have the total population on 1 January, which you can read from their CSV version with
#' `value_columns = "TPopulation1Jan"`. The annual populations in the packages wpp2022 and wpp2024 are for 31
#' December, so their population for 2023 is the UN's population for 1 January 2024.
#'
#' A period such as 2020-2025 is read as its first year. A table of `migration` remembers how long its periods are.
#'
#' @section Places:
#' The files list regions as well as countries, so filter the table before you add it up. Rows of the type
#' "Label/Separator", which hold no numbers, are dropped. If two places have the same name, the UN's code is added to
#' each name in brackets.
#'
#' @inheritParams read_age_table
#' @param ... Named arguments of [read_age_table()], such as `sheet`, `sex` or `scale`.
#' @param value A string: the measure to read, which also becomes the name of its column in the result. By default it
#'   is the first of `"population"`, `"mx"`, `"fx"`, `"qx"`, `"deaths"` and `"births"` that the file holds, or the
#'   file's only measure.
#' @return A tibble with `country`, `variant` (`NA` if the file names none), the UN's codes, whichever of `year`,
#'   `sex` and `age` the file gives, and the column of values. `country` is a key, which is a column that tells
#'   populations apart (see [cohortcast-tables]). `variant` is also a key if the file has several variants.
#' @references United Nations, Department of Economic and Social Affairs, Population Division (2024).
#'   *World Population Prospects 2024*.
#' @export
#' @examplesIf rlang::is_installed("readr")
#' # Made-up numbers in the UN's layout.
#' read_wpp(system.file("extdata", "made-up-wpp.csv", package = "cohortcast"))
read_wpp <- function(file, ..., value = NULL) {
  check_given(file, "file")
  given <- rlang::list2(...)
  is_known <- rlang::names2(given) %in% setting_names()
  if (!all(is_known)) {
    do.call(read_age_table, c(list(file, "population"), given[!is_known]))
  }
  settings <- check_settings(c(given, list(value = value)))
  settings$is_wpp <- TRUE
  finish_long(name_wpp_columns(read_long(file, settings)), settings = settings)
}

name_wpp_columns <- function(long) {
  cells <- long$cells
  roles <- new_wpp_columns(names(cells))$role
  find <- function(role) names(cells)[roles == role & !startsWith(names(cells), ".")][1]
  place <- find("country")
  if (is.na(place)) {
    stop_layout(long$name, "It has no column of locations, as the UN's files have.", "Use `read_age_table()`.")
  }
  country <- cells[[place]]
  code <- find("code")
  if (!is.na(code) && !determines(country, cells[[code]])) {
    pairs <- vctrs::vec_unique(cells[c(place, code)])
    is_shared <- country %in% pairs[[1]][duplicated(pairs[[1]])]
    country <- as_labels(ifelse(is_shared, paste0(country, " (", cells[[code]], ")"), as.character(country)))
  }
  named <- find("variant")
  variant <- if (is.na(named)) relabel(rep.int(1L, nrow(cells)), NA_character_) else cells[[named]]
  others <- setdiff(names(cells), c(place, named))
  is_own <- function(key) !determines(country, cells[[key]]) && (is.na(named) || !determines(variant, cells[[key]]))
  long$keys <- c("country", if (nlevels(variant) > 1) "variant", Filter(is_own, intersect(long$keys, others)))
  long$cells <- vctrs::new_data_frame(c(list(country = country, variant = variant), cells[others]))
  long
}
