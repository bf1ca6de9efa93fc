test_that("the line follows the total, and a dot marks the year", {
  svg <- total_svg(data.frame(year = c(2000L, 2010L, 2020L), population = c(100, 400, 250)), 2020L)
  expect_match(svg, "points='0.00,100.00 50.00,0.00 100.00,50.00'", fixed = TRUE)
  expect_match(svg, "cx='100.00%' cy='50.00%'", fixed = TRUE)
})

test_that("a steady or an empty population has an axis", {
  for (people in c(0, 500)) {
    expect_false(grepl("NaN|NA|Inf", total_svg(data.frame(year = 0:1, population = people), 0L)))
  }
})
