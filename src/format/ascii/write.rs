//! A case as ASCII: SHOP's own blocks wherever they say the same, and marked comments where SHOP has none.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display, Formatter};

use chrono::{Datelike, Timelike};

use super::blocks::is_keyword;
use super::clock;
use super::layouts::{Column, layout};
use crate::catalog::{DataType, Kind};
use crate::format::coerce::constant;
use crate::format::intake::{rivals, role_word};
use crate::format::number::Exact;
use crate::format::quoted::{Quoted, is_invisible};
use crate::format::view::{Case, Field, Item, Joint};
use crate::format::{MARK, spelling};
use crate::model::{Curve, Series, Time, TimeUnit, Value};

pub fn write(case: &Case) -> String {
    Ascii { case, units: Units::new(case) }.to_string()
}

/// Only the series, each as a TXY block.
pub fn write_series(case: &Case) -> String {
    Results(case).to_string()
}

struct Results<'a>(&'a Case<'a>);

impl Display for Results<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        clock::write(out, self.0.clock)?;
        for (type_name, item, field, points) in self.0.series() {
            writeln!(out, "{} {} {}", type_name.to_uppercase(), field.name, Name(item.name))?;
            series(out, points, None, units(field).1)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The units that can go by plant and number, which also connects them.
#[derive(Default)]
struct Units<'a> {
    addresses: HashMap<(Kind, &'a str), String>,
    counts: HashMap<(Kind, &'a str), usize>,
}

impl<'a> Units<'a> {
    fn new(case: &Case<'a>) -> Self {
        let mut units = Self::default();
        for kind in [Kind::Generator, Kind::Pump, Kind::NeedleCombination] {
            let Some((owner_kind, _)) = spelling::unit_owner(kind) else { continue };
            let mut joined: HashMap<&str, Vec<&str>> = HashMap::new();
            for (unit, owner) in
                case.connections.iter().flat_map(|joint| [(joint.from, joint.to), (joint.to, joint.from)])
            {
                if unit.type_name == kind.name() && owner.type_name == owner_kind.name() {
                    joined.entry(owner.name).or_default().push(unit.name);
                }
            }
            let mut named: HashMap<&str, Vec<&str>> = HashMap::new();
            for item in case.objects.get(kind.name()).into_iter().flatten() {
                if let Some((owner, _)) = spelling::unit_parts(kind, item.name) {
                    named.entry(owner).or_default().push(item.name);
                }
            }
            for (owner, names) in joined {
                units.counts.insert((kind, owner), names.len());
                // Reading must give the same connections in the same order.
                if named.get(owner) == Some(&names) {
                    let prefix = units.address(Some(owner_kind), owner);
                    let numbered =
                        names.into_iter().filter_map(|name| Some((name, spelling::unit_parts(kind, name)?.1)));
                    units.addresses.extend(numbered.map(|(name, number)| ((kind, name), format!("{prefix} {number}"))));
                }
            }
        }
        units
    }

    fn address(&self, kind: Option<Kind>, name: &str) -> String {
        let by_number = kind.and_then(|kind| self.addresses.get(&(kind, name)));
        by_number.cloned().unwrap_or_else(|| Name(name).to_string())
    }

    fn implies(&self, Joint { from, to, role, .. }: &Joint) -> bool {
        Kind::find(from.type_name).is_some_and(|kind| {
            self.addresses.contains_key(&(kind, from.name))
                && role_word(*role).is_none()
                && spelling::unit_owner(kind).is_some_and(|(owner, _)| owner.name() == to.type_name)
                && spelling::unit_parts(kind, from.name).is_some_and(|(owner, _)| owner == to.name)
        })
    }
}

struct Ascii<'a> {
    case: &'a Case<'a>,
    units: Units<'a>,
}

impl Display for Ascii<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        clock::write(out, self.case.clock)?;
        if let Some((horizon, resolution)) = &self.case.time {
            writeln!(out, "OPTIMIZATION time\n{} {}\n", Digits(horizon.start), Digits(horizon.end))?;
            writeln!(out, "OPTIMIZATION time_resolution")?;
            series(out, resolution, Some(horizon.unit), &horizon.unit.name().to_uppercase())?;
            writeln!(out)?;
        }
        for (type_name, items) in &self.case.objects {
            items.iter().try_for_each(|item| self.object(out, type_name, item))?;
        }
        self.connections(out)?;
        for command in &self.case.commands {
            let needs_quotes = command.starts_with('"') || command.ends_with(';') || command.contains(is_invisible);
            let text = if needs_quotes { Quoted(command).to_string() } else { command.to_string() };
            writeln!(out, "{MARK} command {text}")?;
        }
        Ok(())
    }
}

