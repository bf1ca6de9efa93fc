# Parses age labels. A label is cut into its numbers and its shape: "5 bis unter 10 Jahre" has the shape
# "N bis unter N ", which the vocabulary shows to be of the form `to_under`.

# Lengths of time in twelfths of a day, so that they add up exactly.
unit_lengths <- c(years = 4380, months = 365, weeks = 84, days = 12)

# The Human Fertility Database writes "12-" for its youngest mothers; Nordic offices write "85-" for an open group.
oldest_young_dash <- 15

# `age` and `width` of folded labels, NA where they cannot be read. Bands, unlike age groups, `may_overlap`.
parse_age_words <- function(folded, may_overlap = FALSE) {
  parts <- cut_age_labels(replace(folded, folded %in% words_for("first_year"), "0"))
  shapes <- unique(parts$shape)
  patterns <- age_forms()
  form <- rep("", length(shapes))
  for (name in names(patterns)) {
    form[form == "" & grepl(patterns[[name]], shapes, perl = TRUE)] <- name
    if (all(form != "")) break
  }
  form <- form[match(parts$shape, shapes)]
  # Without a unit, "DE 11" is a region; and "5 and 9" is no group.
  form[form == "of" & !parts$has_unit] <- ""
  form[which(form == "pair" & parts$last != parts$first + parts$unit)] <- ""
  form[folded %in% words_for("open_group")] <- "rest"
  form[folded %in% words_for("at_birth")] <- "birth"

  year <- unit_lengths[["years"]]
  bounds <- lapply(age_bounds(form, parts), `/`, year)
  bounds <- without_impossible(bounds$age, bounds$end)
  if (!may_overlap) {
    bounds$end <- bounds$end - excludes_upper_bound(form, bounds$age, bounds$end)
  }
  bounds <- settle_by_neighbours(form, bounds, parts$first / year)
  list(age = bounds$age, width = round((bounds$end - bounds$age) * year) / year)
}

# The first that fits a shape is its form.
age_forms <- function() {
  word <- word_pattern
  from <- paste0(word("from"), "?")
  to <- sprintf("(?:- |%s)", word("to"))
  under <- sprintf("(?:< |%s(?:- )?)", word("under"))
  and <- word("and")
  forms <- c(
    single = "N ",
    range = sprintf("%sN %sN |%sN %sN ", from, to, word("between"), and),
    pair = sprintf("N %sN ", and),
    to_under = sprintf("%sN (?:%s|%s|%s)?%sN ", from, to, and, word("until"), under),
    until = sprintf("%sN %sN ", from, word("until")),
    under = sprintf("(?:%s|%s)N ", under, word("until")),
    up_to = sprintf("(?:<= |%s)N |N %s%s", word("up_to"), and, word("less")),
    open = sprintf("%sN %s?(?:\\+ |%s)|(?:>= |%s)N ", from, and, word("more"), word("from_on")),
    over = sprintf("(?:> |%s(?:- )?)N ", word("over")),
    of = paste0(word("from"), "N "),
    dash_after = "N - ",
    dash_before = "- N "
  )
  rlang::set_names(sprintf("^(?:%s)$", forms), names(forms))
}

# Patterns and their replacements, which turn codes and column names into ordinary labels.
age_codes <- c(
  "^[.,]+[0-9].*" = "",
  # A numbered heading, such as "01. Ano".
  "^0[0-9][.] \\pL.*" = "",
  "^([0-9]+)[.,]00?$" = "\\1",
  "^\\[([0-9]+), ?inf[])]$" = "\\1+",
  "^\\[([0-9]+), ?([0-9]+)\\)$" = "\\1-<\\2",
  "^\\[([0-9]+), ?([0-9]+)\\]$" = "\\1-\\2",
  "^(?:y|age)[_ ]?ge_?(?=[0-9])" = ">=",
  "^(?:y|age)[_ ]?gt_?(?=[0-9])" = ">",
  "^(?:y|age)[_ ]?(?:le|un)_?(?=[0-9])" = "<=",
  "^(?:y|age)[_ ]?lt_?(?=[0-9])" = "<",
  "^(?:x|y_?|age[_.]?)([0-9]+)(?:[.t]|-y|[.]{3})([0-9]+)" = "\\1-\\2",
  "^x([0-9]+)[.]$" = "\\1-",
  "^(?:x|y_?)(?=[0-9])" = "",
  "(?<=[0-9])_(?=[0-9])" = "-",
  "(?<=[0-9])(?:y\\b| y$)" = " years",
  "(?<=[0-9]) ?- ?(?:999|w|inf)$" = "+"
)

# Each label's `shape`, its `first` and `last` number as lengths of time, and the `unit` of the last.
cut_age_labels <- function(text) {
  # Japanese, Chinese and Korean write ranges with a tilde, and no blank after their word for years.
  text <- gsub("(?<=[0-9])[\u6b73\u5c81\u6b72\uc138]? ?[~\uff5e] ?(?=[0-9])", "-", text, perl = TRUE)
  text <- gsub("(?<=[0-9])[\u6b73\u5c81\u6b72\uc138]", " years ", text, perl = TRUE)
  for (pattern in names(age_codes)) {
    text <- gsub(pattern, age_codes[[pattern]], text, perl = TRUE)
  }
  text <- split_words(text)
  # Plain labels are spared the long patterns, which take milliseconds to compile.
  has_words <- grepl("[^-+<>=0-9 ]", text, perl = TRUE)
  if (any(has_words)) {
    text[has_words] <- mark_units(text[has_words])
  }

  number <- "(?<![0-9])([0-9]{1,3})(?::([a-z]+))? "
  found <- capture_groups(text, sprintf("^[^0-9]*%1$s(?:[^0-9]*%1$s)?", number))
  units <- cbind(unname(unit_lengths[found[, 2]]), unname(unit_lengths[found[, 4]]))
  unit <- ifelse(is.na(units[, 2]), units[, 1], units[, 2])
  has_unit <- !is.na(unit)
  unit[!has_unit] <- unit_lengths[["years"]]
  first <- as.numeric(found[, 1]) * ifelse(is.na(units[, 1]), unit, units[, 1])
  last <- ifelse(found[, 3] == "", first, as.numeric(found[, 3]) * unit)
  list(shape = gsub(number, "N ", text, perl = TRUE), first = first, last = last, unit = unit, has_unit = has_unit)
}

