#' Carry a table to a higher open age
#'
#' Divides the open age group, such as 85+, into further groups up to a new one, such as 100+, for every key, year and
#' sex. Death rates are extended along a curve. A population is shared out by the life table of `mortality`. The ages
#' below the old open age keep their values, and every total stays as it is.
#'
#' **An extended population has too many people at the highest ages.** The method assumes that the older cohorts were
#' born as large as the younger ones and survived as well, and in most countries they were smaller. In tests on real
#' countries, it overstated ages 90-94 by about a fifth, and ages 95-99 by far more. Only the total of the old open
#' group is exact. To plan pensions or care, use counted ages wherever they exist, and see "Populations" below.
#'
#' @section Death rates:
#' The new rates follow Kannisto's curve, a logistic that rises with age and levels off at 1: at age `x` the force of
#' mortality is `1 / (1 + exp(-a - b x))`. Its slope `b` is fitted to the logits of the rates in the last three closed
#' five-year groups. Single years are first pooled into such groups, and of ten-year groups the last two are used. Its
#' level `a` is the one that keeps life expectancy at the old open age, so [life_table()] gives the same results as
#' before at every younger age.
#'
#' Small populations often have irregular rates. A message names the tables to which one of these rules applies, and
#' life expectancy is kept under all of them:
#'
#' * If one of the fitted groups has no deaths, or the slope is not between 0.05 and 0.2, the slope is 0.11.
#' * If the open group's rate is above 0.8, the curve levels off at 1.25 times that rate instead of at 1.
#' * If the open group's rate is low beside that of the ages before it, the new rates start below the last closed one.
#'
#' To smooth such rates first, use [graduate()]. An open group without deaths has no life expectancy, and is an error.
#'
#' @section Populations:
#' The people of the open group are shared out in proportion to `Lx`, the years that a life table's people live in each
#' new group. The life table is that of `mortality` for the same keys and sex, in the latest year that is not after the
#' population's. If it ends too early it is extended first. Without `mortality`, the death rates or `Lx` in `data`
#' itself are used, as in [sweden1993].
#'
#' The shares are those of a population in which all cohorts were born equally large and have always had these death
#' rates. Where the number of old people has been growing, as in most countries, they put far too many people at the
#' highest ages, so use counted ages wherever they exist. Mortality that was observed up to the new open age gives
#' better shares than mortality that has to be extended. The package's `docs/accuracy.md` gives the measured errors.
#'
#' @section Columns:
#' | Column | In the new groups |
#' | --- | --- |
#' | `mx`, `ax`, `qx`, `lx`, `dx`, `Lx`, `Tx`, `ex` | Those of the extended life table, on the scale of `data` |
#' | `deaths` | Shared out by `dx` |
#' | `population`, `exposure`, `migration` and other counts | Shared out by `Lx` |
#' | `fx`, `srb`, `migration_rate`, `emigration_rate` | The open group's value |
#' | A label that is the same at all ages | Repeated |
#' | Any other, including `sx` | Dropped, with a warning |
#'
#' The result gains a column where its life table would otherwise change. It gains `ax` if the groups are 0, 1-4, 5-9
#' and so on, or if `data` has neither death rates nor `Lx`. It gains `lx` if `data` has only `Lx`. The lecture layout
#' has no place for `lx`: it keeps life expectancy at every age below the old open age, but the estimates of `mx` and
#' `qx` in the last closed group change a little.
#'
#' Tables of fertility and migration need no extension. Label the last group of migration as open, as in `"85+"`, and a
#' projection spreads it over the older ages.
#'
#' @param data A data frame with `age`, and with mortality as [life_table()] takes it, a `population`, or both. Its open
#'   group must start at age 50 or above. Pass `sx`, or mortality by `age_reached`, through [life_table()] first.
#' @param open_age A whole number: where the new open group starts. The new groups are as wide as the last closed one,
#'   and must end there. Keys that already have this open age stay as they are. [regroup_ages()] lowers an open age.
#' @param mortality A data frame of mortality in any form and on any age groups, by which the population is shared out.
#'   `NULL` takes it from `data`.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and `sex` if `data` has them, `age` and the extended columns. A key that only
#'   `mortality` has, such as a scenario, is added. The lecture layout stays wide.
#' @references Thatcher, A. R., Kannisto, V. and Vaupel, J. W. (1998). *The Force of Mortality at Ages 80 to 120*.
#'   Odense University Press.
#' @examples
#' # Made-up death rates that end at 85+ keep their life expectancy.
#' age <- seq(0, 85, 5)
#' rates <- data.frame(age, mx = c(0.0002 + 0.00002 * exp(0.1 * (age[-18] + 2.5)), 0.18))
#' longer <- extend_ages(rates, open_age = 100)
#' tail(longer)
#' c(life_table(rates)$ex[[1]], life_table(longer)$ex[[1]])
#'
#' # A population needs death rates. In real populations, the estimates from age 90 on are too high.
#' women <- data.frame(age, population = sweden1993$NFx)
#' tail(extend_ages(women, open_age = 100, mortality = rates))
#'
#' # A table that has both is extended as a whole.
#' extend_ages(sweden1993, open_age = 100) |>
#'   project_ccm(start = 1993, to = 2003) |>
#'   sum_ages(c("85-89", "90+"))
#' @export
extend_ages <- function(data, open_age, ..., mortality = NULL, by = NULL) {
  check_no_dots(...)
  check_data_frame(data)
  if (missing(open_age)) {
    stop_input("argument", "`open_age` is missing.", i = "Say where the open group starts, as in `open_age = 100`.")
  }
  open_age <- check_whole(open_age, min = 0, max = max_age)
  if (!is.null(mortality)) {
    check_data_frame(mortality)
  }
  keys <- find_keys(rlang::enquo(by), c(list(data), if (!is.null(mortality)) list(mortality)))
  table <- as_extendable(data, keys, open_age, has_mortality = !is.null(mortality))
  sources <- list()
  sources$own <- if (has_own_mortality(table)) as_mortality(data, keys, "data", rates_first)
  if (!is.null(mortality)) {
    sources$given <- as_mortality(mortality, keys, "mortality", rates_first, reached = TRUE)
    table <- repeat_for_units(table, join_keys(list(data = table, mortality = sources$given), keys))
  }
  labels <- extended_labels(table, open_age)
  columns <- extend_columns(table, sources, open_age, sum(schedule_sizes(labels)))
  result <- as_result(labels, c(columns, other_columns(data, table, labels, "extended", "extend_ages")))
  open_ages <- replace(last_ages(labels), is.na(stated_open_ages(table)), NA)
  result <- remember_timing(remember_labels_of(result, table, open_ages), timing_of(data))
  if (table$is_lecture) restore_lecture_names(result, data) else result
}

