//! Many trajectories of the cohort-component projection, summarised year by year.
//!
//! All of a population's trajectories take each step together, in blocks of a few at a time. Only
//! their present state is held, never their rates or their past.
//!
//! Where there are fewer populations than threads, a population's blocks are cut into batches that threads step
//! apart, and its summaries are shared out by row. Each summary still sees all trajectories in their order.

mod automatic;
mod batch;
mod feed;
mod paths;
mod rows;
mod special;
mod summary;
mod totals;
mod walks;
mod writer;

use std::mem::size_of;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub use summary::Summary;
pub use totals::summarise_totals;

use crate::ccm::projection::{Projection, Shortfall, Shortfalls};
use crate::ccm::special::Special;
use crate::models::forecast::automatic::Forecast;
use crate::models::forecast::bootstrap::Bootstrap;
use crate::models::forecast::lee_carter::LeeCarter;
use crate::numerics::memory;
use crate::numerics::workers::{take_rows_of_list, Team, Workers};
use crate::rates::component::Component;
use crate::rates::step_rates::Target;
use crate::rates::timeline::Steps;
use crate::summaries::indicators::N_INDICATORS;
use crate::tables::ages::Groups;
use crate::{Error, Result};
use batch::Batch;
use feed::Feed;
use paths::Draws;
use special::SpecialPeople;
use writer::Writer;

/// The trajectories in a block.
const L: usize = 4;

/// The rates that are reported: total fertility, and the women's and the men's life expectancy at birth.
pub const N_RATES: usize = 3;

/// A batch has at least this many blocks, so that it is worth handing to another thread.
const BATCH_BLOCKS: usize = 16;

/// More batches than threads even out their speeds.
const BATCHES_PER_THREAD: usize = 16;

/// Units run in waves, whose totals are added in the units' order. This is about how many totals a wave holds.
const WAVE_CELLS: usize = 1 << 23;

/// Where a component's rates come from. Beside a fit, the component's table is the fit's observed rates.
#[derive(Debug)]
pub enum Source {
    /// The table's rates, in every trajectory.
    Fixed,
    /// The table has a key for each trajectory of each of the units' keys.
    Trajectories,
    /// Drawn from Lee-Carter fits.
    LeeCarter(Vec<LeeCarter>),
    /// Drawn from blocks of past changes.
    Bootstrap(Bootstrap),
    /// Drawn from an automatic model for each key.
    Automatic(Vec<Box<dyn Forecast>>),
}

/// Ages whose people are reported together. Both bounds must be bounds of the population's groups.
#[derive(Debug, Clone, Copy)]
pub struct AgeBand {
    /// The youngest age.
    pub from: i32,
    /// The first age beyond the band, or `None` if it is open.
    pub until: Option<i32>,
}

impl AgeBand {
    fn groups(self, groups: Groups) -> Range<usize> {
        groups.containing(self.from)..self.until.map_or(groups.count, |age| groups.containing(age))
    }
}

/// A projection of many trajectories.
#[derive(Debug)]
pub struct Simulation<'a> {
    /// No fit may end after its start.
    pub projection: Projection<'a>,
    /// People who are added to every trajectory. The projection's population must be without them.
    pub special: Option<Special>,
    /// Of mortality, fertility and migration.
    pub sources: [Source; 3],
    /// How many there are.
    pub trajectories: usize,
    /// Decides every draw, whatever the number of threads.
    pub seed: u64,
    /// They may overlap.
    pub bands: Vec<AgeBand>,
    /// In increasing order.
    pub probs: &'a [f64],
}

/// Summaries have a column for the mean and one for each probability.
pub struct Outputs<'a> {
    /// By unit, year, sex and age.
    pub by_age: Vec<&'a mut [f64]>,
    /// By unit, year and measure. The measures are the indicators, the [`N_RATES`] rates of the step that ends in the
    /// year, and the people in each band.
    pub measures: Vec<&'a mut [f64]>,
    /// A column for each measure, by unit, year and trajectory, or none.
    pub paths: Vec<&'a mut [f64]>,
    /// A column for each trajectory with the rows of `by_age`, or none.
    pub trajectories: Vec<&'a mut [f64]>,
}

