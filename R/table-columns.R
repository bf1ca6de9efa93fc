# Finds the columns of a user's table.

# The columns that hold numbers rather than labels. None of them can be a key.
measure_names <- c(
  "population", "births", "deaths", "exposure", "migration", "migration_rate", "fx", "srb",
  "sx", "mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"
)
age_names <- c("age", "agegroup", "age_group", "age group", "age.group")
flow_names <- c("births", "deaths", "migration")

# Migration is net or gross, and each comes as counts or as rates. Beside net migration, a key may have a gross name.
net_names <- c("migration", "migration_rate")
gross_names <- c("immigration", "emigration", "emigration_rate")
migration_names <- c(net_names, gross_names)
migrant_count_names <- c("migration", "immigration", "emigration")

# The flows that gross migration, `project_multistate()` and `constrain_to()` add.
further_flow_names <- c("immigration", "emigration", "moves_in", "moves_out", "adjustment")
signed_names <- c("migration", "migration_rate", "adjustment")

# Names match in any letter case, except `lx` and `Lx`, which differ in nothing else.
fold_case <- function(names) {
  folded <- usual_folded[match(names, usual_names)]
  if (anyNA(folded)) {
    folded[is.na(folded)] <- tolower(valid_text(names[is.na(folded)]))
  }
  folded
}

# Looking names up is much quicker than `tolower()`, and a small projection does little else.
usual_names <- c(
  "LX", measure_names, age_names, "age_reached", "year", "sex", "Age", "AgeGroup", "NFx", "NMx", "LFx", "LMx", "Fx"
)
usual_folded <- ifelse(usual_names %in% c("Lx", "LX"), usual_names, tolower(usual_names))

# The position of each of `wanted` among the columns, or NA.
find_columns <- function(data, wanted, arg) {
  folded <- fold_case(names(data))
  positions <- match(fold_case(wanted), folded)
  has_twins <- any(match(folded, folded) != seq_along(folded))
  for (i in if (has_twins) which(folded[positions] %in% folded[duplicated(folded)])) {
    exact <- which(names(data) == wanted[[i]])
    if (length(exact) != 1) {
      twins <- names(data)[folded == folded[[positions[[i]]]]]
      stop_input(
        "column",
        sprintf("`%s` has more than one column for `%s`: %s.", arg, wanted[[i]], enumerate(backtick(twins))),
        i = "Drop or rename all but one."
      )
    }
    positions[[i]] <- exact
  }
  names(positions) <- wanted
  positions
}

has_columns <- function(data, wanted) {
  match(fold_case(wanted), fold_case(names(data)), 0L) > 0L
}

require_columns <- function(data, wanted, arg) {
  absent <- wanted[!has_columns(data, wanted)]
  if (length(absent) > 0) {
    stop_missing_column(data, backtick(absent[[1]]), arg)
  }
}

# The first of `age_names` that the table has, or else "age".
age_column_name <- function(data) {
  age_names[[which.max(has_columns(data, age_names))]]
}

# Where a table has both, `age` is used.
is_by_age_reached <- function(data) {
  has_columns(data, "age_reached") && !any(has_columns(data, age_names))
}

stop_age_reached <- function(arg) {
  stop_input(
    "column",
    sprintf("`%s` is by `age_reached`, but is needed by `age` here.", arg),
    x = "`age_reached` is a cohort's age at the end of a step, which is half a step above its mean age during it.",
    i = "Do not rename the column. Give a table by age at the time of the event or the count.",
    i = "`project_ccm()`, `project_multistate()` and `simulate_ccm()` take rates by `age_reached` as they are.",
    i = "For mortality, `life_table()` makes a table by `age` from `qx` or `sx` by `age_reached`."
  )
}

# The first of `choices`, each a set of columns, that the table has in full.
choose_columns <- function(data, choices, arg) {
  present <- fold_case(names(data))
  for (choice in choices) {
    if (all(choice %in% present)) {
      return(choice)
    }
  }
  describe <- function(set) paste0(backtick(set[[1]]), if (length(set) > 1) sprintf(" (with `%s`)", set[[2]]))
  half <- Find(function(choice) length(choice) > 1 && choice[[1]] %in% present, choices)
  remedy <- sprintf("It has `%s`. Join `%s` to it, or give that name to the column that holds it.", half[1], half[2])
  stop_missing_column(data, vapply(choices, describe, ""), arg, if (!is.null(half)) remedy)
}

