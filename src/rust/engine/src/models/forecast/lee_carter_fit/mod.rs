//! Estimates `ln m(x, t) = ax + bx kt` (Lee and Carter 1992).

mod adjust;
mod index;
mod penalty;
mod poisson;
mod series;

use ndarray::{aview1, Array2};
use serde::Deserialize;

use super::history::{lane, series, Filled, History};
use super::lee_carter::{rate, Noise};
use super::{Component, ForecastError};
use crate::numerics::dot::dot;
use crate::numerics::singular::leading_direction;
use crate::numerics::workers::Workers;
use crate::rates::mortality::RateColumns;
use crate::tables::schedules::Schedules;

/// How the terms are estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// By the singular value decomposition of the log rates.
    Svd,
    /// By the penalised likelihood of Poisson counts, which needs [`RateColumns::Counts`].
    Poisson,
}

/// What each year's `kt` is refitted to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Adjust {
    /// Nothing: `kt` stays as the singular vector gives it.
    None,
    /// The year's total deaths.
    Deaths,
    /// The year's life expectancy at the first age.
    E0,
}

/// The past mortality or fertility that a model is fitted to.
#[derive(Debug, Clone)]
pub struct Observations<'a> {
    /// Every date of a key has the same sexes and ages, and the dates are evenly spaced.
    pub schedules: Schedules<'a>,
    /// Mortality or fertility.
    pub component: Component,
    /// The rates. [`Method::Svd`] interpolates zero and missing ones along time.
    pub rates: RateColumns<'a>,
    /// Needed for [`Adjust::Deaths`]. Without `deaths`, they are the rates times `exposure`.
    pub exposure: Option<&'a [f64]>,
    /// The counts of deaths, if they are known.
    pub deaths: Option<&'a [f64]>,
}

/// The fit of one key and sex.
#[derive(Debug, Clone, Default)]
pub struct Estimates {
    /// Each age's mean log rate; minus infinity where nobody gives birth.
    pub ax: Vec<f64>,
    /// Each age's change in log rate for a unit of `kt`. They sum to 1; in fertility, their absolute values do.
    pub bx: Vec<f64>,
    /// The rates at the last date, with gaps filled. [`Method::Poisson`] fills only those at the edges of the ages.
    pub last_rates: Vec<f64>,
    /// The period index of each date.
    pub kt: Vec<f64>,
    /// The mean change in `kt` per calendar year.
    pub drift: f64,
    /// The standard deviation of the change in `kt` over one calendar year.
    pub sd: f64,
    /// The share of the log rates' variance over time that the first singular value holds, or that of
    /// the Poisson deviance that `bx kt` removes.
    pub explained: f64,
    /// Between the changes in `kt` of the key's two sexes; 0 if it has one.
    pub correlation: f64,
    /// The cells that were given a rate.
    pub filled: Vec<Filled>,
    /// In fertility, the share by which filling them raised the total rate.
    pub filled_excess: f64,
    /// The sampling error of the last `kt` and of the drift.
    pub noise: Noise,
    /// The weight, from 0 to 1, that usual values have in `sd` and `correlation`.
    pub assumed: f64,
    /// The last date's observed and fitted events; or, in fertility by [`Method::Svd`], its total rates.
    pub last_totals: [f64; 2],
    /// Whether the search came to rest.
    pub converged: bool,
}

