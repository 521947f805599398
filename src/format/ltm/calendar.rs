//! The periods of `global_settings`, and the horizon, steps and scenario that are taken from them.

use std::cell::Cell;
use std::ops::Range;

use chrono::{Datelike, TimeDelta};

use super::Options;
use super::field::{Field, Record};
use super::series::stamps;
use super::week::{self, CYCLE, WEEK};
use crate::diagnostic::Severity;
use crate::model::{Horizon, Series, Time, TimeUnit};

/// Series are laid out week by week over the whole period, so its length is bounded.
const MAX_YEARS: i64 = 200;

pub type Period = Range<Time>;

pub struct Calendar<'a> {
    pub horizon: Period,
    /// The simulation period, widened to hold the horizon. Series cover it, so a later file may move the horizon.
    pub window: Period,
    /// In seconds.
    pub longest_step: f64,
    pub history: Option<Period>,
    pub forecast: Option<Field<'a>>,
    /// Counted from 0.
    pub scenario: usize,
    is_chosen: bool,
    /// The most scenarios that any series has had.
    scenarios: Cell<usize>,
}

/// A Txy used as a switch: from its first stamp to its first zero. A lone stamp opens 52 weeks.
pub fn period(field: &Field) -> Option<Period> {
    let record = field.record()?;
    let times = stamps(&record.need("timestamps")?)?;
    let switches = match record.get("scenarios") {
        Some(scenarios) => scenarios.items()?.first().map_or(Some(Vec::new()), Field::numbers)?,
        None => Vec::new(),
    };
    let closing = if switches.is_empty() { Some(1) } else { switches.iter().position(|&switch| switch == 0.0) };
    let start = *times.first().or_else(|| field.fail("the period has no stamps"))?;
    if week::is_cyclic(start) {
        return field.fail("a period cannot repeat; expected stamps with a year");
    }
    let end = closing.and_then(|place| times.get(place)).copied().unwrap_or(start + CYCLE);
    if end <= start { field.fail("the period closes as it opens") } else { Some(start..end) }
}

