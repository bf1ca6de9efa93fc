# A thousand futures of the world from the three fits of forecast_ccm(), against a bare loop in R.

source("bench/tools/measure.R")
source("bench/tools/past-forecasts.R")
workload <- load_workload()
world <- workload$world_inputs()
countries <- workload$by_country(workload$world_inputs(20))
cell_steps <- 2 * 101 * 80

# The workload has no past counts. These come from projecting its population through the last years of its histories.
earlier <- transform(world$population, year = 2005L)
counts <- project_ccm(
  earlier, world$mortality_history, world$fertility_history, world$migration,
  to = 2020, by = "country"
)
inputs <- suppressMessages(list(
  population = world$population,
  mortality = fit_mortality(world$mortality_history, by = "country"),
  fertility = fit_fertility(world$fertility_history, by = "country"),
  migration = fit_migration(counts, world$mortality_history, world$fertility_history, by = "country"),
  n = 1000
))

simulate_world <- function(inputs) {
  do.call(simulate_ccm, c(inputs, to = 2100, seed = 1, by = "country"))$by_age
}
loop <- time_side_by_side(loop = function() lapply(countries, do.call, what = workload$bare_loop))$loop
loop <- 1e9 * loop / (cell_steps * length(countries))
thousand <- in_fresh_r(simulate_world, inputs)
ours <- 1e9 * thousand$seconds / (cell_steps * 201 * 1000)

sweden <- known_in(read_panel("SWE"), 2015)
on_threads <- function(threads) {
  forecast <- function() suppressMessages(do.call(forecast_ccm, c(sweden, to = 2100, n = 10000, seed = 1)))
  function() rlang::with_options(forecast(), cohortcast.threads = threads)
}
one_key <- time_side_by_side(one = on_threads(1), two = on_threads(2))

report(
  figure("The world in 1,000 trajectories: seconds", thousand$seconds),
  figure("The same: ns per cell-step", ours),
  figure("`bare_loop()`: ns per cell-step", loop),
  figure("Times as fast as `bare_loop()`", loop / ours, at_least = 20),
  figure("Peak memory beyond the inputs, GB", thousand$peak / 1e9, at_most = 1.5),
  figure("Sweden in 10,000 trajectories, with the fitting: seconds", one_key$two),
  figure("The same: two threads over one", one_key$one / one_key$two, at_least = 1.7)
)
