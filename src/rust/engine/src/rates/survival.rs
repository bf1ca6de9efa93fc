//! Survival ratios on the population's age groups.
//!
//! A set of ratios holds the newborns' first, then one for each group by age at the start of the step.

use serde::Deserialize;

use crate::numerics::lanes::overlapped_lane_sums;
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::{Mortality, MortalityColumns};
use crate::tables::ages::Groups;
use crate::tables::schedules::Sex;
use crate::{Error, Result};

/// How the open group, which starts at `w`, and the group before it survive a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OpenGroup {
    /// The last two groups survive at their own ratios, where the life table goes on far enough to give them.
    Auto,
    /// They survive together, at `T(w) / T(w-n)`.
    Pooled,
}

impl OpenGroup {
    /// The groups that a life table ending at `last_age` is summed into: one more than the population's, or the same.
    pub(crate) fn life_table_groups(self, groups: Groups, last_age: i32) -> Groups {
        let goes_on = self == OpenGroup::Auto && last_age >= groups.open_age() + groups.width;
        Groups { count: groups.count + usize::from(goes_on), ..groups }
    }
}

/// `s(x) = L(x+n) / L(x)`, and `T(w) / T(w-n)` for the last two groups of `person_years`; 0 where nobody lives.
///
/// `ratios` may be one group shorter, which gives its open group `T(w+n) / T(w)`.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn survival_ratios<const L: usize>(person_years: &[f64], ratios: &mut [f64]) {
    let ratio = |to: f64, from: f64| {
        let ratio = if from > 0.0 { to / from } else { 0.0 };
        // Rounding can lift a ratio a hair above 1, which would show as negative deaths.
        if ratio > 1.0 {
            1.0
        } else {
            ratio
        }
    };
    let plain = person_years.len() - 2 * L;
    let (plain_ratios, pooled_ratios) = ratios.split_at_mut(plain);
    for ((survival, &from), &to) in plain_ratios.iter_mut().zip(person_years).zip(&person_years[L..]) {
        *survival = ratio(to, from);
    }
    for (cell, survival) in pooled_ratios.iter_mut().enumerate() {
        let (before, open) = (person_years[plain + cell % L], person_years[plain + L + cell % L]);
        *survival = ratio(open, before + open);
    }
}

/// `L(0) / (n l0)`.
pub fn newborn_survival(first_person_years: f64, width: f64, radix: f64) -> f64 {
    (first_person_years / (width * radix)).min(1.0)
}

/// Fills a set of ratios from `Lx` on a grid that nests in `groups`. `sums` is scratch space.
pub(crate) fn ratios_from_person_years<const L: usize>(
    ages: &[i32],
    person_years: &[f64],
    radix: f64,
    groups: Groups,
    sums: &mut Vec<f64>,
    ratios: &mut [f64],
) {
    let grouped = if ages.len() == groups.count {
        person_years
    } else {
        sums.resize(groups.count * L, 0.0);
        groups.sum::<L>(ages, person_years, sums);
        sums
    };
    for (ratio, &first) in ratios.iter_mut().zip(&grouped[..L]) {
        *ratio = newborn_survival(first, f64::from(groups.width), radix);
    }
    survival_ratios::<L>(grouped, &mut ratios[L..]);
}

/// The grid `ages`, cut at every multiple of `width`, and for each new group the group that it came from.
pub(crate) fn refine(ages: &[i32], width: i32) -> (Vec<i32>, Vec<usize>) {
    let mut finer: Vec<i32> =
        (0..ages[ages.len() - 1]).step_by(width as usize).chain(ages.to_vec()).collect();
    finer.sort_unstable();
    finer.dedup();
    let sources = finer.iter().map(|age| ages.partition_point(|bound| bound <= age) - 1).collect();
    (finer, sources)
}

/// Turns mortality schedules into survival ratios, reusing its memory.
#[derive(Debug, Default)]
pub(crate) struct Survival {
    table: LifeTable,
    finer_table: LifeTable,
    values: Vec<f64>,
    sums: Vec<f64>,
}

impl Survival {
    /// Writes a set of ratios.
    pub fn fill(
        &mut self,
        mortality: &Mortality,
        schedule: usize,
        groups: Groups,
        open_group: OpenGroup,
        ratios: &mut [f64],
    ) -> Result<()> {
        let ages = mortality.ages(schedule);
        if let MortalityColumns::ByAgeReached(column) = mortality.columns {
            check_same_groups(schedule, ages, groups)?;
            column.read_ratios(&mortality.schedules, schedule, &mut self.values);
            ratios.copy_from_slice(&self.values);
            return Ok(());
        }
        let last_age = ages[ages.len() - 1];
        if ages[0] > 0 {
            return Err(Error::MortalityStartsLate { schedule, age: ages[0] });
        }
        if last_age < groups.open_age() {
            let (open_age, reached) = (groups.open_age(), groups.age(groups.containing(last_age)));
            return Err(Error::MortalityEndsEarly { schedule, age: last_age, open_age, reached });
        }
        let summed = open_group.life_table_groups(groups, last_age);
        match (mortality.columns, summed.first_bound_missing_from(ages)) {
            (MortalityColumns::SurvivalRatios(sx), None) if ages.len() == groups.count => {
                mortality.schedules.read(schedule, sx, &mut self.values);
                ratios.copy_from_slice(&self.values);
                pool_if_missing(&mut ratios[1..]);
            }
            (MortalityColumns::SurvivalRatios(_) | MortalityColumns::PersonYears { .. }, None) => {
                let radix = mortality.person_years(schedule, &mut self.values)?;
                ratios_from_person_years::<1>(ages, &self.values, radix, summed, &mut self.sums, ratios);
            }
            (
                MortalityColumns::SurvivalRatios(_) | MortalityColumns::PersonYears { lx: None, .. },
                Some(age),
            ) => {
                if age <= groups.open_age() {
                    return Err(Error::MortalityTooCoarse { schedule, age });
                }
                return self.fill(mortality, schedule, groups, OpenGroup::Pooled, ratios);
            }
            (_, missing_bound) => {
                mortality.life_table(schedule, &mut self.table)?;
                if missing_bound.is_some() {
                    self.split_groups(mortality, schedule, groups.width);
                }
                let table = if missing_bound.is_some() { &self.finer_table } else { &self.table };
                ratios_from_person_years::<1>(
                    table.ages(),
                    &table.person_years,
                    1.0,
                    summed,
                    &mut self.sums,
                    ratios,
                );
            }
        }
        Ok(())
    }

