//! Finds the adjustments that meet all the controls of one step together.

use super::lever::{Lever, Member};
use super::{Control, Controls, Figure, Layout};
use crate::ccm::projection::{Projection, Shortfalls};
use crate::numerics::memory;
use crate::rates::adjustment::{immigrants, Adjustment};
use crate::rates::migration::Flows;
use crate::rates::step_rates::UnitRates;
use crate::rates::timeline::Steps;
use crate::Error;

/// For so many rounds, a total must come as near as rounding allows. After them, `ENOUGH` will do.
const STRICT_ROUNDS: usize = 60;
const ROUNDS: usize = 1000;
const ENOUGH: f64 = 1e-10;

/// A projection of one step, and its last result.
pub(super) struct Trial<'a, const N: usize> {
    pub projection: Projection<'a>,
    pub layout: &'a Layout,
    pub rows: &'a mut [Vec<f64>; N],
}

impl<const N: usize> Trial<'_, N> {
    /// Leaves in `rows` the step that meets its controls.
    ///
    /// Migrants give birth and die, and births and deaths change the total. So each round corrects the three figures
    /// in turn, each from a trial that has the corrections before it.
    pub fn meet<E: From<Error>>(
        &mut self,
        controls: &Controls,
        step: usize,
        write: impl Fn(&Projection, [&mut [f64]; N]) -> Result<Shortfalls, E>,
        go_on: impl Fn() -> bool,
    ) -> Result<Shortfalls, E> {
        let run = |trial: &mut Self| {
            let mut columns = trial.rows.iter_mut();
            write(&trial.projection, std::array::from_fn(|_| columns.next().map_or(&mut [][..], |rows| rows)))
        };
        let free = run(self)?;
        let mut levers = self.levers(controls, step)?;
        let mut birth_controls = memory::filled(0, controls.pools.len());
        for lever in levers.iter().filter(|lever| lever.control.figure == Figure::Births) {
            birth_controls[lever.control.pool] += 1;
        }
        self.projection.adjustments = memory::filled(Adjustment::default(), self.layout.groups.len());
        let mut last = free.clone();
        for round in 0..ROUNDS {
            if !go_on() {
                return Err(Error::Interrupted.into());
            }
            let mut all_met = true;
            for figure in [Figure::Births, Figure::Deaths, Figure::Population] {
                let mut has_moved = false;
                for lever in levers.iter_mut().filter(|lever| lever.control.figure == figure) {
                    if !self.is_met(lever, round) {
                        lever.correct(self.total(lever, figure));
                        lever.set(&mut self.projection.adjustments, birth_controls[lever.control.pool] == 1);
                        has_moved = true;
                    }
                }
                if has_moved {
                    (last, all_met) = (run(self)?, false);
                }
            }
            if all_met {
                break;
            }
        }
        // A total out of reach can empty the population, and so take the births and deaths with it.
        let unmet = levers.iter().filter(|lever| !self.is_met(lever, ROUNDS));
        match unmet.min_by_key(|lever| (!lever.is_spent(), lever.control.figure as usize)) {
            Some(lever) => {
                let reached = self.total(lever, lever.control.figure);
                Err(Error::ControlNotMet { control: lever.index, reached }.into())
            }
            // Further emigrants whom an empty cell lacks are found in the others, and are no fault of the tables.
            None => Ok(if last.count < free.count { last } else { free }),
        }
    }

    fn total(&self, lever: &Lever, figure: Figure) -> f64 {
        let column = &self.rows[figure as usize];
        let of_member =
            |member: &Member| column[self.layout.rows(member.unit, 1, member.sex)].iter().sum::<f64>();
        lever.members.iter().map(of_member).sum::<f64>() + lever.special
    }

    fn is_met(&self, lever: &Lever, round: usize) -> bool {
        let Control { figure, value, .. } = lever.control;
        let tolerance = match figure {
            _ if round >= STRICT_ROUNDS => ENOUGH * value.max(1e-3),
            // Deaths are differences of the people, and have their rounding.
            Figure::Deaths => {
                (4e-15 * value + 1e-16 * self.total(lever, Figure::Population)).min(ENOUGH * value)
            }
            _ => 4e-15 * value,
        };
        (self.total(lever, figure) - value).abs() <= tolerance
    }

    fn levers(&self, controls: &Controls, step: usize) -> Result<Vec<Lever>, Error> {
        let mut rates = UnitRates::default();
        let end = self.projection.settings.start + self.layout.groups[0].width;
        let of_step = controls.list.iter().enumerate().filter(|(_, control)| control.step == step);
        memory::try_collect(of_step.map(|(index, &control)| {
            let sexes = control.sex.map_or(0..self.layout.n_sexes, |sex| sex..sex + 1);
            let of_unit = |&unit: &usize| sexes.clone().map(move |sex| Member { unit, sex, share: 0.0 });
            let mut members: Vec<Member> = controls.pools[control.pool].iter().flat_map(of_unit).collect();
            let mut apart = 0.0;
            if control.figure == Figure::Population {
                if let Some(special) = &controls.special {
                    apart = members.iter().map(|member| special.total(member.unit, end, member.sex)).sum();
                }
                self.share_migrants(&mut members, &mut rates)?;
            }
            Ok(Lever::new(index, control, members, apart))
        }))
    }

    /// Further migrants go where the immigrants do. Without any, they go to the units in proportion to their people
    /// at the start, and to the sexes in halves.
    fn share_migrants(&self, members: &mut [Member], loaded: &mut UnitRates) -> Result<(), Error> {
        let Projection { population, rates, units, settings, .. } = &self.projection;
        let sum = |members: &[Member]| members.iter().map(|member| member.share).sum::<f64>();
        if rates.forms().migration.flows == Flows::Gross {
            for member in members.iter_mut() {
                let groups = self.layout.groups[member.unit];
                let steps = Steps { start: settings.start, width: groups.width, count: 1 };
                loaded.load(
                    self.projection.rates_of(member.unit),
                    &units[member.unit],
                    population.sexes(),
                    groups,
                    steps,
                    settings.open_group,
                )?;
                member.share = immigrants(&loaded.of_step(0), member.sex).iter().sum();
            }
        }
        if sum(members) == 0.0 {
            for member in members.iter_mut() {
                member.share = population.counts[self.layout.cells(member.unit)].iter().sum();
            }
        }
        let (total, even) = (sum(members), 1.0 / members.len() as f64);
        members
            .iter_mut()
            .for_each(|member| member.share = if total > 0.0 { member.share / total } else { even });
        Ok(())
    }
}
