ages <- c("age,men,women", "0-4,10,20", "5+,30,40")

test_that("blank rows, ruled lines and repeated headers are no data", {
  expect_equal(block_lines(c(ages[1], "--,--,--", ages[2], "", ages[1], ages[3])), ages)
})

test_that("the footer is what follows the last labelled numbers, and its numbers are reported", {
  expect_equal(block_lines(c(ages, "Made up", "1,Provisional")), ages)
  expect_equal(block_lines(c(ages, "", "5+ is an open group")), ages)
  for (footer in list(c("", ",40,"), c("", "Updated,2024,"))) {
    expect_equal(block_lines(c(ages, footer)), ages)
    expect_match(blocks_of(c(ages, footer))[[1]]$left_out, "row 5: they stand below the end")
  }
})

test_that("an age without values is data, unless no age has any", {
  expect_equal(block_lines(c("age,n", "0,10", "1,", "2,30")), c("age,n", "0,10", "1,", "2,30"))
  expect_equal(
    block_lines(c("x,n", "0-4,", "Men,10", "5+,", "Men,30")),
    c("age,x,n", "0-4,Men,10", "5+,Men,30")
  )
})

test_that("a header after a gap begins another table, unless it is a mere repeat", {
  expect_length(blocks_of(c("People", ages, "", "People", ages)), 1)
  expect_length(blocks_of(c("East", ages, "West", ages)), 2)
  expect_length(blocks_of(c("age,2019,2020", ages[-1], "age,2021,2022", ages[-1])), 2)
  expect_length(blocks_of(c(ages, "", "area,births,deaths", "East,5,6")), 2)
  expect_length(blocks_of(c("area,2019,2020", "East,10,20", "", "West,1800,1950", "North,1,2")), 1)
})

test_that("a few numbers under a note are in the footer", {
  lines <- c("area,0-4,5+", "East,10,20", "West,30,40")
  expect_equal(block_lines(c(lines, "", "Notes:", "Response rate,91,92")), lines)
  expect_length(block_lines(c(ages[1:2], "", "Note: a break", ages[3])), 3)
})

test_that("a section's heading may stand over the values", {
  lines <- c("age,2020,2021", ",Men,Men", "0+,10,20", ",Women,Women", "0+,30,40")
  expect_equal(block_lines(lines), c("sex,age,2020,2021", "Men,0+,10,20", "Women,0+,30,40"))
})

test_that("a label for the unknown on two lines heads no section", {
  year <- function(year) c(paste0(year, ","), "0-4,10", "5+,200", "Bilinmeyen,", "Unknown,1")
  expect_named(read_text(c("Age,Population", year(2020), year(2021))), c("year", "age", "population"))
})
