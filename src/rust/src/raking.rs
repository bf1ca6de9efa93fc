//! Entry points for sums of cells, and for scaling and rounding cells to totals.

use cohortcast_engine::census::raking::{add_adjustments, rake, sum_groups, Margin};
use cohortcast_engine::numerics::memory;
use cohortcast_engine::summaries::rounding::round_to_totals;
use extendr_api::prelude::*;

use crate::fault::{Fault, Reply};
use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::vectors::Columns;

/// R's positions counted from 0, where `NA` is none.
fn positions_or_none(input: &Fields, name: &str) -> Reply<Vec<Option<u32>>> {
    Ok(memory::collect(
        input.integers(name)?.iter().map(|position| u32::try_from(position.saturating_sub(1)).ok()),
    ))
}

#[extendr]
fn rs_sum_groups(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let [sums] = columns.slices();
        sum_groups(input.doubles("values")?, &positions_or_none(&input, "groups")?, sums);
        Ok(columns.named(["sums"]))
    })
}

#[extendr]
fn rs_round_to_totals(input: List) -> List {
    reply(&input, |input| {
        let values = input.doubles("values")?;
        let mut columns = Columns::new(&input, values.len())?;
        let [rounded] = columns.slices();
        round_to_totals(values, &positions_or_none(&input, "groups")?, input.doubles("totals")?, rounded);
        Ok(columns.named(["rounded"]))
    })
}

#[extendr]
fn rs_rake(input: List) -> List {
    reply(&input, |input| {
        let before = input.doubles("cells")?;
        let mut columns = Columns::new(&input, before.len())?;
        let [cells] = columns.slices();
        cells.copy_from_slice(before);
        let lists: Option<Vec<List>> = input.list("margins")?.values().map(Robj::as_list).collect();
        let lists = lists.ok_or_else(|| Fault::internal("a margin is no list"))?;
        let mut margins = Vec::new();
        for fields in lists.iter().map(Fields::of) {
            let total_of_cell = positions_or_none(&fields, "total_of_cell")?;
            margins.push(Margin { total_of_cell, totals: fields.doubles("totals")? });
        }
        let settings = input.parse("settings")?;
        with_workers(&input, |workers| rake(cells, &margins, settings, workers))??;
        Ok(columns.named(["population"]))
    })
}

#[extendr]
fn rs_adjustments(input: List) -> List {
    reply(&input, |input| {
        let earlier = input.doubles("earlier")?;
        let mut columns = Columns::new(&input, earlier.len())?;
        let [adjustments] = columns.slices();
        adjustments.copy_from_slice(earlier);
        let successors = positions_or_none(&input, "successors")?;
        add_adjustments(input.doubles("before")?, input.doubles("after")?, &successors, adjustments);
        Ok(columns.with_nan_as_na().named(["adjustment"]))
    })
}

extendr_module! {
    mod raking;
    fn rs_sum_groups;
    fn rs_round_to_totals;
    fn rs_rake;
    fn rs_adjustments;
}
