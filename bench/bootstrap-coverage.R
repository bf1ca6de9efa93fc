# How often the block bootstrap's intervals held what then happened in Sweden, by block length. The table in
# docs/accuracy.md, under "The block bootstrap", is this one.

source("bench/tools/measure.R")
sweden <- function(name) shared_path("data", "hmd", "sweden", name)
mortality <- rbind(read_hmd(sweden("fltper_1x1.txt")), read_hmd(sweden("mltper_1x1.txt")))
mortality <- mortality[order(mortality$year, mortality$sex, mortality$age), c("year", "sex", "age", "mx")]
fertility <- read_hfd(sweden("SWEasfrRR.txt"))

launches <- seq(1949, 1999, 5)
base_years <- 40
horizon <- 20
nsim <- 500

measures <- list(
  mortality = function(rates) {
    list(`Life expectancy` = life_table(rates)$ex[rates$age == 0], `mx, ages 0-89` = rates$mx[rates$age < 90])
  },
  fertility = function(rates) {
    by_age <- matrix(rates$fx, sum(!duplicated(rates$age)))
    list(TFR = colSums(by_age), `fx, ages 15-44` = rates$fx[rates$age %in% 15:44])
  }
)

# For each measure, the shares of observed values inside the 80% and the 95% interval.
coverage <- function(history, measure, launch, block) {
  past <- history[(launch - history$year) %in% 0:(base_years - 1), ]
  fit <- suppressMessages(fit_block_bootstrap(past, block = block))
  drawn <- suppressWarnings(measure(simulate(fit, nsim, seed = launch, to = launch + horizon)))
  observed <- measure(history[(history$year - launch) %in% seq_len(horizon), ])
  mapply(drawn, observed, FUN = function(drawn, observed) {
    from_middle <- abs(rowMeans(matrix(drawn, ncol = nsim) < observed) - 0.5)
    c(mean(from_middle <= 0.4), mean(from_middle <= 0.475))
  })
}

rows <- lapply(c(1, 2, 5, 10), function(block) {
  shares <- lapply(launches, function(launch) {
    cbind(
      coverage(mortality, measures$mortality, launch, block), coverage(fertility, measures$fertility, launch, block)
    )
  })
  percent <- 100 * Reduce(`+`, shares) / length(launches)
  c(Block = block, stats::setNames(sprintf("%.0f / %.0f", percent[1, ], percent[2, ]), colnames(percent)))
})
cells <- rbind(names(rows[[1]]), "---", do.call(rbind, rows))
writeLines("Percent of observed values inside the 80% / 95% interval\n")
writeLines(paste("|", apply(cells, 1, paste, collapse = " | "), "|"))
