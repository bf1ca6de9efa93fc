# Decides which ages each row of the `rates` of `apply_rates()` is for.

# A last bare age from here on is nearly always an open group. Below it, rates of schooling and work end.
bare_open_from <- 75

# The table's grids as the `sets` of `sum_bands()`.
rate_groups <- function(table, people) {
  grids <- table$grids
  grid <- rep.int(seq_along(grids$size), grids$size)
  is_used <- grid %in% table$schedules$grid
  # Among labels such as "1-4", a lone number is one year of age.
  stated <- replace(grids$width, is.na(grids$width) & grid %in% grid[is.finite(grids$width)], 1)
  is_bare <- is.na(stated)
  step <- following_ages(grids) - grids$age
  before <- c(NA, step[-length(step)])
  check_no_skipped_ages(grids, which(is_bare & is_used), step, before)

  is_last <- is_bare & is.na(step)
  lone_width <- min(people$grids$group_width, Inf, na.rm = TRUE)
  last_width <- ifelse(is.na(before), if (is.finite(lone_width)) lone_width else 1, before)
  until <- grids$age + ifelse(is_bare, ifelse(is_last, last_width, step), stated)
  open_age <- youngest_open_group(people)
  is_open <- is_last & (until > open_age | (grids$age >= bare_open_from & is.finite(open_age)))
  until[is_open] <- Inf
  label <- name_bands(grids$age, until)

  is_uneven <- grid %in% grid[which(is_bare & step != before & !grids$age %in% c(1, 5))]
  is_top <- grids$age == open_age & all(last_ages(people) == open_age)
  is_doubtful_end <- is_last & !is_top & (is.na(before) | grids$age >= 50 | is_open)
  inform_of_bare_ages(label, which(is_used & is_bare & (is_uneven | is_doubtful_end)), is_last, is_open)
  # Rates and people that end on the same bare age mean the same group by it, whether or not it is open.
  needs_oldest <- is.infinite(until) & !(is_last & is_top)
  list(first = grids$first, size = grids$size, from = grids$age, until = until, label = label,
    needs_oldest = needs_oldest
  )
}

youngest_open_group <- function(people) {
  is_closed <- is.finite(people$grids$width[last_places(people$grids)])[people$schedules$grid]
  min(last_ages(people)[!is_closed], Inf)
}

# One wide step between two equal ones may be a wide group, or ages that count 0.
check_no_skipped_ages <- function(grids, places, step, before) {
  after <- c(step[-1], NA)
  skips <- places[which(step[places] > before[places] & before[places] == after[places])]
  if (length(skips) > 0) {
    at <- skips[[1]]
    age <- grids$age[[at]]
    stop_input(
      "age", sprintf("`age` in `rates` jumps from %d to %d, which can be read in two ways.", age, age + step[[at]]),
      i = sprintf(
        paste(
          "Give every age as a label: \"%s\" if the rate is for all those ages, or \"%s\" if the others have a rate",
          "of 0."
        ),
        name_bands(age, age + step[[at]]), paste0(age, "-", age + before[[at]] - 1)
      ),
      i = "Or add rows with a rate of 0 for the ages between."
    )
  }
}

inform_of_bare_ages <- function(label, doubtful, is_last, is_open) {
  if (length(doubtful) == 0) {
    return(invisible())
  }
  doubtful <- doubtful[!duplicated(label[doubtful])]
  reading <- if (all(is_last[doubtful])) "Took the last age of `rates` as %s." else "Took the ages of `rates` as %s."
  ends <- any(is_last[doubtful] & !is_open[doubtful])
  inform_input(
    "rate_ages",
    paste0(sprintf(reading, enumerate(label[doubtful], shown = 20)), if (ends) " Older people are not counted."),
    i = "To say which ages are meant, give `age` as labels, such as \"60-64\" or \"65+\"."
  )
}
