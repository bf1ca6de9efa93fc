# life_table(level = 0.95): how often the interval holds the true life expectancy of simulated towns.

source("bench/tools/measure.R")
set.seed(1)
# Chance gives a few of so many small towns figures that no real population has.
options(cohortcast.check_plausibility = FALSE)
draws <- 10000

countries <- lapply(c(JPN = "JPN", RUS = "RUS", SWE = "SWE", USA = "USA"), function(name) {
  country <- read.csv(shared_path("data", "panels", "countries", paste0(name, ".csv.gz")))
  country[country$year == 2014, ]
})

# The expected deaths of a town with the country's rates and age structure.
expected_town <- function(country, groups, open_age, person_years) {
  ages <- switch(groups, abridged = c(0, 1, seq(5, open_age, 5)), five = seq(0, open_age, 5), single = 0:open_age)
  country$age <- ages[findInterval(country$age, ages)]
  town <- aggregate(cbind(deaths, exposure) ~ age + sex, country, sum)
  town[c("deaths", "exposure")] <- town[c("deaths", "exposure")] * person_years / sum(town$exposure)
  town
}

# Towns without deaths in the open group have no life table. They are left out, and counted.
coverage <- function(town, sex) {
  town <- town[town$sex == sex | sex == "together", ]
  sexes <- if (sex == "together") "together" else "apart"
  deaths <- matrix(rpois(nrow(town) * draws, town$deaths), nrow(town))
  deaths <- deaths[, colSums(deaths[town$age == max(town$age), , drop = FALSE]) > 0]
  towns <- data.frame(
    area = c(col(deaths)), sex = town$sex, age = town$age, deaths = c(deaths), exposure = town$exposure
  )
  # In the smallest towns, a single year of age can have more deaths than person-years.
  tables <- suppressWarnings(life_table(towns, by = "area", sexes = sexes, level = 0.95), "cohortcast_warning")
  truth <- life_table(town, sexes = sexes)
  held <- function(age) {
    true <- truth$ex[truth$age == age]
    100 * mean((tables$ex_lower <= true & true <= tables$ex_upper)[tables$age == age])
  }
  c(e0 = held(0), e65 = held(65), left_out = 100 * (1 - ncol(deaths) / draws))
}

cases <- expand.grid(
  country = names(countries), sex = c("female", "male", "together"), open_age = c(85, 90),
  groups = c("abridged", "five", "single"), years = c(1, 5), people = c(20000, 10000, 5000, 2000),
  stringsAsFactors = FALSE
)
cases <- cases[cases$people == 20000 | cases$groups == "abridged" & cases$years == 1, ]
cases <- cbind(cases, t(vapply(seq_len(nrow(cases)), function(i) {
  case <- cases[i, ]
  coverage(expected_town(countries[[case$country]], case$groups, case$open_age, case$people * case$years), case$sex)
}, numeric(3))))

spread <- function(x) sprintf("%.1f (%.1f to %.1f)", mean(x), min(x), max(x))
rows <- split(cases, list(cases$open_age, cases$groups, cases$years, -cases$people), drop = TRUE)
print(row.names = FALSE, do.call(rbind, lapply(rows, function(row) {
  labels <- row[1, c("people", "years", "groups", "open_age")]
  cbind(labels, e0 = spread(row$e0), e65 = spread(row$e65), left_out = round(max(row$left_out), 1))
})))

towns <- cases[cases$people == 20000, ]
print(towns[order(towns$e0)[1:3], ], row.names = FALSE)
report(
  figure("Towns of 20,000: lowest coverage of e0, %", min(towns$e0), at_least = 93),
  figure("Towns of 20,000: highest coverage of e0, %", max(towns$e0), at_most = 97)
)
