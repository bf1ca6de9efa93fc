# The section of a report that compares its areas, or other populations.

max_report_rows <- 500

units_section <- function(report) {
  if (length(report$units) == 1) {
    return(NULL)
  }
  ends <- first_to_last(of_main_variant(report$totals, report))
  is_cut <- nrow(ends) > max_report_rows
  shown <- if (is_cut) sort(order(-ends$from)[seq_len(100)]) else seq_len(nrow(ends))
  labels <- report$units[shown]
  rows <- vctrs::vec_slice(ends, shown)
  if (report$is_summed) {
    rows <- vctrs::vec_rbind(rows, first_to_last(of_main_variant(report$focus$totals, report)))
    labels <- c(labels, sentence_case(all_units(report)))
  }
  columns <- c(rlang::set_names(list(labels), key_heading(report$roles$units)), span_columns(rows, report))
  if (length(report$variants) > 1 && nrow(report$bands) == 0) {
    columns <- c(columns, list("Range of the variants" = variant_ranges(report, shown)))
  }
  caption <- paste0(
    if (unit_noun(report) == "areas") "Population of " else "Size of ",
    if (is_cut) "the 100 largest " else "the ", unit_noun(report),
    if (length(report$variants) > 1) paste(", variant", quoted(report$variants[[report$main]]))
  )
  report_section(
    paste("The", unit_noun(report)),
    growth_figure(ends, report), report_table(caption, columns, has_total = report$is_summed),
    if (report$is_summed && report$kind == "simulation") {
      report_paragraph("The last row comes from the total of each simulated future, not from the rows.", type = "note")
    }
  )
}

variant_ranges <- function(report, shown) {
  by_unit <- function(totals) matrix(first_to_last(totals)$population, nrow = length(report$variants))
  ends <- cbind(by_unit(report$totals)[, shown, drop = FALSE], if (report$is_summed) by_unit(report$focus$totals))
  range_text(apply(ends, 2, min), apply(ends, 2, max))
}
