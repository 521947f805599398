//! `MULTI_OBJECT_DATA`, which becomes a `multi_object_constraint` joined to its objects.

use nom::Parser;
use nom::combinator::opt;

use super::Reading;
use super::fields::{choice, field, number, time, word};
use super::lexer::Token;
use crate::catalog::Kind;
use crate::diagnostic::Diagnostic;
use crate::format::Parsed;
use crate::model::{ObjectId, Value};

const KEYWORDS: [&str; 10] = [
    "sum_discharge",
    "sum_production_time_step",
    "spinning_reserve",
    "total_reserve",
    "contract_volume_time_step",
    "average_discharge",
    "sum_production_time_period",
    "power_ramping",
    "discharge_ramping",
    "storage_ramping",
];

#[derive(Clone, Copy)]
enum Section {
    Objects,
    Interval,
    Penalty,
    Value,
}

const SECTIONS: &[(&str, Section)] = &[
    ("OBJECT_LIST", Section::Objects),
    ("TIME_INTERVAL", Section::Interval),
    ("PENALTY_COST", Section::Penalty),
    ("DATA_VALUE", Section::Value),
];

impl Reading<'_, '_> {
    pub(super) fn constraint(&mut self) -> Parsed<()> {
        const SENSES: &[(&str, &str)] = &[("L", "L"), ("G", "G"), ("E", "E")];
        let (keyword, sense, name) = self.header(|line| {
            (word("the kind of constraint"), choice("the sense (L, G or E)", SENSES), word("a name")).parse(line)
        })?;
        let Some(known) = KEYWORDS.into_iter().find(|known| keyword.is(known)) else {
            let error = Diagnostic::error(format!("unknown kind of constraint `{}`", keyword.word()));
            return Err(error.at(&self.body.span(keyword)).suggest(keyword.word(), KEYWORDS));
        };
        if self.intake.drops(Kind::MultiObjectConstraint, known, &name.name(), &self.span) {
            self.skip();
            return Ok(());
        }
        let id = self.intake.define(Kind::MultiObjectConstraint, &name.name(), &self.span)?;
        self.clear(id);
        self.set_text(id, "keyword", known)?;
        self.set_text(id, "sense", sense)?;
        while !self.closes("MULTI_OBJECT_DATA")? {
            let tag = self.body.line()[0];
            let (section, label) = self.body.row(|line| {
                let expected = "OBJECT_LIST, TIME_INTERVAL, PENALTY_COST, DATA_VALUE or /MULTI_OBJECT_DATA";
                (choice(expected, SECTIONS), opt(word("a unit"))).parse(line)
            })?;
            if let Section::Penalty = section {
                self.set_unit(id, "penalty_unit", label)?;
            }
            while !self.closes(tag.word())? {
                self.section_row(id, section)?;
            }
        }
        match self.intake.model[id].get("value") {
            Some(_) => Ok(()),
            None => Err(Diagnostic::error("expected a DATA_VALUE section in this constraint").at(&self.span)),
        }
    }

    /// A repeated block replaces the earlier one.
    fn clear(&mut self, id: ObjectId) {
        let model = &mut *self.intake.model;
        for attribute in Kind::MultiObjectConstraint.attributes() {
            model[id].remove(attribute.name);
        }
        for kind in [Kind::Plant, Kind::Gate, Kind::Reservoir, Kind::Contract] {
            model.joined(id, kind).into_iter().for_each(|member| model.disconnect(member, id));
        }
    }

    /// Steps over the closing tag if it comes next.
    fn closes(&mut self, tag: &str) -> Parsed<bool> {
        let closing = self.body.line().first().map(|first| first.word().strip_prefix('/'));
        match closing {
            Some(None) => Ok(false),
            Some(Some(found)) if found.eq_ignore_ascii_case(tag) => {
                self.body.advance();
                Ok(true)
            }
            _ => Err(Diagnostic::error(format!("expected `/{tag}`")).at(&self.body.here())),
        }
    }

    fn section_row(&mut self, id: ObjectId, section: Section) -> Parsed<()> {
        match section {
            Section::Objects => {
                let (kind, name) = self.body.row(|line| {
                    let kind =
                        field("PLANT, GATE, RESERVOIR or CONTRACT", |token, _| Kind::find(token.word()).ok_or(None));
                    (kind, word("a name")).parse(line)
                })?;
                self.add_member(kind, name, id);
                Ok(())
            }
            Section::Interval => {
                let (start, end) = self.body.row(|line| (time("the start time"), time("the end time")).parse(line))?;
                let [start, end] = [start, end].map(|time| self.intake.time_of(time));
                self.set_text(id, "start_time", &start.to_string())?;
                self.set_text(id, "end_time", &end.to_string())
            }
            Section::Penalty => {
                const SIDES: &[(&str, &str)] = &[("UP", "penalty_cost_up"), ("DOWN", "penalty_cost_down")];
                let (side, cost, unit) = self
                    .body
                    .row(|line| (choice("UP or DOWN", SIDES), number("a cost"), opt(word("a unit"))).parse(line))?;
                self.intake.set(id, side, Value::Double(cost), &self.span)?;
                self.set_unit(id, "penalty_unit", unit)
            }
            Section::Value => {
                let (value, unit) = self.body.row(|line| (number("the limit"), opt(word("a unit"))).parse(line))?;
                self.intake.set(id, "value", Value::Double(value), &self.span)?;
                self.set_unit(id, "value_unit", unit)
            }
        }
    }

    fn set_unit(&mut self, id: ObjectId, attribute: &str, unit: Option<Token>) -> Parsed<()> {
        unit.map_or(Ok(()), |unit| self.set_text(id, attribute, &unit.word().to_uppercase()))
    }

    fn set_text(&mut self, id: ObjectId, attribute: &str, text: &str) -> Parsed<()> {
        self.intake.set(id, attribute, Value::String(text.to_owned()), &self.span)
    }
}
