//! The mortality, fertility and migration that one population meets in each step.

use crate::rates::basis::AgeBasis;
use crate::rates::component::Component;
use crate::rates::fertility::Fertility;
use crate::rates::migration::{self, Migration, MigrationForm, MigrationLevel};
use crate::rates::mortality::Mortality;
use crate::rates::survival::{OpenGroup, Survival};
use crate::rates::timeline::{Request, Steps, Timeline};
use crate::tables::ages::Groups;
use crate::tables::schedules::{Schedules, Sex};
use crate::Result;

/// The tables of rates of a projection.
#[derive(Debug, Clone)]
pub struct Rates<'a> {
    /// Always needed.
    pub mortality: Mortality<'a>,
    /// `None` if nobody is born.
    pub fertility: Option<Fertility<'a>>,
    /// `None` for a closed population.
    pub migration: Option<Migration<'a>>,
}

/// The rates of one step. Pairs hold the women's, then the men's.
#[derive(Debug, Clone, Copy)]
pub struct StepRates<'a, const L: usize> {
    /// The newborns' ratio, then one for each group.
    pub survival: [&'a [f64]; 2],
    /// Births of both sexes per woman per year, for each group.
    pub fertility: &'a [f64],
    /// What the ages of `fertility` mean.
    pub fertility_basis: AgeBasis,
    /// Boys born per girl.
    pub srb: [f64; L],
    /// A count for each group, then a rate for each, and with gross flows the immigrants of each.
    pub migration: [&'a [f64]; 2],
    /// How to read `migration`.
    pub migration_form: MigrationForm,
}

/// The rates of one step after an adjustment.
#[derive(Debug)]
pub(crate) struct AdjustedRates {
    pub survival: [Vec<f64>; 2],
    pub fertility: Vec<f64>,
    pub srb: f64,
    pub migration: [Vec<f64>; 2],
}

impl AdjustedRates {
    /// Takes the place of the `rates` that were adjusted.
    pub fn replace<'a>(&'a self, rates: StepRates<'a, 1>) -> StepRates<'a, 1> {
        StepRates {
            survival: [&self.survival[0], &self.survival[1]],
            fertility: &self.fertility,
            srb: [self.srb],
            migration: [&self.migration[0], &self.migration[1]],
            ..rates
        }
    }
}

/// How the tables of a projection are to be read in every step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Forms {
    /// What the ages of fertility mean.
    pub fertility: AgeBasis,
    /// How to read migration.
    pub migration: MigrationForm,
}

/// One population to project: its key in each table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Unit {
    /// Its key among the launch counts.
    pub population: usize,
    /// Its key in the mortality table.
    pub mortality: usize,
    /// Its key in the fertility table.
    pub fertility: usize,
    /// Its key in the migration table.
    pub migration: usize,
}

impl Rates<'_> {
    /// How the steps are to read these tables.
    pub fn forms(&self) -> Forms {
        Forms {
            fertility: self.fertility.as_ref().map(|table| table.basis).unwrap_or_default(),
            migration: self.migration.as_ref().map(Migration::form).unwrap_or_default(),
        }
    }
}

/// One component of the rates, and the population that it is for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Target<'a> {
    pub rates: &'a Rates<'a>,
    pub component: Component,
    pub sexes: &'a [Sex],
    pub groups: Groups,
    pub open_group: OpenGroup,
}

impl<'a> Target<'a> {
    pub fn schedules(&self) -> Option<&'a Schedules<'a>> {
        match self.component {
            Component::Mortality => Some(&self.rates.mortality.schedules),
            Component::Fertility => self.rates.fertility.as_ref().map(|table| &table.schedules),
            Component::Migration => self.rates.migration.as_ref().map(|table| &table.schedules),
        }
    }

    /// How many numbers one sex needs for a step.
    pub fn size(&self) -> usize {
        match self.component {
            Component::Mortality | Component::Fertility => self.groups.count + 1,
            Component::Migration => self.rates.forms().migration.blocks() * self.groups.count,
        }
    }
}

/// Puts schedules on a population's groups, reusing its memory.
#[derive(Debug, Default)]
pub(crate) struct Converter {
    life_tables: Survival,
    fertility: Vec<f64>,
    migration: migration::Scratch,
}

