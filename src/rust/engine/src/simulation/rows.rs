//! The people of a batch, in a row for each sex and group that runs over the trajectories.
//!
//! Summaries read whole rows. A step copies out one block of neighbouring trajectories, and puts it back.

use multiversion::multiversion;

use super::L;
use crate::numerics::memory;

/// The numbers in a line of the processor's cache.
const LINE: usize = 8;

pub struct Rows {
    people: Vec<f64>,
    /// An odd number of lines, so that the cells of a block do not compete for one place in the cache.
    row_length: usize,
}

impl Rows {
    /// Rows of `cells` for so many trajectories, which each block must be put into before it is taken.
    pub fn new(cells: usize, trajectories: usize) -> Self {
        let row_length = (trajectories.div_ceil(LINE) | 1) * LINE;
        Rows { people: memory::filled(0.0, cells * row_length), row_length }
    }

    /// A cell in each trajectory, and some more numbers after them.
    pub fn row(&self, cell: usize) -> &[f64] {
        &self.people[cell * self.row_length..][..self.row_length]
    }

    /// Copies a block's people of one sex into `lanes`.
    pub fn take(&self, block: usize, sex: usize, lanes: &mut [f64]) {
        take(&self.people[sex * lanes.len() / L * self.row_length..], self.row_length, block * L, lanes);
    }

    /// The reverse of [`Self::take`].
    pub fn put(&mut self, block: usize, sex: usize, lanes: &[f64]) {
        put(&mut self.people[sex * lanes.len() / L * self.row_length..], self.row_length, block * L, lanes);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn take(rows: &[f64], row_length: usize, column: usize, lanes: &mut [f64]) {
    for (lanes, row) in lanes.chunks_exact_mut(L).zip(rows.chunks_exact(row_length)) {
        lanes.copy_from_slice(&row[column..column + L]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn put(rows: &mut [f64], row_length: usize, column: usize, lanes: &[f64]) {
    for (lanes, row) in lanes.chunks_exact(L).zip(rows.chunks_exact_mut(row_length)) {
        row[column..column + L].copy_from_slice(lanes);
    }
}
