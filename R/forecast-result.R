# Turns a fit's model into a rate table. A model is a table from `as_schedule_table()` with each key's `last_year` and
# `spacing`, as `lee_carter_input()` and `bootstrap_input()` make it.

# `series` has one schedule for each key and sex. Without `nsim`, the path is the central one.
forecast_table <- function(entry, model, series, columns, to, nsim = NULL, seed = NULL) {
  dates <- count_forecast_dates(model, to)
  is_drawn <- !is.null(nsim)
  remedy <- if (is_drawn) "Draw fewer trajectories or years" else "Lower `to`"
  rows <- (nsim %||% 1) * sum(as.double(dates[series$schedules$key]) * schedule_sizes(series))
  bytes <- 4 * (3 + is_drawn) + 8 * (length(columns) + !is.null(model[["srb"]]))
  check_result_size(rows, model$keys, bytes, remedy)

  input <- list(model = model, dates = dates, rows = rows, nsim = nsim, seed = if (is_drawn) resolve_seed(seed))
  labels <- once(function() forecast_labels(model, series, dates, nsim))
  values <- call_engine(entry, input, explain_forecast(model), meanwhile = labels)
  names(values) <- columns
  if (!is.null(model[["srb"]])) {
    key <- rep.int(seq_along(dates), nsim %||% 1)
    values$srb <- repeat_runs(model$srb, key, (dates * schedule_sizes(series))[key])
  }
  warn_if_oldest_run_away(with_labels_of_history(add_columns(labels(), values), model, series, max(dates)))
}

# A forecast keeps its history's open groups and timing, and its counts are for periods if those of the history are.
with_labels_of_history <- function(forecast, model, series, n_dates) {
  forecast <- remember_timing(remember_labels_of(forecast, series), model[["timing"]])
  if (is.null(model$schedules$last_year)) {
    return(forecast)
  }
  years <- model$last_year[[1]] + model$spacing[[1]] * seq_len(n_dates)
  dated <- remember_labels(forecast, list(year = years), last_year = period_end(years, model$spacing[[1]]))
  set_labels(forecast, c(labels_of(forecast), labels_of(dated)))
}

# Rates at the oldest ages are based on a handful of deaths, so their trend can be absurd. A death rate of 0.05 implies
# 20 more years of life.
warn_if_oldest_run_away <- function(forecast) {
  low <- if (!is.null(forecast[["mx"]])) which(forecast$age >= last_well_observed_age & forecast$mx < 0.05)
  if (length(low) > 0) {
    first <- vctrs::vec_slice(forecast, utils::head(low, 3))
    where <- describe_cells(first[keys_of(forecast)], first$year, first[["sex"]], first$age)
    warn_input(
      "oldest_ages",
      sprintf("The forecast of `mx` falls below 0.05 at the oldest ages, in %s.", count_of(length(low), "cell")),
      bullets(paste(format_value(signif(first$mx, 2)), "at", where), length(low)),
      i = paste(
        "At such rates, people of these ages would live for 20 more years or longer. Combine the oldest ages in both",
        "the history and the population with `regroup_ages(open_age = 90)`."
      )
    )
  }
  forecast
}

# How many dates take each key to `to`, or just past it.
count_forecast_dates <- function(model, to) {
  to <- check_whole(to)
  last <- max(model$last_year)
  if (to <= last) {
    stop_argument("to", sprintf("a year after the last observed one, %d", last), to)
  }
  dates <- ceiling((to - model$last_year) / model$spacing)
  if (max(dates) > max_steps) {
    stop_input(
      "too_large",
      sprintf("`to` asks for %s steps.", format_count(max(dates))),
      x = sprintf("The limit is %s steps.", format_count(max_steps)),
      i = "Check the last year."
    )
  }
  as.integer(dates)
}

forecast_labels <- function(model, series, dates, nsim) {
  n_keys <- length(dates)
  n_sexes <- length(series$schedules$key) %/% n_keys
  key <- rep.int(seq_len(n_keys), dates * n_sexes)
  schedule <- (key - 1L) * n_sexes + seq_len(n_sexes)
  year <- rep(sequence(dates, from = model$last_year + model$spacing, by = model$spacing), each = n_sexes)
  runs <- list(key = key, year = year)
  runs$sex <- series$schedules$sex[schedule]
  keys <- model$keys
  if (!is.null(nsim)) {
    keys <- vctrs::vec_cbind(.sim = rep(seq_len(nsim), each = n_keys), vctrs::vec_rep(keys, nsim))
    runs <- lapply(runs, rep.int, nsim)
    runs$key <- runs$key + rep((seq_len(nsim) - 1L) * n_keys, each = length(key))
  }
  ages <- if (series$has_age) list(age = series$grids$age, first = series$grids$first[series$schedules$grid[schedule]])
  new_result(keys, runs, schedule_sizes(series)[schedule], ages, NULL)
}

explain_forecast <- function(model) {
  function(fault) {
    if (fault$kind == "out_of_range") {
      stop_input(
        "too_large",
        "A forecast rate becomes too large or too small for R to hold.",
        x = sprintf("This happens at %s.", describe_cells(vctrs::vec_slice(model$keys, fault$key + 1), fault$year)),
        i = "Lower `to`."
      )
    }
  }
}

check_nsim <- function(nsim) {
  check_whole(nsim, min = 1, max = .Machine$integer.max)
}
