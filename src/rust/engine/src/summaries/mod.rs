//! Indicators of a population and of its rates, the errors of projections, and rounding to whole people.

pub mod accuracy;
pub mod assumptions;
pub mod indicators;
pub mod rounding;
