# How close life tables from one published column come to the whole table: `Rscript bench/life-columns.R`.
library(cohortcast)
source("bench/tools/measure.R")

e0 <- function(data) {
  table <- suppressMessages(life_table(data))
  table$ex[table$age == 0]
}
only <- function(table, columns) table[intersect(c("country", "year", "sex", "age", columns), names(table))]
report <- function(name, table, columns, truth) {
  error <- e0(only(table, columns)) - truth
  cat(sprintf(
    "%-38s %-7s mean %6.3f  mean absolute %5.3f  largest %5.3f\n",
    name, toString(columns), mean(error), mean(abs(error)), max(abs(error))
  ))
}

sweden <- read_hmd(shared_path("data", "hmd", "sweden", "fltper_1x1.txt"))
for (column in c("lx", "dx", "ex")) report("Sweden's women, as published", sweden, column, e0(sweden))
report("Sweden's women, one decimal", transform(sweden, ex = round(ex, 1)), "ex", e0(sweden))

un <- utils::read.csv(shared_path("data", "wpp2019", "mortality.csv.gz"))
un <- life_table(un[un$year <= 2015, ], by = country)
recent <- life_table(sweden[sweden$year >= 1950, ])
cuts <- list(
  "The UN's countries, abridged, to 85+" = regroup_ages(un, open_age = 85),
  "The UN's countries, 0-4, 5-9, to 85+" = regroup_ages(un, width = 5, open_age = 85),
  "Sweden's women, single years, to 85+" = regroup_ages(recent, open_age = 85),
  "The UN's countries, abridged, to 100+" = un,
  "Sweden's women, single years, to 100+" = regroup_ages(recent, open_age = 100)
)
for (name in names(cuts)) {
  for (column in c("lx", "qx")) report(name, cuts[[name]], column, e0(cuts[[name]]))
}
