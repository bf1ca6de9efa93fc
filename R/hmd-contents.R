# Finds out what a file of the Human Mortality or Fertility Database holds. `sheet` is from `read_hmd_cells()`.

# The words for each value, and for each sex of a life table, in the databases' titles and in file names.
hmd_clues <- list(
  value = list(
    title = c(
      population = "population size", deaths = "\\bdeaths\\b", exposure = "exposure", births = "\\bbirths\\b",
      mx = "death rates", e0 = "life expectancy at birth"
    ),
    name = c(
      population = "population", deaths = "deaths", exposure = "expos", births = "births",
      mx = "(?<![a-z])mx(?![a-z])|death.?rates", e0 = "e0per"
    )
  ),
  sex = list(
    # "France, Total Population" is a country's name, as against "Civilian Population".
    title = c(female = "\\bfemales?\\b", male = "\\bmales?\\b", total = "\\btotal\\b(?! population)|both sexes"),
    name = c(female = "fltper", male = "mltper", total = "bltper")
  )
)

# The argument `arg` as the title states it, else as `given`, else as the file's name suggests.
settle_hmd <- function(sheet, arg, given) {
  find <- function(patterns, text) names(patterns)[vapply(patterns, grepl, TRUE, x = text, perl = TRUE)]
  clues <- hmd_clues[[arg]]
  titled <- find(clues$title, sheet$title)
  if (length(titled) == 1 && !is.null(given) && given != titled) {
    stop_input(
      "argument",
      sprintf("`%s` is \"%s\", but the title of %s says \"%s\".", arg, given, backtick(sheet$name), titled),
      i = sprintf("Drop `%s`, or take another file.", arg)
    )
  }
  if (length(titled) == 1 || !is.null(given)) {
    return(given %||% titled)
  }
  named <- find(clues$name, tolower(sheet$name))
  if (length(named) != 1) {
    stop_input(
      "unknown_contents",
      sprintf(
        "Neither the title nor the name of %s says %s.",
        backtick(sheet$name), if (arg == "sex") "which sex it is for" else "what it holds"
      ),
      i = sprintf("Set `%s` to %s.", arg, enumerate(format_value(names(clues$title)), "or"))
    )
  }
  inform_input(
    "contents_from_name",
    sprintf("Took `%s = \"%s\"` from the name of %s, because no title gives it.", arg, named, backtick(sheet$name)),
    i = sprintf("Set `%s` to confirm or change it.", arg)
  )
  named
}

# The Mortality Database's cohort files head their years of birth "Year", so only the title or the name shows them.
check_period_file <- function(sheet, remedy) {
  by_name <- "(?<![a-z])c(mx|exposures|deaths)|ltcoh|e0coh|_lexis"
  is_cohort <- any(c("cohort", "ardy") %in% names(sheet$cells)) ||
    grepl("\\(cohort|cohort \\d+x\\d|birth cohort|triangle|parallelogram", sheet$title) ||
    (!grepl("period", sheet$title) && grepl(by_name, sheet$name, ignore.case = TRUE, perl = TRUE))
  if (is_cohort) {
    stop_hmd_layout(sheet$name, "is by birth cohort or Lexis triangle, but projections need calendar years", remedy)
  }
}

# Says which columns are left out.
inform_of_unused_columns <- function(sheet, used) {
  unused <- setdiff(names(sheet$cells), c("country", "year", "age", used))
  if (length(unused) > 0) {
    inform_input("columns_dropped", sprintf("Left out %s of %s.", enumerate(backtick(unused)), backtick(sheet$name)))
  }
}

# Counts for both sexes are the sum of the two, and their rate lies between the two.
check_hmd_totals <- function(sheet, numbers, value) {
  if (value == "e0" || !all(sex_levels %in% names(numbers))) {
    return(invisible())
  }
  total <- numbers$total
  if (value == "mx") {
    gap <- pmax(pmin(numbers$female, numbers$male) - total, total - pmax(numbers$female, numbers$male))
    # Among the last few survivors, the rounding of exposures shows in the rates.
    is_off <- gap > 2e-6 + 1e-3 * total & total < 0.3
  } else {
    # Each of the three is rounded, to two decimals or to whole people.
    parts <- rowSums(cbind(numbers$female, numbers$male), na.rm = TRUE)
    is_off <- abs(parts - total) > if (all(total == round(total), na.rm = TRUE)) 1.01 else 0.05
  }
  problem <- if (value == "mx") "does not lie between `Female` and `Male`" else "is not `Female` plus `Male`"
  warn_of_hmd_totals(sheet, which(is_off), problem, sex_levels)
}

# The Fertility Database's files by birth order give the total first, and then orders 1 to 5+.
check_birth_orders <- function(sheet, numbers) {
  if (length(numbers) == 6) {
    rounding <- if (names(numbers)[[1]] == "total") 0.1 else if (names(numbers)[[1]] == "tfr") 0.005 else 1e-4
    is_off <- abs(Reduce(`+`, numbers[-1]) - numbers[[1]]) > rounding
    warn_of_hmd_totals(sheet, which(is_off), "is not the sum of the birth orders", names(numbers))
  }
}

warn_of_hmd_totals <- function(sheet, rows, problem, columns) {
  if (length(rows) > 0) {
    shown <- utils::head(rows, 3)
    cells <- lapply(columns, function(column) paste(column, sheet$cells[[column]][shown]))
    warn_input(
      "totals_differ",
      sprintf("The total in %s %s on %s.", backtick(sheet$name), problem, count_of(length(rows), "line")),
      bullets(sprintf("Line %d has %s", sheet$line[shown], do.call(paste, c(cells, sep = ", "))), length(rows)),
      i = "The file was edited, or holds something else. Download it again unless you meant this."
    )
  }
}
