#' Draw a population pyramid
#'
#' Shows the age and sex structure of a population, with men on the left and women on the right. The latest year is
#' drawn as bars, and earlier years as outlines over the bars. If you draw more than four years, each has its own
#' panel.
#'
#' A table may hold several populations, which are told apart by keys: columns such as an area or a scenario (see
#' [cohortcast-tables]). Each population has its own panel.
#'
#' If the table has only one sex, only both sexes together, or no `sex` column, the years are drawn as bars side by
#' side. Outlines are still used where such bars would be too thin to tell apart, as with single years of age.
#'
#' @section How the bars are drawn:
#' The area of a bar is proportional to the number of people in it. If all age groups have the same width, the length
#' of a bar is `population`. Otherwise it is `population` divided by the width of the group in years, and the axis
#' says "per year of age". The last age group has no upper limit, and its bar is drawn as thick as the one below it.
#'
#' An age group with nobody in it keeps its place. If `age` is a factor, a level that has no row is also drawn as an
#' empty group. Use [droplevels()] to leave such levels out.
#'
#' People whose sex is unknown, or is neither female nor male, are left out of the bars and of the shares. A warning
#' of class `cohortcast_warning_other_sex_dropped` says how many they are.
#'
#' Counts and age groups are checked only in the years that are drawn. In those years, every population must have the
#' same sexes.
#'
#' Titles and captions, including those that you add, are broken into lines that fit the picture.
#'
#' @section Simulations:
#' For a result of [simulate_ccm()], each bar reaches to the median for its age and sex, or to the mean if the
#' simulation has no median. A line marks this value. Around the line, bands in lighter shades of the bar's colour
#' show the prediction intervals, which are made from pairs of quantiles as [plot_fan()] describes.
#'
#' Each interval applies only to its own age and sex. Neither intervals nor medians can be added up to give those of a
#' wider group, so `share`, `by` and `compare` cannot be used with a simulation.
#'
#' If you draw the launch year, in which the simulation starts, and one later year, the launch year is an outline over
#' the later one. With any other choice of years, each year has its own panel.
#'
#' @section Forecasts of areas:
#' A result of [forecast_areas()], or its table `by_age`, is drawn like a simulation, with bars that reach to
#' `population`. Each area has its own scale, unless `scales` is `"fixed"`. If the areas need more panels than
#' `max_panels` allows, the largest areas are drawn, and the subtitle says so. Use `keys` to choose others. With
#' `share` or `compare`, the forecast is drawn like any other table, without intervals.
#'
#' @param data,object A data frame with `age` and `population`, and optionally `year`, `sex` and keys, such as a
#'   result of [project_ccm()]. It may also be a table in the lecture layout, like [sweden1993] (see
#'   [cohortcast-tables]), or a result of [stable_population()], which is always drawn as shares. `plot_pyramid()`
#'   also takes a result of [simulate_ccm()] or [forecast_areas()].
#' @param years A vector of whole numbers: the years to draw. By default they are the first and the last of the years
#'   that every population has. With `compare`, the default is only the last.
#' @param ... For `autoplot()`, the arguments of `plot_pyramid()`. Otherwise it must be empty, so the later arguments
#'   must be named.
#' @param by The key columns, which tell populations apart, as a tidy selection or as strings. By default they are the
#'   columns that the table is grouped by, and the keys that it remembers from the function that made it.
#' @param compare The name of one column, with or without quotes, whose values are drawn in the same panel, such as
#'   "observed" and "projected". It may have at most four values. The last value in sorted order, or the last level of
#'   a factor, is drawn as bars, and the others as outlines. Each year then has its own panel.
#' @param share `TRUE` or `FALSE`: whether to draw each age and sex as a share of its whole population in that year,
#'   `population / sum(population)`. Use it to compare the shapes of populations of different sizes.
#' @param keys The populations to draw. `NULL` draws all of them. If the table has one key column, give a vector of
#'   its values. Otherwise give a named list of such vectors, as in
#'   `list(country = c("Japan", "Kenya"), scenario = "low")`.
#' @param max_panels A whole number: the most panels to draw. A plot that needs more gives an error.
#' @param scales A string that says whether the panels share the axis that counts people. With `"fixed"`, they all do.
#'   With `"free"`, each population has its own scale, which is the same in all its years, and the caption says so.
#'   `"auto"` chooses `"free"` if the longest bar of one population is less than a third as long as that of another.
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

# Men are drawn on the left only if women are drawn too.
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
