//! One cohort-component step (Preston, Heuveline and Guillot 2001, chapter 6).
//!
//! Every projection is made of the functions here. Sums run in a fixed order and nothing is fused, so results are
//! the same to the last bit for any number of lanes and on any processor.

mod offices;

use std::array::from_fn;

use multiversion::multiversion;
use serde::Deserialize;

pub(crate) use offices::by_age_reached;

use crate::rates::migration::net_migrants;
use crate::rates::step_rates::StepRates;
use crate::tables::schedules::Sex;
use offices::{Ledger, Terms};

/// When in a step migrants move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MigrationTiming {
    /// Half of the migrants move at the start of the step and half at its end.
    Even,
    /// All move at the end, so none of them dies in the step.
    End,
}

/// How migrants enter a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub struct Conventions {
    /// When they move.
    pub migration_timing: MigrationTiming,
    /// Whether women who move at the end of the step count towards its births.
    pub migrant_births: bool,
}

impl Conventions {
    fn early_share(self) -> f64 {
        match self.migration_timing {
            MigrationTiming::Even => 0.5,
            MigrationTiming::End => 0.0,
        }
    }
}

/// One sex, and what became of it in the last step.
#[derive(Debug, Clone)]
pub struct Cohorts<const L: usize> {
    /// The people by age: set before the first step, and replaced by each.
    pub people: Vec<f64>,
    /// Those who survived, by age at the end. `begin_step` leaves them here, for a caller to move among states.
    pub survivors: Vec<f64>,
    /// Further net movers by age reached, such as those between states; empty if there are none. They move like
    /// migrants by age reached, whatever the basis of the migration, but are not reported as migration. Set them
    /// before the step; the first group's are not read until the births are known. All of them move, so no more
    /// may leave than the cohort has.
    pub movers: Vec<f64>,
    /// Net migrants as asked for; `early` and `late` are those that there were people for.
    migrants: Vec<f64>,
    early: Vec<f64>,
    late: Vec<f64>,
    /// `people + early`, at the start.
    begin: Vec<f64>,
    /// The births of this sex.
    pub(crate) births: [f64; L],
    ledger: Ledger,
}

impl<const L: usize> Default for Cohorts<L> {
    fn default() -> Self {
        let [people, survivors, movers, migrants, early, late, begin] = from_fn(|_| Vec::new());
        let (births, ledger) = ([0.0; L], Ledger::default());
        Cohorts { people, survivors, movers, migrants, early, late, begin, births, ledger }
    }
}

/// Takes women, or women and men, through one step of `width` years.
///
/// `P'(x+n) = (P(x) + early(x)) s(x) + late(x+n)`, where `early` and `late` are the net migrants, never more
/// emigrants than there are people. The first group is the births, `sum(n F(x) (begin(x) + end(x)) / 2)`,
/// times the sex's share and the newborns' ratio, and its late migrants. Migrants by age reached stay in their
/// cohort `N(x) = P(x-n)`, and fertility by age reached applies to `(N(x) + P'(x)) / 2`. Values are not checked,
/// and slices that are too short panic.
pub fn step<const L: usize>(
    sexes: &mut [Cohorts<L>],
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) {
    begin_step(sexes, rates, width, conventions);
    add_births(sexes, rates, width, conventions);
    end_step(sexes, rates, width, conventions);
}

/// Early migrants arrive, and everybody survives into the next group.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn begin_step<const L: usize>(
    sexes: &mut [Cohorts<L>],
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) {
    for (i, sex) in sexes.iter_mut().enumerate() {
        for column in [&mut sex.survivors, &mut sex.migrants, &mut sex.early, &mut sex.late, &mut sex.begin] {
            column.resize(sex.people.len(), 0.0);
        }
        sex.ledger.is_open = offices::is_needed(sex, rates);
        if sex.ledger.is_open {
            offices::begin(sex, Terms::of(rates, i, width, conventions));
            if i == 0 && !conventions.migrant_births {
                offices::note_uncounted(sex, rates);
            }
            continue;
        }
        sex.ledger.has_no_early = false;
        net_migrants::<L>(
            rates.migration[i],
            rates.migration_form.detail,
            width,
            &sex.people,
            &mut sex.migrants,
        );
        migrate(&sex.people, &sex.migrants, conventions.early_share(), &mut sex.early, &mut sex.begin);
        survive::<L>(&sex.begin, &rates.survival[i][L..], &mut sex.survivors);
    }
}

