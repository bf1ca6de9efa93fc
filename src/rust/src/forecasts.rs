//! Entry points for the Lee-Carter model and the block bootstrap.

use cohortcast_engine::models::forecast::history::{last_srb, series, Filled, History};
use cohortcast_engine::models::forecast::lee_carter::{rate, write_forecasts};
use cohortcast_engine::models::forecast::lee_carter_fit::{Estimates, Observations};
use cohortcast_engine::models::forecast::Paths;
use cohortcast_engine::rates::component::Component;
use extendr_api::prelude::*;

use crate::fault::Reply;
use crate::fields::Fields;
use crate::forecast_models::{bootstrap_models, lee_carter_models, seed};
use crate::reply::reply;
use crate::session::with_workers;
use crate::tables::{fertility, rate_columns, schedules};
use crate::vectors::{integers, positions, Columns};

pub fn paths(input: &Fields) -> Reply<Paths> {
    Ok(if input.has("seed") {
        Paths::Drawn { seed: seed(input)?, count: input.parse("nsim")? }
    } else {
        Paths::Central
    })
}

fn filled_cells(mut cells: Vec<Filled>) -> Reply<List> {
    cells.sort_unstable();
    let schedule = positions(cells.iter().map(|cell| cell.schedule))?;
    Ok(list!(schedule = schedule, age = integers(cells.iter().map(|cell| cell.age))?))
}

/// Every vector goes by key and sex, and then by age or year.
#[extendr]
fn rs_fit_lee_carter(input: List) -> List {
    reply(&input, |input| {
        let (table, adjust) = (input.list("history")?, input.parse("adjust")?);
        let values = table.list("values")?;
        let (method, component) = (input.parse("method")?, input.parse("component")?);
        let births = (component == Component::Fertility).then(|| fertility(&input, "history")).transpose()?;
        let observations = Observations {
            component,
            schedules: schedules(&table)?,
            rates: births
                .as_ref()
                .map_or_else(|| rate_columns(&values, "mx", "deaths"), |births| Ok(births.rates))?,
            exposure: values.optional("exposure", Fields::doubles)?,
            deaths: values.optional("deaths", Fields::doubles)?,
        };
        let fits = with_workers(&input, |workers| observations.fit(method, adjust, workers))??;
        let srb: Vec<f64> =
            births.iter().flat_map(|births| (0..fits.len()).map(|key| last_srb(births, key))).collect();
        let joined = |part: fn(&Estimates) -> &[f64]| fits.iter().flat_map(part).copied().collect::<Vec<_>>();
        let each = |part: fn(&Estimates) -> f64| fits.iter().map(part).collect::<Vec<_>>();
        Ok(list!(
            ax = joined(|fit| &fit.ax),
            bx = joined(|fit| &fit.bx),
            last_rate = joined(|fit| &fit.last_rates),
            kt = joined(|fit| &fit.kt),
            drift = each(|fit| fit.drift),
            sd = each(|fit| fit.sd),
            explained = each(|fit| fit.explained),
            correlation = each(|fit| fit.correlation),
            kt_noise = each(|fit| fit.noise.kt),
            drift_noise = each(|fit| fit.noise.drift),
            noise_correlation = each(|fit| fit.noise.correlation),
            last_observed = each(|fit| fit.last_totals[0]),
            last_fitted = each(|fit| fit.last_totals[1]),
            filled_excess = each(|fit| fit.filled_excess),
            unconverged =
                positions((0..fits.len()).filter(|&i| !fits[i].converged).collect::<Vec<_>>().into_iter())?,
            srb = srb,
            filled = filled_cells(fits.iter().flat_map(|fit| &fit.filled).copied().collect())?
        )
        .into())
    })
}

