//! The changes between the counts, averaged with weights that fade with time.

use super::cells::Cells;
use super::constants::{Constants, HISTORY_YEARS};
use crate::numerics::memory;

/// Weighted means over the intervals between counts. Vectors go by area and cell.
#[derive(Debug)]
pub(super) struct Past {
    /// The people at an interval's end.
    pub reached: Vec<f64>,
    /// Their cohort at its start. For children, the possible mothers at its end.
    pub cohorts: Vec<f64>,
    /// The change in the total of all areas.
    pub change: f64,
    /// The sum of the weights, of which the latest is 1.
    pub weight: f64,
}

impl Past {
    /// `dates` holds two or more counts, the oldest first.
    pub fn of(dates: &[&[f64]], cells: &Cells, constants: &Constants) -> Self {
        let intervals = (HISTORY_YEARS / (cells.gap * cells.groups.width as usize)).clamp(1, dates.len() - 1);
        let fading = constants.memory.powf(cells.periods(cells.gap));
        let weights: Vec<f64> = (0..intervals).map(|back| fading.powi(back as i32)).collect();
        let zeros = || memory::filled(0.0, dates[0].len());
        let mut past = Past { reached: zeros(), cohorts: zeros(), change: 0.0, weight: weights.iter().sum() };
        let mut cohorts = vec![0.0; cells.count];
        for (pair, weight) in dates.windows(2).rev().zip(weights) {
            let share = weight / past.weight;
            let areas = pair[0].chunks_exact(cells.count).zip(pair[1].chunks_exact(cells.count));
            let means =
                past.reached.chunks_exact_mut(cells.count).zip(past.cohorts.chunks_exact_mut(cells.count));
            for ((before, after), (mean_reached, mean_cohorts)) in areas.zip(means) {
                cells.move_up(before, &mut cohorts);
                for children in 0..cells.gap {
                    let mothers = cells.mothers(after, children);
                    cells.of_group(children).for_each(|cell| cohorts[cell] = mothers);
                }
                mean_reached.iter_mut().zip(after).for_each(|(mean, people)| *mean += share * people);
                mean_cohorts.iter_mut().zip(&cohorts).for_each(|(mean, people)| *mean += share * people);
            }
            past.change += share * (pair[1].iter().sum::<f64>() - pair[0].iter().sum::<f64>());
        }
        past
    }
}
