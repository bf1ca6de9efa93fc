# Parses the labels of years, sexes and ages. `rows` are the table's rows that the labels came from.

sex_levels <- c("female", "male", "total")

# A sex is held as its position in `sex_levels`, here and in the engine.
sex_female <- 1L
sex_male <- 2L
sex_both <- 3L
each_sex <- c(sex_female, sex_male)

# Only the rows of a file can have this one, until they are dropped.
sex_unknown <- 4L

tidy_text <- function(labels) {
  tolower(trimws(valid_text(labels), whitespace = "[\\h\\v]"))
}

parse_sex_labels <- function(labels, rows, arg) {
  sexes <- match(labels, sex_levels)
  if (anyNA(sexes)) {
    # read.csv() and readr turn a column of nothing but "F" into `FALSE`, but so does a test such as `is_male`.
    distinct <- unique(labels)
    sexes <- if (is.logical(labels)) sexes else match_sex(distinct)[match(labels, distinct)]
  }
  if (anyNA(sexes)) {
    is_code <- is.logical(labels) || any(grepl("^[0-9]+$", tidy_text(labels[is.na(sexes)])))
    stop_labels(arg, "sex", labels, rows, is.na(sexes), if (isFALSE(unique(labels))) {
      "A column of nothing but \"F\" is read from a file as `FALSE`. If these are women, set `sex` to \"female\"."
    } else if (is_code && !all(is.na(labels))) {
      sex_code_remedy(labels[is.na(sexes)])
    } else if (any(fold_words(unique(labels[is.na(sexes)])) %in% c("m", "f"))) {
      "These letters mean different sexes in different languages: \"M\" is also \"mujer\". Spell them out."
    } else {
      "Use \"female\" and \"male\". Drop rows of totals, and share out any people of unknown sex between the two."
    })
  }
  sexes
}

# The example has the table's own codes, because `factor()` turns any others into `NA`.
sex_code_remedy <- function(labels) {
  codes <- sort(unique(if (is.factor(labels)) as.character(labels) else labels))
  if (is.logical(codes)) {
    codes <- c(TRUE, FALSE)
  } else {
    codes <- codes[grepl("^[0-9]+$", tidy_text(codes))]
    # Beside 1 and 2, a third code is the total or the unknown.
    is_usual <- as.numeric(tidy_text(codes)) %in% 1:2
    codes <- if (sum(is_usual) == 2) codes[is_usual] else utils::head(codes, 2)
  }
  codes <- if (is.character(codes)) encodeString(codes, quote = "\"") else as.character(codes)
  example <- if (length(codes) == 1) {
    sprintf("If %1$s is female, that is `factor(sex, %1$s, \"female\")`.", codes)
  } else {
    sprintf(
      "If %1$s is male and %2$s is female, that is `factor(sex, c(%1$s, %2$s), c(\"male\", \"female\"))`.",
      codes[[1]], codes[[2]]
    )
  }
  paste("Codes for sex differ between offices, so look them up in the source and replace them with words.", example)
}

# A period such as "2020-2025" counts from its first year.
parse_year_labels <- function(labels, rows, arg) {
  years <- if (is.numeric(labels)) labels else parse_periods(labels)$first
  is_bad <- if (is.numeric(years)) is.na(years) | years != round(years) | abs(years) > max_year else TRUE
  if (any(is_bad)) {
    remedy <- "Give years as whole numbers, such as 2020, or periods, such as \"2020-2025\"."
    stop_labels(arg, "year", labels, rows, is_bad, remedy)
  }
  as.integer(years)
}

# Lower bounds, and the widths that the labels state: NA for a bare number, Inf for an open group. The newborns'
# row of an `sx` column, where `newborns` allows it, gets the age -1.
parse_age_labels <- function(labels, rows, arg, newborns = FALSE, column = "age", may_overlap = FALSE) {
  if (is.numeric(labels)) {
    ages <- list(age = labels, width = rep(NA_real_, length(labels)))
  } else {
    distinct <- unique(labels)
    decoded <- decode_ages(distinct, are_ages = TRUE, may_overlap = may_overlap)
    ages <- lapply(decoded[c("age", "width")], `[`, match(labels, distinct))
    ages$width[ages$width %in% 1] <- NA
    ages$age[which(ages$width != round(ages$width))] <- NA
    if (newborns) {
      ages$age[grepl("^(births?|-[0-9]+)$", tidy_text(labels))] <- -1
    }
  }
  is_bad <- is.na(ages$age) | ages$age != round(ages$age) | ages$age > max_age | (ages$age < 0 & !newborns)
  if (any(is_bad)) {
    stop_labels(arg, "age", labels, rows, is_bad, age_remedy(labels, is_bad), column)
  }
  if (!is.numeric(labels)) {
    inform_if_dates_recovered(distinct, arg, decoded)
  }
  ages$age <- as.integer(pmax.int(ages$age, -1))
  ages$width[ages$age < 0] <- NA
  ages
}

age_remedy <- function(labels, is_bad) {
  bad <- lapply(decode_ages(labels, are_ages = TRUE), `[`, is_bad)
  if (any(bad$is_date & is.na(bad$age))) {
    date_remedy
  } else if (!is.numeric(labels) && any(bad$width != round(bad$width), na.rm = TRUE)) {
    paste(
      "Age groups must be whole years. Add up the counts for days, weeks and months, or drop them if another row",
      "already holds them. Work out any rates after that."
    )
  } else {
    "Give each group's lower bound in whole years, or a label such as \"5-9\" or \"85+\"; drop totals."
  }
}

stop_labels <- function(arg, what, labels, rows, is_bad, remedy, column = what) {
  bad <- which(is_bad & !duplicated(labels))
  bad <- bad[order(rows[bad])]
  shown <- utils::head(bad, 3)
  problem <- if (all(is.na(labels[bad]))) "a missing" else "an unreadable"
  stop_input(
    what,
    sprintf("`%s` has %s `%s`.", arg, problem, column),
    bullets(sprintf("Row %d holds %s", rows[shown], format_value(labels[shown])), length(bad)),
    i = remedy
  )
}
