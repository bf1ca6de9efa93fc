# Turns the engine's errors about mortality and fertility into messages, for `call_engine(explain = )`.
explain_rates <- function(tables) {
  function(fault) {
    table <- if (startsWith(fault$kind, "fertility")) tables$fertility else tables$mortality
    words <- if (!is.null(fault$schedule)) rate_fault_words(fault, person_years_column(table, fault))
    if (!is.null(words)) {
      stop_input(
        words[["class"]],
        sprintf("`%s` %s.", table$arg, words[["problem"]]),
        x = sprintf("%s %s.", words[["fact"]], name_cells(table, fault$schedule + 1, fault$age)),
        i = words[["remedy"]]
      )
    }
  }
}

# The lecture layout has a column of person-years for each sex.
person_years_column <- function(table, fault) {
  backtick(table$wide_columns[["Lx"]][table$schedules$sex[fault$schedule + 1]] %||% "Lx")
}

rate_fault_words <- function(fault, person_years) {
  words <- function(class, problem, fact, remedy) c(class = class, problem = problem, fact = fact, remedy = remedy)
  switch(fault$kind,
    open_group_never_dies = words(
      "value", "has an open age group in which nobody dies", "The death rate is 0 at",
      "Estimate the rate with `graduate()`, or close the table earlier with `regroup_ages(open_age = )`."
    ),
    survival_above_one = words(
      "survival", "gives survival above 1",
      sprintf("The survival ratio is %s into the age group at", format_value(fault$value)),
      paste(
        person_years,
        "cannot rise with age, nor start above the radix times the group's width. Correct it, or set `radix`."
      )
    ),
    survivors_contradict_person_years = words(
      "survival", "has an `Lx` that its `lx` contradicts",
      "`Lx` divided by the group's width must lie between this `lx` and the next, but does not at",
      "Correct them, or drop `lx`."
    ),
    radix_unknown = words(
      "value", "does not show the radix of its `Lx`",
      "The radix, or number of births that the life table starts with, cannot be worked out from",
      "Give a positive `lx` or `Lx` in the first row, or give `mx` instead."
    ),
    mortality_too_coarse = words(
      "uneven_ages", "has survival for wider groups than the population's", "No group starts at",
      paste(
        "Give `mx` instead. To estimate it, call `life_table()` and drop `Lx` and `sx` from the result.",
        "Or widen the population's groups with `regroup_ages()`."
      )
    ),
    mortality_ends_early = words(
      "missing_cells", sprintf("ends below the population's open age of %d", fault$open_age), "Its last group is at",
      paste(
        "Add the older ages. Or, if that group is open and no filter has cut older ones off,",
        sprintf("close the population there with `regroup_ages(open_age = %d)`%s", fault$reached, or_extend(fault))
      )
    ),
    mortality_on_other_groups = words(
      "uneven_ages",
      sprintf(
        "is by `age_reached`, so it must have the population's groups, of %s from 0 to %d+",
        count_of(fault$width, "year"), fault$open_age
      ),
      "The groups first differ at", other_groups_remedy(fault)
    ),
    mortality_starts_late = words(
      "missing_cells", "must start at age 0", "Its first group is at", late_start_remedy(fault$age)
    ),
    uneven_survival_ratios = words(
      "uneven_ages", "has `sx` for groups of different widths", "The width changes at",
      "Give `sx` for groups of one width, or give `Lx` or `mx`."
    ),
    fertility_in_first_group = words(
      "value", "has births in the population's first age group", "The rate is above 0 at",
      "Children cannot give birth in the step that they are born in. Check the ages, or use narrower groups."
    ),
    fertility_beyond_open_group = words(
      "value", sprintf("has births at ages well inside the population's open group, %d+", fault$open_age),
      "The rate is above 0 at", "Give the population an open age above the last age of childbearing."
    )
  )
}

# Ends the remedy for mortality that stops below the population's open age.
or_extend <- function(fault) {
  if (fault$age < lowest_extended_age) {
    return(".")
  }
  sprintf(", or extend the mortality with `extend_ages(open_age = %d)`.", fault$open_age)
}

other_groups_remedy <- function(fault) {
  if (fault$age == fault$last_age && fault$age < fault$open_age && fault$age %% fault$width == 0) {
    sprintf(
      "Add the older ages. Or, if that group is open, close the population there with `regroup_ages(open_age = %d)`.",
      fault$age
    )
  } else if (fault$age == fault$open_age + fault$width) {
    sprintf("Close `mortality` at the population's open age with `regroup_ages(open_age = %d)`.", fault$open_age)
  } else {
    "Survival by age reached holds only for steps as long as its age groups. Give the population those groups."
  }
}

stop_overflow <- function(keys, fault) {
  stop_input(
    "too_large",
    "The population, or a rate, becomes too large for R to hold as a number.",
    x = sprintf("This happens at %s.", describe_cells(vctrs::vec_slice(keys, fault$unit + 1), fault$year)),
    i = "Check the rates, or take fewer steps."
  )
}
