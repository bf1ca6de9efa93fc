# Answers the explorer's controls.

explorer_server <- function(model) {
  function(input, output, session) {
    run <- shiny::reactive(run_settings(model, input))
    projection <- shiny::reactive(shiny::req(run()$projection))
    summary <- shiny::reactive(suppressWarnings(indicators(projection())))
    year <- shiny::reactive({
      years <- seq(model$start, model$to, by = model$width)
      as.integer(years[[shiny::req(match(input$year, years))]])
    })

    output$figures <- shiny::renderUI(figure_tiles(summary(), model$start, year()))
    output$pyramid <- shiny::renderUI(shiny::HTML(pyramid_svg(projection(), model$start, year())))
    output$course <- shiny::renderUI(shiny::HTML(total_svg(summary(), year())))
    output$tfr <- shiny::renderText(describe_level(launch_tfr, run(), "fertility", model))
    output$e0 <- shiny::renderText(describe_level(launch_e0, run(), "mortality", model))
    output$code <- shiny::renderText(show_script(shiny::req(run()$script), model$start, year()))
    output$notes <- shiny::renderUI(lapply(run()$notes, shiny::p))
    output$problems <- shiny::renderUI(shiny::tagList(
      if (!is.null(run()$error)) shiny::div(class = "alert alert-danger", plain_message(run()$error)),
      lapply(run()$warnings, shiny::div, class = "alert alert-warning")
    ))

    output$download <- shiny::downloadHandler("projection.csv", function(file) write_safe_csv(projection(), file))
    output$has_table <- shiny::renderText(if (!is.null(run()$projection)) "yes")
    shiny::outputOptions(output, "has_table", suspendWhenHidden = FALSE)
    shiny::observeEvent(input$reset, {
      lapply(names(explorer_sliders(model)), shiny::updateSliderInput, session = session, value = 0)
    })
  }
}

# What `run_script()` returns, with the `script`. Whatever the browser sends is checked before it enters the code.
run_settings <- function(model, input) {
  sliders <- explorer_sliders(model)
  tryCatch(
    {
      settings <- Map(function(id, slider) {
        check_number(input[[id]] %||% 0, min = -slider$reach, max = slider$reach, arg = id)
      }, names(sliders), sliders)
      unit <- match(input$unit %||% 1L, seq_len(row_count(model$keys)))
      script <- rlang::exec(write_script, model, check_whole(unit, arg = "unit"), !!!settings)
      c(run_script(script, model), list(script = script))
    },
    cohortcast_error = function(error) list(error = error)
  )
}

# The words below a slider. They are left out for rates that can be projected but not summed up.
describe_level <- function(level, run, component, model) {
  shiny::req(run$projection)
  data <- run$variables[[run$script$tables[[component]]]]
  tryCatch(suppressWarnings(suppressMessages(level(data, model))), cohortcast_error = function(error) NULL)
}

launch_tfr <- function(fertility, model) {
  start <- model$start
  table <- as_fertility(fertility, character(), reached = TRUE)
  rates <- as_result(keep_years_in_force(table, 1L, new_span(start, start)))
  highest <- max(rates[["fx"]] %||% (rates$births / rates$exposure), na.rm = TRUE)
  # The TFR is the ratio of these rates to the same rates scaled to a TFR of 1.
  tfr <- if (highest > 0) highest / max(scale_fertility(fertility, data.frame(year = start, tfr = 1))$fx) else 0
  sprintf("In %d: %.2f children per woman", start, tfr)
}

launch_e0 <- function(mortality, model) {
  start <- model$start
  # Dividing by the radix leaves a table whose radix can be inferred.
  mortality <- as.data.frame(mortality)
  counts <- fold_case(names(mortality)) %in% fold_case(radix_columns)
  mortality[counts] <- lapply(.subset(mortality, counts), `/`, model$conventions$radix %||% 1)
  rows <- life_table(mortality)
  years <- rows[["year"]] %||% start
  rows <- rows[rows$age == 0 & years == max(years[years <= start]), ]
  who <- if (is.null(rows[["sex"]])) "all" else tolower(sex_words[as.character(rows$sex)])
  sprintf("In %d: %s", start, toString(sprintf("%s %.1f", who, rows$ex)))
}
