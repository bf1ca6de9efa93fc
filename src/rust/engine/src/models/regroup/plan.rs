//! The pieces that lead from one age grid to another.

use std::ops::Range;

use serde::Deserialize;

use crate::tables::schedules::{Grid, Schedules};

/// The grid that is asked for. What is `None` stays as it is.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
pub struct Target {
    /// The years in each group.
    pub width: Option<i32>,
    /// The lower bound of the last group.
    pub open_age: Option<i32>,
}

/// Whether a grid's last group holds all higher ages, or ends as a fertility table does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Top {
    /// The last group holds all higher ages.
    Open,
    /// The last group ends, and values beyond it are 0.
    Closed,
}

/// The way from one grid to another.
#[derive(Debug, Clone)]
pub struct Plan {
    pub(super) top: Top,
    /// The old bounds, and the end of the last group. An open group counts as wide as the one before it.
    pub(super) old: Vec<i32>,
    /// The same for the new groups.
    pub(super) new: Vec<i32>,
    /// The same for the pieces.
    pub(super) cuts: Vec<i32>,
    /// The pieces of each old group.
    pub(super) sources: Vec<Range<usize>>,
    /// The pieces of each new group.
    pub(super) targets: Vec<Range<usize>>,
}

impl Plan {
    /// Plans the way from `grid` to `target`. New groups start at multiples of the width, which must be positive.
    /// An open group is never cut, so its age can only fall.
    pub fn new(grid: Grid, top: Top, target: Target) -> Self {
        let ages = &grid.ages[usize::from(grid.ages[0] < 0 && grid.ages.len() > 1)..];
        let end = Grid { ages, ..grid }.closed_end(1);
        Self::between(ages, end, top, new_ages(ages, end, top, target), target.width)
    }

    /// Keeps the groups of `grid`, and cuts them at `bounds`, which must lie within its closed groups.
    pub(super) fn cut_at(grid: Grid, top: Top, bounds: impl Iterator<Item = i32>) -> Self {
        let end = grid.closed_end(1);
        let mut new: Vec<i32> = bounds.filter(|&age| age < end).chain(grid.ages.iter().copied()).collect();
        new.sort_unstable();
        new.dedup();
        Self::between(grid.ages, end, top, new, None)
    }

    fn between(ages: &[i32], end: i32, top: Top, mut new: Vec<i32>, width: Option<i32>) -> Self {
        let old = [ages, &[end]].concat();
        let mut cuts: Vec<i32> =
            new.iter().copied().filter(|&age| age > ages[0]).chain(old.clone()).collect();
        cuts.sort_unstable();
        cuts.dedup();

        let pieces = |ages: &[i32]| -> Vec<Range<usize>> {
            let piece = |age: &i32| cuts.partition_point(|cut| cut < age);
            (0..ages.len()).map(|i| piece(&ages[i])..ages.get(i + 1).map_or(cuts.len() - 1, piece)).collect()
        };
        let (sources, targets) = (pieces(ages), pieces(&new));
        new.push(match (width, &new[..]) {
            (Some(width), [.., last]) => last + width,
            (None, [.., before, last]) if new != ages => 2 * last - before,
            _ => end,
        });
        Plan { top, old, new, cuts, sources, targets }
    }

    /// The lower bounds of the new groups.
    pub fn ages(&self) -> &[i32] {
        &self.new[..self.targets.len()]
    }

    /// Whether any old group is cut.
    pub fn splits(&self) -> bool {
        self.cuts.len() > self.old.len()
    }

    /// Whether the first or last new group reaches beyond the ages given.
    pub fn overhangs(&self) -> bool {
        self.top == Top::Closed && (self.new[0] < self.old[0] || self.new.last() > self.old.last())
    }

    pub(super) fn closed_groups(&self) -> usize {
        self.sources.len() - usize::from(self.top == Top::Open)
    }

    pub(super) fn old_width(&self, group: usize) -> f64 {
        f64::from(self.old[group + 1] - self.old[group])
    }

    pub(super) fn new_width(&self, group: usize) -> f64 {
        f64::from(self.new[group + 1] - self.new[group])
    }

    pub(super) fn piece_width(&self, piece: usize) -> f64 {
        f64::from(self.cuts[piece + 1] - self.cuts[piece])
    }
}

/// New groups start at multiples of the width. An open group is never cut, so its age can only fall.
fn new_ages(ages: &[i32], end: i32, top: Top, target: Target) -> Vec<i32> {
    let highest = if top == Top::Open { ages[ages.len() - 1] } else { end - 1 };
    let last = target.open_age.map_or(highest, |age| age.clamp(ages[0], highest));
    let Some(width) = target.width else {
        let cut = target.open_age.filter(|&age| age <= highest).map(|_| last);
        return ages.iter().copied().filter(|&age| cut.map_or(true, |cut| age < cut)).chain(cut).collect();
    };
    let mut new: Vec<i32> = (ages[0] / width..=last / width).map(|group| group * width).collect();
    if top == Top::Open {
        // Nothing is known of the younger ages, whereas a closed table is 0 outside its own.
        new[0] = ages[0];
    }
    new
}

/// A table's schedules, with a plan for each of its grids.
#[derive(Debug, Clone)]
pub struct Regrouping<'a> {
    /// The schedules on their old grids.
    pub schedules: Schedules<'a>,
    /// One for each grid, in the table's order.
    pub plans: Vec<Plan>,
}

impl Regrouping<'_> {
    pub(super) fn plan(&self, schedule: usize) -> &Plan {
        &self.plans[self.schedules.list[schedule].grid as usize]
    }

    /// The number of new groups in each schedule.
    pub fn sizes(&self) -> Vec<usize> {
        (0..self.schedules.list.len()).map(|schedule| self.plan(schedule).targets.len()).collect()
    }
}
