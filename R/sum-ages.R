#' Add up people in bands of ages
#'
#' `sum_ages()` counts the people in bands of ages, such as the school ages 5-17, or 75 and over, for every population
#' and year. The bands need not match the age groups of your table, and they may overlap.
#'
#' @section Bands that cut an age group:
#' The band 5-17 includes only a part of the five-year group 15-19. Such a group is split with the smooth curve that
#' [regroup_ages()] uses, and a message names it. The parts are never negative, and they add up to the whole group.
#' However, they are estimates. They cannot show that one year's births were unusually many, or that students arrive at
#' age 18. If that matters, project by single years of age.
#'
#' For example, students in the group 15-19 would be spread over all five ages, so some of them would be counted as
#' schoolchildren. Subtract the students first, as `vignette("council")` does.
#'
#' The last age group is taken to be open, like 85+, unless its label says otherwise. An open group cannot be split, so
#' a band must include all of it or none of it. To divide it first, use [extend_ages()].
#'
#' Pass the table with all its ages. A band that reaches beyond the ages in the table is an error. If `age` holds
#' numbers and you have filtered out the oldest ages, the last remaining group looks like an open one. The function
#' notices this only if that group is too young and too small to be open.
#'
#' @section Forecasts with intervals:
#' Quantiles cannot be added up. To get age bands with intervals, give `ages` to [simulate_ccm()] or [forecast_ccm()],
#' and read the table `by_band` in the result. For a result of [forecast_areas()], `sum_ages()` adds up `population` and
#' leaves the quantiles out.
#'
#' @param data A data frame with `age` and `population`, such as a result of [project_ccm()]. It may also be in the
#'   lecture layout, with columns like those of [sweden1993], or be a result of [forecast_areas()]. See
#'   [cohortcast-tables].
#' @param ages A character vector of labels that [parse_age()] can read, such as `c("under 5", "5-17", "75+")`. A band
#'   includes its first and its last age. A single number, such as `"0"`, means one year of age.
#' @param sexes `TRUE` to count women and men separately, or `FALSE` to add them up.
#' @inheritParams project_ccm
#' @return A tibble with the keys (the columns that tell populations apart), `year` if `data` has it, `sex` if the sexes
#'   are counted separately, `band` and `population`. `band` holds the labels in the order of `ages`. Other functions of
#'   the package treat it as a key.
#' @seealso [apply_rates()] estimates pupils, households and the labour force.
#' @examples
#' projection <- project_ccm(sweden1993, start = 1993, to = 2003)
#' sum_ages(projection, c("under 5", "5-17", "18-64", "65+", "80+"))
#' sum_ages(projection, "75+", sexes = TRUE)
#'
#' @examplesIf rlang::is_installed("dplyr")
#' # Each area has its own rows. Add them up with dplyr.
#' areas <- rbind(cbind(area = "North", sweden1993), cbind(area = "South", sweden1993))
#' project_ccm(areas, start = 1993, to = 2003, by = area) |>
#'   sum_ages(c("0-14", "65+")) |>
#'   dplyr::group_by(year, band) |>
#'   dplyr::summarise(population = sum(population), .groups = "drop")
#' @export
sum_ages <- function(data, ages, ..., sexes = FALSE, by = NULL) {
  check_no_dots(...)
  data <- people_to_sum(data, "data", c(
    "Give the bands to `simulate_ccm()` or `forecast_ccm()`, as in `ages = c(\"0-14\", \"65+\")`, and read `$by_band`.",
    "For bands that cut an age group, simulate with `keep = TRUE` and pass `$trajectories`."
  ))
  check_given(ages, "ages")
  bands <- as_age_bands(ages)
  n_bands <- length(bands$label)
  if (n_bands == 0) {
    stop_argument("ages", "at least one label, such as \"5-17\"", ages)
  }
  sexes <- check_flag(sexes)
  by <- rlang::enquo(by)
  table <- as_people_by_age(data, find_keys(by, list(data), reserved = "band"), "data")
  if (!sexes) {
    check_sexes_add_up(table)
    warn_if_sexes_summed(table, select_columns(by, list(data), "by") %||% known_keys(data))
  }
  schedules <- seq_along(table$schedules$key)
  check_result_size(as.double(length(schedules)) * n_bands, table$keys, bytes = 32)
  sets <- c(bands, list(first = 1L, size = n_bands, needs_oldest = is.infinite(bands$until)))
  people <- sum_bands(table, sets, schedules, rep.int(1L, length(schedules)), band_words)$population
  runs <- table$schedules
  if (!sexes && !is.null(runs$sex)) {
    people <- sum_groups(people, rep((date_ids(table) - 1L) * n_bands, each = n_bands) + seq_len(n_bands))
    runs <- lapply(runs[names(runs) != "sex"], `[`, starts_date(table))
  }
  band <- rep.int(bands$label, length(runs$key))
  result <- new_result(table$keys, runs, n_bands, NULL, list(band = band, population = people))
  remember_keys(result, c(names(table$keys), "band"))
}

band_words <- list(
  subject = "A band",
  open_remedy = function(from, open_age) {
    below <- if (from < open_age) sprintf(", or stop below it, as in \"%s\"", name_bands(from, open_age)) else ""
    sprintf("Otherwise take the whole group, as in \"%d+\"%s.", as.integer(min(from, open_age)), below)
  }
)

warn_if_sexes_summed <- function(table, named) {
  if ("sex" %in% fold_case(as.character(named)) && length(sexes_in(table)) > 1) {
    warn_input("summed", "Added up over `sex`, which cannot be a key.", i = "To keep them apart, use `sexes = TRUE`.")
  }
}
