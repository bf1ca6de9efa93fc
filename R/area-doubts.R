# Points out areas that can be forecast, but are probably not what the user meant. `keys` end with the area's column,
# and `totals` have a row for each of them and a column for each date.

# `sums` are those of each `system`. Published totals are often rounded apart from their parts.
warn_if_area_is_sum <- function(keys, system, totals, sums) {
  size <- rowSums(totals)
  is_half <- size > 0 & rowSums(abs(2 * totals - sums[system, , drop = FALSE]) > 0.001 * totals) == 0
  # Of two equal areas, neither is a sum.
  is_sum <- is_half & tabulate(system[is_half], nrow(sums))[system] == 1
  # Beside only some of its parts, or parts at two levels, a total shows by its name alone.
  ranked <- order(system, -size, method = "radix")
  largest <- ranked[!duplicated(system[ranked]) & tabulate(system)[system[ranked]] > 1]
  labels <- valid_text(plain_key(keys[[length(keys)]][largest]))
  distinct <- unique(labels[!is.na(labels)])
  wholes <- sort(union(which(is_sum), largest[labels %in% distinct[is_key_total(distinct)]]))
  if (length(wholes) > 0) {
    facts <- ifelse(is_sum[wholes], "as many people as all the others at every date", "its name means a total")
    warn_input(
      "area_is_sum", "An area of `population` seems to be the sum of others, so people may be counted twice.",
      key_bullets(keys, wholes, facts),
      i = "If it is the whole region, filter its rows out. The areas are added up for you."
    )
  }
}

# Some offices give 0 for the years before an area was formed and after it was merged. A new estate can look the same,
# but seldom has this many people.
sudden_people <- 1000

inform_if_areas_appear <- function(keys, totals, dates) {
  before <- totals[, -length(dates), drop = FALSE]
  after <- totals[, -1, drop = FALSE]
  is_sudden <- (before == 0 | after == 0) & before + after >= sudden_people
  areas <- which(rowSums(is_sudden) > 0)
  if (length(areas) > 0) {
    shown <- utils::head(areas, 3)
    date <- max.col(is_sudden[shown, , drop = FALSE], "last")
    facts <- sprintf(
      "%s people in %d, and %s in %d",
      format_people(before[cbind(shown, date)]), dates[date], format_people(after[cbind(shown, date)]), dates[date + 1]
    )
    inform_input(
      "areas_appear",
      "Some areas of `population` fill or empty all at once, which is treated as real change.",
      key_bullets(keys, areas, facts),
      i = "If they were merged, split or renamed, add them up to areas that are the same at every date."
    )
  }
}

# A table may remember an area's code beside its name.
warn_if_areas_are_alone <- function(systems, sizes, is_by_named) {
  if (!is_by_named && length(sizes) > 1 && all(sizes == 1)) {
    warn_input(
      "areas_alone",
      sprintf("Every area has its own %s, so each is forecast alone.", enumerate(backtick(names(systems)))),
      x = "The keys and groups of `population`, other than `area`, divide the areas into separate sets.",
      i = "Use `by = character()` to forecast all areas together, or name in `by` only what separates such sets."
    )
  }
}
