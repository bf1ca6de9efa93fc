//! The headline figures of tables of rates, as they are or under a variant.

use serde::Deserialize;

use crate::ccm::leslie::net_reproduction;
use crate::numerics::memory;
use crate::numerics::workers::Workers;
use crate::rates::basis::AgeBasis;
use crate::rates::fertility::{level_and_mean_age, Fertility};
use crate::rates::life_table::LifeTable;
use crate::rates::migration::{Migration, MigrationForm};
use crate::rates::mortality::Mortality;
use crate::rates::step_rates::{StepRates, Unit};
use crate::rates::survival::{OpenGroup, Survival};
use crate::rates::variant::{StuckFertility, Variant};
use crate::tables::ages::Groups;
use crate::tables::schedules::{Schedules, Sex};
use crate::{Error, Result};

/// What all rows share.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Settings {
    /// The year from which variants count.
    pub launch: i32,
    /// The years in a step of the projection.
    pub width: i32,
    /// The share by which low and high migration differ from the table.
    pub migration_change: f64,
}

/// Tables of rates, and the rows to sum them up in. The last three fields have an element for each row.
#[derive(Debug, Clone)]
pub struct Assumptions<'a> {
    /// Needed for a variant at replacement.
    pub mortality: Option<Mortality<'a>>,
    /// `None` if no figures of it are wanted.
    pub fertility: Option<Fertility<'a>>,
    /// Only its counts are read.
    pub migration: Option<Migration<'a>>,
    /// The launch and the step.
    pub settings: Settings,
    /// The keys in the tables.
    pub units: Vec<Unit>,
    /// The years in which the schedules are to hold.
    pub years: &'a [i32],
    /// The variants.
    pub variants: Vec<Variant>,
}

#[derive(Default)]
struct Scratch {
    life_table: LifeTable,
    survival: Survival,
    rates: Vec<f64>,
}

impl Assumptions<'_> {
    /// Writes the women's and the men's life expectancy at birth, the total fertility rate, the mean age at birth
    /// and a step's net migrants; NaN where no schedule holds. The `unit` of a [`StuckFertility`] is its row.
    ///
    /// Fails if a schedule of mortality has no life table from birth.
    pub fn write(&self, columns: [&mut [f64]; 5], workers: Workers) -> Result<Vec<StuckFertility>> {
        let rows = memory::filled(1, self.units.len());
        workers.fill(
            &rows,
            columns,
            |scratch: &mut Scratch, row, [women, men, tfr, mean_age, migrants], stuck| {
                women[0] = self.life_expectancy(row, Sex::Female, &mut scratch.life_table)?;
                men[0] = self.life_expectancy(row, Sex::Male, &mut scratch.life_table)?;
                (tfr[0], mean_age[0]) = self.births(row, scratch, stuck)?;
                migrants[0] = self.migrants(row);
                Ok::<_, Error>(())
            },
        )
    }

    fn mortality_of(&self, row: usize, sex: Sex) -> Option<(&Mortality<'_>, usize)> {
        let table = self.mortality.as_ref()?;
        let year = if self.variants[row].holds_mortality() { self.settings.launch } else { self.years[row] };
        Some((table, in_force(&table.schedules, self.units[row].mortality, year, sex)?))
    }

    fn life_expectancy(&self, row: usize, sex: Sex, life_table: &mut LifeTable) -> Result<f64> {
        let Some((table, schedule)) = self.mortality_of(row, sex) else { return Ok(f64::NAN) };
        match table.ages(schedule)[0] {
            0 => table.life_table(schedule, life_table).map(|()| life_table.life_expectancy()),
            age => Err(Error::MortalityStartsLate { schedule, age }),
        }
    }

    /// The total fertility rate and the mean age at birth.
    fn births(
        &self,
        row: usize,
        scratch: &mut Scratch,
        stuck: &mut Vec<StuckFertility>,
    ) -> Result<(f64, f64)> {
        let (variant, Settings { launch, width, .. }) = (self.variants[row], self.settings);
        let year = if variant.holds_fertility() { launch } else { self.years[row] };
        let found = self.fertility.as_ref().and_then(|table| {
            Some((table, in_force(&table.schedules, self.units[row].fertility, year, Sex::Female)?))
        });
        let Some((table, schedule)) = found else { return Ok((f64::NAN, f64::NAN)) };
        table.read_rates(schedule, &mut scratch.rates);
        let grid = table.schedules.grid(schedule);
        let end = grid.closed_end(width);
        let (tfr, mut mean_age) = level_and_mean_age(grid.ages, end, &scratch.rates);
        if table.basis == AgeBasis::AgeReached {
            // On average the births come half a step, which is half a group, before the age is reached.
            mean_age -= f64::from(end - grid.ages[grid.ages.len() - 1]) / 2.0;
        }
        let years = year - launch..year - launch + 1;
        stuck.extend(variant.is_stuck(tfr, years.clone()).then_some(StuckFertility { unit: row, year, tfr }));
        let nrr = if variant.is_at_replacement() {
            self.daughters(row, table, schedule, scratch)?
        } else {
            f64::NAN
        };
        let tfr = tfr * variant.fertility_factor(tfr, nrr, years);
        Ok((tfr, if tfr > 0.0 { mean_age } else { f64::NAN }))
    }

    /// The net reproduction rate of a schedule of fertility, on groups as wide as a step.
    fn daughters(
        &self,
        row: usize,
        table: &Fertility,
        schedule: usize,
        scratch: &mut Scratch,
    ) -> Result<f64> {
        let Some((mortality, of_women)) = self.mortality_of(row, Sex::Female) else { return Ok(f64::NAN) };
        let (width, ages) = (self.settings.width, mortality.ages(of_women));
        let groups = Groups { width, count: ((ages[ages.len() - 1] / width) as usize + 1).max(2) };
        let (mut ratios, mut fertility) = (vec![0.0; groups.count + 1], vec![0.0; groups.count + 1]);
        scratch.survival.fill(mortality, of_women, groups, OpenGroup::Pooled, &mut ratios)?;
        table.fill(schedule, groups, &mut scratch.rates, &mut fertility)?;
        let rates = StepRates {
            survival: [&ratios, &ratios],
            fertility: &fertility[..groups.count],
            fertility_basis: table.basis,
            srb: [fertility[groups.count]],
            migration: [&[], &[]],
            migration_form: MigrationForm::default(),
        };
        Ok(net_reproduction(&rates, width))
    }

    fn migrants(&self, row: usize) -> f64 {
        let Some(table) = &self.migration else { return f64::NAN };
        let level = self.variants[row].migration_level(self.settings.migration_change);
        let [women, men] = [Sex::Female, Sex::Male]
            .map(|sex| in_force(&table.schedules, self.units[row].migration, self.years[row], sex));
        // A schedule without a sex is found for both, and counts once.
        let schedules = women.into_iter().chain(men.filter(|_| men != women));
        let counts = schedules.map(|schedule| table.net_count(schedule, self.settings.width, level));
        counts.reduce(|women, men| women + men).unwrap_or(f64::NAN)
    }
}

/// The last schedule of a key and sex that has begun by `year`.
fn in_force(table: &Schedules, key: usize, year: i32, sex: Sex) -> Option<usize> {
    let of_key = table.of_key(key);
    let begun = table.list[of_key.clone()].partition_point(|schedule| schedule.year.unwrap_or(year) <= year);
    (of_key.start..of_key.start + begun).rfind(|&schedule| table.list[schedule].sex.unwrap_or(sex) == sex)
}
