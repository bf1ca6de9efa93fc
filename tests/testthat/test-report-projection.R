report_text <- function(projection, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  report_projection(projection, file, ...)
  gsub("base64,[^\"]*", "", paste(readLines(file, encoding = "UTF-8"), collapse = "\n"))
}

# Totals in 2020 and 2030 for each value of the key `name`.
two_dates <- function(name, labels, from, to) {
  data <- data.frame(key = labels, year = rep(c(2020, 2030), each = length(labels)), population = c(from, to))
  rlang::set_names(data, c(name, "year", "population"))
}

report_of <- function(data) {
  keys <- setdiff(names(data), c("year", "sex", "age", "population"))
  report_data(data, as_export_tables(data, rlang::quo(!!keys)))
}

test_that("the headline is right for growth, decline and no change", {
  phrase <- function(from, to) change_phrase(list(from = from, population = to, from_year = 2020, year = 2030))
  expect_equal(phrase(1000, 1250), "grow from 1,000 in 2020 to 1,250 in 2030, an increase of 250 people (25.0%)")
  expect_equal(phrase(1e4, 9999), "fall from 10,000 in 2020 to 9,999 in 2030, a decrease of 1 person (less than 0.1%)")
  expect_equal(phrase(1000, 1000.2), "be 1,000 in 2030, the same as in 2020")
  expect_equal(phrase(0, 5), "grow from 0 in 2020 to 5 in 2030, an increase of 5 people")
})

test_that("areas are added up within each variant, whatever the variants' key is called", {
  data <- rbind(
    cbind(two_dates("district", c("A", "B"), c(100, 250), c(110, 200)), deaths_are = "high"),
    cbind(two_dates("district", c("A", "B"), c(100, 250), c(130, 260)), deaths_are = "low")
  )
  expect_equal(report_of(data)$focus$totals$population, c(350, 310, 350, 390))
})

test_that("nothing is added up without evidence that it may be", {
  reason <- function(name, labels, from) report_of(two_dates(name, labels, from, from + seq_along(from)))$unsummed
  expect_match(reason("source", c("census", "register"), c(100, 120)), "not known to be separate")
  expect_match(reason("area", c("A", "Total"), c(100, 420)), "seems to be a total")
  expect_match(reason("area", c("A", "B", "Shire"), c(100, 250, 350)), "Shire.* the same people")
  expect_match(reason("area", c("A", "B"), c(100, 100)), "start from the same")
  expect_match(report_of(two_dates("area", c("A", "B"), 1:2, 3:4)[-4, ])$unsummed, "same years")
  expect_false(report_of(two_dates("scenario", c("a", "b"), c(100, 120), c(110, 150)))$is_summed)
  parts <- withr::with_seed(1, matrix(runif(60, 10, 100), ncol = 3))
  expect_equal(units_that_are_sums(cbind(parts, parts[, 1] + parts[, 3])), 4)
  expect_length(units_that_are_sums(parts), 0)
})

test_that("a report gives the projection's figures and method, and changes nothing", {
  projection <- project_ccm(sweden1993, start = 1993, to = 2003)
  state <- function() list(getwd(), grDevices::dev.list(), globalenv()$.Random.seed, ggplot2::last_plot())
  before <- state()
  text <- report_text(projection)
  expect_identical(state(), before)
  last <- projection[projection$year == 2003, ]
  for (count in c(sum(last$population), sum(last$population[last$age >= 65]), sum(projection$deaths, na.rm = TRUE))) {
    expect_match(text, format(round(count), big.mark = ","), fixed = TRUE)
  }
  expect_match(text, "cohort-component")
  expect_false(grepl("http|<script", text))
  skipped <- projection[projection$year != 1998, ]
  expect_false(components_add_up(report_data(skipped, as_export_tables(skipped, rlang::quo(NULL)))))
})

