# Finds the column that names the areas, and the keys that keep systems of them apart.

# The name of the `area` column, or `NULL` for a table of one area; the keys `by`; and whether the user named those.
find_area_keys <- function(area, by, population, parent, reserved) {
  named <- select_columns(by, list(population, parent), "by")
  area <- area_column(area, population, named)
  keys <- find_keys(rlang::quo(!!c(area, named %||% c(known_keys(population), known_keys(parent)), character())),
    list(population, parent), reserved
  )
  list(area = area, by = keys[!fold_case(keys) %in% fold_case(as.character(area))], is_by_named = !is.null(named))
}

area_column <- function(quosure, population, by) {
  area <- select_columns(quosure, list(population), "area")
  if (is.null(area)) {
    return(only_area_key(population, by))
  }
  if (length(area) != 1) {
    stop_input(
      "argument", sprintf("`area` must select one column, not %d.", length(area)),
      i = "Name the column of the smallest areas. Columns that separate sets of areas, such as countries, go in `by`.",
      i = "If only several columns together name an area, paste them into one."
    )
  }
  if (!can_be_key(area) || fold_case(area) %in% measure_names) {
    stop_input(
      "argument", sprintf("`area` must be the column that names the areas, not %s.", backtick(area)),
      i = "If that column does name them, rename it."
    )
  }
  area
}

can_be_key <- function(names) {
  !fold_case(as.character(names)) %in% c("year", "sex", age_names, "age_reached")
}

only_area_key <- function(population, by) {
  known <- unique(known_keys(population))
  known <- known[can_be_key(known) & !known %in% by]
  if (length(known) > 1) {
    stop_no_area(sprintf("`population` has the keys %s.", enumerate(backtick(known))))
  }
  if (length(known) == 0 && length(by) > 0) {
    stop_no_area("Each value of `by` is forecast on its own, without the help of the others.")
  }
  if (length(known) == 1) known
}

stop_no_area <- function(fact) {
  stop_input(
    "argument", "`area` is missing.", x = fact,
    i = "Name the column of the areas, as in `area = town`. Use `by` only to separate sets of areas, such as countries."
  )
}

# Without an area's column, repeated cells are most likely those of several areas.
as_area_table <- function(population, keys) {
  withCallingHandlers(
    as_population(population, c(keys$by, keys$area)),
    cohortcast_error_repeated = function(error) {
      others <- names(population)[can_be_key(names(population)) & !fold_case(names(population)) %in% measure_names]
      if (is.null(keys$area) && length(others) > 0) {
        stop_no_area(sprintf("`population` repeats its cells, and also has %s.", enumerate(backtick(others))))
      }
    }
  )
}
