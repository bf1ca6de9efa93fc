//! The period life table (Preston, Heuveline and Guillot 2001, chapter 3).

mod ax;
mod columns;
mod inverse;
pub(crate) mod level;

use std::array::from_fn;

use multiversion::multiversion;

use crate::tables::schedules::Sex;
use ax::{constant_force, AxRule, MIDYEAR};
pub use columns::Expectancies;
pub use inverse::Contradiction;

/// `L` life tables side by side, with a radix of 1. Reusing one saves its allocations.
#[derive(Debug, Clone, Default)]
pub struct LifeTable<const L: usize = 1> {
    ages: Vec<i32>,
    rule: AxRule,
    /// The width of each closed cell.
    width: Vec<f64>,
    /// Deaths per person-year.
    pub mx: Vec<f64>,
    /// The mean years lived in the group by those who die in it.
    pub ax: Vec<f64>,
    /// The probability of dying in the group.
    pub qx: Vec<f64>,
    /// The share alive at the group's start.
    pub lx: Vec<f64>,
    /// `Lx`.
    pub person_years: Vec<f64>,
}

impl<const L: usize> LifeTable<L> {
    /// The lower bounds of the groups. The last group is open.
    pub fn ages(&self) -> &[i32] {
        &self.ages
    }

    /// Sets the grid and sizes the columns to it.
    pub fn set_ages(&mut self, ages: &[i32]) {
        if self.ages == ages {
            return;
        }
        self.ages = ages.to_vec();
        self.rule = AxRule::for_grid(ages);
        self.width = ages.windows(2).flat_map(|pair| [f64::from(pair[1] - pair[0]); L]).collect();
        for column in [&mut self.mx, &mut self.ax, &mut self.qx, &mut self.lx, &mut self.person_years] {
            column.resize(ages.len() * L, 0.0);
        }
    }

    /// Computes the other columns from `mx`, which must be finite, not negative, and positive in the open group.
    ///
    /// `qx = n mx / (1 + (n - ax) mx)` and `Lx = n l(x+n) + ax dx`. A `given_ax` replaces the grid's rule where it
    /// is not NaN. An `ax` that would have more than everybody die gives way to a constant force of mortality.
    pub fn complete_from_rates(&mut self, sex: Sex, given_ax: Option<&[f64]>) {
        self.fill_probabilities(sex, given_ax);
        self.fill_survivors();
    }

    /// As [`Self::complete_from_rates`], to the last bit, for a caller who will read only `person_years`.
    pub(crate) fn complete_person_years(&mut self, sex: Sex) {
        if self.rule == AxRule::SingleYears && self.ages.len() > 1 {
            let mut first_ax = [0.0; L];
            self.rule.fill::<L>(&self.ages, sex, &self.mx, &mut first_ax);
            if single_person_years(&first_ax, &self.mx, &mut self.person_years) {
                return;
            }
        }
        self.complete_from_rates(sex, None);
    }

    fn fill_probabilities(&mut self, sex: Sex, given_ax: Option<&[f64]>) {
        let closed = self.width.len();
        self.rule.fill::<L>(&self.ages, sex, &self.mx, &mut self.ax[..closed]);
        let all_usable = probabilities(&self.width, &self.mx, &self.ax, &mut self.qx);
        if all_usable && given_ax.is_none() {
            return;
        }
        for cell in 0..closed {
            let (width, mx, ax) = (self.width[cell], self.mx[cell], self.ax[cell]);
            self.ax[cell] = match given_ax.map(|given| given[cell]).filter(|given| !given.is_nan()) {
                Some(given) if given * mx <= 1.0 => given,
                None if is_usable(width, mx, ax) => ax,
                _ => constant_force(width, mx),
            };
            self.qx[cell] = probability(width, mx, self.ax[cell]).min(1.0);
        }
    }

    /// From `qx` and `ax` of the closed groups and `mx` of the open one.
    fn fill_survivors(&mut self) {
        survivors::<L>(&self.width, &self.qx, &self.ax, &mut self.lx, &mut self.person_years);
        for cell in self.width.len()..self.mx.len() {
            self.qx[cell] = 1.0;
            self.ax[cell] = 1.0 / self.mx[cell];
            self.person_years[cell] = self.lx[cell] * self.ax[cell];
        }
    }
}

impl LifeTable {
    /// Life expectancy at the first age.
    pub fn life_expectancy(&self) -> f64 {
        self.person_years.iter().sum()
    }

