# How well does `fit_lee_carter()` forecast a town's life expectancy, and how often do its intervals hold it?
#
# A town has Poisson deaths under known rates. The error is that of e0 18 years after the history, for each sex.

source("bench/tools/measure.R")
set.seed(1)
# Thousands of trajectories include a few that no real population has had.
options(cohortcast.check_plausibility = FALSE, width = 120)
n_towns <- 100
last_year <- 1997
target_year <- last_year + 18

# A world has the true `mx` by year, sex and age, and each cell's `share` of its year's people.
made_up_world <- function() {
  world <- expand.grid(age = 0:90, sex = c("female", "male"), year = 1968:target_year, stringsAsFactors = FALSE)
  level <- 1.6 * (2e-4 + 2e-5 * exp(0.1 * world$age)) + 0.01 * (world$age == 0)
  world$mx <- level * exp(-0.015 * (world$year - 1975))
  world$share <- exp(-(world$age / 72)^5) + 1 / 150
  world
}

panel_folder <- shared_path("data", "panels", "countries")
real_world <- function(country) {
  counts <- utils::read.csv(file.path(panel_folder, paste0(country, ".csv.gz")))
  counts <- counts[counts$year %in% 1968:target_year, ]
  counts$age <- pmin(counts$age, 90)
  world <- stats::aggregate(cbind(deaths, exposure) ~ age + sex + year, counts, sum)
  data.frame(world[1:3], mx = world$deaths / world$exposure, share = world$exposure)
}

e0_in_target_year <- function(rates) {
  table <- life_table(rates[rates$year == target_year, ], by = intersect(c(".sim", "town"), names(rates)))
  table$ex[table$age == 0]
}

# For each town and sex: the error, and whether the 80% and 95% intervals hold the truth.
try_towns <- function(world, people, years, width, n) {
  world$exposure <- people * world$share / stats::ave(world$share, world$year, FUN = sum)
  in_groups <- function(counts) if (width > 1) regroup_ages(counts, width, open_age = 85, by = "town") else counts
  columns <- c("town", "year", "sex", "age", "deaths", "exposure")
  truth <- e0_in_target_year(in_groups(cbind(world, town = 0, deaths = world$mx * world$exposure)[columns]))
  past <- world[world$year > last_year - years & world$year <= last_year, ]
  towns <- data.frame(town = rep(seq_len(n), each = nrow(past)), lapply(past, rep, n))
  towns$deaths <- stats::rpois(nrow(towns), towns$mx * towns$exposure)
  fit <- fit_lee_carter(in_groups(towns[columns]), method = "poisson", by = "town")
  drawn <- matrix(e0_in_target_year(simulate(fit, 39, seed = 1, to = target_year)), 2 * n)
  # The truth is one of 40 values, so the range of 39 draws is a 95% interval.
  below <- rowSums(drawn < truth)
  error <- e0_in_target_year(predict(fit, target_year)) - truth
  cbind(error, in_80 = below %in% 4:35, in_95 = below %in% 1:38)
}

countries <- c("AUT", "CHE", "FIN", "HUN", "JPN", "NLD", "NOR", "PRT", "SWE", "USA")
worlds <- list(made_up = list(made_up_world()), real = lapply(countries, real_world))
cases <- rbind(
  expand.grid(people = 25000, years = c(15, 23, 30), width = c(1, 5)),
  data.frame(people = c(5000, 1e5, 1e8), years = 23, width = 5)
)
for (kind in names(worlds)) {
  n <- n_towns / length(worlds[[kind]])
  figures <- Map(function(people, years, width) {
    tried <- lapply(worlds[[kind]], try_towns, people, years, width, n)
    tried <- do.call(rbind, tried)
    c(median = stats::median(tried[, 1]), absolute = stats::median(abs(tried[, 1])), 100 * colMeans(tried[, -1]))
  }, cases$people, cases$years, cases$width)
  cat("\n", kind, "\n")
  print(cbind(cases, round(do.call(rbind, figures), 2)), row.names = FALSE)
}
