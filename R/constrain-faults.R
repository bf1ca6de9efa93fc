# Explains what can go wrong in scaling to totals. `margins` come from `as_margin()`.

# Totals this many times larger or smaller are more likely for other people than a correction.
far_factor <- 1.75

warn_if_far_from_totals <- function(margin, cells) {
  sums <- c(sum(cells$value[!is.na(margin$total_of_cell)]), sum(margin$totals))
  if (min(sums) > 0 && max(sums) > far_factor * min(sums)) {
    warn_input(
      "far_from_totals",
      sprintf("`%s` scales `projection` by a factor of %.3g.", margin$table$arg, sums[[2]] / sums[[1]]),
      i = "Check that both are in the same unit, and for the same areas, sexes and ages.",
      i = "If the totals lack a key, they apply to the sum over it. If it holds scenarios, repeat the totals for each."
    )
  }
}

explain_raking <- function(margins, table, cells, settings) {
  function(fault) {
    margin <- margins[[fault$margin + 1]]
    arg <- margin$table$arg
    total <- if (!is.null(fault$total)) {
      where <- name_cells(margin$table, fault$total + 1, among = margin$cells)
      sprintf("The total is %s at %s", format_value(margin$totals[[fault$total + 1]]), where)
    }
    switch(fault$kind,
      empty_cells = stop_input(
        "empty_cells", sprintf("`%s` asks for people where `projection` has nobody to scale.", arg),
        x = paste0(total, "."),
        i = "Put a small count in those cells, or use wider groups in the totals."
      ),
      emptied_cells = stop_input(
        "contradiction", sprintf("`%s` asks for people in cells that other totals set to 0.", arg),
        x = paste0(total, "."),
        i = "Correct one of them, or put a small count in the cells of `projection` that are 0."
      ),
      no_convergence = stop_input(
        "no_convergence",
        sprintf("The counts do not add up to `%s` after %s.", arg, count_of(settings$max_iterations, "iteration")),
        x = sprintf("%s, but its cells add up to %s.", total, format(fault$sum, digits = 12)),
        i = "Cells of 0 can make the totals impossible to meet. Give them a small count, or use wider groups.",
        i = "If the two figures are close, raise `max_iterations` or `tolerance`."
      ),
      contradiction = stop_contradiction(fault, margin$table, margins[[fault$other_margin + 1]]$table, table, cells)
    )
  }
}

stop_contradiction <- function(fault, totals, other, table, cells) {
  labels <- lapply(list(totals, other), function(one) {
    c(names(one$keys), intersect(c("year", "sex"), names(one$schedules)), if (one$has_age) "age")
  })
  common <- intersect(labels[[1]], labels[[2]])
  sums <- vapply(c(fault$sum, fault$other_sum), format, "", digits = 12)
  stop_input(
    "contradiction",
    sprintf("`%s` and `%s` contradict each other.", totals$arg, other$arg),
    x = sprintf("They add up to %s and to %s over the same cells.", sums[[1]], sums[[2]]),
    x = sprintf("The first of these is %s.", name_cells(table, fault$cell + 1, among = cells)),
    i = sprintf(
      "Add up the table that you trust more %s. Scale the other to that with `constrain_to()`, and then give both.",
      if (length(common) > 0) paste("by", enumerate(backtick(common))) else "to one total"
    )
  )
}
