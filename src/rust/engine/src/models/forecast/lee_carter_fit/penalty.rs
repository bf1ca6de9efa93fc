//! What the Poisson fit assumes where events are few. The constants hold for a `bx` whose mean square, weighted by
//! events, is 1, so that `kt` is on the scale of a log rate.

use crate::numerics::band::Band;
use crate::rates::component::Component;
use crate::rates::mortality::LAST_WELL_OBSERVED_AGE;

/// With this many events in a history, the assumptions have half their weight.
const HALF_WEIGHT_EVENTS: f64 = 30_000.0;
/// An age with fewer events in all years leans on its neighbours in a population of any size.
const SPARSE_EVENTS: f64 = 30.0;
/// The precision of the change in the slope of `ax` over a year of age.
const AX_BEND: f64 = 100.0;
/// The precision of a step in `ax`: just enough to give a rate to an end group without deaths.
const AX_STEP: f64 = 0.05;
/// The same at the oldest ages, where death rates level off.
const AX_STEP_AT_THE_TOP: f64 = 4.0;
/// The usual yearly shock counts as this many observed ones.
pub(super) const PRIOR_SHOCKS: f64 = 4.0;
/// The standard deviation of the yearly drift's prior. It matters only where the counts say next to nothing.
pub(super) const DRIFT_SD: f64 = 0.05;
/// The usual correlation between the sexes' shocks.
pub(super) const USUAL_CORRELATION: f64 = 0.8;

/// The standard deviation of a yearly shock that is assumed until the counts show another.
pub(super) fn usual_shock(component: Component) -> f64 {
    if component == Component::Fertility {
        0.03
    } else {
        0.015
    }
}

/// The precision of the change in `bx` over a year of age. Births shift between ages far more than deaths do.
fn bx_step(component: Component) -> f64 {
    if component == Component::Fertility {
        20.0
    } else {
        200.0
    }
}

/// The precision matrices of the two curves.
pub(super) struct Penalties {
    pub ax: Band,
    pub bx: Band,
    /// Falls from 1 to 0 as events grow many, which leaves the plain Poisson fit.
    pub weight: f64,
}

impl Penalties {
    /// `events` are those of each of the `ages` in all years.
    pub fn new(component: Component, ages: &[i32], events: &[f64]) -> Self {
        let size = ages.len();
        let weight = (1.0 / (1.0 + (events.iter().sum::<f64>() / HALF_WEIGHT_EVENTS).powi(4))).max(1e-12);
        let weight_of = |ages: &[f64]| if ages.iter().any(|&n| n < SPARSE_EVENTS) { 1.0 } else { weight };
        let width = |i: usize| match ages.get(i + 1) {
            Some(next) => f64::from(next - ages[i]),
            // Twice the years by which an open group's people are past its start, roughly.
            None if component == Component::Mortality => (0.7 * f64::from(100 - ages[i])).max(2.0),
            None => f64::from(ages[i] - ages[i - 1]),
        };
        let gap = |i: usize| (width(i) + width(i + 1)) / 2.0;
        let (mut ax, mut bx) = (Band::zeros(size, 2), Band::zeros(size, 2));
        for i in 0..size - 1 {
            let weight = weight_of(&events[i..i + 2]);
            add_square(&mut bx, i, &[-1.0, 1.0], weight * bx_step(component) / gap(i));
            if component == Component::Mortality {
                let step = if ages[i] > LAST_WELL_OBSERVED_AGE { AX_STEP_AT_THE_TOP } else { AX_STEP };
                add_square(&mut ax, i, &[-1.0, 1.0], weight * step / gap(i));
            }
        }
        // Infants lie off the curve of the other ages.
        for i in (0..size.saturating_sub(2)).filter(|&i| component == Component::Mortality && ages[i] > 0) {
            let (before, after) = (1.0 / gap(i), 1.0 / gap(i + 1));
            let precision = weight_of(&events[i..i + 3]) * AX_BEND * 2.0 / (gap(i) + gap(i + 1));
            add_square(&mut ax, i, &[before, -before - after, after], precision);
        }
        Penalties { ax, bx, weight }
    }
}

/// Adds the penalty `precision (c . x)^2`, where the `coefficients` `c` apply to the elements from `first` on.
pub(super) fn add_square(matrix: &mut Band, first: usize, coefficients: &[f64], precision: f64) {
    for (i, a) in coefficients.iter().enumerate() {
        for (below, b) in coefficients[i..].iter().enumerate() {
            matrix.add(first + i, below, precision * a * b);
        }
    }
}

/// Minus the gradient of half the penalty at `curve`, for a matrix of [`Penalties`].
pub(super) fn pull(matrix: &Band, curve: &[f64]) -> Vec<f64> {
    let mut pull = vec![0.0; curve.len()];
    // Each row sums to 0, so differences give the product without cancellation.
    for i in 0..curve.len() {
        for j in i + 1..curve.len().min(i + 3) {
            let force = matrix.at(i, j - i) * (curve[j] - curve[i]);
            pull[i] -= force;
            pull[j] += force;
        }
    }
    pull
}
