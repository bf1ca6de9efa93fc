//! The fits of one key and sex that leave some cells out: those to counts, and those of fertility.

use ndarray::Axis;

use super::poisson::Counts;
use super::{decompose, Estimates, Observations};
use crate::models::forecast::history::History;
use crate::models::forecast::ForecastError;
use crate::numerics::dot::dot;
use crate::rates::component::Component;
use crate::rates::mortality::{is_observed, RateColumns, LAST_WELL_OBSERVED_AGE};

impl Observations<'_> {
    /// By Poisson likelihood. A cell whose count or exposure is missing is left out.
    pub(super) fn fit_counts(&self, dates: Vec<usize>) -> Result<Estimates, ForecastError> {
        let (schedule, is_fertility) = (dates[0], self.component == Component::Fertility);
        let RateColumns::Counts { events, exposure } = self.rates else {
            return Err(ForecastError::NotFitted { schedule });
        };
        let history = History::read(&self.schedules, dates, self.rates);
        let (ages, cells) =
            (history.grid.ages, history.values.iter().filter(|&&rate| is_observed(rate)).count());
        let kept = if is_fertility { self.fertile_ages(&history)? } else { (0..ages.len()).collect() };
        if cells < 2 {
            return Err(ForecastError::FewDeaths { schedule, cells });
        }
        let mut counts = Counts {
            component: self.component,
            ages: kept.iter().map(|&age| ages[age]).collect(),
            spacing: self.year(history.schedules[1]) - self.year(schedule),
            events: Vec::new(),
            exposure: Vec::new(),
        };
        for &date in &history.schedules {
            let rows: Vec<usize> = self.schedules.rows(date).collect();
            for row in kept.iter().map(|&age| rows[age]) {
                let is_known = is_observed(exposure[row]) && events[row].is_finite();
                counts.events.push(if is_known { events[row] } else { 0.0 });
                counts.exposure.push(if is_known { exposure[row] } else { 0.0 });
            }
        }
        let mut fit = counts.fit().map_err(|_| ForecastError::NotFitted { schedule })?;
        fit.scale(self.component).ok_or(ForecastError::NoCommonTrend { schedule })?;
        fit.spread(&kept, ages.len());

        // Even a country has empty cells at the edges, which should not stand in the way of an observed jump-off.
        let is_edge =
            |age| if is_fertility { !(18..45).contains(&age) } else { age > LAST_WELL_OBSERVED_AGE };
        let last = history.schedules.len() - 1;
        let last_rate = |(i, &rate): (usize, &f64)| match (is_observed(rate), is_edge(ages[i])) {
            (true, _) => rate,
            (false, true) => fit.rate(i, fit.kt[last]),
            (false, false) => 0.0,
        };
        fit.last_rates = history.values.row(last).iter().enumerate().map(last_rate).collect();
        Ok(fit)
    }

    /// By the singular value decomposition of the ages that have births.
    pub(super) fn fit_birth_rates(&self, dates: Vec<usize>) -> Result<Estimates, ForecastError> {
        let mut history = History::read(&self.schedules, dates, self.rates);
        let (kept, widths) = (self.fertile_ages(&history)?, history.grid.closed_widths());
        let all_births = |history: &History| -> f64 {
            let cells = history.values.iter().zip(widths.iter().cycle());
            cells.filter(|(&rate, _)| is_observed(rate)).map(|(rate, width)| rate * width).sum()
        };
        let observed = all_births(&history);
        let filled = history.fill_gaps(Component::Fertility)?;
        let last_rates = history.values.row(history.schedules.len() - 1).to_vec();
        let fertile = history.values.select(Axis(1), &kept).as_standard_layout().into_owned();
        let mut fit = decompose(&fertile, history.schedules[0], Component::Fertility)?;
        fit.spread(&kept, widths.len());
        self.measure_walk(&mut fit, &history.schedules);
        let fitted: Vec<f64> = (0..widths.len()).map(|age| fit.rate(age, fit.kt[fit.kt.len() - 1])).collect();
        let last_totals = [dot(&last_rates, &widths), dot(&fitted, &widths)];
        Ok(Estimates {
            filled,
            filled_excess: all_births(&history) / observed - 1.0,
            last_rates,
            last_totals,
            ..fit
        })
    }

    /// The places of the ages that have births at some date.
    fn fertile_ages(&self, history: &History) -> Result<Vec<usize>, ForecastError> {
        if history.dates().filter(|rates| rates.iter().any(|&rate| is_observed(rate))).count() < 2 {
            return Err(ForecastError::FewBirths {
                key: self.schedules.list[history.schedules[0]].key as usize,
            });
        }
        let has_births = |&age: &usize| history.values.column(age).iter().any(|&rate| is_observed(rate));
        Ok((0..history.values.ncols()).filter(has_births).collect())
    }
}

impl Estimates {
    /// Gives `bx` its conventional scale, without changing any rate.
    fn scale(&mut self, component: Component) -> Option<()> {
        let total = super::scale_of(&self.bx, component)?;
        self.bx.iter_mut().for_each(|bx| *bx /= total);
        self.kt.iter_mut().for_each(|kt| *kt *= total);
        self.drift *= total;
        [&mut self.sd, &mut self.noise.kt, &mut self.noise.drift]
            .into_iter()
            .for_each(|sd| *sd *= total.abs());
        Some(())
    }

    /// Moves the curves to the places `kept` among `size` ages. The other ages have a rate of 0.
    fn spread(&mut self, kept: &[usize], size: usize) {
        for (curve, blank) in [(&mut self.ax, f64::NEG_INFINITY), (&mut self.bx, 0.0)] {
            let fitted = std::mem::replace(curve, vec![blank; size]);
            kept.iter().zip(fitted).for_each(|(&age, value)| curve[age] = value);
        }
    }
}
