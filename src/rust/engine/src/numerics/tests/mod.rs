//! Each solver is held against a dense solution, or a problem built from its answer.

mod band;
mod exp;
mod least_squares;
mod minimise;
mod random;
mod roots;
mod singular;
mod workers;

use ndarray::{Array1, Array2};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn seeded() -> Config {
    Config { cases: 128, rng_seed: RngSeed::Fixed(1993), failure_persistence: None, ..Config::default() }
}

/// Enough numbers between -1 and 1 for any matrix of these tests.
fn numbers() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-1.0..1.0f64, 256)
}

fn matrix_of(numbers: &[f64], rows: usize, columns: usize) -> Array2<f64> {
    Array2::from_shape_fn((rows, columns), |(i, j)| numbers[i * columns + j])
}

/// The inverse and the determinant of a positive definite matrix, by Gauss-Jordan elimination.
fn dense_inverse(mut matrix: Array2<f64>) -> (Array2<f64>, f64) {
    let size = matrix.nrows();
    let (mut inverse, mut determinant) = (Array2::eye(size), 1.0);
    for j in 0..size {
        let pivot = matrix[[j, j]];
        determinant *= pivot;
        let factors: Array1<f64> = matrix.column(j).to_owned();
        for side in [&mut matrix, &mut inverse] {
            let row = &side.row(j) / pivot;
            (0..size).for_each(|i| side.row_mut(i).scaled_add(-factors[i], &row));
            side.row_mut(j).assign(&row);
        }
    }
    (inverse, determinant)
}

fn are_close<'a>(a: &[f64], b: impl IntoIterator<Item = &'a f64>, tolerance: f64) -> bool {
    let b: Vec<&f64> = b.into_iter().collect();
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance)
}
