# forecast_areas() on the past of eight panels of real areas, with its constants tuned while each panel is left out.

source("bench/tools/measure.R")
source("bench/tools/area-panels.R")
panels <- read_area_panels()
cases <- lapply(c(five = 5, ten = 10), function(gap) Filter(length, lapply(panels, area_cases, gap)))
horizons <- list(five = c(5, 10, 15), ten = c(10, 20))

forecast_with <- function(constants) {
  function(case) {
    suppressMessages(cohortcast:::forecast_areas_with(constants, case$history, area = "area", to = case$to))
  }
}
hamilton_perry <- function(method) {
  function(case) {
    suppressMessages(suppressWarnings(project_hamilton_perry(case$history, to = case$to, method = method, by = "area")))
  }
}
errors_of <- function(method) Map(function(gap, ahead) lapply(gap, weighted_errors, method, ahead), cases, horizons)
blend <- errors_of(hamilton_perry("blend"))
over_blend <- function(errors) Map(function(ours, theirs) Map(`/`, ours, theirs), errors, blend)
by_panel <- function(ratios) vapply(ratios, mean, 0)

# Each set of constants is run once, on all panels, however many searches ask for it.
remembering <- function(run) {
  known <- new.env()
  function(constants) {
    name <- paste0("set", toString(paste(names(constants), constants)))
    if (is.null(known[[name]])) assign(name, run(constants), envir = known)
    known[[name]]
  }
}
ratios_with <- remembering(function(constants) {
  over_blend(errors_of(function(case) forecast_with(constants)(case)$by_age))
})

# From the first value of each constant, tries the values of one constant after another, until none lowers the loss.
search <- function(choices, loss, start = lapply(choices, `[[`, 1)) {
  best <- start
  for (name in names(choices)) {
    trials <- lapply(choices[[name]], function(value) replace(best, name, value))
    best <- trials[[which.min(vapply(trials, loss, 0))]]
  }
  if (identical(best, start)) best else search(choices, loss, best)
}

# The first values are the prototype's.
choices <- list(
  prior_people = c(1000, 300, 100), line_weight = c(0.3, 0.5, 0.7), turnover = c(1.4, 2, 3),
  area_growth = c(0.8, 0.85, 0.9), area_gains = c(0.85, 0.9, 0.95), parent_gains = c(0.6, 0.55, 0.4),
  old_age_losses = c(0.95, 0.96, 0.98), mothers_weight = c(0.3, 0.35, 0.6), memory = c(0.4, 0.2, 0.6)
)
tuned <- lapply(stats::setNames(nm = names(panels)), function(left_out) {
  search(choices, function(constants) {
    ratios <- unlist(lapply(unname(ratios_with(constants)), by_panel))
    mean(ratios[names(ratios) != left_out])
  })
})
held_out <- lapply(stats::setNames(nm = names(cases)), function(gap) {
  lapply(stats::setNames(nm = names(cases[[gap]])), function(panel) ratios_with(tuned[[panel]])[[gap]][[panel]])
})

# The width is set so that the other panels' 80% intervals hold 89% of their totals, as regions can turn together.
scores_of <- function(gap, panel, constants) interval_scores(cases[[gap]][[panel]], forecast_with(constants))
mean_scores <- remembering(function(constants) {
  vapply(names(panels), function(panel) colMeans(scores_of("five", panel, constants)), numeric(6))
})
held_out_scores <- function(panel, gap) {
  width <- search(list(total_error = c(0.019, 0.022, 0.024, 0.026, 0.028)), function(constants) {
    abs(mean(mean_scores(constants)[1, names(panels) != panel]) - 0.89)
  })
  scores_of(gap, panel, c(tuned[[panel]], width))
}
coverage <- Map(function(gap, name) Map(held_out_scores, names(gap), name), cases, names(cases))

show <- function(title, rows) {
  cat("\n", title, "\n\n", sep = "")
  print(as.data.frame(rows))
}
inside <- function(scores) {
  percent <- round(100 * scores)
  c(totals = paste(percent[1], "/", percent[2]), cells = paste(percent[4], "/", percent[5]))
}
for (gap in names(cases)) {
  ahead <- as.character(horizons[[gap]])
  ratios <- t(vapply(held_out[[gap]], function(ratios) c(ratios[ahead], mean(ratios)), numeric(length(ahead) + 1)))
  colnames(ratios) <- c(ahead, "mean")
  shares <- t(vapply(coverage[[gap]], function(scores) inside(colMeans(scores)), character(2)))
  errors <- round(100 * vapply(names(cases[[gap]]), function(p) (held_out[[gap]][[p]] * blend[[gap]][[p]])[[1]], 0), 1)
  rows <- data.frame(round(ratios, 2), first_error = errors, shares, check.names = FALSE)
  show(paste("Counts", gap, "years apart: error over the blend's, and percent inside 80% / 95%"), rows)
  all <- do.call(rbind, coverage[[gap]])
  by_horizon <- split(as.data.frame(all), as.integer(rownames(all)))
  show("Percent inside, by years ahead", t(vapply(by_horizon, function(x) inside(colMeans(x)), character(2))))
}

mean_ratio <- function(ratios) vapply(ratios, function(gap) mean(by_panel(gap)), 0)
shipped <- mean_ratio(ratios_with(list()))
others <- lapply(c(ratio = "ratio", difference = "difference"), function(method) errors_of(hamilton_perry(method)))
show("Error over the blend's", round(rbind(shipped, t(vapply(lapply(others, over_blend), mean_ratio, shipped))), 3))
without <- list(
  memory = 1e-6, old_age_losses = 1, parent_gains = 1, line_weight = 0, area_gains = 1, area_growth = 1,
  prior_people = 1e-6, turnover = 0, mothers_weight = 1
)
rises <- vapply(names(without), function(name) mean_ratio(ratios_with(without[name])) / shipped - 1, shipped)
show("Percent by which the error rises without each part", round(100 * t(rises), 1))

mean_inside <- function(gap) 100 * rowMeans(vapply(coverage[[gap]], colMeans, numeric(6)))
coverage_figures <- lapply(names(cases), function(gap) {
  shares <- mean_inside(gap)
  label <- function(what) paste0("Counts ", gap, " years apart: percent of ", what)
  rbind(
    figure(label("totals inside 80%"), shares[1], at_least = 75), figure("The same", shares[1], at_most = 92),
    figure(label("cells inside 80%"), shares[4], at_least = 75), figure("The same", shares[4], at_most = 92),
    figure(label("totals inside 95%"), shares[2], at_least = 92),
    figure(label("cells inside 95%"), shares[5], at_least = 92)
  )
})
cat("\n")
report(
  figure("Counts five years apart: error over the blend's", mean(by_panel(held_out$five)), at_most = 0.9),
  figure("The same in the worst panel", max(by_panel(held_out$five)), at_most = 1),
  figure("Counts ten years apart: error over the blend's", mean(by_panel(held_out$ten)), at_most = 0.95),
  do.call(rbind, coverage_figures)
)
