//! The trajectories of an automatic model, put on the population's age groups.

use multiversion::multiversion;

use super::paths::{fertility_shares, infant_rule, Draws, Path};
use super::L;
use crate::models::forecast::automatic::{Blocks, Forecast, LANES};
use crate::models::forecast::Layout;
use crate::rates::component::Component;
use crate::rates::step_rates::Target;
use crate::rates::survival::LaneSurvival;
use crate::Result;

const _: () = assert!(L == LANES);

enum Conversion {
    Survival(Box<LaneSurvival<L>>),
    /// Each of `shares` is a fitted age, a group, and the share of the group's years that the age covers.
    Fertility {
        shares: Vec<(usize, usize, f64)>,
        srb: f64,
        rates: Vec<f64>,
    },
    /// Rates by age reached, which are on the population's groups already.
    Migration,
}

pub struct Automatic<'a> {
    layout: &'a Layout,
    blocks: Box<dyn Blocks + 'a>,
    conversion: Conversion,
}

impl<'a> Automatic<'a> {
    /// `latest` holds the last observed date, converted.
    pub fn new(model: &'a dyn Forecast, target: &Target, latest: &[f64], draws: Draws) -> Result<Self> {
        let (layout, mut blocks) =
            (model.layout(), model.blocks(draws.seed, draws.first..draws.first + draws.count));
        let conversion = match target.component {
            Component::Mortality => Conversion::Survival(Box::new(LaneSurvival::new(
                &layout.ages,
                target.groups,
                target.open_group,
            ))),
            Component::Fertility => {
                let mut rates = vec![0.0; layout.ages.len() * L];
                blocks.rates(0, 0, &mut rates);
                let jump_off: Vec<f64> = rates.iter().step_by(L).copied().collect();
                let shares = fertility_shares(&layout.ages, &jump_off, target)?;
                Conversion::Fertility { shares, srb: latest[target.groups.count], rates }
            }
            Component::Migration => Conversion::Migration,
        };
        Ok(Automatic { layout, blocks, conversion })
    }
}

impl Path for Automatic<'_> {
    fn advance(&mut self, block: usize) {
        self.blocks.advance(block);
    }

    fn life_expectancy(&mut self, series: usize) -> Option<[f64; L]> {
        let Conversion::Survival(survival) = &mut self.conversion else { return None };
        Some(survival.life_expectancy(infant_rule(self.layout, series)))
    }

    fn write(&mut self, block: usize, series: usize, values: &mut [f64]) {
        let mut draw = |rates: &mut [f64]| self.blocks.rates(block, series, rates);
        match &mut self.conversion {
            Conversion::Survival(survival) => survival.fill(infant_rule(self.layout, series), draw, values),
            Conversion::Fertility { shares, srb, rates } => {
                draw(rates);
                let (by_group, srbs) = values.split_at_mut(values.len() - L);
                srbs.fill(*srb);
                spread_over_groups(shares, rates, by_group);
            }
            // The first half is for counts, and stays 0.
            Conversion::Migration => draw(values.split_at_mut(values.len() / 2).1),
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn spread_over_groups(shares: &[(usize, usize, f64)], rates: &[f64], by_group: &mut [f64]) {
    by_group.fill(0.0);
    for &(age, group, share) in shares {
        let (sums, rates) = (&mut by_group[group * L..][..L], &rates[age * L..][..L]);
        let added: [f64; L] = std::array::from_fn(|lane| sums[lane] + share * rates[lane]);
        sums.copy_from_slice(&added);
    }
}
