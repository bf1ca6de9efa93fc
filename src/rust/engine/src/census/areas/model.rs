//! How each area departs from the parent, and the projection of all areas from one count's date to the next.

use super::cells::{factor_to, scale_to, Cells};
use super::constants::Constants;
use super::parent::{follow_cohorts, Parent};
use super::past::Past;
use crate::numerics::memory;

/// What the counts say of a system of areas. Vectors go by area and cell.
#[derive(Debug)]
pub(super) struct Model<'a> {
    pub cells: &'a Cells,
    constants: &'a Constants,
    pub parent: Parent,
    past_cohorts: Vec<f64>,
    /// What the parent's ratio is multiplied by.
    factors: Vec<f64>,
    /// The weight of following the cohort. The rest goes to keeping the cell's share of its age group.
    pub cohort_weights: Vec<f64>,
}

impl<'a> Model<'a> {
    /// `dates` holds two or more counts, the oldest first.
    pub fn fit(dates: &[&[f64]], cells: &'a Cells, constants: &'a Constants) -> Self {
        let past = Past::of(dates, cells, constants);
        let parent = Parent::of(&past, cells);
        let Past { reached, mut cohorts, weight, .. } = past;
        // In a short interval an area's own pattern is faint beside chance.
        let prior = constants.prior_people / cells.periods(cells.gap).min(1.0) / weight;
        let (mut factors, mut cohort_weights) = (reached, memory::filled(0.0, cohorts.len()));
        let groups: Vec<usize> = cells.each_group().collect();
        let mut expected = vec![0.0; cells.count];
        let areas = factors.chunks_exact_mut(cells.count).zip(cohort_weights.chunks_exact_mut(cells.count));
        let pasts =
            cohorts.chunks_exact_mut(cells.count).zip(dates[dates.len() - 1].chunks_exact(cells.count));
        for ((factors, cohort_weights), (cohorts, launch)) in areas.zip(pasts) {
            (0..cells.count).for_each(|cell| expected[cell] = cohorts[cell] * parent.ratios[cell]);
            let growth = take_out_growth(factors, &mut expected, &groups, cells.gap);
            shrink_to_pattern(factors, &expected, prior, cells);
            let kept_growth = growth.powf(constants.area_growth);
            for ((factor, weight), &group) in factors.iter_mut().zip(cohort_weights).zip(&groups) {
                let likeness = factor.min(1.0 / *factor).powf(constants.turnover);
                if group < cells.gap {
                    *weight = constants.mothers_weight * likeness;
                } else {
                    (*weight, *factor) = (likeness, *factor * kept_growth);
                }
            }
            // An area that has been emptied stays empty.
            if launch.iter().all(|&people| people == 0.0) {
                cohorts.fill(0.0);
            }
        }
        Model { cells, constants, parent, past_cohorts: cohorts, factors, cohort_weights }
    }

    /// The areas after the `jump`th move, in which they come to `total` people.
    pub fn jump(&self, people: &[f64], jump: usize, total: f64) -> Vec<f64> {
        let Model { cells, constants, .. } = *self;
        let n = cells.count;
        let parent_ratios = self.parent.ratios_of(jump, cells, constants);
        let (mut next, mut ratios) = (memory::filled(0.0, people.len()), vec![0.0; n]);
        let terms = self.factors.chunks_exact(n).zip(self.past_cohorts.chunks_exact(n));
        for ((people, next), (factors, cohorts)) in
            people.chunks_exact(n).zip(next.chunks_exact_mut(n)).zip(terms)
        {
            (0..n).for_each(|cell| ratios[cell] = parent_ratios[cell] * factors[cell]);
            follow_cohorts(people, &ratios, cohorts, constants.area_gains, cells, next);
        }

        // Children keep their number, and other cells their share of all areas' people of that sex and age.
        let (before, after) = (cells.sum_areas(people), cells.sum_areas(&next));
        let change =
            |(cell, group)| if group < cells.gap { 1.0 } else { factor_to(after[cell], before[cell]) };
        let changes: Vec<f64> = cells.each_group().enumerate().map(change).collect();
        let mut by_age = vec![0.0; n];
        for ((people, next), weights) in
            people.chunks_exact(n).zip(next.chunks_exact_mut(n)).zip(self.cohort_weights.chunks_exact(n))
        {
            (0..n).for_each(|cell| by_age[cell] = people[cell] * changes[cell]);
            scale_to(next.iter().sum(), &mut by_age);
            (0..n).for_each(|cell| {
                next[cell] = weights[cell] * next[cell] + (1.0 - weights[cell]) * by_age[cell]
            });
        }
        scale_to(total, &mut next);
        next
    }
}

/// The ratio of the people `reached` to those `expected` by the parent's ratios, children apart. `expected` is
/// multiplied by it.
fn take_out_growth(reached: &[f64], expected: &mut [f64], groups: &[usize], gap: usize) -> f64 {
    let sum = |people: &[f64]| -> f64 {
        people.iter().zip(groups).filter(|(_, &group)| group >= gap).map(|(people, _)| people).sum()
    };
    let growth = (sum(reached) + 1.0) / (sum(expected) + 1.0);
    expected
        .iter_mut()
        .zip(groups)
        .filter(|(_, &group)| group >= gap)
        .for_each(|(people, _)| *people *= growth);
    growth
}

/// Turns the people `reached` into their ratio to those `expected`. That of both sexes is drawn towards 1, and that of
/// each sex towards it, as if `prior` more people had been expected.
fn shrink_to_pattern(reached: &mut [f64], expected: &[f64], prior: f64, cells: &Cells) {
    for group in 0..cells.groups.count {
        let sum = |people: &[f64]| -> f64 { cells.of_group(group).map(|cell| people[cell]).sum() };
        let of_both = (sum(reached) + prior) / (sum(expected) + prior);
        cells
            .of_group(group)
            .for_each(|cell| reached[cell] = (reached[cell] + prior * of_both) / (expected[cell] + prior));
    }
}