/// Late migrants join the survivors, the women give birth, and the newborns survive into the first group.
pub(crate) fn add_births<const L: usize>(
    sexes: &mut [Cohorts<L>],
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) {
    give_birth(sexes, rates, width, conventions);
    survive_newborns(sexes, rates, width, conventions);
}

/// The first half of [`add_births`]. After it a caller may change `births`, and the newborns' `movers`.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn give_birth<const L: usize>(
    sexes: &mut [Cohorts<L>],
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) {
    for (i, sex) in sexes.iter_mut().enumerate() {
        if sex.ledger.is_open {
            offices::end(sex, Terms::of(rates, i, width, conventions), L..sex.people.len());
        } else {
            let share = 1.0 - conventions.early_share();
            migrate(&sex.survivors, &sex.migrants, share, &mut sex.late, &mut sex.people);
        }
    }
    let women = &mut sexes[0];
    let births = if women.ledger.is_open {
        offices::births(women, rates, width, conventions)
    } else {
        let mothers_at_end = if conventions.migrant_births { &women.people } else { &women.survivors };
        total_births::<L>(rates.fertility, &women.begin, mothers_at_end, width)
    };
    for (cohorts, sex) in sexes.iter_mut().zip([Sex::Female, Sex::Male]) {
        cohorts.births = from_fn(|lane| births[lane] * share_of_births(sex, rates.srb[lane]));
    }
}

/// The second half of [`add_births`].
#[inline]
pub(crate) fn survive_newborns<const L: usize>(
    sexes: &mut [Cohorts<L>],
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) {
    for (i, sex) in sexes.iter_mut().enumerate() {
        if sex.ledger.is_open {
            offices::survive_newborns(sex, Terms::of(rates, i, width, conventions));
        } else {
            (0..L).for_each(|lane| sex.survivors[lane] = sex.births[lane] * rates.survival[i][lane]);
        }
    }
}

/// Late migrants join the first group too.
pub(crate) fn end_step<const L: usize>(
    sexes: &mut [Cohorts<L>],
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) {
    let share = 1.0 - conventions.early_share();
    for (i, sex) in sexes.iter_mut().enumerate() {
        if sex.ledger.is_open {
            offices::end(sex, Terms::of(rates, i, width, conventions), 0..L);
        } else {
            migrate(&sex.survivors[..L], &sex.migrants, share, &mut sex.late, &mut sex.people);
        }
    }
}

impl<const L: usize> Cohorts<L> {
    /// All the memory that a step touches.
    pub(crate) fn columns(&self) -> [&[f64]; 6] {
        [&self.people, &self.survivors, &self.migrants, &self.early, &self.late, &self.begin]
    }

    /// The cohorts that are about to take a step, by the age that they reach. The first is yet to be born.
    pub(crate) fn write_cohorts(&self, cohorts: &mut [f64]) {
        offices::by_age_reached::<L>(&self.people, cohorts);
    }

    /// The part of the women's `survivors` that early migrants make up, where those do not count as mothers; else
    /// empty. A caller who moves the survivors moves these alike.
    pub(crate) fn uncounted(&mut self) -> &mut [f64] {
        &mut self.ledger.uncounted
    }

    /// Each cohort's births, deaths and net migrants in the last step, by its age at the end.
    pub fn write_flows(&self, births: &mut [f64], deaths: &mut [f64], migration: &mut [f64]) {
        flows(self, births, deaths, migration);
    }

    /// Parts the `migration` of a step with gross flows. Emigrants for whom there were no people are left out.
    pub fn write_gross_flows(&self, migration: &[f64], immigration: &mut [f64], emigration: &mut [f64]) {
        immigration.copy_from_slice(&self.ledger.immigration);
        for ((emigration, immigration), net) in emigration.iter_mut().zip(&*immigration).zip(migration) {
            *emigration = (immigration - net).max(0.0);
        }
    }

