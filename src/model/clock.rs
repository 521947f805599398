//! How the times of a model relate to the wall clock, where its stamps name their zone.
//!
//! Every [`Time`] in a model is at one offset from UTC, so that a difference is always the time that passes.

use std::fmt;

use chrono::{FixedOffset, TimeDelta};

use super::Time;

#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    /// The offset of the model's times, which the wall clock has too until its first change.
    pub offset: FixedOffset,
    /// When the wall clock is set, as a time of the model, and its offset from then on.
    pub changes: Vec<(Time, FixedOffset)>,
}

impl Clock {
    /// How far a clock at this offset is ahead of the model's times.
    pub fn lead(&self, offset: FixedOffset) -> TimeDelta {
        TimeDelta::seconds((offset.local_minus_utc() - self.offset.local_minus_utc()).into())
    }

    pub fn offset_at(&self, time: Time) -> FixedOffset {
        self.changes.iter().rfind(|&&(from, _)| from <= time).map_or(self.offset, |&(_, offset)| offset)
    }

    /// The time at which the wall clock first shows `shown`, or jumps past it.
    pub fn time_of(&self, shown: Time) -> Time {
        let mut time = shown;
        for &(from, offset) in &self.changes {
            if time >= from {
                time = (shown - self.lead(offset)).max(from);
            }
        }
        time
    }
}

/// A time as it is written: what the wall clock shows, and its offset if the clock changes.
#[derive(Clone, Copy)]
pub struct Stamp {
    pub shown: Time,
    pub offset: Option<FixedOffset>,
}

impl Stamp {
    pub fn new(time: Time, clock: Option<&Clock>) -> Self {
        match clock.filter(|clock| !clock.changes.is_empty()) {
            Some(clock) => {
                let offset = clock.offset_at(time);
                Self { shown: time + clock.lead(offset), offset: Some(offset) }
            }
            None => Self { shown: time, offset: None },
        }
    }
}

/// `2031-10-26 02:00:00+01:00`. The alternate form has a `T` for the space.
impl fmt::Display for Stamp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if formatter.alternate() { 'T' } else { ' ' };
        write!(formatter, "{}{separator}{}", self.shown.date(), self.shown.time())?;
        self.offset.map_or(Ok(()), |offset| write!(formatter, "{offset}"))
    }
}
