# Names what a chart measures, in plain words and with its unit.

measure_titles <- c(
  population = "Population",
  growth_rate = "Growth per year",
  median_age = "Median age, years",
  share_65_plus = "Share aged 65 or more",
  old_age_dependency = "People aged 65 or more per person aged 15 to 64",
  young_age_dependency = "People under 15 per person aged 15 to 64",
  sex_ratio = "Males per female",
  tfr = "Total fertility rate, children per woman",
  e0_female = "Life expectancy of women at birth, years",
  e0_male = "Life expectancy of men at birth, years",
  e0 = "Life expectancy at birth, years",
  mean_age_at_birth = "Mean age of mothers at birth, years",
  count = "Count: people times their rate",
  mx = "Deaths per person per year",
  qx = "Probability of dying within the age group",
  sx = "Share who survive a step",
  lx = "Survivors to each age",
  Lx = "Years lived in the age group",
  ex = "Remaining life expectancy, years",
  fx = "Births per woman per year",
  migration_rate = "Net migrants per person per year",
  emigration_rate = "Emigrants per person per year",
  net_rate = "Net migrants per 1,000 people per year",
  r = "Growth per year",
  ratio = "Cohort change ratio: people later per person earlier",
  mape = "Mean absolute error, %",
  medape = "Median absolute error, %",
  malpe = "Mean error with its sign, %",
  wape = "Weighted absolute error, %",
  kt = "Level of the rates, kt",
  bx = "Response to the level, bx",
  probability = "Probability of moving in a step"
)

# Shares of 1, which are drawn as percentages.
share_names <- c("growth_rate", "share_65_plus", "r")

flow_words <- c(
  births = "Births", deaths = "Deaths", migration = "Net migrants", immigration = "Immigrants",
  emigration = "Emigrants", moves_in = "Moves in", moves_out = "Moves out", adjustment = "Adjustment"
)

# `step` is the years that a flow covers up to its date: NA if unknown, 0 for a step that starts then, and `NULL`
# where the table does not say that it covers a step.
measure_title <- function(name, step = NULL) {
  if (name %in% names(flow_words)) {
    period <- if (is.null(step)) {
      NULL
    } else if (is.na(step)) {
      "in the step before"
    } else if (step == 0) {
      "per step"
    } else if (step == 1) {
      "per year"
    } else {
      sprintf("in the %d years before", step)
    }
    return(paste(c(flow_words[[name]], period), collapse = " "))
  }
  if (name %in% names(measure_titles)) measure_titles[[name]] else as_words(name)
}

measure_axis <- function(name, title = measure_title(name), ...) {
  label <- if (name %in% share_names) label_share else label_people
  # A title in the scale would overrule the user's `labs()`.
  list(ggplot2::scale_y_continuous(labels = label_signed(label), ...), ggplot2::labs(y = title))
}

label_signed <- function(label) {
  function(x) {
    x <- zapsmall(x, 12)
    paste0(ifelse(x < 0, "-", ""), label(x))
  }
}

as_words <- function(name) {
  words <- gsub("_", " ", sub("^[.]", "", valid_text(name)))
  paste0(toupper(substr(words, 1, 1)), substring(words, 2))
}
