# Takes in the user's own projection of the areas' sum, and pairs it with the systems of areas.

# How far the parent may be from the areas' sum at the launch, as a share of it, before a warning and an error.
parent_tolerance <- c(warning = 0.01, error = 0.1)

# The forecasts to make: their `keys`, and each one's `system`. With a parent, also the `parents` from
# `total_histories()`, which start at the launch or later, and each forecast's `parent` among them.
as_area_units <- function(areas, parent, keys, steps) {
  if (is.null(parent)) {
    return(list(keys = areas$systems, system = seq_along(areas$sizes)))
  }
  check_parent_is_whole(parent, keys$area)
  table <- as_dated_population(parent, keys$by, "parent")
  check_parent_has_keys(table, areas$systems)
  systems <- new_schedule_table("population", areas$systems, NULL)
  joined <- join_keys(list(population = systems, parent = table), keys$by)
  used <- unique(joined$units$parent)
  last <- areas$start + steps * areas$table$width
  check_parent_reaches(table, used, areas, last)
  schedules <- table$schedules
  parents <- total_histories(keep_schedules(table, schedules$key %in% used & schedules$year >= areas$start))
  units <- list(keys = joined$keys, system = joined$units$population, parents = parents, parent = joined$units$parent)
  check_parent_size(units, areas$launch[units$system], areas$start)
  units
}

check_parent_is_whole <- function(parent, area) {
  position <- if (!is.null(area)) find_columns(parent, area, "parent")[[1]] else NA
  if (!is.na(position) && vctrs::vec_unique_count(parent[[position]]) > 1) {
    stop_input(
      "column", sprintf("`parent` must be the sum of the areas, but it has several values of %s.", backtick(area)),
      i = "If they are the areas, add them up for each year. If they name regions or scenarios, drop the column.",
      i = "To meet a total for each area, use `constrain_to()` on the forecast."
    )
  }
}

# One total would otherwise be given to each system in full.
check_parent_has_keys <- function(table, systems) {
  shared <- intersect(names(systems), names(table$keys))
  if (length(shared) == 0 && row_count(systems) > 1) {
    stop_input(
      "column", "`parent` must have a total for each set of areas that is forecast together.",
      x = sprintf("It has no column %s.", enumerate(backtick(names(systems)), "or")),
      i = "Add it. If `parent` is the sum of all the areas, forecast them together with `by = character()`."
    )
  }
}

check_parent_reaches <- function(table, used, areas, last) {
  ends <- integer(row_count(table$keys))
  ends[table$schedules$key] <- table$schedules$year
  short <- used[ends[used] < last]
  if (length(short) > 0) {
    width <- areas$table$width
    reached <- areas$start + (min(ends[short]) - areas$start) %/% width * width
    stop_keys(
      "year", sprintf("`parent` must reach the last year of the forecast, %d.", last), table$keys, short,
      paste("it ends in", ends[utils::head(short, 3)]),
      paste0(
        "Add its later years, as with `project_trend()`",
        if (reached > areas$start) sprintf(", or stop at `to = %d`", reached), "."
      )
    )
  }
}

# Compares the parent's first total with the areas' people at the launch, `own`.
check_parent_size <- function(units, own, start) {
  parents <- units$parents
  first <- (cumsum(parents$count) - parents$count + 1L)[units$parent]
  total <- parents$total[first]
  years <- parents$year[first] - start
  facts <- function(at) {
    at <- utils::head(at, 3)
    sprintf(
      "the areas have %s people in %d, and `parent` %s in %d",
      format_people(own[at]), start, format_people(total[at]), start + years[at]
    )
  }
  empty <- which(own == 0 & sum_groups(parents$total, parents$key, length(parents$count))[units$parent] > 0)
  if (length(empty) > 0) {
    stop_keys(
      "value", "The areas have no people, so their shares of the parent cannot be found.", units$keys, empty,
      sprintf("the areas add up to 0 in %d", start), "Choose another year with `start`, or leave these areas out."
    )
  }
  factor <- ifelse(own == 0, 1, total / own)
  distance <- ifelse(years == 0, abs(factor - 1), 0)
  # No region has grown or shrunk by 5% a year for long.
  leap <- ifelse(years == 0, 0, abs(log(factor)) - years * log(1.05))
  refused <- which(distance > parent_tolerance[["error"]] | leap > log(10))
  doubted <- which(distance > parent_tolerance[["warning"]] | leap > 0)
  if (length(refused) > 0) {
    at <- refused[[1]]
    stop_keys(
      "contradiction", "`parent` is not the sum of the areas.", units$keys, refused, facts(refused),
      parent_remedy(factor[[at]], years[[at]] == 0)
    )
  }
  if (length(doubted) > 0) {
    at <- doubted[[1]]
    warn_input(
      "far_from_totals", "`parent` is far from the areas' sum, so the forecast jumps to meet it.",
      key_bullets(units$keys, doubted, facts(doubted)), i = parent_remedy(factor[[at]], years[[at]] == 0)
    )
  }
}

parent_remedy <- function(factor, is_at_launch) {
  if (abs(log10(factor) + 3) < 0.5) {
    return("If `parent` is in thousands, multiply its `population` by 1000.")
  }
  if (abs(log10(factor) - 3) < 0.5) {
    return("If the areas are in thousands, multiply their `population` by 1000.")
  }
  paste(c(
    "Check that both are in the same unit, and for the same sexes and ages.",
    if (factor > 1) "If the areas are only a part of `parent`, add the rest as one more area.",
    if (factor < 1) "Check that no area is a sum of others.",
    if (is_at_launch && factor > 0) {
      sprintf("To follow only the parent's growth, multiply its `population` by %s.", format_value(1 / factor))
    }
  ), collapse = " ")
}
