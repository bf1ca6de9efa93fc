# What to tell the user of a figure that no real population has.

plausibility_switch <- "If the figures are made up on purpose, set `options(cohortcast.check_plausibility = FALSE)`."

# What `value` `implies`, the likely `slips` with their remedies, and the `problem` where it is more than a figure.
implausible_words <- function(figure, value, age = 0L) {
  number <- format_value(signif(value, 3))
  is_high <- function(middle) value[[1]] > middle
  words <- function(implies, slips, problem = NULL) list(implies = implies, slips = slips, problem = problem)
  switch(figure,
    ends_in_one = words(
      sprintf("a death rate of exactly 1 from age %d", age),
      "If the column holds probabilities of dying, name it `qx`.",
      "has an `mx` that looks like `qx`"
    ),
    ends_below_one = words(
      sprintf("most newborns a life beyond 90, and a probability of dying below 1 in the last group, from age %d", age),
      "If the column holds death rates per year, give it as `mx`. If it is right, set the open group's `qx` to 1.",
      "has a `qx` that looks like `mx`"
    ),
    starts_at_radix = words(
      sprintf("exactly %s years in the first age group", format_count(value)),
      c("`Lx` is the years lived in a group, and `lx` the number alive at its start.", person_years_remedy,
        "If the column holds the number alive, name it `lx`."),
      "has an `Lx` that looks like `lx`"
    ),
    falls_like_tx = words(
      sprintf("%s years in the first age group", format_count(round(value, 2))),
      c("`Lx` is the years lived in one group, and `Tx` those lived in it and all older groups.", person_years_remedy),
      "has an `Lx` that looks like `Tx`"
    ),
    newborn_survival = words(
      paste("newborns a survival ratio of", number),
      c(
        "Was every fifth row taken from a table by single ages? Give all of its rows; they are added up for you.",
        "If `Lx` is right, check `radix`. If the rates are per 100 or per 1,000, divide them."
      )
    ),
    life_expectancy = words(
      sprintf("a life expectancy at birth of %s years", number),
      if (is_high(50)) low_mortality_slips else high_mortality_slips
    ),
    open_expectancy = words(
      sprintf("a life expectancy of %s years in the open group (%d+)", number, age),
      if (is_high(12)) low_mortality_slips else high_mortality_slips
    ),
    tfr = words(
      sprintf("a total fertility rate (TFR) of %s children per woman", number),
      if (is_high(1)) {
        c(
          "Were single-year rates added up into groups? Give the single-year rates, or the mean of each group.",
          "If they are births per woman over a whole step, divide them by its length in years."
        )
      } else {
        "`fx` is births per woman per year. Were the rates divided by the groups' width, or divided by 1000 twice?"
      }
    ),
    mean_age_at_birth = words(sprintf("mothers a mean age of %s years", number), age_code_slip),
    srb = words(
      paste(number, "boys born per girl"),
      "`srb` is near 1.05. From a share of boys `p` it is `p / (1 - p)`, and from a share of girls `(1 - p) / p`."
    ),
    migration_per_head = words(
      sprintf("net migration of %s%% of the population a year", format_value(signif(100 * value, 3))),
      c(
        "`migration_rate` is per person: divide percentages by 100, and rates per 1,000 by 1000.",
        "Counts must be in the unit of `population`. If only one of the two is in thousands, multiply it by 1000."
      )
    ),
    growth = words(
      sprintf("a total %s times that of the date before", number),
      "Give every date in the same unit and for the same area. If one is in thousands, multiply it by 1000."
    ),
    total_as_age = words(
      "one age group as many people as all the others together",
      "If those rows are totals, drop them.",
      "seems to have a total among its ages"
    )
  )
}

person_years_remedy <- "Give the life table's own `Lx`, or its `mx` or `qx`."
age_code_slip <- "If `age` holds codes such as 1, 2, 3, give each group's lowest age instead: 0, 5, 10."

low_mortality_slips <- c(
  "Does `qx` hold death rates, or does `sx` hold the survival of only one year? Give death rates per year as `mx`.",
  "If you dropped the oldest ages, use `regroup_ages(open_age = )` on the whole table instead.",
  "If the rates are based on few deaths, use `graduate()`."
)

high_mortality_slips <- c(
  "If the column holds probabilities of dying, name it `qx`. If it is per 100 or per 1,000, divide it.",
  age_code_slip,
  "If you dropped the oldest ages, use `regroup_ages(open_age = )` on the whole table instead."
)

cohort_mortality_slips <- c(
  "By `age_reached`, `qx` is the share of a cohort that dies in a whole step, and `sx` the share that survives it.",
  "If you dropped the oldest ages, use `regroup_ages(open_age = )` on the whole table instead."
)
