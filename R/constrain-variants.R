# Repeats a projection for each variant of its totals. A variant is a value of a key that only the totals have.

# A data frame with a row for each variant, or without columns if there are none. `shared` has each table's labels.
find_variants <- function(totals, shared, keys, projection) {
  variants <- vctrs::new_data_frame(n = 1L)
  for (arg in names(totals)) {
    absent <- keys[!has_columns(projection, keys) & !has_columns(variants, keys)]
    own <- variants_of(totals[[arg]], arg, c(shared[[arg]], names(variants)), absent)
    if (length(own) > 0) {
      variants <- repeat_for_variants(variants, own)
    }
  }
  variants
}

variants_of <- function(data, arg, shared, absent) {
  absent <- absent[has_columns(data, absent)]
  if (length(absent) == 0) {
    return(NULL)
  }
  shared <- shared[has_columns(data, shared)]
  labels <- lapply(find_columns(data, c(shared, absent), arg), label_column, data = data, arg = arg)
  labels <- vctrs::vec_unique(vctrs::new_data_frame(labels, n = row_count(data)))
  needed <- keys_needed(labels, shared, absent)
  variants <- sort_keys(labels[needed])$distinct
  # Districts that each lie in one county are parts of the counties, and no variants of them.
  is_nested <- vctrs::vec_unique_count(labels[shared]) > 1 && row_count(variants) == row_count(labels)
  if (!is_nested) variants
}

# Repeats the projection, or a table of totals, for the variants that it does not name.
repeat_for_variants <- function(data, variants) {
  variants <- variants[!has_columns(data, names(variants))]
  if (length(variants) == 0) {
    return(data)
  }
  variants <- vctrs::vec_unique(variants)
  rows <- as.double(row_count(data)) * row_count(variants)
  check_result_size(rows, variants, bytes = 8 * length(data), "Take fewer variants at a time")
  columns <- c(
    lapply(.subset(data, seq_along(data)), vctrs::vec_rep, row_count(variants)),
    vctrs::vec_rep_each(variants, row_count(data))
  )
  vctrs::new_data_frame(columns, n = as.integer(rows), cohortcast_wide_columns = attr(data, "cohortcast_wide_columns"))
}

# The variants of `project_variants()` are never parts of one population, so totals that lack them hold in each.
repeat_for_standard_variants <- function(data, arg, projection) {
  variant <- projection[["variant"]]
  is_standard <- is.factor(variant) && all(levels(variant) %in% names(variant_descriptions))
  if (!is_standard || has_columns(data, "variant") || vctrs::vec_unique_count(variant) == 1) {
    return(data)
  }
  inform_input(
    "variants_controlled",
    sprintf("`%s` has no `variant`, so every variant is scaled to the same totals.", arg),
    i = "To let them differ, give it a column `variant`, with rows for each."
  )
  repeated <- repeat_for_variants(data, vctrs::data_frame(variant = unique(variant)))
  remember_like(repeated, data, keys = c(known_keys(data), "variant"))
}

inform_of_variants <- function(variants) {
  if (length(variants) > 0) {
    inform_input(
      "repeated_for_variants",
      sprintf(
        "`projection` has no %s, so it is repeated for each of the %s in `totals`.",
        enumerate(backtick(names(variants)), "or"), format_count(row_count(variants))
      ),
      i = "If those are parts of the projection's people, and not variants, add them up in `totals` first."
    )
  }
}

# An unscaled year would pass for the variant's own figure.
warn_if_variant_lacks_year <- function(margin, table, cells, variant_names) {
  if (length(variant_names) == 0 || is.null(cells[["year"]])) {
    return(invisible())
  }
  variants <- sort_keys(table$keys[variant_names])
  dates <- vctrs::data_frame(variant = variants$id[cells$key], year = cells$year)
  covered <- vctrs::vec_unique(vctrs::vec_slice(dates, !is.na(margin$total_of_cell)))
  dates <- vctrs::vec_unique(dates)
  left <- vctrs::vec_slice(dates, dates$year %in% covered$year & !vctrs::vec_in(dates, covered))
  if (row_count(left) > 0) {
    warn_input(
      "variant_unscaled",
      sprintf("Some variants of `%s` lack a year that others have, so they are not scaled in it.", margin$table$arg),
      key_bullets(variants$distinct, left$variant, "no total", left$year),
      i = "Give every variant all the years. If they share past years, repeat those rows for each variant."
    )
  }
}
