//! Inflow:  q(t) = the object's average x series(t) / the series' mean.

use std::cell::OnceCell;

use indexmap::IndexMap;

use super::calendar::{self, Calendar, Period};
use super::field::{Field, Named, Record};
use super::series::{self, Txy};
use super::week;
use crate::diagnostic::Severity;
use crate::model::Series;

/// A series in the window, and the mean by which it is divided.
struct Shape {
    series: Series,
    mean: f64,
}

/// `inflow_series` by name. Each is read when it is first used, since a file may hold many that are not.
pub struct Inflows<'a> {
    calendar: &'a Calendar<'a>,
    named: IndexMap<&'a str, (Named<'a>, OnceCell<Option<Shape>>)>,
}

impl<'a> Inflows<'a> {
    pub fn read(model: &Record<'a>, calendar: &'a Calendar<'a>) -> Self {
        let mut named = IndexMap::new();
        for entry in Named::list(model, "inflow_series") {
            entry.need("series");
            let (name, place) = (entry.name, entry.field.clone());
            if named.insert(name, (entry, OnceCell::new())).is_some() {
                place.error(format_args!("another inflow series is named `{name}`"));
            }
        }
        Self { calendar, named }
    }

    fn shape(&self, name: &Field) -> Option<&Shape> {
        let text = name.text()?;
        let Some((entry, shape)) = self.named.get(text) else {
            let error = name.message(Severity::Error, format_args!("`inflow_series` has no series `{text}`"));
            name.file.report(error.suggest(text, self.named.keys().copied()));
            return None;
        };
        shape.get_or_init(|| with_forecast(entry, self.calendar)).as_ref()
    }

    /// The named series as it is given.
    pub fn unscaled(&self, name: &Field) -> Option<Series> {
        Some(self.shape(name)?.series.clone())
    }

    /// The `regulated` or `unregulated` inflow of an object, in m3/s. `None` if it is zero.
    pub fn of(&self, object: &Record, kind: &str) -> Option<Series> {
        let average = object.need(&format!("average_{kind}_inflow")).and_then(|average| average.amount());
        let (own, name) = (object.get(&format!("{kind}_inflow")), object.get(&format!("{kind}_inflow_name")));
        let scaled = |shape: &Shape, place: &Field| {
            let average = average.filter(|&average| average > 0.0)?;
            if shape.mean <= 0.0 {
                place.say(Severity::Warning, format_args!("the series' mean is {}, so there is no inflow", shape.mean));
                return None;
            }
            Some(series::map(shape.series.clone(), |value| average * value / shape.mean))
        };
        match (own, name.filter(|name| name.node.text() != Some(""))) {
            (Some(_), Some(name)) => name.fail(format_args!("`{kind}_inflow` is given too; expected one of the two")),
            (Some(own), None) => scaled(&shape(&own, self.calendar)?, &own),
            (None, Some(name)) => scaled(self.shape(&name)?, &name),
            (None, None) => average.filter(|&average| average > 0.0).map(|average| self.calendar.constant(average)),
        }
    }
}

fn shape(field: &Field, calendar: &Calendar) -> Option<Shape> {
    let given = Txy::read(field)?;
    // A series that is dated in the simulation period says nothing about the historical one.
    let history =
        calendar.history.as_ref().filter(|history| given.extent().is_none_or(|(first, _)| first < history.end));
    Some(Shape { series: weather(&given, calendar)?, mean: given.mean(history.unwrap_or(&calendar.window)) })
}

fn with_forecast(entry: &Record, calendar: &Calendar) -> Option<Shape> {
    let (given, forecast, period) = (entry.get("series"), entry.get("forecast"), entry.get("forecast_period"));
    entry.finish();
    let mut shape = shape(&given?, calendar)?;
    let Some(forecast) = forecast else { return Some(shape) };
    let Some(period) = period.or_else(|| calendar.forecast.clone()) else {
        forecast.say(Severity::Ignored, "the forecast is not used, since there is no `forecast_period`");
        return Some(shape);
    };
    let (Period { start, end }, given) = (calendar::period(&period)?, Txy::read(&forecast)?);
    let forecast = calendar.series(given.points(calendar.choose(given.scenarios(), &forecast)?));
    let switch = Series::steps(vec![(start - week::WEEK, f64::NAN), (start, 1.0), (end, f64::NAN)]);
    let within = series::combine(&forecast, &switch, |value, on| value * on);
    let joined =
        series::combine(&shape.series, &within, |usual, foreseen| if foreseen.is_nan() { usual } else { foreseen });
    shape.series = calendar.series(joined.points);
    Some(shape)
}

/// A Txy of inflow. One that lies in the historical period is cut into weather years, week by week.
pub fn weather(given: &Txy, calendar: &Calendar) -> Option<Series> {
    let Period { start, end } = calendar.window;
    let is_past = |history: &&Period| {
        given.extent().is_some_and(|(first, last)| first < history.end && last > history.start && last < start)
    };
    let Some(history) = calendar.history.as_ref().filter(is_past) else { return given.steps(calendar) };
    // The fourth of January is always in week 1.
    let [first, after] = [history.start, history.end].map(|time| week::iso_year(time + chrono::TimeDelta::days(3)));
    let years = (after - first).max(1);
    let (scenario, skipped) = match given.scenarios() {
        1 => (0, calendar.choose(years as usize, &given.field)? as i32),
        count => (calendar.choose(count, &given.field)?, 0),
    };
    let (record, mut points) = (Series::steps(given.points(scenario)), Vec::new());
    for (count, year) in (week::iso_year(start)..=week::iso_year(end)).enumerate() {
        let (from, to) = (week::year_start(year), week::year_start(year + 1));
        let shift = from - week::year_start(first + (skipped + count as i32) % years);
        points.push((from, record.at(from - shift)));
        let later = &record.points[record.points.partition_point(|point| point.0 + shift <= from)..];
        points.extend(later.iter().map(|&(time, value)| (time + shift, value)).take_while(|point| point.0 < to));
    }
    Some(calendar.series(points))
}
