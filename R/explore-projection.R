#' Explore a projection in the browser
#'
#' A Shiny app with sliders for fertility, life expectancy and migration. It shows the total over time, the
#' dependency ratios and a pyramid that plays through the years against the launch, and offers the table as a CSV file.
#' With them stands the R code that it has just run, to be copied into a script. The page gives dependency per 100
#' people aged 15 to 64, which is 100 times the ratio of [indicators()].
#'
#' @section The sliders:
#' Each changes the rates of every year, from the launch on, so that rates which change over time keep their course.
#' With all three at 0 the result is that of [project_ccm()] on the same tables.
#'
#' * **Fertility**, `p` percent: every rate becomes \eqn{F_x (1 + p / 100)}{F(x) (1 + p / 100)}.
#' * **Life expectancy**, `d` years: [scale_mortality()] takes each life table to \eqn{e_0 + d}{e0 + d}.
#' * **Migration**: the counts and rates of a migration table are multiplied by \eqn{1 + p / 100}. Without such a table
#'   the slider sets net migrants per 1,000 people a year, which [migration_schedule()] spreads over the ages.
#'
#' Tables with keys get a chooser, and one population is projected at a time. A setting that cannot be met, or a fault
#' in the chosen population's rows, is shown as a message in place of the results.
#'
#' @section Your data:
#' The app listens on 127.0.0.1, whatever `options(shiny.host)` says, and loads nothing from the network. It has no
#' password, so others who are logged in to the same computer can open it.
#'
#' The code calls your tables by the names that you gave, and assigns to none of them. In the CSV file, a label that
#' begins with `=`, `+`, `-` or `@` gets an apostrophe in front, so that a spreadsheet does not take it for a formula.
#'
#' @inheritParams project_ccm
#' @param to,steps Whole numbers: the last year, or how many steps to take. By default, enough steps for 50 years.
#' @param start A whole number: the launch year. By default the population's latest, or 0 if it has no `year`, or 1993
#'   if `population` is left out.
#' @return A Shiny app object. Print it, or pass it to `shiny::runApp()`, to open it; Esc or Ctrl-C in R stops it.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapter 6. Blackwell.
#' @examplesIf rlang::is_installed("shiny")
#' sweden <- explore_projection()
#' westlands <- explore_projection(
#'   westlands2010, start = 2010, to = 2050, srb = 1.04, migration_timing = "end"
#' )
#' if (interactive()) {
#'   shiny::runApp(sweden)
#' }
#' @export
explore_projection <- function(population = cohortcast::sweden1993, mortality = NULL, fertility = NULL,
                               migration = NULL, ..., to = NULL, steps = NULL, start = NULL, by = NULL, srb = 1.05,
                               radix = NULL, migration_timing = c("even", "end"), migrant_births = TRUE,
                               open_group = c("auto", "pooled")) {
  check_no_dots(...)
  rlang::check_installed("shiny", "to explore a projection.", version = "1.7.0")
  typed <- list(
    population = if (missing(population)) as.name("sweden1993") else substitute(population),
    mortality = substitute(mortality), fertility = substitute(fertility), migration = substitute(migration)
  )
  start <- start %||% if (missing(population)) 1993L
  settings <- ccm_settings(migration_timing, migrant_births, open_group)
  components <- gather_ccm(population, mortality, fertility, migration)
  keys <- find_keys(rlang::enquo(by), c(list(population), components$data))
  launch <- suppressMessages(as_launch(population, keys, start, to, steps %||% 1, steps_given = !is.null(steps)))
  rates <- suppressMessages(as_rates(components, keys, srb, radix))

  given <- c(list(population = population), components$data)
  conventions <- c(list(srb = srb, radix = radix, open_group = settings$open_group), settings$conventions)
  # The argument that each table came in, and the user's variables, which the code must not assign to.
  source_of <- c(population = "population", components$args[names(components$data)])
  taken <- unlist(lapply(Filter(is.language, typed), all.vars))
  model <- list(
    sources = name_sources(given[unique(source_of)], typed, taken),
    source_of = source_of,
    taken = taken,
    keys = join_keys(c(list(population = launch$table), rates), keys)$keys,
    start = launch$from,
    to = if (is.null(to %||% steps)) launch$from + launch$width * ceiling(50 / launch$width) else launch$to,
    width = launch$width,
    conventions = conventions[!mapply(identical, conventions, usual_conventions[names(conventions)])]
  )
  # With one population there is nothing else to choose, so its faults belong in the console.
  if (row_count(model$keys) == 1) {
    fault <- run_script(write_script(model), model)$error
    if (!is.null(fault)) stop(fault)
  }
  shiny::shinyApp(explorer_page(model), explorer_server(model), options = list(host = "127.0.0.1"))
}

# What the code need not say.
usual_conventions <- list(
  srb = 1.05, radix = NULL, open_group = "auto", migration_timing = "even", migrant_births = TRUE
)

# For each table its `data`, the `name` that the code calls it by, and the `origin` of a name that is not the user's.
name_sources <- function(given, typed, taken) {
  Map(function(data, arg, expression) {
    if (is.symbol(expression) && !grepl("^[.]([.][0-9]+)?$", as.character(expression))) {
      return(list(data = data, name = as.character(expression)))
    }
    name <- free_name(paste0("given_", arg), taken)
    text <- if (is.call(expression)) deparse(expression, width.cutoff = 70, nlines = 11)
    origin <- if (length(text) %in% 1:10 && !"." %in% all.vars(expression)) {
      paste(name, "<-", paste(text, collapse = "\n"))
    } else {
      sprintf("# %s is the table that you gave as `%s`.", name, arg)
    }
    list(data = data, name = name, origin = origin)
  }, given, names(given), typed[names(given)])
}

free_name <- function(name, taken) {
  utils::tail(make.unique(c(unique(taken), name), sep = "_"), 1)
}
