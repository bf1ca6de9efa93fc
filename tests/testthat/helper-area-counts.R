# Made-up areas that differ in size, growth and shape.
area_counts <- function(n = 4, years = c(2010, 2015, 2020), width = 5, sexes = c("female", "male"), open_age = 80) {
  cells <- expand.grid(
    age = seq(0, open_age, width), sex = sexes, year = years, town = sprintf("t%02d", seq_len(n)),
    stringsAsFactors = FALSE
  )
  i <- match(cells$town, unique(cells$town))
  growth <- exp(0.015 * cos(2 * i) * (cells$year - 2020))
  shape <- exp(-(cells$age / 75)^4) * (1 + 0.15 * sin(i + (cells$year - cells$age) / 7 + nchar(cells$sex)))
  cells$population <- round(width * (40 + 37 * i %% 11 + 23 * sqrt(i)) * growth * shape)
  cells[c("town", "year", "sex", "age", "population")]
}
