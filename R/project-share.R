#' Project areas as shares of a larger population
#'
#' Divides the projected total of a larger population, such as a country, among the areas within it. The larger
#' population is called the *parent*.
#'
#' The *launch* is the year from which the projection starts, and the *base* is an earlier year. Suppose that an area
#' has `Pb` people at the base and `P0` at the launch, `y` years later, and that the parent has `Tb` and `T0`. If the
#' parent has `T` people `t` years after the launch, the area's population depends on `method`:
#'
#' * `"constant"`: the area keeps its share of the parent, and has `T * P0 / T0`.
#' * `"shift"`: its share goes on changing as it did, so it has `T * (P0 / T0 + (P0 / T0 - Pb / Tb) * t / y)`.
#' * `"growth"`: it keeps its share of the parent's growth, and has `P0 + (T - T0) * (P0 - Pb) / (T0 - Tb)`. This suits
#'   a parent that goes on changing in the same direction. If the parent turns from growth to decline, or the reverse,
#'   every area changes direction too.
#'
#' A negative result is set to 0, with a warning, and the other areas are scaled so that they still add up to the
#' parent. Tables by age or sex are added up to totals, as in [fit_trend()].
#'
#' @section Areas that are part of the parent:
#' The areas are taken to make up the whole parent if its total at the launch is within 0.01% of their sum, or if
#' `parent` does not have the launch year. The results then add up to the parent.
#'
#' The parent may also be larger than the areas' sum, as when you project one town in a county. The rest of the parent
#' is then projected as one more area and left out of the result, with a message. In that case `"shift"` and `"growth"`
#' also need the parent's total in the base year. It is an error if the areas add up to more than their parent.
#'
#' @param population A data frame with `year`, `population` and the keys (the columns, such as an area, that tell
#'   populations apart; see [cohortcast-tables]).
#' @param parent A data frame with `year` and `population`, such as a result of [project_trend()] or [project_ccm()]. A
#'   key that both tables have says which parent each area belongs to. A key that only `parent` has gives scenarios, and
#'   the areas are projected under each.
#' @param method A string that says how the parent is divided: `"constant"`, `"shift"` or `"growth"`.
#' @param start A whole number: the launch year. The default is the latest year of `population`.
#' @param base A whole number: the base year, which only `"shift"` and `"growth"` use. The default is the latest year
#'   before the launch.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and `population`, for the years of `parent` after the launch.
#' @references Smith, S. K., Tayman, J. and Swanson, D. A. (2013). *A Practitioner's Guide to State and Local
#'   Population Projections*. Springer.
#' @examples
#' # Two made-up towns and their county.
#' towns <- data.frame(
#'   town = c("A", "B"), year = rep(c(2010, 2020), each = 2), population = c(400, 600, 500, 600)
#' )
#' county <- data.frame(year = c(2020, 2030, 2040), population = c(1100, 1200, 1250))
#' project_share(towns, county, method = "shift", by = town)
#' @export
project_share <- function(population, parent, ..., method = c("constant", "shift", "growth"), start = NULL,
                          base = NULL, by = NULL) {
  check_no_dots(...)
  check_data_frame(population)
  check_data_frame(parent)
  method <- check_choice(method, c("constant", "shift", "growth"))
  keys <- find_keys_of_totals(rlang::enquo(by), list(population, parent))
  areas <- as_dated_population(population, keys, "population")
  parents <- as_dated_population(parent, keys, "parent")
  joined <- join_keys(list(population = areas, parent = parents), keys)
  launch <- launch_year(areas, start)
  keep_years(areas, launch)
  base <- share_base_year(areas, base, launch, method)
  areas <- total_histories(keep_years(areas, unique(c(base, launch)), "base"))

  used <- unique(joined$units$parent)
  n_years <- count_parent_years(parents, used, launch)[joined$units$parent]
  year <- parents$schedules$year
  parents <- total_histories(keep_schedules(parents, parents$schedules$key %in% used & (year >= launch | year == base)))
  rows <- check_result_size(sum(as.double(n_years)), joined$keys, bytes = 4 + 8)
  input <- list(
    method = method, base = base, launch = launch, areas = areas, parents = parents, units = joined$units, rows = rows
  )
  shared <- call_engine(rs_project_share, input, function(fault) explain_shares(fault, parents$keys))
  assumed <- setdiff(used, parents$key[parents$year == launch])
  report_shares(shared, joined$keys, parents, assumed, launch)
  warn_if_parent_leaps(areas, parents, joined$units, assumed, launch)

  first <- cumsum(parents$count)[joined$units$parent] - n_years + 1L
  columns <- c(list(year = parents$year[sequence(n_years, first)]), shared$columns)
  new_result(joined$keys, list(key = seq_along(n_years)), n_years, NULL, columns)
}

