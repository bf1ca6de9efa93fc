//! A special population as a simulation sees it: the same in every trajectory.

use super::L;
use crate::ccm::special::Special;
use crate::rates::timeline::Steps;
use crate::tables::ages::Groups;

/// One unit's special population at one date.
pub struct SpecialPeople {
    /// By sex and group.
    people: Vec<Vec<f64>>,
    /// Their change since the date before, at all ages together.
    pub turnover: f64,
    /// The last block that they were added to.
    everybody: Vec<Vec<f64>>,
}

impl SpecialPeople {
    /// Those at the end of the first `taken` of the `steps`.
    pub fn new(
        special: &Special,
        unit: usize,
        steps: Steps,
        taken: usize,
        n_sexes: usize,
        groups: Groups,
    ) -> Self {
        let (year, year_before) = (steps.year(taken), steps.year(taken.saturating_sub(1)));
        let (mut people, mut turnover) = (vec![Vec::new(); n_sexes], 0.0);
        for (sex, people) in people.iter_mut().enumerate() {
            special.read(unit, year, sex, groups, people);
            turnover += special.total(unit, year, sex) - special.total(unit, year_before, sex);
        }
        SpecialPeople { people, turnover, everybody: vec![vec![0.0; groups.count * L]; n_sexes] }
    }

    /// A block's people of each sex, with these among them.
    pub fn added_to(&mut self, rest: &[Vec<f64>]) -> &[Vec<f64>] {
        for ((everybody, rest), special) in self.everybody.iter_mut().zip(rest).zip(&self.people) {
            for (cell, (everybody, rest)) in everybody.iter_mut().zip(rest).enumerate() {
                *everybody = rest + special[cell / L];
            }
        }
        &self.everybody
    }

    /// Those of a cell, counted by sex and group.
    pub fn in_cell(&self, cell: usize) -> f64 {
        let groups = self.people[0].len();
        self.people[cell / groups][cell % groups]
    }
}
