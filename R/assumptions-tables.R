# Takes in the tables of `assumptions()`, which has no population to say which keys, years and ages are in use.

# The first table that is given may hold the later ones too.
gather_assumptions <- function(given) {
  first <- match(FALSE, vapply(given, is.null, TRUE))
  if (is.na(first)) {
    stop_input("argument", "There are no rates to sum up.", i = "Give any of `mortality`, `fertility` and `migration`.")
  }
  gather_components(given[[first]], names(given)[[first]], given[first:length(given)])
}

as_assumed_tables <- function(components, keys, srb, radix) {
  take <- function(name, as_table, ...) {
    data <- components$data[[name]]
    if (!is.null(data)) as_table(data, keys, components$args[[name]], ..., reached = TRUE)
  }
  tables <- list()
  tables$mortality <- take("mortality", as_mortality, choices = rates_first, radix = radix)
  tables$fertility <- take("fertility", as_fertility, srb = srb)
  tables$migration <- take("migration", as_migration)
  rates <- setdiff(names(tables$migration$values), migrant_count_names)
  if (length(rates) > 0) {
    tell <- if (length(tables) == 1) stop_input else inform_input
    tell(
      "migration_uncounted",
      sprintf("`%s` has `%s`, which gives no number of migrants without a population.", tables$migration$arg, rates),
      x = if (length(tables) > 1) "The result has no `migration`.",
      i = "`indicators()` of the projection gives the migrants of each step."
    )
    tables$migration <- NULL
  }
  tables
}

has_any_year <- function(tables) {
  any(vapply(tables, function(table) !is.null(table$schedules$year), TRUE))
}

# As in a projection, variants of tables without years start in year 0.
assumed_start <- function(start, tables, variants) {
  if (!is.null(start)) {
    return(check_whole(start))
  }
  if (!is.null(variants) && has_any_year(tables)) {
    stop_input(
      "argument", "With `variants`, the year in which the projection starts must be known.",
      i = "Give the launch year as `start`."
    )
  }
  if (!is.null(variants)) 0L
}

check_variants_have_tables <- function(variants, components) {
  data <- components$data
  check_no_variant_column(rlang::set_names(data, components$args[names(data)]))
  if (!is.null(data$fertility) && any(c("replacement_fertility", "momentum") %in% variants)) {
    require_component(components, "mortality", "Replacement fertility depends on how many girls live to be mothers.")
  }
}

# Like `join_keys()`, but no table comes first: the units are the keys that all tables agree on.
join_shared_keys <- function(tables, key_names) {
  inform_if_areas_differ(tables)
  keys <- tables[[1]]$keys
  for (table in tables[-1]) {
    keys <- vctrs::vec_slice(keys, has_keys_in(keys, table$keys, table$arg))
    if (row_count(keys) == 0) {
      headline <- sprintf("`%s` has none of the keys of the tables before it.", table$arg)
      stop_input("missing_cells", headline, i = "Spell the labels in the key columns the same way in every table.")
    }
    if (!all(names(table$keys) %in% names(keys))) {
      keys <- expand_keys(keys, table)
    }
  }
  keys <- sort_keys(keys[intersect(key_names, names(keys))])$distinct
  inform_of_unshared_keys(tables, keys)
  new_joined_keys(keys, lapply(tables, function(table) match_keys(keys, table)))
}

has_keys_in <- function(keys, others, arg) {
  shared <- intersect(names(keys), names(others))
  if (length(shared) == 0) rep(TRUE, row_count(keys)) else !is.na(compare_keys(keys[shared], others[shared], arg))
}

inform_of_unshared_keys <- function(tables, keys) {
  describe <- function(table) {
    left <- vctrs::vec_slice(table$keys, !has_keys_in(table$keys, keys, table$arg))
    if (row_count(left) > 0) {
      sprintf("From `%s`: %s", table$arg, enumerate(describe_cells(left), shown = 4))
    }
  }
  lines <- unique(unlist(lapply(tables, describe)))
  if (length(lines) > 0) {
    inform_input("keys_left_out", "Left out the keys that are not in every table.", bullets(lines))
  }
}

# The years in a step of the projection that the tables were most likely made for.
likely_step <- function(tables) {
  migration <- tables$migration
  widths <- unlist(lapply(tables, age_gaps))
  if (is.null(migration$schedules$year)) {
    return(min(if (length(widths) > 0) widths else 1L))
  }
  is_first <- starts_date(migration)
  dates <- lapply(migration$schedules, `[`, is_first)
  # Counts under a bare year are at least a step apart.
  is_bare <- utils::head(has_bare_year(migration)[is_first], -1)
  spacing <- diff(dates$year)[diff(dates$key) == 0 & (is_bare | length(widths) == 0)]
  periods <- if (length(c(widths, spacing)) == 0) pmax(dates$last_year - dates$year, 1L)
  candidates <- setdiff(c(widths, spacing, periods), NA)
  min(if (length(candidates) > 0) candidates else 1L)
}

# The widths of a table's age groups from 5 on, where infants are no longer kept apart.
age_gaps <- function(table) {
  grids <- table$grids
  places <- sequence(grids$size - 1L, from = grids$first)
  places <- places[grids$age[places] >= 5]
  grids$age[places + 1L] - grids$age[places]
}

inform_of_assumed_step <- function(migration, step) {
  if (any(migration$schedules$period != step)) {
    inform_input(
      "step_assumed",
      sprintf("The periods' counts in `%s` are shown for a step of %s.", migration$arg, count_of(step, "year")),
      i = "If the projection's steps have another length, give it in years as `width`."
    )
  }
}

# Cuts the tables down to the keys and years that are shown, and checks what is left.
check_assumed_tables <- function(tables, units, start, to, step) {
  in_use <- function(name, keep_in_force = keep_years_in_force) {
    table <- keep_keys(tables[[name]], units[[name]])
    first <- table$schedules$year[match(units[[name]], table$schedules$key)]
    keep_in_force(table, units[[name]], new_span(start %||% first %||% 0L, to, width = step))
  }
  if (!is.null(tables$mortality)) {
    mortality <- in_use("mortality")
    check_not_total(mortality, "Give rates by sex, or drop the `sex` column to use these for both.")
    tables$mortality <- check_mortality(mortality)
    check_sexes_present(mortality, sexes_in(mortality))
    check_newborns_survive(tables$mortality)
  }
  if (!is.null(tables$fertility)) {
    tables$fertility <- check_fertility(in_use("fertility"))
    judge_fertility(tables$fertility)
  }
  if (!is.null(tables$migration)) {
    migration <- in_use("migration", keep_migration_in_force)
    check_not_total(migration, "Give migration either by sex in all rows, or for both sexes together in all rows.")
    tables$migration <- check_migration(migration)
    check_sexes_present(migration, sexes_in(migration), "Add them; use 0 where nobody moves.")
  }
  tables
}
