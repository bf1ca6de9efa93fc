//! The parts of a step that follow statistical offices: rates by age reached, gross flows and movers by cohort.
//!
//! `N(x) = P(x-n)` is the cohort that reaches `x`, and `N(0)` the births. Those who move by cohort stay in it:
//! `P' = (N + M/2) s + M/2`, or `N s + M` if all move at the end.

use std::ops::Range;

use multiversion::multiversion;

use super::{migrate, move_up, survive, total_births, Cohorts, Conventions};
use crate::rates::basis::AgeBasis;
use crate::rates::migration::{net_migrants, Detail, Flows, MigrationForm};
use crate::rates::step_rates::StepRates;

/// What a step keeps beyond the textbook's. All is by age reached.
#[derive(Debug, Clone, Default)]
pub(super) struct Ledger {
    /// Whether the last step used it.
    pub is_open: bool,
    /// Whether a cell may have been short of emigrants in the last step.
    pub may_be_short: bool,
    /// Whether `early` is known to hold only zeros.
    pub has_no_early: bool,
    /// `N`, without the newborns.
    cohort: Vec<f64>,
    /// The net number who joined the cohort at the start, and so met its mortality.
    pub joined: Vec<f64>,
    /// The survivors among early migrants who do not count as mothers.
    pub uncounted: Vec<f64>,
    /// With gross flows, the immigrants.
    pub immigration: Vec<f64>,
    scratch: Vec<f64>,
}

/// One sex's rates, and the conventions of the step.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    survival: &'a [f64],
    migration: &'a [f64],
    form: MigrationForm,
    width: f64,
    early_share: f64,
}

impl<'a> Terms<'a> {
    pub fn of<const L: usize>(
        rates: &StepRates<'a, L>,
        sex: usize,
        width: f64,
        conventions: Conventions,
    ) -> Self {
        Terms {
            survival: rates.survival[sex],
            migration: rates.migration[sex],
            form: rates.migration_form,
            width,
            early_share: conventions.early_share(),
        }
    }

    fn is_by_cohort(self) -> bool {
        self.form.basis == AgeBasis::AgeReached
    }
}

/// Whether the step goes beyond the textbook's.
pub(super) fn is_needed<const L: usize>(sex: &Cohorts<L>, rates: &StepRates<L>) -> bool {
    let MigrationForm { basis, flows, .. } = rates.migration_form;
    (basis, flows, rates.fertility_basis) != (AgeBasis::Age, Flows::Net, AgeBasis::Age)
        || !sex.movers.is_empty()
}

/// Early migrants and movers arrive, and everybody survives into the next group.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn begin<const L: usize>(sex: &mut Cohorts<L>, terms: Terms) {
    let Cohorts { people, survivors, movers, migrants, early, begin, ledger, .. } = sex;
    let (n, Terms { migration, form, width, early_share, .. }) = (people.len(), terms);
    for column in [&mut ledger.cohort, &mut ledger.joined, &mut ledger.scratch] {
        column.resize(n, 0.0);
    }
    by_age_reached::<L>(people, &mut ledger.cohort);
    let ratios = &terms.survival[L..][..n];
    if terms.is_by_cohort() {
        net_migrants::<L>(migration, form.detail, width, &ledger.cohort, migrants);
        if !ledger.has_no_early {
            early.fill(0.0);
        }
        begin.copy_from_slice(people);
    } else {
        net_migrants::<L>(migration, form.detail, width, people, migrants);
        migrate(people, migrants, early_share, early, begin);
    }
    (ledger.may_be_short, ledger.has_no_early) = (!terms.is_by_cohort(), terms.is_by_cohort());
    let asked = if terms.is_by_cohort() && movers.is_empty() {
        &*migrants
    } else {
        if terms.is_by_cohort() {
            ledger.scratch.copy_from_slice(migrants);
        } else {
            ledger.scratch.fill(0.0);
        }
        ledger.scratch.iter_mut().zip(&*movers).for_each(|(asked, movers)| *asked += movers);
        &ledger.scratch
    };
    join_and_survive::<L>(begin, ratios, asked, early_share, &mut ledger.joined, survivors);
    if form.flows == Flows::Gross {
        ledger.immigration.resize(n, 0.0);
        place_immigrants::<L>(&migration[2 * n..][..n], terms, &mut ledger.immigration);
    }
}

