quietly <- function(code) suppressMessages(code, classes = "cohortcast_message")

rising_rates <- function(age, level = 2e-5) {
  rates <- expand.grid(age = age, sex = c("female", "male"), stringsAsFactors = FALSE)
  rates$mx <- 2e-4 + level * exp(0.1 * pmin(rates$age + 2.5, 95)) + 0.02 * (rates$age == 0)
  rates
}
only <- function(table, ...) table[intersect(c("year", "sex", "age", ...), names(table))]
abridged <- c(0, 1, seq(5, 85, 5))
whole <- life_table(rising_rates(abridged))

test_that("one column gives back the rates that made it, on every grid and radix", {
  set.seed(30)
  for (age in list(0:100, 60:95, abridged, c(0, 1, seq(5, 100, 5)), seq(0, 85, 5), seq(40, 90, 10), c(0, 15, 80, 85))) {
    rates <- rising_rates(age)
    rates$mx <- rates$mx * runif(nrow(rates), 0.8, 1.2)
    life <- life_table(rates, radix = sample(c(1, 1000, 12345), 1))
    life <- life[sample(nrow(life)), ]
    is_closed <- rates$age < max(age)
    expect_equal(expect_silent(life_table(only(life, "ex")))$mx, rates$mx, tolerance = 1e-9)
    for (column in c("lx", "dx")) {
      expect_message(back <- life_table(only(life, column)), class = "cohortcast_message_open_rate_assumed")
      expect_equal(back$mx[is_closed], rates$mx[is_closed], tolerance = 1e-9)
      for (beside in c("ax", "ex", "Tx")) {
        expect_equal(expect_silent(life_table(only(life, column, beside)))$mx, rates$mx, tolerance = 1e-9)
      }
    }
  }
})

test_that("each column gives the life expectancy of five-year rates", {
  age <- seq(0, 85, 5)
  life <- life_table(data.frame(age, mx = 2e-4 + 2e-5 * exp(0.1 * (age + 2.5))))
  for (column in c("lx", "dx", "ex")) {
    expect_equal(round(quietly(life_table(only(life, column)))$ex[[1]], 1), 79.4)
  }
})

test_that("single years are closed by Gompertz's law, or by a last `ex`", {
  alive <- function(age) exp(-2e-4 * expm1(0.11 * age) / 1.1)
  survivors <- data.frame(age = 0:85, lx = alive(0:85))
  expected <- integrate(alive, 85, 130)$value / alive(85)
  expect_equal(quietly(life_table(survivors))$ex[[86]], expected, tolerance = 1e-4)
  survivors$ex <- c(rep(NA, 85), 6.5)
  expect_equal(expect_silent(life_table(survivors))$ex[[86]], 6.5)
})

test_that("`ex` or `Tx` beside the survivors give a table's own `ax`", {
  rates <- transform(rising_rates(abridged), ax = ifelse(age == 0, 0.3, 1.9))
  life <- life_table(rates)
  for (beside in c("ex", "Tx")) {
    expect_equal(life_table(only(life, "lx", beside))$ax, life$ax, tolerance = 1e-7)
    scaled <- scale_mortality(only(life, "lx", beside), c(female = life$ex[[1]], male = life$ex[[20]]))
    expect_equal(scaled$mx, rates$mx, tolerance = 1e-6)
  }
})

test_that("whatever takes mortality takes these columns", {
  rates <- rising_rates(seq(0, 85, 5))
  life <- life_table(rates)
  history <- life_table(vctrs::vec_rbind(!!!lapply(0:24, function(t) {
    transform(rising_rates(seq(0, 85, 5), 4e-5 * (0.98 + 0.002 * sin(t))^t), year = 1969 + t)
  })))
  counts <- project_ccm(sweden1993, rates, start = 1993, to = 1998)[c("year", "sex", "age", "population")]
  uses <- list(
    function(m) project_ccm(sweden1993, m, start = 1993, to = 2013)$population,
    function(m) project_variants(sweden1993, m, start = 1993, to = 2003)$population,
    function(m) leslie_matrix(m, sweden1993),
    function(m) residual_migration(transform(counts, population = population + year), m, sweden1993)$migration,
    function(m) assumptions(m)$e0_female,
    function(m) ccm_worksheet(sweden1993, m)$LFx,
    function(m) life_table(regroup_ages(m, width = 1))$ex[[1]]
  )
  for (columns in list("ex", c("lx", "ex"), c("dx", "ax"))) {
    for (use in uses) {
      expect_equal(quietly(use(only(life, columns))), quietly(use(rates)), tolerance = 1e-4)
    }
    scaled <- function(m) scale_mortality(m, c(female = 84, male = 80))$mx
    # An `ax` that the columns give is kept, whereas the rule's moves with the rates.
    expect_equal(scaled(only(life, columns)), scaled(rates), tolerance = 1e-3)
    for (fit in list(fit_lee_carter, fit_mortality)) {
      forecast <- function(...) quietly(predict(fit(only(history, ...)), to = 2000))$mx
      expect_equal(forecast(columns), forecast("mx"), tolerance = 1e-6)
    }
  }
  for (column in c("lx", "dx", "ex")) {
    expect_s3_class(quietly(fit_block_bootstrap(only(history, column))), "cohortcast_block_bootstrap")
    expect_s3_class(plot(life[c("sex", "age", column)]), "ggplot")
    split <- quietly(regroup_ages(only(life, column), width = 1))
    expect_equal(quietly(regroup_ages(split, width = 5))[[column]], life[[column]])
  }
})

