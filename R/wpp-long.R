# Makes the long table of a block from a UN file, by its known columns and without guessing.

# Every block passes here. `settings$is_wpp` says that the user has called it the UN's.
lengthen_any_block <- function(block, settings) {
  columns <- new_wpp_columns(column_names(block$header))
  if (!isTRUE(settings$is_wpp) && !is_wpp_block(block, columns)) {
    return(with_wpp_reminder(lengthen_block(block, settings), columns, settings))
  }
  block <- without_repeated_wpp_rows(without_wpp_separators(block, columns), columns)
  columns <- with_given_roles(columns, block, settings)
  if (has_known_numbers(block, columns, settings)) {
    lengthen_wpp(apply_codes(block, settings$codes), columns, settings)
  } else if (isTRUE(settings$is_wpp)) {
    lengthen_edited_wpp(block, columns, settings)
  } else {
    with_wpp_reminder(lengthen_block(block, settings), columns, settings)
  }
}

lengthen_wpp <- function(block, columns, settings) {
  choice <- choose_wpp_numbers(block, columns, settings)
  block <- choice$block
  taken <- columns[choice$taken, ]
  values <- column_values(block, choice$taken, settings)$values
  down <- wpp_labels_down(block, columns, choice$measure)
  across <- wpp_labels_across(taken)
  across <- across[setdiff(names(across), names(down))]
  cells <- vctrs::new_data_frame(c(
    if (nrow(taken) > 1) lapply(down, vctrs::vec_rep, nrow(taken)) else down,
    lapply(across, function(labels) vctrs::vec_rep_each(as_labels(labels), length(block$rows))),
    list(.value = values)
  ))
  notes <- c(
    describe_wpp_columns(block, columns, choice), block$wpp_notes, choice$notes,
    if (choice$measure == "population") describe_wpp_day(block, columns, taken)
  )
  long <- new_long(block$name, cells, wpp_keys(down, columns), choice$value, 1, notes, list(was_named = TRUE))
  long$is_of_mothers <- choice$measure %in% c("fx", "births", "percent") && are_mothers_ages(levels(cells[[".age"]]))
  long <- with_wpp_sex(add_stated(without_empty_wpp_years(long), character(), settings), block, choice, settings)
  long$scale <- settings$scale %||% wpp_scale(choice, values)
  if (is.null(settings$scale) && may_count_persons(taken, values)) {
    long <- with_doubtful_wpp_unit(long, columns, settings)
  }
  check_wpp_labels(long)
  long <- without_rival_wpp_ages(long)
  check_not_wpp_percent(long)
  long
}

# Percentages are of the TFR if their ages start with the youngest mothers.
are_mothers_ages <- function(labels) {
  length(labels) > 0 && min(match_age(labels)$age, Inf, na.rm = TRUE) %in% 10:15
}

# The columns of labels, as factors. Those of the age, year and sex get the names that a long table has for them.
wpp_labels_down <- function(block, columns, measure) {
  is_dimension <- columns$role %in% c("year", "sex", "age")
  is_label <- columns$role %in% c("country", "code", "variant", "indicator", "type", "label") |
    (columns$role == "unknown" & !block$numeric & columns$heading != "")
  down <- lapply(block$columns[is_dimension | is_label], function(x) if (is.factor(x)) x else as_labels(x))
  names(down) <- make.unique(ifelse(is_dimension, paste0(".", columns$role), columns$heading)[is_dimension | is_label])
  # The portal gives every indicator an age and a sex, such as 15-49 for the TFR.
  if ("indicator" %in% columns$role) {
    is_ageless <- measure %in% c("tfr", "srb", "e0", "NRR", "IMR", "Q5")
    down$.age <- if (nlevels(down[[".age"]]) > 1 || !is_ageless) down[[".age"]]
    down$.sex <- if (nlevels(down[[".sex"]]) > 1 || !measure %in% c("fx", "tfr", "srb")) down[[".sex"]]
  }
  down
}

# The label of each column that was `taken`, for the dimension that runs across them.
wpp_labels_across <- function(taken) {
  switch(taken$role[[1]],
    one_year = list(.year = taken$heading),
    one_age = list(.age = taken$heading),
    measure = if (all(taken$sex != "")) list(.sex = taken$sex)
  )
}

# The place and the variant, and any other column without which rows would repeat.
wpp_keys <- function(down, columns) {
  named <- function(role) columns$heading[columns$role == role]
  place <- named("country")
  is_ambiguous <- length(named("code")) == 1 && !determines(down[[place]], down[[named("code")]])
  variant <- Filter(function(key) nlevels(down[[key]]) > 1, named("variant"))
  keys <- c(if (is_ambiguous) named("code") else place, variant)
  dimensions <- intersect(c(".year", ".sex", ".age"), names(down))
  for (other in setdiff(names(down), c(keys, dimensions))) {
    is_told <- any(vapply(down[keys], determines, TRUE, down[[other]]))
    n_apart <- function(by) max(group_rows(down[c(by, dimensions)], length(down[[place]])))
    if (!is_told && n_apart(c(keys, other)) > n_apart(keys)) {
      keys <- c(keys, other)
    }
  }
  intersect(names(down), keys)
}

with_wpp_sex <- function(long, block, choice, settings) {
  is_sexless <- long$is_of_mothers || choice$measure %in% c("fx", "births", "tfr", "srb", "NRR")
  if (is_sexless || !is.null(long$cells[[".sex"]]) || !is.null(settings$sex)) {
    return(long)
  }
  sex <- wpp_sex(block)
  if (!is.null(sex)) {
    long$cells$.sex <- relabel(rep.int(1L, nrow(long$cells)), sex)
    long$notes <- c(long$notes, sprintf("From the title or the file's name: `sex` is %s.", sex))
  } else if (choice$measure %in% c("population", "deaths", "mx")) {
    long$notes <- c(long$notes, "The file names no sex. If it is for one sex, say which with `sex`.")
  }
  long
}

check_wpp_labels <- function(long) {
  for (role in c("age", "year", "sex")) {
    labels <- levels(long$cells[[paste0(".", role)]])
    bad <- if (length(labels) > 0) labels[!is_readable(role, labels)]
    if (length(bad) > 0) {
      fact <- sprintf("It has %s among its labels, which is not a valid %s.", format_value(bad[[1]]), role)
      stop_layout(long$name, fact, "Correct it, say what it means in `codes`, or end the table with `n_max`.", role)
    }
  }
}

describe_wpp_columns <- function(block, columns, choice) {
  taken <- columns[choice$taken, ]
  is_numbers <- columns$role %in% wpp_number_roles | (columns$role == "unknown" & block$numeric)
  unused <- columns$heading[setdiff(which(is_numbers), choice$taken)]
  dimensions <- columns[columns$role %in% c("age", "year", "sex"), ]
  from <- if (nrow(taken) > 3) count_of(nrow(taken), "column") else enumerate(backtick(taken$heading))
  sources <- sprintf("`%s` from %s", c(dimensions$role, choice$value), c(backtick(dimensions$heading), from))
  c(
    sprintf("Recognised the UN's columns, and took %s.", paste(sources, collapse = "; ")),
    if (length(unused) > 0) sprintf("Did not use the other numbers: %s.", enumerate(backtick(unused), shown = 4))
  )
}
