sweden <- project_ccm(sweden1993, start = 1993, to = 2013)

test_that("a workbook says what it is, and has totals, ages and assumptions", {
  assumed <- data.frame(year = 1993, tfr = 1.9876)
  file <- exported(cbind(sweden, variant = "medium"), ".xlsx", assumptions = assumed, by = variant)
  expect_equal(readxl::excel_sheets(file), c("About", "Totals", "By age", "Assumptions"))
  for (words in c(format(packageVersion("cohortcast")), "largest remainders", variant_descriptions[["medium"]])) {
    expect_match(about_text(file), words, fixed = TRUE)
  }
  totals <- written_sheet(file, "Totals")
  ages <- written_sheet(file, "By age")
  expect_equal(totals$period, c(NA, "1993-1998", "1998-2003", "2003-2008", "2008-2013"))
  expect_equal(totals$population, round(as.vector(tapply(sweden$population, sweden$year, sum))))
  expect_equal(ages$age[c(1, 2, 18)], c("0-4", "5-9", "85+"))
  expect_equal(colSums(ages[-(1:3)]), rlang::set_names(totals$population, totals$year))
  expect_lt(max(abs(unlist(ages[-(1:3)]) - sweden$population)), 1)
  expect_equal(written_sheet(file, "Assumptions"), assumed)
  xml <- readLines(utils::unzip(file, "xl/worksheets/sheet3.xml", exdir = withr::local_tempdir()), warn = FALSE)
  expect_match(xml, "topLeftCell=\"D2\"[^>]*state=\"frozen\"", all = FALSE)
})

test_that("the largest remainders go up", {
  data <- data.frame(year = 2020, age = c(0, 5, 10, 15), population = c(1.4, 2.45, 3.4, 4))
  expect_equal(read.csv(exported(data, ".csv"))$population, c(1, 3, 3, 4))
})

test_that("rounded flows balance with the rounded change, for tiny and large areas", {
  withr::local_seed(4)
  areas <- expand.grid(age = seq(0, 85, 5), sex = c("female", "male"), area = 1:20)
  areas$population <- c(sweden1993$NFx, sweden1993$NMx) * (10^runif(20, -6, 0))[areas$area]
  gross <- transform(areas, immigration = population * 0.03, emigration_rate = 0.004, population = NULL)
  moves <- data.frame(from = 1:20, to = c(2:20, 1), age = "20-24", probability = 0.0001)
  projection <- suppressMessages(project_multistate(
    areas, sweden1993, sweden1993, moves, migration = gross, state = area, start = 1993, to = 2013
  ))
  totals <- written_sheet(exported(projection, ".xlsx"), "Totals")
  later <- totals[totals$year > 1993, ]
  change <- later$population - totals$population[totals$year < 2013]
  expect_identical(with(later, births - deaths + migration + moves_in - moves_out), change)
  expect_identical(later$change, change)
  expect_identical(later$immigration - later$emigration, later$migration)
  cells <- read.csv(exported(projection, ".csv"))
  sums <- function(x) as.vector(tapply(x, list(cells$year, cells$area), sum))
  for (name in c("population", "births", "deaths", "migration", "immigration", "emigration", "moves_in")) {
    expect_equal(sums(cells[[name]]), totals[[name]], tolerance = 0)
    expect_lt(max(abs(cells[[name]] - projection[[name]]), na.rm = TRUE), 1)
    expect_lt(max(abs(totals[[name]] - sums(projection[[name]])), na.rm = TRUE), 1)
  }
})

test_that("filtered years and ages claim no period and no open group", {
  totals <- written_sheet(exported(sweden[sweden$year != 1998, ], ".xlsx"), "Totals")
  expect_equal(totals$period, c(NA, NA, "2003-2008", "2008-2013"))
  expect_equal(totals$births[[2]], round(sum(sweden$births[sweden$year == 2003])))
  file <- exported(sweden[sweden$age %in% 5:15, ], ".xlsx")
  expect_equal(written_sheet(file, "By age")$age[1:3], c("5-9", "10-14", "15 (last group)"))
  expect_match(about_text(file), "only the age groups that start at 5 to 15")
  labelled <- data.frame(year = 2020, age = c("0", "1-4", "5-9"), population = 1)
  expect_equal(written_sheet(exported(labelled, ".xlsx"), "By age")$age, labelled$age)
})

