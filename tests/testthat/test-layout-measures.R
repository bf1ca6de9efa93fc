test_that("a text is of its most specific measure", {
  measures <- c(
    "Total fertility rate" = "tfr", "Fertility rate" = "fx", "Death rate" = "mx", "Deaths" = "deaths",
    "Deaths per 1,000" = "rate", "Share of population" = "statistic", "Mean population" = "population",
    "Males Lx" = "Lx", "l(x)" = "lx", "Males ex" = "ex", "Dallas TX" = NA, "ex Yugoslavia" = NA
  )
  expect_identical(measure_of(names(measures)), unname(measures))
})

test_that("other measures among the columns are left out, with the reason", {
  lines <- c("age,Male mx,Male lx,Female mx,Female lx", "0,0.02,1000,0.01,1000", "5,0.04,900,0.03,950")
  expect_equal(read_text(lines, "mx")$mx, c(0.01, 0.03, 0.02, 0.04))
  expect_match(decisions(lines, "mx"), "`Male lx` and `Female lx`: the numbers are of another measure", fixed = TRUE)
  expect_error(read_text(lines, "qx"), "not clear", class = "cohortcast_error_layout")
  expect_equal(read_text(c("age,lx,Lx", "0,100,90", "5,80,70"), "Lx")$Lx, c(90, 70))
})

test_that("a column named as the value wins", {
  expect_equal(read_text(c("area,tfr,e0 female,e0 male", "A,1.7,84,80", "B,1.5,83,79"), "tfr")$tfr, c(1.7, 1.5))
  expect_equal(read_text(c("age,Households 2020,Population 2020", "0,1,2", "5,3,4"))$population, c(2, 4))
  expect_equal(read_text(c("area,15-19,20-24,TFR", "A,0.1,0.2,1.5", "B,0.2,0.2,2"), "tfr")$tfr, c(1.5, 2))
})

test_that("a summary among the ages is left out, unless it is asked for", {
  expect_equal(read_text(c("age,n", "0-4,1", "5+,2", "Median age,40.5"))$population, c(1, 2))
  lines <- c("age,2020", "15-19,0.1", "20-24,0.2", "TFR,1.5")
  expect_equal(read_text(lines, "fx")$fx, c(0.1, 0.2))
  expect_equal(as.list(read_text(lines, "tfr")), list(year = 2020, tfr = 1.5))
})

test_that("a column of measures gives the rows of the one asked for", {
  lines <- function(name, labels) {
    c(paste0(name, ",age,n"), paste(rep(labels, each = 2), c("0-4", "5+"), 1:4, sep = ","))
  }
  expect_equal(read_text(lines("Indicator", c("Marriages", "Deaths")), "deaths")$deaths, 3:4)
  expect_equal(read_text(lines("what", c("Population", "Deaths")), "deaths")$deaths, 3:4)
  expect_equal(read_text(lines("unit", c("Number", "Percent")))$population, 1:2)
  expect_equal(read_text(lines("group", c("Urban population", "Rural population")), "deaths")$deaths, c(3, 4, 1, 2))
  expect_equal(nrow(read_text(lines("town", c("Andel", "Breda")))), 4)
})

test_that("rows that are all of other measures are refused, and the remedies work", {
  lines <- c("Indicator,age,n", "Deaths,0-4,1", "Deaths,5+,2")
  expect_error(read_text(lines), "Its rows hold \"Deaths\"", class = "cohortcast_error_layout")
  expect_equal(read_text(lines, "deaths")$deaths, 1:2)
  expect_equal(read_text(lines, codes = list(Indicator = c(Deaths = "population")))$population, 1:2)
})
