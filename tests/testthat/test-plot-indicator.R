projection <- chart_projection()

test_that("variants get colours and other keys panels, from any form of the table", {
  plot <- plot_indicator(projection)
  expect_equal(plot$data$value, sums_by_hand(projection, "population"))
  expect_identical(levels(plot$data$series), c("Medium", "Low fertility"))
  expect_identical(levels(plot$data$panel), c("Ash", "Elm"))
  expect_draws(plot)
  forgotten <- data.frame(as.list(projection))[rev(seq_len(nrow(projection))), ]
  expect_equal(plot_indicator(forgotten)$data, plot$data)
  expect_equal(plot_indicator(indicators(projection))$data, plot$data)
  expect_identical(levels(plot_indicator(projection, colour = town)$data$series), c("Ash", "Elm"))
  expect_identical(nlevels(plot_indicator(projection, colour = NULL)$data$panel), 4L)
  by_sex <- plot_indicator(projection, colour = "sex")$data
  women <- projection[projection$sex == "female", ]
  expect_equal(by_sex$value[by_sex$series == "Women"], sums_by_hand(women, "population"))
})

test_that("indicators are worked out, and flows name their period", {
  old <- sums_by_hand(projection[projection$age >= 65, ], "population")
  expect_equal(plot_indicator(projection, "share_65_plus")$data$value, old / sums_by_hand(projection, "population"))
  births <- plot_indicator(projection, "births")
  expect_equal(births$data$value, sums_by_hand(projection[projection$year > 1993, ], "births"))
  expect_identical(axis_title(births), "Births in the 5 years before")
  decades <- projection[projection$year %% 10 == 3, ]
  expect_identical(axis_title(plot_indicator(decades, "births")), "Births in the step before")
  totals <- data.frame(year = c(2000, 2010), population = c(100, 200))
  expect_equal(plot_indicator(totals, "growth_rate")$data$value, log(2) / 10)
})

test_that("rates are never added up over the sexes", {
  rates <- data.frame(year = rep(2000:2001, each = 2), gender = c("female", "male"), e0 = c(80, 75, 81, 76))
  expect_equal(plot_indicator(rates, "e0")$data$value, c(80, 81, 75, 76))
  expect_error(plot_indicator(rates[c(1, 3), -2], "e0", observed = rates), class = "cohortcast_error_column")
})

test_that("ten variants have ten colours, which they keep when others are left out", {
  variants <- names(variant_descriptions)
  data <- data.frame(variant = factor(rep(variants, each = 2), variants), year = 1:2, population = 1:20)
  colours <- unique(ggplot2::layer_data(plot_indicator(data))$colour)
  expect_length(colours, 10)
  expect_identical(unique(ggplot2::layer_data(plot_indicator(data[5:8, ]))$colour), colours[3:4])
  many <- data.frame(scenario = rep(letters[1:11], each = 2), year = 1:2, population = 1:22)
  expect_error(plot_indicator(many), class = "cohortcast_error_too_many_colours")
  expect_identical(nlevels(plot_indicator(many, colour = NULL)$data$panel), 11L)
})

past_of <- function(plot) plot$layers[[length(plot$layers)]]$data

test_that("the past is matched on its own keys, sexes, bands and steps", {
  past <- projection[projection$variant == "medium" & projection$year == 1993, c(1, 3:6)]
  totals <- c(tapply(past$population, past$town, sum), use.names = FALSE)
  plot <- plot_indicator(projection, observed = past)
  expect_equal(past_of(plot)$value, totals)
  expect_draws(plot)
  women <- plot_indicator(projection[projection$sex == "female", ], observed = past)
  expect_equal(past_of(women)$value, sum(sweden1993$NFx) / c(1, 7))
  bands <- plot_indicator(sum_ages(projection, c("5-14", "10+")), observed = past)
  expect_identical(levels(bands$data$panel)[1:2], c("Ash, Aged 5-14", "Ash, Aged 10+"))
  both <- sweden1993$NFx + sweden1993$NMx
  expect_equal(past_of(bands)$value[1:2], c(sum(both[2:3]), sum(both[-(1:2)])))
  yearly <- data.frame(year = 1984:1993, births = 1:10)
  births <- plot_indicator(projection[projection$town == "Ash", ], "births", observed = yearly)
  expect_equal(past_of(births)$value, c(15, 40))
})

test_that("a past of other people is refused or pointed out", {
  past <- projection[projection$variant == "medium" & projection$year == 1993, c(1, 3:6)]
  expect_error(plot_indicator(projection[projection$age >= 65, ], observed = past), class = "cohortcast_error_age")
  total <- data.frame(year = 1980, population = 8.3e6)
  expect_error(plot_indicator(sum_ages(projection, "65+"), observed = total), class = "cohortcast_error_column")
  expect_warning(plot_indicator(projection, observed = total), class = "cohortcast_warning_observed_differs")
  ash <- past[past$town == "Ash", ]
  expect_warning(plot_indicator(projection, observed = ash), class = "cohortcast_warning_missing_cells")
  ash$population <- ash$population / 1000
  expect_warning(
    plot_indicator(projection[projection$town == "Ash", ], observed = ash),
    class = "cohortcast_warning_observed_differs"
  )
})

test_that("a simulation becomes a fan, and slips are named", {
  simulation <- simulate_ccm(sweden1993, sweden1993, sweden1993, start = 1993, to = 2003, n = 5, seed = 1)
  expect_equal(plot_indicator(simulation, "births")$data, plot_fan(simulation, "births")$data)
  expect_error(plot_indicator(simulation, colour = town), class = "cohortcast_error_argument")
  expect_error(plot_indicator(projection, max_panels = 1), class = "cohortcast_error_too_many_panels")
  expect_error(plot_indicator(projection, "tfr"), "assumptions", class = "cohortcast_error_column")
  expect_error(plot_indicator(projection, colour = c(town, variant)), class = "cohortcast_error_argument")
  expect_error(plot_indicator(sweden1993), class = "cohortcast_error_column")
  expect_error(plot_indicator(projection[-30, ]), class = "cohortcast_error")
})
