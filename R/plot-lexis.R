#' Draw a Lexis surface
#'
#' Colours a column of a table by year and age, with a panel for each key and sex. A cohort grows a year older every
#' year, so it runs along a diagonal.
#'
#' @section Tiles:
#' A tile reaches from its `age` to the next, and from its `year` to the next, so both may be uneven. The open group and
#' the last year are drawn as wide as the ones before them. Missing values are grey, and so are rows that are absent
#' from an otherwise even series. A year is as long on both axes where the panels then fill the width of a usual
#' picture. Otherwise they are stretched to fill it; add `ggplot2::coord_fixed()` to keep the diagonals at 45 degrees.
#'
#' @section Colours:
#' All three scales can be read with colour blindness.
#'
#' | `scale` | Chosen by `"auto"` for | Colours |
#' | --- | --- | --- |
#' | `"diverging"` | growth rates, net migration, any negative values | blue below 0, white at 0, orange above |
#' | `"log"` | `mx`, `qx` | light to dark, by the logarithm; 0 takes the lightest |
#' | `"sequential"` | the rest | light to dark |
#'
#' A few extreme cells would wash out a diverging scale. So where the largest absolute value is more than twice their
#' 95th percentile at ages up to 95, the scale ends at that percentile, rounded up. Cells beyond take the last colour,
#' and the legend says "or more" and "or less". `limits` sets the ends yourself.
#'
#' @param data A data frame with `year`, `age` and the column to show, and optionally `sex` and keys, such as a result
#'   of [growth_rates()] or [read_hmd()]. See [cohortcast-tables].
#' @param value One column of numbers, bare or as a string.
#' @param ... Must be empty, so that later arguments are named in full.
#' @param scale `"auto"`, `"diverging"`, `"sequential"` or `"log"`.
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