    /// The births, deaths and net migrants of the last step, at all ages together.
    pub(crate) fn total_flows(&self) -> [[f64; L]; 3] {
        flow_sums(self)
    }

    /// The cells where the last step had fewer people than emigrants, beyond rounding.
    pub(crate) fn short_of_emigrants(&self) -> impl Iterator<Item = usize> + '_ {
        let is_possible = !self.ledger.is_open || self.ledger.may_be_short;
        let is_short = is_possible && any_shortfall(&self.migrants, &self.early, &self.late);
        let cells = if is_short { self.migrants.len() } else { 0 };
        (0..cells).filter(|&i| is_shortfall(self.migrants[i], self.early[i], self.late[i]))
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn flows<const L: usize>(
    cohorts: &Cohorts<L>,
    births: &mut [f64],
    deaths: &mut [f64],
    migration: &mut [f64],
) {
    let Cohorts { begin, survivors, early, late, .. } = cohorts;
    let (begin, early) = (&begin[..deaths.len()], &early[..migration.len()]);
    births[..L].copy_from_slice(&cohorts.births);
    births[L..].fill(0.0);
    deaths[..L].copy_from_slice(&cohorts.births);
    move_up::<L>(|i| begin[i], deaths);
    if cohorts.ledger.is_open {
        deaths.iter_mut().zip(&cohorts.ledger.joined).for_each(|(deaths, joined)| *deaths += joined);
    }
    deaths.iter_mut().zip(survivors).for_each(|(deaths, survivors)| *deaths -= survivors);
    migration[..L].fill(0.0);
    move_up::<L>(|i| early[i], migration);
    migration.iter_mut().zip(late).for_each(|(migration, late)| *migration += late);
}

#[multiversion(targets("x86_64+avx2"))]
fn flow_sums<const L: usize>(cohorts: &Cohorts<L>) -> [[f64; L]; 3] {
    let Cohorts { begin, survivors, early, late, births, .. } = cohorts;
    let (mut deaths, mut migration, mut joined) = (*births, [0.0; L], [0.0; L]);
    // Summing a column that is not wanted is free, since the three sums overlap.
    let joiners = if cohorts.ledger.is_open { &cohorts.ledger.joined } else { late };
    let stayers = begin.chunks_exact(L).zip(survivors.chunks_exact(L));
    let movers = early.chunks_exact(L).zip(late.chunks_exact(L)).zip(joiners.chunks_exact(L));
    for ((begin, survivors), ((early, late), joiners)) in stayers.zip(movers) {
        deaths = from_fn(|lane| deaths[lane] + (begin[lane] - survivors[lane]));
        migration = from_fn(|lane| migration[lane] + (early[lane] + late[lane]));
        joined = from_fn(|lane| joined[lane] + joiners[lane]);
    }
    if cohorts.ledger.is_open {
        deaths = from_fn(|lane| deaths[lane] + joined[lane]);
    }
    [*births, deaths, migration]
}

#[inline(always)]
fn is_shortfall(asked: f64, early: f64, late: f64) -> bool {
    early + late - asked > 1e-9 * asked.abs() + 1e-12
}

#[multiversion(targets("x86_64+avx2"))]
fn any_shortfall(asked: &[f64], early: &[f64], late: &[f64]) -> bool {
    let cells = asked.iter().zip(early).zip(late);
    cells.fold(false, |any, ((&asked, &early), &late)| any | is_shortfall(asked, early, late))
}

/// Adds a `share` of the migrants to `people`, but takes no more people than there are.
#[inline(always)]
fn migrate(people: &[f64], migrants: &[f64], share: f64, applied: &mut [f64], after: &mut [f64]) {
    for (((&people, migrants), applied), after) in people.iter().zip(migrants).zip(applied).zip(after) {
        let asked = share * migrants;
        *applied = if asked < -people { -people } else { asked };
        *after = people + *applied;
    }
}

/// Writes each cell's `value` one group further up; the open group also keeps its own. Leaves the first group be.
#[inline(always)]
fn move_up<const L: usize>(value: impl Fn(usize) -> f64, moved: &mut [f64]) {
    let open = moved.len() - L;
    moved[L..].iter_mut().enumerate().for_each(|(i, moved)| *moved = value(i));
    (open..open + L).for_each(|i| moved[i] += value(i));
}

/// `S(x+n) = P(x) s(x)`; the open group also keeps its own survivors. The first group becomes 0.
#[inline(always)]
pub fn survive<const L: usize>(people: &[f64], ratios: &[f64], survivors: &mut [f64]) {
    let (people, ratios) = (&people[..survivors.len()], &ratios[..survivors.len()]);
    survivors[..L].fill(0.0);
    move_up::<L>(|i| people[i] * ratios[i], survivors);
}

/// `B(x) = n F(x) (begin + end) / 2`: the births of one step to the women of one group.
#[inline(always)]
pub fn births_in_group(fertility: f64, begin: f64, end: f64, width: f64) -> f64 {
    fertility * (begin + end) * (width / 2.0)
}

#[inline(always)]
pub(crate) fn total_births<const L: usize>(
    fertility: &[f64],
    begin: &[f64],
    end: &[f64],
    width: f64,
) -> [f64; L] {
    // Four running sums let the additions overlap, in an order that does not depend on the lanes.
    let mut sums = [[0.0; L]; 4];
    let mut add = |fertility: &[f64], begin: &[f64], end: &[f64]| {
        for (i, ((&fertility, &begin), &end)) in fertility.iter().zip(begin).zip(end).enumerate() {
            sums[i / L][i % L] += births_in_group(fertility, begin, end, width);
        }
    };
    let whole = fertility.len() - fertility.len() % (4 * L);
    let blocks = fertility.chunks_exact(4 * L).zip(begin.chunks_exact(4 * L)).zip(end.chunks_exact(4 * L));
    blocks.for_each(|((fertility, begin), end)| add(fertility, begin, end));
    add(&fertility[whole..], &begin[whole..], &end[whole..]);
    from_fn(|lane| (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane]))
}

