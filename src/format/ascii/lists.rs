//! Blocks that list objects: `STARTRES`, `INITIAL_STATE`, `LOSE_SPILL`, `plant_list` and `PLANT_OUTLET`.

use nom::Parser;
use nom::combinator::opt;

use super::Reading;
use super::fields::{choice, count, integer, number, rest, word};
use super::lexer::{Token, extent};
use super::objects::Address;
use crate::catalog::Kind;
use crate::diagnostic::Diagnostic;
use crate::format::Parsed;
use crate::model::{ObjectId, Role, Value};

impl Reading<'_, '_> {
    /// Sets an attribute from one row. A bad name does not cost the rows after it.
    fn set_from_row(&mut self, address: &Address, attribute: &str, value: Value, tokens: &[Token]) {
        let header = std::mem::replace(&mut self.span, self.intake.span(extent(tokens)));
        if !self.intake.drops(address.kind, attribute, &address.name, &self.span) {
            let located = self.locate(address, &self.span.clone());
            let stored = located.and_then(|id| self.store(id, address.kind.attribute(attribute), value));
            self.intake.attempt(|_| stored);
        }
        self.span = header;
    }

    fn check_row_count(&mut self, stated: usize, found: usize) -> Parsed<()> {
        self.body.check_count(stated, found, "rows", self.block.header[1])
    }

    pub(super) fn start_levels(&mut self) -> Parsed<()> {
        const UNITS: &[(&str, &str)] = &[("METER", "start_head"), ("MM3", "start_vol")];
        let (stated, attribute) =
            self.header(|line| (count("the number of reservoirs"), opt(choice("METER or MM3", UNITS))).parse(line))?;
        let rows = self.body.named_numbers()?;
        for &(name, level) in &rows {
            let address = Address::plain(Kind::Reservoir, name);
            self.set_from_row(&address, attribute.unwrap_or("start_vol"), Value::Double(level), &[name]);
        }
        self.check_row_count(stated, rows.len())
    }

    pub(super) fn initial_states(&mut self) -> Parsed<()> {
        const UNITS: &[(&str, Kind)] = &[("GENERATOR", Kind::Generator), ("PUMP", Kind::Pump)];
        let (stated, mut found) = (self.header(|line| count("the number of units")(line))?, 0);
        while !self.body.is_done() {
            let (plant, kind, unit, state) = self.body.row(|line| {
                (word("a plant"), choice("GENERATOR or PUMP", UNITS), word("the unit's number"), integer("the state"))
                    .parse(line)
            })?;
            let error = || Diagnostic::error(format!("expected the unit's number, found `{}`", unit.text));
            let address = Address::new(kind, &[plant, unit]).ok_or_else(|| error().at(&self.body.span(unit)))?;
            self.set_from_row(&address, "initial_state", Value::Int(state), &[plant, unit]);
            found += 1;
        }
        self.check_row_count(stated, found)
    }

    pub(super) fn lose_spill(&mut self) -> Parsed<()> {
        let stated = self.header(|line| count("the number of reservoirs")(line))?;
        let names = self.body.names();
        for &name in &names {
            self.set_from_row(&Address::plain(Kind::Reservoir, name), "lose_spill", Value::Int(1), &[name]);
        }
        self.check_row_count(stated, names.len())
    }

    /// Joins a listed object to its group. A bad name does not cost the names after it.
    pub(super) fn add_member(&mut self, kind: Kind, name: Token, group: ObjectId) {
        let (span, group) = (self.body.span(name), &self.intake.model[group]);
        let (group_kind, group_name) = (group.kind, group.name.clone());
        let name = name.name();
        let ends = [(kind.name(), &*name, &span), (group_kind.name(), &group_name, &span)];
        self.intake.attempt(|intake| intake.connect_named(ends, Role::Standard, None, &span));
    }

    pub(super) fn plant_list(&mut self, group: ObjectId) -> Parsed<()> {
        let (stated, at) = self.body.count_line("the number of plants")?;
        let names = self.body.names();
        for plant in self.intake.model.joined(group, Kind::Plant) {
            self.intake.model.disconnect(plant, group);
        }
        names.iter().for_each(|&name| self.add_member(Kind::Plant, name, group));
        self.body.check_count(stated, names.len(), "plants", at)
    }

    /// Each main segment becomes an object, `<name>_<number>`, joined to the plants whose water runs through it.
    pub(super) fn plant_outlet(&mut self) -> Parsed<()> {
        let outlet = self.block.header[1].name();
        let ((stated, at), mut found) = (self.body.count_line("the number of main segments")?, 0);
        while let Some(&first) = self.body.line().first() {
            let mut plants = Vec::new();
            let (loss, stated, ()) = self.body.row(|line| {
                let names = rest(word("a plant"), |name| plants.push(name));
                (number("the segment's loss factor"), count("the number of plants"), names).parse(line)
            })?;
            self.body.check_count(stated, plants.len(), "plants", first)?;
            found += 1;
            let span = self.body.span(first);
            let id = self.intake.define(Kind::PlantOutlet, &format!("{outlet}_{found}"), &span)?;
            self.intake.set(id, "loss_factor", Value::Double(loss), &span)?;
            plants.into_iter().for_each(|name| self.add_member(Kind::Plant, name, id));
        }
        self.body.check_count(stated, found, "main segments", at)
    }
}
