//! Time stamps, in digits alone or with separators.

use chrono::{Datelike, NaiveDate, TimeDelta};

use crate::model::Time;

/// `yyyymmddhhmmssmmm`, cut short anywhere after the year.
pub fn from_digits(text: &str) -> Option<Time> {
    if !(4..=17).contains(&text.len()) || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut digits = [b'0'; 17];
    digits[..text.len()].copy_from_slice(text.as_bytes());
    let field =
        |from: usize, to: usize| digits[from..to].iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
    let from_one =
        |from: usize| if text.len() < from + 2 { field(from, from + 2).max(1) } else { field(from, from + 2) };
    let date = NaiveDate::from_ymd_opt(field(0, 4) as i32, from_one(4), from_one(6))?;
    match (field(8, 10), field(10, 12), field(12, 14), field(14, 17)) {
        (24, 0, 0, 0) => shifted(date.into(), TimeDelta::days(1)),
        (hour, minute, second, milli) => date.and_hms_milli_opt(hour, minute, second, milli),
    }
}

/// A stamp of YAML or JSON. A zone is left aside, as in SHOP: all times are wall-clock times.
pub fn from_text(text: &str) -> Option<Time> {
    let text = text.trim();
    if !is_dated(text) {
        return from_digits(text).filter(|_| text.len() >= 8);
    }
    let (date, clock) = text.split_once([' ', 'T', 't']).unwrap_or((text, ""));
    let clock = clock.trim_start();
    let zone_marks: &[char] = if clock.contains(':') { &['Z', 'z', '+', ' ', '-'] } else { &['Z', 'z', '+', ' '] };
    let (clock, zone) = clock.split_at(clock.find(zone_marks).unwrap_or(clock.len()));
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, ""));
    let is_zone = zone.chars().all(|character| character.is_ascii_digit() || "Zz+-: ".contains(character));
    let fields: Vec<&str> = date.split('-').chain(clock.split_terminator([':', '-'])).collect();
    let fits = date.matches('-').count() == 2 && fields[1..].iter().all(|field| (1..=2).contains(&field.len()));
    if !is_zone || !fits || fields.len() > 6 || (fields.len() < 6 && !fraction.is_empty()) {
        return None;
    }
    let mut digits: String = fields.iter().flat_map(|field| [if field.len() == 1 { "0" } else { "" }, field]).collect();
    digits.extend(fraction.chars().take(3));
    from_digits(&digits)
}

/// Whether the text begins like `2031-`.
pub fn is_dated(text: &str) -> bool {
    text.as_bytes().get(4) == Some(&b'-') && text.bytes().take(4).all(|byte| byte.is_ascii_digit())
}

/// Whether a stamp names a zone other than UTC.
pub fn has_offset(text: &str) -> bool {
    let offset = || text.split_once(':').and_then(|(_, rest)| rest.split_once(['+', '-']));
    is_dated(text) && offset().is_some_and(|(_, offset)| offset.contains(|digit| ('1'..='9').contains(&digit)))
}

/// A later or earlier time, if its year still has four digits.
pub fn shifted(time: Time, by: TimeDelta) -> Option<Time> {
    time.checked_add_signed(by).filter(|time| (0..=9999).contains(&time.year()))
}

/// A length of time, to the millisecond, if it is below ten thousand years.
pub fn duration(seconds: f64) -> Option<TimeDelta> {
    (seconds.abs() < 3e11).then(|| TimeDelta::milliseconds((seconds * 1000.0).round() as i64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_wall_clock_time() {
        let expected = NaiveDate::from_ymd_opt(2031, 5, 6).unwrap().and_hms_opt(9, 30, 0);
        for text in ["20310506093", "2031-05-06 09:30", "2031-5-6T9:30:00.000Z", "2031-05-06 09:30:00-02:00"] {
            assert_eq!(from_text(text), expected, "{text}");
        }
        assert_eq!(from_digits("2031050524"), from_text("2031-05-06"));
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in ["20310229", "2031050625", "2031-05", "06.05.2031", "2031-05-06 09:30 PM", "20310500"] {
            assert_eq!(from_text(text), None, "{text}");
        }
    }
}
