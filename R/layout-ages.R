# Leaves each population of a long table with age groups that do not overlap, and turns `.age` into lower bounds.

# Stands for the end of an open group, so that widths can be added.
end_of_life <- 1000

# The `from` and `to` of each label, NA for totals and unknown ages.
age_spans <- function(labels) {
  ages <- match_age(labels)
  from <- replace(ages$age, is_total_label(labels) | is_unknown_label(labels), NA)
  to <- pmin(from + ages$width, end_of_life)
  is_bare <- is_bare_number(labels) & !is.na(from)
  bounds <- sort(unique(from))
  # Bare numbers are lower bounds, unless they count single years.
  if (any(is_bare) && !any(diff(sort(from[is_bare])) == 1 & sort(from[is_bare])[-1] > 1)) {
    to[is_bare] <- c(bounds[-1], end_of_life)[match(from[is_bare], bounds)]
  }
  # "0-5", "5-10" leave out their upper ends.
  ranges <- which(to - from > 1 & to < end_of_life & !is_bare & from > 0)
  ends_on_next <- ((to[ranges] - 1) %in% from | from[ranges] == max(bounds, 0)) & !to[ranges] %in% from
  if (length(ranges) > 1 && all(ends_on_next)) {
    is_range <- which(!is_bare & (to - 1) %in% c(from, max(to[ranges]) - 1) & to - from > 1)
    to[is_range] <- to[is_range] - 1
  }
  list(from = from, to = to, is_bare = is_bare)
}

settle_ages <- function(long) {
  labels <- levels(long$cells[[".age"]])
  spans <- if (length(labels) > 0) age_spans(labels)
  if (all(is.na(spans$from))) {
    if (length(labels) > 0) {
      is_unknown <- is_unknown_label(labels)[long$cells$.age]
      long <- drop_cells(note_unknown(long, is_unknown, "age"), is_unknown)
    }
    long$cells$.age <- NULL
    long$notes <- c(long$notes, "It has no ages, so it was read as totals.")
    return(long)
  }
  is_fraction <- which(spans$from != round(spans$from))
  if (length(is_fraction) > 0) {
    fact <- sprintf("The age group %s does not start at a whole year.", format_value(labels[[is_fraction[[1]]]]))
    stop_layout(long$name, fact, "Add it to the group before it, or leave it out with `codes`.", "age")
  }
  long$notes <- c(long$notes, describe_recovered_ages(labels, spans))
  long <- drop_age_totals(drop_overlaps(long, spans), spans)
  long <- place_open_group(long, spans)
  long$spans <- long$spans %||% spans
  long
}

drop_age_totals <- function(long, spans) {
  if (!anyNA(spans$from)) {
    return(long)
  }
  is_unknown <- is_unknown_label(levels(long$cells$.age))[long$cells$.age]
  is_part <- !is.na(spans$from)[long$cells$.age]
  totals <- which(!is_part & !is_unknown)
  if (length(totals) > 0) {
    group <- groups_along(long, ".age")
    long <- check_total(long, group, totals, which(is_part), which(is_unknown))
    alone <- totals[tabulate(group[is_part], max(group))[group[totals]] == 0]
    long$notes <- c(long$notes, "Dropped the totals over all ages.", if (length(alone) > 0) {
      sprintf("Of these, %s no rows by age, such as %s.", count_of(length(alone), "total has", "totals have"),
              name_long_cells(long, alone[[1]], with_age = FALSE))
    })
  }
  drop_cells(note_unknown(long, is_unknown, "age", !is_part & !is_unknown), !is_part)
}

# Works from narrow groups to wide ones. A group is dropped if narrower ones cover it. If they cover only a part of it,
# the narrower ones are dropped instead.
drop_overlaps <- function(long, spans) {
  ranked <- order(spans$to - spans$from, na.last = NA)
  shared <- function(w) pmax(pmin(spans$to, spans$to[[w]]) - pmax(spans$from, spans$from[[w]]), 0)
  wide <- ranked[vapply(seq_along(ranked), function(i) any(shared(ranked[[i]])[ranked[seq_len(i - 1)]] > 0), TRUE)]
  if (length(wide) == 0) {
    return(long)
  }
  label <- as.integer(long$cells$.age)
  group <- groups_along(long, ".age")
  n <- max(group)
  has_value <- !is.na(long$cells$.value)
  is_dropped <- logical(length(label))
  for (w in wide) {
    overlap <- shared(w)
    is_narrower <- seq_along(overlap) %in% ranked[seq_len(match(w, ranked) - 1)] & overlap > 0
    # The same group under two spellings is a repeat, and is refused as one.
    is_narrower <- is_narrower & !(spans$from == spans$from[[w]] & spans$to == spans$to[[w]])
    parts <- which(is_narrower[label] & !is_dropped)
    known <- parts[has_value[parts]]
    rows <- which(label == w)
    is_covered <- sum_groups(overlap[label[known]], group[known], n, skip_na = TRUE)[group[rows]] >= overlap[[w]]
    sticks_out <- tabulate(group[known[(overlap < spans$to - spans$from)[label[known]]]], n)[group[rows]] > 0
    is_spare <- is_covered | (!has_value[rows] & tabulate(group[parts], n)[group[rows]] > 0)
    if (any(sticks_out & !is_spare)) {
      fact <- sprintf("Age groups overlap in part, at %s.", name_long_cells(long, rows[sticks_out & !is_spare][[1]]))
      stop_layout(long$name, fact, "Correct the label, or leave the group out, with `codes`.", "age")
    }
    long <- check_total(long, group, rows[is_covered & !sticks_out], known)
    is_dropped[rows[is_spare]] <- TRUE
    is_dropped[parts[group[parts] %in% group[rows[!is_spare]]]] <- TRUE
  }
  dropped <- levels(long$cells$.age)[sort(unique(label[is_dropped & has_value]))]
  note <- sprintf("Dropped age groups where they overlap others: %s.", enumerate(format_value(dropped), shown = 5))
  drop_cells(long, is_dropped, if (length(dropped) > 0) note)
}