impl Ascii<'_> {
    fn object(&self, out: &mut Formatter, type_name: &str, item: &Item) -> fmt::Result {
        let kind = Kind::find(type_name);
        let keyword =
            if kind == Some(Kind::NeedleCombination) { "NEEDLE_COMB".into() } else { type_name.to_uppercase() };
        let address = match kind {
            Some(Kind::GlobalSettings) => String::new(),
            _ => format!(" {}", self.units.address(kind, item.name)),
        };
        let (body, mut written) = kind.and_then(|kind| self.attributes(kind, item)).unwrap_or_default();
        if !written.is_empty() {
            writeln!(out, "{keyword} attributes{address}\n{body}")?;
        } else if kind != Some(Kind::GlobalSettings) || item.fields.is_empty() {
            writeln!(out, "{keyword} declaration{address}\n")?;
        }
        for field in &item.fields {
            if !written.insert(field.name) {
                continue;
            }
            if kind.is_some_and(|kind| rivals(kind, field.name).any(|rival| written.contains(rival))) {
                writeln!(out, "{MARK} also")?;
            }
            block(out, &format!("{keyword} {}{address}", field.name), field)?;
        }
        Ok(())
    }

    /// The body of an `attributes` block and the attributes in it, if the object has all that the block gives.
    fn attributes<'i>(&self, kind: Kind, item: &Item) -> Option<(String, HashSet<&'i str>)> {
        let value = |name: &str| item.fields.iter().find(|field| field.name == name).map(|field| &*field.value);
        let start = self.case.time.as_ref().map(|(horizon, _)| horizon.start).unwrap_or_default();
        let cell = |name: &str| match value(name)? {
            Value::Int(number) => (number.unsigned_abs() < 1 << 50).then(|| number.to_string()),
            Value::Txy(series) if !matches!(series.points[..], [(time, _)] if time == start) => None,
            // SHOP may want an integer here, such as for the area.
            other => constant(other).map(|number| Exact(number).to_string().trim_end_matches(".0").to_owned()),
        };
        let losses = |name: &str| match value(name)? {
            Value::DoubleArray(losses) if !losses.is_empty() => Some(losses),
            _ => None,
        };
        let count = |unit: Kind| self.units.counts.get(&(unit, item.name)).copied().unwrap_or(0);
        let (mut body, mut written) = (String::new(), HashSet::new());
        for &line in layout(kind)? {
            let mut cells = Vec::new();
            for &column in line {
                cells.push(match (column, column.label()) {
                    (Column::Optional(name), _) if cell(name).is_none() => break,
                    (Column::Attribute(name) | Column::Optional(name), _) => {
                        written.insert(name);
                        cell(name)?
                    }
                    (_, "generators") => count(Kind::Generator).to_string(),
                    (_, "pumps") => count(Kind::Pump).to_string(),
                    (_, "main_segments") => losses("main_loss")?.len().to_string(),
                    (_, "penstocks") => losses("penstock_loss")?.len().to_string(),
                    (_, "inputs") => "2".to_owned(),
                    (_, "parallel_gates" | "bid_area") => "1".to_owned(),
                    _ => "0".to_owned(),
                });
            }
            let labels: Vec<_> = line[..cells.len()].iter().map(|column| column.label()).collect();
            body += &format!("# {}\n{}\n", labels.join(" "), cells.join(" "));
        }
        for name in ["main_loss", "penstock_loss"].into_iter().filter(|_| kind == Kind::Plant) {
            body += &format!("# {name}\n{}\n", spaced(losses(name)?.iter().copied().map(Exact)));
            written.insert(name);
        }
        Some((body, written))
    }

    fn connections(&self, out: &mut Formatter) -> fmt::Result {
        // A junction's inputs need numbers only if they are not in order.
        let mut inputs: HashMap<_, (i64, bool)> = HashMap::new();
        for joint in &self.case.connections {
            let (count, needs_numbers) = inputs.entry((joint.to.type_name, joint.to.name)).or_default();
            *needs_numbers |= joint.order != Some(*count);
            *count += 1;
        }
        for joint in self.case.connections.iter().filter(|joint| !self.units.implies(joint)) {
            let Joint { from, to, .. } = joint;
            let (to_word, role) = match role_word(joint.role) {
                Some(role) if to.type_name == Kind::Gate.name() => (role, None),
                role => (to.type_name, role),
            };
            let types = format!("{}/{to_word}", from.type_name).to_uppercase();
            write!(out, "CONNECT {types} {} {}", Name(from.name), Name(to.name))?;
            if let Some(order) = joint.order.filter(|_| inputs[&(to.type_name, to.name)].1) {
                write!(out, " {}", order + 1)?;
            }
            writeln!(out, "{}", role.map(|role| format!(" {}", role.to_uppercase())).unwrap_or_default())?;
        }
        Ok(())
    }
}

fn units(field: &Field) -> (&'static str, &'static str) {
    let usable = |unit: &'static str| if unit.is_empty() || unit.contains(' ') { "NO_UNIT" } else { unit };
    let (x, y) = field.attribute.map_or(("", ""), |attribute| (attribute.x_unit, attribute.y_unit));
    (usable(x), usable(y))
}

