#' Summarise a population year by year
#'
#' Summarises a projection, or any other table of a population by age, in one row for each population and year. The row
#' gives the total, the births, deaths and migration, and measures of the age structure.
#'
#' People are assumed to be spread evenly over the ages of each group, except in the last group, which has no upper
#' limit. A figure is `NA` if the table cannot give it. That is so for:
#'
#' * births, deaths or migration, if the table has no such column;
#' * the growth rate in the first year;
#' * the sex ratio, unless the table has both sexes;
#' * a median age that lies inside the last age group, and a figure whose age limit, such as 65, lies inside it;
#' * a ratio that would divide by zero.
#'
#' @param projection A data frame with `age` and `population`, such as a result of [project_ccm()].
#' @inheritParams project_ccm
#' @return A tibble with the keys, `year` and these columns:
#' * `population`: the total.
#' * `births`, `deaths` and net `migration`: those of the projection's step that ended in `year`. If you filtered out
#'   some years, these do not add up to the change since the previous year in the table, and a message says so.
#' * `immigration` and `emigration`, if `projection` has them. `migration` is `immigration` minus `emigration`.
#' * `moves_in`, `moves_out` and `adjustment`, if `projection` has them, as it does after [project_multistate()] or
#'   [constrain_to()]. Together with births, deaths and migration, they account for the change in `population`.
#' * `growth_rate`: `log(population / previous population)`, divided by the years since the table's previous year.
#' * `median_age`: the age that half of the people are below. It is `x + n (N / 2 - C) / N(x)`, where `N` is the total,
#'   the age group from `x` to `x + n` contains the median, `N(x)` people are in that group, and `C` are younger.
#' * `share_65_plus`: the share of people who are aged 65 or more, from 0 to 1.
#' * `old_age_dependency`: the number of people aged 65 or more per person aged 15 to 64.
#' * `young_age_dependency`: the number of children under 15 per person aged 15 to 64.
#' * `sex_ratio`: the number of males per female.
#' @references Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*. Blackwell.
#' @examples
#' project_ccm(sweden1993, start = 1993, to = 2043) |> indicators()
#' @export
indicators <- function(projection, ..., by = NULL) {
  check_no_dots(...)
  check_data_frame(projection)
  keys <- find_keys_of_totals(rlang::enquo(by), list(projection), reserved = indicator_names)
  flows <- c(flow_names, further_flows(projection, keys))
  table <- as_population(projection, keys, "projection", optional = flows)
  result <- table_indicators(table)
  # A projection's growth is not checked for plausibility, because its rates already were.
  if (!is_projection(projection)) {
    judge_growth(table)
  }
  result
}

table_indicators <- function(table) {
  table <- check_population(table)
  check_sexes_add_up(table)
  young <- which(first_ages(table) > 0)
  if (length(young) > 0) {
    stop_missing_cells(table, name_cells(table, utils::head(young, 3), 0L), length(young), "Give all ages from 0.")
  }
  dates <- lapply(table$schedules[names(table$schedules) != "sex"], `[`, starts_date(table))
  columns <- call_engine(rs_indicators, list(projection = table, rows = length(dates$key)))
  further <- intersect(further_flow_names, names(table$values))
  if (length(further) > 0) {
    cells <- schedule_cells(table)
    date <- date_ids(table)[cells$schedule]
    sums <- lapply(table$values[further], function(flow) sum_groups(flow[cells$row], date))
    columns <- append(columns, sums, after = match("migration", names(columns)))
  }
  inform_if_steps_skipped(table, dates, columns)
  new_result(table$keys, dates, 1L, NULL, columns)
}

# A projection's flows are those of one step, so they fall short of the change across years that were filtered out.
inform_if_steps_skipped <- function(table, dates, columns) {
  if (is.null(dates$year) || !any(flow_names %in% names(table$values))) {
    return(invisible())
  }
  later <- which(duplicated(dates$key))
  gap <- dates$year[later] - dates$year[later - 1L]
  flow <- function(name) if (name %in% names(table$values)) columns[[name]][later] else 0
  net <- flow("births") - flow("deaths") + flow("migration") + flow("moves_in") - flow("moves_out") + flow("adjustment")
  change <- columns$population[later] - columns$population[later - 1L]
  ages <- table$grids$age
  width <- max(diff(ages[seq_len(table$grids$size[[1]])]), 1L)
  # Groups may have been widened after the projection. Then only a large gap counts, and all flows are needed.
  slack <- ifelse(gap > width, 1e-9, if (all(flow_names %in% names(table$values))) 1e-3 else Inf)
  off <- which(gap > 1 & abs(change - net) > slack * columns$population[later])
  if (length(off) > 0 && all(c("births", "deaths") %in% names(table$values))) {
    shown <- utils::head(off, 3)
    facts <- sprintf(
      "a change of %s since %d, and net flows of %s",
      format_value(signif(change[shown], 6)), dates$year[later[shown] - 1L], format_value(signif(net[shown], 6))
    )
    inform_input(
      "steps_skipped",
      sprintf("The flows in `%s` do not add up to the change between its years.", table$arg),
      key_bullets(table$keys, dates$key[later[off]], facts, dates$year[later[off]]),
      i = paste(
        "Births, deaths and migration cover only the latest step, but `growth_rate` covers the",
        "whole time between the years shown."
      ),
      i = "If you left years out, pass them all to `indicators()`, and add up its flows over the years that you want."
    )
  }
}

indicator_names <- c(
  "population", "births", "deaths", "migration", "growth_rate", "median_age", "share_65_plus",
  "old_age_dependency", "young_age_dependency", "sex_ratio"
)
