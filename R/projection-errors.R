#' Measure how far a projection was off
#'
#' Compares projected with observed counts cell by cell, and sums up the errors in percent.
#'
#' A cell's absolute percentage error is `ape = 100 |projected - observed| / observed`.
#'
#' * `mape` is the mean of `ape`, and `medape` its median.
#' * `malpe` is the mean with the sign kept: above 0 where the projection was too high.
#' * `wape = 100 sum|projected - observed| / sum(observed)` weighs each cell by its size.
#'
#' Cells observed as 0 count in `n` and `wape` only.
#'
#' @section Which cells are compared:
#' Those that both tables have, matched on their shared keys, `year`, `sex` and `age`. Each of the following comes
#' with a message, a warning or an error.
#'
#' * **The launch year** counts if both tables have it, and its errors of 0 flatter the projection. Filter it out.
#' * **Totals.** If one table has no ages, or does not tell the sexes apart, the other is added up to match.
#' * **Age groups** must be the same, except that ages 0 and 1-4 are merged. A group that is open in one table only,
#'   such as 85+ against 85-89, is left out. But an unlabelled last group is taken as closed, as after
#'   `filter(age < 70)`, if its counts are within a factor of 1.5 of the other table's same group, and less than half
#'   of that table's counts from that age on.
#' * **Keys.** Scenarios that only `projected` has are each compared with the same counts. A key that only `observed`
#'   has must have one value. Where cells repeat, the columns of labels that both tables have are taken as keys.
#'
#' @param projected A data frame with `population`, and any of keys, `year`, `sex` and `age`. Or a result of
#'   [backtest()], which has the columns `projected` and `observed`. Or a result of [forecast_areas()], whose table
#'   `by_age` is compared, without its intervals; pass its `totals` for the errors of the areas' totals.
#' @param observed A data frame of the same kind with the true counts; `NULL` beside a result of [backtest()].
#' @param by The columns to give a row for, as a tidy selection or strings: keys, `year`, `sex`, `age`, a back-test's
#'   `method` and `launch`, or labels of your own. By default the groups of a grouped `projected`, else none.
#' @inheritParams project_ccm
#' @return A tibble with the columns of `by`, the number of cells `n`, and `mape`, `medape`, `malpe` and `wape`. These
#'   are `NA`, with a warning, where nobody was observed.
#' @references Smith, S. K., Tayman, J. and Swanson, D. A. (2013). *A Practitioner's Guide to State and Local
#'   Population Projections*. Springer.
#' @examples
#' # What ignoring its migrants costs the Westlands.
#' with_migrants <- project_ccm(westlands2010, start = 2010, to = 2030)
#' closed <- project_ccm(westlands2010[names(westlands2010) != "migration"], start = 2010, to = 2030)
#' projection_errors(closed, with_migrants, by = year)
#' @export
projection_errors <- function(projected, observed = NULL, ..., by = NULL) {
  check_no_dots(...)
  check_given(projected, "projected")
  projected <- cells_if_area_forecast(projected)
  check_data_frame(projected)
  tables <- c(list(projected = projected), if (!is.null(observed)) list(observed = check_data_frame(observed)))
  by <- select_columns(rlang::enquo(by), tables, "by") %||% known_keys(forget_keys(projected))
  by <- check_error_groups(as.character(by))
  pairs <- if (is.null(observed)) as_backtest(projected, by) else compare_tables(tables, by)
  groups <- sort_keys(pairs$labels)
  input <- list(projected = pairs$projected, observed = pairs$observed, groups = groups$id)
  errors <- call_engine(rs_projection_errors, c(input, rows = row_count(groups$distinct)))
  report_zeros(pairs$observed, errors, groups$distinct)
  new_keyed_table(c(groups$distinct, list(n = tabulate(groups$id)), errors), setdiff(by, cell_labels))
}

cell_labels <- c("year", "sex", "age")

# The names of the result's labels, in its order.
check_error_groups <- function(by) {
  reserved <- c("projected", "observed", "n", "mape", "medape", "malpe", "wape")
  named <- c(fold_case(by), if (any(fold_case(by) %in% age_names)) "age")
  keys <- find_keys(rlang::quo(NULL), list(new_keyed_table(as.list(rlang::set_names(by)), by, 1L)), reserved)
  c(keys, intersect(cell_labels, named))
}

as_backtest <- function(data, by) {
  positions <- find_columns(data, c("projected", "observed"), "projected")
  if (anyNA(positions)) {
    stop_input(
      "argument",
      "`observed` is missing.",
      i = "Give the true counts. Only a result of `backtest()`, with `projected` and `observed`, stands alone."
    )
  }
  pairs <- lapply(positions, number_column, data = data, arg = "projected")
  bad <- which(!is.finite(pairs$projected) | !is.finite(pairs$observed) | pairs$observed < 0)
  if (length(bad) > 0) {
    shown <- utils::head(bad, 3)
    values <- lapply(pairs, function(column) format_value(column[shown]))
    stop_input(
      "value",
      sprintf("`projected` has a missing, infinite or negative count in %s.", count_of(length(bad), "row")),
      bullets(sprintf("Row %d has %s projected and %s observed", shown, values[[1]], values[[2]]), length(bad)),
      i = "Correct them, or filter them out."
    )
  }
  if (!"method" %in% by && length(unique(data[["method"]])) > 1) {
    inform_input("methods_pooled", "The errors of several methods are pooled.", i = "`by = method` compares them.")
  }
  columns <- replace(by, by == "age", age_column_name(data))
  labels <- lapply(find_columns(data, columns, "projected"), label_column, data = data, arg = "projected")
  c(pairs, list(labels = vctrs::new_data_frame(rlang::set_names(labels, by), n = row_count(data))))
}

report_zeros <- function(observed, errors, labels) {
  unknown <- which(!is.finite(errors$mape) | !is.finite(errors$wape))
  if (length(unknown) > 0) {
    where <- describe_cells(vctrs::vec_slice(labels, utils::head(unknown, 3)))
    warn_input(
      "nobody_observed",
      sprintf("There are no percentage errors in %s, where nobody was observed.", count_of(length(unknown), "row")),
      bullets(paste("At", where), length(unknown)),
      i = "Use a coarser `by`, or wider age groups."
    )
  } else if (any(observed == 0)) {
    inform_input("zeros_observed", sprintf(
      "`mape`, `medape` and `malpe` leave out %s observed as 0.", count_of(sum(observed == 0), "cell")
    ))
  }
}
