//! Carries a table to a higher open age, by dividing its open group as a life table does.

mod kannisto;

use serde::Deserialize;

use crate::numerics::memory;
use crate::numerics::workers::Workers;
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::Mortality;
use crate::tables::schedules::Schedules;
use crate::{Error, Result};
use kannisto::expectancy;
pub use kannisto::Remarks;

/// What a column holds, which decides its values in the new groups.
///
/// The first five need a life table on the column's own age groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    /// `mx`.
    DeathRate,
    /// `qx`.
    Probability,
    /// `ax`. Where it is NaN in a closed group, the life table's is filled in.
    YearsOfTheDying,
    /// `ex`.
    Expectancy,
    /// `lx` at every age, on the scale of the `Lx` that is given in its place.
    SurvivorsOfPersonYears,
    /// `lx`.
    Survivors,
    /// `Tx`.
    YearsLeft,
    /// A count that is shared out by `dx`.
    Deaths,
    /// A count that is shared out by `Lx`.
    People,
    /// A rate or a ratio that holds at every age of the open group.
    Level,
}

/// A table, and the mortality that divides its open groups.
#[derive(Debug, Clone)]
pub struct Extension<'a> {
    /// The table's layout. Each schedule has a closed group, whose width leads from its open age to `open_age`.
    pub schedules: Schedules<'a>,
    /// The new open age, which no schedule's exceeds.
    pub open_age: i32,
    /// The life tables. Each starts at or below the open age that it divides, and has a closed group.
    pub mortality: Mortality<'a>,
    /// For each schedule, the one of `mortality` that serves it.
    pub serving: Vec<usize>,
}

#[derive(Debug, Default)]
struct Scratch {
    given: LifeTable,
    extended: LifeTable,
    values: Vec<f64>,
}

impl Extension<'_> {
    /// Writes a column on the new groups. Returns the schedules of `mortality` that were not extended in the
    /// ordinary way, and fails at the first that has no life table.
    pub fn write_column(
        &self,
        quantity: Quantity,
        column: &[f64],
        result: &mut [f64],
        workers: Workers,
    ) -> Result<Vec<(usize, Remarks)>> {
        let new_ages = |schedule| continued(self.schedules.ages(schedule), self.open_age);
        let rows: Vec<usize> = memory::collect((0..self.serving.len()).map(|i| new_ages(i).len()));
        workers.fill(&rows, [result], |scratch: &mut Scratch, schedule, [result], remarked: &mut Vec<_>| {
            let Scratch { given, extended, values } = scratch;
            let source = self.serving[schedule];
            self.mortality.life_table(source, given)?;
            self.schedules.read(schedule, column, values);
            let ages = continued(given.ages(), self.open_age);
            let table = if ages.len() > given.ages().len() && result.len() > values.len() {
                let remarks = kannisto::extend(given, &ages, self.mortality.sex(source), extended);
                remarked.extend((remarks != Remarks::default()).then_some((source, remarks)));
                extended
            } else {
                given
            };
            write_schedule(quantity, values, table, &new_ages(schedule), result);
            Ok::<_, Error>(())
        })
    }
}

/// `ages`, and further groups as wide as the last closed one until `open_age` is reached.
fn continued(ages: &[i32], open_age: i32) -> Vec<i32> {
    let mut all = ages.to_vec();
    while let [.., before, last] = all[..] {
        if last >= open_age {
            break;
        }
        all.push(2 * last - before);
    }
    all
}

fn write_schedule(quantity: Quantity, values: &[f64], table: &LifeTable, ages: &[i32], result: &mut [f64]) {
    let open = values.len() - 1;
    result[..=open].copy_from_slice(values);
    if quantity == Quantity::SurvivorsOfPersonYears {
        let radix = values.iter().sum::<f64>() / table.life_expectancy();
        result.iter_mut().zip(&table.lx).for_each(|(result, alive)| *result = radix * alive);
        return;
    }
    if quantity == Quantity::YearsOfTheDying {
        result.iter_mut().zip(&table.ax).filter(|(ax, _)| ax.is_nan()).for_each(|(ax, &own)| *ax = own);
    }
    if ages.len() == values.len() {
        return;
    }
    let (whole, parts) = (values[open], &mut result[open..]);
    match quantity {
        Quantity::DeathRate => parts.copy_from_slice(&table.mx[open..]),
        Quantity::Probability => parts.copy_from_slice(&table.qx[open..]),
        Quantity::YearsOfTheDying => parts.copy_from_slice(&table.ax[open..]),
        Quantity::Expectancy => (open..).zip(parts).for_each(|(group, ex)| *ex = expectancy(table, group)),
        Quantity::Level => parts.fill(whole),
        _ => {
            let by_deaths = matches!(quantity, Quantity::Survivors | Quantity::Deaths);
            write_shares_above(table, &ages[open..], by_deaths, parts);
            if matches!(quantity, Quantity::Deaths | Quantity::People) {
                (1..parts.len()).for_each(|i| parts[i - 1] = (parts[i - 1] - parts[i]).max(0.0));
            }
            parts.iter_mut().for_each(|part| *part *= whole);
        }
    }
}

/// The share of the deaths, or else of the person-years, above the first of `ages` that lies above each of them.
/// Inside a group of `table`, both decline at its death rate.
fn write_shares_above(table: &LifeTable, ages: &[i32], by_deaths: bool, shares: &mut [f64]) {
    let bounds = table.ages();
    let above = |group: usize| if by_deaths { 1.0 } else { expectancy(table, group) };
    // Survival is counted from here, because the table's own `lx` may have run down to 0.
    let (mut group, mut alive) = (bounds.partition_point(|&bound| bound <= ages[0]) - 1, 1.0);
    for (share, &age) in shares.iter_mut().zip(ages) {
        while bounds.get(group + 1).is_some_and(|&next| next <= age) {
            (group, alive) = (group + 1, alive * (1.0 - table.qx[group]));
        }
        *share = alive * above(group);
        if age > bounds[group] {
            let rate = table.mx[group].max(1e-100);
            let gone_by = |age: i32| -(-rate * f64::from(age - bounds[group])).exp_m1();
            let later = alive * (1.0 - table.qx[group]) * above(group + 1);
            *share -= (*share - later) * gone_by(age) / gone_by(bounds[group + 1]);
        }
    }
    let all = shares[0];
    shares.iter_mut().for_each(|share| *share = if all > 0.0 { *share / all } else { 0.0 });
    shares[0] = 1.0;
}
