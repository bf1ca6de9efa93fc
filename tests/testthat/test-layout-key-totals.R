breakdown <- function(key, ...) {
  counts <- list(...)
  c(paste0(key, ",age,n"), paste(rep(names(counts), each = 2), c("0-4", "5+"), unlist(counts), sep = ","))
}

test_that("a total goes from beside its complete parts, and stays beside incomplete ones", {
  lines <- breakdown("residence", Total = c(50, 700), Rural = c(20, 400), Urban = c(30, 300))
  expect_equal(unique(read_text(lines)$residence), c("Rural", "Urban"))
  expect_equal(read_text(lines[1:5])$population, c(20, 400, 50, 700))
  expect_match(decisions(lines[1:5]), "Kept the totals over `residence`")
})

test_that("totals and subtotals under other names are found by arithmetic", {
  lines <- breakdown(
    "citizenship",
    Everybody = c(150, 1700), Nationals = c(100, 1000), Foreign = c(50, 700), EU = c(20, 400), Other = c(30, 300)
  )
  expect_setequal(read_text(lines)$citizenship, c("Nationals", "EU", "Other"))
  expect_match(decisions(lines), "Dropped \"Everybody\" and \"Foreign\"")
})

test_that("a total of areas stays, and the message says so", {
  for (key in c("region", "oblast")) {
    lines <- breakdown(key, Utopia = c(50, 700), East = c(20, 400), West = c(30, 300))
    expect_setequal(read_text(lines)[[key]], c("Utopia", "East", "West"))
    expect_match(decisions(lines), "totals of areas|may be an area")
  }
})

test_that("multiples of one column are no total", {
  expect_equal(nrow(read_text(breakdown("origin", a = c(100, 200), b = c(200, 400), c = c(300, 600)))), 6)
})

test_that("areas within areas are no mismatch", {
  lines <- breakdown("region", Total = c(50, 700), East = c(20, 400), Town = c(10, 100), West = c(30, 300))
  expect_equal(unique(expect_silent(read_text(lines))$region), c("East", "Town", "West"))
})
