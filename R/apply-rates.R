#' Turn a projection into pupils, households or workers
#'
#' Multiplies the people of each age by a rate, such as the share who are at school, in work or in need of care. The
#' rates may have other age groups than the projection. Where one of them cuts a group of the projection, that group is
#' split smoothly, as in [sum_ages()], and a message names it.
#'
#' A *headship rate* is the share of the people of an age who head a household. Each household has one head, so the
#' count of heads is the number of households.
#'
#' @section The ages of the rates:
#' Labels such as `"6-11"` and `"85+"` say exactly which ages a rate is for. Ages that `rates` lacks count 0, and have
#' no rows in the result. The projection's open group cannot be split, so it needs one rate or none.
#'
#' A bare number starts a group that runs to the next number. The last group is as wide as the one before it, so 5, 10
#' and 15 end at 19. It is open only if it starts at 75 or later, or would reach into the projection's open group. A
#' message gives the reading where there is doubt: for uneven groups, a lone age, or a last age of 50 or more. Numbers
#' that seem to skip ages, such as 5, 10, 60 and 65, are an error. Labels settle all of these.
#'
#' @section Years, sexes and keys:
#' * The rates of a `year` hold until the next year given, and the last go on. They are not interpolated, and must
#'   start no later than the projection. Rates without `year` hold throughout.
#' * Rates without `sex`, or for both sexes together, serve each sex. With rates for one sex only, the other counts 0,
#'   has no rows, and is named in a message.
#' * Rates that lack a key of the projection, such as `area` or `variant`, serve all its values. If they have the key,
#'   they need every value of it.
#' * `rates` may have keys of its own, such as the type of household. A column of labels that tells its rows apart is
#'   found without `by`. Each type then repeats the same people, so add up `count` over the types, but not `population`.
#'
#' @param projection A data frame with `age` and `population`, such as a result of [project_ccm()], or in the lecture
#'   layout; or a result of [forecast_areas()], whose `population` is used. See [cohortcast-tables].
#' @param rates A data frame with `age` and `rate`, and optionally `year`, `sex` and keys. A rate is per person: write
#'   0.6 for 60%. It may exceed 1, as for visits to a doctor, but rates that look like percentages are pointed out.
#' @param by The key columns of either table, by tidy-select or as strings. If it names only columns that `projection`
#'   lacks, they are added to the keys that `projection` remembers.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and `sex` if `projection` has them, and:
#' * `age`: the lower bound of each group of `rates`.
#' * `population`: the people in that group.
#' * `count`: `population` times the rate.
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
  check_values(table, "rate", remedy = "Give a rate of 0 or more in every row, or drop the rows that count 0.")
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
      i = "If these are percentages, divide them by 100. Amounts per head, such as visits, are right as they are."
    )
  }
}
