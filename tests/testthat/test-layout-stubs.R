test_that("headings of sections become a column for each kind and level", {
  lines <- c("x,n", "Total,", "  Land,", "    Men,30", "0-4,", "  Land,", "    Men,10")
  expect_equal(block_lines(lines), c("section,age,x,n", "Land,Total,Men,30", "Land,0-4,Men,10"))
  lines <- c("age,n", "North,", "Hill,", "0+,10", "Dale,", "0+,20", "South,", "Hill,", "0+,30")
  expect_equal(block_lines(lines)[-1], c("Hill,North,0+,10", "Dale,North,0+,20", "Hill,South,0+,30"))
})

test_that("a column that packs several is unpacked", {
  expect_equal(block_lines(c("sex,age\tn", "F,Y0\t10", "F,Y1\t20")), c("sex,age,n", "F,Y0,10", "F,Y1,20"))
})

test_that("a subtotal in the column of codes gets its name", {
  lines <- c("code,name,n", "01,Hill,10", "2A,Dale,20", "Mainland,,30")
  expect_equal(block_lines(lines)[[4]], "Mainland,Mainland,30")
})

test_that("a total holds for the blank labels to its right, and one over years is left out", {
  lines <- c("Notes,year,age,n", ",2020,0-4,10", ",2020,5+,20", "Total,2020,,30", "Total,,,30")
  expect_equal(block_lines(lines), c(lines[1:3], "Total,2020,Total,30"))
  expect_match(blocks_of(lines)[[1]]$left_out, "row 5: they are totals over the years")
})

test_that("of a summary's breakdowns, that by age is kept and the rest reported", {
  lines <- c("x,n", "Births,30", "Sex,", "Boys,16", "Girls,14", "Age of mother,", "15-29,10", "30+,20", "Mean age,31")
  expect_equal(block_lines(lines), c("x,n", "15-29,10", "30+,20"))
  expect_match(blocks_of(lines)[[1]]$left_out, "rows 2, 4 to 5 and 9: they are not given by age")
})

test_that("the outer labels of an indented stub hold the totals of the inner ones", {
  lines <- c("age,n", "Total,10", " Men,4", " Women,6", "0-4,3", " Men,1", " Women,2", "5+,7", " Men,3", " Women,4")
  expect_equal(block_lines(lines)[c(1, 2, 5, 10)], c("age,sex,n", "Total,Total,10", "0-4,Total,3", "5+,Women,4"))
  expect_equal(read_text(lines)$population, c(2, 4, 1, 3))
  table <- read_text(c("area,n", "East,3", " 0-4,1", " 5+,2", "West,7", " 0-4,3", " 5+,4"))
  expect_equal(unname(as.list(table)[1:3]), list(rep(c("East", "West"), each = 2), c(0, 5, 0, 5), 1:4))
})

test_that("a stub may be indented twice", {
  area <- function(name, unit) {
    paste(c(name, "0-4", "Men", "Women", "5+", "Men", "Women"), unit * c(10, 4, 1, 3, 6, 2, 4), sep = ",")
  }
  expect_equal(read_text(c("x,n", area("East", 1), area("West", 10)))$population, c(3, 4, 1, 2, 30, 40, 10, 20))
})

test_that("a blank label is a total only if its numbers are the sums", {
  lines <- c("area,age,n", "East,,30", ",0-4,10", ",5+,20", "West,,3", ",0-4,1", ",5+,2")
  expect_equal(block_lines(lines)[c(2, 5)], c("East,Total,30", "West,Total,3"))
  expect_equal(block_lines(sub("30", "31", lines))[[2]], "East,,31")
})

test_that("the first section may be named above the header, and the last total belongs to none", {
  lines <- block_lines(c("Men", "age,n", "0-4,1", "5+,2", "Women,", "0-4,3", "5+,4", "Total,10"))
  expect_equal(lines[c(2, 4, 6)], c("Men,0-4,1", "Women,0-4,3", "Total,Total,10"))
})

test_that("blank sexes and ages are totals where they are the sums, even beside a column of flags", {
  cells <- paste0(rep(c("", "F", "M"), each = 4), ",", c("", "0-4", "5-9", "10+"), ",")
  lines <- c("sex,age,value,sd", paste0(cells, c(66, 11, 22, 33, 6, 1, 2, 3, 60, 10, 20, 30), ",", c(9, rep("", 11))))
  expect_equal(read_text(lines)$population, c(1, 2, 3, 10, 20, 30))
  expect_error(read_text(sub("F,,6", "F,,4", lines)), class = "cohortcast_error")
})
