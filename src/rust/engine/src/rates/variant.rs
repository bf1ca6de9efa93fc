//! What each standard variant of a projection does to its rates.

use std::ops::Range;

use serde::Deserialize;

use crate::rates::migration::MigrationLevel;

/// The variants of the United Nations' World Population Prospects, and two of migration.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Variant {
    /// The rates as they are.
    #[default]
    Medium,
    /// A total fertility rate that is lower by 0.25 for five years, by 0.4 for five more, and then by 0.5.
    LowFertility,
    /// One that is higher by as much.
    HighFertility,
    /// The fertility of the launch year.
    ConstantFertility,
    /// A net reproduction rate of 1.
    ReplacementFertility,
    /// The mortality of the launch year.
    ConstantMortality,
    /// Nobody moves.
    ZeroMigration,
    /// Less net migration.
    LowMigration,
    /// More net migration.
    HighMigration,
    /// Replacement fertility, constant mortality and zero migration.
    Momentum,
}

/// A total fertility rate that a variant cannot change as it should: one of 0 has no age pattern to raise, and
/// none falls below 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StuckFertility {
    /// The population, from 0.
    pub unit: usize,
    /// The year, or the start of the step.
    pub year: i32,
    /// The rate that was assumed.
    pub tfr: f64,
}

impl Variant {
    pub(crate) fn holds_fertility(self) -> bool {
        self == Variant::ConstantFertility
    }

    pub(crate) fn holds_mortality(self) -> bool {
        matches!(self, Variant::ConstantMortality | Variant::Momentum)
    }

    pub(crate) fn is_at_replacement(self) -> bool {
        matches!(self, Variant::ReplacementFertility | Variant::Momentum)
    }

    pub(crate) fn scales_fertility(self) -> bool {
        self.is_at_replacement() || matches!(self, Variant::LowFertility | Variant::HighFertility)
    }

    pub(crate) fn migration_level(self, change: f64) -> MigrationLevel {
        match self {
            Variant::ZeroMigration | Variant::Momentum => MigrationLevel::Zero,
            Variant::LowMigration => MigrationLevel::Moved(-change),
            Variant::HighMigration => MigrationLevel::Moved(change),
            _ => MigrationLevel::Assumed,
        }
    }

    /// What multiplies the fertility of the `years` after the launch. `nrr` is read only at replacement.
    pub(crate) fn fertility_factor(self, tfr: f64, nrr: f64, years: Range<i32>) -> f64 {
        let factor = if self.is_at_replacement() { 1.0 / nrr } else { (tfr + self.tfr_change(years)) / tfr };
        if factor.is_finite() {
            factor.max(0.0)
        } else {
            1.0
        }
    }

    /// Whether `tfr` is a [`StuckFertility`] in the `years` after the launch.
    pub(crate) fn is_stuck(self, tfr: f64, years: Range<i32>) -> bool {
        self.scales_fertility() && (tfr == 0.0 || tfr + self.tfr_change(years) < -1e-12)
    }

    /// The mean over the `years` after the launch.
    fn tfr_change(self, years: Range<i32>) -> f64 {
        let sign = match self {
            Variant::LowFertility => -1.0,
            Variant::HighFertility => 1.0,
            _ => return 0.0,
        };
        let in_year = |year| match year {
            ..=4 => 0.25,
            5..=9 => 0.4,
            _ => 0.5,
        };
        sign * years.clone().map(in_year).sum::<f64>() / years.len() as f64
    }
}
