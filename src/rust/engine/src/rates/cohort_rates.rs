//! The death rates that birth cohorts meet as they age through a table's years.

use std::ops::Range;

use crate::numerics::memory;
use crate::numerics::workers::Workers;
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::{carry_rates_to_the_top, Mortality, MortalityColumns};
use crate::rates::uncertainty::read_deaths;
use crate::{Error, Result};

/// A schedule, and the time for which its rates hold.
#[derive(Debug, Clone)]
pub struct Period {
    /// Its position in the table.
    pub schedule: usize,
    /// The calendar years.
    pub years: Range<i32>,
}

/// The people of one key and sex who were born in some years.
#[derive(Debug, Clone)]
pub struct Cohort {
    /// The years of birth, over which the births are spread evenly.
    pub born: Range<i32>,
    /// Its positions in [`Cohorts::periods`]. They have the same ages, follow one another, and cover its life.
    pub periods: Range<usize>,
}

/// Cohorts, and the table through which they are followed.
#[derive(Debug, Clone)]
pub struct Cohorts<'a> {
    /// The mortality of calendar years.
    pub mortality: Mortality<'a>,
    /// The person-years behind its rates, if their uncertainty is wanted.
    pub exposure: Option<&'a [f64]>,
    /// Its schedules, by key, sex and year.
    pub periods: Vec<Period>,
    /// Every cohort.
    pub list: Vec<Cohort>,
}

impl Cohorts<'_> {
    /// Writes each cohort's `mx`, `ax` and `exposure`.
    ///
    /// A rate is the mean of the periods' rates, weighted by the time that the cohort spends in the group in each.
    /// The open group counts as being as wide as the one before. `ax` is the same mean, or NaN where the grid's rule
    /// applies. `exposure` is that with which one observed rate would be as precise as the mean, or 0 if unknown.
    pub fn write_rates(&self, columns: [&mut [f64]; 3], workers: Workers) -> Result<()> {
        let sizes =
            memory::collect(self.periods.iter().map(|period| self.mortality.ages(period.schedule).len()));
        let starts =
            memory::collect(sizes.iter().scan(0, |next, size| Some(std::mem::replace(next, *next + size))));
        let [mut rates, mut years, mut variances] = [(); 3].map(|()| memory::filled(0.0, sizes.iter().sum()));
        let by_period = [&mut rates[..], &mut years[..], &mut variances[..]];
        workers.fill(&sizes, by_period, |table: &mut LifeTable, period, columns, _: &mut Vec<()>| {
            self.write_period(self.periods[period].schedule, table, columns)
        })?;

        let rows = memory::collect(self.list.iter().map(|cohort| sizes[cohort.periods.start]));
        workers.fill(&rows, columns, |_: &mut (), cohort, [mx, ax, exposure], _: &mut Vec<()>| {
            let cohort = &self.list[cohort];
            let ages = self.mortality.ages(self.periods[cohort.periods.start].schedule);
            for group in 0..ages.len() {
                let mut variance = 0.0;
                (mx[group], ax[group]) = (0.0, 0.0);
                for (period, share) in self.shares(cohort, closed_group(ages, group)) {
                    let cell = starts[period] + group;
                    mx[group] += share * rates[cell];
                    ax[group] += share * years[cell];
                    variance += share * share * variances[cell];
                }
                exposure[group] = if variance > 0.0 { mx[group] / variance } else { 0.0 };
            }
            Ok::<_, Error>(())
        })?;
        Ok(())
    }

    /// Given rates need no life table, so one year without deaths in the open group does no harm.
    fn write_period(
        &self,
        schedule: usize,
        table: &mut LifeTable,
        [mx, ax, variance]: [&mut [f64]; 3],
    ) -> Result<()> {
        let mortality = &self.mortality;
        let given_ax = || mortality.given_ax(schedule).unwrap_or_else(|| vec![f64::NAN; mx.len()]);
        if let MortalityColumns::Rates { mx: column, .. } = mortality.columns {
            column.read(&mortality.schedules, schedule, &mut table.mx);
            carry_rates_to_the_top(mortality.ages(schedule), &mut table.mx);
            ax.copy_from_slice(&given_ax());
        } else {
            mortality.life_table(schedule, table)?;
            match mortality.columns {
                MortalityColumns::Probabilities { .. } => ax.copy_from_slice(&given_ax()),
                _ => ax.copy_from_slice(&table.ax),
            }
        }
        mx.copy_from_slice(&table.mx);
        if let Some(exposure) = self.exposure {
            let mut deaths = Vec::new();
            read_deaths(mortality, schedule, exposure, &mut deaths);
            for ((variance, &mx), deaths) in variance.iter_mut().zip(&*mx).zip(deaths) {
                *variance = if deaths > 0.0 { mx * mx / deaths } else { 0.0 };
            }
        }
        Ok(())
    }

    /// The periods in which the cohort lives these ages, each with its share of that time.
    fn shares(&self, cohort: &Cohort, ages: Range<i32>) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (start, span, width) =
            (cohort.born.start + ages.start, cohort.born.end - cohort.born.start, ages.end - ages.start);
        let passed = self.periods[cohort.periods.clone()].partition_point(|period| period.years.end <= start);
        (cohort.periods.start + passed..cohort.periods.end)
            .take_while(move |&period| self.periods[period].years.start < start + span + width)
            .map(move |period| {
                let years = &self.periods[period].years;
                let lived = |year: i32| share_lived(year - start, span, width);
                (period, lived(years.end) - lived(years.start))
            })
    }
}

fn closed_group(ages: &[i32], group: usize) -> Range<i32> {
    let width = match ages.get(group + 1) {
        Some(next) => next - ages[group],
        None if group > 0 => ages[group] - ages[group - 1],
        None => 1,
    };
    ages[group]..ages[group] + width
}

/// The share of a cohort's parallelogram in the Lexis diagram that lies within `years` of its first corner.
fn share_lived(years: i32, span: i32, width: i32) -> f64 {
    let years = years.min(span + width);
    let triangle = |side: i32| f64::from(side.max(0)).powi(2) / 2.0;
    (triangle(years) - triangle(years - span) - triangle(years - width)) / f64::from(span * width)
}
