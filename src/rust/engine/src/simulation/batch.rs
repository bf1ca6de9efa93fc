//! Consecutive trajectories of one population, at one date, which one thread takes through a step.

use std::array::from_fn;
use std::ops::Range;

use multiversion::multiversion;

use super::feed::Feed;
use super::rows::Rows;
use super::special::SpecialPeople;
use super::{AgeBand, L, N_RATES};
use crate::ccm::step::{step, Cohorts, Conventions};
use crate::numerics::lanes::overlapped_lane_sums;
use crate::numerics::memory;
use crate::numerics::workers::Stop;
use crate::rates::step_rates::{Forms, StepRates};
use crate::summaries::indicators::{AgeStructure, N_INDICATORS};
use crate::tables::ages::Groups;
use crate::tables::population::Population;
use crate::Result;

pub struct Batch<'a> {
    feeds: [Feed<'a>; 3],
    /// Those of the date that is reached next. They count in all that is reported, but are not in the rows.
    pub special: Option<SpecialPeople>,
    groups: Groups,
    ages: Vec<i32>,
    trajectories: usize,
    rows: Rows,
    /// The people of each sex in the block that was last stepped.
    block: Vec<Vec<f64>>,
    /// The groups of each band.
    bands: Vec<Range<usize>>,
    /// Each measure's value in each trajectory: the indicators, the rates of the last step, and the bands.
    measures: Vec<Vec<f64>>,
    /// By sex and group, whether any trajectory was short of emigrants in the last step.
    pub is_short: Vec<bool>,
    /// Blocks take turns in these, so that the step's working memory stays in the cache.
    cohorts: Vec<Cohorts<L>>,
    both_sexes: Vec<f64>,
}

