#' @export
print.cohortcast_area_forecast <- function(x, ...) {
  totals <- x$totals
  ends <- range(totals$year)
  first <- totals[totals$year == ends[[1]], ]
  last <- totals[totals$year == ends[[2]], ]
  keys <- last[keys_of(totals)]
  area <- attr(x, "area")
  n_systems <- vctrs::vec_unique_count(keys[setdiff(names(keys), area)])
  cat(sprintf(
    "<Forecast of %s%s, %s>\n", count_of(nrow(last), "area"),
    if (n_systems > 1) paste(" in", count_of(n_systems, "system")) else "", describe_simulated_years(totals$year)
  ))
  cat(sprintf("From the counts of %s.\n", describe_dates(attr(x, "dates"))))
  if (isTRUE(attr(x, "parent"))) {
    cat("The areas add up to `parent`.\n")
  }

  bands <- summary_roles(x)$bands
  # Counts that are not whole may be in thousands, and keep their decimals.
  digits <- if (all(first$population %% 1 == 0)) 0 else 2
  write <- function(people) format_people(round(people, digits))
  # An area that starts empty has no rate of growth.
  change <- ifelse(first$population > 0, last$population / first$population - 1, NA)
  lines_of <- function(shown, indent = "") {
    labels <- if (length(keys) == 0) "Population" else as.character(label_keys(vctrs::vec_slice(keys, shown)))
    interval <- if (nrow(bands) > 0) {
      paste(write(last[[bands$lower[[1]]]][shown]), "to", write(last[[bands$upper[[1]]]][shown]))
    }
    cbind(
      paste0(indent, shorten_labels(labels)), write(first$population[shown]),
      write(last$population[shown]), format_change(change[shown]), interval %||% ""
    )
  }
  lines <- if (nrow(last) <= 10) lines_of(order(-change)) else extreme_lines(change, lines_of)
  if (nrow(last) > 1 && n_systems == 1) {
    sums <- c(sum(first$population), sum(last$population))
    lines <- rbind(lines, c("All together", write(sums), format_change(sums[[2]] / sums[[1]] - 1), ""))
  }
  write_columns(rbind(c("", ends, "Change", if (nrow(bands) > 0) paste(bands$label[[1]], "interval") else ""), lines))
  cat("Tables: $by_age, $totals.\n")
  cat("See more with plot_fan() or plot_pyramid().\n")
  invisible(x)
}

# The five areas at each end of `change`, under headings that stay true if all areas grow or all shrink.
extreme_lines <- function(change, lines_of) {
  ranked <- order(-change, na.last = NA)
  top <- utils::head(ranked, 5)
  bottom <- utils::head(rev(setdiff(ranked, top)), 5)
  section <- function(shown, heading) {
    if (length(shown) > 0) rbind(c(heading, "", "", "", ""), lines_of(shown, "  "))
  }
  rbind(
    section(top, if (all(change[top] > 0)) "Growing fastest" else "Highest change"),
    section(bottom, if (all(change[bottom] < 0)) "Shrinking fastest" else "Lowest change"),
    c(sprintf("... and %s more", format_count(length(change) - length(top) - length(bottom))), "", "", "", "")
  )
}

format_change <- function(change) {
  ifelse(is.finite(change), sprintf("%+.1f%%", round(100 * change, 1) + 0), "")
}
