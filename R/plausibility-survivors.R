# Doubts about an `lx` or `dx` that could be a life table's, but looks like something else. `cells` are from
# `check_survivors()`. Each function returns whether it warned.

warn_of_survivors <- function(table, problem, cells, ...) {
  is_doubted <- length(cells$row) > 0
  if (is_doubted) {
    warn_input("implausible", cells_report(table, table$measure, problem, cells), ..., i = plausibility_switch)
  }
  is_doubted
}

# `Lx` starts a little below the width times a power of ten, and differs from table to table. A radix does neither.
warn_if_lx_like_person_years <- function(table, cells) {
  first <- keep_cells(cells, cells$is_first & cells$age == 0 & !is.na(cells$width))
  height <- first$value / first$width
  share <- height / 10^ceiling(log10(height) - 1e-12)
  is_round <- abs(first$value / signif(first$value, 2) - 1) < 1e-9
  is_shared <- length(height) > 1 && all(first$value == first$value[[1]])
  is_like <- !is_shared && all(share > 0.7) && !all(is_round)
  warn_of_survivors(
    table, "starts like `Lx`, just below a round number,", keep_cells(first, is_like & !is_round),
    i = "`lx` is the number alive at the start of a group. If these are the years lived in it, name the column `Lx`.",
    i = "If it is `lx`, divide it by its first value to be rid of this warning."
  )
}

# From birth, a life table's deaths add up to its radix, which is a round number. Observed deaths do not, and nor do
# those of a table that has lost its last rows.
warn_if_deaths_miss_radix <- function(table, cells) {
  total <- cells$alive[cells$is_first]
  unit <- rounding_unit(cells$value)
  is_near <- function(digits, share) {
    abs(total - signif(total, digits)) <= pmin(1.5 * sqrt(schedule_sizes(table)) * unit, share * total) + 1e-11 * total
  }
  is_whole <- is_near(1, 0.03) | is_near(2, 2e-4)
  last <- which(is.na(cells$width))
  if (unit == 0) {
    # These are no counts, and may have any radix. Only a last group that is like the one before suggests a cut.
    ends_midway <- cells$value[last] > 0.005 * total & cells$value[last] < 1.8 * c(0, cells$value)[last]
    is_whole <- is_near(7, 0) | !ends_midway
  }
  is_shared <- length(total) > 2 && diff(range(total)) <= 1e-9 * total[[1]]
  off <- which(!is_whole & !is_shared & first_ages(table) == 0)
  warn_of_survivors(
    table, "ends without adding up to a round radix", lapply(cells, `[`, last[off]),
    x = sprintf("The first of these tables adds up to %s.", format_count(signif(total[off[1]], 7))),
    i = "If these are observed deaths, name the column `deaths` and give `exposure`: alone they make no life table.",
    i = "If the oldest ages were cut off, add a last row with the deaths that are missing from the radix.",
    i = "If the table is whole, divide `dx` by its sum to be rid of this warning."
  )
}

# `open` are the open groups whose rate is extrapolated, with the `radix` of each.
warn_if_cut_early <- function(table, open) {
  is_early <- open$age < earliest_usual_open_age & open$alive > many_survivors * open$radix
  warn_of_survivors(
    table, "ends while many are still alive", keep_cells(open, is_early),
    i = "Life expectancy then rests on an extrapolation, and may be years out.",
    i = "Add the older ages, or a column `ex` with the life expectancy at the last age."
  )
}
