//! The denominators of child-woman ratios.

use crate::tables::ages::Groups;

/// Children from age `a` on have mothers from `a + 15` up to `a + 45`.
const FIRST_AGE: i32 = 15;
const END_AGE: i32 = 45;

/// For each group of children, the share of every age group that counts among its mothers.
#[derive(Debug, Default)]
pub(super) struct Mothers {
    built_for: Option<(Groups, usize)>,
    /// The first group that counts, and the shares from there on.
    shares: Vec<(usize, Vec<f64>)>,
}

impl Mothers {
    pub fn load(&mut self, groups: Groups, lag: usize) {
        if self.built_for.replace((groups, lag)) != Some((groups, lag)) {
            self.shares = (0..lag).map(|children| shares(groups, children)).collect();
        }
    }

    pub fn count(&self, women: &[f64], children: usize) -> f64 {
        let (first, shares) = &self.shares[children];
        women[*first..].iter().zip(shares).map(|(women, share)| women * share).sum()
    }
}

/// A closed group counts by its years within the mothers' ages, and the open one in full. No group is its own mothers.
fn shares(groups: Groups, children: usize) -> (usize, Vec<f64>) {
    let (from, to) = (groups.age(children) + FIRST_AGE, groups.age(children) + END_AGE);
    let first = groups.containing(from).max(children + 1);
    let share = |group: usize| {
        let years = groups.age(group + 1).min(to) - groups.age(group).max(from);
        if group == groups.count - 1 {
            1.0
        } else {
            f64::from(years) / f64::from(groups.width)
        }
    };
    (first, (first..=groups.containing(to - 1)).map(share).collect())
}
