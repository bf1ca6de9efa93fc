# Judges what tables imply. The engine works out the figures and returns those beyond the bounds in
# inst/plausible-bounds.csv, as `findings`: a list of `figure` (a position in `implied_figures`), `schedule`, `age` and
# `value`. R/plausibility-words.R says what each figure means.

# The bridge numbers the figures in this order. Of several that one table gets wrong, the first is reported.
implied_figures <- c(
  "ends_in_one", "ends_below_one", "starts_at_radix", "falls_like_tx", "newborn_survival", "life_expectancy",
  "open_expectancy", "open_excess", "tfr", "mean_age_at_birth", "srb", "migration_per_head", "growth", "open_size",
  "total_as_age"
)

plausible_bounds <- function() {
  if (is.null(session$bounds)) {
    bounds <- as.list(utils::read.csv(system.file("plausible-bounds.csv", package = "cohortcast", mustWork = TRUE)))
    bounds$figure <- match(bounds$figure, implied_figures)
    session$bounds <- bounds
  }
  session$bounds
}

is_judging <- function() {
  option <- getOption("cohortcast.check_plausibility")
  is.null(option) || check_flag(option, "options(cohortcast.check_plausibility)")
}

# `NULL` if nothing is amiss.
find_implausible <- function(entry, table, more_input = NULL) {
  if (is_judging()) call_engine(entry, c(list(table = table, bounds = plausible_bounds()), more_input))
}

findings_of <- function(findings, figure) {
  keep_cells(findings, findings$figure == match(figure, implied_figures))
}

judge_mortality <- function(table) {
  findings <- if (length(table$schedules$key) > 0) find_implausible(rs_judge_mortality, table)
  if (!is.null(findings)) {
    findings <- beyond_chance(findings, table)
    inform_of_cut_mortality(table, findings_of(findings, "open_excess"))
    warn_implausible(table, keep_cells(findings, implied_figures[findings$figure] != "open_excess"))
  }
}

# Only whether the column bears the wrong name. Raw rates that are yet to be pooled may imply anything.
judge_mortality_column <- function(table) {
  findings <- if (table$measure != "deaths") find_implausible(rs_judge_mortality, table)
  if (!is.null(findings)) {
    warn_implausible(table, keep_cells(findings, marks_wrong_column(findings)))
  }
}

marks_wrong_column <- function(findings) {
  findings$figure <= match("falls_like_tx", implied_figures)
}

judge_fertility <- function(table) {
  findings <- find_implausible(rs_judge_fertility, table)
  if (!is.null(findings)) {
    # A ratio that came as an argument has been judged as one.
    is_argument <- implied_figures[findings$figure] == "srb" & is.null(table$values$srb)
    warn_implausible(table, beyond_chance(keep_cells(findings, !is_argument), table))
  }
}

judge_srb <- function(srb) {
  bounds <- plausible_bounds()
  row <- match(match("srb", implied_figures), bounds$figure)
  if (srb > 0 && (srb < bounds$low[[row]] || srb > bounds$high[[row]]) && is_judging()) {
    words <- implausible_words("srb", srb)
    warn_input(
      "implausible", sprintf("`srb` means %s, which no real population has.", words$implies),
      i = words$slips, i = plausibility_switch
    )
  }
}

# For the verbs that take a bare vector `fx`, whose groups are at least `width` years wide.
# A bare vector has no ages, so they are guessed from its length, and only the marks of another column count.
judge_person_years <- function(Lx) {
  age <- (seq_along(Lx) - 1L) * if (length(Lx) > 26) 1L else 5L
  table <- as_mortality(vctrs::data_frame(age = age, Lx = Lx)[age <= max_age, ], character(), "Lx")
  findings <- find_implausible(rs_judge_mortality, check_no_gaps(table))
  is_mark <- implied_figures[findings$figure] %in% c("starts_at_radix", "falls_like_tx")
  warn_implausible(table, keep_cells(findings, is_mark))
}

