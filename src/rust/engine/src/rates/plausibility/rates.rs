//! What death rates and birth rates imply.

use super::columns::mistaken_column;
use super::{Bounds, Figure, Finding, NoColumns};
use crate::numerics::workers::{Interrupted, Workers};
use crate::rates::fertility::{level_and_mean_age, Fertility};
use crate::rates::life_table::LifeTable;
use crate::rates::mortality::{Mortality, MortalityColumns, RateColumns};
use crate::rates::survival::newborn_survival;

/// Old people's death rates rise by about a tenth with each year of age (Gompertz 1825).
const RATE_OF_AGEING: f64 = 0.1;
/// The closed ages from which the open group's mortality is foreseen.
const YEARS_BEFORE_OPEN: i32 = 10;
/// Rates from fewer events than this can imply anything by chance.
const FEW_EVENTS: f64 = 100.0;
/// Even so, a life expectancy above the longest human life is worth a word.
const LONGEST_LIFE: f64 = 122.0;

/// Judges every schedule's life table. One that has no life table is passed over: whatever uses it will say why.
pub fn judge_mortality(
    mortality: &Mortality,
    bounds: &Bounds,
    workers: Workers,
) -> Result<Vec<Finding>, Interrupted> {
    let judge = |table: &mut LifeTable, schedule, []: NoColumns, findings: &mut Vec<Finding>| {
        let beyond = |(figure, age, value)| bounds.judge(figure, schedule, age, value);
        if let MortalityColumns::ByAgeReached(column) = mortality.columns {
            let mut ratios = Vec::new();
            column.read_ratios(&mortality.schedules, schedule, &mut ratios);
            findings.extend(cohort_figures(mortality.ages(schedule), &ratios).into_iter().filter_map(beyond));
        } else if mortality.life_table(schedule, table).is_ok() {
            findings.extend(life_table_figures(table).into_iter().filter_map(beyond));
        }
        Ok(())
    };
    let mut findings = workers.fill(&mortality.schedules.sizes(), [], judge)?;
    if let MortalityColumns::Rates { mx, .. } = mortality.columns {
        findings.retain(|finding| {
            (finding.figure == Figure::LifeExpectancy && finding.value > LONGEST_LIFE)
                || !rests_on_few_events(mx, mortality.schedules.rows(finding.schedule))
        });
    }
    findings.extend(mistaken_column(mortality));
    Ok(findings)
}

fn life_table_figures(table: &LifeTable) -> [(Figure, i32, f64); 4] {
    let (ages, open) = (table.ages(), table.ages().len() - 1);
    let is_whole = ages[0] == 0 && open > 0;
    let children = ages.partition_point(|&age| age < 5).min(open);
    let lived = table.person_years[..children].iter().sum();
    let if_whole = |value| if is_whole { value } else { f64::NAN };
    [
        (Figure::LifeExpectancy, 0, if_whole(table.life_expectancy())),
        (
            Figure::NewbornSurvival,
            ages[children],
            if_whole(newborn_survival(lived, f64::from(ages[children]), 1.0)),
        ),
        (Figure::OpenExpectancy, ages[open], table.ax[open]),
        (Figure::OpenExcess, ages[open], open_excess(table)),
    ]
}

/// From the cumulated survival, `L(x) = n s(0) ... s(x)`. Offices close their tables with a survival of 0 or 1, so the
/// open group is not judged, and counts for one step where nobody dies in it.
fn cohort_figures(ages: &[i32], ratios: &[f64]) -> [(Figure, i32, f64); 2] {
    let (width, open) = (f64::from(ages[1] - ages[0]), ages.len() - 1);
    let children = ages.partition_point(|&age| age < 5).clamp(1, open);
    let alive = || {
        ratios[..=open].iter().scan(1.0, |alive, ratio| {
            *alive *= ratio;
            Some(*alive)
        })
    };
    let staying = if ratios[open] < 1.0 { ratios[open] / (1.0 - ratios[open]) } else { 0.0 };
    let steps_lived = alive().sum::<f64>() + alive().last().unwrap_or(0.0) * staying;
    [
        (Figure::LifeExpectancy, 0, width * steps_lived),
        (Figure::NewbornSurvival, ages[children], alive().take(children).sum::<f64>() / children as f64),
    ]
}

/// `l(w) (e(w) - ln(1 + b / mu) / b)`. The second term is just above the life expectancy under Gompertz's law with
/// the slope `b`, whose force of mortality `mu` at `w` gives the survival through the last closed ages.
fn open_excess(table: &LifeTable) -> f64 {
    let (ages, open) = (table.ages(), table.ages().len() - 1);
    let from = ages.partition_point(|&age| age <= ages[open] - YEARS_BEFORE_OPEN).saturating_sub(1);
    let years = f64::from(ages[open] - ages[from]);
    let hazard = (table.lx[from] / table.lx[open]).ln();
    let force = hazard * RATE_OF_AGEING / -(-RATE_OF_AGEING * years).exp_m1();
    table.lx[open] * (table.ax[open] - (RATE_OF_AGEING / force).ln_1p() / RATE_OF_AGEING)
}

/// Counts that are not whole may be in thousands, and so say nothing of chance.
fn rests_on_few_events(rates: RateColumns, mut rows: impl Iterator<Item = usize>) -> bool {
    let RateColumns::Counts { events, .. } = rates else { return false };
    let add_whole = |sum: f64, row: usize| match events[row] {
        count if count.is_nan() => Some(sum),
        count => (count.fract() == 0.0).then_some(sum + count),
    };
    rows.try_fold(0.0, add_whole).is_some_and(|sum| sum < FEW_EVENTS)
}

/// Judges every schedule that has births. A sex ratio of 0, for daughters alone, is in order.
pub fn judge_fertility(
    fertility: &Fertility,
    bounds: &Bounds,
    workers: Workers,
) -> Result<Vec<Finding>, Interrupted> {
    let table = &fertility.schedules;
    let judge = |rates: &mut Vec<f64>, schedule, []: NoColumns, findings: &mut Vec<Finding>| {
        fertility.read_rates(schedule, rates);
        let grid = table.grid(schedule);
        let end = grid.closed_end(1);
        let (tfr, mean_age) = level_and_mean_age(grid.ages, end, rates);
        if tfr > 0.0 && !rests_on_few_events(fertility.rates, table.rows(schedule)) {
            let srb = fertility.srb(schedule, rates);
            // A table for some ages only, such as teenagers, has a low total by design.
            let is_partial = tfr < 1.0 && (grid.ages[0] > 20 || end < 40);
            let figures = [
                (Figure::Tfr, if is_partial { f64::NAN } else { tfr }),
                (Figure::MeanAgeAtBirth, if is_partial && end > 15 { f64::NAN } else { mean_age }),
                (Figure::SexRatioAtBirth, if srb > 0.0 { srb } else { f64::NAN }),
            ];
            findings.extend(
                figures.into_iter().filter_map(|(figure, value)| bounds.judge(figure, schedule, 0, value)),
            );
        }
        Ok(())
    };
    workers.fill(&table.sizes(), [], judge)
}
