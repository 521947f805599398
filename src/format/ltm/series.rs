//! Txy and TxyLin, dated or cyclic, as series that hold each value until the next stamp.

use std::rc::Rc;

use chrono::TimeDelta;

use super::calendar::{Calendar, Period};
use super::external::{self, Rows};
use super::field::Field;
use super::week::{self, CYCLE, CYCLIC_YEAR, WEEK};
use crate::diagnostic::Severity;
use crate::format::number::same;
use crate::format::stamp;
use crate::model::{Series, Time};

pub const STAMP_FORMS: &str = "a time such as 2031-03-03T00:00:00Z, 2031-W10 or W10";

pub fn stamps(list: &Field) -> Option<Vec<Time>> {
    let times = list.list_of(STAMP_FORMS, |node| week::parse(node.text()?))?;
    if let Some(node) = list.node.find(&stamp::has_offset) {
        let text = format_args!("the zone of {} is left aside; stamps are wall-clock times", node.described());
        list.say(Severity::Warning, text);
    }
    check(&times, list).map(|()| times)
}

/// Stamps must rise, and be either all cyclic or all dated.
pub fn check(times: &[Time], place: &Field) -> Option<()> {
    let (cyclic, dated): (Vec<Time>, Vec<Time>) = times.iter().partition(|&&time| week::is_cyclic(time));
    if let (false, Some(other)) = (cyclic.is_empty(), dated.first()) {
        let text = format_args!("year {CYCLIC_YEAR}, which bare weeks stand for, is mixed with other years ({other})");
        let help = "a curve either repeats every year or is dated throughout";
        place.file.report(place.message(Severity::Error, text).help(help));
        return None;
    }
    if let Some(late) = cyclic.iter().find(|&&time| week::iso_year(time) != CYCLIC_YEAR) {
        return place.fail(format_args!("{late} is past the 52 weeks that can repeat"));
    }
    let falls = times.windows(2).find(|pair| pair[1] <= pair[0]);
    falls.map_or(Some(()), |pair| place.fail(format_args!("expected a stamp after {}, found {}", pair[0], pair[1])))
}

/// A Txy or a TxyLin as given.
#[derive(Clone)]
pub struct Txy<'a> {
    pub field: Field<'a>,
    /// A constant may have no stamps.
    rows: Rc<Rows>,
}

impl<'a> Txy<'a> {
    pub fn read(field: &Field<'a>) -> Option<Self> {
        let record = field.record()?;
        let (reference, times) = (record.get("external_reference"), record.get("timestamps"));
        let scenarios = if reference.is_some() { record.get("scenarios") } else { record.need("scenarios") };
        record.pass_over(&["name", "unit"]);
        record.finish();
        if let Some(reference) = reference {
            if scenarios.is_some_and(|scenarios| scenarios.node.list().is_none_or(|list| !list.is_empty())) {
                return field.fail("expected either `scenarios` or `external_reference`, not both");
            }
            let rows = external::read(&reference)?;
            return check(&rows.stamps, field).map(|()| Self { field: field.clone(), rows });
        }
        let (stamps, scenarios) = (times.map_or(Some(Vec::new()), |times| stamps(&times))?, scenarios?);
        let scenario = |list: &Field| match list.numbers()? {
            values if values.len() == stamps.len().max(1) => Some(values),
            values => list.fail(format_args!("found {} value(s) for {} stamp(s)", values.len(), stamps.len())),
        };
        let values: Vec<Vec<f64>> = scenarios.items()?.iter().map(scenario).collect::<Option<_>>()?;
        if values.is_empty() {
            return scenarios.fail("expected at least one scenario");
        }
        Some(Self { field: field.clone(), rows: Rc::new(Rows { stamps, scenarios: values }) })
    }