/// What a simulation finds beside its [`Outputs`].
#[derive(Debug, Default)]
pub struct Report {
    /// The population of all units together, by year and trajectory.
    pub totals: Vec<f64>,
    /// The cells that were short of emigrants in any trajectory.
    pub shortfalls: Shortfalls,
    /// The units in which a drawn fertility rate was held at its ceiling.
    pub capped: Vec<usize>,
}

impl<'a> Outputs<'a> {
    /// The memory that each [`Self::take`] needs.
    fn bytes_of_slices(&self) -> usize {
        (self.by_age.len() + self.measures.len() + self.paths.len() + self.trajectories.len())
            * size_of::<&[f64]>()
    }

    /// Cuts off so many rows of `by_age` and of `measures`, and `path_rows` of the `paths` in that range.
    fn take(&mut self, cells: usize, measures: usize, paths: Range<usize>, path_rows: usize) -> Outputs<'a> {
        Outputs {
            by_age: take_rows_of_list(&mut self.by_age, cells),
            measures: take_rows_of_list(&mut self.measures, measures),
            paths: take_rows_of_list(self.paths.get_mut(paths).unwrap_or_default(), path_rows),
            trajectories: take_rows_of_list(&mut self.trajectories, cells),
        }
    }
}

/// The `i`th of `parts` nearly equal runs of `count` items.
fn share(count: usize, i: usize, parts: usize) -> Range<usize> {
    count * i / parts..count * (i + 1) / parts
}

