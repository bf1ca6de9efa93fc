#' Draw a population pyramid
#'
#' Draws men to the left and women to the right, with a panel for each key. The latest year is drawn as bars, and
#' earlier years as outlines over them. A table of one sex, of both sexes together or without `sex` gets bars side by
#' side instead, unless these would be too thin to tell apart, as with single years of age. More than four years get a
#' panel each.
#'
#' A bar's area is proportional to its people. Where all age groups have one width, its length is `population`.
#' Where they do not, its length is `population / width`, and the axis reads "per year of age". The last group is
#' open, and is drawn as wide as the one below it. A group with nobody in it keeps its row.
#'
#' Counts and age groups are checked only in the years that are drawn. In those, every key needs the same sexes.
#'
#' Where `age` is a factor, a level that has no row is drawn as an empty group; use [droplevels()] to leave such levels
#' out. People of unknown or another sex are left out, of shares too, with a warning of class
#' `cohortcast_warning_other_sex_dropped` that says how many they are.
#'
#' Titles and captions, also those that you add, are broken into lines that fit the picture.
#'
#' @section Simulations:
#' The bars of a simulation reach to each cell's median, or else its mean, which a line marks. Around that line, bands
#' in tints of the bar's colour show the intervals, paired as in [plot_fan()].
#' An interval holds for its own age and sex, and neither intervals nor medians
#' add up to those of a wider group. So `share`, `by` and `compare` are refused. The launch is an outline over one later
#' year; any other choice of years gets a panel for each.
#'
#' @section Forecasts of areas:
#' A result of [forecast_areas()], or its table `by_age`, is drawn as a simulation is, with bars that reach to
#' `population`. Each area has a scale of its own, unless `scales` is `"fixed"`. If there are more areas than
#' `max_panels` has room for, the largest are drawn, and the subtitle says so; `keys` chooses others. With `share` or
#' `compare` it is drawn as any other table is, without intervals.
#'
#' @param data,object A data frame with `age` and `population`, and optionally `year`, `sex` and keys, such as a
#'   result of [project_ccm()]; a table in the lecture layout; or a result of [stable_population()], which is always
#'   drawn as shares. See [cohortcast-tables]. `plot_pyramid()` also takes a result of [simulate_ccm()] or
#'   [forecast_areas()].
#' @param years A vector of whole numbers: the years to draw. By default the first and the last that every key has,
#'   or with `compare` only the last.
#' @param ... For `autoplot()`, the arguments of `plot_pyramid()`. Otherwise empty: later arguments must be named.
#' @param by The key columns, by tidy-select or as strings. By default the table's groups and the keys it remembers.
#' @param compare One column, bare or as a string, whose values (at most four) share a panel, such as observed and
#'   projected. The last in sorted order, or a factor's last level, is drawn as bars, and the others as outlines.
#'   Years then get a panel each.
#' @param share `TRUE` or `FALSE`: whether to draw each cell as a share of all the people of its key and year,
#'   `population / sum(population)`. Use it to compare the shapes of populations of different sizes.
#' @param keys The populations to draw: `NULL` for all, a vector of values if there is one key, or a named list of such
#'   vectors, as in `list(country = c("Japan", "Kenya"), scenario = "low")`.
#' @param max_panels A whole number. A plot that needs more panels is refused.
#' @param scales `"fixed"` gives all panels one scale of people. `"free"` gives each key its own, which its years share,
#'   and the caption says so. `"auto"` is `"free"` if one key's longest bar is under a third of another's.
#' @return A ggplot.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*. Blackwell.
#' @examples
#' plot_pyramid(sweden1993)
#'
#' projection <- project_ccm(sweden1993, start = 1993, to = 2043)
#' autoplot(projection)
#' plot_pyramid(projection, years = c(1993, 2018, 2043), share = TRUE)
#' plot_pyramid(projection[projection$sex == "female", ], years = c(1993, 1998))
#'
#' # A made-up scenario with a fifth fewer births
#' fewer <- project_ccm(transform(sweden1993, Fx = 0.8 * Fx), start = 1993, to = 2043)
#' both <- rbind(
#'   transform(projection, fertility = "as in 1993"), transform(fewer, fertility = "lower")
#' )
#' plot_pyramid(both, compare = fertility)
#'
#' autoplot(stable_population(leslie_matrix(sweden1993, sex = "both")))
#' @export
plot_pyramid <- function(data, years = NULL, ..., by = NULL, compare = NULL, share = FALSE, keys = NULL,
                         max_panels = 24, scales = c("auto", "fixed", "free")) {
  check_no_dots(...)
  check_given(data, "data")
  years <- check_years(years)
  share <- check_flag(share)
  max_panels <- check_whole(max_panels, min = 1)
  scales <- check_choice(scales, c("auto", "fixed", "free"))
  if (is_simulation(data)) {
    check_drawable(rlang::enquo(by), rlang::enquo(compare), share)
    return(simulation_pyramid(data, years, keys, max_panels, scales))
  }
  if (!share && rlang::quo_is_null(rlang::enquo(compare)) && has_cell_intervals(data)) {
    return(area_pyramid(data, years, rlang::enquo(by), keys, max_panels, scales))
  }
  cells <- check_data_frame(cells_if_area_forecast(data), "data")
  keys <- name_areas(keys, data)
  table_pyramid(cells, years, rlang::enquo(by), rlang::enquo(compare), share, keys, max_panels, scales)
}

table_pyramid <- function(data, years, by, compare, share, keys, max_panels, scales) {
  is_stable <- inherits(data, "cohortcast_stable") && has_columns(data, "share") && !has_columns(data, "population")
  if (is_stable) {
    names(data)[fold_case(names(data)) == "share"] <- "population"
  }
  compare <- find_compared(compare, data)
  key_names <- union(find_keys(by, list(data)), compare)
  table <- as_pyramid(filter_keys(data, key_names, keys), key_names, years, !is.null(compare), "data")
  bars <- pyramid_bars(table, compare, share && !is_stable, max_panels)

  lone_year <- unique(table$schedules$year)
  plot <- if (has_two_sides(bars) || is_too_fine_for_strips(bars)) draw_back_to_back(bars) else draw_side_by_side(bars)
  frame_pyramid(plot, bars, share || is_stable, scales) +
    ggplot2::labs(subtitle = if (!is.null(compare) && length(lone_year) == 1) as.character(lone_year))
}

has_two_sides <- function(bars) {
  vctrs::vec_unique_count(bars$sex) == 2
}

# Men go to the left only of women.
bar_sides <- function(bars) {
  ifelse(has_two_sides(bars) & bars$sex %in% "male", -1, 1)
}

#' @rdname plot_pyramid
#' @export
autoplot.cohortcast_stable <- function(object, ...) {
  plot_pyramid(object, ...)
}

check_years <- function(years) {
  if (is.null(years)) {
    return(NULL)
  }
  if (!is.numeric(years) || length(years) == 0 || !isTRUE(all(years == round(years) & abs(years) <= max_year))) {
    stop_argument("years", "one or more whole numbers", years, i = "Give years of the table, or leave it out.")
  }
  sort(unique(as.integer(years)))
}

find_compared <- function(compare, data) {
  column <- select_columns(compare, list(data), "compare")
  if (!is.null(column) && (length(column) != 1 || fold_case(column) %in% c("year", "sex", age_names, measure_names))) {
    stop_input(
      "argument",
      "`compare` must select one key, such as a scenario.",
      x = sprintf("It selects %s.", if (length(column) == 0) "nothing" else enumerate(backtick(column))),
      i = "Name any other keys in `by`, and choose years with `years`."
    )
  }
  column
}
