#' Simulate many futures of a population
#'
#' Runs [project_ccm()]'s step on `n` trajectories of mortality, fertility and migration, and summarises them year by
#' year. Fits are drawn inside the engine as it goes, so the rates of all trajectories are never stored.
#'
#' Quantiles are exact, and of the type 7 that [stats::quantile()] uses: with the `n` values sorted and
#' `h = 1 + (n - 1) p`, they lie a share `h - floor(h)` of the way from value `floor(h)` to the next. Quantiles do not
#' add up, over ages or over keys. So each indicator is worked out in each trajectory before it is summarised, and
#' `overall` comes from each trajectory's sum over the keys. So is each band of `ages`. For a question about whole
#' trajectories, such as when the population peaks, use `paths = TRUE`; for any other sum, `keep = TRUE`.
#'
#' @section Which draws are shared:
#' A draw belongs to the seed, the component, the fit's key and the trajectory. It does not depend on threads,
#' workers or the other keys, and is the one that `simulate(fit, nsim = n, seed = seed)` gives.
#'
#' | Source | Between the sexes | Between keys |
#' | --- | --- | --- |
#' | [fit_lee_carter()] | Correlated as in the past | Independent |
#' | [fit_block_bootstrap()] | The same blocks | The same blocks, so correlated as in the past |
#' | A fit or table that lacks a key | | The same rates for all its values |
#' | A table with `.sim` | As in the table | As in the table |
#'
#' Mortality, fertility and migration are drawn independently of each other. Independent draws cancel in a sum: where
#' areas' death rates really move together, separate Lee-Carter models make the interval of `overall` too narrow. One
#' fit shared by all areas cancels nothing, and gives the widest. Scenarios of one area share their draws, which makes
#' them fair to compare, but `overall` adds them up like any other keys, so ignore it there.
#'
#' @section Beyond one machine:
#' Keys are spread over threads, and where there are fewer keys than threads, so are the trajectories of each.
#' Under a `future::plan()` other than `sequential`, the keys are
#' spread over its workers, which need cohortcast installed. The workers on one machine share its cores, or those
#' that a scheduler grants, unless `options(cohortcast.threads)` sets the threads of each. So one worker for each remote
#' node is enough. Each is sent only its own keys' rows, which must fit within `options(future.globals.maxSize)`. If a
#' worker is lost, recent versions of future may start another and run its job again, with the same result. Otherwise
#' the call fails as a whole; it never returns a part.
#'
#' @inheritSection cohortcast-package Limits
#' @inheritParams project_ccm
#' @param mortality,fertility,migration Each a rate table as for [project_ccm()]; or such a table with a column `.sim`
#'   that names the trajectory of each row; or a fit from [fit_lee_carter()] or [fit_block_bootstrap()] whose history
#'   ends no later than the launch. `NULL` takes the rates that `population` holds. Tables may be by `age_reached`, and
#'   migration may be gross flows, of which the indicators give the net.
#' @param to A whole number: the last year, a whole number of steps after the launch.
#' @param n A whole number: how many trajectories. Tables with `.sim` settle it.
#' @param seed A whole number, which leaves R's random state alone; or `NULL`, so that [set.seed()] governs.
#' @param probs Numbers from 0 to 1: the quantiles to give.
#' @param keep `TRUE` or `FALSE`: return every trajectory too? They take about 24 bytes for each cell of each.
#' @param jump_off `"fitted"` or `"observed"`: the rates that a Lee-Carter forecast starts from.
#' @param ages `NULL`, or labels of age bands to report, such as `c("0-14", "65+", "80+")`. Bands may overlap, but each
#'   must be made of whole age groups of `population`.
#' @param paths `TRUE` or `FALSE`: return each trajectory's indicators, rates and bands too?
#' @return A list of class `cohortcast_simulation`, with the attributes `n`, `seed`, `probs` and `sources`. Its
#'   tibbles summarise by `mean` and a column for each quantile, such as `q2.5`:
#' * `by_age`: by the keys, `year`, `sex` and `age`.
#' * `indicators`: by the keys, `year` and `indicator`, which names a column of [indicators()]. A summary is `NA` where
#'   any trajectory lacks the figure.
#' * `overall`: the population of all keys together, by `year`.
#' * `rates`: by the keys, `year`, which is the start of a step, and `indicator`: the total fertility rate `tfr`, and
#'   life expectancy at birth, `e0_female` and `e0_male`. They come from the rates that each trajectory's step used.
#'   Life expectancy is that of [life_table()] on all ages of `mortality`, and `e0_male` is `NA` without men. Where
#'   several years' rates hold in one step, each figure is its mean over the step's years.
#' * `by_band`, with `ages`: the people of both sexes, by the keys, `year` and `band`.
#' * `paths`, with `paths = TRUE`: `.sim`, the keys, `year`, and a column for each indicator, rate and band. The rates
#'   are `NA` in the last year, in which no step starts.
#' * `trajectories`, with `keep = TRUE`: `.sim`, the keys, `year`, `sex`, `age` and `population`.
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

  # A call without fits has no need to move R's generator on.
  seed <- if (length(models) > 0 || !is.null(seed)) resolve_seed(seed)
  settings <- c(settings, start = launch$from, steps = launch$steps)
  job <- c(rates, options, without_special(launch$table, joined), list(
    keys = joined$keys, cells = cells, settings = settings, n = length(names), seed = seed %||% 0
  ))
  parts <- run_simulation(job)
  warn_of_simulation(parts, joined$keys, has_sex = !is.null(launch$result_sexes), rates$migration, settings)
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
      "column", "`population` must be one launch population, without `.sim`.",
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
