//! Entry points of the probabilistic projection.

use cohortcast_engine::numerics::memory;
use cohortcast_engine::simulation::{summarise_totals, AgeBand, Outputs, Simulation, Source};
use extendr_api::prelude::*;
use serde::Deserialize;

use crate::automatic::automatic_models;
use crate::cohort_component::{projection, shortfalls};
use crate::fault::Reply;
use crate::fields::Fields;
use crate::forecast_models::{bootstrap_models, lee_carter_models, seed};
use crate::reply::reply;
use crate::session::with_workers;
use crate::special::special;
use crate::tables::migration;
use crate::vectors::{columns, positions, slices, vector_of};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum SourceKind {
    Fixed,
    Trajectories,
    LeeCarter,
    Bootstrap,
    Automatic,
}

fn source(input: &Fields, name: &str) -> Reply<Source> {
    let Some(table) = input.optional(name, Fields::list)? else { return Ok(Source::Fixed) };
    Ok(match table.parse("source")? {
        SourceKind::Fixed => Source::Fixed,
        SourceKind::Trajectories => Source::Trajectories,
        SourceKind::LeeCarter => Source::LeeCarter(lee_carter_models(&table.list("model")?)?),
        SourceKind::Automatic => Source::Automatic(automatic_models(&table.list("model")?)?),
        SourceKind::Bootstrap => Source::Bootstrap(bootstrap_models(&table.list("model")?)?),
    })
}

/// An open band lasts `until` an infinite age.
fn bands(input: &Fields, name: &str) -> Reply<Vec<AgeBand>> {
    let bands = input.list(name)?;
    let bounds = bands.doubles("from")?.iter().zip(bands.doubles("until")?);
    Ok(bounds
        .map(|(&from, &until)| AgeBand {
            from: from as i32,
            until: until.is_finite().then_some(until as i32),
        })
        .collect())
}

#[extendr]
fn rs_simulate_ccm(input: List) -> List {
    reply(&input, |input| {
        let (probs, rows, trajectories) = (input.doubles("probs")?, input.parse("rows")?, input.parse("n")?);
        let mut by_age = columns(&input, 1 + probs.len(), rows)?;
        let mut kept = columns(&input, usize::from(input.parse::<bool>("keep")?), rows * trajectories)?;
        let sources =
            [source(&input, "mortality")?, source(&input, "fertility")?, source(&input, "migration")?];
        let mut projection = projection(&input)?;
        if matches!(sources[2], Source::Bootstrap(_)) {
            projection.rates.migration = Some(migration(&input.list("migration")?, "model")?);
        }
        let special = input.optional("special", special)?;
        let dates = projection.units.len() * (projection.settings.steps + 1);
        let bands = input.optional("bands", bands)?.unwrap_or_default();
        let simulation =
            Simulation { projection, special, sources, trajectories, seed: seed(&input)?, bands, probs };
        let mut measures = columns(&input, 1 + probs.len(), dates * simulation.n_measures())?;
        let n_paths = if input.parse("paths")? { simulation.n_measures() } else { 0 };
        let mut paths = columns(&input, n_paths, dates * trajectories)?;
        let outputs = Outputs {
            by_age: slices(&mut by_age),
            measures: slices(&mut measures),
            paths: slices(&mut paths),
            trajectories: memory::collect(
                slices(&mut kept).into_iter().flat_map(|column| column.chunks_exact_mut(rows)),
            ),
        };
        let report = with_workers(&input, |workers| simulation.write(outputs, workers))??;
        Ok(list!(
            by_age = List::from_values(by_age),
            measures = List::from_values(measures),
            paths = List::from_values(paths),
            trajectories = List::from_values(kept),
            totals = vector_of(report.totals.into_iter())?,
            shortfalls = shortfalls(report.shortfalls)?,
            capped = positions(report.capped.into_iter())?
        )
        .into())
    })
}

/// Adds up the `totals` of several runs, and summarises each year's `n` sums.
#[extendr]
fn rs_summarise_totals(input: List) -> List {
    reply(&input, |input| {
        let (probs, n, parts) = (input.doubles("probs")?, input.parse::<usize>("n")?, input.list("totals")?);
        let parts: Vec<&[f64]> = parts.values().filter_map(Robj::as_real_slice).collect();
        let mut figures = columns(&input, 1 + probs.len(), parts[0].len() / n)?;
        summarise_totals(&parts, n, probs, &mut slices(&mut figures));
        Ok(List::from_values(figures).into())
    })
}

extendr_module! {
    mod simulations;
    fn rs_simulate_ccm;
    fn rs_summarise_totals;
}
