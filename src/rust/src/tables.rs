//! The engine's view of the schedule tables that `R/schedule-table.R` describes.

use cohortcast_engine::numerics::memory;
use cohortcast_engine::rates::basis::AgeBasis;
use cohortcast_engine::rates::fertility::{Fertility, SexRatioAtBirth};
use cohortcast_engine::rates::migration::{Detail, Migration, MigrationColumns, MigrationLevel};
use cohortcast_engine::rates::mortality::{CohortColumn, Mortality, MortalityColumns, RateColumns};
use cohortcast_engine::rates::step_rates::{Rates, Unit};
use cohortcast_engine::rates::survivors::{RemainingYears, SurvivorColumn, Survivors};
use cohortcast_engine::tables::population::Population;
use cohortcast_engine::tables::schedules::{Grid, LastGroup, Schedule, Schedules, Sex};

use crate::fault::Reply;
use crate::fields::Fields;

/// The ages of each grid.
pub fn grid_ages<'a>(grids: &Fields<'a>) -> Reply<Vec<&'a [i32]>> {
    by_grid(grids, "age")
}

/// Cuts the element `name`, which has a number for each age, into one slice for each grid.
pub fn by_grid<'a>(grids: &Fields<'a>, name: &str) -> Reply<Vec<&'a [i32]>> {
    let ages = grids.integers(name)?;
    let ranges = grids.positions("first")?.into_iter().zip(grids.integers("size")?);
    Ok(memory::collect(ranges.map(|(first, &size)| &ages[first..][..size as usize])))
}

pub fn grids<'a>(grids: &Fields<'a>) -> Reply<Vec<Grid<'a>>> {
    let (offsets, widths) = (grids.integers("offset")?, grids.doubles("width")?);
    let grid = |(ages, first): (&'a [i32], usize)| {
        let offsets = &offsets[first..][..ages.len()];
        let is_in_order = offsets.iter().zip(0..).all(|(&offset, place)| offset == place);
        let last = match widths[first + ages.len() - 1] {
            width if width.is_nan() => LastGroup::Unstated,
            width if width.is_infinite() => LastGroup::Open,
            width => LastGroup::Closed(width as i32),
        };
        Grid { ages, offsets: (!is_in_order).then_some(offsets), last }
    };
    Ok(memory::collect(grid_ages(grids)?.into_iter().zip(grids.positions("first")?).map(grid)))
}

pub fn schedules<'a>(table: &Fields<'a>) -> Reply<Schedules<'a>> {
    let list = table.list("schedules")?;
    let (key, grid, start) = (list.integers("key")?, list.integers("grid")?, list.integers("start")?);
    let (year, sex) = (list.optional("year", Fields::integers)?, list.optional("sex", Fields::integers)?);
    let schedule = |i: usize| Schedule {
        key: key[i] as u32 - 1,
        year: year.map(|year| year[i]),
        sex: sex.map(|sex| [Sex::Female, Sex::Male, Sex::Total][sex[i] as usize - 1]),
        grid: grid[i] as u32 - 1,
        start: start[i] as u32,
    };
    let order = table.optional("order", Fields::integers)?;
    Ok(Schedules::new(memory::collect((0..key.len()).map(schedule)), grids(&table.list("grids")?)?, order))
}

pub fn population<'a>(input: &Fields<'a>, name: &str) -> Reply<Population<'a>> {
    let table = input.list(name)?;
    Ok(Population { schedules: schedules(&table)?, counts: table.list("values")?.doubles("population")? })
}

pub fn basis(table: &Fields) -> Reply<AgeBasis> {
    let is_reached = table.optional("by_age_reached", Fields::parse)?.unwrap_or(false);
    Ok(if is_reached { AgeBasis::AgeReached } else { AgeBasis::Age })
}

/// The column `rate` if there is one, else `events` over `exposure`.
pub fn rate_columns<'a>(values: &Fields<'a>, rate: &str, events: &str) -> Reply<RateColumns<'a>> {
    Ok(match values.optional(rate, Fields::doubles)? {
        Some(rates) => RateColumns::Rates(rates),
        None => {
            RateColumns::Counts { events: values.doubles(events)?, exposure: values.doubles("exposure")? }
        }
    })
}

