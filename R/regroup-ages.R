#' Change the age groups of a table
#'
#' Merges or splits the age groups of a table of counts, rates or life-table columns, for every population, year and sex
#' in it. It can also lower the *open age*, at which the last group starts. That group has no upper limit, and is called
#' the *open group*. The original groups may have different widths. [cohortcast-tables] explains the columns.
#'
#' @section Merging:
#' Below, `n` is the width of an original group. The *weight* of a rate is the table's `exposure`, or else its
#' `population`.
#'
#' | Column | Its value in a merged group |
#' | --- | --- |
#' | `population`, `exposure`, `deaths`, `births`, `migration`, `Lx`, `dx` | The sum |
#' | `immigration`, `emigration`, `moves_in`, `moves_out`, `adjustment` | The sum |
#' | `mx`, `fx` or `migration_rate` with a weight | `sum(rate * weight) / sum(weight)` |
#' | `fx` without a weight | `sum(n * fx) / width`, which keeps the total fertility rate |
#' | `migration_rate` without a weight, or any rate whose weights are all 0 | The mean over the group's years of age |
#' | `mx` without a weight, or in a table with `Lx` | `sum(dx) / sum(Lx)` in the [life_table()] |
#' | `qx`, `ax`, `sx` | The value in a life table that has the same `lx` and the summed `Lx` |
#' | `lx`, `Tx`, `ex` | The value at the group's first age |
#' | `srb` | The mean weighted by `fx`, or else by `births` |
#'
#' `emigration_rate` is treated like `migration_rate`.
#'
#' A table by `age_reached` keeps that column. Its `qx` or `sx` are regrouped by way of the share that survives from
#' birth to each age, and then apply to steps as long as the new groups are wide. Its other columns still refer to the
#' age reached in a step of the original length.
#'
#' If `mx` or `qx` is merged by way of the life table, the result also has `ax`, so that a life table made from it has
#' the same life expectancy. If nobody dies in the open group, it first takes the last positive rate of the ages that it
#' is merged with.
#'
#' @section Splitting:
#' The counts are cumulated over age, and a smooth curve is drawn through the cumulated values. The curve is a monotone
#' cubic (Fritsch and Butland 1984), and is read off at the new age limits. So the parts vary smoothly with age, add up
#' to their original group, and have the same sign as it has.
#'
#' Rates are split in the same way, and keep the mean of their group. If there is a weight, `deaths` and `births` are
#' divided according to their rate, split in this way. In a life table the cumulated force of mortality, `-log(lx)`, is
#' split, and `ax` is set so that each original group keeps its `Lx`.
#'
#' The parts are estimates. They cannot show that one year's cohort was unusually large, or that most deaths at ages 0-4
#' happen in the first year.
#'
#' @section The last group:
#' The open group is never split, so this function can lower the open age but not raise it. Use [extend_ages()] to raise
#' it. If the open age is not a multiple of `width`, it is lowered to the multiple below. A table of migration remembers
#' that its last group is open, if `open_age` or a label such as `"65+"` says so.
#'
#' A table of fertility has no open group. Neither has a table of migration that starts above age 0, or whose last label
#' has an upper limit. The rates of such tables are 0 outside the ages given, so single years from 12 to 55 become the
#' groups 10-14 to 55-59. An `open_age` above their ages changes nothing.
#'
#' @section What is not regrouped:
#' If a value that a new group needs is missing, the new group's value is missing too, with a warning. There are three
#' exceptions:
#'
#' * A rate whose weight is 0 is not needed.
#' * Above age 95, a missing death rate in a life table is replaced by the last rate before it.
#' * In a table that also has a population, missing `fx` and `births` count as 0 for men and outside ages 15-49.
#'
#' Any other column is kept if it holds a label that is the same at all ages. Otherwise it is dropped, with a warning.
#'
#' Years are not changed, and neither is the length of time that `migration` covers. A period such as `"2020-2025"`
#' becomes its first year, and the result remembers its length. Counts of migrants whose `year` is a single year are for
#' one step of a projection. If the new groups change the length of the step, you must scale those counts yourself.
#'
#' @param data A data frame with `age` and any of the columns above, or a wide table in the lecture layout, like
#'   [sweden1993]. See [cohortcast-tables].
#' @param width A whole number: the width of the new groups in years. The groups start at multiples of it. With `NULL`,
#'   the widths stay as they are.
#' @param open_age A whole number, and a multiple of `width`: the age at which the last group starts. With `NULL`, it
#'   stays as it is.
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and `sex` if `data` has them, `age` and the regrouped columns. A table in the
#'   lecture layout is returned in that layout.
#' @references Fritsch, F. N. and Butland, J. (1984). A method for constructing local monotone piecewise cubic
#'   interpolants. *SIAM Journal on Scientific and Statistical Computing*, 5, 300-304.
#'
#'   Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapter 3. Blackwell.
#' @examples
#' regroup_ages(sweden1993, width = 10, open_age = 70)
#'
#' # Single years of age, for a projection in yearly steps.
#' regroup_ages(sweden1993, width = 1) |> project_ccm(start = 1993, to = 1996) |> indicators()
#'
#' # Made-up death rates keep their life expectancy.
#' rates <- data.frame(age = 0:100, mx = c(0.003, 0.00003 * exp(0.095 * 1:100)))
#' life_table(rates)$ex[[1]]
#' life_table(regroup_ages(rates, width = 5, open_age = 85))$ex[[1]]
#' @export
regroup_ages <- function(data, width = NULL, ..., open_age = NULL, by = NULL) {
  check_no_dots(...)
  check_data_frame(data)
  target <- check_new_groups(width, open_age)
  keys <- find_keys(rlang::enquo(by), list(data))
  table <- with_new_grids(as_measures(data, keys), target)
  if (has_migrant_counts(table)) {
    table <- settle_edited_counts(mark_periods(table, data), target$new_width %||% 1L)
  }
  labels <- regrouped_labels(table)
  table$rows <- check_result_size(
    sum(as.double(schedule_sizes(labels))), table$keys, bytes = 3 * 4 + 8 * (length(table$values) + 8)
  )
  columns <- if (has_newborns_row(table)) regroup_survival(table, labels) else regroup_measures(table)
  warn_of_missing_groups(table, labels, columns)
  inform_of_new_groups(table, labels)
  inform_if_years_lived_lost(table, labels)
  inform_if_step_changes(table)
  if (is.null(width)) {
    unchanged <- table$schedules$grid[last_ages(labels) == last_ages(table)]
    warn_if_last_width_lost(table$grids, intersect(table$closed_grids, unchanged), "`data`", age_name(table))
  }
  result <- as_result(labels, c(columns, other_columns(data, table, labels)))
  result <- remember_timing(remember_labels_of(result, table, new_open_ages(table, labels)), timing_of(data))
  if (table$is_lecture) restore_lecture_names(result, data) else result
}

