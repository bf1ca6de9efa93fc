# Reads numbers as offices and spreadsheets write them.

missing_markers <- c(
  "", ".", "..", "...", "....", "\u2026", ":", "na", "n/a", "n.a.", "n.a", "#n/a", "nan", "null", "x", "(x)", "[x]",
  "[c]", "[z]", "/", "*", "**", "***", "*****", "\u00b7", "\u2022"
)

# Eurostat's flags, as in "123 p" and ": c", and the stars of provisional values.
flag_pattern <- "(?<=[0-9:])(?: [bcdefinprsuz]{1,3}| ?\\([bcdefinprsuz]{1,3}\\)| ?\\*+)$"

# Cells without padding or flags, and with one kind of blank, apostrophe and minus.
tidy_numbers <- function(text) {
  text <- trimws(gsub("[\\h\\v]+", " ", valid_text(text), perl = TRUE))
  text <- gsub("[\u2010-\u2015\u2212]", "-", gsub("[\u2019\u02bc]", "'", text, perl = TRUE), perl = TRUE)
  sub(flag_pattern, "", text, perl = TRUE)
}

# Blanks and apostrophes always mark thousands. Groups have three digits, or two before the last as in India.
number_pattern <- function(decimal, thousands) {
  grouped <- sprintf("[1-9]\\d{0,2}([ '%1$s])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?([%1$s'])(?:\\d{2}\\2)+\\d{3}", thousands)
  sprintf("^[-+]?(?:(?:\\d+|%1$s)(?:[%2$s]\\d*)?|[%2$s]\\d+)(?:[eE][-+]?\\d+)?$", grouped, decimal)
}

other_mark <- function(mark) {
  if (mark == ".") "," else "."
}

# A loose test, for finding the body of a table. Missing markers are not numbers.
looks_like_number <- function(text) {
  pattern <- "^[-+]?[.,]?\\d+(?:[.,']\\d+| \\d{3})*[.,]?(?:[eE][-+]?\\d+)?$"
  found <- grepl(pattern, text, perl = TRUE, useBytes = TRUE)
  rest <- which(!found)
  distinct <- unique(text[rest])
  found[rest] <- grepl(pattern, tidy_numbers(distinct), perl = TRUE)[match(text[rest], distinct)]
  found
}

# The `decimal` mark and the `thousands` mark ("" if there is none) of cells of values, with an `example` (`NA` if no
# cell has a mark). Leave ages, years and codes out of `text`. `separator` is the one between the file's columns.
find_number_marks <- function(text, decimal_mark = NULL, thousands_mark = NULL, separator = NULL) {
  decimal <- given_decimal_mark(decimal_mark, thousands_mark)
  marked <- tidy_numbers(unique(text[grepl("[., ']|[^ -~]", text, perl = TRUE, useBytes = TRUE)]))
  fits <- lapply(c(`.` = ".", `,` = ","), function(mark) {
    grepl(number_pattern(mark, thousands_mark %||% other_mark(mark)), marked, perl = TRUE)
  })
  decimal <- decimal %||% choose_decimal_mark(marked, fits, text, separator)
  marked <- marked[fits[[decimal]]]
  seen <- Filter(function(mark) any(grepl(mark, marked, fixed = TRUE)), c(other_mark(decimal), " ", "'", decimal))
  list(
    decimal = decimal,
    thousands = thousands_mark %||% c(setdiff(seen, decimal), "")[[1]],
    example = if (length(seen) > 0) marked[grepl(seen[[1]], marked, fixed = TRUE)][[1]] else NA_character_
  )
}

given_decimal_mark <- function(decimal_mark, thousands_mark) {
  if (!is.null(decimal_mark)) {
    check_choice(check_string(decimal_mark), c(".", ","), "decimal_mark")
  }
  if (!is.null(thousands_mark)) {
    check_choice(check_string(thousands_mark), c(",", ".", " ", "'", ""), "thousands_mark")
    if (identical(thousands_mark, decimal_mark)) {
      stop_argument("thousands_mark", "another mark than `decimal_mark`", thousands_mark)
    }
  }
  decimal_mark %||% if (any(thousands_mark %in% c(".", ","))) other_mark(thousands_mark)
}

