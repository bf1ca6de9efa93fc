#' Forecasting the death rates of a small area
#'
#' A town has so few deaths that its rates are mostly chance. This page says how to forecast those death rates. To
#' forecast the population of small areas from their counts alone, see [forecast_areas()].
#'
#' @section Which method to use:
#' * **If you have the town's deaths and exposures, use `fit_lee_carter(method = "poisson")`.** Exposure is the number
#'   of person-years lived at each age. The fit takes cells without deaths as they are, in single years of age or in
#'   groups, so do not smooth them first. See [fit_lee_carter()].
#' * **Take 20 years of history or more for that fit**, since the town's trend comes from its own deaths alone.
#' * **For a town of a few thousand people, borrow from a larger area.** Its own trend is too uncertain. Fit the region
#'   that holds it, or smooth the town's rates with the region as the reference, as described below.
#' * **Do not forecast from the raw rates** with `method = "svd"` or [fit_block_bootstrap()]. A rate near 0 in the first
#'   or last year becomes a trend, and filling in the zeros raises mortality.
#' * **Expect the error to grow with the horizon**, even for a large population.
#'
#' @section Smoothing with a reference:
#' [graduate()] smooths a town's rates with the help of a larger population, and [fit_block_bootstrap()] can then
#' forecast them. This advice comes from two simulations after Jin and Yue (2011).
#'
#' * **Graduate first, with `across_years = TRUE`, and then forecast.** The bootstrap's central path rests on the first
#'   and last years of the history, and carries their noise forward. Smoothing each year alone leaves much of it.
#' * **Take 15 years of history or more.** Further years help little.
#' * **Use `block = 2` for intervals** from such a history. Longer blocks make them too narrow.
#' * **Do not forecast from the Whittaker ratio** for 50,000 women or fewer.
#'
#' @section Measured errors:
#' The errors of these methods, and how often their intervals held the true rates, are in the file `docs/accuracy.md`
#' of the package's repository, under "Lee-Carter for towns" and "Graduation and the bootstrap for towns".
#'
#' @references Jin, S. and Yue, J. C. (2011). A study of smoothing methods on small area population projection.
#'   Presentation, National Chengchi University.
#' @name small-area-forecasts
NULL
