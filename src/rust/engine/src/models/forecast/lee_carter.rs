//! Forecasts from a fitted Lee-Carter model: `kt` is a random walk with drift.

use multiversion::multiversion;
use rand::Rng as _;
use rand_distr::StandardNormal;
use serde::Deserialize;

use super::bootstrap::MAX_FERTILITY;
use super::{Component, ForecastError, Layout, Paths};
use crate::numerics::exp::{exp, exp_all};
use crate::numerics::random::{stream, Rng};
use crate::numerics::workers::Workers;
use crate::tables::schedules::all_within;

/// The rates that a forecast starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum JumpOff {
    /// The model's rates at the last date.
    Fitted,
    /// The observed rates at the last date.
    Observed,
}

/// The errors that chance in the counts gives the estimates. All are 0 for a fit that does not measure them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Noise {
    /// The standard error of the last `kt`.
    pub kt: f64,
    /// The standard error of the yearly drift, beyond that which the shocks give it.
    pub drift: f64,
    /// The correlation between the two errors.
    pub correlation: f64,
}

/// The model of one sex. `drift` and `sd` are per calendar year.
#[derive(Debug, Clone)]
pub struct Terms {
    /// Each age's log rate where `kt` is 0.
    pub ax: Vec<f64>,
    /// Each age's change in log rate for a unit of `kt`.
    pub bx: Vec<f64>,
    /// The period index at the last observed date.
    pub last_kt: f64,
    /// The mean change in `kt`.
    pub drift: f64,
    /// The standard deviation of the change in `kt`.
    pub sd: f64,
    /// The sampling error of `last_kt` and `drift`.
    pub noise: Noise,
}

impl Terms {
    /// Moves `ax` so that the last `kt` gives these rates, which must not be negative: `ax = ln(mx) - bx kt`.
    pub fn pass_through(&mut self, last_mx: &[f64]) {
        self.ax = last_mx.iter().zip(&self.bx).map(|(mx, bx)| mx.ln() - bx * self.last_kt).collect();
    }
}

/// The model of one key.
#[derive(Debug, Clone)]
pub struct LeeCarter {
    /// Mortality or fertility.
    pub component: Component,
    /// The cells that it forecasts.
    pub layout: Layout,
    /// The hash of the key's labels.
    pub key: u64,
    /// One for each sex of the layout.
    pub terms: Vec<Terms>,
    /// The correlation between the two sexes' changes in `kt`, from -1 to 1.
    pub correlation: f64,
    /// The years from the first date to the last, on which the drift's standard error depends.
    pub span: f64,
}

/// Where one trajectory stands. Pairs follow the layout's sexes.
#[derive(Debug, Clone)]
pub struct Walk {
    rng: Rng,
    drift: [f64; 2],
    /// The period index of each sex.
    pub kt: [f64; 2],
}

impl LeeCarter {
    /// A trajectory at the last observed date, with drifts of its own.
    ///
    /// Each is `drift + z sd / sqrt(span)`, where `z` is standard normal. Any [`Noise`] is drawn on top, for each
    /// sex on its own.
    pub fn start(&self, seed: u64, trajectory: usize) -> Walk {
        let rng = stream(seed, self.component as u64, self.key, trajectory);
        let mut walk = Walk { rng, drift: [0.0; 2], kt: [0.0; 2] };
        let errors = self.normals(&mut walk.rng);
        for (i, terms) in self.terms.iter().enumerate() {
            walk.drift[i] = terms.drift + terms.sd / self.span.sqrt() * errors[i];
            walk.kt[i] = terms.last_kt;
            let Noise { kt, drift, correlation } = terms.noise;
            if kt > 0.0 {
                let (shared, own): (f64, f64) =
                    (walk.rng.sample(StandardNormal), walk.rng.sample(StandardNormal));
                walk.kt[i] += kt * shared;
                walk.drift[i] +=
                    drift * (correlation * shared + (1.0 - correlation * correlation).sqrt() * own);
            }
        }
        walk
    }

    /// Moves one spacing of `h` years on: `kt` gains `h drift + z sd sqrt(h)`, where `z` is standard normal.
    #[inline]
    pub fn advance(&self, walk: &mut Walk) {
        let (years, shocks) = (f64::from(self.layout.spacing), self.normals(&mut walk.rng));
        for (i, terms) in self.terms.iter().enumerate() {
            walk.kt[i] += years * walk.drift[i] + years.sqrt() * terms.sd * shocks[i];
        }
    }

    /// Writes the rate of age group `i` under `kt[lane]` to `mx[i * L + lane]`. No birth rate passes 1.
    pub fn rates<const L: usize>(&self, sex: usize, kt: [f64; L], mx: &mut [f64]) {
        rates(&self.terms[sex].ax, &self.terms[sex].bx, kt, mx);
        if self.component == Component::Fertility {
            mx[..self.terms[sex].ax.len() * L].iter_mut().for_each(|fx| *fx = fx.min(MAX_FERTILITY));
        }
    }

    #[inline]
    fn normals(&self, rng: &mut Rng) -> [f64; 2] {
        let first: f64 = rng.sample(StandardNormal);
        let own: f64 = if self.terms.len() > 1 { rng.sample(StandardNormal) } else { 0.0 };
        [first, self.correlation * first + (1.0 - self.correlation * self.correlation).sqrt() * own]
    }
}

/// The model's rate in one cell, `exp(ax + bx kt)`. The caller checks its range.
pub fn rate(ax: f64, bx: f64, kt: f64) -> f64 {
    exp(ax + bx * kt)
}

#[multiversion(targets("x86_64+avx2"))]
fn rates<const L: usize>(ax: &[f64], bx: &[f64], kt: [f64; L], mx: &mut [f64]) {
    let mx = &mut mx[..ax.len() * L];
    for ((logs, ax), bx) in mx.chunks_exact_mut(L).zip(ax).zip(bx) {
        logs.iter_mut().zip(kt).for_each(|(log, kt)| *log = ax + bx * kt);
    }
    exp_all(mx);
}

/// Writes `mx` by trajectory, key, date, sex and age. Key `i` has `dates[i]` dates.
///
/// The central path has `kt = last_kt + drift t` after `t` years. Fails with [`ForecastError::OutOfRange`] if a
/// death rate overflows or runs down to 0.
pub fn write_forecasts(
    models: &[LeeCarter],
    dates: &[usize],
    paths: Paths,
    mx: &mut [f64],
    workers: Workers,
) -> Result<(), ForecastError> {
    let rows: Vec<usize> = models.iter().zip(dates).map(|(model, n)| n * model.layout.cells()).collect();
    paths.fill(&rows, [mx], workers, |key, draw, [mx]| {
        let (model, layout) = (&models[key], &models[key].layout);
        let mut walk = draw.map(|(seed, trajectory)| model.start(seed, trajectory));
        for (date, mx) in mx.chunks_exact_mut(layout.cells()).enumerate() {
            if let Some(walk) = &mut walk {
                model.advance(walk);
            }
            let years = (date + 1) as f64 * f64::from(layout.spacing);
            for (sex, (terms, mx)) in
                model.terms.iter().zip(mx.chunks_exact_mut(layout.ages.len())).enumerate()
            {
                let kt = walk.as_ref().map_or(terms.last_kt + years * terms.drift, |walk| walk.kt[sex]);
                model.rates(sex, [kt], mx);
            }
            if model.component == Component::Mortality && !all_within(mx, f64::MIN_POSITIVE, f64::MAX) {
                return Err(layout.out_of_range(key, date));
            }
        }
        Ok(())
    })
}
