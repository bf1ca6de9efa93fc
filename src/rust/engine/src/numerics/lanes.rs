//! Sums over lanes: `L` populations side by side, so that element `age * L + lane` belongs to one of them.

use std::array::from_fn;

/// Each lane's sum over the ages.
#[inline(always)]
pub fn lane_sums<const L: usize>(values: &[f64]) -> [f64; L] {
    values.chunks_exact(L).fold([0.0; L], |sums, lanes| from_fn(|lane| sums[lane] + lanes[lane]))
}

/// As [`lane_sums`] but for rounding, and faster: four running sums let the additions overlap.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn overlapped_lane_sums<const L: usize>(values: &[f64]) -> [f64; L] {
    let fours = values.chunks_exact(4 * L);
    let rest: [f64; L] = lane_sums(fours.remainder());
    let sums = fours
        .fold([[0.0; L]; 4], |sums, four| from_fn(|i| from_fn(|lane| sums[i][lane] + four[i * L + lane])));
    from_fn(|lane| (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane]) + rest[lane])
}
