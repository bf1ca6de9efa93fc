# Draws lines in panels, for every chart that is neither a pyramid, a fan nor a surface.

# `lines` has `x`, `value`, the factors `panel` and `series`, and `line`, which tells apart the lines of one series. A
# number as `series` gives a gradient. `past` has the same columns; its `series` is NA where it serves them all.
draw_lines <- function(lines, legend = NULL, past = NULL, styles = NULL) {
  lines <- line_runs(lines)
  is_graded <- is.numeric(lines$series)
  is_bundle <- vctrs::vec_unique_count(lines$line) > 15
  mapping <- ggplot2::aes(.data$x, .data$value, colour = .data$series, group = .data$run)
  is_dot <- is_lone(lines$run)
  fit_text(ggplot2::ggplot(lines, mapping)) +
    ggplot2::geom_line(
      if (!is_graded) ggplot2::aes(linetype = .data$series),
      data = lines[!is_dot, ], linewidth = if (is_bundle || is_graded) 0.4 else 0.8, alpha = if (is_bundle) 0.3 else 1
    ) +
    (if (any(is_dot)) ggplot2::geom_point(data = lines[is_dot, ], size = 2, show.legend = all(is_dot))) +
    (if (is_graded) graded_scale(legend) else series_scales(levels(lines$series), legend, styles)) +
    past_layers(past) +
    theme_cohortcast() +
    theme_long_labels() +
    ggplot2::theme(
      legend.key.width = ggplot2::unit(2, "lines"), legend.key.height = ggplot2::unit(0.9, "lines"),
      legend.box = if (sum(nchar(levels(lines$series)) + 8) > 65) "vertical" else "horizontal"
    )
}

# Sorts the points and numbers the unbroken runs of each line, so that nothing is drawn across a missing value.
line_runs <- function(lines) {
  lines <- vctrs::vec_slice(lines, order_keys(lines[c("panel", "series", "line", "x")]))
  has_value <- is.finite(lines$value)
  lines$run <- cumsum(!has_value | !duplicated(group_rows(lines[c("panel", "series", "line")], nrow(lines))))
  vctrs::vec_slice(lines, has_value)
}

# `styles` are the series' positions in `line_colours`.
series_scales <- function(series, legend, styles) {
  styles <- styles %||% seq_along(series)
  labels <- wrap_label(series, 28)
  width <- max(nchar(unlist(strsplit(labels, "\n", fixed = TRUE)), "width"), 0) + 8
  columns <- max(1, min(length(series), (90 - 3 * nchar(legend %||% "")) %/% width))
  # Rows of even length, so that no name stands alone in the last.
  columns <- ceiling(length(series) / max(ceiling(length(series) / columns), 1))
  guide <- if (identical(series, "")) "none" else ggplot2::guide_legend(ncol = columns, byrow = TRUE, order = 1)
  scale <- function(make, values) {
    make(legend, values = values[styles], limits = series, labels = labels, guide = guide)
  }
  list(scale(ggplot2::scale_colour_manual, line_colours), scale(ggplot2::scale_linetype_manual, line_types))
}

graded_scale <- function(legend) {
  ggplot2::scale_colour_viridis_c(
    legend, end = 0.9, direction = -1, breaks = function(range) whole_breaks(range, 3),
    guide = ggplot2::guide_colourbar(title.vjust = 1)
  )
}

past_layers <- function(past) {
  if (is.null(past)) {
    return(NULL)
  }
  past <- line_runs(past)
  # Dots show where a few observations lie; along a long series they would only blur the line.
  size <- if (max(tabulate(past$run)) <= 20) 1.6 else 0.7
  ink <- if (anyNA(past$series)) list(colour = ink_colour)
  line <- list(data = past[!is_lone(past$run), ], linewidth = 0.5, show.legend = FALSE)
  in_legends <- c(shape = TRUE, colour = FALSE, linetype = FALSE)
  points <- list(ggplot2::aes(shape = "Observed"), data = past, size = size, show.legend = in_legends)
  guide <- ggplot2::guide_legend(order = 2, override.aes = list(size = 1.6))
  list(
    do.call(ggplot2::geom_line, c(line, ink)),
    do.call(ggplot2::geom_point, c(points, ink)),
    ggplot2::scale_shape_manual(NULL, values = 16, guide = guide)
  )
}