    /// One that has no negative values.
    pub fn amounts(field: &Field<'a>) -> Option<Self> {
        let series = Self::read(field)?;
        let negative = series.rows.scenarios.iter().flatten().find(|&&value| value < 0.0).copied();
        negative.map_or(Some(series), |value| field.fail(format_args!("expected zero or more, found {value}")))
    }

    /// A TxyLin.
    pub fn line(field: &Field<'a>) -> Option<Self> {
        let series = Self::amounts(field)?;
        if series.rows.stamps.len() < 2 {
            let error = field.message(Severity::Error, "a TxyLin needs at least two points, but this has one");
            field.file.report(error.help("for a constant, give the same value at `W01` and `W52`"));
            return None;
        }
        Some(series)
    }

    pub fn is_cyclic(&self) -> bool {
        self.rows.stamps.first().is_some_and(|&time| week::is_cyclic(time))
    }

    /// The first and the last stamp, if there are several and they are dated.
    pub fn extent(&self) -> Option<(Time, Time)> {
        match self.rows.stamps[..] {
            [first, .., last] if !self.is_cyclic() => Some((first, last)),
            _ => None,
        }
    }

    pub fn scenarios(&self) -> usize {
        self.rows.scenarios.len()
    }

    pub fn points(&self, scenario: usize) -> Vec<(Time, f64)> {
        let stamps = self.rows.stamps.iter().copied().chain([Time::default()]);
        stamps.zip(self.rows.scenarios[scenario].iter().copied()).collect()
    }

    /// The time-weighted mean of all scenarios over a period, or over the 52 weeks of a cyclic series.
    pub fn mean(&self, period: &Period) -> f64 {
        let year = week::year_start(CYCLIC_YEAR);
        let of_scenario = |scenario: usize| match self.points(scenario) {
            points if self.is_cyclic() => Series::steps(week::repeat(&points, year, year)).mean(year, year + CYCLE),
            points => Series::steps(points).mean(period.start, period.end),
        };
        (0..self.scenarios()).map(of_scenario).sum::<f64>() / self.scenarios() as f64
    }

    /// As a Txy.
    pub fn steps(&self, calendar: &Calendar) -> Option<Series> {
        let points = self.points(calendar.choose(self.scenarios(), &self.field)?);
        if let Some((first, _)) = self.extent().filter(|(first, _)| *first > calendar.horizon.start) {
            let text =
                format_args!("the series begins at {first}, after the horizon does; its first value holds until then");
            self.field.say(Severity::Warning, text);
        }
        Some(calendar.series(points))
    }

    /// The points of a dated line that lies within 52 weeks, at their times of the year that repeats.
    fn as_cycle(&self, points: &[(Time, f64)]) -> Option<Vec<(Time, f64)>> {
        self.extent().filter(|&(first, last)| last - first < CYCLE)?;
        let moved = points.iter().map(|&(time, value)| Some((week::in_cycle(time)?, value)));
        let mut cycle: Vec<(Time, f64)> = moved.collect::<Option<_>>()?;
        cycle.sort_by_key(|point| point.0);
        Some(cycle)
    }

    /// As a TxyLin: read off its lines on each Monday and at each of its points, and held until the next of those.
    /// Outside its dates, a line that lies within a year repeats like a cyclic one.
    pub fn lines(&self, calendar: &Calendar) -> Option<Series> {
        let points = self.points(calendar.choose(self.scenarios(), &self.field)?);
        let Period { start, end } = calendar.window;
        if self.is_cyclic() {
            return Some(calendar.series(sample_cycle(points)));
        }
        let cycle = self.as_cycle(&points);
        let mut samples = sample(points.clone(), &points, start..end);
        if let Some((cycle, (first, last))) = cycle.zip(self.extent()) {
            let dated = first..week::monday(last) + WEEK;
            samples.retain(|point| dated.contains(&point.0));
            let repeated = week::repeat(&sample_cycle(cycle), start, end);
            samples.extend(repeated.into_iter().filter(|point| !dated.contains(&point.0)));
            samples.sort_by_key(|point| point.0);
        }
        Some(calendar.series(samples))
    }

