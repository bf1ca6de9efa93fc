# Pairs the cells of a projection with those observed.

# Takes two tables from `as_population()`. Gives a data frame with `key` (a row of the projection's keys),
# `projected`, `observed`, and those of `year`, `sex` and `age` that tell the pairs apart. A table's `tags`, a number
# for each of its rows, come back in `projected_tag` or `observed_tag`, and are NA where a sum mixes several.
pair_cells <- function(projected, observed) {
  partner <- partner_keys(projected, observed)
  check_one_date(projected, observed)
  check_one_date(observed, projected)
  projected <- keep_comparable(projected, which(!is.na(partner)), observed)
  observed <- keep_comparable(observed, partner, projected)
  if (length(projected$schedules$key) == 0 || length(observed$schedules$key) == 0) {
    return(vctrs::new_data_frame())
  }
  # A straight trend may fall below 0, so negative projected values are allowed.
  check_values(projected, "population", min = -Inf, remedy = "Correct them, or leave those years out.")
  check_values(observed, "population", remedy = "Correct them, or leave those years out.")

  ours <- cells_at_level_of(projected, observed)
  theirs <- cells_at_level_of(observed, projected)
  ours <- merge_infants_like(ours, theirs, projected$arg)
  theirs <- merge_infants_like(theirs, ours, observed$arg)
  shared <- intersect(c("key", "year", "sex", "age"), intersect(names(ours), names(theirs)))
  wanted <- ours[shared]
  wanted$key <- partner[wanted$key]
  found <- vctrs::vec_match(wanted, theirs[shared])
  sides <- list(
    list(table = projected, cells = ours, at = which(!is.na(found))),
    list(table = observed, cells = theirs, at = found[!is.na(found)])
  )
  is_kept <- if ("age" %in% shared) are_same_age_groups(sides) else TRUE
  ours <- vctrs::vec_slice(ours, sides[[1]]$at[is_kept])
  theirs <- vctrs::vec_slice(theirs, sides[[2]]$at[is_kept])
  labels <- lapply(rlang::set_names(c("key", "year", "sex", "age")), function(name) ours[[name]] %||% theirs[[name]])
  vctrs::data_frame(
    !!!labels,
    projected = ours$value, observed = theirs$value, projected_tag = ours[["tag"]], observed_tag = theirs[["tag"]]
  )
}

# For each of the projection's keys, the row of the observed keys that it is compared with, or NA.
partner_keys <- function(projected, observed) {
  shared <- intersect(names(projected$keys), names(observed$keys))
  if (vctrs::vec_duplicate_any(observed$keys[shared])) {
    extra <- enumerate(backtick(setdiff(names(observed$keys), shared)))
    stop_input(
      "keys",
      sprintf("`%s` is split by %s, but `%s` is not.", observed$arg, extra, projected$arg),
      i = sprintf(
        "Keep the rows of `%s` that `%s` is for, and add them up if there are several. Or give `%s` that column too.",
        observed$arg, projected$arg, projected$arg
      )
    )
  }
  if (length(shared) == 0) {
    return(rep.int(1L, row_count(projected$keys)))
  }
  compare_keys(projected$keys[shared], observed$keys[shared], observed$arg)
}

check_one_date <- function(table, other) {
  if (is.null(table$schedules$year) && length(years_in(other)) > 1) {
    stop_input(
      "year",
      sprintf("`%s` has no `year`, but `%s` has several: %s.", table$arg, other$arg, enumerate(years_in(other))),
      i = sprintf("Give `%s` a column `year`.", table$arg)
    )
  }
}

keep_comparable <- function(table, keys, other) {
  keep <- table$schedules$key %in% keys
  if (!is.null(table$schedules$year) && !is.null(other$schedules$year)) {
    keep <- keep & table$schedules$year %in% other$schedules$year
  }
  keep_schedules(table, keep)
}

# The table's cells, added up over the ages and the sexes that `other` does not tell apart.
cells_at_level_of <- function(table, other) {
  cells <- list_cells(table, ends_before_gaps(table$grids))
  cells$tag <- table$tags[cells$row]
  inform_if_one_sex(table, other)
  sexes <- sexes_in(table)
  over <- c(
    sex = if (is.null(other$schedules$sex)) {
      length(sexes) > 1
    } else {
      all(each_sex %in% sexes, sexes_in(other) == sex_both)
    },
    age = table$has_age && !other$has_age
  )
  if (!any(over)) {
    return(cells)
  }
  check_same_ages(check_no_gaps(table))
  if (over[["sex"]]) {
    check_sexes_present(without_lone_totals(table), each_sex, "Add them, so that the sexes can be added up.")
    cells$sex <- sex_both
  }
  what <- c(if (over[["sex"]]) "both sexes", if (over[["age"]]) sprintf("the ages from %d", min(cells$age)))
  inform_input("added_up", sprintf("Added up %s of `%s`, to match `%s`.", enumerate(what), table$arg, other$arg))
  add_up_cells(if (over[["age"]]) cells[setdiff(names(cells), c("age", "end"))] else cells)
}

# Merges the cells that have the same labels.
add_up_cells <- function(cells) {
  id <- vctrs::vec_group_id(cells[intersect(c("key", "year", "sex", "age"), names(cells))])
  sums <- vctrs::vec_slice(cells, !duplicated(id))
  sums$value <- sum_groups(cells$value, id)
  if (!is.null(cells[["tag"]])) {
    sums$tag[id[which(cells$tag != sums$tag[id] | is.na(cells$tag))]] <- NA
  }
  sums
}

# Projections merge ages 0 and 1-4, which censuses keep apart.
merge_infants_like <- function(cells, other, arg) {
  children <- which(cells[["age"]] == 1L & cells[["end"]] == 5)
  children <- children[children > 1]
  children <- children[cells$age[children - 1L] == 0L & cells$schedule[children - 1L] == cells$schedule[children]]
  if (length(children) == 0 || !all(other$end[other$age == 0L] %in% 5)) {
    return(cells)
  }
  inform_input("infants_merged", sprintf("Merged ages 0 and 1-4 of `%s` into one group.", arg))
  cells$age[children] <- 0L
  cells$end[children - 1L] <- 5
  add_up_cells(cells)
}
