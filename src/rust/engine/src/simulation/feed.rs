//! Gives the step one component's rates, for a block of trajectories side by side.

use std::array::from_fn;

use super::automatic::Automatic;
use super::paths::{write_lane, Changes, Draws, Levels, Path};
use super::walks::{BirthWalks, Walks};
use super::{Source, L};
use crate::models::forecast::Layout;
use crate::rates::component::Component;
use crate::rates::step_rates::{Converter, Target};
use crate::rates::timeline::{Request, Steps, Timeline};
use crate::tables::schedules::Sex;
use crate::Result;

enum Supply<'a> {
    Fixed([Timeline; 2]),
    /// The batch's trajectory `i` is the table's key `first_key + i`.
    Trajectories {
        first_key: usize,
        timeline: Timeline,
    },
    Drawn {
        layout: &'a Layout,
        path: Box<dyn Path + 'a>,
        one_date: Vec<f64>,
    },
}

pub struct Feed<'a> {
    target: Target<'a>,
    converter: Converter,
    sexes: &'a [Sex],
    steps: Steps,
    trajectories: usize,
    supply: Supply<'a>,
    /// For each of the sexes, what [`Converter::fill`] writes, in lanes. Mortality ends with life expectancy, which
    /// is thus averaged over a step's dates as the survival ratios are.
    values: Vec<Vec<f64>>,
}

impl<'a> Feed<'a> {
    /// `key` is the unit's key in the component's table or fit.
    pub fn new(
        target: Target<'a>,
        source: &'a Source,
        key: usize,
        steps: Steps,
        draws: Draws,
    ) -> Result<Self> {
        let sexes = if target.component == Component::Fertility { &target.sexes[..1] } else { target.sexes };
        let (trajectories, mut converter) = (draws.count, Converter::default());
        let size = target.size() + usize::from(target.component == Component::Mortality);
        let drawn = |layout, path| Supply::Drawn { layout, path, one_date: vec![0.0; size * L] };
        let supply = match source {
            Source::Fixed => {
                let mut timelines: [Timeline; 2] = Default::default();
                for (timeline, &sex) in timelines.iter_mut().zip(sexes) {
                    build(&mut converter, timeline, &target, Request { key, sex, steps, size })?;
                }
                Supply::Fixed(timelines)
            }
            Source::Trajectories => Supply::Trajectories {
                first_key: key * draws.total + draws.first,
                timeline: Timeline::default(),
            },
            Source::LeeCarter(models) if target.component == Component::Fertility => {
                let latest = converter.convert_latest(&target, key)?;
                drawn(&models[key].layout, Box::new(BirthWalks::new(&models[key], &target, &latest, draws)?))
            }
            Source::LeeCarter(models) => {
                converter.convert_latest(&target, key)?;
                drawn(&models[key].layout, Box::new(Walks::new(&models[key], &target, draws)))
            }
            Source::Automatic(models) => {
                let (model, latest) = (&*models[key], converter.convert_latest(&target, key)?);
                drawn(model.layout(), Box::new(Automatic::new(model, &target, &latest, draws)?))
            }
            Source::Bootstrap(fit) if target.component == Component::Migration => {
                drawn(&fit.keys[key].layout, Box::new(Levels::new(fit, key, &target, draws)?))
            }
            Source::Bootstrap(fit) => {
                let latest = converter.convert_latest(&target, key)?;
                drawn(&fit.keys[key].layout, Box::new(Changes::new(fit, key, &target, &latest, draws)?))
            }
        };
        let values = vec![vec![0.0; size * L]; sexes.len()];
        Ok(Feed { target, converter, sexes, steps, trajectories, supply, values })
    }

    /// The women's values and the men's.
    pub fn values(&self) -> [&[f64]; 2] {
        let cells = self.target.size() * L;
        [&self.values[0][..cells], &self.values[self.values.len() - 1][..cells]]
    }

    /// Of a feed of mortality: the women's life expectancy at birth and the men's, which is NaN without men.
    pub fn life_expectancies(&self) -> [[f64; L]; 2] {
        let last = |values: &Vec<f64>| from_fn(|lane| values[values.len() - L + lane]);
        from_fn(|sex| self.values.get(sex).map_or([f64::NAN; L], last))
    }

    /// Whether a drawn rate has been held at its ceiling.
    pub fn has_capped(&self) -> bool {
        matches!(&self.supply, Supply::Drawn { path, .. } if path.has_capped())
    }

    /// Steps must come in order, and within a step the blocks.
    pub fn load(&mut self, step: usize, block: usize) -> Result<()> {
        match &mut self.supply {
            Supply::Fixed(timelines) if block == 0 => {
                for (values, timeline) in self.values.iter_mut().zip(timelines) {
                    let lanes = values.chunks_exact_mut(L).zip(timeline.of_step(step));
                    lanes.for_each(|(lanes, &value)| lanes.fill(value));
                }
            }
            Supply::Fixed(_) => {}
            Supply::Trajectories { first_key, timeline } => {
                let steps = Steps { start: self.steps.year(step), count: 1, ..self.steps };
                for lane in 0..L {
                    // The lanes beyond the last trajectory repeat it.
                    let key = *first_key + (block * L + lane).min(self.trajectories - 1);
                    for (values, &sex) in self.values.iter_mut().zip(self.sexes) {
                        let request = Request { key, sex, steps, size: values.len() / L };
                        build(&mut self.converter, timeline, &self.target, request)?;
                        write_lane(timeline.of_step(0), lane, values);
                    }
                }
            }
            Supply::Drawn { layout, path, one_date } => {
                let cells = self.target.size() * L;
                let write = |path: &mut dyn Path, series: usize, values: &mut [f64]| {
                    path.write(block, series, &mut values[..cells]);
                    if let Some(years) = path.life_expectancy(series) {
                        values[cells..].copy_from_slice(&years);
                    }
                };
                let (from, to) = (self.steps.year(step), self.steps.year(step + 1));
                let date_of = |year: i32| (year - layout.last_year) / layout.spacing;
                let mut reached = if step == 0 { 0 } else { date_of(from - 1) };
                let (first, last) = (date_of(from), date_of(to - 1));
                for date in first..=last {
                    (std::mem::replace(&mut reached, date)..date).for_each(|_| path.advance(block));
                    let begins = layout.last_year + date * layout.spacing;
                    let share =
                        f64::from(to.min(begins + layout.spacing) - from.max(begins)) / f64::from(to - from);
                    for (values, &sex) in self.values.iter_mut().zip(self.sexes) {
                        // A sex that a migration history lacks does not move.
                        let Some(series) = layout.sexes.iter().position(|own| own.unwrap_or(sex) == sex)
                        else {
                            continue;
                        };
                        if first == last {
                            write(path.as_mut(), series, values);
                            continue;
                        }
                        if date == first {
                            values.fill(0.0);
                        }
                        write(path.as_mut(), series, one_date);
                        values.iter_mut().zip(&*one_date).for_each(|(mean, value)| *mean += share * value);
                    }
                }
            }
        }
        Ok(())
    }
}

/// As [`Converter::build`], with life expectancy after the values where the request has room for it.
fn build(
    converter: &mut Converter,
    timeline: &mut Timeline,
    target: &Target,
    request: Request,
) -> Result<()> {
    timeline.build(target.schedules(), request, |schedule, values| {
        let (values, rest) = values.split_at_mut(target.size());
        converter.fill(target, schedule, values)?;
        if let [years] = rest {
            *years = converter.life_expectancy(target, schedule);
        }
        Ok(())
    })
}
