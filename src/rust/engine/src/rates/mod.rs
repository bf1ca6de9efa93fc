//! Life tables; mortality, fertility and migration on a population's groups; and their timelines.

pub mod adjustment;
pub mod agreement;
pub mod basis;
pub mod both_sexes;
pub mod cohort_rates;
pub mod component;
pub mod error;
pub mod fertility;
pub mod life_table;
pub mod migration;
pub mod mortality;
pub mod plausibility;
pub mod step_rates;
pub mod survival;
pub mod survivors;
pub mod timeline;
pub mod uncertainty;
pub mod variant;
