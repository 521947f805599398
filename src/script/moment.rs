//! A time as a command gives it.

use chrono::TimeDelta;

use super::arguments::Word;
use crate::diagnostic::Diagnostic;
use crate::model::{Model, Time};

#[derive(Clone, Copy, Debug)]
pub enum Moment {
    At(Time),
    AfterStart(TimeDelta),
}

impl Moment {
    /// `30h` after the start, `2031-05-06T08:00` cut short anywhere after the day, or the same as bare digits.
    pub fn parse(word: &Word) -> Result<Self, Diagnostic> {
        let hours = word.text.strip_suffix(['h', 'H']).and_then(|hours| hours.parse::<f64>().ok());
        if let Some(hours) = hours.filter(|hours| (0.0..1e6).contains(hours)) {
            return Ok(Self::AfterStart(TimeDelta::seconds((hours * 3600.0).round() as i64)));
        }
        let digits = word.text.replace(['-', ':', 'T', ' '], "");
        let whole = [8, 10, 12, 14].contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        let time = Time::parse_from_str(&format!("{digits:0<14}"), "%Y%m%d%H%M%S").ok().filter(|_| whole);
        time.map(Self::At).ok_or_else(|| {
            word.error(format!("expected a time, found `{}`", word.text))
                .help("write `2031-05-06T08:00`, or `8h` for eight hours after the start")
        })
    }

    pub fn time(self, model: &Model, start: Time) -> Time {
        match self {
            Self::At(shown) => model.time_of(shown),
            Self::AfterStart(delta) => start.checked_add_signed(delta).unwrap_or(Time::MAX),
        }
    }
}
