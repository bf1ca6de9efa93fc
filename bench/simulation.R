# A thousand futures of the world, with Lee-Carter mortality and bootstrapped fertility, against a bare loop in R.

source("bench/tools/measure.R")
workload <- load_workload()
world <- workload$world_inputs()
countries <- workload$by_country(workload$world_inputs(20))
inputs <- list(
  population = world$population,
  mortality = fit_lee_carter(world$mortality_history, by = "country"),
  fertility = fit_block_bootstrap(world$fertility_history, by = "country"),
  migration = world$migration,
  n = 1000
)
cell_steps <- 2 * 101 * 80

# Eighty years of drift take some countries' rates to extremes, which the call warns of.
simulate_world <- function(inputs) {
  suppressWarnings(do.call(simulate_ccm, c(inputs, to = 2100, seed = 1, by = "country")))$by_age
}
loop <- time_side_by_side(loop = function() lapply(countries, do.call, what = workload$bare_loop))$loop
loop <- 1e9 * loop / (cell_steps * length(countries))
thousand <- in_fresh_r(simulate_world, inputs)
hundred <- in_fresh_r(simulate_world, utils::modifyList(inputs, list(n = 100)))
ours <- 1e9 * thousand$seconds / (cell_steps * 201 * 1000)

few <- inputs
few$population <- world$population[world$population$country %in% names(countries), ]
few$n <- 20000
waits <- vapply(c(1, 1.5, 2, 2.5), wait_after_interrupt, 0, job = function() simulate_world(few))

first <- names(countries)[[1]]
one <- inputs
one$population <- world$population[world$population$country == first, ]
one$mortality <- fit_lee_carter(world$mortality_history[world$mortality_history$country == first, ])
one$fertility <- fit_block_bootstrap(world$fertility_history[world$fertility_history$country == first, ])
one$migration <- world$migration[world$migration$country == first, ]
one$n <- 10000
on_threads <- function(threads) function() rlang::with_options(simulate_world(one), cohortcast.threads = threads)
one_key <- time_side_by_side(one = on_threads(1), two = on_threads(2))

report(
  figure("1,000 trajectories: seconds", thousand$seconds),
  figure("1,000 trajectories: ns per cell-step", ours),
  figure("`bare_loop()`: ns per cell-step", loop),
  figure("Times as fast as `bare_loop()`", loop / ours, at_least = 15),
  figure("Peak memory beyond the inputs, GB", thousand$peak / 1e9, at_most = 1.5),
  figure("Ten times the trajectories: time", thousand$seconds / hundred$seconds, at_most = 12),
  figure("One key, 10,000 trajectories: two threads over one", one_key$one / one_key$two, at_least = 1.7),
  figure("Longest wait after Ctrl-C, seconds", max(waits), at_most = 0.25)
)
