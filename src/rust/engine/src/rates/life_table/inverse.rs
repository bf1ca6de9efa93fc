//! Life tables from columns other than `mx`.

use super::LifeTable;
use crate::tables::schedules::Sex;

/// Published tables are rounded to one person in 100,000.
const ROUNDING: f64 = 2e-5;

/// The age group whose `Lx` does not lie between `n l(x+n)` and `n lx`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Contradiction(pub usize);

/// The rate after `rates`, which goes on rising as between the last two, by a factor from 1 to 2.
pub(super) fn next_rate(rates: &[f64]) -> f64 {
    match *rates {
        [.., before, last] if before > 0.0 => last * (last / before).clamp(1.0, 2.0),
        _ => rates.last().copied().unwrap_or(0.0),
    }
}

impl LifeTable {
    /// From the `qx` in the table. As `ax` depends on `mx`, the two are iterated until they agree.
    ///
    /// A `qx` of 1 says nothing about the open group's rate. That is `1 / ax` if given; else the constant force of
    /// a last `qx` below 1; else it goes on rising as between the last two closed groups.
    pub fn complete_from_probabilities(&mut self, sex: Sex, given_ax: Option<&[f64]>) {
        let (qx, closed) = (self.qx.clone(), self.width.len());
        self.ax.iter_mut().zip(&self.width).for_each(|(ax, width)| *ax = width / 2.0);
        self.settle_rates(&qx, sex, given_ax, 100);
        let open_ax = given_ax.map(|ax| ax[closed]).filter(|&ax| ax > 0.0);
        self.mx[closed] = match (open_ax, &self.mx[..closed]) {
            (Some(ax), _) => 1.0 / ax,
            (None, [_, ..]) if qx[closed] < 1.0 => -(-qx[closed]).ln_1p() / self.width[closed - 1],
            (None, rates) => next_rate(rates),
        };
        self.qx = qx;
        self.fill_survivors();
    }

    /// Finds the closed groups' `mx` and `ax` that give `qx`, starting from the `ax` in the table.
    pub(super) fn settle_rates(&mut self, qx: &[f64], sex: Sex, given_ax: Option<&[f64]>, rounds: usize) {
        for _ in 0..rounds {
            self.fill_rates(qx);
            let before = self.ax.clone();
            self.fill_probabilities(sex, given_ax);
            // No rate gives a `qx` of 1 under the rules: those deaths fall mid-group.
            (0..self.width.len()).filter(|&i| qx[i] == 1.0).for_each(|i| self.ax[i] = self.width[i] / 2.0);
            if self.has_same_ax(&before) {
                break;
            }
        }
        self.fill_rates(qx);
    }

    pub(super) fn has_same_ax(&self, before: &[f64]) -> bool {
        before[..self.width.len()].iter().zip(&self.ax).all(|(before, now)| (before - now).abs() < 1e-14)
    }

    fn fill_rates(&mut self, qx: &[f64]) {
        for (i, &width) in self.width.iter().enumerate() {
            self.mx[i] = qx[i] / (width - (width - self.ax[i]) * qx[i]);
        }
    }

    /// Estimates `lx` from the `Lx` in the table, along straight lines between the middles of the groups.
    pub(crate) fn interpolate_survivors(&mut self) {
        let closed = self.width.len();
        let height = |i: usize| self.person_years[i] / self.width[i];
        self.lx[0] = 1.0;
        for i in 1..closed {
            let weight = self.width[i - 1] / (self.width[i - 1] + self.width[i]);
            self.lx[i] = height(i - 1) + weight * (height(i) - height(i - 1));
        }
        if closed > 0 {
            let last = height(closed - 1);
            self.lx[closed] = (2.0 * last - self.lx[closed - 1]).clamp(last / 4.0, last);
        }
    }

    /// From the `Lx` and `lx` in the table, which may be out by 2 in 100,000. Where they have run down to 0, or
    /// too near it to divide by, the last rate that they give goes on.
    ///
    /// `mx = dx / Lx` and `ax = (Lx - n l(x+n)) / dx`. Fails with the first group whose `Lx` and `lx`
    /// contradict each other.
    pub fn complete_from_person_years(&mut self) -> Result<(), Contradiction> {
        let mut last_rate = 0.0;
        for i in 0..self.ages.len() {
            let (alive, lived) = (self.lx[i], self.person_years[i]);
            let survivors = self.lx.get(i + 1).copied().unwrap_or(0.0);
            let deaths = alive - survivors;
            let is_empty = alive <= 0.0 || lived <= 0.0 || (deaths / lived).is_infinite();
            self.mx[i] = if is_empty { last_rate } else { deaths / lived };
            last_rate = if self.mx[i] > 0.0 { self.mx[i] } else { last_rate };
            let Some(&width) = self.width.get(i) else {
                (self.qx[i], self.ax[i]) = (1.0, 1.0 / self.mx[i]);
                break;
            };
            if deaths < 0.0 || lived > width * (alive + ROUNDING) || lived < width * (survivors - ROUNDING) {
                return Err(Contradiction(i));
            }
            self.qx[i] = if alive > 0.0 { deaths / alive } else { 1.0 };
            self.ax[i] = if deaths > 0.0 {
                ((lived - width * survivors) / deaths).clamp(0.0, width)
            } else {
                width / 2.0
            };
        }
        Ok(())
    }
}
