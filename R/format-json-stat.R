# Reads JSON-stat into a `cube`: a dataset or a collection of version 2, or a bundle of datasets of version 1.

# The parser calls itself once for each level. JSON-stat needs about ten.
max_json_depth <- 100

json_stat_cube <- function(text, name, sheet) {
  rlang::check_installed("jsonlite", "to read JSON-stat files.")
  check_json_outline(text, name)
  json <- tryCatch(jsonlite::parse_json(text), error = null_unless_late, warning = function(warning) NULL)
  datasets <- json_datasets(json %||% stop_cube(name, "It is not valid JSON."))
  if (length(datasets) == 0) {
    stop_input(
      "file",
      sprintf("%s is a JSON document, but holds no JSON-stat dataset.", backtick(name)),
      i = "Download the table as JSON-stat or CSV."
    )
  }
  chosen <- choose_dataset(datasets, sheet, name)
  cube <- dataset_cube(datasets[[chosen]], name)
  if (length(datasets) > 1) {
    taken <- format_value(names(datasets)[[chosen]])
    cube$notes <- c(sprintf("The file has %s. Used %s.", count_of(length(datasets), "dataset"), taken), cube$notes)
  }
  cube
}

# Refuses what would overflow the parser's stack or fill the memory, by the brackets and commas outside strings.
check_json_outline <- function(text, name) {
  bytes <- charToRaw(gsub("(?s)\\\\.", "", text, perl = TRUE, useBytes = TRUE))
  quotes <- grepRaw("\"", bytes, fixed = TRUE, all = TRUE)
  outside <- function(mark) {
    at <- grepRaw(mark, bytes, fixed = TRUE, all = TRUE)
    at[findInterval(at, quotes) %% 2L == 0L]
  }
  # The parser would skip a comment, and with it a quotation mark that was counted here.
  if (length(outside("/")) > 0) {
    stop_cube(name, "It is not valid JSON.")
  }
  opens <- sort(c(outside("["), outside("{")))
  depths <- seq_along(opens) - findInterval(opens, sort(c(outside("]"), outside("}"))))
  if (any(depths > max_json_depth)) {
    stop_cube(name, sprintf("Its brackets are nested more than %d deep.", max_json_depth))
  }
  # A cell may have a status beside its value, and the labels take some more.
  check_cube_size(length(outside(",")) %/% 3, name, "at least ")
}

# The member at a path of names, or `NULL` if the document has another shape.
json_at <- function(json, ...) {
  for (name in c(...)) {
    json <- if (is.list(json)) json[match(name, names(json))][[1]]
  }
  json
}

# The members of an array or an object as text, with `NA` for those that are neither a string nor a number.
json_strings <- function(json) {
  json <- as.list(json)
  is_plain <- lengths(json) == 1 & !vapply(json, is.list, TRUE)
  text <- rep(NA_character_, length(json))
  text[is_plain] <- cube_text(valid_text(vapply(json[is_plain], as.character, "")))
  text
}

json_string <- function(json, ...) {
  c(json_strings(list(json_at(json, ...))), NA)[[1]]
}

json_names <- function(json) {
  json_strings(names(json))
}

# The datasets of a document, under their names in a bundle or their labels in a collection.
json_datasets <- function(json) {
  is_dataset <- function(json) is.list(json_at(json, "dimension")) && "value" %in% names(json)
  items <- if (is_dataset(json)) list(json) else json_at(json, "link", "item") %||% json
  datasets <- Filter(is_dataset, as.list(items))
  names <- if (is.null(names(datasets))) vapply(datasets, json_string, "", "label") else json_names(datasets)
  rlang::set_names(datasets, ifelse(is.na(names), seq_along(names), names))
}

# Without `sheet`, the only dataset, or the only one by age.
choose_dataset <- function(datasets, sheet, name) {
  chosen <- if (is.numeric(sheet)) {
    match(sheet, seq_along(datasets))
  } else if (!is.null(sheet)) {
    match(fold_words(sheet), fold_words(names(datasets)))
  } else if (length(datasets) == 1) {
    1L
  } else {
    datasets_by_age(datasets)
  }
  if (length(chosen) != 1 || is.na(chosen)) {
    listed <- enumerate(format_value(names(datasets)), shown = 15)
    fact <- sprintf("It holds %s: %s.", count_of(length(datasets), "dataset"), listed)
    stop_layout(name, fact, "Set `sheet` to the name or position of one.", if (is.null(sheet)) "layout" else "argument")
  }
  chosen
}

datasets_by_age <- function(datasets) {
  names <- lapply(datasets, function(dataset) {
    dimensions <- json_at(dataset, "dimension")
    c(as.list(names(dimensions)), lapply(dimensions, json_at, "label"))
  })
  is_age <- mentions(json_strings(unlist(unname(names), recursive = FALSE)), "age_column")
  unique(rep(seq_along(datasets), lengths(names))[is_age])
}

dataset_cube <- function(dataset, name) {
  # Version 1 keeps these three among the dimensions.
  part <- function(what) json_at(dataset, what) %||% json_at(dataset, "dimension", what)
  ids <- json_strings(part("id"))
  check_dimension_names(ids, name)
  sizes <- json_strings(part("size"))
  if (length(sizes) != length(ids) || !all(grepl("^[1-9][0-9]{0,15}(e[+][0-9]{2})?$", sizes))) {
    stop_cube(name, "Its \"size\" does not give a number of categories, 1 or more, for each \"id\".")
  }
  n_cells <- check_cube_size(as.double(sizes), name)
  dimensions <- lapply(seq_along(ids), function(i) {
    json_dimension(json_at(dataset, "dimension", ids[[i]]), ids[[i]], as.double(sizes[[i]]), part("role"), name)
  })
  data <- json_values(json_at(dataset, "value"), json_at(dataset, "status"), n_cells, name)
  new_cube(name, dimensions, data$values, titles = setdiff(json_string(dataset, "label"), NA), notes = data$notes)
}

