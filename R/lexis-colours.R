# The colour scale of a Lexis surface.

growth_columns <- c("r", "r_birth", "r_survival", "r_migration", "growth_rate")
signed_columns <- c(growth_columns, "migration", "migration_rate", "difference")

lexis_titles <- c(
  r = "Growth per year", r_birth = "Growth per year from births", r_survival = "Growth per year from survival",
  r_migration = "Growth per year from migration", mx = "Death rate", qx = "Probability of dying",
  fx = "Fertility rate", population = "People"
)

# Okabe and Ito's blue and vermilion, with darker ends. No colour of the scales is near the grey.
diverging_colours <- c("#053A5E", "#0072B2", "#8CC6E8", "#FBFBFB", "#F5B889", "#D55E00", "#722500")
missing_colour <- "grey60"

# Each tile's `shade`, and the ggplot2 `scale` that colours it.
lexis_colours <- function(table, tiles, column, scale, limits) {
  value <- tiles$value
  name <- fold_case(column)
  if (!any(is.finite(value))) {
    stop_input("value", sprintf("`%s` in `data` has no finite value to show.", column), i = "Choose another column.")
  }
  if (scale == "auto") {
    is_signed <- name %in% signed_columns || any(value < 0, na.rm = TRUE)
    is_death_rate <- name %in% c("mx", "qx") && any(is.finite(value) & value > 0)
    scale <- if (is_signed) "diverging" else if (is_death_rate) "log" else "sequential"
  }
  if (scale == "log") {
    refused <- cells_beyond(table, column, c(if (any(is.finite(value) & value > 0)) 0 else Inf, Inf))
    stop_cells(table, column, "has no logarithm", refused, "Choose another `scale`.")
  }
  limits <- if (is.null(limits)) default_limits(tiles, scale) else check_colour_limits(limits, scale)
  position <- if (scale == "log") log10 else identity
  is_clipped <- c(any(value < limits[[1]], na.rm = TRUE), any(value > limits[[2]], na.rm = TRUE))
  breaks <- colour_breaks(limits, scale, is_clipped)
  labels <- if (name %in% growth_columns) paste0(label_plain(100 * breaks), "%") else label_breaks(breaks)
  ends <- c(1, length(breaks))[is_clipped]
  labels[ends] <- paste0(labels[ends], c("\nor less", "\nor more")[is_clipped])

  settings <- list(
    name = paste0(if (name %in% names(lexis_titles)) lexis_titles[[name]] else valid_text(column),
      if (scale == "log") " (log scale)"),
    limits = position(limits), breaks = position(breaks), labels = labels, na.value = missing_colour,
    guide = ggplot2::guide_colourbar(title.position = "top", title.hjust = 0.5)
  )
  list(shade = position(pmin(pmax(value, limits[[1]]), limits[[2]])), scale = fill_scale(scale, settings))
}

fill_scale <- function(scale, settings) {
  if (scale != "diverging") {
    return(rlang::exec(ggplot2::scale_fill_viridis_c, !!!settings, direction = -1))
  }
  # 0 stays white, and equal sizes stay equally dark, where the limits are not symmetric.
  around_zero <- function(x, from, ...) 0.5 + x / (2 * max(abs(from)))
  rlang::exec(ggplot2::scale_fill_gradientn, !!!settings, colours = diverging_colours, rescaler = around_zero)
}

default_limits <- function(tiles, scale) {
  is_shown <- is.finite(tiles$value) & (scale != "log" | tiles$value > 0)
  value <- tiles$value[is_shown]
  if (scale == "diverging") {
    # Among the few who are older, chance alone makes extreme values.
    sizes <- abs(value)[tiles$age[is_shown] <= max(last_well_observed_age, min(tiles$age[is_shown]))]
    usual <- stats::quantile(sizes, 0.95, names = FALSE)
    end <- if (usual > 0 && max(abs(value)) > 2 * usual) usual else max(abs(value))
    return(c(-1, 1) * if (end > 0) max(pretty(c(0, end)), end) else 1)
  }
  limits <- range(value)
  if (limits[[1]] < limits[[2]]) {
    limits
  } else if (scale == "log") {
    limits * c(0.1, 10)
  } else {
    limits + c(0, max(abs(limits), 1))
  }
}

check_colour_limits <- function(limits, scale) {
  limits <- plain_numbers(limits)
  if (!is.numeric(limits) || length(limits) != 2 || !all(is.finite(limits)) || limits[[1]] >= limits[[2]]) {
    stop_argument("limits", "two increasing numbers", limits, i = "Give the ends of the colour scale, lowest first.")
  }
  if (scale == "log" && limits[[1]] <= 0) {
    stop_input("argument", "`limits` must be above 0 on a log scale.", i = "Raise them, or choose another `scale`.")
  }
  as.double(limits)
}

# The legend marks round values, and also each end of the scale at which values were clipped.
colour_breaks <- function(limits, scale, is_clipped) {
  if (scale == "diverging" && sum(limits) == 0) {
    return(limits[[2]] * c(-1, -0.5, 0, 0.5, 1))
  }
  breaks <- if (scale == "log" && limits[[2]] >= 100 * limits[[1]]) {
    10^unique(round(pretty(log10(limits), n = 4)))
  } else {
    pretty(limits, n = 4)
  }
  breaks <- breaks[breaks >= limits[[1]] & breaks <= limits[[2]]]
  position <- if (scale == "log") log10 else identity
  share <- (position(breaks) - position(limits[[1]])) / diff(position(limits))
  is_clear <- share >= 0.18 * is_clipped[[1]] & share <= 1 - 0.18 * is_clipped[[2]]
  sort(c(limits[is_clipped], breaks[is_clear]))
}

label_breaks <- function(breaks) {
  vapply(signif(breaks, 4), label_plain, "")
}
