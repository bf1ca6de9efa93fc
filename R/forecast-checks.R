# Says when a history of mortality does not suit the model that is fitted to it.

# A history this long reaches back to times when mortality had other causes, and changed in other ways.
long_history_years <- 80L
recent_years <- 30L

recent_years_remedy <- function(table) {
  sprintf("Fit to recent years only, such as those with `year >= %d`.", min(table$dates$last) - recent_years)
}

has_long_history <- function(table) {
  table$dates$last - table$dates$first >= long_history_years
}

# The life tables of the rates `mx`, which are in the order of the table's cells.
life_table_of_rates <- function(table, mx) {
  rates <- numeric(length(table$values[[1]]))
  rates[schedule_cells(table)$row] <- mx
  table$values <- list(mx = rates)
  call_engine(rs_life_table, list(mortality = table, radix = 1, rows = length(mx)))
}

# Compares the deaths that the two sets of rates give in the stationary population of the observed ones. In national
# histories since 1950 they differ by up to 28%, where mortality has turned, as in Russia.
tell_if_last_year_misfits <- function(table, fitted) {
  series <- history_series(table)
  sizes <- schedule_sizes(series)
  last_kt <- fitted$kt[cumsum(table$dates$count[series$schedules$key])]
  mx <- call_engine(rs_lee_carter_rates, list(ax = fitted$ax, bx = fitted$bx, kt = rep.int(last_kt, sizes)))$mx
  people <- life_table_of_rates(series, fitted$last_mx)$Lx
  deaths <- function(rates) sum_groups(people * rates, rep.int(seq_along(sizes), sizes))
  excess <- deaths(mx) / deaths(fitted$last_mx) - 1
  is_far <- abs(excess) > ifelse(has_long_history(table)[series$schedules$key], 0.1, 0.3)
  is_warning <- any(is_far, na.rm = TRUE)
  off <- which(if (is_warning) is_far else abs(excess) > 0.15)
  if (length(off) == 0) {
    return(invisible())
  }
  shown <- utils::head(off[order(-abs(excess[off]))], 3)
  series$schedules$year <- table$dates$last[series$schedules$key]
  facts <- sprintf(
    "They give %.0f%% %s deaths at %s", 100 * abs(excess[shown]), ifelse(excess[shown] > 0, "more", "fewer"),
    name_cells(series, shown)
  )
  tell <- if (is_warning) warn_input else inform_input
  tell(
    "last_year_misfit",
    sprintf("The fitted rates of the last year of `%s` are far from the observed ones.", table$arg),
    bullets(facts, length(off)),
    i = "A forecast starts from the fitted rates, and its intervals do not allow for this difference.",
    i = if (any(has_long_history(table))) recent_years_remedy(table),
    i = "To start from the observed rates, forecast with `jump_off = \"observed\"`."
  )
}

# `mx` are the history's rates without gaps.
warn_if_past_was_wilder <- function(table, mx) {
  if (!any(has_long_history(table))) {
    return(invisible())
  }
  sizes <- schedule_sizes(table)
  ex <- life_table_of_rates(table, mx)$ex[cumsum(sizes) - sizes + 1L]
  series <- history_series(table)
  changes <- lapply(split(ex, 3 * table$schedules$key + (table$schedules$sex %||% 0)), diff)
  n_recent <- max(recent_years %/% table$dates$spacing[[1]], 5L)
  always <- vapply(changes, stats::sd, 0)
  lately <- vapply(changes, function(change) stats::sd(utils::tail(change, n_recent)), 0)
  wild <- which(always > pmax(3 * lately, 0.5))
  if (length(wild) > 0) {
    shown <- utils::head(wild, 3)
    facts <- sprintf(
      "Changes in life expectancy have a standard deviation of %.2f years overall, but %.2f in recent years, for %s",
      always[shown], lately[shown], name_cells(series, shown)
    )
    warn_input(
      "history_unlike_present",
      sprintf("Mortality in `%s` once changed far more than it does now, so a forecast will vary too much.", table$arg),
      bullets(facts, length(wild)),
      i = recent_years_remedy(table)
    )
  }
}

small_counts_remedy <- paste(
  "Or smooth the counts first, with a larger population as the reference:",
  "`graduate(data, reference, across_years = TRUE)`. See `?\"small-area-forecasts\"`."
)

# Even a small country has years without deaths at single ages, but seldom in five ages together. `filled` are the
# cells that had no rate.
warn_if_zeros_bias <- function(table, filled) {
  filled <- keep_cells(filled, filled$age < last_well_observed_age)
  if (length(filled$schedule) == 0) {
    return(invisible())
  }
  cells <- schedule_cells(table)
  cells <- keep_cells(cells, cells$age < last_well_observed_age)
  band_of <- function(cells) as.double(cells$schedule) * max_age + cells$age %/% 5L
  bands <- vctrs::vec_unrep(band_of(cells))
  is_empty <- tabulate(match(band_of(filled), bands$key), nrow(bands)) == bands$times
  series <- 3 * table$schedules$key + (table$schedules$sex %||% 0)
  of_band <- match(series, sort(unique(series)))[cells$schedule[cumsum(bands$times)]]
  share <- tabulate(of_band[is_empty], max(of_band)) / tabulate(of_band)
  sparse <- which(share > 0.05)
  if (length(sparse) > 0) {
    shown <- utils::head(sparse, 3)
    facts <- sprintf(
      "Nobody dies in %.0f%% of the five-year age groups and years of %s", 100 * share[shown],
      name_cells(history_series(table), shown)
    )
    warn_input(
      "zero_deaths",
      sprintf("`%s` has too many cells without deaths for a forecast from its raw rates.", table$arg),
      bullets(facts, length(sparse)),
      i = paste(
        "The fit replaces these zeros with positive rates, and mistakes chance variation for a trend, so life",
        "expectancy will be too low."
      ),
      i = poisson_remedy(),
      i = small_counts_remedy
    )
  }
}
