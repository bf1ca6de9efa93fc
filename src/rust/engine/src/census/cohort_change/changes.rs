//! How each cohort changed between the censuses, and the same change applied again.

use serde::Deserialize;

use super::censuses::Censuses;
use super::outcome::{Error, Note, Result};
use crate::census::mothers::Mothers;
use crate::numerics::workers::{take_rows, Workers};
use crate::tables::schedules::Sex;

/// How a cohort's change between the censuses is applied again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The cohort is multiplied by its ratio. Where it has none, the difference is added.
    Ratio,
    /// The difference is added, and the result is at least 0.
    Difference,
    /// The difference where the cohort grew, and the ratio where it shrank.
    Blend,
}

/// One key's changes. Every vector, like every population passed in, holds the groups of each sex in turn.
#[derive(Debug, Default)]
pub(super) struct Changes {
    pub launch: Vec<f64>,
    /// The cohort's ratio, or in the first `lag` groups the child-woman ratio. NaN where the denominator is 0.
    pub ratios: Vec<f64>,
    /// NaN in the first `lag` groups.
    pub differences: Vec<f64>,
    pub lag: usize,
    pub n_groups: usize,
    has_women: bool,
    mothers: Mothers,
    before: Vec<f64>,
    after: Vec<f64>,
}

/// NaN where the denominator is 0, or so nearly 0 that the ratio overflows.
fn ratio_of(numerator: f64, denominator: f64) -> f64 {
    Some(numerator / denominator).filter(|ratio| ratio.is_finite()).unwrap_or(f64::NAN)
}

/// The cohorts that a step takes into the groups from `lag` on: the open group takes all that are left.
pub(super) fn cohorts(people: &[f64], lag: usize) -> impl Iterator<Item = f64> + '_ {
    let (apart, pooled) = people.split_at(people.len() - 1 - lag);
    apart.iter().copied().chain([pooled.iter().sum()])
}

impl Changes {
    pub fn load(&mut self, censuses: &Censuses, key: usize) {
        let groups = censuses.groups(key);
        (self.n_groups, self.lag) = (groups.count, (censuses.interval / groups.width) as usize);
        self.has_women = censuses.sex(0) == Some(Sex::Female);
        self.mothers.load(groups, self.lag);
        [&mut self.launch, &mut self.ratios, &mut self.differences].into_iter().for_each(Vec::clear);
        for sex in 0..censuses.n_sexes() {
            let (base, launch) = censuses.schedules(key, sex);
            censuses.population.read(base, &mut self.before);
            censuses.population.read(launch, &mut self.after);
            self.launch.extend_from_slice(&self.after);
            for group in 0..self.lag {
                let mothers = self.count_mothers(&self.launch, sex, group);
                self.ratios.push(ratio_of(self.after[group], mothers));
                self.differences.push(f64::NAN);
            }
            for (before, &after) in cohorts(&self.before, self.lag).zip(&self.after[self.lag..]) {
                self.ratios.push(ratio_of(after, before));
                self.differences.push(after - before);
            }
        }
    }

    /// Women come first; without them, each sex stands in for its own mothers.
    fn count_mothers(&self, people: &[f64], sex: usize, group: usize) -> f64 {
        let first = if self.has_women { 0 } else { sex * self.n_groups };
        self.mothers.count(&people[first..][..self.n_groups], group)
    }

    /// Bounds the cohorts' ratios, but not the children's.
    pub fn limit(&mut self, low: f64, high: f64) {
        for sex in self.ratios.chunks_exact_mut(self.n_groups) {
            sex[self.lag..].iter_mut().for_each(|ratio| *ratio = ratio.clamp(low, high));
        }
    }

    /// The cells without a ratio, among the first `first_groups` groups.
    pub fn note_missing_ratios(
        &self,
        censuses: &Censuses,
        key: usize,
        first_groups: usize,
        notes: &mut Vec<Note>,
    ) {
        for (sex, ratios) in self.ratios.chunks_exact(self.n_groups).enumerate() {
            for group in (0..first_groups).filter(|&group| ratios[group].is_nan()) {
                let groups = censuses.groups(key);
                notes
                    .push(Note::NoRatio { schedule: censuses.schedules(key, sex).1, age: groups.age(group) });
            }
        }
    }

    /// Fills the groups from `lag` on.
    pub fn advance_cohorts(&self, method: Method, now: &[f64], next: &mut [f64]) {
        for first in (0..now.len()).step_by(self.n_groups) {
            let older = first + self.lag..first + self.n_groups;
            let changes = self.ratios[older.clone()].iter().zip(&self.differences[older.clone()]);
            let cohorts = cohorts(&now[first..older.end], self.lag).zip(changes);
            for (next, (cohort, (&ratio, &difference))) in next[older].iter_mut().zip(cohorts) {
                let adds = match method {
                    Method::Ratio => false,
                    Method::Difference => true,
                    Method::Blend => difference > 0.0,
                };
                *next = if adds || ratio.is_nan() { (cohort + difference).max(0.0) } else { cohort * ratio };
            }
        }
    }

    /// Fills the first `lag` groups from the older ones. Children who had no mothers at the launch keep their number.
    pub fn add_children(&self, next: &mut [f64]) {
        for sex in 0..next.len() / self.n_groups {
            // Oldest first: in a long step, some mothers are themselves born within it.
            for group in (0..self.lag).rev() {
                let cell = sex * self.n_groups + group;
                next[cell] = match self.ratios[cell] {
                    ratio if ratio.is_nan() => self.launch[cell],
                    ratio => ratio * self.count_mothers(next, sex, group),
                };
            }
        }
    }

    /// Writes the launch into `people`, and each later date with `step(self, index, now, next)`.
    pub fn project(
        &mut self,
        people: &mut [f64],
        mut step: impl FnMut(&mut Self, usize, &[f64], &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        let (mut now, later) = people.split_at_mut(self.launch.len());
        now.copy_from_slice(&self.launch);
        for (index, next) in later.chunks_exact_mut(now.len()).enumerate() {
            step(self, index, now, next)?;
            now = next;
        }
        Ok(())
    }
}

/// Writes the ratio, the difference and the child-woman ratio by key, sex and age; NaN where there is none.
///
/// Over an interval of `h` years the ratio is `launch(x) / base(x - h)` and the difference is `launch(x) - base(x -
/// h)`. Children below age `h` are divided by the women 15 to 45 years older. A denominator of 0 gives a
/// [`Note::NoRatio`]. Fails only if it is interrupted.
pub fn write_changes(censuses: &Censuses, columns: [&mut [f64]; 3], workers: Workers) -> Result<Vec<Note>> {
    let rows = censuses.rows(0..censuses.population.schedules.n_keys(), 1);
    workers.fill(&rows, columns, |changes: &mut Changes, key, mut columns, notes| {
        changes.load(censuses, key);
        changes.note_missing_ratios(censuses, key, changes.n_groups, notes);
        let (lag, n_groups) = (changes.lag, changes.n_groups);
        for (own, differences) in changes.ratios.chunks(n_groups).zip(changes.differences.chunks(n_groups)) {
            let [ratio, difference, child_woman_ratio] = take_rows(&mut columns, n_groups);
            difference.copy_from_slice(differences);
            ratio.copy_from_slice(own);
            ratio[..lag].fill(f64::NAN);
            child_woman_ratio.copy_from_slice(own);
            child_woman_ratio[lag..].fill(f64::NAN);
        }
        Ok::<_, Error>(())
    })
}
