# Bands of ages, such as "0-14" and "65+", whose people are added up.

# The `label` of each band, the age that it runs `from`, and the age `until` which it runs: Inf if it is open.
as_age_bands <- function(ages) {
  example <- "Write them as in `c(\"0-14\", \"15-64\", \"65+\")`."
  if (!is.null(ages) && (!(is.character(ages) || is.factor(ages)) || anyNA(ages))) {
    stop_argument("ages", "labels of age bands", ages, i = example)
  }
  labels <- unique(as.character(ages))
  if (length(labels) == 0) {
    return(list(label = character(), from = double(), until = double()))
  }
  parsed <- tryCatch(
    parse_age_labels(labels, match(labels, ages), "ages", may_overlap = TRUE),
    cohortcast_error_age = function(error) {
      stop_input("age", "`ages` must be labels of age bands.", i = example, parent = error)
    }
  )
  from <- as.double(parsed$age)
  list(label = labels, from = from, until = from + ifelse(is.na(parsed$width), 1, parsed$width))
}

# `bounds` are the ages at which a group starts in every population of `arg`. The last group is open.
check_bands_fit <- function(bands, bounds, arg) {
  cut <- which(!bands$from %in% bounds | !bands$until %in% c(bounds, Inf))
  if (length(cut) == 0) {
    return(invisible())
  }
  from <- bounds[pmax(findInterval(bands$from[cut], bounds), 1)]
  until <- c(bounds, Inf)[findInterval(bands$until[cut], bounds, left.open = TRUE) + 1]
  whole <- paste0(from, ifelse(is.finite(until), paste0("-", until - 1), "+"))
  stop_input(
    "age", sprintf("An age band must be made of whole age groups of `%s`.", arg),
    bullets(sprintf("%s cuts an age group, but %s does not", format_value(bands$label[cut]), format_value(whole))),
    i = "Use the wider band, or give a population whose age groups fit the band.",
    i = if (length(bounds) > 1) {
      needed <- max(setdiff(c(bands$from, bands$until), Inf))
      band_extension_remedy(needed, max(bounds), diff(utils::tail(bounds, 2)), arg)
    }
  )
}