test_that("projections without flows or ages are written", {
  towns <- export_towns()
  file <- exported(project_hamilton_perry(towns, by = town, to = 2030), ".xlsx")
  expect_named(written_sheet(file, "Totals"), c("town", "year", "population"))
  trend <- predict(fit_trend(towns, method = "linear", by = town), 2030)
  expect_equal(readxl::excel_sheets(exported(trend, ".xlsx")), c("About", "Totals"))
  sexes <- data.frame(year = 2020, sex = c("female", "male"), population = c(1.5, 2.5))
  expect_equal(written_sheet(exported(sexes, ".xlsx"), "By sex")$`2020`, c(2, 2))
})

test_that("a simulation's totals are medians of totals, and a forecast's cells add up inside their quantiles", {
  fx <- sweden1993$Fx * rep(8:12 / 10, each = 18)
  futures <- data.frame(.sim = rep(1:5, each = 18), age = sweden1993$Age, fx = fx)
  simulation <- simulate_ccm(sweden1993, fertility = futures, start = 1993, to = 2013)
  file <- exported(simulation, ".xlsx")
  expect_equal(written_sheet(file, "Totals")$population, round(as.vector(tapply(sweden$population, sweden$year, sum))))
  quantiles <- written_sheet(file, "Quantiles")
  expect_equal(quantiles$`2013`[quantiles$quantile == "q90"], round(subset(simulation$by_age, year == 2013)$q90))

  forecast <- forecast_areas(export_towns(), area = town, to = 2030)
  cells <- read.csv(exported(forecast, ".csv"))
  expect_equal(as.vector(tapply(cells$population, cells[c("year", "town")], sum)), round(forecast$totals$population))
  expect_true(all(cells$q10 <= cells$population & cells$population <= cells$q90))
  expect_error(exported(forecast, ".csv", by = sex), class = "cohortcast_error_argument")
})

test_that("a simulation's rates and age bands have a sheet each", {
  fx <- sweden1993$Fx * rep(8:12 / 10, each = 18)
  futures <- data.frame(.sim = rep(1:5, each = 18), age = sweden1993$Age, fx = fx)
  towns <- rbind(cbind(value = "Ash", sweden1993), cbind(value = "Elm", sweden1993))
  simulation <- simulate_ccm(towns, fertility = futures, start = 1993, to = 2003, by = value, ages = c("0-14", "65+"))
  file <- exported(simulation, ".xlsx")
  bands <- written_sheet(file, "Age bands")
  expect_identical(bands$band, rep(c("0-14", "65+"), 6))
  expect_equal(bands$population[[1]], with(sweden1993, sum((NFx + NMx)[Age < 15])))
  expect_equal(bands$q90, round(simulation$by_band$q90))
  rates <- written_sheet(file, "Rates")
  expect_identical(rates[[1]], rep(c("Ash", "Elm"), each = 6))
  expect_equal(rates[rates$indicator == "tfr", 4], rep(5 * sum(sweden1993$Fx), 4))
  expect_equal(rates$q90[rates$indicator == "tfr"], rep(1.16 * 5 * sum(sweden1993$Fx), 4))
  expect_true(all(c("Age bands", "Rates", "band", "indicator") %in% written_sheet(file, "About")[[1]]))

  simulation[c("rates", "by_band")] <- NULL
  expect_false(any(c("Age bands", "Rates") %in% openxlsx::getSheetNames(exported(simulation, ".xlsx"))))
})

test_that("a CSV keeps every digit, whatever the options, and reads back", {
  withr::local_options(OutDec = ",", scipen = -5)
  file <- exported(sweden, ".csv", whole = FALSE)
  expect_equal(read.csv(file)$deaths, sweden$deaths, tolerance = 1e-15)
  back <- suppressMessages(read_age_table(file))
  expect_equal(back[c("year", "sex", "age", "population")], sweden[1:4], ignore_attr = TRUE, tolerance = 1e-15)
  data <- data.frame(code = -1, year = 2020:2022, population = c(1e5, 1.5e-7, 1e15))
  lines <- readLines(exported(data, ".csv", whole = FALSE, by = code))
  expect_equal(lines[-1], c("-1,2020,100000", "-1,2021,0.00000015", "-1,2022,1000000000000000"))
  expect_equal(written_sheet(exported(data, ".xlsx", whole = FALSE), "Totals")$population, data$population)
})

