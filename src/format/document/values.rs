//! Attribute values, read by their shape where the catalogue's type leaves room.

use super::Node;
use super::shape::Shapes;
use crate::catalog::DataType;
use crate::diagnostic::{Diagnostic, Severity};
use crate::format::coerce::described;
use crate::format::intake::{check_order, push_row};
use crate::format::{MARK, Parsed, repeat, stamp};
use crate::model::{Curve, Series, Time, Value};

const X: &[&str] = &["x", "x_values"];
const Y: &[&str] = &["y", "y_values"];
const NAMES: &[&str] = &["s", "s_values"];
const PERIOD: &[&str] = &["period_seconds"];
const INTERPOLATE: &[&str] = &["interpolate"];
const LABELS: &[&str] = &["name", "unit", "x_unit", "y_unit"];

impl Shapes<'_> {
    /// The value under `key`. It may still need coercing to the `wanted` type.
    pub fn value(&self, key: &Node, node: &Node, wanted: Option<DataType>) -> Parsed<Value> {
        let shape = match (wanted, shape_of(node)) {
            (None, shape) => shape,
            (Some(DataType::Xyt), DataType::Xy) => DataType::Xy,
            (Some(wanted @ (DataType::String | DataType::StringArray | DataType::Sy | DataType::Xyt)), _) => wanted,
            (_, DataType::String) => DataType::Double,
            (_, DataType::StringArray) => DataType::DoubleArray,
            (Some(DataType::XyArray), DataType::Txy) if node.map().is_some_and(<[_]>::is_empty) => DataType::XyArray,
            // Any map at all passes for numbers by name, so the wanted type gives the better message.
            (Some(DataType::Xy | DataType::XyArray), DataType::Sy) => DataType::Xy,
            (Some(DataType::Txy), DataType::Sy) => DataType::Txy,
            (Some(wanted), DataType::Sy) => return Err(self.expected(described(wanted), node)),
            (_, shape) => shape,
        };
        Ok(match shape {
            DataType::Int => Value::Int(integer(node).ok_or_else(|| self.expected("a whole number", node))?),
            DataType::Double if wanted == Some(DataType::Int) && node.is_any(&["true", "false"]) => {
                Value::Int(node.is_any(&["true"]).into())
            }
            DataType::Double => Value::Double(self.number(node)?),
            DataType::String => Value::String(self.text(node, "text")?.to_owned()),
            DataType::IntArray => Value::IntArray(node.items().iter().filter_map(integer).collect()),
            DataType::DoubleArray => Value::DoubleArray(self.numbers(node)?),
            DataType::StringArray => Value::StringArray(self.names(node)?),
            DataType::Xy => Value::Xy(self.curve(node, &[])?),
            DataType::XyArray => Value::XyArray(self.curves(node)?),
            DataType::Xyt => Value::Xyt(self.curves_by_time(node)?),
            DataType::Sy => Value::Sy(self.numbers_by_name(node)?),
            DataType::Txy => Value::Txy(self.series(key, node)?),
        })
    }

    /// The value of an attribute that the catalogue lacks. An odd shape is no reason to refuse the file.
    pub fn foreign_value(&self, key: &Node, node: &Node) -> Parsed<Value> {
        self.value(key, node, None).map_err(|error| {
            let message = format!("{} cannot be kept for conversion: {}", key.described(), error.message);
            Diagnostic { severity: Severity::Ignored, message, ..error }
        })
    }

    fn numbers(&self, node: &Node) -> Parsed<Vec<f64>> {
        node.items().iter().map(|item| self.number(item)).collect()
    }

    fn names(&self, node: &Node) -> Parsed<Vec<String>> {
        node.items().iter().map(|item| self.text(item, "a name").map(String::from)).collect()
    }

    fn same_length(
        &self,
        (one, length): (&str, usize),
        (other, other_length): (&str, usize),
        node: &Node,
    ) -> Parsed<()> {
        let message = || format!("expected as many {other} as {one}, found {other_length} and {length}");
        if length == other_length { Ok(()) } else { Err(Diagnostic::error(message()).at(&self.span(node))) }
    }

    fn curve(&self, node: &Node, more_labels: &[&str]) -> Parsed<Curve> {
        let [x, y, reference] = self.record(node, [X, Y, &["ref"]], &[LABELS, more_labels].concat())?;
        let (x, y) = (self.numbers(self.required(x, "x", node)?)?, self.numbers(self.required(y, "y", node)?)?);
        self.same_length(("x values", x.len()), ("y values", y.len()), node)?;
        Ok(Curve { reference: reference.map_or(Ok(0.0), |node| self.number(node))?, x, y })
    }

    fn curves(&self, node: &Node) -> Parsed<Vec<Curve>> {
        let by_reference =
            |(key, node): &(Node, Node)| Ok(Curve { reference: self.number(key)?, ..self.curve(node, &[])? });
        match node.map() {
            Some(pairs) => pairs.iter().map(by_reference).collect(),
            None => node.items().iter().map(|item| self.curve(item, &[])).collect(),
        }
    }

    fn curves_by_time(&self, node: &Node) -> Parsed<Vec<(Time, Curve)>> {
        const TIME: &[&str] = &["time", "t"];
        let pairs: Vec<(&Node, &Node)> = match node.list() {
            Some(items) => items.iter().map(|item| Ok((self.required(item.get(TIME), "time", item)?, item))).collect(),
            None => {
                self.map(node, "XY tables by time").map(|pairs| pairs.iter().map(|(key, node)| (key, node)).collect())
            }
        }?;
        let mut tables: Vec<(Time, Curve)> = Vec::new();
        for (time, key, node) in self.sorted(pairs)? {
            let (curve, last) = (self.curve(node, TIME)?, tables.last());
            let is_repeat = || last.is_some_and(|(_, last)| *last == curve);
            if check_order(last.map(|&(time, _)| time), time, is_repeat).map_err(|error| error.at(&self.span(key)))? {
                tables.push((time, curve));
            }
        }
        Ok(tables)
    }

    /// The keys of a map have no order, so they get that of their stamps.
    fn sorted<'n, 'a>(
        &self,
        pairs: impl IntoIterator<Item = (&'n Node<'a>, &'n Node<'a>)>,
    ) -> Parsed<Vec<(Time, &'n Node<'a>, &'n Node<'a>)>> {
        let mut rows =
            pairs.into_iter().map(|(key, node)| Ok((self.stamp(key)?, key, node))).collect::<Parsed<Vec<_>>>()?;
        rows.sort_by_key(|&(time, ..)| time);
        Ok(rows)
    }

    fn numbers_by_name(&self, node: &Node) -> Parsed<Vec<(String, f64)>> {
        if node.get(NAMES).and_then(Node::list).is_none() {
            let pair = |(key, node): &(Node, Node)| Ok((self.text(key, "a name")?.to_owned(), self.number(node)?));
            return self.unique(node, "numbers by name")?.iter().map(pair).collect();
        }
        let [names, y] = self.record(node, [NAMES, Y], LABELS)?;
        let (names, y) = (self.names(self.required(names, "s", node)?)?, self.numbers(self.required(y, "y", node)?)?);
        self.same_length(("names", names.len()), ("y values", y.len()), node)?;
        Ok(names.into_iter().zip(y).collect())
    }

    fn series(&self, key: &Node, node: &Node) -> Parsed<Series> {
        let mut series = if node.get(&["timestamps"]).is_some() { self.columns(node)? } else { self.rows(node)? };
        series.interpolate = match node.get(INTERPOLATE) {
            Some(flag) if !flag.is_any(&["true", "false"]) => return Err(self.expected("`true` or `false`", flag)),
            flag => flag.is_some_and(|flag| flag.is_any(&["true"])),
        };
        let period = |seconds: f64| stamp::duration(seconds).filter(|period| period.num_milliseconds() > 0);
        if let Some(seconds) = node.get(PERIOD) {
            let period = period(self.number(seconds)?).ok_or_else(|| self.expected("a period above 0", seconds))?;
            repeat::fold(&mut series, period);
            series.period = Some(period);
        } else if let Some(period) = self.marked_period(key).and_then(period) {
            // Stamps that someone has edited since count for more than a comment.
            series.period = repeat::fold(&mut series, period).then_some(period);
        }
        Ok(series)
    }

    fn marked_period(&self, key: &Node) -> Option<f64> {
        let rest = self.source.text().get(key.range.end..)?.strip_prefix(':')?.trim_start_matches(' ');
        rest.strip_prefix(MARK)?.lines().next()?.trim().strip_prefix(PERIOD[0])?.trim().parse().ok()
    }

    /// YAML's layout: a value, or a text with one per scenario, under each stamp.
    fn rows(&self, node: &Node) -> Parsed<Series> {
        let is_heading = |key: &Node| key.text().is_some_and(|text| text.trim_start().starts_with("Scenario"));
        let pairs = self.map(node, "a time series")?;
        let stochastic = pairs.iter().any(|(key, _)| is_heading(key));
        let stamped =
            pairs.iter().filter(|(key, _)| !(is_heading(key) || key.is_any(PERIOD) || key.is_any(INTERPOLATE)));
        let mut series = Series::default();
        for (time, key, node) in self.sorted(stamped.map(|(key, node)| (key, node)))? {
            let values = match node.text().filter(|_| stochastic) {
                Some(text) => text.split_whitespace().map(|word| self.number_in(word, node)).collect(),
                None => self.numbers(node),
            }?;
            push_row(&mut series, time, &values).map_err(|error| error.at(&self.span(key)))?;
        }
        Ok(series)
    }

    /// JSON's layout: a list of stamps, and a list of values for each scenario.
    fn columns(&self, node: &Node) -> Parsed<Series> {
        let [stamps, values, ..] = self.record(node, [&["timestamps"], &["values"], PERIOD, INTERPOLATE], LABELS)?;
        let stamps = self.list(self.required(stamps, "timestamps", node)?, "a list of stamps")?;
        let values = self.required(values, "values", node)?;
        let nested = values.items().first().is_some_and(|first| first.list().is_some());
        let lists = if nested { values.items() } else { std::slice::from_ref(values) };
        let mut scenarios = lists.iter().map(|list| self.numbers(list)).collect::<Parsed<Vec<_>>>()?;
        // One short list per stamp can only be a single scenario, written the other way round.
        if scenarios.len() == stamps.len() && scenarios.iter().all(|scenario| scenario.len() == 1) {
            scenarios = vec![scenarios.concat()];
        }
        for scenario in &scenarios {
            self.same_length(("timestamps", stamps.len()), ("values", scenario.len()), values)?;
        }
        let mut series = Series::default();
        for (index, stamp) in stamps.iter().enumerate() {
            let row: Vec<f64> = scenarios.iter().map(|scenario| scenario[index]).collect();
            push_row(&mut series, self.stamp(stamp)?, &row).map_err(|error| error.at(&self.span(stamp)))?;
        }
        Ok(series)
    }
}