test_that("users' text stays text in both formats, also in the C locale", {
  withr::local_locale(c(LC_CTYPE = "C"))
  data <- two_dates("area", c("<script>", "`r 1 + 1` $x$ {y}"), c(100, 250), c(110, 200))
  text <- report_text(data, by = area, title = "\u6771\u4eac & =1+1")
  for (part in c("<h1>\u6771\u4eac &amp; =1+1</h1>", "<td>&lt;script&gt;</td>", "<td>`r 1 + 1` $x$ {y}</td>")) {
    expect_true(grepl(part, text, fixed = TRUE))
  }
  expect_false(grepl("cohort-component|<script", text))

  skip_if_not_installed("zip")
  file <- withr::local_tempfile(fileext = ".docx")
  report_projection(data, file, by = area)
  body <- readLines(utils::unzip(file, "word/document.xml", exdir = withr::local_tempdir()))
  expect_match(body, ">&lt;script&gt;</w:t>", fixed = TRUE, all = FALSE)
  expect_error(report_projection(data, file, by = area), class = "cohortcast_error_file_exists")
})

test_that("a simulation's total is that of its trajectories, and a forecast's sum has no interval", {
  areas <- rbind(transform(sweden1993, area = "A"), transform(sweden1993, area = "B", NFx = NFx / 2, NMx = NMx / 3))
  fertility <- merge(data.frame(age = sweden1993$Age, fx = sweden1993$Fx), data.frame(.sim = 1:3))
  fertility$fx <- fertility$fx * c(0.8, 0.9, 1.2)[fertility$.sim]
  simulation <- simulate_ccm(areas, fertility = fertility, start = 1993, to = 2003, by = area, keep = TRUE, seed = 1)
  last <- simulation$trajectories[simulation$trajectories$year == 2003, ]
  middle <- stats::median(tapply(last$population, last$.sim, sum))
  text <- report_text(simulation)
  expect_match(text, sprintf("medians of the simulated futures.*>%.2f<", 0.9 * 5 * sum(sweden1993$Fx)))
  expect_match(text, paste("to", format(round(middle), big.mark = ","), "in 2003"), fixed = TRUE)

  forecast <- forecast_areas(project_ccm(areas, start = 1993, to = 1998, by = area), area = area, steps = 1)
  report <- report_data(forecast, as_export_tables(forecast, rlang::quo(NULL)))
  expect_named(report$focus$totals, c("unit", "variant", "year", "population"))
  expect_equal(report$focus$totals$population, as.vector(with(forecast$totals, tapply(population, year, sum))))
})

test_that("pictures are encoded as in the examples of RFC 4648", {
  encoded <- vapply(c("foob", "fooba", "foobar"), function(text) as_base64(charToRaw(text)), "", USE.NAMES = FALSE)
  expect_equal(encoded, c("Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"))
})

two_places <- function() {
  smaller <- sweden1993
  smaller[c("NFx", "NMx")] <- list(smaller$NFx / 2, smaller$NMx / 3)
  rbind(cbind(sweden1993, name = "A"), cbind(smaller, name = "B"))
}

test_that("`areas` says which keys are added up, and the message's remedy works", {
  data <- two_dates("my code", c(1001, 1002), c(100, 250), c(110, 200))
  expect_message(report_text(data, by = "my code", method = "trend"), 'areas = "my code"', fixed = TRUE)
  expect_match(report_text(data, areas = `my code`), "both areas together is projected to fall from 350 in 2020 to 310")
  expect_error(report_text(data, by = "my code", areas = year), class = "cohortcast_error_argument")
  variants <- project_variants(sweden1993, start = 1993)
  expect_error(report_text(variants, areas = variant), "alternative futures", class = "cohortcast_error_argument")

  total <- function(name, labels, from, areas = name) {
    data <- two_dates(name, labels, from, from + seq_along(from))
    report <- report_data(data, as_export_tables(data, rlang::quo(!!name)), areas)
    if (report$is_summed) report$focus$totals$population
  }
  expect_equal(total("level", c("All day", "Asia"), c(100, 100)), c(200, 203))
  expect_equal(total("ward", c("All Saints", "Abbey"), c(100, 120), NULL), c(220, 223))
  expect_null(total("LAD", c("A", "Total"), c(100, 420)))
  expect_null(total("LAD", c("A", "B", "Shire"), c(100, 250, 350)))
  expect_null(total("ward", c("A", "B"), c(100, 250), character()))
})

