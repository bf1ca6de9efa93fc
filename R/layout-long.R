# Stages 3 and 4 of the reader: from a block to its meaning, and from both to the long table.

# What the columns of a block mean:
# - `value`: the name of the measure, and `was_named`: whether the user named its columns.
# - `roles`: the positions of the columns of ages, years and sexes, named by their role.
# - `positions`: those of the columns of values, with their `headings` and the dimensions that run `across` them.
# - `others`: those of the other columns of labels.
# - `why`: for each column, the reason that it holds no values, or NA.
new_meaning <- function(value, was_named, roles, positions, headings, across, others, why) {
  mget(names(formals()))
}

# One row for each number of the file `name`:
# - `cells`: `.value`, the factors `.age`, `.year` and `.sex` where the file has them, and the other labels.
# - `keys`: the names of the labels that tell rows apart.
# - `value`: the name of the measure, and `scale`: what `.value` must be multiplied by.
# - `notes`: the sentences of the message, and `evidence`: what the verification may know.
# - `by_age_reached`, added later: whether the file calls its ages "age reached".
new_long <- function(name, cells, keys, value, scale = 1, notes = character(), evidence = list()) {
  mget(names(formals()))
}

names_age_reached <- function(names) {
  any(grepl("(^|[^a-z])age[ _.-]?reached($|[^a-z])", fold_words(names)))
}

lengthen_block <- function(block, settings) {
  block <- apply_codes(block, settings$codes)
  meaning <- find_meaning(block, settings)
  names <- column_names(block$header)
  block <- drop_grand_total(block, meaning, settings)
  stubs <- take_stubs(block, meaning$roles, meaning$others)
  rows <- rows_of_measure(stubs, meaning$value, block$name)
  if (!is.null(rows$kept)) {
    block <- keep_rows(block, rows$kept)
    stubs <- lapply(stubs, function(column) drop_unused(column[rows$kept]))
    stubs <- stubs[startsWith(names(stubs), ".") | !vapply(stubs, function(x) identical(levels(x), ""), TRUE)]
  }
  scales <- settings$scale %||% find_scales(block, meaning, stubs)
  refused <- names(Filter(function(arg) identical(settings[[arg]], NA), role_meanings))
  stubs <- explain_stubs(stubs, setdiff(names(role_meanings), c(names(meaning$across), refused)))
  numbers <- column_values(block, meaning$positions, settings)
  role_names <- rlang::set_names(ifelse(names == "", seq_along(names), names)[meaning$roles], names(meaning$roles))
  check_role_labels(block, stubs, role_names, meaning$across, numbers$values, meaning$value)
  labels <- choose_keys(stubs, names[meaning$others][block$numeric[meaning$others]], length(block$rows))
  long <- new_long(
    name = block$name,
    cells = stack_cells(labels$columns, meaning$across, numbers$values, length(block$rows)),
    keys = c(labels$keys, intersect("series", names(meaning$across))),
    value = meaning$value,
    notes = c(
      describe_rows(block), describe_marks(numbers$marks), if (numbers$has_dashes) "Read a lone dash as 0.",
      describe_columns(names, meaning$roles, names(meaning$across), meaning$positions, meaning$value)
    ),
    evidence = list(
      titles = describing_titles(block), headings = meaning$headings$text, was_named = meaning$was_named,
      left_out = rbind(unused_columns(block, meaning, labels$dropped), rows$left_out)
    )
  )
  long$by_age_reached <- names_age_reached(names[meaning$roles["age"]])
  add_stated(with_scale(long, scales), describing_titles(block), settings)
}

