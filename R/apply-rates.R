#' Turn a projection into pupils, households or workers
#'
#' `apply_rates()` estimates how many people will be at school, in work or in need of care, or how many households there
#' will be. It multiplies the projected people of each age by a rate that you give, such as the share who are at school.
#' The rates may have other age groups than the projection. If a group of the rates includes only a part of a group of
#' the projection, that group is split with a smooth curve, as in [sum_ages()], and a message names it.
#'
#' For households, give *headship rates*: the share of the people of each age who are the head of a household. Each
#' household has one head, so the number of heads is the number of households.
#'
#' @section The ages of the rates:
#' Labels such as `"6-11"` and `"85+"` say exactly which ages a rate is for, so they are the safest choice. Ages that
#' are not in `rates` are taken to have a rate of 0, and have no rows in the result. The open age group of the
#' projection (its last one, such as 85+) cannot be split, so it must have one rate for all its ages, or no rate.
#'
#' If `age` holds plain numbers, each number starts a group that runs up to the next number. The last group is as wide
#' as the one before it, so the ages 5, 10 and 15 cover 5 to 19. The last group is taken to be open only if it starts at
#' 75 or later, or if it would reach into the open group of the projection.
#'
#' Where the numbers could be misunderstood, a message says how they were read. That happens if the groups have
#' different widths, if there is only one age, or if the last age is 50 or more. Numbers that seem to skip some ages,
#' such as 5, 10, 60 and 65, are an error. With labels, none of these doubts arises.
#'
#' @section Years, sexes and keys:
#' A *key* is a column, such as `area`, that tells several populations apart; see [cohortcast-tables].
#'
#' * The rates of a `year` apply until the next year in `rates`, and those of the last year apply from then on. They are
#'   not interpolated. The first year of `rates` must be no later than that of the projection. Rates without `year`
#'   apply to all years.
#' * Rates without `sex`, or for both sexes together, are used for each sex. If there are rates for one sex only, the
#'   other sex is taken to have a rate of 0. It has no rows in the result, and a message says so.
#' * If `rates` lacks a key of the projection, such as `area` or `variant`, the same rates are used for all values of
#'   that key. If `rates` has the key, it needs rows for every value of it.
#' * `rates` may have keys of its own, such as the type of household. If a column of labels tells its rows apart, you
#'   need not name it in `by`. The result then repeats the same people for each type, so you can add up `count` over the
#'   types, but not `population`.
#'
#' @param projection A data frame with `age` and `population`, such as a result of [project_ccm()]. It may also be in
#'   the lecture layout, with columns like those of [sweden1993], or be a result of [forecast_areas()], whose
#'   `population` is used. See [cohortcast-tables].
#' @param rates A data frame with `age` and `rate`, and optionally `year`, `sex` and keys. A rate is per person, so
#'   write 0.6 for 60%. It may exceed 1, as for visits to a doctor. If the rates look like percentages, you get a
#'   message or a warning.
#' @param by The key columns of either table, as names without quotes (tidy-select) or as strings. If it names only
#'   columns that `projection` lacks, they are used in addition to the keys that `projection` already has.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and `sex` if `projection` has them, and these columns:
#' * `age` is the first age of each group of `rates`.
#' * `population` is the number of people in that group.
#' * `count` is `population` multiplied by the rate.
#' @seealso [sum_ages()]
#' @examples
#' # All these rates are made up.
#' projection <- project_ccm(sweden1993, start = 1993, to = 2003)
#'
#' # Pupils
#' enrolment <- data.frame(age = c("7-15", "16-18"), rate = c(0.99, 0.85))
#' apply_rates(projection, enrolment)
#'
#' # Households of two types, by headship rates
#' headship <- data.frame(
#'   type = rep(c("one person", "larger"), each = 3),
#'   age = c("18-29", "30-64", "65+"),
#'   rate = c(0.25, 0.15, 0.4, 0.2, 0.4, 0.28)
#' )
#' households <- apply_rates(projection, headship)
#' households
#'
#' # The labour force, with more older women at work from 2003
#' participation <- data.frame(
#'   year = rep(c(1993, 2003), each = 4),
#'   sex = rep(c("female", "male"), each = 2),
#'   age = c("20-54", "55-64"),
#'   rate = c(0.85, 0.6, 0.9, 0.72, 0.85, 0.7, 0.9, 0.72)
#' )
#' apply_rates(projection, participation)
#'
#' # People in need of care
#' care <- data.frame(age = c("65-74", "75-84", "85+"), rate = c(0.03, 0.12, 0.45))
#' apply_rates(projection, care)
#'
#' @examplesIf rlang::is_installed("dplyr")
#' # dplyr adds up whatever is not in group_by(): here the areas, sexes and ages.
#' areas <- rbind(cbind(area = "North", sweden1993), cbind(area = "South", sweden1993))
#' project_ccm(areas, start = 1993, to = 2003, by = area) |>
#'   apply_rates(headship) |>
#'   dplyr::group_by(year, type) |>
#'   dplyr::summarise(households = sum(count), .groups = "drop")
#' @export
apply_rates <- function(projection, rates, ..., by = NULL) {
  check_no_dots(...)
  projection <- people_to_sum(projection, "projection", c(
    "Simulate with `keep = TRUE`, pass `$trajectories`, and take quantiles of the counts over `.sim`.",
    "For people in bands of ages, give `ages = ` to `simulate_ccm()` or `forecast_ccm()`."
  ))
  check_data_frame(rates)
  require_columns(rates, c(age_column_name(rates), "rate"), "rates")
  keys <- find_rate_keys(rlang::enquo(by), projection, rates)
  people <- as_people_by_age(projection, keys, "projection")
  table <- as_schedule_table(rates, "rates", keys, "rate")
  joined <- join_keys(list(projection = people, rates = table), keys)
  table <- keep_keys(table, joined$units$rates)
  check_values(table, "rate", remedy = "Give a rate of 0 or more in every row, or drop the rows without a rate.")
  check_no_overlaps(table)
  point_out_percentages(table)
  inform_if_own_keys_differ(joined, people)
  runs <- pair_with_rates(people, table, joined)
  sets <- rate_groups(keep_schedules(table, seq_along(table$schedules$key) %in% runs$rates), people)
  set <- table$schedules$grid[runs$rates]
  size <- sets$size[set]
  check_result_size(sum(as.double(size)), joined$keys, bytes = 3 * 4 + 5 * 8)
  values <- table$values$rate[schedule_cells(table, runs$rates)$row]
  columns <- sum_bands(people, sets, runs$people, set, rate_words, values)
  new_result(joined$keys, runs, size, list(age = sets$from, first = sets$first[set]), columns)
}

rate_words <- list(
  subject = "An age group of `rates`",
  open_remedy = function(from, open_age) {
    sprintf("Otherwise end `rates` with one rate for all of that group, labelled \"%d+\", or stop below it.", open_age)
  }
)

# Visits or days per head can be this high too, so it is never an error.
point_out_percentages <- function(table) {
  highest <- max(table$values$rate[schedule_cells(table)$row])
  if (highest > 15 && highest <= 110 && is_judging()) {
    signal <- if (highest >= 50) warn_input else inform_input
    signal(
      "percentages", sprintf("`rate` in `rates` reaches %s for each person.", format_value(highest)),
      i = "If these are percentages, divide them by 100. Amounts per person, such as visits, need no change."
    )
  }
}
