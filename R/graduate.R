#' Smooth the rates of small populations
#'
#' Estimates the death or birth rates of a small population. A town has so few deaths at each age that its observed
#' rates are mostly chance. `graduate()` smooths them, which demographers call *graduation*. It does best with the help
#' of a *reference*: the rates of a larger population, such as the country.
#'
#' @section Methods:
#' At each age, let `d` be the number of events (deaths or births), and `e` the exposure, which is the person-years
#' lived. The observed rate is `u = d / e`, the reference rate is `r`, and the smoothed rate is `v`. At the reference
#' rates, `E = e * r` events would be expected. The standardised mortality ratio is `SMR = sum(d) / sum(E)`.
#'
#' * `"poisson"` lets the data decide how closely to follow the reference. The result is near `SMR * r` unless the data
#'   show a different age pattern, and it keeps the total number of events. The rate is `v = r * exp(b)`, where `b`
#'   maximises the log-likelihood of `d ~ Poisson(E * exp(b))` minus a penalty for roughness,
#'   `(l1 * sum(diff(b)^2) + l2 * sum(diff(b, differences = 2)^2)) / 2`. The weights `l1` and `l2` are chosen for each
#'   population, between 0.001 and 10^8, by restricted maximum likelihood (REML) with Laplace's approximation. If the
#'   age groups differ in width, the differences are divided by the distances between their midpoints. Without a
#'   reference, `r` is 1. With one, `l1` is at least `100 / sum(d)^2`, because REML alone may explain a handful of
#'   deaths by rates of almost 0 at all other ages.
#' * `"whittaker"` smooths the observed rates themselves. `v` minimises
#'   `sum(e * (v - u)^2) + h * sum(diff(v, differences = order)^2)`, and is never below 0. As in the textbooks, the
#'   differences ignore the widths of the age groups.
#' * `"whittaker_ratio"` smooths the ratio `u / r` in the same way, and multiplies the result by `r`. The smoothed ratio
#'   is never below `SMR / 100`.
#' * `"partial_smr"` takes a weighted geometric mean of each age's own ratio and the SMR:
#'   `v = r * exp(g * log(d / E) + (1 - g) * log(SMR))`. The weight is `g = d * h2 / (d * h2 + 1 - d / sum(d))`, where
#'   `h2 = max((sum((d - E * SMR)^2) - sum(d)) / (SMR^2 * sum(E^2)), 0)` measures how much the ratios differ between
#'   ages. An age without events gets `SMR * r`.
#'
#' Each population, year and sex is smoothed on its own. With `across_years = TRUE`, all the years of a population and
#' sex are smoothed together. The same penalties then also apply from year to year, with weights of their own.
#'
#' An age group without exposure has no influence on the fit, but still gets a rate. A population without any events
#' gets the reference rates, or 0 if there is no reference, with a warning. Fertility is 0 at the ages where the
#' reference is 0 or has no rows. Without a reference, it is 0 below age 15 and from age 50, but these limits are moved
#' to include all the ages that have births.
#'
#' @section Which method:
#' This advice comes from an experiment with made-up towns whose true rates are known. `docs/accuracy.md`, in the
#' package's sources, has the figures.
#'
#' * Keep the default, unless you know that the ratio to the reference is the same at all ages. In that case
#'   `"partial_smr"` is a little better, but in other cases it can be worse than no smoothing.
#' * Give a reference. Without one, the smoothing also removes real features of a small population's rates, such as the
#'   high mortality of infants.
#' * With several years of data, use `across_years = TRUE`. It helps most if the ratio to the reference is the same in
#'   every year.
#' * With only a dozen deaths, no method is accurate, although `"partial_smr"` mostly does better than the default. Add
#'   more years, or merge areas.
#'
#' @param data A data frame with `age`, `exposure` in person-years, and `deaths` or `births`. It may also have `year`,
#'   `sex` and keys, which are columns that tell populations apart, such as an area. See [cohortcast-tables].
#' @param reference `NULL`, or a data frame with the rates of a larger population in the same age groups. It has death
#'   rates in `mx` or fertility rates in `fx`, or else the same columns of counts as `data`. If it lacks a key, `sex` or
#'   `year`, the same rates are used for all values of that column. The rates of each `year` are used until the next
#'   year in the table. `"whittaker_ratio"` and `"partial_smr"` need a reference. A population that is its own reference
#'   keeps its observed rates, with a warning. To compare each area with all of them, give their sum as the reference.
#' @param method A string that names the method: `"poisson"`, `"whittaker"`, `"whittaker_ratio"` or `"partial_smr"`.
#' @param h A number of 0 or more, for the Whittaker methods. The larger it is, the smoother the result. The default is
#'   the mean exposure of the age groups. With `across_years = TRUE` it may be two numbers, the first for age and the
#'   second for year.
#' @param order A whole number from 1 to 6, for the Whittaker methods: the order of the differences in the penalty.
#' @param across_years `TRUE` or `FALSE`: whether to smooth over age and year together. Only `"poisson"` and
#'   `"whittaker_ratio"` can do so, and the years must be evenly spaced.
#' @inheritParams project_ccm
#' @return `data` as a tibble, sorted by keys, `year`, `sex` and `age`, with the smoothed rate in `mx` or `fx`. The
#'   other columns are kept, except those of a life table, such as `Lx`, `qx` and `ax`, which would contradict the new
#'   `mx`.
#' @references Whittaker, E. T. (1923). On a new method of graduation. *Proceedings of the Edinburgh Mathematical
#'   Society*, 41, 63-75.
#'
#'   Lee, W.-C. (2003). A partial SMR approach to smoothing age-specific rates. *Annals of Epidemiology*, 13, 89-99.
#'
#'   Wood, S. N. (2011). Fast stable restricted maximum likelihood and marginal likelihood estimation of semiparametric
#'   generalized linear models. *Journal of the Royal Statistical Society B*, 73, 3-36.
#'
#'   Jin, S. and Yue, J. C. (2011). A study of smoothing methods on small area population projection. Presentation,
#'   National Chengchi University.
#' @seealso [small-area-forecasts] for how to graduate before a forecast.
#' @examples
#' # A made-up country, and a town in it where mortality is a fifth higher.
#' country <- data.frame(age = seq(0, 85, 5))
#' country$mx <- 0.0002 + 0.00003 * exp(0.095 * country$age)
#' town <- data.frame(age = country$age, exposure = 1500)
#' set.seed(1)
#' town$deaths <- rpois(18, 1.2 * country$mx * town$exposure)
#'
#' graduate(town, country)
#' graduate(town, country, method = "partial_smr")
#' life_table(graduate(town, country))$ex[1]
#' @export
graduate <- function(data, reference = NULL, ..., method = c("poisson", "whittaker", "whittaker_ratio", "partial_smr"),
                     h = NULL, order = 2, across_years = FALSE, by = NULL) {
  check_no_dots(...)
  method <- check_choice(method, c("poisson", "whittaker", "whittaker_ratio", "partial_smr"))
  settings <- graduation_settings(method, h, order, across_years, has_reference = !is.null(reference))
  check_data_frame(data)
  if (!is.null(reference)) {
    check_data_frame(reference)
  }
  events <- choose_events(data, reference)
  keys <- find_keys(rlang::enquo(by), list(data, reference))
  whole <- as_event_counts(data, keys, events)
  if (!is.null(reference)) {
    reference <- as_reference(reference, keys, events)
    whole <- repeat_for_keys(whole, join_keys(list(data = whole, reference = reference), keys))
  }
  sizes <- schedule_sizes(whole)
  rates <- numeric(check_result_size(sum(as.double(sizes)), whole$keys, bytes = 8 * (length(data) + 1)))

  whole$schedules$first_row <- cumsum(sizes) - sizes + 1L
  counts <- arrange_in_series(check_counts(whole, events), across_years)
  reference <- if (!is.null(reference)) match_reference(reference, counts, events)
  rows <- sequence(schedule_sizes(counts), from = counts$schedules$first_row)
  input <- list(data = counts, reference = reference, events = events, years = counts$years, rows = length(rows))
  explain <- explain_graduation(counts, reference, events, method)
  graduated <- call_engine(rs_graduate, c(input, settings), explain, progress = "Graduating")
  warn_if_eventless(counts, graduated$no_events, events, has_reference = !is.null(reference))
  warn_if_few_events(counts, graduated$few_events, events)
  if (!is.null(reference) && method != "whittaker" && !any(settings$h == 0)) {
    warn_if_own_reference(counts, reference, events, graduated$columns$rate)
  }
  rates[rows] <- graduated$columns$rate
  with_graduated_rates(data, whole, rates, events)
}

