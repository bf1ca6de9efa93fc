#' @name forecast_areas
#' @rdname forecast_areas
#'
#' @section The method:
#' A *cohort* is the people born in the same years, and a *cell* is one sex and age group in one area. A *period* is
#' five years.
#'
#' 1. **The past.** `N` is a cell's count at one date, and `D` is the count of the same cohort at the date before. For
#'    children born in between, `D` is the women who could be their mothers. Both are averaged over the last 25 years,
#'    and each period has 0.4 times the weight of the one after it.
#' 2. **The parent's ratios** are `R = sum(N) / sum(D)` over the areas. These are the cohort change ratios of Hamilton
#'    and Perry (1962). To allow for longer lives, a ratio below 1 from age 65 on is raised to the power 0.96 for each
#'    period ahead.
#' 3. **An area's ratios** `r` are `R * e * g^0.85`, or `R * e` for children. The area's growth relative to the parent,
#'    `g`, is `sum(N) / sum(R * D)` over its cells other than children. Its own age pattern, `e`, is
#'    `(N + 300 * p) / (R * D * g + 300)`, where `N` and `D` are weighted sums over the past. `p` is the same formula
#'    for both sexes together, with 1 in place of `p`. So a small area follows the parent, and a large one follows its
#'    own past (Marshall 1991).
#' 4. **The cohorts move on.** A cohort with `r` below 1 is multiplied by `r`. Any other gains `0.9 * (r - 1) * D`
#'    people, so that growth does not compound (Hauer 2019). The number of children is `r` times that of their possible
#'    mothers.
#' 5. **Turnover.** In some places, students or pensioners are replaced by others of the same age. So the result of item
#'    4 gets only the weight `min(e, 1 / e)^2`, or 0.35 times that for children. The remaining weight goes to a forecast
#'    in which the cell keeps its share of the parent's people of that sex and age, and children keep their number. The
#'    area's total stays as in item 4.
#' 6. **The total.** All areas are scaled to the total in `parent`. Without `parent`, the total is the mean of two
#'    forecasts: a straight line through the parent's past, and item 4 applied to the parent with 0.55 in place of 0.9
#'    (Smith, Tayman and Swanson 2013).
#'
#' If the dates are several age groups apart, the years in between are interpolated. This is done along each cohort for
#' the part that comes from item 4, and within each age group for the rest.
#'
#' @section The intervals:
#' The error of `log(population + 1)` is assumed to follow a logistic distribution. The spread of that distribution,
#' called its *scale*, was fitted to the errors of past forecasts (Rayer, Smith and Tayman 2009). An 80% interval
#' reaches 2.2 times the scale to each side of the forecast, and a 95% interval 3.7 times.
#'
#' Take an area of `P` people, the logarithm of whose total changed by `c` in the last period. For its total `h` periods
#' ahead, the square of the scale is `h^1.4 * (0.024^2 + 1.5 / P + (0.18 * c)^2)`. For a cell of `n` people,
#' `h * (b^2 + 0.25 / n)` is added to that. Here `b` is 0.08 for those born after the launch, and 0.025 for the others.
#'
#' With three or more dates, the method also tests itself by forecasting the last date from those before it. It divides
#' each error by its scale, and multiplies all scales by the square root of the mean of these. Regions that were hard to
#' forecast thus get wider intervals.
#'
#' Give the counts in persons and not in thousands, because small numbers widen the intervals. The intervals do not
#' become narrower when you give `parent`. No interval is given for the sum of the areas. Their errors are related, and
#' the interval of the sum cannot be found by adding up theirs. `docs/accuracy.md`, in the package's sources, says how
#' the method did on real areas, and where a simpler method did better.
#'
#' @references
#' Hamilton, C. H. and Perry, J. (1962). A short method for projecting population by age from one decennial census to
#' another. *Social Forces*, 41, 163-170.
#'
#' Hauer, M. E. (2019). Population projections for U.S. counties by age, sex, and race controlled to shared
#' socioeconomic pathway. *Scientific Data*, 6, 190005.
#'
#' Marshall, R. J. (1991). Mapping disease and mortality rates using empirical Bayes estimators. *Applied Statistics*,
#' 40, 283-294.
#'
#' Rayer, S., Smith, S. K. and Tayman, J. (2009). Empirical prediction intervals for county population forecasts.
#' *Population Research and Policy Review*, 28, 773-793.
#'
#' Smith, S. K., Tayman, J. and Swanson, D. A. (2013). *A Practitioner's Guide to State and Local Population
#' Projections*. Springer.
NULL
