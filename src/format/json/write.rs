//! A case in SHOP's JSON layout, one attribute or connection to a line.

use std::fmt::{self, Display, Formatter};

use crate::format::intake::role_word;
use crate::format::number::Exact;
use crate::format::quoted::Quoted;
use crate::format::repeat::Layout;
use crate::format::spelling::is_identifier;
use crate::format::view::{Case, Item, Joint};
use crate::model::{Curve, Series, Stamp, Value};

pub fn write(case: &Case) -> String {
    Json(case).to_string()
}

struct Json<'a>(&'a Case<'a>);

impl Display for Json<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(case) = self;
        writeln!(out, "{{")?;
        if let Some((horizon, resolution)) = &case.time {
            writeln!(out, "  \"time\": {{\n    \"start_time\": {},", Moment(case.stamp(horizon.start)))?;
            writeln!(
                out,
                "    \"end_time\": {},\n    \"time_unit\": \"{}\",",
                Moment(case.stamp(horizon.end)),
                horizon.unit.name()
            )?;
            write!(out, "    \"time_resolution\": ")?;
            series(out, resolution, case)?;
            writeln!(out, "\n  }},")?;
        }
        write!(out, "  \"model\": ")?;
        lines(out, MAP, 1, &case.objects, |out, (type_name, items)| {
            write!(out, "{}: ", Quoted(type_name))?;
            lines(out, MAP, 2, items, |out, item| object(out, item, case))
        })?;
        write!(out, ",\n  \"connections\": ")?;
        lines(out, LIST, 1, &case.connections, connection)?;
        write!(out, ",\n  \"commands\": ")?;
        let commands = case.commands.iter().map(|text| words(text)).filter(|words| !words.is_empty());
        lines(out, LIST, 1, commands, |out, words| command(out, &words))?;
        writeln!(out, "\n}}")
    }
}

const MAP: [char; 2] = ['{', '}'];
const LIST: [char; 2] = ['[', ']'];

/// Items in brackets, each on its own line.
fn lines<T>(
    out: &mut Formatter,
    [open, close]: [char; 2],
    depth: usize,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Formatter, T) -> fmt::Result,
) -> fmt::Result {
    let (indent, mut separator) = ("  ".repeat(depth), "");
    write!(out, "{open}")?;
    for item in items {
        write!(out, "{separator}\n{indent}  ")?;
        write(out, item)?;
        separator = ",";
    }
    if separator.is_empty() { write!(out, "{close}") } else { write!(out, "\n{indent}{close}") }
}

/// Items in brackets on one line.
fn inline<T>(
    out: &mut Formatter,
    [open, close]: [char; 2],
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Formatter, T) -> fmt::Result,
) -> fmt::Result {
    write!(out, "{open}")?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_str(if index > 0 { ", " } else { "" })?;
        write(out, item)?;
    }
    write!(out, "{close}")
}

fn list(out: &mut Formatter, items: impl IntoIterator<Item: Display>) -> fmt::Result {
    inline(out, LIST, items, |out, item| item.fmt(out))
}

fn object(out: &mut Formatter, item: &Item, case: &Case) -> fmt::Result {
    write!(out, "{}: ", Quoted(item.name))?;
    lines(out, MAP, 3, &item.fields, |out, field| {
        write!(out, "{}: ", Quoted(field.name))?;
        value(out, &field.value, case)
    })
}

fn value(out: &mut Formatter, value: &Value, case: &Case) -> fmt::Result {
    match value {
        Value::Int(number) => number.fmt(out),
        Value::Double(number) => Float(*number).fmt(out),
        Value::String(text) => Quoted(text).fmt(out),
        Value::IntArray(numbers) => list(out, numbers),
        Value::DoubleArray(numbers) => list(out, numbers.iter().copied().map(Float)),
        Value::StringArray(texts) => list(out, texts.iter().map(|text| Quoted(text))),
        Value::Xy(table) => curve(out, table, true),
        Value::XyArray(tables) if Curve::have_distinct_references(tables) => inline(out, MAP, tables, |out, table| {
            write!(out, "\"{}\": ", Exact(table.reference)).and_then(|()| curve(out, table, false))
        }),
        Value::XyArray(tables) => inline(out, LIST, tables, |out, table| curve(out, table, true)),
        Value::Xyt(tables) => inline(out, MAP, tables, |out, (time, table)| {
            write!(out, "{}: ", Moment(case.stamp(*time))).and_then(|()| curve(out, table, true))
        }),
        Value::Sy(pairs) => {
            write!(out, "{{\"s_values\": ")?;
            list(out, pairs.iter().map(|(name, _)| Quoted(name)))?;
            write!(out, ", \"y_values\": ")?;
            list(out, pairs.iter().map(|&(_, number)| Float(number)))?;
            write!(out, "}}")
        }
        Value::Txy(points) => series(out, points, case),
    }
}

