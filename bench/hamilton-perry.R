# The projections from two censuses against bare allocation, on 30,000 made-up areas in five-year groups to 85+.

source("bench/tools/measure.R")
set.seed(1)

areas <- expand.grid(
  age = seq(0L, 85L, 5L), sex = c("female", "male"), year = c(2010L, 2020L), area = sprintf("area %05d", 1:30000),
  KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE
)[4:1]
areas$population <- round(stats::runif(nrow(areas), 900, 1100) * exp(-(areas$age / 80)^5))

hamilton_perry <- function(areas) project_hamilton_perry(areas, to = 2070, by = "area")
variable_r <- function(areas) project_variable_r(areas, to = 2070, by = "area")
one_step <- function(areas) project_hamilton_perry(areas, by = "area")
# With a third date, forecast_areas() also runs its back-test.
three_dates <- rbind(transform(areas[areas$year == 2010L, ], year = 2000L), areas)
together <- function(areas) forecast_areas(areas, area = "area", to = 2045)$by_age
timed <- function(job) function() read_columns(job(areas))

times <- time_side_by_side(
  ours = timed(hamilton_perry), variable_r = timed(variable_r), empty = allocation_of(hamilton_perry(areas)),
  one_step = timed(one_step), one_step_empty = allocation_of(one_step(areas)),
  together = function() read_columns(together(three_dates)), together_empty = allocation_of(together(three_dates))
)
memory <- in_fresh_r(hamilton_perry, areas)

report(
  figure("Hamilton-Perry, five steps: seconds", times$ours),
  figure("Hamilton-Perry, five steps: time over allocation", times$ours / times$empty, at_most = 4),
  figure("Hamilton-Perry, five steps: peak memory over the result", memory$peak / memory$result),
  figure("Hamilton-Perry, one step: time over allocation", times$one_step / times$one_step_empty),
  figure("Variable-r, five steps: time over allocation", times$variable_r / times$empty),
  figure("`forecast_areas()`, five steps: seconds", times$together),
  figure("`forecast_areas()`, five steps: time over allocation", times$together / times$together_empty, at_most = 6)
)
