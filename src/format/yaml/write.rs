//! A case in the layout of SHOP's own dumps, safe for YAML 1.1 and 1.2 readers alike.

use std::fmt::{self, Display, Formatter};

use crate::format::intake::role_word;
use crate::format::number::Exact;
use crate::format::repeat::Layout;
use crate::format::view::{Case, Joint};
use crate::format::{MARK, quoted::Quoted};
use crate::model::{Curve, Series, Value};

pub fn write(case: &Case) -> String {
    Yaml(case).to_string()
}

struct Yaml<'a>(&'a Case<'a>);

impl Display for Yaml<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(case) = self;
        if let Some((horizon, resolution)) = &case.time {
            writeln!(out, "time:\n  starttime: {}\n  endtime: {}", case.stamp(horizon.start), case.stamp(horizon.end))?;
            write!(out, "  timeunit: {}\n  timeresolution:", horizon.unit.name())?;
            series(out, resolution, case, "    ")?;
        }
        writeln!(out, "model:{}", if case.objects.is_empty() { " {}" } else { "" })?;
        for (type_name, items) in &case.objects {
            writeln!(out, "  {}:", Text(type_name))?;
            for item in items {
                writeln!(out, "    {}:{}", Text(item.name), if item.fields.is_empty() { " {}" } else { "" })?;
                for field in &item.fields {
                    write!(out, "      {}:", Text(field.name))?;
                    value(out, &field.value, case)?;
                }
            }
        }
        if !case.connections.is_empty() {
            writeln!(out, "connections:")?;
            case.connections.iter().try_for_each(|joint| connection(out, joint, case.compress_connection))?;
        }
        if !case.commands.is_empty() {
            write!(out, "commands:")?;
            list(out, case.commands.iter().map(|command| Text(command)), "  ")?;
        }
        Ok(())
    }
}

fn connection(out: &mut Formatter, joint: &Joint, compress: bool) -> fmt::Result {
    writeln!(out, "  - from: {}\n    to: {}", Text(joint.from.name), Text(joint.to.name))?;
    for (side, end) in [("from", joint.from), ("to", joint.to)] {
        if end.ambiguous || !compress {
            writeln!(out, "    {side}_type: {}", Text(end.type_name))?;
        }
    }
    if let Some(role) = role_word(joint.role).or((!compress).then_some("standard")) {
        writeln!(out, "    connection_type: connection_{role}")?;
    }
    joint.order.map_or(Ok(()), |order| writeln!(out, "    order: {order}"))
}

/// What follows the colon of an attribute.
fn value(out: &mut Formatter, value: &Value, case: &Case) -> fmt::Result {
    const INDENT: &str = "        ";
    const DEEPER: &str = "          ";
    match value {
        Value::Int(number) => writeln!(out, " {number}"),
        Value::Double(number) => writeln!(out, " {}", Float(*number)),
        Value::String(text) => writeln!(out, " {}", Text(text)),
        Value::IntArray(numbers) => list(out, numbers.iter(), INDENT),
        Value::DoubleArray(numbers) => list(out, numbers.iter().copied().map(Float), INDENT),
        Value::StringArray(texts) => list(out, texts.iter().map(|text| Text(text)), INDENT),
        Value::Xy(table) => {
            write!(out, "\n{INDENT}")?;
            curve(out, table, INDENT)
        }
        Value::XyArray(tables) => {
            writeln!(out, "{}", if tables.is_empty() { " []" } else { "" })?;
            tables.iter().try_for_each(|table| write!(out, "{INDENT}- ").and_then(|()| curve(out, table, DEEPER)))
        }
        Value::Xyt(tables) => {
            writeln!(out, "{}", if tables.is_empty() { " {}" } else { "" })?;
            tables.iter().try_for_each(|(time, table)| {
                write!(out, "{INDENT}{}:\n{DEEPER}", case.stamp(*time)).and_then(|()| curve(out, table, DEEPER))
            })
        }
        Value::Sy(pairs) => {
            write!(out, "\n{INDENT}s:")?;
            list(out, pairs.iter().map(|(name, _)| Text(name)), DEEPER)?;
            write!(out, "{INDENT}y:")?;
            list(out, pairs.iter().map(|&(_, number)| Float(number)), DEEPER)
        }
        Value::Txy(points) => series(out, points, case, INDENT),
    }
}

fn list(out: &mut Formatter, mut items: impl ExactSizeIterator<Item: Display>, indent: &str) -> fmt::Result {
    writeln!(out, "{}", if items.len() == 0 { " []" } else { "" })?;
    items.try_for_each(|item| writeln!(out, "{indent}- {item}"))
}

fn curve(out: &mut Formatter, curve: &Curve, indent: &str) -> fmt::Result {
    writeln!(out, "ref: {}", Float(curve.reference))?;
    let deeper = format!("{indent}  ");
    for (axis, numbers) in [("x", &curve.x), ("y", &curve.y)] {
        write!(out, "{indent}{axis}:")?;
        list(out, numbers.iter().copied().map(Float), &deeper)?;
    }
    Ok(())
}

fn series(out: &mut Formatter, series: &Series, case: &Case, indent: &str) -> fmt::Result {
    let layout = Layout::new(series, case.end());
    let series = layout.unrolled.as_ref().unwrap_or(series);
    match layout.period.map(|period| period.as_seconds_f64()) {
        Some(seconds) if layout.plain => writeln!(out, "  {MARK} period_seconds {seconds}")?,
        Some(seconds) => writeln!(out, "\n{indent}period_seconds: {seconds}")?,
        None => writeln!(out, "{}", if series.points.is_empty() { " {}" } else { "" })?,
    }
    if layout.interpolate {
        writeln!(out, "{indent}interpolate: true")?;
    }
    if series.further_scenarios.is_empty() {
        return series
            .points
            .iter()
            .try_for_each(|&(time, y)| writeln!(out, "{indent}{}: {}", case.stamp(time), Float(y)));
    }
    let numbers: Vec<String> = (1..=series.further_scenarios.len() + 1).map(|number| number.to_string()).collect();
    writeln!(out, "{indent}\"         Scenario #\": \"{}\"", numbers.join(" "))?;
    for (index, &(time, first)) in series.points.iter().enumerate() {
        write!(out, "{indent}\"{}\": \"{}", case.stamp(time), Exact(first))?;
        series.further_scenarios.iter().try_for_each(|scenario| write!(out, " {}", Exact(scenario[index])))?;
        writeln!(out, "\"")?;
    }
    Ok(())
}

struct Float(f64);

impl Display for Float {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            number if number.is_nan() => out.write_str(".nan"),
            f64::INFINITY => out.write_str(".inf"),
            f64::NEG_INFINITY => out.write_str("-.inf"),
            number => Exact(number).fmt(out),
        }
    }
}

/// Text, quoted unless no reader could take it for anything else.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const RESERVED: [&str; 12] =
            ["y", "n", "yes", "no", "on", "off", "true", "false", "null", "nan", "inf", "infinity"];
        let Self(text) = *self;
        let plain = text.starts_with(char::is_alphabetic)
            && !text.ends_with(' ')
            && text.chars().all(|character| character.is_alphanumeric() || "_-./() ".contains(character))
            && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(text));
        if plain { out.write_str(text) } else { Quoted(text).fmt(out) }
    }
}