# The `series` of each row as a factor of readable words, the `styles` of its levels and the `legend`'s title. `keys`
# has one column or none. A standard variant and a sex look the same in every chart.
label_series <- function(keys, arg, remedy) {
  if (length(keys) == 0) {
    return(list(series = label_keys(keys)))
  }
  name <- names(keys)
  key <- keys[[1]]
  n_series <- vctrs::vec_unique_count(key)
  if (is.numeric(key) && n_series > if (name %in% c("year", "cohort", ".age")) 5 else length(line_colours)) {
    return(list(series = as.double(key), legend = as_words(name)))
  }
  if (n_series > length(line_colours)) {
    stop_input(
      "too_many_colours",
      sprintf("`%s` would need %d colours, and only %d can be told apart.", arg, n_series, length(line_colours)),
      i = remedy
    )
  }
  sorted <- sort_keys(keys)
  values <- valid_text(sorted$distinct[[1]])
  styles <- fixed_styles(values)
  words <- readable_keys(sorted$distinct)[[1]]
  series <- structure(sorted$id, levels = make.unique(paste(words), sep = " #"), class = "factor")
  is_plain <- !is.numeric(key) && !is.logical(key)
  list(series = series, styles = styles, legend = if (!is_plain) as_words(name))
}

# The styles of the sexes, or of the standard variants, also where their names are in words. Otherwise `NULL`.
fixed_styles <- function(values) {
  if (all(values %in% sex_levels)) {
    return(c(2L, 1L, 4L)[match(values, sex_levels)])
  }
  standard <- match(as_words(values), as_words(names(variant_descriptions)))
  if (!anyNA(standard) && !anyDuplicated(standard)) standard
}

# Puts our own codes into words, keeping their order. Users' labels stay as they are.
readable_keys <- function(keys) {
  for (name in names(keys)) {
    key <- keys[[name]]
    if (!is.character(key) && !is.factor(key)) next
    values <- if (is.factor(key)) levels(key) else sort_keys(keys[name])$distinct[[1]]
    words <- valid_text(values)
    if (name == "variant") words <- ifelse(values %in% names(variant_descriptions), as_words(words), words)
    if (name %in% c("sex", ".sex")) words <- ifelse(values %in% sex_levels, sex_words[words], words)
    if (name == "band") words <- ifelse(grepl("^([0-9]|under)", words), paste("Aged", words), words)
    words <- make.unique(paste(words), sep = " #")
    keys[[name]] <- factor(words, words)[match(key, values)]
  }
  keys
}

label_panels <- function(keys) {
  keys <- readable_keys(keys)
  label_keys(rlang::set_names(keys, sub("^[.](?=age$)", "", names(keys), perl = TRUE)))
}

# The panels, and an axis of whole numbers, such as years or ages.
line_frame <- function(panel, x_title = NULL, scales = "free_y") {
  columns <- ggplot2::wrap_dims(nlevels(panel))[[2]]
  breaks <- function(range) whole_breaks(range, if (columns > 2) 3 else 6)
  strips <- wrap_strips(columns, gap = if (scales == "fixed") 0.15 else 0.6)
  list(
    ggplot2::scale_x_continuous(breaks = breaks, guide = ggplot2::guide_axis(check.overlap = TRUE)),
    ggplot2::labs(x = x_title),
    if (any(nzchar(levels(panel)))) ggplot2::facet_wrap("panel", scales = scales, labeller = strips)
  )
}

own_scale_note <- function(panel) {
  if (nlevels(panel) > 1) "Each panel has a scale of its own."
}

caption_of <- function(...) {
  if (length(c(...)) > 0) paste(c(...), collapse = " ")
}

# Breaks labels into at most four lines, also inside a word that is too long for one.
wrap_label <- function(labels, width) {
  labels <- gsub(sprintf("(\\S{%d})(?=\\S{3})", width), "\\1 ", valid_text(labels), perl = TRUE)
  vapply(strwrap(labels, width + 1, simplify = FALSE), function(lines) {
    paste(if (length(lines) > 4) c(lines[1:3], paste("...", lines[[length(lines)]])) else lines, collapse = "\n")
  }, "")
}

theme_long_labels <- function() {
  ggplot2::theme(
    legend.margin = ggplot2::margin(), legend.spacing.y = ggplot2::unit(2, "pt"),
    plot.caption.position = "plot", plot.margin = ggplot2::margin(6, 16, 6, 6), strip.clip = "off"
  )
}
