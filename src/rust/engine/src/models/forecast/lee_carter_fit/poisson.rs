//! Fits the model to Poisson counts (Brouhns, Denuit and Vermunt 2002), by penalised Newton steps in `ax`, `kt` and
//! `bx` in turn.

use super::index::{Readings, Smoothed};
use super::penalty::{pull, usual_shock, Penalties, DRIFT_SD, PRIOR_SHOCKS};
use super::Estimates;
use crate::models::forecast::lee_carter::Noise;
use crate::numerics::band::{Factor, NotPositiveDefinite};
use crate::numerics::dot::dot;
use crate::numerics::exp::exp_all;
use crate::rates::component::Component;

const MAX_ROUNDS: usize = 2000;
/// The fit has converged when a round moves no log rate by more than this.
const TOLERANCE: f64 = 1e-8;
/// The least standard deviation of a yearly shock. Counts that follow a line exactly would drive it towards 0 for ever.
const LEAST_SHOCK: f64 = 1e-4;

/// The counts of one key and sex, by date and then by age. A cell without exposure has no events.
pub(super) struct Counts {
    pub component: Component,
    pub ages: Vec<i32>,
    /// The years between dates.
    pub spacing: f64,
    pub events: Vec<f64>,
    pub exposure: Vec<f64>,
}

struct Search<'a> {
    counts: &'a Counts,
    penalties: Penalties,
    /// Each age's share of the events.
    shares: Vec<f64>,
    ax: Vec<f64>,
    bx: Vec<f64>,
    kt: Vec<f64>,
    /// The variance of a shock from one date to the next.
    shock: f64,
    walk: Smoothed,
    expected: Vec<f64>,
}

impl Counts {
    /// The sum over dates of each age's `cells`.
    pub fn by_age(&self, cells: &[f64]) -> Vec<f64> {
        (0..self.ages.len()).map(|age| cells[age..].iter().step_by(self.ages.len()).sum()).collect()
    }

    /// `kt` sums to 0, and `bx` is yet to be scaled. There must be some events.
    pub fn fit(&self) -> Result<Estimates, NotPositiveDefinite> {
        let (events, exposure) = (self.by_age(&self.events), self.by_age(&self.exposure));
        let (total, all_exposure) = (events.iter().sum::<f64>(), exposure.iter().sum::<f64>());
        let start = |(n, years): (&f64, &f64)| ((n + 0.5) / (years + 0.5 * all_exposure / total)).ln();
        let mut search = Search {
            counts: self,
            penalties: Penalties::new(self.component, &self.ages, &events),
            shares: events.iter().map(|n| n / total).collect(),
            ax: events.iter().zip(&exposure).map(start).collect(),
            bx: vec![1.0; self.ages.len()],
            kt: vec![0.0; self.events.len() / self.ages.len()],
            shock: usual_shock(self.component).powi(2) * self.spacing,
            walk: Smoothed::default(),
            expected: self.exposure.clone(),
        };
        let mut converged = false;
        for _ in 0..MAX_ROUNDS {
            converged = search.round()? < TOLERANCE;
            if converged {
                break;
            }
        }
        search.expect();
        let unchanging = self.exposure.iter().zip(events.iter().zip(&exposure).cycle());
        let null = self.deviance(unchanging.map(|(years, (n, all))| years * n / all.max(f64::MIN_POSITIVE)));
        let left = self.deviance(search.expected.iter().copied());
        let explained = if null > 1e-12 * total { (1.0 - left / null).clamp(0.0, 1.0) } else { 1.0 };
        Ok(Estimates { explained, converged, ..search.estimates() })
    }

    fn deviance(&self, expected: impl Iterator<Item = f64>) -> f64 {
        let cell = |(&n, mean): (&f64, f64)| mean - n + if n > 0.0 { n * (n / mean).ln() } else { 0.0 };
        2.0 * self.events.iter().zip(expected).map(cell).sum::<f64>()
    }
}

