test_that("a sheet is chosen by name, and a wrong name lists the others", {
  file <- shared_file("wpp", "PopulationAgeSex-20200621022821.xlsx")
  expect_equal(read_quietly(file, sheet = "data"), read_quietly(file))
  expect_error(read_age_table(file, sheet = "Sheet1"), "\"Instructions\"", class = "cohortcast_error_argument")
  expect_error(read_age_table(file, sheet = "Notes"), "Notes", class = "cohortcast_error_layout")
  expect_error(read_text(c("age,n", "0,1"), sheet = 1), "text file", class = "cohortcast_error_argument")
})

below <- function(caption, values, header = "age,n") {
  c(caption, header, paste0(c("0-4,", "5+,"), values), "")
}

test_that("one block for each sex, year or area is one table", {
  expected <- read_text(c("sex,age,n", "men,0-4,1", "men,5+,2", "women,0-4,3", "women,5+,4"))
  expect_equal(read_text(c(below("Table 1: Males", 1:2), below("Table 2: Females", 3:4))), expected)
  expect_equal(read_text(c("Men and women", below("Men", 1:2), "Source: none", below("Women", 3:4))), expected)
  expect_equal(read_text(c(below(NULL, 1:2, "age,Men"), below(NULL, 3:4, "age,Women"))), expected)
  expect_equal(read_text(c(below("date,2020", 1:2), below("date,2021", 3:4)))$year, rep(2020:2021, each = 2))
  expect_equal(read_text(c(below("East", 1:2), below("West", 3:4)))$table, rep(c("East", "West"), each = 2))
})

test_that("the first table's titles hold for those below", {
  lines <- c("Population in thousands", below("Men", 1:2), below("Women", 3:4))
  expect_equal(read_text(lines)$population, c(3000, 4000, 1000, 2000))
})

test_that("of stacked tables, that of the measure asked for is taken, and the others reported", {
  lines <- c(below("Population", 11:12), below("Deaths", 3:4))
  expect_equal(read_text(lines)$population, 11:12)
  expect_equal(read_text(lines, "deaths")$deaths, 3:4)
  expect_match(decisions(lines), "rows 7 to 9: they belong to another table")
  expect_equal(read_text(c(below("Number", 1:2), below("Per cent", c(33, 67))))$population, 1:2)
  expect_equal(read_text(c("area,n", "East,5", "West,6", "", below(NULL, 1:2)))$population, 1:2)
})

test_that("unlike tables are refused, with the arguments that read each", {
  lines <- c(below(NULL, 1:2), below(NULL, c("3,4", "5,6"), "age,men,women"))
  expect_error(read_text(lines), "`skip = 4, n_max = 2`", class = "cohortcast_error_layout")
  expect_equal(read_text(lines, skip = 4, n_max = 2)$population, c(4, 6, 3, 5))
  expect_equal(read_text(lines, skip = 0, n_max = 2)$population, 1:2)
})

test_that("a table that does not name the measure is not stacked under one that does", {
  lines <- c(below("Population", 1:2), below("Households", 3:4))
  expect_error(read_text(lines), "`skip = 1, n_max = 2`", class = "cohortcast_error_layout")
})

test_that("a sheet's name may be its year", {
  table <- read_quietly(test_path("fixtures", "files", "years-in-sheet-names.xlsx"), "mx")
  expect_named(table, c("year", "sex", "age", "mx"))
  expect_equal(table$mx[table$sex == "male" & table$age == 0], c(0.002, 0.001))
  expect_equal(unique(table$year), 2016:2017)
})

test_that("an index sheet is passed over", {
  table <- read_quietly(test_path("fixtures", "files", "index-sheet.xlsx"))
  expect_equal(table$population[table$year == 2024 & table$sex == "male"], c(515, 512, 9200))
})

test_that("a stray cell of a sheet is left out, with a word", {
  file <- test_path("fixtures", "files", "stray-cell.xlsx")
  expect_message(table <- read_age_table(file), "row 3:\\s+they\\s+stand\\s+beside")
  expect_equal(table$population, c(105, 950, 110, 900, 106, 955, 112, 905))
})

test_that("a part for persons is the total of those for females and males", {
  lines <- c("Age,Males,Females", "0-4,10,20", "5+,300,400", "", "Age,Persons,", "0-4,30,", "5+,700,")
  expect_equal(read_text(lines)$population, c(20, 400, 10, 300))
})

test_that("the refusal is that of the part whose title names the rates", {
  lines <- c(
    "Summary", "Region,Value,", "East,5000,", "West,6000,", "",
    "Fertility rates", "Age,East,West", "20-24,0.05,0.06", "25-29,0.1,0.11"
  )
  expect_error(read_text(lines, "fx"), "which column holds `fx`", class = "cohortcast_error_layout")
})

test_that("the sheet is the key where each continues its table in further blocks", {
  block_of <- function(sheet, year) {
    grid <- text_grid(open_file(local_lines(c(paste0("Age,", year), "0-4,10", "5+,200")), NULL), NULL, 0L)
    part <- new_part(find_blocks(grid, list())[[1]], list(value = "population"))
    replace(part, "sheet", sheet)
  }
  long <- stack_parts(unname(Map(block_of, c("East", "East", "West", "West"), c(2020, 2021))))
  expect_equal(long$keys, "sheet")
  expect_equal(as.character(long$cells$sheet), rep(c("East", "West"), each = 4))
})
