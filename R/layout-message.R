# The one message that says what a reader decided. Each step adds sentences to `long$notes`.

describe_text_file <- function(file, separator) {
  names <- c("," = "commas", ";" = "semicolons", "\t" = "tabs", " " = "blanks")
  sprintf(
    "Text in %s%s, separated by %s.", file$encoding, if (isTRUE(file$encoding_guessed)) " (a guess)" else "",
    if (separator %in% names(names)) names[[separator]] else format_value(separator)
  )
}

describe_rows <- function(block) {
  rows <- unique(range(block$header_rows))
  sprintf(
    "The header is in %s %s%s.", if (length(rows) == 1) "row" else "rows", paste(rows, collapse = " to "),
    if (block$footer_rows > 0) sprintf("; skipped a footer of %s", count_of(block$footer_rows, "row")) else ""
  )
}

describe_marks <- function(marks) {
  used <- c(
    if (identical(marks$decimal, ",")) "a decimal comma",
    if (isTRUE(nzchar(marks$thousands, keepNA = TRUE))) paste(format_value(marks$thousands), "between thousands")
  )
  if (length(used) > 0) sprintf("Numbers have %s.", enumerate(used))
}

describe_columns <- function(names, roles, across, positions, value) {
  shown <- ifelse(names == "", paste("column", seq_along(names)), backtick(names))
  values <- if (length(positions) > 3) count_of(length(positions), "column") else toString(shown[positions])
  sources <- c(
    sprintf("`%s` from %s", names(roles), shown[roles]),
    if (length(across) > 0) paste(enumerate(backtick(across)), "from the headings"),
    sprintf("`%s` from %s", value, values)
  )
  sprintf("Took %s.", paste(sources, collapse = "; "))
}

describe_recovered_ages <- function(labels, spans) {
  found <- which(decode_ages(labels)$is_date & !is.na(spans$from))
  read <- sprintf("%s as %.0f-%.0f", format_value(labels[found]), spans$from[found], spans$to[found] - 1)
  if (length(found) > 0) sprintf("A spreadsheet had turned some ages into dates. Took %s.", enumerate(read))
}

# One sentence for each reason. Numbers without one get this far only if the user named others.
describe_left_out <- function(left_out) {
  why <- sub("[.]$", "", replace(left_out$why, is.na(left_out$why), "not asked for"))
  what <- split(as.character(left_out$what), factor(why, unique(why)))
  sprintf("Left out %s: %s.", vapply(what, function(one) enumerate(unique(one), shown = 4), ""), names(what))
}

inform_decisions <- function(long, age, last) {
  n_missing <- sum(is.na(long$cells$.value))
  n_agreeing <- sum(long$n_checked) - sum(long$n_mismatches)
  notes <- c(
    unique(c(long$notes, describe_left_out(long$evidence$left_out))),
    if (n_agreeing > 0) sprintf("The parts add up to %s of the file, within rounding.", count_of(n_agreeing, "total")),
    if (long$scale != 1) sprintf("Multiplied the values by %s (`scale`).", format_count(long$scale)),
    if (n_missing > 0) sprintf("%s missing, and given as `NA`.", count_of(n_missing, "value is", "values are")),
    if (!is.null(age)) {
      last_ages <- enumerate(sort(unique(age[last])), "or")
      sprintf("Ages start at %d, and the last age group starts at %s.", min(age), last_ages)
    },
    if (length(long$keys) > 0) sprintf("Keys: %s.", enumerate(backtick(long$keys))),
    if (any(is_area_key(long$keys), long$keys %in% long$areas)) {
      "If the file has totals of areas, such as a country beside its regions, they were kept."
    }
  )
  inform_input(
    "read",
    sprintf("Read %s from %s.", count_of(nrow(long$cells), "row"), format_value(long$name)),
    rlang::set_names(notes, "*")
  )
}
