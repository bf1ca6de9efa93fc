# Ages that are bare numbers do not show a filter: a gap reads as a wide group, and the last group as an open one.
# The counts give both away.

# The people at each age of the grids, over all schedules.
people_by_place <- function(table) {
  sum_groups(table$values$population[schedule_cells(table)$row], grid_places(table), length(table$grids$age))
}

# `check_no_gaps()` finds a few lost rows among many. This finds a filter that kept only a few groups.
check_middle_present <- function(table) {
  grids <- table$grids
  step <- following_ages(grids) - grids$age
  before <- c(NA, step[-length(step)])
  after <- c(step[-1], NA)
  narrow <- ifelse(is.na(before), after, before)
  wide <- which(is.na(grids$width) & narrow <= 5 & step > narrow & !(grids$age <= 5 & narrow < 5 & step <= 5))
  if (length(wide) == 0) {
    return(invisible())
  }
  people <- people_by_place(table)
  beside <- people[ifelse(is.na(before[wide]), wide + 1L, wide - 1L)]
  is_between <- (before[wide] == after[wide]) %in% TRUE
  is_far <- table$is_result & step[wide] >= 3 * narrow[wide] & grids$age[wide] < 60
  gaps <- wide[(is_between | is_far) & people[wide] < pmax(1.6, step[wide] / narrow[wide] / 4) * beside]
  if (length(gaps) > 0) {
    shown <- utils::head(gaps, 3)
    schedules <- match(findInterval(shown, grids$first), table$schedules$grid)
    stop_missing_cells(
      table, name_cells(table, schedules, grids$age[shown] + narrow[shown]), length(gaps),
      "Pass the table with all its ages. If the group before really is wider, say so with labels such as \"20-29\"."
    )
  }
}

# The ages of the last groups that cannot be open: a true open group that starts young holds far more people than the
# group before it.
short_last_ages <- function(table) {
  grids <- table$grids
  last <- last_places(grids)
  age <- grids$age[last]
  previous <- pmax(last - 1L, grids$first)
  width <- age - grids$age[previous]
  is_young <- is.na(grids$width[last]) & ifelse(width > 0, age + 4 * width <= 90, age < 65)
  if (!any(is_young[table$schedules$grid]) || !is_judging()) {
    return(integer())
  }
  people <- people_by_place(table)
  least_ratio <- ifelse(age < 50, 3, ifelse(age + 5 * width <= 90, 1.3, 1))
  age[which(is_young & people[last] < least_ratio * people[previous])]
}

# Whether the last age group of a projection's `cells` is open, or NA if their flows do not tell. An open group keeps
# its own survivors, and any other holds only those of the group below.
is_open_by_flows <- function(cells) {
  ages <- utils::tail(sort(unique(cells$age)), 2)
  years <- utils::tail(sort(unique(cells$year)), 2)
  if (length(ages) < 2 || length(years) < 2 || !is.numeric(cells[["deaths"]])) {
    return(NA)
  }
  total <- function(column, age, year) sum(cells[[column]][cells$age == age & cells$year == year])
  signs <- flow_signs[names(flow_signs) %in% names(Filter(is.numeric, cells))]
  gains <- sum(signs * vapply(names(signs), total, 0, ages[[2]], years[[2]]))
  entered <- total("population", ages[[1]], years[[1]])
  kept <- (total("population", ages[[2]], years[[2]]) - gains - entered) / total("population", ages[[2]], years[[1]])
  if (isTRUE(abs(kept - round(kept)) < 0.01 && round(kept) %in% 0:1)) kept > 0.5 else NA
}

check_oldest_present <- function(table) {
  short <- short_last_ages(table)
  if (length(short) > 0) {
    age <- short[[1]]
    # Made-up tables often end young, whereas a result that does has been filtered.
    signal <- if (table$is_result) stop_input else warn_input
    signal(
      "oldest_missing", sprintf("`%s` seems to lack its older ages, which an open band needs.", table$arg),
      x = sprintf("Its last group starts at %d, and is too small to hold everyone of that age or more.", age),
      i = "Pass the table with all its ages, before any filter.",
      i = sprintf("If that group does hold them all, label it \"%d+\" in `age`.", age)
    )
  }
}
