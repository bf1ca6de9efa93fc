//! Fertility: a total with a fading slope and a pull to the long run, and an age pattern that moves ever more slowly.

use super::constants::{FertilityConstants, CONSTANTS};
use super::{Draws, Model};
use crate::rates::component::Component;
use crate::tables::schedules::Grid;

pub(super) const FERTILITY: FertilityConstants = CONSTANTS.fertility;

/// The age groups of mothers.
#[derive(Debug, Clone)]
pub struct MotherAges {
    widths: Vec<f64>,
    middles: Vec<f64>,
}

impl MotherAges {
    /// The groups of a schedule of fertility, of which the last is closed.
    pub fn new(grid: Grid) -> Self {
        let widths = grid.closed_widths();
        let middles = grid.ages.iter().zip(&widths).map(|(&age, n)| f64::from(age) + n / 2.0).collect();
        MotherAges { widths, middles }
    }

    /// The total fertility rate, `sum(n fx)`.
    pub fn total(&self, rates: &[f64]) -> f64 {
        rates.iter().zip(&self.widths).map(|(rate, n)| rate * n).sum()
    }

    /// Each group's share of the total.
    pub(super) fn shares(&self, rates: &[f64]) -> Vec<f64> {
        let total = self.total(rates);
        rates.iter().zip(&self.widths).map(|(rate, n)| rate * n / total).collect()
    }

    /// The mean of a function of the age at birth.
    pub(super) fn mean(&self, rates: &[f64], of_age: impl Fn(f64) -> f64) -> f64 {
        self.shares(rates).iter().zip(&self.middles).map(|(share, &age)| share * of_age(age)).sum()
    }
}

/// Where a forecast of fertility starts.
#[derive(Debug, Clone, PartialEq)]
pub struct FertilityTerms {
    /// The rates of the last date, without their chance variation. At least one is above 0.
    pub rates: Vec<f64>,
    /// The standard error of the log of their total.
    pub level_sd: f64,
    /// The yearly change in that log.
    pub slope: f64,
    /// The yearly change in the mean age at birth.
    pub age_shift: f64,
}

/// The model of one key.
#[derive(Debug, Clone)]
pub struct FertilityModel {
    ages: MotherAges,
    terms: FertilityTerms,
    /// The logs of the total at the start, of its bounds, and of its long run.
    level: f64,
    bounds: [f64; 2],
    long_run: f64,
}

impl FertilityModel {
    /// `terms` must have a rate for each of `ages`.
    pub fn new(ages: MotherAges, terms: FertilityTerms) -> Self {
        let level = ages.total(&terms.rates).ln();
        let [low, high] = FERTILITY.tfr_range.map(f64::ln);
        let bounds = [low.min(level), high.max(level)];
        FertilityModel { ages, terms, level, bounds, long_run: FERTILITY.long_run_tfr.ln() }
    }

    fn bounded(&self, level: f64) -> f64 {
        level.max(self.bounds[0]).min(self.bounds[1])
    }
}

/// The age pattern in one year.
#[derive(Debug, Clone)]
pub struct AgePattern {
    /// The rates at a total of 1.
    rates: Vec<f64>,
    shift: f64,
}

/// One trajectory's total in one year.
#[derive(Debug, Clone)]
pub struct Total {
    level: f64,
    slope: f64,
    scale: f64,
    /// 1 while fertility has always been high, and 0 once it has been low.
    highness: f64,
}

fn highness(level: f64) -> f64 {
    let [low, high] = FERTILITY.transition;
    ((level.exp() - low) / (high - low)).clamp(0.0, 1.0)
}

impl Model for FertilityModel {
    const COMPONENT: Component = Component::Fertility;
    type Common = AgePattern;
    type State = Total;

    fn start_common(&self) -> AgePattern {
        let total = self.ages.total(&self.terms.rates);
        AgePattern {
            rates: self.terms.rates.iter().map(|rate| rate / total).collect(),
            shift: self.terms.age_shift,
        }
    }

    fn advance_common(&self, AgePattern { rates, shift }: &mut AgePattern) {
        *shift *= CONSTANTS.persistence;
        let mean = self.ages.mean(rates, |age| age);
        let variance = self.ages.mean(rates, |age| (age - mean).powi(2));
        let tilt = *shift / variance.max(FERTILITY.lowest_age_variance);
        rates.iter_mut().zip(&self.ages.middles).for_each(|(rate, age)| *rate *= (tilt * (age - mean)).exp());
        let total = self.ages.total(rates);
        rates.iter_mut().for_each(|rate| *rate /= total);
    }

    fn start(&self, draws: &mut Draws) -> Total {
        let scale = (FERTILITY.scale_sd * draws.normal()).exp();
        let level = self.bounded(self.level + self.terms.level_sd * draws.normal());
        Total { level, slope: self.terms.slope, scale, highness: highness(level) }
    }

    fn advance(&self, total: &mut Total, draws: &mut Draws) {
        let [kept, sd] = [FERTILITY.slope_persistence, FERTILITY.slope_sd]
            .map(|[low, high]| low + (high - low) * total.highness);
        let pull = (FERTILITY.pull * (self.long_run - total.level)).max(-FERTILITY.fastest_fall);
        total.slope = kept * total.slope + (1.0 - kept) * pull + sd * total.scale * draws.normal();
        total.level = self.bounded(total.level + total.slope);
        if total.highness > 0.0 {
            total.highness = total.highness.min(highness(total.level));
        }
    }

    fn rates<const L: usize>(
        &self,
        pattern: &AgePattern,
        totals: [&Total; L],
        _: &[f64],
        _: usize,
        rates: &mut [f64],
    ) {
        let totals = totals.map(|total| total.level.exp());
        for (lanes, unit_rate) in rates.chunks_exact_mut(L).zip(&pattern.rates) {
            let rates = totals.map(|total| total * unit_rate);
            (0..L).for_each(|lane| lanes[lane] = if rates[lane] < 1.0 { rates[lane] } else { 1.0 });
        }
    }

    fn indicators(&self, rates: &[f64], indicators: &mut [f64]) {
        indicators[0] = self.ages.total(rates);
    }
}
