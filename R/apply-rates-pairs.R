# Pairs each year and sex of a projection with the rates that hold for it.

# The runs of the result: `key` (a unit of `joined`), `year`, `sex`, and the schedules of `people` and of `rates`.
pair_with_rates <- function(people, table, joined) {
  per_key <- tabulate(people$schedules$key, row_count(people$keys))
  size <- per_key[joined$units$projection]
  schedule <- sequence(size, from = (cumsum(per_key) - per_key + 1L)[joined$units$projection])
  runs <- list(key = rep.int(seq_along(size), size), people = schedule)
  runs$year <- people$schedules$year[schedule]
  runs$sex <- people$schedules$sex[schedule]
  date <- rate_dates(table, joined$units$rates[runs$key], runs$year)
  runs$rates <- rates_of_sex(table, date, runs$sex)
  if (anyNA(runs$rates)) {
    check_sexes_left_out(table, people, runs, date)
    runs <- keep_cells(runs, !is.na(runs$rates))
  }
  runs
}

# For each `key` and `year`, the one of the table's `date_ids()` that is in force.
rate_dates <- function(table, key, year) {
  firsts <- which(starts_date(table))
  keys <- table$schedules$key[firsts]
  years <- table$schedules$year[firsts]
  if (is.null(years) || is.null(year)) {
    if (anyDuplicated(keys)) {
      stop_input(
        "year", "`rates` has several years, but `projection` has no `year`.",
        i = "Give `projection` a `year`, or keep one year's rates."
      )
    }
    return(match(key, keys))
  }
  date <- findInterval(schedule_rank(list(key = key, year = year)), schedule_rank(list(key = keys, year = years)))
  early <- which(date == 0 | keys[pmax(date, 1L)] != key)
  if (length(early) > 0) {
    late <- firsts[match(unique(key[early]), keys)]
    stop_input(
      "year", sprintf("`rates` starts after `projection`, which has the year %d.", min(year[early])),
      bullets(paste("Its first rows are for", name_cells(table, utils::head(late, 3))), length(late)),
      i = sprintf("Add rates for %d, or filter the earlier years out of `projection`.", min(year[early])),
      i = "To hold one year's rates constant, keep that year and drop `year`."
    )
  }
  held <- match(TRUE, years[date] < year & c(keys[-1], 0L)[date] == key)
  if (!is.na(held)) {
    inform_input("rates_held", sprintf(
      "Each year's `rates` apply until the next year in that table, so %d has those of %d.",
      year[[held]], years[[date[[held]]]]
    ))
  }
  date
}

# The schedule of each `date` for this `sex`, else that for both sexes together, else NA.
rates_of_sex <- function(table, date, sex) {
  given <- table$schedules$sex
  dates <- date_ids(table)
  if (is.null(given)) {
    return(date)
  }
  if (is.null(sex) && length(sexes_in(table)) == 1) {
    if (given[[1]] != sex_both) {
      inform_input("sex_assumed", sprintf(
        "`projection` has no `sex`, so it is taken to be %s, as `rates` is.", sex_levels[[given[[1]]]]
      ))
    }
    return(date)
  }
  find <- function(sex) match(date * 3 + sex, dates * 3 + given)
  found <- find(sex %||% sex_both)
  ifelse(is.na(found), find(sex_both), found)
}

# A sex may lack rates, but only in all areas and years alike. Otherwise rows have been lost.
check_sexes_left_out <- function(table, people, runs, date) {
  absent <- which(is.na(runs$rates))
  if (is.null(runs$sex) || any(runs$sex[absent] == sex_both)) {
    stop_input(
      "sex", "`rates` differ by sex, but `projection` does not have the sexes apart.",
      i = "Give `projection` a `sex` of \"female\" or \"male\", or give one rate for both sexes and drop `sex`."
    )
  }
  own <- table$keys[setdiff(names(table$keys), names(people$keys))]
  kind <- group_rows(own, row_count(table$keys))[table$schedules$key]
  firsts <- which(starts_date(table))[date[absent]]
  lost <- (kind[firsts] * 3 + runs$sex[absent]) %in% (kind * 3 + table$schedules$sex) |
    (kind[firsts] * 3 + sex_both) %in% (kind * 3 + table$schedules$sex) | length(absent) == length(date)
  among <- lapply(table$schedules, `[`, firsts)
  among$sex <- runs$sex[absent]
  distinct <- !duplicated(firsts * 3 + among$sex)
  if (any(lost)) {
    cells <- which(lost & distinct)
    where <- name_cells(table, utils::head(cells, 3), among = among)
    stop_missing_cells(table, where, length(cells), "Add them, with a rate of 0 if nobody counts.")
  }
  inform_input("one_sex", sprintf(
    "`rates` has no rows for %s%s, so they are left out of the result.",
    enumerate(c("women", "men")[sort(unique(among$sex))], "or"),
    if (length(sexes_in(table)) > 1) sprintf(" under some values of %s", enumerate(backtick(names(own)))) else ""
  ))
}
