projection <- chart_projection()

test_that("a summary has the start, the end and the components of each key", {
  result <- summary(projection)
  expect_named(result, c(
    "town", "variant", "start_year", "end_year", "start", "births", "deaths", "migration", "end", "change"
  ))
  expect_equal(result$start, sum(sweden1993$NFx + sweden1993$NMx) / c(1, 1, 7, 7))
  expect_equal(result$births, colSums(matrix(sums_by_hand(projection, "births"), 5), na.rm = TRUE))
  expect_equal(with(result, start + births - deaths + migration), result$end)
  later <- summary(projection[projection$year >= 2003, ])
  expect_equal(later$births, colSums(matrix(sums_by_hand(projection, "births"), 5)[4:5, ]))
  expect_equal(with(later, start + births - deaths + migration), later$end)
  projection$population <- round(projection$population)
  expect_equal(summary(projection)$births, result$births)
})

test_that("years that were left out give no sum, even where nothing changes", {
  skipped <- "cohortcast_warning_steps_skipped"
  expect_warning(result <- summary(projection[projection$year != 1998 | projection$town == "Ash", ]), class = skipped)
  expect_identical(is.na(result$births), c(FALSE, FALSE, TRUE, TRUE))
  expect_equal(result$end, summary(projection)$end)
  still <- new_keyed_table(list(
    year = rep(c(2000L, 2010L), each = 2), age = c(0L, 5L, 0L, 5L), population = rep(10.12345, 4),
    births = c(NA, NA, 10, 0), deaths = c(NA, NA, 0, 10), migration = c(NA, NA, 0, 0)
  ), NULL)
  expect_warning(summary(still), class = skipped)
})

test_that("other tables keep their summary and their header", {
  table <- life_table(sweden1993)
  expect_identical(summary(table, digits = 3), summary(as.data.frame(table), digits = 3))
  expect_s3_class(summary(indicators(projection)), "table")
  expect_named(tibble::tbl_sum(table), "A tibble")
})

test_that("a printed projection says what it holds", {
  expect_output(print(projection), "1993 to 2013 by town and variant; summary()", fixed = TRUE)
  expect_output(print(projection), "NA at the launch")
  expect_named(tibble::tbl_sum(projection[projection$year == 2013, ]), c("A tibble", "Projection"))
  expect_named(tibble::tbl_sum(projection[0, ]), "A tibble")
})

test_that("a summary prints whole people in a narrow console, and keeps the exact numbers", {
  withr::local_options(width = 80)
  result <- summary(projection)
  printed <- capture.output(returned <- print(result))
  words <- unlist(strsplit(printed, " +"))
  expect_true(all(sprintf("%.0f", unlist(result[c("start", "births", "deaths", "end", "change")])) %in% words))
  expect_lte(max(nchar(printed)), 80)
  expect_identical(returned, result)
  expect_null(attributes(result$end))
  expect_true(any(result$end != round(result$end)))
  result$change <- 0.25
  expect_output(print(result[c("town", "change")]), "0.25", fixed = TRUE)
})
