# Tables of fertility and migration end in a closed group, whose width a result's lower bounds may not show.

# Without a label, each grid's last group is as wide as the one before it.
implied_last_widths <- function(grids) {
  last <- last_places(grids)
  ifelse(grids$size > 1, grids$age[last] - grids$age[pmax(last - 1L, 1L)], NA)
}

# Whether each grid's last label states another width than that.
hides_last_width <- function(grids) {
  stated <- grids$width[last_places(grids)]
  implied <- implied_last_widths(grids)
  is.finite(stated) & (is.na(implied) | stated != implied)
}

# `used` are the grids whose last group reaches the result as it is.
warn_if_last_width_lost <- function(grids, used, subject, column = "age") {
  lost <- intersect(used, which(hides_last_width(grids)))
  if (length(lost) > 0) {
    last <- last_places(grids)[[lost[[1]]]]
    age <- grids$age[[last]]
    label <- sprintf("\"%d-%d\"", age, age + grids$width[[last]] - 1)
    warn_input(
      "last_width_lost",
      sprintf("The last age group of %s is %s, but the result's lower bounds do not show its width.", subject, label),
      i = sprintf("Put the label back before you use it: `%1$s = ifelse(%1$s == %2$d, %3$s, %1$s)`.",
        column, age, label)
    )
  }
}

# A result has lower bounds and no labels. Where these would be misread, as when "40-49" follows "35-39", the
# table is spelt out in single years, as a projection would take it.
with_plain_ages <- function(table) {
  grids <- table$grids
  is_misread <- !is.na(grids$gap_at) | hides_last_width(grids)
  if (!any(is_misread[table$schedules$grid])) {
    return(table)
  }
  inform_input("ages_split", sprintf(
    "Split the age groups of `%s` into single years, because their lower bounds alone do not show their widths.",
    table$arg
  ))
  widths <- c(diff(grids$age), NA)
  last <- last_places(grids)
  widths[last] <- ifelse(is.finite(grids$width[last]), grids$width[last], implied_last_widths(grids))
  widths[is.na(widths)] <- 1L
  widths[last[is.infinite(grids$width[last])]] <- 1L
  widths <- widths[grid_places(table)]
  single <- vctrs::vec_rep_each(as_result(table), widths)
  single[[age_name(table)]] <- single[[age_name(table)]] + sequence(widths, from = 0L)
  # Births and exposure are shared out only where more than their ratio matters.
  counts <- intersect(c("migration", if (isTRUE(table[["shares_counts"]])) c("births", "exposure")), names(single))
  for (count in counts) {
    single[[count]] <- single[[count]] / rep(widths, widths)
  }
  split <- as_schedule_table(
    remember_labels_of(single, table), table$arg, names(table$keys), names(table$values), reached = TRUE
  )
  table[names(split)] <- split
  table
}
