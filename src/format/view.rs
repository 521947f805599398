//! What a written case holds, and in which order, whatever the format.

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::IndexMap;

use super::intake::has_numbered_inputs;
use super::number::same;
use super::{WriteOptions, spelling};
use crate::catalog::{Attribute, Direction, Kind};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::{
    Clock, Connection, ForeignAttributes, Grid, Horizon, Model, Object, Role, Series, Stamp, Time, Value,
};

/// These lead a file, owners before their units. The other types follow by name.
const LEADING: [Kind; 5] = [Kind::Reservoir, Kind::Plant, Kind::Generator, Kind::Pump, Kind::NeedleCombination];

/// A reservoir's series that count at the step boundaries, not over the steps.
const AT_BOUNDARIES: [&str; 6] =
    ["schedule", "volume_schedule", "level_schedule", "schedule_flag", "upper_slack", "lower_slack"];

pub struct Case<'a> {
    /// The horizon, and the step lengths in its unit.
    pub time: Option<(&'a Horizon, Series)>,
    pub clock: Option<&'a Clock>,
    /// By type name.
    pub objects: IndexMap<&'a str, Vec<Item<'a>>>,
    pub connections: Vec<Joint<'a>>,
    pub commands: Vec<&'a str>,
    pub compress_connection: bool,
}

pub struct Item<'a> {
    pub name: &'a str,
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub name: &'a str,
    /// `None` for a foreign attribute.
    pub attribute: Option<&'static Attribute>,
    pub value: Cow<'a, Value>,
}

pub struct Joint<'a> {
    pub from: End<'a>,
    pub to: End<'a>,
    pub role: Role,
    /// For a junction's inputs: as given, or else counted from 0.
    pub order: Option<i64>,
}

#[derive(Clone, Copy)]
pub struct End<'a> {
    pub type_name: &'a str,
    pub name: &'a str,
    /// Another object has the same name.
    pub ambiguous: bool,
}

impl<'a> Case<'a> {
    pub fn new(model: &'a Model, options: &WriteOptions, diagnostics: &mut Diagnostics) -> Self {
        if options.input_only && options.output_only {
            diagnostics.push(Diagnostic::warning("input only and output only together leave no attribute to write"));
        }
        let mut entries = model.objects().flat_map(|(_, object)| object.entries());
        let solved = entries.any(|entry| entry.attribute.direction == Direction::Output && entry.span.is_none());
        let grid = model.horizon.as_ref().filter(|_| solved && !options.input_only).and_then(|time| time.grid().ok());

        let mut known: Vec<&Object> = model.objects().map(|(_, object)| object).collect();
        known.sort_by_key(|object| {
            (LEADING.iter().position(|&kind| kind == object.kind).unwrap_or(LEADING.len()), object.kind)
        });
        let known = known.into_iter().map(|object| (object.kind.name(), item(object, options, grid.as_ref())));
        let foreign = model.foreign.objects.iter().map(|((type_name, name), attributes)| {
            (type_name.as_str(), Item { name, fields: foreign_fields(attributes, options).collect() })
        });
        let mut objects: IndexMap<&str, Vec<Item>> = IndexMap::new();
        for (type_name, item) in known.chain(foreign) {
            let only_results = options.output_only || (options.input_only && type_name == Kind::Objective.name());
            if !(only_results && item.fields.is_empty()) {
                objects.entry(type_name).or_default().push(item);
            }
        }
        let inputs = !options.output_only;
        Self {
            time: model.horizon.as_ref().map(|horizon| (horizon, resolution(horizon, options))),
            clock: model.clock.as_ref(),
            objects,
            connections: if inputs { joints(model) } else { Vec::new() },
            commands: model.commands.iter().filter(|_| inputs).map(|command| command.text.as_str()).collect(),
            compress_connection: options.compress_connection,
        }
    }

    /// Every time series, with its object's type.
    pub fn series(&self) -> impl Iterator<Item = (&str, &Item<'a>, &Field<'a>, &Series)> {
        let items = self.objects.iter().flat_map(|(&type_name, items)| items.iter().map(move |item| (type_name, item)));
        items.flat_map(|(type_name, item)| {
            item.fields.iter().filter_map(move |field| Some((type_name, item, field, field.value.as_series()?)))
        })
    }

    pub fn stamp(&self, time: Time) -> Stamp {
        Stamp::new(time, self.clock)
    }

    pub fn end(&self) -> Option<Time> {
        self.time.as_ref().map(|(horizon, _)| horizon.end)
    }
}

fn resolution(horizon: &Horizon, options: &WriteOptions) -> Series {
    let series = horizon.resolution.clone().unwrap_or_else(|| Series::steps(vec![(horizon.start, 1.0)]));
    if options.compress_txy { compressed(&series) } else { series }
}

fn item<'a>(object: &'a Object, options: &WriteOptions, grid: Option<&Grid>) -> Item<'a> {
    let wanted = |attribute: &&Attribute| match attribute.direction {
        Direction::Input => !options.output_only,
        Direction::Output => !options.input_only,
    };
    let known = object.kind.attributes().iter().filter(wanted).filter_map(|attribute| {
        let value = object.get(attribute.name)?;
        let seen = grid.zip(value.as_series()).and_then(|(grid, series)| as_optimised(attribute, series, grid));
        let value = seen.map_or(Cow::Borrowed(value), |series| Cow::Owned(Value::Txy(series)));
        Some(field(attribute.name, Some(attribute), value, options))
    });
    Item { name: &object.name, fields: known.chain(foreign_fields(&object.foreign, options)).collect() }
}

