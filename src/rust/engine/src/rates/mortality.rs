//! Mortality tables, in any of their forms, turned into life tables.

use crate::numerics::memory;
use crate::numerics::workers::Workers;
use crate::rates::life_table::{Contradiction, LifeTable};
use crate::rates::survivors::Survivors;
use crate::tables::schedules::{Schedules, Sex};
use crate::{Error, Result};

/// Above this age, observed rates may be zero or missing because almost nobody is alive.
pub const LAST_WELL_OBSERVED_AGE: i32 = 95;

/// Rates as they are, or as events and the years of exposure to them.
#[derive(Debug, Clone, Copy)]
pub enum RateColumns<'a> {
    /// Events per person-year.
    Rates(&'a [f64]),
    /// The rate is `events / exposure`.
    Counts {
        /// Deaths or births.
        events: &'a [f64],
        /// Person-years.
        exposure: &'a [f64],
    },
}

impl RateColumns<'_> {
    /// Replaces `rates` by a schedule's own, in order of age.
    pub fn read(&self, schedules: &Schedules, schedule: usize, rates: &mut Vec<f64>) {
        match *self {
            RateColumns::Rates(column) => schedules.read(schedule, column, rates),
            RateColumns::Counts { events, exposure } => {
                rates.clear();
                rates.extend(schedules.rows(schedule).map(|row| events[row] / exposure[row]));
            }
        }
    }
}

/// What becomes of each cohort in one step, by the age group that it reaches. The first is born in the step, and the
/// last is made of the last two groups at its start.
#[derive(Debug, Clone, Copy)]
pub enum CohortColumn<'a> {
    /// The share that survives.
    Surviving(&'a [f64]),
    /// The share that dies.
    Dying(&'a [f64]),
}

impl CohortColumn<'_> {
    /// Replaces `ratios` by a schedule's survival ratios: the newborns', then one for each group by age at the start.
    pub fn read_ratios(&self, schedules: &Schedules, schedule: usize, ratios: &mut Vec<f64>) {
        let (CohortColumn::Surviving(column) | CohortColumn::Dying(column)) = *self;
        schedules.read(schedule, column, ratios);
        if let CohortColumn::Dying(_) = self {
            ratios.iter_mut().for_each(|share| *share = 1.0 - *share);
        }
        ratios.extend(ratios.last().copied());
    }
}

/// The forms in which mortality can be given.
#[derive(Debug, Clone, Copy)]
pub enum MortalityColumns<'a> {
    /// `sx`, after a row of negative age for the newborns. NaN in the open group pools it with the one before.
    SurvivalRatios(&'a [f64]),
    /// `sx` or `qx` by age reached, on two or more groups of one width from 0.
    ByAgeReached(CohortColumn<'a>),
    /// `Lx`.
    PersonYears {
        /// The years lived in each group.
        person_years: &'a [f64],
        /// The survivors to each group's start; else they are interpolated.
        lx: Option<&'a [f64]>,
    },
    /// Death rates.
    Rates {
        /// Deaths per person-year.
        mx: RateColumns<'a>,
        /// The mean years lived in a group by those who die in it. NaN leaves it to the grid's rule.
        ax: Option<&'a [f64]>,
    },
    /// Probabilities of dying.
    Probabilities {
        /// The probability of dying in each group.
        qx: &'a [f64],
        /// The mean years lived in a group by those who die in it. NaN leaves it to the grid's rule.
        ax: Option<&'a [f64]>,
    },
    /// `lx` or `dx`.
    Survivors {
        /// The column, and any `ex` or `Tx` beside it.
        survivors: Survivors<'a>,
        /// The mean years lived in a group by those who die in it. NaN leaves it to the grid's rule.
        ax: Option<&'a [f64]>,
    },
    /// `ex`.
    Expectancies {
        /// The years that those who reach each group have left.
        ex: &'a [f64],
        /// The mean years lived in a group by those who die in it. NaN leaves it to the grid's rule.
        ax: Option<&'a [f64]>,
    },
}

/// A table of mortality.
#[derive(Debug, Clone)]
pub struct Mortality<'a> {
    /// The table's layout.
    pub schedules: Schedules<'a>,
    /// Its values.
    pub columns: MortalityColumns<'a>,
    /// The radix of `Lx`; else its first `lx`, else a power of ten.
    pub radix: Option<f64>,
}

