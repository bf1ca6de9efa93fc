#' Explore a projection in the browser
#'
#' Makes a Shiny app in which you can see how a projection responds when you move sliders for fertility, life
#' expectancy and migration. The app shows the total population over time, the dependency ratios, and a population
#' pyramid that can be played through the years. An outline on the pyramid shows the launch year, which is the year
#' that the projection starts from.
#'
#' You can download the projection as a CSV file. The page also shows the R code that it has just run, so that you can
#' copy it into a script.
#'
#' The dependency ratios on the page are the numbers of people under 15, and of people aged 65 and over, per 100
#' people aged 15 to 64. They are 100 times the ratios that [indicators()] gives.
#'
#' @section The sliders:
#' Each slider changes the rates of every year from the launch year on, so rates that rise or fall over time still do
#' so. With all three sliders at 0, the result is the same as that of [project_ccm()] on the same tables.
#'
#' * **Fertility.** A change of \eqn{p} percent turns the fertility rate \eqn{F_x}{F(x)} of every age \eqn{x} into
#'   \eqn{F_x (1 + p / 100)}{F(x) (1 + p / 100)}.
#' * **Life expectancy.** Adding \eqn{d} years uses [scale_mortality()] to change each life table, so that its life
#'   expectancy at birth \eqn{e_0}{e0} becomes \eqn{e_0 + d}{e0 + d}.
#' * **Migration.** A change of \eqn{p} percent multiplies the counts and rates of the migration table by
#'   \eqn{1 + p / 100}. If there is no such table, the slider sets the number of net migrants per 1,000 people a year,
#'   and [migration_schedule()] spreads them over the ages.
#'
#' If the tables hold several populations, told apart by key columns such as an area, the page has a list from which
#' you choose one to project. If a setting cannot be met, or the rows of the chosen population have a fault, a message
#' appears in place of the results.
#'
#' @section Your data:
#' The app can be reached only from your own computer. It listens on the address 127.0.0.1, whatever
#' `options(shiny.host)` says, and loads nothing from the network. It has no password, so other people who are logged
#' in to the same computer can open it.
#'
#' The R code on the page refers to your tables by the names that you gave them, and never overwrites them. In the CSV
#' file, a label that begins with `=`, `+`, `-` or `@` gets an apostrophe in front, so that a spreadsheet does not
#' treat it as a formula.
#'
#' @inheritParams project_ccm
#' @param to,steps Whole numbers. Give either `to`, the last year of the projection, or `steps`, the number of steps
#'   to take. A step is as many years long as an age group is wide. By default, the app takes enough steps to cover 50
#'   years.
#' @param start A whole number: the launch year. By default it is the latest year in `population`, or 0 if that table
#'   has no `year` column. If you leave out `population`, the app shows [sweden1993] and starts in 1993.
#' @return A Shiny app object. To open the app, print the object or pass it to `shiny::runApp()`. To stop it, press
#'   Esc or Ctrl-C in R.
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

# The defaults of `project_ccm()`, which the generated code can leave out.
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
