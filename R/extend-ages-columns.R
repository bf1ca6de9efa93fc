# Finds the life table that divides each column's open group, and has the engine divide it.

# `sources` holds the mortality of `data` itself, `own`, and that of the argument `mortality`, `given`.
extend_columns <- function(table, sources, open_age, rows) {
  names <- c(names(table$values), gained_columns(table, sources$own))
  # A table's own mortality must go on agreeing with itself, whatever shares out its people.
  is_own <- names %in% c(unlist(rates_first), "ax", "lx", "dx", "Tx", "ex", lecture_columns$Lx)
  source <- ifelse(is.null(sources$given) | (is_own & !is.null(sources$own)), "own", "given")
  stray <- intersect(names[source == "given"], c("ax", "ex", lecture_columns$Lx))
  if (length(stray) > 0) {
    stop_input(
      "column", sprintf("`data` has %s, but no life table that it belongs to.", enumerate(backtick(stray))),
      i = "Drop it, or add the death rates."
    )
  }
  sex <- if (table$is_lecture) ifelse(names %in% c("NMx", "LMx"), sex_male, sex_female)
  columns <- list()
  for (name in unique(source)) {
    chosen <- source == name
    columns[names[chosen]] <- extend_by(sources[[name]], table, names[chosen], sex[chosen], open_age, rows)
  }
  columns[names]
}

# The columns without which the result's life table would differ from that of `data`.
gained_columns <- function(table, own) {
  if (is.null(own) || !is.null(own$wide_columns)) {
    return(NULL)
  }
  has_rates <- own$measure %in% c("mx", "deaths")
  is_abridged <- any(table$grids$splits_infants[table$schedules$grid])
  setdiff(if (own$measure == "Lx") "lx" else if (is_abridged || !has_rates) "ax", names(table$values))
}

# `sex` gives each column's sex in the lecture layout, and is otherwise `NULL`.
extend_by <- function(mortality, table, names, sex, open_age, rows) {
  paired <- pair_mortality(table, mortality, unique(sex), open_age)
  mortality <- paired$mortality
  explain <- explain_rates(list(mortality = mortality))
  replies <- lapply(seq_along(names), function(i) {
    serving <- paired$serving[[if (is.null(sex)) 1L else match(sex[[i]], unique(sex))]]
    input <- list(table = table, mortality = mortality, serving = serving, open_age = open_age, rows = rows)
    call_engine(rs_extend_column, c(input, column_to_extend(table, names[[i]])), explain)
  })
  inform_of_irregular_rates(mortality, replies)
  lapply(replies, function(reply) reply$column$values)
}

column_to_extend <- function(table, name) {
  values <- table$values[[name]]
  if (is.null(values) && name == "lx") {
    return(list(quantity = "survivors_of_person_years", values = table$values[["Lx"]]))
  }
  quantity <- switch(name,
    mx = "death_rate", qx = "probability", ax = "years_of_the_dying", ex = "expectancy",
    lx = "survivors", Tx = "years_left",
    dx = , deaths = "deaths",
    fx = , srb = , migration_rate = , emigration_rate = "level",
    "people"
  )
  list(quantity = quantity, values = values %||% rep(NA_real_, length(table$values[[1]])))
}

# The checked `mortality`, cut down to the schedules in use, and `serving`: its schedule for each of the table's, once
# for each of the lecture layout's `sexes` or else just once.
pair_mortality <- function(table, mortality, sexes, open_age) {
  key <- match_keys(table$keys, mortality)[table$schedules$key]
  mortality <- keep_keys(mortality, key)
  year <- years_in_force(table, mortality, key)
  serving <- lapply(sexes %||% list(sexes_to_pair(table, mortality)), function(sex) {
    wanted <- list(key = key)
    wanted$year <- year
    wanted$sex <- if (!is.null(mortality$schedules$sex)) rep_len(sex, length(key))
    wanted <- vctrs::new_data_frame(wanted)
    found <- vctrs::vec_match(wanted, vctrs::new_data_frame(mortality$schedules[names(wanted)]))
    if (anyNA(found)) {
      absent <- vctrs::vec_unique(vctrs::vec_slice(wanted, is.na(found)))
      where <- name_cells(mortality, seq_len(min(nrow(absent), 3)), among = absent)
      stop_missing_cells(mortality, where, nrow(absent), paste0(
        "Add them: each sex of the population needs its mortality.",
        if (all(mortality$schedules$sex == sex_both)) " Or drop `sex` from `mortality`, to use its rates for both."
      ))
    }
    found
  })
  used <- sort(unique(unlist(serving)))
  mortality <- check_mortality(keep_schedules(mortality, seq_along(mortality$schedules$key) %in% used))
  check_newborns_survive(mortality)
  inform_if_lx_interpolated(mortality)
  serving <- lapply(serving, match, used)
  check_mortality_spans(without_newborns(mortality), unlist(serving), last_ages(table), open_age)
  list(mortality = mortality, serving = serving)
}

