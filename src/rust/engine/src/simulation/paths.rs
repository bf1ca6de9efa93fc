//! The trajectories of a fit, drawn date by date and put on the population's age groups.

use super::L;
use crate::models::forecast::bootstrap::{Bootstrap, Draw, Model, Sampler, MAX_FERTILITY};
use crate::models::forecast::Layout;
use crate::numerics::memory;
use crate::rates::component::Component;
use crate::rates::fertility::average_over_groups;
use crate::rates::step_rates::{Converter, Target};
use crate::rates::survival::LaneSurvival;
use crate::tables::schedules::{Grid, LastGroup, Sex};
use crate::Result;

/// The trajectories of one batch. Its blocks are counted from 0.
#[derive(Debug, Clone, Copy)]
pub struct Draws {
    pub seed: u64,
    /// The number of the batch's first trajectory, a multiple of `L`.
    pub first: usize,
    /// How many the batch has.
    pub count: usize,
    /// How many the whole simulation has.
    pub total: usize,
}

/// Every trajectory starts at the last observed date.
pub trait Path: Send + Sync {
    /// Moves a block of trajectories one date on.
    fn advance(&mut self, block: usize);

    /// Writes the block's values for one of the layout's sexes. What it has never written in `values` is 0.
    fn write(&mut self, block: usize, series: usize, values: &mut [f64]);

    /// Life expectancy at birth under the death rates of `series`, which were the last to be written. It is `None`
    /// for the other components.
    fn life_expectancy(&mut self, series: usize) -> Option<[f64; L]>;

    fn has_capped(&self) -> bool {
        false
    }
}

/// The state of each of a batch's lanes, from the seed and the trajectory's number in the whole simulation.
pub fn start_all<T>(draws: Draws, start: impl Fn(u64, usize) -> T) -> Vec<T> {
    memory::collect((0..draws.count.next_multiple_of(L)).map(|lane| start(draws.seed, draws.first + lane)))
}

fn repeated(values: &[f64], times: usize) -> Vec<f64> {
    let mut all = memory::with_capacity(values.len() * times);
    (0..times).for_each(|_| all.extend_from_slice(values));
    all
}

pub fn infant_rule(layout: &Layout, series: usize) -> Sex {
    layout.sexes[series].unwrap_or(Sex::Female)
}

enum Conversion {
    Survival(Box<LaneSurvival<L>>),
    /// Each of `shares` is a fitted age, a group, and the share of the group's years that the age covers.
    Fertility {
        shares: Vec<(usize, usize, f64)>,
        srb: f64,
    },
}

/// Bootstrapped mortality or fertility.
pub struct Changes<'a> {
    sampler: &'a Sampler,
    layout: &'a Layout,
    models: &'a [Model],
    draws: Vec<Draw>,
    /// For each model, the state of one trajectory after another.
    states: Vec<Vec<f64>>,
    rates: Vec<f64>,
    conversion: Conversion,
    has_capped: bool,
}

impl<'a> Changes<'a> {
    /// `latest` holds the last observed date, converted.
    pub fn new(
        fit: &'a Bootstrap,
        key: usize,
        target: &Target,
        latest: &[f64],
        draws: Draws,
    ) -> Result<Self> {
        let (sampler, layout, models) = (&fit.sampler, &fit.keys[key].layout, &fit.keys[key].sexes);
        let draws = start_all(draws, |seed, trajectory| sampler.start(seed, trajectory));
        let conversion = if target.component == Component::Fertility {
            let shares = fertility_shares(&layout.ages, models[0].jump_off(), target)?;
            Conversion::Fertility { shares, srb: latest[target.groups.count] }
        } else {
            Conversion::Survival(Box::new(LaneSurvival::new(&layout.ages, target.groups, target.open_group)))
        };
        let states = models.iter().map(|model| repeated(model.jump_off(), draws.len())).collect();
        let rates = vec![0.0; layout.ages.len()];
        Ok(Changes { sampler, layout, models, draws, states, rates, conversion, has_capped: false })
    }
}

