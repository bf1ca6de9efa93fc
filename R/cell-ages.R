# Decides whether paired cells, which start at the same age, also end at the same age.
#
# Each of the two `sides` has its `table`, its `cells`, and `at`, the rows of those cells that are paired.

# Between two narrow groups of one width, a bare lower bound that is further from the next has lost a row after it.
ends_before_gaps <- function(grids) {
  ends <- age_group_ends(grids)
  width <- ends - grids$age
  before <- c(NA, width[-length(width)])
  before[grids$first] <- NA
  gaps <- which(is.na(grids$width) & before <= 5 & before == c(width[-1], NA) & width > before & width %% before == 0)
  ends[gaps] <- grids$age[gaps] + before[gaps]
  ends
}

are_same_age_groups <- function(sides) {
  ends <- lapply(sides, function(side) side$cells$end[side$at])
  is_closed <- lapply(ends, is.finite)
  differs <- which(is_closed[[1]] & is_closed[[2]] & ends[[1]] != ends[[2]])
  if (length(differs) > 0) {
    stop_input(
      "age",
      sprintf("`%s` and `%s` have different age groups.", sides[[1]]$table$arg, sides[[2]]$table$arg),
      contrast_age_groups(sides, differs),
      i = "Merge the narrower groups with `regroup_ages()`. If you filtered the ages of one, filter both alike."
    )
  }
  is_same <- is_closed[[1]] == is_closed[[2]]
  for (i in 1:2) {
    lopsided <- which(!is_same & !is_closed[[i]])
    if (length(lopsided) > 0 && is_cut_short(sides[[i]], sides[[3 - i]], lopsided)) {
      is_same[lopsided] <- TRUE
    }
  }
  if (!all(is_same)) {
    warn_input(
      "open_ages_differ",
      sprintf("Left out %s whose age group is open in one table only.", count_of(sum(!is_same), "cell")),
      contrast_age_groups(sides, which(!is_same)),
      i = "Give both tables the same last age group with `regroup_ages(open_age = )`.",
      i = "If you filtered the ages of one, filter both alike.",
      i = "To estimate the older ages of the table that ends earlier instead, use `extend_ages()`."
    )
  }
  is_same
}

# A bare last age is open by convention, but `filter(age < 70)` leaves one that is not. It shows in the counts, which
# are then near those of the other table's one group, and far below those of all its older ages.
is_cut_short <- function(short, long, pairs) {
  own <- short$at[pairs]
  at <- long$at[pairs]
  from <- long$cells$age[at][match(long$cells$schedule, long$cells$schedule[at])]
  people <- sum(short$cells$value[own])
  one_group <- sum(long$cells$value[unique(at)]) * length(at) / length(unique(at))
  older <- sum(long$cells$value[which(long$cells$age >= from)]) * length(at) / length(unique(at))
  is_cut <- all(is.na(short$cells$end[own])) && people > one_group / 1.5 && people < min(1.5 * one_group, older / 2)
  if (is_cut) {
    inform_input("last_group_closed", sprintf(
      "Took the last age group of `%s` for %s, as in `%s`, because it is too small to hold all older ages.",
      short$table$arg, name_age_groups(long$cells, at[[1]]), long$table$arg
    ))
  }
  is_cut
}

contrast_age_groups <- function(sides, pairs) {
  shown <- utils::head(pairs, 3)
  has <- lapply(sides, function(side) {
    sprintf("`%s` has %s", side$table$arg, name_age_groups(side$cells, side$at[shown]))
  })
  where <- name_cells(sides[[1]]$table, sides[[1]]$at[shown], among = sides[[1]]$cells)
  bullets(sprintf("At %s, %s and %s", where, has[[1]], has[[2]]), length(pairs))
}
