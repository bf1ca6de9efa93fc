# Takes in tables of special populations, which list only the cells that have such people.

# The special populations of a call's units:
#
# * `bands`: the `year` from which each row holds, its `sex` as a place among the population's, its ages from `age` to
#   just below `end`, and its `people`. They are sorted by key and year.
# * `first`, `size`: each unit's run of bands.
# * `counts`: the whole population's `table`, each unit's row in its `keys`, and its `n_sexes`.
# * `undated`: the year of a population that has none.
# * `is_dated`, `is_divided`: whether either table has `year`, and whether any band spans several groups, for messages.
new_special <- function(bands, first, size, counts, undated, is_dated, is_divided) {
  list(
    bands = bands, first = first, size = size, counts = counts, undated = undated, is_dated = is_dated,
    is_divided = is_divided
  )
}

# A list of the table, if there is one, for `find_keys()`.
special_tables <- function(special) {
  if (!is.null(special)) {
    # Filtering a table of all areas to one that has no such people leaves no rows.
    if (!is.data.frame(special)) check_data_frame(special)
    if (row_count(special) > 0) list(special)
  }
}

# Adds `special`, from `new_special()`, to `joined`, and a unit for each value of a key that only that table has.
# `launch` has the population's `table`, the first year `from` of all units or of each key, and the `sexes` that the
# method follows, which are `NULL` for both together.
join_special <- function(joined, special, keys, launch) {
  if (is.null(special_tables(special))) {
    return(joined)
  }
  population <- launch$table
  table <- as_special_table(special, keys)
  check_special_area(special, population)
  inform_if_areas_differ(list(population, table))
  joined <- add_special_scenarios(joined, table, keys)
  key <- match_special_keys(table, joined, population)
  check_special_years(table, key, rep_len(launch$from, row_count(population$keys))[joined$units$population])

  cells <- schedule_cells(table)
  sexes <- special_sexes(table, launch$sexes)[cells$schedule]
  people <- replace(table$values$population[cells$row], is.na(sexes), 0)
  n_groups <- groups_by_key(population)[joined$units$population]
  open_age <- highest_by_key((n_groups - 1L) * population$width, key, row_count(table$keys))
  bands <- list(
    year = table$schedules$year[cells$schedule] %||% rep.int(-.Machine$integer.max, length(people)),
    sex = replace(sexes, is.na(sexes), 1L),
    age = cells$age,
    end = special_ends(table, cells, people, population$width, open_age[table$schedules$key[cells$schedule]]),
    people = people
  )
  size <- tabulate(table$schedules$key[cells$schedule], row_count(table$keys))
  joined$special <- new_special(
    bands = bands,
    first = replace((cumsum(size) - size + 1L)[key], is.na(key), 1L),
    size = replace(size[key], is.na(key), 0L),
    counts = list(table = population, keys = joined$units$population, n_sexes = max(length(launch$sexes), 1L)),
    undated = launch$from[[1]],
    is_dated = !is.null(c(population$schedules$year, table$schedules$year)),
    is_divided = inform_if_divided(table, cells, bands, population$width, open_age)
  )
  joined
}

as_special_table <- function(data, keys) {
  table <- as_population(data, keys, "special")
  check_no_overlaps(table)
  check_values(table, "population", remedy = "Give a count of 0 or more, or drop the row.")
  table
}

# A population of one area needs no key, so other areas' rows would count as its own.
check_special_area <- function(data, population) {
  labels <- population[["unread"]]
  for (label in labels[grepl(area_pattern, gsub("[ .]", "_", names(labels)))]) {
    column <- label_column(data, find_columns(data, label$name, "special"), "special")
    others <- setdiff(if (!is.null(column)) plain_key(column), label$value)
    if (length(others) > 0) {
      stop_input(
        "special",
        "`special` has rows for another area than `population`.",
        x = sprintf(
          "%s is %s in `population`, but %s in `special`.",
          backtick(label$name), format_value(label$value), enumerate(format_value(others), shown = 4)
        ),
        i = "Filter `special` to the population's area, and spell it alike in both."
      )
    }
  }
}

add_special_scenarios <- function(joined, table, key_names) {
  own <- setdiff(names(table$keys), names(joined$keys))
  if (length(own) == 0) {
    return(joined)
  }
  scenarios <- vctrs::vec_unique(table$keys[own])
  unit <- rep(seq_len(row_count(joined$keys)), each = row_count(scenarios))
  keys <- vctrs::vec_cbind(vctrs::vec_slice(joined$keys, unit), vctrs::vec_rep(scenarios, row_count(joined$keys)))
  sorted <- sort_keys(keys[intersect(key_names, names(keys))])
  new_joined_keys(sorted$distinct, lapply(joined$units, `[`, unit[order(sorted$id)]))
}

