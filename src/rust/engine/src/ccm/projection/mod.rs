//! The cohort-component projection of many populations.

mod variants;

use serde::Deserialize;

pub use variants::Variants;

use crate::ccm::step::{step, Cohorts, Conventions};
use crate::numerics::memory;
use crate::numerics::workers::{take_rows, Workers};
use crate::rates::adjustment::Adjustment;
use crate::rates::step_rates::{Rates, Unit, UnitRates};
use crate::rates::survival::OpenGroup;
use crate::rates::timeline::Steps;
use crate::tables::population::Population;
use crate::{Error, Result};
use variants::VariedRates;

/// What all units of a projection share.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Settings {
    /// The launch year.
    pub start: i32,
    /// The number of steps, each as long as an age group is wide.
    pub steps: usize,
    /// How migrants enter a step.
    pub conventions: Conventions,
    /// How the last two groups survive.
    pub open_group: OpenGroup,
}

/// A cell that had fewer people than emigrants in the step that starts in `year`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shortfall {
    /// The population, from 0.
    pub unit: usize,
    /// The start of the step.
    pub year: i32,
    /// 0 for women, 1 for men.
    pub sex: usize,
    /// The lower bound of the group.
    pub age: i32,
}

/// The first few shortfalls, and how many there were.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Shortfalls {
    /// At most 20, by unit, year, sex and age.
    pub first: Vec<Shortfall>,
    /// The number of all of them.
    pub count: usize,
}

impl Shortfalls {
    const KEPT: usize = 20;

    pub(crate) fn add(&mut self, shortfall: Shortfall) {
        self.count += 1;
        if self.first.len() < Self::KEPT {
            self.first.push(shortfall);
        }
    }

    /// Adds those of a later step, whichever units they are in.
    pub(crate) fn interleave(mut self, later: Shortfalls) -> Self {
        self.count += later.count;
        self.first.extend(later.first);
        self.first.sort_by_key(|cell| cell.unit);
        self.first.truncate(Self::KEPT);
        self
    }

    pub(crate) fn merge(mut self, later: Shortfalls) -> Self {
        self.count += later.count;
        self.first.extend(later.first.into_iter().take(Self::KEPT - self.first.len()));
        self
    }
}

/// A launch population, with one schedule per key and sex, and the rates that take it forward.
#[derive(Debug, Clone)]
pub struct Projection<'a> {
    /// The launch counts.
    pub population: Population<'a>,
    /// The tables of rates.
    pub rates: Rates<'a>,
    /// The populations to project.
    pub units: Vec<Unit>,
    /// The years and conventions.
    pub settings: Settings,
    /// Stands for the flows of the launch year, which has none.
    pub missing: f64,
    /// Empty, or one for each unit of a projection of one step. [`crate::ccm::controls`] finds them.
    pub adjustments: Vec<Adjustment>,
    /// `None` if every unit takes the rates as they are. Only [`Projection::write`] reads it.
    pub variants: Option<&'a Variants<'a>>,
}

#[derive(Default)]
struct Scratch {
    rates: UnitRates,
    varied: VariedRates,
    sexes: [Cohorts<1>; 2],
}

impl Projection<'_> {
    /// Writes population, births, deaths and migration by unit, year, sex and age, launch year included. With
    /// gross flows, two more columns get immigration and emigration.
    ///
    /// Fails if a schedule does not suit the population's groups, or with [`Error::Overflow`]. Panics if a
    /// column is too short or absent.
    pub fn write<const N: usize>(&self, columns: [&mut [f64]; N], workers: Workers) -> Result<Shortfalls> {
        let schedules_per_unit = (self.settings.steps + 1) * self.population.sexes().len();
        let n_groups = |unit| self.population.groups(self.first_schedule(unit)).count;
        let rows: Vec<usize> =
            memory::collect(self.units.iter().map(|unit| schedules_per_unit * n_groups(unit)));
        let shortfalls = workers.fill(&rows, columns, |scratch, unit, columns, notes| {
            let shortfalls = self.write_unit(scratch, unit, columns)?;
            notes.extend((shortfalls.count > 0).then_some(shortfalls));
            Ok::<_, Error>(())
        })?;
        Ok(shortfalls.into_iter().fold(Shortfalls::default(), Shortfalls::merge))
    }

    pub(crate) fn first_schedule(&self, unit: &Unit) -> usize {
        self.population.schedules.of_key(unit.population).start
    }

    /// The tables that a unit reads.
    pub(crate) fn rates_of(&self, unit: usize) -> &Rates<'_> {
        self.variants.and_then(|variants| variants.rates_of(unit)).unwrap_or(&self.rates)
    }

    fn write_unit<const N: usize>(
        &self,
        scratch: &mut Scratch,
        unit: usize,
        mut columns: [&mut [f64]; N],
    ) -> Result<Shortfalls> {
        let Settings { start, steps, conventions, open_group } = self.settings;
        let first = self.first_schedule(&self.units[unit]);
        let groups = self.population.groups(first);
        let steps = Steps { start, width: groups.width, count: steps };
        scratch.rates.load(
            self.rates_of(unit),
            &self.units[unit],
            self.population.sexes(),
            groups,
            steps,
            open_group,
        )?;
        scratch.varied.load(self, unit, groups)?;

        let sexes = &mut scratch.sexes[..self.population.sexes().len()];
        for (sex, cohorts) in sexes.iter_mut().enumerate() {
            self.population.read(first + sex, &mut cohorts.people);
            let mut rows = take_rows(&mut columns, groups.count);
            rows[0].copy_from_slice(&cohorts.people);
            rows[1..].iter_mut().for_each(|flow| flow.fill(self.missing));
        }
        let mut shortfalls = Shortfalls::default();
        for index in 0..steps.count {
            let rates = scratch.varied.vary(scratch.rates.of_step(index), steps.year(index), steps.width);
            let adjusted = self.adjustments.get(unit).and_then(|adjustment| adjustment.apply(&rates, groups));
            let rates = adjusted.as_ref().map_or(rates, |adjusted| adjusted.replace(rates));
            step(sexes, &rates, f64::from(groups.width), conventions);
            for (sex, cohorts) in sexes.iter().enumerate() {
                let mut rows = take_rows(&mut columns, groups.count);
                let [people, births, deaths, migration, gross @ ..] = &mut rows[..] else {
                    panic!("a projection has at least four columns")
                };
                people.copy_from_slice(&cohorts.people);
                cohorts.write_flows(births, deaths, migration);
                if let [immigration, emigration] = gross {
                    cohorts.write_gross_flows(migration, immigration, emigration);
                }
                for group in cohorts.short_of_emigrants() {
                    shortfalls.add(Shortfall { unit, year: steps.year(index), sex, age: groups.age(group) });
                }
            }
        }
        // An infinity never leaves: it ends up in the open group, or as NaN.
        if sexes.iter().flat_map(|cohorts| &cohorts.people).all(|people| people.is_finite()) {
            Ok(shortfalls)
        } else {
            Err(Error::Overflow { unit, year: steps.year(steps.count) })
        }
    }
}
