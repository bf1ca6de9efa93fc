# Drops what the UN's files hold beside their table: separators, repeated rows and rival age groups.

# Rows of the type "Label/Separator" head a list of regions, and hold no numbers.
without_wpp_separators <- function(block, columns) {
  for (type in Filter(is.factor, block$columns[columns$role == "type"])) {
    is_separator <- (levels(type) == "Label/Separator")[type]
    if (any(is_separator) && !all(is_separator)) {
      block <- keep_rows(block, !is_separator)
      block$wpp_notes <- "Dropped the rows of the type \"Label/Separator\", which hold no numbers."
    }
  }
  block
}

# The mortality files of the package wpp2019 print some rows twice.
without_repeated_wpp_rows <- function(block, columns) {
  if (all(c("country_code", "age") %in% columns$heading)) {
    cells <- vctrs::new_data_frame(rlang::set_names(block$columns, seq_along(block$columns)))
    is_first <- vctrs::vec_duplicate_id(cells) == seq_len(nrow(cells))
    if (!all(is_first)) {
      block <- keep_rows(block, is_first)
      block$wpp_notes <- sprintf("Dropped %s that the file has twice.", count_of(sum(!is_first), "row"))
    }
  }
  block
}

# Separators whose column of types was deleted have neither a year nor numbers.
without_empty_wpp_years <- function(long) {
  if ("" %in% levels(long$cells[[".year"]])) {
    long$cells <- vctrs::vec_slice(long$cells, long$cells$.year != "" | !is.na(long$cells$.value))
    long$cells[] <- lapply(long$cells, function(column) if (is.factor(column)) drop_unused(column) else column)
  }
  long
}

# The files of select age groups hold several ways to divide the ages, such as 0-14, 15-64 and 0-17, 18-64.
without_rival_wpp_ages <- function(long) {
  labels <- levels(long$cells[[".age"]])
  spans <- if (length(labels) > 1) age_spans(labels)
  crosses <- function(i) any(spans$from < spans$from[[i]] & spans$to > spans$from[[i]] & spans$to < spans$to[[i]])
  groups <- which(!is.na(spans$from))
  chain <- if (any(vapply(groups, crosses, TRUE), na.rm = TRUE)) longest_age_chain(spans, groups)
  if (length(chain) > 0) {
    rivals <- setdiff(groups, chain)
    note <- sprintf(
      "Its age groups overlap, so only the narrowest groups that cover every age once were read: %s.",
      enumerate(labels[chain], shown = 12)
    )
    long <- drop_cells(long, as.integer(long$cells$.age) %in% rivals, note)
    long$cells$.age <- drop_unused(long$cells$.age)
  }
  long
}

# The largest set of `groups` that runs from the youngest age to the oldest without a gap, or `NULL` if none does.
longest_age_chain <- function(spans, groups) {
  ending_at <- rlang::set_names(list(integer()), min(spans$from[groups]))
  for (group in groups[order(spans$from[groups])]) {
    before <- ending_at[[as.character(spans$from[[group]])]]
    end <- as.character(spans$to[[group]])
    if (!is.null(before) && length(before) >= length(ending_at[[end]])) {
      ending_at[[end]] <- c(before, group)
    }
  }
  ending_at[[as.character(max(spans$to[groups]))]]
}
