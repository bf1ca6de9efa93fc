//! How far the forecast is likely to miss. Errors of `log(people + 1)` are taken to be logistic.

use multiversion::multiversion;

use super::cells::Cells;
use super::constants::Constants;
use super::model::Model;
use crate::numerics::exp::exp_all;
use crate::numerics::memory;

/// In a back-test, no error counts as more than this many scales, lest one new prison widen every interval.
const LARGEST_ERROR: f64 = 5.0;
/// A back-test is pooled with this many areas that missed by one scale.
const PRIOR_AREAS: f64 = 5.0;

/// The scales of the errors of one launch.
#[derive(Debug)]
pub(super) struct Errors<'a> {
    cells: &'a Cells,
    constants: &'a Constants,
    /// By area, the squared scale of its total after one period.
    squares: Vec<f64>,
    /// What the back-test multiplies the scales of totals and of cells by.
    total_factor: f64,
    cell_factor: f64,
}

/// The parts of the scales that depend on how far ahead a date is.
#[derive(Debug)]
pub(super) struct Horizon {
    of_total: f64,
    of_small_cell: f64,
    by_cell: Vec<f64>,
}

impl<'a> Errors<'a> {
    /// With three or more `dates`, the scales follow how well the earlier ones forecast the last.
    pub fn of(dates: &[&[f64]], cells: &'a Cells, constants: &'a Constants) -> Self {
        let mut errors = Errors::untested(dates, cells, constants);
        if let [earlier @ .., observed] = dates {
            if earlier.len() > 1 {
                (errors.total_factor, errors.cell_factor) = backtest(earlier, observed, cells, constants);
            }
        }
        errors
    }

    fn untested(dates: &[&[f64]], cells: &'a Cells, constants: &'a Constants) -> Self {
        let [before, launch] = [2, 1].map(|back| cells.totals(dates[dates.len() - back]));
        let square = |(before, launch): (&f64, &f64)| {
            let growth = log_error(*launch, *before) / cells.periods(cells.gap);
            constants.total_error.powi(2)
                + constants.small_area_error / (launch + 1.0)
                + (constants.growth_error * growth).powi(2)
        };
        let squares = memory::collect(before.iter().zip(&launch).map(square));
        Errors { cells, constants, squares, total_factor: 1.0, cell_factor: 1.0 }
    }

    /// The date that lies so many age groups after the launch.
    pub fn horizon(&self, groups_on: usize) -> Horizon {
        let Errors { cells, constants, .. } = *self;
        let periods = cells.periods(groups_on);
        let of_cell = |group| {
            periods
                * (if group < groups_on { constants.newborn_error } else { constants.cohort_error }).powi(2)
        };
        Horizon {
            of_total: periods.powf(2.0 * constants.horizon_power),
            of_small_cell: periods * constants.small_cell_error,
            by_cell: cells.each_group().map(of_cell).collect(),
        }
    }

    pub fn of_total(&self, area: usize, horizon: &Horizon) -> f64 {
        self.total_factor * (self.squares[area] * horizon.of_total).sqrt()
    }

    /// Writes the scale of each cell of an area that is forecast to have `people`.
    pub fn of_cells(&self, area: usize, horizon: &Horizon, people: &[f64], scales: &mut [f64]) {
        let of_total = self.squares[area] * horizon.of_total;
        for ((scale, people), of_cell) in scales.iter_mut().zip(people).zip(&horizon.by_cell) {
            *scale = self.cell_factor * (of_total + of_cell + horizon.of_small_cell / (people + 1.0)).sqrt();
        }
    }
}

fn log_error(observed: f64, forecast: f64) -> f64 {
    ((observed + 1.0) / (forecast + 1.0)).ln().abs()
}

/// The factors for the scales of totals and of cells, from forecasting the `observed` count. Empty areas, which
/// cannot miss, are left out.
fn backtest(earlier: &[&[f64]], observed: &[f64], cells: &Cells, constants: &Constants) -> (f64, f64) {
    let (model, launch) = (Model::fit(earlier, cells, constants), earlier[earlier.len() - 1]);
    let forecast = model.jump(launch, 1, model.parent.totals(launch, 1, cells, constants)[0]);
    let errors = Errors::untested(earlier, cells, constants);
    let (horizon, mut scales) = (errors.horizon(cells.gap), vec![0.0; cells.count]);
    let scaled =
        |observed: f64, forecast: f64, scale: f64| (log_error(observed, forecast) / scale).min(LARGEST_ERROR);
    let [mut areas, mut of_totals, mut of_cells] = [PRIOR_AREAS; 3];
    for (area, (observed, forecast)) in
        observed.chunks_exact(cells.count).zip(forecast.chunks_exact(cells.count)).enumerate()
    {
        let [observed_total, forecast_total]: [f64; 2] =
            [observed, forecast].map(|people| people.iter().sum());
        if observed_total + forecast_total > 0.0 {
            errors.of_cells(area, &horizon, forecast, &mut scales);
            let sum: f64 =
                (0..cells.count).map(|cell| scaled(observed[cell], forecast[cell], scales[cell])).sum();
            of_cells += sum / cells.count as f64;
            of_totals += scaled(observed_total, forecast_total, errors.of_total(area, &horizon));
            areas += 1.0;
        }
    }
    let factor = |sum: f64| (sum / areas).powf(constants.backtest_power);
    (factor(of_totals), factor(of_cells))
}

/// Writes the quantiles at `prob` of `people` whose errors have these `scales`.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn write_quantiles(prob: f64, people: &[f64], scales: &[f64], quantiles: &mut [f64]) {
    let in_scales = (prob / (1.0 - prob)).ln();
    quantiles.iter_mut().zip(scales).for_each(|(log, scale)| *log = in_scales * scale);
    exp_all(quantiles);
    for (quantile, people) in quantiles.iter_mut().zip(people) {
        *quantile = (people + (people + 1.0) * (*quantile - 1.0)).max(0.0);
    }
}
