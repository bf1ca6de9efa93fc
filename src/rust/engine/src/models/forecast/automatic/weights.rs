//! The means over time and over age that the automatic models share. Series run from the oldest date to the latest.

use super::constants::{CONSTANTS, TRIANGLES};

/// The mean of values `spacing` years apart, whose weights halve every `half_life` years back. NaN without values.
pub fn fading_mean(values: impl IntoIterator<Item = f64>, spacing: i32, half_life: f64) -> f64 {
    let kept = 0.5_f64.powf(f64::from(spacing) / half_life);
    let add = |(sum, weight): (f64, f64), value| (sum * kept + value, weight * kept + 1.0);
    let (sum, weight) = values.into_iter().fold((0.0, 0.0), add);
    sum / weight
}

/// The [`fading_mean`] with the models' usual half-life.
pub fn recent_mean(values: impl IntoIterator<Item = f64>, spacing: i32) -> f64 {
    fading_mean(values, spacing, CONSTANTS.half_life)
}

/// Each value less the one before it.
pub fn changes(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The means of whole runs of about five years, of which the last ends with the series, and their spacing.
pub fn five_year_means(values: &[f64], spacing: i32) -> (Vec<f64>, i32) {
    let run = ((5 + spacing / 2) / spacing).max(1);
    let runs = values[values.len() % run as usize..].chunks_exact(run as usize);
    (runs.map(|values| values.iter().sum::<f64>() / f64::from(run)).collect(), run * spacing)
}

/// Triangles that peak at even distances from age 0 to 100, scaled so that their squares sum to 1 at each age.
pub fn triangles(age: i32) -> [f64; TRIANGLES] {
    let place = f64::from(age.clamp(0, 100)) / 100.0 * (TRIANGLES - 1) as f64;
    let heights: [f64; TRIANGLES] = std::array::from_fn(|peak| (1.0 - (place - peak as f64).abs()).max(0.0));
    let length = heights.iter().map(|height| height * height).sum::<f64>().sqrt();
    heights.map(|height| height / length)
}

/// The only two [`triangles`] that can be above 0 at an age.
#[derive(Debug, Clone, Copy)]
pub struct TrianglePair {
    first: usize,
    heights: [f64; 2],
}

impl TrianglePair {
    /// Their heights at `age`, times `size`.
    pub fn at(age: i32, size: f64) -> Self {
        let all = triangles(age);
        let first = all.iter().position(|&height| height > 0.0).unwrap_or(0).min(TRIANGLES - 2);
        TrianglePair { first, heights: [size * all[first], size * all[first + 1]] }
    }

    /// In each lane, the sum of the triangles' heights times their `factors`.
    #[inline(always)]
    pub fn weigh<const L: usize>(&self, factors: &[[f64; L]; TRIANGLES]) -> [f64; L] {
        let (low, high) = (&factors[self.first], &factors[self.first + 1]);
        std::array::from_fn(|lane| self.heights[0] * low[lane] + self.heights[1] * high[lane])
    }
}

/// A Gaussian kernel over the lower bounds of age groups, cut off at four standard deviations.
#[derive(Debug, Clone)]
pub struct Smoother {
    /// For each age, its first neighbour and the weights from there on, which sum to 1.
    rows: Vec<(usize, Vec<f64>)>,
}

impl Smoother {
    /// Smooths over all `ages`, which must increase.
    pub fn new(ages: &[i32]) -> Self {
        Self::within(ages, 0..ages.len())
    }

    /// Smooths among the groups at the positions `part`, and leaves the others as they are.
    pub fn within(ages: &[i32], part: std::ops::Range<usize>) -> Self {
        let row = |i: usize| {
            if !part.contains(&i) {
                return (i, vec![1.0]);
            }
            let distance = |other: usize| f64::from(ages[other] - ages[i]) / CONSTANTS.bandwidth;
            let near: Vec<usize> = part.clone().filter(|&other| distance(other).abs() <= 4.0).collect();
            let weights: Vec<f64> =
                near.iter().map(|&other| (-0.5 * distance(other).powi(2)).exp()).collect();
            let total: f64 = weights.iter().sum();
            (near[0], weights.iter().map(|weight| weight / total).collect())
        };
        Smoother { rows: (0..ages.len()).map(row).collect() }
    }

    /// Smooths one value for each age.
    pub fn smooth(&self, values: &[f64]) -> Vec<f64> {
        let mean = |(first, weights): &(usize, Vec<f64>)| {
            weights.iter().zip(&values[*first..]).map(|(weight, value)| weight * value).sum()
        };
        self.rows.iter().map(mean).collect()
    }
}
