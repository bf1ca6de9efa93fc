//! Entry points of the cohort-component method.

use cohortcast_engine::ccm::leslie::{leslie_matrix, stable_population};
use cohortcast_engine::ccm::projection::{Projection, Shortfalls};
use cohortcast_engine::ccm::residual::{write_residuals, BadReplay, ResidualForm, ResidualSettings};
use cohortcast_engine::ndarray::{ArrayView2, ShapeBuilder};
use cohortcast_engine::rates::migration::{Flows, RogersCastro};
use cohortcast_engine::rates::mortality::person_years_from_ratios;
use cohortcast_engine::rates::step_rates::{Unit, UnitRates};
use cohortcast_engine::rates::survival::OpenGroup;
use cohortcast_engine::rates::timeline::Steps;
use cohortcast_engine::tables::ages::Groups;
use cohortcast_engine::tables::schedules::Sex;
use extendr_api::prelude::*;

use crate::controls::controls;
use crate::fault::{Fault, Reply};
use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::{population, rates, units};
use crate::vectors::{integers, positions, Columns};

pub fn shortfalls(Shortfalls { first, count }: Shortfalls) -> Reply {
    Ok(list!(
        count = count as f64,
        unit = positions(first.iter().map(|cell| cell.unit))?,
        year = integers(first.iter().map(|cell| cell.year))?,
        sex = positions(first.iter().map(|cell| cell.sex))?,
        age = integers(first.iter().map(|cell| cell.age))?
    )
    .into())
}

pub fn projection<'a>(input: &Fields<'a>) -> Reply<Projection<'a>> {
    Ok(Projection {
        population: population(input, "population")?,
        rates: rates(input)?,
        units: units(input)?,
        settings: input.parse("settings")?,
        missing: f64::na(),
        adjustments: Vec::new(),
        variants: None,
    })
}

fn project<const N: usize>(input: &Fields, projection: &Projection, names: [&str; N]) -> Reply {
    let mut columns = Columns::new(input, input.parse("rows")?)?;
    let controls = input.optional("controls", controls)?;
    let short = with_workers(input, |workers| match &controls {
        None => projection.write(columns.slices(), workers),
        Some(controls) => {
            controls.write(projection, columns.slices(), workers, |step, rows| step.write(rows, workers))
        }
    })??;
    Ok(list!(columns = columns.named(names), shortfalls = shortfalls(short)?).into())
}

pub fn project_with_flows(input: &Fields, projection: &Projection) -> Reply {
    match projection.rates.forms().migration.flows {
        Flows::Net => project(input, projection, ["population", "births", "deaths", "migration"]),
        Flows::Gross => project(
            input,
            projection,
            ["population", "births", "deaths", "migration", "immigration", "emigration"],
        ),
    }
}

#[extendr]
fn rs_project_ccm(input: List) -> List {
    reply(&input, |input| project_with_flows(&input, &projection(&input)?))
}

/// What the first unit's first step starts from, on the population's groups. `Lx` has a radix of 1.
#[extendr]
fn rs_step_inputs(input: List) -> List {
    reply(&input, |input| {
        let Projection { population, rates, units, settings, missing, .. } = projection(&input)?;
        let first = population.schedules.of_key(units[0].population).start;
        let (groups, sexes) = (population.groups(first), population.sexes());
        let steps = Steps { start: settings.start, width: groups.width, count: 1 };
        let mut loaded = UnitRates::default();
        loaded.load(&rates, &units[0], sexes, groups, steps, settings.open_group)?;
        let step = loaded.of_step(0);
        let ages: Vec<i32> = (0..groups.count).map(|group| groups.age(group)).collect();
        let of_sex = |sex: usize| {
            let (mut people, ratios) = (Vec::new(), step.survival[sex]);
            population.read(first + sex, &mut people);
            let mut lived = ratios.to_vec();
            // Ratios that let the open group live for ever have no life table.
            if person_years_from_ratios(0, &ages, &mut lived).is_err() {
                lived.fill(missing);
            }
            list!(population = people, Lx = lived, newborn_survival = ratios[0], sx = ratios[1..].to_vec())
        };
        let sexes = List::from_values((0..sexes.len()).map(of_sex));
        Ok(list!(age = ages, fx = step.fertility.to_vec(), srb = step.srb[0], sexes = sexes).into())
    })
}

fn residuals<const N: usize>(
    input: &Fields,
    settings: ResidualSettings,
    names: [&str; N],
) -> Reply<(Robj, Vec<BadReplay>)> {
    let mut columns = Columns::new(input, input.parse("rows")?)?;
    let (population, rates, units) = (population(input, "population")?, rates(input)?, units(input)?);
    let bad = with_workers(input, |workers| {
        write_residuals(&population, &rates, &units, settings, columns.slices(), workers)
    })??;
    Ok((columns.named(names), bad))
}

#[extendr]
fn rs_residual_migration(input: List) -> List {
    reply(&input, |input| {
        let settings: ResidualSettings = input.parse("settings")?;
        let (columns, mut bad) = match settings.form {
            ResidualForm::Counts => residuals(&input, settings, ["migration"])?,
            _ => residuals(&input, settings, ["migration", "migration_rate"])?,
        };
        bad.sort_by(|a, b| b.miss.share.total_cmp(&a.miss.share));
        let worst = &bad[..bad.len().min(3)];
        let misses = list!(
            count = bad.len() as f64,
            unit = positions(worst.iter().map(|step| step.unit))?,
            year = integers(worst.iter().map(|step| step.year))?,
            age = integers(worst.iter().map(|step| step.age))?,
            counted = worst.iter().map(|step| step.miss.counted).collect_robj(),
            replayed = worst.iter().map(|step| step.miss.replayed).collect_robj()
        );
        Ok(list!(columns = columns, misses = misses).into())
    })
}

#[extendr]
fn rs_migration_schedule(input: List) -> List {
    reply(&input, |input| {
        Ok(input.parse::<RogersCastro>("parameters")?.shares(input.integers("age")?).into())
    })
}

/// The matrix's values, column by column.
#[extendr]
fn rs_leslie_matrix(input: List) -> List {
    reply(&input, |input| {
        let groups = Groups { width: input.parse("width")?, count: input.parse("groups")? };
        let steps = Steps { start: input.parse("year")?, width: groups.width, count: 1 };
        let sexes: Vec<Sex> = input.parse("sexes")?;
        let mut loaded = UnitRates::default();
        loaded.load(&rates(&input)?, &Unit::default(), &sexes, groups, steps, OpenGroup::Pooled)?;
        Ok(leslie_matrix(&loaded.of_step(0), &sexes, f64::from(groups.width)).t().iter().collect_robj())
    })
}

#[extendr]
fn rs_stable_population(input: List) -> List {
    reply(&input, |input| {
        let size: usize = input.parse("size")?;
        let matrix =
            ArrayView2::from_shape((size, size).f(), input.doubles("matrix")?).map_err(Fault::internal)?;
        let stable = stable_population(matrix, input.parse("groups")?, input.parse("width")?)?;
        Ok(list!(
            share = stable.share,
            reproductive_value = stable.reproductive_value,
            lambda = stable.lambda,
            r = stable.r,
            nrr = stable.nrr,
            generation_time = stable.generation_time
        )
        .into())
    })
}

extendr_module! {
    mod cohort_component;
    fn rs_project_ccm;
    fn rs_step_inputs;
    fn rs_residual_migration;
    fn rs_migration_schedule;
    fn rs_leslie_matrix;
    fn rs_stable_population;
}
