#' @name forecast_areas
#' @rdname forecast_areas
#'
#' @section The method:
#' A *cohort* is the people born in the same years, and a *cell* is one sex and age group in one area. The *parent* is
#' all areas together. A period is five years.
#'
#' 1. **The past.** For each cell, `N` is its count at the end of an interval between two dates, and `D` is the count of
#'    the same cohort at the start. For children born in the interval, `D` is the women who could be their mothers. Both
#'    are averaged over the last 25 years, with weights that shrink to 0.4 for each period back.
#' 2. **The parent's ratios** are `R = N / D`, summed over the areas. These are the cohort change ratios of Hamilton and
#'    Perry (1962). From age 65, a ratio below 1 is raised to the power 0.96 for each period ahead, as people live
#'    longer.
#' 3. **An area's ratios** are `R e g^0.85`, called `r`. Its growth `g` is its sum of `N` over its sum of `R D`,
#'    children left out; children's ratios have no `g`. Its pattern `e` is `(N + 300 p) / (R D g + 300)`, where `p` is
#'    the same figure for both sexes together, with 1 in place of `p`. So a small area takes after the parent, and a
#'    large one after its own past (Marshall 1991). Here `N` and `D` are weighted sums.
#' 4. **A step.** A cohort that shrank is multiplied by `r`. A cohort that grew gains `0.9 (r - 1) D` people, so that
#'    growth does not compound (Hauer 2019). Children are `r` times their mothers.
#' 5. **Turnover.** Students and pensioners are replaced by others of their age. So a cell takes only the share
#'    `min(e, 1 / e)^2` of its people from step 4, and children 0.35 times that. For the rest, it keeps its share of the
#'    parent's people of its sex and age, and children keep their number. The area's total stays as it was in step 4.
#' 6. **The total.** All areas are scaled to the total in `parent`. Without one, it is the mean of a straight line
#'    through the parent's past and of step 4 applied to the parent, with 0.55 in place of 0.9 (Smith, Tayman and
#'    Swanson 2013).
#'
#' Where the dates are several age groups apart, the years in between are interpolated, along each cohort for the share
#' in step 5 and within each age group for the rest.
#'
#' @section The intervals:
#' The error of `log(population + 1)` is taken to have a logistic distribution, whose scale was fitted to the errors of
#' past forecasts (Rayer, Smith and Tayman 2009). An 80% interval reaches 2.2 scales to each side, and a 95% interval
#' 3.7. For an area of `P` people, whose log total changed by `c` in the last period, the squared scale `h` periods
#' ahead is `h^1.4 (0.024^2 + 1.5 / P + (0.18 c)^2)`. A cell of `n` people adds `h (b^2 + 0.25 / n)` to that, where `b`
#' is 0.08 for those born after the launch and 0.025 for others.
#'
#' With three or more dates, the method also forecasts the last from those before it. All scales are then multiplied by
#' the square root of that test's mean error in scales, so that restless regions get wider intervals.
#'
#' Counts must be persons, since small numbers widen the intervals. The intervals do not narrow when you give `parent`.
#' Areas tend to miss together, so the interval of their sum is not the sum of their intervals, and none is given.
#' `docs/accuracy.md`, in the package's sources, says how the method did on real areas, and where it lost.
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