# The table with a copy of its schedules for each unit of `joined`, which may have keys that the table lacks.
repeat_for_units <- function(table, joined) {
  size <- tabulate(table$schedules$key, row_count(table$keys))
  own <- joined$units$data
  table$schedules <- lapply(table$schedules, `[`, sequence(size[own], from = (cumsum(size) - size + 1L)[own]))
  table$schedules$key <- rep.int(seq_along(own), size[own])
  table$keys <- joined$keys
  table
}

# The width of each grid's last closed group, which the new groups take.
last_closed_widths <- function(grids) {
  last <- last_places(grids)
  grids$age[last] - grids$age[pmax(last - 1L, grids$first)]
}

extended_labels <- function(table, open_age) {
  grids <- table$grids
  last <- grids$age[last_places(grids)]
  width <- pmax(last_closed_widths(grids), 1L)
  added <- pmax((open_age - last) %/% width, 0L)
  grid <- c(rep.int(seq_along(last), grids$size), rep.int(seq_along(last), added))
  age <- c(grids$age, sequence(added, from = last + width, by = width))
  table$new_grids <- list(size = grids$size + added, age = age[order(grid)])
  labels <- regrouped_labels(table)
  check_result_size(sum(as.double(schedule_sizes(labels))), table$keys, bytes = 3 * 4 + 8 * (length(table$values) + 1))
  labels
}
