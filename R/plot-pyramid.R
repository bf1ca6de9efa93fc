#' Draw a population pyramid
#'
#' Draws men to the left and women to the right, with a panel for each key. The latest year is drawn as bars, and
#' earlier years as outlines over them. A table of one sex, of both sexes together or without `sex` gets bars side by
#' side instead. More than four years get a panel each.
#'
#' A bar's area is proportional to its people. Where all age groups have one width, its length is `population`.
#' Where they do not, its length is `population / width`, and the axis reads "per year of age". The last group is
#' open, and is drawn as wide as the one below it. A group with nobody in it keeps its row.
#'
#' Counts and age groups are checked only in the years that are drawn. In those, every key needs the same sexes.
#'
#' @section Simulations:
#' The bars of a simulation reach to each cell's median, or else its mean, and grey bands over their ends show the
#' intervals, paired as in [plot_fan()]. An interval holds for its own age and sex, and neither intervals nor medians
#' add up to those of a wider group. So `share`, `by` and `compare` are refused. The launch is an outline over one later
#' year; any other choice of years gets a panel for each.
#'
#' @section Forecasts of areas:
#' A result of [forecast_areas()], or its table `by_age`, is drawn as a simulation is, with bars that reach to
#' `population`. Each area has a scale of its own, unless years get panels too. If there are more areas than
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
#'   `population / sum(population)`. Panels have one scale, so use it for populations of very different sizes.
#' @param keys The populations to draw: `NULL` for all, a vector of values if there is one key, or a named list of such
#'   vectors, as in `list(country = c("Japan", "Kenya"), scenario = "low")`.
#' @param max_panels A whole number. A plot that needs more panels is refused.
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
                         max_panels = 24) {
  check_no_dots(...)
  check_given(data, "data")
  years <- check_years(years)
  share <- check_flag(share)
  max_panels <- check_whole(max_panels, min = 1)
  if (is_simulation(data)) {
    check_drawable(rlang::enquo(by), rlang::enquo(compare), share)
    return(simulation_pyramid(data, years, keys, max_panels))
  }
  if (!share && rlang::quo_is_null(rlang::enquo(compare)) && has_cell_intervals(data)) {
    return(area_pyramid(data, years, rlang::enquo(by), keys, max_panels))
  }
  cells <- check_data_frame(cells_if_area_forecast(data), "data")
  table_pyramid(cells, years, rlang::enquo(by), rlang::enquo(compare), share, name_areas(keys, data), max_panels)
}

table_pyramid <- function(data, years, by, compare, share, keys, max_panels) {
  is_stable <- inherits(data, "cohortcast_stable") && has_columns(data, "share") && !has_columns(data, "population")
  if (is_stable) {
    names(data)[fold_case(names(data)) == "share"] <- "population"
  }
  compare <- find_compared(compare, data)
  key_names <- union(find_keys(by, list(data)), compare)
  table <- as_pyramid(filter_keys(data, key_names, keys), key_names, years, !is.null(compare), "data")
  bars <- pyramid_bars(table, compare, share && !is_stable, max_panels)

  is_two_sided <- has_two_sides(bars)
  lone_year <- unique(table$schedules$year)
  plot <- if (is_two_sided) draw_back_to_back(bars) else draw_side_by_side(bars)
  plot +
    pyramid_frame(bars, share || is_stable, is_two_sided) +
    ggplot2::labs(subtitle = if (!is.null(compare) && length(lone_year) == 1) as.character(lone_year))
}

has_two_sides <- function(bars) {
  vctrs::vec_unique_count(bars$sex) == 2
}

# Men go to the left only of women.
bar_sides <- function(bars) {
  ifelse(has_two_sides(bars) & bars$sex %in% "male", -1, 1)
}

pyramid_frame <- function(bars, share, is_two_sided, scales = "fixed") {
  c(age_axis(bars), list(
    people_axis(bars, share, is_two_sided),
    if (any(nzchar(levels(bars$panel)))) {
      ggplot2::facet_wrap("panel", scales = scales, labeller = ggplot2::label_wrap_gen(30))
    },
    theme_cohortcast()
  ))
}

