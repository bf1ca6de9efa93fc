//! The trajectories of a Lee-Carter fit, on the population's age groups.

use std::array::from_fn;

use super::paths::{fertility_shares, infant_rule, start_all, Draws, Path};
use super::L;
use crate::models::forecast::bootstrap::MAX_FERTILITY;
use crate::models::forecast::lee_carter::{LeeCarter, Walk};
use crate::rates::step_rates::Target;
use crate::rates::survival::LaneSurvival;
use crate::Result;

/// Lee-Carter mortality.
pub struct Walks<'a> {
    model: &'a LeeCarter,
    walks: Vec<Walk>,
    survival: LaneSurvival<L>,
}

impl<'a> Walks<'a> {
    pub fn new(model: &'a LeeCarter, target: &Target, draws: Draws) -> Self {
        Walks {
            model,
            walks: start_all(draws, |seed, trajectory| model.start(seed, trajectory)),
            survival: LaneSurvival::new(&model.layout.ages, target.groups, target.open_group),
        }
    }
}

impl Path for Walks<'_> {
    fn advance(&mut self, block: usize) {
        self.walks[block * L..][..L].iter_mut().for_each(|walk| self.model.advance(walk));
    }

    fn write(&mut self, block: usize, series: usize, values: &mut [f64]) {
        let kt: [f64; L] = from_fn(|lane| self.walks[block * L + lane].kt[series]);
        let sex = infant_rule(&self.model.layout, series);
        self.survival.fill(sex, |mx| self.model.rates(series, kt, mx), values);
    }

    fn life_expectancy(&mut self, series: usize) -> Option<[f64; L]> {
        Some(self.survival.life_expectancy(infant_rule(&self.model.layout, series)))
    }
}

/// Lee-Carter fertility.
pub struct BirthWalks<'a> {
    model: &'a LeeCarter,
    walks: Vec<Walk>,
    /// From [`fertility_shares`].
    shares: Vec<(usize, usize, f64)>,
    srb: f64,
    rates: Vec<f64>,
    has_capped: bool,
}

impl<'a> BirthWalks<'a> {
    /// `latest` holds the last observed date, converted.
    pub fn new(model: &'a LeeCarter, target: &Target, latest: &[f64], draws: Draws) -> Result<Self> {
        let mut jump_off = vec![0.0; model.layout.ages.len()];
        model.rates(0, [model.terms[0].last_kt], &mut jump_off);
        Ok(BirthWalks {
            model,
            walks: start_all(draws, |seed, trajectory| model.start(seed, trajectory)),
            shares: fertility_shares(&model.layout.ages, &jump_off, target)?,
            srb: latest[target.groups.count],
            rates: vec![0.0; jump_off.len() * L],
            has_capped: false,
        })
    }
}

impl Path for BirthWalks<'_> {
    fn advance(&mut self, block: usize) {
        self.walks[block * L..][..L].iter_mut().for_each(|walk| self.model.advance(walk));
    }

    fn write(&mut self, block: usize, series: usize, values: &mut [f64]) {
        let kt: [f64; L] = from_fn(|lane| self.walks[block * L + lane].kt[series]);
        self.model.rates(series, kt, &mut self.rates);
        self.has_capped |= self.rates.iter().any(|&rate| rate >= MAX_FERTILITY);
        let (by_group, srbs) = values.split_at_mut(values.len() - L);
        by_group.fill(0.0);
        srbs.fill(self.srb);
        for &(age, group, share) in &self.shares {
            (0..L).for_each(|lane| by_group[group * L + lane] += share * self.rates[age * L + lane]);
        }
    }

    fn life_expectancy(&mut self, _: usize) -> Option<[f64; L]> {
        None
    }

    fn has_capped(&self) -> bool {
        self.has_capped
    }
}
