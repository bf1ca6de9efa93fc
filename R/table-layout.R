# One table can stand for several: the wide layout of a lecture, or a long table with rates beside the population.

lecture_columns <- list(
  population = c(female = "NFx", male = "NMx"),
  Lx = c(female = "LFx", male = "LMx")
)

# Turns a wide table's pair of columns for `measure` into one, beside a column `sex`. Other tables stay as they are.
lengthen_lecture <- function(data, measure, arg) {
  positions <- find_columns(data, lecture_columns[[measure]], arg)
  if (is.na(positions[[1]]) || any(has_columns(data, c(measure, "sex")))) {
    return(data)
  }
  positions <- positions[!is.na(positions)]
  n_rows <- row_count(data)
  rows <- rep.int(seq_len(n_rows), length(positions))
  long <- .subset(data, -positions)
  for (i in seq_along(long)) {
    column <- long[[i]]
    long[[i]] <- if (is.null(attributes(column))) column[rows] else vctrs::vec_slice(column, rows)
  }
  long$sex <- rep(sex_levels[seq_along(positions)], each = n_rows)
  long[[measure]] <- unlist(lapply(positions, number_column, data = data, arg = arg), use.names = FALSE)
  wide_columns <- list()
  wide_columns[[measure]] <- names(data)[positions]
  vctrs::new_data_frame(long, n = length(rows), cohortcast_wide_columns = wide_columns)
}

is_projection <- function(data) {
  all(has_columns(data, c("population", flow_names)))
}

# `present` are the names of a table's columns. Beside a separate table of mortality, one such as `ex` does not count.
offers_mortality <- function(present, components) {
  is_wanted <- "mortality" %in% names(components) && is.null(components[["mortality"]])
  any(c("lfx", "sx", "Lx", "mx", "qx", if (is_wanted) lone_columns) %in% present)
}

# Takes each component that is `NULL` from the columns of `whole`, if it has them. `args` names the argument that
# each component came in.
gather_components <- function(whole, arg, components) {
  check_data_frame(whole, arg)
  present <- fold_case(names(whole))
  has <- function(...) any(c(...) %in% present)
  offers <- c(mortality = offers_mortality(present, components), fertility = has("fx"))
  # A projection's `migration` reports its past, and must not be taken for an assumption.
  has_migration <- any(offers) && (has(net_names) || !is.null(gross_flows_beside(whole, known_keys(whole))))
  offers[["migration"]] <- has_migration && !is_projection(whole)
  args <- names(components)
  names(args) <- args
  for (name in names(components)) {
    if (!is.null(components[[name]])) {
      check_component(components[[name]], name)
    } else if (offers[[name]]) {
      components[[name]] <- whole
      args[[name]] <- arg
    } else if (name == "migration" && has_migration) {
      inform_input(
        "migration_unused",
        sprintf(
          "The migration in `%s` is not used. Beside `births` and `deaths`, it is read as a record of the past.",
          arg
        ),
        i = "To project with it, pass it as `migration`."
      )
    }
  }
  list(data = components[!vapply(components, is.null, TRUE)], args = args, whole = whole, arg = arg)
}

# In `project_ccm(sweden1993, 1993, 2003)`, the years stand where the tables of rates belong.
check_component <- function(x, arg) {
  if (is.numeric(x) && length(x) == 1 && isTRUE(x >= 1700 && x <= 2300) && arg != "migration") {
    stop_argument(arg, "a data frame", x, i = sprintf("If this is a year, name its argument, as in `start = %s`.", x))
  }
  check_data_frame(x, arg)
}

# Counts of events beside a population are not taken for its rates unless the user says so.
own_events_remedy <- function(components, name) {
  counts <- c(if (name == "mortality") "deaths" else "births", "exposure")
  if (all(has_columns(components$whole, counts))) {
    sprintf("To use the %s in `%s`, give that table again as `%s`.", enumerate(backtick(counts)), components$arg, name)
  }
}

require_component <- function(components, name, remedy = NULL) {
  if (is.null(components$data[[name]])) {
    columns <- c(
      mortality = "`sx`, `Lx`, `mx`, `qx`, `lx`, `dx`, `ex`, or `deaths` with `exposure`", fertility = "`fx`"
    )
    stop_input(
      "argument",
      sprintf("`%s` is missing.", name),
      i = sprintf("Give a table with the columns `age` and %s.", columns[[name]]),
      i = if (!is.null(components$whole)) own_events_remedy(components, name),
      i = remedy
    )
  }
}
