# Refuses a table with several rows for one cell, and says what tells them apart.

# `used` are the positions of the columns that were read, and `keys` all the keys of the call.
check_no_repeats <- function(table, data, used, keys) {
  grids <- table$grids
  repeats <- which(grids$age[-1] == grids$age[-length(grids$age)]) + 1L
  repeats <- repeats[!repeats %in% grids$first]
  if (length(repeats) == 0) {
    return(invisible())
  }
  grid <- findInterval(repeats, grids$first)
  schedule <- match(TRUE, table$schedules$grid %in% grid)
  age <- grids$age[[repeats[[match(table$schedules$grid[[schedule]], grid)]]]]
  cells <- schedule_cells(table, schedule)
  rows <- sort(cells$row[cells$age == age])
  is_measure <- fold_case(names(data)) %in% measure_names | names(data) %in% area_quantiles(data)
  others <- .subset(data, setdiff(which(!is_measure), used))
  differs <- vapply(others, function(x) vctrs::vec_unique_count(vctrs::vec_slice(x, rows)) > 1, TRUE)
  is_label <- !vapply(others, function(x) is.double(x) && !inherits(x, c("haven_labelled", "integer64")), TRUE)
  apart <- others[if (any(differs & is_label)) differs & is_label else differs]
  stop_input(
    "repeated",
    sprintf("`%s` has more than one row for some cells.", table$arg),
    x = sprintf("Rows %s are for the same cell: %s.", enumerate(rows, shown = 4), name_cells(table, schedule, age)),
    repeat_remedies(table, apart, keys)
  )
}

# `apart` are the unread columns in which the repeated rows differ.
repeat_remedies <- function(table, apart, keys) {
  are_counts <- all(names(table$values) %in% c("population", "exposure", "moves", flow_names, further_flow_names))
  if (length(apart) == 0) {
    remedy <- if (are_counts) "Drop the extra rows, or add them up." else "Keep one of them."
    return(c(i = paste("No other column tells them apart.", remedy)))
  }
  differ <- sprintf("They differ in %s.", enumerate(backtick(names(apart))))
  is_sex <- is.null(table$schedules$sex) & unlist(Map(stands_for_sex, apart, names(apart)))
  if (any(is_sex)) {
    remedy <- "%s If %s holds the sexes, rename it to `sex`, with the values \"female\" and \"male\"."
    return(c(i = sprintf(remedy, differ, backtick(names(apart)[is_sex][[1]]))))
  }
  if ("gender" %in% fold_case(names(apart))) {
    return(c(i = paste(differ, if (are_counts) "Add them up over `gender`." else "Keep one value of `gender`.")))
  }
  ends <- c("from", "to")
  keys <- setdiff(keys, c(setdiff(".sim", names(table$keys)), if (table$arg %in% c("moves", "transitions")) ends))
  absent <- keys[!fold_case(keys) %in% fold_case(as.character(names(table$keys)))]
  by <- valid_text(c(keys, names(apart)))
  by <- ifelse(by == make.names(by), by, backtick(by))
  by <- if (length(by) == 1) by else sprintf("c(%s)", toString(by))
  dates <- names(apart)[is.null(table$schedules$year) & grepl("^(time|period|date|yr)|year", fold_case(names(apart)))]
  c(
    key_remedies(table, differ, by, are_counts),
    i = if (length(dates) > 0) sprintf("If %s holds the years, rename it to `year` instead.", backtick(dates[[1]])),
    i = if (length(absent) > 0) {
      sprintf("If that is %s under another name, give it one name in all tables.", enumerate(backtick(absent), "or"))
    }
  )
}

key_remedies <- function(table, differ, by, are_counts) {
  # As a key, the kind of people would make students and prisoners rival scenarios.
  if (table$arg == "special") {
    return(c(
      i = paste(differ, "If they are kinds of people in one place, such as students and prisoners, add them up."),
      i = sprintf("If they are areas or scenarios, use `by = %s`, and name the column alike in all tables.", by)
    ))
  }
  or_else <- ". If they are parts of one population, you can add them up instead."
  c(i = sprintf("%s Use `by = %s`%s", differ, by, if (are_counts) or_else else ", or keep one of them."))
}
