//! Summarises some of a date's rows over the trajectories of all batches.

use std::ops::Range;

use super::batch::Batch;
use super::{Outputs, Summary};
use crate::numerics::memory;
use crate::numerics::workers::Stop;
use crate::Result;

/// One thread's share of the summaries of every date.
pub struct Writer {
    /// Counted by sex and group.
    pub cells: Range<usize>,
    pub measures: Range<usize>,
    summary: Summary,
    /// One row in all trajectories.
    joined: Vec<f64>,
}

impl Writer {
    pub fn new(cells: Range<usize>, measures: Range<usize>, trajectories: usize, probs: &[f64]) -> Self {
        let (summary, joined) = (Summary::new(trajectories, probs), memory::with_capacity(trajectories));
        Writer { cells, measures, summary, joined }
    }

    /// `outputs` has this writer's rows of the date that the `batches` have reached.
    pub fn write(
        &mut self,
        batches: &[Batch],
        missing: f64,
        outputs: &mut Outputs,
        stop: &Stop,
    ) -> Result<()> {
        let or_missing = |figure: f64| if figure.is_nan() { missing } else { figure };
        let mut summarise = |values: &[f64], columns: &mut [&mut [f64]], row: usize| {
            for (column, &figure) in columns.iter_mut().zip(self.summary.of(values)) {
                column[row] = or_missing(figure);
            }
        };
        for (row, cell) in self.cells.clone().enumerate() {
            stop.check()?;
            let people = match (batches, &batches[0].special) {
                ([only], None) => only.people(cell),
                (_, special) => {
                    join(batches.iter().map(|batch| batch.people(cell)), &mut self.joined);
                    if let Some(added) = special.as_ref().map(|special| special.in_cell(cell)) {
                        self.joined.iter_mut().for_each(|people| *people += added);
                    }
                    &self.joined
                }
            };
            summarise(people, &mut outputs.by_age, row);
            outputs.trajectories.iter_mut().zip(people).for_each(|(column, &people)| column[row] = people);
        }
        for (row, measure) in self.measures.clone().enumerate() {
            stop.check()?;
            join(batches.iter().map(|batch| batch.values(measure)), &mut self.joined);
            summarise(&self.joined, &mut outputs.measures, row);
            if let Some(path) = outputs.paths.get_mut(row) {
                path.iter_mut().zip(&self.joined).for_each(|(cell, &value)| *cell = or_missing(value));
            }
        }
        Ok(())
    }
}

fn join<'a>(parts: impl Iterator<Item = &'a [f64]>, joined: &mut Vec<f64>) {
    joined.clear();
    parts.for_each(|part| joined.extend_from_slice(part));
}
