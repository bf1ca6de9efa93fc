# Makes the long table of a file of the Human Mortality or Fertility Database.

# Each of `values` has the file's rows once for each of `sexes`, which may be `NULL`. `top_age` is the database's open
# age, which needs no "+".
new_hmd_table <- function(sheet, values, sexes, top_age) {
  name <- sheet$name
  cells <- sheet$cells
  labels <- list()
  labels$country <- cells[["country"]]
  years <- sub("(?<=\\d) *[-+\u2013\u2212]$", "", cells[["year"]], perl = TRUE)
  labels$year <- parse_year_labels(years, sheet$line, name)
  if (!is.null(cells[["age"]])) {
    # "12-" stands for the youngest mothers, who count as one year of age.
    labels$age <- sub("^(\\d+) *[-\u2013\u2212]$", "\\1", cells[["age"]], perl = TRUE)
    ages <- parse_age_labels(labels$age, sheet$line, name)
  }
  labels <- vctrs::new_data_frame(labels)
  kept <- rows_after_border_changes(sheet, labels[names(labels) != "age"])
  check_hmd_repeats(sheet, labels, kept)

  n_sexes <- max(length(sexes), 1L)
  data <- vctrs::vec_slice(labels, rep(kept, n_sexes))
  data$sex <- rep(sexes, each = length(kept))
  data[names(values)] <- lapply(values, `[`, kept + rep(nrow(labels) * (seq_len(n_sexes) - 1L), each = length(kept)))
  table <- as_schedule_table(data, name, intersect("country", names(data)), names(values), age = "optional")
  if (table$has_age) {
    check_hmd_ages(sheet, table, ages, top_age)
  }
  is_count <- any(c("deaths", "exposure", "births") %in% names(values))
  if (is_count && any(grepl("\\d\\D+\\d{4}", cells[["year"]]))) {
    inform_input(
      "periods", sprintf("Each count of %s covers several years; `year` is the first of them.", backtick(name))
    )
  }
  as_result(table)
}

# Where the territory changed on 1 January, a year is there twice: "1925-" within the old borders, "1925+" the new.
rows_after_border_changes <- function(sheet, dates) {
  is_old <- grepl("[-\u2013\u2212]$", sheet$cells[["year"]], perl = TRUE)
  if (any(is_old)) {
    alone <- which(is_old & !vctrs::vec_in(dates, vctrs::vec_slice(dates, !is_old)))
    if (length(alone) > 0) {
      stop_hmd_cut_short(sheet, sprintf("It has \"%1$d-\", but not \"%1$d+\".", dates$year[[alone[[1]]]]))
    }
    inform_input(
      "border_change",
      sprintf("The territory of %s changed in %s.", backtick(sheet$name), enumerate(sort(unique(dates$year[is_old])))),
      i = "Kept the \"+\" rows, for the new borders, and dropped the \"-\" rows."
    )
  }
  which(!is_old)
}

check_hmd_repeats <- function(sheet, labels, kept) {
  first <- vctrs::vec_duplicate_id(vctrs::vec_slice(labels, kept))
  again <- utils::head(which(first != seq_along(first)), 1)
  if (length(again) > 0) {
    stop_input(
      "repeated",
      sprintf("%s has more than one line for some cells.", backtick(sheet$name)),
      x = sprintf("Line %d is for the same cell as line %d.", sheet$line[kept[again]], sheet$line[kept[first[again]]]),
      i = "Drop the extra lines, or download the file again."
    )
  }
}

# Every year has the same ages, up to an open group.
check_hmd_ages <- function(sheet, table, ages, top_age) {
  check_same_ages(table, table$schedules$key, "The file is cut short, or has lost lines. Download it again.")
  check_no_gaps(table)
  last <- max(ages$age)
  if (last != top_age && !any(is.infinite(ages$width))) {
    warn_input(
      "closed_last_group",
      sprintf("%s ends at age %d, without an open group, so it may be cut short.", backtick(sheet$name), last),
      i = sprintf("Download it again, or label that age \"%d+\" if it holds all older ones.", last)
    )
  }
}
