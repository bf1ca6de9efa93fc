# The look that all plots share. The hues are Okabe and Ito's, which colour-blind readers can tell apart.

sex_colours <- c(female = "#E69F00", male = "#56B4E9", total = "#009E73")
sex_words <- c(female = "Women", male = "Men", total = "Both sexes")
ink_colour <- "grey15"

# Things that are compared in one panel. They differ in lightness too, and so survive a print in grey.
series_colours <- c("#E69F00", "#0072B2", "#9AD0F2", "#262626")
series_linetypes <- c("solid", "42", "11")

# Ten lines are too many for colour alone, so hues that a colour-blind reader may confuse have different dashes.
line_colours <- c(
  "#0072B2", "#E69F00", "#882255", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#332288", "#999933", "#777777"
)
line_types <- c("solid", "solid", "solid", "42", "11", "73", "22", "4212", "4212", "11")

# A fan has one hue, and darkens from its widest band to its line.
fan_line_colour <- "#005A8D"
band_colours <- function(n_bands) {
  strength <- 0.3 + 0.7 * (seq_len(n_bands) - 1) / max(n_bands - 1, 1.4)
  tint <- function(channel) as.integer(round(255 - strength * (255 - channel)))
  sprintf("#%02X%02X%02X", tint(0x56), tint(0xB4), tint(0xE9))
}

theme_cohortcast <- function() {
  ggplot2::theme_minimal() +
    ggplot2::theme(
      legend.position = "top",
      legend.key.width = ggplot2::unit(1.6, "lines"),
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(1.2, "lines"),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.caption = ggplot2::element_text(colour = "grey35", hjust = 0),
      strip.text = ggplot2::element_text(face = "bold")
    )
}

whole_breaks <- function(range, n) {
  breaks <- pretty(range, n = n)
  breaks[breaks == round(breaks)]
}

# Few round breaks may leave only 0 within the limits, and so an axis without a scale.
breaks_beside_zero <- function(limits, n) {
  breaks <- pretty(limits, n = n)
  breaks <- breaks[breaks >= min(limits) & breaks <= max(limits)]
  if (any(breaks > 0)) breaks else breaks_beside_zero(limits, n + 1)
}

# Axis labels have no sign, because the left of a pyramid is not negative.
label_people <- function(x) {
  x <- abs(x)
  in_millions <- any(x >= 1e6, na.rm = TRUE)
  paste0(label_plain(if (in_millions) x / 1e6 else x), ifelse(in_millions & x > 0, "M", ""))
}

label_share <- function(x) {
  paste0(label_plain(100 * abs(x)), "%")
}

label_plain <- function(x) {
  format(x, big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE, drop0trailing = TRUE)
}

# A factor with a level for each distinct row of `keys`, in their sorted order. Two rows never share a level, even
# if they read alike.
label_keys <- function(keys) {
  sorted <- sort_keys(keys)
  words <- Map(function(name, key) {
    is_bare <- is.character(key) || is.factor(key) || name == "year"
    if (is_bare) paste(key) else paste(name, format_value(key))
  }, names(keys), sorted$distinct)
  labels <- if (length(words) == 0) "" else do.call(paste, c(unname(words), sep = ", "))
  structure(sorted$id, levels = make.unique(labels, sep = " #"), class = "factor")
}

check_panel_count <- function(n_panels, max_panels, arg, remedy = "Filter it to fewer keys or years, add them up") {
  if (n_panels > max_panels) {
    stop_input(
      "too_many_panels",
      sprintf("`%s` would need %s, and `max_panels` is %d.", arg, count_of(n_panels, "panel"), max_panels),
      i = paste0(remedy, ", or raise `max_panels` and save a large picture.")
    )
  }
}

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

colour_by_sex <- function(has_sex) {
  colours <- if (has_sex) sex_colours else c(total = series_colours[[2]])
  ggplot2::scale_colour_manual(
    NULL,
    values = colours, labels = function(sex) unname(sex_words[sex]), guide = if (has_sex) "legend" else "none"
  )
}
