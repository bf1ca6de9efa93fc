//! Migration tables on the population's age groups.

mod level;
mod schedule;

pub use level::MigrationLevel;
pub use schedule::RogersCastro;

use crate::rates::basis::AgeBasis;
use crate::rates::timeline::steps_in;
use crate::tables::ages::Groups;
use crate::tables::schedules::{LastGroup, Schedules};

/// Whether a table has ages, or totals to be spread by the default [`RogersCastro`] schedule.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    /// A value for each age group.
    #[default]
    ByAge,
    /// One value for all ages.
    Totals,
}

/// Whether a table keeps immigrants and emigrants apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Flows {
    /// A step has a block of net counts and a block of net rates.
    #[default]
    Net,
    /// The counts are `immigration - emigration`, the rates `-emigration_rate`, and a third block is `immigration`.
    Gross,
}

/// How a step is to read its migration. The default is net migration by age.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct MigrationForm {
    /// Whether a net rate applies to its own group or to everybody.
    pub detail: Detail,
    /// What the ages mean.
    pub basis: AgeBasis,
    /// Whether the flows are net or gross.
    pub flows: Flows,
}

impl MigrationForm {
    /// How many numbers each group has in a step.
    pub fn blocks(self) -> usize {
        match self.flows {
            Flows::Net => 2,
            Flows::Gross => 3,
        }
    }
}

/// The forms in which migration can be given. Counts are for one step, or for the schedule's period; rates are per
/// person per year. Counts and rates add up, and a column that is absent counts as 0.
#[derive(Debug, Clone, Copy)]
pub enum MigrationColumns<'a> {
    /// Arrivals less departures.
    Net {
        /// Net migrants.
        counts: Option<&'a [f64]>,
        /// The net rate.
        rates: Option<&'a [f64]>,
    },
    /// Arrivals and departures apart, none of them negative.
    Gross {
        /// The people who arrive.
        immigration: Option<&'a [f64]>,
        /// The people who leave.
        emigration: Option<&'a [f64]>,
        /// The rate of leaving.
        emigration_rate: Option<&'a [f64]>,
    },
}

impl MigrationColumns<'_> {
    /// Whether any migrants are given as counts.
    pub fn has_counts(self) -> bool {
        match self {
            MigrationColumns::Net { counts, .. } => counts.is_some(),
            MigrationColumns::Gross { immigration, emigration, .. } => immigration.or(emigration).is_some(),
        }
    }

    /// Whether any are given as rates.
    pub fn has_rates(self) -> bool {
        let (MigrationColumns::Net { rates, .. } | MigrationColumns::Gross { emigration_rate: rates, .. }) =
            self;
        rates.is_some()
    }
}

/// A table of migration.
#[derive(Debug, Clone)]
pub struct Migration<'a> {
    /// The table's layout.
    pub schedules: Schedules<'a>,
    /// Its values.
    pub columns: MigrationColumns<'a>,
    /// For each schedule, the years that its counts took.
    pub periods: Option<&'a [i32]>,
    /// Whether it has ages.
    pub detail: Detail,
    /// What its ages mean.
    pub basis: AgeBasis,
    /// How its values are changed as they are read.
    pub level: MigrationLevel,
}

/// Memory that [`Migration::fill`] reuses.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    values: Vec<f64>,
    shares: Vec<f64>,
    shares_are_for: Option<Groups>,
}

impl Scratch {
    fn use_groups(&mut self, groups: Groups) {
        if self.shares_are_for.replace(groups) != Some(groups) {
            let ages: Vec<i32> = (0..groups.count).map(|group| groups.age(group)).collect();
            self.shares = RogersCastro::default().shares(&ages);
        }
    }
}

#[derive(Clone, Copy)]
enum Measure {
    Count,
    Rate,
}

