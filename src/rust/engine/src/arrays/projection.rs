//! One population's projection from arrays by sex and age.

use ndarray::{Array3, ArrayView2};

use super::input::{
    check_ages, check_positive, column, one_row, schedules, Form, Input, InputError, MAX_YEARS,
};
use crate::ccm::projection::{Projection, Settings, Shortfalls};
use crate::ccm::step::{Conventions, MigrationTiming};
use crate::numerics::workers::Workers;
use crate::rates::basis::AgeBasis;
use crate::rates::fertility::{Fertility, SexRatioAtBirth};
use crate::rates::migration::{Detail, Migration, MigrationColumns, MigrationLevel};
use crate::rates::mortality::RateColumns;
use crate::rates::step_rates::{Rates, Unit};
use crate::rates::survival::OpenGroup;
use crate::tables::population::Population;
use crate::tables::schedules::Sex;

/// The rates of every step. Arrays have the population's shape: a row for each sex and a column for each age group.
#[derive(Debug, Clone, Copy)]
pub struct Assumptions<'a> {
    /// Mortality, in the given `form`.
    pub mortality: ArrayView2<'a, f64>,
    /// What the numbers of `mortality` are.
    pub form: Form,
    /// Births of both sexes per woman per year, for each age group.
    pub fertility: &'a [f64],
    /// Boys born per girl.
    pub srb: f64,
    /// Net migrants over one step.
    pub migration: Option<ArrayView2<'a, f64>>,
    /// How migrants enter a step.
    pub conventions: Conventions,
}

impl<'a> Assumptions<'a> {
    /// A closed population with 1.05 boys born per girl. If migrants are added, half move at the start of a step
    /// and half at its end, and all count towards its births.
    pub fn new(mortality: ArrayView2<'a, f64>, form: Form, fertility: &'a [f64]) -> Self {
        let conventions = Conventions { migration_timing: MigrationTiming::Even, migrant_births: true };
        Assumptions { mortality, form, fertility, srb: 1.05, migration: None, conventions }
    }
}

/// Arrays by date, sex and age group. Date 0 is the launch, whose flows are NaN. The flows of a later date are those
/// of the step that ends at it, by age at its end.
#[derive(Debug, Clone)]
pub struct Projected {
    /// The people.
    pub population: Array3<f64>,
    /// Births, all in the first group.
    pub births: Array3<f64>,
    /// Deaths.
    pub deaths: Array3<f64>,
    /// The net migrants that there were people for.
    pub migration: Array3<f64>,
    /// The cells with fewer people than emigrants. Their years count from the launch.
    pub shortfalls: Shortfalls,
}

/// Takes `population` through `steps` of [`crate::ccm::step::step`], each as long as an age group is wide.
///
/// The population has a row for women, and may have a second for men. Its groups start at `ages`, from 0 and in one
/// width, and the last is open. For rates that change, project again from the last date of the result.
///
/// # Errors
///
/// If the ages are uneven, the shapes differ, a value is impossible, the first group gives birth, or the population
/// overflows.
pub fn project(
    ages: &[i32],
    population: ArrayView2<f64>,
    assumptions: &Assumptions,
    steps: usize,
) -> Result<Projected, InputError> {
    check_groups(ages, steps)?;
    let sexes: &[Sex] = match population.nrows() {
        1 => &[Sex::Female],
        2 => &[Sex::Female, Sex::Male],
        rows => return Err(InputError::Sexes { rows }),
    };
    let Assumptions { mortality, form, fertility, srb, migration, conventions } = *assumptions;
    let shape = (sexes.len(), ages.len());
    let counts = column(Input::Population, population, shape, 0.0..)?;
    let mortality = form.column(mortality, shape)?;
    let fertility = column(Input::Fertility, one_row(fertility), (1, ages.len()), 0.0..)?;
    let migration = migration.map(|counts| column(Input::Migration, counts, shape, ..)).transpose()?;
    let rates = Rates {
        mortality: form.table(schedules(ages, sexes), &mortality)?,
        fertility: Some(Fertility {
            schedules: schedules(ages, &[Sex::Female]),
            rates: RateColumns::Rates(&fertility),
            srb: SexRatioAtBirth::Constant(check_positive(Input::SexRatioAtBirth, srb)?),
            basis: AgeBasis::Age,
        }),
        migration: migration.as_deref().map(|counts| Migration {
            schedules: schedules(ages, sexes),
            columns: MigrationColumns::Net { counts: Some(counts), rates: None },
            periods: None,
            detail: Detail::ByAge,
            basis: AgeBasis::Age,
            level: MigrationLevel::Assumed,
        }),
    };
    let projection = Projection {
        population: Population { schedules: schedules(ages, sexes), counts: &counts },
        rates,
        units: vec![Unit::default()],
        settings: Settings { start: 0, steps, conventions, open_group: OpenGroup::Auto },
        missing: f64::NAN,
        adjustments: Vec::new(),
        variants: None,
    };
    let [mut population, mut births, mut deaths, mut migration] =
        [(); 4].map(|()| Array3::zeros((steps + 1, sexes.len(), ages.len())));
    let columns = [&mut population, &mut births, &mut deaths, &mut migration]
        .map(|array| array.as_slice_mut().expect("a new array is contiguous"));
    let shortfalls = projection.write(columns, Workers::unwatched(1))?;
    Ok(Projected { population, births, deaths, migration, shortfalls })
}

fn check_groups(ages: &[i32], steps: usize) -> Result<(), InputError> {
    check_ages(ages)?;
    let width = ages[1] - ages[0];
    if let Some((&age, _)) = ages.iter().zip(0..).find(|&(&age, group)| age != group * width) {
        return Err(InputError::UnevenAges { age });
    }
    if steps > MAX_YEARS / width as usize {
        return Err(InputError::TooLong);
    }
    Ok(())
}
