#' Scale a projection to meet totals
#'
#' Makes small areas add up to a larger one, or makes a projection by age agree with a total that you trust. The
#' proportions within each total stay the same.
#'
#' A *cell* is one count of the projection, such as one age group of one sex in one area and year. Each cell is
#' multiplied by `total / sum`, where `total` is its row of `totals`, and `sum` is the sum of all the cells that count
#' towards that row. If you give several tables of totals, the cells are scaled to each table in turn, again and again,
#' until they meet all of them at once. This is called raking, or iterative proportional fitting. A cell of 0 stays 0.
#' Each year is scaled on its own, so a change in one year is not carried into the next.
#'
#' @section Which cells count towards a total:
#' *Keys* are the columns, such as an area or a scenario, that tell populations apart (see [cohortcast-tables]).
#'
#' * A total is the sum over every column that its table lacks, whether a key, `sex` or `age`. So if the projection has
#'   scenarios, the totals need that column too, or the scenarios are added up. You get a warning if a table changes the
#'   sum of its cells by more than a factor of 1.75.
#' * The variants of [project_variants()] are never added up. If the totals have no `variant`, every variant is scaled
#'   to the same totals, with a message.
#' * A key that only `totals` has gives variants, such as a low and a high total. The projection is repeated for each,
#'   with a message, and the result gains that key. Any other table in the list that lacks this key applies to every
#'   variant.
#' * If both tables have another column of labels, such as the region of each area, it is matched too.
#' * The age groups of the totals may be wider than those of the projection. An age that is given as a plain number
#'   starts a group that runs up to the next age, and the last such group has no upper limit.
#' * Years that `totals` lacks are left as they are. So are sexes and ages that it lacks, with a message. It is an error
#'   if it lacks an area in every year. Totals for years, sexes and areas that the projection lacks are skipped.
#' * Totals without `year` apply to every year.
#'
#' @section Flows:
#' A result of [project_ccm()] has the `births`, `deaths` and `migration` of each step, the period from one of its dates
#' to the next. These stay as they are, and a new column, `adjustment`, keeps the accounts in balance. On every row,
#' `population` equals the same cohort (the people born in the same years) at the start of the step, plus `births`,
#' minus `deaths`, plus `migration` and any moves between states, plus `adjustment`.
#'
#' `adjustment` is the number of people that scaling added to the cohort at the end of the step, minus the number that
#' it added at the start. It is `NA` in the projection's first year. A second call adds to the same column.
#'
#' @param projection A data frame with `population`, and optionally keys, `year`, `sex` and `age`.
#' @param totals A data frame with the totals in `population`, and optionally the projection's keys, `year`, `sex` and
#'   `age`. It may also be a list of such data frames.
#' @param tolerance A number: how far a sum may stay from its total, as a share of that total. It is an error if two
#'   tables of totals disagree by more.
#' @param max_iterations A whole number: how many times to go through the tables before giving up.
#' @inheritParams project_ccm
#' @return `projection` as a sorted tibble, with `population` scaled. Its other columns are kept, except the quantiles
#'   of a result of [forecast_areas()], which would no longer be valid.
#' @references Deming, W. E. and Stephan, F. F. (1940). On a least squares adjustment of a sampled frequency table
#'   when the expected marginal totals are known. *Annals of Mathematical Statistics*, 11(4), 427-444.
#' @examples
#' # A made-up total for Sweden.
#' projection <- project_ccm(sweden1993, start = 1993, to = 2003)
#' constrain_to(projection, data.frame(year = 2003, population = 9e6)) |> tail()
#'
#' # A low and a high variant of that total.
#' variants <- data.frame(variant = c("low", "high"), year = 2003, population = c(8.8e6, 9.2e6))
#' constrain_to(projection, variants, by = variant) |> indicators()
#'
#' # Two made-up towns, raked to their own totals and to their county's by age.
#' towns <- data.frame(
#'   town = rep(c("A", "B"), each = 3), age = c(0, 15, 65), population = c(20, 60, 20, 50, 120, 30)
#' )
#' by_town <- data.frame(town = c("A", "B"), population = c(110, 220))
#' by_age <- data.frame(age = c(0, 15, 65), population = c(70, 190, 70))
#' constrain_to(towns, list(by_town, by_age), by = town)
#' @export
constrain_to <- function(projection, totals, ..., by = NULL, tolerance = 1e-10, max_iterations = 1000) {
  check_no_dots(...)
  check_data_frame(projection)
  totals <- list_totals(totals)
  settings <- list(
    tolerance = check_number(tolerance, min = 1e-14, max = 0.1),
    max_iterations = check_whole(max_iterations, min = 1)
  )
  by <- rlang::enquo(by)
  keys <- find_keys(by, c(list(projection), totals), reserved = "adjustment")
  # A key that only the totals remember may be a mere label here, such as a band of ages.
  own <- if (rlang::quo_is_null(by)) intersect(keys, known_keys(projection)) else keys
  remembered <- find_keys(rlang::quo(NULL), list(projection), reserved = "adjustment")
  projection <- lengthen_lecture(projection, "population", "projection")
  projection <- drop_quantiles(projection, keys, "projection", "the intervals do not hold for the scaled counts")
  totals <- Map(repeat_for_standard_variants, totals, names(totals), list(projection))
  shared <- lapply(totals, shared_labels, data = projection)
  variants <- find_variants(totals, shared, keys, projection)
  projection <- repeat_for_variants(projection, variants)
  totals <- lapply(totals, repeat_for_variants, variants)
  candidates <- c(remembered, keys, unlist(shared, use.names = FALSE))
  own <- union(own, names(variants))
  own <- c(own, keys_needed(projection, own, candidates[!duplicated(fold_case(candidates))]))
  table <- check_population(as_population(projection, own, "projection", age = "optional"))
  cells <- list_cells(table)

  margins <- Map(function(data, arg, labels) {
    keys <- c(keys, labels[!fold_case(labels) %in% fold_case(keys)])
    as_margin(as_population(data, keys, arg, age = "optional"), table, cells, projection)
  }, totals, names(totals), shared)
  input <- list(cells = cells$value, margins = margins, settings = settings)
  scaled <- call_engine(rs_rake, input, explain_raking(margins, table, cells, settings))
  inform_of_variants(variants)
  lapply(margins, warn_if_variant_lacks_year, table, cells, names(variants))
  lapply(margins, warn_if_far_from_totals, cells)
  lapply(margins, warn_if_totals_cut, cells)
  add_adjustment(with_unread_columns(table, projection, scaled), table, cells)
}

