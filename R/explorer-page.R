# The explorer's page.

# Every slider starts at 0, and runs from `-reach` to `reach`.
explorer_sliders <- function(model) {
  list(
    fertility = list(label = "Change in fertility (%)", reach = 100, step = 1),
    life = list(label = "Years added to life expectancy", reach = 20, step = 0.5),
    migration = if ("migration" %in% names(model$source_of)) {
      list(label = "Change in net migration (%)", reach = 200, step = 5)
    } else {
      list(label = "Net migrants per 1,000 a year", reach = 20, step = 0.5)
    }
  )
}

explorer_page <- function(model) {
  tags <- shiny::tags
  asset <- function(file) system.file("explorer", file, package = "cohortcast", mustWork = TRUE)
  sliders <- explorer_sliders(model)
  slider <- function(id) {
    about <- sliders[[id]]
    shiny::sliderInput(id, about$label, -about$reach, about$reach, 0, about$step, ticks = FALSE, width = "100%")
  }
  shiny::bootstrapPage(
    title = "Explore a projection", lang = "en",
    tags$head(shiny::includeCSS(asset("explorer.css")), shiny::includeScript(asset("explorer.js"))),
    tags$main(
      tags$section(
        class = "settings",
        tags$h1("Explore a projection"),
        key_chooser(model$keys),
        slider("fertility"), shiny::textOutput("tfr"),
        slider("life"), shiny::textOutput("e0"),
        slider("migration"),
        shiny::actionButton("reset", "Reset"),
        shiny::conditionalPanel("output.has_table", shiny::downloadButton("download", "Table (CSV)")),
        shiny::uiOutput("notes")
      ),
      tags$section(
        class = "results",
        shiny::uiOutput("problems", role = "alert"),
        shiny::uiOutput("figures"),
        shiny::uiOutput("pyramid"),
        shiny::uiOutput("course"),
        shiny::sliderInput(
          "year", "Year", model$start, model$to, model$to, model$width,
          sep = "", ticks = FALSE, width = "100%",
          animate = shiny::animationOptions(min(150 * model$width, 700), playButton = "Play", pauseButton = "Pause")
        )
      ),
      tags$section(class = "script", tags$h2("The R code"), shiny::verbatimTextOutput("code"))
    )
  )
}

# The browser sends back a row number, and never a label.
key_chooser <- function(keys) {
  if (length(keys) > 0) {
    choices <- rlang::set_names(seq_len(row_count(keys)), valid_text(label_keys(keys)))
    shiny::selectInput("unit", toString(valid_text(names(keys))), choices, selectize = FALSE, width = "100%")
  }
}

# `summary` is a result of `indicators()`.
figure_tiles <- function(summary, start, year) {
  tile <- function(id, title, values, digits, unit = NULL) {
    values <- values[match(c(year, start), summary$year)]
    text <- formatC(values, format = "f", digits = digits, big.mark = ",", decimal.mark = ".")
    text[is.na(values)] <- "unknown"
    shiny::div(
      shiny::div(title),
      shiny::div(shiny::span(id = id, class = "value", text[[1]]), unit),
      shiny::div(class = "launch", sprintf("%s in %d", text[[2]], start))
    )
  }
  shiny::tagList(
    tile("total", sprintf("Population in %d", year), summary$population, if (max(summary$population) < 1000) 2 else 0),
    tile("young", "Young-age dependency", 100 * summary$young_age_dependency, 1, "per 100"),
    tile("old", "Old-age dependency", 100 * summary$old_age_dependency, 1, "per 100"),
    shiny::div(
      class = "definition", "Young means under 15, and old means 65 and over. Both are per 100 people aged 15 to 64."
    )
  )
}
