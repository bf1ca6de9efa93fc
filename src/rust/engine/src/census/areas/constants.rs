//! Every number that the forecast of areas does not take from the counts.
//!
//! They were tuned on eight panels of real areas; `bench/areas-accuracy.R` measures what each part earns. Where a
//! constant is "per period", a period is [`PERIOD`] years.

use serde::Deserialize;

/// The years in a period.
pub const PERIOD: f64 = 5.0;

/// Earlier counts are not used, unless the last two dates lie further apart.
pub const HISTORY_YEARS: usize = 25;

/// The age from which survival goes on improving.
pub const OLD_AGE: i32 = 65;

/// The constants of the forecast and of its intervals.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Constants {
    /// What is left of the weight of a past change, per period.
    pub memory: f64,
    /// What is left of the log of an old cohort's losses, per period.
    pub old_age_losses: f64,
    /// The share of its cohorts' past gains that goes on in the parent.
    pub parent_gains: f64,
    /// The weight of a straight line in the parent's total.
    pub line_weight: f64,
    /// The share of its cohorts' past gains that goes on in an area.
    pub area_gains: f64,
    /// The share of its growth beyond the parent's that goes on in an area.
    pub area_growth: f64,
    /// With this many people expected in a cell, its own past counts as much as the wider one.
    pub prior_people: f64,
    /// How fast a cell stops following its cohort as its past departs from the parent's.
    pub turnover: f64,
    /// The most weight that children give to the number of their mothers.
    pub mothers_weight: f64,
    /// The scale of the error of a large and steady area's log total after one period.
    pub total_error: f64,
    /// What a small area adds to the square of that scale, times its people.
    pub small_area_error: f64,
    /// What each unit of growth or decline per period adds to it.
    pub growth_error: f64,
    /// The power of the periods ahead by which that scale grows.
    pub horizon_power: f64,
    /// The further scale, after one period, of a cohort that was counted at the launch.
    pub cohort_error: f64,
    /// That of a cohort born since.
    pub newborn_error: f64,
    /// What a small cell adds to the square of that scale, times its people.
    pub small_cell_error: f64,
    /// The power of the last back-test's mean scaled error, by which all scales are multiplied.
    pub backtest_power: f64,
}

impl Default for Constants {
    fn default() -> Self {
        Constants {
            memory: 0.4,
            old_age_losses: 0.96,
            parent_gains: 0.55,
            line_weight: 0.5,
            area_gains: 0.9,
            area_growth: 0.85,
            prior_people: 300.0,
            turnover: 2.0,
            mothers_weight: 0.35,
            total_error: 0.024,
            small_area_error: 1.5,
            growth_error: 0.18,
            horizon_power: 0.7,
            cohort_error: 0.025,
            newborn_error: 0.08,
            small_cell_error: 0.25,
            backtest_power: 0.5,
        }
    }
}
