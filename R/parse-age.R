#' Read age labels
#'
#' Finds the lower bound and the width of age groups from their labels, as statistical offices write them. Every
#' function that takes a table reads its `age` column in this way.
#'
#' @section Labels:
#' Ages are completed years, so the group from `a` to `b` has the width `b - a + 1`. Letter case, accents, blanks and
#' the kind of dash do not matter. The words may be English, Czech, Danish, Dutch, Finnish, French, German, Italian,
#' Norwegian, Polish, Portuguese, Spanish or Swedish.
#'
#' | Labels | `age` | `width` |
#' | --- | --- | --- |
#' | `5`, `5 years`, `Y5` | 5 | 1 |
#' | `05-09`, `de 5 a 9 ans`, `5 bis unter 10 Jahre`, `Y5-9`, `Y5T9`, `age_5_9`, `X5.9` | 5 | 5 |
#' | `Less than 5 years`, `<5`, `4 and under`, `Y_LT5` | 0 | 5 |
#' | `18 and 19 years` | 18 | 2 |
#' | `65+`, `65 and over`, `over 64`, `Y_GE65` | 65 | `Inf` |
#' | `6-11 months` | 0.5 | 0.5 |
#'
#' A plain number stands for one year of age. A year has 12 months or 365 days. No age is above 200.
#'
#' @section Labels that depend on the others:
#' Give all the labels of a table together, because the meaning of some depends on their neighbours:
#'
#' * `Open-ended age class` and `Y_OPEN` start where the highest group with an upper limit ends.
#' * `over 85` normally starts at 86, but it starts at 85 if it follows `80-84`.
#' * `12-`, which the Human Fertility Database uses for the youngest mothers, counts as age 12. If the number is above
#'   15, as in `85-`, the group has no upper limit. In a series such as `0-`, `5-`, `10-`, each group ends where the
#'   next begins.
#' * `-14` means 0-14 if the other groups continue from 15.
#' * The Dutch `5 tot 10` ends before 10, but `5 tot 9` includes 9 if the next group starts at 10.
#' * In `0-10`, `10-20`, `20+`, each label starts with the number that ends the one before, so each group stops just
#'   before its upper bound. The same holds for `0-1`, `1-5`, `5-10`, and for such labels in any order. Labels are not
#'   read in this way if any two of them already follow each other without overlap, as `5-9` and `10-14` do. The age
#'   bands that you give to [sum_ages()] and [simulate_ccm()] always include their last age.
#'
#' @section Labels turned into dates:
#' Spreadsheets turn `5-9` into `09-May`, and `10-14` into `Oct-14` or into the serial number of a day. Such a label is
#' recovered, with a message, if it can stand for only one group. That group must be 1-4, 5-9, 10-14, or one that
#' exactly fills a gap between the other labels. Otherwise the label cannot be read, and a warning names the cause.
#'
#' @param labels A vector of text, numbers or dates, or a factor. Values may repeat.
#' @return A tibble with a row for each label: `age`, the lower bound in years, and `width`, which is `Inf` for a
#'   group with no upper limit. Both are `NA` for totals, unknown ages and missing labels. They are also `NA` for
#'   labels that cannot be read, with one warning of class `cohortcast_warning_unreadable_age`.
#' @references United Nations (2017). *Principles and Recommendations for Population and Housing Censuses*,
#'   revision 3. New York.
#' @seealso [age_labels()] to turn lower bounds into labels.
#' @examples
#' parse_age(c("Under 1 year", "1-4", "5 bis unter 10 Jahre", "Y10-14", "15 ans ou plus", "Total"))
#'
#' # After a trip through a spreadsheet.
#' parse_age(c("0-4", "09-May", "Oct-14", "15+"))
#'
#' labels <- c("10-14", "100+", "5-9")
#' labels[order(parse_age(labels)$age)]
#' @export
parse_age <- function(labels) {
  check_given(labels, "labels")
  if (inherits(labels, "POSIXlt")) {
    labels <- as.POSIXct(labels)
  }
  if (!typeof(labels) %in% c("character", "integer", "double", "logical") || length(dim(labels)) > 1) {
    stop_argument("labels", "a vector of text, numbers or dates", labels)
  }
  labels <- as.character(labels)
  # R refuses to compare text that is marked as bytes.
  is_bytes <- Encoding(labels) == "bytes"
  labels[is_bytes] <- as_utf8(labels[is_bytes])
  distinct <- unique(labels)
  ages <- decode_ages(distinct, are_ages = TRUE)
  inform_if_dates_recovered(distinct, "labels", ages)
  warn_if_ages_unreadable(distinct, ages)
  tibble::new_tibble(lapply(ages[c("age", "width")], `[`, match(labels, distinct)), nrow = length(labels))
}

warn_if_ages_unreadable <- function(labels, ages) {
  bad <- which(is.na(ages$age) & grepl("\\S", labels, useBytes = TRUE))
  bad <- bad[!is_total_label(labels[bad]) & !is_unknown_label(labels[bad])]
  if (length(bad) > 0) {
    shown <- valid_text(labels[utils::head(bad, 3)])
    shown <- ifelse(nchar(shown) > 60, paste0(substr(shown, 1, 57), "..."), shown)
    warn_input(
      "unreadable_age",
      sprintf("`labels` has %s, whose age is `NA`.", count_of(length(bad), "unreadable label")),
      bullets(format_value(shown), length(bad)),
      i = if (any(ages$is_date[bad])) date_remedy else "See `?parse_age` for the labels that can be read."
    )
  }
}

# The lower bound and the width of each label, NA where it cannot be read. Years, dates and area codes cannot, so
# this tells an age column from others. Give a whole column: some labels depend on the others.
match_age <- function(labels) {
  decode_ages(labels)[c("age", "width")]
}

# As `match_age()`, with `is_date` for the labels that look like a spreadsheet's dates, recovered or not.
decode_ages <- function(labels, are_ages = FALSE, may_overlap = FALSE) {
  if (length(labels) == 0) {
    return(list(age = double(), width = double(), is_date = logical()))
  }
  distinct <- unique(labels)
  folded <- fold_labels(distinct)
  # No age has four digits. Blanking those labels leaves little to read in a column of counts or codes.
  short <- replace(folded, grepl("[0-9]{4}", folded, perl = TRUE), "")
  candidates <- unique(short)
  ages <- lapply(parse_age_words(candidates, may_overlap), `[`, match(short, candidates))
  lapply(recover_dates(folded, ages, are_ages), `[`, match(labels, distinct))
}