check_new_groups <- function(width, open_age) {
  if (is.null(width) && is.null(open_age)) {
    stop_input("argument", "`width` and `open_age` are both missing.", i = "Give one or both, as in `width = 5`.")
  }
  width <- if (!is.null(width)) check_whole(width, min = 1, max = max_age)
  open_age <- if (!is.null(open_age)) check_whole(open_age, min = 0, max = max_age)
  if (isTRUE(open_age %% width != 0)) {
    stop_argument(
      "open_age", sprintf("a multiple of `width`, which is %d", width), open_age,
      i = sprintf("Use `open_age = %d`.", open_age %/% width * width)
    )
  }
  list(new_width = width, new_open_age = open_age)
}

# Adds to the table what the engine needs to regroup it, and the `new_grids` that this gives.
with_new_grids <- function(table, target) {
  measures <- names(table$values)
  is_all <- function(...) all(measures %in% c(...))
  is_fertility <- any(c("fx", "births") %in% measures) && is_all("fx", "births", "srb", "exposure", "population")
  if (is_fertility && !"population" %in% measures) {
    table <- close_end_groups(table)
  }
  table <- check_no_gaps(table)
  grids <- table$grids
  starts_late <- grids$age[grids$first] > 0
  last_width <- grids$width[last_places(grids)]
  table$closed_grids <- if (is_fertility) {
    which(starts_late | is_all("fx", "births", "srb"))
  } else {
    which(is_all(migration_names) & (is.finite(last_width) | (is.na(last_width) & starts_late)))
  }
  table <- c(table, target)
  warn_if_last_group_closed(open_schedules(table))
  check_open_age(table)
  if ("population" %in% measures) {
    judge_totals(table)
  }
  if (has_newborns_row(table)) {
    check_survival_ratios(table)
  }
  table$new_grids <- call_engine(rs_regroup_grids, list(table = table))
  table
}

open_schedules <- function(table) {
  keep_schedules(table, !table$schedules$grid %in% table$closed_grids)
}

