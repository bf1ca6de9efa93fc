//! Indicators of a population, the errors of projections, and rounding to whole people.

pub mod accuracy;
pub mod indicators;
pub mod rounding;
