//! Projections from two censuses: Hamilton and Perry (1962), and the variable-r method.
//!
//! A step is as long as the time between the censuses. In it a cohort moves up by `lag` age groups, and the first
//! `lag` groups fill with children born since.

mod censuses;
mod changes;
mod hamilton_perry;
mod outcome;
mod variable_r;

pub use censuses::Censuses;
pub use changes::{write_changes, Method};
pub use hamilton_perry::HamiltonPerry;
pub use outcome::{Error, Note, Result};
pub use variable_r::{Newborns, VariableR};
