//! Entry points for trends and shares of total populations.

use cohortcast_engine::census::trend::share::{Area, Shares};
use cohortcast_engine::census::trend::{doubling_time, write_totals, Curve, History, Period};
use extendr_api::prelude::*;

use crate::fault::Reply;
use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::population;
use crate::vectors::{integers, positions, Columns};

/// The histories that `total_histories()` makes in R.
pub fn histories<'a>(input: &Fields<'a>, name: &str) -> Reply<Vec<History<'a>>> {
    let table = input.list(name)?;
    let counts = table.integers("count")?.iter().map(|&count| count as usize);
    Ok(History::split(table.integers("year")?, table.doubles("total")?, counts))
}

#[extendr]
fn rs_history_totals(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let [totals] = columns.slices();
        write_totals(&population(&input, "population")?, totals);
        Ok(columns.named(["total"]))
    })
}

#[extendr]
fn rs_fit_trend(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("size")?)?;
        let [rows] = columns.slices();
        let curve: Curve = input.parse("method")?;
        let (histories, limits) =
            (histories(&input, "histories")?, input.optional("limits", Fields::doubles)?);
        with_workers(&input, |workers| curve.fit(&histories, limits, rows, workers))??;
        Ok(columns.named(["parameters"]))
    })
}

#[extendr]
fn rs_predict_trend(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let [totals] = columns.slices();
        let (curve, launch): (Curve, i32) = (input.parse("method")?, input.parse("launch")?);
        let periods: Vec<_> = input.integers("base")?.iter().map(|&base| Period { base, launch }).collect();
        let (rows, years) = (input.doubles("parameters")?, input.integers("years")?);
        with_workers(&input, |workers| curve.predict(rows, &periods, years, totals, workers))??;
        Ok(columns.named(["population"]))
    })
}

#[extendr]
fn rs_doubling_time(input: List) -> List {
    reply(&input, |input| {
        let rates = input.doubles("r")?;
        let mut columns = Columns::new(&input, rates.len())?;
        let [years] = columns.slices();
        years.iter_mut().zip(rates).for_each(|(years, &rate)| *years = doubling_time(rate));
        Ok(columns.with_nan_as_na().named(["years"]))
    })
}

#[extendr]
fn rs_project_share(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let [totals] = columns.slices();
        let (areas, units) = (histories(&input, "areas")?, input.list("units")?);
        let units = units.positions("population")?.into_iter().zip(units.positions("parent")?);
        let shares = Shares {
            method: input.parse("method")?,
            period: Period { base: input.parse("base")?, launch: input.parse("launch")? },
            areas: units.map(|(area, parent)| Area { parent, totals: areas[area].ends() }).collect(),
            parents: histories(&input, "parents")?,
        };
        let notes = with_workers(&input, |workers| shares.project(totals, workers))??;
        let dated = |notes: &[(usize, i32)]| -> Reply<List> {
            let key = positions(notes.iter().map(|note| note.0))?;
            Ok(list!(key = key, year = integers(notes.iter().map(|note| note.1))?))
        };
        Ok(list!(
            columns = columns.named(["population"]),
            partial = positions(notes.partial.iter().copied())?,
            emptied = dated(&notes.emptied)?,
            rest_emptied = dated(&notes.rest_emptied)?
        )
        .into())
    })
}

extendr_module! {
    mod trends;
    fn rs_history_totals;
    fn rs_fit_trend;
    fn rs_predict_trend;
    fn rs_doubling_time;
    fn rs_project_share;
}
