//! Numbers, times and tables as people read them.

use std::fmt;

use crate::catalog::Attribute;
pub use crate::diagnostic::printable;
use crate::model::{Clock, Stamp, Time};

/// A name cut to `length` characters. The middle goes, because names often differ only at the end.
pub fn abbreviated(name: &str, length: usize) -> String {
    let mut characters: Vec<char> = printable(name).chars().collect();
    if characters.len() > length {
        characters.splice(length / 2..characters.len() - (length - 1) / 2, ['…']);
    }
    characters.into_iter().collect()
}

/// A number with fixed decimals, and no sign on a zero.
pub fn fixed(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    match text.strip_prefix('-') {
        Some(zero) if zero.bytes().all(|byte| matches!(byte, b'0' | b'.')) => zero.to_owned(),
        _ => text,
    }
}

pub fn money(amount: f64) -> String {
    fixed(amount, 2)
}

/// Six significant digits, without trailing zeros.
pub fn short(number: f64) -> String {
    if number.abs() < 1e-10 {
        return "0".to_owned();
    }
    let text = fixed(number, (5.0 - number.abs().log10().floor()).clamp(0.0, 12.0) as usize);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

pub fn stamp(time: Time) -> String {
    let text = time.format("%Y-%m-%d %H:%M:%S").to_string();
    text.strip_suffix(":00").unwrap_or(&text).to_owned()
}

/// As [`stamp`], by the wall clock and with its offset if that changes.
pub fn local_stamp(time: Time, clock: Option<&Clock>) -> String {
    let Stamp { shown, offset } = Stamp::new(time, clock);
    stamp(shown) + &offset.map(|offset| offset.to_string()).unwrap_or_default()
}

/// "1 step" or "3 steps".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn unit_of(attribute: &Attribute) -> String {
    match (attribute.x_unit, attribute.y_unit) {
        ("", unit) => unit.to_owned(),
        (x, "") => format!("by {x}"),
        (x, y) => format!("{y} by {x}"),
    }
}

/// Columns of text. One that holds only numbers is aligned to the right.
pub struct Table<const COLUMNS: usize> {
    header: [String; COLUMNS],
    rows: Vec<[String; COLUMNS]>,
}

impl<const COLUMNS: usize> Table<COLUMNS> {
    pub fn new(header: [&str; COLUMNS]) -> Self {
        Self { header: header.map(printable), rows: Vec::new() }
    }

    pub fn rows(mut self, rows: impl IntoIterator<Item = [String; COLUMNS]>) -> Self {
        self.rows.extend(rows.into_iter().map(|row| row.map(|cell| printable(&cell))));
        self
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| row[column].is_empty() || row[column].replace('\u{202f}', "").parse::<f64>().is_ok())
    }

    pub fn html(&self) -> String {
        let classes: [_; COLUMNS] =
            std::array::from_fn(|column| if self.is_numeric(column) { " class=\"number\"" } else { "" });
        let line = |row: &[String; COLUMNS], tag: &str| {
            let cell = |(cell, class)| format!("<{tag}{class}>{}</{tag}>", html_escape::encode_text(cell));
            format!("<tr>{}</tr>\n", row.iter().zip(classes).map(cell).collect::<String>())
        };
        let body: String = self.rows.iter().map(|row| line(row, "td")).collect();
        format!("<table>\n{}{body}</table>\n", line(&self.header, "th"))
    }
}

impl<const COLUMNS: usize> fmt::Display for Table<COLUMNS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = || [&self.header].into_iter().chain(&self.rows);
        let layout: [_; COLUMNS] = std::array::from_fn(|column| {
            // The formatter refuses a width beyond 16 bits.
            (all().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200), self.is_numeric(column))
        });
        for row in all() {
            let pad = |(cell, (width, numeric)): (&String, (usize, bool))| {
                if numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") }
            };
            writeln!(formatter, "{}", row.iter().zip(layout).map(pad).collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_cut_to_what_a_reader_needs() {
        assert_eq!(
            [1234567.89, 12.3456789, 0.00012345678, -1e-13, 100.0].map(short),
            ["1234568", "12.3457", "0.000123457", "0", "100"]
        );
        assert_eq!([-0.001, -0.01].map(money), ["0.00", "-0.01"]);
    }
}
