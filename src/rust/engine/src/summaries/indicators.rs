//! Summaries of a population's size and age structure.

use std::array::from_fn;

use crate::census::growth::growth_rate;
use crate::numerics::workers::{take_rows, Workers};
use crate::tables::schedules::{Schedules, Sex};
use crate::{Error, Result};

/// The number of indicators for each key and year.
pub const N_INDICATORS: usize = 10;

const WORKING_AGE: i32 = 15;
const OLD_AGE: i32 = 65;

/// NaN stands for a figure that the ages cannot give, or that would divide by nobody.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AgeStructure<const L: usize> {
    /// All people.
    pub total: [f64; L],
    /// The age that half of them are under.
    pub median_age: [f64; L],
    /// Those aged 65 and over, against all.
    pub share_65_plus: [f64; L],
    /// Those aged 65 and over, against those aged 15 to 64.
    pub old_age_dependency: [f64; L],
    /// Those under 15, against those aged 15 to 64.
    pub young_age_dependency: [f64; L],
}

impl<const L: usize> AgeStructure<L> {
    /// People are taken to be spread evenly within each closed group. Leaves running totals in `people`.
    #[inline(always)]
    pub fn of(ages: &[i32], people: &mut [f64]) -> Self {
        let (first, rest) = people.split_at_mut(L);
        let mut so_far: [f64; L] = from_fn(|lane| first[lane]);
        for lanes in rest.chunks_exact_mut(L) {
            so_far = from_fn(|lane| lanes[lane] + so_far[lane]);
            lanes.copy_from_slice(&so_far);
        }
        let open = ages.len() - 1;
        let up_to = |group: usize, lane: usize| if group == 0 { 0.0 } else { people[(group - 1) * L + lane] };
        let width = |group: usize| f64::from(ages[group + 1] - ages[group]);
        let younger_than = |age: i32| -> [f64; L] {
            let group = ages.partition_point(|&bound| bound <= age).saturating_sub(1);
            let part = match age - ages[group] {
                years if years <= 0 => 0.0,
                _ if group == open => f64::NAN,
                years => f64::from(years) / width(group),
            };
            from_fn(|lane| up_to(group, lane) + part * (up_to(group + 1, lane) - up_to(group, lane)))
        };
        let total: [f64; L] = from_fn(|lane| up_to(open + 1, lane));
        let median = |lane: usize| {
            let half = total[lane] / 2.0;
            let (mut group, mut above) = (0, open);
            while group < above {
                let middle = (group + above) / 2;
                (group, above) =
                    if up_to(middle + 1, lane) < half { (middle + 1, above) } else { (group, middle) };
            }
            if group == open {
                return f64::NAN;
            }
            let within = ratio(half - up_to(group, lane), up_to(group + 1, lane) - up_to(group, lane));
            f64::from(ages[group]) + within * width(group)
        };
        let (young, not_old) = (younger_than(WORKING_AGE), younger_than(OLD_AGE));
        AgeStructure {
            total,
            median_age: from_fn(median),
            share_65_plus: from_fn(|i| ratio(total[i] - not_old[i], total[i])),
            old_age_dependency: from_fn(|i| ratio(total[i] - not_old[i], not_old[i] - young[i])),
            young_age_dependency: from_fn(|i| ratio(young[i], not_old[i] - young[i])),
        }
    }

    /// One lane's population, births, deaths, migration, growth rate, median age, share aged 65 or more, old-age
    /// and young-age dependency, and men per woman. `earlier` is its population some `years` before.
    pub fn indicators(
        &self,
        lane: usize,
        [births, deaths, migration]: [f64; 3],
        (earlier, years): (f64, f64),
        [women, men]: [f64; 2],
    ) -> [f64; N_INDICATORS] {
        [
            self.total[lane],
            births,
            deaths,
            migration,
            growth_rate(earlier, self.total[lane], years),
            self.median_age[lane],
            self.share_65_plus[lane],
            self.old_age_dependency[lane],
            self.young_age_dependency[lane],
            ratio(men, women),
        ]
    }
}

/// NaN rather than infinity where there is nobody to divide by.
pub fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator > 0.0 {
        numerator / denominator
    } else {
        f64::NAN
    }
}

/// A table of people and, if it has them, their births, deaths and migration. The sexes of a date share a grid.
#[derive(Debug, Clone)]
pub struct Counts<'a> {
    /// The table's layout.
    pub schedules: Schedules<'a>,
    /// The people.
    pub population: &'a [f64],
    /// Births, deaths and net migration.
    pub flows: [Option<&'a [f64]>; 3],
}

impl Counts<'_> {
    /// Writes [`AgeStructure::indicators`] for each key and year.
    pub fn write_indicators(&self, columns: [&mut [f64]; N_INDICATORS], workers: Workers) -> Result<()> {
        let table = &self.schedules;
        let rows: Vec<usize> = (0..table.n_keys()).map(|key| table.dates_of_key(key).count()).collect();
        let job = |(people, values): &mut (Vec<f64>, Vec<f64>),
                   key,
                   mut columns: [&mut [f64]; N_INDICATORS],
                   _: &mut Vec<()>| {
            let mut previous = (f64::NAN, 0.0);
            for date in table.dates_of_key(key) {
                let ages = table.ages(date.start);
                let (mut women, mut men, mut flows) = (f64::NAN, f64::NAN, [0.0; 3]);
                people.clear();
                people.resize(ages.len(), 0.0);
                for schedule in date.clone() {
                    table.read(schedule, self.population, values);
                    people.iter_mut().zip(&*values).for_each(|(sum, value)| *sum += value);
                    match table.list[schedule].sex {
                        Some(Sex::Female) => women = values.iter().sum(),
                        Some(Sex::Male) => men = values.iter().sum(),
                        _ => {}
                    }
                    for (sum, column) in flows.iter_mut().zip(self.flows) {
                        *sum += column
                            .map_or(f64::NAN, |column| table.rows(schedule).map(|row| column[row]).sum());
                    }
                }
                let structure = AgeStructure::<1>::of(ages, people);
                let ([total], year) = (structure.total, f64::from(table.list[date.start].year.unwrap_or(0)));
                let row = structure.indicators(0, flows, (previous.0, year - previous.1), [women, men]);
                take_rows(&mut columns, 1).into_iter().zip(row).for_each(|(cell, value)| cell[0] = value);
                previous = (total, year);
            }
            Ok::<_, Error>(())
        };
        workers.fill_costly(100, &rows, columns, job).map(|_| ())
    }
}
