//! People in bands of ages, which may overlap, leave ages out and cut groups.

use std::collections::BTreeMap;

use super::plan::{Plan, Top};
use crate::numerics::memory;
use crate::numerics::workers::{Interrupted, Workers};
use crate::tables::schedules::{Grid, LastGroup, Schedules};

/// A range of ages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Band {
    /// The lowest age in it.
    pub from: i32,
    /// The lowest age above it; `None` if it is open.
    pub until: Option<i32>,
}

/// Sums of people over bands. A band must lie within the ages of its schedule, and must not cut an open group.
/// A last group is open unless its label says that it is closed.
#[derive(Debug, Clone)]
pub struct BandSums<'a> {
    /// The population's schedules.
    pub schedules: Schedules<'a>,
    /// The column of people.
    pub people: &'a [f64],
    /// The distinct lists of bands.
    pub sets: Vec<Vec<Band>>,
    /// Pairs of a schedule and a set. Each gives one row for every band of its set.
    pub tasks: Vec<(usize, usize)>,
}

impl BandSums<'_> {
    /// Writes the people in each band. Groups are split as in regrouping. Fails only if it is interrupted.
    pub fn write(&self, people: &mut [f64], workers: Workers) -> Result<(), Interrupted> {
        let pair = |(schedule, set): (usize, usize)| (self.schedules.list[schedule].grid, set);
        let mut plans = BTreeMap::new();
        for &(schedule, set) in &self.tasks {
            let make = || plan(self.schedules.grid(schedule), &self.sets[set]);
            plans.entry(pair((schedule, set))).or_insert_with(make);
        }
        let sizes: Vec<usize> = memory::collect(self.tasks.iter().map(|&(_, set)| self.sets[set].len()));
        workers.fill(
            &sizes,
            [people],
            |(groups, pieces): &mut (Vec<f64>, Vec<f64>), task, [out], _: &mut Vec<()>| {
                let (schedule, set) = self.tasks[task];
                let plan = &plans[&pair((schedule, set))];
                self.schedules.read(schedule, self.people, groups);
                plan.split(groups, pieces);
                for (sum, &band) in out.iter_mut().zip(&self.sets[set]) {
                    *sum = sum_band(plan, band, groups, pieces);
                }
                Ok::<_, Interrupted>(())
            },
        )?;
        Ok(())
    }

    /// Writes the people as [`Self::write`] does, and their product with `rates`, which has one for each row.
    pub fn write_with_rates(
        &self,
        rates: &[f64],
        [people, counts]: [&mut [f64]; 2],
        workers: Workers,
    ) -> Result<(), Interrupted> {
        self.write(people, workers)?;
        for ((count, people), rate) in counts.iter_mut().zip(people.iter()).zip(rates) {
            *count = people * rate;
        }
        Ok(())
    }
}

fn plan(grid: Grid, bands: &[Band]) -> Plan {
    let top = if matches!(grid.last, LastGroup::Closed(_)) { Top::Closed } else { Top::Open };
    Plan::cut_at(grid, top, bands.iter().flat_map(|band| [Some(band.from), band.until]).flatten())
}

/// A group that lies wholly in the band counts as given, so that whole numbers stay whole.
fn sum_band(plan: &Plan, band: Band, groups: &[f64], pieces: &[f64]) -> f64 {
    let piece = |age: i32| plan.cuts.partition_point(|&cut| cut < age);
    let (start, end) = (piece(band.from), band.until.map_or(pieces.len(), piece));
    let first = plan.sources.partition_point(|own| own.end <= start);
    let touched = plan.sources.iter().zip(groups).skip(first).take_while(|(own, _)| own.start < end);
    touched.fold(0.0, |sum, (own, &whole)| {
        let part = own.start.max(start)..own.end.min(end);
        sum + if part == *own { whole } else { pieces[part].iter().sum() }
    })
}
