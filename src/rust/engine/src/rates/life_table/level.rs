//! Moves a schedule of death rates until it has a given life expectancy.

use super::LifeTable;
use crate::numerics::roots::{find_root, Search};
use crate::tables::schedules::Sex;

/// No rate moves by more than this factor.
const LARGEST_FACTOR: f64 = 1e6;
/// As rates fall, the open group's life grows without end, so that any slip of the pen could be met.
const LONGEST_LIFE: f64 = 150.0;
/// A table with rates above 1 at over a quarter of the ages below this one may be refused as per 1,000.
const OLD_AGE: i32 = 80;
/// In years of life expectancy.
const TOLERANCE: f64 = 1e-11;

/// The life expectancies that can be reached.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Reach {
    /// The shortest.
    pub low: f64,
    /// The longest.
    pub high: f64,
}

/// The schedules `rates * exp(shift * response)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Level<'a> {
    /// The death rates at a shift of 0.
    pub rates: &'a [f64],
    /// How fast each log rate moves with the shift.
    pub response: &'a [f64],
    /// The sex whose rule for infants applies.
    pub sex: Sex,
    /// Replaces the grid's rule where it is not NaN.
    pub ax: Option<&'a [f64]>,
}

impl Level<'_> {
    /// Completes `table`, whose ages are set, at `shift`.
    pub fn life_expectancy(&self, shift: f64, table: &mut LifeTable) -> f64 {
        self.shift_from(0, shift, table)
    }

    /// Leaves in `table` the schedule whose life expectancy at its first age is `target`, and returns its shift.
    ///
    /// Fails with the life expectancies that can be reached, if `target` is not among them.
    pub fn meet(&self, target: f64, table: &mut LifeTable) -> Result<f64, Reach> {
        let search = self.search(table.ages());
        let longest = LONGEST_LIFE.max(self.life_expectancy(0.0, table) + TOLERANCE);
        if target > longest {
            let (low, high) = search.range(|shift| self.life_expectancy(shift, table));
            return Err(Reach { low, high: high.min(longest) });
        }
        let found = find_root(|shift| self.life_expectancy(shift, table) - target, search).ok();
        let mut is_met =
            found.is_some_and(|shift| (self.life_expectancy(shift, table) - target).abs() <= TOLERANCE);
        if let (Some(shift), false) = (found, is_met) {
            // The rules for infants change at set rates, where life expectancy jumps. For a target inside a jump,
            // the infants' rate stays at its edge and the other ages make up the rest.
            let nearby = Search { start: shift, step: search.step * 1e-3, ..search };
            is_met = find_root(|shift| self.shift_from(1, shift, table) - target, nearby)
                .is_ok_and(|shift| (self.shift_from(1, shift, table) - target).abs() <= 100.0 * TOLERANCE);
        }
        found.filter(|_| is_met).ok_or_else(|| {
            let (low, high) = search.range(|shift| self.life_expectancy(shift, table));
            Reach { low, high: high.min(longest) }
        })
    }

    /// Leaves the rates before the group `first` as they are in `table`.
    fn shift_from(&self, first: usize, shift: f64, table: &mut LifeTable) -> f64 {
        let (mut last_response, mut factor) = (0.0, 1.0);
        for ((mx, rate), &response) in table.mx.iter_mut().zip(self.rates).zip(self.response).skip(first) {
            if response != last_response {
                (last_response, factor) = (response, (shift * response).exp());
            }
            *mx = rate * factor;
        }
        table.complete_from_rates(self.sex, self.ax);
        table.life_expectancy()
    }

    fn search(&self, ages: &[i32]) -> Search {
        let fastest = self.response.iter().fold(f64::MIN_POSITIVE.sqrt(), |most, b| b.abs().max(most));
        let young = ages.partition_point(|&age| age < OLD_AGE);
        let limit = |direction: f64| {
            let mut reaches_one: Vec<f64> = (self.rates[..young].iter().zip(self.response))
                .filter(|(_, &response)| direction * response > 0.0)
                .map(|(rate, response)| (-rate.ln() - 1e-12) / response.abs())
                .collect();
            let too_many = if young / 4 < reaches_one.len() {
                *reaches_one.select_nth_unstable_by(young / 4, f64::total_cmp).1
            } else {
                f64::INFINITY
            };
            direction * too_many.clamp(0.0, LARGEST_FACTOR.ln() / fastest)
        };
        Search { start: 0.0, step: 0.25 / fastest, low: limit(-1.0), high: limit(1.0), tolerance: TOLERANCE }
    }
}
