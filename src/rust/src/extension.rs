//! The entry point that carries a table to a higher open age.

use cohortcast_engine::models::extension::{Extension, Remarks};
use extendr_api::prelude::*;

use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::{mortality, schedules};
use crate::vectors::{positions, Columns};

#[extendr]
fn rs_extend_column(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let extension = Extension {
            schedules: schedules(&input.list("table")?)?,
            open_age: input.parse("open_age")?,
            mortality: mortality(&input, "mortality")?,
            serving: input.positions("serving")?,
        };
        let (quantity, values) = (input.parse("quantity")?, input.doubles("values")?);
        let [column] = columns.slices();
        let remarked =
            with_workers(&input, |workers| extension.write_column(quantity, values, column, workers))??;
        let with = |has: fn(&Remarks) -> bool| {
            let found: Vec<usize> = remarked.iter().filter(|one| has(&one.1)).map(|one| one.0).collect();
            positions(found.into_iter())
        };
        Ok(list!(
            column = columns.with_nan_as_na().named(["values"]),
            usual_slope = with(|remarks| remarks.usual_slope)?,
            raised_ceiling = with(|remarks| remarks.raised_ceiling)?,
            rate_falls = with(|remarks| remarks.rate_falls)?
        )
        .into())
    })
}

extendr_module! {
    mod extension;
    fn rs_extend_column;
}
