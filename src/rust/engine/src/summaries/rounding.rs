//! Whole numbers that still add up, by the method of largest remainders.

use crate::numerics::memory;

/// The nearest whole number. Halves go to the even one, as in R, and the result is never a negative zero.
fn nearest(value: f64) -> f64 {
    let is_half = (value - value.trunc()).abs() == 0.5;
    (if is_half { 2.0 * (value / 2.0).round() } else { value.round() }) + 0.0
}

/// Rounds each of `values` up or down into `rounded`, so that each group adds up to its element of `totals`.
///
/// The values with the largest remainders go up, and of equal ones the first. A whole value never changes. A value
/// goes to the nearest whole number instead if it has no group, or if its group's total is missing or cannot be met
/// in this way. Missing values stay missing. Every group must be a position in `totals`.
pub fn round_to_totals(values: &[f64], groups: &[Option<u32>], totals: &[f64], rounded: &mut [f64]) {
    let mut lacking = memory::collect(totals.iter().copied());
    let mut starts = memory::filled(0usize, totals.len() + 1);
    let has_remainder = |cell: usize| values[cell] > values[cell].floor();
    for (cell, (&value, group)) in values.iter().zip(groups).enumerate() {
        rounded[cell] = if value.is_nan() { value } else { nearest(value) };
        if let Some(group) = group {
            lacking[*group as usize] -= value.floor();
            starts[*group as usize] += usize::from(has_remainder(cell));
        }
    }

    // A counting sort brings each group's cells with a remainder together.
    for group in 1..starts.len() {
        starts[group] += starts[group - 1];
    }
    let mut cells = memory::filled(0usize, starts[totals.len()]);
    for (cell, group) in groups.iter().enumerate().filter(|&(cell, _)| has_remainder(cell)) {
        if let Some(group) = group {
            starts[*group as usize] -= 1;
            cells[starts[*group as usize]] = cell;
        }
    }

    let remainder = |cell: usize| values[cell] - values[cell].floor();
    for (ends, &lack) in starts.windows(2).zip(&lacking) {
        let cells = &mut cells[ends[0]..ends[1]];
        if (0.0..=cells.len() as f64).contains(&lack) {
            cells.sort_unstable_by(|&a, &b| remainder(b).total_cmp(&remainder(a)).then(a.cmp(&b)));
            for (rank, &cell) in cells.iter().enumerate() {
                rounded[cell] = values[cell].floor() + if (rank as f64) < lack { 1.0 } else { 0.0 };
            }
        }
    }
}
