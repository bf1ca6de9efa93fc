# Rounds the tables of `as_export_tables()` to whole people who still add up.

# Each figure goes up or down so that its group, a position in `totals`, adds up to that total. Without a group, or
# where the total is NA, it goes to the nearest whole number.
round_to_totals <- function(values, groups = rep(NA, length(values)), totals = double()) {
  input <- list(values = as.double(values), groups = as.integer(groups), totals = as.double(totals))
  call_engine(rs_round_to_totals, input)$rounded
}

gross_signs <- c(immigration = 1, emigration = -1)

# For each row of the totals, the row before it if its flows make up the change since then, and else NA. They do not
# where years or ages were filtered out.
balanced_since <- function(tables) {
  totals <- tables$totals
  key <- group_rows(.subset(totals, tables$keys), row_count(totals))
  before <- replace(seq_along(key) - 1L, !duplicated(key), NA)
  if (tables$kind == "simulation") {
    return(before)
  }
  change <- totals$population - totals$population[before]
  signs <- flow_signs[names(flow_signs) %in% tables$flows]
  replace(before, !parts_add_up(totals, signs, change), NA)
}

parts_add_up <- function(totals, signs, sum) {
  length(signs) > 0 & (abs(net_flow(totals, signs) - sum) <= 1e-6 + 1e-10 * totals$population) %in% TRUE
}

# `before` is from `balanced_since()`.
round_export_tables <- function(tables, before) {
  exact <- tables
  counts <- c("population", tables$count, tables$flows, tables$quantiles)
  round_each <- function(data) {
    columns <- intersect(counts, names(data))
    data[columns] <- lapply(.subset(data, columns), round_to_totals)
    data
  }
  tables$totals <- round_each(tables$totals)
  tables$cells <- round_each(tables$cells)
  tables$by_band <- if (!is.null(tables$by_band)) round_each(tables$by_band)
  # Medians do not add up before rounding either.
  if (tables$kind != "simulation") {
    tables$totals <- balance_flows(tables$totals, exact$totals, tables$flows, before)
    date <- group_rows(.subset(tables$cells, c(tables$keys, "year")), row_count(tables$cells))
    for (column in intersect(c("population", tables$count, tables$flows), names(tables$cells))) {
      tables$cells[[column]] <- round_to_totals(exact$cells[[column]], date, tables$totals[[column]])
    }
    tables$cells <- keep_quantiles_around(tables$cells, exact$cells, tables$quantiles)
  }
  tables$by_age <- if (!is.null(tables$by_age)) tables$cells[names(tables$by_age)]
  tables
}

# Rounds the flows to the change in the rounded population, and the gross flows to the rounded migration.
balance_flows <- function(totals, exact, flows, before) {
  round_parts <- function(signs, target) {
    rows <- seq_along(target)
    parts <- unlist(Map(`*`, .subset(exact, names(signs)), signs), use.names = FALSE)
    parts <- matrix(round_to_totals(parts, rep(rows, length(signs)), target), length(rows))
    # Adding 0 turns a negative zero into a plain one.
    lapply(seq_along(signs), function(i) signs[[i]] * parts[, i] + 0)
  }
  signs <- flow_signs[names(flow_signs) %in% flows]
  totals[names(signs)] <- round_parts(signs, totals$population - totals$population[before])
  if (all(c("migration", names(gross_signs)) %in% flows)) {
    is_net <- parts_add_up(exact, gross_signs, exact$migration)
    totals[names(gross_signs)] <- round_parts(gross_signs, replace(totals$migration, !is_net, NA))
  }
  totals
}

# A population may be rounded away from its nearest whole number. It must not cross one of its quantiles by that.
keep_quantiles_around <- function(cells, exact, quantiles) {
  for (name in quantiles) {
    has_crossed <- exact[[name]] >= exact$population & cells[[name]] < cells$population |
      exact[[name]] <= exact$population & cells[[name]] > cells$population
    cells[[name]] <- ifelse(has_crossed %in% TRUE, cells$population, cells[[name]])
  }
  cells
}
