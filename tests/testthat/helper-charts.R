# Two towns under two variants, in five-year steps, with migration.
chart_projection <- function() {
  towns <- rbind(cbind(town = "Ash", sweden1993), cbind(town = "Elm", sweden1993))
  towns[towns$town == "Elm", c("NFx", "NMx")] <- towns[towns$town == "Elm", c("NFx", "NMx")] / 7
  variants <- factor(c("medium", "low_fertility"), c("medium", "low_fertility"))
  fertility <- data.frame(
    variant = rep(variants, each = 18), age = sweden1993$Age, fx = c(sweden1993$Fx, 0.8 * sweden1993$Fx)
  )
  migration <- data.frame(age = sweden1993$Age, migration = ifelse(sweden1993$Age == 20, -3000, 100))
  suppressMessages(
    project_ccm(towns, sweden1993, fertility, migration, start = 1993, to = 2013, by = c("town", "variant"))
  )
}

# The sums of a column by town, variant and year, in that order.
sums_by_hand <- function(data, column) {
  c(tapply(data[[column]], data[c("year", "variant", "town")], sum))
}

axis_title <- function(plot) {
  plot$labels$y
}

expect_draws <- function(plot) {
  withr::local_pdf(NULL)
  expect_s3_class(ggplot2::ggplotGrob(plot), "gtable")
}
