//! The planning period and its division into steps.

use chrono::TimeDelta;

use super::Series;
use crate::diagnostic::{Diagnostic, Span};

/// Wall-clock time with no zone, as in SHOP's files.
pub type Time = chrono::NaiveDateTime;

/// More than five years of quarter-hours.
const MAX_STEPS: usize = 200_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TimeUnit {
    Second,
    Minute,
    #[default]
    Hour,
}

impl TimeUnit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Second => "second",
            Self::Minute => "minute",
            Self::Hour => "hour",
        }
    }

    pub fn seconds(self) -> f64 {
        match self {
            Self::Second => 1.0,
            Self::Minute => 60.0,
            Self::Hour => 3600.0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Horizon {
    pub start: Time,
    /// The first instant after the period.
    pub end: Time,
    pub unit: TimeUnit,
    /// The length, in `unit`, of a step that starts at a given time. Without it a step is one `unit`.
    pub resolution: Option<Series>,
    pub span: Option<Span>,
}

impl Horizon {
    /// Lays out the steps. The last one is cut short at the end.
    pub fn grid(&self) -> Result<Grid, Diagnostic> {
        let error = |message: String| Diagnostic::error(message).at(&self.span);
        if self.end <= self.start {
            return Err(error(format!("the horizon ends at {}, which is not after its start", self.end)));
        }
        let mut boundaries = vec![self.start];
        let mut time = self.start;
        while time < self.end {
            let length = self.resolution.as_ref().map_or(1.0, |resolution| resolution.at(time));
            let seconds = (length * self.unit.seconds()).round();
            if seconds.is_nan() || seconds < 1.0 {
                return Err(error(format!("the step at {time} has length {length}; expected at least a second")));
            }
            if boundaries.len() > MAX_STEPS {
                return Err(error(format!("the horizon has more than {MAX_STEPS} steps")));
            }
            time += TimeDelta::try_seconds(seconds as i64).unwrap_or(TimeDelta::MAX).min(self.end - time);
            boundaries.push(time);
        }
        Ok(Grid { boundaries })
    }
}

/// The steps of a horizon. Step `t` runs from boundary `t` to boundary `t + 1`.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    boundaries: Vec<Time>,
}

impl Grid {
    pub fn steps(&self) -> usize {
        self.boundaries.len() - 1
    }

    pub fn boundaries(&self) -> &[Time] {
        &self.boundaries
    }

    pub fn hours(&self, step: usize) -> f64 {
        (self.boundaries[step + 1] - self.boundaries[step]).as_seconds_f64() / 3600.0
    }

    /// Hours from the start of the horizon to a boundary.
    pub fn elapsed_hours(&self, boundary: usize) -> f64 {
        (self.boundaries[boundary] - self.boundaries[0]).as_seconds_f64() / 3600.0
    }

    /// A series' mean in each step: what the optimiser sees of a price, an inflow or a limit.
    pub fn means(&self, series: &Series) -> Vec<f64> {
        self.boundaries.windows(2).map(|step| series.mean(step[0], step[1])).collect()
    }

    /// A series' value at the start of each step: what the optimiser sees of a flag or a code.
    pub fn starts(&self, series: &Series) -> Vec<f64> {
        self.boundaries[..self.steps()].iter().map(|&time| series.at(time)).collect()
    }

    /// Stamps one value per step, or one per boundary.
    pub fn series(&self, values: impl IntoIterator<Item = f64>) -> Series {
        Series::steps(self.boundaries.iter().copied().zip(values).collect())
    }
}
