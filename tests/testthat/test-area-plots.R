counts <- area_counts(years = c(2010, 2015, 2020))
forecast <- forecast_areas(counts, area = town, to = 2030)

layer_rows <- function(plot, geom) {
  Filter(function(layer) inherits(layer$geom, geom), plot$layers)
}
fan_band <- function(plot, band) {
  rows <- layer_rows(plot, "GeomRibbon")[[1]]$data
  rows[rows$band == band, ]
}
pyramid_band <- function(plot, band) {
  rows <- layer_rows(plot, "GeomRect")[[2]]$data
  rows[rows$band == band, ]
}
forecast_line <- function(plot) plot$data[plot$data$what == "Forecast", ]
sums_of <- function(counts) c(tapply(counts$population, counts[c("year", "town")], sum))

test_that("a fan draws each area's total, its intervals and its past", {
  plot <- expect_silent(plot_fan(forecast, observed = counts))
  expect_equal(levels(plot$data$panel), unique(counts$town))
  expect_equal(forecast_line(plot)$value, forecast$totals$population)
  expect_equal(fan_band(plot, "80%")$lower, forecast$totals$q10)
  expect_equal(fan_band(plot, "95%")$upper, forecast$totals$q97.5)
  expect_equal(observed_line(plot)$value, sums_of(counts))
  expect_silent(ggplot2::ggplot_build(plot))
})

test_that("the totals draw alike alone, shuffled and without their keys", {
  expected <- plot_fan(forecast)$data
  plain <- as.data.frame(as.list(forecast$totals)[names(forecast$totals)])
  for (table in list(forecast$totals, forecast$totals[12:1, ], plain, dplyr::group_by(plain, town))) {
    expect_equal(plot_fan(table)$data, expected)
  }
  plain[-1] <- round(plain[-1])
  expect_equal(plot_fan(plain)$data$panel, expected$panel)
  expect_equal(autoplot(forecast)$data, expected)
  expect_equal(autoplot(forecast$totals)$data, expected)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_equal(expect_invisible(plot(forecast))$data, expected)
  late <- dplyr::filter(forecast$totals, town == "t02", year > 2020)
  expect_equal(fan_band(plot_fan(late, observed = counts), "80%")$upper, late$q90)
})

test_that("of too many areas the largest are drawn, and `keys` picks others", {
  launch <- counts[counts$year == 2020, ]
  largest <- sort(names(sort(-tapply(launch$population, launch$town, sum)))[1:2])
  for (draw in list(plot_fan, plot_pyramid)) {
    expect_message(plot <- draw(forecast, max_panels = 2), class = "cohortcast_message_largest_areas")
    expect_equal(levels(plot$data$panel), largest)
    expect_equal(plot$labels$subtitle, "The 2 largest of 4 areas")
    expect_equal(levels(draw(forecast, keys = "t01", max_panels = 2)$data$panel), "t01")
    expect_error(draw(forecast, keys = "t09"), class = "cohortcast_error_argument")
  }
  both <- rbind(transform(counts, state = "A"), transform(counts, state = "B"))
  states <- forecast_areas(both, area = town, by = state)
  expect_equal(levels(plot_fan(states, keys = "t03", observed = both)$data$panel), c("A, t03", "B, t03"))
})

test_that("age groups get a fan each, with the past of that group only", {
  children <- dplyr::filter(forecast$by_age, town == "t02", age == 5)
  plot <- plot_fan(children, observed = counts)
  children <- children[order(children$sex, children$year), ]
  past <- counts[counts$town == "t02" & counts$age == 5, ]
  expect_equal(levels(plot$data$panel), c("t02, female, age 5", "t02, male, age 5"))
  expect_equal(fan_band(plot, "80%")$lower, children$q10)
  expect_equal(observed_line(plot)$value, past$population[order(past$sex, past$year)])
  expect_error(plot_fan(children, observed = area_counts(width = 1)), class = "cohortcast_error_value")
  expect_error(plot_fan(forecast$by_age), "totals", class = "cohortcast_error_too_many_panels")
})

test_that("a forecast of one sex is compared with that sex, and has one side", {
  for (sex in c("female", "male")) {
    own <- counts[counts$sex == sex, ]
    alone <- forecast_areas(own, area = town)
    expect_equal(observed_line(plot_fan(alone, observed = counts))$value, sums_of(own))
    plot <- plot_pyramid(alone)
    expect_equal(pyramid_band(plot, "80%")$upper, alone$by_age$q90[alone$by_age$year == 2025])
    expect_silent(ggplot2::ggplot_build(plot))
  }
  sexless <- forecast_areas(stats::aggregate(population ~ town + year + age, counts, sum), area = town)
  expect_equal(observed_line(plot_fan(sexless, observed = counts))$value, sums_of(counts))
  legend <- plot_pyramid(sexless)$scales$get_scales("fill")$labels
  expect_equal(legend, c("People, 2025", "80% interval", "95% interval"))
})

test_that("a pyramid has the intervals of its last year, and none for shares or comparisons", {
  last <- forecast$by_age[forecast$by_age$year == 2030, ]
  side <- ifelse(last$sex == "male", -1, 1)
  for (plot in list(plot_pyramid(forecast), autoplot(forecast$by_age), plot_pyramid(last))) {
    expect_equal(plot$data$x, side * last$population)
    expect_equal(pyramid_band(plot, "95%")$lower, side * last$q2.5)
  }
  # Without the launch, neither year may be an outline.
  late <- plot_pyramid(dplyr::filter(forecast$by_age, town == "t01", year > 2020))
  expect_equal(levels(late$data$panel), c("t01, 2025", "t01, 2030"))
  expect_length(layer_rows(plot_pyramid(forecast, share = TRUE, keys = "t01"), "GeomRect"), 1)
  expect_length(layer_rows(plot_pyramid(forecast, compare = town), "GeomRect"), 1)
})

test_that("any quantiles are drawn around `population`", {
  odd <- forecast_areas(counts, area = town, probs = c(0.5, 0.9))
  for (plot in list(plot_fan(odd), plot_fan(odd$totals))) {
    expect_equal(plot$data$value, c(odd$totals$population, odd$totals$q90))
  }
  expect_match(plot_pyramid(odd)$labels$caption, "marks the 90% quantile")
})

test_that("what has no interval is refused", {
  expect_error(plot_fan(forecast, "median_age"), "indicators", class = "cohortcast_error_argument")
  expect_error(plot_fan(forecast, overall = TRUE), "one area", class = "cohortcast_error_argument")
  expect_error(plot_fan(forecast$totals[-1]), class = "cohortcast_error_repeated")
  expect_error(plot_fan(forecast$totals[-2]), class = "cohortcast_error_column")
  expect_error(plot_fan(forecast$totals[0, ]), class = "cohortcast_error")
  in_thousands <- function(table) dplyr::mutate(table, population = population / 1000)
  expect_error(plot_fan(in_thousands(forecast$totals)), "outside its own", class = "cohortcast_error_value")
  expect_length(layer_rows(plot_pyramid(in_thousands(forecast$by_age)), "GeomRect"), 1)
  expect_error(plot_pyramid(forecast$totals), "by_age", class = "cohortcast_error_column")
})
