//! Runs the trajectories of any [`Model`], one at a time for a table or in blocks for a simulation.

use std::array::from_fn;
use std::fmt::Debug;
use std::ops::Range;

use super::{Draws, Model};
use crate::models::forecast::{ForecastError, Layout, Paths};
use crate::numerics::memory;
use crate::numerics::random::stream;
use crate::numerics::workers::Workers;

/// The trajectories in a block.
pub const LANES: usize = 4;

/// What to write for each date.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Output {
    /// The rate of each cell.
    Rates,
    /// The model's [`Model::indicators`].
    Indicators,
}

/// A model with its cells and its random streams.
#[derive(Debug, Clone)]
pub struct Keyed<M> {
    /// The cells that it forecasts.
    pub layout: Layout,
    /// The hash of the key's labels.
    pub key: u64,
    /// The model.
    pub model: M,
}

/// A [`Keyed`] model of any component.
pub trait Forecast: Debug + Send + Sync {
    /// The cells that it forecasts.
    fn layout(&self) -> &Layout;

    /// How many numbers one date has.
    fn size(&self, output: Output) -> usize;

    /// Fills `values` date by date, from the one after the last observed. `draw` is the seed and the trajectory, or
    /// `None` for the central path.
    fn write(&self, draw: Option<(u64, usize)>, output: Output, values: &mut [f64]);

    /// These trajectories at the last observed date. Block 0 begins with the first, and the last block is filled up.
    fn blocks(&self, seed: u64, trajectories: Range<usize>) -> Box<dyn Blocks + '_>;
}

/// Trajectories in blocks of [`LANES`].
pub trait Blocks: Send + Sync {
    /// Moves a block one date on.
    fn advance(&mut self, block: usize);

    /// Writes a block's rates for one of the layout's sexes, in lanes.
    fn rates(&mut self, block: usize, sex: usize, rates: &mut [f64]);
}

struct Trajectory<M: Model> {
    state: M::State,
    draws: Draws,
}

impl<M: Model> Keyed<M> {
    fn start(&self, draw: Option<(u64, usize)>) -> Trajectory<M> {
        let mut draws = Draws(draw.map(|(seed, number)| stream(seed, M::COMPONENT as u64, self.key, number)));
        Trajectory { state: self.model.start(&mut draws), draws }
    }

    fn advance(&self, trajectory: &mut Trajectory<M>) {
        (0..self.layout.spacing)
            .for_each(|_| self.model.advance(&mut trajectory.state, &mut trajectory.draws));
    }

    fn advance_common(&self, common: &mut M::Common) {
        (0..self.layout.spacing).for_each(|_| self.model.advance_common(common));
    }
}

impl<M: Model> Forecast for Keyed<M> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn size(&self, output: Output) -> usize {
        match output {
            Output::Rates => self.layout.cells(),
            Output::Indicators => self.model.n_indicators(),
        }
    }

    fn write(&self, draw: Option<(u64, usize)>, output: Output, values: &mut [f64]) {
        let (mut common, mut trajectory) = (self.model.start_common(), self.start(draw));
        let (mut rates, mut shared) = (vec![0.0; self.layout.cells()], vec![0.0; self.layout.ages.len()]);
        for values in values.chunks_exact_mut(self.size(output)) {
            self.advance_common(&mut common);
            self.advance(&mut trajectory);
            self.model.share([&trajectory.state], &mut shared);
            for (sex, rates) in rates.chunks_exact_mut(self.layout.ages.len()).enumerate() {
                self.model.rates(&common, [&trajectory.state], &shared, sex, rates);
            }
            match output {
                Output::Rates => values.copy_from_slice(&rates),
                Output::Indicators => self.model.indicators(&rates, values),
            }
        }
    }

    fn blocks(&self, seed: u64, trajectories: Range<usize>) -> Box<dyn Blocks + '_> {
        let count = trajectories.len().next_multiple_of(LANES);
        Box::new(Running {
            keyed: self,
            trajectories: memory::collect(
                (0..count).map(|i| self.start(Some((seed, trajectories.start + i)))),
            ),
            dates: memory::filled(0, count / LANES),
            commons: vec![self.model.start_common()],
            shared: vec![0.0; self.layout.ages.len() * LANES],
            shared_for: None,
        })
    }
}

struct Running<'a, M: Model> {
    keyed: &'a Keyed<M>,
    trajectories: Vec<Trajectory<M>>,
    /// The date that each block has reached.
    dates: Vec<usize>,
    /// By date, since one block may be several dates ahead of the next.
    commons: Vec<M::Common>,
    /// What [`Model::share`] last gave, and for which block and date.
    shared: Vec<f64>,
    shared_for: Option<(usize, usize)>,
}

impl<M: Model> Blocks for Running<'_, M> {
    fn advance(&mut self, block: usize) {
        self.trajectories[block * LANES..][..LANES].iter_mut().for_each(|one| self.keyed.advance(one));
        self.dates[block] += 1;
        if self.dates[block] == self.commons.len() {
            let mut next = self.commons[self.commons.len() - 1].clone();
            self.keyed.advance_common(&mut next);
            self.commons.push(next);
        }
    }

    fn rates(&mut self, block: usize, sex: usize, rates: &mut [f64]) {
        let states: [_; LANES] = from_fn(|lane| &self.trajectories[block * LANES + lane].state);
        let date = self.dates[block];
        if self.shared_for.replace((block, date)) != Some((block, date)) {
            self.keyed.model.share(states, &mut self.shared);
        }
        self.keyed.model.rates(&self.commons[date], states, &self.shared, sex, rates);
    }
}

/// Writes `values` by trajectory, key and date, and then by sex and age. Key `i` has `dates[i]` dates.
///
/// Fails with [`ForecastError::OutOfRange`] if a value is not finite.
pub fn write_forecasts(
    models: &[Box<dyn Forecast>],
    dates: &[usize],
    paths: Paths,
    output: Output,
    values: &mut [f64],
    workers: Workers,
) -> Result<(), ForecastError> {
    let rows: Vec<usize> = models.iter().zip(dates).map(|(model, n)| n * model.size(output)).collect();
    paths.fill(&rows, [values], workers, |key, draw, [values]| {
        let model = &models[key];
        model.write(draw, output, values);
        match values.iter().position(|value| !value.is_finite()) {
            Some(row) => Err(model.layout().out_of_range(key, row / model.size(output))),
            None => Ok(()),
        }
    })
}
