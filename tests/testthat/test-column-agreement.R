disagree <- "cohortcast_warning_rates_disagree"

expect_disagreement <- function(code) {
  testthat::expect_warning(suppressMessages(code), class = "cohortcast_warning_rates_disagree")
}

gompertz <- function(age) {
  tibble::tibble(age = age, mx = 2e-4 + 2e-5 * exp(0.1 * age) + 0.01 * (age == 0))
}

test_that("an edited column of a life table is pointed out, whichever is used", {
  for (age in list(0:100, seq(0, 85, 5), c(0, 1, seq(5, 100, 5)))) {
    life <- life_table(gompertz(age))
    other <- life_table(with_column(gompertz(age), mx = 1.5 * life$mx))
    for (column in c("mx", "qx", "lx", "dx", "Lx", "ex")) {
      edited <- life
      edited[[column]] <- other[[column]]
      expect_warning(life_table(edited), class = disagree)
      expect_disagreement(project_toy(mortality = edited))
    }
    expect_disagreement(project_toy(mortality = with_column(life[c("age", "Lx")], mx = other$mx)))
    expect_disagreement(project_toy(mortality = with_column(life[c("age", "Lx")], qx = other$qx)))
    expect_warning(life_table(with_cell(life, "qx", 5, 1.2 * life$qx[[5]])), class = disagree)
  }
})

test_that("survival ratios are set against the columns beside them", {
  local_made_up_figures()
  life <- life_table(gompertz(seq(0, 55, 5)))
  rates <- tibble::tibble(
    age = seq(-5, 55, 5), sx = c(life$Lx[[1]] / 5e5, life$Lx[2:11] / life$Lx[1:10], 0.8, NA), Lx = c(NA, life$Lx)
  )
  expect_silent(project_toy(mortality = rates))
  expect_disagreement(project_toy(mortality = with_column(rates, sx = rates$sx^2)))
})

test_that("rates are set against their counts, and keeping one column gives its result", {
  counts <- with_column(gompertz(seq(0, 85, 5)), exposure = 1e4)
  counts$deaths <- counts$mx * 1e4
  expect_silent(life_table(counts))
  raw <- counts$deaths
  for (deaths in list(2 * raw, 1.03 * raw, replace(raw, 9, 50), round(raw / 2))) {
    expect_warning(suppressMessages(life_table(with_column(counts, deaths = deaths))), class = disagree)
  }
  births <- with_column(toy_fertility(), exposure = 1e4, births = 0.5e4 * toy_fertility()$fx)
  expect_warning(project_toy(fertility = births), "keep the one that you mean", class = disagree)
  expect_warning(scale_fertility(births, 2), class = disagree)
  halved <- with_column(toy_fertility(), fx = toy_fertility()$fx / 2)
  expect_equal(project_toy(fertility = births[names(births) != "fx"]), project_toy(fertility = halved))
})

test_that("our own results agree with themselves, rounded or not", {
  withr::local_seed(1)
  for (i in 1:12) {
    rates <- gompertz(one_of(list(0:100, seq(0, 85, 5), c(0, 1, seq(5, 100, 5)), seq(0, 90, 10))))
    counts <- tibble::tibble(age = rates$age, exposure = round(10^runif(1, 3, 6) * runif(nrow(rates), 0.7, 1.3)))
    counts$deaths <- stats::rpois(nrow(rates), counts$exposure * rates$mx * runif(1, 0.5, 2))
    method <- one_of(c("poisson", "whittaker", "whittaker_ratio", "partial_smr"))
    life <- life_table(rates)
    rounded <- with_column(life, mx = round(life$mx, 4), qx = signif(life$qx, 3), ex = round(life$ex, 1))
    rounded[c("lx", "dx", "Lx")] <- lapply(life[c("lx", "dx", "Lx")], round)
    raw <- with_column(counts, mx = counts$deaths / counts$exposure)
    results <- suppressMessages(list(
      life, rounded, graduate(counts, rates, method = method), regroup_ages(life, 5), regroup_ages(life, 1),
      regroup_ages(raw, 1), regroup_ages(raw, 10), regroup_ages(life, open_age = 60)
    ))
    for (result in results) {
      expect_silent(warn_if_columns_disagree(as_mortality(result, character())))
    }
  }
})

test_that("published life tables agree with themselves", {
  for (name in c("sweden/fltper_1x1.txt", "sweden/mltper_1x1.txt", "other/usa/fltper_5x1.txt")) {
    life <- suppressMessages(read_hmd(shared_file("hmd", name)))
    for (table in list(life, suppressMessages(regroup_ages(life, 5)))) {
      expect_silent(warn_if_columns_disagree(as_mortality(table, known_keys(table))))
    }
  }
})

test_that("an edit under a name with other capitals is pointed out", {
  edited <- with_column(toy_fertility(), Fx = toy_fertility()$fx / 2)
  expect_message(result <- project_toy(fertility = edited), "only `fx`", class = "cohortcast_message_twin_unused")
  expect_equal(result, project_toy())
  # Here the added column is the one in use, as its author meant.
  expect_silent(halved <- project_ccm(with_column(sweden1993, fx = sweden1993$Fx / 2)))
  expect_equal(halved$births, project_ccm(sweden1993)$births / 2)
})