fn spaced(items: impl Iterator<Item: Display>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

/// An attribute in the generic form of its type.
fn block(out: &mut Formatter, header: &str, field: &Field) -> fmt::Result {
    let data_type = field.value.data_type();
    let is_empty = match &*field.value {
        Value::IntArray(items) => items.is_empty(),
        Value::DoubleArray(items) => items.is_empty(),
        Value::XyArray(items) => items.is_empty(),
        _ => false,
    };
    let evident = matches!(data_type, DataType::Int | DataType::Double | DataType::Xy | DataType::Txy);
    if is_empty || (field.attribute.is_none() && !evident) {
        writeln!(out, "{MARK} type {}", data_type.name())?;
    }
    writeln!(out, "{header}")?;
    let units = units(field);
    match &*field.value {
        Value::Int(number) => writeln!(out, "{number}"),
        Value::Double(number) => writeln!(out, "{}", Exact(*number)),
        Value::String(text) => writeln!(out, "{}", Name(text).in_body()),
        Value::IntArray(numbers) => writeln!(out, "{}", spaced(numbers.iter())),
        Value::DoubleArray(numbers) => writeln!(out, "{}", spaced(numbers.iter().copied().map(Exact))),
        Value::StringArray(texts) => texts.iter().try_for_each(|text| writeln!(out, "{}", Name(text).in_body())),
        Value::Sy(pairs) => {
            pairs.iter().try_for_each(|(name, y)| writeln!(out, "{} {}", Name(name).in_body(), Exact(*y)))
        }
        Value::Xy(curve) => table(out, curve, units),
        Value::XyArray(curves) => {
            // SHOP repeats the header, but then a second table with the same reference would replace the first.
            let repeats = field.attribute.is_some() && Curve::have_distinct_references(curves);
            let also = if field.name == "water_value_input" { format!("{MARK} also\n") } else { String::new() };
            curves.iter().enumerate().try_for_each(|(index, curve)| {
                if repeats && index > 0 {
                    writeln!(out, "\n{also}{header}")?;
                }
                table(out, curve, units)
            })
        }
        Value::Xyt(tables) => {
            writeln!(out, "{}", tables.len())?;
            tables.iter().try_for_each(|(time, curve)| {
                writeln!(out, "{}", Digits(*time)).and_then(|()| table(out, curve, units))
            })
        }
        Value::Txy(points) => series(out, points, None, units.1),
    }?;
    writeln!(out)
}

fn table(out: &mut Formatter, curve: &Curve, (x_unit, y_unit): (&str, &str)) -> fmt::Result {
    writeln!(out, "0 0 {} {} {x_unit} {y_unit}", Exact(curve.reference), curve.x.len())?;
    curve.x.iter().zip(&curve.y).try_for_each(|(&x, &y)| writeln!(out, "{} {}", Exact(x), Exact(y)))
}

fn series(out: &mut Formatter, series: &Series, unit: Option<TimeUnit>, y_unit: &str) -> fmt::Result {
    let seconds = series.period.map_or(0.0, |period| period.as_seconds_f64());
    let whole = [TimeUnit::Hour, TimeUnit::Minute].into_iter().find(|unit| seconds % unit.seconds() == 0.0);
    let unit = unit.or(whole).unwrap_or(TimeUnit::Second);
    let start = Digits(series.points.first().map(|&(time, _)| time).unwrap_or_default());
    let (unit_name, period) = (unit.name().to_uppercase(), seconds / unit.seconds());
    let data_type = if series.interpolate { 0 } else { -1 };
    writeln!(out, "0 0 {start} {unit_name} {period} {data_type} {y_unit} {}", series.points.len())?;
    for (index, &(time, value)) in series.points.iter().enumerate() {
        write!(out, "{} {}", Digits(time), Exact(value))?;
        series.further_scenarios.iter().try_for_each(|scenario| write!(out, " {}", Exact(scenario[index])))?;
        writeln!(out)?;
    }
    Ok(())
}

pub struct Digits(pub Time);

impl Display for Digits {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(time) = self;
        write!(out, "{:04}{:02}{:02}{:02}", time.year(), time.month(), time.day(), time.hour())?;
        write!(out, "{:02}{:02}{:03}", time.minute(), time.second(), time.nanosecond() / 1_000_000)
    }
}

/// A name, in quotes if it would not read back as itself.
struct Name<'a>(&'a str);

impl Name<'_> {
    /// At the start of a line, it must not look like a header or the end of a list either.
    fn in_body(self) -> String {
        let plain = self.0.starts_with(char::is_alphabetic) && !is_keyword(self.0);
        if plain { self.to_string() } else { Quoted(self.0).to_string() }
    }
}

impl Display for Name<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(name) = *self;
        let odd_number =
            name.parse::<f64>().is_ok() && !name.parse::<i32>().is_ok_and(|number| number.to_string() == name);
        let odd_character = name.contains(|character| matches!(character, ' ' | ';' | '"') || is_invisible(character));
        if name.is_empty() || name.starts_with('#') || odd_number || odd_character {
            Quoted(name).fmt(out)
        } else {
            out.write_str(name)
        }
    }
}