test_that("a CSV says that it leaves the assumptions out", {
  assumed <- data.frame(tfr = 2)
  expect_warning(exported(sweden, ".csv", assumptions = assumed), class = "cohortcast_warning_assumptions_unwritten")
  expect_error(exported(sweden, ".xlsx", assumptions = 2), class = "cohortcast_error_argument")
})

test_that("labels stay text, also in the C locale", {
  data <- awkward_totals()
  guarded <- replace(awkward_labels, 1:5, paste0("'", awkward_labels[1:5]))
  for (locale in c(Sys.getlocale("LC_CTYPE"), "C")) {
    frame <- environment()
    files <- withr::with_locale(c(LC_CTYPE = locale), {
      lapply(c(".xlsx", ".csv"), function(extension) exported(data, extension, by = 1, frame = frame))
    })
    totals <- written_sheet(files[[1]], "Totals")
    expect_identical(totals[[1]][order(totals$population)], awkward_labels)
    expect_identical(names(totals), names(data))
    csv <- read.csv(files[[2]], na.strings = "", check.names = FALSE, encoding = "UTF-8")
    expect_identical(csv[[1]][order(csv$population)], guarded)
    expect_identical(names(csv)[[1]], paste0("'", names(data)[[1]]))
  }
  unmarked <- rawToChar(as.raw(c(0xc3, 0xa9)))
  expect_identical(withr::with_locale(c(LC_CTYPE = "C"), export_text(unmarked)), "\u00e9")
})

test_that("what a sheet cannot hold is refused, and fits in a CSV", {
  wide <- data.frame(year = -8200:8200, sex = "female", population = 1)
  expect_error(exported(wide, ".xlsx"), "16,402 columns", class = "cohortcast_error_too_large")
  expect_equal(nrow(read.csv(exported(wide, ".csv"))), nrow(wide))
  long <- data.frame(area = rep(1:1024, each = 1024), year = 1001:2024, population = 1)
  expect_error(exported(long, ".xlsx", by = area), "1,048,577 rows", class = "cohortcast_error_too_large")
})

test_that("a last group is not labelled as open when older ones were filtered out", {
  projection <- project_ccm(sweden1993, start = 1993, to = 2003)
  file <- exported(projection[projection$age < 80, ], ".xlsx")
  expect_equal(utils::tail(written_sheet(file, "By age")$age, 1), "75 (last group)")
  expect_match(about_text(file), "only the age groups that start at 0 to 75")
  expect_no_warning(exported(dplyr::group_by(projection, sex, age), ".csv"))
})

test_that("the counts of apply_rates() are written, and add up", {
  people <- data.frame(year = 2020, age = c("0-4", "5-9", "10-14", "15-19", "20+"), population = c(9, 10, 20, 30, 500))
  pupils <- apply_rates(people, data.frame(age = c("5-9", "15-19"), rate = c(0.94, 0.11)))
  expect_equal(utils::read.csv(exported(pupils, ".csv", whole = FALSE))$count, c(9.4, 3.3))
  file <- exported(pupils, ".xlsx")
  expect_equal(written_sheet(file, "Totals")$count, 13)
  expect_equal(as.list(written_sheet(file, "Counts")), list(age = c("from 5", "from 15"), `2020` = c(10, 3)))
  report <- withr::local_tempfile(fileext = ".html")
  expect_warning(report_projection(pupils, report), class = "cohortcast_warning_count_unreported")
})

test_that("a sheet that is wider than a page repeats its labels in print", {
  file <- exported(project_ccm(sweden1993, start = 1993, to = 2143), ".xlsx")
  book <- readLines(utils::unzip(file, "xl/workbook.xml", exdir = withr::local_tempdir()), warn = FALSE)
  expect_match(book, "'By age'!$A:$B", fixed = TRUE, all = FALSE)
})
