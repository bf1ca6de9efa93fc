# Draws a pyramid's bars and outlines.

draw_back_to_back <- function(bars, intervals = NULL, bands = character()) {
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
    pyramid_fills(sexes, paste0(words[sexes], if (nzchar(filled)) ", ", filled), bands)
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

# The legend has a row for each sex: its bars, and then its `bands`, which are labels with the widest first.
pyramid_fills <- function(sexes, labels, bands) {
  named <- if (length(bands) > 0) named_bands(length(bands))
  strength <- if (length(bands) == 1) 0.35 else seq(0.22, 0.5, length.out = length(bands))
  tints <- tint(rep(sex_colours[sexes], each = length(bands)), rep(strength, length(sexes)))
  names(tints) <- paste(rep(sexes, each = length(bands)), rep(bands, length(sexes)))
  band_words <- paste0(bands[named], ifelse(length(named) <= 2 | named == 1, " interval", ""))
  ggplot2::scale_fill_manual(
    NULL,
    values = c(sex_colours[sexes], tints),
    breaks = c(sexes, paste(rep(sexes, length(named)), rep(bands[named], each = length(sexes)))),
    labels = c(labels, rep(band_words, each = length(sexes))),
    guide = ggplot2::guide_legend(order = 1, nrow = if (length(bands) > 0) length(sexes))
  )
}

# Mixes colours with white.
tint <- function(colours, strength) {
  grDevices::rgb(255 - strength * (255 - t(grDevices::col2rgb(colours))), maxColorValue = 255)
}

# More strips than this, one above the other, blur into a pattern.
is_too_fine_for_strips <- function(bars) {
  nlevels(bars$series) > 1 && vctrs::vec_unique_count(bars$age) * nlevels(bars$series) * panel_rows(bars) > 66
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
  if (edges && vctrs::vec_unique_count(bars$age) * panel_rows(bars) <= 40) {
    ggplot2::geom_rect(mapping, colour = "white", linewidth = 0.2)
  } else {
    seamless_rects(mapping)
  }
}

# A hairline of a shape's own colour closes the seams that anti-aliasing leaves between shapes.
seamless_rects <- function(mapping, data = NULL) {
  mapping["colour"] <- ggplot2::aes(colour = ggplot2::after_scale(.data$fill))
  ggplot2::geom_rect(mapping, data, linewidth = 0.2)
}
