//! LTM's time stamps, and ISO weeks.

use chrono::{Datelike, NaiveDate, TimeDelta, Weekday};

use crate::format::stamp;
use crate::model::Time;

/// Stamps in this year repeat every year. It begins on a Monday.
pub const CYCLIC_YEAR: i32 = 1703;
pub const WEEK: TimeDelta = TimeDelta::weeks(1);
pub const CYCLE: TimeDelta = TimeDelta::weeks(52);

/// `2031-03-03T00:00:00Z`, `2031-W10-1T00:00` cut short anywhere, `2031`, or `W10`.
pub fn parse(text: &str) -> Option<Time> {
    let number = |digits: &str, length: usize| {
        (digits.len() == length && digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| digits.parse::<u32>().ok())?
    };
    if text.ends_with(['T', ':', '-']) {
        return None;
    }
    let (year, rest) = match (text.strip_prefix('W'), text.split_once("-W")) {
        (Some(rest), _) => (CYCLIC_YEAR, rest),
        (None, Some((year, rest))) => (number(year, 4)? as i32, rest),
        (None, None) => return number(text, 4).map(|year| year_start(year as i32)).or_else(|| stamp::from_text(text)),
    };
    let (date, clock) = rest.split_once('T').unwrap_or((rest, "00"));
    let (week, day) = date.split_once('-').unwrap_or((date, "1"));
    let day = Weekday::try_from(number(day, 1)?.checked_sub(1)? as u8).ok()?;
    let date = NaiveDate::from_isoywd_opt(year, number(week, 2)?, day)?;
    stamp::from_text(&format!("{date}T{clock}"))
}

pub fn iso_year(time: Time) -> i32 {
    time.iso_week().year()
}

/// The Monday of week 1.
pub fn year_start(year: i32) -> Time {
    NaiveDate::from_isoywd_opt(year, 1, Weekday::Mon).unwrap_or_default().into()
}

pub fn monday(time: Time) -> Time {
    Time::from(time.date()) - TimeDelta::days(time.weekday().num_days_from_monday().into())
}

/// The Mondays from that of `start` on, before `end`.
pub fn mondays(start: Time, end: Time) -> impl Iterator<Item = Time> {
    std::iter::successors(Some(monday(start)), |&time| Some(time + WEEK)).take_while(move |&time| time < end)
}

pub fn is_cyclic(time: Time) -> bool {
    time.year() == CYCLIC_YEAR
}

/// The same time of the year that repeats. Week 53 has none.
pub fn in_cycle(time: Time) -> Option<Time> {
    let into_year = time - year_start(iso_year(time));
    (into_year < CYCLE).then(|| year_start(CYCLIC_YEAR) + into_year)
}

/// Lays one cyclic year out over the years from the one before `start` to that of `end`. The last value before a
/// week 53 lasts through it.
pub fn repeat<T: Clone>(cycle: &[(Time, T)], start: Time, end: Time) -> Vec<(Time, T)> {
    let in_year = |year: i32| {
        let shift = year_start(year) - year_start(CYCLIC_YEAR);
        cycle.iter().map(move |(time, value)| (*time + shift, value.clone()))
    };
    (iso_year(start) - 1..=iso_year(end)).flat_map(in_year).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_its_time() {
        for (text, expected) in [
            ("2031-03-03T00:00:00Z", "20310303"),
            ("2031-W10", "20310303"),
            ("2031-W10-1", "20310303"),
            ("2031-W10-2T06", "2031030406"),
            ("2031-W10-7T06:30", "203103090630"),
            ("2031", "20301230"),
            ("2026-W53", "20261228"),
            ("W02", "17030108"),
        ] {
            assert_eq!(parse(text), stamp::from_digits(expected), "{text}");
        }
    }

    #[test]
    fn malformed_stamps_are_refused() {
        for text in
            ["12031-W10", "2031-W100", "2031-W", "2031-W10-1T", "2031-W10-1T00:", "2031-W10x", "2031-W53", "W53", "W00"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
