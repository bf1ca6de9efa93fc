#' Sum up the assumptions of a projection
#'
#' `assumptions()` turns tables of rates into the few figures that a report usually states: life expectancy, children
#' per woman, the mean age of mothers and net migration. It gives them for each population and year. You may leave out
#' any of the three tables.
#'
#' @section Keys and years:
#' A *key* is a column, such as `area`, that tells several populations apart; see [cohortcast-tables]. If a population
#' is in one table but missing from another that has the same key, it is left out, with a message.
#'
#' The result has a row for each year in which any of the tables gives new rates. As in a projection, the rates of one
#' year apply until the next year in that table. A table without `year` applies to all years, and a table without a key
#' applies to all values of that key. A figure is `NA` in the years before its table begins.
#'
#' @section The period of migration:
#' `migration` is the net number of migrants, of all ages and both sexes, **in one step of the projection**, namely the
#' step that starts in `year`. A *step* is as long as the age groups are wide, so the number covers five years with
#' five-year age groups, and one year with single ages. [indicators()] shows the same number under the year in which
#' that step ends. The two differ only if there were too few people for all the emigrants to leave, or if migration was
#' adjusted to meet `controls`.
#'
#' If `year` in your table is a single year, such as 2020, its counts are taken to be those of one step. If it is a
#' period, such as `"2020-2025"`, they are scaled to a step of `width` years. Rates of migration cannot be turned into
#' numbers of migrants without a population. So if the table has any rates, the result has no `migration`, and a message
#' says so.
#'
#' @section Variants:
#' If you give `variants`, the figures are those that [project_variants()] uses from the year `start` on. Low and high
#' fertility change five and ten years after `start`, so the result has rows for those years too. Replacement fertility
#' needs `mortality`.
#'
#' @param mortality,fertility,migration Data frames as for [project_ccm()], or `NULL`. The first table that you give may
#'   also hold the columns of the others, as [sweden1993] does. Mortality is read in the same way as by [life_table()].
#' @param variants `NULL`, or a character vector with names of the variants of [project_variants()].
#' @param start A whole number: the launch year, from which the projection starts. The result begins with this year and
#'   the rates that apply in it. By default all years are shown. You must give it with `variants` if any table has a
#'   column `year`.
#' @param to A whole number: the last year of the projection. Rates that begin in this year or later are left out.
#' @param width A whole number: the length of a step of the projection, in years. It matters only for migration that is
#'   given for periods and, slightly, for replacement fertility. By default it is the width of the narrowest age groups
#'   in the tables, not counting the groups below age 5.
#' @inheritParams project_variants
#' @return A tibble with the keys. It has `variant` if you give `variants`, and `year` if a table has years or you give
#'   `start` or `variants`. It also has each of these columns that can be calculated from your tables:
#' * `e0_female` and `e0_male` are life expectancy at birth, in years. Mortality without `sex` is used for both sexes.
#'   The exception is a table that also holds a population without `sex`, which is taken to be a table of women.
#' * `tfr` is the total fertility rate: the sum of each birth rate `fx` multiplied by the width of its age group.
#' * `mean_age_at_birth` is the mean of the midpoints of the age groups, each weighted by its share of `tfr`. For rates
#'   by `age_reached`, the age at the end of a step, it is lower by half the width of a group, because births happen on
#'   average in the middle of the step.
#' * `migration` is the net number of migrants in one step.
#' @examples
#' assumptions(sweden1993)
#'
#' # Fertility falls to 1.6 children per woman by 2013, and 20,000 people come in every five years.
#' falling <- scale_fertility(sweden1993, data.frame(year = c(1993, 2013), tfr = c(2, 1.6)))
#' assumptions(sweden1993, falling, data.frame(migration = 20000))
#'
#' assumptions(sweden1993, variants = c("low_fertility", "replacement_fertility"), start = 1993)
#' @export
assumptions <- function(mortality = NULL, fertility = NULL, migration = NULL, ..., by = NULL, variants = NULL,
                        migration_change = 0.5, start = NULL, to = NULL, width = NULL, srb = 1.05, radix = NULL) {
  check_no_dots(...)
  components <- gather_assumptions(list(mortality = mortality, fertility = fertility, migration = migration))
  variants <- if (!is.null(variants)) check_variants(variants)
  migration_change <- check_migration_change(migration_change)
  keys <- find_keys(rlang::enquo(by), components$data, reserved = assumption_names)
  tables <- as_assumed_tables(components, keys, srb, radix)
  start <- assumed_start(start, tables, variants)
  to <- if (is.null(to)) 2L * max_year else check_whole(to, min = start %||% -max_year)
  joined <- join_shared_keys(tables, keys)
  if (!is.null(variants)) {
    check_variants_have_tables(variants, components)
    joined <- expand_by_variants(joined, variants)
  }
  step <- if (is.null(width)) likely_step(tables) else check_whole(width, min = 1, max = max_age)
  tables <- check_assumed_tables(tables, joined$units, start, to, step)
  if (is.null(width)) {
    inform_of_assumed_step(tables$migration, step)
  }

  rows <- assumption_rows(tables, joined, start, to, variants)
  check_result_size(row_count(rows), joined$keys, bytes = 4 + 5 * 8)
  labels <- vctrs::vec_slice(joined$keys, rows$unit)
  figures <- call_engine(rs_assumptions, explain = explain_rates(tables), c(tables, list(
    units = c(list(population = rows$unit), lapply(joined$units, `[`, rows$unit)),
    years = rows$year,
    variants = variant_codes(if (is.null(variants)) factor(rep("medium", row_count(rows))) else labels$variant),
    settings = list(launch = start %||% 0L, width = step, migration_change = migration_change)
  )))
  warn_of_stuck_fertility(figures$stuck, labels)
  is_dated <- !is.null(start) || has_any_year(tables)
  columns <- figures$columns[given_assumptions(tables, components$data$mortality)]
  new_keyed_table(c(labels, if (is_dated) list(year = rows$year), columns), names(labels), row_count(rows))
}

