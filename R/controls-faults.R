# The messages about a table of controls. `cells` are those of `control_cells()`, and `is_bad` marks the ones to name.

# As in '`births` is 20 at area "a", female, in 2020'. `keys` has a row for each cell.
describe_controls <- function(cells, keys) {
  describe <- function(i) {
    sex <- if (cells$has_sex[[i]] && cells$sex[[i]] != sex_both) cells$sex[[i]]
    year <- paste0(cells$year[[i]], if (!is.na(cells$last[[i]])) paste0("-", cells$last[[i]]))
    where <- describe_cells(vctrs::vec_slice(keys, i), year, sex)
    sprintf("`%s` is %s at %s", control_figures[[cells$figure[[i]]]], format_value(cells$value[[i]]), where)
  }
  vapply(seq_along(cells$value), describe, "")
}

# `position` is each cell's row in `keys`, and `more` follows its description.
control_bullets <- function(cells, is_bad, keys, position = cells$place, more = NULL) {
  shown <- utils::head(which(is_bad), 3)
  lines <- describe_controls(vctrs::vec_slice(cells, shown), vctrs::vec_slice(keys, position[shown]))
  bullets(paste0(lines, if (!is.null(more)) more(shown)), sum(is_bad))
}

stop_controls_by_age <- function() {
  stop_input(
    "column",
    "`controls` has a column of ages, but a control is a total of all ages.",
    i = "Add up each figure over the ages, and drop that column.",
    i = "To bring a finished projection to known counts by age, use `constrain_to()`."
  )
}

check_control_values <- function(cells, given) {
  is_bad <- !is.finite(cells$value) | cells$value < 0
  if (any(is_bad)) {
    stop_input(
      "value",
      "`controls` must hold counts that are finite and not negative.",
      control_bullets(cells, is_bad, given, cells$row),
      i = "Correct them, or write `NA` for a figure that is not to be controlled."
    )
  }
}

# Controls for places that are not projected are spare, unless a projected place has none: then one may be misspelt.
check_control_keys <- function(cells, given, places) {
  is_spare <- is.na(cells$place)
  free <- setdiff(seq_len(row_count(places)), cells$place)
  if (any(is_spare) && length(free) > 0) {
    unknown <- vctrs::vec_unique(vctrs::vec_slice(given, cells$row[is_spare]))
    tell <- if (all(is_spare)) stop_input else warn_input
    tell(
      "controls_keys",
      "`controls` has rows for populations that are not projected, and no rows for some that are.",
      x = sprintf("Not projected: %s.", enumerate(describe_cells(unknown), shown = 3)),
      x = sprintf("Without a control: %s.", enumerate(describe_cells(vctrs::vec_slice(places, free)), shown = 3)),
      i = "Spell the keys alike in every table, and drop the rows of those that are not projected."
    )
  }
}

inform_of_summed_keys <- function(summed) {
  if (length(summed) > 0) {
    names <- enumerate(backtick(summed))
    inform_input(
      "controls_summed",
      sprintf("`controls` has no %s, so each of its figures is met by the sum over %s.", names, names),
      i = sprintf("If these are scenarios, or each has a total of its own, give `controls` rows for each %s.", names)
    )
  }
}

stop_control_dates <- function(cells, is_bad, places, launch, kind) {
  if (!any(is_bad)) {
    return(invisible())
  }
  steps <- sprintf("Each step lasts %s, and the first starts in %d.", count_of(launch$width, "year"), launch$from)
  words <- switch(
    kind,
    period = c(
      "`controls` has a period in `year` that cannot be used for its figure.",
      "Write a period from its first year to its last. Put `population` in separate rows, each with a single year."
    ),
    flow = c(
      "`controls` has births or deaths that are not those of one step.",
      paste(
        "Give the events of each whole step, under the year in which it starts: add up those of shorter times,",
        "and share out those of longer ones. Leave a step `NA` if only a part of it is known."
      )
    ),
    total = c(
      "`controls` has a `population` for a date at which no step ends.",
      "Give the total for the end of that step, by interpolation if need be, or drop the row."
    )
  )
  stop_input("year", words[[1]], control_bullets(cells, is_bad, places), i = steps, i = words[[2]])
}

inform_of_unused_dates <- function(years, launch) {
  if (length(years) > 0) {
    inform_input(
      "controls_between_steps",
      sprintf("The `population` in `controls` is met only where a step ends, every %d years.", launch$width),
      i = sprintf("It is not used for %s.", enumerate(sort(unique(years)), shown = 5))
    )
  }
}