pub fn mortality<'a>(input: &Fields<'a>, name: &str) -> Reply<Mortality<'a>> {
    let table = input.list(name)?;
    let values = table.list("values")?;
    let column = |name| values.optional(name, Fields::doubles);
    let is_reached = basis(&table)? == AgeBasis::AgeReached;
    let columns = match (column("sx")?, column("Lx")?, column("qx")?) {
        (Some(sx), ..) if is_reached => MortalityColumns::ByAgeReached(CohortColumn::Surviving(sx)),
        _ if is_reached => MortalityColumns::ByAgeReached(CohortColumn::Dying(values.doubles("qx")?)),
        (Some(sx), ..) => MortalityColumns::SurvivalRatios(sx),
        (_, Some(person_years), _) => MortalityColumns::PersonYears { person_years, lx: column("lx")? },
        (.., Some(qx)) => MortalityColumns::Probabilities { qx, ax: column("ax")? },
        _ if column("mx")?.or(column("deaths")?).is_none() => life_table_column(&values)?,
        _ => MortalityColumns::Rates { mx: rate_columns(&values, "mx", "deaths")?, ax: column("ax")? },
    };
    Ok(Mortality { schedules: schedules(&table)?, columns, radix: table.optional("radix", Fields::parse)? })
}

/// `lx`, else `dx`, else `ex`.
fn life_table_column<'a>(values: &Fields<'a>) -> Reply<MortalityColumns<'a>> {
    let column = |name| values.optional(name, Fields::doubles);
    let ax = column("ax")?;
    let remaining = column("Tx")?.map(RemainingYears::Together);
    let remaining = column("ex")?.map(RemainingYears::Each).or(remaining);
    Ok(match column("lx")?.map(SurvivorColumn::Alive).or(column("dx")?.map(SurvivorColumn::Dying)) {
        Some(column) => MortalityColumns::Survivors { survivors: Survivors { column, remaining }, ax },
        None => MortalityColumns::Expectancies { ex: values.doubles("ex")?, ax },
    })
}

pub fn fertility<'a>(input: &Fields<'a>, name: &str) -> Reply<Fertility<'a>> {
    let table = input.list(name)?;
    let values = table.list("values")?;
    let srb = match values.optional("srb", Fields::doubles)? {
        Some(column) => SexRatioAtBirth::Column(column),
        None => SexRatioAtBirth::Constant(table.parse("srb")?),
    };
    Ok(Fertility {
        schedules: schedules(&table)?,
        rates: rate_columns(&values, "fx", "births")?,
        srb,
        basis: basis(&table)?,
    })
}

pub fn migration<'a>(input: &Fields<'a>, name: &str) -> Reply<Migration<'a>> {
    let table = input.list(name)?;
    let values = table.list("values")?;
    let column = |name| values.optional(name, Fields::doubles);
    let columns = match (column("migration")?, column("migration_rate")?) {
        (None, None) => MigrationColumns::Gross {
            immigration: column("immigration")?,
            emigration: column("emigration")?,
            emigration_rate: column("emigration_rate")?,
        },
        (counts, rates) => MigrationColumns::Net { counts, rates },
    };
    Ok(Migration {
        schedules: schedules(&table)?,
        columns,
        periods: table.list("schedules")?.optional("period", Fields::integers)?,
        detail: if table.parse("has_age")? { Detail::ByAge } else { Detail::Totals },
        basis: basis(&table)?,
        level: MigrationLevel::Assumed,
    })
}

pub fn rates<'a>(input: &Fields<'a>) -> Reply<Rates<'a>> {
    Ok(Rates {
        mortality: mortality(input, "mortality")?,
        fertility: input.optional("fertility", fertility)?,
        migration: input.optional("migration", migration)?,
    })
}

pub fn units(input: &Fields) -> Reply<Vec<Unit>> {
    let units = input.list("units")?;
    let population = units.positions("population")?;
    let mortality = units.optional("mortality", Fields::positions)?;
    let fertility = units.optional("fertility", Fields::positions)?;
    let migration = units.optional("migration", Fields::positions)?;
    let unit = |i: usize| Unit {
        population: population[i],
        mortality: mortality.as_ref().map_or(0, |keys| keys[i]),
        fertility: fertility.as_ref().map_or(0, |keys| keys[i]),
        migration: migration.as_ref().map_or(0, |keys| keys[i]),
    };
    Ok(memory::collect((0..population.len()).map(unit)))
}
