simulation <- small_simulation()

test_that("bands and the line are the simulation's quantiles, for every indicator", {
  for (indicator in indicator_names) {
    rows <- simulation$indicators[simulation$indicators$indicator == indicator, ]
    rows <- rows[!is.na(rows$q50), ]
    plot <- plot_fan(simulation, indicator)
    expect_equal(plot$data$value, rows$q50)
    expect_equal(plot$layers[[1]]$data$lower, c(rows$q2.5, rows$q10))
    expect_equal(plot$layers[[1]]$data$upper, c(rows$q97.5, rows$q90))
  }
  expect_equal(levels(plot$layers[[1]]$data$band), c("95%", "80%"))
  expect_equal(levels(plot$data$panel), c("100%s {x}", "North"))
})

test_that("the total has its own quantiles", {
  bands <- ggplot2::layer_data(autoplot(simulation, overall = TRUE))
  expect_equal(bands$ymax, c(simulation$overall$q97.5, simulation$overall$q90))
})

test_that("a single quantile is a line beside the mean", {
  lone <- small_simulation(probs = 0.9)
  lines <- ggplot2::layer_data(plot_fan(lone, overall = TRUE))
  expect_equal(lines$y, c(lone$overall$mean, lone$overall$q90))
})

test_that("the flows of a single step have a width, and negative values a sign", {
  plot <- plot_fan(small_simulation(to = 2005), "growth_rate", keys = "North")
  expect_equal(range(ggplot2::layer_data(plot)$x), c(2004.75, 2005.25))
  expect_equal(plot$scales$get_scales("y")$labels(c(-0.01, 0.005)), c("-1%", "0.5%"))
})

test_that("what cannot be drawn is refused", {
  expect_snapshot(error = TRUE, {
    plot_fan(simulation$indicators)
    plot_fan(simulation, "65+")
    plot_fan(simulation, "births", overall = TRUE)
    plot_fan(simulation, overall = TRUE, keys = "North")
    plot_fan(simulation, max_panels = 1)
    plot_fan(small_simulation(two_areas("female")), "sex_ratio")
  })
})

test_that("bands darken inwards, also where the legend names only some", {
  many <- small_simulation(probs = seq(0.05, 0.95, 0.05))
  fills <- unique(ggplot2::layer_data(plot_fan(many, overall = TRUE))$fill)
  expect_equal(sign(diff(strtoi(substr(fills, 2, 3), 16))), rep(-1, 8))
  tints <- unique(ggplot2::layer_data(plot_pyramid(many), 2)$fill)
  expect_equal(sign(diff(strtoi(substr(tints[c(TRUE, FALSE)], 6, 7), 16))), rep(-1, 8))
})