impl Migration<'_> {
    /// How a step is to read this table's values.
    pub fn form(&self) -> MigrationForm {
        let flows = match self.columns {
            MigrationColumns::Net { .. } => Flows::Net,
            MigrationColumns::Gross { .. } => Flows::Gross,
        };
        MigrationForm { detail: self.detail, basis: self.basis, flows }
    }

    /// Fills `values` with the blocks that [`Flows`] describes, each with a number for every group.
    pub(crate) fn fill(
        &self,
        schedule: usize,
        groups: Groups,
        n_sexes: usize,
        scratch: &mut Scratch,
        values: &mut [f64],
    ) {
        scratch.use_groups(groups);
        values.fill(0.0);
        let (counts, rest) = values.split_at_mut(groups.count);
        let (rates, arrivals) = rest.split_at_mut(groups.count);
        let mut write = |column: Option<&[f64]>, level: MigrationLevel, measure, out: &mut [f64]| {
            let Some(column) = column else { return };
            self.schedules.read(schedule, column, &mut scratch.values);
            level.apply(&mut scratch.values);
            self.regroup(schedule, measure, groups, scratch, out);
            if let Measure::Count = measure {
                self.share_counts(schedule, groups, n_sexes, out);
            }
        };
        match self.columns {
            MigrationColumns::Net { counts: net_counts, rates: net_rates } => {
                write(net_counts, self.level, Measure::Count, counts);
                write(net_rates, self.level, Measure::Rate, rates);
            }
            MigrationColumns::Gross { immigration, emigration, emigration_rate } => {
                write(immigration, self.level, Measure::Count, arrivals);
                write(emigration, self.level.of_emigration(), Measure::Count, counts);
                write(emigration_rate, self.level.of_emigration(), Measure::Rate, rates);
                counts.iter_mut().zip(&*arrivals).for_each(|(count, arriving)| *count = arriving - *count);
                rates.iter_mut().for_each(|rate| *rate = 0.0 - *rate);
            }
        }
    }

    /// Counts without a sex are divided among the `n_sexes`, and those of a period become a step's at the same
    /// yearly amount.
    fn share_counts(&self, schedule: usize, groups: Groups, n_sexes: usize, counts: &mut [f64]) {
        if self.schedules.list[schedule].sex.is_none() {
            counts.iter_mut().for_each(|count| *count /= n_sexes as f64);
        }
        if let Some(periods) = self.periods {
            let steps = steps_in(periods[schedule], groups.width);
            counts.iter_mut().for_each(|count| *count /= steps);
        }
    }

    /// A schedule's net count for a step of `width` years, at all ages together. Rates are left out.
    pub(crate) fn net_count(&self, schedule: usize, width: i32, level: MigrationLevel) -> f64 {
        let total = |column: Option<&[f64]>, level: MigrationLevel| {
            column.map_or(0.0, |column| self.schedules.rows(schedule).map(|row| level.of(column[row])).sum())
        };
        let count = match self.columns {
            MigrationColumns::Net { counts, .. } => total(counts, level),
            MigrationColumns::Gross { immigration, emigration, .. } => {
                total(immigration, level) - total(emigration, level.of_emigration())
            }
        };
        count / self.periods.map_or(1.0, |periods| steps_in(periods[schedule], width))
    }

    /// Puts the values in `scratch` on the groups. Counts are summed, or divided evenly among the years of a wider
    /// group; rates are averaged over the years. There is no migration outside the ages given, unless the last
    /// label is open.
    fn regroup(&self, schedule: usize, measure: Measure, groups: Groups, scratch: &Scratch, out: &mut [f64]) {
        let (values, shares, grid) = (&scratch.values, &scratch.shares, self.schedules.grid(schedule));
        if self.detail == Detail::Totals {
            return out.iter_mut().zip(shares).for_each(|(out, share)| *out = values[0] * share);
        }
        if grid.ages.len() == groups.count && groups.first_bound_missing_from(grid.ages).is_none() {
            return out.copy_from_slice(values);
        }
        let top = groups.open_age() + groups.width;
        for (i, (&age, &value)) in grid.ages.iter().zip(values).enumerate() {
            let next = grid.ages.get(i + 1).copied();
            let is_open = next.is_none() && grid.last == LastGroup::Open;
            let until =
                if is_open { top.max(age + 1) } else { next.unwrap_or(grid.closed_end(groups.width)) };
            let weight = |year: i32| if is_open { shares[groups.containing(year)] } else { 1.0 };
            let total: f64 = (age..until).map(weight).sum();
            for year in age..until {
                out[groups.containing(year)] += match measure {
                    Measure::Count if total > 0.0 => value * weight(year) / total,
                    Measure::Count => value / f64::from(until - age),
                    Measure::Rate if year < top => value / f64::from(groups.width),
                    Measure::Rate => 0.0,
                };
            }
        }
    }
}

/// A step's net migrants: `count + n rate P`. A rate without ages applies to everybody, and its `rates` hold
/// each age's share of it.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn net_migrants<const L: usize>(
    counts_and_rates: &[f64],
    detail: Detail,
    width: f64,
    people: &[f64],
    migrants: &mut [f64],
) {
    let n = migrants.len();
    let (counts, rates, people) = (&counts_and_rates[..n], &counts_and_rates[n..][..n], &people[..n]);
    match detail {
        Detail::ByAge => (0..n).for_each(|i| migrants[i] = counts[i] + width * rates[i] * people[i]),
        Detail::Totals => {
            let everybody: [f64; L] = crate::numerics::lanes::lane_sums(people);
            (0..n).for_each(|i| migrants[i] = counts[i] + width * rates[i] * everybody[i % L]);
        }
    }
}