assumption_names <- c("e0_female", "e0_male", "tfr", "mean_age_at_birth", "migration")

# The names of the figures that the checked tables give. `data` is the user's mortality.
given_assumptions <- function(tables, data) {
  sexes <- if (!is.null(tables$mortality)) sexes_in(tables$mortality)
  if (!is.null(sexes) && length(sexes) == 0) {
    sexes <- if (any(has_columns(data, c("population", "NFx")))) sex_female else each_sex
  }
  assumption_names[c(each_sex %in% sexes, rep(!is.null(tables$fertility), 2), !is.null(tables$migration))]
}

# The `unit` and `year` of each row of the result. Without any years, the year is 0.
assumption_rows <- function(tables, joined, start, to, variants) {
  units <- seq_len(row_count(joined$keys))
  shifts <- if (!is.null(tables$fertility) && any(c("low_fertility", "high_fertility") %in% variants)) c(5L, 10L)
  common <- if (!is.null(start)) start + c(0L, shifts[start + shifts < to]) else if (!has_any_year(tables)) 0L
  dates_in <- function(name) {
    table <- tables[[name]]
    if (!is.null(table$schedules$year)) {
      dates <- lapply(table$schedules[c("key", "year")], `[`, starts_date(table))
      key <- joined$units[[name]]
      size <- tabulate(dates$key, row_count(table$keys))[key]
      year <- dates$year[sequence(size, from = match(key, dates$key))]
      vctrs::data_frame(unit = rep(units, size), year = pmax(year, start %||% year))
    }
  }
  rows <- vctrs::data_frame(unit = rep(units, each = length(common)), year = rep(as.integer(common), length(units)))
  rows <- vctrs::vec_sort(vctrs::vec_unique(vctrs::vec_rbind(rows, !!!lapply(names(tables), dates_in))))
  if (is.null(start) && has_any_year(tables)) vctrs::vec_slice(rows, rows$year < to) else rows
}
