surface <- data.frame(year = rep(2000:2002, each = 3), age = 0:2, r = (-4:4) / 100)

test_that("the column may be bare, a string or in a variable", {
  name <- "r"
  for (plot in list(plot_lexis(surface, r), plot_lexis(surface, "R"), plot_lexis(surface, name))) {
    expect_equal(plot$data$value, surface$r)
  }
})

test_that("every key and sex has a panel, and the plot can be drawn", {
  table <- for_each(for_each(surface, sex = c("m", "f")), area = c("100%s {x}", "b"))
  plot <- plot_lexis(table, r, by = area)
  expect_equal(levels(plot$data$panel), paste0(rep(c("100%s {x}", "b"), each = 2), c(", Women", ", Men")))
  withr::local_pdf(NULL)
  expect_silent(print(plot))
  expect_error(plot_lexis(table, r, by = area, max_panels = 3), class = "cohortcast_error_too_many_panels")
})

test_that("a table or a column that cannot be drawn is refused", {
  expect_refusal(plot_lexis(surface), "argument")
  expect_refusal(plot_lexis(surface, age), "argument")
  expect_refusal(plot_lexis(surface[1:3, -1], r), "column")
  expect_error(plot_lexis(transform(surface, r = "a"), r), class = "cohortcast_error_column")
})

test_that("a year is as long on both axes only where that fills the width", {
  ratio <- function(sex) {
    plot_lexis(expand.grid(age = 0:9, year = 1:24, sex = sex, population = 1), population)$coordinates$ratio
  }
  expect_equal(ratio("female"), 1)
  expect_null(ratio(c("female", "male")))
})
