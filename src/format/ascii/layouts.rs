//! The `attributes` blocks: one table of columns serves the reader and the writer.

use nom::Parser;
use nom::combinator::opt;

use super::Reading;
use super::fields::{Fields, Outcome, field, number};
use crate::catalog::Kind;
use crate::diagnostic::Diagnostic;
use crate::format::Parsed;
use crate::format::number::whole;
use crate::model::{ObjectId, Value};

#[derive(Clone, Copy)]
pub enum Column {
    /// A field that SHOP does not use, or that follows from other data.
    Unused(&'static str),
    Attribute(&'static str),
    /// An attribute with which the line may end, or not.
    Optional(&'static str),
}

use Column::{Attribute, Optional, Unused};

impl Column {
    pub fn label(self) -> &'static str {
        let (Unused(label) | Attribute(label) | Optional(label)) = self;
        label
    }
}

const ID: Column = Unused("id");
const COURSE: Column = Unused("watercourse");
const TYPE: Column = Unused("type");
const PELTON: &[Column] = &[ID, TYPE, Attribute("penstock"), Attribute("startcost"), Unused("needle_combinations")];

/// The lines of a type's `attributes` block. A plant's losses follow them.
pub fn layout(kind: Kind) -> Option<&'static [&'static [Column]]> {
    const LOSS_1: &[Column] = &[Attribute("loss_factor_1")];
    const LOSS_2: &[Column] = &[Attribute("loss_factor_2")];
    Some(match kind {
        Kind::Reservoir => &[&[ID, COURSE, TYPE, Attribute("max_vol"), Attribute("lrl"), Attribute("hrl")]],
        Kind::Plant => &[
            &[ID, COURSE, TYPE, Unused("bid_area"), Attribute("prod_area"), Unused("generators"), Unused("pumps")],
            &[
                Unused("main_segments"),
                Unused("penstocks"),
                Attribute("time_delay"),
                Attribute("prod_factor"),
                Attribute("outlet_line"),
            ],
        ],
        Kind::Generator => &[&[
            ID,
            TYPE,
            Attribute("penstock"),
            Attribute("p_nom"),
            Attribute("p_min"),
            Attribute("p_max"),
            Attribute("startcost"),
        ]],
        Kind::Pump => &[&[
            ID,
            TYPE,
            Attribute("penstock"),
            Attribute("p_nom"),
            Attribute("startcost"),
            Optional("p_min"),
            Optional("p_max"),
        ]],
        Kind::NeedleCombination => &[&[ID, TYPE, Attribute("p_nom"), Attribute("p_min"), Attribute("p_max")]],
        Kind::Gate => &[&[
            ID,
            COURSE,
            TYPE,
            Attribute("time_delay"),
            Unused("parallel_gates"),
            Attribute("add_slack"),
            Optional("max_discharge"),
        ]],
        Kind::Tunnel => &[&[
            Attribute("loss_factor"),
            Attribute("start_height"),
            Attribute("end_height"),
            Attribute("diameter"),
            Attribute("length"),
        ]],
        Kind::Junction => {
            &[&[ID, TYPE, Unused("inputs"), Attribute("altitude"), Attribute("junc_slack")], LOSS_1, LOSS_2]
        }
        Kind::JunctionGate => {
            &[&[ID, TYPE, Unused("inputs"), Attribute("height_1"), Attribute("add_slack")], LOSS_1, LOSS_2]
        }
        Kind::CreekIntake => &[&[
            ID,
            Attribute("main_tunnel_loss"),
            Attribute("tunnel_loss"),
            Attribute("net_head"),
            Attribute("cap_mode"),
        ]],
        Kind::PressurePoint => &[&[ID, Attribute("loss_factor")]],
        _ => return None,
    })
}

fn columns<'t, 'a>(mut line: Fields<'t, 'a>, layout: &[Column], found: &mut Vec<(Column, f64)>) -> Outcome<'t, 'a, ()> {
    for &column in layout {
        let (rest, value) = match column {
            Unused("type") => field("type", |_, _| Ok(None))(line)?,
            Optional(label) => opt(number(label)).parse(line)?,
            _ => number(column.label()).map(Some).parse(line)?,
        };
        found.extend(value.map(|value| (column, value)));
        line = rest;
    }
    Ok((line, ()))
}

impl Reading<'_, '_> {
    pub(super) fn attributes(&mut self, id: ObjectId) -> Parsed<()> {
        let kind = self.intake.model[id].kind;
        let pelton = kind == Kind::Generator && self.body.line().get(1).is_some_and(|token| token.is("pelton"));
        let Some(lines) = (if pelton { Some(&[PELTON][..]) } else { layout(kind) }) else {
            let error = Diagnostic::error(format!("a {kind} has no `attributes` block")).at(&self.span);
            return Err(error.help("give each attribute in a block of its own"));
        };
        let mut found = Vec::new();
        for &layout in lines {
            let help = || {
                format!("the line holds: {}", layout.iter().map(|column| column.label()).collect::<Vec<_>>().join(" "))
            };
            // A junction's two losses may share a line.
            let outcome = match layout {
                [_] => self.body.take(|line| columns(line, layout, &mut found)),
                _ => self.body.row(|line| columns(line, layout, &mut found)),
            };
            outcome.map_err(|error| if error.help.is_some() { error } else { error.help(help()) })?;
        }
        let unused = |label: &str| found.iter().find(|(column, _)| column.label() == label).map(|&(_, value)| value);
        if let Some(inputs) = unused("inputs").filter(|&inputs| inputs != 2.0) {
            return Err(Diagnostic::error(format!("expected 2 inputs to a {kind}, found {inputs}")).at(&self.span));
        }
        if let Some(gates) = unused("parallel_gates").filter(|&gates| gates > 1.0) {
            let warning = Diagnostic::ignored(format!("{gates} parallel gates are read as one gate"));
            self.intake.report(warning.at(&self.span));
        }
        for (label, attribute) in [("main_segments", "main_loss"), ("penstocks", "penstock_loss")] {
            let Some(stated) = unused(label) else { continue };
            let Some(stated) = whole(stated).filter(|&stated| stated >= 0) else {
                return Err(Diagnostic::error(format!("expected a count for {label}, found {stated}")).at(&self.span));
            };
            let mut losses = Vec::new();
            for _ in 0..stated {
                let help = || format!("the block's second line says that there are {stated} {label}");
                let loss = self.body.take(|line| number(attribute)(line));
                losses.push(loss.map_err(|error| if error.help.is_some() { error } else { error.help(help()) })?);
            }
            self.store_field(id, attribute, Value::DoubleArray(losses))?;
        }
        for (column, value) in found {
            if let Attribute(name) | Optional(name) = column {
                self.store_field(id, name, Value::Double(value))?;
            }
        }
        Ok(())
    }

    /// A field cannot be left out, so a block of its own may replace it; a second `attributes` block should not.
    fn store_field(&mut self, id: ObjectId, name: &str, value: Value) -> Parsed<()> {
        let attribute = self.intake.model[id].kind.attribute(name);
        self.intake.make_provisional(id, attribute.name, false);
        self.intake.store(id, attribute, value, &self.span)?;
        self.intake.make_provisional(id, attribute.name, true);
        Ok(())
    }
}
