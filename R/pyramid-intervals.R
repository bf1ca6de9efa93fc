# Draws a forecast as a pyramid: bars to the centre of each cell, with its intervals over their ends.

simulation_pyramid <- function(simulation, years, keys, max_panels, scales) {
  roles <- summary_roles(simulation)
  key_names <- simulated_keys(simulation)
  cells <- filter_keys(simulation$by_age, key_names, keys)
  cells$population <- cells[[roles$centre]]
  cells$sex <- cells[["sex"]] %||% "female"
  parts <- interval_pyramid(cells, key_names, roles, min(cells$year), years, max_panels)
  draw_intervals(parts, scales, paste0(
    "Bars show the ", tolower(roles$centre_word), " of ",
    count_of(attr(simulation, "n"), "trajectory", "trajectories"),
    if (length(roles$lone) > 0) paste(", and marks the", roles$lone_label), "."
  ))
}

# The `bars`, and the `layers`, `bands` and `reach` of their intervals.
# `launch` is `NULL` if `cells` begin after it.
interval_pyramid <- function(cells, key_names, roles, launch, years, max_panels) {
  quantiles <- c(roles$bands$lower, roles$bands$upper, roles$lone)
  table <- as_pyramid(cells, key_names, years, FALSE, "data", optional = quantiles)
  years <- unique(table$schedules$year)
  # An outline cannot show an interval, so only the launch, which has none, may be one.
  max_years <- if (any(launch %in% years)) 2L else 1L
  n_panels <- row_count(table$keys) * if (length(years) > max_years) length(years) else 1L
  check_panel_count(n_panels, max_panels, "data", "Choose fewer `keys` or `years`")
  bars <- pyramid_bars(table, NULL, FALSE, max_panels, max_years)

  is_filled <- as.integer(bars$series) == nlevels(bars$series)
  scale <- bar_sides(bars) / if (has_even_groups(bars)) 1 else bars$age_end - bars$age
  ends <- lapply(as.list(as_result(table))[quantiles], function(quantile) (scale * quantile)[is_filled])
  reach <- bars$value
  reach[is_filled] <- do.call(pmax, c(list(reach[is_filled]), lapply(unname(ends), abs), na.rm = TRUE))
  list(
    bars = bars,
    bands = roles$bands$label,
    reach = reach,
    layers = c(
      pyramid_bands(bars[is_filled, ], ends, roles$bands),
      lapply(ends[roles$lone], quantile_marks, bars = bars[is_filled, ])
    )
  )
}

draw_intervals <- function(parts, scales, note) {
  bars <- parts$bars
  plot <- draw_back_to_back(bars, parts$layers, parts$bands)
  if (length(parts$bands) > 0) {
    plot <- plot + bar_ends(plot$data)
    note <- c(note, "Each bar ends at the line within its bands.")
  }
  frame_pyramid(plot, bars, FALSE, scales, note, parts$reach)
}

check_drawable <- function(by, compare, share) {
  is_given <- c(by = !rlang::quo_is_null(by), compare = !rlang::quo_is_null(compare), share = share)
  reasons <- c(
    by = "A simulation keeps the keys that it was run with, because quantiles cannot be added up over keys.",
    compare = "An outline cannot show an interval, so each key takes a panel.",
    share = "Quantiles do not add up to a total, so they cannot be turned into shares."
  )
  if (any(is_given)) {
    arg <- names(which(is_given))[[1]]
    stop_input(
      "argument",
      sprintf("`%s` cannot be used with a simulation.", arg),
      x = reasons[[arg]],
      i = "Leave it out and choose panels with `keys`, or simulate with `keep = TRUE` and work from `$trajectories`."
    )
  }
}

# The bands are opaque, so that they have the colours of the legend whatever lies below them.
pyramid_bands <- function(bars, ends, bands) {
  if (nrow(bands) == 0) {
    return(NULL)
  }
  stacked <- stack_bands(bars, ends, bands)
  stacked$shade <- paste(ifelse(is.na(stacked$sex), "total", stacked$sex), stacked$band)
  list(seamless_rects(
    ggplot2::aes(xmin = .data$lower, xmax = .data$upper, ymin = .data$age, ymax = .data$age_end, fill = .data$shade),
    stacked
  ))
}

# The bands cover the ends of the bars, so a line in each sex's colour shows them again.
bar_ends <- function(bars) {
  lapply(unname(split(bars, bars$sex)), function(own) {
    ggplot2::geom_path(
      ggplot2::aes(.data$x, .data$y, group = .data$outline),
      data = outline_corners(own), colour = sex_colours[[own$sex[[1]]]], linewidth = 0.55
    )
  })
}

quantile_marks <- function(x, bars) {
  bars$x <- x
  ggplot2::geom_linerange(
    ggplot2::aes(x = .data$x, ymin = .data$age, ymax = .data$age_end),
    data = bars, colour = fan_line_colour, linewidth = 0.7
  )
}
