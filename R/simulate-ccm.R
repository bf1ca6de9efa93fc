#' Simulate many futures of a population
#'
#' `simulate_ccm()` shows how uncertain a projection is. It repeats the projection of [project_ccm()] `n` times, each
#' time with different future rates of mortality, fertility and migration. Each of these possible futures is called a
#' *trajectory*. The result gives their mean and their quantiles for every year. A *quantile* is the value that a given
#' share of the trajectories lie below: 10% lie below `q10`, and half lie below the median, `q50`.
#'
#' The rates come from your own tables or from fitted models (*fits*). Rates from a fit are drawn as they are needed, so
#' the rates of all trajectories are never held in memory together. If you do not want to choose the models, use
#' [forecast_ccm()].
#'
#' The *launch year* is the year that the projection starts from. A *step* moves the population forward by as many years
#' as its age groups are wide. A *key* is a column, such as `area`, that tells several populations apart; see
#' [cohortcast-tables].
#'
#' @section Quantiles and sums:
#' Quantiles cannot be added up over ages or over populations. For that reason each indicator, each band in `ages` and
#' the total of all populations (`overall`) is first calculated within each trajectory, and its quantiles are taken
#' afterwards. To answer a question about whole trajectories, such as when the population peaks, use `paths = TRUE`. To
#' calculate any other sum, use `keep = TRUE`.
#'
#' The quantiles are calculated exactly, by the default method (type 7) of [stats::quantile()]. For the probability `p`,
#' sort the `n` values and let `h = 1 + (n - 1) p`. The quantile lies between the value in position `floor(h)` and the
#' next one, a share `h - floor(h)` of the way from the first to the second.
#'
#' @section Which draws are shared:
#' The random numbers depend only on the seed, the component (mortality, fertility or migration), the population's key
#' in the fit, and the number of the trajectory. They do not depend on the number of threads or workers, or on which
#' other populations are simulated. The rates are the same as those from `simulate(fit, nsim = n, seed = seed)`.
#'
#' | Source of the rates | Between the sexes | Between populations |
#' | --- | --- | --- |
#' | [fit_lee_carter()] | Correlated as in the past | Independent |
#' | [fit_block_bootstrap()] | The same past years | The same past years, so correlated as in the past |
#' | A fit or table that lacks a key | | The same rates for all values of that key |
#' | A table with `.sim` | As in the table | As in the table |
#'
#' Mortality, fertility and migration are drawn independently of each other.
#'
#' Independent random changes partly cancel each other in a sum. So if the death rates of several areas really move
#' together, a separate Lee-Carter model for each area makes the interval of `overall` too narrow. With one fit that all
#' areas share, nothing cancels, and the interval is at its widest.
#'
#' Scenarios for the same area share their random numbers, so they can be compared fairly. However, `overall` adds
#' scenarios up as if they were separate populations, so ignore that table when you have scenarios.
#'
#' @section Using several cores or machines:
#' The populations are divided among the threads of your computer. If there are fewer populations than threads, the
#' trajectories of each population are divided among them too.
#'
#' If you set a `future::plan()` other than `sequential`, the populations are divided among the workers of that plan.
#' Each worker needs cohortcast to be installed. The workers on one machine share its cores, or the cores that a job
#' scheduler grants, so one worker on each remote machine is enough. To set the number of threads of each worker
#' yourself, use `options(cohortcast.threads)`.
#'
#' A worker receives only the rows of its own populations, and these must fit within `options(future.globals.maxSize)`.
#' If a worker is lost, recent versions of future may start another one and repeat the work, which gives the same
#' result. Otherwise the whole call fails. It never returns a partial result.
#'
#' @inheritSection cohortcast-package Limits
#' @inheritParams project_ccm
#' @param mortality,fertility,migration The future rates. Each can be a data frame as for [project_ccm()], which is the
#'   same in every trajectory, or such a data frame with a column `.sim` that names the trajectory of each row. Each can
#'   also be a fit whose history ends no later than the launch year, from [fit_mortality()], [fit_fertility()],
#'   [fit_migration()], [fit_lee_carter()] or [fit_block_bootstrap()]. With `NULL`, the rates in `population` are used.
#'   Tables may be by `age_reached`, the age at the end of a step. Migration may be given as immigration and emigration,
#'   and the indicators then report the net migration.
#' @param to A whole number: the last year. It must be a whole number of steps after the launch year.
#' @param n A whole number: how many trajectories to simulate. If a table has a column `.sim`, its trajectories decide
#'   the number, and you can leave `n` out.
#' @param seed A whole number that makes the result repeatable, without changing the state of R's own random numbers.
#'   With `NULL`, the seed is drawn from R's random numbers, so [set.seed()] makes the result repeatable.
#' @param probs Numbers from 0 to 1: the probabilities of the quantiles to report.
#' @param keep `TRUE` or `FALSE`: whether to return the population of every trajectory by age and sex as well. This
#'   takes about 24 bytes for each combination of trajectory, population, year, sex and age.
#' @param jump_off `"fitted"` or `"observed"`: whether a Lee-Carter forecast starts from the model's rates for the last
#'   year of its history, or from the rates observed in that year.
#' @param ages `NULL`, or a character vector of age bands to report, such as `c("0-14", "65+", "80+")`. Bands may
#'   overlap, but each must be made of whole age groups of `population`.
#' @param paths `TRUE` or `FALSE`: whether to return the indicators, rates and age bands of every trajectory as well.
#' @return A list of class `cohortcast_simulation`, with the attributes `n`, `seed`, `probs` and `sources`. It holds the
#'   tibbles below. All except `paths` and `trajectories` have a column `mean` and a column for each quantile, such as
#'   `q2.5`.
#' * `by_age` has the population by the keys, `year`, `sex` and `age`.
#' * `indicators` has a row for each population, `year` and `indicator`, which names a column of [indicators()]. The
#'   mean and quantiles are `NA` if the figure is missing in any trajectory.
#' * `overall` has the total of all populations together, by `year`.
#' * `rates` has a row for each population, `year` and `indicator`. Here `year` is the start of a step. The indicators
#'   are the total fertility rate, `tfr`, and life expectancy at birth, `e0_female` and `e0_male`, calculated from the
#'   rates that each trajectory used in that step. Life expectancy is what [life_table()] gives for all the ages of
#'   `mortality`, and `e0_male` is `NA` if there are no men. If the rates change within a step, each figure is the mean
#'   over the years of the step.
#' * `by_band` is there if you give `ages`. It has the people of both sexes together, by the keys, `year` and `band`.
#' * `paths` is there if `paths = TRUE`. It has `.sim`, the keys, `year`, and a column for each indicator, rate and
#'   band. The rates are `NA` in the last year, because no step starts then.
#' * `trajectories` is there if `keep = TRUE`. It has `.sim`, the keys, `year`, `sex`, `age` and `population`.
#' @references Lee, R. D. and Tuljapurkar, S. (1994). Stochastic population forecasts for the United States: beyond
#'   high, medium, and low. *Journal of the American Statistical Association*, 89, 1175-1189.
#'
#'   Hyndman, R. J. and Fan, Y. (1996). Sample quantiles in statistical packages. *The American Statistician*, 50,
#'   361-365.
#' @examples
#' # Made-up futures, in each of which Sweden's fertility of 1993 is multiplied by a random factor.
#' set.seed(1)
#' futures <- data.frame(
#'   .sim = rep(1:200, each = 18),
#'   age = sweden1993$Age,
#'   fx = sweden1993$Fx * rep(exp(rnorm(200, sd = 0.15)), each = 18)
#' )
#' simulation <- simulate_ccm(
#'   sweden1993,
#'   fertility = futures, start = 1993, to = 2093, ages = c("0-14", "65+"), paths = TRUE
#' )
#' simulation
#' simulation$by_band
#' @examplesIf rlang::is_installed("dplyr")
#' # The chance that the population peaks before 2050.
#' peaks <- dplyr::slice_max(dplyr::group_by(simulation$paths, .sim), population, with_ties = FALSE)
#' dplyr::summarise(dplyr::ungroup(peaks), chance = mean(year < 2050))
#' @export
simulate_ccm <- function(population, mortality = NULL, fertility = NULL, migration = NULL, ...,
                         to, n = 1000, seed = NULL, start = NULL, by = NULL,
                         probs = c(0.025, 0.1, 0.5, 0.9, 0.975), keep = FALSE, srb = 1.05, radix = NULL,
                         migration_timing = c("even", "end"), migrant_births = TRUE,
                         open_group = c("auto", "pooled"), jump_off = c("fitted", "observed"), special = NULL,
                         ages = NULL, paths = FALSE) {
  check_no_dots(...)
  to <- check_number(to, whole = TRUE)
  options <- list(probs = check_probs(probs), keep = check_flag(keep), paths = check_flag(paths))
  options$bands <- as_age_bands(ages)
  given <- list(mortality = mortality, fertility = fertility, migration = migration)
  models <- as_models(given, check_choice(jump_off, c("fitted", "observed")))
  given[names(models)] <- lapply(given[names(models)], observed_rates)
  components <- gather_ccm(population, given[["mortality"]], given[["fertility"]], given[["migration"]])
  settings <- ccm_settings(migration_timing, migrant_births, open_group, components$data$migration)
  check_one_special_future(special)
  tables <- c(components$data, special_tables(special))
  keys <- simulation_keys(rlang::enquo(by), population, tables, models, options)

  launch <- as_launch(population, keys, start, to, steps = 1, steps_given = FALSE)
  rates <- mark_sources(as_rates(components, c(keys, ".sim"), srb, radix), models)
  names <- name_trajectories(rates, check_whole(n, min = 1, max = max_trajectories), n_given = !missing(n))
  joined <- join_keys(c(list(population = launch$table), lapply(rates, without_trajectories)), keys)
  joined <- join_special(joined, special, keys, launch)
  Map(check_fit_dates, models, joined$units[names(models)], list(launch))
  check_fitted_cohorts(models$migration, joined, launch)
  n_groups <- launch$n_groups[joined$units$population]
  check_bands_fit(options$bands, launch$width * (seq_len(min(n_groups)) - 1L), "population")
  cells <- as.double(n_groups) * length(launch$sexes)
  check_simulation_size(cells, launch$steps + 1, joined$keys, length(names), options)
  rates <- check_rates(rates, keys_in_use(rates, joined$units, length(names)), launch)
  check_central_mortality(rates$mortality, to)
  if (identical(rates$fertility$source, "lee_carter")) {
    warn_if_births_run_away(rates$fertility$model, to)
  }

  # A call without fits has no need to move R's generator on.
  seed <- if (length(models) > 0 || !is.null(seed)) resolve_seed(seed)
  settings <- c(settings, start = launch$from, steps = launch$steps)
  job <- c(rates, options, without_special(launch$table, joined), list(
    keys = joined$keys, cells = cells, settings = settings, n = length(names), seed = seed %||% 0
  ))
  parts <- run_simulation(job)
  has_sex <- !is.null(launch$result_sexes)
  warn_of_simulation(parts, joined$keys, has_sex, rates$migration, settings, rates$fertility$source)
  result <- simulation_tables(parts, job, launch, n_groups, names)
  sources <- unlist(lapply(rates, `[[`, "source"))
  structure(result, n = job$n, seed = seed, probs = options$probs, sources = sources, class = "cohortcast_simulation")
}

