//! The forecast of areas: cases that can be worked out by hand, and what holds for any counts.

mod common;

use approx::assert_relative_eq;
use cohortcast_engine::census::areas::{AreaForecast, Constants, Counts, Outputs};
use cohortcast_engine::numerics::workers::Workers;
use cohortcast_engine::tables::ages::Groups;
use cohortcast_engine::tables::schedules::Sex;
use proptest::collection::vec;
use proptest::prelude::*;

const PROBS: [f64; 3] = [0.1, 0.5, 0.975];

/// The columns of `by_age`, and those of `totals`.
fn forecast(counts: Counts, steps: usize, parent: Option<&[f64]>) -> [Vec<Vec<f64>>; 2] {
    let rows = counts.areas * (steps + 1);
    let mut tables =
        [rows * counts.sexes.len() * counts.groups.count, rows].map(|rows| vec![vec![f64::NAN; rows]; 4]);
    let [by_age, totals] = &mut tables;
    let outputs = Outputs {
        by_age: by_age.iter_mut().map(Vec::as_mut_slice).collect(),
        totals: totals.iter_mut().map(Vec::as_mut_slice).collect(),
    };
    let forecast = AreaForecast { counts, steps, parent, probs: &PROBS, constants: Constants::default() };
    forecast.write(outputs, Workers::unwatched(2)).unwrap();
    tables
}

/// Women in five-year groups to 55+, whose counts are the same at both dates.
fn steady(people: &[f64], gap: usize) -> Counts<'_> {
    Counts {
        people,
        areas: people.len() / 24,
        sexes: &[Sex::Female],
        groups: Groups { width: 5, count: 12 },
        gap,
    }
}

#[test]
fn a_steady_area_whose_cohorts_never_grow_stays_as_it_is() {
    // The open group, in which survival improves, is empty.
    let area = [9e6, 9e6, 9e6, 9e6, 9e6, 9e6, 9e6, 9e6, 9e6, 9e6, 9e6, 0.0];
    for gap in [1, 2] {
        let [by_age, _] = forecast(steady(&[area, area].concat(), gap), 4, Some(&[99e6; 4]));
        for date in by_age[0].chunks(12) {
            date[..11].iter().for_each(|&people| assert_relative_eq!(people, 9e6, max_relative = 1e-5));
        }
    }
}

#[test]
fn the_interval_of_a_steady_total_is_logistic() {
    let area = [1000.0; 12];
    let [_, totals] = forecast(steady(&[area, area].concat(), 1), 2, Some(&[12_000.0; 2]));
    let scale = 2f64.powf(0.7) * (0.024f64.powi(2) + 1.5 / 12_001.0).sqrt();
    assert_relative_eq!(totals[1][2], 12_001.0 * 9f64.powf(-scale) - 1.0, max_relative = 1e-12);
    assert_relative_eq!(totals[3][2], 12_001.0 * 39f64.powf(scale) - 1.0, max_relative = 1e-12);
}

#[test]
fn a_new_town_does_not_repeat_its_founding_many_times_over() {
    let (empty, town, city) = ([0.0; 12], [400.0; 12], [50_000.0; 12]);
    let people = [empty, city, town, city, town, city].concat();
    let [_, totals] = forecast(Counts { areas: 2, ..steady(&people, 1) }, 1, None);
    assert!((4_800.0..9_600.0).contains(&totals[0][1]), "{}", totals[0][1]);
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn any_counts_give_ordered_intervals_that_add_up_to_the_parent(
        (areas, dates, n_sexes, steps) in (1..4usize, 2..5usize, 1..3usize, 1..6usize),
        (width, count, gap) in (prop_oneof![Just(1), Just(5), Just(10), Just(20)], 2..20usize, 1..5usize),
        counts in vec(prop_oneof![Just(0.0), 0.0..9.0, 0.0..1e6], 3 * 4 * 2 * 19),
        given in proptest::option::of(vec(1.0..1e7, 5)),
    ) {
        let cells = n_sexes * count;
        let people = &counts[..dates * areas * cells];
        let sexes = &[Sex::Female, Sex::Male][..n_sexes];
        let counts = Counts { people, areas, sexes, groups: Groups { width, count }, gap: gap.min(count - 1) };
        let [by_age, totals] = forecast(counts, steps, given.as_deref());
        for table in [&by_age, &totals] {
            for (row, &people) in table[0].iter().enumerate() {
                let (low, median, high) = (table[1][row], table[2][row], table[3][row]);
                prop_assert!(0.0 <= low && low <= people && median == people && people <= high && high.is_finite());
            }
        }
        for (area, launch) in people[(dates - 1) * areas * cells..].chunks(cells).enumerate() {
            for column in &by_age {
                prop_assert_eq!(&column[area * (steps + 1) * cells..][..cells], launch);
            }
        }
        for (step, &total) in given.iter().flatten().take(steps).enumerate() {
            let sum: f64 = totals[0].iter().skip(step + 1).step_by(steps + 1).sum();
            prop_assert!(sum == 0.0 || (sum / total - 1.0).abs() < 1e-12);
        }
    }
}
