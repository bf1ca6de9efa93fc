//! Future rates from past ones: the automatic models, the Lee-Carter model and the block bootstrap.
//!
//! All advance one trajectory at a time from a small state, so a simulation need never store rates.

pub mod automatic;
pub mod bootstrap;
pub mod history;
pub mod lee_carter;
pub mod lee_carter_fit;

use serde::Serialize;

use crate::numerics::memory;
use crate::numerics::workers::{Interrupted, Workers};
use crate::rates::component::Component;
use crate::tables::schedules::{Schedules, Sex};

/// Why a model cannot be fitted or forecast.
///
/// Schedules and keys count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum ForecastError {
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// An age has no positive death rate at any date.
    #[error("schedule {schedule}: nobody dies at age {age} in any year")]
    NoDeaths {
        /// The first schedule of the key and sex.
        schedule: usize,
        /// The lower bound of the age group.
        age: i32,
    },
    /// A sex has deaths in too few cells to show a level of mortality.
    #[error("schedule {schedule}: only {cells} cells have deaths")]
    FewDeaths {
        /// The first schedule of the key and sex.
        schedule: usize,
        /// The cells with deaths, in all years together.
        cells: usize,
    },
    /// Fewer than two dates have births.
    #[error("key {key}: fewer than two dates have births")]
    FewBirths {
        /// The key whose history it is.
        key: usize,
    },
    /// The leading singular vector sums to 0, so `bx` cannot be scaled to sum to 1.
    #[error("schedule {schedule}: the ages' trends cancel, so `bx` cannot sum to 1")]
    NoCommonTrend {
        /// The first schedule of the key and sex.
        schedule: usize,
    },
    /// The equations of a Poisson fit have no solution.
    #[error("schedule {schedule}: the counts do not settle the model")]
    NotFitted {
        /// The first schedule of the key and sex.
        schedule: usize,
    },
    /// No `kt` reproduces a date's deaths or life expectancy.
    #[error("schedule {schedule}: no `kt` meets its deaths or life expectancy")]
    NotAdjusted {
        /// The schedule of that date.
        schedule: usize,
    },
    /// A forecast rate overflowed or ran down to 0.
    #[error("key {key}: a rate is beyond the range of a double by {year}")]
    OutOfRange {
        /// The key whose forecast failed.
        key: usize,
        /// The first year that is out of range.
        year: i32,
    },
}

impl From<Interrupted> for ForecastError {
    fn from(_: Interrupted) -> Self {
        ForecastError::Interrupted
    }
}

/// The cells that one key's model forecasts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout {
    /// One or two, in order; `None` in a table without sexes.
    pub sexes: Vec<Option<Sex>>,
    /// The lower bounds of the age groups.
    pub ages: Vec<i32>,
    /// The last observed year.
    pub last_year: i32,
    /// The years from one date to the next.
    pub spacing: i32,
}

impl Layout {
    /// From a table in which every date of `key` has the same sexes and ages.
    pub fn of(schedules: &Schedules, key: usize, last_year: i32, spacing: i32) -> Self {
        let first_date = schedules.dates_of_key(key).next().unwrap_or_default();
        let ages = schedules.ages(first_date.start).to_vec();
        Layout { sexes: first_date.map(|i| schedules.list[i].sex).collect(), ages, last_year, spacing }
    }

    /// The cells of one date.
    pub(crate) fn cells(&self) -> usize {
        self.sexes.len() * self.ages.len()
    }

    fn out_of_range(&self, key: usize, date: usize) -> ForecastError {
        ForecastError::OutOfRange { key, year: self.last_year + (date as i32 + 1) * self.spacing }
    }
}

/// Which futures to write.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Paths {
    /// The one path without random variation.
    Central,
    /// Random trajectories.
    Drawn {
        /// The same seed gives the same trajectories on any number of threads.
        seed: u64,
        /// The number of trajectories.
        count: usize,
    },
}

impl Paths {
    /// Fills `columns` by trajectory and then by key; key `i` has `rows[i]` rows in each trajectory. `job` gets
    /// the key, the seed and the trajectory unless the path is the central one, and its rows.
    fn fill<const N: usize>(
        self,
        rows: &[usize],
        columns: [&mut [f64]; N],
        workers: Workers,
        job: impl Fn(usize, Option<(u64, usize)>, [&mut [f64]; N]) -> Result<(), ForecastError> + Sync,
    ) -> Result<(), ForecastError> {
        let (seed, count) = match self {
            Paths::Central => (None, 1),
            Paths::Drawn { seed, count } => (Some(seed), count),
        };
        let all_rows = memory::collect((0..rows.len() * count).map(|item| rows[item % rows.len()]));
        workers.fill(&all_rows, columns, |_: &mut (), item, columns, _: &mut Vec<()>| {
            job(item % rows.len(), seed.map(|seed| (seed, item / rows.len())), columns)
        })?;
        Ok(())
    }
}