    /// Life expectancy at birth in the schedule that was last filled, or NaN if it has no life table.
    pub fn life_expectancy(&mut self, mortality: &Mortality, schedule: usize) -> f64 {
        match mortality.columns {
            MortalityColumns::Rates { .. }
            | MortalityColumns::Probabilities { .. }
            | MortalityColumns::Survivors { .. }
            | MortalityColumns::Expectancies { .. } => self.table.life_expectancy(),
            _ => mortality
                .person_years(schedule, &mut self.values)
                .map_or(f64::NAN, |radix| self.values.iter().sum::<f64>() / radix),
        }
    }

    /// Each group's rate holds for every age in it. A given `ax` survives only in groups that stay whole.
    fn split_groups(&mut self, mortality: &Mortality, schedule: usize, width: i32) {
        let (ages, sources) = refine(self.table.ages(), width);
        let is_whole = |source: usize| sources.iter().filter(|&&other| other == source).count() == 1;
        let given_ax: Option<Vec<f64>> = mortality.given_ax(schedule).map(|ax| {
            sources.iter().map(|&source| if is_whole(source) { ax[source] } else { f64::NAN }).collect()
        });
        self.finer_table.set_ages(&ages);
        self.finer_table.mx.iter_mut().zip(&sources).for_each(|(mx, &source)| *mx = self.table.mx[source]);
        self.finer_table.complete_from_rates(mortality.sex(schedule), given_ax.as_deref());
    }
}

/// A cohort's survival is that of one step, so it cannot be moved to other groups.
fn check_same_groups(schedule: usize, ages: &[i32], groups: Groups) -> Result<()> {
    let shared =
        ages.iter().zip(0..groups.count).take_while(|&(&age, group)| age == groups.age(group)).count();
    if shared == ages.len() && shared == groups.count {
        return Ok(());
    }
    let (age, last_age) = (ages[shared.min(ages.len() - 1)], ages[ages.len() - 1]);
    Err(Error::MortalityOnOtherGroups {
        schedule,
        age,
        last_age,
        width: groups.width,
        open_age: groups.open_age(),
    })
}

/// Turns `L` sets of death rates on one grid into survival ratios, as [`Survival`] does one.
#[derive(Debug)]
pub(crate) struct LaneSurvival<const L: usize> {
    table: LifeTable<L>,
    summed: Groups,
    /// Where the grid is coarser than the population's: its own table, and which of its rates each finer group takes.
    coarse: Option<(LifeTable<L>, Vec<usize>)>,
    sums: Vec<f64>,
}

impl<const L: usize> LaneSurvival<L> {
    /// `ages` must start at 0 and reach the open group.
    pub fn new(ages: &[i32], groups: Groups, open_group: OpenGroup) -> Self {
        let summed = open_group.life_table_groups(groups, ages[ages.len() - 1]);
        let finer = summed.first_bound_missing_from(ages).map(|_| refine(ages, groups.width));
        let mut table = LifeTable::default();
        table.set_ages(finer.as_ref().map_or(ages, |(ages, _)| ages));
        let coarse = finer.map(|(_, sources)| {
            let mut own = LifeTable::default();
            own.set_ages(ages);
            (own, sources)
        });
        LaneSurvival { table, summed, coarse, sums: Vec::new() }
    }

    /// Writes a set of ratios.
    pub fn fill(&mut self, sex: Sex, write_mx: impl FnOnce(&mut [f64]), ratios: &mut [f64]) {
        let LaneSurvival { table, summed, coarse, sums } = self;
        write_mx(coarse.as_mut().map_or(&mut table.mx, |(own, _)| &mut own.mx));
        if let Some((own, sources)) = coarse {
            for (lanes, source) in table.mx.chunks_exact_mut(L).zip(sources) {
                lanes.copy_from_slice(&own.mx[*source * L..][..L]);
            }
        }
        table.complete_person_years(sex);
        ratios_from_person_years::<L>(table.ages(), &table.person_years, 1.0, *summed, sums, ratios);
    }

    /// Life expectancy at birth under the rates that were last filled, on their own grid.
    pub fn life_expectancy(&mut self, sex: Sex) -> [f64; L] {
        let Some((own, _)) = &mut self.coarse else { return overlapped_lane_sums(&self.table.person_years) };
        own.complete_person_years(sex);
        overlapped_lane_sums(&own.person_years)
    }
}

/// A missing ratio for the open group means that it survives with the group before it.
pub fn pool_if_missing(ratios: &mut [f64]) {
    if let [.., before, open] = ratios {
        *open = if open.is_nan() { *before } else { *open };
    }
}
