# The panels, axes and caption of a pyramid.

# `note` begins the caption. `reach` is how far each bar, with any interval, goes from the middle.
frame_pyramid <- function(plot, bars, share, scales, note = NULL, reach = bars$value) {
  is_two_sided <- has_two_sides(bars)
  longest <- as.vector(tapply(reach, bars$population, max))
  is_free <- length(longest) > 1 && switch(scales, free = TRUE, fixed = FALSE, auto = differ_in_size(bars))
  n_panels <- nlevels(bars$panel)
  has_year_panels <- n_panels > length(longest)
  # Where keys and years both take panels, a row holds whole keys.
  per_key <- n_panels / length(longest)
  n_columns <- panel_columns(n_panels)
  if (length(longest) > 1 && per_key %in% 2:6) {
    n_columns <- per_key * max(n_columns %/% per_key, 1)
  }
  plot <- plot + age_axis(bars) + people_axis(bars, share, is_two_sided, n_columns)
  if (is_free) {
    ends <- vctrs::vec_unique(bars[c("panel", "population")])
    ends$x <- longest[ends$population]
    plot <- plot + ggplot2::geom_blank(ggplot2::aes(x = .data$x), ends)
    note <- c(note, if (has_year_panels) {
      "Each population has a scale of its own, which its years share."
    } else {
      "Each panel has a scale of its own."
    })
  }
  if (any(nzchar(levels(bars$panel)))) {
    plot <- plot + ggplot2::facet_wrap(
      "panel", ncol = n_columns, scales = if (is_free) "free_x" else "fixed",
      labeller = wrap_strips(n_columns, gap = 0.1, size = panel_text_size(n_panels))
    )
  }
  caption <- c(note, plot$labels$caption)
  plot <- plot + ggplot2::labs(caption = if (length(caption) > 0) paste(caption, collapse = " "))
  fit_text(plot + theme_for_panels(n_panels))
}

# On one scale, a population with less than a third of the longest bar would lose its shape.
differ_in_size <- function(bars) {
  longest <- tapply(bars$value, bars$population, max)
  any(longest > 0 & 3 * longest < max(longest))
}

people_axis <- function(bars, share, is_two_sided, n_columns) {
  who <- if (is_two_sided || is.na(bars$sex[[1]])) "People" else sex_words[[bars$sex[[1]]]]
  title <- if (share) paste("Share of", if (who %in% sex_words[each_sex]) tolower(who) else "population") else who
  is_narrow <- function(inches) picture_inches() / n_columns < inches
  scale <- ggplot2::scale_x_continuous(
    labels = if (share) label_share else function(x) if (is_narrow(2)) label_thousands(x) else label_people(x),
    limits = function(range) c(if (is_two_sided) -1 else 0, 1) * if (any(range != 0)) max(abs(range)) else 1,
    # A label at the very edge would be cut off, or touch its neighbour's.
    breaks = function(limits) {
      if (is_narrow(3)) c(if (is_two_sided) -1, 0, 1) * round_below(0.8 * max(limits)) else
        breaks_beside_zero(0.93 * limits, n = if (is_narrow(5)) 3 else 5)
    },
    guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
  list(scale, ggplot2::labs(x = paste0(title, if (!has_even_groups(bars)) " per year of age")))
}

round_below <- function(x) {
  round <- c(1, 2, 3, 4, 5, 6, 8) * 10^floor(log10(x))
  max(round[round <= x], round[[1]])
}

label_thousands <- function(x) {
  largest <- max(abs(x), 0, na.rm = TRUE)
  if (largest < 1000 || largest >= 1e6) label_people(x) else paste0(label_plain(abs(x) / 1000), ifelse(x == 0, "", "k"))
}

panel_rows <- function(bars) {
  ceiling(nlevels(bars$panel) / panel_columns(nlevels(bars$panel)))
}

max_labelled_groups <- 25L

# Names every group where there is room and all populations have the same ones; otherwise marks exact ages.
age_axis <- function(bars) {
  groups <- vctrs::vec_unique(bars[c("age", "age_end", "is_open")])
  width <- groups$age_end - groups$age
  open_ages <- sort(unique(groups$age[groups$is_open]))
  has_room <- nrow(groups) <= max_labelled_groups && nlevels(bars$panel) <= 3 && 30 * min(width) >= sum(width)
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  if (has_room && length(open_ages) == 1 && !anyDuplicated(groups$age)) {
    breaks <- groups$age + width / 2
    labels <- as.character(age_labels(groups$age))
    return(list(
      ggplot2::scale_y_continuous(breaks = breaks, labels = labels, expand = ggplot2::expansion(0.01), guide = guide),
      ggplot2::labs(y = "Age")
    ))
  }
  breaks <- whole_breaks(c(groups$age, groups$age_end), c(10, 5, 2)[[min(panel_rows(bars), 3)]])
  breaks <- breaks[breaks >= min(groups$age) & breaks <= max(groups$age_end)]
  list(
    ggplot2::scale_y_continuous(breaks = breaks, expand = ggplot2::expansion(0.01), guide = guide),
    ggplot2::labs(y = "Age", caption = sprintf("The top bar holds ages %s.", enumerate(paste0(open_ages, "+"), "or")))
  )
}
