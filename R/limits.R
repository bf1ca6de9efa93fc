max_steps <- 100000L
max_trajectories <- 1000000L
max_age <- 200L
max_year <- 1000000L

session <- new.env(parent = emptyenv())

thread_count <- function() {
  threads <- getOption("cohortcast.threads")
  if (is.null(threads)) {
    return(session$cores %||% (session$cores <- default_threads()))
  }
  min(check_whole(threads, min = 1, arg = "options(cohortcast.threads)"), 1024L)
}

# Where schedulers say how many cores a job was given. Not all of them also bind the job to those cores.
core_variables <- c(
  slurm = "SLURM_CPUS_PER_TASK", slurm = "SLURM_CPUS_ON_NODE", torque = "PBS_NUM_PPN", torque = "PBS_NP",
  pbs = "NCPUS", grid_engine = "NSLOTS", lsf = "LSB_DJOB_NUMPROC", fujitsu = "PJM_VNODE_CORE",
  htcondor = "OMP_THREAD_LIMIT"
)

default_threads <- function(cores = call_engine(rs_available_cores, list(threads = 1L))) {
  granted <- trimws(Sys.getenv(core_variables))
  cores <- as.integer(min(cores, as.double(granted[grepl("^0*[1-9][0-9]*$", granted)])))
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) || nzchar(Sys.getenv("_R_CHECK_LIMIT_CORES_"))
  if (checking) min(cores, 2L) else cores
}

# Whether `error` is that of `setTimeLimit()`, which has no class. R raises it only once, so a handler that catches
# all errors must pass this one on.
is_time_limit <- function(error) {
  limits <- paste0("reached ", c("", "session "), rep(c("elapsed", "CPU"), each = 2), " time limit")
  any(vapply(gettext(limits, domain = "R"), grepl, NA, conditionMessage(error)[[1]], fixed = TRUE, useBytes = TRUE))
}

# A handler of errors that lets only that of `setTimeLimit()` through.
null_unless_late <- function(error) {
  if (is_time_limit(error)) stop(error)
}

# Refuses a result of `rows` rows before it is allocated. A row has the columns of `keys`, and `bytes` beside them.
check_result_size <- function(rows, keys, bytes, remedy = "Take fewer keys or years at a time") {
  key_bytes <- vapply(keys, function(key) if (typeof(key) %in% c("integer", "logical")) 4 else 8, 0)
  check_bytes(
    rows * (bytes + sum(key_bytes)), sprintf("The result would take about %%s, in %s rows.", format_count(rows)), remedy
  )
  if (rows > .Machine$integer.max) {
    stop_input(
      "too_large",
      sprintf("The result would have %s rows, more than a data frame can hold.", format_count(rows)),
      i = paste0(remedy, ".")
    )
  }
  invisible(rows)
}

# `headline` has a place for the estimate.
check_bytes <- function(estimate, headline, remedy) {
  limit <- getOption("cohortcast.max_bytes", 8 * 1024^3)
  check_number(limit, above = 0, finite = FALSE, arg = "options(cohortcast.max_bytes)")
  if (estimate > limit) {
    enough <- signif(1.1 * estimate, 2)
    stop_input(
      "too_large",
      sprintf(headline, format_bytes(estimate)),
      x = sprintf("The limit is %s.", format_bytes(limit)),
      i = sprintf("%s, or raise the limit with `options(cohortcast.max_bytes = %s)`.", remedy, enough)
    )
  }
}

# How many steps of `width` years lead from `start` to `to`; without `to`, `steps`. `undated` says that `start` is 0
# only because the user gave no date.
count_steps <- function(start, width, to, steps, steps_given = FALSE, undated = FALSE) {
  steps <- check_number(steps, min = 0, whole = TRUE)
  if (!is.null(to)) {
    to <- check_number(to, whole = TRUE)
    if (undated) {
      check_undated_launch(width, to, if (steps_given) steps)
    }
    check_last_year(start, width, to, if (steps_given) steps)
    steps <- (to - start) / width
  }
  if (steps > max_steps || start + steps * width > max_year) {
    stop_input(
      "too_large",
      sprintf("`%s` asks for %s steps.", if (is.null(to)) "steps" else "to", format_count(steps)),
      x = sprintf("The limit is %s steps, and the year %s.", format_count(max_steps), format_count(max_year)),
      i = paste(
        "Check the launch year and the last year.",
        "To see where constant rates lead in the long run, use `stable_population()`."
      )
    )
  }
  as.integer(steps)
}

# From year 0, `to = 100` means a century ahead. But `to = 2040` is a year of some calendar, and needs a launch in it.
check_undated_launch <- function(width, to, steps) {
  if (to <= 1000 || to >= 3000) {
    return(invisible())
  }
  reason <- "`population` has no `year` and `start` is not given, so the projection starts in year 0."
  remedy <- "Set `start` to the year in which `population` was counted."
  if (to %% width != 0 || (!is.null(steps) && steps * width != to)) {
    stop_input("argument", sprintf("`to = %.0f` needs the year of the launch.", to), x = reason, i = remedy)
  }
  warn_input(
    "undated_launch",
    sprintf("`to = %.0f` projects %s ahead.", to, count_of(to, "year")),
    x = reason, i = remedy, i = "If you do want to project that many years, set `start = 0`."
  )
}

check_last_year <- function(start, width, to, steps) {
  if (to < start || (to - start) %% width != 0) {
    nearest <- unique(pmax(start + width * ((to - start) %/% width + 0:1), start + width))
    stop_input(
      "argument",
      if (to < start) "`to` lies before the launch." else "`to` must be a whole number of steps after the launch.",
      x = sprintf("`to` is %.0f, the launch is in %d, and a step is %s.", to, start, count_of(width, "year")),
      i = sprintf(
        "Use %s. If the launch is in another year, give that as `start`.",
        enumerate(sprintf("`to = %.0f`", nearest), "or")
      )
    )
  }
  if (!is.null(steps) && start + steps * width != to) {
    stop_input(
      "argument",
      "`to` and `steps` contradict each other.",
      x = sprintf("%s from %d end in %.0f, not in %.0f.", count_of(steps, "step"), start, start + steps * width, to),
      i = "Give only one of them."
    )
  }
}
