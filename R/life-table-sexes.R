# Joins the sexes, for `life_table(sexes = "together")`.

# Every key and year must have women and men, or else only rows for both together.
check_can_join_sexes <- function(table) {
  if (is.null(table$schedules$sex)) {
    stop_input(
      "column",
      sprintf("`%s` needs a column `sex` for `sexes = \"together\"`.", table$arg),
      i = "If it is already for both sexes, leave out `sexes`. If another column holds the sexes, rename it to `sex`."
    )
  }
  is_lone_total <- table$schedules$sex == sex_both & starts_date(table)
  if (!all(is_lone_total)) {
    table <- keep_schedules(table, !is_lone_total)
    check_sexes_present(
      keep_schedules(table, table$schedules$sex != sex_both), each_sex,
      "Add them, or keep only rows for both sexes together. For the table of one sex, leave out `sexes`."
    )
  }
}

# The table's labels with one schedule, for both sexes, in each key and year.
joined_labels <- function(table) {
  table <- keep_schedules(table, starts_date(table))
  table$schedules$sex[] <- sex_both
  table
}

# A forecast that is bound to its history has rates but no exposure. One method then serves all the years.
without_partial_exposure <- function(table) {
  if (table$measure != "mx" || is.null(table$values$exposure)) {
    return(table)
  }
  bare <- which(is_empty_schedule(table, "exposure") & !is_empty_schedule(table, "mx"))
  if (length(bare) > 0) {
    inform_input(
      "exposure_unused",
      sprintf("Part of `%s` has no `exposure`, so all its sexes are added in the proportion of `srb`.", table$arg),
      cell_bullets(table, new_cells(bare))
    )
    table$values$exposure <- NULL
  }
  table
}

# The sums of both sexes' deaths and exposures. They are judged afterwards, because one sex may have empty cells.
pool_sexes <- function(table) {
  table <- check_no_gaps(table)
  check_same_ages(table)
  check_exposure(table, "To add the sexes in the proportion of `srb` instead, keep `mx` and drop `exposure`.")
  values <- table$values
  check_values(table, table$measure, excused = function(cells) {
    is_at_the_top(cells) | values$exposure[cells$row] %in% 0
  })
  if (!is.null(values$ax)) {
    check_ax(table)
  }
  table <- warn_if_columns_disagree(table)

  pooled <- joined_labels(table)
  sizes <- schedule_sizes(pooled)
  cell <- sequence(schedule_sizes(table), from = (cumsum(sizes) - sizes + 1L)[date_ids(table)])
  values <- values_by_schedule(table)
  deaths <- values$deaths %||% (values$mx * values$exposure)
  is_known <- !is.na(deaths) & !is.na(values$exposure)
  add_up <- function(x) sum_groups(replace(x, !is_known, 0), cell, sum(sizes))
  sums <- list(deaths = add_up(deaths), exposure = add_up(values$exposure))
  if (!is.null(values$ax)) {
    sums$ax <- add_up(replace(values$ax * deaths, deaths %in% 0, 0)) / sums$deaths
  }
  pooled$measure <- "deaths"
  with_ordered_values(pooled, sums)
}

# For each schedule, the males per female at its first age. `column` is the table's own `srb`, if it has one.
sex_ratios <- function(table, column, srb) {
  is_pair <- table$schedules$sex != sex_both
  late <- match(TRUE, is_pair & first_ages(table) > 0)
  if (!is.na(late)) {
    return(rep(late_sex_ratio(table, late, srb), length(is_pair)))
  }
  if (is.null(column)) {
    return(rep(check_srb(srb), length(is_pair)))
  }
  table$values$srb <- column
  check_values(table, "srb", excused = function(cells) TRUE)
  stop_cells(table, "srb", paste("is above", max_srb), cells_beyond(table, "srb", c(0, max_srb)), srb_remedy)
  # Joined from fertility, the column is empty for men and outside the ages of childbearing.
  cells <- schedule_cells(table)
  date <- date_ids(table)
  add_up <- function(x) sum_groups(x, date[cells$schedule], max(date), skip_na = TRUE)[date]
  ratios <- add_up(column[cells$row]) / add_up(!is.na(column[cells$row]))
  empty <- which(is.na(ratios) & is_pair)
  if (length(empty) > 0) {
    stop_input(
      "value", sprintf("`srb` in `%s` is missing at every age.", table$arg), cell_bullets(table, new_cells(empty)),
      i = "Fill it in, or drop the column and use the argument `srb`."
    )
  }
  if (any(is_pair)) {
    judge_srb(ratios[is_pair][[which.max(abs(ratios[is_pair] - 1))]])
  }
  ratios
}

# Far fewer men than women may have reached the first age, so the ratio at birth would mislead.
late_sex_ratio <- function(table, schedule, srb) {
  age <- first_ages(table)[[schedule]]
  if (!user_gave("srb")) {
    stop_input(
      "argument",
      sprintf("`%s` starts at age %d, where the sex ratio at birth no longer holds.", table$arg, age),
      i = sprintf("Set the argument `srb` to the number of men per woman at age %d.", age),
      i = "Or give the ages from 0, or give `deaths` and `exposure`."
    )
  }
  srb <- check_number(srb, min = 0, max = max_srb)
  inform_input(
    "sex_ratio_at_first_age",
    sprintf("`%s` starts at age %d, so `srb` is taken as the men per woman at that age.", table$arg, age)
  )
  srb
}

# Without counts, a cohort's sexes are followed apart, so it cannot pass through years that have only their total.
check_sexes_throughout <- function(table) {
  schedules <- table$schedules
  is_total <- schedules$sex == sex_both
  mixed <- which(is_total & schedules$key %in% schedules$key[!is_total])
  if (length(mixed) > 0) {
    stop_input(
      "sex", sprintf("`%s` has each sex in some years, and only both together in others.", table$arg),
      cell_bullets(table, new_cells(mixed)),
      i = "Make the period tables with `sexes = \"together\"` first, and pass that result with `type = \"cohort\"`."
    )
  }
}

inform_if_srb_unused <- function(srb, is_together, is_pooled) {
  check_number(srb, min = 0)
  if (!is_together) {
    inform_input(
      "srb_unused", "`srb` is not used, because each sex has its own life table.",
      i = "For one table of both sexes, set `sexes = \"together\"`."
    )
  } else if (is_pooled) {
    inform_input(
      "srb_unused", "`srb` is not used, because the deaths and exposures of the sexes are added up.",
      i = "To add the sexes in the proportion of `srb`, give `mx` without `exposure`."
    )
  }
}

# The result in which the two sexes' `lx` and `Lx` are added up.
life_tables_by_srb <- function(table, data, srb, is_cohort, radix) {
  ratios <- sex_ratios(table, further_column(table, data, "srb"), srb)
  if (is_cohort) {
    check_sexes_throughout(table)
    table <- follow_cohorts(table)
    ratios <- ratios[table$schedules$source]
  }
  labels <- without_newborns(joined_labels(table))
  female <- which(starts_date(table))
  input <- list(
    mortality = table, female = female, male = c(female[-1] - 1L, length(ratios)), srb = ratios[female], radix = radix,
    rows = life_table_rows(labels)
  )
  as_result(labels, call_engine(rs_life_table_of_both_sexes, input, explain_rates(list(mortality = table))))
}
