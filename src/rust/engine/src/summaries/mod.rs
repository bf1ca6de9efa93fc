//! Indicators of a population, the errors of projections, and rounding to whole people.
//! Indicators of a population and of its rates, and the errors of projections.

pub mod accuracy;
pub mod assumptions;
pub mod indicators;
pub mod rounding;
