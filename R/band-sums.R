# Adds up a population over bands of ages that may cut its groups, for `sum_ages()` and `apply_rates()`.

# The data frame whose `population` is to be added up. `remedy` says what to do with a simulation.
people_to_sum <- function(data, arg, remedy) {
  check_given(data, arg)
  if (is_area_forecast(data)) {
    return(data$by_age)
  }
  is_summary <- is.data.frame(data) && !has_columns(data, "population") && length(quantile_probs(data)) > 0
  if (is_simulation(data) || is_summary) {
    stop_input(
      "argument", sprintf("`%s` holds the quantiles of a simulation, which cannot be added up.", arg),
      rlang::set_names(remedy, rep("i", length(remedy)))
    )
  }
  check_data_frame(data, arg)
}

# Unlike a population to project, it may start above age 0, and a closed label ends it.
as_people_by_age <- function(data, keys, arg) {
  table <- check_no_gaps(as_population(data, keys, arg))
  check_same_ages(table)
  check_values(table, "population", remedy = "Give a count of 0 or more in every cell.")
  judge_totals(table)
  table$is_result <- inherits(data, "cohortcast_tbl")
  check_middle_present(table)
  table
}

# Sums the table's `schedule[i]` over the bands of `set[i]`. Set `s` of `sets` is `size[s]` elements from `first[s]` on
# in `from`, `until` and `label`. `needs_oldest` marks the bands that are wrong if older ages were filtered out.
# `words` has the `subject` of messages, and `open_remedy(from, open_age)`. `rates` has one for each row of the result.
sum_bands <- function(table, sets, schedule, set, words, rates = NULL) {
  places <- place_bands(table, sets, schedule, set)
  check_bands_within(table, places, words)
  check_open_group_whole(table, places, words)
  if (any(places$needs_oldest)) {
    check_oldest_present(keep_schedules(table, table$schedules$grid %in% places$grid[places$needs_oldest]))
    inform_if_open_ages_differ(table)
  }
  inform_of_cut_groups(table, places)
  bounds <- list(
    first = sets$first, size = sets$size, from = as.integer(sets$from),
    until = as.integer(replace(sets$until, is.infinite(sets$until), NA))
  )
  input <- list(table = table, sets = bounds, schedule = schedule, set = set, rows = sum(sets$size[set]))
  input$rates <- rates
  call_engine(rs_sum_bands, input)
}

# A row for each band on each `grid` that it meets, with one `schedule` to name, and the grid's `first` and `last` age.
# The grid's `end` is Inf unless its last label is closed.
place_bands <- function(table, sets, schedule, set) {
  grids <- table$grids
  pairs <- which(!duplicated(table$schedules$grid[schedule] * as.double(length(sets$size)) + set))
  size <- sets$size[set[pairs]]
  bands <- sequence(size, from = sets$first[set[pairs]])
  places <- vctrs::new_data_frame(lapply(sets[c("from", "until", "label", "needs_oldest")], `[`, bands))
  places$schedule <- rep.int(schedule[pairs], size)
  places$grid <- table$schedules$grid[places$schedule]
  last <- last_places(grids)[places$grid]
  places$first <- grids$age[grids$first[places$grid]]
  places$last <- grids$age[last]
  places$end <- places$last + ifelse(is.na(grids$width[last]), Inf, grids$width[last])
  places
}

name_bands <- function(from, until) {
  name_age_groups(list(age = from, end = until), seq_along(from))
}

# Bullets for the distinct bands among `places`. They name a key only where the table's ages differ.
band_bullets <- function(table, places, facts) {
  lines <- paste(format_value(places$label), facts)
  distinct <- which(!duplicated(lines))
  shown <- utils::head(distinct, 3)
  where <- if (length(table$grids$size) > 1) sprintf(" (%s)", name_cells(table, places$schedule[shown]))
  bullets(paste0(lines[shown], where), length(distinct))
}

check_bands_within <- function(table, places, words) {
  outside <- vctrs::vec_slice(places, places$from < places$first | places$until > places$end)
  if (nrow(outside) > 0) {
    facts <- ifelse(
      outside$from < outside$first,
      sprintf("starts below age %d, which is its first", outside$first),
      sprintf("goes beyond age %s, which is its last", outside$end - 1)
    )
    stop_input(
      "age", sprintf("%s reaches outside the ages of `%s`.", words$subject, table$arg),
      band_bullets(table, outside, facts),
      i = "Pass the table with all its ages, before any filter, or keep within the ages that it has."
    )
  }
}

check_open_group_whole <- function(table, places, words) {
  is_inside <- function(age) is.finite(age) & age > places$last & is.infinite(places$end)
  cutting <- vctrs::vec_slice(places, is_inside(places$from) | is_inside(places$until))
  if (nrow(cutting) > 0) {
    stop_input(
      "open_age", sprintf("%s cuts the open age group of `%s`, which cannot be split.", words$subject, table$arg),
      band_bullets(table, cutting, sprintf("needs a part of the group %d+", cutting$last)),
      i = "If older ages were filtered out, pass the table with all its ages.",
      i = words$open_remedy(cutting$from[[1]], min(cutting$last)),
      i = band_extension_remedy(
        max(setdiff(c(cutting$from, cutting$until), Inf)), min(cutting$last),
        max(last_closed_widths(table$grids)[table$schedules$grid]), table$arg
      )
    )
  }
}

inform_of_cut_groups <- function(table, places) {
  grids <- table$grids
  rank <- function(grid, age) grid * (max_age + 2) + age
  bounds <- c(places$from, places$until)
  is_within <- bounds < rep(places$end, 2)
  ranks <- rank(rep(places$grid, 2), bounds)[is_within]
  group <- findInterval(ranks, rank(rep.int(seq_along(grids$size), grids$size), grids$age))
  cut <- unique(group[grids$age[group] != bounds[is_within]])
  if (length(cut) > 0) {
    cut <- cut[order(grids$age[cut])]
    groups <- unique(name_bands(grids$age[cut], age_group_ends(grids)[cut]))
    inform_input(
      "groups_split",
      sprintf(
        "The age %s %s of `%s` had to be split smoothly.",
        if (length(groups) == 1) "group" else "groups", enumerate(groups, shown = 20), table$arg
      ),
      i = "The parts are estimates, and add up to their group."
    )
  }
}
