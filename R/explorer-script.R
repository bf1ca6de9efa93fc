# Writes the explorer's settings as R code, and runs that very code.

# The `preamble` is only shown, since the app has its tables already. The `lines` leave the projection in the variable
# `result`; `tables` names the variables that it was made from. `unit` is a row of the model's keys.
write_script <- function(model, unit = 1L, fertility = 0, life = 0, migration = 0) {
  name <- function(wanted) free_name(wanted, model$taken)
  key <- vctrs::vec_slice(model$keys, unit)
  chosen <- Map(choose_rows, model$sources, lapply(paste0("chosen_", names(model$sources)), name), list(key))
  sources <- rlang::set_names(chosen[model$source_of], names(model$source_of))
  changed <- list()
  if (life != 0) {
    changed$mortality <- lengthen_lives(sources$mortality, name, life, model)
  }
  if (fertility != 0) {
    measure <- if (has_columns(sources$fertility$data, "fx")) "fx" else "births"
    changed$fertility <- scale_columns(sources$fertility, name("new_fertility"), measure, "*", 1 + fertility / 100)
  }
  if (migration != 0) {
    changed$migration <- change_migration(sources$migration, name("new_migration"), migration)
  }
  sources[names(changed)] <- changed
  variables <- vapply(sources, `[[`, "", "name")
  is_passed <- names(sources) %in% c(names(changed), setdiff(model$source_of, "population"))
  conventions <- model$conventions[names(model$conventions) != "radix" | life == 0]
  result <- name("projection")
  arguments <- c(
    code_name(variables[["population"]]),
    sprintf("%s = %s", names(sources)[is_passed], code_name(variables[is_passed])),
    sprintf("start = %d, to = %d", model$start, model$to),
    code_by(names(model$keys)),
    sprintf("%s = %s", names(conventions), vapply(conventions, code_value, ""))
  )
  steps <- lapply(c(chosen, changed), `[[`, "lines")
  list(
    preamble = c("library(cohortcast)", unlist(lapply(model$sources, `[[`, "origin"), use.names = FALSE)),
    lines = c(unlist(steps, use.names = FALSE), code_call(paste(result, "<- project_ccm"), arguments)),
    tables = variables,
    result = result
  )
}

# Each of these takes a source, which has a `name` and `data`, and returns it with the `lines` that make the new one.
choose_rows <- function(source, name, key) {
  columns <- find_columns(source$data, names(key), source$name)
  source$keys <- names(key)[!is.na(columns)]
  if (length(source$keys) == 0) {
    return(source)
  }
  tests <- vapply(source$keys, function(key_name) {
    column <- code_column(source$name, names(source$data)[[columns[[key_name]]]])
    value <- key[[key_name]]
    is_classed <- is.object(value) && !is.factor(value)
    paste(if (is_classed) sprintf("as.character(%s)", column) else column, "%in%", code_value(value))
  }, "")
  # Inside a data.table's brackets, a column would hide a table of the same name.
  whole <- sprintf(if (inherits(source$data, "data.table")) "as.data.frame(%s)" else "%s", code_name(source$name))
  source$lines <- sprintf("%s <- %s[%s, ]", name, whole, paste(tests, collapse = " & "))
  source$name <- name
  source
}

scale_columns <- function(source, name, measures, operator, by) {
  columns <- code_column(name, names(source$data)[fold_case(names(source$data)) %in% fold_case(measures)])
  source$lines <- c(
    paste(name, "<-", code_name(source$name)),
    sprintf("%s <- %s %s %.15g", columns, columns, operator, by)
  )
  source$name <- name
  source
}

radix_columns <- c("Lx", "lx", "LFx", "LMx")

lengthen_lives <- function(source, name, years, model) {
  new <- name("new_mortality")
  targets <- name("targets")
  source$lines <- NULL
  if (!is.null(model$conventions$radix)) {
    # `life_table()` infers the radix, but can only find one that is a power of ten.
    source <- scale_columns(source, new, radix_columns, "/", model$conventions$radix)
  }
  by <- code_by(source$keys)
  old <- code_name(source$name)
  source$lines <- c(
    source$lines,
    sprintf("%s <- subset(life_table(%s), age == 0)", targets, toString(c(old, by))),
    sprintf("%s$e0 <- %s$ex %s %.15g", targets, targets, if (years < 0) "-" else "+", abs(years)),
    code_call(paste(new, "<- scale_mortality"), c(old, targets, by))
  )
  source$name <- new
  source
}

change_migration <- function(source, name, change) {
  if (is.null(source)) {
    return(list(name = name, lines = sprintf("%s <- data.frame(migration_rate = %.15g / 1000)", name, change)))
  }
  flows <- c(net_names, names(gross_flows_beside(source$data, source$keys)))
  scale_columns(source, name, flows, "*", 1 + change / 100)
}

# The script in full, with the lines that give the figures, the total over time and the pyramid of `year`.
show_script <- function(script, start, year) {
  ending <- c(
    "# Dependency here is per person, not per 100.",
    sprintf("indicators(%s)", script$result),
    sprintf("plot_indicator(%s)", script$result),
    sprintf("plot_pyramid(%s, years = c(%s)) +", script$result, toString(sprintf("%d", unique(c(start, year))))),
    sprintf("  ggplot2::expand_limits(x = max(%s$population))", script$result)
  )
  paste(c(script$preamble, "", script$lines, "", ending), collapse = "\n")
}

# Returns the script's `variables` and `projection`, or its `error`, and the texts of its `warnings` and `notes`.
run_script <- function(script, model) {
  data <- rlang::set_names(lapply(model$sources, `[[`, "data"), vapply(model$sources, `[[`, "", "name"))
  run <- new.env()
  run$variables <- list2env(data, parent = topenv())
  keep <- function(kind, restart) {
    function(condition) {
      # Only life expectancy is read from the life table, and that is exact.
      if (!inherits(condition, "cohortcast_message_survivors_interpolated")) {
        run[[kind]] <- union(run[[kind]], plain_message(condition))
      }
      invokeRestart(restart)
    }
  }
  tryCatch(
    run$projection <- withCallingHandlers(
      eval(parse(text = script$lines, keep.source = FALSE), run$variables),
      warning = keep("warnings", "muffleWarning"), message = keep("notes", "muffleMessage")
    ),
    error = function(error) run$error <- null_unless_late(error) %||% error
  )
  as.list(run)
}

plain_message <- function(condition) {
  valid_text(cli::ansi_strip(conditionMessage(condition)))
}
