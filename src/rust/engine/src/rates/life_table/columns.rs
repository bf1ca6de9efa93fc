//! Life tables from a published `lx`, `dx` or `ex`, which may be rounded.

use super::ax::{constant_force, AxRule};
use super::LifeTable;
use crate::tables::schedules::Sex;

/// `ax` settles in a few rounds, except in wide groups that almost nobody survives.
const MOST_ROUNDS: usize = 2000;
/// The open group's mortality is foreseen from two spans of at least this many years before it.
const SPAN: i32 = 5;
/// The yearly rise in the log of old people's death rates is kept between these.
const RATES_OF_AGEING: (f64, f64) = (0.08, 0.14);
/// Death rates level off among the very old, so no extrapolation climbs beyond this.
const PLATEAU: f64 = 0.9;
/// The open group's years are added up in steps over which the log of the force rises by this much.
const STEP: f64 = 0.01;

/// The life expectancies that stand beside a table's survivors.
#[derive(Debug, Clone, Default)]
pub struct Expectancies {
    /// One for each age, NaN where it is unknown.
    pub ex: Vec<f64>,
    /// How far each may be out by rounding.
    pub slack: f64,
}

impl Expectancies {
    /// From a published `ex`, whose last decimal shows its rounding.
    pub fn rounded(ex: Vec<f64>) -> Self {
        let is_multiple =
            |unit: f64| ex.iter().all(|e| e.is_nan() || (e / unit - (e / unit).round()).abs() < 1e-6);
        let slack = [0.1, 0.01, 0.001].into_iter().find(|&unit| is_multiple(unit)).unwrap_or(0.0);
        Expectancies { ex, slack }
    }

    fn at(&self, group: usize) -> Option<f64> {
        self.ex.get(group).copied().filter(|&ex| ex > 0.0 && ex.is_finite())
    }
}

impl LifeTable {
    /// From the `lx` in the table, on any radix. It must start above 0 and never rise.
    ///
    /// Where it has run down to 0, the last rate goes on. The open group's life expectancy is its `given_ax`, else
    /// that of `beside`, else extrapolated.
    pub fn complete_from_survivors(&mut self, sex: Sex, given_ax: Option<&[f64]>, beside: &Expectancies) {
        let closed = self.width.len();
        let mut qx = vec![1.0; closed + 1];
        for (qx, alive) in qx.iter_mut().zip(self.lx.windows(2)).filter(|(_, alive)| alive[1] > 0.0) {
            *qx = ((alive[0] - alive[1]) / alive[0]).max(0.0);
        }
        let last_reached = qx.iter().position(|&qx| qx == 1.0).unwrap_or(closed);
        for (i, &width) in self.width.iter().enumerate() {
            let is_constant = self.rule == AxRule::ConstantForce && qx[i] < 1.0;
            self.ax[i] =
                if is_constant { constant_force(width, -(-qx[i]).ln_1p() / width) } else { width / 2.0 };
        }
        self.settle_rates(&qx, sex, given_ax, MOST_ROUNDS);
        self.qx = qx;

        let known = given_ax.map(|ax| ax[closed]).filter(|&ax| ax > 0.0).or(beside.at(closed));
        self.mx[closed] = match known {
            Some(years) => 1.0 / years,
            None if last_reached < closed => self.mx[last_reached],
            None => self.foreseen_open_rate(),
        };
        self.follow_expectancies(beside, given_ax);
        for i in last_reached + 1..closed {
            self.mx[i] = self.mx[last_reached];
            self.ax[i] = constant_force(self.width[i], self.mx[i]);
            self.qx[i] = -(-self.width[i] * self.mx[i]).exp_m1();
        }
        self.fill_survivors();
    }

