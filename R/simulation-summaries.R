# What the plots and the printout of a simulation share. Quantiles are only picked out here, and never added up.

is_simulation <- function(x) {
  inherits(x, "cohortcast_simulation")
}

simulated_keys <- function(simulation) {
  setdiff(known_keys(simulation$by_age), "indicator")
}

describe_simulated_years <- function(years) {
  years <- sort(unique(years))
  steps <- if (length(years) > 1) paste(" in steps of", count_of(years[[2]] - years[[1]], "year")) else ""
  sprintf("%d to %d%s", min(years), max(years), steps)
}

# The tables of indicators, rates and bands, all by `indicator`. Simulations of earlier versions have only the first.
measure_tables <- function(simulation) {
  bands <- simulation[["by_band"]]
  if (!is.null(bands)) {
    names(bands)[names(bands) == "band"] <- "indicator"
  }
  Filter(Negate(is.null), list(simulation$indicators, simulation[["rates"]], bands))
}

measure_names_of <- function(simulation) {
  unlist(lapply(measure_tables(simulation), function(table) unique(table$indicator)))
}

measure_rows <- function(simulation, measure) {
  table <- Find(function(table) measure %in% table$indicator, measure_tables(simulation))
  table[table$indicator == measure, ]
}

# Which columns are shown as what: the `centre`; the `bands`, widest first; and the `lone` quantiles, which have no
# partner. Quantiles pair with their mirror images or, if none has one, from the outside in.
summary_roles <- function(simulation) {
  quantile_roles(attr(simulation, "probs"))
}

quantile_roles <- function(probs) {
  columns <- quantile_names(probs)
  is_median <- abs(probs - 0.5) < 1e-12
  mirror <- match(round(1 - probs, 12), round(probs, 12))
  lower <- which(!is_median & probs < 0.5 & !is.na(mirror))
  upper <- mirror[lower]
  is_central <- length(lower) > 0
  if (!is_central) {
    lower <- utils::head(which(!is_median), sum(!is_median) %/% 2)
    upper <- rev(which(!is_median))[seq_along(lower)]
  }
  percent <- function(p) paste0(vapply(100 * p, label_plain, ""), "%", recycle0 = TRUE)
  label <- percent(probs[upper] - probs[lower])
  if (!is_central) {
    label <- sprintf("%s (%s to %s)", label, percent(probs[lower]), percent(probs[upper]))
  }
  lone <- setdiff(which(!is_median), c(lower, upper))
  list(
    centre = c(columns[is_median], "mean")[[1]],
    centre_word = if (any(is_median)) "Median" else "Mean",
    bands = vctrs::data_frame(lower = columns[lower], upper = columns[upper], label = make.unique(label, " #")),
    lone = columns[lone],
    lone_label = paste(enumerate(percent(probs[lone]), shown = 4), if (length(lone) > 1) "quantiles" else "quantile")
  )
}

# `places` once for each band, with the band's ends from the same rows of `summaries`.
stack_bands <- function(places, summaries, bands) {
  stacked <- vctrs::vec_rep(places, nrow(bands))
  stacked$band <- factor(rep(bands$label, each = nrow(places)), bands$label)
  stacked$lower <- unlist(as.list(summaries)[bands$lower], use.names = FALSE)
  stacked$upper <- unlist(as.list(summaries)[bands$upper], use.names = FALSE)
  stacked
}

# The bands that a legend has room to name, narrowest first.
named_bands <- function(n_bands) {
  unique(round(seq(n_bands, 1, length.out = min(n_bands, 5))))
}

# The rows of `data` that the argument `keys` chooses.
filter_keys <- function(data, key_names, keys) {
  if (is.null(keys)) {
    return(data)
  }
  chosen <- check_chosen_keys(keys, key_names)
  for (name in names(chosen)) {
    present <- data[[name]]
    absent <- unique(chosen[[name]][!chosen[[name]] %in% present])
    if (length(absent) > 0) {
      stop_input(
        "argument",
        "`keys` asks for populations that are not there.",
        bullets(paste("Missing:", describe_cells(rlang::set_names(list(absent), name)))),
        i = sprintf("Choose from %s.", enumerate(format_value(unique(present)), "or"))
      )
    }
    data <- data[present %in% chosen[[name]], ]
  }
  data
}

check_chosen_keys <- function(keys, key_names) {
  if (length(key_names) == 0) {
    stop_input("argument", "`keys` is given, but there are no keys to choose from.", i = "Leave `keys` out.")
  }
  chosen <- if (is.atomic(keys) && length(key_names) == 1) rlang::set_names(list(keys), key_names) else keys
  is_named_list <- is.list(chosen) && length(chosen) > 0 && all(rlang::names2(chosen) %in% key_names)
  if (!is_named_list || !all(vapply(chosen, function(values) is.atomic(values) && length(values) > 0, TRUE))) {
    stop_argument(
      "keys", "a list of values, named after the keys", keys,
      i = sprintf("Name %s in it, as in `list(key = values)`.", enumerate(backtick(key_names), "or"))
    )
  }
  chosen
}
