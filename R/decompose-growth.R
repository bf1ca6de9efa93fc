#' Split growth rates into births, survival and migration
#'
#' Explains why each age group grew or shrank between two dates. At the two dates, the group holds two different
#' *cohorts*, which are people born in the same year. It grows if the later cohort was larger at birth, survived better,
#' or gained more migrants than the earlier one. This function splits each of the [growth_rates()] into these three
#' parts, which add up to it.
#'
#' @section Method:
#' People aged `x` on 1 January of year `t` were born in the year `c = t - x - 1`. Over an interval of `h` years, the
#' parts are these:
#'
#' * `r_birth = log(B(c + h) / B(c)) / h`, where `B` is the number of births in a year.
#' * `r_survival = log(S(c + h) / S(c)) / h`, where `S` is the share of a cohort that survives to age `x`. In a life
#'   table, `l0` is the number born, and `L(x)` is the person-years that they live at age `x`. `S` is `L(0) / l0` from
#'   the table of the cohort's year of birth, times `L(1) / L(0)` from the next year's table, and so on up to age `x`.
#' * `r_migration` is the rest of the growth rate, so it also holds any errors in the data.
#'
#' A cohort that was born before `births` or `mortality` starts cannot be followed from birth. It is followed from the
#' first date of `population` that has life tables from then on, and that has another date `h` years later. `r_birth` is
#' then the cohort's growth rate at that date, and `from_age` is its age at that date. The other two parts cover only
#' the years since.
#'
#' The last age group is open, such as 100+, and holds several cohorts. The method follows only the youngest of them, so
#' `r_migration` there also holds whatever makes the older ones differ. Let that group start at a high age.
#'
#' A year without births, or an age without survivors, is treated like a count of 0, as the next section describes.
#'
#' @inheritSection growth_rates Empty cells
#' @param population A data frame with `year`, `age`, `population` and optionally `sex`. It holds counts on 1 January by
#'   single years of age, at two or more dates. Give a count of 31 December the `year` that follows it.
#' @param births A data frame with `year` and `births`, for every calendar year up to the one before the last date of
#'   `population`. If it has the mother's `age`, the births are added up over it. `sex` is that of the child. Without
#'   `sex`, the same births are used for both sexes.
#' @param mortality A data frame of life tables or death rates by `year`, as for [project_ccm()]. It must start no later
#'   than `population`. Each year's rates are used until the next year in the table. If the table ends early, its last
#'   rates are used for the remaining years, with a warning.
#' @inheritParams growth_rates
#' @inheritParams project_ccm
#' @return A tibble with the keys (the columns, such as an area, that tell populations apart; see [cohortcast-tables]),
#'   `year` (the start of the interval), `sex`, `age`, the growth rate `r`, its parts `r_birth`, `r_survival` and
#'   `r_migration`, and `from_age`, which is 0 for cohorts that are followed from birth.
#' @references Horiuchi, S. and Preston, S. H. (1988). Age-specific growth rates: the legacy of past population
#'   dynamics. *Demography*, 25(3), 429-441.
#'
#'   Canudas-Romo, V., Shen, T. and Payne, C. F. (2022). The components of change in population growth rates.
#'   *Demography*, 59(2), 417-431.
#' @examples
#' # A made-up country, whose births rise by 1% a year and whose death rates fall by 2%.
#' population <- expand.grid(age = 0:80, year = c(2010, 2020))
#' population$population <- with(population, 1000 * exp(0.01 * (year - age - 2000) - 2e-8 * age^4))
#' births <- data.frame(year = 1920:2019, births = 1000 * exp(0.01 * (1920:2019 - 1999)))
#' mortality <- expand.grid(age = 0:90, year = 1920:2019)
#' mortality$mx <- with(mortality, 0.00005 * exp(0.085 * age - 0.02 * (year - 2000)))
#'
#' subset(decompose_growth(population, births, mortality), age %in% c(0, 30, 60, 75))
#' @export
decompose_growth <- function(population, births, mortality, ..., interval = NULL, by = NULL,
                             zeros = c("error", "na"), radix = NULL) {
  check_no_dots(...)
  zeros <- check_choice(zeros, c("error", "na"))
  data <- list(check_data_frame(population), check_data_frame(births), check_data_frame(mortality))
  keys <- find_keys(rlang::enquo(by), data, reserved = c("r", "r_birth", "r_survival", "r_migration", "from_age"))
  # Wider age groups are no remedy here, since cohorts must match the years of birth.
  pooling <- "Add small areas together, or pool empty cells at the oldest ages with `regroup_ages(open_age = )`."
  table <- check_growing(keep_intervals(as_population(population, keys), interval), zeros, pooling)
  check_single_ages(table)
  check_sexes_present(table, sexes_in(table), "Add them. Every key needs the same sexes.")
  tables <- list(
    population = table,
    births = as_births(births, keys),
    mortality = as_mortality(mortality, keys, radix = radix)
  )
  joined <- join_keys(tables, keys)
  units <- joined$units

  from <- table$intervals$from
  n_intervals <- tabulate(table$schedules$key[from])
  from <- from[sequence(n_intervals[units$population], (cumsum(n_intervals) - n_intervals + 1L)[units$population])]
  runs <- lapply(table$schedules, `[`, from)
  runs$key <- rep.int(seq_along(units$population), n_intervals[units$population])
  size <- schedule_sizes(table)[from]
  rows <- check_result_size(sum(as.double(size)), joined$keys, bytes = 4 * 4 + 5 * 8)

  tables$births <- check_past_births(keep_keys(tables$births, units$births), sexes_in(table))
  tables$mortality <- check_past_mortality(keep_keys(tables$mortality, units$mortality), table, units)
  input <- c(tables, list(intervals = table$intervals, units = units, zeros = zeros, rows = rows))
  columns <- call_engine(rs_decompose_growth, input, explain_growth(tables))
  columns$from_age <- as.integer(columns$from_age)
  result <- new_result(joined$keys, runs, size, list(age = seq_len(max(size)) - 1L, first = 1L), columns)
  warn_of_unknown_growth(result, "r_migration", pooling)
}

check_single_ages <- function(table) {
  wide <- which(last_ages(table) - first_ages(table) >= schedule_sizes(table))
  if (length(wide) > 0) {
    stop_input(
      "uneven_ages",
      "`population` must be by single years of age, so that its cohorts match the years of birth.",
      x = sprintf("It has wider groups at %s.", name_cells(table, wide[[1]])),
      i = "Give counts by single years, or use `growth_rates()`, which takes any groups.",
      i = "`regroup_ages(width = 1)` only estimates single years, and its errors would count as migration."
    )
  }
  common_width(table)
}

explain_growth <- function(tables) {
  function(fault) {
    switch(fault$kind,
      births_absent = stop_missing_cells(
        tables$births, describe_cells(vctrs::vec_slice(tables$births$keys, fault$key + 1), fault$year), 1,
        "Fill the gaps in `births` up to the year before the last date of `population`, or drop its later dates."
      ),
      nobody_born = stop_input(
        "zero", "`births` has a year whose sum is 0 or missing, and so has no logarithm.",
        cell_bullets(tables$births, new_cells(fault$schedule + 1)),
        i = paste("Fill it in, or add small areas together.", zeros_remedy)
      ),
      nobody_survives = stop_input(
        "zero", "`mortality` has a survival ratio of 0, which has no logarithm.",
        cell_bullets(tables$mortality, new_cells(fault$schedule + 1, age = fault$age)),
        i = paste("Lower the population's open age with `regroup_ages(open_age = )`.", zeros_remedy)
      ),
      explain_rates(tables)(fault)
    )
  }
}