# Joins each unit to its number and drops the idle words: "aged 5 jahre alt " gives "5:years ".
mark_units <- function(text) {
  text <- sub(sprintf("^%s(?:- )?", word_pattern("aged")), "", text, perl = TRUE)
  one <- sprintf("(?<= )%s(?=%s)", word_pattern("one"), word_pattern(names(unit_lengths)))
  text <- sub(one, "1 ", text, perl = TRUE)
  years <- paste0(word_pattern("years"), "*")
  for (unit in names(unit_lengths)) {
    text <- gsub(paste0("(?<=[0-9]) ", word_pattern(unit), years), paste0(":", unit, " "), text, perl = TRUE)
  }
  sub(sprintf("(?<= )%s+$", word_pattern("years")), "", text, perl = TRUE)
}

# A matrix with a column for each group of the pattern, "" where it took no part.
capture_groups <- function(text, pattern) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  matrix(substring(text, start, start + attr(found, "capture.length") - 1L), nrow = length(text), ncol = ncol(start))
}

# Where each group starts, and the exact age at which it ends, as far as its own label says.
age_bounds <- function(form, parts) {
  age <- parts$first
  age[form %in% c("", "rest", "birth", "dash_before")] <- NA
  age[form %in% c("under", "up_to")] <- 0
  age[form == "over"] <- (age + parts$unit)[form == "over"]
  end <- parts$last + ifelse(form %in% c("to_under", "until", "under"), 0, parts$unit)
  end[form %in% c("open", "over")] <- Inf
  list(age = age, end = end)
}

without_impossible <- function(age, end) {
  is_possible <- (age <= max_age & end > age & (end <= max_age + 1 | end == Inf)) %in% TRUE
  list(age = replace(age, !is_possible, NA), end = replace(end, !is_possible, NA))
}

# Which ranges stop short of their last number, as "0-10" does before "10-20". All ranges must agree: one that fits
# its neighbour as it stands, such as "5-9" before "10-14", shows that the others overlap.
excludes_upper_bound <- function(form, age, end) {
  is_range <- form %in% c("range", "up_to") & (end - age > 1 & end == round(end)) %in% TRUE
  starts <- age[(is_range | form %in% c("open", "dash_after")) & !is.na(age)]
  meets_next <- is_range & (end - 1) %in% starts
  fits_as_it_is <- is_range & end %in% age[form != "over"]
  if (!any(meets_next & !fits_as_it_is) || any(fits_as_it_is & !meets_next)) {
    return(FALSE)
  }
  # Beside single ages, a range is their total.
  singles <- age[form == "single" & !is.na(age)]
  if (any(outer(singles, age[is_range], ">=") & outer(singles, end[is_range], "<"))) {
    return(FALSE)
  }
  # A last range such as "45-49" after "40-45" is as wide as its neighbour only if it includes its last number.
  before <- which(meets_next)[match(age, end[meets_next] - 1)]
  is_range & (meets_next | !(end - age == (end - 1 - age)[before]) %in% TRUE)
}

# Some forms mean different things at different offices. The groups beside them tell which.
settle_by_neighbours <- function(form, bounds, number) {
  age <- bounds$age
  end <- bounds$end
  starts <- sort(unique(age))

  # "5 tot 10" ends before 10 in the Netherlands, but "5 tot 9" includes 9 in Belgium.
  is_until <- form == "until" & !is.na(age)
  if (!any(end[is_until] %in% starts) && any((end[is_until] + 1) %in% starts)) {
    end[is_until] <- end[is_until] + 1
  }

  dashes <- which(form == "dash_after" & !is.na(age))
  if (length(unique(age[dashes])) > 1 && starts[[1]] %in% age[dashes]) {
    end[dashes] <- c(starts[-1], Inf)[match(age[dashes], starts)]
  } else {
    is_last <- age[dashes] > starts[1] & age[dashes] == starts[length(starts)]
    end[dashes[is_last | age[dashes] > oldest_young_dash]] <- Inf
  }

  # "-14" is a negative number, unless the groups go on from 15.
  youngest <- which(form == "dash_before" & number + 1 == starts[1] & any(end - age > 1, na.rm = TRUE))
  age[youngest] <- 0
  end[youngest] <- starts[1]

  # "Birth" is an event, unless the ages go on from 1.
  newborn <- which(form == "birth" & starts[1] == 1)
  age[newborn] <- 0
  end[newborn] <- 1

  # "Over 85" after "80-84" includes 85.
  ends <- end[is.finite(end)]
  loose <- which(form == "over" & number %in% ends & !age %in% ends & !is.na(age))
  age[loose] <- number[loose]

  if (length(ends) > 0) {
    age[form == "rest"] <- max(ends)
    end[form == "rest"] <- Inf
  }
  without_impossible(age, end)
}
