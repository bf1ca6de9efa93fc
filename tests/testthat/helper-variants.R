all_variants <- c(
  "medium", "low_fertility", "high_fertility", "constant_fertility", "replacement_fertility", "constant_mortality",
  "zero_migration", "low_migration", "high_migration", "momentum"
)

# Made-up tables from 2020 on, whose rates change in each of `years`. Young people come, and older ones leave.
variant_tables <- function(width = 5, years = c(2020, 2030)) {
  cells <- expand.grid(age = seq(0, 90, width), sex = c("female", "male"), stringsAsFactors = FALSE)
  dated <- merge(cells, data.frame(year = years))
  fertility <- expand.grid(age = seq(width * ceiling(15 / width), 45, width), year = years)
  fertility$fx <- (1.8 - 0.02 * (fertility$year - 2020)) * stats::dnorm(fertility$age, 28 + fertility$year %% 4, 6)
  men <- 1 + 0.3 * (dated$sex == "male")
  migrants <- width^2 * (dated$year - 2015) / 5 * men * (dated$age < 60) * (35 - dated$age) / 30
  list(
    population = cbind(cells, year = 2020, population = 1000 * width * exp(-(cells$age / 80)^4)),
    mortality = cbind(dated, mx = (0.002 + 4e-5 * exp(0.09 * dated$age)) * men * 0.98^(dated$year - 2020)),
    fertility = fertility,
    migration = cbind(dated, migration = migrants)
  )
}

with_tables <- function(verb, tables, ...) {
  changes <- list(...)
  tables[names(changes)] <- changes
  do.call(verb, tables)
}

# The numbers of one variant, or of a plain projection.
numbers_of <- function(result, variant = NULL) {
  if (!is.null(variant)) {
    result <- result[result$variant == variant, ]
  }
  lapply(result[setdiff(names(result), "variant")], identity)
}
