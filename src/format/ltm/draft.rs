//! The objects and connections of an import. They reach the model only if the whole file is sound.

use std::collections::HashSet;

use super::calendar::Calendar;
use super::field::Field;
use crate::catalog::Kind;
use crate::diagnostic::Span;
use crate::format::intake::Intake;
use crate::model::{Curve, Role, Series, Time, Value};

/// An object's type and name.
pub type Address = (Kind, String);

pub struct Entity {
    pub address: Address,
    span: Span,
    values: Vec<(&'static str, Value)>,
    window: [Time; 2],
}

#[derive(Default)]
pub struct Draft {
    entities: Vec<Entity>,
    connections: Vec<(Address, Address, Role, Span)>,
    /// The file's names, and those made up for objects that it only implies.
    taken: HashSet<String>,
    pub market: Option<String>,
}

impl Entity {
    pub fn new(kind: Kind, name: impl Into<String>, origin: &Field, calendar: &Calendar) -> Self {
        let window = [calendar.window.start, calendar.window.end];
        Self { address: (kind, name.into()), span: origin.span(), values: Vec::new(), window }
    }

    pub fn set(&mut self, name: &'static str, value: impl Into<Option<Value>>) -> &mut Self {
        self.values.extend(value.into().map(|value| (name, value)));
        self
    }

    pub fn number(&mut self, name: &'static str, number: impl Into<Option<f64>>) -> &mut Self {
        self.set(name, number.into().map(Value::Double))
    }

    pub fn curve(&mut self, name: &'static str, curve: impl Into<Option<Curve>>) -> &mut Self {
        self.set(name, curve.into().map(Value::Xy))
    }

    pub fn constant(&mut self, name: &'static str, number: f64) -> &mut Self {
        self.series(name, Series::steps(vec![(self.window[0], number)]))
    }

    /// A series that varies gets a stamp at the window's end, to show how far it is known.
    pub fn series(&mut self, name: &'static str, series: impl Into<Option<Series>>) -> &mut Self {
        let Some(mut series) = series.into().filter(|series| series.points.iter().any(|point| !point.1.is_nan()))
        else {
            return self;
        };
        if let [_, .., (_, last)] = series.points[..] {
            series.points.push((self.window[1], last));
        }
        self.set(name, Value::Txy(series))
    }
}

impl Draft {
    pub fn reserve<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        self.taken.extend(names.map(str::to_owned));
    }

    /// A name for an object that the file only implies.
    pub fn name(&mut self, owner: &str, suffix: &str) -> String {
        let mut name = format!("{owner}_{suffix}");
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    pub fn add(&mut self, entity: Entity) -> Address {
        let address = entity.address.clone();
        self.entities.push(entity);
        address
    }

    pub fn connect(&mut self, from: &Address, to: &Address, role: Role, origin: &Field) {
        self.connections.push((from.clone(), to.clone(), role, origin.span()));
    }

    /// Adds a plant or a gate between two reservoirs. With none below, it leads to the sea.
    pub fn add_between(&mut self, entity: Entity, role: Role, above: &Address, below: Option<&Address>) -> Address {
        let (span, own) = (entity.span.clone(), self.add(entity));
        self.connections.push((above.clone(), own.clone(), role, span.clone()));
        self.connections.extend(below.map(|below| (own.clone(), below.clone(), Role::Standard, span)));
        own
    }

    pub fn commit(self, intake: &mut Intake) {
        for Entity { address: (kind, name), span, values, .. } in self.entities {
            let pattern = intake.excluding(kind, &name);
            if intake.log_drop(pattern, || format!("{kind} {name}"), &span) {
                continue;
            }
            intake.attempt(|intake| {
                let id = intake.define(kind, &name, &span)?;
                for (attribute, value) in values {
                    if !intake.drops(kind, attribute, &name, &span) {
                        intake.set(id, attribute, value, &span)?;
                        intake.supersede(id, attribute, &[], &span);
                    }
                }
                Ok(())
            });
        }
        for (from, to, role, span) in &self.connections {
            let ends = [from, to].map(|(kind, name)| (kind.name(), name.as_str(), span));
            intake.attempt(|intake| intake.connect_named(ends, *role, None, span));
        }
    }
}
