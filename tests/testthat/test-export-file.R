one_total <- data.frame(year = 2020, population = 1)

test_that("a file is replaced only with `overwrite`", {
  folder <- withr::local_tempdir()
  for (file in file.path(folder, c("a b.CSV", "a [b].XLSX"))) {
    writeLines("old", file)
    expect_error(write_projection(one_total, file), class = "cohortcast_error_file_exists")
    expect_equal(readLines(file), "old")
    expect_equal(write_projection(one_total, file, overwrite = TRUE), file)
    expect_gt(file.size(file), 20)
  }
  expect_length(dir(folder), 2)
})

test_that("a file that appears meanwhile is kept", {
  file <- file.path(withr::local_tempdir(), "a.csv")
  write <- function(path) {
    writeLines("theirs", file)
    writeLines("ours", path)
  }
  expect_error(write_whole_file(file, write, FALSE), class = "cohortcast_error_file_exists")
  expect_equal(readLines(file), "theirs")
  expect_equal(dir(dirname(file)), "a.csv")
})

test_that("an error, a warning or an interrupt leaves the old file and nothing else", {
  file <- file.path(withr::local_tempdir(), "a.csv")
  writeLines("old", file)
  failures <- list(function() stop("full"), function() warning("full"), rlang::interrupt)
  classes <- c("cohortcast_error_file", "cohortcast_error_file", "interrupt")
  for (i in seq_along(failures)) {
    write <- function(path) or_unwritten(file, c(writeLines("half", path), failures[[i]]()))
    expect_s3_class(tryCatch(write_whole_file(file, write, TRUE), error = identity, interrupt = identity), classes[[i]])
    expect_equal(readLines(file), "old")
    expect_equal(dir(dirname(file)), "a.csv")
  }
})

test_that("a path that cannot be a file is refused", {
  folder <- withr::local_tempdir(fileext = ".csv")
  expect_error(write_projection(one_total, folder, overwrite = TRUE), "is a folder", class = "cohortcast_error_file")
  expect_error(write_projection(one_total, file.path(folder, "no", "a.csv")), "does not exist")
  expect_error(write_projection(one_total, file.path(folder, "a.xls")), class = "cohortcast_error_argument")
  expect_error(write_projection(one_total, NA), class = "cohortcast_error_argument")
  expect_length(dir(folder), 0)
})
