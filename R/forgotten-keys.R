# Notices a forgotten key where no cell repeats: each year, or each table, is of another area.

area_pattern <- paste0(
  "(^|_)(area|region|country|county|state|province|district|municipality|city|town|township|ward|tract|place|",
  "location|loc|geo|geography|nation|territory|canton|commune|kommune?|prefecture|department|borough|parish|zone|",
  "nuts|fips|iso|cntry|land|pop_?name)[0-9]?_?(name|code|id)?$"
)

# Columns that say when and how figures were made, which may well differ from year to year and table to table.
provenance_pattern <- paste0(
  "source|date|time|period|year|census|note|comment|status|flag|type|kind|method|variant|version|revision|release|",
  "vintage|edition|file|sheet|table|unit|measure|indicator|variable|series|quality|basis|estimate|project|forecast|",
  "observ|provisional|survey|wave|round|decade|interval|label|ref|url|(^|_)(src|data|as_of|era|step|age)($|_)"
)

# Warns of, or mentions, an unread column whose value changes between the schedules of a key. Adds to the table the
# `unread` labels that are the same throughout. Only the first and last row of each schedule are looked at.
note_unread_labels <- function(table, data, used) {
  others <- which(!names(data) %in% usual_names)
  others <- others[!others %in% used]
  if (length(others) == 0) {
    return(table)
  }
  names <- gsub("[ .]", "_", fold_case(names(data)[others]))
  is_area <- grepl(area_pattern, names)
  is_text <- vapply(.subset(data, others), function(x) is.character(x) || is.factor(x), TRUE)
  is_code <- is_area & vapply(.subset(data, others), is.numeric, TRUE)
  is_ours <- names %in% c("gender", age_names, "age_reached") | names == ""
  first <- row_at(table$order, table$schedules$start)
  last <- row_at(table$order, table$schedules$start + schedule_sizes(table) - 1L)
  for (i in which(!is_ours & (is_code | is_text & (is_area | !grepl(provenance_pattern, names))))) {
    values <- labels_by_schedule(.subset2(data, others[[i]]), first, last)
    if (!is.null(values)) {
      table <- note_unread_column(table, names(data)[[others[[i]]]], values, is_area[[i]])
    }
  }
  table
}

# `NULL` unless the column has the same label in the `first` and `last` row of each schedule.
labels_by_schedule <- function(column, first, last) {
  values <- if (is.null(dim(column))) plain_key(column[first])
  if (!is.null(values) && !anyNA(values) && identical(values, plain_key(column[last]))) values
}

note_unread_column <- function(table, name, values, is_area) {
  if (all(values == values[[1]])) {
    table$unread[[fold_case(name)]] <- list(name = name, value = values[[1]])
  } else if (!is.double(values) || all(values %% 1 == 0)) {
    point_out_change(table, name, values, is_area)
  }
  table
}

plain_key <- function(x) {
  as.vector(if (inherits(x, "haven_labelled")) labelled_text(x) else plain_numbers(x))
}

# `values` has one element for each schedule.
point_out_change <- function(table, name, values, is_area) {
  schedules <- table$schedules
  later <- seq_along(values)[-1]
  changes <- later[values[later] != values[later - 1L] & schedules$key[later] == schedules$key[later - 1L]]
  if (length(changes) == 0) {
    return(invisible())
  }
  pair <- changes[[1]] - 1:0
  # A label that differs between the sexes, or that holds the year, only restates them.
  restates <- !all(starts_date(table)[changes]) || grepl(schedules$year[[pair[[1]]]], valid_text(values[[pair[[1]]]]))
  if (restates && !is_area) {
    return(invisible())
  }
  # Beside an area's code, its name may change.
  has_area_key <- any(grepl(paste0(area_pattern, "|code|id$"), fold_case(as.character(names(table$keys)))))
  signal <- if (is_area && !has_area_key) warn_input else inform_input
  signal(
    "forgotten_key",
    sprintf(
      "%s changes within `%s`, but is not named in `by`, so all rows count as one population.",
      backtick(name), table$arg
    ),
    bullets(paste("It is", format_value(values[pair]), "for", name_cells(table, pair))),
    i = sprintf("If the populations differ, name %s in `by`. If they are one, drop the column.", backtick(name))
  )
}

# A reference or a parent is another area by design.
labels_to_compare <- function(table) {
  if (!isTRUE(table$arg %in% c("reference", "parent", "totals", "target"))) names(table[["unread"]])
}

# Borrowing another area's rates is common, so this is a message.
inform_if_areas_differ <- function(tables) {
  seen <- list()
  for (table in tables) {
    for (name in labels_to_compare(table)) {
      label <- c(table$unread[[name]], arg = table$arg)
      first <- seen[[name]] <- seen[[name]] %||% label
      if (is.character(first$value) == is.character(label$value) && first$value != label$value) {
        return(inform_input(
          "forgotten_key",
          sprintf(
            "%s is %s in `%s` but %s in `%s`. It is not named in `by`, so the tables are used together.",
            backtick(first$name), format_value(first$value), first$arg, format_value(label$value), label$arg
          ),
          i = "If you meant this, drop the column from one of them. If not, filter both to the same value."
        ))
      }
    }
  }
}
