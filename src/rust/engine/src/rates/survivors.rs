//! A life table's survivors or deaths, and the columns that may stand beside them.

use crate::rates::life_table::{Expectancies, LifeTable};
use crate::tables::schedules::{Schedules, Sex};

/// A column that says how many are alive at each age, on any radix. NaN counts as nobody.
#[derive(Debug, Clone, Copy)]
pub enum SurvivorColumn<'a> {
    /// `lx`.
    Alive(&'a [f64]),
    /// `dx`, with all who reach the open group in its last row.
    Dying(&'a [f64]),
}

/// A column that says how long the survivors have left.
#[derive(Debug, Clone, Copy)]
pub enum RemainingYears<'a> {
    /// `ex`.
    Each(&'a [f64]),
    /// `Tx`, on the radix of the survivors.
    Together(&'a [f64]),
}

/// Mortality given by `lx` or `dx`.
#[derive(Debug, Clone, Copy)]
pub struct Survivors<'a> {
    /// How many reach each age.
    pub column: SurvivorColumn<'a>,
    /// Settles the open group, and any `ax` that the grid's rule gets wrong.
    pub remaining: Option<RemainingYears<'a>>,
}

impl Survivors<'_> {
    /// Completes `table`, whose ages are set, from one schedule.
    pub(crate) fn complete(
        &self,
        schedules: &Schedules,
        schedule: usize,
        sex: Sex,
        given_ax: Option<&[f64]>,
        table: &mut LifeTable,
    ) {
        let (SurvivorColumn::Alive(column) | SurvivorColumn::Dying(column)) = self.column;
        schedules.read(schedule, column, &mut table.lx);
        table.lx.iter_mut().filter(|count| count.is_nan()).for_each(|count| *count = 0.0);
        if let SurvivorColumn::Dying(_) = self.column {
            (1..table.lx.len()).rev().for_each(|group| table.lx[group - 1] += table.lx[group]);
        }
        let rows = schedules.rows(schedule);
        let beside = match self.remaining {
            Some(RemainingYears::Each(ex)) => Expectancies::rounded(rows.map(|row| ex[row]).collect()),
            Some(RemainingYears::Together(tx)) => {
                Expectancies { ex: rows.zip(&table.lx).map(|(row, lx)| tx[row] / lx).collect(), slack: 0.0 }
            }
            None => Expectancies::default(),
        };
        table.complete_from_survivors(sex, given_ax, &beside);
    }
}