graduation_settings <- function(method, h, order, across_years, has_reference) {
  order <- check_whole(order, min = 1, max = 6)
  refuse <- function(what, remedy) stop_input("argument", sprintf("`method = \"%s\"` %s.", method, what), i = remedy)
  if (check_flag(across_years) && !method %in% c("poisson", "whittaker_ratio")) {
    refuse("cannot smooth across years", "Use \"poisson\" or \"whittaker_ratio\", or leave `across_years` out.")
  }
  if (!has_reference && method %in% c("whittaker_ratio", "partial_smr")) {
    refuse("needs a `reference`", "Give the rates of a larger population, or use \"poisson\".")
  }
  if (!startsWith(method, "whittaker") && (!is.null(h) || order != 2)) {
    refuse("takes no `h` or `order`", "It chooses its own smoothness. Leave them out, or use a Whittaker method.")
  }
  list(method = method, h = if (!is.null(h)) check_smoothness(h, across_years), order = order)
}

check_smoothness <- function(h, across_years) {
  weights <- if (across_years && is.numeric(h) && length(h) == 2) h else list(h)
  vapply(weights, check_number, 0, min = 0, arg = "h")
}

rate_of_events <- c(deaths = "mx", births = "fx")

with_graduated_rates <- function(data, table, rates, events) {
  rate <- rate_of_events[[events]]
  folded <- fold_case(names(data))
  is_stale <- events == "deaths" & folded %in% c("sx", "ax", "qx", "lx", "dx", "Lx", "LX", "tx", "ex", "lfx", "lmx")
  if (any(is_stale)) {
    inform_input(
      "columns_dropped",
      sprintf("Dropped %s of `data`, which the graduated `mx` replaces.", enumerate(backtick(names(data)[is_stale]))),
      i = "`life_table()` of the result gives a new life table."
    )
  }
  labels <- c(names(table$keys), "year", "sex", age_column_name(data))
  is_kept <- !is_stale & folded != rate & !seq_along(folded) %in% find_columns(data, labels, "data")
  columns <- lapply(.subset(data, is_kept), vctrs::vec_slice, schedule_cells(table)$row)
  columns[[rate]] <- rates
  remember_labels_of(as_result(table, columns), table)
}

