# Sets a projection against a table of observed counts, and says what could mislead.

# `data` holds the two data frames, `projected` and `observed`. Gives the paired counts, and their `labels` for `by`.
compare_tables <- function(data, by) {
  known <- find_keys(rlang::quo(NULL), data)
  remembered <- unlist(lapply(data, keys_of))
  is_sexless_ccm <- all(has_columns(data$projected, flow_names)) && !has_sex_column(data$projected)
  data <- Map(lengthen_lecture, data, "population", names(data))
  keys <- comparison_keys(data, union(known, setdiff(by, cell_labels)), remembered)
  own_labels <- setdiff(by, c(keys, cell_labels))
  owner <- ifelse(has_columns(data$projected, own_labels), "projected", "observed")
  tables <- lapply(rlang::set_names(names(data)), function(arg) {
    table <- as_population(data[[arg]], keys, arg, age = "optional")
    if (arg %in% owner) {
      table$tags <- vctrs::vec_duplicate_id(vctrs::new_data_frame(.subset(data[[arg]], own_labels[owner == arg])))
    }
    table
  })
  if (is_sexless_ccm && any(sexes_in(tables$observed) != sex_female)) {
    stop_input(
      "sex",
      "`projected` has no `sex`, which in a cohort-component projection means women, but `observed` has men too.",
      i = "Keep only the women of `observed`, or give `projected` a column `sex`."
    )
  }
  inform_if_areas_differ(tables)
  pairs <- pair_cells(tables$projected, tables$observed)
  if (row_count(pairs) == 0) {
    stop_no_common_cells(tables)
  }
  inform_of_lone_keys(tables, pairs, by)
  if (!"year" %in% by) {
    inform_of_launch_year(tables$projected, pairs)
  }
  labels <- lapply(rlang::set_names(by), function(name) {
    if (name %in% own_labels) {
      arg <- owner[own_labels == name]
      rows <- pairs[[paste0(arg, "_tag")]]
      if (!anyNA(rows)) vctrs::vec_slice(label_column(data[[arg]], match(name, names(data[[arg]])), arg), rows)
    } else {
      pair_labels(name, pairs, tables)
    }
  })
  lost <- by[vapply(labels, is.null, TRUE)]
  if (length(lost) > 0) {
    stop_input(
      "argument",
      sprintf("`by` cannot name `%s`, because one of the tables does not tell its values apart.", lost[[1]]),
      i = "Leave it out of `by`, or split both tables by that column."
    )
  }
  c(pairs[c("projected", "observed")], list(labels = vctrs::new_data_frame(labels, n = row_count(pairs))))
}

# A column that only one table has, such as a band of ages, is no key unless it tells that table's cells apart.
comparison_keys <- function(data, named, remembered) {
  keys <- named[named %in% remembered | has_columns(data$projected, named) & has_columns(data$observed, named)]
  candidates <- union(named, shared_labels(data$projected, data$observed))
  needed <- unique(unlist(lapply(data, keys_needed, keys, candidates)))
  if (!all(needed %in% named)) {
    inform_input("keys_found", sprintf("Matched the tables on %s too.", enumerate(backtick(setdiff(needed, named)))))
  }
  c(keys, needed)
}

pair_labels <- function(name, pairs, tables) {
  if (name == "sex" && !is.null(pairs[["sex"]])) {
    sex_factor(pairs$sex)
  } else if (name %in% cell_labels) {
    pairs[[name]]
  } else if (name %in% names(tables$projected$keys)) {
    vctrs::vec_slice(tables$projected$keys[[name]], pairs$key)
  } else {
    vctrs::vec_slice(tables$observed$keys[[name]], partner_keys(tables$projected, tables$observed)[pairs$key])
  }
}

stop_no_common_cells <- function(tables) {
  spans <- vapply(tables, function(table) {
    first <- name_cells(table, 1L, first_ages(table)[[1]])
    years <- if (length(years_in(table)) > 1) paste(", and has the years", enumerate(years_in(table), shown = 6))
    paste0(backtick(table$arg), " starts at ", first, years)
  }, "")
  stop_input(
    "no_common_cells",
    sprintf("`%s` and `%s` have no cell in common.", tables[[1]]$arg, tables[[2]]$arg),
    bullets(spans),
    i = "Check the keys, years, sexes and ages. A projection without `year` or `start` counts its years from 0."
  )
}

inform_of_lone_keys <- function(tables, pairs, by) {
  keys <- tables$projected$keys
  shared <- intersect(names(keys), names(tables$observed$keys))
  unmatched <- which(tabulate(pairs$key, row_count(keys)) == 0)
  if (length(unmatched) > 0) {
    inform_input(
      "keys_unmatched",
      "Some keys of `projected` have no cell in `observed`, and are left out.",
      bullets(paste("Left out:", describe_cells(vctrs::vec_slice(keys, utils::head(unmatched, 3)))), length(unmatched))
    )
  }
  if (vctrs::vec_duplicate_any(keys[union(shared, intersect(by, names(keys)))])) {
    lone <- enumerate(backtick(setdiff(names(keys), c(shared, by))), "or")
    inform_input(
      "keys_pooled",
      sprintf("`observed` has no %s, so each value is compared with the same counts, and the errors are pooled.", lone),
      i = "Name scenarios in `by` to get the errors of each. If these are parts of a whole, add them up first."
    )
  }
}

# A launch shows as a key's first year of several, in which every cell is as observed.
inform_of_launch_year <- function(projected, pairs) {
  schedules <- projected$schedules
  if (length(years_in(projected)) < 2) {
    return(invisible())
  }
  is_first <- pairs$year == schedules$year[match(pairs$key, schedules$key)]
  is_off <- abs(pairs$projected - pairs$observed) > 1e-9 * pairs$observed
  is_launch <- is_first & !pairs$key %in% pairs$key[is_first & is_off]
  if (any(is_launch)) {
    years <- sort(unique(pairs$year[is_launch]))
    inform_input(
      "launch_included",
      sprintf(
        "The errors include %s of the launch, in %s, where they are 0.",
        count_of(sum(is_launch), "cell"), enumerate(years)
      ),
      i = sprintf("Keep only `year > %d` to measure the projection alone, or use `by = year`.", max(years))
    )
  }
}
