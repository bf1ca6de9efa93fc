#' Draw a Lexis surface
#'
#' Shows how a value, such as a death rate or a growth rate, varies with both age and time. A Lexis surface has the
#' years on the horizontal axis and the ages on the vertical axis, and shows the value as a colour. A cohort, the
#' people born in the same period, grows one year older every year, so it follows a diagonal. Each population and sex
#' has its own panel.
#'
#' @section Tiles:
#' Each row of the table is drawn as a tile that reaches from its `age` to the next age, and from its `year` to the
#' next year. Ages and years therefore need not be evenly spaced. The last age group, which has no upper limit, is
#' drawn as tall as the group before it, and the last year as wide as the year before it. Missing values are grey, and
#' so are rows that are absent from a series that is otherwise evenly spaced.
#'
#' One year has the same length on both axes if the panels then fill the width of a picture of the usual size.
#' Otherwise the panels are stretched to fill it. Add `ggplot2::coord_fixed()` to the plot to keep the diagonals at 45
#' degrees.
#'
#' @section Colours:
#' People with colour blindness can read all three scales.
#'
#' | `scale` | Chosen by `"auto"` for | Colours |
#' | --- | --- | --- |
#' | `"diverging"` | growth rates, net migration, any negative values | blue below 0, white at 0, orange above |
#' | `"log"` | death rates (`mx`), probabilities of dying (`qx`) | light to dark on a log scale; 0 is the lightest |
#' | `"sequential"` | all other values | light to dark |
#'
#' On a diverging scale, a few extreme values would make all the other tiles look nearly white. The function therefore
#' finds the 95th percentile of the absolute values at ages up to 95. If the largest absolute value is more than twice
#' this percentile, the scale ends at the percentile, rounded up. Values beyond the ends get the darkest colours, and
#' the legend says "or more" and "or less". Use `limits` to set the ends yourself.
#'
#' @param data A data frame with `year`, `age` and the column to show, such as a result of [growth_rates()] or
#'   [read_hmd()]. It may also have `sex`, and key columns that tell populations apart. See [cohortcast-tables].
#' @param value The name of the column of numbers to show, with or without quotes.
#' @param ... Must be empty, so that later arguments are named in full.
#' @param scale A string that chooses the colour scale: `"auto"`, `"diverging"`, `"sequential"` or `"log"`.
#' @param limits `NULL`, or two increasing numbers: the values at the ends of the colour scale.
#' @inheritParams plot_pyramid
#' @return A ggplot.
#' @references Vaupel, J. W., Gambill, B. A. and Yashin, A. I. (1987). *Thousands of Data at a Glance: Shaded Contour
#'   Maps of Demographic Surfaces*. International Institute for Applied Systems Analysis.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2093)
#' plot_lexis(growth_rates(projection), r)
#' plot_lexis(projection, "population")
#' @export
plot_lexis <- function(data, value, ..., by = NULL, scale = c("auto", "diverging", "sequential", "log"),
                       limits = NULL, max_panels = 24) {
  check_no_dots(...)
  check_data_frame(data)
  scale <- check_choice(scale, c("auto", "diverging", "sequential", "log"))
  max_panels <- check_whole(max_panels, min = 1)
  keys <- find_keys(rlang::enquo(by), list(data))
  column <- find_shown(rlang::enquo(value), data, keys)
  table <- as_schedule_table(data, "data", keys, column, reached = TRUE)
  require_columns(data, "year", "data")
  tiles <- lexis_tiles(table, max_panels)
  colours <- lexis_colours(table, tiles, column, scale, limits)
  tiles$shade <- colours$shade

  plot <- ggplot2::ggplot(tiles) +
    # A hairline of the tile's own colour closes the seams that anti-aliasing leaves between tiles.
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$year, xmax = .data$year_end, ymin = .data$age, ymax = .data$age_end,
        fill = .data$shade, colour = ggplot2::after_scale(.data$fill)
      ),
      linewidth = 0.25
    ) +
    colours$scale +
    lexis_frame(tiles, if (table$by_age_reached) "Age reached" else "Age") +
    ggplot2::labs(caption = if (has_holes(tiles)) "Grey cells have no value.") +
    theme_cohortcast() +
    ggplot2::theme(
      axis.ticks = ggplot2::element_line(colour = "grey50"),
      legend.key.width = ggplot2::unit(2.8, "lines"),
      legend.key.height = ggplot2::unit(0.7, "lines"),
      panel.background = ggplot2::element_rect(fill = missing_colour, colour = NA),
      panel.grid.major = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(2, "lines"),
      plot.margin = ggplot2::margin(6, 16, 6, 6)
    )
  fit_text(plot)
}

find_shown <- function(value, data, keys) {
  column <- select_columns(value, list(data), "value")
  labels <- c("year", "sex", age_names, if (is_by_age_reached(data)) "age_reached", fold_case(keys))
  if (length(column) != 1 || fold_case(column) %in% labels) {
    choices <- names(data)[vapply(data, is.numeric, TRUE) & !fold_case(names(data)) %in% labels]
    stop_input(
      "argument",
      "`value` must select the one column to show.",
      x = sprintf("It selects %s.", if (length(column) == 0) "nothing" else enumerate(backtick(column))),
      i = if (length(choices) > 0) {
        sprintf("Choose %s.", enumerate(backtick(choices), "or"))
      } else {
        "Add a column of numbers."
      }
    )
  }
  column
}

lexis_frame <- function(tiles, age_title) {
  n_panels <- nlevels(tiles$panel)
  breaks <- function(range) whole_breaks(range, if (n_panels > 2) 4 else 6)
  shape <- (max(tiles$year_end) - min(tiles$year)) / (max(tiles$age_end) - min(tiles$age))
  # Women and men of one key stay side by side, and long series lie one above the other.
  in_pairs <- attr(tiles, "n_sexes") == 2 && n_panels > 2
  n_columns <- if (in_pairs) 2 * round(sqrt(n_panels / 3)) else panel_columns(n_panels)
  if (shape > 2 && n_panels <= 3) {
    n_columns <- 1
  }
  whole_shape <- shape * n_columns / ceiling(n_panels / n_columns)
  list(
    ggplot2::scale_x_continuous(breaks = breaks, expand = c(0, 0), guide = ggplot2::guide_axis(check.overlap = TRUE)),
    ggplot2::scale_y_continuous(breaks = breaks, expand = c(0, 0), guide = ggplot2::guide_axis(check.overlap = TRUE)),
    ggplot2::labs(x = "Year", y = age_title),
    if (whole_shape >= 1.8 && whole_shape <= 3) ggplot2::coord_fixed(),
    if (any(nzchar(levels(tiles$panel)))) {
      ggplot2::facet_wrap("panel", ncol = n_columns, labeller = wrap_strips(n_columns, gap = 0.4))
    }
  )
}