find_meaning <- function(block, settings) {
  names <- column_names(block$header)
  given <- locate_columns(block, settings$value_columns, "value_columns")
  roles <- find_roles(block, settings, given)
  is_free <- !seq_along(names) %in% roles
  # A heading that spans columns of codes says nothing of the values.
  is_code <- mentions(names, "code_column") & is_label_name(names) & cumsum(block$zone & !is_label_name(names)) == 0
  may_hold_values <- block$numeric & is_free & !is_code
  headings <- parse_headings(block$header, may_hold_values | seq_along(names) %in% given, is.na(roles["age"]))
  value <- settings$value
  chosen <- if (is.null(given)) {
    choose_values(block, headings, is_free, value)
  } else {
    list(positions = given, why = rep("not among the `value_columns`", length(names)), is_named = TRUE)
  }
  positions <- chosen$positions
  across <- without_roles(heading_dimensions(headings[positions, ], names[positions]), roles, block)
  others <- setdiff(which(may_be_labels(block, headings)), c(roles, positions))
  why <- replace(chosen$why, is_named(names, "row_number_column"), "these are row numbers")
  new_meaning(value, chosen$is_named, roles, positions, headings[positions, ], across, others, why)
}

# The last row is compared with those above it before it goes.
drop_grand_total <- function(block, meaning, settings) {
  if (!ends_with_grand_total(block, meaning$positions, meaning$roles)) {
    return(block)
  }
  without_grand_total(block, column_values(block, meaning$positions, settings)$values, meaning$value)
  block$footer_rows <- block$footer_rows + 1L
  keep_rows(block, -length(block$rows))
}

# The columns of numbers that are neither values nor labels. `dropped` names those that proved to be no labels.
unused_columns <- function(block, meaning, dropped) {
  names <- column_names(block$header)
  used <- c(meaning$roles, meaning$positions, meaning$others[!names[meaning$others] %in% dropped])
  unused <- setdiff(which(block$numeric), used)
  shown <- ifelse(names == "", paste("column", seq_along(names)), backtick(names))
  new_left_out(shown[unused], meaning$why[unused])
}

# A role that a column has may not vary across the headings too.
without_roles <- function(across, roles, block) {
  for (role in intersect(names(across), names(roles))) {
    if (length(unique(across[[role]])) > 1) {
      name <- column_names(block$header)[[roles[[role]]]]
      fact <- sprintf("Both the column %s and the headings give the %s.", backtick(name), role)
      stop_layout(block$name, fact, c(
        sprintf("If the headings do not give the %s, name one column in `value_columns`.", role),
        sprintf("If the column does not give the %s, set `%s_column = NA`.", role, role)
      ))
    }
  }
  across[setdiff(names(across), names(roles))]
}

# Numbers may be labels, as codes are, unless their heading is blank or speaks of a measure, an age, a year or a sex.
may_be_labels <- function(block, headings) {
  names <- column_names(block$header)
  has_dimension <- paste0(headings$year, headings$sex, headings$age) != ""
  is_measured <- names == "" | has_dimension | !is.na(measure_of(headings$text))
  !mentions(names, "side_column") & !is_named(names, "row_number_column") & !(block$numeric & is_measured)
}

# One scale, or one for each cell. A column of units wins over the headings, and they over the titles.
find_scales <- function(block, meaning, stubs) {
  value <- meaning$value
  by_row <- scale_in_columns(stubs, value)
  if (!is.null(by_row)) {
    return(if (length(by_row) == 1) by_row else rep(by_row, length(meaning$positions)))
  }
  by_column <- scale_in_headings(meaning$headings$text, value, scale_in_titles(describing_titles(block), value))
  if (length(unique(by_column)) == 1) by_column[[1]] else rep(by_column, each = length(block$rows))
}

# The stubs are repeated for each column of values, and the headings for each row.
stack_cells <- function(stubs, across, values, n_rows) {
  n_columns <- length(values) / n_rows
  names(across) <- ifelse(names(across) == "series", "series", paste0(".", names(across), recycle0 = TRUE))
  vctrs::new_data_frame(c(
    if (n_columns > 1) lapply(stubs, vctrs::vec_rep, n_columns) else stubs,
    lapply(across, function(labels) vctrs::vec_rep_each(as_labels(labels), n_rows)),
    list(.value = values)
  ))
}
