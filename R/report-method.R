# The section of a report on its method. A table does not record what made it, so the section says only what the result
# itself shows, and what the user adds.

method_section <- function(report, projection, method) {
  report_section(
    "Method",
    report_paragraph(union(method, method_sentences(report, projection, is_described = !is.null(method)))),
    report_paragraph(uncertainty_sentences(report, projection)),
    report_paragraph(
      "Figures are rounded, so parts may not add up exactly to their totals.",
      sprintf("Written with version %s of the R package cohortcast.", getNamespaceVersion("cohortcast")),
      type = "note"
    )
  )
}

# Only the cohort-component verbs give births, deaths and migration by age.
is_cohort_component <- function(report, projection) {
  is_ours <- inherits(projection, "cohortcast_tbl") && !is.null(report$cells[["age"]])
  report$kind == "simulation" || (is_ours && has_components(report) && "migration" %in% names(report$flows))
}

method_descriptions <- c(
  cohort_component = paste(
    "The projection uses the cohort-component method. It starts from the population by age, and moves it forward one",
    "step at a time. In each step everyone grows older, those who die are taken away, children are born, and any",
    "migrants are added or taken away."
  ),
  hamilton_perry = paste(
    "The projection uses the Hamilton-Perry method, which needs only two counts of the population. It assumes that",
    "each cohort, the people born in the same years, changes as the cohort of the same age did between those counts.",
    "The number of young children follows that of the women who could be their mothers."
  ),
  variable_r = paste(
    "The projection uses the variable-r method, which starts from two counts of the population. It assumes that each",
    "cohort, the people born in the same years, keeps its lead over the cohort before it as it grows older."
  ),
  trend = "The projection extends a curve that was fitted to past totals of the population.",
  share = "The projection shares out the projected total of a larger area, by the past counts of its parts."
)

# The user's account of the method: a single word names one of ours, and anything else is their own text.
check_report_method <- function(method) {
  if (is.null(method)) {
    return(NULL)
  }
  method <- check_string(method)
  is_word <- grepl("^[A-Za-z_-]*$", method, useBytes = TRUE)
  if (is_word) method_descriptions[[check_choice(method, names(method_descriptions))]] else as_utf8(method)
}

inform_if_no_method <- function(report, projection, method) {
  if (is.null(method) && report$kind != "areas" && !is_cohort_component(report, projection)) {
    inform_input(
      "no_method", "The report names no method, because `projection` does not show which one made it.",
      i = "Give `method = \"hamilton_perry\"`, another name from `?report_projection`, or a description of your own."
    )
  }
}

method_sentences <- function(report, projection, is_described) {
  has_flows <- has_components(report)
  if (report$kind == "areas") {
    return(c(
      sprintf("The forecast is based on the population counts of %s.", enumerate(attr(projection, "dates"))),
      "It follows each cohort, the people born in the same years, from one count to the next, and carries such changes",
      "forward.",
      if (length(report$units) > 1) {
        "A small area relies more on the pattern of all areas together, and a large one more on its own past."
      },
      if (isTRUE(attr(projection, "parent"))) "The areas are scaled to a total that was given for their sum.",
      "Births, deaths and migration are not forecast separately."
    ))
  }
  c(
    if (is_cohort_component(report, projection)) {
      c(
        method_descriptions[["cohort_component"]],
        if ("moves_in" %in% names(report$flows)) {
          "The populations are projected together, so that people who move out of one are added to another."
        }
      )
    } else {
      c(
        if (!is_described) "The table behind this report does not record how it was projected.",
        if (!has_flows) "The results have no births and deaths, so the change is not split into its causes."
      )
    },
    if (has_flows && !components_add_up(report)) {
      c(
        "Births, deaths and migration are not shown, because those in the table do not add up to the change between",
        "its years. This happens when years or ages are left out, or when the figures are changed afterwards."
      )
    }
  )
}

uncertainty_sentences <- function(report, projection) {
  c(
    if (report$kind == "simulation") {
      c(
        sprintf("The projection was run for %s.", count_of(attr(projection, "n"), "simulated future")),
        if (report$centre == "median") "Half of them lie above the median, and half below."
      )
    },
    if (nrow(report$bands) > 0) {
      sprintf(
        paste(
          "A prediction interval shows the uncertainty: if the model is right, the chance that the population falls",
          "inside the %1$s interval is %1$s. Events unlike any that the model allows for can take it outside."
        ),
        sub(" .*", "", report$bands$label[[nrow(report$bands)]])
      )
    } else {
      "A projection shows what follows if its assumptions hold, and it grows less certain with each year ahead."
    },
    if (length(report$variants) > 1) "The variants are alternatives, and their range has no stated probability."
  )
}
