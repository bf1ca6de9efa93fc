#' Estimate net migration from successive populations
#'
#' Estimates net migration by age and sex where you have counts of the population but no records of migrants. It works
#' out how many people would be alive at the next count if nobody had moved, and takes the difference from that count as
#' net migration. If you mean to project with the result, use `method = "cohort"` and `as = "blend"`.
#'
#' The counts must be one *step* apart, which is as many years, `n`, as the age groups are wide. The *residual* `R(x)`
#' is the population counted in the group from age `x` at the end of a step, minus the survivors expected there. The
#' expected births are worked out from the women counted at both dates. Any errors in the counts or the rates also end
#' up in the residual. Mortality and fertility may each be by `age` or by `age_reached`; see [conventions].
#'
#' There are three methods:
#'
#' * `"cohort"` returns each cohort's net migrants by `age_reached`, its age group at the end of the step. Their number
#'   is `M = 2 R / (1 + s)`, where `s` is the share of the cohort that survives the step. This allows for half of the
#'   migrants moving at the start of the step, so that some of them die during it. With its default conventions and the
#'   same rates, [project_ccm()] then reproduces the later counts exactly.
#' * `"end"` returns `R` itself, by `age`. A projection with it also reproduces the counts exactly, because the table
#'   remembers that it needs `migration_timing = "end"`. It still remembers this after subsetting, dplyr's verbs and
#'   [saveRDS()]. After [transform()], [merge()] or saving as a text file, you must set the timing yourself.
#' * `"average"`, the default, returns the mean of two neighbouring residuals, `(R(x) + R(x+n)) / 2`. The first age
#'   group gets `R(0) + R(n) / 2`, and the last, which starts at age `w`, gets `R(w) / 2`. The total is the same as that
#'   of `R`. The result suits `migration_timing = "even"`, but does not reproduce the counts exactly.
#'
#' [fit_block_bootstrap()] needs a table by `age`, so it takes only the results of `"average"` and `"end"`.
#'
#' Averaging flattens sharp peaks, such as those of a university town. So `"average"` checks its result by projecting
#' each step with it. It warns if an age group, with the sexes together, then misses its count by more than 45%. For a
#' group that is smaller than the average group, the limit is 45% of that average.
#'
#' @section Counts, rates or a blend:
#' With `method = "cohort"`, the argument `as` chooses among three forms. All three reproduce the past counts, but they
#' give different projections after the last count. `N` is the cohort at the start of the step, or the births for the
#' first age group.
#'
#' | `as` | Gives | In later steps |
#' | --- | --- | --- |
#' | `"counts"` | `migration = M` | A fixed loss can be more people than a smaller cohort has. |
#' | `"rates"` | `migration_rate = M / (n N)` | Losses shrink with the cohort, but gains grow like compound interest. |
#' | `"blend"` | Counts where `M > 0`, and rates elsewhere | Losses shrink with the cohort, and gains stay the same. |
#'
#' Even `"rates"` gives a count where the cohort was empty, or smaller than a millionth of its number of migrants.
#'
#' With a rate, each later cohort keeps the same share of its members as the observed cohort did. So a rate does not
#' empty an age group that had people in the later count. But a group that was empty in that count is emptied again, and
#' one that was nearly empty can be emptied if survival falls. For so small a population, use [regroup_ages()] to make
#' the age groups wider or to start the last group at a lower age.
#'
#' @param population A data frame with `year`, `age`, `population` and optionally `sex`, at dates one step apart.
#' @param fertility A data frame as for [project_ccm()]. Without it, the residual of the first age group is taken as 0,
#'   and a projection reproduces only the other groups.
#' @param method A string, `"average"`, `"end"` or `"cohort"`, that says at which age migrants are counted.
#' @param as A string, `"counts"`, `"rates"` or `"blend"`: the form in which `method = "cohort"` gives the migrants.
#' @param special `NULL`, or a data frame of people such as students, as described in [special-populations]. They are
#'   subtracted from every count, so the result is the migration of the other people. Project it with the same
#'   `special`.
#' @inheritParams project_ccm
#' @return A migration table: a tibble with the keys, `year` (the start of each step), `sex`, `age` and `migration`.
#'   With `method = "cohort"` it has `age_reached` in place of `age`. With `as = "rates"` or `"blend"` it also has
#'   `migration_rate`, and in each row either `migration` or `migration_rate` is 0.
#' @references Canudas-Romo, V. (no date). *Population Projection II*. Lecture slides, School of Demography, Australian
#'   National University.
#' @examples
#' counts <- project_ccm(westlands2010, start = 2010)
#' rates <- westlands2010[c("age", "Lx", "fx")]
#' migration <- residual_migration(counts, rates, rates, method = "cohort", as = "blend")
#' migration
#'
#' # The projection meets the count of 2015, and goes on from there.
#' projection <- project_ccm(counts, rates, rates, migration, start = 2010, to = 2030)
#' all.equal(projection$population[projection$year <= 2015], counts$population)
#' @export
residual_migration <- function(population, mortality, fertility = NULL, ..., method = c("average", "end", "cohort"),
                               as = c("counts", "rates", "blend"), by = NULL,
                               srb = 1.05, radix = NULL, open_group = c("auto", "pooled"), special = NULL) {
  check_no_dots(...)
  method <- check_residual_method(method)
  settings <- list(
    method = method,
    form = check_residual_form(as, method),
    open_group = check_choice(open_group, c("auto", "pooled")),
    tolerated_miss = tolerated_miss
  )
  components <- list(mortality = if (!missing(mortality)) mortality, fertility = fertility)
  components <- gather_components(population, "population", components)
  require_component(components, "mortality")
  keys <- find_keys(rlang::enquo(by), c(list(population), components$data, special_tables(special)))

  cohorts <- as_cohorts(as_population(population, keys))
  dates <- dates_a_step_apart(cohorts$table)
  check_same_ages(cohorts$table, cohorts$table$schedules$key)
  rates <- as_rates(components, keys, srb, radix)
  joined <- join_keys(c(list(population = cohorts$table), rates), keys)
  joined <- join_special(joined, special, keys, c(cohorts, list(from = dates$first)))
  unit <- joined$units$population
  n_steps <- dates$count[unit] - 1L
  launch <- new_launch(cohorts, dates$first[unit], n_steps, date = "first count")
  rows <- sum(as.double(n_steps) * launch$n_groups[unit]) * length(launch$sexes)
  check_result_size(rows, joined$keys, bytes = 3 * 4 + if (settings$form == "counts") 8 else 16)
  rates <- check_rates(rates, joined$units, launch)
  if (is.null(rates$fertility)) {
    inform_input("no_fertility", "Without `fertility`, the residual of the first age group is taken as 0.")
  }

  input <- c(rates, without_special(launch$table, joined), list(settings = settings, rows = rows))
  labels <- once(function() {
    new_panel(joined$keys, launch$from, launch$width, n_steps, launch$result_sexes, launch$width, launch$n_groups[unit])
  })
  residuals <- call_engine(rs_residual_migration, input, explain_rates(rates), meanwhile = labels)
  warn_of_misses(residuals$misses, joined$keys)
  open_age <- (launch$n_groups[unit] - 1L) * launch$width
  result <- add_columns(labels(), residuals$columns)
  if (method == "cohort") {
    names(result)[names(result) == "age"] <- "age_reached"
  }
  remember_timing(remember_labels(result, joined$keys, open_age), switch(method, end = "end", cohort = "even"))
}

