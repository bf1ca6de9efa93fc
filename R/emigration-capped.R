# Warns when a projection is asked for more emigrants than there are people.

# One warning covers all such cells. `keys` has a row for each unit, and `settings` are from `ccm_settings()`.
warn_of_shortfalls <- function(shortfalls, keys, has_sex, migration, settings) {
  if (shortfalls$count > 0) {
    reached <- isTRUE(migration$by_age_reached)
    where <- describe_cells(
      vctrs::vec_slice(keys, shortfalls$unit), shortfalls$year, if (has_sex) shortfalls$sex, shortfalls$age, reached
    )
    advice <- shortfall_advice(migration, settings$conventions$migration_timing)
    warn_input(
      "emigration_capped",
      sprintf("`migration` takes out more people than there are in %s.", count_of(shortfalls$count, "cell")),
      bullets(paste("At", where), shortfalls$count),
      i = "Only the people who were there have left, and `migration` in the result says how many.",
      rlang::set_names(advice, rep("i", length(advice)))
    )
  }
}

# Offers only the remedies that the call does not follow already.
shortfall_advice <- function(migration, timing) {
  has_rates <- any(c("migration_rate", "emigration_rate") %in% names(migration$values))
  is_cohort_residual <- isTRUE(migration$is_cohort_residual)
  blend <- if (!is_cohort_residual) {
    "If the migrants come from `residual_migration()`, use `method = \"cohort\"` with `as = \"blend\"`."
  } else if (!has_rates) {
    "Estimate the migrants with `as = \"blend\"` in `residual_migration()`."
  }
  if (isTRUE(migration$by_age_reached)) {
    as_rate <- if (!has_rates) ", or give it as a rate, which shrinks with the cohort"
    return(c(paste0("Lower these cohorts' emigration", as_rate, "."), blend))
  }
  cause <- paste0(
    if (timing == "end") "All" else "Half", " of an age's emigrants are taken at the end of the step, from the cohort ",
    "that was one age group younger at its start.",
    if (has_rates && !has_gross_flows(migration)) " That holds for `migration_rate` too."
  )
  counts <- "give `migration` as counts by age at the end of the step, none above that cohort's survivors."
  remedy <- if (timing != "end") {
    paste("To take them from their own cohort, set `migration_timing = \"end\"` and", counts)
  } else if (has_rates) {
    paste("To take them from their own cohort,", counts)
  } else {
    "Lower these counts, or give emigration as a rate by `age_reached`, which shrinks with the cohort."
  }
  c(cause, remedy, blend)
}
