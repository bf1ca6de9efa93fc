# Breaks a plot's words into lines that fit the picture, whose size is known only when it is drawn.

fit_text <- function(plot) {
  class(plot) <- union("cohortcast_plot", class(plot))
  plot
}

#' @importFrom ggplot2 ggplot_build
#' @export
ggplot_build.cohortcast_plot <- function(plot, ...) {
  class(plot) <- setdiff(class(plot), "cohortcast_plot")
  plot <- plot + ggplot2::theme(plot.title.position = "plot", plot.caption.position = "plot")
  theme <- ggplot2::theme_get() + plot$theme
  if (isTRUE(theme$text$size == usual_points)) {
    smaller <- ggplot2::theme(text = ggplot2::element_text(size = usual_points * text_scale()))
    plot <- plot + smaller
    theme <- theme + smaller
  }
  for (part in c("title", "subtitle", "caption")) {
    element <- ggplot2::calc_element(paste0("plot.", part), theme)
    if (is.character(plot$labels[[part]]) && inherits(element, "element_text")) {
      plot$labels[[part]] <- wrap_text(plot$labels[[part]], picture_inches() - 0.3, element$size)
    }
  }
  if (picture_inches() < 6 && identical(theme$legend.position, "top") && is.null(theme$legend.box)) {
    plot <- plot + ggplot2::theme(
      legend.box = "vertical", legend.margin = ggplot2::margin(), legend.spacing.y = ggplot2::unit(2, "pt"),
      legend.box.spacing = ggplot2::unit(4, "pt")
    )
  }
  ggplot_build(plot, ...)
}

usual_points <- 11

# Text of the usual size would crowd the panels out of a small picture.
text_scale <- function() {
  min(max(picture_inches() / 5.5, 0.65), 1)
}

# Asking for the size would open a device where there is none.
picture_inches <- function() {
  if (grDevices::dev.cur() > 1) grDevices::dev.size("in")[[1]] else 7
}

# A labeller for panels in `n_columns`. `gap` is the inches between two panels, with any axis, and `size`
# is that of the strips' text relative to the usual.
wrap_strips <- function(n_columns, gap = 0.25, size = 1) {
  force(n_columns)
  force(gap)
  force(size)
  function(labels) {
    inches <- (picture_inches() - 0.7 + gap) / n_columns - gap
    lapply(labels, function(label) wrap_text(as.character(label), inches, points = 9.6 * text_scale() * size))
  }
}

# As `facet_wrap()` chooses, except that many panels are spread across the width of a usual picture.
panel_columns <- function(n_panels) {
  if (n_panels > 20) ceiling(sqrt(1.4 * n_panels)) else ggplot2::wrap_dims(n_panels)[[2]]
}

# The size of the text around each panel, relative to the usual.
panel_text_size <- function(n_panels) {
  if (n_panels > 9) 0.75 else 1
}

# `theme_cohortcast()`, with more room for the panels where they are many.
theme_for_panels <- function(n_panels) {
  size <- ggplot2::rel(0.8 * panel_text_size(n_panels))
  theme_cohortcast() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = size),
      legend.key.height = ggplot2::unit(0.8, "lines"),
      legend.key.width = ggplot2::unit(1.3, "lines"),
      panel.spacing.x = ggplot2::unit(if (n_panels > 9) 0.6 else 1.2, "lines"),
      panel.spacing.y = ggplot2::unit(2, "pt"),
      plot.margin = ggplot2::margin(6, 14, 6, 6),
      strip.clip = "off",
      strip.text = ggplot2::element_text(size = size, margin = ggplot2::margin(2, 0, 3, 0))
    )
}

# A letter of the widest usual fonts takes a little over half its height. A word that is too long for a line is cut.
wrap_text <- function(text, inches, points) {
  width <- max(floor(72 * inches / (0.56 * points)), 10)
  wrap_line <- function(line) {
    if (nchar(line, "width") <= width) {
      return(line)
    }
    letters_each <- max(floor(width * nchar(line) / nchar(line, "width")), 1)
    line <- gsub(sprintf("(\\S{%d})(?=\\S)", letters_each), "\\1 ", line, perl = TRUE)
    paste(strwrap(line, width + 1), collapse = "\n")
  }
  lines <- strsplit(valid_text(text), "\n", fixed = TRUE)
  vapply(lines, function(own) paste(vapply(own, function(line) wrap_line(paste(line)), ""), collapse = "\n"), "")
}
