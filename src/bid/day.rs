//! The delivery day, and its periods.

use std::ops::Range;

use chrono::{NaiveTime, TimeDelta};

use crate::diagnostic::Diagnostic;
use crate::model::{Grid, Model, Time};

/// The lengths of a period in minutes, the longest first.
const PERIODS: [u32; 3] = [60, 30, 15];

pub struct Day {
    /// Its date, and the time at which it begins if that is not midnight.
    pub date: String,
    pub grid: Grid,
    pub steps: Range<usize>,
    /// Each with the step that it lies in.
    pub periods: Vec<(Range<Time>, usize)>,
}

impl Day {
    /// `start` is by the wall clock. Without it the day is the horizon's first whole one.
    /// Without a length, periods are as long as the steps allow.
    pub fn new(model: &Model, grid: Grid, start: Option<Time>, minutes: Option<u32>) -> Result<Self, Diagnostic> {
        let error = |text: String| Diagnostic::error(text).at(model.horizon.as_ref().and_then(|one| one.span.as_ref()));
        let boundaries = grid.boundaries();
        let (first, last) = (model.stamp(boundaries[0]), model.stamp(boundaries[grid.steps()]));
        let next_midnight = || (first.shown + TimeDelta::days(1) - TimeDelta::nanoseconds(1)).date().into();
        let start = start.unwrap_or_else(next_midnight);
        let date = if start.time() == NaiveTime::MIN { start.date().to_string() } else { start.to_string() };
        let day = model.time_of(start)..model.time_of(start + TimeDelta::days(1));
        if day.start < boundaries[0] || day.end > boundaries[grid.steps()] {
            return Err(error(format!("the horizon, {first} to {last}, does not hold all of the delivery day {date}")));
        }
        let (Ok(from), Ok(to)) = (boundaries.binary_search(&day.start), boundaries.binary_search(&day.end)) else {
            return Err(error(format!("the delivery day {date} begins or ends inside a step")));
        };
        let periods = |minutes: u32| {
            let length = TimeDelta::minutes(minutes.into());
            let starts = std::iter::successors(Some(day.start), |&start| Some(start + length));
            let period = |start: Time| {
                let step = boundaries.partition_point(|&boundary| boundary <= start) - 1;
                (start + length <= boundaries[step + 1]).then_some((start..start + length, step))
            };
            starts.take_while(|&start| start < day.end).map(period).collect::<Option<Vec<_>>>()
        };
        let Some(periods) = minutes.map_or_else(|| PERIODS.into_iter().find_map(periods), periods) else {
            let text = format!("a period of {} minutes would span several steps on {date}", minutes.unwrap_or(15));
            return Err(error(text).help("a period has one volume, so it must lie within one step"));
        };
        Ok(Self { date, steps: from..to, periods, grid })
    }

    pub fn times(&self) -> Range<Time> {
        self.grid.boundaries()[self.steps.start]..self.grid.boundaries()[self.steps.end]
    }

    /// The sum of value times hours, for a value in each of the day's steps.
    pub fn integral(&self, values: &[f64]) -> f64 {
        self.steps.clone().zip(values).map(|(step, value)| value * self.grid.hours(step)).sum()
    }

    pub fn mean(&self, values: &[f64]) -> f64 {
        self.integral(values) / self.steps.clone().map(|step| self.grid.hours(step)).sum::<f64>()
    }
}
