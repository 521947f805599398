//! Writes out a periodic series for formats that have no period, and folds it up again.

use chrono::TimeDelta;

use super::number::same;
use super::stamp;
use crate::model::{Series, Time};

/// Beyond this, the repeats would swamp the file.
const MAX_POINTS: usize = 250_000;

/// Exporters give a period of about a year to say that a series does not repeat.
const NOMINAL_PERIOD: TimeDelta = TimeDelta::days(364);

/// How a series goes into YAML or JSON.
pub struct Layout {
    /// The points with their repeats to the end of the horizon, if there are any.
    pub unrolled: Option<Series>,
    pub period: Option<TimeDelta>,
    /// Whether the points alone mean the same, so that a reader may overlook the period.
    pub plain: bool,
    pub interpolate: bool,
}

impl Layout {
    pub fn new(series: &Series, end: Option<Time>) -> Self {
        let varies = series.points.len() > 1;
        let (period, interpolate) = (series.period.filter(|_| varies), series.interpolate && varies);
        let mut layout = Self { unrolled: None, period, plain: true, interpolate };
        if let Some(period) = period {
            let (first, last) = (series.points[0].0, series.points[series.points.len() - 1].0);
            let repeats = end.map_or(period < NOMINAL_PERIOD, |end| end - first >= period);
            let fits = last - first < period;
            if repeats && fits && !interpolate && series.further_scenarios.is_empty() {
                layout.unrolled = end.and_then(|end| unroll(&series.points, period, end)).map(Series::steps);
            }
            layout.plain = fits && (!repeats || layout.unrolled.is_some());
        }
        layout
    }
}

/// The points and their repeats up to and including `end`.
fn unroll(points: &[(Time, f64)], period: TimeDelta, end: Time) -> Option<Vec<(Time, f64)>> {
    let mut all = points.to_vec();
    while all.len() < MAX_POINTS {
        let (time, value) = all[all.len() - points.len()];
        match stamp::shifted(time, period).filter(|&time| time <= end) {
            Some(time) => all.push((time, value)),
            None => return Some(all),
        }
    }
    None
}

/// Takes off the stamps beyond the first period if they are its repeats, and says whether none are left.
pub fn fold(series: &mut Series, period: TimeDelta) -> bool {
    let (Some(&(first, _)), Some(&(last, _))) = (series.points.first(), series.points.last()) else {
        return true;
    };
    let inside = series.points.partition_point(|&(time, _)| time - first < period);
    if inside == series.points.len() {
        return true;
    }
    let agrees = |all: Vec<(Time, f64)>| {
        all.len() == series.points.len() && all.iter().zip(&series.points).all(|(a, b)| a.0 == b.0 && same(a.1, b.1))
    };
    let plain = !series.interpolate && series.further_scenarios.is_empty();
    let folds = plain && unroll(&series.points[..inside], period, last).is_some_and(agrees);
    if folds {
        series.points.truncate(inside);
    }
    folds
}