impl Mortality<'_> {
    /// Writes `mx`, `ax`, `qx`, `lx`, `dx`, `Lx`, `Tx` and `ex` of every schedule.
    ///
    /// Fails as [`Self::life_table`] does, at the first schedule that has no life table.
    pub fn write_life_tables(&self, radix: f64, columns: [&mut [f64]; 8], workers: Workers) -> Result<()> {
        let rows: Vec<usize> = memory::collect((0..self.schedules.list.len()).map(|i| self.ages(i).len()));
        workers.fill(&rows, columns, |table: &mut LifeTable, schedule, columns, _: &mut Vec<()>| {
            self.life_table(schedule, table)?;
            table.write(radix, columns);
            Ok::<_, Error>(())
        })?;
        Ok(())
    }

    /// A schedule's ages, without the row for newborns.
    pub fn ages(&self, schedule: usize) -> &[i32] {
        let ages = self.schedules.ages(schedule);
        &ages[usize::from(ages[0] < 0)..]
    }

    /// The sex whose rule for infants applies.
    pub fn sex(&self, schedule: usize) -> Sex {
        self.schedules.list[schedule].sex.unwrap_or(Sex::Female)
    }

    /// Makes `table` the schedule's life table. Fails if nobody dies in the open group, or if `Lx` or `sx` is
    /// impossible.
    pub fn life_table(&self, schedule: usize, table: &mut LifeTable) -> Result<()> {
        let ages = self.ages(schedule);
        table.set_ages(ages);
        let given_ax = self.given_ax(schedule);
        match self.columns {
            MortalityColumns::Rates { mx, .. } => {
                mx.read(&self.schedules, schedule, &mut table.mx);
                carry_rates_to_the_top(ages, &mut table.mx);
                table.complete_from_rates(self.sex(schedule), given_ax.as_deref());
            }
            MortalityColumns::Probabilities { qx, .. } => {
                self.schedules.read(schedule, qx, &mut table.qx);
                carry_rates_to_the_top(ages, &mut table.qx);
                table.complete_from_probabilities(self.sex(schedule), given_ax.as_deref());
            }
            MortalityColumns::Survivors { survivors, .. } => {
                survivors.complete(&self.schedules, schedule, self.sex(schedule), given_ax.as_deref(), table);
            }
            MortalityColumns::Expectancies { ex, .. } => {
                let mut ex: Vec<f64> = self.schedules.rows(schedule).map(|row| ex[row]).collect();
                carry_rates_to_the_top(ages, &mut ex);
                table.complete_from_expectancies(self.sex(schedule), given_ax.as_deref(), ex);
            }
            MortalityColumns::SurvivalRatios(_)
            | MortalityColumns::ByAgeReached(_)
            | MortalityColumns::PersonYears { .. } => self.life_table_from_person_years(schedule, table)?,
        }
        let open = ages.len() - 1;
        if table.mx[open] > 0.0 && table.ax[open].is_finite() {
            Ok(())
        } else {
            Err(Error::OpenGroupNeverDies { schedule, age: ages[open] })
        }
    }

    pub(crate) fn given_ax(&self, schedule: usize) -> Option<Vec<f64>> {
        match self.columns {
            MortalityColumns::Rates { ax, .. }
            | MortalityColumns::Probabilities { ax, .. }
            | MortalityColumns::Survivors { ax, .. }
            | MortalityColumns::Expectancies { ax, .. } => {
                ax.map(|ax| self.schedules.rows(schedule).map(|row| ax[row]).collect())
            }
            _ => None,
        }
    }

    fn life_table_from_person_years(&self, schedule: usize, table: &mut LifeTable) -> Result<()> {
        let radix = self.person_years(schedule, &mut table.person_years)?;
        table.person_years.iter_mut().for_each(|years| *years /= radix);
        if let MortalityColumns::PersonYears { lx: Some(lx), .. } = self.columns {
            self.schedules.read(schedule, lx, &mut table.lx);
            table.lx.iter_mut().for_each(|alive| *alive /= radix);
        } else {
            table.interpolate_survivors();
        }
        table.complete_from_person_years().map_err(|Contradiction(group)| {
            Error::SurvivorsContradictPersonYears { schedule, age: self.ages(schedule)[group] }
        })
    }

    /// Reads `Lx` from a table of `Lx` or `sx`, and returns its radix. By age reached, an open group above
    /// [`LAST_WELL_OBSERVED_AGE`] in which nobody dies takes the last ratio below 1.
    pub(crate) fn person_years(&self, schedule: usize, values: &mut Vec<f64>) -> Result<f64> {
        let ages = self.ages(schedule);
        let (column, lx) = match self.columns {
            MortalityColumns::PersonYears { person_years, lx } => (person_years, lx),
            MortalityColumns::SurvivalRatios(sx) => {
                self.schedules.read(schedule, sx, values);
                return person_years_from_ratios(schedule, ages, values).map(|()| 1.0);
            }
            MortalityColumns::ByAgeReached(column) => {
                column.read_ratios(&self.schedules, schedule, values);
                let open = ages.len() - 1;
                if ages[open] > LAST_WELL_OBSERVED_AGE {
                    let last_mortal = values.iter().copied().rfind(|&ratio| ratio < 1.0);
                    values[open..].fill(last_mortal.unwrap_or(1.0));
                }
                return person_years_from_ratios(schedule, ages, values).map(|()| 1.0);
            }
            _ => unreachable!("only Lx and sx give person-years without a life table"),
        };
        self.schedules.read(schedule, column, values);
        let width = |group: usize| f64::from(ages[group + 1] - ages[group]);
        let first_lx = lx.zip(self.schedules.rows(schedule).next()).map(|(lx, row)| lx[row]);
        let radix = match self.radix.or(first_lx) {
            Some(radix) if radix > 0.0 => radix,
            None if ages[0] == 0 && ages.len() > 1 && values[0] > 0.0 => {
                power_of_ten_from(values[0] / width(0))
            }
            _ => return Err(Error::RadixUnknown { schedule, age: ages[0] }),
        };
        let mut alive = radix;
        for group in 0..ages.len() - 1 {
            let height = values[group] / width(group);
            // Rounding shows only where the width changes: equal widths round alike.
            let slack = if group > 0 && width(group) != width(group - 1) { 1e-5 } else { 1e-12 };
            if height > alive + slack * radix {
                return Err(Error::SurvivalAboveOne { schedule, age: ages[group], value: height / alive });
            }
            alive = height;
        }
        Ok(radix)
    }
}