#[extendr]
fn rs_forecast_lee_carter(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let [mx] = columns.slices();
        let (models, paths) = (lee_carter_models(&input.list("model")?)?, paths(&input)?);
        let dates: Vec<usize> = input.integers("dates")?.iter().map(|&count| count as usize).collect();
        with_workers(&input, |workers| write_forecasts(&models, &dates, paths, mx, workers))??;
        Ok(columns.named(["mx"]))
    })
}

#[extendr]
fn rs_lee_carter_rates(input: List) -> List {
    reply(&input, |input| {
        let (ax, bx, kt) = (input.doubles("ax")?, input.doubles("bx")?, input.doubles("kt")?);
        let mut columns = Columns::new(&input, kt.len())?;
        let [mx] = columns.slices();
        mx.iter_mut().enumerate().for_each(|(i, mx)| *mx = rate(ax[i], bx[i], kt[i]));
        Ok(columns.named(["mx"]))
    })
}

/// The rates of a mortality or fertility history without gaps, in the order of its schedules.
#[extendr]
fn rs_fill_history(input: List) -> List {
    reply(&input, |input| {
        let mut columns = Columns::new(&input, input.parse("rows")?)?;
        let [rates] = columns.slices();
        let (table, component) = (input.list("history")?, input.parse("component")?);
        let births = (component == Component::Fertility).then(|| fertility(&input, "history")).transpose()?;
        let observed = match &births {
            Some(births) => births.rates,
            None => rate_columns(&table.list("values")?, "mx", "deaths")?,
        };
        let table = schedules(&table)?;
        let mut starts = vec![0];
        table.sizes().iter().for_each(|size| starts.push(starts[starts.len() - 1] + size));
        let (mut filled, mut tfr, mut srb) = (Vec::new(), Vec::new(), Vec::new());
        for (key, dates) in series(&table).into_iter().enumerate() {
            let mut history = History::read(&table, dates, observed);
            if let Some(births) = &births {
                tfr.extend(history.total_fertility());
                srb.push(last_srb(births, key));
            }
            filled.extend(history.fill_gaps(component)?);
            for (&schedule, date) in history.schedules.iter().zip(history.dates()) {
                rates[starts[schedule]..starts[schedule + 1]].copy_from_slice(date);
            }
        }
        Ok(list!(columns = columns.named(["rate"]), tfr = tfr, srb = srb, filled = filled_cells(filled)?)
            .into())
    })
}

#[extendr]
fn rs_forecast_bootstrap(input: List) -> List {
    reply(&input, |input| {
        fn write<const N: usize>(input: &Fields, parts: [usize; N]) -> Reply {
            let mut columns = Columns::new(input, input.parse("rows")?)?;
            let models = bootstrap_models(&input.list("model")?)?;
            let (n_dates, paths) = (input.integers("dates")?[0] as usize, paths(input)?);
            with_workers(input, |workers| {
                models.write_forecasts(n_dates, paths, parts, columns.slices(), workers)
            })??;
            Ok(columns.named([""; N]))
        }
        let values = input.list("model")?.list("values")?;
        match (values.has("migration"), values.has("migration_rate")) {
            (true, true) => write(&input, [0, 1]),
            (false, true) => write(&input, [1]),
            _ => write(&input, [0]),
        }
    })
}

/// By key and sex, and then by the elements of the model's state.
#[extendr]
fn rs_bootstrap_moments(input: List) -> List {
    reply(&input, |input| {
        let models = bootstrap_models(&input.list("model")?)?;
        let moments = || models.keys.iter().flat_map(|key| &key.sexes).flat_map(|model| &model.moments);
        let part = |i: usize| moments().map(|pair| pair[i]).collect::<Vec<_>>();
        Ok(list!(mean = part(0), sd = part(1)).into())
    })
}

extendr_module! {
    mod forecasts;
    fn rs_fit_lee_carter;
    fn rs_forecast_lee_carter;
    fn rs_lee_carter_rates;
    fn rs_fill_history;
    fn rs_forecast_bootstrap;
    fn rs_bootstrap_moments;
}