# An open group without a number in its label starts where each population's other groups end.
place_open_group <- function(long, spans) {
  labels <- levels(long$cells$.age)
  open <- which(spans$to == end_of_life & (is_named(labels, "open_group") | !grepl("[0-9]", labels)))
  if (length(open) != 1) {
    return(long)
  }
  label <- as.integer(long$cells$.age)
  group <- groups_along(long, ".age")
  has_value <- !is.na(long$cells$.value)
  known <- which(label != open & has_value)
  known <- known[order(spans$to[label[known]], method = "radix")]
  end <- rep(NA_real_, max(group))
  end[group[known]] <- spans$to[label[known]]
  moved <- which(label == open & has_value & end[group] < spans$from[[open]])
  if (length(moved) == 0) {
    return(long)
  }
  starts <- sort(unique(end[group[moved]]))
  long$spans <- Map(c, spans, list(starts, rep(end_of_life, length(starts)), logical(length(starts))))
  is_inside <- group %in% group[moved] & label != open & spans$from[label] >= end[group]
  label[moved] <- length(labels) + match(end[group[moved]], starts)
  long$cells$.age <- structure(label, levels = c(labels, paste(labels[[open]], starts)), class = "factor")
  long$notes <- c(long$notes, sprintf(
    "The group %s was taken to start at age %s in %s, because the other age groups end there.",
    format_value(labels[[open]]), enumerate(starts, "or"),
    count_of(length(moved), "population")
  ))
  drop_cells(long, is_inside)
}

# Lower bounds alone can't show a gap or a closed last group. The rows are sorted, and `last` ends each population.
warn_if_ages_incomplete <- function(long, last, is_of_mothers) {
  label <- as.integer(long$cells$.age)
  to <- replace(long$spans$to, long$spans$is_bare & long$spans$to - long$spans$from > 1, NA)[label]
  gaps <- which(to[-length(to)] < long$spans$from[label[-1]])
  gaps <- gaps[!gaps %in% last]
  if (length(gaps) > 0) {
    warn_input(
      "age_gap",
      sprintf("Some ages are missing from %s.", format_value(long$name)),
      bullets(paste("There is a gap after", name_long_cells(long, utils::head(gaps, 3))), length(gaps)),
      i = "Add the rows, with 0 where there is nobody. Otherwise the group before a gap is taken to cover it too."
    )
  }
  closed <- last[to[last] < end_of_life & !long$spans$is_bare[label[last]]]
  if (length(closed) > 0 && !is_of_mothers) {
    warn_input(
      "closed_last_group",
      sprintf("The last age group of %s is labelled as closed, but will be taken as open.", format_value(long$name)),
      bullets(paste("It ends with", name_long_cells(long, utils::head(closed, 3))), length(closed)),
      i = "Add the older ages. If the group already includes them, use `codes` to give it a label that ends in \"+\"."
    )
  }
}

# Whether the `values` that are read together make a fertility table.
are_of_mothers <- function(values) {
  all(values %in% c("fx", "births", "exposure")) && any(values != "exposure")
}

# The lower bounds that a fertility table would have got from their labels, where "Under 20" is 15-19.
mothers_ages <- function(long, age, last) {
  spans <- long$spans
  width <- ifelse(spans$to == end_of_life, Inf, spans$to - spans$from)
  width[spans$is_bare | width == 1] <- NA
  size <- diff(c(0L, last))
  grids <- list(first = last - size + 1L, size = size, age = age, width = width[long$cells$.age])
  grids <- close_end_groups(list(grids = grids))$grids
  warn_if_last_width_lost(grids, seq_along(size), format_value(long$name))
  grids$age
}
