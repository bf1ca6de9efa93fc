# All the words that are drawn on a picture of a given width.
drawn_words <- function(plot, inches = 7) {
  withr::local_pdf(NULL, width = inches)
  words <- function(grob) {
    c(if (is.character(grob$label)) grob$label, unlist(lapply(c(grob$grobs, grob$children), words)))
  }
  unname(words(ggplot2::ggplotGrob(plot)))
}

test_that("labs() renames the axes, and long titles are broken into lines", {
  projection <- chart_projection()
  one <- projection[projection$town == "Ash" & projection$variant == "medium", ]
  simulation <- simulate_ccm(sweden1993, sweden1993, sweden1993, start = 1993, to = 2003, n = 5, seed = 1)
  plots <- list(
    plot_indicator(projection), plot_components(projection), plot_pyramid(one), plot_fan(simulation),
    plot_lexis(one, population), ggplot2::autoplot(suppressMessages(life_table(sweden1993)))
  )
  title <- paste(rep("A long title.", 12), collapse = " ")
  for (plot in plots) {
    words <- drawn_words(plot + ggplot2::labs(x = "Across", y = "Up", title = title))
    expect_true(all(c("Across", "Up") %in% words))
    drawn <- grep("^A long", words, value = TRUE)
    expect_match(drawn, "\n")
    expect_identical(gsub("\n", " ", drawn), title)
  }
})

test_that("a panel's name is broken only where the picture is too narrow for it", {
  projection <- chart_projection()
  name <- "The Royal Borough of Ash and the Lower Marshes"
  projection$town[projection$town == "Ash"] <- name
  expect_true(name %in% drawn_words(plot_indicator(projection), inches = 12))
  narrow <- grep("^The Royal", drawn_words(plot_indicator(projection), inches = 4), value = TRUE)
  expect_match(narrow, "\n")
  expect_identical(gsub("\n", " ", narrow), name)
})

test_that("a standard variant keeps its colour when its name is put into words", {
  colours <- function(variants) {
    data <- data.frame(variant = factor(variants, variants), year = rep(c(2020, 2025), each = 2), population = 1:4)
    unique(ggplot2::layer_data(plot_indicator(data))$colour)
  }
  expect_identical(colours(c("Medium", "High migration")), colours(c("medium", "high_migration")))
})
