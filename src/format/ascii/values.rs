//! The generic bodies: a single value, an array, XY tables and TXY series.

use chrono::{NaiveTime, TimeDelta};
use nom::Parser;

use super::body::Body;
use super::fields::{choice, count, field, integer, number, rest, stamp_of, time, word};
use super::lexer::Token;
use crate::catalog::DataType;
use crate::diagnostic::Diagnostic;
use crate::format::intake::{Axis, check_order, push_row};
use crate::format::{Parsed, number as numbers, stamp};
use crate::model::{Curve, Series, Time, Value};

/// Time units and their seconds.
pub const TIME_UNITS: &[(&str, f64)] = &[
    ("HOUR", 3600.0),
    ("MINUTE", 60.0),
    ("SECOND", 1.0),
    ("DAY", 86_400.0),
    ("WEEK", 604_800.0),
    ("HOURS", 3600.0),
    ("MINUTES", 60.0),
    ("SECONDS", 1.0),
    ("DAYS", 86_400.0),
    ("WEEKS", 604_800.0),
];

/// A series with what its first line says about units.
pub struct Txy<'a> {
    pub series: Series,
    pub unit_seconds: f64,
    pub y_unit: Token<'a>,
}

fn opens_table(line: &[Token]) -> bool {
    line.len() == 6 && !line[4].is_numeric()
}

fn opens_series(line: &[Token]) -> bool {
    line.len() == 8 && !line[3].is_numeric()
}

impl<'a> Body<'a> {
    /// The whole body, as the `wanted` type or as a shape that may be coerced to it. `start` is the horizon's.
    pub fn value(&mut self, wanted: Option<DataType>, start: Option<Time>) -> Parsed<Value> {
        let line = self.line();
        let lone_number = line.len() == 1 && line[0].is_numeric();
        Ok(match wanted {
            Some(DataType::String) => Value::String(self.text()?),
            Some(DataType::StringArray) => {
                Value::StringArray(self.names().iter().map(|name| name.name().into()).collect())
            }
            Some(DataType::Sy) => {
                Value::Sy(self.named_numbers()?.into_iter().map(|(name, y)| (name.name().into(), y)).collect())
            }
            _ if opens_series(line) => Value::Txy(self.series(start)?.series),
            _ if opens_table(line) => self.tables()?,
            Some(DataType::Xyt) => Value::Xyt(self.tables_by_time()?),
            Some(DataType::Txy) if !lone_number => Value::Txy(self.series(start)?.series),
            Some(DataType::Xy | DataType::XyArray) if !lone_number => self.tables()?,
            Some(DataType::Int) => Value::Int(self.row(|line| integer("a whole number")(line))?),
            Some(DataType::IntArray) => {
                Value::IntArray(self.array(|body| body.take(|line| integer("a whole number")(line)))?)
            }
            Some(DataType::DoubleArray) => {
                Value::DoubleArray(self.array(|body| body.take(|line| number("a number")(line)))?)
            }
            Some(_) => Value::Double(self.row(|line| number("a number")(line))?),
            None => self.foreign_value()?,
        })
    }

    /// A value of which only the looks are known.
    fn foreign_value(&mut self) -> Parsed<Value> {
        if self.line().iter().any(|token| token.is_quoted() || !token.is_numeric()) {
            return self.text().map(Value::String);
        }
        let mut probe = self.clone();
        probe.advance();
        probe.advance();
        if opens_table(probe.line()) {
            return self.tables_by_time().map(Value::Xyt);
        }
        let integers: Option<Vec<i64>> = self.clone().names().iter().map(|token| token.text.parse().ok()).collect();
        let numbers = self.all(|body| body.take(|line| number("a number")(line)))?;
        Ok(match (integers, &numbers[..]) {
            (Some(integers), [_]) => Value::Int(integers[0]),
            (Some(integers), _) => Value::IntArray(integers),
            (None, &[number]) => Value::Double(number),
            (None, _) => Value::DoubleArray(numbers),
        })
    }