/// The power of ten that puts `value` over it in `(0.1, 1]`.
pub(crate) fn power_of_ten_from(value: f64) -> f64 {
    10f64.powi((value.log10() - 1e-12).ceil() as i32)
}

pub(crate) fn is_observed(rate: f64) -> bool {
    rate > 0.0 && rate.is_finite()
}

/// Above [`LAST_WELL_OBSERVED_AGE`], a zero or missing rate takes the last positive one before it.
pub(crate) fn carry_rates_to_the_top(ages: &[i32], rates: &mut [f64]) {
    for i in ages.partition_point(|&age| age <= LAST_WELL_OBSERVED_AGE)..ages.len() {
        if !is_observed(rates[i]) {
            rates[i] = rates[..i].iter().copied().rfind(|&rate| is_observed(rate)).unwrap_or(0.0);
        }
    }
}

/// Turns the newborns' ratio and one ratio per group into `Lx` with a radix of 1, in place.
pub fn person_years_from_ratios(schedule: usize, ages: &[i32], values: &mut Vec<f64>) -> Result<()> {
    let width = ages[1] - ages[0];
    if let Some(pair) = ages.windows(2).find(|pair| pair[1] - pair[0] != width) {
        return Err(Error::UnevenSurvivalRatios { schedule, age: pair[0] });
    }
    let open = ages.len() - 1;
    let staying = values.pop().filter(|ratio| !ratio.is_nan()).unwrap_or(values[open]);
    if staying >= 1.0 {
        return Err(Error::OpenGroupNeverDies { schedule, age: ages[open] });
    }
    values[0] *= f64::from(width);
    (1..=open).for_each(|group| values[group] *= values[group - 1]);
    values[open] /= 1.0 - staying;
    Ok(())
}