# For each of the table's schedules, the latest year up to its own in which its `key` of `mortality` has rates.
years_in_force <- function(table, mortality, key) {
  own <- mortality$schedules
  year <- table$schedules[["year"]]
  if (is.null(own[["year"]])) {
    return(NULL)
  }
  if (is.null(year)) {
    if (anyDuplicated(own$key[starts_date(mortality)]) > 0) {
      stop_input(
        "year", "`mortality` has several years, but `data` has no `year` to choose one by.",
        i = "Give `data` a `year`, or keep one year of `mortality`."
      )
    }
    return(own$year[match(key, own$key)])
  }
  span <- diff(range(own$year, year)) + 1
  latest <- findInterval(key * span + year, own$key * span + own$year)
  is_early <- c(0L, own$key)[latest + 1L] != key
  if (any(is_early)) {
    stop_input(
      "year", "`mortality` starts after the year of the population.", cell_bullets(table, new_cells(which(is_early))),
      i = "Add rates for that year, or keep one year's rates and drop `year` to use them for all years."
    )
  }
  own$year[latest]
}

# A population without `sex` takes the mortality of both sexes together, else that of the first sex.
sexes_to_pair <- function(table, mortality) {
  offered <- sexes_in(mortality)
  if (!is.null(table$schedules$sex) || length(offered) == 0) {
    return(table$schedules$sex)
  }
  if (sex_both %in% offered) {
    return(sex_both)
  }
  inform_input("sex_assumed", sprintf("`data` has no `sex`, so it is taken to be %s.", sex_levels[[offered[[1]]]]))
  offered[[1]]
}

# `serving` is a schedule of `mortality` for each of the open groups that start at the ages `from`.
check_mortality_spans <- function(mortality, serving, from, open_age) {
  is_divided <- rep_len(from < open_age, length(serving))
  any_served <- function(is_so) tabulate(serving[is_so & is_divided], length(mortality$schedules$key)) > 0
  first <- first_ages(mortality)
  refuse_open_ages(
    mortality, any_served(first[serving] > from), "`mortality` starts above the population's open age.",
    "Add the younger ages.", first
  )
  check_old_enough(mortality, any_served(last_ages(mortality)[serving] < open_age))
}

inform_of_irregular_rates <- function(mortality, replies) {
  tell <- function(remark, headline, rule) {
    schedules <- sort(unique(unlist(lapply(replies, `[[`, remark))))
    if (length(schedules) > 0) {
      cells <- new_cells(schedules, age = last_ages(mortality)[schedules])
      inform_input(
        remark, sprintf(headline, mortality$arg), cell_bullets(mortality, cells),
        i = paste(rule, "Life expectancy is kept."),
        i = "If the rates rest on few deaths, smooth them first with `graduate()`."
      )
    }
  }
  tell(
    "usual_slope", "The death rates of `%s` below the open group do not show how fast mortality rises with age.",
    "The curve takes a usual slope, 0.11, instead."
  )
  tell(
    "raised_ceiling", "The open group of `%s` has a death rate above 0.8, too high for a curve that levels off at 1.",
    "The curve levels off at 1.25 times that rate instead."
  )
  tell(
    "rate_falls", "The open group of `%s` has a low death rate beside the ages before it.",
    "The new rates therefore start below those of the younger ages."
  )
}
