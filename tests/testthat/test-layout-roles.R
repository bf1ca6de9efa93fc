test_that("columns in an unknown language are found by their labels, or by argument", {
  expect_named(
    read_text(c("a,b,c,d", "2020,0-4,F,1", "2020,5+,F,2", "2020,0-4,M,3", "2020,5+,M,4")),
    c("year", "sex", "age", "population")
  )
  table <- read_text(c("p,q,r", "20,2001,1", "25,2001,2"), age_column = "P", year_column = 2)
  expect_equal(as.list(table), list(year = c(2001, 2001), age = c(20, 25), population = c(1, 2)))
})

test_that("arguments that do not fit the file are refused", {
  lines <- c("year,age,n", "2020,0,1", "2020,5,2")
  expect_error(read_text(lines, age_column = "alter"), "The columns are", class = "cohortcast_error_argument")
  expect_error(read_text(lines, year = 2021), "does not give the year", class = "cohortcast_error_argument")
})

test_that("name and labels together win over labels alone, and those over a name alone", {
  ages <- function(...) read_text(c(...))$age
  expect_equal(ages("band,age,n", "10-19,0-4,1", "20+,5+,2"), c(0, 5))
  expect_equal(ages("age,label,n", "A1,0-4,1", "A2,5+,2"), c(0, 5))
})

test_that("a numbered heading still names its role", {
  lines <- c("01. Ano,02. Idade,03. Valor", "2011,0-4,1", "2011,5+,2", "2012,0-4,3", "2012,5+,4")
  expect_equal(read_text(lines)$year, c(2011, 2011, 2012, 2012))
})

test_that("an unnamed column of years may follow other unnamed labels", {
  table <- read_text(c(",,0-4,5+", "Female,2002,61,700", ",2003,62,710", "Male,2002,63,720", ",2003,64,730"))
  expect_equal(table$population[table$year == 2003], c(62, 710, 64, 730))
})
