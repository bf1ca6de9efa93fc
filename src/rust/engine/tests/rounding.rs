//! Largest remainders, against cases worked by hand.

use cohortcast_engine::summaries::rounding::round_to_totals;

fn rounded(values: &[f64], groups: &[Option<u32>], totals: &[f64]) -> Vec<f64> {
    let mut result = vec![0.0; values.len()];
    round_to_totals(values, groups, totals, &mut result);
    result
}

#[test]
fn the_largest_remainders_go_up_and_the_first_wins_a_tie() {
    let groups = [0, 1, 0, 1, 0, 1].map(Some);
    assert_eq!(
        rounded(&[1.3, 0.4, 2.4, 0.4, 3.3, 0.4], &groups, &[7.0, 1.0]),
        [1.0, 1.0, 3.0, 0.0, 3.0, 0.0]
    );
}

#[test]
fn negative_values_take_part_and_whole_ones_stay() {
    assert_eq!(rounded(&[10.4, -7.7, 0.0], &[Some(0); 3], &[4.0]), [11.0, -7.0, 0.0]);
}

#[test]
fn without_a_total_that_can_be_met_values_go_to_the_nearest() {
    let groups = [None, None, Some(0), Some(1), Some(2), Some(2)];
    let result = rounded(&[2.5, -0.2, 1.6, 1.4, 1.7, f64::NAN], &groups, &[f64::NAN, 9.0, 1.0]);
    assert_eq!(result[..5], [2.0, 0.0, 2.0, 1.0, 2.0]);
    assert!(result[1].is_sign_positive() && result[5].is_nan());
}
