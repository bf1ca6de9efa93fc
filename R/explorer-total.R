# Draws the total over time as SVG, like the explorer's pyramid. Only numbers and our own words enter the markup.

# `summary` is a result of `indicators()`. A dot marks `year`.
total_svg <- function(summary, year) {
  total <- summary$population
  # The axis spans at least a twentieth of the total, so that a steady population looks steady.
  ticks <- pretty(c(total, mean(range(total)) * c(0.975, 1.025), if (all(total == 0)) 1), n = 3)
  first <- min(summary$year)
  last <- max(summary$year, first + 1)
  across <- function(year) 100 * (year - first) / (last - first)
  down <- function(people) 100 * (max(ticks) - people) / diff(range(ticks))
  years <- whole_breaks(c(first, last), 5)
  years <- years[years >= first & years <= last]
  points <- paste(sprintf("%.2f,%.2f", across(summary$year), down(total)), collapse = " ")
  paste(collapse = "", c(
    "<div class='legend'>Total population</div><div class='frame'>",
    sprintf("<svg role='img' aria-label='Total population from %d to %d'>", first, max(summary$year)),
    "<svg viewBox='0 0 100 100' preserveAspectRatio='none'>",
    sprintf("<path class='grid' d='M0 %.2fH100'/>", down(ticks)),
    sprintf("<polyline points='%s'/></svg>", points),
    sprintf("<circle cx='%.2f%%' cy='%.2f%%' r='5'/>", across(year), down(total[summary$year == year])),
    sprintf("<text x='%.2f%%' y='100%%' dy='1.3em'>%d</text>", across(years), as.integer(years)),
    sprintf("<text class='age' x='-8' y='%.2f%%' dy='0.35em'>%s</text>", down(ticks), label_people(ticks)),
    "</svg></div>"
  ))
}
