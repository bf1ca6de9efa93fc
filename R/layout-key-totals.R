# Drops the totals of a breakdown, such as all marital statuses together, where their parts are complete.

# In a format that lists its areas, the one called "Total" is an area too: it names such keys in `long$areas`.
drop_key_totals <- function(long) {
  for (key in long$keys) {
    if (!key %in% long$areas) {
      long <- drop_labelled_total(drop_summing_labels(long, key), key)
    }
  }
  long
}

# A country of birth breaks a population down, and is no area.
is_area_key <- function(key) {
  mentions(key, "place_column") & !mentions(key, "birth_word")
}

# A letter, as in areas "A" and "T", is no word for a total.
is_key_total <- function(labels) {
  is_total_label(labels) & (nchar(labels) > 2 | labels == "_T")
}

# "Total" is dropped if it stands beside "Urban" and "Rural", but kept if it stands beside "Rural" alone.
drop_labelled_total <- function(long, key) {
  is_total <- is_key_total(levels(long$cells[[key]]))
  if (!any(is_total) || all(is_total)) {
    return(long)
  }
  is_total <- is_total[long$cells[[key]]]
  group <- groups_along(long, key)
  is_spare <- is_total & has_complete_parts(long, key, group, is_total)
  if (any(is_total & !is_spare)) {
    note <- "Kept the totals over %s whose parts are incomplete. Filter the table before you add it up."
    long$notes <- c(long$notes, sprintf(note, backtick(key)))
  }
  # Regions beside their districts count everybody twice.
  values <- long$cells$.value
  is_nested <- is_area_key(key) && sum(values[!is_total], na.rm = TRUE) > 1.1 * sum(values[is_total], na.rm = TRUE)
  long <- check_total(long, group, which(is_spare & !is_nested), which(!is_total))
  drop_cells(long, is_spare, sprintf("Dropped the totals over %s.", backtick(key)))
}

# For each row, whether its population has all the parts of its total. Parts are missing if they fall short of most
# totals: of the whole table, or of a population that lacks one of the labels.
has_complete_parts <- function(long, key, group, is_total) {
  population <- groups_along(long, c(key, ".age"))
  count <- function(rows) tabulate(population[rows], max(population))
  parts <- which(!is_total)
  n_labels <- count(parts[!duplicated(groups_along(long, ".age")[parts])])
  if (!long$value %in% count_measures) {
    return(n_labels[population] > 0)
  }
  compared <- compare_totals(long, group, which(is_total), parts)
  n_short <- count(compared$row[compared$differs & compared$value > compared$sum])
  n_totals <- count(compared$row[compared$value > 0])
  is_short <- sum(n_short) > sum(n_totals) / 2 | (n_short > n_totals / 2 & n_labels < max(n_labels))
  (n_labels > 0 & !is_short)[population]
}

# "Foreign" is dropped beside "EU" and "Other" if it is their sum in every cell. An area is kept. So is a label that may
# be an area: one without a word such as "all", in a key that is not a known breakdown.
drop_summing_labels <- function(long, key) {
  labels <- levels(long$cells[[key]])
  if (!long$value %in% count_measures || length(labels) < 3 || is_area_key(key) || mentions(key, "variant_column")) {
    return(long)
  }
  is_sum <- find_summing_labels(long, key)
  stays <- is_sum & !mentions(key, "breakdown_column") & !speaks_of_all(labels)
  name <- function(are) paste(enumerate(format_value(labels[are]), shown = 4), "in", backtick(key))
  if (any(stays)) {
    note <- "Kept %s, which is the sum of other labels but may be an area. Filter the table before you add it up."
    long$notes <- c(long$notes, sprintf(note, name(stays)))
  }
  note <- sprintf("Dropped %s, as the sum of other labels.", name(is_sum & !stays))
  drop_cells(long, (is_sum & !stays)[long$cells[[key]]], note)
}

speaks_of_all <- function(labels) {
  mentions(labels, c("total", "everybody")) & !mentions(labels, c("place_column", "whole_area"))
}

# From small to large, so that subtotals are out of the way when their total is tried.
find_summing_labels <- function(long, key) {
  label <- long$cells[[key]]
  sums <- sum_groups(long$cells$.value, as.integer(label), nlevels(label), skip_na = TRUE)
  is_sum <- logical(nlevels(label))
  plain <- which(!is_key_total(levels(label)))
  group <- NULL
  for (one in utils::tail(plain[order(sums[plain])], 50)) {
    others <- setdiff(plain, c(one, which(is_sum)))
    for (parts in possible_parts(one, others, sums)) {
      group <- group %||% groups_along(long, key)
      is_sum[[one]] <- is_sum[[one]] || speaks_of_all(levels(label)[[one]]) ||
        adds_up_everywhere(long, group, label, one, parts)
    }
  }
  is_sum
}

# The sets of labels whose `sums` come to that of `one`: all the `others`, or a run just after it or just before it.
possible_parts <- function(one, others, sums) {
  run <- function(labels) labels[cumsum(sums[labels]) <= 1.001 * sums[[one]]]
  sets <- unique(list(others, run(others[others > one]), run(rev(others[others < one]))))
  fits <- function(parts) abs(sum(sums[parts]) / sums[[one]] - 1) < 0.001 && all(sums[parts] < 0.999 * sums[[one]])
  if (sums[[one]] > 0) Filter(fits, sets)
}

# A few small numbers add up by chance, and so do made-up multiples of one column.
adds_up_everywhere <- function(long, group, label, one, parts) {
  codes <- as.integer(label)
  compared <- compare_totals(long, group, which(codes == one), which(codes %in% parts))
  first <- compare_totals(long, group, compared$row, which(codes == parts[[1]]))
  shares <- unique(signif(first$sum / first$value, 6)[first$value > 0])
  !any(compared$differs) && length(shares) > 1 && sum(compared$value) >= 100
}