test_that("a total is found among more areas than cells", {
  towns <- withr::with_seed(1, matrix(runif(36 * 300, 10, 100), 36))
  regions <- t(rowsum(t(towns), rep(1:5, 60)))
  expect_length(units_that_are_sums(cbind(towns, regions)[, -305]), 0)
  expect_equal(units_that_are_sums(cbind(towns, regions, regions[, 1] + regions[, 2])), 306)
})

test_that("the states of a multistate projection are added up, whatever their key is called", {
  moves <- expand.grid(from = "A", to = "B", age = sweden1993$Age, probability = 0.1)
  projection <- project_multistate(two_places(), transitions = moves, state = name, start = 1993, to = 1998)
  total <- format(round(sum(projection$population[projection$year == 1998])), big.mark = ",")
  expect_match(report_text(projection), paste("size of both populations together .* to", total, "in 1998"))
})

test_that("a report names the method that it is told of, and asks for one that it cannot see", {
  projection <- project_hamilton_perry(export_towns(), by = town)
  expect_message(report_text(projection), class = "cohortcast_message_no_method")
  text <- expect_silent(report_text(projection, method = "hamilton_perry"))
  expect_match(text, "uses the Hamilton-Perry method")
  expect_false(grepl("does not record", text))
  totals <- two_dates("area", "A", 1, 2)
  expect_match(report_text(totals, method = "Our <own> way."), "Our &lt;own&gt; way.", fixed = TRUE)
  expect_error(report_text(totals, method = "Hamilton"), class = "cohortcast_error_argument")
})

test_that("a report shows only the assumptions of its populations and years", {
  assumed <- data.frame(name = rep(c("A", "B"), each = 4), year = c(1950, 1990, 1998, 2050), tfr = 1:8 + 0.25)
  projection <- project_ccm(two_places(), by = name, start = 1993, to = 2003)
  text <- report_text(projection[projection$name == "B", ], assumptions = assumed)
  expect_equal(regmatches(text, gregexpr(">[1-8][.]25<", text))[[1]], c(">6.25<", ">7.25<"))
  expect_error(report_text(projection, assumptions = assumed[4, ]), class = "cohortcast_error_no_assumptions")
  expect_equal(assumptions_for(data.frame(name = "Region", tfr = 2), projection, "name")$name, "Region")
  coded <- assumptions_for(data.frame(code = c(1e5, 9, 8), tfr = 1:3), data.frame(code = c(9L, 100000L)), "code")
  expect_equal(assumption_labels(coded["code"])$Code, c("100000", "9"))
})

test_that("a report says when the oldest ages were filtered out", {
  projection <- project_ccm(sweden1993, start = 1993, to = 2003)
  is_partial <- function(data) has_part_of_ages(report_data(data, as_export_tables(data, rlang::quo(NULL))))
  expect_false(is_partial(projection))
  expect_true(is_partial(projection[projection$age < 80, ]))
  expect_true(is_partial(projection[projection$age < 65 & projection$year != 1998, ]))
})

test_that("a report explains uneven variants, and a past of other people, in its own terms", {
  data <- two_dates("area", c("A", "B"), c(100, 250), c(110, 200))
  uneven <- rbind(cbind(data, variant = "a"), cbind(data[data$area == "A", ], variant = "b"))
  expect_match(report_of(uneven)$unsummed, "the same variants")
  past <- data.frame(year = c(2010, 2020), population = c(800, 900))
  expect_warning(
    report_text(data, by = area, observed = past, method = "trend"), "it has 900 people, and `projection` has 350"
  )
})
