//! The dates between two projected ones, where counts are more than one age group apart.
//!
//! A cell lies on the line between its cohort's two counts, as far as it follows its cohort at all, and otherwise on
//! the line between the two counts of its age group. Children and the oldest have only the second.

use super::cells::{factor_to, scale_to, Cells};
use super::constants::OLD_AGE;
use super::model::Model;
use crate::numerics::memory;

/// The areas `groups_on` age groups after `before`, on the way to `after`.
pub(super) fn between(model: &Model, before: &[f64], after: &[f64], groups_on: usize) -> Vec<f64> {
    let (cells, n) = (model.cells, model.cells.count);
    let (groups_left, share) = (cells.gap - groups_on, groups_on as f64 / cells.gap as f64);
    let on_line = |from: f64, to: f64| (1.0 - share) * from + share * to;
    let has_cohort = |group: usize| group >= groups_on && group + groups_left < cells.groups.count - 1;
    // For each cell, where its people are counted before and after.
    let ends =
        |(cell, group)| if has_cohort(group) { (cell - groups_on, cell + groups_left) } else { (cell, cell) };
    let ends: Vec<(usize, usize)> = cells.each_group().enumerate().map(ends).collect();

    let (all_before, all_after) = (cells.sum_areas(before), cells.sum_areas(after));
    let to_parent = |((cell, &(from, to)), group): ((usize, &(usize, usize)), usize)| {
        let by_cohort = on_line(all_before[from], all_after[to]);
        let is_old = from < to && cells.groups.age(group) >= OLD_AGE;
        let curved = is_old.then(|| along_curve(&all_before, &all_after, from, groups_on, cells)).flatten();
        let parent = curved.unwrap_or(by_cohort);
        (factor_to(parent, by_cohort), factor_to(parent, on_line(all_before[cell], all_after[cell])))
    };
    let factors: Vec<(f64, f64)> = ends.iter().enumerate().zip(cells.each_group()).map(to_parent).collect();

    let mut people = memory::filled(0.0, before.len());
    let dates = before.chunks_exact(n).zip(after.chunks_exact(n));
    for ((people, weights), (before, after)) in
        people.chunks_exact_mut(n).zip(model.cohort_weights.chunks_exact(n)).zip(dates)
    {
        for (cell, (&(from, to), (cohort_factor, age_factor))) in ends.iter().zip(&factors).enumerate() {
            let weight = weights[cell].min(weights[to]);
            people[cell] = weight * cohort_factor * on_line(before[from], after[to])
                + (1.0 - weight) * age_factor * on_line(before[cell], after[cell]);
        }
        scale_to(on_line(before.iter().sum(), after.iter().sum()), people);
    }
    people
}

/// An old cohort, counted in cell `from`, loses people ever faster. The log of its number follows a parabola, whose
/// bend comes from comparing its loss with that of the cohort one group younger. `None` if either is empty.
fn along_curve(before: &[f64], after: &[f64], from: usize, groups_on: usize, cells: &Cells) -> Option<f64> {
    let log_ratio = |cell: usize| (after[cell + cells.gap] / before[cell]).ln();
    let younger = (from % cells.groups.count > 0).then(|| from - 1)?;
    let (share, steepening) = (groups_on as f64 / cells.gap as f64, log_ratio(from) - log_ratio(younger));
    let bend = steepening * share * (cells.gap - groups_on) as f64 / 2.0;
    let people = before[from] * (share * log_ratio(from) - bend).exp();
    // Chance in a small parent must not bend the curve beyond its ends.
    let (first, last) = (before[from], after[from + cells.gap]);
    bend.is_finite().then(|| people.clamp(first.min(last), first.max(last)))
}