impl<'a> Calendar<'a> {
    pub fn read(
        model: &Record<'a>,
        settings: Option<&Record<'a>>,
        options: &Options,
        earlier: Option<&Horizon>,
    ) -> Option<(Self, Horizon)> {
        let get = |key: &str| settings?.get(key);
        let place = settings.map_or(&model.field, |settings| &settings.field);
        let missing = |what: &str, options: &str| {
            let error = place.message(Severity::Error, format_args!("the required parameter {what} is missing"));
            place.file.report(error.help(format!("give it in `global_settings`, or use `read ltm {options} FILE`")));
        };
        let simulation = match get("simulation_period") {
            Some(field) => Some(period(&field)?),
            None => earlier.map(|horizon| horizon.start..horizon.end),
        };
        let Some(start) = options.start.or(simulation.as_ref().map(|period| period.start)) else {
            missing("`simulation_period`", "/start TIME /end TIME");
            return None;
        };
        let own_end = simulation.as_ref().map(|period| period.end).filter(|&end| end > start);
        let end = options.end.or(own_end).unwrap_or(start + CYCLE);
        let window = simulation.as_ref().map_or(start..end, |period| period.start.min(start)..period.end.max(end));
        if window.end - window.start > TimeDelta::days(366 * MAX_YEARS)
            || window.start.year() < 2
            || window.end.year() > 9998
        {
            return place.fail(format_args!("expected the horizon and the simulation period within {MAX_YEARS} years"));
        }
        if simulation.is_some_and(|period| period != window) && get("simulation_period").is_some() {
            place.say(
                Severity::Warning,
                "the horizon reaches outside `simulation_period`, for which the data were made",
            );
        }

        let span = Some(place.span());
        let mut horizon = Horizon { start, end, unit: TimeUnit::Hour, resolution: None, span };
        let seconds = match (options.step, get("timesteps_per_week"), get("intraweek_timesteps"), earlier) {
            (Some(hours), ..) => vec![(start, hours * 3600.0)],
            (_, Some(count), ..) => {
                let count =
                    count.number_that("a whole number above 0", |count| count >= 1.0 && count.fract() == 0.0)?;
                vec![(start, WEEK.as_seconds_f64() / count)]
            }
            (_, _, Some(pattern), _) => uneven_steps(&pattern, start..end)?,
            (.., Some(earlier)) => {
                horizon = Horizon { start, end, ..earlier.clone() };
                Vec::new()
            }
            _ if get("simulation_period").is_none() => vec![(start, 3600.0)],
            _ => {
                missing("`timesteps_per_week` or `intraweek_timesteps`", "/step HOURS");
                return None;
            }
        };
        if !seconds.is_empty() {
            let divides = |unit: &TimeUnit| seconds.iter().all(|step| step.1.round() % unit.seconds() == 0.0);
            horizon.unit = [TimeUnit::Hour, TimeUnit::Minute].into_iter().find(divides).unwrap_or(TimeUnit::Second);
            let lengths = seconds.iter().map(|&(time, length)| (time, length.round() / horizon.unit.seconds()));
            horizon.resolution = Some(Series::steps(lengths.collect()));
        }
        let grid = horizon.grid().map_err(|error| place.file.report(error)).ok()?;
        let calendar = Self {
            horizon: start..end,
            window,
            longest_step: (0..grid.steps()).map(|step| grid.hours(step) * 3600.0).fold(0.0, f64::max),
            history: get("historical_period").and_then(|field| period(&field)),
            forecast: get("forecast_period"),
            scenario: options.scenario.map_or(0, |number| number.saturating_sub(1)),
            is_chosen: options.scenario.is_some(),
            scenarios: Cell::new(1),
        };
        Some((calendar, horizon))
    }

    /// The place of the chosen scenario among those of a series. A lone one serves for all.
    pub fn choose(&self, count: usize, series: &Field) -> Option<usize> {
        self.scenarios.set(self.scenarios.get().max(count));
        match count {
            1 => Some(0),
            _ if self.scenario < count => Some(self.scenario),
            _ => series.fail(format_args!("there is no scenario {}; the series has {count}", self.scenario + 1)),
        }
    }

    pub fn finish(&self, model: &Record) {
        let count = self.scenarios.get();
        if self.scenario >= count {
            model.field.error(format_args!("there is no scenario {}; the model has {count}", self.scenario + 1));
        } else if count > 1 && !self.is_chosen {
            let note = model.field.message(Severity::Note, format_args!("the first of {count} scenarios is used"));
            model.field.file.report(note.help("`read ltm /scenario NUMBER FILE` chooses another"));
        }
    }
}

/// Each stamp begins a step, at that time of every week. Gives each step's start, and its length in seconds.
fn uneven_steps(pattern: &Field, horizon: Period) -> Option<Vec<(Time, f64)>> {
    const MAX_STEPS: usize = 1_000_000;
    let times = stamps(&pattern.record()?.need("timestamps")?)?;
    let mut offsets: Vec<TimeDelta> = times.iter().map(|&time| time - week::monday(time)).collect();
    offsets.push(TimeDelta::zero());
    offsets.sort();
    offsets.dedup();
    let all = week::mondays(horizon.start, horizon.end).flat_map(|monday| offsets.iter().map(move |&by| monday + by));
    let inner = all.filter(|&time| time > horizon.start && time < horizon.end).take(MAX_STEPS);
    let boundaries: Vec<Time> = [horizon.start].into_iter().chain(inner).chain([horizon.end]).collect();
    let mut steps: Vec<_> = boundaries.windows(2).map(|step| (step[0], (step[1] - step[0]).as_seconds_f64())).collect();
    steps.dedup_by_key(|step| step.1);
    Some(steps)
}