impl Observations<'_> {
    /// One fit for each key and sex, which must have three dates or more.
    ///
    /// With [`Method::Svd`], `ax` is the mean of `ln m(x, t)` over time, and `bx kt` is the leading term in the singular value
    /// decomposition of what is left. The drift is the change in `kt` from the first date to the last, over the
    /// years between them. Fails with [`ForecastError::NoDeaths`], [`ForecastError::NoCommonTrend`] or
    /// [`ForecastError::NotAdjusted`], and where events are too few for the method. `adjust` applies only to
    /// mortality by [`Method::Svd`].
    pub fn fit(
        &self,
        method: Method,
        adjust: Adjust,
        workers: Workers,
    ) -> Result<Vec<Estimates>, ForecastError> {
        let (series, cells) = (series(&self.schedules), self.schedules.sizes().iter().sum::<usize>());
        let keys: Vec<u32> = series.iter().map(|dates| self.schedules.list[dates[0]].key).collect();
        let mut fits = workers.run(cells * 100, series, |dates, _| match (method, self.component) {
            (Method::Poisson, _) => self.fit_counts(dates),
            (Method::Svd, Component::Fertility) => self.fit_birth_rates(dates),
            (Method::Svd, _) => self.fit_death_rates(dates, adjust),
        })?;
        for i in (1..fits.len()).filter(|&i| keys[i - 1] == keys[i]) {
            let (a, b) = (shocks(&fits[i - 1].kt), shocks(&fits[i].kt));
            let scale = (dot(&a, &a) * dot(&b, &b)).sqrt();
            let correlation = if scale > 0.0 { (dot(&a, &b) / scale).clamp(-1.0, 1.0) } else { 0.0 };
            let assumed = fits[i - 1].assumed.max(fits[i].assumed);
            let correlation = correlation + assumed * (penalty::USUAL_CORRELATION - correlation);
            (fits[i - 1].correlation, fits[i].correlation) = (correlation, correlation);
        }
        Ok(fits)
    }

    fn fit_death_rates(&self, dates: Vec<usize>, adjust: Adjust) -> Result<Estimates, ForecastError> {
        let observed = History::read(&self.schedules, dates, self.rates);
        let mut history = observed.clone();
        let filled = history.fill_gaps(Component::Mortality)?;
        let mut fit =
            Estimates { filled, ..decompose(&history.values, history.schedules[0], Component::Mortality)? };
        for (date, (rates, filled)) in observed.dates().zip(history.dates()).enumerate() {
            let schedule = history.schedules[date];
            let kt = match adjust {
                Adjust::None => Some(fit.kt[date]),
                Adjust::Deaths => self.meet_deaths(&fit, fit.kt[date], schedule, rates),
                Adjust::E0 => self.meet_life_expectancy(&fit, fit.kt[date], schedule, rates, filled),
            };
            fit.kt[date] = kt.ok_or(ForecastError::NotAdjusted { schedule })?;
        }
        self.measure_walk(&mut fit, &history.schedules);
        Ok(fit)
    }

    /// The drift and the standard deviation of a `kt` that is taken to be free of noise.
    fn measure_walk(&self, fit: &mut Estimates, dates: &[usize]) {
        let year = |date: usize| self.year(dates[date]);
        let (last, shocks) = (fit.kt.len() - 1, shocks(&fit.kt));
        fit.drift = (fit.kt[last] - fit.kt[0]) / (year(last) - year(0));
        fit.sd = (dot(&shocks, &shocks) / (last - 1) as f64 / (year(1) - year(0))).sqrt();
        fit.converged = true;
    }

    fn year(&self, schedule: usize) -> f64 {
        f64::from(self.schedules.list[schedule].year.unwrap_or(0))
    }
}

impl Estimates {
    fn rate(&self, group: usize, kt: f64) -> f64 {
        rate(self.ax[group], self.bx[group], kt)
    }
}

/// What `bx` is divided by. Births that move between ages can make its sum 0, so fertility sums absolute values.
fn scale_of(bx: &[f64], component: Component) -> Option<f64> {
    let total: f64 = bx.iter().sum();
    if component == Component::Fertility {
        return Some(bx.iter().map(|bx| bx.abs()).sum::<f64>().copysign(total));
    }
    (total.abs() >= 1e-8).then_some(total)
}

/// `rates` has a row for each date, of which the first is `schedule`.
fn decompose(rates: &Array2<f64>, schedule: usize, component: Component) -> Result<Estimates, ForecastError> {
    let (n_dates, n_ages) = rates.dim();
    let mut logs = rates.mapv(f64::ln);
    // Sums go through iterators, because ndarray's own add in an order that depends on the layout.
    let ax: Vec<f64> =
        logs.columns().into_iter().map(|age| age.iter().sum::<f64>() / n_dates as f64).collect();
    logs -= &aview1(&ax);
    let last_rates = rates.row(n_dates - 1).to_vec();
    // Rates that never change leave only rounding to decompose.
    if logs.iter().all(|log| log.abs() < 1e-12) {
        let (bx, kt) = (vec![1.0 / n_ages as f64; n_ages], vec![0.0; n_dates]);
        return Ok(Estimates { ax, bx, last_rates, kt, explained: 1.0, ..Estimates::default() });
    }
    let direction = leading_direction(logs.view()).map_err(|_| ForecastError::NoCommonTrend { schedule })?;
    let total = scale_of(&direction, component).ok_or(ForecastError::NoCommonTrend { schedule })?;
    let scores: Vec<f64> = logs.outer_iter().map(|date| dot(lane(date), &direction)).collect();
    let squares: f64 = logs.iter().map(|log| log * log).sum();
    Ok(Estimates {
        ax,
        bx: direction.iter().map(|part| part / total).collect(),
        last_rates,
        kt: scores.iter().map(|score| score * total).collect(),
        explained: (dot(&scores, &scores) / squares).min(1.0),
        ..Estimates::default()
    })
}

/// The changes in `kt`, less their mean.
fn shocks(kt: &[f64]) -> Vec<f64> {
    let mean = (kt[kt.len() - 1] - kt[0]) / (kt.len() - 1) as f64;
    kt.windows(2).map(|pair| pair[1] - pair[0] - mean).collect()
}
