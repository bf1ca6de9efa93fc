# Reads a file into one long table, from those of its blocks that are parts of one table. A part has the `sheet`, the
# `block` (`NULL` if none was found), and the `long` table, or else the error that it gave.

read_long <- function(file, settings) {
  rlang::check_installed("readr", "to read files.")
  file <- open_file(file, settings$encoding, cubes = TRUE)
  if (file$kind %in% c("PC-Axis", "JSON-stat")) {
    return(lengthen_cube(read_cube(file, settings), settings))
  }
  if (file$kind != "text") {
    rlang::check_installed("readxl", "to read Excel files.")
    return(read_workbook(file, settings))
  }
  if (!is.null(settings$sheet)) {
    stop_layout(file$name, "`sheet` is set, but this is a text file.", "Leave `sheet` out.", "argument")
  }
  grid <- text_grid(file, settings$separator, settings$skip %||% 0L)
  long <- join_parts(lapply(find_blocks(grid, settings), new_part, settings), settings)
  long$notes <- c(describe_text_file(file, grid$separator), long$notes)
  long
}

read_workbook <- function(file, settings) {
  sheets <- with_workbook(file, readxl::excel_sheets(file$path))
  parts <- lapply(choose_sheets(file$name, sheets, settings$sheet), function(sheet) {
    blocks <- or_error(find_blocks(sheet_grid(file, sheet, settings$skip %||% 0L), settings))
    if (rlang::is_condition(blocks)) list(list(sheet = sheet, long = blocks)) else lapply(blocks, new_part, settings)
  })
  long <- join_parts(do.call(c, parts), settings)
  used <- enumerate(format_value(long$sheets), shown = 4)
  long$notes <- c(sprintf("The file has %s. Used %s.", count_of(length(sheets), "sheet"), used), long$notes)
  long
}

choose_sheets <- function(name, sheets, wanted) {
  if (is.null(wanted)) {
    return(sheets)
  }
  at <- if (is.numeric(wanted)) match(wanted, seq_along(sheets)) else match(fold_words(wanted), fold_words(sheets))
  if (anyNA(at)) {
    fact <- sprintf("It has no `sheet` %s.", format_value(wanted[is.na(at)][[1]]))
    stop_layout(name, fact, sprintf("Its sheets are %s.", enumerate(format_value(sheets), shown = 15)), "argument")
  }
  sheets[unique(at)]
}

or_error <- function(code) {
  tryCatch(code, cohortcast_error = identity)
}

new_part <- function(block, settings) {
  list(sheet = block$sheet, block = block, long = or_error(lengthen_any_block(block, settings)))
}

join_parts <- function(parts, settings) {
  is_candidate <- find_candidates(parts, settings$value)
  is_chosen <- choose_parts(parts, is_candidate, !is.null(settings$sheet), settings$value)
  stop_if_part_failed(parts, is_chosen, is_candidate)
  chosen <- parts[is_chosen]
  long <- stack_parts(lapply(chosen, with_year_of_sheet, settings))
  long$sheets <- unique(sheets_of(chosen))
  for (part in parts[!is_chosen & sheets_of(parts) %in% long$sheets]) {
    long$notes <- c(long$notes, sprintf("Left out the numbers in %s: they belong to another table.", place_of(part)))
  }
  long$notes <- union(long$notes, unlist(lapply(chosen, function(part) part$block$left_out)))
  long
}

sheets_of <- function(parts) {
  vapply(parts, function(part) part$sheet %||% "", "")
}

place_of <- function(part) {
  rows <- if (!is.null(part$block)) name_rows(seq(min(part$block$header_rows), max(part$block$rows)))
  paste(c(rows, if (!is.null(part$sheet)) paste("the `sheet`", format_value(part$sheet))), collapse = " of ")
}

# The text that tells each part from the others: its titles and its sheet's name, without those that all parts share.
captions_of <- function(parts) {
  titles <- lapply(parts, function(part) c(part$sheet, part$block$titles))
  vapply(titles, function(own) paste(setdiff(own, Reduce(intersect, titles)), collapse = " "), "")
}

# A rule narrows the choice, unless it would leave nothing.
narrow <- function(is_chosen, fits) {
  if (any(is_chosen & fits)) is_chosen & fits else is_chosen
}

# The parts that have a block, and are neither an index nor of another measure.
find_candidates <- function(parts, value) {
  is_candidate <- narrow(rep(TRUE, length(parts)), vapply(parts, function(part) !is.null(part$block), TRUE))
  is_candidate <- narrow(is_candidate, !mentions(sheets_of(parts), "side_sheet"))
  lone_headings <- vapply(parts, function(part) {
    if (sum(part$block$zone) == 1) join_cells(t(part$block$header[, part$block$zone])) else ""
  }, "")
  narrow(is_candidate, !is_other_measure(paste(captions_of(parts), lone_headings), value))
}

# Parts by age come before parts by year, and those before any other. Every sheet that the user has named takes part.
choose_parts <- function(parts, is_candidate, are_named, value) {
  has <- function(column) vapply(parts, function(part) column %in% names(part$long$cells), TRUE)
  is_chosen <- narrow(is_candidate, has(".value"))
  is_chosen <- narrow(is_chosen, if (any(is_chosen & has(".age"))) has(".age") else has(".year"))
  # If no rates by age were found, choose the parts whose titles name the rate, because their error is the useful one.
  is_titled <- is_candidate & mentions(captions_of(parts), paste0("measure_", value))
  if (value %in% rate_measures && any(is_titled) && !any(is_chosen & (is_titled | has(".age")))) {
    is_chosen <- is_titled
  }
  is_chosen | (are_named & !sheets_of(parts) %in% sheets_of(parts[is_chosen]))
}