impl Simulation<'_> {
    /// Runs every trajectory and fills `outputs`. Fails as [`Projection::write`] does.
    pub fn write(&self, mut outputs: Outputs, workers: Workers) -> Result<Report> {
        let (years, n_units) = (self.projection.settings.steps + 1, self.projection.units.len());
        let mut report =
            Report { totals: memory::filled(0.0, years * self.trajectories), ..Report::default() };
        let years_done = AtomicUsize::new(0);
        let watcher = |_| (workers.watcher)(years_done.load(Relaxed) as f64 / (years * n_units) as f64);
        let n_batches = self.n_batches(workers.threads);
        let threads = workers.threads.min(n_units * n_batches).max(1);
        let (workers, measures) = (Workers { threads, watcher: &watcher }, self.n_measures());
        let wave = (WAVE_CELLS / report.totals.len()).max(1).next_multiple_of(workers.threads);
        for first in (0..n_units).step_by(wave) {
            let units = first..n_units.min(first + wave);
            let cells = units.clone().map(|unit| self.cells(unit)).sum::<usize>() * report.totals.len();
            memory::expect_room(units.len() * outputs.bytes_of_slices());
            let mut rows_of = |unit| {
                outputs.take(
                    years * self.cells(unit),
                    years * measures,
                    0..measures,
                    years * self.trajectories,
                )
            };
            let tasks = memory::collect(units.map(|unit| (unit, rows_of(unit))));
            let job =
                |(unit, outputs), team: Team| self.write_unit(unit, n_batches, outputs, team, &years_done);
            for part in workers.run_in_teams(cells, tasks, job)? {
                report.totals.iter_mut().zip(part.totals).for_each(|(sum, total)| *sum += total);
                report.shortfalls = report.shortfalls.merge(part.shortfalls);
                report.capped.extend(part.capped);
            }
        }
        Ok(report)
    }

    /// How many measures each unit has in each year.
    pub fn n_measures(&self) -> usize {
        N_INDICATORS + N_RATES + self.bands.len()
    }

    /// How many batches each unit is cut into.
    fn n_batches(&self, threads: usize) -> usize {
        let threads_per_unit = threads.div_ceil(self.projection.units.len().max(1));
        let wanted = if threads_per_unit > 1 { BATCHES_PER_THREAD * threads_per_unit } else { 1 };
        wanted.min(self.trajectories / (BATCH_BLOCKS * L)).max(1)
    }

    fn cells(&self, unit: usize) -> usize {
        let Projection { population, units, .. } = &self.projection;
        population.sexes().len() * population.groups(self.projection.first_schedule(&units[unit])).count
    }

    fn write_unit(
        &self,
        unit: usize,
        n_batches: usize,
        mut outputs: Outputs,
        team: Team,
        done: &AtomicUsize,
    ) -> Result<Report> {
        let Projection { population, rates, units, settings, missing, .. } = &self.projection;
        let first = self.projection.first_schedule(&units[unit]);
        let (groups, sexes) = (population.groups(first), population.sexes());
        let steps = Steps { start: settings.start, width: groups.width, count: settings.steps };
        let special_in = |year: usize| {
            let at = |special| SpecialPeople::new(special, unit, steps, year, sexes.len(), groups);
            self.special.as_ref().map(at)
        };
        let (total, cells) = (self.trajectories, self.cells(unit));
        let start_batch = |i: usize| {
            let blocks = share(total.div_ceil(L), i, n_batches);
            let count = total.min(blocks.end * L) - blocks.start * L;
            let draws = Draws { seed: self.seed, first: blocks.start * L, count, total };
            let feed = |component, source, key| {
                let target = Target { rates, component, sexes, groups, open_group: settings.open_group };
                Feed::new(target, source, key, steps, draws)
            };
            let feeds = [
                feed(Component::Mortality, &self.sources[0], units[unit].mortality)?,
                feed(Component::Fertility, &self.sources[1], units[unit].fertility)?,
                feed(Component::Migration, &self.sources[2], units[unit].migration)?,
            ];
            Batch::new(population, first, feeds, special_in(0), &self.bands, count, team.stop)
        };
        memory::expect_room(total * cells * size_of::<f64>());
        // Every batch and every writer is worth a thread.
        let cost = usize::MAX;
        let mut slots: Vec<_> = (0..n_batches).map(|i| (i, None)).collect();
        team.each(&mut slots, cost, |(i, slot)| start_batch(*i).map(|batch| *slot = Some(batch)))?;
        let mut batches: Vec<Batch> = slots.into_iter().filter_map(|(_, batch)| batch).collect();
        let start_writer = |i| {
            Writer::new(share(cells, i, n_batches), share(self.n_measures(), i, n_batches), total, self.probs)
        };
        let mut writers: Vec<Writer> = (0..n_batches).map(start_writer).collect();

        let mut report = Report::default();
        memory::reserve(&mut report.totals, (steps.count + 1) * total);
        for year in 0..=steps.count {
            if let Some(step) = year.checked_sub(1) {
                team.each(&mut batches, cost, |batch| {
                    batch.special = special_in(year);
                    batch.step(step, rates.forms(), settings.conventions, team.stop)
                })?;
                for cell in (0..cells).filter(|&cell| batches.iter().any(|batch| batch.is_short[cell])) {
                    let (sex, age) = (cell / groups.count, groups.age(cell % groups.count));
                    report.shortfalls.add(Shortfall { unit, year: steps.year(step), sex, age });
                }
            }
            batches.iter().for_each(|batch| report.totals.extend_from_slice(batch.values(0)));
            if !report.totals[year * total..].iter().all(|total| total.is_finite()) {
                return Err(Error::Overflow { unit, year: steps.year(year) });
            }
            let mut tasks = memory::collect(writers.iter_mut().map(|writer| {
                (
                    outputs.take(writer.cells.len(), writer.measures.len(), writer.measures.clone(), total),
                    writer,
                )
            }));
            team.each(&mut tasks, cost, |(rows, writer)| writer.write(&batches, *missing, rows, team.stop))?;
            done.fetch_add(1, Relaxed);
        }
        report.capped.extend(batches.iter().any(Batch::has_capped).then_some(unit));
        Ok(report)
    }
}
