# ARIMA trends are those of stats::arima(), which takes one series at a time.

check_arima_order <- function(order) {
  order <- plain_numbers(order)
  if (!rlang::is_integerish(order, n = 3, finite = TRUE) || any(order < 0 | order > 100)) {
    stop_argument("order", "three whole numbers from 0 to 100", order, i = "A random walk is `order = c(0, 1, 0)`.")
  }
  as.integer(order)
}

fit_arima <- function(histories, order, drift) {
  constant <- if (order[[2]] == 0) "intercept" else if (order[[2]] == 1 && drift) "drift"
  terms <- c(sprintf("ar%d", seq_len(order[[1]])), sprintf("ma%d", seq_len(order[[3]])), constant)
  model <- sprintf("ARIMA(%s)", toString(order))
  remedy <- "Add dates, lower `order`, or use another `method`."
  check_enough_dates(histories, length(terms) + order[[2]] + 1, model, remedy)
  interval <- even_intervals(histories)
  history <- unname(split(histories$total, histories$key))
  estimates <- lapply(cli::cli_progress_along(history, "Fitting"), function(key) {
    arima_estimates(history[[key]], interval[[key]], order, constant)
  })
  failed <- which(vapply(estimates, is.null, TRUE))
  if (length(failed) > 0) {
    stop_keys("no_fit", paste(model, "does not converge."), histories$keys, failed, "no estimates were found", remedy)
  }
  parameters <- matrix(unlist(estimates), length(history), length(terms), byrow = TRUE, dimnames = list(NULL, terms))
  list(parameters = parameters, terms = terms, order = order, interval = interval, history = history)
}

# The years between each key's dates.
even_intervals <- function(histories) {
  gap <- diff(histories$year)
  interval <- gap[cumsum(histories$count) - 1L]
  uneven <- which(diff(histories$key) == 0 & gap != interval[histories$key[-1]])
  uneven <- uneven[!duplicated(histories$key[uneven], fromLast = TRUE)]
  if (length(uneven) > 0) {
    rows <- histories$key[uneven]
    even_from <- histories$year[uneven + 1L]
    facts <- sprintf("%d follows %d, but the last gap is %d", even_from, histories$year[uneven], interval[rows])
    base <- max(even_from)
    has_enough <- min(tabulate(histories$key[histories$year >= base], length(interval))) >= 3
    remedy <- if (has_enough) sprintf("Start later with `base = %d`", base) else "Keep evenly spaced dates"
    stop_keys(
      "year", "ARIMA needs evenly spaced dates.", histories$keys, rows, facts,
      paste0(remedy, ", or use another `method`: the others take any dates.")
    )
  }
  interval
}

# The terms of one series, or `NULL` if there are none to be found.
arima_estimates <- function(totals, interval, order, constant) {
  arma <- numeric(order[[1]] + order[[3]])
  changes <- if (order[[2]] > 0) diff(totals, differences = order[[2]]) else totals
  level <- if (is.null(constant)) 0 else mean(changes)
  # Without noise there is no likelihood, and without ARMA terms its maximum is at the mean.
  if (length(arma) == 0 || all(abs(changes - level) <= 1e-12 * max(totals))) {
    return(c(arma, if (!is.null(constant)) level / interval^order[[2]]))
  }
  years <- if (identical(constant, "drift")) interval * (seq_along(totals) - 1)
  is_in_people <- c(logical(length(arma)), !logical(length(constant)))
  attempt <- function(unit, method) {
    estimates <- try_arima(totals / unit, order, years, method)
    if (!is.null(estimates)) estimates * unit^is_in_people
  }
  # Counts in millions can make the Hessian singular, and the first guess can be non-stationary.
  unit <- max(abs(changes - level))
  attempt(1, "CSS-ML") %||% attempt(unit, "CSS-ML") %||% attempt(unit, "ML")
}

try_arima <- function(totals, order, years, method) {
  fit <- tryCatch(
    suppressWarnings(stats::arima(totals, order, xreg = years, method = method, optim.control = list(maxit = 500))),
    error = null_unless_late
  )
  if (!is.null(fit) && fit$code == 0 && all(is.finite(fit$coef))) unname(fit$coef)
}

predict_arima <- function(fit, years) {
  if (years[[1]] < fit$launch) {
    stop_argument("years", sprintf("%d or later for an ARIMA trend", fit$launch), years[[1]])
  }
  order <- fit$order
  differencing <- -choose(order[[2]], seq_len(order[[2]])) * (-1)^seq_len(order[[2]])
  ahead <- years - fit$launch
  unlist(lapply(seq_along(fit$history), function(key) {
    totals <- fit$history[[key]]
    terms <- unname(fit$parameters[key, ])
    interval <- fit$interval[[key]]
    steps <- max(ceiling(max(ahead) / interval), 1)
    past <- seq_along(totals)
    line <- sum(terms[fit$terms == "intercept"]) +
      sum(terms[fit$terms == "drift"]) * interval * (seq_len(length(totals) + steps) - 1)
    model <- stats::makeARIMA(terms[startsWith(fit$terms, "ar")], terms[startsWith(fit$terms, "ma")], differencing)
    model <- attr(stats::KalmanRun(totals - line[past], model, update = TRUE), "mod")
    path <- c(totals[[length(totals)]], stats::KalmanForecast(steps, model)$pred + line[-past])
    stats::approx(interval * (0:steps), path, ahead, ties = "ordered", na.rm = FALSE)$y
  }))
}
