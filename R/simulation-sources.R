# Where a simulation's rates come from. Each rate table gets a `source`: "fixed", "trajectories" (its last key is
# `.sim`), "automatic", "lee_carter" or "bootstrap". A fit stands in the checks as a table of its observed rates, with
# its `model`.

# The classes of the other fits of rates, besides Lee-Carter. Each such fit names its `component`.
rate_fit_classes <- c("cohortcast_automatic", "cohortcast_block_bootstrap")

# The models of those components that are fits.
as_models <- function(components, jump_off) {
  fits <- Filter(function(x) inherits(x, "cohortcast_fit"), components)
  Map(function(fit, arg) {
    is_lee_carter <- inherits(fit, "cohortcast_lee_carter")
    component <- if (is_lee_carter) check_fit(fit)$component else if (inherits(fit, rate_fit_classes)) fit$component
    if (!identical(component, arg)) {
      stop_input(
        "argument", sprintf("`%s` must be a fit of %s, not of %s.", arg, arg, component %||% "a total's trend"),
        i = "Check the order of the arguments: `population`, `mortality`, `fertility`, `migration`."
      )
    }
    if (is_lee_carter) {
      c(lee_carter_input(fit, jump_off, arg), source = "lee_carter")
    } else if (inherits(fit, "cohortcast_automatic")) {
      c(automatic_input(fit, arg), source = "automatic")
    } else {
      c(bootstrap_input(fit, arg), source = "bootstrap")
    }
  }, fits, names(fits))
}

observed_rates <- function(fit) {
  if (inherits(fit, "cohortcast_lee_carter")) {
    rates <- lee_carter_last_rates(fit)
  } else if (inherits(fit, "cohortcast_automatic")) {
    rates <- automatic_jump_off(fit)
  } else {
    rates <- fit$history
    if (!is.null(fit$totals[["srb"]])) {
      dates <- c(fit$by, "year")
      rates$srb <- fit$totals$srb[vctrs::vec_match(rates[dates], fit$totals[dates])]
    }
  }
  remember_keys(rates, fit$by)
}

# Unless `by` asks for it, a key that only a fit has is more likely a slip than a set of scenarios.
check_fit_keys <- function(models, keys, population, by_given) {
  for (model in models) {
    own <- names(model$keys)
    is_stray <- !fold_case(own) %in% fold_case(keys) | (!by_given & !has_columns(population, own))
    if (any(is_stray) && vctrs::vec_unique_count(model$keys[is_stray]) > 1) {
      stop_input(
        "column",
        sprintf("`%s` was fitted by %s, which `%s` lacks.", model$arg, enumerate(backtick(own[is_stray])),
          if (by_given) "by" else "population"),
        i = paste(
          "Fit it again with the same key columns as the population. Or, to simulate the population once for each of",
          "the fit's models, name the fit's key columns in `by`."
        )
      )
    }
  }
}

mark_sources <- function(rates, models) {
  Map(function(table, model) {
    if (is.null(model)) {
      table$source <- if (".sim" %in% names(table$keys)) "trajectories" else "fixed"
      return(table)
    }
    table$source <- model$source
    table$model <- model
    in_order_of_fit(table, model)
  }, rates, models[names(rates)])
}

# The engine finds a key's model by its place, which must therefore be the same in the table.
in_order_of_fit <- function(table, model) {
  if (length(table$keys) > 1) {
    keys <- rlang::set_names(model$keys[find_columns(model$keys, names(table$keys), table$arg)], names(table$keys))
    table$schedules$key <- vctrs::vec_match(table$keys, keys)[table$schedules$key]
    table$schedules <- lapply(table$schedules, `[`, order(table$schedules$key))
    table$keys <- keys
  }
  table
}

# `used` are the fit's keys that the units use.
check_fit_dates <- function(model, used, launch) {
  late <- intersect(which(model$last_year > launch$from), used)
  if (length(late) > 0) {
    stop_keys(
      "year", sprintf("`%s` was fitted to years after the launch, which is in year %d.", model$arg, launch$from),
      model$keys, late, sprintf("its history ends in %d", model$last_year[late]),
      "Fit it to the years up to the launch. If the population is of a later year, give that as `start`."
    )
  }
  if (launch$to - min(model$last_year) > max_steps) {
    stop_input(
      "too_large", sprintf("`%s` ends more than %s years before `to`.", model$arg, format_count(max_steps)),
      i = "Check the years of its history and of the population."
    )
  }
  has_bare_counts <- !is.null(model$values[["migration"]]) && is.null(model$schedules$last_year)
  if (has_bare_counts && model$spacing[[1]] != launch$width) {
    stop_input(
      "year", "The counts that `migration` was fitted to must be one step apart.",
      x = sprintf("They are %s apart, and a step is %d.", count_of(model$spacing[[1]], "year"), launch$width),
      i = sprintf(
        paste(
          "If each count covers that many years, label it as a period before fitting, with",
          "`year = paste0(year, \"-\", year + %d)`. Or fit `migration_rate` instead of counts."
        ),
        model$spacing[[1]]
      )
    )
  }
}

