# Builds inst/extdata/made-up-districts.csv: two counts of four districts of the made-up country. Every number comes
# from that country's files and the formulas here. Run from the package's root, after made-up-files.R:
# Rscript data-raw/made-up-districts.R

age <- 0:110
sexes <- c("female", "male")

read_2010 <- function(file, columns) {
  rows <- utils::read.table(file.path("inst/extdata", file), skip = 2, header = TRUE)
  as.matrix(rows[rows$Year == 2010, columns])
}
country <- read_2010("Population.txt", c("Female", "Male"))
mx <- read_2010("Mx_1x1.txt", c("Female", "Male"))
fx <- c(rep(0, 12), read_2010("asfrRR.txt", "ASFR"), rep(0, 55))

around <- function(peak, spread) exp(-((age - peak) / spread)^2)
families <- around(33, 8) + 0.7 * around(2, 7)

# `size` leaves out the students, `tilt` multiplies the country's ages, and `moves` are net yearly rates by age.
districts <- list(
  "College Hill" = list(size = 30000, tilt = 1 + 0.3 * around(28, 8), moves = 0.02 * around(23, 4) - 0.008 * families),
  "Newfield" = list(size = 36000, tilt = 1 + 0.5 * families - 0.4 * around(80, 18), moves = 0.03 * families),
  "Old Town" = list(size = 58000, tilt = 1, moves = 0.025 * around(24, 5) - 0.004 * families),
  "Seacliff" = list(
    size = 21000, tilt = 1 + 0.7 * around(72, 14) - 0.3 * around(26, 9),
    moves = 0.012 * around(63, 7) - 0.04 * around(21, 5)
  )
)

# The students of College Hill, whom the lesson gives as its special population.
students <- matrix(0, 18, 2)
students[4:6, ] <- c(900, 3100, 500, 800, 2800, 600)

next_year <- function(people, moves) {
  births <- sum(fx * people[, 1]) * c(1, 1.05) / 2.05
  survivors <- people * exp(-(mx + mx[c(2:111, 111), ]) / 2)
  rbind(births * exp(-mx[1, ] / 2), survivors[1:109, ], colSums(survivors[110:111, ])) * (1 + moves)
}

count_district <- function(name) {
  district <- districts[[name]]
  first <- district$size * proportions(country * district$tilt)
  second <- Reduce(next_year, rep(list(district$moves), 5), first)
  in_groups <- function(people) round(rowsum(people, pmin(age %/% 5, 17))) + (name == "College Hill") * students
  data.frame(
    district = name, year = rep(c(2010, 2015), each = 36), sex = rep(sexes, each = 18),
    age = c(paste0(seq(0, 80, 5), "-", seq(4, 84, 5)), "85+"), population = c(in_groups(first), in_groups(second))
  )
}

counts <- do.call(rbind, lapply(names(districts), count_district))
utils::write.csv(counts, "inst/extdata/made-up-districts.csv", quote = FALSE, row.names = FALSE)
