//! Numbers as people and old programs write them, and as we do.

use std::fmt;

/// The decimal mark that a file's unambiguous numbers use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// A point, both marks, or no evidence.
    Point,
    Comma,
}

/// Why some text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    NotNumeric,
    Infinite,
    Ambiguous,
    SeveralMarks,
}

impl Flaw {
    pub fn help(self) -> Option<&'static str> {
        match self {
            Self::NotNumeric => None,
            Self::Infinite => Some("a number must be finite; NaN switches a series off"),
            Self::Ambiguous => Some(
                "the mark may set off decimals or thousands; use one decimal mark throughout the file, best a point, \
                 and no thousands separators",
            ),
            Self::SeveralMarks => Some("put spaces between values, and use no thousands separators"),
        }
    }
}

pub fn parse(text: &str, mark: DecimalMark) -> Result<f64, Flaw> {
    let number = match text.parse::<f64>() {
        Ok(_) if mark == DecimalMark::Comma && may_be_thousands(text, '.') => return Err(Flaw::Ambiguous),
        Ok(number) => number,
        Err(_) => parse_unusual(text, mark)?,
    };
    if number.is_infinite() { Err(Flaw::Infinite) } else { Ok(number) }
}

#[cold]
fn parse_unusual(text: &str, mark: DecimalMark) -> Result<f64, Flaw> {
    let text = text.trim_matches('"').trim().trim_end_matches(',').replace('\u{2212}', "-").to_ascii_lowercase();
    match text.trim_start_matches(['+', '-']) {
        ".nan" | "1.#qnan" | "1.#ind" => return Ok(f64::NAN),
        ".inf" | "1.#inf" => return Err(Flaw::Infinite),
        _ => {}
    }
    let mut plain = text.replace(',', ".").replace('d', "e");
    // Fortran drops the letter before an exponent of three digits.
    if let Some(sign) = plain.rfind(['+', '-'])
        && plain.len() == sign + 4
        && plain[..sign].contains('.')
        && !plain.contains('e')
    {
        plain.insert(sign, 'e');
    }
    let numeric = plain.bytes().all(|byte| byte.is_ascii_digit() || b"+-.e".contains(&byte));
    match plain.parse() {
        Ok(_) if may_be_thousands(&text, if mark == DecimalMark::Comma { '.' } else { ',' }) => Err(Flaw::Ambiguous),
        Ok(number) => Ok(number),
        Err(_) if numeric && plain.matches('.').count() > 1 => Err(Flaw::SeveralMarks),
        Err(_) => Err(Flaw::NotNumeric),
    }
}

/// Whether the text has the form `12,345`, with the given mark.
pub fn may_be_thousands(text: &str, mark: char) -> bool {
    text.trim_start_matches(['+', '-']).split_once(mark).is_some_and(|(whole, rest)| {
        let digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
        digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

/// The integer that a number such as `5122.000` stands for.
pub fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() < 9e15).then_some(number as i64)
}

/// Equality under which `NaN` equals itself.
pub fn same(one: f64, other: f64) -> bool {
    one == other || (one.is_nan() && other.is_nan())
}

/// Displays the shortest text that reads back as the same number, and that YAML 1.1 takes for a float.
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(number) = *self;
        if number == 0.0 || !number.is_finite() || (1e-4..1e16).contains(&number.abs()) {
            return write!(formatter, "{number:?}");
        }
        let text = format!("{number:e}");
        let (mantissa, exponent) = text.split_once('e').ok_or(fmt::Error)?;
        let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
        write!(formatter, "{mantissa}{}e{exponent:+03}", if mantissa.contains('.') { "" } else { ".0" })
    }
}

#[cfg(test)]
mod tests {
    use super::{DecimalMark::*, *};

    #[test]
    fn old_spellings_are_numbers() {
        for (text, number) in [("258.", 258.0), ("02", 2.0), ("1.5D+02", 150.0), ("0.25-002", 0.0025), ("−1,5", -1.5)]
        {
            assert_eq!(parse(text, Point), Ok(number), "{text}");
        }
    }

    #[test]
    fn a_possible_thousands_separator_needs_evidence() {
        assert_eq!(parse("1,250", Comma), Ok(1.25));
        assert_eq!(parse("0,250", Point), Ok(0.25));
        assert_eq!(parse("1,250", Point), Err(Flaw::Ambiguous));
        assert_eq!(parse("1.250", Comma), Err(Flaw::Ambiguous));
        assert_eq!(parse("1,250.5", Point), Err(Flaw::SeveralMarks));
        assert_eq!(parse("1e999", Point), Err(Flaw::Infinite));
    }

    #[test]
    fn written_numbers_have_a_point_and_a_signed_exponent() {
        assert_eq!([1e-5, 3.0, -2.5e20].map(|number| Exact(number).to_string()), ["1.0e-05", "3.0", "-2.5e+20"]);
    }
}
