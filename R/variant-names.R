# The variants of `project_variants()`, each with the sentence that a workbook or a report prints for it.
variant_descriptions <- c(
  medium = "Fertility, mortality and migration are as assumed.",
  low_fertility = paste(
    "Women have fewer children than assumed: 0.25 fewer in the first five years, 0.4 fewer in the next five, and 0.5",
    "fewer after that."
  ),
  high_fertility = paste(
    "Women have more children than assumed: 0.25 more in the first five years, 0.4 more in the next five, and 0.5",
    "more after that."
  ),
  constant_fertility = "Fertility stays as it is at the start of the projection.",
  replacement_fertility = "From the start, women have just enough children for each generation to replace itself.",
  constant_mortality = "Mortality stays as it is at the start of the projection.",
  zero_migration = "Nobody moves in or out.",
  low_migration = "Net migration is lower than assumed, by a fixed share of the number of migrants.",
  high_migration = "Net migration is higher than assumed, by a fixed share of the number of migrants.",
  momentum = paste(
    "Fertility is at replacement level, mortality stays as at the start and nobody moves, so that only the present",
    "age structure changes the population."
  )
)

# "low_fertility" becomes "Low fertility".
variant_titles <- function(names) {
  sentence_case(gsub("_", " ", names, fixed = TRUE))
}