stop_missing_column <- function(data, wanted, arg, remedy = NULL) {
  stop_input(
    "column",
    sprintf("`%s` needs a column %s.", arg, enumerate(wanted, "or")),
    x = sprintf("Its columns are %s.", enumerate(backtick(names(data)), shown = 12)),
    i = remedy %||% conversion_remedy(data, wanted) %||%
      "Rename the column that holds it. Letter case does not matter, except between `lx` and `Lx`."
  )
}

# Columns that look like the one `wanted`, but would give wrong numbers under its name.
conversions <- data.frame(
  has = c("tx", "px", "tfr", "fx", "ex", "mx", gross_names),
  wanted = c("Lx", "qx", "fx", "tfr", "e0", "e0", "migration", "migration", "migration"),
  remedy = c(
    "Do not rename `Tx`. For each population, in order of age, add `Lx = Tx - c(Tx[-1], 0)`.",
    "Do not rename `px`. Add `qx = 1 - px`.",
    "`tfr` is for all ages together, so do not rename it. `scale_fertility()` brings rates by age to that level.",
    "`fx` is by age, so do not rename it. Give its sum times the width of the age groups as `tfr`.",
    "Keep only the rows of age 0, drop `age`, and then rename `ex` to `e0`.",
    "A life expectancy is needed, not death rates. Take `e0` from `ex` at age 0 in their `life_table()`.",
    rep(paste(
      "Net migration is needed here, so do not rename a gross flow. Add `migration = immigration - emigration`,",
      "with 0 for a count that you lack, and `migration_rate = -emigration_rate` if you have that rate."
    ), 3)
  )
)

conversion_remedy <- function(data, wanted) {
  applies <- has_columns(data, conversions$has) & backtick(conversions$wanted) %in% wanted
  if (any(applies)) conversions$remedy[[which.max(applies)]]
}

# `nrow()` spends most of its time looking for a method.
row_count <- function(data) {
  .row_names_info(data, 2L)
}

# A key keeps its type. A column with a `role`, which is "year", "sex" or "age", becomes plain numbers or text.
label_column <- function(data, position, arg, role = NULL) {
  if (is.na(position)) {
    return(NULL)
  }
  column <- .subset2(data, position)
  if (!typeof(column) %in% c("character", "integer", "double", "logical") || length(column) != row_count(data)) {
    stop_input(
      "column",
      sprintf("Column `%s` of `%s` must hold one label in each row.", names(data)[[position]], arg),
      x = sprintf("It is %s.", describe_object(column)),
      i = "Turn it into text, a factor or numbers."
    )
  }
  if (is.object(column) && !is.null(role)) plain_labels(column, role) else column
}

number_column <- function(data, position, arg) {
  column <- .subset2(data, position)
  if (is.object(column)) {
    column <- if (inherits(column, "haven_labelled")) labelled_amounts(column) else plain_numbers(column)
  }
  if (length(column) == row_count(data) && (is.numeric(column) || (is.logical(column) && all(is.na(column))))) {
    return(as.double(column))
  }
  text <- if (is.character(column) || is.factor(column)) valid_text(column)
  unreadable <- utils::head(which(is.na(suppressWarnings(as.numeric(text))) & !is.na(text)), 1)
  stop_input(
    "column",
    sprintf("Column `%s` of `%s` must hold numbers, not <%s>.", names(data)[[position]], arg, class(column)[[1]]),
    x = sprintf("Row %d holds %s.", unreadable, format_value(text[unreadable])),
    i = "Convert it to numbers. Take care with any thousands separators and decimal commas.",
    i = if (is.factor(column)) "Use `as.numeric(as.character(x))`: `as.numeric()` alone gives a factor's codes."
  )
}

# A key or a column of text that has one of these names is no flow.
further_flows <- function(data, keys) {
  is_label <- vapply(data, function(column) is.character(column) || is.factor(column), TRUE)
  setdiff(intersect(further_flow_names, fold_case(names(data))[!is_label]), fold_case(keys))
}

has_ages <- function(data) {
  any(has_columns(data, c(age_names, "age_reached")))
}
