# The panels of real areas, cut into the cases of a back-test.

area_folder <- shared_path("data", "panels", "areas")

read_area_panels <- function() {
  files <- list.files(area_folder, full.names = TRUE)
  read <- function(file) {
    panel <- utils::read.csv(file, stringsAsFactors = TRUE, encoding = "UTF-8")
    panel[order(panel$area, panel$year, panel$sex, panel$age), ]
  }
  stats::setNames(lapply(files, read), sub("[.].*", "", basename(files)))
}

# One case for each launch that has an earlier and a later count `gap` years away: the `history` at that gap, the
# `launch`, the last year `to`, and the `observed` rows, which are in the order of a forecast's.
area_cases <- function(panel, gap) {
  years <- unique(panel$year)
  launches <- years[(years - gap) %in% years & (years + gap) %in% years]
  lapply(launches, function(launch) {
    to <- max(intersect(years, launch + seq(gap, if (gap == 5) 15 else 20, gap)))
    list(
      history = panel[panel$year <= launch & (launch - panel$year) %% gap == 0, ], launch = launch, to = to, gap = gap,
      observed = panel[panel$year > launch & panel$year <= to, ]
    )
  })
}

# The cells that a method gives after the launch, with the `observed` count and the years `ahead`.
beside_observed <- function(case, cells) {
  cells <- cells[cells$year > case$launch, ]
  observed <- case$observed[case$observed$year %in% cells$year, ]
  stopifnot(observed$area == cells$area, observed$year == cells$year, observed$age == cells$age)
  cells$observed <- observed$population
  cells$ahead <- cells$year - case$launch
  cells
}

# For each of the years `ahead`, the absolute errors of all cells and launches over the people observed.
weighted_errors <- function(cases, method, ahead) {
  sums <- do.call(rbind, lapply(cases, function(case) {
    cells <- beside_observed(case, method(case))
    rowsum(cbind(abs(cells$population - cells$observed), cells$observed), cells$ahead)
  }))
  sums <- rowsum(sums, as.integer(rownames(sums)))
  (sums[, 1] / sums[, 2])[intersect(as.character(ahead), rownames(sums))]
}

# By years ahead, the shares inside the 80% and the 95% interval, and the mean 80% interval score on the log scale, for
# totals and then for cells.
interval_scores <- function(cases, forecast) {
  score <- function(rows, observed) {
    low <- log1p(rows$q10)
    high <- log1p(rows$q90)
    cbind(
      observed >= rows$q10 & observed <= rows$q90, observed >= rows$q2.5 & observed <= rows$q97.5,
      high - low + 10 * pmax(low - log1p(observed), log1p(observed) - high, 0)
    )
  }
  means <- do.call(rbind, lapply(cases, function(case) {
    result <- forecast(case)
    cells <- beside_observed(case, result$by_age)
    totals <- result$totals[result$totals$year > case$launch, ]
    of_totals <- rowsum(score(totals, colSums(matrix(cells$observed, 36))), totals$year - case$launch)
    cbind(of_totals, rowsum(score(cells, cells$observed), cells$ahead) / 36) / nlevels(cells$area)
  }))
  ahead <- as.integer(rownames(means))
  rowsum(means, ahead) / as.vector(table(ahead))
}
