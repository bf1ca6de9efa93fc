test_that("titles are broken to fit the picture, and keep their words", {
  title <- "The population of Sweden by age and sex, as it was counted in the middle of the year 1993"
  plot <- plot_pyramid(sweden1993) + ggplot2::ggtitle(title)
  drawn <- function(inches, plot) {
    withr::local_pdf(NULL, width = inches)
    ggplot2::ggplot_build(plot)$plot$labels$title
  }
  expect_equal(drawn(14, plot), title)
  expect_match(drawn(4, plot), "\n")
  expect_equal(gsub("\n", " ", drawn(4, plot + ggplot2::theme_bw())), title)
  expect_equal(drawn(4, plot + ggplot2::theme(plot.title = ggplot2::element_blank())), title)
  expect_equal(drawn(4, plot + ggplot2::ggtitle(quote(x^2))), quote(x^2))
})

test_that("long words are cut, and the user's line breaks stay", {
  expect_equal(wrap_text(c("abcdefghijkl", "a\nb", ""), inches = 0.1, points = 10), c("abcdefghij\nkl", "a\nb", ""))
  expect_equal(wrap_strips(20)(list(panel = "North Riding"))$panel, "North\nRiding")
})