/// `N(x) = P(x-n)`, with the open group's own people too, and nobody in the first group.
#[inline(always)]
pub(crate) fn by_age_reached<const L: usize>(people: &[f64], cohort: &mut [f64]) {
    let people = &people[..cohort.len()];
    cohort[..L].fill(0.0);
    move_up::<L>(|i| people[i], cohort);
}

/// Of each cohort's net movers, who are `asked` for, `joined` becomes the `share` that there were people for.
#[inline(always)]
fn join_and_survive<const L: usize>(
    people: &[f64],
    ratios: &[f64],
    asked: &[f64],
    share: f64,
    joined: &mut [f64],
    survivors: &mut [f64],
) {
    let open = people.len() - L;
    survivors[..L].fill(0.0);
    joined[..L].fill(0.0);
    let closed = joined[L..open.max(L)].iter_mut().zip(&mut survivors[L..]);
    for ((joined, survivors), ((&people, ratio), asked)) in
        closed.zip(people.iter().zip(ratios).zip(&asked[L..]))
    {
        *joined = at_least(share * asked, -people);
        *survivors = (people + *joined) * ratio;
    }
    for i in open..open + L {
        let (younger, its_ratio) = i.checked_sub(L).map_or((0.0, ratios[i]), |i| (people[i], ratios[i]));
        let (both, alive) = (younger + people[i], younger * its_ratio + people[i] * ratios[i]);
        let mean_ratio = if both > 0.0 { alive / both } else { (its_ratio + ratios[i]) / 2.0 };
        joined[i] = at_least(share * asked[i], -both);
        survivors[i] = if joined[i] == 0.0 { alive } else { (both + joined[i]) * mean_ratio };
    }
}

/// Immigrants by their age at the end of the step.
#[inline(always)]
fn place_immigrants<const L: usize>(given: &[f64], terms: Terms, placed: &mut [f64]) {
    if terms.is_by_cohort() {
        return placed.copy_from_slice(given);
    }
    placed[..L].fill(0.0);
    move_up::<L>(|i| terms.early_share * given[i], placed);
    placed.iter_mut().zip(given).for_each(|(placed, given)| *placed += (1.0 - terms.early_share) * given);
}

/// Without migrant births, the mothers at the end are those at the start who survive. This notes the other
/// survivors, so that a caller may still move survivors among states.
pub(super) fn note_uncounted<const L: usize>(women: &mut Cohorts<L>, rates: &StepRates<L>) {
    let Cohorts { people, begin, survivors, ledger, .. } = women;
    let at_start = if rates.fertility_basis == AgeBasis::Age { begin } else { people };
    ledger.uncounted.resize(survivors.len(), 0.0);
    survive::<L>(at_start, &rates.survival[0][L..], &mut ledger.uncounted);
    ledger.uncounted.iter_mut().zip(&*survivors).for_each(|(counted, all)| *counted = all - *counted);
}

/// The births of both sexes, once the women's late migrants have come.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn births<const L: usize>(
    women: &mut Cohorts<L>,
    rates: &StepRates<L>,
    width: f64,
    conventions: Conventions,
) -> [f64; L] {
    let Cohorts { people, begin, survivors, ledger, .. } = women;
    let at_start = if rates.fertility_basis == AgeBasis::Age { begin } else { &ledger.cohort };
    if conventions.migrant_births {
        return total_births::<L>(rates.fertility, at_start, people, width);
    }
    for ((mothers, all), uncounted) in ledger.scratch.iter_mut().zip(&*survivors).zip(&ledger.uncounted) {
        *mothers = at_least(all - uncounted, 0.0);
    }
    total_births::<L>(rates.fertility, at_start, &ledger.scratch, width)
}