json_dimension <- function(json, id, size, roles, name) {
  category <- json_at(json, "category")
  codes <- json_codes(category)
  if (length(codes) != size || anyNA(codes) || anyDuplicated(codes) > 0) {
    fact <- "The dimension %s does not list its %s in order, once each."
    stop_cube(name, sprintf(fact, format_value(id), count_of(size, "category", "categories")))
  }
  by_code <- function(what) as.list(json_at(category, what))[match(codes, json_names(json_at(category, what)))]
  labels <- json_strings(by_code("label"))
  has_role <- vapply(c("metric", "time", "geo"), function(role) id %in% json_strings(json_at(roles, role)), TRUE)
  units <- if (!is.null(json_at(category, "unit"))) by_code("unit")
  new_dimension(
    names = c(setdiff(json_string(json, "label"), c(NA, "")), id),
    labels = ifelse(is.na(labels), codes, labels),
    codes = codes,
    # Eurostat gives no roles, and always these two names.
    role = c(names(has_role)[has_role], if (!is.null(units)) "metric", intersect(id, c("time", "geo")), "")[[1]],
    units = if (!is.null(units)) vapply(units, json_unit, "", USE.NAMES = FALSE),
    multipliers = if (!is.null(units)) vapply(units, json_multiplier, 0, name, USE.NAMES = FALSE)
  )
}

# The categories in order. The index is an array of them, or an object of their positions from 0, or absent.
json_codes <- function(category) {
  index <- json_at(category, "index")
  if (is.null(index)) {
    return(json_names(json_at(category, "label")))
  }
  if (is.null(names(index))) {
    return(json_strings(index))
  }
  json_names(index)[match(as.character(seq_along(index) - 1L), json_strings(index))]
}

json_unit <- function(unit) {
  words <- vapply(c("label", "base", "symbol", "multiplier"), function(what) json_string(unit, what), "")
  paste(unique(words[!is.na(words) & !is_bare_number(words)]), collapse = " ")
}

# A unit's "multiplier" is a power of ten. Where it is a word, such as "Thousands", it counts as the unit's text.
json_multiplier <- function(unit, name) {
  power <- json_string(unit, "multiplier")
  if (!grepl("[0-9]", power)) {
    return(NA_real_)
  }
  if (!grepl("^-?1?[0-9]$", power)) {
    fact <- sprintf("A unit has the \"multiplier\" %s, which is not a usual power of ten.", format_value(power))
    stop_cube(name, fact)
  }
  10^as.double(power)
}

# The `values` of all cells, and `notes`. A cell that is null, or that an object of values leaves out, is missing.
json_values <- function(value, status, n_cells, name) {
  values <- rep(NA_real_, n_cells)
  at <- json_positions(value, "value", n_cells, name)
  values[at] <- json_numbers(as.list(value), name)
  # Eurostat's first files wrapped the status, to set its labels beside it.
  status <- json_at(status, "value") %||% status
  flags <- json_strings(status)
  flagged <- if (length(status) == 1 && is.null(names(status))) {
    seq_len(n_cells)
  } else if (length(status) > 0) {
    json_positions(status, "status", n_cells, name)
  }
  # Offices that keep their tables as PC-Axis write its sign for nil as a status.
  nil <- flagged[flags %in% "-" & is.na(values[flagged])]
  values[nil] <- 0
  flags <- setdiff(flags, c(NA, "", "-"))
  list(values = values, notes = c(
    if (length(nil) > 0) "Read a cell whose status is a dash as 0.",
    if (length(flags) > 0) sprintf("Did not use the status of cells: %s.", enumerate(format_value(flags), shown = 5))
  ))
}

# The cells that the members of an array or an object stand for.
json_positions <- function(json, what, n_cells, name) {
  if (is.null(names(json))) {
    if (length(json) != n_cells) {
      fact <- "Its dimensions make %s, but its \"%s\" holds %s."
      stop_cube(name, sprintf(fact, count_of(n_cells, "cell"), what, format_count(length(json))))
    }
    return(seq_len(n_cells))
  }
  at <- as.double(replace(names(json), !grepl("^[0-9]{1,15}$", names(json), useBytes = TRUE), NA)) + 1
  bad <- which(is.na(at) | at > n_cells | duplicated(at))
  if (length(bad) > 0) {
    fact <- "Its \"%s\" has the position %s twice, or outside its %s."
    stop_cube(name, sprintf(fact, what, format_value(names(json)[[bad[[1]]]]), count_of(n_cells, "cell")))
  }
  at
}

# Some offices write numbers, or their signs for a missing one, as strings.
json_numbers <- function(cells, name) {
  numbers <- rep(NA_real_, length(cells))
  is_number <- vapply(cells, is.numeric, TRUE, USE.NAMES = FALSE)
  numbers[is_number] <- as.double(unlist(cells[is_number], use.names = FALSE))
  others <- which(!is_number | is.infinite(numbers))
  others <- others[!vapply(cells[others], is.null, TRUE)]
  text <- json_strings(cells[others])
  text[is.na(text)] <- "[...]"
  parsed <- parse_numbers(text, list(decimal = ".", thousands = ""))
  bad <- attr(parsed, "unreadable")
  if (length(bad) > 0) {
    stop_cube(name, sprintf("Its \"value\" holds %s, which is not a number.", format_value(text[[bad[[1]]]])))
  }
  replace(numbers, others, parsed)
}
