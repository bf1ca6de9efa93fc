//! Fertility tables on the population's age groups.

use crate::rates::basis::AgeBasis;
use crate::rates::mortality::RateColumns;
use crate::tables::ages::Groups;
use crate::tables::schedules::{Schedules, Sex};
use crate::{Error, Result};

/// Boys born per girl.
#[derive(Debug, Clone, Copy)]
pub enum SexRatioAtBirth<'a> {
    /// One ratio for the whole table.
    Constant(f64),
    /// A ratio in each row.
    Column(&'a [f64]),
}

/// A table of fertility by the mother's age.
#[derive(Debug, Clone)]
pub struct Fertility<'a> {
    /// The table's layout.
    pub schedules: Schedules<'a>,
    /// Births of both sexes per woman per year. NaN counts as 0.
    pub rates: RateColumns<'a>,
    /// Boys born per girl.
    pub srb: SexRatioAtBirth<'a>,
    /// What its ages mean.
    pub basis: AgeBasis,
}

impl Fertility<'_> {
    /// Fills `values` with a rate for each group and then the sex ratio at birth. `rates` is scratch space.
    pub(crate) fn fill(
        &self,
        schedule: usize,
        groups: Groups,
        rates: &mut Vec<f64>,
        values: &mut [f64],
    ) -> Result<()> {
        self.read_rates(schedule, rates);
        let grid = self.schedules.grid(schedule);
        let (by_group, srb) = values.split_at_mut(groups.count);
        average_over_groups(schedule, grid.ages, grid.closed_end(groups.width), rates, groups, by_group)?;
        srb[0] = self.srb(schedule, rates);
        Ok(())
    }

    /// Replaces `rates` by a schedule's own, in order of age.
    pub(crate) fn read_rates(&self, schedule: usize, rates: &mut Vec<f64>) {
        self.rates.read(&self.schedules, schedule, rates);
        rates.iter_mut().for_each(|rate| *rate = if rate.is_nan() { 0.0 } else { *rate });
    }

    /// A ratio that varies with the mother's age is averaged with the rates as weights.
    pub(crate) fn srb(&self, schedule: usize, rates: &[f64]) -> f64 {
        let column = match self.srb {
            SexRatioAtBirth::Constant(srb) => return srb,
            SexRatioAtBirth::Column(column) => column,
        };
        let given =
            || self.schedules.rows(schedule).map(|row| column[row]).zip(rates).filter(|(srb, _)| *srb >= 0.0);
        // Without any ratio there are no births either, so any number will do.
        let first = given().next().map_or(1.0, |(srb, _)| srb);
        let total: f64 = given().map(|(_, rate)| rate).sum();
        let excess: f64 = given().map(|(srb, rate)| (srb - first) * rate).sum();
        if total > 0.0 {
            first + excess / total
        } else {
            first
        }
    }
}

/// The male rows of one key and year that have rates of their own, beside its female rows. Pairs are female, male.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MaleRates {
    /// The male schedule; the female one is the one before it.
    pub schedule: usize,
    /// Whether the men's rates repeat the women's.
    pub is_copy: bool,
    /// The sums of the rates.
    pub totals: [f64; 2],
    /// The sums of age times rate.
    pub moments: [f64; 2],
}

/// Leaves out the male schedules whose rates are all 0 or missing.
pub fn male_rates(schedules: &Schedules, rates: &[f64]) -> Vec<MaleRates> {
    let cells = |schedule| {
        let all = schedules.ages(schedule).iter().zip(schedules.rows(schedule));
        all.map(|(&age, row)| (f64::from(age), rates[row])).filter(|(_, rate)| rate.abs() > 0.0)
    };
    let describe = |schedule: usize| {
        let both = [schedule - 1, schedule];
        let is_same = |(a, b): ((f64, f64), (f64, f64))| a.0 == b.0 && (a.1 - b.1).abs() <= 1e-9 * a.1;
        MaleRates {
            schedule,
            is_copy: cells(schedule - 1).count() == cells(schedule).count()
                && cells(schedule - 1).zip(cells(schedule)).all(is_same),
            totals: both.map(|own| cells(own).map(|(_, rate)| rate).sum()),
            moments: both.map(|own| cells(own).map(|(age, rate)| age * rate).sum()),
        }
    };
    let follows_women = |&schedule: &usize| {
        let (women, men) = (schedules.list[schedule - 1], schedules.list[schedule]);
        (women.sex, men.sex) == (Some(Sex::Female), Some(Sex::Male))
            && (women.key, women.year) == (men.key, men.year)
    };
    let males = (1..schedules.list.len()).filter(follows_women);
    males.filter(|&schedule| cells(schedule).next().is_some()).map(describe).collect()
}

/// Each rate holds from its age to the next, the last one up to `end`; a group gets the mean over its years.
pub(crate) fn average_over_groups(
    schedule: usize,
    ages: &[i32],
    end: i32,
    rates: &[f64],
    groups: Groups,
    means: &mut [f64],
) -> Result<()> {
    means.fill(0.0);
    let (width, open_age) = (groups.width, groups.open_age());
    let mut group = 0;
    for (i, (&age, &rate)) in ages.iter().zip(rates).enumerate().filter(|(_, (_, &rate))| rate > 0.0) {
        let until = ages.get(i + 1).copied().unwrap_or(end);
        if age < width {
            return Err(Error::FertilityInFirstGroup { schedule, age });
        }
        if until > open_age + width {
            return Err(Error::FertilityBeyondOpenGroup { schedule, age, open_age });
        }
        let mut from = age;
        while from < until {
            while groups.age(group + 1) <= from {
                group += 1;
            }
            let to = until.min(groups.age(group + 1));
            means[group] +=
                if to - from == width { rate } else { rate * f64::from(to - from) / f64::from(width) };
            from = to;
        }
    }
    Ok(())
}

/// `TFR = sum(n F(x))`, and the mean of the groups' middles weighted by `n F(x)`. The last group stops at `end`.
pub(crate) fn level_and_mean_age(ages: &[i32], end: i32, rates: &[f64]) -> (f64, f64) {
    let ends = ages[1..].iter().copied().chain([end]);
    let (mut tfr, mut years) = (0.0, 0.0);
    for ((&age, until), rate) in ages.iter().zip(ends).zip(rates) {
        let births = rate * f64::from(until - age);
        tfr += births;
        years += births * f64::from(age + until) / 2.0;
    }
    (tfr, years / tfr)
}