warn_of_idle_controls <- function(cells, launch) {
  warn_input(
    "controls_unused",
    sprintf("No figure of `controls` lies inside the projection from %d to %d.", launch$from, launch$to),
    x = sprintf("It has figures for %s.", enumerate(sort(unique(cells$year)), shown = 5)),
    i = "Check `start` and `to`. Births and deaths are dated by the start of their step, and `population` by its date."
  )
}

# A projection and its indicators date flows by the end of their step, which leaves those of the launch empty.
warn_if_dated_by_end <- function(cells, launch) {
  flows <- cells$year[cells$figure > 1 & is.na(cells$last)]
  totals <- cells$year[cells$figure == 1]
  if (length(flows) > 0 && length(totals) > 0 && min(totals) == launch$from) {
    if (min(flows) == launch$from + launch$width && max(flows) == max(totals)) {
      warn_input(
        "controls_dates",
        paste(
          "The births and deaths in `controls` seem to be dated by the end of their step, but",
          "`year` is read as its start."
        ),
        x = sprintf("There are none for %d, and they go on to %d like `population`.", launch$from, max(flows)),
        i = sprintf(
          "If they come from a projection or `indicators()`, put them in rows of their own, with `year - %d`.",
          launch$width
        ),
        i = sprintf("If their dates are right, drop the row of %d, which changes nothing.", launch$from)
      )
    }
  }
}

stop_repeated_controls <- function(cells, is_bad, places) {
  if (any(is_bad)) {
    stop_input(
      "repeated",
      "`controls` gives a figure more than once.",
      control_bullets(cells, is_bad, places),
      i = "Keep one, or add them up if they are parts. If another column tells them apart, name it in `by`."
    )
  }
}

stop_controls_lack_women <- function(cells, is_bad, places) {
  if (any(is_bad)) {
    stop_input(
      "sex",
      "Only women are projected, but `controls` has a figure for men or for both sexes, and none for women.",
      control_bullets(cells, is_bad, places),
      i = "Give the figure for women and girls with `sex` \"female\", or drop the row, or add men to `population`."
    )
  }
}

stop_control_sexes_disagree <- function(cells, is_bad, known, places) {
  if (any(is_bad)) {
    more <- function(shown) paste(", but by sex it comes to", format_value(known[shown]))
    stop_input(
      "controls",
      "A total in `controls` disagrees with its figures by sex.",
      control_bullets(cells, is_bad, places, more = more),
      i = "Keep either the total or the figures by sex."
    )
  }
}

warn_if_launch_differs <- function(cells, is_bad, counted, pools) {
  if (any(is_bad)) {
    more <- function(shown) paste(", but the projection starts with", format_value(counted[shown]))
    warn_input(
      "controls_launch",
      "The `population` in `controls` differs from the one that the projection starts from, which is never changed.",
      control_bullets(cells, is_bad, pools, cells$pool, more),
      i = "To start from that total, bring `population` to it with `constrain_to()` first. Otherwise set it to `NA`."
    )
  }
}

unmet_remedies <- c(
  population = paste(
    "Further migrants leave only from the ages at which there are immigrants, if the step has any, and never from",
    "`special`. Raise the total, or give `migration` more emigration."
  ),
  births = paste(
    "Births need women at ages where `fx` is above 0, and with `child_state` a state cannot have fewer than other",
    "states' mothers give it. Check `fertility` and the women of that population."
  ),
  deaths = paste(
    "A survival ratio of 0 or 1 cannot be adjusted, and there cannot be more deaths than people.",
    "Check `mortality`, and that the figure is in the units of `population`."
  )
)

stop_unmet_control <- function(controls, fault) {
  cell <- lapply(controls[c("figure", "value", "year", "last", "sex", "has_sex", "pool")], `[`, fault$control + 1)
  stop_input(
    "controls",
    "A figure of `controls` cannot be met.",
    x = paste0(describe_controls(cell, vctrs::vec_slice(controls$keys, cell$pool)), "."),
    x = sprintf(
      "Together with the step's other controls, the calculation could only reach %s.",
      format_value(fault$reached)
    ),
    i = unmet_remedies[[cell$figure]],
    i = "Or set the figure to `NA`, so that it is not controlled."
  )
}
