#' @section How far to trust the intervals:
#' The intervals are only as good as the models behind them. The models that [forecast_ccm()] uses were tuned on many
#' countries, so that about 80% of past outcomes fell inside the 80% intervals, and likewise for 95%. **With
#' [fit_lee_carter()] and [fit_block_bootstrap()] the intervals are too narrow, above all for old people**, so expect
#' the real uncertainty to be larger than they show. If the number of old people matters to you, it helps to fit the
#' Lee-Carter model to about the last 20 years and to use `jump_off = "observed"`. `docs/accuracy.md`, in the package's
#' sources, reports tests of both kinds of model on past data, with their method and their limits.
#' @name simulate_ccm
NULL
