//! The entry point of the forecast for small areas.

use cohortcast_engine::census::areas::{Outputs, System, SystemForecasts};
use cohortcast_engine::numerics::memory;
use extendr_api::prelude::*;

use crate::fault::Reply;
use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::population;
use crate::trends::histories;
use crate::vectors::{columns, slices};

fn systems<'a>(input: &Fields<'a>) -> Reply<Vec<System<'a>>> {
    let (first, sizes) = (input.positions("first")?, input.integers("sizes")?);
    let parents = input.optional("parents", histories)?.unwrap_or_default();
    let parent = input.optional("parent", Fields::positions)?;
    let system = |i: usize| System {
        areas: first[i]..first[i] + sizes[i] as usize,
        parent: parent.as_ref().map(|parent| parents[parent[i]]),
    };
    Ok(memory::collect((0..first.len()).map(system)))
}

#[extendr]
fn rs_forecast_areas(input: List) -> List {
    reply(&input, |input| {
        let probs = input.doubles("probs")?;
        let mut by_age = columns(&input, 1 + probs.len(), input.parse("rows")?)?;
        let mut totals = columns(&input, 1 + probs.len(), input.parse("total_rows")?)?;
        let forecasts = SystemForecasts {
            population: population(&input, "population")?,
            systems: systems(&input)?,
            steps: input.parse("steps")?,
            probs,
            constants: input.optional("constants", Fields::parse)?.unwrap_or_default(),
        };
        let outputs = Outputs { by_age: slices(&mut by_age), totals: slices(&mut totals) };
        with_workers(&input, |workers| forecasts.write(outputs, workers))??;
        Ok(list!(by_age = List::from_values(by_age), totals = List::from_values(totals)).into())
    })
}

extendr_module! {
    mod areas;
    fn rs_forecast_areas;
}
