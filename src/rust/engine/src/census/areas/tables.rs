//! Forecasts the systems of areas that a long table holds.

use std::ops::Range;

use super::{AreaForecast, Constants, Counts, Outputs};
use crate::census::trend::History;
use crate::numerics::memory;
use crate::numerics::workers::{Interrupted, Team, Workers};
use crate::tables::population::Population;
use crate::tables::schedules::Sex;

/// Areas that learn from each other.
#[derive(Debug, Clone)]
pub struct System<'a> {
    /// The areas' keys in the table. All have the same age groups.
    pub areas: Range<usize>,
    /// Known totals of the areas, of which the last is no earlier than the end of the forecast.
    pub parent: Option<History<'a>>,
}

/// An [`AreaForecast`] of each system.
#[derive(Debug, Clone)]
pub struct SystemForecasts<'a> {
    /// Every key has the same sexes and the same dates: two or more, evenly spaced by a whole number of groups.
    pub population: Population<'a>,
    /// The systems, in the order of the result.
    pub systems: Vec<System<'a>>,
    /// The number of steps, each one group wide.
    pub steps: usize,
    /// The quantiles to give.
    pub probs: &'a [f64],
    /// The method's constants.
    pub constants: Constants,
}

/// What all keys of the table share.
struct Layout {
    sexes: Vec<Sex>,
    dates: usize,
    interval: i32,
    launch: i32,
}

impl Layout {
    fn of(population: &Population) -> Self {
        let schedules = &population.schedules.list[population.schedules.of_key(0)];
        let first_date = schedules.iter().take_while(|schedule| schedule.year == schedules[0].year);
        let sexes: Vec<Sex> = first_date.map(|schedule| schedule.sex.unwrap_or(Sex::Total)).collect();
        let year = |date: usize| schedules[date * sexes.len()].year.unwrap_or_default();
        let dates = schedules.len() / sexes.len();
        Layout { dates, interval: year(1) - year(0), launch: year(dates - 1), sexes }
    }

    fn first_schedule(&self, area: usize, date: usize) -> usize {
        (area * self.dates + date) * self.sexes.len()
    }
}

impl SystemForecasts<'_> {
    /// Fills `outputs` system by system.
    pub fn write(&self, mut outputs: Outputs, workers: Workers) -> Result<(), Interrupted> {
        let layout = Layout::of(&self.population);
        let work = outputs.by_age.iter().map(|column| column.len()).sum();
        let tasks = memory::collect(self.systems.iter().map(|system| {
            let groups = self.population.groups(layout.first_schedule(system.areas.start, 0));
            (system, outputs.take(system.areas.len() * (self.steps + 1), layout.sexes.len() * groups.count))
        }));
        workers
            .run_in_teams(work, tasks, |(system, own), team| self.write_system(&layout, system, own, team))?;
        Ok(())
    }

    fn write_system(
        &self,
        layout: &Layout,
        system: &System,
        outputs: Outputs,
        team: Team,
    ) -> Result<(), Interrupted> {
        let groups = self.population.groups(layout.first_schedule(system.areas.start, 0));
        let (areas, cells) = (system.areas.len(), layout.sexes.len() * groups.count);
        let mut people = memory::filled(0.0, layout.dates * areas * cells);
        let mut schedule = Vec::new();
        for (place, area) in system.areas.clone().enumerate() {
            for date in 0..layout.dates {
                let own = &mut people[(date * areas + place) * cells..][..cells];
                for (sex, counts) in own.chunks_exact_mut(groups.count).enumerate() {
                    self.population.read(layout.first_schedule(area, date) + sex, &mut schedule);
                    counts.copy_from_slice(&schedule);
                }
            }
        }
        let parent = system.parent.map(|known| {
            let launch = (layout.launch, people[(layout.dates - 1) * areas * cells..].iter().sum());
            let years = (1..=self.steps).map(|step| layout.launch + step as i32 * groups.width);
            memory::collect(years.map(|year| total_in(year, launch, known)))
        });
        let gap = (layout.interval / groups.width) as usize;
        let forecast = AreaForecast {
            counts: Counts { people: &people, areas, sexes: &layout.sexes, groups, gap },
            steps: self.steps,
            parent: parent.as_deref(),
            probs: self.probs,
            constants: self.constants,
        };
        forecast.write_with(outputs, team)
    }
}

/// The total in `year`, on straight lines from the `launch`'s year and total through the `known` totals after it.
fn total_in(year: i32, launch: (i32, f64), known: History) -> f64 {
    let point = |place: usize| (known.years[place], known.totals[place]);
    let next = known.years.partition_point(|&known| known < year);
    let from = next.checked_sub(1).map(point).filter(|from| from.0 > launch.0).unwrap_or(launch);
    let to = point(next);
    let share = f64::from(year - from.0) / f64::from(to.0 - from.0);
    (1.0 - share) * from.1 + share * to.1
}