#' @rdname plot_pyramid
#' @export
autoplot.cohortcast_tbl <- function(object, ...) {
  is_totals <- is_area_table(object) && !any(has_columns(object, age_names))
  if (is_totals) plot_fan(object, ...) else plot_pyramid(object, ...)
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

draw_back_to_back <- function(bars, intervals = NULL) {
  bars$x <- bar_sides(bars) * bars$value
  words <- if (anyNA(bars$sex)) c(total = "People") else sex_words
  bars$sex[is.na(bars$sex)] <- "total"
  filled <- levels(bars$series)[[nlevels(bars$series)]]
  is_filled <- as.integer(bars$series) == nlevels(bars$series)
  sexes <- intersect(c("male", "female", "total"), bars$sex)
  plot <- ggplot2::ggplot(bars[is_filled, ]) +
    bar_layer(ggplot2::aes(ymin = .data$age, ymax = .data$age_end, fill = .data$sex), bars) +
    unname(intervals) +
    ggplot2::geom_vline(xintercept = 0, colour = "white", linewidth = 0.4) +
    ggplot2::scale_fill_manual(
      NULL,
      values = sex_colours[sexes], breaks = sexes,
      labels = paste0(words[sexes], if (nzchar(filled)) ", ", filled),
      guide = ggplot2::guide_legend(order = 1)
    )
  if (all(is_filled)) {
    return(plot)
  }
  plot +
    ggplot2::geom_path(
      ggplot2::aes(.data$x, .data$y, group = .data$outline, linetype = .data$series),
      data = outline_corners(bars[!is_filled, ]), colour = ink_colour, linewidth = 0.45
    ) +
    ggplot2::scale_linetype_manual(NULL, values = series_linetypes, guide = ggplot2::guide_legend(order = 2))
}

# Each series takes a strip of its age group's row, the first on top as in the legend.
draw_side_by_side <- function(bars) {
  n_series <- nlevels(bars$series)
  width <- bars$age_end - bars$age
  margin <- if (n_series > 1) 0.08 * width else 0
  strip <- (width - 2 * margin) / n_series
  bars$x <- bars$value
  bars$top <- bars$age_end - margin - (as.integer(bars$series) - 1) * strip
  bars$bottom <- bars$top - strip
  guide <- if (any(nzchar(levels(bars$series)))) "legend" else "none"
  colours <- if (n_series == 1 && !is.na(bars$sex[[1]])) sex_colours[[bars$sex[[1]]]] else series_colours
  ggplot2::ggplot(bars) +
    bar_layer(ggplot2::aes(ymin = .data$bottom, ymax = .data$top, fill = .data$series), bars, n_series == 1) +
    ggplot2::scale_fill_manual(NULL, values = colours, guide = guide)
}

# White edges part the bars, unless these are so thin that the edges would hide them.
bar_layer <- function(mapping, bars, edges = TRUE) {
  mapping[c("xmin", "xmax")] <- ggplot2::aes(xmin = pmin(.data$x, 0), xmax = pmax(.data$x, 0))
  has_edges <- edges && length(unique(bars$age)) <= max_labelled_groups
  ggplot2::geom_rect(mapping, colour = if (has_edges) "white" else NA, linewidth = 0.2)
}

people_axis <- function(bars, share, is_two_sided) {
  who <- if (is_two_sided || is.na(bars$sex[[1]])) "People" else sex_words[[bars$sex[[1]]]]
  title <- if (share) paste("Share of", if (who %in% sex_words[each_sex]) tolower(who) else "population") else who
  ggplot2::scale_x_continuous(
    paste0(title, if (!has_even_groups(bars)) " per year of age"),
    labels = if (share) label_share else label_people,
    limits = function(range) c(if (is_two_sided) -1 else 0, 1) * if (any(range != 0)) max(abs(range)) else 1,
    # Among narrow panels, a label at the very edge would touch its neighbour's.
    breaks = function(limits) {
      if (nlevels(bars$panel) > 2) breaks_beside_zero(0.85 * limits, n = 3) else breaks_beside_zero(limits, n = 5)
    },
    guide = ggplot2::guide_axis(check.overlap = nlevels(bars$panel) > 9)
  )
}

max_labelled_groups <- 25L

# Names every group where there is room and all populations have the same ones; otherwise marks exact ages.
age_axis <- function(bars) {
  groups <- vctrs::vec_unique(bars[c("age", "age_end", "is_open")])
  width <- groups$age_end - groups$age
  open_ages <- sort(unique(groups$age[groups$is_open]))
  has_room <- nrow(groups) <= max_labelled_groups && nlevels(bars$panel) <= 3 && 30 * min(width) >= sum(width)
  if (has_room && length(open_ages) == 1 && !anyDuplicated(groups$age)) {
    breaks <- groups$age + width / 2
    labels <- as.character(age_labels(groups$age))
    return(list(
      ggplot2::scale_y_continuous("Age", breaks = breaks, labels = labels, expand = ggplot2::expansion(0.01))
    ))
  }
  breaks <- whole_breaks(c(groups$age, groups$age_end), if (nlevels(bars$panel) > 3) 5 else 10)
  breaks <- breaks[breaks >= min(groups$age) & breaks <= max(groups$age_end)]
  list(
    ggplot2::scale_y_continuous("Age", breaks = breaks, expand = ggplot2::expansion(0.01)),
    ggplot2::labs(caption = sprintf("The top bar holds ages %s.", enumerate(paste0(open_ages, "+"), "or")))
  )
}
