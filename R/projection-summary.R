#' Sum up a projection
#'
#' `summary()` of a cohort-component projection gives one row for each population. The row has the number of people at
#' the start and at the end, and the *flows* in between: births, deaths and migration. For other tables, including
#' projections that have no flows, `summary()` works as it does for any data frame.
#'
#' You may first filter the projection to some of its populations, to one sex, or to an unbroken series of years. The
#' summary then starts in the first year that is left. If you leave out ages, or years in the middle, the flows cannot
#' be added up. They are then `NA`, and you get a warning.
#'
#' The summary prints whole people, except in a column whose figures are all below 10. The numbers that it holds are not
#' rounded.
#'
#' @param object A result of [project_ccm()], [project_variants()] or [project_multistate()].
#' @param ... For a projection, this must be empty. For other tables, it takes the arguments of [summary.data.frame()].
#' @inheritParams plot_indicator
#' @return A tibble with the keys (the columns that tell populations apart), `start_year`, `end_year`, the population at
#'   the `start`, `births`, `deaths`, net `migration`, the population at the `end`, and its `change`. In each row,
#'   `start + births - deaths + migration` equals `end`. If the projection has `moves_in`, `moves_out` or `adjustment`,
#'   the summary has them too, and they are part of that equation. If it has `immigration` and `emigration`, they are
#'   already counted in `migration`, which is the first minus the second.
#' @seealso [indicators()] gives figures for every year, and [plot_components()] draws the flows.
#' @examples
#' project_ccm(sweden1993, start = 1993, to = 2043) |> summary()
#' @export
summary.cohortcast_tbl <- function(object, ..., by = NULL) {
  if (!is_cohort_projection(object)) {
    return(NextMethod())
  }
  check_no_dots(...)
  keys <- chart_keys(rlang::enquo(by), object, c("start_year", "end_year", "start", "end", "change"))
  steps <- projection_steps(object, keys, "object")
  broken <- broken_steps(steps)
  if (length(broken) > 0) {
    headline <- "`object` lacks some of the births, deaths and migration between its years, so their sums are `NA`."
    warn_input("steps_skipped", headline, broken_step_bullets(steps, broken))
  }
  totals <- steps$totals
  first <- which(!duplicated(steps$key))
  last <- which(!duplicated(steps$key, fromLast = TRUE))
  flows <- lapply(as.list(totals)[steps$flows], function(flow) {
    sum_groups(replace(replace(flow, first, 0), broken, NA), steps$key)
  })
  start <- totals$population[first]
  end <- totals$population[last]
  columns <- c(
    lapply(as.list(totals)[keys], vctrs::vec_slice, first),
    list(start_year = totals$year[first], end_year = totals$year[last], start = start), flows,
    list(end = end, change = end - start)
  )
  result <- new_keyed_table(columns, keys)
  class(result) <- append(class(result), "cohortcast_summary", after = 1)
  result
}

# A tibble that is short of room would print 111,234 people as 1.11e5, and hide the last columns.
#' @export
print.cohortcast_summary <- function(x, ..., width = Inf) {
  shown <- x
  class(shown) <- setdiff(class(x), "cohortcast_summary")
  people <- setdiff(c("start", flow_names, further_flow_names, "end", "change"), keys_of(x))
  for (name in intersect(people, names(x)[vapply(x, rlang::is_bare_double, TRUE)])) {
    # Figures that are all this small are shares or millions rather than people, and need their decimals.
    digits <- if (any(abs(x[[name]]) >= 10, na.rm = TRUE)) 0 else 6
    shown[[name]] <- tibble::num(round(x[[name]], digits), notation = "dec", label = "<dbl>")
  }
  print(shown, ..., width = width)
  invisible(x)
}

is_cohort_projection <- function(data) {
  columns <- c("year", "age", "population", flow_names)
  all(columns %in% names(data)) && row_count(data) > 0 && all(vapply(.subset(data, columns[-2]), is.numeric, TRUE))
}

# The first rows of a projection are its launch, which says little, so the header says what follows.
#' @importFrom tibble tbl_sum
#' @export
tbl_sum.cohortcast_tbl <- function(x, ...) {
  header <- NextMethod()
  if (!is_cohort_projection(x) || anyNA(x$year)) {
    return(header)
  }
  years <- paste(unique(c(min(x$year), max(x$year))), collapse = " to ")
  keys <- if (length(keys_of(x)) > 0) paste(" by", enumerate(valid_text(keys_of(x)), shown = 4))
  c(
    header,
    Projection = paste0(years, keys, "; summary() gives its totals"),
    Flows = if (is.na(x$births[[1]])) "of the step that ends in `year`, and so NA at the launch"
  )
}