    /// As a TxyLin that binds the schedule, so that it matters where it ends.
    pub fn limit(&self, calendar: &Calendar) -> Option<Series> {
        let Period { start, end } = calendar.horizon;
        let falls_short = |&(first, last): &(Time, Time)| start < first || week::monday(last) + WEEK < end;
        if let Some((first, last)) = self.extent().filter(falls_short) {
            let repeats = self.as_cycle(&self.points(0)).is_some();
            let rest = if repeats { "it wraps round the year" } else { "its end values hold" };
            let text = format_args!("the curve runs from {first} to {last}; {rest} in the rest of the horizon");
            self.field
                .file
                .report(self.field.message(Severity::Warning, text).help("stamps such as `W17` repeat every year"));
        }
        self.lines(calendar)
    }
}

/// The values of the line through `line` at the times of `points`, and on each Monday of a period.
fn sample(line: Vec<(Time, f64)>, points: &[(Time, f64)], period: Period) -> Vec<(Time, f64)> {
    let mut times: Vec<Time> =
        points.iter().map(|point| point.0).chain(week::mondays(period.start, period.end)).collect();
    times.sort();
    times.dedup();
    let line = Series { interpolate: true, ..Series::steps(line) };
    times.into_iter().map(|time| (time, line.at(time))).collect()
}

/// The same over the year that repeats, with the last point joined to the first of the next year.
fn sample_cycle(points: Vec<(Time, f64)>) -> Vec<(Time, f64)> {
    let (first, last, year) = (points[0], points[points.len() - 1], week::year_start(CYCLIC_YEAR));
    let line = [&[(last.0 - CYCLE, last.1)], &points[..], &[(first.0 + CYCLE, first.1)]].concat();
    sample(line, &points, year..year + CYCLE)
}

impl Calendar<'_> {
    /// The values that hold in the window, repeated if they are cyclic. There must be at least one.
    pub fn lay_out<T: Clone>(&self, points: Vec<(Time, T)>, same: impl Fn(&T, &T) -> bool) -> Vec<(Time, T)> {
        let Period { start, end } = self.window;
        let mut points = if week::is_cyclic(points[0].0) { week::repeat(&points, start, end) } else { points };
        points.truncate(points.partition_point(|point| point.0 < end).max(1));
        points.drain(..points.partition_point(|point| point.0 <= start).saturating_sub(1));
        points[0].0 = start;
        points.dedup_by(|next, kept| same(&next.1, &kept.1));
        points
    }

    pub fn series(&self, points: Vec<(Time, f64)>) -> Series {
        Series::steps(self.lay_out(points, |one, other| same(*one, *other)))
    }

    pub fn constant(&self, value: f64) -> Series {
        Series::steps(vec![(self.window.start, value)])
    }

    /// The last instant of the horizon.
    pub fn last_instant(&self) -> Time {
        self.horizon.end - TimeDelta::milliseconds(1)
    }
}

pub fn map(mut series: Series, change: impl Fn(f64) -> f64) -> Series {
    series.points.iter_mut().for_each(|point| point.1 = change(point.1));
    series
}

pub fn combine(one: &Series, other: &Series, join: impl Fn(f64, f64) -> f64) -> Series {
    let mut times: Vec<Time> = one.points.iter().chain(&other.points).map(|point| point.0).collect();
    times.sort();
    let mut points: Vec<_> = times.into_iter().map(|time| (time, join(one.at(time), other.at(time)))).collect();
    points.dedup_by(|next, kept| same(next.1, kept.1));
    Series::steps(points)
}

/// Joins whichever series there are.
pub fn fold(all: impl IntoIterator<Item = Option<Series>>, join: fn(f64, f64) -> f64) -> Option<Series> {
    all.into_iter().flatten().reduce(|one, other| combine(&one, &other, join))
}
