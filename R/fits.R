# The frame of every fit. A saved fit must open in every later release, so `fields` are plain, documented data: no
# table from `as_schedule_table()`, no environment, and no object of another package.

fit_format <- 1L

new_fit <- function(fields, class) {
  structure(c(list(format = fit_format), fields), class = c(class, "cohortcast_fit"))
}

# Every method starts with `fit <- check_fit(fit)`. When the format changes, older fits are brought up to date here.
check_fit <- function(fit) {
  format <- if (is.list(fit)) fit[["format"]]
  if (!rlang::is_scalar_integerish(format, finite = TRUE) || format < 1) {
    stop_input(
      "fit_format",
      "The fit has no format number, so its contents cannot be trusted.",
      i = "Fit it again, and save it whole with `saveRDS()`."
    )
  }
  is_lee_carter <- inherits(fit, "cohortcast_lee_carter")
  newest <- if (is_lee_carter) lee_carter_format else fit_format
  if (format > newest) {
    stop_input(
      "fit_format",
      "The fit was made by a newer version of cohortcast.",
      x = sprintf("Its format is %s, and this version reads formats up to %d.", format_count(format), newest),
      i = "Update cohortcast, or fit it again with this version."
    )
  }
  if (is_lee_carter) migrate_lee_carter(fit) else fit
}
