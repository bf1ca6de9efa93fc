# A table may say the same thing in several columns, of which one is used. An edit to another must not pass unseen.

# Those of `names` that the table has as numbers, if they say more than the columns in use, `used`.
columns_to_compare <- function(data, names, used) {
  if (sum(names %in% fold_case(names(data))) <= length(used)) {
    return(NULL)
  }
  columns <- spare_numbers(data, names)
  events <- intersect(c("deaths", "births"), names(columns))
  # Without `lx`, the names `Dx` and `Ex` often stand for deaths and exposure. An `ex` that closes `qx` does not.
  is_closing <- identical(used, "qx") && !is.null(printed_expectancies(data))
  unsure <- c(if (is.null(columns[["lx"]])) c("dx", if (!is_closing) "ex"), if (is.null(columns[["exposure"]])) events)
  columns <- columns[setdiff(names(columns), c(unsure, if (length(events) == 0) "exposure"))]
  if (length(columns) > length(used)) columns
}

# Compares the columns in `table$compared`, and drops them.
warn_if_columns_disagree <- function(table) {
  compared <- names(table[["compared"]])
  if (is.null(compared)) {
    return(table)
  }
  found <- call_engine(rs_find_disagreement, list(table = table, tolerance = table[["tolerance"]] %||% 0.02))
  if (!is.null(found)) {
    show <- function(names) ifelse(names %in% c("deaths", "births"), sprintf("`%s / exposure`", names), backtick(names))
    rivals <- setdiff(compared, "exposure")
    warn_input(
      "rates_disagree",
      sprintf(
        "%s in `%s` do not agree, and only %s is used.", enumerate(show(found$columns)), table$arg, show(table$measure)
      ),
      cell_bullets(table, found["schedule"]),
      i = sprintf("Of %s, keep the one that you mean and drop the rest.", enumerate(backtick(rivals)))
    )
  }
  table$compared <- NULL
  table
}

# `mutate(Fx = fx / 2)` adds a second column instead of changing the first, and the exact name `fx` is the one in use.
inform_of_later_twins <- function(data, positions, arg) {
  folded <- fold_case(names(data))
  for (position in if (anyDuplicated(folded) > 0) positions) {
    twin <- max(which(folded == folded[[position]]))
    if (!identical(.subset2(data, twin), .subset2(data, position))) {
      used <- backtick(names(data)[[position]])
      inform_input(
        "twin_unused",
        sprintf("`%s` has both %s and `%s`, and only %s is used.", arg, used, names(data)[[twin]], used),
        i = sprintf("If you meant to change %s, spell its name with the same capital and small letters.", used)
      )
    }
  }
}

# Those of `names` that `data` has as numbers. A column that is not needed is never an error.
spare_numbers <- function(data, names) {
  positions <- match(fold_case(names), fold_case(names(data)))
  columns <- rlang::set_names(.subset(data, positions[!is.na(positions)]), names[!is.na(positions)])
  columns <- Filter(function(x) is.numeric(x) && length(x) == row_count(data), columns)
  lapply(columns, function(x) as.double(plain_numbers(x)))
}
