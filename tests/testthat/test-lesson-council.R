# Runs the lesson's own code on Florida's counties, so that the two cannot drift apart. Only its inputs are replaced.

# The code of each chunk, by its label.
read_chunks <- function(file) {
  lines <- readLines(file)
  starts <- grep("^```\\{r ", lines)
  ends <- which(lines == "```")
  code <- lapply(starts, function(start) lines[seq(start + 1, min(ends[ends > start]) - 1)])
  rlang::set_names(code, sub("^```\\{r ([^,}]+).*", "\\1", lines[starts]))
}

florida_inputs <- function() {
  counts <- read_shared("small_area", "florida_counties_population.csv")
  usa <- read_shared("panels", "countries", "USA.csv.gz")
  usa <- usa[usa$year %in% c(2010, 2015), ]
  list(
    counts = dplyr::rename(counts[counts$year %in% c(2010, 2015), ], district = "area"),
    mortality = usa[c("year", "sex", "age", "deaths", "exposure")],
    fertility = usa[usa$sex == "female", c("year", "age", "fx")],
    shown = c("Alachua County", "Liberty County", "Miami-Dade County", "Sumter County"),
    # Made up, but of about the size of the peaks at the two large state universities.
    students = data.frame(
      district = rep(c("Alachua County", "Leon County"), each = 4), sex = rep(c("female", "male"), each = 2),
      age = c(15, 20), population = c(4500, 13000, 3500, 12000)
    )
  )
}

# Returns the environment that the code has filled. Charts are built, since some faults show only then.
run_lesson <- function(chunks, inputs) {
  lesson <- list2env(inputs, parent = globalenv())
  for (expression in parse(text = unlist(chunks))) {
    value <- eval(expression, lesson)
    if (inherits(value, "ggplot")) ggplot2::ggplot_build(value)
  }
  lesson
}

test_that("the lesson for a council holds on Florida's counties", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("openxlsx")
  file <- test_path("..", "..", "vignettes", "council.Rmd")
  skip_if_not(file.exists(file), "The lessons' sources are not installed.")
  suppressMessages(withr::local_package("dplyr"))
  chunks <- read_chunks(file)
  steps <- chunks[seq(match("pyramids", names(chunks)), match("report", names(chunks)))]
  steps$students <- NULL

  said <- character()
  lesson <- withCallingHandlers(
    run_lesson(steps, florida_inputs()),
    warning = function(warning) fail(conditionMessage(warning)),
    message = function(message) {
      said <<- c(said, class(message)[[1]])
      invokeRestart("muffleMessage")
    }
  )
  withr::defer(unlink(c(lesson$workbook, lesson$report)))
  expect_identical(unique(said), "cohortcast_message_groups_split")
  projection <- lesson$projection
  sums <- function(data, by, column = "population") tapply(data[[column]], as.list(data)[by], sum)

  # Every variant starts from the counts, and in every county the low one ends below the high one.
  launch <- subset(lesson$counts, year == 2015)
  totals <- sums(projection, c("district", "variant", "year"))
  expect_identical(dim(totals), c(67L, 5L, 5L))
  expect_equal(c(totals[, , "2015"]), rep(as.vector(sums(launch, "district")), 5))
  end <- totals[, , "2035"]
  expect_true(all(end[, "low_fertility"] < end[, "medium"] & end[, "medium"] < end[, "high_fertility"]))
  expect_true(all(end[, "low_migration"] < end[, "medium"] & end[, "medium"] < end[, "high_migration"]))
  expect_gt(min(projection$population), 0)

  # The counties meet the state in every cell, which they did not before.
  cell <- c("variant", "year", "sex", "age")
  expect_lt(max(abs(sums(projection, cell) / sums(lesson$region, cell) - 1)), 1e-8)
  expect_gt(max(abs(sums(lesson$districts, cell) / sums(lesson$region, cell) - 1)), 0.01)

  # The students do not grow old in their county.
  alachua <- sums(subset(projection, district == "Alachua County" & year == 2035), c("age", "variant"))
  expect_identical(rownames(alachua)[apply(alachua, 2, which.max)], rep("20", 5))

  # Pupils are close to those of groups that are split evenly, and households need no splitting.
  people <- sums(launch, c("district", "age"))
  towns <- c("Alachua County", "Leon County")
  people[towns, c("15-19", "20-24")] <- people[towns, c("15-19", "20-24")] - rep(c(8000, 25000), each = 2)
  by_hand <- drop(people[, c("5-9", "10-14", "15-19")] %*% c(0.97, 0.4 * 0.97 + 0.6 * 0.92, 0.6 * 0.92))
  at_launch <- function(data) c(sums(subset(data, year == 2015 & variant == "medium"), "district", "count"))
  expect_equal(sum(at_launch(lesson$pupils)), sum(by_hand), tolerance = 0.005)
  expect_lt(max(abs(at_launch(lesson$pupils) / by_hand - 1)), 0.05)
  first_age <- as.integer(sub("[-+].*", "", colnames(people)))
  headship <- c(0, 0.25, 0.46, 0.55, 0.66)[findInterval(first_age, c(0, 20, 25, 35, 65))]
  expect_equal(at_launch(lesson$households), drop(people %*% headship))
  expect_gte(min(lesson$residents$population), 0)

  # In the workbook, whole people add up to their totals, and the flows to the change.
  written <- openxlsx::read.xlsx(lesson$workbook, "Totals")
  by_age <- openxlsx::read.xlsx(lesson$workbook, "By age")
  expect_lte(max(abs(sums(written, c("district", "variant", "year"))[, lesson$variants, ] - totals)), 0.5)
  expect_identical(by_age[["2035"]], round(by_age[["2035"]]))
  last <- subset(written, year == 2035)
  expect_identical(sums(by_age, c("district", "variant"), "2035"), sums(last, c("district", "variant")))
  before <- subset(written, year == 2030)
  expect_identical(with(last, births - deaths + migration + adjustment), last$population - before$population)

  # The report starts from the state's count, and lists every county.
  page <- paste(readLines(lesson$report, encoding = "UTF-8"), collapse = "\n")
  expect_match(page, format(sum(launch$population), big.mark = ","), fixed = TRUE)
  expect_true(all(vapply(rownames(people), grepl, TRUE, page, fixed = TRUE)))
})
