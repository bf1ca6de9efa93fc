//! Methods for counts alone: cohort change, areas together, growth, trends, shares and raking.

pub mod areas;
pub mod cohort_change;
pub mod growth;
mod mothers;
pub mod raking;
pub mod trend;