# The rates of `fit_migration()` belong to cohorts, so they cannot be moved to other groups or sexes.
check_fitted_cohorts <- function(model, joined, launch) {
  if (!identical(model$source, "automatic")) {
    return(invisible())
  }
  describe <- function(n_sexes, width, open_age) {
    sprintf("%s in %d-year groups up to %d+", c("women", "women and men")[n_sexes], width, open_age)
  }
  key <- model$schedules$key
  fitted <- describe(tabulate(key), model$spacing, last_ages(model)[!duplicated(key)])[joined$units$migration]
  given <- describe(length(launch$sexes), launch$width, (launch$n_groups - 1L) * launch$width)[joined$units$population]
  odd <- which(fitted != given)
  if (length(odd) > 0) {
    stop_keys(
      "age", "`migration` must be fitted to the sexes and age groups of `population`.", joined$keys, odd,
      sprintf("the fit has %s, and the population has %s", fitted[odd], given[odd]),
      "Give `fit_migration()` past counts with the same sexes and age groups. `regroup_ages()` changes the groups."
    )
  }
}

# The central forecast warns if the oldest ages run away.
check_central_mortality <- function(table, to) {
  model <- table[["model"]]
  if (!is.null(model) && max(model$grids$age) >= last_well_observed_age && to > max(model$last_year)) {
    switch(table$source,
      automatic = automatic_rates(model, to),
      bootstrap = bootstrap_table(model, to),
      lee_carter = lee_carter_table(model, to)
    )
  }
}

# The values of `.sim`, which all keys of all tables that have the column must share; else 1 to `n`.
name_trajectories <- function(rates, n, n_given) {
  tables <- Filter(function(table) table$source == "trajectories", rates)
  names <- lapply(tables, own_trajectories)
  counts <- c(lengths(names), if (n_given) c(n = n))
  if (any(counts != counts[1])) {
    stop_input(
      "trajectories", "The numbers of trajectories differ.",
      bullets(sprintf("`%s` %s %d", names(counts), ifelse(names(counts) == "n", "is", "has"), counts), shown = 4),
      i = "Keep the same values of `.sim` in every table, and leave `n` out."
    )
  }
  for (name in names(names)[-1]) {
    odd <- which(as.character(names[[name]]) != as.character(names[[1]]))
    if (length(odd) > 0) {
      stop_input(
        "trajectories", "The tables name their trajectories differently.",
        x = sprintf("`%s` has %s where `%s` has %s.", name, format_value(names[[name]][odd[[1]]]), names(names)[[1]],
          format_value(names[[1]][odd[[1]]])),
        i = "Give `.sim` the same values and type in every table, so that its rows can be paired."
      )
    }
  }
  if (length(names) > 0) names[[1]] else seq_len(n)
}

own_trajectories <- function(table) {
  names <- sort_keys(table$keys[".sim"])$distinct
  own <- without_trajectories(table)$keys
  if (as.double(row_count(own)) * row_count(names) > row_count(table$keys)) {
    id <- sort_keys(table$keys[names(own)])$id
    key <- match(TRUE, tabulate(id) < row_count(names))
    absent <- vctrs::vec_slice(names, !names$.sim %in% table$keys$.sim[id == key])
    where <- describe_cells(c(vctrs::vec_slice(own, key), utils::head(absent, 3)))
    stop_missing_cells(table, where, row_count(absent), "Every key needs the same trajectories.")
  }
  names$.sim
}

without_trajectories <- function(table) {
  if (table$source == "trajectories") {
    table$keys <- sort_keys(table$keys[names(table$keys) != ".sim"])$distinct
  }
  table
}

# For each table, the rows of its own keys that the `units` use.
keys_in_use <- function(rates, units, n) {
  units[names(rates)] <- Map(function(table, keys) {
    if (table$source == "trajectories") sequence(rep(n, length(unique(keys))), (unique(keys) - 1L) * n + 1L) else keys
  }, rates, units[names(rates)])
  units
}
