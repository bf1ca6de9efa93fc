# Makes what was observed comparable with a forecast: the same populations, sexes and steps.

# The `value` by `year` for each `population`, a row of `populations`; for `overall`, their sum as population 1.
# `sexes` are those of the forecast, if it tells. Only flows need its `launch` and `step`.
observed_past <- function(observed, sexes, indicator, populations, overall, launch = NULL, step = NULL) {
  check_data_frame(observed)
  table <- as_observed(observed, names(populations), indicator)
  own <- names(table$keys)
  key <- rep.int(1L, if (overall) 1L else row_count(populations))
  if (length(own) > 0) {
    key <- compare_keys(populations[own], table$keys, "observed")
    check_observed_keys(table, vctrs::vec_slice(populations[own], is.na(key)), overall || all(is.na(key)))
  }
  table <- keep_schedules(table, table$schedules$key %in% key)
  if (!indicator %in% rate_indicators) {
    table <- keep_forecast_sexes(table, sexes)
  }
  past <- observed_values(table, indicator)
  if (indicator %in% flow_names) {
    past <- flows_per_step(past, indicator, launch, step)
  }
  rows <- split(seq_len(nrow(past)), factor(past$key, seq_len(row_count(table$keys))))[key]
  past <- vctrs::vec_cbind(population = rep(seq_along(key), lengths(rows)), past[unlist(rows), c("year", "value")])
  if (overall) {
    past <- add_up(past$value, vctrs::data_frame(population = 1L, year = past$year), length(key))
    past <- past[!is.na(past$value), ]
  }
  if (all(is.na(past$value))) {
    stop_input(
      "value",
      sprintf("`observed` gives no value of `%s` to draw.", indicator),
      i = "Births, deaths and migration each need a column of that name, and must cover at least one whole step.",
      i = "A growth rate needs two years. The overall total needs a year in which every population has a value."
    )
  }
  past
}

as_observed <- function(observed, keys, indicator) {
  require_columns(observed, "year", "observed")
  if (indicator %in% rate_indicators && any(has_columns(observed, c("sex", age_names)))) {
    stop_input(
      "column", sprintf("`observed` must give `%s` by `year`, without ages or sexes.", indicator),
      i = if (indicator == "tfr") {
        "For each year, add up `fx` times the width of its age group, and name the sum `tfr`."
      } else {
        sprintf("Take that sex's rows of `life_table()` at age 0. Keep the keys, `year`, and `ex` as `%s`.", indicator)
      }
    )
  }
  tryCatch(
    if (any(has_columns(observed, age_names))) {
      as_population(observed, keys, "observed", optional = intersect(indicator, flow_names))
    } else {
      as_schedule_table(observed, "observed", keys, indicator, age = "optional")
    },
    cohortcast_error_repeated = function(error) {
      stop_input(
        "repeated",
        "`observed` must hold one series for each population of the forecast.",
        i = "Only the forecast's key columns are used to match it, so filter it or add it up over any others.",
        parent = error
      )
    }
  )
}

check_observed_keys <- function(table, absent, is_fatal) {
  absent <- vctrs::vec_unique(absent)
  if (nrow(absent) == 0) {
    return(invisible())
  }
  where <- describe_cells(utils::head(absent, 3))
  remedy <- "Add them. Keys must be spelt as in the forecast."
  if (is_fatal) {
    stop_missing_cells(table, where, nrow(absent), remedy)
  }
  warn_input(
    "missing_cells", "Some panels show no observed values, because `observed` has no rows for them.",
    bullets(paste("Missing:", where), nrow(absent)),
    i = remedy
  )
}

keep_forecast_sexes <- function(table, sexes) {
  sex <- table$schedules$sex
  if (is.null(sex) || length(sexes) == 0) {
    return(table)
  }
  if (length(sexes) > 1 || sexes == "total") {
    check_sexes_present(without_lone_totals(table), each_sex, "Add them, because the forecast is of both sexes.")
    return(table)
  }
  only <- match(sexes, sex_levels)
  remedy <- sprintf("Add them, because the forecast is of %s alone.", tolower(sex_words[[sexes]]))
  check_sexes_present(table, only, remedy)
  keep_schedules(table, sex == only)
}

# One `value` for each `key` and `year` of the table.
observed_values <- function(table, indicator) {
  is_first <- starts_date(table)
  past <- vctrs::data_frame(key = table$schedules$key[is_first], year = table$schedules$year[is_first])
  is_band <- !indicator %in% c(indicator_names, rate_indicators)
  if (table$has_age) {
    past$value <- if (is_band) observed_band(table, indicator) else table_indicators(table)[[indicator]]
    return(past)
  }
  if (!all(is_first) && !is_band && !indicator %in% c("population", flow_names)) {
    stop_input(
      "sex",
      sprintf("`observed` gives `%s` for each sex, and these cannot be added up.", indicator),
      i = "Give it for both sexes together, or give the population by age and sex."
    )
  }
  lowest <- if (indicator %in% c("migration", "growth_rate")) -Inf else -1e-6
  check_values(table, indicator, min = lowest, excused = function(cells) TRUE)
  past$value <- sum_groups(values_by_schedule(table)[[indicator]], date_ids(table))
  past
}

# The people in a band at each date.
observed_band <- function(table, label) {
  band <- as_age_bands(label)
  table <- check_population(table)
  check_sexes_add_up(table)
  cells <- schedule_cells(table)
  ages <- unique(cells$age)
  check_bands_fit(band, sort(ages[tabulate(match(cells$age, ages)) == max(cells$schedule)]), "observed")
  is_inside <- cells$age >= band$from & cells$age < band$until
  sum_groups(table$values$population[cells$row] * is_inside, date_ids(table)[cells$schedule])
}

flows_per_step <- function(past, indicator, launch, step) {
  spacing <- unique(diff(past$year)[diff(past$key) == 0])
  if (identical(as.integer(spacing), as.integer(step))) {
    return(past)
  }
  if (length(spacing) != 1 || step %% spacing != 0 || any((past$year - launch) %% spacing != 0)) {
    stop_input(
      "observed_steps",
      sprintf(
        "`%s` in `observed` cannot be added up to steps of %s from %d.", indicator, count_of(step, "year"), launch
      ),
      x = if (length(spacing) == 0) {
        "It has a single year, which does not show how long its period is."
      } else {
        sprintf("Its years are %s apart, from %d.", enumerate(sort(spacing), "or"), min(past$year))
      },
      i = "Give evenly spaced years, each with the count since the one before: for every year, or for every step.",
      i = "A count is dated by the end of its period, so that of the calendar year 1990 goes under 1991."
    )
  }
  step_end <- launch + ceiling((past$year - launch) / step) * step
  add_up(past$value, vctrs::data_frame(key = past$key, year = step_end), step / spacing)
}

# The sum of `values` for each distinct row of `groups`, or NA where it has fewer than `size` of them.
add_up <- function(values, groups, size) {
  sorted <- sort_keys(groups)
  sums <- sorted$distinct
  sums$value <- ifelse(tabulate(sorted$id, nrow(sums)) == size, sum_groups(values, sorted$id, nrow(sums)), NA)
  sums
}