# Each unit's row in the table's keys, or NA if it has no special population.
match_special_keys <- function(table, joined, population) {
  columns <- names(table$keys)
  key <- rep.int(1L, row_count(joined$keys))
  if (length(columns) > 0) {
    key <- compare_keys(joined$keys[columns], table$keys, "special")
  }
  strays <- setdiff(seq_len(row_count(table$keys)), key)
  if (length(strays) > 0) {
    where <- describe_cells(vctrs::vec_slice(table$keys, utils::head(strays, 3)))
    stop_input(
      "special",
      "`special` has keys that match no population.",
      bullets(paste("Not found:", where), length(strays)),
      i = "Spell them as the other tables do. If those populations are left out on purpose, filter `special` too."
    )
  }
  # Rates can be shared, but the same people cannot be in two populations.
  area <- joined$units$population
  shared <- which(!is.na(key) & area != area[match(key, key)])
  if (length(shared) > 0) {
    pair <- vctrs::vec_slice(population$keys, area[c(match(key[[shared[[1]]]], key), shared[[1]])])
    lacking <- enumerate(backtick(names(Filter(function(values) vctrs::vec_unique_count(values) > 1, pair))))
    stop_input(
      "special",
      "`special` does not say which population its people belong to.",
      x = sprintf("The same rows would count for %s.", paste(describe_cells(pair), collapse = " and for ")),
      i = sprintf("Add %s to it. Populations that have no such people need no rows.", lacking)
    )
  }
  key
}

# `key` and `from` are each unit's row in the table's keys, and its first year.
check_special_years <- function(table, key, from) {
  year <- table$schedules$year
  first_year <- year[match(key, table$schedules$key)]
  late <- which(first_year > from)
  if (length(late) == 0) {
    return(invisible())
  }
  late <- late[!duplicated(key[late])]
  shown <- utils::head(late, 3)
  where <- describe_cells(vctrs::vec_slice(table$keys, key[shown]), first_year[shown])
  facts <- bullets(sprintf("Its first rows are for %s, but the counts start in %d", where, from[shown]), length(late))
  if (min(year) > max(from[late])) {
    stop_input(
      "year", "`special` starts later than `population`.", facts,
      i = "Add rows for the earlier year, with a `population` of 0 if there were no such people yet.",
      i = "If the same numbers hold throughout, drop `year`."
    )
  }
  inform_input(
    "special_starts_late", "Some keys of `special` start late, and have no such people until then.", facts,
    i = "If they had some, add rows for the earlier year."
  )
}

# Each schedule's place among the `sexes` that the method follows, or NA if it is of another.
special_sexes <- function(table, sexes) {
  sex <- table$schedules$sex
  if (is.null(sexes) || identical(sexes, sex_both) || (is.null(sex) && length(sexes) == 1)) {
    return(rep.int(1L, length(table$schedules$key)))
  }
  if (is.null(sex) || any(sex == sex_both)) {
    totals <- which(sex == sex_both)
    stop_input(
      "sex",
      "`special` is for both sexes together, but `population` is by sex.",
      if (is.null(sex)) c(x = "It has no `sex`.") else bullets(paste("At", name_cells(table, totals)), length(totals)),
      i = paste(
        "Give separate rows for women and men, with a column `sex` and no totals.",
        "A sex that has no such people needs no rows."
      )
    )
  }
  match(sex, sexes)
}

highest_by_key <- function(values, key, n_keys) {
  sorted <- order(values, decreasing = TRUE)
  values[sorted][match(seq_len(n_keys), key[sorted])]
}

# The age just above each of `cells`, for a population whose groups are `width` wide and open from `open_age`.
special_ends <- function(table, cells, people, width, open_age) {
  widths <- table$grids$width[grid_places(table)]
  is_open <- is.infinite(widths)
  unbounded <- keep_cells(cells, is_open & people > 0 & cells$age < open_age)
  stop_cells(
    table, "population", "is in an open age group that starts below the population's", unbounded,
    "Give that group a last age, such as \"65-79\" for \"65+\". Its people are then divided evenly over those ages.",
    class = "age"
  )
  widths[is_open] <- 1
  is_bare <- is.na(widths)
  widths[is_bare] <- if (all(is_bare | is_open)) bare_widths(cells$age, width)[is_bare] else 1
  cells$age + as.integer(widths)
}

# A bare number is one age, and so falls into one of the population's groups. But 15, 20 and 25 beside single years,
# or 20, 30 and 40 beside five-year groups, are the lower bounds of wider groups.
bare_widths <- function(ages, width) {
  bounds <- sort(unique(ages))
  splits_infants <- identical(bounds[1:3], c(0L, 1L, 5L))
  bounds <- if (splits_infants) bounds[-2] else bounds
  gaps <- diff(bounds)
  wider <- if (length(gaps) >= 2 && all(gaps == 10)) 10 else 5
  if (any(wider <= width, wider %% width != 0, length(gaps) == 0, bounds %% wider != 0)) {
    return(rep.int(1, length(ages)))
  }
  ifelse(splits_infants & ages < 5, ifelse(ages == 0, 1, 4), wider)
}

# Returns whether any band is divided among several of the population's groups.
inform_if_divided <- function(table, cells, bands, width, open_age) {
  last <- pmin(bands$end - 1L, open_age[table$schedules$key[cells$schedule]])
  divided <- which(bands$people > 0 & bands$age %/% width < last %/% width)
  if (length(divided) > 0) {
    cell <- divided[[1]]
    is_bare <- is.na(table$grids$width[grid_places(table)][[cell]])
    inform_input(
      "special_divided",
      sprintf(
        "Divided the wider age groups of `special`, such as %d-%d, evenly over their ages.",
        bands$age[[cell]], bands$end[[cell]] - 1L
      ),
      i = if (is_bare) "If its groups are as wide as the population's, add rows of 0 for the ages in between."
    )
  }
  length(divided) > 0
}
