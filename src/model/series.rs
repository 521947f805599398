//! Time series as given, and their value at an instant or over a step.

use chrono::TimeDelta;

use super::Time;

/// Stamped values in rising time order. `NaN` switches the series off.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series {
    pub points: Vec<(Time, f64)>,
    /// Draw lines between the points instead of holding each value until the next.
    pub interpolate: bool,
    /// From the first stamp on, the series repeats with this period.
    pub period: Option<TimeDelta>,
    /// The second and later scenarios of a stochastic series, each with a value per point.
    pub further_scenarios: Vec<Vec<f64>>,
}

impl Series {
    /// A series that holds each value until the next stamp.
    pub fn steps(points: Vec<(Time, f64)>) -> Self {
        Self { points, ..Self::default() }
    }

    /// As [`super::Value::move_stamps`].
    pub fn move_stamps(&mut self, moved: impl Fn(Time) -> Time) {
        for row in move_rows(&mut self.points, moved) {
            self.further_scenarios.iter_mut().for_each(|scenario| _ = scenario.remove(row));
        }
    }

    /// The value at an instant. The first value holds before the first stamp, the last one after the last.
    pub fn at(&self, time: Time) -> f64 {
        self.piece(time).0
    }

    /// The time-weighted mean from `start` to `end`, over the part in which the series is on.
    pub fn mean(&self, start: Time, end: Time) -> f64 {
        let (mut time, mut mean, mut counted) = (start, f64::NAN, 0.0);
        while time < end {
            let (value, slope, lasts) = self.piece(time);
            let length = lasts.map_or(end - time, |lasts| lasts.min(end - time));
            let seconds = length.as_seconds_f64();
            let middle = value + slope * seconds / 2.0;
            if !middle.is_nan() {
                counted += seconds;
                // A running mean returns a constant to the last digit, which a sum would not.
                mean =
                    if mean.is_nan() || mean == middle { middle } else { mean + (middle - mean) * seconds / counted };
            }
            time += length;
        }
        mean
    }

    /// The straight piece that begins at `time`: its value, its slope per second, and how long it lasts.
    fn piece(&self, time: Time) -> (f64, f64, Option<TimeDelta>) {
        let Some(&(first, first_value)) = self.points.first() else {
            return (f64::NAN, 0.0, None);
        };
        if time < first {
            return (first_value, 0.0, Some(first - time));
        }
        let period = self.period.map(|period| period.num_milliseconds()).filter(|&period| period > 0);
        let (time, until_repeat) = match period {
            Some(period) => {
                let into = (time - first).num_milliseconds() % period;
                (first + TimeDelta::milliseconds(into), Some(TimeDelta::milliseconds(period - into)))
            }
            None => (time, None),
        };
        let next = self.points.partition_point(|&(stamp, _)| stamp <= time);
        let (stamp, value) = self.points[next - 1];
        let Some(&(next_stamp, next_value)) = self.points.get(next) else {
            return (value, 0.0, until_repeat);
        };
        let lasts = until_repeat.map_or(next_stamp - time, |until| until.min(next_stamp - time));
        let slope = (next_value - value) / (next_stamp - stamp).as_seconds_f64();
        if self.interpolate && slope.is_finite() {
            (value + slope * (time - stamp).as_seconds_f64(), slope, Some(lasts))
        } else {
            (value, 0.0, Some(lasts))
        }
    }
}

/// Returns the rows that gave way to the next one, the last first.
pub(super) fn move_rows<T>(rows: &mut Vec<(Time, T)>, moved: impl Fn(Time) -> Time) -> Vec<usize> {
    rows.iter_mut().for_each(|(time, _)| *time = moved(*time));
    let hidden: Vec<usize> =
        (1..rows.len()).rev().filter(|&row| rows[row - 1].0 == rows[row].0).map(|row| row - 1).collect();
    hidden.iter().for_each(|&row| drop(rows.remove(row)));
    hidden
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hour(number: i64) -> Time {
        Time::default() + TimeDelta::hours(number)
    }

    #[test]
    fn a_series_fills_backwards_holds_and_repeats() {
        let series =
            Series { period: Some(TimeDelta::hours(4)), ..Series::steps(vec![(hour(2), 10.0), (hour(3), 30.0)]) };
        assert_eq!([0, 2, 3, 5, 6, 7].map(|number| series.at(hour(number))), [10.0, 10.0, 30.0, 30.0, 10.0, 30.0]);
        assert_eq!(series.mean(hour(4), hour(8)), 25.0);
    }

    #[test]
    fn an_interpolated_series_averages_to_its_midpoint() {
        let series = Series { interpolate: true, ..Series::steps(vec![(hour(0), 0.0), (hour(4), 3600.0)]) };
        assert_eq!(series.at(hour(1)), 900.0);
        assert_eq!(series.mean(hour(1), hour(3)), 1800.0);
        assert_eq!(series.at(hour(9)), 3600.0);
    }

    #[test]
    fn the_mean_skips_time_in_which_the_series_is_off() {
        let series = Series::steps(vec![(hour(0), 8.0), (hour(1), f64::NAN)]);
        assert_eq!(series.mean(hour(0), hour(2)), 8.0);
        assert!(series.mean(hour(1), hour(2)).is_nan());
    }
}
