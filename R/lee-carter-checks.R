# Says when a Lee-Carter fit to counts, or to fertility, should not be trusted.

check_adjust_applies <- function(adjust, component, method) {
  if (adjust != "none" && (component == "fertility" || method == "poisson")) {
    stop_input(
      "argument", sprintf("`adjust = \"%s\"` is only for death rates fitted with `method = \"svd\"`.", adjust),
      i = if (method == "poisson") {
        "Leave `adjust` out. The Poisson fit already follows each year's counts, as far as they are more than chance."
      } else {
        "Leave `adjust` out. To follow each year's births, use `method = \"poisson\"`, which needs `exposure`."
      }
    )
  }
}

poisson_remedy <- function(events = "deaths") {
  sprintf("Use `fit_lee_carter(method = \"poisson\")`, which takes zeros as they are, on `%s` with `exposure`.", events)
}

explain_lee_carter <- function(table, adjust) {
  function(fault) {
    if (fault$kind == "not_fitted") {
      stop_keys(
        "value", sprintf("The Lee-Carter model cannot be fitted to the counts of `%s`.", table$arg), table$keys,
        table$schedules$key[fault$schedule + 1], "its equations have no solution",
        "Add earlier years, take wider groups with `regroup_ages()`, or fit a larger area that holds this one."
      )
    }
    explain_few_births(table)(fault)
    explain_history(table, adjust)(fault)
  }
}

# `series` are places in `history_series(table)`, and `facts` has an element for each.
series_bullets <- function(table, series, facts) {
  shown <- utils::head(seq_along(series), 3)
  bullets(paste(facts[shown], "for", name_cells(history_series(table), series[shown])), length(series))
}

warn_if_unconverged <- function(table, series) {
  if (length(series) > 0) {
    warn_input(
      "not_converged", "The Poisson fit did not converge, so its estimates may be inaccurate.",
      series_bullets(table, series, rep("The estimates were still changing", length(series))),
      i = "The ages may share no trend. Fit to other years, or take wider groups with `regroup_ages()`."
    )
  }
}

judge_fitted_rates <- function(fit) {
  rates <- lee_carter_last_rates(fit)
  if (fit$component == "fertility") {
    judge_fertility(as_fertility(rates, fit$by, "mortality"))
  } else {
    judge_mortality(as_mortality(rates, fit$by, choices = rates_first))
  }
}

warn_if_zeros_raise_births <- function(table, excess) {
  raised <- which(excess > 0.02)
  if (length(raised) > 0) {
    warn_input(
      "zero_births", sprintf("`%s` has too many cells without births for a forecast from its raw rates.", table$arg),
      series_bullets(table, raised, sprintf("Filling them in raises fertility by %.0f%%", 100 * excess[raised])),
      i = poisson_remedy("births")
    )
  }
}

# Counts must also differ by more than chance, which is taken as four standard errors.
warn_if_last_total_misfits <- function(table, fitted, component, method) {
  gap <- fitted$last_fitted - fitted$last_observed
  chance <- if (method == "poisson") 4 * sqrt(fitted$last_fitted + 1) else 0
  off <- which(abs(gap) > pmax(0.15 * fitted$last_observed, chance))
  if (length(off) > 0) {
    is_fertility <- component == "fertility"
    what <- if (method == "svd") "births per woman" else if (is_fertility) "births" else "deaths"
    shown <- function(totals) format_value(signif(totals[off], 3))
    facts <- sprintf("They give %s %s, not %s,", shown(fitted$last_fitted), what, shown(fitted$last_observed))
    warn_input(
      "last_year_misfit",
      sprintf("The fitted rates of the last year of `%s` are far from the observed ones.", table$arg),
      series_bullets(table, off, facts),
      i = "A forecast starts from the fitted rates, and its intervals do not allow for this difference.",
      i = sprintf("Fit to fewer years, or use `%s()`.", if (is_fertility) "fit_fertility" else "fit_mortality")
    )
  }
}

# A rate of 0 stays 0 in every forecast, since the model multiplies it.
check_observed_jump_off <- function(model) {
  cells <- schedule_cells(model)
  empty <- keep_cells(cells, model$values$last_rate[cells$row] == 0 & is.finite(model$values$ax[cells$row]))
  if (length(empty$row) > 0) {
    events <- if (model$component == "fertility") "births" else "deaths"
    stop_input(
      "value", sprintf("`jump_off = \"observed\"` needs %s at every age in the last year.", events),
      x = sprintf(
        "There are none in %s, such as %s.", count_of(length(empty$row), "cell"),
        name_cells(model, empty$schedule[[1]], empty$age[[1]])
      ),
      i = "A rate of 0 would stay 0 for ever. Use `jump_off = \"fitted\"`."
    )
  }
}

# Each age's rate changes by a steady factor, so one that has risen overtakes the rest in the end.
# Returns whether it has warned.
warn_if_births_run_away <- function(model, to) {
  cells <- schedule_cells(model)
  key <- cells$schedule
  terms <- values_by_schedule(model)
  rates <- function(kt) call_engine(rs_lee_carter_rates, list(ax = terms$ax, bx = terms$bx, kt = kt[key]))$mx
  start <- rates(model$walks$last_kt)
  end <- rates(model$walks$last_kt + model$walks$drift * pmax(to - model$last_year, 0))
  if (model$jump_off == "observed") {
    end <- ifelse(start > 0, end * terms$last_rate / start, 0)
    start <- terms$last_rate
  }
  width <- c(diff(cells$age), NA)
  is_last <- !duplicated(key, fromLast = TRUE)
  width[is_last] <- width[which(is_last) - 1L]
  from <- sum_groups(start * width, key)
  until <- sum_groups(end * width, key)
  is_unreal <- end > pmax(2 * start, c(0.3, 0.1, 0.02)[findInterval(cells$age, c(40, 45)) + 1L])
  odd_age <- cells$age[is_unreal][match(seq_along(from), key[is_unreal])]
  # Where births merely move to other ages, a rise in their total comes from the model and not from the past.
  is_shifting <- sum_groups(start * width * (end < start), key) > 0.1 * from
  is_wild <- until > pmax(ifelse(is_shifting, 1.25, 1.5) * from, 0.5) | until < pmin(from / 2, 0.6)
  wild <- which(is_wild | !is.na(odd_age))
  if (length(wild) > 0) {
    facts <- ifelse(
      is_wild,
      sprintf("the total fertility rate goes from %.2f to %.3g by %d", from, until, as.integer(to)),
      sprintf("the rate at age %d passes that of real populations by %d", odd_age, as.integer(to))
    )
    warn_input(
      "fertility_runs_away", "The Lee-Carter forecast of fertility reaches unrealistic levels.",
      key_bullets(model$keys, wild, facts[wild]),
      i = "The model lets each age's rate rise or fall at its past pace for ever, but real birth rates level off.",
      i = "Use `fit_fertility()`, whose trends slow down over time, or lower `to`."
    )
  }
  length(wild) > 0
}
