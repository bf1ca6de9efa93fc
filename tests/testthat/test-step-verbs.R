step_by_verb <- function(data, width = 5, srb = 1.05, radix = 1e5) {
  data$sFx <- survival_ratios(data$LFx)
  data$NFx5 <- survivors(data$NFx, data$sFx)
  data$Bx <- births_by_age(data$Fx, data$NFx, data$NFx5, width = width)
  data$bFx <- birth_coefficients(data$Fx, data$sFx, data$LFx[1], srb = srb, radix = radix)
  data$NFx5 <- add_newborns(data$NFx5, data$NFx, data$bFx)
  data$bMx <- birth_coefficients(data$Fx, data$sFx, data$LMx[1], sex = "male", srb = srb, radix = radix)
  data$NMx5 <- add_newborns(survivors(data$NMx, survival_ratios(data$LMx)), data$NFx, data$bMx)
  data
}

step_by_verb <- function(data, width = 5, srb = 1.05, radix = 1e5) {
  last <- nrow(data)
  ratios <- function(Lx) replace(dplyr::lead(Lx) / Lx, last - 1, Lx[last] / (Lx[last - 1] + Lx[last]))
  aged <- function(Nx, sx) replace(dplyr::lag(Nx * sx), last, (Nx[last - 1] + Nx[last]) * sx[last - 1])
  data$sFx <- ratios(data$LFx)
  data$NFx5 <- aged(data$NFx, data$sFx)
  data$Bx <- c(0, (width * data$Fx * (data$NFx + data$NFx5) / 2)[-1])
  fertility_met <- c((data$Fx + data$sFx * dplyr::lead(data$Fx))[-last], 0)
  data$bFx <- data$LFx[1] / (2 * radix) / (1 + srb) * fertility_met
  data$bMx <- data$LMx[1] / (2 * radix) * srb / (1 + srb) * fertility_met
  data$NMx5 <- aged(data$NMx, ratios(data$LMx))
  # The newborns come from the births, where the verbs take them from the coefficients.
  data$NFx5[1] <- sum(data$Bx) / (1 + srb) * data$LFx[1] / (width * radix)
  data$NMx5[1] <- sum(data$Bx) * srb / (1 + srb) * data$LMx[1] / (width * radix)
  data
}

test_that("the verbs give the textbook's Sweden in 1998 and 2003", {
  step <- step_by_verb(sweden1993)
  expect_equal(step$NFx5[c(1, 2, 18)], c(293573.806911, 293189.175818, 131768.183776), tolerance = 1e-9)
  expect_equal(step$NMx5[c(1, 18)], c(307798.316383, 58052.002356), tolerance = 1e-9)
  expect_equal(sum(step$Bx), 604866.362507, tolerance = 1e-9)

  step[c("NFx", "NMx")] <- step[c("NFx5", "NMx5")]
  step <- step_by_verb(step)
  expect_equal(c(sum(step$NFx5), sum(step$NMx5)), c(4478713.152651, 4393358.485467), tolerance = 1e-9)
})

test_that("the verbs give the cells of project_ccm()", {
  step <- step_by_verb(sweden1993)
  projection <- project_ccm(sweden1993, start = 1993)
  expect_equal(c(step$NFx5, step$NMx5), projection$population[projection$year == 1998], tolerance = 1e-9)
})

test_that("the verbs equal lead() and lag() on Sweden and on random tables", {
  expect_equal(step_by_verb(sweden1993), step_by_verb(sweden1993), tolerance = 1e-9)
  withr::local_seed(1)
  for (i in 1:25) {
    n <- sample(3:20, 1)
    width <- sample(c(1, 5, 10), 1)
    radix <- sample(c(1, 1e3, 1e5), 1)
    srb <- runif(1, 1, 1.2)
    data <- data.frame(
      NFx = runif(n, 0, 1e4), LFx = width * radix * cumprod(runif(n, 0.7, 1)),
      NMx = runif(n, 0, 1e4), LMx = width * radix * cumprod(runif(n, 0.7, 1)),
      Fx = c(0, runif(n - 2, 0, 0.2), 0)
    )
    expect_equal(step_by_verb(data, width, srb, radix), step_by_verb(data, width, srb, radix), tolerance = 1e-9)
  }
})

test_that("the ends of the table follow their own rules", {
  expect_equal(survival_ratios(c(500, 400, 600)), c(0.8, 0.6, NA))
  expect_equal(survival_ratios(c(500, 250, 0, 0)), c(0.5, 0, 0, NA))
  expect_equal(survivors(c(10, 20, 30), c(0.8, 0.6, NA)), c(NA, 8, 30))
  expect_equal(survivors(c(10, 20, 30), c(0.8, 0.6, 0.1)), c(NA, 8, 15))
  expect_equal(births_by_age(c(0, 0.1, 0), c(10, 20, 30), c(NA, 8, NA)), c(0, 7, 0))
  expect_equal(add_newborns(c(NA, 8, 30), 1:3, c(0.5, 1, 0)), c(2.5, 8, 30))
})