judge_birth_rates <- function(fx, width) {
  bounds <- plausible_bounds()
  tfr <- sum(fx) * width
  if (tfr > bounds$high[[match(match("tfr", implied_figures), bounds$figure)]] && is_judging()) {
    findings <- list(figure = match("tfr", implied_figures), age = 0L, value = tfr)
    warn_implausible(list(arg = "fx"), findings, "the table")
  }
}

# `rates` and `units` are as the engine takes them, and `span` as `check_rates()` does.
judge_migration <- function(rates, units, span) {
  # Scenarios and variants that share both tables would repeat each finding.
  units <- as.list(vctrs::vec_unique(vctrs::new_data_frame(units[c("population", "migration")])))
  input <- c(rates, list(units = units, start = span$from, steps = span$steps))
  findings <- find_implausible(rs_judge_migration, span$table, input)
  if (!is.null(findings)) {
    shown <- lapply(findings, utils::head, 3)
    keys <- c(
      vctrs::vec_slice(span$table$keys, units$population[shown$schedule]),
      vctrs::vec_slice(rates$migration$keys, units$migration[shown$schedule])
    )
    year <- if (span$from != 0) span$from + shown$age * span$width
    warn_implausible(rates$migration, findings, describe_cells(keys[!duplicated(names(keys))], year))
  }
}

judge_growth <- function(table) {
  findings <- if (length(unique(table$schedules$year)) > 1) find_implausible(rs_judge_growth, table)
  if (!is.null(findings)) {
    shown <- lapply(table$schedules, `[`, utils::head(findings$schedule, 3))
    warn_implausible(table, findings, describe_cells(vctrs::vec_slice(table$keys, shown$key), shown$year))
  }
}

judge_totals <- function(table) {
  findings <- if (table$has_age) find_implausible(rs_judge_totals, table)
  if (!is.null(findings)) {
    warn_implausible(table, findings, name_cells(table, findings$schedule, findings$age))
  }
}

# A few of many random trajectories are extreme by design, whereas a slip shows in most of them.
beyond_chance <- function(findings, table) {
  if (!".sim" %in% names(table$keys)) {
    return(findings)
  }
  is_mark <- marks_wrong_column(findings)
  keep_cells(findings, is_mark | 2 * tabulate(findings$figure)[findings$figure] > length(table$schedules$key))
}

# One warning, about the first figure in `implied_figures`. `where` names its first three findings.
warn_implausible <- function(table, findings, where = NULL) {
  if (length(findings$figure) == 0) {
    return(invisible())
  }
  figure <- implied_figures[[min(findings$figure)]]
  findings <- findings_of(findings, figure)
  shown <- lapply(findings, utils::head, 3)
  words <- implausible_words(figure, shown$value, shown$age)
  if (isTRUE(table$by_age_reached) && figure %in% c("life_expectancy", "newborn_survival")) {
    words$slips <- cohort_mortality_slips
  }
  where <- where %||% name_cells(table, shown$schedule)
  place <- ifelse(where == "the table", "", paste(" at", where))
  warn_input(
    "implausible",
    sprintf("`%s` %s.", table$arg, words$problem %||% "implies figures that no real population has"),
    bullets(paste0("It gives ", words$implies, place), length(findings$figure)),
    rlang::set_names(words$slips, rep("i", length(words$slips))),
    i = plausibility_switch
  )
}

# Rates of long ago are all taken as the last ones, which is right for a history but not for steps numbered 1, 2, 3.
warn_if_years_far_back <- function(table, launch) {
  years <- range(table$schedules$year)
  if (years[[1]] < years[[2]] && years[[2]] < launch - 100 && is_judging()) {
    warn_input(
      "implausible",
      sprintf("The years of `%s` end over a century before %d, so only its last rates are used.", table$arg, launch),
      x = sprintf("They run from %d to %d.", years[[1]], years[[2]]),
      i = sprintf(
        "If they are numbers of steps, or years without their century, give calendar years in `year`, such as %d.",
        launch
      ),
      i = plausibility_switch
    )
  }
}
