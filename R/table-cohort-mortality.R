# Takes in mortality by age reached: the share of each cohort that survives a step, or dies in it.

# No cell has been checked yet.
as_cohort_mortality <- function(data, keys, arg) {
  measures <- c("sx", "qx")[has_columns(data, c("sx", "qx"))]
  if (length(measures) == 0) {
    stop_missing_column(data, backtick(c("qx", "sx")), arg, paste(
      "By `age_reached`, give the share of each cohort that dies in a step as `qx`, or that survives it as `sx`.",
      "Death rates and a life table's columns mean something else, so do not rename them or `age_reached`."
    ))
  }
  table <- as_schedule_table(data, arg, keys, measures[[1]], reached = TRUE)
  table$measure <- measures[[1]]
  table$compared <- columns_to_compare(data, measures, table$measure)
  table
}

# Every share is used as it stands, even 0 or 1 at the top, so none may be missing.
check_cohort_mortality <- function(table) {
  check_same_ages(table, remedy = "Add them.")
  check_cohort_ages(table)
  warn_if_last_group_closed(table)
  check_cohort_shares(table, table$measure)
  table <- warn_if_shares_disagree(table)
  judge_mortality(table)
  table
}

check_cohort_ages <- function(table) {
  lacking <- which(first_ages(table) > 0 | schedule_sizes(table) < 2)
  if (length(lacking) > 0) {
    shown <- utils::head(lacking, 3)
    older <- paste("all ages above 0 for", name_cells(table, shown))
    where <- ifelse(first_ages(table)[shown] > 0, name_cells(table, shown, 0L), older)
    remedy <- "Give a row for each of the population's groups. Those born in the step have an `age_reached` of 0."
    stop_missing_cells(table, where, length(lacking), remedy)
  }
}

check_cohort_shares <- function(table, measure) {
  check_values(table, measure)
  stop_cells(
    table, measure, "is above 1", cells_beyond(table, measure, 0:1),
    "Give shares from 0 to 1. If these are per 100 or per 1,000, divide them.",
    class = if (measure == "sx") "survival" else "per_thousand"
  )
}

check_cohorts_give_life_table <- function(table) {
  living <- if (table$measure == "sx") c(.Machine$double.xmin, 1) else c(0, 1 - .Machine$double.neg.eps)
  cells <- cells_beyond(table, table$measure, living)
  remedy <- "Then there is no life table. `qx` is the share that dies, and `sx` the share that survives."
  stop_cells(table, table$measure, "leaves no newborn alive", keep_cells(cells, cells$age == 0), remedy, "survival")
  dying <- if (table$measure == "sx") c(0, 1 - .Machine$double.neg.eps) else c(.Machine$double.xmin, 1)
  immortal <- cells_beyond(table, table$measure, dying)
  immortal <- keep_cells(immortal, is_in_last_group(table, immortal))
  remedy <- "A life table needs deaths in its open age group. Correct the value, or add the older ages."
  stop_cells(table, table$measure, "lets nobody die", keep_cells(immortal, !is_at_the_top(immortal)), remedy)
  inform_of_carried_rates(table, immortal$schedule)
}

warn_if_shares_disagree <- function(table) {
  qx <- table[["compared"]][["qx"]]
  if (!is.null(qx)) {
    # Either column may be rounded to four places.
    cells <- cells_outside(table, pmax(abs(1 - table$values$sx - qx) - 0.02 * qx, 0, na.rm = TRUE), c(0, 1e-4))
    if (length(cells$row) > 0) {
      warn_input(
        "rates_disagree",
        sprintf("`sx` and `qx` in `%s` do not add up to 1, and only `sx` is used.", table$arg),
        cell_bullets(table, cells),
        i = "Keep the one that you mean and drop the other."
      )
    }
  }
  table$compared <- NULL
  table
}
