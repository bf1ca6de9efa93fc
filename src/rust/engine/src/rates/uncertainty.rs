//! Confidence intervals of life expectancy, from the chance in the number of deaths.

use crate::numerics::workers::Workers;
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::{carry_rates_to_the_top, Mortality, MortalityColumns};
use crate::{Error, Result};

/// Death rates, and what their intervals need.
#[derive(Debug, Clone)]
pub struct Intervals<'a> {
    /// It must be in the form of rates.
    pub mortality: Mortality<'a>,
    /// The person-years behind each rate.
    pub exposure: &'a [f64],
    /// The normal quantile of the upper limit, such as 1.96.
    pub quantile: f64,
}

impl Intervals<'_> {
    /// Writes the columns of [`Mortality::write_life_tables`], and then the lower and upper limit of `ex`.
    pub fn write_life_tables(&self, radix: f64, columns: [&mut [f64]; 10], workers: Workers) -> Result<()> {
        let rows = self.mortality.schedules.sizes();
        workers.fill(
            &rows,
            columns,
            |scratch: &mut (LifeTable, Vec<f64>), schedule, columns, _: &mut Vec<()>| {
                let (table, deaths) = scratch;
                let [mx, ax, qx, lx, dx, person_years, tx, ex, lower, upper] = columns;
                self.mortality.life_table(schedule, table)?;
                table.write(radix, [mx, ax, qx, lx, dx, person_years, tx, &mut *ex]);
                read_deaths(&self.mortality, schedule, self.exposure, deaths);
                self.write_limits(table, deaths, ex, [lower, upper]);
                Ok::<_, Error>(())
            },
        )?;
        Ok(())
    }

    /// Chiang's (1984) variance, summed from the top, where it starts as `ex^2 / deaths` (Silcocks et al. 2001).
    fn write_limits(&self, table: &LifeTable, deaths: &[f64], ex: &[f64], [lower, upper]: [&mut [f64]; 2]) {
        let ages = table.ages();
        let mut variance = 0.0;
        for i in (0..ages.len()).rev() {
            let qx = table.qx[i];
            variance = match ages.get(i + 1) {
                None => ex[i] * ex[i] / deaths[i],
                Some(next) => {
                    let years_lost = f64::from(next - ages[i]) - table.ax[i] + ex[i + 1];
                    let of_qx = if deaths[i] > 0.0 { qx * qx * (1.0 - qx) / deaths[i] } else { 0.0 };
                    years_lost * years_lost * of_qx + (1.0 - qx) * (1.0 - qx) * variance
                }
            };
            let margin = self.quantile * variance.sqrt();
            (lower[i], upper[i]) = ((ex[i] - margin).max(0.0), ex[i] + margin);
        }
    }
}

/// Replaces `deaths` by those behind a schedule's rates. A rate that is carried to the top brings its deaths along.
pub(crate) fn read_deaths(mortality: &Mortality, schedule: usize, exposure: &[f64], deaths: &mut Vec<f64>) {
    let MortalityColumns::Rates { mx, .. } = mortality.columns else {
        unreachable!("only death rates have an exposure")
    };
    mx.read(&mortality.schedules, schedule, deaths);
    deaths.iter_mut().zip(mortality.schedules.rows(schedule)).for_each(|(rate, row)| *rate *= exposure[row]);
    carry_rates_to_the_top(mortality.ages(schedule), deaths);
}
