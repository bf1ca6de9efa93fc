//! Migration: an overall rate that returns to a mean, spread over the cohorts by a standard shape and by their own past.

use std::array::from_fn;

use multiversion::multiversion;

use super::constants::{MigrationConstants, CONSTANTS, TRIANGLES};
use super::weights::{triangles, TrianglePair};
use super::{Draws, Model};
use crate::rates::component::Component;

pub(super) const MIGRATION: MigrationConstants = CONSTANTS.migration;

/// The constants are per this many people, as is the indicator. Everything else is per person.
pub(super) const PER: f64 = 1000.0;

/// What a forecast of migration needs. Rates are per person per year, and vectors go by sex and age reached.
#[derive(Debug, Clone, PartialEq)]
pub struct MigrationTerms {
    /// The overall rate in the long run.
    pub mean: f64,
    /// Its distance from that mean at the start.
    pub gap: f64,
    /// The standard deviation of its yearly change.
    pub sd: f64,
    /// Each cohort's share of all, in the last step.
    pub share: Vec<f64>,
    /// What each cohort's rate has beyond the standard shape. Its mean over the shares is 0.
    pub own: Vec<f64>,
    /// The standard deviation of that.
    pub spread: Vec<f64>,
}

/// The standard shape for each cell of `share`, scaled to a mean of 1 over them.
pub(super) fn shape(ages: &[i32], share: &[f64]) -> Vec<f64> {
    let shape: Vec<f64> = ages.iter().cycle().take(share.len()).map(|&age| MIGRATION.shape.at(age)).collect();
    let mean = weighted_sum(&shape, share);
    shape.iter().map(|value| value / mean).collect()
}

pub(super) fn weighted_sum(values: &[f64], weights: &[f64]) -> f64 {
    values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}

/// Takes out of `rates` as much of the `shape` as leaves them no net migrants in all.
pub(super) fn centred(rates: &[f64], shape: &[f64], share: &[f64]) -> Vec<f64> {
    let mean = weighted_sum(rates, share);
    rates.iter().zip(shape).map(|(rate, shape)| rate - shape * mean).collect()
}

/// The model of one key.
#[derive(Debug, Clone)]
pub struct MigrationModel {
    terms: MigrationTerms,
    n_ages: usize,
    shape: Vec<f64>,
    /// What each factor adds to each cell's rate.
    loadings: Vec<TrianglePair>,
    /// What each would so add to the overall rate. As much of the shape is taken out again.
    side_effects: [f64; TRIANGLES],
    /// The rate that takes a whole cohort in one step.
    lowest_rate: f64,
}

impl MigrationModel {
    /// `terms` must have a cell for each of `ages` and each sex. The groups are `width` years wide.
    pub fn new(ages: &[i32], width: i32, terms: MigrationTerms) -> Self {
        let shape = shape(ages, &terms.share);
        let cells = || terms.spread.iter().zip(ages.iter().cycle());
        let loadings = cells().map(|(&spread, &age)| TrianglePair::at(age, spread)).collect();
        let side_effects = from_fn(|factor| {
            let rates: Vec<f64> = cells().map(|(spread, &age)| spread * triangles(age)[factor]).collect();
            weighted_sum(&rates, &terms.share)
        });
        let lowest_rate = -1.0 / f64::from(width);
        MigrationModel { terms, n_ages: ages.len(), shape, loadings, side_effects, lowest_rate }
    }

    /// The central rate of each cell at the start.
    pub(super) fn starting_rates(&self) -> Vec<f64> {
        let (state, mut rates) = (self.start(&mut Draws(None)), vec![0.0; self.shape.len()]);
        for (sex, rates) in rates.chunks_exact_mut(self.n_ages).enumerate() {
            self.rates(&(), [&state], &[], sex, rates);
        }
        rates
    }
}

/// One trajectory's migration in one year.
#[derive(Debug, Clone)]
pub struct Departures {
    scale: f64,
    gap: f64,
    /// The factors of the age pattern, times the scale.
    factors: [f64; TRIANGLES],
}

impl Model for MigrationModel {
    const COMPONENT: Component = Component::Migration;
    type Common = ();
    type State = Departures;

    fn start_common(&self) {}

    fn advance_common(&self, _: &mut ()) {}

    fn start(&self, draws: &mut Draws) -> Departures {
        let scale = (MIGRATION.scale_sd * draws.normal()).exp();
        Departures { scale, gap: self.terms.gap, factors: from_fn(|_| scale * draws.normal()) }
    }

    fn advance(&self, state: &mut Departures, draws: &mut Draws) {
        let kept = CONSTANTS.persistence;
        state.gap = kept * state.gap + state.scale * self.terms.sd * draws.normal();
        let fresh = state.scale * (1.0 - kept * kept).sqrt();
        state.factors.iter_mut().for_each(|factor| *factor = kept * *factor + fresh * draws.normal());
    }

    fn rates<const L: usize>(
        &self,
        _: &(),
        states: [&Departures; L],
        _: &[f64],
        sex: usize,
        rates: &mut [f64],
    ) {
        let limit = MIGRATION.highest_rate / PER;
        let overall = states.map(|state| {
            (self.terms.mean + state.gap).clamp(-limit, limit)
                - weighted_sum(&state.factors, &self.side_effects)
        });
        let factors: [[f64; L]; TRIANGLES] = from_fn(|factor| states.map(|state| state.factors[factor]));
        cohort_rates(self, sex * self.n_ages, &overall, &factors, &mut rates[..self.n_ages * L]);
    }

    fn indicators(&self, rates: &[f64], indicators: &mut [f64]) {
        indicators[0] = PER * weighted_sum(rates, &self.terms.share);
    }
}

/// The rates of the cells from `first` on, in lanes.
#[multiversion(targets("x86_64+avx2"))]
fn cohort_rates<const L: usize>(
    model: &MigrationModel,
    first: usize,
    overall: &[f64; L],
    factors: &[[f64; L]; TRIANGLES],
    rates: &mut [f64],
) {
    let cells = model.shape[first..].iter().zip(&model.terms.own[first..]).zip(&model.loadings[first..]);
    let (lowest, highest) = (model.lowest_rate, MIGRATION.highest_cohort_rate / PER);
    for (lanes, ((shape, own), loadings)) in rates.chunks_exact_mut(L).zip(cells) {
        let drawn = loadings.weigh(factors);
        lanes.copy_from_slice(&from_fn::<_, L, _>(|lane| {
            let rate = shape * overall[lane] + own + drawn[lane];
            // Plain comparisons vectorise, where `max()` and `min()` must first look for NaN.
            let floored = if rate > lowest { rate } else { lowest };
            if floored < highest {
                floored
            } else {
                highest
            }
        }));
    }
}
