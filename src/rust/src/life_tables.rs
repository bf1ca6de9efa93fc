//! Entry points for life tables and summaries of a population.

use cohortcast_engine::numerics::memory;
use cohortcast_engine::rates::both_sexes::{self, Pair};
use cohortcast_engine::rates::cohort_rates::{Cohort, Cohorts, Period};
use cohortcast_engine::rates::uncertainty::Intervals;
use cohortcast_engine::summaries::indicators::Counts;
use extendr_api::prelude::*;

use crate::fields::Fields;
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::{mortality, schedules};
use crate::vectors::Columns;

#[extendr]
fn rs_life_table(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let (mortality, radix) = (mortality(&input, "mortality")?, input.parse("radix")?);
        with_workers(&input, |workers| mortality.write_life_tables(radix, columns.slices(), workers))??;
        Ok(columns.named(["mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"]))
    })
}

#[extendr]
fn rs_life_table_with_limits(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let intervals = Intervals {
            mortality: mortality(&input, "mortality")?,
            exposure: input.doubles("exposure")?,
            quantile: input.parse("quantile")?,
        };
        let radix = input.parse("radix")?;
        with_workers(&input, |workers| intervals.write_life_tables(radix, columns.slices(), workers))??;
        Ok(columns.named(["mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex", "ex_lower", "ex_upper"]))
    })
}

#[extendr]
fn rs_life_table_of_both_sexes(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let (mortality, radix) = (mortality(&input, "mortality")?, input.parse("radix")?);
        let (female, male, srb) =
            (input.positions("female")?, input.positions("male")?, input.doubles("srb")?);
        let pair = |i: usize| Pair { female: female[i], male: male[i], sex_ratio: srb[i] };
        let pairs = memory::collect((0..female.len()).map(pair));
        with_workers(&input, |workers| {
            both_sexes::write_life_tables(&mortality, &pairs, radix, columns.slices(), workers)
        })??;
        Ok(columns.named(["mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex"]))
    })
}

#[extendr]
fn rs_cohort_rates(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let (periods, cohorts) = (input.list("periods")?, input.list("cohorts")?);
        let (schedule, year, end) =
            (periods.positions("schedule")?, periods.integers("year")?, periods.integers("end")?);
        let (born, span) = (cohorts.integers("born")?, cohorts.integers("span")?);
        let (first, last) = (cohorts.positions("first")?, cohorts.positions("last")?);
        let period = |i: usize| Period { schedule: schedule[i], years: year[i]..end[i] };
        let cohort = |i: usize| Cohort { born: born[i]..born[i] + span[i], periods: first[i]..last[i] + 1 };
        let cohorts = Cohorts {
            mortality: mortality(&input, "mortality")?,
            exposure: input.optional("exposure", Fields::doubles)?,
            periods: memory::collect((0..year.len()).map(period)),
            list: memory::collect((0..born.len()).map(cohort)),
        };
        with_workers(&input, |workers| cohorts.write_rates(columns.slices(), workers))??;
        Ok(columns.named(["mx", "ax", "exposure"]))
    })
}

#[extendr]
fn rs_indicators(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let table = input.list("projection")?;
        let values = table.list("values")?;
        let flow = |name| values.optional(name, Fields::doubles);
        let counts = Counts {
            schedules: schedules(&table)?,
            population: values.doubles("population")?,
            flows: [flow("births")?, flow("deaths")?, flow("migration")?],
        };
        with_workers(&input, |workers| counts.write_indicators(columns.slices(), workers))??;
        Ok(columns.with_nan_as_na().named([
            "population",
            "births",
            "deaths",
            "migration",
            "growth_rate",
            "median_age",
            "share_65_plus",
            "old_age_dependency",
            "young_age_dependency",
            "sex_ratio",
        ]))
    })
}

extendr_module! {
    mod life_tables;
    fn rs_life_table;
    fn rs_life_table_with_limits;
    fn rs_life_table_of_both_sexes;
    fn rs_cohort_rates;
    fn rs_indicators;
}
