towns <- expand.grid(age = c(0, 5), sex = c("f", "m"), year = 1:5, area = c("City", "Village"))
towns$population <- towns$year * ifelse(towns$area == "City", 1000, 1)
reaches <- function(plot) {
  vapply(ggplot2::ggplot_build(plot)$layout$panel_params, function(panel) panel$x$limits[[2]], 1)
}

test_that("populations of very different sizes get a scale each, which their years share", {
  plot <- plot_pyramid(towns, by = area)
  expect_equal(reaches(plot), c(5000, 5))
  expect_match(plot$labels$caption, "scale of its own")
  expect_equal(reaches(plot_pyramid(towns, 1:5, by = area)), rep(c(5000, 5), each = 5))
  expect_equal(reaches(plot_pyramid(towns, by = area, scales = "fixed")), c(5000, 5000))
  expect_error(plot_pyramid(towns, by = area, scales = "loose"), class = "cohortcast_error_argument")
})

test_that("populations of like sizes share a scale", {
  towns$population <- ifelse(towns$area == "City", 20, 10)
  expect_equal(reaches(plot_pyramid(towns, by = area)), c(20, 20))
  expect_null(plot_pyramid(towns, by = area)$labels$caption)
  expect_equal(reaches(plot_pyramid(towns, by = area, scales = "free")), c(20, 10))
})

test_that("no label stands at the end of the axis", {
  plot <- plot_pyramid(data.frame(age = c(0, 5), population = 79000))
  expect_lt(max(ggplot2::ggplot_build(plot)$layout$panel_params[[1]]$x$breaks, na.rm = TRUE), 79000)
})

test_that("one sex by single ages has whole bars and an outline", {
  plot <- plot_pyramid(expand.grid(age = 0:100, year = 1:2, sex = "female", population = 1))
  bars <- ggplot2::layer_data(plot)
  expect_equal(bars$ymax - bars$ymin, rep(1, 101))
  expect_equal(nrow(ggplot2::layer_data(plot, 3)), 204)
})

test_that("the bands are opaque, and the legend has every colour that is drawn", {
  built <- ggplot2::ggplot_build(plot_pyramid(small_simulation()))
  fills <- built$plot$scales$get_scales("fill")
  expect_setequal(c(built$data[[1]]$fill, built$data[[2]]$fill), unname(fills$map(fills$get_breaks())))
  expect_length(unique(built$data[[2]]$fill), 4)
  expect_true(all(is.na(built$data[[2]]$alpha)))
})