    /// Writes `mx`, `ax`, `qx`, `lx`, `dx`, `Lx`, `Tx` and `ex`.
    pub fn write(&self, radix: f64, [mx, ax, qx, lx, dx, person_years, tx, ex]: [&mut [f64]; 8]) {
        mx.copy_from_slice(&self.mx);
        ax.copy_from_slice(&self.ax);
        qx.copy_from_slice(&self.qx);
        let (mut years_left, mut expectancy) = (0.0, 0.0);
        for i in (0..self.ages.len()).rev() {
            lx[i] = radix * self.lx[i];
            dx[i] = lx[i] * qx[i];
            person_years[i] = radix * self.person_years[i];
            years_left += person_years[i];
            tx[i] = years_left;
            // Equal to `Tx / lx`, and still defined where `lx` has run down to 0.
            let width = self.width.get(i).copied().unwrap_or(0.0);
            expectancy = (ax[i] * qx[i] + (1.0 - qx[i]) * width) + (1.0 - qx[i]) * expectancy;
            ex[i] = expectancy;
        }
    }
}

#[inline(always)]
fn probability(width: f64, mx: f64, ax: f64) -> f64 {
    width * mx / (1.0 + (width - ax) * mx)
}

/// `ax mx < 1` is the same as `qx < 1`.
#[inline(always)]
fn is_usable(width: f64, mx: f64, ax: f64) -> bool {
    (ax > 0.0) & (ax < width) & (ax * mx < 1.0)
}

/// Returns whether every `ax` can be used.
#[multiversion(targets("x86_64+avx2"))]
fn probabilities(width: &[f64], mx: &[f64], ax: &[f64], qx: &mut [f64]) -> bool {
    let mut all_usable = true;
    for (((qx, &width), &mx), &ax) in qx.iter_mut().zip(width).zip(mx).zip(ax) {
        *qx = probability(width, mx, ax);
        all_usable &= is_usable(width, mx, ax) & (*qx <= 1.0);
    }
    all_usable
}

#[multiversion(targets("x86_64+avx2"))]
fn survivors<const L: usize>(
    width: &[f64],
    qx: &[f64],
    ax: &[f64],
    lx: &mut [f64],
    person_years: &mut [f64],
) {
    let mut alive = [1.0; L];
    for (lx, qx) in lx.chunks_exact_mut(L).zip(qx.chunks_exact(L)) {
        lx.copy_from_slice(&alive);
        alive = from_fn(|lane| alive[lane] * (1.0 - qx[lane]));
    }
    let n = width.len();
    let (now, next, qx, ax, person_years) =
        (&lx[..n], &lx[L..][..n], &qx[..n], &ax[..n], &mut person_years[..n]);
    for i in 0..n {
        person_years[i] = years_lived(width[i], ax[i], qx[i], now[i], next[i]);
    }
}

/// `Lx`, from the share alive at the group's start and at its end.
#[inline(always)]
fn years_lived(width: f64, ax: f64, qx: f64, at_start: f64, at_end: f64) -> f64 {
    width * at_end + ax * (at_start * qx)
}

/// `Lx` by single years in one pass. Returns whether every `ax` can be used.
#[multiversion(targets("x86_64+avx2"))]
fn single_person_years<const L: usize>(first_ax: &[f64; L], mx: &[f64], person_years: &mut [f64]) -> bool {
    let open = mx.len() - L;
    let mut alive = [1.0; L];
    let mut live = |ax: &[f64; L], mx: &[f64], person_years: &mut [f64]| {
        let qx: [f64; L] = from_fn(|lane| probability(1.0, mx[lane], ax[lane]));
        let next: [f64; L] = from_fn(|lane| alive[lane] * (1.0 - qx[lane]));
        let years: [f64; L] = from_fn(|lane| years_lived(1.0, ax[lane], qx[lane], alive[lane], next[lane]));
        person_years.copy_from_slice(&years);
        alive = next;
    };
    live(first_ax, &mx[..L], &mut person_years[..L]);
    for (mx, years) in mx[L..open].chunks_exact(L).zip(person_years[L..].chunks_exact_mut(L)) {
        live(&[MIDYEAR; L], mx, years);
    }
    (0..L).for_each(|lane| person_years[open + lane] = alive[lane] * (1.0 / mx[open + lane]));
    // Below this rate, no rounding can lift `qx` above 1.
    let is_moderate = mx[..open].iter().fold(true, |all, &mx| all & (mx < 1.5));
    is_moderate && (0..L).all(|lane| is_usable(1.0, mx[lane], first_ax[lane]))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::numerics::tests::seeded())]

        #[test]
        fn one_pass_gives_the_person_years_of_the_whole_table(
            shares in vec(0.001..1.0, 2 * 12),
            highest in prop_oneof![Just(0.1), Just(1.4), Just(6.0)],
        ) {
            let mut whole = LifeTable::<2>::default();
            whole.set_ages(&(0..12).collect::<Vec<_>>());
            whole.mx = shares.iter().map(|share| share * highest).collect();
            let mut quick = whole.clone();
            whole.complete_from_rates(Sex::Male, None);
            quick.complete_person_years(Sex::Male);
            prop_assert_eq!(quick.person_years, whole.person_years);
        }
    }
}
