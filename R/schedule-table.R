# A schedule table is a user's data frame as the checks and the engine see it. A schedule is the rows by age of one key,
# year and sex. In this package a variable `table` is a schedule table, `data` is a data frame, and what comes from a
# file is a `grid`, a `block` or a `long`.
#
# Every schedule table has:
#
# * `arg`: the argument's name, for messages.
# * `keys`: a data frame of the distinct keys, sorted.
# * `schedules`: `key` (a row of `keys`), `year` and `sex` (a position in `sex_levels`) where the table has them,
#   `grid`, and `start`, the number of rows before it in `order`. Sorted by key, year and sex.
# * `grids`: the distinct sets of ages. Grid `g` is `size[g]` elements from `first[g]` on in `age` (increasing),
#   `width` (as the label states it, or NA) and `offset` (where that age lies among the schedule's rows).
# * `order`: the rows, counted from 0, schedule by schedule; `NULL` where they already lie so.
# * `has_age`: `FALSE` for a table of totals, whose one age is 0.
# * `by_age_reached`: `TRUE` where the ages are those that the cohorts reach by the end of a step.
#
# One that only labels a result or a message may lack `arg`, `grids` and `start`. `as_schedule_table()` adds:
#
# * `values`: the columns of numbers, under our names.
# * `wide_columns`: for the lecture layout, the user's column for each sex, under the name of the values.
# * `unread`: the columns of labels that are no keys and hold one value, which `join_keys()` compares.
# * `schedules$last_year`: the end of each period, if the years are periods. `mark_periods()` sets it too.
# * `recalled`: what a result remembered of its periods (see `labels_of()`), and the `other_years` that it did not.
#
# Each kind of table then gains its own fields:
#
# * Population: `width`, of the age groups. Beside moves, `open_age` for each key. In `compare_tables()`, `tags`, which
#   number the rows' further labels. For growth rates, `intervals`, the schedules `from` and `to` which each runs.
# * Mortality: `measure`, the first of the columns in use; the user's `radix`; `compared`, the other columns that
#   should agree with those in use, and their `tolerance`.
# * Fertility: `measure` and `compared` likewise; `srb`, for a table without that column; `beside_population`, whether
#   empty cells may be the padding of a join to the population.
# * Migration: `is_for_both_sexes`, if its only sex was the total; `schedules$period`, the years that a count took;
#   `compared`, the gross flows beside its net figures.
# * Moves: `schedules$period` likewise, and `schedules$counted_in`, the year in which the movers are counted.
# * Transitions: `sets`, a table of the keys other than the states; `dates`, those of its schedules that are in force;
#   and `schedules$date`, a position among them.
# * A forecast's history: `dates`, with each key's `first` and `last` year, their `spacing` and their `count`.
# * Rates in a simulation: `source`, which is "fixed", "trajectories" or the kind of a fit, and a fit's `model`.
# * Counts to graduate: `beside_population`; `schedules$first_row`, in the result; `across_years`; and `years`, the
#   number of schedules in each series. Their reference rates have `serving`, a schedule for each of the counts'.
# * A table to regroup: `is_lecture`, `is_projection`, `measure`, the `new_width` and `new_open_age` asked for, the
#   `closed_grids`, whose last group is not open, the `new_grids`, and the result's number of `rows`.
#   A table to extend has the first two.
# * The labels of scaled rates: `schedules$source` and `schedules$value`, as `new_scaling_plan()` describes them.
#
# A fit's `model` is the engine's input for a forecast: a schedule table with the fit's terms and settings beside it.
new_schedule_table <- function(arg, keys, schedules, grids = NULL, order = NULL, has_age = !is.null(grids),
                               by_age_reached = FALSE) {
  list(
    arg = arg, keys = keys, schedules = schedules, grids = grids, order = order, has_age = has_age,
    by_age_reached = by_age_reached
  )
}

# Some cells of a schedule table, as vectors of one length: each cell's `schedule` (a position in `schedules`), its
# `age`, and its `row` in `values`. Without `age` they stand for whole schedules. `list_cells()` gives more fields.
new_cells <- function(schedule, age = NULL, row = NULL) {
  list(schedule = schedule, age = age, row = row)
}
