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
#' * `cohortcast.check_plausibility`: `FALSE` turns off the warnings and messages about figures that no real population
#'   has, for made-up cases. The default is `TRUE`. [cohortcast-tables] says what is judged.
#' * `cohortcast.threads`: how many threads a call may use. The default is the number of cores available to R, no
#'   more than a scheduler such as Slurm, PBS, Grid Engine or LSF grants the job, and at most 2 under `R CMD check`.
#'   Results are the same on any number.
#' * `cohortcast.max_bytes`: a result estimated to be larger than this is refused before any work. The default is
#'   8 GiB (`8 * 1024^3`).
#' * `cohortcast.max_cells`: a PC-Axis or JSON-stat file with more cells is refused. The default is 20 million.
#' * `cohortcast.max_file_bytes`: a file larger than this, as it is or once unpacked, is refused. The default is 1 GiB
#'   (`1024^3`), and the most is 2 GiB.
#'
#' @section Limits:
#' A projection takes at most 100,000 steps, a result holds at most 2,147,483,647 rows, ages run up to 200, and
#' years lie within a million of year 0. A simulation runs at most a million trajectories.
#'
#' If the system refuses the engine memory for a result or a large buffer, the call ends with an error of class
#' `cohortcast_error_too_large`, and R goes on working. Ctrl-C and [setTimeLimit()] stop the engine too.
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
