//! The years that those who die in an age group live in it.

use crate::tables::schedules::Sex;

/// `ax` of a single year of age after the first.
pub const MIDYEAR: f64 = 0.5;

/// The rule for `ax`, which the age grid decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum AxRule {
    /// The Human Mortality Database's: one half, and Andreev and Kingkade (2015) at age 0.
    SingleYears,
    /// The United Nations': Coale and Demeny (1983) below age 5, and Greville (1977) from age 15.
    Abridged,
    #[default]
    ConstantForce,
}

impl AxRule {
    pub fn for_grid(ages: &[i32]) -> Self {
        let steps_by = |ages: &[i32], width| ages.windows(2).all(|pair| pair[1] - pair[0] == width);
        match ages {
            _ if steps_by(ages, 1) => AxRule::SingleYears,
            [0, 1, 5, ..] if steps_by(&ages[2..], 5) => AxRule::Abridged,
            _ => AxRule::ConstantForce,
        }
    }

    /// Fills `ax` for the closed groups. A rule may give a value that cannot be used; the caller checks.
    pub fn fill<const L: usize>(self, ages: &[i32], sex: Sex, mx: &[f64], ax: &mut [f64]) {
        match self {
            AxRule::SingleYears => {
                ax.fill(MIDYEAR);
                if ages[0] == 0 {
                    ax.iter_mut().zip(&mx[..L]).for_each(|(a0, &m0)| *a0 = andreev_kingkade(sex, m0));
                }
            }
            AxRule::Abridged => {
                for (cell, ax) in ax.iter_mut().enumerate() {
                    *ax = abridged::<L>(ages, sex, mx, cell / L, cell % L);
                }
            }
            AxRule::ConstantForce => {
                for (cell, ax) in ax.iter_mut().enumerate() {
                    *ax = constant_force(f64::from(ages[cell / L + 1] - ages[cell / L]), mx[cell]);
                }
            }
        }
    }
}

/// `n + 1/m - n / (1 - exp(-n m))`.
pub fn constant_force(width: f64, mx: f64) -> f64 {
    let z = width * mx;
    // The two large terms cancel as the rate nears 0, so take the series there.
    if z < 0.2 {
        let z2 = z * z;
        width
            * (0.5 - z * (1.0 / 12.0 - z2 * (1.0 / 720.0 - z2 * (1.0 / 30_240.0 - z2 * (1.0 / 1_209_600.0)))))
    } else {
        1.0 / mx - width / (z.exp() - 1.0)
    }
}

fn andreev_kingkade(sex: Sex, m0: f64) -> f64 {
    match sex {
        Sex::Male if m0 < 0.0230 => 0.14929 - 1.99545 * m0,
        Sex::Male if m0 < 0.08307 => 0.02832 + 3.26021 * m0,
        Sex::Male => 0.29915,
        _ if m0 < 0.01724 => 0.14903 - 2.05527 * m0,
        _ if m0 < 0.06891 => 0.04667 + 3.88089 * m0,
        _ => 0.31411,
    }
}

/// `ax` at age 0 and at ages 1-4.
fn coale_demeny(sex: Sex, m0: f64) -> [f64; 2] {
    match sex {
        Sex::Male if m0 < 0.107 => [0.045 + 2.684 * m0, 1.651 - 2.816 * m0],
        Sex::Male => [0.330, 1.352],
        _ if m0 < 0.107 => [0.053 + 2.800 * m0, 1.522 - 1.518 * m0],
        _ => [0.350, 1.361],
    }
}

fn abridged<const L: usize>(ages: &[i32], sex: Sex, mx: &[f64], group: usize, lane: usize) -> f64 {
    let rate = |group: usize| mx[group * L + lane];
    match ages[group] {
        0 | 1 => coale_demeny(sex, rate(0))[group],
        5 | 10 => 2.5,
        age => {
            // The open group's rate is not that of five years, so the last closed group looks one group back.
            let centre = group.min(ages.len() - 3);
            let k = (rate(centre + 1) / rate(centre - 1)).ln() / 10.0;
            let ax = 2.5 - 25.0 / 12.0 * (rate(group) - k);
            if age >= 45 && ax.is_finite() {
                ax.max(0.97)
            } else {
                ax
            }
        }
    }
}
