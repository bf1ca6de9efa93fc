//! Entry points for the standard variants, and for the record of assumptions.

use cohortcast_engine::ccm::projection::{Projection, Variants};
use cohortcast_engine::numerics::memory;
use cohortcast_engine::rates::variant::{StuckFertility, Variant};
use cohortcast_engine::summaries::assumptions::Assumptions;
use extendr_api::prelude::*;

use crate::cohort_component::{project_with_flows, projection};
use crate::fault::Reply;
use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::{fertility, migration, mortality, units};
use crate::vectors::{integers, positions, Columns};

/// Each unit's variant, from the `levels` and `codes` of a factor.
fn variant_of_units(input: &Fields) -> Reply<Vec<Variant>> {
    let factor = input.list("variants")?;
    let levels: Vec<Variant> = factor.parse("levels")?;
    Ok(memory::collect(factor.positions("codes")?.into_iter().map(|code| levels[code])))
}

fn variants<'a>(input: &Fields, projection: &Projection<'a>) -> Reply<Variants<'a>> {
    Ok(Variants::new(projection, variant_of_units(input)?, input.parse("migration_change")?))
}

/// Only the first few have their `tfr`, which is all that a warning shows.
fn stuck_fertility(stuck: &[StuckFertility]) -> Reply {
    Ok(list!(
        unit = positions(stuck.iter().map(|cell| cell.unit))?,
        year = integers(stuck.iter().map(|cell| cell.year))?,
        tfr = stuck.iter().take(3).map(|cell| cell.tfr).collect::<Vec<_>>()
    )
    .into())
}

#[extendr]
fn rs_project_variants(input: List) -> List {
    reply(&input, |input| {
        let projection = projection(&input)?;
        let variants = variants(&input, &projection)?;
        project_with_flows(&input, &Projection { variants: Some(&variants), ..projection })
    })
}

#[extendr]
fn rs_stuck_fertility(input: List) -> List {
    reply(&input, |input| {
        let projection = projection(&input)?;
        stuck_fertility(&variants(&input, &projection)?.stuck_fertility(&projection)?)
    })
}

#[extendr]
fn rs_assumptions(input: List) -> List {
    reply(&input, |input| {
        let assumptions = Assumptions {
            mortality: input.optional("mortality", mortality)?,
            fertility: input.optional("fertility", fertility)?,
            migration: input.optional("migration", migration)?,
            settings: input.parse("settings")?,
            units: units(&input)?,
            years: input.integers("years")?,
            variants: variant_of_units(&input)?,
        };
        let mut columns = Columns::new(&input, assumptions.units.len())?;
        let stuck = with_workers(&input, |workers| assumptions.write(columns.slices(), workers))??;
        let names = ["e0_female", "e0_male", "tfr", "mean_age_at_birth", "migration"];
        Ok(list!(columns = columns.with_nan_as_na().named(names), stuck = stuck_fertility(&stuck)?).into())
    })
}

extendr_module! {
    mod variants;
    fn rs_project_variants;
    fn rs_stuck_fertility;
    fn rs_assumptions;
}