check_probs <- function(probs) {
  if (!is.numeric(probs) || length(probs) == 0) {
    stop_argument("probs", "one or more numbers from 0 to 1", probs)
  }
  outside <- which(is.na(probs) | probs < 0 | probs > 1)
  if (length(outside) > 0) {
    stop_input(
      "argument", "`probs` must lie from 0 to 1.",
      bullets(sprintf("Element %d is %s", outside, format_value(probs[outside]))),
      i = "Give shares, not percentages: 0.975 for the 97.5th percentile."
    )
  }
  sort(as.double(probs[!duplicated(quantile_names(probs))]))
}

quantile_names <- function(probs) {
  paste0("q", trimws(formatC(100 * probs, format = "fg", digits = 12, decimal.mark = ".")))
}

simulation_keys <- function(by, population, tables, models, options) {
  if (has_columns(population, ".sim")) {
    stop_input(
      "column", "`population` must be the same in every trajectory, without `.sim`.",
      i = "Filter it to one trajectory and drop the column, or rename it and make it a key."
    )
  }
  reserved <- c(
    "indicator", "mean", quantile_names(options$probs),
    if (length(options$bands$label) > 0) "band", if (options$paths) simulated_measures(options$bands)
  )
  keys <- find_keys(by, c(list(population), tables), reserved)
  check_fit_keys(models, keys, population, by_given = !rlang::quo_is_null(by))
  keys[fold_case(keys) != ".sim"]
}

