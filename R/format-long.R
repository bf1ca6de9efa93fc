# Turns a `cube` into a `long` table. Until the cells are laid out, all work is on the dimensions, where a category
# whose label is `NA` is left out.

lengthen_cube <- function(cube, settings) {
  cube <- apply_cube_codes(cube, settings$codes)
  roles <- find_cube_roles(cube, settings)
  for (role in names(roles)) {
    cube$dimensions[[roles[[role]]]]$labels <- labels_for_role(cube$dimensions[[roles[[role]]]], role, cube$name)
  }
  measure <- choose_cube_measure(cube, roles, settings)
  cube$dimensions <- measure$dimensions
  others <- setdiff(seq_along(cube$dimensions), c(roles, measure$spent))
  for (i in others) {
    cube$dimensions[[i]]$labels <- key_labels(cube$dimensions[[i]])
  }
  laid_out <- lay_out_cube(cube, roles, others)
  long <- new_long(
    cube$name, laid_out$cells, laid_out$keys, measure$value, measure$scale,
    notes = c(cube$notes, describe_cube(cube, roles, measure)),
    evidence = list(titles = c(cube$titles, cube$units), headings = measure$headings, was_named = measure$was_named)
  )
  long$areas <- laid_out$areas
  long$by_age_reached <- "age" %in% names(roles) && names_age_reached(cube$dimensions[[roles[["age"]]]]$names)
  add_stated(long, c(measure$headings, cube$titles), settings)
}

name_of <- function(dimension) {
  dimension$names[[1]]
}

kept_labels <- function(dimension) {
  dimension$labels[!is.na(dimension$labels)]
}

# A dimension by any of its names, in any letter case, or by its position.
locate_dimension <- function(cube, wanted, arg) {
  is_wanted <- function(dimension) fold_words(wanted) %in% fold_words(dimension$names)
  names <- vapply(cube$dimensions, name_of, "")
  at <- if (is.numeric(wanted)) match(wanted, seq_along(names)) else match(wanted, names)
  at <- if (is.na(at) && is.character(wanted)) Position(is_wanted, cube$dimensions) else at
  if (is.na(at)) {
    fact <- sprintf("`%s` asks for %s, which is not one of its dimensions.", arg, format_value(wanted))
    stop_layout(cube$name, fact, sprintf("Its dimensions are %s.", enumerate(backtick(names), shown = 15)), "argument")
  }
  at
}

# The user's `codes` name categories by their labels, or else by their codes.
apply_cube_codes <- function(cube, codes) {
  for (name in names(codes)) {
    i <- locate_dimension(cube, name, "codes")
    dimension <- cube$dimensions[[i]]
    given <- names(codes[[name]])
    at <- match(dimension$labels, given)
    if (!all(given %in% dimension$labels) && !is.null(dimension$codes)) {
      by_code <- match(dimension$codes, given)
      at <- if (all(given %in% dimension$codes)) by_code else ifelse(is.na(at), by_code, at)
    }
    dimension$labels <- ifelse(is.na(at), dimension$labels, as.character(codes[[name]])[at])
    if (all(is.na(dimension$labels))) {
      stop_layout(cube$name, "`codes` leaves out every row.", "Give some code a label that is not `NA`.", "codes")
    }
    dimension$is_decoded <- !is.na(at)
    cube$dimensions[[i]] <- dimension
  }
  cube
}

# The position of the dimension for each of age, year and sex that has one.
find_cube_roles <- function(cube, settings) {
  roles <- integer()
  asked <- lapply(role_meanings, function(arg) settings[[arg]])
  for (role in names(asked)[lengths(asked) > 0 & !is.na(asked)]) {
    roles[[role]] <- locate_dimension(cube, asked[[role]], role_meanings[[role]])
  }
  for (rule in list(is_declared_as, is_called_as, has_labels_of)) {
    for (role in setdiff(c("year", "sex", "age"), c(names(roles), names(asked)[lengths(asked) > 0]))) {
      free <- setdiff(seq_along(cube$dimensions), roles)
      fits <- free[vapply(cube$dimensions[free], rule, TRUE, role)]
      if (length(fits) > 1 && role != "year") {
        names <- backtick(vapply(cube$dimensions[fits], name_of, ""))
        fact <- sprintf("Each of %s may be the %s.", enumerate(names), role)
        stop_layout(cube$name, fact, sprintf("Name one in `%s_column`.", role), role)
      }
      roles <- c(roles, if (length(fits) > 0) rlang::set_names(fits[[1]], role))
    }
  }
  roles
}

