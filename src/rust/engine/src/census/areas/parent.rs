//! The parent, which is all areas together: its cohort change ratios, and a projection of its total.

use super::cells::Cells;
use super::constants::{Constants, OLD_AGE};
use super::past::Past;

/// Half a person on both sides keeps the ratio of an empty cell at 1.
const HALF_PERSON: f64 = 0.5;

#[derive(Debug)]
pub(super) struct Parent {
    /// By cell, the cohort change ratio, or for children the child-woman ratio.
    pub ratios: Vec<f64>,
    cohorts: Vec<f64>,
    change: f64,
}

impl Parent {
    pub fn of(past: &Past, cells: &Cells) -> Self {
        let (reached, cohorts) = (cells.sum_areas(&past.reached), cells.sum_areas(&past.cohorts));
        let ratios = reached.iter().zip(&cohorts).map(|(to, from)| (to + HALF_PERSON) / (from + HALF_PERSON));
        Parent { ratios: ratios.collect(), cohorts, change: past.change }
    }

    /// The ratios of the `jump`th move from one count's date to the next, as the old live longer.
    pub fn ratios_of(&self, jump: usize, cells: &Cells, constants: &Constants) -> Vec<f64> {
        let power = constants.old_age_losses.powf(cells.periods(jump * cells.gap));
        let first_old = cells.groups.containing(OLD_AGE).max(cells.gap);
        let improved = |(&ratio, group): (&f64, usize)| {
            if group < first_old {
                ratio
            } else {
                ratio.max(ratio.powf(power))
            }
        };
        self.ratios.iter().zip(cells.each_group()).map(improved).collect()
    }

    /// The total after each jump: a weighted mean of the cohorts' projection and a straight line.
    pub fn totals(&self, launch: &[f64], jumps: usize, cells: &Cells, constants: &Constants) -> Vec<f64> {
        let mut people = cells.sum_areas(launch);
        let (mut line, mut next) = (people.iter().sum(), people.clone());
        let after = |jump| {
            let ratios = self.ratios_of(jump, cells, constants);
            follow_cohorts(&people, &ratios, &self.cohorts, constants.parent_gains, cells, &mut next);
            people.copy_from_slice(&next);
            line = continue_line(line, self.change);
            constants.line_weight * line + (1.0 - constants.line_weight) * people.iter().sum::<f64>()
        };
        (1..=jumps).map(after).collect()
    }
}

/// A line that falls never takes more than half of the people at once.
pub(super) fn continue_line(total: f64, change: f64) -> f64 {
    (total + change).max(total / 2.0)
}

/// Cohorts that shrank keep their ratio, and those that grew get the share `kept` of their gain in people. Children
/// keep their ratio to the mothers.
pub(super) fn follow_cohorts(
    people: &[f64],
    ratios: &[f64],
    past_cohorts: &[f64],
    kept: f64,
    cells: &Cells,
    next: &mut [f64],
) {
    cells.move_up(people, next);
    for ((next, ratio), past_cohort) in next.iter_mut().zip(ratios).zip(past_cohorts) {
        *next = *next * ratio.min(1.0) + kept * (ratio - 1.0).max(0.0) * past_cohort;
    }
    // Where counts are far apart, older children are among the mothers of the younger.
    for children in (0..cells.gap).rev() {
        let mothers = cells.mothers(next, children);
        cells.of_group(children).for_each(|cell| next[cell] = ratios[cell] * mothers);
    }
}
