#' Draw an indicator over time
#'
#' Draws one figure, such as the population, the median age or the total fertility rate, as lines over the years. A
#' table may hold several populations, which are told apart by keys: columns such as an area or a scenario (see
#' [cohortcast-tables]). By default, each variant or scenario has its own colour. Each combination of the other keys
#' has its own panel, with its own scale.
#'
#' @section What is drawn:
#' The population, flows such as births, deaths and migration, and the `count` of [apply_rates()] are added up over
#' the ages and sexes in `data`. The other columns of [indicators()], such as the median age, are calculated from the
#' population by age. Any other column is drawn as it is, with a line for each sex and age in the table.
#'
#' In a table that also has a population, the births, deaths and migration are those of the projection step that ended
#' in `year`. With five-year steps, for example, the births shown for 2030 are those from 2025 to 2030.
#'
#' A result of [simulate_ccm()] or [forecast_areas()] is passed to [plot_fan()], which draws it with its intervals.
#'
#' @section The observed past:
#' The values in `observed` are drawn as dots joined by a line. They are matched to `data` by the keys that `observed`
#' has, so one observed series can serve all the variants. If `data` is a result of [sum_ages()], an observed
#' population by age is added up to the same bands of ages. A projection of women alone is compared with the observed
#' women. Observed births, deaths and migration are added up to the steps of the projection, as [plot_fan()]
#' describes.
#'
#' @param data A data frame with a `year` column. It may be a projection, a result of [indicators()], [assumptions()]
#'   or [sum_ages()], or any table with the column that `indicator` names. You can also pass a result of
#'   [simulate_ccm()] or [forecast_areas()].
#' @param indicator A string: the name of a column of numbers in `data`, or of a column that [indicators()] gives.
#' @param observed `NULL`, or a data frame of observed values with `year` and any of the keys. It is either a
#'   population by `age`, or a table with the column that `indicator` names.
#' @param colour The name of one column, with or without quotes, whose values are drawn in different colours in the
#'   same panel. It may be a key, `sex` or `age`. By default it is `variant` or `scenario`. With `NULL`, every
#'   population has its own panel. Up to ten values each get their own colour and dash pattern. A larger set of
#'   numbers, such as ages, gets a colour gradient.
#' @param by The names of the key columns, with or without quotes. By default they are the keys that `data` remembers
#'   from the function that made it, or the columns that it is grouped by, and any other columns of labels that tell
#'   its rows apart.
#' @param max_panels A whole number: the most panels to draw. A chart that needs more gives an error.
#' @inheritParams plot_pyramid
#' @return A ggplot.
#' @seealso [plot_components()] for why the population changes.
#' @examples
#' targets <- data.frame(scenario = c("Low", "High"), tfr = c(1.5, 2.2))
#' fertility <- scale_fertility(sweden1993, targets, by = scenario)
#' projection <- project_ccm(sweden1993, sweden1993, fertility, start = 1993, to = 2053)
#'
#' # Sweden's population, rounded.
#' past <- data.frame(year = c(1970, 1980, 1990), population = c(8.0e6, 8.3e6, 8.6e6))
#' plot_indicator(projection, observed = past)
#' plot_indicator(projection, "median_age")
#' plot_indicator(projection, colour = sex)
#' @export
plot_indicator <- function(data, indicator = "population", ..., observed = NULL, colour, by = NULL, max_panels = 24) {
  check_no_dots(...)
  check_given(data, "data")
  indicator <- check_string(indicator)
  max_panels <- check_whole(max_panels, min = 1)
  colour <- rlang::enquo(colour)
  if (has_fan(data, indicator, colour)) {
    return(plot_fan(data, indicator, observed = observed, max_panels = max_panels))
  }
  data <- check_data_frame(cells_if_area_forecast(data), "data")
  check_has_years(data, "data")
  indicator <- find_indicator(data, indicator, "data")
  keys <- chart_keys(rlang::enquo(by), data, indicator)
  chosen <- if (!rlang::quo_is_missing(colour)) find_colour(colour, data, indicator)
  apart <- intersect(chosen, c(".sex", ".age"))
  if ("band" %in% keys && is.character(data$band)) {
    data$band <- factor(data$band, unique(data$band))
  }
  series <- indicator_series(data, indicator, union(keys, setdiff(chosen, apart)), apart, "data")
  rows <- series$rows
  keys <- as.character(keys_of(rows))
  if (rlang::quo_is_missing(colour)) {
    labels <- Filter(function(name) is_varied(rows[[name]]), intersect(c(".age", ".sex"), keys))
    chosen <- utils::head(c(keys[stats::na.omit(match(future_keys, fold_case(keys)))], labels), 1)
  }

  panel <- label_panels(rows[setdiff(keys, c(chosen, ".sim"))])
  check_panel_count(nlevels(panel), max_panels, "data", "Filter it to fewer keys, give one of them to `colour`")
  colours <- label_series(rows[chosen], "data", "Filter it to fewer lines, or give each a panel with `colour = NULL`.")
  lines <- vctrs::data_frame(
    x = rows$year, value = rows[[indicator]], panel = panel, series = colours$series, line = rows[[".sim"]] %||% 1L
  )
  past <- if (!is.null(observed)) observed_lines(observed, series, lines, indicator, chosen)
  is_shared <- all(fold_case(c(future_keys, setdiff(keys, c(chosen, ".sim")))) %in% future_keys)
  draw_lines(lines, colours$legend, past, colours$styles) +
    line_frame(panel, scales = if (is_shared) "fixed" else "free_y") +
    measure_axis(indicator, measure_title(indicator, series$step)) +
    ggplot2::labs(subtitle = series$part, caption = if (!is_shared) own_scale_note(panel))
}

