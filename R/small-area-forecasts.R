#' Forecasting the death rates of a small area
#'
#' A town has so few deaths that its death rates vary greatly by chance. This page says how to forecast those death
#' rates. To forecast the population of small areas from their counts alone, see [forecast_areas()].
#'
#' @section Which method to use:
#' * **If you have the town's deaths and exposures, use `fit_lee_carter(method = "poisson")`.** Exposure is the number
#'   of person-years lived at each age. This method can use ages and years without deaths, in single years of age or in
#'   groups, so do not smooth the data first. See [fit_lee_carter()].
#' * **Give that method at least 20 years of history**, because it estimates the trend from the town's own deaths alone.
#' * **For a town of a few thousand people, use the data of a larger area.** The town's own trend is too uncertain. Fit
#'   the model to the region that the town lies in, or smooth the town's rates with the region as the reference, as
#'   described below.
#' * **Do not forecast from unsmoothed rates** with `method = "svd"` or [fit_block_bootstrap()]. These methods mistake a
#'   rate near 0 in the first or last year for a trend. They also replace zeros with positive rates, which raises
#'   mortality.
#' * **Expect larger errors the further ahead you forecast**, even for a large population.
#'
#' @section Smoothing with a reference:
#' Smoothing rates is also called *graduation*. [graduate()] smooths a town's rates with the help of a larger
#' population, the *reference*. [fit_block_bootstrap()] can then forecast them, by drawing blocks of consecutive past
#' years at random and repeating their changes. The advice below comes from two simulations that follow Jin and Yue
#' (2011).
#'
#' * **Smooth first, with `across_years = TRUE`, and then forecast.** The bootstrap's central forecast depends on the
#'   first and last years of the history, so it carries their chance variation into the future. Smoothing each year
#'   separately removes too little of that variation.
#' * **Use at least 15 years of history.** More years than that help little.
#' * **Use `block = 2` for intervals** from a history of that length. Longer blocks make the intervals too narrow.
#' * **Do not forecast from rates smoothed by the Whittaker ratio method** of [graduate()] if the town has 50,000 women
#'   or fewer.
#'
#' @section Measured errors:
#' The errors of these methods, and how often their intervals held the true rates, are in the file `docs/accuracy.md`
#' of the package's repository, under "Lee-Carter for towns" and "Graduation and the bootstrap for towns".
#'
#' @references Jin, S. and Yue, J. C. (2011). A study of smoothing methods on small area population projection.
#'   Presentation, National Chengchi University.
#' @name small-area-forecasts
NULL