impl<'a> Batch<'a> {
    /// The launch population, whose first schedule is `first`.
    pub fn new(
        population: &Population,
        first: usize,
        feeds: [Feed<'a>; 3],
        special: Option<SpecialPeople>,
        bands: &[AgeBand],
        trajectories: usize,
        stop: &Stop,
    ) -> Result<Self> {
        let (groups, lanes) = (population.groups(first), trajectories.next_multiple_of(L));
        let in_lanes = |sex: usize| {
            let mut people = Vec::new();
            population.read(first + sex, &mut people);
            people.iter().flat_map(|&count| [count; L]).collect()
        };
        let launch: Vec<Vec<f64>> = (0..population.sexes().len()).map(in_lanes).collect();
        let mut batch = Batch {
            feeds,
            special,
            groups,
            ages: (0..groups.count).map(|group| groups.age(group)).collect(),
            trajectories,
            rows: Rows::new(launch.len() * groups.count, lanes),
            bands: bands.iter().map(|band| band.groups(groups)).collect(),
            measures: (0..N_INDICATORS + N_RATES + bands.len())
                .map(|_| memory::filled(f64::NAN, lanes))
                .collect(),
            is_short: vec![false; launch.len() * groups.count],
            cohorts: vec![Cohorts::default(); launch.len()],
            both_sexes: Vec::new(),
            block: launch,
        };
        for block in 0..lanes / L {
            stop.check()?;
            batch.record(block, [[f64::NAN; L]; 3], [[f64::NAN; L]; N_RATES]);
        }
        Ok(batch)
    }

    /// One measure in each trajectory. The first is the population.
    pub fn values(&self, measure: usize) -> &[f64] {
        &self.measures[measure][..self.trajectories]
    }

    /// The people of one sex and group in each trajectory, without special populations.
    pub fn people(&self, cell: usize) -> &[f64] {
        &self.rows.row(cell)[..self.trajectories]
    }

    /// Whether a drawn fertility rate has been held at its ceiling.
    pub fn has_capped(&self) -> bool {
        self.feeds[1].has_capped()
    }

    /// Takes step `index`.
    pub fn step(&mut self, index: usize, forms: Forms, conventions: Conventions, stop: &Stop) -> Result<()> {
        let (count, width) = (self.groups.count, f64::from(self.groups.width));
        self.is_short.fill(false);
        for block in 0..self.trajectories.div_ceil(L) {
            stop.check()?;
            let feeds = &mut self.feeds;
            feeds.iter_mut().try_for_each(|feed| feed.load(index, block))?;
            let (fertility, srb) = feeds[1].values()[0].split_at(count * L);
            let (survival, migration) = (feeds[0].values(), feeds[2].values());
            let rates = StepRates {
                survival,
                fertility,
                fertility_basis: forms.fertility,
                srb: from_fn(|lane| srb[lane]),
                migration,
                migration_form: forms.migration,
            };
            self.block.iter_mut().enumerate().for_each(|(sex, people)| self.rows.take(block, sex, people));
            swap_people(&mut self.cohorts, &mut self.block);
            step(&mut self.cohorts, &rates, width, conventions);
            swap_people(&mut self.cohorts, &mut self.block);
            let tfr = overlapped_lane_sums(fertility).map(|sum| sum * width);
            let [e0_female, e0_male] = feeds[0].life_expectancies();

            let mut flows = [[0.0; L]; 3];
            for (sex, cohorts) in self.cohorts.iter().enumerate() {
                let sums = flows.iter_mut().flatten().zip(cohorts.total_flows().into_iter().flatten());
                sums.for_each(|(sum, flow)| *sum += flow);
                let short =
                    cohorts.short_of_emigrants().filter(|cell| block * L + cell % L < self.trajectories);
                short.for_each(|cell| self.is_short[sex * count + cell / L] = true);
            }
            self.record(block, flows, [tfr, e0_female, e0_male]);
        }
        Ok(())
    }

    /// Keeps the people that were last stepped as those of `block`, with their measures.
    fn record(&mut self, block: usize, mut flows: [[f64; L]; 3], rates: [[f64; L]; N_RATES]) {
        self.block.iter().enumerate().for_each(|(sex, people)| self.rows.put(block, sex, people));
        let mut people = &self.block[..];
        if let Some(special) = &mut self.special {
            flows[2].iter_mut().for_each(|migration| *migration += special.turnover);
            people = special.added_to(people);
        }
        let (structure, by_sex) = age_structure(&self.ages, people, &mut self.both_sexes);
        for lane in 0..L {
            let trajectory = block * L + lane;
            let earlier = (self.measures[0][trajectory], f64::from(self.groups.width));
            let row = structure.indicators(
                lane,
                flows.map(|flow| flow[lane]),
                earlier,
                by_sex.map(|sex| sex[lane]),
            );
            self.measures.iter_mut().zip(row).for_each(|(column, value)| column[trajectory] = value);
        }
        let in_band = |groups: &Range<usize>| {
            let of_sexes =
                people.iter().map(|sex| overlapped_lane_sums::<L>(&sex[groups.start * L..groups.end * L]));
            of_sexes.fold([0.0; L], |sums, sex| from_fn(|lane| sums[lane] + sex[lane]))
        };
        let others = rates.into_iter().chain(self.bands.iter().map(in_band));
        for (column, lanes) in self.measures[N_INDICATORS..].iter_mut().zip(others) {
            column[block * L..][..L].copy_from_slice(&lanes);
        }
    }
}

fn swap_people(cohorts: &mut [Cohorts<L>], block: &mut [Vec<f64>]) {
    cohorts.iter_mut().zip(block).for_each(|(cohorts, people)| std::mem::swap(&mut cohorts.people, people));
}

/// Also gives the number of women and of men, which is NaN without men.
#[multiversion(targets("x86_64+avx2"))]
fn age_structure(ages: &[i32], sexes: &[Vec<f64>], both: &mut Vec<f64>) -> (AgeStructure<L>, [[f64; L]; 2]) {
    let mut by_sex = [[f64::NAN; L]; 2];
    if let [women, men] = sexes {
        both.resize(women.len(), 0.0);
        by_sex = [[0.0; L]; 2];
        for (both, (women, men)) in
            both.chunks_exact_mut(L).zip(women.chunks_exact(L).zip(men.chunks_exact(L)))
        {
            let add = |a: &[f64], b: &[f64]| from_fn::<_, L, _>(|lane| a[lane] + b[lane]);
            by_sex = [add(&by_sex[0], women), add(&by_sex[1], men)];
            both.copy_from_slice(&add(women, men));
        }
    } else {
        both.clone_from(&sexes[0]);
    }
    (AgeStructure::of(ages, both), by_sex)
}