fn foreign_fields<'a>(attributes: &'a ForeignAttributes, options: &WriteOptions) -> impl Iterator<Item = Field<'a>> {
    let attributes = attributes.iter().filter(|_| !options.output_only);
    attributes.map(|(name, value)| field(name, None, Cow::Borrowed(value), options))
}

fn field<'a>(
    name: &'a str,
    attribute: Option<&'static Attribute>,
    value: Cow<'a, Value>,
    options: &WriteOptions,
) -> Field<'a> {
    let shorter = value.as_series().filter(|_| options.compress_txy).map(compressed);
    Field { name, attribute, value: shorter.map_or(value, |series| Cow::Owned(Value::Txy(series))) }
}

fn compressed(series: &Series) -> Series {
    let mut series = series.clone();
    if !series.interpolate && series.further_scenarios.is_empty() {
        series.points.dedup_by(|next, kept| same(next.1, kept.1));
    }
    series
}

/// An input series as the optimiser saw it, if its value at the start of each step would tell another story.
fn as_optimised(attribute: &Attribute, series: &Series, grid: &Grid) -> Option<Series> {
    if series.width() > 1 {
        return columns_as_optimised(attribute, series, grid);
    }
    let (boundaries, points) = (grid.boundaries(), &series.points);
    if attribute.direction == Direction::Output || points.len() < 2 {
        return None;
    }
    let (start, end) = (boundaries[0], boundaries[grid.steps()]);
    let inside_step = |time: Time| start < time && time < end && boundaries.binary_search(&time).is_err();
    let changes_inside = points.windows(2).any(|pair| !same(pair[0].1, pair[1].1) && inside_step(pair[1].0));
    let repeats = series.period.is_some_and(|period| end - points[0].0 >= period);
    if !(changes_inside || repeats || series.interpolate) {
        return None;
    }
    let values = if attribute.kind == Kind::Reservoir && AT_BOUNDARIES.contains(&attribute.name) {
        boundaries.iter().map(|&time| series.at(time)).collect()
    } else if attribute.y_unit.is_empty() {
        grid.starts(series)
    } else {
        grid.means(series)
    };
    let last = boundaries[values.len() - 1];
    let before = points.iter().filter(|(time, _)| *time < start).copied();
    let after = points.iter().filter(|(time, _)| *time >= end && *time > last).copied();
    Some(Series::steps(before.chain(boundaries.iter().copied().zip(values)).chain(after).collect()))
}

fn columns_as_optimised(attribute: &Attribute, series: &Series, grid: &Grid) -> Option<Series> {
    let stamps = series.columns().find_map(|column| as_optimised(attribute, &column, grid))?.points;
    let seen = |column: Series| {
        let restamped = || Series::steps(stamps.iter().map(|&(time, _)| (time, column.at(time))).collect());
        as_optimised(attribute, &column, grid).unwrap_or_else(restamped)
    };
    Some(Series::of_columns(&series.columns().map(seen).collect::<Vec<_>>()))
}

fn joints(model: &Model) -> Vec<Joint<'_>> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    let foreign_names = model.foreign.objects.keys().map(|(_, name)| name);
    for name in model.objects().map(|(_, object)| &object.name).chain(foreign_names) {
        *uses.entry(name).or_default() += 1;
    }
    let end = |type_name, name| End { type_name, name, ambiguous: uses.get(name).is_some_and(|&count| count > 1) };

    // Units come first, as they do when an ASCII file is read.
    let unit_type = |connection: &&Connection| {
        let (from, to) = (model[connection.from].kind, model[connection.to].kind);
        let owned = |unit: Kind, owner: Kind| spelling::unit_owner(unit).is_some_and(|(kind, _)| kind == owner);
        LEADING.iter().position(|&unit| (unit == from && owned(from, to)) || (unit == to && owned(to, from)))
    };
    let mut connections: Vec<&Connection> = model.connections().collect();
    connections.sort_by_key(|connection| unit_type(connection).unwrap_or(LEADING.len()));

    let mut inputs: HashMap<_, (i64, bool)> = HashMap::new();
    for connection in connections.iter().filter(|connection| has_numbered_inputs(model[connection.to].kind)) {
        inputs.entry(connection.to).or_default().1 |= connection.order.is_some();
    }
    let known = connections.into_iter().map(|connection| {
        let order = match inputs.get_mut(&connection.to) {
            Some((count, false)) => Some(std::mem::replace(count, *count + 1)),
            _ => connection.order,
        };
        let [from, to] = [connection.from, connection.to].map(|id| end(model[id].kind.name(), model[id].name.as_str()));
        Joint { from, to, role: connection.role, order }
    });
    let foreign = model.foreign.connections.iter().map(|(from, to)| {
        let [from, to] = [from, to].map(|(type_name, name)| end(type_name.as_str(), name.as_str()));
        Joint { from, to, role: Role::Standard, order: None }
    });
    known.chain(foreign).collect()
}