# Captions such as "Births" beside "Deaths", and "Per cent" beside a count.
is_other_measure <- function(captions, value) {
  measures <- find_measure(captions)
  is_asked <- mentions(captions, paste0("measure_", value))
  (any(is_asked) & !is_asked & !is.na(measures)) | (any(value %in% count_measures) & mentions(captions, "ratio_word"))
}

# A candidate with the same columns of labels as a chosen one is a part of the table, and may not fail unseen.
stop_if_part_failed <- function(parts, is_chosen, is_candidate) {
  stubs <- lapply(parts, function(part) {
    if (!is.null(part$block)) fold_words(column_names(part$block$header)[!part$block$zone])
  })
  has_failed <- vapply(parts, function(part) rlang::is_condition(part$long), TRUE)
  for (part in parts[has_failed & (is_chosen | (is_candidate & stubs %in% stubs[is_chosen]))]) {
    if (length(parts) > 1 || !is.null(part$sheet)) {
      part$long$message <- paste0(part$long$message, "\nThis is in ", place_of(part), ".")
    }
    stop(part$long)
  }
}

with_year_of_sheet <- function(part, settings) {
  if (is.null(part$long$cells[[".year"]]) && is.null(settings$year) && any(is_date_label(part$sheet))) {
    part$long$cells$.year <- relabel(rep.int(1L, nrow(part$long$cells)), part$sheet)
  }
  part
}

stack_parts <- function(parts) {
  longs <- with_both_sexes(lapply(parts, `[[`, "long"))
  long <- longs[[1]]
  if (length(longs) == 1) {
    return(long)
  }
  shapes <- lapply(longs, function(one) c(sort(names(one$cells)), one$value, one$scale, age_name(one)))
  if (length(unique(shapes)) > 1) {
    stop_different_tables(parts)
  }
  cells <- lapply(with_days_from_titles(longs), `[[`, "cells")
  long$cells <- vctrs::vec_rbind(!!!cells)
  long$notes <- unlist(lapply(longs, `[[`, "notes"))
  for (field in c("titles", "headings", "left_out")) {
    long$evidence[[field]] <- unique(vctrs::list_unchop(lapply(longs, function(one) one$evidence[[field]])))
  }
  is_constant <- Reduce(`&`, lapply(cells, function(part) vapply(part[names(long$cells)], nlevels, 0L) == 1))
  differs <- names(long$cells)[is_constant & vapply(long$cells, nlevels, 0L) > 1]
  long$keys <- union(unlist(lapply(longs, `[[`, "keys")), differs[!startsWith(differs, ".")])
  if (anyDuplicated(groups_along(long, NULL)) > 0) label_parts(long, parts, vapply(cells, nrow, 0L)) else long
}

# Beside parts for females and males, one that is headed "Persons" and has no sex is their total.
with_both_sexes <- function(longs) {
  sexes <- match_sex(as.character(unlist(lapply(longs, function(long) levels(long$cells[[".sex"]])))))
  lapply(longs, function(long) {
    is_of_persons <- any(mentions(c(long$evidence$headings, long$evidence$titles), "persons"))
    if (all(each_sex %in% sexes) && is.null(long$cells[[".sex"]]) && is_of_persons) {
      long$cells$.sex <- relabel(rep.int(1L, nrow(long$cells)), "total")
    }
    long
  })
}

stop_different_tables <- function(parts) {
  if (anyDuplicated(sheets_of(parts)) == 0) {
    sheets <- enumerate(format_value(sheets_of(parts)), shown = 12)
    stop_layout(parts[[1]]$long$name, sprintf("The sheets %s hold different tables.", sheets), "Choose with `sheet`.")
  }
  choices <- vapply(utils::head(parts, 5), function(part) {
    header <- part$block$header_rows
    arguments <- sprintf("`skip = %d, n_max = %d`", min(header) - 1L, max(part$block$rows) - max(header))
    sprintf("For the table in %s, set %s.", place_of(part), arguments)
  }, "")
  stop_layout(parts[[1]]$long$name, "It holds tables with different columns, measures or units.", choices)
}

# Where no column tells the parts apart, their names do: as the sex or the year if they are such, and else as a key.
label_parts <- function(long, parts, sizes) {
  in_sheet <- vctrs::data_frame(sheet = rep(sheets_of(parts), sizes), group = groups_along(long, NULL))
  is_by_sheet <- anyDuplicated(sheets_of(parts)) == 0 || !vctrs::vec_duplicate_any(in_sheet)
  labels <- if (is_by_sheet) sheets_of(parts) else captions_of(parts)
  if (all(labels == "")) {
    labels <- vapply(parts, function(part) part$block$header[[1, 1]], "")
  }
  kind <- setdiff(label_kinds(labels), "total")
  has_role <- length(kind) == 1 && kind %in% c("sex", "year") && is.null(long$cells[[paste0(".", kind)]])
  name <- if (has_role) paste0(".", kind) else if (is_by_sheet) "sheet" else "table"
  # "Households" below "Population" is no other area.
  if (name == "table" && length(unique(find_measure(labels))) > 1) {
    stop_different_tables(parts)
  }
  long$cells[[name]] <- relabel(rep(seq_along(parts), sizes), labels)
  long$keys <- c(if (!has_role) name, long$keys)
  long
}