check_one_special_future <- function(special) {
  if (is.data.frame(special) && has_columns(special, ".sim")) {
    stop_input(
      "column", "`special` must be the same in every trajectory, without `.sim`.",
      i = "Filter it to one trajectory and drop the column, or rename it and make it a key."
    )
  }
}

# `cells` has each unit's number of sexes times age groups.
check_simulation_size <- function(cells, years, keys, n, options) {
  summaries <- 8 * (1 + length(options$probs))
  measures <- length(simulated_measures(options$bands))
  check_result_size((sum(cells) + measures * length(cells)) * years, keys, 3 * 4 + summaries)
  if (options$keep) {
    check_result_size(sum(cells) * years * n, keys, 4 * 4 + 8, "Use `keep = FALSE`, or lower `n`")
  }
  if (options$paths) {
    # The engine's columns are held beside the result's until they have been put in order.
    check_result_size(as.double(n) * length(cells) * years, keys, 8 + 16 * measures, "Lower `n`, or drop `paths`")
  }
  # A key at work holds the people of all trajectories, as much again for bootstrapped rates, and their totals.
  working <- 8 * n * (2 * max(cells) + 2 * years + 20 + measures) * min(thread_count(), length(cells))
  if (length(cells) < thread_count()) {
    # Threads that share a key each gather some of its cells to summarise them.
    working <- working + 8 * n * min(sum(cells), 40 * thread_count()) + 20 * n * thread_count()
  }
  check_bytes(working, sprintf("%s trajectories would need about %%s of working memory.", format_count(n)), "Lower `n`")
}