check_residual_method <- function(method) {
  # A wrapper may pass on the two choices by age as its own default.
  if (identical(method, c("average", "end"))) "average" else check_choice(method, c("average", "end", "cohort"))
}

check_residual_form <- function(as, method) {
  form <- check_choice(as, c("counts", "rates", "blend"))
  if (form != "counts" && method != "cohort") {
    stop_input(
      "argument",
      sprintf("`as = \"%s\"` needs `method = \"cohort\"`, but the method is \"%s\".", form, method),
      i = "Use `method = \"cohort\"`, or leave out `as` to get counts."
    )
  }
  form
}

# No country in the UN's estimates since 1950 is missed by more than 0.40, and Florida's Alachua County by 0.49 to 0.89.
tolerated_miss <- 0.45

# `misses` has the worst age group of the worst steps, and the `count` of steps.
warn_of_misses <- function(misses, keys) {
  if (misses$count > 0) {
    where <- describe_cells(vctrs::vec_slice(keys, misses$unit), misses$year, age = misses$age)
    people <- lapply(misses[c("replayed", "counted")], function(count) format_value(signif(count, 4)))
    warn_input(
      "residual_misses",
      "A projection with this migration would miss the later count badly.",
      bullets(sprintf("At %s it gives %s people, not %s", where, people$replayed, people$counted), misses$count),
      i = "The default method averages neighbouring ages, which flattens sharp peaks, such as those of students.",
      i = "Use `method = \"cohort\"`. A projection with that table reproduces the later count exactly.",
      i = "To project beyond that count, add `as = \"blend\"`, so that losses shrink when their cohort does."
    )
  }
}

# Each key's `first` year and its `count` of dates.
dates_a_step_apart <- function(table) {
  dates <- which(starts_date(table))
  key <- table$schedules$key[dates]
  year <- table$schedules$year[dates]
  count <- tabulate(key)
  check_has_two_dates(table, sprintf("Add the population %s earlier or later.", count_of(table$width, "year")))
  apart <- which(diff(year) != table$width & diff(key) == 0)
  if (length(apart) > 0) {
    stop_input(
      "year",
      sprintf("The dates of `population` must be one step, %s, apart.", count_of(table$width, "year")),
      x = describe_next_date(table, dates[[apart[[1]]]], dates[[apart[[1]] + 1]]),
      i = "Keep only such dates, or match the age groups to the dates with `regroup_ages(width = )`."
    )
  }
  list(first = year[cumsum(count) - count + 1L], count = count)
}
