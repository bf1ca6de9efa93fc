//! The mean and exact quantiles of one cell over all trajectories, without sorting them all.
//!
//! Values are counted into buckets by a map that keeps their order, and only the few buckets that hold a wanted
//! rank are sorted.

use multiversion::multiversion;

use crate::numerics::lanes::lane_sums;
use crate::numerics::memory;

const BUCKET_BITS: u32 = 10;
const BUCKETS: usize = 1 << BUCKET_BITS;

/// Summarises sets of one size, reusing its memory.
#[derive(Debug, Clone)]
pub struct Summary {
    /// For each probability, the rank at or below it and the share of the way to the next.
    places: Vec<(usize, f64)>,
    buckets: Vec<u16>,
    /// The buckets that hold a wanted rank, and whether each value is in one.
    wanted: Vec<u16>,
    marks: Vec<u8>,
    picked: Vec<i64>,
    /// For each probability, how many smaller values were not picked.
    passed: Vec<usize>,
    figures: Vec<f64>,
}

impl Summary {
    /// `probs` must be in increasing order, from 0 to 1.
    pub fn new(size: usize, probs: &[f64]) -> Self {
        let place = |prob: &f64| {
            // Counted from 1 as in R's `quantile()`, to round as it does.
            let index = 1.0 + (size - 1) as f64 * prob;
            (index as usize - 1, index - index.floor())
        };
        Summary {
            places: probs.iter().map(place).collect(),
            buckets: memory::filled(0, size),
            wanted: Vec::new(),
            marks: memory::filled(0, size.next_multiple_of(64)),
            picked: memory::with_capacity(size),
            passed: vec![0; probs.len()],
            figures: vec![0.0; 1 + probs.len()],
        }
    }

    /// The mean, then the quantiles of Hyndman and Fan's (1996) type 7. All are NaN unless every value is finite.
    pub fn of(&mut self, values: &[f64]) -> &[f64] {
        let (sum, min, max) = sum_and_range(values);
        if !sum.is_finite() || min == max {
            self.figures.fill(if sum.is_finite() { min } else { f64::NAN });
            return &self.figures;
        }
        self.figures[0] = sum / values.len() as f64;
        assign_buckets(values, min, max, &mut self.buckets);
        self.find_wanted_buckets();
        mark(&self.buckets, &self.wanted, &mut self.marks);
        let picked = &mut self.picked;
        picked.clear();
        for (values, marks) in values.chunks(64).zip(self.marks.chunks_exact(64)) {
            // Marking first spares a branch that the processor could not predict.
            let mut marks = as_bits(marks);
            while marks != 0 {
                picked.push(in_order(values[marks.trailing_zeros() as usize]));
                marks &= marks - 1;
            }
        }
        picked.sort_unstable();
        for ((figure, &(rank, share)), passed) in
            self.figures[1..].iter_mut().zip(&self.places).zip(&self.passed)
        {
            let low = from_order(picked[rank - passed]);
            let high = if share > 0.0 { from_order(picked[rank + 1 - passed]) } else { low };
            *figure = if high == low { low } else { (1.0 - share) * low + share * high };
        }
        &self.figures
    }

    fn find_wanted_buckets(&mut self) {
        let mut counts = [0u32; BUCKETS];
        let mut count = |&bucket: &u16| counts[usize::from(bucket) % BUCKETS] += 1;
        let eights = self.buckets.chunks_exact(8);
        eights.remainder().iter().for_each(&mut count);
        eights.for_each(|eight| eight.iter().for_each(&mut count));
        self.wanted.clear();
        // `reached` values lie in the buckets before `next`, and `kept` of them in wanted ones.
        let (mut next, mut reached, mut kept) = (0, 0, 0);
        for (&(rank, share), passed) in self.places.iter().zip(&mut self.passed) {
            for rank in rank..rank + 1 + usize::from(share > 0.0) {
                if reached > rank {
                    continue;
                }
                for run in counts[next..].chunks_exact(16).map(|run| run.iter().sum::<u32>() as usize) {
                    if reached + run > rank {
                        break;
                    }
                    (next, reached) = (next + 16, reached + run);
                }
                while reached <= rank {
                    reached += counts[next] as usize;
                    next += 1;
                }
                self.wanted.push(next as u16 - 1);
                kept += counts[next - 1] as usize;
            }
            // No value lies between two neighbouring ranks, so the same number were passed before both.
            *passed = reached - kept;
        }
    }
}

/// Writes 1 for each value in a `wanted` bucket, and 0 for the others.
#[multiversion(targets("x86_64+avx2"))]
fn mark(buckets: &[u16], wanted: &[u16], marks: &mut [u8]) {
    marks.fill(0);
    for some in wanted.chunks(4) {
        let four: [u16; 4] = std::array::from_fn(|i| some[i.min(some.len() - 1)]);
        for (mark, &bucket) in marks.iter_mut().zip(buckets) {
            *mark |= u8::from(four.iter().fold(false, |any, &wanted| any | (bucket == wanted)));
        }
    }
}

/// 64 marks as the bits of one number, the first the lowest.
#[inline(always)]
fn as_bits(marks: &[u8]) -> u64 {
    marks.chunks_exact(8).enumerate().fold(0, |bits, (i, eight)| {
        let bytes = u64::from_le_bytes(std::array::from_fn(|byte| eight[byte]));
        // The product gathers the lowest bit of each byte in its highest byte.
        bits | (bytes.wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * i)
    })
}

#[multiversion(targets("x86_64+avx2"))]
fn sum_and_range(values: &[f64]) -> (f64, f64, f64) {
    let ranks = values.iter().map(|&value| in_order(value));
    let (min, max) = ranks.fold((i64::MAX, i64::MIN), |(min, max), rank| (min.min(rank), max.max(rank)));
    let sum = lane_sums::<8>(values).iter().chain(values.chunks_exact(8).remainder()).sum();
    (sum, from_order(min), from_order(max))
}

#[multiversion(targets("x86_64+avx2"))]
fn assign_buckets(values: &[f64], min: f64, max: f64, buckets: &mut [u16]) {
    if min > 0.0 {
        // The bits of positive numbers rise like their logarithms, which suits the skew of compound growth.
        let shift = (u64::BITS - (max.to_bits() - min.to_bits()).leading_zeros()).saturating_sub(BUCKET_BITS);
        for (bucket, value) in buckets.iter_mut().zip(values) {
            *bucket = ((value.to_bits() - min.to_bits()) >> shift) as u16;
        }
    } else {
        let scale = (BUCKETS - 1) as f64 / (max - min);
        for (bucket, value) in buckets.iter_mut().zip(values) {
            *bucket = (((value - min) * scale) as u16).min(BUCKETS as u16 - 1);
        }
    }
}

/// An integer in the order of the numbers. Integers sort faster, and the compiler can vectorise their minimum.
#[inline(always)]
fn in_order(value: f64) -> i64 {
    flip_negative(value.to_bits() as i64)
}

#[inline(always)]
fn from_order(rank: i64) -> f64 {
    f64::from_bits(flip_negative(rank) as u64)
}

#[inline(always)]
fn flip_negative(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}
