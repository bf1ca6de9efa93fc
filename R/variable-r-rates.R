# Matches mortality and fertility to a variable-r projection, which unlike a cohort-component one takes any sexes.

check_variable_r_rates <- function(rates, units, censuses, steps) {
  span <- new_span(censuses$start, censuses$start + steps * censuses$interval, open_age = censuses$open_age)
  if (!is.null(rates$fertility)) {
    check_has_mothers(censuses)
    rates$fertility <- check_fertility_in_use(rates$fertility, units$fertility, span)
    if (is.null(rates$mortality)) {
      inform_input("no_mortality", "Without `mortality`, all children survive the step that they are born in.")
    }
  }
  if (!is.null(rates$mortality)) {
    span$from <- censuses$start - censuses$interval
    mortality <- match_mortality_sexes(keep_keys(rates$mortality, units$mortality), censuses$sexes)
    rates$mortality <- check_mortality(keep_years_in_force(mortality, units$mortality, span, date = "base"))
    check_sexes_present(rates$mortality, censuses$sexes %||% sex_female)
    if (is.null(rates$fertility) && steps > 0) {
      warn_if_mortality_constant(rates$mortality)
    }
  }
  rates
}

check_has_mothers <- function(censuses) {
  first_sex <- sex_levels[censuses$sexes[1]]
  if (length(first_sex) == 0) {
    ccm_sexes(censuses$table)
  } else if (first_sex == "total") {
    inform_input("women_assumed", "`population` is for both sexes together, so half of it is taken to be women.")
  } else if (first_sex == "male") {
    check_sexes_present(censuses$table, sex_female, "Births need women. Add them, or change `newborns`.")
  }
}

# Rates of a single sex serve a population without `sex`, and rates of both sexes together serve every sex.
match_mortality_sexes <- function(table, sexes) {
  own <- sexes_in(table)
  if (identical(own, sex_both) || (is.null(sexes) && length(own) == 1)) {
    table$schedules$sex <- NULL
  } else if (is.null(sexes) && length(own) > 1) {
    inform_input("sex_assumed", "`population` has no `sex`, so it takes the women's `mortality`.")
  } else if (sex_both %in% sexes && length(own) > 0 && !sex_both %in% own) {
    stop_input(
      "sex",
      "`population` is for both sexes together, but `mortality` is by sex.",
      i = "Give `mortality` with only the rows for both sexes together, or give the population by sex."
    )
  }
  keep_sexes(table, sexes)
}

warn_if_mortality_constant <- function(table) {
  lone <- lone_dates(table)
  if (length(lone) > 0) {
    warn_input(
      "unused",
      "`mortality` has no effect where it does not change over time.",
      bullets(paste("One set of rates holds throughout:", name_cells(table, utils::head(lone, 3))), length(lone)),
      i = "Give it a `year`, with past rates from the base on and forecast rates after the launch."
    )
  }
}
