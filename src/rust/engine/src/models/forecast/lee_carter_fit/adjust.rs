//! Refits `kt` to a date's deaths or life expectancy.

use super::{Estimates, Observations};
use crate::numerics::roots::{find_root, Search};
use crate::rates::life_table::level::Level;
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::{carry_rates_to_the_top, is_observed};
use crate::tables::schedules::Sex;

impl Observations<'_> {
    /// Ages without exposure or without a count are left out on both sides.
    pub(super) fn meet_deaths(
        &self,
        fit: &Estimates,
        kt: f64,
        schedule: usize,
        rates: &[f64],
    ) -> Option<f64> {
        let (exposure, mut exposed, mut total) = (self.exposure?, Vec::new(), 0.0);
        for (i, row) in self.schedules.rows(schedule).enumerate() {
            let deaths = self.deaths.map_or(rates[i] * exposure[row], |deaths| deaths[row]);
            if is_observed(exposure[row]) && deaths.is_finite() {
                exposed.push((i, exposure[row]));
                total += deaths;
            }
        }
        let deaths = |kt| exposed.iter().map(|&(i, years)| years * fit.rate(i, kt)).sum::<f64>();
        find_root(|kt| deaths(kt) / total - 1.0, fit.search_from(kt)).ok()
    }

    pub(super) fn meet_life_expectancy(
        &self,
        fit: &Estimates,
        kt: f64,
        schedule: usize,
        rates: &[f64],
        filled: &[f64],
    ) -> Option<f64> {
        let (ages, sex) =
            (self.schedules.ages(schedule), self.schedules.list[schedule].sex.unwrap_or(Sex::Female));
        let mut table: LifeTable = LifeTable::default();
        table.set_ages(ages);
        table.mx.copy_from_slice(rates);
        carry_rates_to_the_top(ages, &mut table.mx);
        let open = ages.len() - 1;
        if !is_observed(table.mx[open]) {
            table.mx[open] = filled[open];
        }
        table.complete_from_rates(sex, None);
        let target = table.life_expectancy();
        let rates: Vec<f64> = (0..ages.len()).map(|i| fit.rate(i, 0.0)).collect();
        let level = Level { rates: &rates, response: &fit.bx, sex, ax: None };
        find_root(|kt| level.life_expectancy(kt, &mut table) / target - 1.0, fit.search_from(kt)).ok()
    }
}

impl Estimates {
    /// Where `bx` has both signs there may be two roots or none, so the search spreads out in small steps, until
    /// some rate has changed by a factor of `e^30`.
    fn search_from(&self, start: f64) -> Search {
        let unit = 1.0 / self.bx.iter().fold(0.0, |largest, b| b.abs().max(largest));
        let (low, high) = (start - 30.0 * unit, start + 30.0 * unit);
        Search { start, step: 0.02 * unit, low, high, tolerance: 1e-14 }
    }
}