fn curve(out: &mut Formatter, curve: &Curve, with_reference: bool) -> fmt::Result {
    write!(out, "{{")?;
    if with_reference && curve.reference != 0.0 {
        write!(out, "\"ref\": {}, ", Float(curve.reference))?;
    }
    write!(out, "\"x_values\": ")?;
    list(out, curve.x.iter().copied().map(Float))?;
    write!(out, ", \"y_values\": ")?;
    list(out, curve.y.iter().copied().map(Float))?;
    write!(out, "}}")
}

fn series(out: &mut Formatter, series: &Series, case: &Case) -> fmt::Result {
    let layout = Layout::new(series, case.end());
    let series = layout.unrolled.as_ref().unwrap_or(series);
    write!(out, "{{\"timestamps\": ")?;
    list(out, series.points.iter().map(|&(time, _)| Moment(case.stamp(time))))?;
    write!(out, ", \"values\": [")?;
    list(out, series.points.iter().map(|&(_, number)| Float(number)))?;
    for scenario in &series.further_scenarios {
        write!(out, ", ")?;
        list(out, scenario.iter().copied().map(Float))?;
    }
    write!(out, "]")?;
    if let Some(period) = layout.period {
        write!(out, ", \"period_seconds\": {}", period.as_seconds_f64())?;
    }
    write!(out, "{}}}", if layout.interpolate { ", \"interpolate\": true" } else { "" })
}

fn connection(out: &mut Formatter, joint: &Joint) -> fmt::Result {
    write!(out, "{{")?;
    for (side, end) in [("from", joint.from), ("to", joint.to)] {
        write!(out, "\"{side}\": {}, \"{side}_type\": {}, ", Quoted(end.name), Quoted(end.type_name))?;
    }
    match role_word(joint.role) {
        Some(role) => write!(out, "\"relation_type\": \"connection_{role}\"")?,
        None => write!(out, "\"relation_type\": \"default\"")?,
    }
    write!(out, ", \"relation_direction\": \"both\"")?;
    joint.order.map_or(Ok(()), |order| write!(out, ", \"order\": {order}"))?;
    write!(out, "}}")
}

/// The words of a command line up to its comment. Quoted words keep their quotes.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut in_quotes) = (vec![String::new()], false);
    for character in line.chars() {
        in_quotes ^= character == '"';
        match words.last_mut() {
            _ if character == '#' && !in_quotes => break,
            Some(word) if in_quotes || !character.is_whitespace() => word.push(character),
            // `/ on` means `/on`.
            Some(word) if word == "/" => {}
            _ => words.push(String::new()),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

fn command(out: &mut Formatter, words: &[String]) -> fmt::Result {
    let (name, rest) = words.split_at(if words.get(1).is_some_and(|word| is_identifier(word)) { 2 } else { 1 });
    let is_option = |word: &&String| word.strip_prefix('/').is_some_and(is_identifier);
    let (options, values): (Vec<_>, Vec<_>) = rest.iter().partition(is_option);
    write!(out, "{{\"command\": {}, \"options\": ", Quoted(&name.join(" ")))?;
    list(out, options.iter().map(|option| Quoted(&option[1..])))?;
    write!(out, ", \"values\": ")?;
    list(out, values.iter().map(|value| Quoted(value.trim_matches('"'))))?;
    write!(out, "}}")
}

struct Float(f64);

impl Display for Float {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_finite() { Exact(self.0).fmt(out) } else { out.write_str("null") }
    }
}

/// SHOP writes `Z` after a wall-clock time.
struct Moment(Stamp);

impl Display for Moment {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "\"{:#}{}\"", self.0, if self.0.offset.is_none() { "Z" } else { "" })
    }
}
