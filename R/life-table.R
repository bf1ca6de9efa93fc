#' Build life tables
#'
#' Makes a life table, which shows how many of a group of newborns would survive to each age and how long they would
#' live. There is one for every population, year and sex in a table of mortality. The function can also follow birth
#' cohorts through the years, combine the two sexes, and give confidence intervals for life expectancy. You can use
#' these options together.
#'
#' @section Columns of a life table:
#' Each row is for the age group that starts at age `x` and is `n` years wide. The last group has no upper limit, and is
#' called the *open group*.
#'
#' | Column | Meaning |
#' | --- | --- |
#' | `mx` | The death rate, in deaths per person per year |
#' | `ax` | The average number of years lived in the group by those who die in it |
#' | `qx` | The probability that a person who reaches age `x` dies in the group |
#' | `lx` | The number who survive to age `x`. Its first value is the *radix*. |
#' | `dx` | The number who die in the group |
#' | `Lx` | The person-years lived in the group |
#' | `Tx` | The person-years lived above age `x` |
#' | `ex` | Life expectancy: the average number of years left to live at age `x` |
#'
#' @section Method:
#' The table follows from \eqn{q_x = n m_x / (1 + (n - a_x) m_x)}{qx = n mx / (1 + (n - ax) mx)} and
#' \eqn{L_x = n l_{x+n} + a_x d_x}{Lx = n l(x+n) + ax dx}. In the open group, `qx = 1` and `ax = 1 / mx`. If `data` has
#' a column `ax`, it is used as given. Otherwise the rule for `ax` depends on the age groups:
#'
#' | Ages | `ax` |
#' | --- | --- |
#' | Single years | 0.5, and Andreev and Kingkade's formula at age 0, as in the Human Mortality Database |
#' | 0, 1, 5, 10, ... | Coale and Demeny's formulas below 5, 2.5 at 5 and 10, and Greville's from 15, as at the UN |
#' | Any other | That of a constant force of mortality: `n + 1 / mx - n / (1 - exp(-n mx))` |
#'
#' A *constant force of mortality* means that the risk of dying is the same throughout the age group. Greville's formula
#' is `2.5 - 25/12 (mx - k)`, with `k = log(m(x+5) / m(x-5)) / 10`. From age 45 its result is at least 0.97. If a rule
#' gives an `ax` outside the group, or a `qx` of 1 or more, a constant force is used at that age instead.
#'
#' The formulas for young children differ by sex. Those for girls are used if there is no `sex`, and for both sexes
#' together. A table may start above age 0. An *abridged* table, one with the ages 0, 1, 5, 10 and so on, then uses a
#' constant force at every age, as other tables of five-year groups do.
#'
#' At the oldest ages so few people are alive that observed rates are often zero or missing. Above age 95, such a rate
#' is replaced by the last positive rate before it, with a message.
#'
#' @section Tables without death rates:
#' * **From `qx`.** The death rates are those that give these probabilities under the rules above. The open group's rate
#'   is 1 divided by its life expectancy, if the table gives that as `ax`, as `ex`, or as `Tx` with `lx`. Otherwise, if
#'   the last `qx` is below 1, it is the constant force that gives that `qx`. Failing both, it is the rate of the
#'   group before it, multiplied by that rate's ratio to the one before. This ratio is kept between 1 and 2.
#' * **From `Lx` with `lx`.** All the other columns follow exactly.
#' * **From `Lx` or `sx` alone.** `sx` holds survival ratios, as described in [cohortcast-tables]. `lx` is interpolated
#'   between the middles of the age groups. `Lx`, `Tx` and life expectancy at birth are exact, and the other columns are
#'   estimates.
#' * **From `ex` alone.** The death rates are those that reproduce it at every age, under the rules above.
#' * **From `lx` or `dx`.** These may have any radix, and the last `dx` must count everyone who reaches the last age.
#'   The rates of all groups but the open one follow from the rules above. If the table also has `ax`, `ex` or `Tx`,
#'   that column gives the open group's rate and the table's own `ax`. It may be `NA` at all ages but the last.
#'
#' With `lx` or `dx` and none of those three columns, the open group's rate is extrapolated, with a message. In tables
#' of single years and in abridged tables, mortality is assumed to go on rising as it does over the last ten years of
#' age (Gompertz's law). With other groups, such as 0-4, 5-9 and so on, the rate is extrapolated as it is from `qx`.
#' That can overstate life expectancy by several years if many people reach the open group, so give the last `ex` if you
#' have it.
#'
#' Published columns are rounded. That hardly changes life expectancy or a projection's totals. But the rate at a single
#' young age can be far from the truth, or 0, especially if it comes from `ex`. So use `mx` to fit a forecast, if you
#' have it. At ages where `lx` has fallen to 0, the last rate before them is used. Two different rates can give the same
#' survivors if they are above about 0.6 in five-year groups, or 1.5 in single years, so such a rate may not be
#' recovered. `docs/accuracy.md`, in the package's sources, measures these errors.
#'
#' @section Cohort life tables:
#' A *period* life table applies the rates of one year to a whole life. With `type = "cohort"`, the table instead
#' follows a *cohort*, the people born in one year, and uses the rates of the years in which they reach each age. The
#' result has the column `cohort`, the year of birth, in place of `year`.
#'
#' People born in 1950 are aged 30 partly in 1980 and partly in 1981, so their rate is the mean of those two years'
#' rates. In a wider age group, each year is weighted by the time that the cohort spends in the group during that year.
#' The open group is treated as if it were as wide as the group before it. So at 100+, the cohort of 1950 gets the mean
#' of the rates of 2050 and 2051, and gains nothing from later years. This matters little if the open group starts at a
#' high age. If you give `ax`, it is averaged in the same way as the rates. Other measures of mortality are first turned
#' into rates.
#'
#' The rates of a year apply until the next year in the table. The last year's rates apply for as long as the shorter of
#' the last two intervals between years, and for ten years at most. With five-year age groups and five-year periods, as
#' at the United Nations, a cohort is born over five years too. Then `cohort` 1950 means the people born from 1950 to
#' 1954, and their rate in a five-year group is the mean of two periods.
#'
#' A cohort is left out, with a message, unless the table follows it from the table's first age into the open group. To
#' complete the cohorts that are still alive, add the rows of a forecast from [fit_mortality()] or [fit_lee_carter()] to
#' the observed rates. A table that starts at age 65 follows each cohort from 65, and so needs fewer years.
#'
#' The observed rows may have `deaths` and `exposure` where the forecast has `mx`, as `dplyr::bind_rows()` leaves them.
#' If they have another measure, such as `qx`, pass them through `life_table()` before you bind them.
#'
#' @section Both sexes together:
#' With `sexes = "together"`, the result's `sex` is `"total"`. If `data` has `exposure` (person-years) as well as
#' `deaths` or `mx`, the deaths and exposures of the two sexes are added up, and the table is made from the resulting
#' rates. Otherwise the `lx` and `Lx` of the two sexes are added in the proportion of the sex ratio at birth, `srb`, and
#' the other columns follow from these. Life expectancy at birth is then `(female + srb * male) / (1 + srb)`. The two
#' methods differ a little, because a real population does not have the life table's sex ratio at each age. If some
#' years have `mx` but no `exposure`, as a forecast does, the second method is used for all years, with a message.
#'
#' If `data` has only rows for both sexes together, they are used as they are. If it also has rows for each sex, the
#' rows for both together are dropped.
#'
#' @section Confidence intervals:
#' In a small population, the number of deaths varies by chance. With `level`, the result also has `ex_lower` and
#' `ex_upper`. These are life expectancy minus and plus a multiple of its standard error, such as 1.96 for a level of
#' 0.95. The lower bound is never below 0.
#'
#' The standard error comes from Chiang's method, in which `qx` has the variance `qx^2 (1 - qx) / deaths`. An age
#' without deaths adds no variance. Life expectancy in the open group has the variance `ex^2 / deaths`. A cohort's rate
#' is a mean of several years' rates, and has the variance of that mean.
#'
#' `deaths` and `exposure` must count people and person-years, not thousands. To pool several years, add up both. The
#' interval covers only chance, and not errors in the counts or the uncertainty of a forecast. It is less reliable for a
#' population of a few thousand, and at ages above which there are few deaths. `docs/accuracy.md`, in the package's
#' sources, says how often it contains the true value.
#'
#' @param data A data frame with `age` and a measure of mortality. The first of these that it has is used: `mx`,
#'   `deaths` with `exposure`, `qx`, `Lx`, `sx`, `lx`, `dx` or `ex`. It may also have `year`, `sex`, `ax` and `lx`. See
#'   [cohortcast-tables].
#' @param radix A positive number: `lx` at the first age of the result.
#' @param type A string: `"period"` for a table for each calendar year, or `"cohort"` for one for each year of birth.
#' @param sexes A string: `"apart"` for a table for each sex, or `"together"` for one table for both.
#' @param srb A number: the sex ratio at birth, in boys per girl, for `sexes = "together"`. If `data` has a column
#'   `srb`, its mean in each population and year is used instead, and a cohort gets that of its year of birth. For a
#'   table that starts above age 0, you must give this argument, as the number of men per woman at the first age.
#' @param level `NULL`, or a number between 0 and 1, such as 0.95: the confidence level of an interval for `ex`. For
#'   this, `data` must have `exposure` as well as `deaths` or `mx`.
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
  table <- with_exposure_needed(table, data, is_together, level)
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

with_exposure_needed <- function(table, data, is_together, level) {
  if (!is.null(level)) {
    return(with_exposure_of_rates(table, data))
  }
  if (is_together) without_partial_exposure(with_exposure_of_rates(table, data)) else table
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