# Constant shares need no second date, so their base is the launch.
share_base_year <- function(areas, base, launch, method) {
  base <- if (!is.null(base)) check_base_year(base, launch)
  earlier <- areas$schedules$year[areas$schedules$year < launch]
  if (method != "constant" && length(earlier) == 0) {
    stop_keys(
      "year", sprintf("`population` needs two dates for the method \"%s\".", method),
      areas$keys, seq_len(row_count(areas$keys)), paste("no year before", launch),
      "Add the population of an earlier year, or use `method = \"constant\"`."
    )
  }
  if (method == "constant") launch else base %||% max(earlier)
}

# How many years each parent has after the launch.
count_parent_years <- function(parents, used, launch) {
  is_future <- starts_date(parents) & parents$schedules$year > launch
  count <- tabulate(parents$schedules$key[is_future], row_count(parents$keys))
  none <- used[count[used] == 0]
  if (length(none) > 0) {
    stop_keys(
      "year", "`parent` must have years after the launch.", parents$keys, none, paste("no year after", launch),
      if (length(none) < length(used)) {
        "Add their later years. If these rows are the past of the other variants, repeat them for each variant instead."
      } else {
        "Project the parent first, as with `project_trend()`, and bind the result to its past totals."
      }
    )
  }
  count
}

explain_shares <- function(fault, keys) {
  refuse <- function(class, headline, facts, remedy) {
    stop_keys(class, headline, keys, fault$parent + 1, facts, remedy, year = fault$year)
  }
  switch(fault$kind,
    areas_exceed_parent = refuse(
      "contradiction", "The areas of `population` add up to more than `parent`.",
      sprintf("the areas have %s people, and the parent %s", format_value(fault$areas), format_value(fault$total)),
      "Check the units, and that no area is a sum of others. If the sources differ, drop that year from `parent`."
    ),
    no_base = refuse(
      "missing_cells", "`parent` has more people than the areas, so it needs the base year too.", "no total",
      "Add it, or use `method = \"constant\"`."
    ),
    empty_parent = refuse(
      "value", "The areas have no people, so their shares of the parent cannot be found.", "the areas add up to 0",
      "Choose other years with `base` and `start`, or leave these areas out."
    ),
    no_growth = refuse(
      "value", "The parent did not grow, so the areas have no shares of its growth.",
      "the same total at the base and launch",
      "Use `method = \"shift\"`, or another `base`."
    )
  )
}

# Areas that are a small part of a parent, but are taken for all of it, get all of its people.
warn_if_parent_leaps <- function(areas, parents, units, assumed, launch) {
  own <- sum_groups(areas$total[areas$year == launch][units$population], units$parent)[assumed]
  first <- which(parents$year > launch)[match(assumed, parents$key[parents$year > launch])]
  factor <- parents$total[first] / own
  # No large population has grown by 10% a year for long.
  leaps <- which(factor > pmax(far_factor, 1.1^(parents$year[first] - launch)))
  if (length(leaps) > 0) {
    warn_input(
      "far_from_totals",
      sprintf(
        "`parent` has %.3g times the areas' people in its first year, %d, and all are divided among the areas.",
        factor[[leaps[[1]]]], parents$year[[first[[leaps[[1]]]]]]
      ),
      i = sprintf("Check the units. If the areas are only a part of `parent`, add its total in %d.", launch)
    )
  }
}

# `assumed` are the parents without a launch year.
report_shares <- function(shared, keys, parents, assumed, launch) {
  if (length(assumed) > 0) {
    inform_input(
      "whole_parent",
      sprintf("`parent` has no total for the launch in %d, so the areas are taken to be all of it.", launch),
      if (length(parents$keys) > 0) key_bullets(parents$keys, assumed, "no total"),
      i = "If they are only a part, add that year to `parent`."
    )
  }
  if (length(shared$partial) > 0) {
    inform_input(
      "part_of_parent",
      "The areas are only a part of `parent`, so the results need not add up to it.",
      if (length(parents$keys) > 0) key_bullets(parents$keys, shared$partial, "more people than in its areas"),
      i = sprintf("If they are all of it, keep only the years of `parent` after %d.", launch)
    )
  }
  own <- shared$emptied
  rest <- shared$rest_emptied
  if (length(own$key) + length(rest$key) > 0) {
    warn_input(
      "negative_total",
      "Some totals fell below 0. They were set to 0, and the others scaled to meet `parent`.",
      if (length(own$key) > 0) key_bullets(keys, own$key, "the first total below 0", own$year),
      if (length(rest$key) > 0) key_bullets(parents$keys, rest$key, "the rest of the parent is below 0", rest$year),
      i = "With `method = \"constant\"`, no total falls below 0."
    )
  }
}