/// `1 / (1 + srb)` for girls and `srb / (1 + srb)` for boys.
#[inline(always)]
pub fn share_of_births(sex: Sex, srb: f64) -> f64 {
    match sex {
        Sex::Female => 1.0 / (1.0 + srb),
        Sex::Male => srb / (1.0 + srb),
        Sex::Total => 1.0,
    }
}

/// The children of one sex alive at the end of a step, per woman of each group at its start:
/// `b(x) = share L(0) / (2 l0) (F(x) + sF(x) F(x+n))`, where `years_per_birth` is `L(0) / l0`.
pub fn birth_coefficients(
    fertility: &[f64],
    womens_ratios: &[f64],
    share: f64,
    years_per_birth: f64,
) -> Vec<f64> {
    let coefficient = |group: usize| {
        let later = fertility[(group + 1).min(fertility.len() - 1)];
        let births_per_year = births_in_group(fertility[group], 1.0, 0.0, 1.0)
            + births_in_group(later, 0.0, womens_ratios[group], 1.0);
        births_per_year * share * years_per_birth
    };
    (0..fertility.len()).map(coefficient).collect()
}

/// [`birth_coefficients`] for fertility by age reached: `b(x) = share L(0) / (2 l0) F(x+n) (1 + sF(x))`.
pub fn birth_coefficients_by_age_reached(
    fertility: &[f64],
    womens_ratios: &[f64],
    share: f64,
    years_per_birth: f64,
) -> Vec<f64> {
    let coefficient = |group: usize| {
        let reached = fertility[(group + 1).min(fertility.len() - 1)];
        births_in_group(reached, 1.0, womens_ratios[group], 1.0) * share * years_per_birth
    };
    (0..fertility.len()).map(coefficient).collect()
}

/// `sum(b(x) P(x))`: the first row of a Leslie product.
pub fn newborns(coefficients: &[f64], women: &[f64]) -> f64 {
    coefficients.iter().zip(women).map(|(coefficient, women)| coefficient * women).sum()
}
