# Words the first sheet of a workbook, which says what the others hold.

# The sheet's rows: a `term` and its `text`. A heading has no text.
about_rows <- function(tables, sheets, whole) {
  section <- function(heading, texts) {
    if (length(texts) > 0) vctrs::data_frame(term = c(heading, names(texts)), text = c(NA, unname(texts)))
  }
  variants <- if ("variant" %in% tables$keys) as.character(unique(tables$totals$variant))
  vctrs::vec_rbind(
    section("Population projection", about_projection(tables)),
    section("Sheets", about_sheets(tables, sheets)),
    section("Columns", about_columns(tables, sheets)),
    section("Variants", variant_descriptions[intersect(variants, names(variant_descriptions))]),
    section("Columns of the assumptions", about_assumptions(names(sheets$Assumptions$columns))),
    section("Rounding and sums", about_rounding(tables, whole))
  )
}

about_projection <- function(tables) {
  what <- switch(tables$kind,
    projection = "A projection: what the population would be if its assumptions held.",
    areas = "A forecast of areas from their past counts, with quantiles that show how uncertain it is.",
    simulation = sprintf(
      paste(
        "A simulation of many possible futures. The population, births, deaths and migration are the %s of these",
        "futures."
      ), tables$centre
    )
  )
  c(
    `What this is` = what,
    Years = paste(unique(range(tables$totals$year)), collapse = " to "),
    People = about_people(tables$cells, tables$lacks_oldest),
    `Written by` = paste("The R package cohortcast, version", utils::packageVersion("cohortcast"))
  )
}

# Totals are those of the rows given, which a filter may have thinned.
about_people <- function(cells, lacks_oldest) {
  sexes <- unique(as.character(cells[["sex"]]))
  ages <- cells[["age"]]
  limits <- c(
    if (length(sexes) == 1 && sexes %in% c("female", "male")) sprintf("The figures are for the %s population.", sexes),
    if (length(ages) > 0 && (min(ages) > 0 || max(ages) < 65 || lacks_oldest)) {
      sprintf("The totals cover only the age groups that start at %d to %d.", min(ages), max(ages))
    }
  )
  if (length(limits) > 0) paste(limits, collapse = " ")
}

about_sheets <- function(tables, sheets) {
  c(
    Totals = paste0(
      "The population in each year",
      if (length(tables$flows) > 0) ", and the flows that changed it, such as births and deaths", "."
    ),
    `By age` = "The population of each age group, with a column for each year.",
    `By sex` = "The population of each sex, with a column for each year.",
    Counts = "The column count of the totals, laid out like the sheet before it.",
    Quantiles = "The quantiles of the population in each group, with a column for each year.",
    `Age bands` = "The population of each band of ages, with both sexes together. Bands may overlap.",
    Rates = "Fertility and life expectancy during the step of the projection that starts in the row's year.",
    Assumptions = "The levels of mortality, fertility or migration that were assumed."
  )[names(sheets)]
}

column_meanings <- c(
  year = "The year to which the population refers.",
  sex = "The sex of the people in the row.",
  age = paste(
    "Age in completed years. A group such as 85+ holds all older people too. One marked \"last group\" is the oldest",
    "in the table, and may or may not include older people."
  ),
  population = "The number of people.",
  count = "The people multiplied by a rate for their age, such as the number of pupils or of households.",
  period = paste(
    "The years that the row's flows cover. They are for the whole step that ended in the row's year, and not for one",
    paste(
      "year, unless the step is one year long. The first year has no flows. If a row has flows but no period, some",
      "years,"
    ),
    "ages or flows were left out. Its flows are then those of the last step only, and do not add up to the change."
  ),
  births = "Children born during the period.",
  deaths = "People who died during the period.",
  migration = "Net migration during the period: people who arrived, minus people who left.",
  immigration = "People who arrived during the period. They are already counted in migration.",
  emigration = "People who left during the period. They are already counted in migration.",
  moves_in = "People who came from the other states or regions of the projection during the period.",
  moves_out = "People who went to the other states or regions of the projection during the period.",
  adjustment = "People who were added or taken away to meet a given total.",
  quantile = "Which quantile the row holds.",
  band = "The ages that the row counts, including the first and the last.",
  indicator = paste(
    "Which rate the row holds. tfr is the total fertility rate, in children per woman. e0_female and e0_male are the",
    "life expectancy at birth of women and of men, in years."
  )
)

about_columns <- function(tables, sheets) {
  signs <- flow_signs[names(flow_signs) %in% tables$flows]
  terms <- sub("^plus ", "", paste(ifelse(signs > 0, "plus", "minus"), names(signs), collapse = ", "))
  probs <- quantile_probs(tables$cells)[tables$quantiles]
  meanings <- c(
    column_meanings,
    value = sprintf("The %s of the rate over the simulated futures.", tables$centre %||% "median"),
    change = sprintf("The change in the population during the period: %s.", terms),
    rlang::set_names(
      sprintf("A quantile: the estimated chance that the true figure is below it is %s%%.", substring(names(probs), 2)),
      tables$quantiles
    )
  )
  own <- lapply(sheets[names(sheets) != "Assumptions"], function(sheet) {
    utils::tail(names(sheet$columns), length(sheet$columns) - length(tables$keys))
  })
  keys <- rlang::rep_named(tables$keys, "A label that tells the populations apart.")
  keys[names(keys) == "variant"] <- "The set of assumptions. Variants are alternatives, so never add them up."
  c(keys, meanings[intersect(c(unlist(own), tables$quantiles), names(meanings))])
}

about_assumptions <- function(columns) {
  meanings <- c(
    year = "The year from which the row's assumptions hold.",
    e0_female = "Women's life expectancy at birth, in years.",
    e0_male = "Men's life expectancy at birth, in years.",
    tfr = "The total fertility rate: children per woman.",
    mean_age_at_birth = "The mean age of mothers at the birth of their children, in years.",
    migration = "Net migration, in people, in one whole step of the projection that starts in the row's year."
  )
  meanings[intersect(columns, names(meanings))]
}

about_rounding <- function(tables, whole) {
  is_simulated <- tables$kind == "simulation"
  rounding <- if (!whole) {
    "Nothing is rounded. The cells show two decimals, and hold 15 significant digits."
  } else if (is_simulated) {
    "Each number of people is rounded to the nearest whole person."
  } else {
    paste(
      "Each total population is rounded to the nearest whole person. Its parts are rounded up or down so that they add",
      "up to it, and those with the largest remainders go up.",
      if (length(tables$flows) > 0) "The flows are rounded in the same way, so that they add up to the change.",
      "Rounding changes each part by less than one person.",
      if (length(tables$keys) > 0) "Each population is rounded separately, so their sum may be off by a few people."
    )
  }
  c(
    Rounding = rounding,
    Medians = if (identical(tables$centre, "median")) {
      "Medians do not add up. A total is the median of the totals, so ages and flows need not add up to it exactly."
    },
    Quantiles = if (length(tables$quantiles) > 0) "Never add up quantiles over ages, sexes or areas."
  )
}
