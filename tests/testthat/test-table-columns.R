test_that("names match in any letter case, and unknown columns are ignored", {
  shout <- function(table) rlang::set_names(with_column(table, note = as.list(seq_len(nrow(table)))), toupper)
  expect_identical(project_toy(shout(toy_population()), shout(toy_mortality()), shout(toy_fertility())), project_toy())
})

test_that("`lx` is never taken for `Lx`", {
  life <- life_table(toy_mortality())
  expect_equal(project_toy(mortality = life[c("sex", "age", "lx", "ax")]), project_toy())
})

test_that("missing, doubled and mistyped columns are refused", {
  expect_refusal(project_toy(toy_population()[c("sex", "population")]), "column")
  expect_refusal(life_table(with_column(toy_mortality()[1:2], Mx = 0.1, MX = 0.2)), "column")
  expect_refusal(project_toy(with_cell(toy_population(), "population", 3, "1,030")), "column")
  expect_refusal(project_toy(with_column(toy_population(), age = as.list(1:24))), "column")
})

test_that("text in a wrong encoding does not break a refusal", {
  expect_error(life_table(with_cell(toy_mortality(), "mx", 2, "\xe9")), class = "cohortcast_error_column")
  misread <- rlang::set_names(toy_mortality(c("a", "b")), c("r\xe9gion", "sex", "age", "mx"))
  expect_error(life_table(misread), class = "cohortcast_error_repeated")
})

test_that("deaths without exposure are told to join it", {
  expect_refusal(project_toy(mortality = tibble::add_column(toy_cells(), deaths = 3)), "column")
})

test_that("the formula offered for another column of a life table leads back to that table", {
  life <- life_table(data.frame(age = 0:100, mx = 2e-4 + 2e-5 * exp(0.1 * 0:100)))
  life$px <- 1 - life$qx
  for (column in c("Tx", "px")) {
    given <- as.data.frame(life)[c("age", column)]
    advice <- conditionMessage(expect_error(life_table(given), class = "cohortcast_error_column"))
    formula <- str2lang(sub(".*dd `([^`]* = [^`]*)`.*", "\\1", advice))
    given[[as.character(formula[[2]])]] <- eval(formula[[3]], given)
    expect_equal(suppressMessages(life_table(given))$ex[[1]], life$ex[[1]], tolerance = 1e-4)
  }
})
