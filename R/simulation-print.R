#' @export
print.cohortcast_simulation <- function(x, ...) {
  keys <- simulated_keys(x)
  totals <- measure_rows(x, "population")
  ends <- range(totals$year)
  populations <- totals[totals$year == ends[[2]], keys]
  count <- nrow(populations)
  cat(sprintf(
    "<Simulation: %s of %s, %s>\n",
    count_of(attr(x, "n"), "trajectory", "trajectories"), count_of(count, "population"),
    describe_simulated_years(totals$year)
  ))
  writeLines(source_lines(attr(x, "sources")))

  roles <- summary_roles(x)
  shown <- seq_len(if (count > 8) 6 else count)
  labels <- if (length(keys) == 0) "Population" else as.character(label_keys(populations))[shown]
  lines <- summary_lines(labels, totals, shown, roles, format_people)
  is_detailed <- count <= 3
  if (is_detailed) {
    indent <- if (length(keys) > 0) "  " else ""
    lines <- do.call(rbind, lapply(shown, function(i) rbind(lines[i, ], detail_lines(x, i, roles, indent))))
  }
  if (count > length(shown)) {
    lines <- rbind(lines, c(sprintf("... and %s more", format_count(count - length(shown))), "", "", ""))
  }
  if (count > 1) {
    lines <- rbind(lines, summary_lines("All together", x$overall, 1, roles, format_people))
  }
  interval <- if (nrow(roles$bands) > 0) paste(roles$bands$label[[1]], "interval") else ""
  write_columns(rbind(c("", ends[[1]], paste(ends[[2]], tolower(roles$centre_word)), interval), lines))
  starts <- x[["rates"]]$year
  if (is_detailed && length(starts) > 0) {
    steps <- enumerate(paste("the step from", unique(range(starts))))
    cat(sprintf("Life expectancy and fertility are those of %s.\n", steps))
  }
  cat(sprintf("Tables: %s.\n", toString(paste0("$", names(x)))))
  cat("See more with summary(), plot_fan() or plot_pyramid().\n")
  invisible(x)
}

# Simulations of earlier versions do not know their sources.
source_lines <- function(sources) {
  if (is.null(sources)) {
    return(character())
  }
  words <- vapply(c("mortality", "fertility", "migration"), function(component) {
    switch(c(sources[names(sources) == component], "none")[[1]],
      none = "none",
      fixed = "a table, the same in every trajectory",
      trajectories = "a table of trajectories",
      lee_carter = "drawn from a Lee-Carter model",
      bootstrap = "drawn by a block bootstrap",
      sprintf("drawn from the model of fit_%s()", component)
    )
  }, "")
  paste(c("Mortality:", "Fertility:", "Migration:"), words)
}

# The lines below the total of population `i`, without the figures that it lacks.
detail_lines <- function(x, i, roles, indent) {
  bands <- unique(x[["by_band"]]$band)
  labels <- c(
    rlang::set_names(paste("Aged", bands, recycle0 = TRUE), bands), share_65_plus = "Share aged 65+",
    e0_female = "Life expectancy, women", e0_male = "Life expectancy, men", tfr = "Total fertility rate"
  )
  lines <- lapply(intersect(names(labels), measure_names_of(x)), function(measure) {
    write <- switch(measure,
      share_65_plus = function(share) sprintf("%.1f%%", 100 * share),
      e0_female = ,
      e0_male = function(years) sprintf("%.1f", years),
      tfr = function(children) sprintf("%.2f", children),
      format_people
    )
    rows <- measure_rows(x, measure)
    if (!is.na(rows$mean[rows$year == max(rows$year)][[i]])) {
      summary_lines(paste0(indent, labels[[measure]]), rows, i, roles, write)
    }
  })
  do.call(rbind, lines)
}

format_people <- function(x) {
  vapply(ifelse(x >= 1000, round(x), signif(x, 4)), label_plain, "")
}

# A matrix of text for the `shown` populations of `rows`: the label, the centre in the first and in the last year, and
# the widest interval in the last.
summary_lines <- function(labels, rows, shown, roles, write) {
  first <- rows[rows$year == min(rows$year), ][shown, ]
  last <- rows[rows$year == max(rows$year), ][shown, ]
  bands <- roles$bands
  interval <- if (nrow(bands) > 0) paste(write(last[[bands$lower[[1]]]]), "to", write(last[[bands$upper[[1]]]]))
  cbind(shorten_labels(labels), write(first[[roles$centre]]), write(last[[roles$centre]]), interval %||% "")
}

shorten_labels <- function(labels) {
  labels <- gsub("[[:cntrl:]]", " ", valid_text(labels))
  ifelse(nchar(labels, "width") > 24, paste0(strtrim(labels, 21), "..."), labels)
}

# Prints a matrix of text, whose first column holds the labels.
write_columns <- function(lines) {
  columns <- lapply(seq_len(ncol(lines)), function(i) format(lines[, i], justify = if (i == 1) "left" else "right"))
  writeLines(trimws(do.call(paste, c(columns, sep = "  ")), "right"))
}
