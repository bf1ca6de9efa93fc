test_that("Sweden's worksheet has the textbook's figures", {
  sheet <- ccm_worksheet(sweden1993)
  expect_named(sheet, c(names(sweden1993), "srb", "sFx", "NFx5", "Bx", "bFx", "sMx", "bMx", "NMx5"))
  given <- setdiff(names(sweden1993), "AgeGroup")
  expect_identical(as.list(sheet)[given], as.list(sweden1993)[given])
  expect_equal(round(sheet$NFx5[c(1:3, 16:18)]), c(293574, 293189, 248251, 194419, 142324, 131768))
  expect_equal(round(sheet$NMx5[1:3]), c(307798, 309904, 261800))
  expect_equal(round(sheet$sFx[16:18], 3), c(0.775, 0.518, NA))
  expect_projected(sheet, sweden1993)
})

test_that("the UN's countries give the step of project_ccm()", {
  countries <- c("Japan", "Niger", "Qatar", "Rwanda")
  wpp <- lapply(c("population", "mortality", "fertility"), function(name) {
    table <- read_shared("wpp2019", paste0(name, ".csv.gz"))
    table[table$country %in% countries, ]
  })
  for (name in countries) {
    for (start in c(1990, 2020)) {
      population <- wpp[[1]][wpp[[1]]$country == name, ]
      sheet <- suppressMessages(ccm_worksheet(population, wpp[[2]], wpp[[3]], start = start, by = country))
      expect_projected(sheet, population, wpp[[2]], wpp[[3]], start = start, by = country)
      expect_projected(sheet, sheet)
    }
  }
})

test_that("any grid and sexes give the hand's figures, and the given columns give the worked ones", {
  for (width in c(1, 5, 10)) {
    for (sex in list("female", both_sexes)) {
      tables <- random_tables(width, width, sex = sex)[1:3]
      tables$mortality <- random_mortality(width, 0:100, sex = sex)
      sheet <- suppressMessages(do.call(ccm_worksheet, c(tables, srb = 1.1)))
      survival <- survival_by_hand(tables$mortality, sheet$Age, pooled = TRUE)
      expect_cells(c(sheet$NFx5, sheet[["NMx5"]]), tables_by_hand(tables, survival = survival, srb = 1.1)$population)
      expect_equal(sheet$sFx, survival_ratios(sheet$LFx))
      expect_equal(sheet$bFx, birth_coefficients(sheet$Fx, sheet$sFx, sheet$LFx[1], srb = 1.1))
      expect_identical("bMx" %in% names(sheet), length(sex) == 2)
    }
  }
})

test_that("infants are merged, and rates that change within the step are averaged", {
  tables <- list(
    random_population(1, c(0, 1, seq(5, 85, 5))), falling_mortality(), random_fertility(2, 15:49, year = 2000:2011)
  )
  suppressMessages({
    sheet <- ccm_worksheet(tables[[1]], tables[[2]], tables[[3]], start = 2003)
    expect_projected(sheet, tables[[1]], tables[[2]], tables[[3]], start = 2003)
  })
  expect_identical(sheet$Age, seq(0L, 85L, 5L))
})

test_that("person-years have a radix of 100,000 whatever came in", {
  sheet <- ccm_worksheet(transform(sweden1993, LFx = LFx / 50, LMx = LMx / 50), radix = 2000)
  expect_equal(sheet$LMx, sweden1993$LMx)
})

test_that("an open group keeps a survival ratio of its own", {
  local_made_up_figures()
  ratios <- tibble::tibble(age = seq(-5, 55, 5), sx = c(0.05, rep(0.9, 11), 0.4))
  sheet <- ccm_worksheet(toy_population(), ratios, toy_fertility())
  expect_identical(sheet$sFx, ratios$sx[-1])
  expect_projected(sheet, toy_population(), ratios, toy_fertility())

  ratios$sx <- 1
  expect_message(
    sheet <- ccm_worksheet(toy_population(), ratios, toy_fertility()),
    class = "cohortcast_message_no_life_table"
  )
  expect_identical(sheet$LFx, rep(NA_real_, 12))
  expect_projected(sheet, toy_population(), ratios, toy_fertility())
})

test_that("a message says when project_ccm() has another open group, and its remedy works", {
  to_80 <- data.frame(age = seq(0, 80, 5), sex = "female", population = sweden1993$NFx[1:17])
  expect_message(
    sheet <- ccm_worksheet(to_80, sweden1993, sweden1993),
    "ages 80 and over.*open_group = \"pooled\"",
    class = "cohortcast_message_open_group_pooled"
  )
  women <- to_80$population[16:17]
  lived <- sweden1993$LFx[16:18]
  expect_equal(sheet$NFx5[[17]], sum(women) * sum(lived[2:3]) / sum(lived))
  expect_projected(sheet, to_80, sweden1993, sweden1993)
  apart <- women[[1]] * lived[[2]] / lived[[1]] + women[[2]] * lived[[3]] / sum(lived[2:3])
  expect_equal(utils::tail(project_ccm(to_80, sweden1993, sweden1993)$population, 1), apart)

  expect_silent(ccm_worksheet(sweden1993))
})

test_that("migration beside the population is left out, with a word", {
  women <- with_column(westlands2010, sex = "female")
  expect_message(sheet <- ccm_worksheet(women), class = "cohortcast_message_migration_ignored")
  expect_projected(sheet, women[names(women) != "migration"])
})

test_that("several populations and bad tables are refused", {
  two <- toy_population(c("North", "South"))
  expect_refusal(ccm_worksheet(two, toy_mortality(), toy_fertility(), by = area), "repeated")
  expect_refusal(ccm_worksheet(toy_population(), toy_mortality()), "argument")
  expect_refusal(ccm_worksheet(transform(sweden1993, LFx = replace(LFx, 3, 499000))), "survival")
})