/// Averaging is linear, so what it does to a rate of 1 at each fertile age says it all.
pub fn fertility_shares(ages: &[i32], jump_off: &[f64], target: &Target) -> Result<Vec<(usize, usize, f64)>> {
    let end = Grid { ages, offsets: None, last: LastGroup::Unstated }.closed_end(target.groups.width);
    let (mut shares, mut means) = (Vec::new(), vec![0.0; target.groups.count]);
    for age in (0..ages.len()).filter(|&age| jump_off[age] > 0.0) {
        let lone: Vec<f64> = (0..ages.len()).map(|other| f64::from(u8::from(other == age))).collect();
        average_over_groups(0, ages, end, &lone, target.groups, &mut means)?;
        let covered = means.iter().enumerate().filter(|(_, &share)| share > 0.0);
        shares.extend(covered.map(|(group, &share)| (age, group, share)));
    }
    Ok(shares)
}

impl Path for Changes<'_> {
    fn advance(&mut self, block: usize) {
        for trajectory in block * L..(block + 1) * L {
            let change = self.sampler.next(&mut self.draws[trajectory]);
            for (model, states) in self.models.iter().zip(&mut self.states) {
                let size = model.jump_off().len();
                model.advance(change, &mut states[trajectory * size..][..size]);
            }
        }
    }

    fn write(&mut self, block: usize, series: usize, values: &mut [f64]) {
        let (model, rates) = (&self.models[series], &mut self.rates);
        let size = model.jump_off().len();
        let states = self.states[series][block * L * size..][..L * size].chunks_exact(size).enumerate();
        match &mut self.conversion {
            Conversion::Survival(survival) => {
                let draw = |mx: &mut [f64]| {
                    for (lane, state) in states {
                        model.rates(state, rates);
                        write_lane(rates, lane, mx);
                    }
                };
                survival.fill(infant_rule(self.layout, series), draw, values);
            }
            Conversion::Fertility { shares, srb } => {
                let (by_group, srbs) = values.split_at_mut(values.len() - L);
                by_group.fill(0.0);
                srbs.fill(*srb);
                for (lane, state) in states {
                    model.rates(state, rates);
                    self.has_capped |= rates.iter().fold(false, |any, &rate| any | (rate >= MAX_FERTILITY));
                    shares
                        .iter()
                        .for_each(|&(age, group, share)| by_group[group * L + lane] += share * rates[age]);
                }
            }
        }
    }

    fn life_expectancy(&mut self, series: usize) -> Option<[f64; L]> {
        let Conversion::Survival(survival) = &mut self.conversion else { return None };
        Some(survival.life_expectancy(infant_rule(self.layout, series)))
    }

    fn has_capped(&self) -> bool {
        self.has_capped
    }
}

/// Bootstrapped migration. Every draw is an observed date, so each is converted once.
pub struct Levels<'a> {
    sampler: &'a Sampler,
    draws: Vec<Draw>,
    dates: Vec<usize>,
    n_series: usize,
    /// By date, and then by sex.
    converted: Vec<Vec<f64>>,
}

impl<'a> Levels<'a> {
    /// The target's table is the fit's history.
    pub fn new(fit: &'a Bootstrap, key: usize, target: &Target, draws: Draws) -> Result<Self> {
        let (sampler, n_series) = (&fit.sampler, fit.keys[key].sexes.len());
        let mut converter = Converter::default();
        let schedules = target.schedules().map_or(0..0, |table| table.of_key(key));
        let converted: Vec<_> = schedules.map(|i| converter.convert(target, i)).collect::<Result<_>>()?;
        let draws = start_all(draws, |seed, trajectory| sampler.start(seed, trajectory));
        let dates = memory::filled(converted.len() / n_series - 1, draws.len());
        Ok(Levels { sampler, draws, dates, n_series, converted })
    }
}

impl Path for Levels<'_> {
    fn advance(&mut self, block: usize) {
        (block * L..(block + 1) * L).for_each(|i| self.dates[i] = self.sampler.next(&mut self.draws[i]));
    }

    fn write(&mut self, block: usize, series: usize, values: &mut [f64]) {
        for (lane, date) in self.dates[block * L..][..L].iter().enumerate() {
            write_lane(&self.converted[date * self.n_series + series], lane, values);
        }
    }

    fn life_expectancy(&mut self, _: usize) -> Option<[f64; L]> {
        None
    }
}

/// Copies one trajectory's `values` into its lane.
pub fn write_lane(values: &[f64], lane: usize, lanes: &mut [f64]) {
    lanes.chunks_exact_mut(L).zip(values).for_each(|(lanes, &value)| lanes[lane] = value);
}
