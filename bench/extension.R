# The error of extend_ages() on countries whose ages were cut at 85+, beside that of holding the open group's rate
# constant. It prints the tables of "Extending to older ages" in docs/accuracy.md.

source("bench/tools/measure.R")

files <- list.files(shared_path("data", "panels", "countries"), full.names = TRUE)
panel <- do.call(rbind, lapply(files, function(file) cbind(area = sub("[.].*", "", basename(file)), read.csv(file))))
panel <- panel[panel$year %% 10 == 0, c("area", "year", "sex", "age", "population", "deaths", "exposure")]
is_whole <- as.logical(ave(complete.cases(panel), panel$area, panel$year, FUN = all))
panel <- panel[is_whole, ]
truth <- regroup_ages(panel, 5, by = area)
truth$mx <- truth$deaths / truth$exposure

# The estimates of both methods in five-year groups, from a table in groups of `width` years up to 85+.
estimates <- function(width) {
  cut <- regroup_ages(panel, width, open_age = 85, by = "area")
  extended <- regroup_ages(extend_ages(cut, 100), 5)
  open <- cut[rep(which(cut$age == 85), each = 21), ]
  rate <- open$deaths / open$exposure
  list(
    extended = data.frame(mx = extended$deaths / extended$exposure, population = extended$population),
    constant = data.frame(mx = rate, population = open$population * exp(-rate * (truth$age - 85)) * -expm1(-5 * rate))
  )
}

# Median errors in percent. Cells with fewer than 100 deaths are mostly chance.
errors <- function(methods, is_counted = TRUE) {
  cases <- expand.grid(method = names(methods), age = c(90, 95), column = c("mx", "population"))
  cbind(cases, t(mapply(function(method, age, column) {
    rows <- truth$age == age & truth$deaths >= 100 & is_counted
    error <- 100 * (methods[[method]][[column]][rows] / truth[[column]][rows] - 1)
    round(c(cells = sum(rows), absolute = median(abs(error)), bias = median(error), quantile(abs(error), 0.9)), 1)
  }, as.character(cases$method), cases$age, as.character(cases$column), USE.NAMES = FALSE)))
}

# These two take one source of error away: the open group's observed rate, and the curve.
rates <- panel[c("area", "year", "sex", "age", "deaths", "exposure")]
rates <- rates[as.logical(ave(rates$exposure > 0 | rates$age > 95, rates$area, rates$year, FUN = all)), ]
tables <- suppressMessages(life_table(rates, by = area))
people <- merge(regroup_ages(truth[1:5], open_age = 85, by = area), unique(tables[c("area", "year")]))
with_true_tables <- merge(all.x = TRUE, truth[1:4], merge(
  extend_ages(regroup_ages(tables, 5, open_age = 85), 100), extend_ages(people, 100, mortality = tables, by = area)
))
with_true_tables <- with_true_tables[do.call(order, with_true_tables[c("area", "year", "sex", "age")]), ]

five <- suppressMessages(estimates(5))
print(list(
  `Five-year groups` = errors(five),
  `Five-year groups, from 2000` = errors(five["extended"], truth$year >= 2000),
  `With the life table of the uncut ages` = errors(list(extended = with_true_tables), !is.na(with_true_tables$mx)),
  `Single years` = errors(suppressMessages(estimates(1))["extended"])
), row.names = FALSE)
