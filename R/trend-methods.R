#' @rdname fit_trend
#' @importFrom stats predict
#' @export
predict.cohortcast_trend <- function(object, years, ...) {
  fit <- check_fit(object)
  check_no_dots(...)
  check_given(years, "years")
  years <- plain_numbers(years)
  if (length(years) == 0 || !is.numeric(years) || !isTRUE(all(years == round(years) & abs(years) <= max_year))) {
    stop_argument("years", "whole numbers, such as `2030:2040`", years)
  }
  trend_totals(fit, sort(unique(as.integer(years))))
}

#' @rdname fit_trend
#' @export
tidy.cohortcast_trend <- function(x, ...) {
  fit <- check_fit(x)
  check_no_dots(...)
  estimates <- fit$parameters[, match(fit$terms, colnames(fit$parameters)), drop = FALSE]
  columns <- list(term = rep(fit$terms, length(fit$base)), estimate = as.double(t(estimates)))
  new_result(fit$keys, list(key = seq_along(fit$base)), length(fit$terms), NULL, columns)
}

#' @export
print.cohortcast_trend <- function(x, ...) {
  fit <- check_fit(x)
  cat(sprintf(
    "<Trend: %s, %s, base %s, launch %d>\n",
    if (fit$method == "arima") sprintf("ARIMA(%s)", toString(fit$order)) else fit$method,
    count_of(length(fit$base), "population"), paste(unique(range(fit$base)), collapse = " to "), fit$launch
  ))
  print(tidy(fit), ...)
  invisible(x)
}

# The result for `years`, which are sorted integers.
trend_totals <- function(fit, years) {
  n_keys <- length(fit$base)
  rows <- check_result_size(n_keys * as.double(length(years)), fit$keys, bytes = 4 + 8)
  totals <- if (fit$method == "arima") {
    predict_arima(fit, years)
  } else {
    input <- c(fit[c("method", "launch", "base")], list(parameters = t(fit$parameters), years = years, rows = rows))
    call_engine(rs_predict_trend, input)$population
  }
  columns <- list(year = rep.int(years, n_keys), population = possible_totals(totals, fit$keys, years))
  new_result(fit$keys, list(key = seq_len(n_keys)), length(years), NULL, columns)
}

# Refuses totals that overflow, and sets those below 0 to 0.
possible_totals <- function(totals, keys, years) {
  first_of_keys <- function(cells) {
    key <- (cells - 1L) %/% length(years) + 1L
    is_first <- !duplicated(key)
    list(key = key[is_first], year = years[(cells[is_first] - 1L) %% length(years) + 1L])
  }
  if (!is.finite(min(totals)) || !is.finite(max(totals))) {
    first <- first_of_keys(which(!is.finite(totals)))
    stop_keys(
      "overflow", "The trend grows too large to compute.", keys, first$key, "the total is infinite",
      "Ask for years nearer to the launch, or use another `method`.",
      year = first$year
    )
  }
  if (min(totals) < 0) {
    negative <- which(totals < 0)
    first <- first_of_keys(negative)
    warn_input(
      "negative_total",
      sprintf("The trend is below 0 in %s, so 0 is given there.", count_of(length(negative), "row")),
      key_bullets(keys, first$key, "the first total below 0", first$year),
      i = "The exponential and logistic methods never fall below 0."
    )
    totals[negative] <- 0
  }
  totals
}
