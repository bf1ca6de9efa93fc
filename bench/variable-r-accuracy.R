# The accuracy of project_variable_r() beside that of project_ccm(): against Sweden's past, and against the United
# Nations' projection. It prints the two tables on that method in docs/accuracy.md.

source("bench/tools/measure.R")

# The `measure` of each method in each band of ages; `bands` are their lower bounds.
by_band <- function(pairs, measure, bands) {
  pairs$band <- bands[findInterval(pairs$age, bands)]
  errors <- projection_errors(pairs, by = c("method", "band"))
  tapply(errors[[measure]], errors[c("method", "band")], identity)
}

print_errors <- function(title, errors, ages) {
  dimnames(errors) <- list(rownames(errors), ages)
  cat(title, "\n\n", sep = "")
  print(round(errors, 1))
  cat("\n")
}

# Average migration can ask for more emigrants than a small cell holds.
ccm <- function(...) {
  suppressMessages(suppressWarnings(project_ccm(...), classes = "cohortcast_warning_emigration_capped"))
}

sweden <- function(file) shared_path("data", "hmd", "sweden", file)
women <- regroup_ages(subset(read_hmd(sweden("Population.txt"), sex = "female"), year >= 1950), open_age = 100)
mortality <- read_hmd(sweden("fltper_1x1.txt"))[c("year", "sex", "age", "mx")]
fertility <- read_hfd(sweden("SWEasfrRR.txt"))

launch_of <- function(history) max(history$year)
before <- function(rates, history, years = 1) rates[rates$year %in% (launch_of(history) - seq_len(years)), ]

# The 15 years before the launch, and then each age's log-linear trend through them. A zero rate has no weight.
mortality_trend <- function(history, to) {
  past <- before(mortality, history, 15)
  years <- seq(launch_of(history), to - 1)
  forecasts <- lapply(split(past[past$mx > 0, ], ~age), function(one) {
    line <- stats::lm.fit(cbind(1, one$year), log(one$mx))$coefficients
    data.frame(year = years, sex = "female", age = one$age[[1]], mx = exp(line[[1]] + line[[2]] * years))
  })
  vctrs::vec_rbind(past, !!!unname(forecasts))
}

# The yearly mean of the ten years before the launch.
past_migration <- function(history) {
  decade <- history[history$year >= launch_of(history) - 10, ]
  residual <- residual_migration(decade, before(mortality, history, 10), before(fertility, history, 10))
  stats::aggregate(migration ~ sex + age, residual, mean)
}

variable_r <- function(newborns, has_trend = FALSE) {
  function(history, to) {
    project_variable_r(
      history, to = to, base = launch_of(history) - 10, newborns = newborns,
      fertility = if (newborns == "fertility") before(fertility, history),
      mortality = if (has_trend) mortality_trend(history, to)
    )
  }
}

cohort_component <- function(has_trend, has_migration) {
  function(history, to) {
    deaths <- if (has_trend) mortality_trend(history, to) else before(mortality, history)
    projected <- ccm(history, deaths, before(fertility, history), if (has_migration) past_migration(history), to = to)
    projected[(projected$year - to) %% 10 == 0, ]
  }
}

methods <- list(
  "Variable-r, constant newborns" = variable_r("constant"),
  "Variable-r, child-woman ratios" = variable_r("child_woman"),
  "Variable-r, constant newborns, mortality trend" = variable_r("constant", has_trend = TRUE),
  "Variable-r, fertility, mortality trend" = variable_r("fertility", has_trend = TRUE),
  "Cohort-component" = cohort_component(FALSE, FALSE),
  "Cohort-component, migration" = cohort_component(FALSE, TRUE),
  "Cohort-component, mortality trend" = cohort_component(TRUE, FALSE),
  "Cohort-component, mortality trend, migration" = cohort_component(TRUE, TRUE)
)
trials <- backtest(women, methods, launches = seq(1960, 2000, 10), horizon = 20)
past <- by_band(subset(trials, year == launch + 20 & age < 90), "mape", c(0, 20, 70))[names(methods), ]
print_errors("Swedish women, 20 years after the launch: `mape` by age", past, c("0-19", "20-69", "70-89"))

wpp <- function(name) utils::read.csv(shared_path("data", "wpp2019", paste0(name, ".csv.gz")), encoding = "UTF-8")
closed <- function(population) regroup_ages(population, open_age = 85, by = "country")
world <- closed(subset(wpp("population"), year >= 2015))
medium <- closed(subset(wpp("population_medium"), year == 2050))
rates <- sapply(c("mortality", "fertility", "migration"), wpp, simplify = FALSE)

# Some countries' booms explode, which is part of what is measured.
world_r <- function(...) project_variable_r(world, to = 2050, ...)
projections <- suppressWarnings(classes = "cohortcast_warning_explosive", list(
  "Variable-r, constant newborns" = world_r(),
  "Variable-r, child-woman ratios" = world_r(newborns = "child_woman"),
  "Variable-r, the UN's fertility and mortality" =
    world_r(newborns = "fertility", fertility = rates$fertility, mortality = rates$mortality),
  "Cohort-component, the same" = ccm(world, rates$mortality, rates$fertility, to = 2050),
  "Cohort-component, also its net migration" = ccm(world, rates$mortality, rates$fertility, rates$migration, to = 2050)
))
distance <- function(projected) {
  wape <- function(from, to) {
    band <- function(table) table[table$year == 2050 & table$age >= from & table$age < to, ]
    stats::median(suppressMessages(projection_errors(band(projected), band(medium), by = "country"))$wape)
  }
  c(wape(0, 30), wape(30, 70), wape(70, Inf), wape(0, Inf))
}
print_errors(
  "201 countries in 2050 against the UN: the median `wape` by age", t(sapply(projections, distance)),
  c("0-29", "30-69", "70+", "all")
)

report(figure("Variable-r with a mortality trend: `mape` at ages 70-89", past[3, "70"], at_most = 5))
