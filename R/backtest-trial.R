# Runs one method of a back-test.

# The pairs of one launch, with `key` a row of the keys of `table`.
try_method <- function(method, name, history, launch, to, table) {
  attempt <- function(code, what, remedy) {
    tryCatch(code, error = function(error) {
      if (is_time_limit(error)) stop(error)
      headline <- sprintf("The method %s %s at the launch in %d.", format_value(name), what, launch)
      stop_input("method", headline, i = remedy, parent = error)
    })
  }
  result <- attempt(method(history, to), "failed", sprintf(
    "It was given `history` from %d to %d, and `to = %d`.", min(history$year), launch, to
  ))
  pairs <- attempt(
    pair_trial(cells_if_area_forecast(result), table, launch, to), "could not be checked",
    "Its `result` needs the keys, `year` and `population`, and the age groups of `population` if it has `age`."
  )
  if (row_count(pairs) > 0) vctrs::vec_cbind(method = name, launch = launch, pairs)
}

pair_trial <- function(result, table, launch, to) {
  check_data_frame(result)
  require_columns(result, "year", "result")
  # The reader would advise `by`, which here can name only columns of `population`.
  projected <- tryCatch(
    as_population(result, names(table$keys), "result", age = "optional"),
    cohortcast_error_repeated = function(error) {
      stop_input(
        "repeated", "`result` has more than one row for some cells.",
        i = "If it holds variants, make each of them a method of its own."
      )
    }
  )
  observed <- keep_schedules(table, table$schedules$year > launch & table$schedules$year <= to)
  # The rows of the back-test show where totals were compared.
  pairs <- suppressMessages(pair_cells(projected, observed), classes = "cohortcast_message_added_up")
  if (row_count(pairs) == 0) {
    warn_input("no_common_cells", "It projected no cell that was observed after the launch.")
    return(pairs)
  }
  pairs$key <- partner_keys(projected, table)[pairs$key]
  absent <- setdiff(observed$schedules$key[observed$schedules$year %in% pairs$year], pairs$key)
  if (length(absent) > 0) {
    where <- describe_cells(vctrs::vec_slice(table$keys, utils::head(absent, 3)))
    warn_input("keys_unmatched", "It left some keys out.", bullets(paste("Missing:", where), length(absent)))
  }
  vctrs::vec_slice(pairs, order(pairs$key, method = "radix"))
}

# Calls `run()` for each launch. Shows each kind of message once, and makes one warning of all.
gathering_conditions <- function(name, launches, run) {
  said <- character()
  warnings <- list()
  warned_at <- integer()
  # Ours are told apart by class, and others by their words without the numbers.
  kind_of <- function(condition) {
    class <- class(condition)[[1]]
    if (startsWith(class, "cohortcast_")) class else paste("-", gsub("[0-9]+", "", valid_text(condition$message[1])))
  }
  results <- lapply(launches, function(launch) {
    withCallingHandlers(
      run(launch),
      warning = function(condition) {
        warned_at <<- union(warned_at, launch)
        if (!kind_of(condition) %in% names(warnings)) {
          warnings[[kind_of(condition)]] <<- sprintf("In %d: %s", launch, conditionMessage(condition))
        }
        tryInvokeRestart("muffleWarning")
      },
      message = function(condition) {
        if (kind_of(condition) %in% said && !inherits(condition, "cliMessage")) tryInvokeRestart("muffleMessage")
        said <<- union(said, kind_of(condition))
      }
    )
  })
  if (length(warnings) > 0) {
    warn_input(
      "method",
      sprintf("The method %s gave warnings when launched in %s.", format_value(name), enumerate(warned_at)),
      bullets(sub("[.]$", "", valid_text(unlist(warnings, use.names = FALSE))), shown = 5)
    )
  }
  results
}
