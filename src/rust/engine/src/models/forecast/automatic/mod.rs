//! Models of mortality, fertility and migration that need no choices.
//!
//! Each is a [`Model`] of one key. [`Keyed`] gives it its random streams, and makes it a [`Forecast`], which is all
//! that a simulation or a table of rates needs. A state moves one calendar year at a time, so a history of `n`-year
//! periods reads every `n`th year.

pub mod constants;
pub mod curve;
pub mod fertility;
pub mod fertility_fit;
mod forecast;
pub mod migration;
pub mod migration_fit;
pub mod mortality;
pub mod mortality_fit;
mod shocks;
pub mod weights;

use std::fmt::Debug;

use rand::Rng as _;
use rand_distr::StandardNormal;

pub use forecast::{write_forecasts, Blocks, Forecast, Keyed, Output, LANES};

use super::Component;
use crate::numerics::random::Rng;

/// The random numbers of one trajectory.
#[derive(Debug, Clone)]
pub struct Draws(Option<Rng>);

impl Draws {
    /// A fresh standard normal, or 0 on the central path.
    #[inline(always)]
    pub fn normal(&mut self) -> f64 {
        self.0.as_mut().map_or(0.0, |rng| rng.sample(StandardNormal))
    }
}

/// The fitted model of one key. Its cells are those of its [`super::Layout`], by sex and then by age.
pub trait Model: Debug + Send + Sync {
    /// What it forecasts.
    const COMPONENT: Component;

    /// What changes from year to year, but is the same in all trajectories.
    type Common: Clone + Send + Sync;

    /// Where one trajectory stands.
    type State: Send + Sync;

    /// The common part at the last observed date.
    fn start_common(&self) -> Self::Common;

    /// Moves the common part one calendar year on.
    fn advance_common(&self, common: &mut Self::Common);

    /// A trajectory at the last observed date.
    fn start(&self, draws: &mut Draws) -> Self::State;

    /// Moves a trajectory one calendar year on.
    fn advance(&self, state: &mut Self::State, draws: &mut Draws);

    /// Works out, for [`Self::rates`], whatever the sexes have in common at a date. It has room for one sex's rates.
    fn share<const L: usize>(&self, _states: [&Self::State; L], _shared: &mut [f64]) {}

    /// Writes one of the layout's sexes: the rate per person per year of age group `i` in `states[lane]` goes to
    /// `rates[i * L + lane]`.
    fn rates<const L: usize>(
        &self,
        common: &Self::Common,
        states: [&Self::State; L],
        shared: &[f64],
        sex: usize,
        rates: &mut [f64],
    );

    /// How many figures [`Self::indicators`] gives: one, or one for each sex.
    fn n_indicators(&self) -> usize {
        1
    }

    /// Sums up the `rates` of all cells at one date, as life expectancy, total fertility or the net migration rate.
    fn indicators(&self, rates: &[f64], indicators: &mut [f64]);
}