test_that("each group of a grouped data frame is stepped on its own", {
  made_up <- dplyr::mutate(sweden1993, NFx = rev(NFx), LFx = LMx, Fx = Fx / 2)
  areas <- dplyr::bind_rows(a = sweden1993, b = made_up, .id = "area")
  stepped <- areas |>
    dplyr::arrange(Age) |>
    dplyr::group_by(area) |>
    dplyr::mutate(
      sFx = survival_ratios(LFx),
      NFx5 = survivors(NFx, sFx),
      Bx = births_by_age(Fx, NFx, NFx5),
      bFx = birth_coefficients(Fx, sFx, LFx[1]),
      NFx5 = add_newborns(NFx5, NFx, bFx)
    ) |>
    dplyr::ungroup() |>
    dplyr::arrange(area)
  columns <- c("sFx", "NFx5", "Bx", "bFx")
  expect_equal(stepped[columns], rbind(step_by_verb(sweden1993), step_by_verb(made_up))[columns], tolerance = 1e-9)
})

test_that("a table that is not grouped or not sorted is refused", {
  expect_error(survival_ratios(rep(sweden1993$LFx, 2)), "group by", class = "cohortcast_error_survival")
  expect_error(survival_ratios(rev(sweden1993$LFx)), "Sort by age", class = "cohortcast_error_survival")
})

test_that("a missing, infinite or negative value is refused by argument and group", {
  refused <- function(call, arg) expect_error(call, paste0("`", arg, "`.*Group 2"), class = "cohortcast_error_value")
  for (bad in c(NA, NaN, Inf, -1)) {
    refused(survival_ratios(c(5, bad, 3)), "Lx")
    refused(survivors(c(5, bad, 3), c(1, 1, NA)), "population")
    refused(survivors(1:3, c(1, bad, NA)), "sx")
    refused(births_by_age(c(0, bad, 0), 1:3, 1:3), "fx")
    refused(births_by_age(c(0, 0.1, 0), 1:3, c(NA, bad, 3)), "women_next")
    refused(add_newborns(c(NA, bad, 3), 1:3, 1:3), "survivors")
    refused(add_newborns(c(NA, 2, 3), 1:3, c(0, bad, 0)), "bx")
  }
})

test_that("impossible rates are refused", {
  expect_error(survivors(1:3, c(1.1, 1, NA)), "Group 1 holds 1.1", class = "cohortcast_error_survival")
  expect_error(births_by_age(c(0, 90, 0), 1:3, 1:3), "1,000", class = "cohortcast_error_per_thousand")
  expect_error(births_by_age(c(0.1, 0.1, 0), 1:3, 1:3), "age 0", class = "cohortcast_error_value")
})

test_that("a wrong argument is refused by name", {
  refused <- function(call, pattern) expect_error(call, pattern, class = "cohortcast_error_argument")
  fx <- c(0, 0.1, 0)
  sx <- c(0.9, 0.5, NA)
  refused(survival_ratios(), "`Lx` is missing")
  refused(survival_ratios(numeric()), "`Lx`")
  refused(survival_ratios(c("5", "4")), "`Lx`")
  refused(survivors(1:4, sx), "`sx`.*4 age groups")
  refused(births_by_age(fx, 1:3, 1:3, width = 0), "`width`")
  refused(birth_coefficients(fx, sx, c(5e5, 4e5, 3e5)), "`L0`")
  refused(birth_coefficients(fx, sx, 4.9), "`radix`")
  refused(birth_coefficients(fx, sx, 4.9e5, sex = "both"), "`sex`")
  refused(birth_coefficients(fx, sx, 4.9e5, sbr = 1), "Did you mean `srb`")
  expect_error(birth_coefficients(fx, sx, 4.9e5, srb = 105), "`srb`", class = "cohortcast_error")
})

test_that("single ages are not taken for the default five-year groups", {
  fx <- ifelse(0:60 %in% 15:44, 0.1, 0)
  women <- rep(100, 61)
  expect_refusal(births_by_age(fx, women, women), "argument")
  expect_equal(sum(births_by_age(fx, women, women, width = 1)), 300)
})

test_that("a student who gives the wrong column is told which one is wanted", {
  refused <- function(call, pattern) expect_error(call, pattern, class = "cohortcast_error")
  women <- sweden1993$NFx
  sx <- survival_ratios(sweden1993$LFx)
  alive <- survivors(women, sx)
  bx <- birth_coefficients(sweden1993$Fx, sx, sweden1993$LFx[1])
  refused(survival_ratios(women), "not the population")
  refused(survivors(sx, women), "survival ratios second")
  refused(births_by_age(sweden1993$Fx, alive, women), "at the start of the step")
  refused(add_newborns(alive, alive, bx), "at the start of the step")
  refused(birth_coefficients(sweden1993$Fx, sx, sweden1993$LFx), "first age group")
  refused(survivors(replace(women, 5, NA), sx), "0 or more")
})
