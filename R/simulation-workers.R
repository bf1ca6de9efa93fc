# Runs a simulation's `job` here, or in parts on the workers of a future plan. Returns a list of the engine's
# results, each for a run of consecutive units.
run_simulation <- function(job) {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(list(simulate_part(job, progress = "Simulating")))
  }
  n_units <- length(job$cells)
  # Several parts to a worker even out their speeds, and give the progress bar something to count.
  n_parts <- min(n_units, 4 * future::nbrOfWorkers())
  parts <- unname(split(seq_len(n_units), ceiling(seq_len(n_units) * n_parts / n_units)))
  cores <- list(
    threads = if (!is.null(getOption("cohortcast.threads"))) thread_count(),
    caller = machine_name(), workers = future::nbrOfWorkers(), hosts = cluster_hosts()
  )
  bar <- cli::cli_progress_bar("Simulating", total = n_parts)
  launch <- function(units) {
    cli::cli_progress_update(id = bar)
    # future leaves out a global whose name an attached package exports, so this one has a name of ours.
    task <- list(simulate = simulate_on_worker, job = job_part(job, units), cores = cores)
    future::future(
      quote(cohortcast_task$simulate(cohortcast_task$job, cohortcast_task$cores)),
      substitute = FALSE, globals = list(cohortcast_task = task), packages = "cohortcast", seed = NULL
    )
  }
  results <- rlang::try_fetch(
    withCallingHandlers(lapply(lapply(parts, launch), future::value), warning = muffle_retry_warning),
    error = explain_future_error
  )
  refusal <- Find(rlang::is_condition, results)
  if (!is.null(refusal)) {
    refusal$call <- rlang::error_call(user_call())
    stop(refusal)
  }
  results
}

# future warns each time it runs a dead worker's job again. That either gives the same result, or ends in our error.
muffle_retry_warning <- function(warning) {
  if (startsWith(conditionMessage(warning), "[FUTURE INTERRUPTED]")) {
    invokeRestart("muffleWarning")
  }
}

# Declines errors that are not about the workers. future gives its refusal over size no class of its own.
explain_future_error <- function(error) {
  restart <- "restart the workers, with `future::plan(\"sequential\")` and then your own plan"
  if (grepl("future.globals.maxSize|maxSizeOfObjects", conditionMessage(error))) {
    stop_input(
      "too_large", "The tables for one worker are larger than the future package allows.",
      i = sprintf("Set `options(future.globals.maxSize = Inf)`, and %s.", restart),
      i = "If that plan sets `maxSizeOfObjects`, raise it there.",
      parent = error
    )
  }
  if (inherits(error, c("FutureError", "packageNotFoundError")) && !is_time_limit(error)) {
    stop_input(
      "worker", "A worker of the future plan failed or was lost, so there is no result.",
      x = "It may lack cohortcast, have run out of memory, or have been stopped.",
      i = sprintf("Fix the cause, %s, and repeat the call.", restart),
      parent = error
    )
  }
  rlang::zap()
}

machine_name <- function() {
  Sys.info()[["nodename"]]
}

# The host of each worker, where the plan names them.
cluster_hosts <- function() {
  workers <- formals(future::plan())$workers
  if (inherits(workers, "cluster")) unlist(lapply(workers, `[[`, "host")) else if (is.character(workers)) workers
}

# The workers on a machine share its `available` cores. future's own count is 1 on every worker of a cluster, even one
# that has a large node to itself. A host may go by another name than its own, and is then taken for the busiest.
worker_threads <- function(cores, machine = machine_name(), available = default_threads()) {
  sharing <- if (machine %in% cores$hosts) {
    sum(cores$hosts == machine)
  } else if (length(cores$hosts) > 0) {
    max(table(cores$hosts))
  } else if (machine == cores$caller) {
    cores$workers
  } else {
    1
  }
  cores$threads %||% as.integer(max(available %/% sharing, 1))
}

simulate_on_worker <- function(job, cores) {
  job$threads <- worker_threads(cores)
  tryCatch(simulate_part(job), cohortcast_error = function(error) error)
}

simulate_part <- function(job, progress = NULL) {
  years <- job$settings$steps + 1
  job$rows <- sum(job$cells) * years
  explain <- explain_projection(job[c("mortality", "fertility")], job$keys)
  c(call_engine(rs_simulate_ccm, job, explain, progress), list(n_units = length(job$cells)))
}

# The job of some units, with only the rows of the tables that they need.
job_part <- function(job, units) {
  job$units <- lapply(job$units, `[`, units)
  job$keys <- vctrs::vec_slice(job$keys, units)
  job$cells <- job$cells[units]
  job$special <- special_of_units(job[["special"]], units)
  used <- c(job$units["population"], keys_in_use(job[setdiff(names(job$units), "population")], job$units, job$n))
  job[names(used)] <- Map(function(table, keys) compact_table(keep_keys(table, keys)), job[names(used)], used)
  job
}

# Drops the values that no schedule uses.
compact_table <- function(table) {
  with_ordered_values(table, values_by_schedule(table))
}
