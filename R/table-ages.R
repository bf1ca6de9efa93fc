# Checks on the age grids of a table that `as_schedule_table()` has read.

# Adds to `table$grids`, for each grid: `group_width`, `uneven_at`, `gap_at` and `splits_infants`. Stops if a
# schedule skips an age, or if its labels overlap.
check_no_gaps <- function(table) {
  grids <- table$grids
  grids[c("group_width", "uneven_at", "gap_at", "splits_infants")] <- call_engine(rs_grid_shapes, list(grids = grids))
  table$grids <- grids
  gap_at <- grids$gap_at
  if (!all(is.na(grids$width))) {
    gap_at <- gaps_between_labels(table)
  }
  schedules <- if (!all(is.na(gap_at))) which(!is.na(gap_at[table$schedules$grid]))
  if (length(schedules) > 0) {
    shown <- utils::head(schedules, 3)
    stop_missing_cells(
      table, name_cells(table, shown, gap_at[table$schedules$grid[shown]]), length(schedules),
      sprintf(
        "Add them. If the group before really is wider, say so with labels such as \"20-29\" in `%s`.", age_name(table)
      )
    )
  }
  table
}

# For each age of the grids, the next one in its grid, or NA.
following_ages <- function(grids) {
  following <- c(grids$age[-1], NA)
  following[last_places(grids)] <- NA
  following
}

check_no_overlaps <- function(table) {
  grids <- table$grids
  grid <- rep.int(seq_along(grids$size), grids$size)
  following <- following_ages(grids)
  overlaps <- which(grids$age + grids$width > following & grid %in% table$schedules$grid)
  if (length(overlaps) > 0) {
    cell <- overlaps[[1]]
    stop_input(
      "age",
      sprintf("`%s` has age groups that overlap.", table$arg),
      x = sprintf(
        "The group at %s reaches into the one from age %d.",
        name_cells(table, match(grid[[cell]], table$schedules$grid), grids$age[[cell]]), following[[cell]]
      ),
      i = if (isTRUE(grids$age[[cell]] + grids$width[[cell]] == following[[cell]] + 1)) {
        sprintf(
          "If \"%d-%d\" stops short of age %d, keep every row, and give the groups' lower bounds as numbers in `%s`.",
          grids$age[[cell]], following[[cell]], following[[cell]], age_name(table)
        )
      } else {
        "If one is a sum of other rows, drop it. Otherwise correct the labels."
      }
    )
  }
}

# Labels that state their widths settle what lower bounds can only suggest.
gaps_between_labels <- function(table) {
  check_no_overlaps(table)
  grids <- table$grids
  grid <- rep.int(seq_along(grids$size), grids$size)
  end <- grids$age + grids$width
  gap_at <- grids$gap_at
  gap_at[grid[which(gap_at[grid] > grids$age & gap_at[grid] < end)]] <- NA
  gaps <- rev(which(end < following_ages(grids)))
  gap_at[grid[gaps]] <- as.integer(end[gaps])
  gap_at
}

# A number for each schedule that is equal where the ages are.
age_set_ids <- function(table) {
  grids <- table$grids
  if (length(grids$size) == 1) {
    return(table$schedules$grid)
  }
  vctrs::vec_group_id(unname(split(grids$age, rep.int(seq_along(grids$size), grids$size))))[table$schedules$grid]
}

# Regrouping a table that has lost its last rows would hide the loss.
same_ages_remedy <- paste(
  "Add them. Only if another group already holds those ages,",
  "give all the same groups with `regroup_ages(width = , open_age = )`."
)

# Schedules with the same number in `group`, which is sorted, must have the same ages.
check_same_ages <- function(table, group = date_ids(table),
                            remedy = same_ages_remedy) {
  if (length(table$grids$size) == 1) {
    return(invisible())
  }
  ids <- age_set_ids(table)
  differs <- which(ids != ids[match(group, group)])
  if (length(differs) > 0) {
    members <- which(group == group[[differs[[1]]]])
    cells <- schedule_cells(table, members)
    ages <- sort(unique(cells$age))
    wanted <- vctrs::data_frame(schedule = rep(members, each = length(ages)), age = rep(ages, length(members)))
    absent <- wanted[!vctrs::vec_in(wanted, vctrs::new_data_frame(cells[c("schedule", "age")])), ]
    shown <- utils::head(absent, 3)
    stop_missing_cells(table, name_cells(table, shown$schedule, shown$age), nrow(absent), remedy)
  }
}

warn_if_last_group_closed <- function(table) {
  grids <- table$grids
  width <- grids$width[last_places(grids)]
  schedule <- if (any(is.finite(width))) match(TRUE, is.finite(width)[table$schedules$grid]) else NA
  if (!is.na(schedule)) {
    age <- last_ages(table)[[schedule]]
    warn_input(
      "closed_last_group",
      sprintf("The last age group of `%s` is labelled as closed, but is taken as open.", table$arg),
      x = sprintf(
        "The group at %s ends at age %d.",
        name_cells(table, schedule, age), age + width[[table$schedules$grid[[schedule]]]] - 1
      ),
      i = sprintf("Add the older ages, or label it \"%d+\" if it holds them.", age)
    )
  }
}

# The one width of all the table's groups, which must start at age 0. Needs `check_no_gaps()` first.
common_width <- function(table) {
  grids <- table$grids
  grid <- table$schedules$grid
  used <- if (length(grids$size) == 1) 1L else unique(grid)
  first_with <- function(is_bad) match(used[is_bad[used]][1], grid)

  late <- first_with(grids$age[grids$first] > 0)
  if (!is.na(late)) {
    remedy <- late_start_remedy(grids$age[[grids$first[[grid[[late]]]]]], "; use 0 where nobody lives")
    stop_missing_cells(table, name_cells(table, late, 0L), 1, remedy)
  }
  width <- grids$group_width[[used[[1]]]]
  lone <- first_with(is.na(grids$group_width))
  if (!is.na(lone)) {
    stop_missing_cells(table, paste("all ages above 0 for", name_cells(table, lone)), 1, "Give at least two groups.")
  }
  uneven <- first_with(!is.na(grids$uneven_at) | grids$group_width != width)
  if (!is.na(uneven)) {
    age <- if (grids$group_width[[grid[[uneven]]]] == width) grids$uneven_at[[grid[[uneven]]]] else 0L
    stop_input(
      "uneven_ages",
      sprintf("The age groups of `%s` must all have one width.", table$arg),
      x = sprintf("The first is %s wide, but not the one at %s.", count_of(width, "year"),
        name_cells(table, uneven, age)),
      i = "Add any missing rows. If none is missing, give the groups one width with `regroup_ages(width = )`."
    )
  }
  if (any(grids$splits_infants[used])) {
    inform_input("infants_merged", sprintf("Merged ages 0 and 1-%d of `%s` into one group.", width - 1L, table$arg))
  }
  width
}

# Codes of age groups start at 1, and an added age 0 would make them pass for single years.
late_start_remedy <- function(first_age, how = "") {
  if (!isTRUE(first_age == 1)) {
    return(sprintf("Add the youngest ages%s.", how))
  }
  paste(
    "If `age` holds codes of age groups (1, 2, 3), replace them with the groups' lower bounds, such as 0, 5, 10.",
    sprintf("If it holds ages, add age 0%s.", how)
  )
}

# How many groups each schedule has once its infants are merged. Needs `check_no_gaps()` first.
group_counts <- function(table) {
  (table$grids$size - table$grids$splits_infants)[table$schedules$grid]
}