is_declared_as <- function(dimension, role) {
  role == "year" && dimension$role == "time" && !anyNA(match_year(kept_labels(dimension)))
}

# Swedish "år" is a year, but "Year of birth" is none.
is_called_as <- function(dimension, role) {
  any(is_named(dimension$names, role_meanings[[role]])) ||
    (any(mentions(dimension$names, role_meanings[[role]])) && !is_cohort(dimension, role) &&
      mean(is_readable(role, kept_labels(dimension))) >= 0.8)
}

is_cohort <- function(dimension, role) {
  role == "year" && any(mentions(dimension$names, "birth_word"))
}

# Household sizes and lengths of stay look like ages. So a dimension that is not named as age must span a lifetime.
has_labels_of <- function(dimension, role) {
  labels <- kept_labels(dimension)
  dimension$role != "geo" && switch(role,
    year = all(is_date_label(labels)) && !is_cohort(dimension, role),
    sex = all(each_sex %in% match_sex(labels)),
    age = mean(is_readable(role, labels)) >= 0.8 && spans_a_life(match_age(labels)$age)
  )
}

spans_a_life <- function(ages) {
  0 %in% ages && any(ages >= 50, na.rm = TRUE)
}

# Each is compared with every other, to find those that overlap.
max_age_groups <- 500

# Labels that the last stage can read: the file's own, or else what it says of the same category in another way.
labels_for_role <- function(dimension, role, file_name) {
  if (role == "age" && length(kept_labels(dimension)) > max_age_groups) {
    fact <- sprintf("%s has more than %d age groups.", backtick(name_of(dimension)), max_age_groups)
    stop_layout(file_name, fact, "Download fewer age groups, or choose another `age_column`.", "too_large")
  }
  labels <- dimension$labels
  totals <- ifelse(is_named_total(dimension) | seq_along(labels) %in% dimension$total, "total", "")
  is_open <- !is.na(labels) & !dimension$is_decoded %||% FALSE
  for (other in c(dimension$translations, list(telling_codes(dimension, role), if (role != "year") totals))) {
    is_unread <- is_open & !is_readable(role, replace(labels, is.na(labels), ""))
    is_better <- if (!is.null(other)) is_unread & is_readable(role, other)
    labels[is_better] <- other[is_better]
  }
  kept <- labels[!is.na(labels)]
  bad <- kept[!is_readable(role, kept)]
  if (length(bad) > 0) {
    facts <- sprintf("%s holds %s, which is not a valid %s", backtick(name_of(dimension)), format_value(bad), role)
    remedy <- c(
      sprintf(
        "Say what it means, or leave it out with `NA`: `codes = list(%s = c(%s = ...))`.",
        format_value(name_of(dimension)), format_value(bad[[1]])
      ),
      sprintf("If this dimension is not the %1$s, set `%1$s_column`.", role)
    )
    stop_layout(file_name, bullets(facts), remedy, if (all(is_bare_number(bad))) "codes" else role)
  }
  if (role == "age") {
    check_ages_are_no_codes(dimension, labels[is_open], file_name)
  }
  labels
}

# Only Eurostat's and SDMX's codes mean the same everywhere. Elsewhere age "4" may be 0 to 4, and sex "M" a woman.
telling_codes <- function(dimension, role) {
  codes <- dimension$codes
  is_telling <- switch(role,
    age = any(grepl("^Y(_[A-Z]+)?[0-9]", codes)),
    sex = all(c("F", "M") %in% codes),
    year = all(is_date_label(codes))
  )
  if (is_telling) codes
}

# A short run 1, 2, 3, ... without labels is a numbering of the age groups, and not the ages themselves.
check_ages_are_no_codes <- function(dimension, labels, file_name) {
  numbers <- sort(as.double(labels[grepl("^[0-9]+$", labels)]))
  is_run <- length(numbers) > 2 && all(diff(numbers) == 1) && min(numbers) <= 1 && max(numbers) <= 25
  is_bare <- all(is_bare_number(labels) | is_total_label(labels))
  if (is_run && is_bare && (min(numbers) == 1 || any(mentions(dimension$names, "group_word")))) {
    fact <- sprintf("%s holds only codes, and does not say what age each stands for.", backtick(name_of(dimension)))
    remedy <- sprintf(
      "Give each code its age: `codes = list(%s = c(\"1\" = \"0-4\", ...))`.", format_value(name_of(dimension))
    )
    stop_layout(file_name, fact, remedy, "codes")
  }
}

