# Takes in the histories that forecasts are fitted to. Each is a schedule table in which all dates of a key
# have the same sexes and ages, with `dates`: each key's `first` and `last` year, their `spacing` and their `count`.

# The columns of fits and of their methods' results.
forecast_columns <- c(
  ".sim", "bx", "kt", "last_mx", "drift", "sd", "explained", "correlation", "tfr", "measure", "mean"
)

# The values are `mx`, or `deaths` and `exposure`.
as_mortality_history <- function(data, keys, arg) {
  check_mortality_history(as_mortality(data, keys, arg, rates_first))
}

check_mortality_history <- function(table) {
  table$values$ax <- if (table$measure %in% c("qx", lone_columns)) table$values$ax
  if (table$measure %in% c("mx", "deaths")) {
    # Here the gaps at the oldest ages are filled along time.
    table <- suppressMessages(check_mortality(table), classes = "cohortcast_message_rates_carried")
  } else {
    table <- as_death_rates(check_mortality(table))
  }
  check_history(table)
}

as_death_rates <- function(table) {
  check_newborns_survive(table)
  inform_if_lx_interpolated(table)
  labels <- without_newborns(table)
  input <- list(mortality = table, radix = 1, rows = sum(schedule_sizes(labels)))
  columns <- call_engine(rs_life_table, input, explain_rates(list(mortality = table)))
  as_schedule_table(as_result(labels, columns["mx"]), table$arg, names(table$keys), "mx")
}

as_fertility_history <- function(data, keys, arg) {
  check_fertility_history(as_fertility(data, keys, arg))
}

check_fertility_history <- function(table) {
  # Registers leave the ages without births empty, as a join to the population does.
  table$beside_population <- TRUE
  table <- check_fertility(table)
  judge_fertility(table)
  check_history(with_plain_ages(table))
}

as_migration_history <- function(data, keys, arg) {
  table <- check_history(check_migration(as_migration(data, keys, arg)))
  with_plain_ages(settle_edited_counts(table, table$dates$spacing[[1]]))
}

check_history <- function(table) {
  if (is.null(table$schedules$year)) {
    stop_input(
      "column",
      sprintf("`%s` needs a column `year`.", table$arg),
      i = "A forecast is fitted to the rates of several past years."
    )
  }
  check_sexes_present(table, sexes_in(table))
  check_same_ages(table, table$schedules$key)
  table$dates <- evenly_spaced_dates(table)
  table
}

evenly_spaced_dates <- function(table) {
  dates <- starts_date(table)
  key <- table$schedules$key[dates]
  year <- table$schedules$year[dates]
  count <- tabulate(key)
  before <- which(diff(key) == 0)
  apart <- diff(year)[before]
  spacing <- rep(NA_integer_, length(count))
  widest_first <- order(apart, decreasing = TRUE)
  spacing[key[before][widest_first]] <- apart[widest_first]
  gaps <- before[apart != spacing[key[before]]]
  if (length(gaps) > 0) {
    shown <- utils::head(gaps, 3)
    facts <- sprintf(
      "%d follows %d, though other dates are %s apart",
      year[shown + 1L], year[shown], vapply(spacing[key[shown]], count_of, "", "year")
    )
    stop_keys(
      "year", sprintf("`%s` has gaps in its years.", table$arg), table$keys, key[gaps], facts,
      # Each count that is left would be taken for all the years up to the next.
      if (is.null(table$values[["migration"]])) {
        "Add the missing years, or keep only evenly spaced ones."
      } else {
        "Add the missing years, or keep only those after the last gap."
      }
    )
  }
  list(first = year[cumsum(count) - count + 1L], last = year[cumsum(count)], spacing = spacing, count = count)
}

check_history_length <- function(table, needed, purpose, remedy) {
  check_enough_dates(list(arg = table$arg, keys = table$keys, count = table$dates$count), needed, purpose, remedy)
}

# The table's first schedule of each key and sex, without its year.
history_series <- function(table) {
  table <- keep_schedules(table, table$schedules$year == table$dates$first[table$schedules$key])
  table$schedules[c("year", "last_year")] <- NULL
  table
}

inform_of_filled_cells <- function(table, cells) {
  if (length(cells$schedule) > 0) {
    inform_input(
      "rates_interpolated",
      sprintf(
        "`%s` has a zero or missing rate in %s. Each is interpolated from other years, on the log scale.",
        table$arg, count_of(length(cells$schedule), "cell")
      ),
      i = sprintf("The first is at %s.", name_cells(table, cells$schedule[[1]], cells$age[[1]])),
      i = "This raises the rates. Where there are many, smooth the counts first with `graduate(across_years = TRUE)`.",
      i = "Or give deaths and exposures to `fit_lee_carter(method = \"poisson\")`, which takes zeros as they are."
    )
  }
}

explain_history <- function(table, adjust = NULL) {
  function(fault) {
    series <- table
    series$schedules$year <- NULL
    switch(fault$kind,
      no_deaths = stop_input(
        "value",
        sprintf("`%s` has an age at which nobody dies in any year.", table$arg),
        x = sprintf("The rate is never above 0 at %s.", name_cells(series, fault$schedule + 1, fault$age)),
        i = poisson_remedy(),
        i = small_counts_remedy,
        i = "If only a few ages are empty, take wider groups or a lower open age with `regroup_ages()`."
      ),
      few_deaths = stop_input(
        "value",
        sprintf("`%s` has too few deaths to estimate the level of mortality.", table$arg),
        x = sprintf(
          "There are deaths in %s of %s.", count_of(fault$cells, "cell"), name_cells(series, fault$schedule + 1)
        ),
        i = "Add earlier years, or fit the mortality of a larger area that this one is part of."
      ),
      no_common_trend = stop_input(
        "value",
        sprintf("The ages of `%s` share no trend.", table$arg),
        x = sprintf("Rises and falls cancel for %s, so `bx` cannot sum to 1.", name_cells(series, fault$schedule + 1)),
        i = "Use more years, or `fit_block_bootstrap()`."
      ),
      not_adjusted = stop_input(
        "value",
        sprintf("No `kt` gives the observed %s.", if (adjust == "e0") "life expectancy" else "deaths"),
        x = sprintf("There is none for %s.", name_cells(table, fault$schedule + 1)),
        i = "Use `adjust = \"none\"`. If the deaths are few, smooth them first with `graduate(across_years = TRUE)`."
      )
    )
  }
}
