//! The engine's models, from what `lee_carter_input()` and `bootstrap_input()` make of a fit in R.

use cohortcast_engine::models::forecast::bootstrap::{Bootstrap, KeyModels, Model, Sampler};
use cohortcast_engine::models::forecast::history::{series, History};
use cohortcast_engine::models::forecast::lee_carter::{JumpOff, LeeCarter, Noise, Terms};
use cohortcast_engine::models::forecast::Layout;
use cohortcast_engine::numerics::memory;
use cohortcast_engine::numerics::random::hash_label;
use cohortcast_engine::rates::component::Component;
use cohortcast_engine::rates::mortality::RateColumns;
use cohortcast_engine::tables::schedules::Schedules;
use extendr_api::prelude::*;

use crate::fault::{Fault, Reply};
use crate::fields::Fields;
use crate::tables::schedules;

/// The input's `seed`, from `resolve_seed()`.
pub fn seed(input: &Fields) -> Reply<u64> {
    Ok(input.parse::<f64>("seed")? as i64 as u64)
}

/// The cells of each key, whose `last_year` and `spacing` are in `model`.
pub fn layouts(model: &Fields, table: &Schedules) -> Reply<Vec<Layout>> {
    let (last_year, spacing) = (model.integers("last_year")?, model.integers("spacing")?);
    Ok((0..table.n_keys()).map(|key| Layout::of(table, key, last_year[key], spacing[key])).collect())
}

/// Models are many small vectors, with up to four numbers for each of the `cells` that they are made from.
pub fn expect_room_for_models(cells: usize) {
    memory::expect_room(cells * std::mem::size_of::<[f64; 4]>());
}

/// One model for each of the input's `keys`.
pub fn lee_carter_models(model: &Fields) -> Reply<Vec<LeeCarter>> {
    let (table, values, walks) = (schedules(model)?, model.list("values")?, model.list("walks")?);
    let (ax, bx, last_rates) = (values.doubles("ax")?, values.doubles("bx")?, values.doubles("last_rate")?);
    let (last_kt, drift, sd) = (walks.doubles("last_kt")?, walks.doubles("drift")?, walks.doubles("sd")?);
    let (correlation, span) = (walks.doubles("correlation")?, walks.doubles("span")?);
    let (kt_noise, drift_noise) = (walks.doubles("kt_noise")?, walks.doubles("drift_noise")?);
    let noise_correlation = walks.doubles("noise_correlation")?;
    let (jump_off, component): (JumpOff, Component) = (model.parse("jump_off")?, model.parse("component")?);
    expect_room_for_models(ax.len());
    let terms = |i: usize| {
        let by_age = |column: &[f64]| table.rows(i).map(|row| column[row]).collect::<Vec<_>>();
        let noise = Noise { kt: kt_noise[i], drift: drift_noise[i], correlation: noise_correlation[i] };
        let mut terms =
            Terms { ax: by_age(ax), bx: by_age(bx), last_kt: last_kt[i], drift: drift[i], sd: sd[i], noise };
        if jump_off == JumpOff::Observed {
            terms.pass_through(&by_age(last_rates));
        }
        terms
    };
    let labels = model.get("labels")?.as_str_iter().ok_or_else(|| Fault::internal("`labels` is not text"))?;
    let of_key = |(key, (layout, label))| {
        let sexes = table.of_key(key);
        let (correlation, span) = (correlation[sexes.start], span[sexes.start]);
        LeeCarter {
            component,
            layout,
            key: hash_label(label),
            terms: sexes.map(terms).collect(),
            correlation,
            span,
        }
    };
    Ok(layouts(model, &table)?.into_iter().zip(labels).enumerate().map(of_key).collect())
}

/// The sampler, and the models of each of the input's `keys`.
pub fn bootstrap_models(model: &Fields) -> Reply<Bootstrap> {
    let (table, values) = (schedules(model)?, model.list("values")?);
    let (component, drift, n_dates) =
        (model.parse("component")?, model.parse("drift")?, table.dates_of_key(0).count());
    let sampler = Sampler::new(component, n_dates, model.parse("block")?, model.parse("weights")?)
        .ok_or_else(|| Fault::internal("the history holds no block"))?;
    let tfr = model.optional("tfr", Fields::doubles)?;
    expect_room_for_models(table.sizes().iter().sum());
    let read = |name: &str, dates: &[usize]| -> Reply<History> {
        Ok(match values.optional(name, Fields::doubles)? {
            Some(column) => History::read(&table, dates.to_vec(), RateColumns::Rates(column)),
            None => History::zeros(&table, dates.to_vec()),
        })
    };
    let of_key = |layout| KeyModels { layout, sexes: Vec::new() };
    let mut keys: Vec<KeyModels> = layouts(model, &table)?.into_iter().map(of_key).collect();
    for dates in series(&table) {
        let key = table.list[dates[0]].key as usize;
        keys[key].sexes.push(match component {
            Component::Mortality => Model::mortality(&read("mx", &dates)?, &sampler, drift),
            Component::Fertility => Model::fertility(
                &read("fx", &dates)?,
                &tfr.unwrap_or_default()[table.of_key(key)],
                &sampler,
                drift,
            ),
            Component::Migration => {
                Model::migration(&read("migration", &dates)?, &read("migration_rate", &dates)?, &sampler)
            }
        });
    }
    Ok(Bootstrap { sampler, keys })
}
