//! The Leslie matrix and its stable population (Caswell 2001, chapter 4).

use ndarray::{s, Array2, ArrayView2};

use crate::ccm::step::{birth_coefficients, birth_coefficients_by_age_reached, share_of_births, survive};
use crate::rates::basis::AgeBasis;
use crate::rates::step_rates::StepRates;
use crate::tables::schedules::Sex;
use crate::{Error, Result};

/// The matrix of one closed step, with a block of rows and columns for each of `sexes`.
///
/// Children appear in the women's columns, so men alone get no first row. `rates.survival` follows `sexes`.
pub fn leslie_matrix(rates: &StepRates<1>, sexes: &[Sex], width: f64) -> Array2<f64> {
    let n = rates.fertility.len();
    let mut matrix = Array2::zeros((n * sexes.len(), n * sexes.len()));
    for (block, &sex) in sexes.iter().enumerate() {
        let survival = rates.survival[block];
        let first = block * n;
        for group in 0..n {
            let (mut one_person, mut column) = (vec![0.0; n], vec![0.0; n]);
            one_person[group] = 1.0;
            survive::<1>(&one_person, &survival[1..], &mut column);
            matrix.slice_mut(s![first..first + n, first + group]).assign(&ndarray::aview1(&column));
        }
        if sexes[0] == Sex::Female {
            let row = first_row(rates, sex, survival[0], width);
            matrix.slice_mut(s![first, ..n]).assign(&ndarray::aview1(&row));
        }
    }
    matrix
}

/// The children of one `sex` who are alive at the end of a step, per woman of each group at its start.
fn first_row(rates: &StepRates<1>, sex: Sex, newborn_survival: f64, width: f64) -> Vec<f64> {
    let coefficients = match rates.fertility_basis {
        AgeBasis::Age => birth_coefficients,
        AgeBasis::AgeReached => birth_coefficients_by_age_reached,
    };
    let share = share_of_births(sex, rates.srb[0]);
    coefficients(rates.fertility, &rates.survival[0][1..], share, width * newborn_survival)
}

/// Daughters per woman, as [`stable_population`] finds them in the step's matrix.
pub(crate) fn net_reproduction(rates: &StepRates<1>, width: i32) -> f64 {
    let ratios = rates.survival[0];
    let row = first_row(rates, Sex::Female, ratios[0], f64::from(width));
    let (mut alive, mut daughters) = (1.0, 0.0);
    for (group, (&coefficient, ratio)) in row.iter().zip(&ratios[1..]).enumerate() {
        if coefficient > 0.0 {
            let steps_in_group = if group + 1 == row.len() { 1.0 / (1.0 - ratio) } else { 1.0 };
            daughters += coefficient * alive * steps_in_group;
        }
        alive *= ratio;
    }
    daughters
}

/// What a population tends to under one Leslie matrix: its leading eigenvalue and eigenvectors.
#[derive(Debug, Clone, PartialEq)]
pub struct StablePopulation {
    /// Growth over one step.
    pub lambda: f64,
    /// Growth per year, `ln(lambda) / n`.
    pub r: f64,
    /// Daughters per woman.
    pub nrr: f64,
    /// `ln(nrr) / r`, in years.
    pub generation_time: f64,
    /// Sums to 1 over all rows.
    pub share: Vec<f64>,
    /// 1 for the youngest women, 0 for men.
    pub reproductive_value: Vec<f64>,
}

/// The dominant eigenvalue and eigenvectors of a matrix laid out as [`leslie_matrix`] does, with `n` age groups.
///
/// `lambda` is the one positive root of the Euler-Lotka equation, so periodic matrices are no trouble.
///
/// Fails with [`Error::NotLeslie`] for a matrix of another form, and with [`Error::NoStablePopulation`] if
/// births do not outlast the open group.
pub fn stable_population(matrix: ArrayView2<f64>, n: usize, width: f64) -> Result<StablePopulation> {
    check_layout(matrix, n)?;
    let staying = |first: usize| matrix[[first + n - 1, first + n - 1]];
    // People of one sex by age, per person in its first group, when everything grows by `lambda`.
    let structure = |first: usize, lambda: f64| {
        let mut people = vec![1.0; n];
        for i in 1..n {
            let outflow = if i == n - 1 { lambda - staying(first) } else { lambda };
            people[i] = people[i - 1] * matrix[[first + i, first + i - 1]] / outflow;
        }
        people
    };
    let children = |row: usize, women: &[f64]| -> f64 {
        (0..n).filter(|&i| matrix[[row, i]] > 0.0).map(|i| matrix[[row, i]] * women[i]).sum()
    };
    let is_below_root = |lambda: f64| children(0, &structure(0, lambda)) > lambda;

    let floor = (0..matrix.nrows()).step_by(n).map(staying).fold(0.0, f64::max);
    let (mut low, mut high) = (floor + 1e-9, 1.0 + matrix.row(0).sum());
    if !is_below_root(low) {
        return Err(Error::NoStablePopulation);
    }
    while high - low > f64::EPSILON * high {
        let middle = (low + high) / 2.0;
        *(if is_below_root(middle) { &mut low } else { &mut high }) = middle;
    }
    let lambda = (low + high) / 2.0;

    let women = structure(0, lambda);
    let mut share = women.clone();
    if matrix.nrows() > n {
        share.extend(structure(n, lambda).iter().map(|men| men * children(n, &women) / lambda));
    }
    let total: f64 = share.iter().sum();
    share.iter_mut().for_each(|share| *share /= total);

    let mut value = vec![0.0; matrix.nrows()];
    value[n - 1] = matrix[[0, n - 1]] / (lambda - staying(0));
    (0..n - 1).rev().for_each(|i| value[i] = (matrix[[0, i]] + matrix[[i + 1, i]] * value[i + 1]) / lambda);

    let (nrr, r) = (children(0, &structure(0, 1.0)), lambda.ln() / width);
    // At replacement the ratio is 0 / 0, so take the slope that is its limit.
    let near = |growth: f64| children(0, &structure(0, growth.exp())).ln() - growth;
    let generation_time =
        if r.abs() > 1e-9 { nrr.ln() / r } else { width * (near(-1e-5) - near(1e-5)) / 2e-5 };
    Ok(StablePopulation { lambda, r, nrr, generation_time, share, reproductive_value: value })
}

fn check_layout(matrix: ArrayView2<f64>, n: usize) -> Result<()> {
    let largest_allowed = |row: usize, column: usize| match row % n {
        0 if column < n => f64::MAX,
        0 => 0.0,
        age if column + 1 == row || (column == row && age == n - 1) => 1.0,
        _ => 0.0,
    };
    matrix
        .indexed_iter()
        .find(|&((row, column), value)| !(0.0..=largest_allowed(row, column)).contains(value))
        .map_or(Ok(()), |((row, column), _)| Err(Error::NotLeslie { row, column }))
}
