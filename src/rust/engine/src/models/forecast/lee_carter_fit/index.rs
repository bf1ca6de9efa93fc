//! Tells the random walk `kt` from the sampling noise in which it is seen.
//!
//! Each step of the walk is a drift plus a normal shock. Each date gives a reading of `kt` with a known precision,
//! which is 0 without exposure. The equations are tridiagonal, bordered by one row for the drift.

use crate::numerics::band::{Band, Factor, NotPositiveDefinite};
use crate::numerics::dot::dot;

/// What the counts say about `kt` at each date.
pub(super) struct Readings {
    /// One over the variance of each reading.
    pub precision: Vec<f64>,
    /// Each reading times its precision.
    pub weighted: Vec<f64>,
}

/// The posterior distribution of the walk. Drifts and shocks are per step.
#[derive(Debug, Clone, Default)]
pub(super) struct Smoothed {
    pub kt: Vec<f64>,
    /// The sum of the squared shocks in `kt`.
    pub squares: f64,
    /// How many shocks the readings are worth: from 0 if they are all noise to two fewer than the dates.
    pub shocks_seen: f64,
    pub last_variance: f64,
    pub drift_variance: f64,
    /// Between the last `kt` and the drift.
    pub covariance: f64,
}

impl Readings {
    /// `shock` is the variance of a shock, and `drift_prior` that of the drift's prior, whose mean is 0.
    pub fn smooth(&self, shock: f64, drift_prior: f64) -> Result<Smoothed, NotPositiveDefinite> {
        let (size, last) = (self.precision.len(), self.precision.len() - 1);
        let mut matrix = Band::zeros(size, 1);
        (0..last).for_each(|date| super::penalty::add_square(&mut matrix, date, &[-1.0, 1.0], 1.0 / shock));
        let mut factor = Factor::like(&matrix);
        factor.set(&matrix, &self.precision)?;
        factor.invert(&mut matrix);

        // A unit of drift adds `response` to `kt`: the date, less as much of it as the readings hold back.
        let timed: Vec<f64> = self.precision.iter().enumerate().map(|(date, p)| date as f64 * p).collect();
        let (mut held, mut kt) = (timed.clone(), self.weighted.clone());
        factor.solve(&mut held);
        factor.solve(&mut kt);
        let response: Vec<f64> = held.iter().enumerate().map(|(date, held)| date as f64 - held).collect();
        let drift_variance = 1.0 / (dot(&timed, &response).max(0.0) + 1.0 / drift_prior);
        let drift = dot(&self.weighted, &response) * drift_variance;
        kt.iter_mut().zip(&response).for_each(|(kt, response)| *kt += drift * response);

        let variance = |date: usize| matrix.at(date, 0) + response[date].powi(2) * drift_variance;
        let parameters: f64 = (0..size).map(|date| variance(date) * self.precision[date]).sum();
        Ok(Smoothed {
            squares: kt.windows(2).map(|pair| (pair[1] - pair[0] - drift).powi(2)).sum(),
            shocks_seen: (parameters - 2.0 + drift_variance / drift_prior).max(0.0),
            last_variance: variance(last),
            drift_variance,
            covariance: response[last] * drift_variance,
            kt,
        })
    }
}