    /// At least one item, and then items to the end of the block.
    fn all<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while !self.is_done() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Values with no count; but a lone first line that counts the fields of the only other line is one.
    fn array<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut probe = self.clone();
        if let Ok(stated @ 2..) = probe.row(|line| count("a count")(line))
            && probe.line().len() == stated
        {
            probe.advance();
            if probe.is_done() {
                self.advance();
            }
        }
        self.all(item)
    }

    fn text(&mut self) -> Parsed<String> {
        let mut words = Vec::new();
        let first = self.row(|line| (word("text"), rest(word("text"), |word| words.push(word))).parse(line))?.0;
        Ok(std::iter::once(first).chain(words).map(Token::name).collect::<Vec<_>>().join(" "))
    }

    /// Every field that is left.
    pub fn names(&mut self) -> Vec<Token<'a>> {
        let mut names = Vec::new();
        while !self.is_done() {
            names.extend(self.line());
            self.advance();
        }
        names
    }

    pub fn named_numbers(&mut self) -> Parsed<Vec<(Token<'a>, f64)>> {
        let mut rows = Vec::new();
        while !self.is_done() {
            rows.push(self.row(|line| (word("a name"), number("a number after the name")).parse(line))?);
        }
        Ok(rows)
    }

    fn tables(&mut self) -> Parsed<Value> {
        let mut curves = vec![self.table()?.0];
        while opens_table(self.line()) {
            curves.push(self.table()?.0);
        }
        Ok(if curves.len() == 1 { Value::Xy(curves.remove(0)) } else { Value::XyArray(curves) })
    }

    /// An XY table, and its y unit.
    pub fn table(&mut self) -> Parsed<(Curve, Token<'a>)> {
        let at = self.line().get(3).copied();
        let (_, _, reference, stated, x_unit, y_unit) = self.row(|line| {
            let id = number("an XY table's first line: id, number, reference, point count, x unit, y unit");
            (
                id,
                word("a number"),
                number("the reference"),
                count("the point count"),
                word("the x unit"),
                word("the y unit"),
            )
                .parse(line)
        })?;
        self.note_unit(Axis::X, x_unit);
        self.note_unit(Axis::Y, y_unit);
        let (mut curve, mut crowded) = (Curve { reference, ..Curve::default() }, None);
        // In a list of tables by time, a lone stamp opens the next one.
        while !(self.is_done()
            || opens_table(self.line())
            || matches!(self.line(), [lone] if lone.text.len() >= 6 && stamp_of(*lone).is_ok()))
        {
            if let Some(&third) = self.line().get(2) {
                crowded.get_or_insert(third);
            }
            self.row(|line| {
                let pair = |line| (number("an x value"), number("a y value")).parse(line);
                rest(pair, |(x, y)| {
                    curve.x.push(x);
                    curve.y.push(y);
                })(line)
            })?;
        }
        // Only the count can tell several points on a line from numbers with spaces in them.
        if let Some(third) = crowded.filter(|_| stated != curve.x.len()) {
            let error = Diagnostic::error(format!("expected the end of the line, found `{}`", third.text));
            return Err(error.at(&self.span(third)).help("a row holds one x and one y, without thousands separators"));
        }
        self.check_count(stated, curve.x.len(), "points", at.unwrap_or(y_unit))?;
        Ok((curve, y_unit))
    }

    pub fn tables_by_time(&mut self) -> Parsed<Vec<(Time, Curve)>> {
        let (stated, at) = self.count_line("the number of tables")?;
        let (mut tables, mut found) = (Vec::<(Time, Curve)>::new(), 0);
        while let Some(&first) = self.line().first() {
            let stamp = self.row(|line| time("the stamp of the next table")(line))?;
            let (curve, last) = (self.table()?.0, tables.last());
            found += 1;
            let is_repeat = || last.is_some_and(|(_, last)| *last == curve);
            if check_order(last.map(|&(time, _)| time), stamp, is_repeat)
                .map_err(|error| error.at(&self.span(first)))?
            {
                tables.push((stamp, curve));
            }
        }
        self.check_count(stated, found, "tables", at)?;
        Ok(tables)
    }

    /// A line that holds only a count, and the field itself.
    pub fn count_line(&mut self, expected: &'static str) -> Parsed<(usize, Token<'a>)> {
        self.row(|line| (nom::combinator::peek(count(expected)), word(expected)).parse(line))
    }

    /// A TXY series. `start` is the horizon's, from whose midnight relative stamps count.
    pub fn series(&mut self, start: Option<Time>) -> Parsed<Txy<'a>> {
        let at = self.line().get(7).copied();
        let (_, _, relative, unit_seconds, period, interpolate, y_unit, stated) = self.row(|line| {
            (
                number("a series' first line: id, number, start, time unit, period, data type, y unit, point count"),
                word("a number"),
                field("the start time", |token, _| {
                    if token.is("MIDNIGHT") { Ok(Some(token)) } else { stamp_of(token).map(|_| None) }
                }),
                choice("the time unit (SECOND, MINUTE, HOUR, DAY or WEEK)", TIME_UNITS),
                number("the period"),
                field("the data type (-1 holds each value, 0 interpolates)", |token, mark| {
                    super::fields::whole(token, mark)
                        .filter(|code| matches!(code, -1 | 0))
                        .map(|code| code == 0)
                        .ok_or(None)
                }),
                word("the y unit"),
                count("the point count"),
            )
                .parse(line)
        })?;
        self.note_unit(Axis::Y, y_unit);
        let period = stamp::duration(period * unit_seconds).filter(|&period| period > TimeDelta::zero());
        let mut series = Series { interpolate, period, ..Series::default() };
        let midnight = start.unwrap_or_default().date().and_time(NaiveTime::MIN);
        let (mut values, mut rows) = (Vec::new(), 0);
        while let Some(&first) = self.line().first().filter(|_| !opens_series(self.line())) {
            if let Some(&second_stamp) =
                self.line().get(2).filter(|token| token.text.len() >= 8 && stamp_of(**token).is_ok())
            {
                return Err(Diagnostic::error("expected one stamp to a line").at(&self.span(second_stamp)));
            }
            values.clear();
            let (stamp, value, ()) = self.row(|line| {
                let stamp = field("a stamp", |token, mark| match relative {
                    Some(_) if token.text.len() < 8 || stamp_of(token).is_err() => {
                        let units = numbers::parse(token.text, mark).ok();
                        let offset = units.and_then(|units| stamp::duration(units * unit_seconds));
                        offset.and_then(|offset| stamp::shifted(midnight, offset)).ok_or(None)
                    }
                    _ => stamp_of(token),
                });
                (stamp, number("a value after the stamp"), rest(number("a number"), |value| values.push(value)))
                    .parse(line)
            })?;
            values.insert(0, value);
            rows += 1;
            push_row(&mut series, stamp, &values).map_err(|error| error.at(&self.span(first)))?;
        }
        self.check_count(stated, rows, "points", at.unwrap_or(y_unit))?;
        if let Some(token) = relative.filter(|_| start.is_none() && series.points.len() > 1) {
            let error = Diagnostic::error("MIDNIGHT counts from the horizon's first day, but there is no horizon yet");
            return Err(error.at(&self.span(token)).help("read the file with `OPTIMIZATION time` first"));
        }
        Ok(Txy { series, unit_seconds, y_unit })
    }
}