test_that("the other columns come first, and a population's `ex` is mortality only where there is no other", {
  people <- merge(toy_population(), life_table(toy_mortality())[c("sex", "age", "ex")])
  expected <- project_toy()$population
  expect_equal(project_toy(people, mortality = NULL)$population, expected)
  expect_identical(project_toy(transform(people, ex = 1, migration = 9))$population, expected)
})

test_that("impossible columns are refused by the cell", {
  changed <- function(column, value) replace(only(whole, column), column, list(replace(whole[[column]], 6, value)))
  refused <- function(data, words) expect_error(life_table(data), words, class = "cohortcast_error")
  refused(changed("lx", 1e5), "rises with age.*age 20")
  refused(changed("lx", NA), "missing.*age 20")
  refused(changed("dx", -1), "negative.*age 20")
  refused(changed("ex", 80), "more than the width.*age 20")
  refused(changed("ex", 0), "is 0.*age 20")
  refused(transform(only(whole), lx = whole$Lx), "name the column `Lx`")
  refused(transform(only(whole), lx = 0), "nobody alive")
  refused(transform(only(whole), Dx = 50, Ex = 4000), "`deaths` and `exposure`")
  refused(transform(only(whole), dx = 50, exposure = 4000), "name it `deaths`")
  refused(transform(only(whole, "lx"), Tx = whole$Tx / 10), "contradicts `lx`")
})

test_that("columns that look like something else get a warning", {
  life <- life_table(rising_rates(0:105)[1:106, ])
  doubted <- function(data, words) {
    expect_warning(quietly(life_table(data)), words, class = "cohortcast_warning_implausible")
  }
  doubted(data.frame(age = 0:100, lx = life$Lx[1:101]), "name the column `Lx`")
  doubted(data.frame(age = 0:105, Lx = life$lx), "name it `lx`")
  doubted(data.frame(age = 0:105, dx = round(0.4371 * life$dx)), "observed deaths")
  doubted(only(life, "dx")[1:85, ], "cut off")
  doubted(only(life, "lx")[1:60, ], "still alive")
})

test_that("rounded columns of real tables give their life expectancy and projection", {
  for (file in list(c("sweden", "mltper_1x1.txt"), c("other", "usa", "fltper_5x1.txt"))) {
    published <- quietly(read_hmd(rlang::exec(shared_file, "hmd", !!!file)))
    last <- published[published$year == max(published$year), -match(c("year", "sex"), names(published))]
    project <- function(mortality) quietly(indicators(project_ccm(sweden1993, mortality, start = 0, to = 50)))
    for (columns in list("lx", "dx", "ex", c("lx", "ex"), c("dx", "Tx"))) {
      life <- quietly(life_table(only(published, columns)))
      expect_true(all(is.finite(life$ex) & life$mx >= 0 & life$qx <= 1))
      expect_lt(max(abs(life$ex - published$ex)[life$age == 0]), 0.06)
      expect_equal(project(only(last, columns))$population, project(last)$population, tolerance = 5e-4)
    }
  }
})

test_that("real rates above 1 give a table and one warning, and rates in other units do not", {
  mx <- c(.2, .03, .4, .3, .25, .3, .1, .2, .45, .95, 1.3, .7, .9, 1.2, 1.6, 1.3, 1.1, .8, .7, .6, .5, .45)
  age <- c(0, 1, seq(5, 100, 5))
  for (rates in list(data.frame(age, mx), data.frame(age, deaths = 200 * mx, exposure = 200))) {
    expect_warning(life <- life_table(rates), "above 1", class = "cohortcast_warning_high_rate")
    expect_equal(life$mx, mx)
    expect_true(all(is.finite(life$ex) & life$qx <= 1))
    expect_warning(result <- quietly(project_ccm(sweden1993, rates)), class = "cohortcast_warning_high_rate")
    expect_true(all(result$population >= 0))
  }
  for (age in list(abridged, 0:100, 0:55, seq(0, 65, 5), 60:100)) {
    for (unit in c(1e3, 1e5)) {
      expect_error(life_table(transform(rising_rates(age), mx = unit * mx)), class = "cohortcast_error_per_thousand")
    }
  }
  expect_error(life_table(transform(rising_rates(0:100), mx = 100 * mx)), class = "cohortcast_error_per_thousand")
})
