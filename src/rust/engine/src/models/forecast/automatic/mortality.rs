//! Log death rates that fall at a pace which returns to the long run's, with errors that both sexes share.

use std::array::from_fn;

use multiversion::multiversion;

use super::constants::{MortalityConstants, CONSTANTS, TRIANGLES};
use super::weights::TrianglePair;
use super::{Component, Draws, Model};
use crate::models::forecast::Layout;
use crate::numerics::exp::exp_all;
use crate::rates::life_table::LifeTable;
use crate::tables::schedules::Sex;

const MORTALITY: MortalityConstants = CONSTANTS.mortality;

/// One for all ages, and one for each triangle.
const FACTORS: usize = 1 + TRIANGLES;

/// The model of one key.
#[derive(Debug, Clone)]
pub struct MortalityModel {
    layout: Layout,
    start: Centre,
    /// By age, the decline in the long run.
    prior: Vec<f64>,
    /// By age, the change in the log rate for a unit of the common factor, and of the triangles'.
    loadings: Vec<(f64, TrianglePair)>,
    scale: f64,
}

/// The central path, by sex and age.
#[derive(Debug, Clone)]
pub struct Centre {
    log_rates: Vec<f64>,
    rates: Vec<f64>,
    /// The decline less that of the long run.
    gaps: Vec<f64>,
}

/// One trajectory's departure from the central path.
#[derive(Debug, Clone)]
pub struct Factors {
    scale: f64,
    drift: [f64; FACTORS],
    walk: [f64; FACTORS],
}

impl MortalityModel {
    /// `mx` and its yearly `decline` on the log scale are those of the last observed date, by sex and age. `scale` is
    /// the median scale of the errors.
    pub fn new(layout: &Layout, mx: &[f64], decline: &[f64], scale: f64) -> Self {
        let prior: Vec<f64> = layout.ages.iter().map(|&age| MORTALITY.prior_fall.at(age)).collect();
        let start = Centre {
            log_rates: mx.iter().map(|mx| mx.ln()).collect(),
            rates: mx.to_vec(),
            gaps: decline.iter().zip(prior.iter().cycle()).map(|(own, prior)| own - prior).collect(),
        };
        let loadings = layout.ages.iter().map(|&age| loadings(age)).collect();
        MortalityModel { layout: layout.clone(), start, prior, loadings, scale }
    }
}

fn loadings(age: i32) -> (f64, TrianglePair) {
    let (size, share) = (MORTALITY.size.at(age), MORTALITY.common_share);
    (size * share.sqrt(), TrianglePair::at(age, size * (1.0 - share).sqrt()))
}

impl Model for MortalityModel {
    const COMPONENT: Component = Component::Mortality;
    type Common = Centre;
    type State = Factors;

    fn start_common(&self) -> Centre {
        self.start.clone()
    }

    fn advance_common(&self, centre: &mut Centre) {
        let cells = centre.log_rates.iter_mut().zip(&mut centre.gaps);
        for ((log_rate, gap), prior) in cells.zip(self.prior.iter().cycle()) {
            *gap *= CONSTANTS.persistence;
            *log_rate -= prior + *gap;
        }
        centre.rates.copy_from_slice(&centre.log_rates);
        exp_all(&mut centre.rates);
    }

    fn start(&self, draws: &mut Draws) -> Factors {
        let scale = self.scale * (MORTALITY.scale_sd * draws.normal()).exp();
        let drift = from_fn(|_| MORTALITY.first_drift_sd * scale * draws.normal());
        Factors { scale, drift, walk: [0.0; FACTORS] }
    }

    fn advance(&self, state: &mut Factors, draws: &mut Draws) {
        for (drift, walk) in state.drift.iter_mut().zip(&mut state.walk) {
            *drift = CONSTANTS.persistence * *drift + MORTALITY.drift_sd * state.scale * draws.normal();
            *walk += *drift + MORTALITY.walk_sd * state.scale * draws.normal();
        }
    }

    fn share<const L: usize>(&self, states: [&Factors; L], multipliers: &mut [f64]) {
        let walk = |factor: usize| states.map(|state| state.walk[factor]);
        write_multipliers(&self.loadings, &walk(0), &from_fn(|triangle| walk(1 + triangle)), multipliers);
    }

    fn rates<const L: usize>(
        &self,
        centre: &Centre,
        _: [&Factors; L],
        multipliers: &[f64],
        sex: usize,
        mx: &mut [f64],
    ) {
        let n_ages = self.loadings.len();
        multiply::<L>(&centre.rates[sex * n_ages..][..n_ages], multipliers, mx);
    }

    fn n_indicators(&self) -> usize {
        self.layout.sexes.len()
    }

    fn indicators(&self, rates: &[f64], e0: &mut [f64]) {
        let Layout { ages, sexes, .. } = &self.layout;
        for ((e0, mx), &sex) in e0.iter_mut().zip(rates.chunks_exact(ages.len())).zip(sexes) {
            *e0 = life_expectancy(ages, mx, sex);
        }
    }
}

/// By age, the ratio of a trajectory's rate to the central one.
#[multiversion(targets("x86_64+avx2"))]
fn write_multipliers<const L: usize>(
    loadings: &[(f64, TrianglePair)],
    common: &[f64; L],
    by_triangle: &[[f64; L]; TRIANGLES],
    multipliers: &mut [f64],
) {
    for (logs, (loading, triangles)) in multipliers.chunks_exact_mut(L).zip(loadings) {
        let own = triangles.weigh(by_triangle);
        logs.copy_from_slice(&from_fn::<_, L, _>(|lane| loading * common[lane] + own[lane]));
    }
    exp_all(multipliers);
}

#[multiversion(targets("x86_64+avx2"))]
fn multiply<const L: usize>(centre: &[f64], multipliers: &[f64], mx: &mut [f64]) {
    for ((mx, multipliers), centre) in mx.chunks_exact_mut(L).zip(multipliers.chunks_exact(L)).zip(centre) {
        let rates: [f64; L] = from_fn(|lane| centre * multipliers[lane]);
        mx.copy_from_slice(&from_fn::<_, L, _>(|lane| if rates[lane] < 1.0 { rates[lane] } else { 1.0 }));
    }
}

/// At the first age. The open group's rate must be positive.
pub(super) fn life_expectancy(ages: &[i32], mx: &[f64], sex: Option<Sex>) -> f64 {
    let mut table: LifeTable = LifeTable::default();
    table.set_ages(ages);
    table.mx.copy_from_slice(mx);
    table.complete_from_rates(sex.unwrap_or(Sex::Female), None);
    table.life_expectancy()
}
