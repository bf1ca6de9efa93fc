# Decides what the keys of a result stand for, and whether its populations may be added up. A sum needs evidence, since
# a report without a total does less harm than one with a wrong total.

variant_words <- c(
  "variant", "scenario", "sim", "trajectory", "run", "method", "model", "assumption", "quantile", "projection", "level"
)
place_words <- c(
  "area", "district", "county", "region", "ward", "municipality", "town", "township", "city", "village", "parish",
  "borough", "neighbourhood", "neighborhood", "tract", "zone", "province", "prefecture", "canton", "commune", "state",
  "country", "place", "geo", "geoid", "fips", "kommun", "kommune", "gemeinde", "kreis", "municipio"
)
# Tables of countries list these among them.
group_of_countries <- "^(world|africa|asia|europe|oceania|european union|eu[0-9_]*|oecd|(north(ern)?|latin) america.*)$"

is_named_as <- function(names, words) {
  spaced <- fold_case(gsub("([a-z])([A-Z])", "\\1 \\2", valid_text(names)))
  parts <- strsplit(spaced, "[^a-z]+", perl = TRUE)
  vapply(parts, function(part) any(c(part, sub("s$", "", part), sub("ies$", "y", part)) %in% words), TRUE)
}

count_distinct <- function(data, columns) {
  if (length(columns) == 0) 1L else vctrs::vec_unique_count(data[columns])
}

# Those of `keys` that tell no rows apart which `given` do not, as a code beside a name.
keys_implied_by <- function(data, keys, given) {
  Filter(function(key) count_distinct(data, union(given, key)) == count_distinct(data, given), keys)
}

# The names of the keys that are `constant`, that tell `variants` of one population apart, and that tell `units` apart.
# `places` are the keys of units that are known to be areas, and `parts` those that may be added up. `area` is that of
# a forecast, and `areas` is the user's choice, which replaces all guesses.
report_key_roles <- function(totals, keys, area = NULL, areas = NULL) {
  firsts <- vctrs::vec_slice(totals, !duplicated(sort_keys(totals[keys])$id))
  constant <- keys_implied_by(firsts, keys, character())
  keys <- setdiff(keys, constant)
  is_variant <- is_named_as(keys, variant_words) & !keys %in% c(area, areas)
  is_place <- !is_variant & (is_named_as(keys, place_words) | keys %in% c(area, areas))
  starts_alike <- vapply(keys, function(key) {
    others <- setdiff(keys, key)
    n_others <- count_distinct(firsts, others)
    n_others < row_count(firsts) && count_distinct(firsts, c(others, "year", "population")) == n_others
  }, TRUE)
  variants <- setdiff(keys_implied_by(firsts, keys, keys[is_variant | (starts_alike & !is_place)]), areas)
  units <- setdiff(keys, variants)
  # Variants are compared only if every unit has all of them in all its years.
  if (count_distinct(totals, c(units, "year")) * count_distinct(firsts, variants) != row_count(totals)) {
    return(list(constant = constant, variants = character(), units = keys, places = character(), is_uneven = TRUE))
  }
  places <- keys_implied_by(firsts, units, intersect(keys[is_place], units))
  parts <- if (!is.null(areas)) {
    keys_implied_by(firsts, units, intersect(areas, units))
  } else {
    union(places, if (length(units) == 1 && moves_cancel(totals, variants)) units)
  }
  list(constant = constant, variants = variants, units = units, places = places, parts = parts, areas = areas)
}

# The states of a multistate projection exchange people only with each other.
moves_cancel <- function(totals, variants) {
  if (!all(c("moves_in", "moves_out") %in% names(totals))) {
    return(FALSE)
  }
  rows <- vctrs::vec_slice(totals, !is.na(totals$moves_in + totals$moves_out))
  date <- vctrs::vec_group_id(rows[c(variants, "year")])
  arrivals <- rowsum(rows$moves_in, date)
  any(arrivals > 0) && all(abs(arrivals - rowsum(rows$moves_out, date)) <= 1e-9 * arrivals)
}