check_open_age <- function(table) {
  refuse <- function(table, ages, is_bad, headline, remedy) {
    cells <- new_cells(which(is_bad), age = ages[is_bad])
    if (any(is_bad)) {
      stop_input("open_age", sprintf(headline, table$new_open_age), cell_bullets(table, cells), i = remedy)
    }
  }
  open <- open_schedules(table)
  last <- last_ages(open)
  step <- table$new_width %||% 1L
  refuse(
    open, last, last < table$new_open_age,
    "The open age of `data` cannot be raised to %d: its last group starts lower.",
    paste(
      "The table does not say how that group is divided by age.",
      sprintf("Use `open_age = %d` or less.", min(last) %/% step * step),
      if (can_be_extended(open)) extension_remedy(table$new_open_age, "Or first estimate the older ages")
    )
  )
  first <- first_ages(table)
  refuse(
    table, first, first > table$new_open_age, "`open_age` is %d, below the first age group of `data`.",
    sprintf("Use an `open_age` of %d or more.", ceiling(max(first) / step) * step)
  )
}

# The table's keys, years and sexes with the new ages. `sx` has a row for newborns before them.
regrouped_labels <- function(table) {
  size <- table$new_grids$size
  age <- table$new_grids$age
  if (has_newborns_row(table)) {
    first <- cumsum(size) - size + 1L
    newborns <- ifelse(size > 1, age[first] - age[first + 1L], -1L)
    age <- c(newborns, age)[order(c(first, seq_along(age)))]
    size <- size + 1L
  }
  table$grids <- list(first = cumsum(size) - size + 1L, size = size, age = age, offset = sequence(size, from = 0L))
  size <- as.double(schedule_sizes(table))
  table$schedules$start <- as.integer(pmin(cumsum(size) - size, .Machine$integer.max))
  table$order <- NULL
  table
}

# The result's last groups that a label or `open_age` says are open, and NA for the others.
new_open_ages <- function(table, labels) {
  last <- last_ages(labels)
  is_migration <- any(migration_names %in% names(table$values))
  holds_older <- last < last_ages(table) | (is_migration & !table$schedules$grid %in% table$closed_grids)
  replace(last, is.na(stated_open_ages(table)) & !(last %in% table$new_open_age & holds_older), NA)
}

warn_of_missing_groups <- function(table, labels, columns) {
  # A projection has no flows at its launch, and `srb` none where there are no births.
  checked <- setdiff(names(columns), c("srb", if (table$is_projection) c(flow_names, further_flow_names)))
  missing <- checked[vapply(columns[checked], anyNA, TRUE)]
  if (length(missing) > 0) {
    cells <- keep_cells(schedule_cells(labels), Reduce(`|`, lapply(columns[missing], is.na)))
    warn_input(
      "missing_groups",
      sprintf(
        "`data` has missing values, so the result lacks %s in %s.",
        enumerate(backtick(missing), "or"), count_of(length(cells$row), "row")
      ),
      cell_bullets(labels, cells),
      i = "A missing value is not taken for 0. Fill them in first, or leave those years out."
    )
  }
}

inform_of_new_groups <- function(table, labels) {
  grid <- table$schedules$grid
  lowered <- which(last_ages(labels) < last_ages(table) & !grid %in% table$closed_grids)
  if (is.null(table$new_open_age) && length(lowered) > 0) {
    inform_input("open_age_lowered", sprintf(
      "The open group of `data` now starts at %d, not %d, so that all groups below it are %d years wide.",
      last_ages(labels)[[lowered[[1]]]], last_ages(table)[[lowered[[1]]]], table$new_width
    ))
  }
  if (any(table$new_grids$overhangs[grid]) && !is.null(weight_column(table))) {
    inform_input(
      "partial_groups",
      "The first or last group of the result reaches beyond the ages of `data`.",
      i = sprintf("Its `%s` counts only the ages given, so a rate made from it is too high.", weight_column(table))
    )
  }
}

inform_if_step_changes <- function(table) {
  has_bare_counts <- has_migrant_counts(table) && !table$is_projection && is.null(table$schedules$last_year)
  is_changed <- any(table$grids$group_width[table$schedules$grid] != table$new_width, na.rm = TRUE)
  if (is_changed && table$by_age_reached && !all(names(table$values) %in% c("sx", "qx"))) {
    inform_input(
      "age_reached_step",
      "Births and migrants in `data` are still by the age reached in a step of the original length.",
      i = "With steps of another length they would belong to other ages. Project first, and regroup the result."
    )
  }
  if (has_bare_counts && is_changed) {
    inform_input(
      "migration_period",
      sprintf(
        "`%s` in `data` still counts the migrants of the same period.",
        intersect(migrant_count_names, names(table$values))[[1]]
      ),
      i = sprintf(
        "A projection will take it for one step of %s. Scale it if the period differs.",
        count_of(table$new_width, "year")
      )
    )
  }
}
