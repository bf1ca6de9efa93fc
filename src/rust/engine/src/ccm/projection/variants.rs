//! Gives each unit of a projection the rates of its variant.

use super::Projection;
use crate::ccm::leslie::net_reproduction;
use crate::numerics::memory;
use crate::rates::component::Component;
use crate::rates::migration::MigrationLevel;
use crate::rates::step_rates::{Converter, Rates, StepRates, Target, UnitRates};
use crate::rates::timeline::{Request, Steps, Timeline};
use crate::rates::variant::{StuckFertility, Variant};
use crate::tables::ages::Groups;
use crate::tables::schedules::Sex;
use crate::Result;

/// The variant of every unit of a projection.
#[derive(Debug, Clone)]
pub struct Variants<'a> {
    of_unit: Vec<Variant>,
    /// Kept here, because a controlled projection starts anew in each step.
    launch: i32,
    migration_change: f64,
    /// The tables, once for each other level of migration that is in use.
    by_level: Vec<(MigrationLevel, Rates<'a>)>,
}

impl<'a> Variants<'a> {
    /// `of_unit` follows the projection's units, and `migration_change` is a share from 0 to 1.
    pub fn new(projection: &Projection<'a>, of_unit: Vec<Variant>, migration_change: f64) -> Self {
        let mut by_level: Vec<(MigrationLevel, Rates)> = Vec::new();
        for level in of_unit.iter().map(|variant| variant.migration_level(migration_change)) {
            if level != MigrationLevel::Assumed && by_level.iter().all(|(known, _)| *known != level) {
                let mut rates = projection.rates.clone();
                rates.migration.iter_mut().for_each(|table| table.level = level);
                by_level.push((level, rates));
            }
        }
        Variants { of_unit, launch: projection.settings.start, migration_change, by_level }
    }

    /// `None` where the unit reads the projection's own tables.
    pub(crate) fn rates_of(&self, unit: usize) -> Option<&Rates<'a>> {
        let level = self.of_unit[unit].migration_level(self.migration_change);
        self.by_level.iter().find(|(own, _)| *own == level).map(|(_, rates)| rates)
    }

    /// The first step of each unit in which its fertility cannot follow its variant.
    ///
    /// Fails if a schedule of fertility does not suit the population's groups.
    pub fn stuck_fertility(&self, projection: &Projection) -> Result<Vec<StuckFertility>> {
        let (mut converter, mut timeline, mut stuck) =
            (Converter::default(), Timeline::default(), Vec::new());
        let Projection { population, rates, units, settings, .. } = projection;
        for (unit, variant) in
            self.of_unit.iter().enumerate().filter(|(_, variant)| variant.scales_fertility())
        {
            let groups = population.groups(projection.first_schedule(&units[unit]));
            let (sexes, open_group) = (population.sexes(), settings.open_group);
            let target = Target { rates, component: Component::Fertility, sexes, groups, open_group };
            let steps = Steps { start: self.launch, width: groups.width, count: settings.steps };
            let request =
                Request { key: units[unit].fertility, sex: Sex::Female, steps, size: target.size() };
            converter.build(&mut timeline, &target, request)?;
            memory::reserve(&mut stuck, 1);
            stuck.extend((0..steps.count).find_map(|step| {
                let tfr = total_fertility(&timeline.of_step(step)[..groups.count], steps.width);
                let (year, since) = (steps.year(step), steps.year(step) - self.launch);
                variant.is_stuck(tfr, since..since + steps.width).then_some(StuckFertility {
                    unit,
                    year,
                    tfr,
                })
            }));
        }
        Ok(stuck)
    }
}

/// Changes one unit's fertility and mortality step by step, reusing its memory.
#[derive(Debug, Default)]
pub(crate) struct VariedRates {
    variant: Variant,
    launch: i32,
    at_launch: UnitRates,
    fertility: Vec<f64>,
}

impl VariedRates {
    pub fn load(&mut self, projection: &Projection, unit: usize, groups: Groups) -> Result<()> {
        let Some(variants) = projection.variants else { return Ok(()) };
        (self.variant, self.launch) = (variants.of_unit[unit], variants.launch);
        if !self.variant.holds_fertility() && !self.variant.holds_mortality() {
            return Ok(());
        }
        // One year, since a whole step would take the mean of any later rates in it.
        let year = Steps { start: self.launch, width: 1, count: 1 };
        let Projection { population, rates, units, settings, .. } = projection;
        self.at_launch.load(rates, &units[unit], population.sexes(), groups, year, settings.open_group)
    }

    /// The variant's rates for the step that starts in `year`.
    pub fn vary<'a>(&'a mut self, mut rates: StepRates<'a, 1>, year: i32, width: i32) -> StepRates<'a, 1> {
        if self.variant.holds_mortality() {
            rates.survival = self.at_launch.of_step(0).survival;
        }
        if self.variant.holds_fertility() {
            let StepRates { fertility, srb, .. } = self.at_launch.of_step(0);
            (rates.fertility, rates.srb) = (fertility, srb);
        }
        if self.variant.scales_fertility() {
            let nrr =
                if self.variant.is_at_replacement() { net_reproduction(&rates, width) } else { f64::NAN };
            let (tfr, since) = (total_fertility(rates.fertility, width), year - self.launch);
            let factor = self.variant.fertility_factor(tfr, nrr, since..since + width);
            self.fertility.clear();
            self.fertility.extend(rates.fertility.iter().map(|fx| fx * factor));
            rates.fertility = &self.fertility;
        }
        rates
    }
}

fn total_fertility(by_group: &[f64], width: i32) -> f64 {
    f64::from(width) * by_group.iter().sum::<f64>()
}
