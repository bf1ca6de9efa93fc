#' @section Where to start:
#' | To | Use |
#' | --- | --- |
#' | Read files | [read_age_table()], [read_hmd()], [read_wpp()], [regroup_ages()] |
#' | Project by cohort components | [project_ccm()], [project_multistate()] |
#' | Follow one step | [ccm_worksheet()], [survival_ratios()], [leslie_matrix()], [stable_population()] |
#' | Prepare rates | [life_table()], [graduate()], [scale_fertility()], [scale_mortality()], [residual_migration()] |
#' | Project with little data | [forecast_areas()], [project_hamilton_perry()], [project_trend()] |
#' | Agree with a larger area | [project_share()], [constrain_to()] |
#' | Show uncertainty | [fit_lee_carter()], [fit_block_bootstrap()], [simulate_ccm()] |
#' | Summarise and check | [indicators()], [growth_rates()], [projection_errors()], [backtest()] |
#' | Draw and explore | [plot_pyramid()], [plot_lexis()], [plot_fan()], [explore_projection()] |
#'
#' @section Options:
#' Set these with [options()].
#'
#' * `cohortcast.check_plausibility`: `FALSE` turns off the warnings and messages about figures that no real population
#'   has, which is useful for made-up examples. The default is `TRUE`. [cohortcast-tables] says what is checked.
#' * `cohortcast.threads`: how many threads a call may use. The default is the number of cores available to R. It is no
#'   more than a scheduler such as Slurm, PBS, Grid Engine or LSF grants the job, and at most 2 under `R CMD check`. The
#'   number of threads does not affect the results.
#' * `cohortcast.max_bytes`: the largest size of a result. A call whose result is estimated to be larger stops with an
#'   error before it does any work. The default is 8 GiB (`8 * 1024^3`).
#' * `cohortcast.max_cells`: the most numbers that a PC-Axis or JSON-stat file may hold. The default is 20 million.
#' * `cohortcast.max_file_bytes`: the largest size of a file that is read, both before and after unpacking. The default
#'   is 1 GiB (`1024^3`), and it can be raised to 2 GiB.
#'
#' @section Limits:
#' A projection can have at most 100,000 steps, and a result at most 2,147,483,647 rows. Ages can go up to 200, and
#' years must lie within a million years of year 0. A simulation can run at most a million trajectories, or possible
#' futures.
#'
#' If the computer has too little memory for a result, or for a large part of the calculation, the call stops with an
#' error of class `cohortcast_error_too_large`, and R goes on working. You can stop a long calculation with Ctrl-C or
#' [setTimeLimit()].
#'
#' @seealso [cohortcast-tables] for the tables that every function takes and returns.
#' @keywords internal
#' @importFrom rlang %||% .data
"_PACKAGE"

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics tidy
#' @export
generics::tidy
