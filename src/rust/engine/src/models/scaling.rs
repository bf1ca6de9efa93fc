//! Rates scaled to meet a total fertility rate or a life expectancy.

use serde::Serialize;

use crate::numerics::dot::dot;
use crate::numerics::workers::{Interrupted, Workers};
use crate::rates::fertility::Fertility;
use crate::rates::life_table::level::{Level, Reach};
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::{carry_rates_to_the_top, Mortality, MortalityColumns};
use crate::rates::survivors::Survivors;
use crate::tables::schedules::{LastGroup, Sex};

/// Why rates cannot be scaled.
///
/// `schedule` counts from 0 in the table of rates, and `target` among the targets.
#[derive(Debug, Clone, PartialEq, Serialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum ScalingError {
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// No scaling of the schedule meets the target.
    #[error("target {target} lies outside {low} to {high}")]
    Unreachable {
        /// The target that is out of reach.
        target: usize,
        /// The lowest value that can be met.
        low: f64,
        /// The highest value that can be met.
        high: f64,
    },
    /// A fertility schedule has one group of unknown width, and so no total.
    #[error("fertility schedule {schedule}: its one group, at {age}, has no known width")]
    WidthUnknown {
        /// The schedule at fault.
        schedule: usize,
        /// The lower bound of the age group.
        age: i32,
    },
    /// The rates themselves are at fault.
    #[error(transparent)]
    #[serde(untagged)]
    Rates(#[from] crate::Error),
}

impl From<Interrupted> for ScalingError {
    fn from(_: Interrupted) -> Self {
        ScalingError::Interrupted
    }
}

/// One schedule of the result.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// The schedule that it is made from.
    pub schedule: usize,
    /// The sex whose rule for infants applies to it.
    pub sex: Sex,
    /// The total fertility rate or life expectancy to meet.
    ///
    /// `None` leaves the rates as they are.
    pub value: Option<f64>,
}

/// Writes `fx` for every target: its schedule times the factor that makes `sum(n fx)` the target's value.
///
/// Fails with [`ScalingError::Unreachable`] if the value is negative, takes a rate above 1 or needs births where
/// there are none, and with [`ScalingError::WidthUnknown`] if the schedule has no total.
pub fn scale_fertility(
    fertility: &Fertility,
    targets: &[Target],
    columns: [&mut [f64]; 1],
    workers: Workers,
) -> Result<(), ScalingError> {
    let schedules = &fertility.schedules;
    let rows: Vec<usize> = targets.iter().map(|target| schedules.ages(target.schedule).len()).collect();
    workers.fill(&rows, columns, |rates: &mut Vec<f64>, target, [fx], _: &mut Vec<()>| {
        let Target { schedule, value, .. } = targets[target];
        fertility.read_rates(schedule, rates);
        let grid = schedules.grid(schedule);
        if let (&[age], LastGroup::Unstated | LastGroup::Open) = (grid.ages, grid.last) {
            return Err(ScalingError::WidthUnknown { schedule, age });
        }
        let total = dot(&grid.closed_widths(), rates);
        // No woman gives birth more than once a year, and a projection refuses rates that say so.
        let peak = rates.iter().copied().fold(0.0, f64::max);
        let high = if peak > 0.0 { (total / peak).max(total) } else { 0.0 };
        match value {
            Some(value) if !(0.0..=high).contains(&value) => {
                return Err(ScalingError::Unreachable { target, low: 0.0, high });
            }
            Some(value) if value != total => {
                let scaled = |rate: f64| (rate / total * value).min(peak.max(1.0));
                fx.iter_mut().zip(&*rates).for_each(|(fx, &rate)| *fx = scaled(rate));
            }
            _ => fx.copy_from_slice(rates),
        }
        Ok(())
    })?;
    Ok(())
}

#[derive(Default)]
struct Scratch {
    table: LifeTable,
    rates: Vec<f64>,
    response: Vec<f64>,
}

/// Writes `mx` and `ax` for every target. `response` is a column of the table that says how fast each age's log
/// rate moves, as Lee and Carter's `bx` does; without it all move alike.
///
/// The rates become `mx exp(k response)`, with the `k` that meets the life expectancy. Fails with
/// [`ScalingError::Unreachable`] if none does, and with [`ScalingError::Rates`] if the schedule gives no life table
/// from birth.
pub fn scale_mortality(
    mortality: &Mortality,
    response: Option<&[f64]>,
    targets: &[Target],
    columns: [&mut [f64]; 2],
    workers: Workers,
) -> Result<(), ScalingError> {
    let rows: Vec<usize> = targets.iter().map(|target| mortality.ages(target.schedule).len()).collect();
    workers.fill_costly(20, &rows, columns, |scratch: &mut Scratch, target, [mx, ax], _: &mut Vec<()>| {
        let Target { schedule, sex, value } = targets[target];
        let (ages, table) = (mortality.ages(schedule), &mut scratch.table);
        if ages[0] > 0 {
            return Err(crate::Error::MortalityStartsLate { schedule, age: ages[0] }.into());
        }
        mortality.life_table(schedule, table)?;
        scratch.rates.clone_from(&table.mx);
        carry_rates_to_the_top(ages, &mut scratch.rates);
        // Person-years come back from the rates only with the `ax` that they imply.
        let given_ax = match mortality.columns {
            MortalityColumns::SurvivalRatios(_)
            | MortalityColumns::ByAgeReached(_)
            | MortalityColumns::Survivors { survivors: Survivors { remaining: Some(_), .. }, .. }
            | MortalityColumns::PersonYears { .. } => Some(table.ax.clone()),
            _ => mortality.given_ax(schedule),
        };
        match response {
            Some(column) => mortality.schedules.read(schedule, column, &mut scratch.response),
            None => scratch.response.resize(ages.len(), 1.0),
        }
        let level =
            Level { rates: &scratch.rates, response: &scratch.response, sex, ax: given_ax.as_deref() };
        if let Some(value) = value {
            level.meet(value, table).map_err(|Reach { low, high }| ScalingError::Unreachable {
                target,
                low,
                high,
            })?;
        } else {
            level.life_expectancy(0.0, table);
        }
        mx.copy_from_slice(&table.mx);
        ax.copy_from_slice(&table.ax);
        Ok::<_, ScalingError>(())
    })?;
    Ok(())
}
