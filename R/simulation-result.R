# Joins and labels the `parts` that `run_simulation()` returns.

rate_indicators <- c("tfr", "e0_female", "e0_male")

# What the engine works out in each trajectory and year, in its order. It dates a step's rates by the step's end.
simulated_measures <- function(bands) {
  c(indicator_names, rate_indicators, bands$label)
}

simulation_tables <- function(parts, job, launch, n_groups, names) {
  summary_names <- c("mean", quantile_names(job$probs))
  join_columns <- function(name) {
    columns <- lapply(parts, `[[`, name)
    if (length(parts) == 1) columns[[1]] else do.call(Map, c(c, columns))
  }
  years <- launch$from + launch$width * 0:launch$steps
  panel <- function(keys, n_groups, columns) {
    new_panel(keys, launch$from, launch$width, length(years), launch$result_sexes, launch$width, n_groups, columns)
  }
  n_units <- length(n_groups)
  measures <- simulated_measures(job$bands)
  summaries <- rlang::set_names(join_columns("measures"), summary_names)
  measure_table <- function(chosen, column, of_steps = FALSE) {
    shown <- if (of_steps) years[-length(years)] else years
    dates <- list(key = rep(seq_len(n_units), each = length(shown)), year = rep.int(shown, n_units))
    date <- (dates$key - 1) * length(years) + match(dates$year, years) + of_steps
    rows <- rep((date - 1) * length(measures), each = length(chosen)) + match(chosen, measures)
    labels <- rlang::set_names(list(rep.int(chosen, length(date))), column)
    new_result(job$keys, dates, length(chosen), NULL, c(labels, lapply(summaries, `[`, rows)))
  }
  overall <- call_engine(rs_summarise_totals, c(job[c("probs", "n")], list(totals = lapply(parts, `[[`, "totals"))))
  tables <- list(
    by_age = panel(job$keys, n_groups, rlang::set_names(join_columns("by_age"), summary_names)),
    indicators = measure_table(indicator_names, "indicator"),
    overall = new_keyed_table(c(list(year = years), rlang::set_names(overall, summary_names)), NULL)
  )
  keys <- if (job$keep || job$paths) {
    vctrs::vec_cbind(.sim = vctrs::vec_rep_each(names, n_units), vctrs::vec_rep(job$keys, job$n))
  }
  if (job$keep) {
    tables$trajectories <- panel(keys, rep.int(n_groups, job$n), list(population = join_trajectories(parts, job$n)))
  }
  tables$rates <- measure_table(rate_indicators, "indicator", of_steps = TRUE)
  if (length(job$bands$label) > 0) {
    tables$by_band <- measure_table(job$bands$label, "band")
  }
  if (job$paths) {
    tables$paths <- paths_table(parts, measures, keys, years, job$n)
  }
  tables
}

# The parts hold the `n` trajectories of each unit and year side by side. `keys` has a row for each path.
paths_table <- function(parts, measures, keys, years, n) {
  columns <- lapply(rlang::set_names(seq_along(measures), measures), function(measure) {
    values <- matrix(unlist(lapply(parts, function(part) part$paths[[measure]])), ncol = n, byrow = TRUE)
    dim(values) <- NULL
    # Moving a rate to its step's start brings the launch's NA of the next path to the last year.
    if (measures[[measure]] %in% rate_indicators) c(values[-1], NA) else values
  })
  dates <- list(key = rep(seq_len(nrow(keys)), each = length(years)), year = rep.int(years, nrow(keys)))
  new_result(keys, dates, 1L, NULL, columns)
}

# Each part holds its units trajectory by trajectory.
join_trajectories <- function(parts, n) {
  columns <- lapply(parts, function(part) part$trajectories[[1]])
  if (length(parts) == 1) columns[[1]] else c(do.call(rbind, lapply(columns, matrix, ncol = n)))
}

warn_of_simulation <- function(parts, keys, has_sex, migration, settings, fertility_source = NULL) {
  n_units <- vapply(parts, `[[`, 0L, "n_units")
  before <- cumsum(n_units) - n_units
  shortfalls <- do.call(Map, c(c, lapply(parts, `[[`, "shortfalls")))
  shortfalls$unit <- unlist(Map(function(part, before) part$shortfalls$unit + before, parts, before))
  shortfalls$count <- sum(shortfalls$count)
  # A drawn rate may ask for a few more of the very old than survive, which the user cannot help.
  if (!identical(migration$source, "automatic")) {
    warn_of_shortfalls(shortfalls, keys, has_sex, migration, settings)
  }

  capped <- unlist(Map(function(part, before) part$capped + before, parts, before))
  if (length(capped) > 0) {
    where <- describe_cells(vctrs::vec_slice(keys, utils::head(capped, 3)))
    warn_input(
      "fertility_capped",
      "In some trajectories the forecast of `fx` reaches its limit of 1, which is far above any real birth rate.",
      if (length(keys) > 0) bullets(paste("At", where), length(capped)),
      i = fertility_cap_remedy(fertility_source)
    )
  }
}
