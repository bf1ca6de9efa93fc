//! Tables moved to another age grid.
//!
//! The old and the new bounds together cut the ages into pieces. Each old group is split among its pieces, and
//! each new group merges its own, so that coarser, finer and shifted grids are one case.

mod bands;
mod columns;
mod life_tables;
mod plan;
mod split;

pub use bands::{Band, BandSums};
pub use columns::Quantity;
pub use life_tables::Scale;
pub use plan::{Plan, Regrouping, Target, Top};
