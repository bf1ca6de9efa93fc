//! One life table for women and men together.

use crate::numerics::memory;
use crate::numerics::workers::Workers;
use crate::rates::life_table::{Contradiction, LifeTable};
use crate::rates::mortality::Mortality;
use crate::{Error, Result};

/// Two schedules with the same ages. One that is already for both sexes stands in both places.
#[derive(Debug, Clone, Copy)]
pub struct Pair {
    /// The women's schedule.
    pub female: usize,
    /// The men's schedule.
    pub male: usize,
    /// Males per female at the first age.
    pub sex_ratio: f64,
}

/// Writes the columns of [`Mortality::write_life_tables`] for each pair, from the sums of its `lx` and its `Lx`.
///
/// Fails at the first schedule that has no life table.
pub fn write_life_tables(
    mortality: &Mortality,
    pairs: &[Pair],
    radix: f64,
    columns: [&mut [f64]; 8],
    workers: Workers,
) -> Result<()> {
    let rows = memory::collect(pairs.iter().map(|pair| mortality.ages(pair.female).len()));
    workers.fill(&rows, columns, |[both, men]: &mut [LifeTable; 2], pair, columns, _: &mut Vec<()>| {
        let Pair { female, male, sex_ratio } = pairs[pair];
        mortality.life_table(female, both)?;
        if male != female {
            mortality.life_table(male, men)?;
            for (sums, added) in [(&mut both.lx, &men.lx), (&mut both.person_years, &men.person_years)] {
                for (sum, added) in sums.iter_mut().zip(added) {
                    *sum = (*sum + sex_ratio * added) / (1.0 + sex_ratio);
                }
            }
            both.complete_from_person_years().map_err(|Contradiction(group)| {
                Error::SurvivorsContradictPersonYears { schedule: female, age: mortality.ages(female)[group] }
            })?;
        }
        both.write(radix, columns);
        Ok::<_, Error>(())
    })?;
    Ok(())
}
