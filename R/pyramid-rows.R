# Handles what a pyramid accepts in a table but a projection may not: other sexes, and empty groups without a row.

pyramid_sex_position <- function(data, keys) {
  positions <- find_columns(data, c("sex", if (!"gender" %in% fold_case(as.character(keys))) "gender"), "data")
  unname(positions[!is.na(positions)][1])
}

# Whether each row is of an unknown or another sex. Unless both women and men are found, a strange label may be a word
# for one of them, and is left for the table's reader to refuse.
is_other_sex <- function(data, keys, arg) {
  column <- label_column(data, pyramid_sex_position(data, keys), arg, "sex")
  labels <- unique(column)
  if (is.logical(labels) || all(labels %in% sex_levels)) {
    return(FALSE)
  }
  sexes <- match_sex(labels)
  text <- fold_labels(as.character(labels))
  is_other <- is.na(labels) | text %in% c("", other_sex_words) | is_unknown_label(as.character(labels))
  sexes[!is_other] <- match_sex(labels[!is_other])
  sexes[is_other] <- NA
  n_found <- sum(each_sex %in% sexes)
  if (n_found == 0) FALSE else column %in% labels[if (n_found == 2) is.na(sexes) else is_other]
}

other_sex_words <- c("other", "another", "diverse", "divers", "non-binary", "nonbinary", "intersex", "x")

# `rows` were left out. Only those of the `years` that are drawn count.
warn_of_other_sexes <- function(rows, keys, years, arg) {
  positions <- find_columns(rows, c("population", "year"), arg)
  people <- number_column(rows, positions[["population"]], arg)
  year <- label_column(rows, positions[["year"]], arg, "year")
  year <- if (!is.null(year)) parse_year_labels(year, seq_along(year), arg)
  counted <- which(people != 0 & (if (is.null(year)) TRUE else year %in% years))
  if (length(counted) == 0) {
    return(invisible())
  }
  totals <- tapply(people[counted], year[counted] %||% character(length(counted)), sum)
  counts <- vapply(ifelse(totals >= 100, round(totals), signif(totals, 3)), count_of, "", "person", "people")
  labels <- unique(label_column(rows, pyramid_sex_position(rows, keys), arg, "sex")[counted])
  warn_input(
    "other_sex_dropped",
    sprintf(
      "The pyramid leaves out those of unknown or another sex: %s.",
      enumerate(if (is.null(year)) counts else paste(counts, "in", names(totals)))
    ),
    x = sprintf("Their sex in `%s` is %s.", arg, enumerate(format_value(labels), "or")),
    i = "To draw everybody, add up the sexes and leave that column out."
  )
}

# Where age is a factor, gives each key, year and sex a row of 0 in the `counts` for every level that it lacks.
add_empty_groups <- function(data, keys, counts, arg) {
  position <- find_columns(data, age_column_name(data), arg)[[1]]
  age <- if (!is.na(position)) .subset2(data, position)
  groups <- if (is.factor(age) && !anyNA(age)) level_groups(age)
  if (is.null(groups)) {
    return(data)
  }
  labels <- c(find_columns(data, c(keys, "year"), arg), pyramid_sex_position(data, keys))
  labels <- lapply(unname(labels[!is.na(labels)]), label_column, data = data, arg = arg)
  names(labels) <- sprintf("label%d", seq_along(labels))
  schedule <- as.vector(vctrs::vec_group_id(vctrs::new_data_frame(labels, n = length(age))))
  present <- vctrs::data_frame(schedule = schedule, level = as.integer(age))
  wanted <- vctrs::data_frame(
    schedule = rep(seq_len(max(schedule)), each = nrow(groups)), level = rep(groups$level, max(schedule))
  )
  absent <- wanted[!vctrs::vec_in(wanted, present), ]
  if (nrow(absent) == 0 || has_wider_groups(present, groups)) {
    return(data)
  }
  added <- length(age) + seq_len(nrow(absent))
  data <- vctrs::vec_slice(data, c(seq_along(age), match(absent$schedule, schedule)))
  data[[position]][added] <- levels(age)[absent$level]
  for (count in stats::na.omit(find_columns(data, counts, arg))) {
    if (is.numeric(data[[count]])) data[[count]][added] <- 0L
  }
  data
}

# The `level`, `age` and `end` of a factor's age groups, or `NULL` if they overlap. An unused level is no group if it
# is no age, as "Total", or covers the ages of one that is used.
level_groups <- function(age) {
  parsed <- decode_ages(levels(age), are_ages = TRUE)
  groups <- vctrs::data_frame(
    level = seq_len(nlevels(age)), age = parsed$age, end = parsed$age + pmax(parsed$width, 1, na.rm = TRUE)
  )
  is_used <- tabulate(age, nlevels(age)) > 0
  if (!any(is_used) || anyNA(groups$age[is_used])) {
    return(NULL)
  }
  overlaps <- outer(groups$age, groups$end[is_used], "<") & outer(groups$end, groups$age[is_used], ">")
  groups <- groups[which(is_used | rowSums(overlaps) == 0), ]
  groups <- groups[order(groups$age), ]
  if (all(groups$end[-nrow(groups)] <= groups$age[-1])) groups
}

# Among levels for single years, a schedule with only 0, 5, 10 and so on is in five-year groups, and lacks nothing.
has_wider_groups <- function(present, groups) {
  is_bound <- function(age) age %% 5 == 0 | age == 1
  age <- groups$age[match(present$level, groups$level)]
  sizes <- tabulate(present$schedule)
  is_abridged <- sizes >= 3 & tabulate(present$schedule[is_bound(age)], length(sizes)) == sizes
  any(is_abridged) && any(groups$end == groups$age + 1 & !is_bound(groups$age))
}