/// The births are the first group's cohort: its early migrants and movers join them, and they survive.
pub(super) fn survive_newborns<const L: usize>(sex: &mut Cohorts<L>, terms: Terms) {
    let n = sex.people.len();
    for (lane, births) in sex.births.into_iter().enumerate() {
        let mut asked = sex.movers.get(lane).copied().unwrap_or(0.0);
        if terms.is_by_cohort() {
            if terms.form.detail == Detail::ByAge {
                sex.migrants[lane] = terms.migration[lane] + terms.width * terms.migration[n + lane] * births;
            }
            asked += sex.migrants[lane];
        }
        sex.ledger.joined[lane] = at_least(terms.early_share * asked, -births);
        sex.survivors[lane] = (births + sex.ledger.joined[lane]) * terms.survival[lane];
    }
}

/// The remaining migrants and movers join the survivors in `cells`.
///
/// `late` becomes all of the table's migrants that are not in `early`, and `migrants` all that it asked for.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn end<const L: usize>(sex: &mut Cohorts<L>, terms: Terms, cells: Range<usize>) {
    ask_late(sex, terms, cells.clone());
    let Cohorts { people, survivors, movers, late, ledger, .. } = sex;
    let (people, late) = (&mut people[cells.clone()], &late[cells.clone()]);
    let mut any_below_zero = false;
    let known = late.iter().zip(&ledger.joined[cells.clone()]).zip(&survivors[cells.clone()]);
    let mut settle = |people: &mut f64, arriving: f64, survivors: f64| {
        *people = arriving + survivors;
        any_below_zero |= *people < 0.0;
    };
    if movers.is_empty() {
        for (people, ((late, joined), &survivors)) in people.iter_mut().zip(known) {
            settle(people, late - joined, survivors);
        }
    } else {
        for ((people, movers), ((late, joined), &survivors)) in
            people.iter_mut().zip(&movers[cells.clone()]).zip(known)
        {
            settle(people, late - joined + movers, survivors);
        }
    }
    ledger.may_be_short |= any_below_zero;
    if any_below_zero {
        for cell in cells {
            if sex.people[cell] < 0.0 {
                take_all(sex, cell);
            }
        }
    }
}

#[inline(always)]
fn ask_late<const L: usize>(sex: &mut Cohorts<L>, terms: Terms, cells: Range<usize>) {
    let (n, late_share) = (sex.people.len(), 1.0 - terms.early_share);
    let (late, migrants) = (&mut sex.late[cells.clone()], &mut sex.migrants[cells.clone()]);
    if terms.is_by_cohort() {
        late.copy_from_slice(migrants);
    } else if (terms.form.flows, terms.form.detail) == (Flows::Gross, Detail::ByAge) {
        // The late part of an emigration rate takes from the survivors, who are there to be taken.
        let table = terms.migration[cells.clone()].iter().zip(&terms.migration[n..][cells.clone()]);
        let asked = late.iter_mut().zip(migrants).zip(&sex.survivors[cells]);
        for (((late, migrants), survivors), (count, rate)) in asked.zip(table) {
            *late = late_share * (count + terms.width * rate * survivors);
            *migrants = terms.early_share * *migrants + *late;
        }
    } else {
        late.iter_mut().zip(migrants).for_each(|(late, migrants)| *late = late_share * *migrants);
    }
}

/// Empties a cell that is asked for more people than it has. Its emigrants give way. Movers cannot, as another
/// state has taken them in, so if they alone are too many, fewer of the cohort die here.
#[cold]
fn take_all<const L: usize>(sex: &mut Cohorts<L>, cell: usize) {
    let (joined, survivors) = (sex.ledger.joined[cell], sex.survivors[cell]);
    let balancing = joined - survivors - sex.movers.get(cell).copied().unwrap_or(0.0);
    let at_start = match cell.checked_sub(L) {
        None => sex.births[cell],
        Some(younger) if cell + L < sex.begin.len() => sex.begin[younger],
        Some(younger) => sex.begin[younger] + sex.begin[cell],
    };
    let spared = (balancing - sex.late[cell].max(0.0)).min(at_start + joined - survivors).max(0.0);
    sex.ledger.joined[cell] -= spared;
    sex.late[cell] = balancing - spared;
    sex.people[cell] = 0.0;
}

/// Unlike `f64::max`, this keeps a NaN, by which an overflow is found.
#[inline(always)]
fn at_least(value: f64, floor: f64) -> f64 {
    if value < floor {
        floor
    } else {
        value
    }
}
