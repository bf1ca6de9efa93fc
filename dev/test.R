# Runs the R tests on the installed package. An argument picks test files by a regular expression.

filter <- commandArgs(trailingOnly = TRUE)[1]
# Without this, testthat skips snapshot tests.
Sys.setenv(NOT_CRAN = "true")
# Some tests start another R with little memory, which must not inherit the Makefile's large heap.
Sys.unsetenv(c("R_NSIZE", "R_VSIZE"))
# Most functions run too few times in a test to repay their compiling.
invisible(compiler::enableJIT(0))

reporter <- testthat::SummaryReporter$new(show_praise = FALSE, max_reports = 50)
# Made-up tables draw many messages that no test is about, and these would bury the failures.
results <- suppressMessages(classes = "cohortcast_message", testthat::test_dir(
  "tests/testthat",
  filter = if (!is.na(filter) && nzchar(filter)) filter,
  reporter = reporter,
  package = "cohortcast",
  load_package = "installed",
  stop_on_failure = FALSE
))

tests_with <- function(outcomes) {
  classes <- paste0("expectation_", outcomes)
  vapply(results, function(test) any(vapply(test$results, inherits, logical(1), classes)), logical(1))
}

# In CI a skip is a failure. So is a warning, which is all that a snapshot missing from the repository gives.
in_ci <- identical(Sys.getenv("COHORTCAST_CI"), "true")
# On today's R, a warning is how a deprecation shows.
warnings_fail <- in_ci || identical(Sys.getenv("COHORTCAST_WARNINGS_FAIL"), "true")
is_failed <- tests_with(c("failure", "error", if (warnings_fail) "warning"))
passed <- sum(!is_failed & !tests_with("skip"))
# Only the reporter sees the skip of a whole file.
skips <- reporter$skips$size()
failed <- sum(is_failed) + if (in_ci) skips else 0
# It also sees the warnings between tests.
if (warnings_fail && failed == 0) failed <- reporter$warnings$size()

cat(sprintf("R tests: %d passed, %d failed, %d skipped\n", passed, failed, if (in_ci) 0 else skips))
quit(status = as.integer(failed > 0))