# Why the `units` may not be added up, as the end of a sentence; `NULL` if they may. `cells` are of one variant.
reason_not_to_add <- function(units, roles, cells, labels) {
  if (isTRUE(roles$is_uneven)) {
    return("they do not all have the same variants in the same years")
  }
  unknown <- setdiff(roles$units, roles$parts)
  if (length(unknown) > 0) {
    return(sprintf("the values of %s are not known to be separate parts of one population", name_columns(unknown)))
  }
  is_guess <- is.null(roles$areas)
  is_total <- Reduce(`|`, lapply(units, function(key) {
    text <- as_utf8(paste(key))
    hint <- paste0(group_of_countries, "|\\btotal\\b|^(all|whole) (?!(saints|souls|hallows))")
    is_key_total(text) | (is_guess & grepl(hint, text, ignore.case = TRUE, perl = TRUE))
  }))
  if (any(is_total)) {
    return(sprintf("%s seems to be a total of others", quoted(labels[is_total][[1]])))
  }
  covered <- c("year", intersect("sex", names(cells)))
  youngest <- cells[["age"]][!duplicated(cells$unit)]
  if (count_distinct(cells, covered) * length(labels) != count_distinct(cells, c("unit", covered)) ||
        length(unique(youngest)) > 1) {
    return("they do not all cover the same years, sexes and ages")
  }
  reason_in_counts(first_year_matrix(cells, length(labels)), labels, is_guess)
}

# Where the user named the areas, two that are alike may well be separate.
reason_in_counts <- function(counts, labels, is_guess) {
  if (is_guess && all(counts == counts[, 1])) {
    return("they all start from the same population")
  }
  wholes <- units_that_are_sums(counts, fewest = if (is_guess) 1 else 2)
  if (length(wholes) > 0) {
    sprintf("%s seems to hold the same people as one or more of the others", quoted(labels[[wholes[[1]]]]))
  }
}

# A row for each sex and age, and a column for each unit.
first_year_matrix <- function(cells, n_units) {
  cells <- on_shared_ages(vctrs::vec_slice(cells, cells$year == min(cells$year)))
  cell <- sort_keys(cells[intersect(c("sex", "age"), names(cells))])$id
  matrix(sum_groups(cells$population, cell + max(cell) * (cells$unit - 1L), max(cell) * n_units), ncol = n_units)
}

# The units that are the sum of at least `fewest` others. Published totals are often rounded apart from their parts, so
# a sum need only be near.
units_that_are_sums <- function(counts, fewest = 1) {
  size <- colSums(counts)
  ranked <- order(size)[sort(size) > 0]
  is_near <- function(unit, sum) sum(abs(counts[, unit] - sum)) <= 0.001 * size[[unit]]
  # A whole beside its parts at one, two or three levels.
  largest <- which.max(size)
  levels <- if (length(ranked) > fewest) seq_len(min(3, floor(log2(length(ranked)))))
  if (any(vapply(levels, function(n) is_near(largest, (rowSums(counts) - counts[, largest]) / n), TRUE))) {
    return(largest)
  }
  # Least squares finds the smaller units that make up a larger one. It needs more cells than units, so of many units
  # it tries the largest, among which are the upper levels of an office's table.
  if (length(ranked) > min(nrow(counts), 60)) {
    ranked <- utils::tail(ranked, min(nrow(counts), 60))
    fewest <- 2
  }
  is_sum <- vapply(seq_along(ranked)[-1], function(i) {
    smaller <- counts[, ranked[seq_len(i - 1)], drop = FALSE]
    weights <- qr.coef(qr(smaller), counts[, ranked[[i]]])
    is_part <- !is.na(weights) & weights > 0.5
    sum(is_part) >= fewest && is_near(ranked[[i]], smaller %*% is_part)
  }, TRUE)
  ranked[-1][is_sum]
}

# Moves each `age` down to the start of a group that every unit and year has.
on_shared_ages <- function(cells) {
  if (!is.null(cells[["age"]])) {
    present <- vctrs::vec_unique(cells[c("unit", "year", "age")])
    ages <- sort(unique(present$age))
    is_shared <- tabulate(match(present$age, ages)) == count_distinct(present, c("unit", "year"))
    bounds <- union(ages[[1]], ages[is_shared])
    cells$age <- bounds[findInterval(cells$age, bounds)]
  }
  cells
}