# The tables, under the names that messages give them.
list_totals <- function(totals) {
  check_given(totals, "totals")
  if (is.data.frame(totals)) {
    totals <- list(totals = totals)
  } else if (is.list(totals) && length(totals) > 0) {
    names(totals) <- sprintf("totals[[%d]]", seq_along(totals))
  } else {
    stop_argument("totals", "a data frame or a list of them", totals, i = "Put the totals in a column `population`.")
  }
  Map(check_data_frame, totals, names(totals))
}

add_adjustment <- function(result, table, cells) {
  if (!all(has_columns(result, flow_names))) {
    return(result)
  }
  is_launch <- is.na(result[[find_columns(result, "deaths", "projection")]])
  earlier <- result[["adjustment"]] %||% ifelse(is_launch, NA_real_, 0)
  if (!is.numeric(earlier) || any(is.na(earlier) != is_launch)) {
    stop_input(
      "column",
      "`projection` has a column `adjustment` of its own.",
      i = "Rename it. The result needs that name for the people that the scaling adds or removes."
    )
  }
  input <- list(
    before = cells$value, after = result$population, earlier = as.double(earlier),
    successors = successor_cells(table, cells)
  )
  result$adjustment <- call_engine(rs_adjustments, input)$adjustment
  result
}

# Where each cell's cohort is a step later; NA if the table does not have that date.
successor_cells <- function(table, cells) {
  if (is.null(cells[["year"]])) {
    return(rep(NA_integer_, row_count(cells)))
  }
  dates <- vctrs::vec_unique(vctrs::new_data_frame(table$schedules[c("key", "year")]))
  step <- ifelse(c(diff(dates$key) == 0, FALSE), c(diff(dates$year), NA), NA)[date_ids(table)][cells$schedule]
  labels <- cells[intersect(c("key", "year", "sex", "age"), names(cells))]
  later <- labels
  later$year <- later$year + step
  if (table$has_age) {
    later$year[which(step != table$grids$group_width[table$schedules$grid][cells$schedule])] <- NA
    later$age <- pmin(later$age + step, last_ages(table)[cells$schedule])
  }
  vctrs::vec_match(later, labels)
}
