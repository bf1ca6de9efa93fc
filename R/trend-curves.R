# The curves that the engine fits. Each function gives a fit's `parameters` and `terms`.

fit_two_dates <- function(histories, method) {
  zeros <- which(histories$total == 0)
  if (method != "linear" && length(zeros) > 0) {
    stop_keys(
      "value", sprintf("The %s method takes a logarithm, so it needs totals above 0.", method),
      histories$keys, histories$key[zeros], "the total is 0",
      "Use `method = \"linear\"`, choose other years with `base` and `start`, or leave these out.",
      year = histories$year[zeros]
    )
  }
  terms <- if (method == "linear") "change" else "r"
  fit_curve(histories, method, "launch_population", terms, "Check the totals: they are too far apart for a rate.")
}

fit_polynomial <- function(histories, degree) {
  remedy <- "Lower `degree`, or add dates."
  check_enough_dates(histories, degree + 1, paste("a polynomial of degree", degree), remedy)
  terms <- c("intercept", "t", sprintf("t^%d", seq_len(degree)[-1]))
  fit_curve(histories, "polynomial", paste0("u^", 0:degree), terms, remedy)
}

fit_logistic <- function(histories, limit) {
  if (is.null(limit)) {
    check_enough_dates(histories, 3, "a logistic curve", "Add dates, or set the ceiling with `limit`.")
  }
  limits <- if (!is.null(limit)) logistic_limits(limit, histories)
  remedy <- if (is.null(limit)) "Set the ceiling with `limit`" else "Try another `limit`"
  remedy <- paste0(remedy, ", choose other years with `base`, or use another `method`.")
  fit_curve(histories, "logistic", NULL, c("k", "alpha", "beta", "duration", "a", "b", "c"), remedy, limits)
}

# Each key's ceiling.
logistic_limits <- function(limit, histories) {
  if (is.data.frame(limit)) {
    # The reader would advise `by`, which here can name only columns of `data`.
    table <- tryCatch(
      as_schedule_table(check_data_frame(limit), "limit", names(histories$keys), "limit", age = "optional"),
      cohortcast_error_repeated = function(error) stop_several_limits()
    )
    rows <- schedule_cells(table)$row
    if (length(rows) > row_count(table$keys)) {
      stop_several_limits()
    }
    check_values(table, "limit")
    limits <- table$values$limit[rows][match_keys(histories$keys, table)]
  } else {
    limits <- rep(check_number(limit, above = 0), length(histories$count))
  }
  above <- which(histories$total > limits[histories$key])
  if (length(above) > 0) {
    shown <- utils::head(above, 3)
    facts <- paste(format_value(histories$total[shown]), "is above", format_value(limits[histories$key[shown]]))
    stop_keys(
      "value", "A logistic curve stays below its `limit`, but some totals do not.",
      histories$keys, histories$key[above], facts,
      "Raise `limit`, and give it in the unit of `population`. For a decline, it is the level before the fall.",
      year = histories$year[above]
    )
  }
  limits
}

stop_several_limits <- function() {
  stop_input(
    "repeated", "`limit` must have one row for each key.",
    i = "It is the ceiling of the whole total: add it up over sexes and ages, and keep one year.",
    i = "For variants of the ceiling, repeat `data` for each, and name that column in `by` beside the other keys."
  )
}

# `inner` names the parameters that come before the terms.
fit_curve <- function(histories, method, inner, terms, remedy, limits = NULL) {
  explain <- function(fault) {
    rows <- c(unlist(fault$no_ceiling), unlist(fault$unsettled)) + 1
    facts <- c("the totals show no ceiling", "the totals do not determine the curve")
    stop_keys(
      "no_fit", sprintf("The %s curve %s.", method, if (method == "logistic") "does not converge" else "has no fit"),
      histories$keys, rows, rep(facts, lengths(fault[c("no_ceiling", "unsettled")])), remedy
    )
  }
  columns <- c(inner, terms)
  input <- list(method = method, histories = histories, limits = limits)
  input$size <- length(columns) * as.double(length(histories$count))
  values <- call_engine(rs_fit_trend, input, explain)$parameters
  list(parameters = matrix(values, ncol = length(columns), byrow = TRUE, dimnames = list(NULL, columns)), terms = terms)
}