impl Search<'_> {
    /// Takes a step in each term, and returns how far a log rate or the shocks have moved at most.
    fn round(&mut self) -> Result<f64, NotPositiveDefinite> {
        let (ax, bx, kt, shock) = (self.ax.clone(), self.bx.clone(), self.kt.clone(), self.shock);
        self.move_ax()?;
        self.move_kt()?;
        self.move_bx()?;
        let moved =
            |new: &[f64], old: &[f64]| new.iter().zip(old).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        let rates =
            moved(&self.ax, &ax) + moved(&self.bx, &bx) * largest(&kt) + moved(&self.kt, &kt) * largest(&bx);
        Ok(rates + (self.shock.sqrt() - shock.sqrt()).abs())
    }

    fn expect(&mut self) {
        for (logs, kt) in self.expected.chunks_exact_mut(self.ax.len()).zip(&self.kt) {
            logs.iter_mut().zip(self.ax.iter().zip(&self.bx)).for_each(|(log, (ax, bx))| *log = ax + bx * kt);
        }
        exp_all(&mut self.expected);
        self.expected.iter_mut().zip(&self.counts.exposure).for_each(|(rate, years)| *rate *= years);
    }

    /// Each date's events and expected events, by age.
    fn dates(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        self.counts.events.chunks_exact(self.ax.len()).zip(self.expected.chunks_exact(self.ax.len()))
    }

    /// Adds the score and the information of a curve by age that `factor(kt)` multiplies.
    fn add_counts(&self, factor: impl Fn(f64) -> f64, score: &mut [f64], information: &mut [f64]) {
        for ((events, expected), &kt) in self.dates().zip(&self.kt) {
            let factor = factor(kt);
            for (age, (n, mean)) in events.iter().zip(expected).enumerate() {
                score[age] += (n - mean) * factor;
                information[age] += mean * factor * factor;
            }
        }
    }

    fn move_ax(&mut self) -> Result<(), NotPositiveDefinite> {
        self.expect();
        let (mut step, mut information) = (pull(&self.penalties.ax, &self.ax), vec![0.0; self.ax.len()]);
        self.add_counts(|_| 1.0, &mut step, &mut information);
        let mut factor = Factor::like(&self.penalties.ax);
        factor.set(&self.penalties.ax, &information)?;
        factor.solve(&mut step);
        take_step(&mut self.ax, &step, 1.0);
        Ok(())
    }

    fn move_kt(&mut self) -> Result<(), NotPositiveDefinite> {
        self.expect();
        let squares: Vec<f64> = self.bx.iter().map(|bx| bx * bx).collect();
        let read = |((events, expected), kt): ((&[f64], &[f64]), &f64)| {
            let precision = dot(expected, &squares);
            (precision, precision * kt + dot(events, &self.bx) - dot(expected, &self.bx))
        };
        let (precision, weighted) = self.dates().zip(&self.kt).map(read).unzip();
        let (readings, weight, years) =
            (Readings { precision, weighted }, self.penalties.weight, self.counts.spacing);
        let drift_prior = (DRIFT_SD * years).powi(2) / weight;
        self.walk = readings.smooth(self.shock, drift_prior)?;
        let target = readings.smooth(self.shock / weight, drift_prior)?.kt;
        let step: Vec<f64> = target.iter().zip(&self.kt).map(|(new, old)| new - old).collect();
        take_step(&mut self.kt, &step, largest(&self.bx));

        // At rest, this is the variance that maximises the restricted likelihood times its prior.
        let (usual, prior) = (usual_shock(self.counts.component).powi(2) * years, PRIOR_SHOCKS * weight);
        let estimate = (self.walk.squares + prior * usual) / (self.walk.shocks_seen + prior);
        self.shock = estimate.max(LEAST_SHOCK.powi(2) * years);

        let mean = self.kt.iter().sum::<f64>() / self.kt.len() as f64;
        self.kt.iter_mut().for_each(|kt| *kt -= mean);
        self.ax.iter_mut().zip(&self.bx).for_each(|(ax, bx)| *ax += bx * mean);
        Ok(())
    }

    /// The step keeps the weighted mean square of `bx`, so that the penalty cannot be dodged by a change of scale.
    fn move_bx(&mut self) -> Result<(), NotPositiveDefinite> {
        self.expect();
        // Starting from the shares damps the step, which is then defined even if `kt` is 0 throughout.
        let (mut step, mut information) = (pull(&self.penalties.bx, &self.bx), self.shares.clone());
        self.add_counts(|kt| kt, &mut step, &mut information);
        let normal: Vec<f64> = self.bx.iter().zip(&self.shares).map(|(bx, share)| bx * share).collect();
        let (mut factor, mut across) = (Factor::like(&self.penalties.bx), normal.clone());
        factor.set(&self.penalties.bx, &information)?;
        factor.solve(&mut step);
        factor.solve(&mut across);
        let excess = dot(&normal, &step) / dot(&normal, &across);
        step.iter_mut().zip(&across).for_each(|(step, across)| *step -= excess * across);
        take_step(&mut self.bx, &step, largest(&self.kt));
        let size = self.bx.iter().zip(&self.shares).map(|(bx, share)| bx * bx * share).sum::<f64>().sqrt();
        self.bx.iter_mut().for_each(|bx| *bx /= size);
        self.kt.iter_mut().for_each(|kt| *kt *= size);
        Ok(())
    }

    fn estimates(self) -> Estimates {
        let (years, steps, walk) = (self.counts.spacing, (self.kt.len() - 1) as f64, &self.walk);
        // A forecast draws the error that the shocks give the drift; the noise is what comes on top of it.
        let (kt, drift) =
            (walk.last_variance.sqrt(), (walk.drift_variance - self.shock / steps).max(0.0).sqrt());
        let correlation = if drift > 0.0 { (walk.covariance / (kt * drift)).clamp(-1.0, 1.0) } else { 0.0 };
        let last_date =
            self.dates().last().map(|(events, expected)| [events, expected].map(|n| n.iter().sum()));
        let prior = PRIOR_SHOCKS * self.penalties.weight;
        Estimates {
            drift: (self.kt[self.kt.len() - 1] - self.kt[0]) / (steps * years),
            sd: (self.shock / years).sqrt(),
            noise: Noise { kt, drift: drift / years, correlation },
            assumed: prior / (prior + walk.shocks_seen),
            last_totals: last_date.unwrap_or_default(),
            ax: self.ax,
            bx: self.bx,
            kt: self.kt,
            ..Estimates::default()
        }
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// Shortens the step so that no log rate moves by more than 1. A unit of `values` moves one by at most `effect`.
fn take_step(values: &mut [f64], step: &[f64], effect: f64) {
    let change = largest(step) * effect;
    values.iter_mut().zip(step).for_each(|(value, step)| *value += step / change.max(1.0));
}
