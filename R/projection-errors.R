#' Measure how far a projection was off
#'
#' Compares a projection with the counts that were later observed, and summarises the errors in percent.
#'
#' The comparison is made for each *cell*, which is one count: one age group of one sex, in one population and year. A
#' cell's absolute percentage error is `ape = 100 |projected - observed| / observed`. There are four summaries:
#'
#' * `mape` is the mean absolute percentage error, the mean of `ape`.
#' * `medape` is the median of `ape`.
#' * `malpe` is the mean algebraic percentage error, in which each error keeps its sign. It is above 0 if the projection
#'   was too high on average.
#' * `wape` is the weighted absolute percentage error, `100 sum|projected - observed| / sum(observed)`. It gives larger
#'   cells more weight.
#'
#' A cell that was observed as 0 has no percentage error, so it counts only in `wape` and in the number of cells, `n`.
#'
#' @section Which cells are compared:
#' The cells that both tables have are compared. They are matched on `year`, `sex`, `age`, and the *keys* that the
#' tables share. Keys are the columns, such as an area, that tell populations apart (see [cohortcast-tables]). In each
#' of the following cases you get a message, a warning or an error.
#'
#' * **The launch year**, from which the projection starts, is compared if both tables have it. Its errors are 0, which
#'   makes the projection look better than it is. Filter that year out.
#' * **Totals.** If one table has no ages, or does not tell the sexes apart, the other is added up to match.
#' * **Age groups** must be the same in both tables, except that ages 0 and 1-4 are merged where needed. A group that is
#'   open-ended in only one table, such as 85+ against 85-89, is left out. A last group that is given as a plain number
#'   may be either kind, as after `filter(age < 70)`. It is compared if its counts are within a factor of 1.5 of the
#'   same group in the other table, and are less than half of that table's counts from that age on.
#' * **Keys.** If only `projected` has a key, such as a scenario, each of its values is compared with the same observed
#'   counts. A key that only `observed` has must have a single value. If a table has several rows for one cell, the
#'   columns of labels that both tables have are taken as keys.
#'
#' @param projected A data frame with `population`, and optionally keys, `year`, `sex` and `age`. It may also be a
#'   result of [backtest()], which has the columns `projected` and `observed`. For a result of [forecast_areas()], the
#'   table `by_age` is compared, without its intervals. Pass its table `totals` to get the errors of the areas' totals.
#' @param observed A data frame of the same kind, with the true counts. Leave it `NULL` if `projected` is a result of
#'   [backtest()].
#' @param by The columns by which to group the errors, as a tidy selection or as strings. The result has a row for each
#'   group. They may be keys, `year`, `sex`, `age`, the `method` and `launch` of a back-test, or labels of your own. By
#'   default, the groups of `projected` are used if it is a grouped data frame. Otherwise the result has one row.
#' @inheritParams project_ccm
#' @return A tibble with the columns of `by`, the number of cells `n`, and `mape`, `medape`, `malpe` and `wape`. In a
#'   group where nobody was observed, the four errors are `NA`, with a warning.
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
      i = "Give the true counts. Only a result of `backtest()`, which holds them already, needs no second table."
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
      i = "Name fewer columns in `by`, or use wider age groups."
    )
  } else if (any(observed == 0)) {
    inform_input("zeros_observed", sprintf(
      "`mape`, `medape` and `malpe` leave out %s observed as 0.", count_of(sum(observed == 0), "cell")
    ))
  }
}