# Values such as 0.123, 1.5, 1234.567 and 1,234,567 fit only one decimal mark. The mark that most of them fit is chosen,
# and values that fit only the other are left unreadable.
choose_decimal_mark <- function(marked, fits, text, separator) {
  votes <- c(`.` = sum(fits[["."]] & !fits[[","]]), `,` = sum(fits[[","]] & !fits[["."]]))
  open <- marked[fits[["."]] & fits[[","]] & grepl("[.,]", marked)]
  winner <- names(which.max(votes))
  if (length(open) == 0) {
    return(winner)
  }
  # One stray "1,5" must not turn a table of "1,234" into fractions.
  is_stray <- 50 * max(votes) < length(open) &&
    all(grepl("^[^.,]*[.,]\\d{0,2}$", marked[xor(fits[["."]], fits[[","]])]))
  decimal <- if (max(votes) > 2 * min(votes) && !is_stray) winner else if (max(votes) == 0) {
    decimal_from_context(open, text, separator)
  }
  if (length(decimal) != 1) {
    value <- open[[1]]
    mark <- if (grepl(".", value, fixed = TRUE)) "." else ","
    stop_input(
      "ambiguous_number",
      sprintf("Can't tell whether the \"%s\" in %s marks decimals or thousands.", mark, format_value(value)),
      i = sprintf(
        "If it marks decimals, set `decimal_mark = \"%s\"`. If not, set `decimal_mark = \"%s\"`.",
        mark, other_mark(mark)
      )
    )
  }
  decimal
}

# Every marked value is like 1.234. Returns each decimal mark that some clue points to.
decimal_from_context <- function(open, text, separator) {
  mark <- unique(gsub("[^.,]", "", open))
  by_separator <- if (identical(separator, ",")) "."
  if (length(mark) > 1) {
    return(by_separator)
  }
  whole <- abs(as.numeric(text[grepl("^ *-?[1-9]\\d* *$", text, perl = TRUE, useBytes = TRUE)]))
  is_mostly_whole <- length(whole) > sum(grepl(mark, text, fixed = TRUE, useBytes = TRUE))
  # Spanish and Polish leave four digits ungrouped, and four digits may be a year.
  groups_four_digits <- any(grepl("^[-+]?\\d[.,]", open))
  has_large <- any(whole >= 1e4 | (groups_four_digits & whole >= 1000 & (whole < 1700 | whole > 2200)))
  # If the mark separates thousands, only values below 1,000 lack it. Numbers too large to be ages must be values.
  by_size <- if (has_large) {
    if (!is_mostly_whole) mark
  } else if (sum(whole < 1000) > length(text) / 2 || sum(unique(whole) > max_age & unique(whole) < 1000) >= 2) {
    other_mark(mark)
  }
  unique(c(by_separator, by_size))
}

# Doubles, with `NA` for missing markers. Two attributes, absent where empty, hold positions: "unreadable" (these are
# `NA` too), and "dashes", the lone dashes. Those become `dash`: most offices write one for "none", but some for
# "unknown", so the caller should say what it did.
parse_numbers <- function(text, marks, dash = 0) {
  plain <- sprintf("^-?\\d{1,300}(?:[%s]\\d+)?$", marks$decimal)
  rest <- which(!grepl(plain, text, perl = TRUE, useBytes = TRUE))
  convert <- function(x) as.numeric(if (marks$decimal == ",") sub(",", ".", x, fixed = TRUE) else x)
  if (length(rest) == 0) {
    return(convert(text))
  }
  values <- convert(replace(text, rest, NA))
  distinct <- unique(text[rest])
  id <- match(text[rest], distinct)
  pattern <- number_pattern(marks$decimal, marks$thousands)
  is_number <- grepl(pattern, distinct, perl = TRUE, useBytes = TRUE)
  distinct[!is_number] <- tidy_numbers(distinct[!is_number])
  is_number[!is_number] <- grepl(pattern, distinct[!is_number], perl = TRUE)
  found <- rep(NA_real_, length(distinct))
  found[is_number] <- convert(gsub(sprintf("[ '%s]", marks$thousands), "", distinct[is_number], perl = TRUE))
  is_unreadable <- !is.finite(found)
  found[is_unreadable] <- NA
  is_dash <- distinct %in% c("-", "--")
  found[is_dash] <- dash
  is_unreadable[is_unreadable] <- !tolower(distinct[is_unreadable]) %in% c(missing_markers, "-", "--", NA)
  values[rest] <- found[id]
  attr(values, "unreadable") <- if (any(is_unreadable)) rest[is_unreadable[id]]
  attr(values, "dashes") <- if (any(is_dash)) rest[is_dash[id]]
  values
}
