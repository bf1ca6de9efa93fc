//! Kannisto's logistic curve (Thatcher, Kannisto and Vaupel 1998), which divides a life table's open group.

use crate::numerics::roots::{find_root, Search};
use crate::rates::life_table::LifeTable;
use crate::tables::schedules::Sex;

/// The slope is taken from this many years below the open age, in blocks of at least `BLOCK_YEARS`.
const FITTED_YEARS: i32 = 15;
const BLOCK_YEARS: i32 = 5;
/// Slopes beyond these come from chance or from misreported ages.
const LOWEST_SLOPE: f64 = 0.05;
const HIGHEST_SLOPE: f64 = 0.2;
/// Stands in for a slope that cannot be used.
const USUAL_SLOPE: f64 = 0.11;
/// The curve levels off at 1, or at this multiple of the open group's rate if that is more.
const HEADROOM: f64 = 1.25;
/// The curve is followed for this many years into the new open group, and is level from there.
const OPEN_YEARS: i32 = 40;
/// As a share of life expectancy at the old open age.
const TOLERANCE: f64 = 1e-13;

/// What was out of the ordinary in extending a schedule.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Remarks {
    /// The last closed groups gave no usable slope.
    pub usual_slope: bool,
    /// The open group's rate is too high for a curve that levels off at 1.
    pub raised_ceiling: bool,
    /// The first new rate is below that of the ages before it.
    pub rate_falls: bool,
}

/// The force of mortality `ceiling / (1 + exp(-level - slope t))`, `t` years above the old open age.
#[derive(Debug, Clone, Copy)]
struct Curve {
    level: f64,
    slope: f64,
    ceiling: f64,
}

impl Curve {
    fn force(self, years: f64) -> f64 {
        self.ceiling / (1.0 + (-self.level - self.slope * years).exp())
    }

    /// Deaths over person-years in a group that starts `from` years above the old open age. No `width` means open.
    fn rate(self, from: i32, width: Option<i32>) -> f64 {
        let until = from + width.unwrap_or(OPEN_YEARS);
        let (mut alive, mut died, mut lived) = (1.0, 0.0, 0.0);
        for year in from..until {
            let force = self.force(f64::from(year) + 0.5);
            let deaths = -alive * (-force).exp_m1();
            (alive, died, lived) = (alive - deaths, died + deaths, lived + deaths / force);
        }
        if width.is_none() {
            (died, lived) = (died + alive, lived + alive / self.force(f64::from(until)));
        }
        died / lived
    }
}

/// Makes `new` the life table on `ages`, which go on from those of `old`, with the same life expectancy at the old
/// open age. The closed groups keep their `mx` and `ax`.
pub fn extend(old: &LifeTable, ages: &[i32], sex: Sex, new: &mut LifeTable) -> Remarks {
    let open = old.ages().len() - 1;
    let open_rate = old.mx[open];
    let blocks = last_blocks(old);
    let fitted = fitted_slope(&blocks);
    let (slope, ceiling) = (fitted.unwrap_or(USUAL_SLOPE), (HEADROOM * open_rate).max(1.0));

    new.set_ages(ages);
    new.mx[..open].copy_from_slice(&old.mx[..open]);
    // Greville's `ax` looks at the next group's rate, so the last closed group's would otherwise change.
    let mut ax = old.ax[..open].to_vec();
    ax.resize(ages.len(), f64::NAN);
    let mut miss = |level: f64| {
        let curve = Curve { level, slope, ceiling };
        for group in open..ages.len() {
            let width = ages.get(group + 1).map(|next| next - ages[group]);
            new.mx[group] = curve.rate(ages[group] - ages[open], width);
        }
        new.complete_from_rates(sex, Some(&ax));
        (expectancy(new, open) * open_rate).ln()
    };
    let start = logit(open_rate / ceiling);
    let search = Search { start, step: 0.5, low: start - 60.0, high: start + 10.0, tolerance: TOLERANCE };
    let is_met = find_root(&mut miss, search).is_ok_and(|level| miss(level).abs() <= 1e3 * TOLERANCE);
    if !is_met {
        // Life expectancy jumps where a rule for `ax` gives way. A level rate keeps it under any `ax`.
        new.mx[open..].fill(open_rate);
        new.complete_from_rates(sex, Some(&ax));
    }
    Remarks {
        usual_slope: fitted.is_none(),
        raised_ceiling: ceiling > 1.0,
        rate_falls: blocks.first().is_some_and(|block| new.mx[open] < block.rate),
    }
}

/// Life expectancy at the start of `group`, also where nobody lives to reach it.
pub fn expectancy(table: &LifeTable, group: usize) -> f64 {
    let (ages, open) = (table.ages(), table.ages().len() - 1);
    (group..open).rev().fold(table.ax[open], |later, i| {
        table.ax[i] * table.qx[i] + (1.0 - table.qx[i]) * (f64::from(ages[i + 1] - ages[i]) + later)
    })
}

/// Neighbouring closed groups taken together.
#[derive(Debug, Clone, Copy)]
struct Block {
    middle: f64,
    rate: f64,
}

/// The blocks below the open age, the oldest first.
fn last_blocks(table: &LifeTable) -> Vec<Block> {
    let (ages, open) = (table.ages(), table.ages().len() - 1);
    let (mut blocks, mut end) = (Vec::new(), open);
    for first in (0..open).rev() {
        if ages[end] - ages[first] < BLOCK_YEARS {
            continue;
        }
        let lived = &table.person_years[first..end];
        let died: f64 = lived.iter().zip(&table.mx[first..end]).map(|(years, rate)| years * rate).sum();
        let middle = f64::from(ages[first] + ages[end]) / 2.0;
        blocks.push(Block { middle, rate: died / lived.iter().sum::<f64>() });
        end = first;
        if ages[open] - ages[first] >= FITTED_YEARS && blocks.len() > 1 {
            break;
        }
    }
    blocks
}

/// The least-squares slope of the logits. One block, or a rate of 0 or of 1 and more, gives NaN and so none.
fn fitted_slope(blocks: &[Block]) -> Option<f64> {
    let centre = blocks.iter().map(|block| block.middle).sum::<f64>() / blocks.len() as f64;
    let rise: f64 = blocks.iter().map(|block| (block.middle - centre) * logit(block.rate)).sum();
    let spread: f64 = blocks.iter().map(|block| (block.middle - centre).powi(2)).sum();
    Some(rise / spread).filter(|slope| (LOWEST_SLOPE..=HIGHEST_SLOPE).contains(slope))
}

fn logit(share: f64) -> f64 {
    (share / (1.0 - share)).ln()
}