    /// From a positive life expectancy at each age: `mx = (n + e(x+n) - ex) / (n ex - ax (ex - e(x+n)))`.
    ///
    /// Where rounding makes `ex` fall by more than the width, nobody dies, and the younger ages make up for it.
    pub fn complete_from_expectancies(&mut self, sex: Sex, given_ax: Option<&[f64]>, mut ex: Vec<f64>) {
        let closed = self.width.len();
        for i in (0..closed).rev() {
            ex[i] = ex[i].min(self.width[i] + ex[i + 1]);
            self.ax[i] = self.width[i] / 2.0;
        }
        self.mx[closed] = 1.0 / ex[closed];
        let mut before = Vec::new();
        for _ in 0..MOST_ROUNDS {
            for (i, &width) in self.width.iter().enumerate() {
                let gain = width + ex[i + 1] - ex[i];
                // What is left of subtracting two decimals is no death rate.
                let gain = if gain > 1e-13 * ex[i] { gain } else { 0.0 };
                self.mx[i] = gain / (width * ex[i] - self.ax[i] * (ex[i] - ex[i + 1]));
            }
            before.clone_from(&self.ax);
            self.fill_probabilities(sex, given_ax);
            if self.has_same_ax(&before) {
                break;
            }
        }
        // At a jump in the rules no `ax` is settled; the one that made the rates gives `ex` back.
        self.complete_from_rates(sex, Some(&before));
    }

    /// Moves each `ax` that was left to the rule, where that misses the life expectancy by more than rounding can.
    fn follow_expectancies(&mut self, beside: &Expectancies, given_ax: Option<&[f64]>) {
        let mut later = 1.0 / self.mx[self.width.len()];
        for (i, &width) in self.width.iter().enumerate().rev() {
            let qx = self.qx[i];
            let of_survivors = (1.0 - qx) * (width + later);
            let is_free = qx > 0.0 && given_ax.map_or(true, |ax| ax[i].is_nan());
            let is_missed = |ex: &f64| (of_survivors + qx * self.ax[i] - ex).abs() > beside.slack + 1e-11;
            if let Some(ex) = beside.at(i).filter(|ex| is_free && is_missed(ex)) {
                self.ax[i] = ((ex - of_survivors) / qx).clamp(1e-3 * width, width);
                self.mx[i] = qx / (width - (width - self.ax[i]) * qx);
            }
            later = of_survivors + qx * self.ax[i];
        }
    }

    /// A table of constant forces takes one more step, as from `qx`. Any other follows Gompertz's law to the end
    /// of life.
    fn foreseen_open_rate(&self) -> f64 {
        let closed = &self.mx[..self.width.len()];
        let by_law = if self.rule == AxRule::ConstantForce { None } else { self.gompertz_expectancy() };
        match by_law.map_or_else(|| super::inverse::next_rate(closed), f64::recip) {
            rate if rate > 0.0 => rate.min(closed.last().map_or(PLATEAU, |last| last.max(PLATEAU))),
            _ => closed.iter().copied().rfind(|&rate| rate > 0.0).unwrap_or(0.0),
        }
    }

    /// Life expectancy at the open age, if the force of mortality goes on rising as over the last two spans.
    fn gompertz_expectancy(&self) -> Option<f64> {
        let span_before = |end: usize| {
            let start = self.ages.iter().rposition(|&age| age <= self.ages[end] - SPAN)?;
            let hazard: f64 = self.qx[start..end].iter().map(|qx| -(-qx).ln_1p()).sum();
            (hazard > 0.0).then_some((start, f64::from(self.ages[end] - self.ages[start]), hazard))
        };
        let (middle, years, hazard) = span_before(self.width.len())?;
        let (_, earlier_years, earlier_hazard) = span_before(middle)?;
        let rise = (hazard / years * earlier_years / earlier_hazard).ln();
        let slope = (2.0 * rise / (years + earlier_years)).clamp(RATES_OF_AGEING.0, RATES_OF_AGEING.1);
        // The force at the open age, over the slope.
        let level = hazard / -(-slope * years).exp_m1();
        let alive = (0..).map(|step| (-level * ((f64::from(step) + 0.5) * STEP).exp_m1()).exp());
        Some(alive.take_while(|&alive| alive > 1e-12).sum::<f64>() * STEP / slope)
            .filter(|&years| years > 0.0)
    }
}