# A forecast of areas has intervals for its totals alone, and they would hide each other in one panel.
has_fan <- function(data, indicator, colour) {
  has_colour <- !rlang::quo_is_missing(colour) && !rlang::quo_is_null(colour)
  if (is_simulation(data) && has_colour) {
    stop_input(
      "argument", "`colour` cannot be used with a simulation, whose intervals would hide each other.",
      i = "Leave it out, and each key gets a panel."
    )
  }
  is_areas <- is_area_forecast(data) || is_area_table(data) && !any(has_columns(data, age_names))
  is_simulation(data) || is_areas && indicator == "population" && !has_colour
}

check_has_years <- function(data, arg) {
  if (!has_columns(data, "year")) {
    remedy <- "A chart over time needs years. `autoplot()` draws a table of one date."
    stop_missing_column(data, "`year`", arg, remedy)
  }
}

# The indicator under the name that our tables give it.
find_indicator <- function(data, indicator, arg) {
  known <- c(indicator_names, names(measure_titles), names(flow_words))
  indicator <- if (fold_case(indicator) %in% known) fold_case(indicator) else indicator
  has_people <- has_columns(data, "population") || is_lecture_population(data)
  can_derive <- if (has_people && any(has_columns(data, age_names))) {
    setdiff(indicator_names, flow_names)
  } else if (has_people) {
    "growth_rate"
  }
  numbers <- names(data)[vapply(data, is.numeric, TRUE)]
  numbers <- setdiff(numbers[!fold_case(numbers) %in% c("year", "sex", age_names, "age_reached")], keys_of(data))
  if (!fold_case(indicator) %in% c(fold_case(numbers), can_derive)) {
    stop_input(
      "column", sprintf("`%s` has no numbers for %s.", arg, backtick(indicator)),
      x = sprintf("It gives %s.", enumerate(backtick(union(numbers, can_derive)), shown = 15)),
      i = if (indicator %in% flow_names) {
        "Only the cohort-component method, as in `project_ccm()`, works out births, deaths and migration."
      } else if (indicator %in% c(rate_indicators, "mean_age_at_birth")) {
        "`assumptions()` works it out from the tables of rates."
      } else if (grepl("^[0-9]", indicator)) {
        "For a band of ages, draw the result of `sum_ages()`."
      } else if (arg == "data") {
        "Name one of these as `indicator`."
      } else {
        "Give the observed values of the same figure, in a column of that name."
      }
    )
  }
  indicator
}

is_lecture_population <- function(data) {
  has_columns(data, lecture_columns$population[[1]])
}

# The name of the key that `colour` selects, if any. `sex` and `age` become the keys `.sex` and `.age`.
find_colour <- function(colour, data, indicator) {
  chosen <- select_columns(colour, list(data), "colour")
  if (length(chosen) > 1 || any(fold_case(c("", chosen)) %in% c("year", fold_case(indicator), additive_names()))) {
    stop_input(
      "argument", "`colour` must select one key, or `sex` or `age`.",
      x = sprintf("It selects %s.", enumerate(backtick(chosen))), i = "The other keys get a panel each."
    )
  }
  folded <- fold_case(c(chosen, "")[[1]])
  if (folded == "sex") ".sex" else if (folded %in% c(age_names, "age_reached")) ".age" else chosen
}
