# Takes in population tables.

# The table with the names of any population; no cell has been checked yet.
as_population <- function(data, keys, arg = "population", optional = NULL, age = "required") {
  as_schedule_table(lengthen_lecture(data, "population", arg), arg, keys, "population", optional, age = age)
}

# Checks the schedules that are left in the table, which may have any age groups.
check_population <- function(table) {
  table <- check_no_gaps(table)
  check_same_ages(table)
  check_values(table, "population", remedy = "Give a count of 0 or more in every cell.")
  check_flows(table)
  warn_if_last_group_closed(table)
  judge_totals(table)
  table
}

# Flows beside a population are missing at the launch, and may fall below 0 by rounding.
check_flows <- function(table) {
  flows <- c(flow_names, further_flow_names)
  for (flow in flows[flows %in% names(table$values)]) {
    cells <- cells_beyond(table, flow, c(if (flow %in% signed_names) -largest else -1e-6, largest))
    problem <- if (flow %in% signed_names) "is infinite" else "is negative or infinite"
    stop_cells(table, flow, problem, cells, "Correct them, or drop the column.")
  }
}

# Checks a population whose cohorts are to be followed, and adds the one `width` of its groups.
check_cohorts <- function(table) {
  table <- check_population(table)
  table$width <- common_width(table)
  judge_growth(table)
  table
}

# How many groups each key has, where all its schedules have the same.
groups_by_key <- function(table) {
  n_groups <- integer(row_count(table$keys))
  n_groups[table$schedules$key] <- group_counts(table)
  n_groups
}

# The sexes of a cohort-component projection, as positions in `sex_levels`: women, or women and men.
ccm_sexes <- function(table) {
  sex <- table$schedules$sex
  if (is.null(sex)) {
    inform_input("sex_assumed", sprintf("`%s` has no `sex`, so it is taken to be female.", table$arg))
    return(1L)
  }
  check_not_total(table, "Give separate rows for women and men, or rows for women alone.")
  sexes <- seq_len(max(sex))
  check_sexes_present(table, sexes, "Add them. Every key needs the same sexes, and births need women.")
  sexes
}

check_not_total <- function(table, remedy) {
  totals <- which(table$schedules$sex == sex_both)
  if (length(totals) > 0) {
    stop_input(
      "sex",
      sprintf("`%s` is for both sexes together, but the cohort-component method follows each sex.", table$arg),
      bullets(paste("It has rows for:", name_cells(table, utils::head(totals, 3))), length(totals)),
      i = remedy
    )
  }
}

# A last age that differs between keys is allowed, but is more often a lost row.
inform_if_open_ages_differ <- function(table) {
  last <- if (length(table$grids$size) > 1) last_ages(table)
  early <- if (length(last) > 0) which(last < max(last))
  if (length(early) > 0) {
    inform_input(
      "open_ages_differ",
      sprintf("Some keys of `%s` end below age %d, so their last group is taken as open.", table$arg, max(last)),
      cell_bullets(table, new_cells(early, age = last[early])),
      i = if (min(last) >= lowest_extended_age) {
        extension_remedy(max(last), "If it is open, you can give all keys the same groups")
      }
    )
  }
}

# A table without `sex` is usually of both, which is twice too many beside one.
inform_if_one_sex <- function(table, other) {
  sexes <- sexes_in(table)
  if (is.null(other$schedules$sex) && length(sexes) == 1 && sexes < sex_both) {
    inform_input("sex_assumed", sprintf(
      "`%s` has no `sex`, so it is taken to be %s, as `%s` is.", other$arg, sex_levels[[sexes]], table$arg
    ))
  }
}

# A sum over the sexes is wrong if a year lacks one of them, or has one beside the total.
check_sexes_add_up <- function(table) {
  if (!is.null(table$schedules$sex)) {
    apart <- without_lone_totals(table)
    sexes <- if (any(apart$schedules$sex == sex_both)) each_sex else sort(unique(apart$schedules$sex))
    check_sexes_present(apart, sexes, "Add them, so that the sexes can be added up.")
  }
}
