projection <- chart_projection()

change_of <- function(plot) plot$layers[[3]]$data$value

expect_bars_add_up <- function(plot) {
  bars <- plot$data
  expect_equal(c(tapply(bars$value, bars[c("to", "panel")], sum)), change_of(plot))
  expect_equal(bars$upper - bars$lower, abs(bars$value))
}

test_that("bars span their steps, and the line is the change in population", {
  plot <- plot_components(projection)
  expect_equal(change_of(plot), c(diff(matrix(sums_by_hand(projection, "population"), 5))))
  deaths <- plot$data[plot$data$component == "deaths", ]
  expect_equal(deaths$lower, -sums_by_hand(projection[projection$year > 1993, ], "deaths"))
  expect_equal(deaths$from, rep(seq(1993, 2008, 5), 4))
  expect_equal(deaths$to, deaths$from + 5)
  expect_identical(axis_title(plot), "People in each step of 5 years")
  expect_bars_add_up(plot)
  expect_draws(plot)
  expect_equal(plot_components(indicators(projection))$data, plot$data)
  expect_bars_add_up(plot_components(projection[projection$year >= 2003 & projection$sex == "male", ]))
})

test_that("gross flows, moves and a simulation's means add up too", {
  gross <- data.frame(age = sweden1993$Age, immigration = 300, emigration = 100)
  plot <- plot_components(project_ccm(sweden1993, migration = gross, start = 1993, to = 2003))
  expect_identical(levels(plot$data$component), c("births", "deaths", "immigration", "emigration"))
  expect_bars_add_up(plot)
  regions <- rbind(cbind(region = "a", sweden1993), cbind(region = "b", sweden1993))
  moves <- data.frame(from = "a", to = "b", age = "20-24", probability = 0.2)
  moved <- project_multistate(regions, sweden1993, sweden1993, moves, state = region, start = 1993, to = 2003)
  expect_bars_add_up(plot_components(moved))
  simulation <- simulate_ccm(sweden1993, sweden1993, sweden1993, start = 1993, to = 2003, n = 5, seed = 1)
  expect_bars_add_up(plot_components(simulation))
})

test_that("flows that are missing or cut short are refused", {
  expect_error(plot_components(projection[1:6]), "cohort-component", class = "cohortcast_error_column")
  expect_error(plot_components(projection[projection$year == 1998, ]), class = "cohortcast_error_year")
  expect_error(plot_components(projection[projection$year != 1998, ]), class = "cohortcast_error_steps_skipped")
  expect_error(plot_components(projection[projection$age < 20, ]), class = "cohortcast_error_steps_skipped")
  expect_error(plot_components(projection, max_panels = 3), class = "cohortcast_error_too_many_panels")
})
