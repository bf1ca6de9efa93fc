//! An exponential that vectorises. Nothing is fused, so it gives the same bits on every processor.

use std::f64::consts::LOG2_E;

/// Adding this rounds to a whole number, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// `ln 2` in two parts. The first has 32 bits, so its product with an exponent is exact.
const LN_2_HIGH: f64 = 2_977_044_471.0 / 4_294_967_296.0;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// `e^x` to within 2 units in the last place for `|x| <= 708`. It is 0 below -708.8 and infinite above 709.5.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (r, power) = reduce(x);
    series(r) * power
}

/// [`exp`] of each value, in place. Two short loops overlap better in the processor than one long one.
#[inline(always)]
pub fn exp_all(values: &mut [f64]) {
    let mut powers = [0.0; 64];
    for values in values.chunks_mut(powers.len()) {
        values.iter_mut().zip(&mut powers).for_each(|(value, power)| (*value, *power) = reduce(*value));
        values.iter_mut().zip(&powers).for_each(|(value, power)| *value = series(*value) * power);
    }
}

/// `r` and the power of two such that `e^x` is `e^r` times it.
#[inline(always)]
fn reduce(x: f64) -> (f64, f64) {
    let x = x.clamp(-709.0, 710.0);
    let shifted = x * LOG2_E + ROUNDER;
    let exponent = shifted - ROUNDER;
    let r = (x - exponent * LN_2_HIGH) - exponent * LN_2_LOW;
    (r, f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52))
}

/// Taylor's series to the 13th power, in Estrin's order, whose products do not wait for each other.
#[inline(always)]
fn series(r: f64) -> f64 {
    let r2 = r * r;
    let r4 = r2 * r2;
    let pair = |factorial: f64, next: f64| 1.0 / factorial + r * (1.0 / (factorial * next));
    let low = pair(2.0, 3.0) + r2 * pair(24.0, 5.0);
    let middle = pair(720.0, 7.0) + r2 * pair(40_320.0, 9.0);
    let high = pair(3_628_800.0, 11.0) + r2 * pair(479_001_600.0, 13.0);
    1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))
}
