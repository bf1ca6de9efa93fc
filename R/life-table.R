#' Build life tables
#'
#' Makes a life table for every key, year and sex of a mortality table. It can also follow birth cohorts through the
#' years, join the two sexes, and give confidence intervals for life expectancy. These options can be combined.
#'
#' @section Method:
#' In a group `n` years wide, \eqn{q_x = n m_x / (1 + (n - a_x) m_x)}{qx = n mx / (1 + (n - ax) mx)} and
#' \eqn{L_x = n l_{x+n} + a_x d_x}{Lx = n l(x+n) + ax dx}. In the open group `qx = 1` and `ax = 1 / mx`. An `ax` column
#' is used as given. Otherwise the age groups decide:
#'
#' | Ages | `ax` |
#' | --- | --- |
#' | Single years | 0.5, and Andreev and Kingkade's at age 0, as in the Human Mortality Database |
#' | 0, 1, 5, 10, ... | Coale and Demeny's below 5, 2.5 at 5 and 10, Greville's from 15, as at the United Nations |
#' | Any other | A constant force of mortality: `n + 1 / mx - n / (1 - exp(-n mx))` |
#'
#' Greville's is `2.5 - 25/12 (mx - k)` with `k = log(m(x+5) / m(x-5)) / 10`, and at least 0.97 from age 45. Where a
#' rule gives an `ax` outside the group, or a `qx` of 1 or more, that age takes a constant force. Without `sex`, and
#' for both sexes together, the rule for girls applies. A table may start above age 0; an abridged one then
#' takes a constant force at every age, like any other five-year groups.
#'
#' Observed rates run out where almost nobody is alive: above age 95, a zero or missing rate takes the last positive
#' one before it, with a message.
#'
#' @section Tables without death rates:
#' From `qx`, the rates are those that give these probabilities under the rules above. The open group's rate is
#' `1 / ax` if given; else the constant force of a last `qx` below 1; else it rises from the last closed group's as
#' that did from the one before, by a factor from 1 to 2.
#'
#' From `Lx` with `lx`, all follows exactly. From `Lx` or `sx` alone, `lx` is interpolated between the middles of the
#' groups: `Lx`, `Tx` and life expectancy at birth are exact, and the other columns are estimates.
#'
#' From life expectancy, `ex`, alone, the rates are those that give it back under the rules above, at every age.
#'
#' From the survivors, `lx`, or the life table's deaths, `dx`, on any radix, the rates of all closed groups follow in
#' the same way. The last `dx` must hold everyone who reaches the last age. If `ax`, `ex` or `Tx` stands beside them,
#' it gives the open group's rate and the table's own `ax`; it may be `NA` at all ages but the last. Otherwise that
#' rate is extrapolated, with a message. In single years and in abridged tables, mortality goes on rising as over the
#' last ten years of age (Gompertz's law). In other groups, such as 0-4, 5-9, it takes one more step, as from `qx`,
#' which can overstate life expectancy by years if many reach the open group. Give the last `ex` where you have it.
#'
#' Published columns are rounded. That hardly changes life expectancy or a projection's totals, but the rate of a
#' single young age can be far out, or 0, above all from `ex`. Prefer `mx` for fitting a forecast. Where `lx` has run
#' down to 0, the last rate goes on. Two rates above about 0.6 in five-year groups, or 1.5 in single years, can give
#' the same survivors, so such a rate may not come back as it was. The errors are measured in `docs/accuracy.md`.
#'
#' @section Cohort life tables:
#' A period life table applies the rates of one year to a whole life. With `type = "cohort"`, the table follows the
#' people born in one year, a cohort, through the rates of the years in which they reach each age. The result has the
#' key `cohort`, the year of birth, in place of `year`.
#'
#' Those born in 1950 are aged 30 partly in 1980 and partly in 1981, so their rate is the mean of those two years'
#' rates. In a wider age group, each year counts by the time that the cohort spends in the group during it. The open
#' group is treated as if it were as wide as the group before it: at 100+, the cohort of 1950 takes the mean of 2050 and
#' 2051, and gains nothing from later years. Use a high open age, so that this matters little. A given `ax` is averaged
#' like the rates. Other forms of mortality are first turned into rates.
#'
#' Rates hold until the next year that the table has. The last ones hold for the shorter of the two intervals before
#' them, and for ten years at most. With five-year age groups and five-year periods, as at the United Nations, a cohort
#' is born over five years too: `cohort` 1950 is those born from 1950 to 1954, and its rate in a five-year group is the
#' mean of two periods.
#'
#' Cohorts that the table does not follow from its first age into the open group are left out, with a message. To
#' complete those who are still alive, bind a forecast from [fit_mortality()] or [fit_lee_carter()] to the history. A
#' table that starts at 65 follows each cohort from 65, and so needs fewer years.
#'
#' @section Both sexes together:
#' With `sexes = "together"`, the result's `sex` is `"total"`. Where `data` has `exposure` beside `deaths` or `mx`, the
#' deaths and exposures of the two sexes are added up, and the table is made from their rates. Otherwise the two sexes'
#' `lx` and `Lx` are added in the proportion of `srb`, and the other columns follow from these. Life expectancy at birth
#' is then `(female + srb * male) / (1 + srb)`. The two methods differ a little, because a real population does not have
#' the life table's sex ratio at each age.
#'
#' Rows for both sexes together are used as they are where they stand alone, and dropped where both sexes are there too.
#'
#' @section Confidence intervals:
#' In a small population, the number of deaths varies by chance. With `level`, the result gains `ex_lower` and
#' `ex_upper`: life expectancy minus and plus a normal quantile times its standard error, and never below 0. The
#' variance is Chiang's, in which `qx` has the variance `qx^2 (1 - qx) / deaths`, and an age without deaths adds
#' nothing. The open group's life expectancy has the variance `ex^2 / deaths`. A cohort's rates have the variance of
#' the means that they are.
#'
#' `deaths` and `exposure` must count people and person-years, not thousands. To pool several years, add up both. The
#' interval covers chance alone, and not errors in the counts or the uncertainty of a forecast. It is less reliable for
#' a few thousand people, and at ages with few deaths above them. `docs/accuracy.md` in the package's sources says how
#' often it holds the true value.
#'
#' @param data A data frame with `age` and the first found of `mx`, `deaths` with `exposure`, `qx`, `Lx`, `sx`,
#'   `lx`, `dx` or `ex`; optionally `year`, `sex`, `ax` and `lx`. See [cohortcast-tables].
#' @param radix A positive number: `lx` at the first age of the result.
#' @param type `"period"` for a table of each year, or `"cohort"` for one of each year of birth.
#' @param sexes `"apart"` for a table of each sex, or `"together"` for one of both.
#' @param srb A number: the sex ratio at birth, as boys per girl, for `sexes = "together"`. A column `srb` in `data`
#'   takes its place, with its mean in each key and year; a cohort takes that of its birth. For a table that starts
#'   above age 0, you must give this argument, as the men per woman at the first age.
#' @param level `NULL`, or a number between 0 and 1, such as 0.95: the confidence level of an interval for `ex`. It
#'   needs `exposure` beside `deaths` or `mx`.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and `sex` if `data` has them, `age`, `mx`, `ax`, `qx`, `lx`, `dx`, `Lx`, `Tx`
#'   and `ex`. A cohort table has `cohort` in place of `year`, and `level` adds `ex_lower` and `ex_upper`.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapter 3. Blackwell.
#'
#'   Andreev, E. M. and Kingkade, W. W. (2015). Average age at death in infancy and infant mortality level:
#'   reconsidering the Coale-Demeny formulas at current levels of low mortality. *Demographic Research*, 33, 363-390.
#'
#'   Chiang, C. L. (1984). *The Life Table and Its Applications*. Krieger.
#' @examples
#' # Made-up rates that rise by a tenth with each year of age.
#' rates <- data.frame(age = 0:100, mx = c(0.003, 0.00003 * exp(0.095 * 1:100)))
#' life_table(rates)
#'
#' subset(life_table(sweden1993), age == 0, c(sex, ex))
#' life_table(sweden1993, sexes = "together")
#'
#' # Where mortality falls, a cohort lives longer than the period table of its birth says.
#' falling <- merge(rates, data.frame(year = 1950:2060))
#' falling$mx <- falling$mx * 0.99^(falling$year - 1950)
#' subset(life_table(falling), year == 1950 & age == 0, ex)
#' subset(life_table(falling, type = "cohort"), cohort == 1950 & age == 0, ex)
#'
#' # A made-up town of 18,000.
#' town <- data.frame(age = seq(0, 85, 5), exposure = 1000)
#' town$deaths <- round(town$exposure * (0.0002 + 0.00002 * exp(0.1 * (town$age + 2.5))))
#' life_table(town, level = 0.95)[c("age", "ex", "ex_lower", "ex_upper")]
#' @export
life_table <- function(data, ..., by = NULL, radix = 1e5, type = c("period", "cohort"), sexes = c("apart", "together"),
                       srb = 1.05, level = NULL) {
  check_no_dots(...)
  radix <- check_number(radix, above = 0, max = largest)
  is_cohort <- check_choice(type, c("period", "cohort")) == "cohort"
  is_together <- check_choice(sexes, c("apart", "together")) == "together"
  level <- check_level(level)
  check_data_frame(data)
  keys <- find_keys(rlang::enquo(by), list(data), reserved = if (!is.null(level)) c("ex_lower", "ex_upper"))
  table <- as_mortality(data, keys, "data", rates_first, reached = TRUE)
  table <- if (is_together || !is.null(level)) with_exposure_of_rates(table, data) else table
  check_life_table_request(table, data, is_cohort, is_together, level)

  is_pooled <- is_together && !is.null(table$values$exposure)
  if (!missing(srb)) {
    inform_if_srb_unused(srb, is_together, is_pooled)
  }
  table <- check_mortality(if (is_pooled) pool_sexes(table) else table)
  check_newborns_survive(table)
  inform_if_lx_interpolated(table)
  if (is_together && !is_pooled) {
    return(life_tables_by_srb(table, data, srb, is_cohort, radix))
  }
  check_rates_are_exposed(table)
  table <- if (is_cohort) follow_cohorts(table) else table
  if (is.null(level)) plain_life_tables(table, radix) else life_tables_with_limits(table, level, radix)
}

