//! One area's people by sex and age group, and how they move up in the time between two counts.

use super::constants::PERIOD;
use crate::census::mothers::Mothers;
use crate::numerics::memory;
use crate::tables::ages::Groups;

/// The cells that all areas of a system have. The first sex bears the children.
#[derive(Debug)]
pub(super) struct Cells {
    pub groups: Groups,
    /// How many there are.
    pub count: usize,
    /// The groups by which a cohort moves up between counts. As many groups fill with children.
    pub gap: usize,
    mothers: Mothers,
}

impl Cells {
    pub fn new(groups: Groups, sexes: usize, gap: usize) -> Self {
        let mut mothers = Mothers::default();
        mothers.load(groups, gap);
        Cells { groups, count: sexes * groups.count, gap, mothers }
    }

    /// The length, in periods, of so many groups.
    pub fn periods(&self, groups: usize) -> f64 {
        groups as f64 * f64::from(self.groups.width) / PERIOD
    }

    /// Each cell's age group.
    pub fn each_group(&self) -> impl Iterator<Item = usize> {
        (0..self.groups.count).cycle().take(self.count)
    }

    /// Writes, in each cell but the children's, the cohort that is about to reach it.
    pub fn move_up(&self, people: &[f64], cohorts: &mut [f64]) {
        let n = self.groups.count;
        for (people, cohorts) in people.chunks_exact(n).zip(cohorts.chunks_exact_mut(n)) {
            cohorts[self.gap..].copy_from_slice(&people[..n - self.gap]);
            cohorts[n - 1] += people[n - self.gap..].iter().sum::<f64>();
        }
    }

    /// The women among `people` who could be mothers to a group of children.
    pub fn mothers(&self, people: &[f64], children: usize) -> f64 {
        self.mothers.count(&people[..self.groups.count], children)
    }

    /// The cells of one age group.
    pub fn of_group(&self, group: usize) -> impl Iterator<Item = usize> {
        (group..self.count).step_by(self.groups.count)
    }

    /// Each cell's sum over the areas.
    pub fn sum_areas(&self, people: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.count];
        for area in people.chunks_exact(self.count) {
            sums.iter_mut().zip(area).for_each(|(sum, people)| *sum += people);
        }
        sums
    }

    /// Each area's sum over the cells.
    pub fn totals(&self, people: &[f64]) -> Vec<f64> {
        memory::collect(people.chunks_exact(self.count).map(|area| area.iter().sum()))
    }
}

/// The factor that turns `sum` into `target`, or 1 if there is nobody to scale.
pub(super) fn factor_to(target: f64, sum: f64) -> f64 {
    if sum > 0.0 {
        target / sum
    } else {
        1.0
    }
}

/// Scales `people` so that they add up to `total`.
pub(super) fn scale_to(total: f64, people: &mut [f64]) {
    let factor = factor_to(total, people.iter().sum());
    people.iter_mut().for_each(|people| *people *= factor);
}
