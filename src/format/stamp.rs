//! Time stamps, in digits alone or with separators.

use chrono::{Datelike, FixedOffset, NaiveDate, TimeDelta};

use crate::model::{Stamp, Time};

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

/// What the wall clock shows, by a stamp of YAML or JSON.
pub fn from_text(text: &str) -> Option<Time> {
    parse(text).map(|stamp| stamp.shown)
}

/// A stamp of YAML or JSON, with its offset if it has one.
pub fn parse(text: &str) -> Option<Stamp> {
    let text = text.trim();
    if !is_dated(text) {
        return from_digits(text).filter(|_| text.len() >= 8).map(|shown| Stamp { shown, offset: None });
    }
    let (date, clock) = text.split_once([' ', 'T', 't']).unwrap_or((text, ""));
    let clock = clock.trim_start();
    let zone_marks: &[char] = if clock.contains(':') { &['Z', 'z', '+', ' ', '-'] } else { &['Z', 'z', '+', ' '] };
    let (clock, zone) = clock.split_at(clock.find(zone_marks).unwrap_or(clock.len()));
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, ""));
    let fields: Vec<&str> = date_fields(date)?.into_iter().chain(clock.split_terminator([':', '-'])).collect();
    let fits = fields[1..].iter().all(|field| (1..=2).contains(&field.len()));
    if !fits || fields.len() > 6 || (fields.len() < 6 && !fraction.is_empty()) {
        return None;
    }
    let mut digits: String = fields.iter().flat_map(|field| [if field.len() == 1 { "0" } else { "" }, field]).collect();
    digits.extend(fraction.chars().take(3));
    let offset = if zone.is_empty() { None } else { Some(offset(zone.trim())?) };
    Some(Stamp { shown: from_digits(&digits)?, offset })
}

/// Year, month and day. Only with points may the day come first: `06/05/2031` is May in Europe and June in America.
fn date_fields(date: &str) -> Option<[&str; 3]> {
    let separator = date.chars().find(|character| "-./".contains(*character))?;
    let mut fields = date.split(separator);
    match [fields.next()?, fields.next()?, fields.next()?] {
        _ if fields.next().is_some() => None,
        [year, month, day] if year.len() == 4 => Some([year, month, day]),
        [day, month, year] if year.len() == 4 && separator == '.' => Some([year, month, day]),
        _ => None,
    }
}

/// `Z`, `+02:00`, `+0200` or `+2`.
pub fn offset(zone: &str) -> Option<FixedOffset> {
    if zone.eq_ignore_ascii_case("z") {
        return FixedOffset::east_opt(0);
    }
    let size =
        zone.strip_prefix(['+', '-']).filter(|size| size.bytes().all(|byte| byte.is_ascii_digit() || byte == b':'))?;
    let (hours, minutes) = size.split_once(':').unwrap_or(if size.len() == 4 { size.split_at(2) } else { (size, "0") });
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?);
    let seconds = 3600 * i32::from(hours) + 60 * i32::from(minutes);
    FixedOffset::east_opt(if zone.starts_with('-') { -seconds } else { seconds })
}

/// Whether the text begins like `2031-`, or with a whole date in another spelling.
pub fn is_dated(text: &str) -> bool {
    let date = &text
        [..text.find(|character: char| !character.is_ascii_digit() && !"./".contains(character)).unwrap_or(text.len())];
    (date.len() == 4 && text[4..].starts_with('-') && !date.contains(['.', '/'])) || date_fields(date).is_some()
}

/// Whether a stamp names a zone other than UTC.
pub fn has_offset(text: &str) -> bool {
    parse(text).and_then(|stamp| stamp.offset).is_some_and(|offset| offset.local_minus_utc() != 0)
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
        for text in ["06.05.2031 09:30", "6.5.2031 9:30:00", "2031/05/06 09:30", "2031.05.06T09:30+0200"] {
            assert_eq!(from_text(text), expected, "{text}");
        }
        assert_eq!(from_digits("2031050524"), from_text("2031-05-06"));
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in [
            "20310229",
            "2031050625",
            "2031-05",
            "06/05/2031",
            "05.13.2031",
            "06.05.31",
            "2031-05-06 09:30 PM",
            "20310500",
        ] {
            assert_eq!(from_text(text), None, "{text}");
        }
    }
}