check_life_table_request <- function(table, data, is_cohort, is_together, level) {
  check_not_diagonal(table)
  if (is_cohort) check_can_follow_cohorts(table)
  if (is_together) check_can_join_sexes(table)
  if (!is.null(level)) check_has_counts(table, data)
}

plain_life_tables <- function(table, radix) {
  labels <- without_newborns(table)
  input <- list(mortality = table, radix = radix, rows = life_table_rows(labels))
  as_result(labels, call_engine(rs_life_table, input, explain_rates(list(mortality = table))))
}

life_table_rows <- function(labels, n_columns = 8) {
  check_result_size(sum(schedule_sizes(labels)), labels$keys, bytes = 3 * 4 + n_columns * 8)
}

check_newborns_survive <- function(table) {
  if (isTRUE(table$by_age_reached)) {
    check_cohorts_give_life_table(table)
  } else if (table$measure == "sx") {
    zeros <- cells_beyond(table, "sx", c(.Machine$double.xmin, 1))
    remedy <- paste(
      "If no newborn survives, there is no life table.",
      "Give the share of newborns who survive the step, L(0) / (n l0), which is usually near 1."
    )
    stop_cells(table, "sx", "is 0 for newborns", keep_cells(zeros, zeros$age < 0), remedy, class = "survival")
  }
}

# The table's labels without the row that `sx` has for newborns. A life table is by age, whatever it is made from.
without_newborns <- function(table) {
  if (isTRUE(table$by_age_reached)) {
    table$by_age_reached <- FALSE
  } else if (table$measure == "sx") {
    table$grids$first <- table$grids$first + 1L
    table$grids$size <- table$grids$size - 1L
  }
  table
}
