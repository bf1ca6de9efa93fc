# Checks immigration and emigration where a migration table keeps them apart.

has_gross_flows <- function(table) {
  any(gross_names %in% names(table$values))
}

check_keys_beside_gross_flows <- function(keys) {
  clash <- keys[fold_case(keys) %in% gross_names]
  if (length(clash) > 0) {
    stop_input(
      "argument",
      sprintf("`%s` cannot be a key beside gross flows, because that name stands for one of them.", clash[[1]]),
      i = "Leave it out of `by` and the groups, or give the key another name, such as `scenario`."
    )
  }
}

check_gross_flows <- function(table) {
  remedy <- "Give those who arrive and those who leave as positive numbers, and 0 where nobody moves."
  lapply(names(table$values), check_values, table = table, remedy = remedy)
  table
}

# A step of `width` years takes `width * emigration_rate` of the people. Narrower groups share their mean rate.
check_emigration_rates <- function(table, width) {
  rates <- table$values[["emigration_rate"]]
  cells <- if (!is.null(rates)) cells_outside(table, rates, c(0, (1 + 1e-12) / width))
  if (length(cells$row) == 0) {
    return(invisible())
  }
  all <- schedule_cells(table, unique(cells$schedule))
  own_width <- table$grids$group_width[table$schedules$grid[all$schedule]]
  group <- group_rows(list(all$schedule, all$age %/% width), length(all$row))
  taken <- sum_groups(rates[all$row] * pmin(own_width, width, na.rm = TRUE), group)[group]
  stop_cells(
    table, "emigration_rate", sprintf("removes more people than there are in a step of %s", count_of(width, "year")),
    keep_cells(cells, cells$row %in% all$row[taken > 1 + 1e-12]),
    paste(
      sprintf("Give emigrants per person and year, which is at most %s.", format_value(1 / width)),
      "If these are per 100, per 1,000 or for a whole step, divide them. If they are counts, name them `emigration`."
    )
  )
}

# The gross flows among the columns of `data`, or `NULL`. A key or a column of text is none.
gross_flows_beside <- function(data, keys) {
  names <- gross_names[has_columns(data, gross_names) & !gross_names %in% fold_case(as.character(keys))]
  if (length(names) > 0) {
    columns <- rlang::set_names(.subset(data, match(names, fold_case(names(data)))), names)
    columns <- Filter(function(x) is.numeric(x) && length(x) == row_count(data), columns)
    if (length(columns) > 0) lapply(columns, function(x) as.double(plain_numbers(x)))
  }
}

# Compares the flows in `table$compared` with the net migration in use, and drops them.
warn_if_gross_flows_differ <- function(table) {
  gross <- table[["compared"]]
  if (is.null(gross)) {
    return(table)
  }
  column <- function(name) c(table$values, gross)[[name]] %||% 0
  counts <- lapply(migrant_count_names, column)
  # Three counts that were rounded apart can be 1 out.
  are_whole <- all(unlist(counts) %% 1 == 0, na.rm = TRUE)
  is_off <- abs(counts[[1]] - counts[[2]] + counts[[3]]) > pmax(0.001 * (counts[[2]] + counts[[3]]), are_whole) |
    abs(column("migration_rate") + column("emigration_rate")) > 0.02 * column("emigration_rate")
  cells <- cells_outside(table, as.double(is_off %in% TRUE), c(0, 0))
  if (length(cells$row) > 0) {
    net <- enumerate(backtick(names(table$values)))
    warn_input(
      "rates_disagree",
      sprintf("`%s` has %s, which does not agree with its %s.", table$arg, net, enumerate(backtick(names(gross)))),
      cell_bullets(table, cells),
      i = sprintf("Only the net figures are used. To use the gross flows instead, drop %s.", net)
    )
  }
  table$compared <- NULL
  table
}