impl Converter {
    /// Writes survival ratios; or fertility and the sex ratio at birth; or migration counts and rates.
    pub fn fill(&mut self, target: &Target, schedule: usize, values: &mut [f64]) -> Result<()> {
        let Target { rates, component, sexes, groups, open_group } = *target;
        match (component, &rates.fertility, &rates.migration) {
            (Component::Mortality, ..) => {
                self.life_tables.fill(&rates.mortality, schedule, groups, open_group, values)?
            }
            (Component::Fertility, Some(table), _) => {
                table.fill(schedule, groups, &mut self.fertility, values)?
            }
            (Component::Migration, _, Some(table)) => {
                table.fill(schedule, groups, sexes.len(), &mut self.migration, values)
            }
            _ => {}
        }
        Ok(())
    }

    /// Life expectancy at birth in the schedule of mortality that was last filled.
    pub fn life_expectancy(&mut self, target: &Target, schedule: usize) -> f64 {
        self.life_tables.life_expectancy(&target.rates.mortality, schedule)
    }

    pub fn convert(&mut self, target: &Target, schedule: usize) -> Result<Vec<f64>> {
        let mut values = vec![0.0; target.size()];
        self.fill(target, schedule, &mut values).map(|()| values)
    }

    /// Converts a key's last schedule, which shows whether its ages suit the population.
    pub fn convert_latest(&mut self, target: &Target, key: usize) -> Result<Vec<f64>> {
        self.convert(
            target,
            target.schedules().and_then(|table| table.of_key(key).last()).unwrap_or_default(),
        )
    }

    pub fn build(&mut self, timeline: &mut Timeline, target: &Target, request: Request) -> Result<()> {
        timeline.build(target.schedules(), request, |schedule, values| self.fill(target, schedule, values))
    }
}

/// One unit's rates. Loading the next unit keeps whatever the two share.
#[derive(Debug, Default)]
pub struct UnitRates {
    survival: [Timeline; 2],
    fertility: Timeline,
    migration: [Timeline; 2],
    migration_level: MigrationLevel,
    forms: Forms,
    n_sexes: usize,
    converter: Converter,
}

impl UnitRates {
    /// Lays out the unit's rates for every step. Fails if a schedule does not suit `groups`.
    pub fn load(
        &mut self,
        rates: &Rates,
        unit: &Unit,
        sexes: &[Sex],
        groups: Groups,
        steps: Steps,
        open_group: OpenGroup,
    ) -> Result<()> {
        (self.forms, self.n_sexes) = (rates.forms(), sexes.len());
        let level = rates.migration.as_ref().map(|table| table.level).unwrap_or_default();
        if std::mem::replace(&mut self.migration_level, level) != level {
            self.migration = Default::default();
        }
        let mut build = |timeline: &mut Timeline, component, key, sex| {
            let target = Target { rates, component, sexes, groups, open_group };
            self.converter.build(timeline, &target, Request { key, sex, steps, size: target.size() })
        };
        for (i, &sex) in sexes.iter().enumerate() {
            build(&mut self.survival[i], Component::Mortality, unit.mortality, sex)?;
            build(&mut self.migration[i], Component::Migration, unit.migration, sex)?;
        }
        build(&mut self.fertility, Component::Fertility, unit.fertility, Sex::Female)
    }

    /// The rates of a step, from 0.
    pub fn of_step(&self, step: usize) -> StepRates<'_, 1> {
        let last_sex = self.n_sexes - 1;
        Timelines {
            survival: [&self.survival[0], &self.survival[last_sex]],
            fertility: &self.fertility,
            migration: [&self.migration[0], &self.migration[last_sex]],
            forms: self.forms,
            adjusted: None,
        }
        .of_step(step)
    }
}

/// One unit's rates, wherever they are kept. Pairs hold the women's, then the men's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timelines<'a> {
    pub survival: [&'a Timeline; 2],
    pub fertility: &'a Timeline,
    pub migration: [&'a Timeline; 2],
    pub forms: Forms,
    pub adjusted: Option<&'a AdjustedRates>,
}

impl<'a> Timelines<'a> {
    /// The rates of a step, from 0.
    pub fn of_step(self, step: usize) -> StepRates<'a, 1> {
        let fertility = self.fertility.of_step(step);
        let (fertility, srb) = fertility.split_at(fertility.len() - 1);
        let rates = StepRates {
            survival: self.survival.map(|timeline| timeline.of_step(step)),
            fertility,
            fertility_basis: self.forms.fertility,
            srb: [srb[0]],
            migration: self.migration.map(|timeline| timeline.of_step(step)),
            migration_form: self.forms.migration,
        };
        self.adjusted.map_or(rates, |adjusted| adjusted.replace(rates))
    }
}
