# What `project_variants()` and `assumptions()` share: the key `variant`, and the words about it.

check_variants <- function(variants) {
  known <- names(variant_descriptions)
  remedy <- sprintf("The variants are %s.", enumerate(format_value(known), shown = length(known)))
  if (!(is.character(variants) || is.factor(variants)) || length(variants) == 0) {
    stop_argument("variants", "a character vector of one or more names", variants, i = remedy)
  }
  variants <- unique(as.character(variants))
  unknown <- setdiff(variants, known)
  if (length(unknown) > 0) {
    stop_input("argument", sprintf("There is no variant %s.", enumerate(format_value(unknown), "or")), i = remedy)
  }
  variants
}

check_migration_change <- function(migration_change) {
  check_number(migration_change, min = 0, max = 1)
}

# `tables` are under the names of their arguments.
check_no_variant_column <- function(tables) {
  found <- Filter(function(data) !is.null(data) && has_columns(data, "variant"), tables)
  if (length(found) > 0) {
    stop_input(
      "column",
      sprintf("`%s` has a column `variant`, but the result needs that name for its own key.", names(found)[[1]]),
      i = "To start from one of its values, keep only those rows and drop the column.",
      i = "To keep them all, give the column another name, such as `scenario`, and put that in `by`."
    )
  }
}

# Repeats each unit for every variant, which becomes the last key.
expand_by_variants <- function(joined, variants) {
  n_units <- row_count(joined$keys)
  unit <- rep(seq_len(n_units), each = length(variants))
  keys <- vctrs::vec_slice(joined$keys, unit)
  keys$variant <- rep(factor(variants, levels = variants), n_units)
  new_joined_keys(keys, lapply(joined$units, `[`, unit))
}

# The factor as the engine takes it.
variant_codes <- function(variant) {
  list(levels = as.list(levels(variant)), codes = as.integer(variant))
}

# `stuck` is the engine's, and `keys` has a row for each of its units.
warn_of_stuck_fertility <- function(stuck, keys) {
  if (length(stuck$unit) > 0) {
    facts <- ifelse(
      stuck$tfr == 0, "there are no births to scale", sprintf("the total fertility rate is only %.2f", stuck$tfr)
    )
    warn_input(
      "variant_fertility",
      "Some variants have a fertility of 0, because it is too low to be changed by the full amount.",
      key_bullets(keys, stuck$unit, facts, stuck$year),
      i = "Check `fertility`, or leave out these variants. `scale_fertility()` makes scenarios with other totals."
    )
  }
}

inform_if_nobody_to_vary <- function(migration, variants) {
  idle <- intersect(variants, c("low_migration", "high_migration"))
  if (length(idle) > 0 && !any(c(net_names, "immigration") %in% names(migration$values))) {
    inform_input(
      "variant_idle",
      sprintf(
        "There is no %s to vary, so %s cannot differ from the medium variant.",
        if (is.null(migration)) "`migration`" else "`immigration`", enumerate(format_value(idle))
      )
    )
  }
}

# `met` are the controls from `as_controls()`, and `data` the user's table of them.
inform_if_controls_overrule <- function(met, data, variants) {
  if (!is.null(met) && length(variants) > 1 && !has_columns(data, "variant")) {
    inform_input(
      "variants_controlled",
      sprintf(
        "`controls` has no `variant`, so all variants have the same %s wherever it gives a figure.",
        enumerate(backtick(control_figures[sort(unique(met$figure))]))
      ),
      i = "To let the variants differ, give `controls` a column `variant`, with rows for each variant."
    )
  }
}
