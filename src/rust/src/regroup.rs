//! Entry points that move a table to another age grid.

use cohortcast_engine::models::regroup::{Band, BandSums, Plan, Regrouping, Scale, Target, Top};
use extendr_api::prelude::*;

use crate::fault::Reply;
use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::{by_grid, grids, mortality, schedules};
use crate::vectors::{integers, positions, Columns};

fn plans(table: &Fields) -> Reply<Vec<Plan>> {
    let target = Target {
        width: table.optional("new_width", Fields::parse)?,
        open_age: table.optional("new_open_age", Fields::parse)?,
    };
    let closed = table.positions("closed_grids")?;
    let top = |grid: usize| if closed.binary_search(&grid).is_ok() { Top::Closed } else { Top::Open };
    let grids = grids(&table.list("grids")?)?;
    Ok(grids.into_iter().enumerate().map(|(i, grid)| Plan::new(grid, top(i), target)).collect())
}

fn regrouping<'a>(input: &Fields<'a>) -> Reply<Regrouping<'a>> {
    let table = input.list("table")?;
    Ok(Regrouping { schedules: schedules(&table)?, plans: plans(&table)? })
}

#[extendr]
fn rs_regroup_grids(input: List) -> List {
    reply(&input, |input| {
        let plans = plans(&input.list("table")?)?;
        let ages: Vec<i32> = plans.iter().flat_map(Plan::ages).copied().collect();
        Ok(list!(
            age = integers(ages.into_iter())?,
            size = integers(plans.iter().map(|plan| plan.ages().len() as i32))?,
            splits = plans.iter().map(Plan::splits).collect::<Vec<_>>(),
            overhangs = plans.iter().map(Plan::overhangs).collect::<Vec<_>>()
        )
        .into())
    })
}

#[extendr]
fn rs_regroup_column(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let (regrouping, quantity) = (regrouping(&input)?, input.parse("quantity")?);
        let (values, weights) = (input.doubles("values")?, input.optional("weights", Fields::doubles)?);
        let [column] = columns.slices();
        with_workers(&input, |workers| regrouping.write_column(quantity, values, weights, column, workers))??;
        Ok(columns.with_nan_as_na().named(["values"]))
    })
}

#[extendr]
fn rs_regroup_life_table(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let (regrouping, mortality) = (regrouping(&input)?, mortality(&input, "table")?);
        let given = input.list("given")?;
        let column = |name| given.optional(name, Fields::doubles);
        let scale = match (column("lx")?, column("Lx")?, column("Tx")?, column("dx")?) {
            (Some(lx), ..) => Scale::Survivors(lx),
            (_, Some(person_years), ..) => Scale::PersonYears(person_years),
            (.., Some(tx), _) => Scale::YearsLeft(tx),
            (.., Some(dx)) => Scale::Deaths(dx),
            _ => Scale::Unit,
        };
        let carried = with_workers(&input, |workers| {
            regrouping.write_life_tables(&mortality, scale, columns.slices(), workers)
        })??;
        let columns = columns.with_nan_as_na().named(["mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"]);
        Ok(list!(columns = columns, carried = positions(carried.into_iter())?).into())
    })
}

#[extendr]
fn rs_regroup_survival(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let (regrouping, mortality) = (regrouping(&input)?, mortality(&input, "table")?);
        let [sx] = columns.slices();
        with_workers(&input, |workers| regrouping.write_survival_ratios(&mortality, sx, workers))??;
        Ok(columns.named(["sx"]))
    })
}

#[extendr]
fn rs_sum_bands(input: List) -> List {
    reply(&input, |input| {
        let (table, sets, rows) = (input.list("table")?, input.list("sets")?, input.parse("rows")?);
        // R's missing integer, which is negative, marks an open band.
        let band = |(&from, &until): (&i32, &i32)| Band { from, until: (until >= 0).then_some(until) };
        let bounds = by_grid(&sets, "from")?.into_iter().zip(by_grid(&sets, "until")?);
        let sums = BandSums {
            schedules: schedules(&table)?,
            people: table.list("values")?.doubles("population")?,
            sets: bounds.map(|(from, until)| from.iter().zip(until).map(band).collect()).collect(),
            tasks: input.positions("schedule")?.into_iter().zip(input.positions("set")?).collect(),
        };
        let Some(rates) = input.optional("rates", Fields::doubles)? else {
            let mut columns = Columns::new(&input, rows)?;
            let [people] = columns.slices();
            with_workers(&input, |workers| sums.write(people, workers))??;
            return Ok(columns.named(["population"]));
        };
        let mut columns = Columns::new(&input, rows)?;
        with_workers(&input, |workers| sums.write_with_rates(rates, columns.slices(), workers))??;
        Ok(columns.named(["population", "count"]))
    })
}

extendr_module! {
    mod regroup;
    fn rs_regroup_grids;
    fn rs_regroup_column;
    fn rs_regroup_life_table;
    fn rs_regroup_survival;
    fn rs_sum_bands;
}
