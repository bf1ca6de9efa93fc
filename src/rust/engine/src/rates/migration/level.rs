//! More migration than a table says, or less.

/// How each value of a migration table is changed, before it is put on a population's groups and steps.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum MigrationLevel {
    /// As the table says.
    #[default]
    Assumed,
    /// Nobody moves.
    Zero,
    /// Net figures and immigration rise by this share of their absolute size, from -1 to 1. Emigration stays.
    Moved(f64),
}

impl MigrationLevel {
    /// The level of the emigrants among gross flows.
    pub(crate) fn of_emigration(self) -> Self {
        match self {
            MigrationLevel::Moved(_) => MigrationLevel::Assumed,
            level => level,
        }
    }

    pub(crate) fn of(self, value: f64) -> f64 {
        match self {
            MigrationLevel::Assumed => value,
            MigrationLevel::Zero => 0.0,
            MigrationLevel::Moved(share) => value + share * value.abs(),
        }
    }

    pub(crate) fn apply(self, values: &mut [f64]) {
        if self != MigrationLevel::Assumed {
            values.iter_mut().for_each(|value| *value = self.of(*value));
        }
    }
}
