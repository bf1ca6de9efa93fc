# Finds what the numbers of a UN file are, where its columns do not say: their measure, unit, sex and day.

# The `measure` and `unit` of the first of the `texts` that names any, or `NULL`.
find_wpp_subject <- function(texts, source) {
  subjects <- wpp_vocabulary("subjects")
  subjects <- subjects[subjects$source == source, ]
  for (text in if (source == "title") fold_words(texts) else texts) {
    at <- match(TRUE, vapply(subjects$pattern, grepl, TRUE, text, perl = TRUE))
    if (!is.na(at)) {
      return(list(measure = subjects$measure[[at]], unit = subjects$unit[[at]]))
    }
  }
}

# The lines above the column names that describe the numbers.
wpp_titles <- function(block) {
  above <- block$header[-nrow(block$header), , drop = FALSE]
  titles <- unique(c(block$titles, above[above != ""]))
  titles[!grepl("united nations|population division|prospects|prediction interval|/db/", fold_words(titles))]
}

# A title outweighs the file's name, which anybody can change.
wpp_subject <- function(block) {
  spaced_name <- if (grepl("WPP[0-9]{4}", block$name)) gsub("_", " ", block$name, fixed = TRUE)
  find_wpp_subject(wpp_titles(block), "title") %||% find_wpp_subject(block$name, "package") %||%
    find_wpp_subject(block$name, "file") %||% find_wpp_subject(spaced_name, "title")
}

# The sex of the whole file, from a title or from a name such as "mxF5.txt" or "WPP2022_POP_F02_3.csv", or `NULL`.
wpp_sex <- function(block) {
  for (title in fold_words(c(wpp_titles(block), gsub("_", " ", block$name, fixed = TRUE)))) {
    is_said <- vapply(c(female = "\\bfemales?\\b", male = "\\bmales?\\b", total = "both sexes"), grepl, TRUE, title)
    if (any(is_said)) {
      return(if (sum(is_said) == 1) names(which(is_said)))
    }
  }
  forms <- "(^|[^A-Za-z])(pop|mx|migration|e0)%s(proj|[^a-z])|WPP[0-9]{4}_(POP|MORT)_F[0-9]+_%d[^0-9]"
  is_said <- vapply(sprintf(forms, c("F", "M", "B"), 3:1), grepl, TRUE, block$name)
  if (any(is_said)) c("female", "male", "total")[is_said][[1]]
}

# The sentence that says on which day the people were counted. `taken` are the rows of `columns` that were read.
describe_wpp_day <- function(block, columns, taken) {
  if ("country_code" %in% columns$heading && any(diff(match_year(taken$heading)) == 1, na.rm = TRUE)) {
    return(paste(
      "Populations are for 31 December, as in the annual files of the wpp2022 and wpp2024 packages.",
      "Add 1 to `year` to get the UN's populations of 1 January."
    ))
  }
  day <- c(setdiff(taken$day, ""), wpp_day_in(c(columns$heading[columns$role == "year"], wpp_titles(block))))
  day <- c(day, wpp_day_in(block$name), wpp_day_of_middle(block, columns))
  if (length(day) == 0) {
    return("The file does not say which day of the year it is for. The UN's populations are usually for 1 July.")
  }
  other <- if (day[[1]] == "1 July") utils::head(columns$heading[columns$day == "1 January"], 1)
  advice <- sprintf(" For 1 January, set `value_columns = \"%s\"`.", other)
  paste0("Populations are for ", day[[1]], ".", advice)
}

wpp_day_in <- function(texts) {
  c(if (any(grepl("1 ?jan", fold_words(texts)))) "1 January", if (any(grepl("1 ?jul", fold_words(texts)))) "1 July")
}

# `MidPeriod` is 2020.5 for 1 July 2020, and 2020 for 1 January.
wpp_day_of_middle <- function(block, columns) {
  for (column in block$columns[columns$role == "middle"]) {
    return(if (grepl("[.,]5", as.character(column[[1]]))) "1 July" else "1 January")
  }
}
