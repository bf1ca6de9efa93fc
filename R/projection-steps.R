# Sets a projection's flows against the change in its population, step by step.

# Gross flows are the parts of `migration`, and so do not count again.
flow_signs <- c(births = 1, deaths = -1, migration = 1, moves_in = 1, moves_out = -1, adjustment = 1)

# The sum of the columns that `signs` names, each with its sign.
net_flow <- function(totals, signs) {
  Reduce(`+`, Map(`*`, .subset(totals, names(signs)), signs), 0)
}

# A list of:
#
# * `totals`: the keys, `year`, `population` and the `flows`, whose names these are.
# * `key`: each row's number among the distinct keys.
# * `from` and `change`: the key's year before, and the change in population since then. Both are NA in its first year.
# * `is_whole`: whether the row's flows are all those since `from`. They are not if years or ages were filtered out.
# * `part`: from `describe_part()`.
projection_steps <- function(projection, keys, arg) {
  flows <- c(flow_names, further_flows(projection, keys))
  table <- as_population(projection, keys, arg, optional = flows, age = "optional")
  check_values(table, "population", remedy = "Give a count of 0 or more in every cell.")
  totals <- yearly_sums(table)
  key <- table$schedules$key[starts_date(table)]
  before <- ifelse(duplicated(key), seq_along(key) - 1L, NA_integer_)
  steps <- list(
    totals = totals, flows = intersect(flows, names(table$values)), key = key, from = totals$year[before],
    change = totals$population - totals$population[before], part = describe_part(table)
  )
  net <- net_flow(totals, flow_signs[names(flow_signs) %in% steps$flows])
  slack <- 1e-9 * (totals$population + totals$population[before]) + rounding_slack(table, length(key))
  # The flows of one step also match the change over several where next to nothing changes. There the years must tell.
  gap <- totals$year - steps$from
  step <- min(gap, if (table$has_age) max(diff(table$grids$age), 1L), Inf, na.rm = TRUE)
  steps$is_whole <- (abs(steps$change - net) <= slack & (gap <= step | abs(steps$change) > 100 * slack)) %in% TRUE
  steps
}

# How far a step may be from balancing because its cells were rounded: five standard deviations.
rounding_slack <- function(table, n_dates) {
  people <- table$values$population
  digits <- Find(function(digits) all(abs(people - round(people, digits)) < 1e-9), 0:3)
  n_terms <- (length(table$values) + 1) * sum(schedule_sizes(table)) / n_dates
  if (is.null(digits)) 0 else 5 * 10^-digits * sqrt(n_terms / 12)
}

# The rows whose flows are not all those since the year before.
broken_steps <- function(steps) {
  which(!is.na(steps$from) & !steps$is_whole)
}

broken_step_bullets <- function(steps, rows) {
  shown <- utils::head(rows, 3)
  facts <- sprintf("a change of %s since %d", format_value(signif(steps$change[shown], 6)), steps$from[shown])
  c(
    key_bullets(steps$totals[keys_of(steps$totals)], rows, facts, steps$totals$year[rows]),
    i = "Each row holds the flows of one step and one cohort, so those of years or ages that were left out are lost.",
    i = "Pass the projection as it was made. You may filter it by keys, by sex, or to an unbroken run of years."
  )
}

# The years in a step, or NA if the table does not show one length.
step_length <- function(steps) {
  lengths <- unique((steps$totals$year - steps$from)[steps$is_whole])
  if (length(lengths) == 1) lengths else NA_integer_
}
