groups <- c("0-19", "20-39", "40-59", "60-79", "80+")
counts <- data.frame(age = factor(groups, groups), sex = rep(c("f", "m"), each = 5), population = c(10, 0, 8, 5, 0))
dropped <- "cohortcast_warning_other_sex_dropped"

test_that("a factor's levels without rows are empty groups", {
  for (rows in list(counts$population > 0, counts$age != "80+", -2)) {
    plot <- expect_silent(plot_pyramid(counts[rows, ]))
    expect_equal(plot$data$value, counts$population)
    expect_equal(ggplot2::layer_scales(plot)$y$get_labels(), groups)
  }
})

test_that("any empty cells may be absent, in any order", {
  withr::local_seed(1)
  cells <- expand.grid(age = factor(0:30), sex = c("female", "male"), area = c("a", "b"), year = 2000)
  for (i in 1:5) {
    cells$population <- stats::rpois(nrow(cells), 1)
    expect_equal(plot_pyramid(cells[sample(which(cells$population > 0)), ], by = area)$data$value, cells$population)
  }
})

test_that("unused totals and wider levels are no groups, and five-year groups stay so among single years", {
  counts$age <- factor(counts$age, c("Total", "60+", groups))
  expect_equal(plot_pyramid(counts[counts$population > 0, ])$data$value, counts$population)
  mixed <- data.frame(area = rep(c("a", "b"), c(11, 3)), age = factor(c(0:10, 0, 5, 10)), population = 5)
  expect_equal(plot_pyramid(mixed, by = area)$data$value, rep(c(5, 1), c(11, 3)))
})

test_that("people of unknown or another sex are left out and counted", {
  for (label in list(NA, "diverse", "Not stated", "X", "U", "", "something else")) {
    table <- rbind(counts, data.frame(age = groups[1:2], sex = label, population = c(1200, 34)))
    expect_warning(plot <- plot_pyramid(table), "1,234 people", class = dropped)
    expect_equal(plot$data$value, counts$population)
  }
  names(table)[[2]] <- "Gender"
  expect_warning(plot_pyramid(table), "1,234 people", class = dropped)
})

test_that("only those of the drawn years are counted", {
  table <- expand.grid(age = c(0, 20), sex = c("f", "m", "other"), year = 2000:2002, population = 10)
  table$population[table$sex == "other"] <- c(1, 0, 0, 0, 3, 4)
  expect_warning(plot_pyramid(table), "1 person in 2000 and 7 people in 2002", class = dropped)
  expect_silent(plot_pyramid(table, 2001))
})

test_that("a strange label beside one sex is not taken for another sex", {
  expect_error(plot_pyramid(transform(counts, sex = sub("f", "femal", sex))), class = "cohortcast_error")
  expect_warning(plot_pyramid(transform(counts, sex = sub("m", NA, sex))), "23 people", class = dropped)
})
