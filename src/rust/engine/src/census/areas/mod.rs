//! A forecast of many areas from their counts alone, with intervals.
//!
//! All areas together, the parent, give cohort change ratios (Hamilton and Perry 1962) and a total. Each area departs
//! from those ratios by its own growth and its own pattern by age, as far as it has the people to show one. The help of
//! `forecast_areas()` states the formulas.

mod between;
mod cells;
mod constants;
mod errors;
mod model;
mod parent;
mod past;
mod tables;

pub use constants::{Constants, HISTORY_YEARS};
pub use tables::{System, SystemForecasts};

use crate::numerics::memory;
use crate::numerics::workers::{take_rows_of_list, Interrupted, Stop, Team, Workers};
use crate::tables::ages::Groups;
use crate::tables::schedules::Sex;
use between::between;
use cells::{scale_to, Cells};
use errors::{write_quantiles, Errors, Horizon};
use model::Model;
use parent::continue_line;

/// The areas that one task writes.
const AREAS_PER_TASK: usize = 256;

/// The counts of one system of areas.
#[derive(Debug, Clone, Copy)]
pub struct Counts<'a> {
    /// By date, area, sex and group. There are two or more dates, and the last is the launch.
    pub people: &'a [f64],
    /// How many there are.
    pub areas: usize,
    /// The women, if there are any, come first.
    pub sexes: &'a [Sex],
    /// The age groups.
    pub groups: Groups,
    /// The time between the dates, in age groups. It is at least 1, and less than their number.
    pub gap: usize,
}

/// The forecast of one system of areas.
#[derive(Debug, Clone, Copy)]
pub struct AreaForecast<'a> {
    /// What it starts from.
    pub counts: Counts<'a>,
    /// Each is as long as an age group is wide.
    pub steps: usize,
    /// The sum of the areas after each step, where it is given.
    pub parent: Option<&'a [f64]>,
    /// Each lies strictly between 0 and 1.
    pub probs: &'a [f64],
    /// The method's constants.
    pub constants: Constants,
}

/// Each has a column of people, and one for each probability.
#[derive(Debug)]
pub struct Outputs<'a> {
    /// By area, date, sex and group. The first date is the launch.
    pub by_age: Vec<&'a mut [f64]>,
    /// By area and date.
    pub totals: Vec<&'a mut [f64]>,
}

impl<'a> Outputs<'a> {
    /// Cuts off the rows of so many `totals`, each of which sums up `cells`.
    pub fn take(&mut self, totals: usize, cells: usize) -> Outputs<'a> {
        Outputs {
            by_age: take_rows_of_list(&mut self.by_age, totals * cells),
            totals: take_rows_of_list(&mut self.totals, totals),
        }
    }
}

impl AreaForecast<'_> {
    /// Fills `outputs`.
    pub fn write(&self, outputs: Outputs, workers: Workers) -> Result<(), Interrupted> {
        workers.run_together(outputs.by_age.iter().map(|column| column.len()).sum(), |team| {
            self.write_with(outputs, team)
        })
    }

    /// As [`Self::write`], for one of several tasks.
    pub(crate) fn write_with(&self, mut outputs: Outputs, team: Team) -> Result<(), Interrupted> {
        let Counts { people, areas, sexes, groups, gap } = self.counts;
        let cells = Cells::new(groups, sexes.len(), gap);
        let counts: Vec<&[f64]> = people.chunks_exact(areas * cells.count).collect();
        let dates = self.project(&counts, &cells, team.stop)?;
        let errors = Errors::of(&counts, &cells, &self.constants);
        let horizons: Vec<Horizon> = (0..dates.len()).map(|step| errors.horizon(step)).collect();

        let mut tasks = memory::collect((0..areas).step_by(AREAS_PER_TASK).map(|first| {
            let count = AREAS_PER_TASK.min(areas - first);
            (first..first + count, outputs.take(count * dates.len(), cells.count))
        }));
        team.each(&mut tasks, usize::MAX, |(areas, outputs)| {
            let rows = areas.len() * dates.len();
            let (mut cell_scales, mut total_scales) =
                (memory::filled(0.0, rows * cells.count), vec![0.0; rows]);
            let places =
                areas.clone().flat_map(|area| dates.iter().zip(&horizons).map(move |date| (area, date)));
            for (row, (area, (date, horizon))) in places.enumerate() {
                let people = &date[area * cells.count..][..cells.count];
                outputs.by_age[0][row * cells.count..][..cells.count].copy_from_slice(people);
                outputs.totals[0][row] = people.iter().sum();
                errors.of_cells(area, horizon, people, &mut cell_scales[row * cells.count..]);
                total_scales[row] = errors.of_total(area, horizon);
            }
            for (columns, scales) in
                [(&mut outputs.by_age, &cell_scales), (&mut outputs.totals, &total_scales)]
            {
                let (people, quantiles) = columns.split_at_mut(1);
                self.probs
                    .iter()
                    .zip(quantiles)
                    .for_each(|(&prob, column)| write_quantiles(prob, people[0], scales, column));
            }
            Ok(())
        })
    }

    /// The people at the launch and after each step, by area and cell.
    fn project(&self, counts: &[&[f64]], cells: &Cells, stop: &Stop) -> Result<Vec<Vec<f64>>, Interrupted> {
        let (model, launch) = (Model::fit(counts, cells, &self.constants), counts[counts.len() - 1]);
        let jumps = self.steps.div_ceil(cells.gap);
        let totals = match self.parent {
            Some(given) => at_jumps(launch.iter().sum(), &given[..self.steps], cells.gap),
            None => model.parent.totals(launch, jumps, cells, &self.constants),
        };
        let mut dates = vec![memory::collect(launch.iter().copied())];
        for (jump, total) in totals.into_iter().enumerate() {
            stop.check()?;
            let from = jump * cells.gap;
            let next = model.jump(&dates[from], jump + 1, total);
            for groups_on in 1..cells.gap.min(self.steps - from + 1) {
                let mut people = between(&model, &dates[from], &next, groups_on);
                if let Some(given) = self.parent {
                    scale_to(given[from + groups_on - 1], &mut people);
                }
                dates.push(people);
            }
            dates.push(next);
        }
        dates.truncate(self.steps + 1);
        Ok(dates)
    }
}

/// Every `gap`th of the `given` totals. Where they end between two of those, their last change goes on.
fn at_jumps(launch: f64, given: &[f64], gap: usize) -> Vec<f64> {
    let mut totals: Vec<f64> = std::iter::once(launch).chain(given.iter().copied()).collect();
    while (totals.len() - 1) % gap != 0 {
        let (before, last) = (totals[totals.len() - 2], totals[totals.len() - 1]);
        totals.push(continue_line(last, last - before));
    }
    totals.into_iter().skip(gap).step_by(gap).collect()
}