# The Swiss write "Zivilstand - Total" in the dimension "Zivilstand".
is_named_total <- function(dimension) {
  labels <- fold_words(replace(dimension$labels, is.na(dimension$labels), ""))
  name <- fold_words(name_of(dimension))
  rest <- gsub("^[-, ]+", "", substring(labels, nchar(name) + 1))
  startsWith(labels, name) & nchar(rest) > 2 & is_total_label(rest)
}

is_area <- function(dimension) {
  (dimension$role == "geo" || any(mentions(dimension$names, "place_column"))) &&
    !any(mentions(dimension$names, "birth_word"))
}

# The file's own labels, but "Total" for a total under another name, and with the code where two share a label.
key_labels <- function(dimension) {
  labels <- dimension$labels
  is_shared <- !is.na(labels) & labels %in% labels[duplicated(labels)] & !dimension$is_decoded %||% FALSE
  labels[is_shared] <- sprintf("%s (%s)", labels, dimension$codes %||% seq_along(labels))[is_shared]
  if (!is_area(dimension) && sum(!is.na(labels)) > 1) {
    labels[!is.na(labels) & is_named_total(dimension)] <- "Total"
  }
  labels
}

# The positions in `values` of the cells whose categories are all kept.
kept_cells <- function(cube) {
  cells <- 1L
  for (dimension in cube$dimensions) {
    kept <- which(!is.na(dimension$labels))
    cells <- rep((cells - 1L) * length(dimension$labels), each = length(kept)) + kept
  }
  cells
}

# The `cells`, `keys` and `areas` of a long table. A dimension of one category is no key, unless it is an area.
lay_out_cube <- function(cube, roles, others) {
  sizes <- vapply(cube$dimensions, function(dimension) length(kept_labels(dimension)), 0)
  check_result_size(prod(sizes), list(), 8 * (length(sizes) + 1), "Download fewer areas or years at a time")
  spread <- function(i, labels = cube$dimensions[[i]]$labels) {
    category <- rep(seq_len(sizes[[i]]), each = prod(sizes[-seq_len(i)]), times = prod(sizes[seq_len(i - 1)]))
    relabel(category, labels[!is.na(cube$dimensions[[i]]$labels)])
  }
  names <- key_names(vapply(cube$dimensions[others], name_of, ""))
  are_areas <- vapply(cube$dimensions[others], is_area, TRUE)
  has_codes <- are_areas & vapply(cube$dimensions[others], has_own_codes, TRUE)
  columns <- c(
    lapply(c(roles, others), spread),
    lapply(others[has_codes], function(i) spread(i, cube$dimensions[[i]]$codes)),
    list(cube$values[kept_cells(cube)])
  )
  code_names <- paste0(names[has_codes], "_code", recycle0 = TRUE)
  names(columns) <- make.unique(c(paste0(".", names(roles), recycle0 = TRUE), names, code_names, ".value"), sep = "_")
  list(cells = vctrs::new_data_frame(columns), keys = names[sizes[others] > 1 | are_areas], areas = names[are_areas])
}

has_own_codes <- function(dimension) {
  any(dimension$codes != dimension$labels, na.rm = TRUE)
}

# Names that the result keeps for its own columns get a prefix.
key_names <- function(names) {
  is_reserved <- fold_case(names) %in% c("year", "sex", age_names, measure_names) | startsWith(names, ".")
  make.unique(paste0(ifelse(is_reserved, "file_", ""), names), sep = "_")
}

describe_cube <- function(cube, roles, measure) {
  sources <- c(
    sprintf("`%s` from %s", names(roles), backtick(vapply(cube$dimensions[roles], name_of, ""))),
    if (length(measure$taken) > 0) sprintf("`%s` from %s", measure$value, enumerate(format_value(measure$taken)))
  )
  c(
    if (length(sources) > 0) sprintf("Took %s.", paste(sources, collapse = "; ")),
    if (length(measure$unused) > 0) sprintf("Did not use %s.", enumerate(format_value(measure$unused), shown = 4))
  )
}