fn integer(node: &Node) -> Option<i64> {
    node.text().filter(|_| !node.is_quoted())?.parse().ok()
}

/// The type that a node has by its looks alone.
fn shape_of(node: &Node) -> DataType {
    let is_number = |node: &Node| {
        let parses = |text: &str| text.parse::<f64>().is_ok() || text.eq_ignore_ascii_case(".nan");
        node.is_null() || (!node.is_quoted() && node.text().is_some_and(parses))
    };
    if let Some(items) = node.list() {
        return match items.first() {
            Some(first) if first.map().is_some() => DataType::XyArray,
            Some(_) if items.iter().all(|item| integer(item).is_some()) => DataType::IntArray,
            _ if items.iter().all(is_number) => DataType::DoubleArray,
            _ => DataType::StringArray,
        };
    }
    let Some(pairs) = node.map() else {
        return match integer(node) {
            Some(_) => DataType::Int,
            None if is_number(node) => DataType::Double,
            None => DataType::String,
        };
    };
    let dated = pairs.iter().any(|(key, _)| key.text().is_some_and(stamp::is_dated));
    match pairs.first() {
        _ if node.get(X).is_some() => DataType::Xy,
        Some((_, first)) if first.map().is_some() && dated => DataType::Xyt,
        Some((_, first)) if first.map().is_some() => DataType::XyArray,
        Some(_) if !dated && node.get(&["timestamps"]).is_none() => DataType::Sy,
        _ => DataType::Txy,
    }
}
