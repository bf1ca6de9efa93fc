# Each check returns the value that it has checked.

stop_argument <- function(arg, wanted, x, ...) {
  stop_input("argument", sprintf("`%s` must be %s, not %s.", arg, wanted, describe_object(x)), ...)
}

check_given <- function(x, arg) {
  if (missing(x)) {
    stop_input("argument", sprintf("`%s` is missing, and has no default.", arg), i = "See the help for what to give.")
  }
}

# Whether the user gave this argument, to the outermost of our functions among the callers that has it.
user_gave <- function(arg) {
  parents <- sys.parents()
  frame <- sys.nframe()
  given <- FALSE
  while (frame > 0) {
    caller <- sys.function(frame)
    if (identical(environment(caller), environment(user_gave)) && arg %in% names(formals(caller))) {
      given <- !eval(call("missing", as.name(arg)), sys.frame(frame))
    }
    frame <- if (parents[[frame]] < frame) parents[[frame]] else 0
  }
  given
}

check_number <- function(x, min = -Inf, max = Inf, above = -Inf, whole = FALSE, finite = TRUE,
                         arg = rlang::caller_arg(x)) {
  check_given(x, arg)
  if (is.object(x)) {
    force(arg)
    x <- plain_numbers(x)
  }
  is_number <- is.numeric(x) && length(x) == 1 && !is.na(x)
  if (!is_number || !all(x >= min, x <= max, x > above, !finite || is.finite(x), !whole || x == round(x))) {
    bounds <- c(above = above, `at least` = min, `at most` = max)
    bounds <- bounds[is.finite(bounds)]
    wanted <- if (whole) "a whole number" else "a number"
    if (length(bounds) > 0) {
      wanted <- paste(wanted, "that is", enumerate(paste(names(bounds), vapply(bounds, format_count, ""))))
    }
    stop_argument(arg, wanted, x)
  }
  as.double(x)
}

check_whole <- function(x, min = -max_year, max = max_year, arg = rlang::caller_arg(x)) {
  check_number(x, whole = TRUE, arg = arg)
  as.integer(check_number(x, min = min, max = max, whole = TRUE, arg = arg))
}

check_flag <- function(x, arg = rlang::caller_arg(x)) {
  if (!rlang::is_bool(x)) {
    stop_argument(arg, "`TRUE` or `FALSE`", x)
  }
  isTRUE(x)
}

check_string <- function(x, arg = rlang::caller_arg(x)) {
  check_given(x, arg)
  if (!rlang::is_string(x)) {
    stop_argument(arg, "a single string", x)
  }
  x
}

# An argument left at its vector of choices takes the first.
check_choice <- function(x, choices, arg = rlang::caller_arg(x)) {
  check_given(x, arg)
  if (identical(x, choices)) {
    return(choices[[1]])
  }
  if (!rlang::is_string(x, choices)) {
    stop_argument(arg, enumerate(format_value(choices), "or", shown = 12), x)
  }
  x
}

check_data_frame <- function(x, arg = rlang::caller_arg(x)) {
  check_given(x, arg)
  if (is_simulation(x)) {
    stop_input(
      "argument",
      sprintf("`%s` must be a data frame, not a simulation.", arg),
      i = "Its summaries are in `$indicators`, `$by_age` and `$overall`; `plot_fan()` and `plot_pyramid()` draw them.",
      i = paste(
        "Quantiles are not a population.",
        "To use the simulated populations, set `keep = TRUE` and pass `$trajectories`."
      )
    )
  }
  if (is_area_forecast(x)) {
    stop_input(
      "argument",
      sprintf("`%s` must be a data frame, not a whole forecast of areas.", arg),
      i = "Pass its table `$by_age`, or `$totals` where ages are not needed."
    )
  }
  if (inherits(x, "cohortcast_fit")) {
    stop_input(
      "argument",
      sprintf("`%s` must be a data frame, not a fit.", arg),
      i = "`predict()` gives its forecast as a table. `simulate_ccm()` takes a fit of rates as it is."
    )
  }
  if (!is.data.frame(x)) {
    stop_argument(arg, "a data frame", x, i = "See `?\"cohortcast-tables\"` for its columns.")
  }
  if (row_count(x) == 0) {
    stop_input("empty", sprintf("`%s` has no rows.", arg), i = "Check the filter or the file that it came from.")
  }
  x
}

# `...` only forces the later arguments to be named, so anything passed to it is a mistake.
check_no_dots <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- rlang::names2(rlang::enquos(..., .ignore_empty = "all"))
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  if (any(given == "")) {
    stop_input(
      "argument",
      "An argument after `...` has no name.",
      i = sprintf("Name it. The arguments are %s.", enumerate(backtick(known), shown = 20))
    )
  }
  if (length(given) > 0) {
    distance <- utils::adist(given[[1]], known, ignore.case = TRUE)
    # Swapped letters are one typing error, though adist() counts two: `sbr` is nearer to `srb` than to `sx`.
    sorted <- vapply(strsplit(c(given[[1]], known), ""), function(x) paste(sort(x), collapse = ""), "")
    distance[sorted[-1] == sorted[[1]]] <- 1
    is_near <- distance <= max(2, nchar(given[[1]]) / 3) | startsWith(known, given[[1]])
    stop_input(
      "argument",
      sprintf("There is no argument `%s`.", given[[1]]),
      i = if (any(is_near)) {
        sprintf("Did you mean `%s`?", known[is_near][[which.min(distance[is_near])]])
      } else {
        sprintf("The arguments are %s.", enumerate(backtick(known), shown = 20))
      }
    )
  }
}
