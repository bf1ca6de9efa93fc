# Decides which of the other columns of labels are keys.

# Keys are the fewest columns that tell the rows apart. Those that repeat a key stay as plain columns, and those
# that repeat the age, the sex or the year go. `numbered` names the stubs that hold numbers.
choose_keys <- function(stubs, numbered, n_rows) {
  has_role <- seq_along(stubs) %in% match(c(".age", ".year", ".sex"), names(stubs))
  roles <- stubs[has_role]
  others <- stubs[!has_role]
  given <- as.character(names(others))
  numeric <- given %in% numbered
  is_echo <- vapply(seq_along(others), function(i) repeats_role(others[[i]], given[[i]], numeric[[i]], roles), TRUE)
  sizes <- vapply(others, nlevels, 0L)
  is_place <- mentions(given, "place_column")
  is_code <- numeric | mentions(given, "code_column")
  is_key <- is_kept <- logical(length(others))
  group <- relabel(rep.int(1L, n_rows), "")
  ranked <- order(numeric, -sizes, is_code, -vapply(others, function(column) mean(nchar(levels(column))), 0))
  for (i in ranked[!is_echo[ranked]]) {
    is_kept[[i]] <- TRUE
    if (determines(group, others[[i]])) {
      is_key[[i]] <- all(!is_key, is_place[[i]], !is_code[[i]])
    } else if (!numeric[[i]] || is_numbered_key(others[[i]], given[[i]], c(roles, list(group)), n_rows)) {
      is_key[[i]] <- TRUE
      id <- if (nlevels(group) == 1) as.integer(others[[i]]) else group_rows(list(group, others[[i]]), n_rows)
      group <- relabel(id, as.character(seq_len(max(id))))
    } else {
      is_kept[[i]] <- FALSE
    }
  }
  is_reserved <- fold_case(given) %in% c("year", "sex", "series", age_names, measure_names) | startsWith(given, ".")
  names <- make.unique(paste0(ifelse(is_reserved, "file_", ""), given)[is_kept], sep = "_")
  list(
    columns = c(roles, rlang::set_names(others[is_kept], names)),
    keys = names[is_key[is_kept]],
    # If ages alone tell the rows apart, every column of numbers is determined by the age, without being a code for it.
    dropped = given[!is_kept & (!is_echo | numeric & !is_label_name(given))]
  )
}

# If the numbers under a heading such as "North region" change with the age, they are values and not codes of places.
holds_values_by_age <- function(column, name, roles) {
  nlevels(roles[[".age"]]) > 1 && nlevels(column) > length(column) / 2 &&
    !mentions(name, "code_column") && !is_named(name, "place_column")
}

repeats_role <- function(column, name, is_numeric, roles) {
  is_role_name <- mentions(name, role_meanings)
  if (is_numeric && holds_values_by_age(column, name, roles)) {
    return(TRUE)
  }
  if (mentions(name, "place_column") || !any(nlevels(column) > 1, is_role_name)) {
    return(FALSE)
  }
  among <- roles[names(roles) != ".year" | is_numeric | is_role_name]
  # A number for each series would split every population by age.
  is_series <- nlevels(roles[[".age"]]) > 1 && determines(column, roles$.age)
  is_series || any(vapply(among, determines, TRUE, column))
}

is_numbered_key <- function(column, name, known, n_rows) {
  is_label_name(name) && !mentions(name, role_meanings) ||
    all(is_bare_number(levels(column))) && nlevels(column) <= n_rows / 2 && anyDuplicated(group_rows(known, n_rows)) > 0
}
