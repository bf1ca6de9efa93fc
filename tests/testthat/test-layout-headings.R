test_that("sexes, ages and years are found inside headings", {
  table <- read_text(c("area,m_0_4,m_5_plus,f_0_4,f_5_plus", "East,1,2,3,4"))
  expect_equal(table$population, c(3, 4, 1, 2))
  expect_equal(table$age, c(0, 5, 0, 5))
  expect_equal(read_text(c("age,pop2010,pop2020", "0,1,2", "5,3,4"))$year, c(2010, 2010, 2020, 2020))
  expect_equal(read_text(c("age,Men,Men %,Women,Women %", "0,1,25,2,20", "5,3,75,8,80"))$population, c(2, 8, 1, 3))
})

test_that("the column of values is never a guess", {
  lines <- c("age,North,South", "0,1,2", "5,3,4")
  expect_snapshot(read_text(lines), error = TRUE)
  expect_equal(read_text(lines, value_columns = 2:3)$series, rep(c("North", "South"), each = 2))
  expect_error(read_text(c("age,deaths", "0,1", "5,2")), "Set `value`", class = "cohortcast_error")
  expect_error(read_text(c("area,0-4,5-9,elderly", "A,1,2,3")), "elderly", class = "cohortcast_error")
})

test_that("titles give the sex, the year and the unit, unless arguments do", {
  lines <- c("Female population in 2020 (thousands)", "Updated 2023", "age,n", "0,1.5", "5,2")
  table <- read_text(lines)
  expect_equal(
    list(table$year[[1]], as.character(table$sex[[1]]), table$population), list(2020, "female", c(1500, 2000))
  )
  expect_equal(
    as.list(read_text(lines, year = 1999, sex = NA, scale = 1)),
    list(year = c(1999, 1999), age = c(0, 5), population = c(1.5, 2))
  )
  expect_named(read_text(c("Population of the Isle of Man", lines[3:5])), c("age", "population"))
})

test_that("key labels are the headings' own text, without what all columns share", {
  states <- ",Th\u00fcringen,,Baden-W\u00fcrttemberg,"
  lines <- c(",Residents by state,,,", states, "age,M,F,M,F", "0,1,2,3,4", "5,5,6,7,8")
  expect_equal(unique(read_text(lines, header_rows = 3)$series), c("Baden-W\u00fcrttemberg", "Th\u00fcringen"))
})

test_that("a last age with a dash is open, and ages may be in Japanese", {
  expect_equal(read_text(c("year,Females 0 - 4 Population,Females 5 - Population", "2021,1,2"))$age, c(0, 5))
  expect_equal(read_text(c("age,n", "0\uff5e4\u6b73,1", "5\u6b73\u4ee5\u4e0a,2"))$age, c(0, 5))
})

test_that("the number in the name of a column of codes is not a valid age", {
  table <- read_text(c("Id2,Geography,Male: 0-4,Male: 5+", "17001,East,1,2", "17003,West,3,4"))
  expect_equal(unique(table$Id2), c("17001", "17003"))
  expect_equal(table$population, 1:4)
})

test_that("`q(x)` is `qx`, also under a sex that is written as a phrase", {
  expect_equal(read_text(c("x,q(x),l(x),N(x)", "0,0.01,1000,2600", "5,0.02,990,2500"), "qx")$qx, c(0.01, 0.02))
  lines <- c(
    "Alter,M\u00e4nnliches Geschlecht,,Weibliches Geschlecht,", "x,q(x),l(x),q(x),l(x)",
    "0,0.03,1000,0.01,1000", "5,0.04,970,0.02,990"
  )
  expect_equal(read_text(lines, "qx")$qx, c(0.01, 0.02, 0.03, 0.04))
})

test_that("a heading over the codes gives no year, and the sum of one sex makes no ages both sexes", {
  table <- read_text(c(
    "\"Population, males\"", "Areas of 2016,,,0-4,5+,Total males", "State code,Area code,Area name,no.,no.,no.",
    "1,101,East,10,200,210", "1,102,West,30,400,430"
  ))
  expect_equal(table$population, c(10, 200, 30, 400))
  expect_equal(as.character(unique(table$sex)), "male")
})