warn_if_eventless <- function(counts, schedules, events, has_reference) {
  if (length(schedules) > 0) {
    warn_input(
      paste0("no_", events),
      sprintf("`data` has no %s at all in %s.", events, count_of(length(schedules), "population")),
      bullets(paste("None for", name_series(counts, utils::head(schedules, 3))), length(schedules)),
      i = if (has_reference) "The reference rates are used there." else "The rates there are 0. Give a `reference`."
    )
  }
}

warn_if_few_events <- function(counts, schedules, events) {
  if (length(schedules) > 0) {
    warn_input(
      paste0("few_", events),
      sprintf("`data` has fewer than 10 %s in %s.", events, count_of(length(schedules), "population")),
      bullets(paste("Too few for", name_series(counts, utils::head(schedules, 3))), length(schedules)),
      i = "That is too few to show an age pattern, so the rates may be far off. Give a `reference`."
    )
  }
}

explain_graduation <- function(counts, reference, events, method) {
  function(fault) {
    schedule <- fault$schedule + 1
    switch(fault$kind,
      reference_on_other_ages = stop_other_ages(counts, reference, schedule, fault$age),
      events_against_zero_reference = stop_input(
        "value",
        sprintf("`reference` has a rate of 0 where `data` has %s.", events),
        x = sprintf("The first such cell is at %s.", name_cells(counts, schedule, fault$age)),
        i = "The result is a multiple of the reference, so it would be 0 there too.",
        i = "Give a positive rate there, or widen the groups with `regroup_ages()`."
      ),
      undetermined = stop_input(
        "undetermined",
        "`data` does not determine the graduated rates.",
        x = sprintf("There is no single solution for %s.", name_series(counts, schedule)),
        i = if (startsWith(method, "whittaker")) {
          "Too few cells have exposure, or `h` is extreme. Lower `order`, change `h`, or use `method = \"poisson\"`."
        } else {
          "Check the sizes of its counts, its exposure and the reference rates."
        }
      )
    )
  }
}
