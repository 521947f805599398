//! `MARKET` tables and the `NETWORK` load.

use nom::Parser;

use super::Reading;
use super::fields::{choice, count, number};
use super::lexer::Token;
use super::objects::Address;
use crate::catalog::Kind;
use crate::diagnostic::Diagnostic;
use crate::format::Parsed;
use crate::model::{Curve, Series, Value};

type Pick = fn(&Curve) -> f64;

/// What a table of two points stands for.
const PLAIN_MARKET: [(&str, Pick); 4] = [
    ("max_sale", |table| 0.0 - table.x[0]),
    ("sale_price", |table| table.y[0]),
    ("max_buy", |table| table.x[1]),
    ("buy_price", |table| table.y[1]),
];

impl Reading<'_, '_> {
    pub(super) fn market_tables(&mut self) -> Parsed<()> {
        self.header(|line| number("the area's number")(line))?;
        let address = Address::plain(Kind::Market, self.block.header[1]);
        let tables = self.body.tables_by_time()?;
        if self.intake.drops(Kind::Market, "price_steps", &address.name, &self.span) {
            return Ok(());
        }
        let id = self.locate(&address, &self.span.clone())?;
        let steps = Kind::Market.attribute("price_steps");
        self.check_unit_words(id, steps);
        if !tables.iter().all(|(_, table)| matches!(table.x[..], [sale, buy] if sale <= 0.0 && buy >= 0.0)) {
            for (name, _) in PLAIN_MARKET {
                self.intake.model[id].remove(name);
            }
            return self.store(id, steps, Value::Xyt(tables));
        }
        self.intake.model[id].remove(steps.name);
        for (name, pick) in PLAIN_MARKET {
            if !self.intake.drops(Kind::Market, name, &address.name, &self.span) {
                let points = tables.iter().map(|(time, table)| (*time, pick(table))).collect();
                self.store(id, Kind::Market.attribute(name), Value::Txy(Series::steps(points)))?;
            }
        }
        Ok(())
    }

    /// One series for each area, from area 1 on.
    pub(super) fn loads(&mut self) -> Parsed<()> {
        let (stated, ()) =
            self.header(|line| (count("the number of areas"), choice("`load`", &[("load", ())])).parse(line))?;
        let mut area = 0;
        while !self.body.is_done() {
            area += 1;
            let series = self.body.series(self.intake.model.horizon.as_ref().map(|horizon| horizon.start))?.series;
            let address = Address { kind: Kind::Market, name: self.market_of(area), owner: None };
            if !self.intake.drops(Kind::Market, "load", &address.name, &self.span) {
                let id = self.locate(&address, &self.span.clone())?;
                self.store(id, Kind::Market.attribute("load"), Value::Txy(series))?;
            }
        }
        self.body.check_count(stated, area, "areas", self.block.header[1])
    }

    /// The market named by an area's number, unless only one with another name trades energy there.
    fn market_of(&self, area: usize) -> String {
        let model = &self.intake.model;
        let mut serving = model.objects_of(Kind::Market).filter(|(_, market)| {
            let market_type = market.get("market_type").and_then(Value::as_text);
            market.get("prod_area").and_then(Value::as_number) == Some(area as f64)
                && market_type.is_none_or(|text| text.eq_ignore_ascii_case("energy"))
        });
        let numbered = area.to_string();
        let other = model.find(Kind::Market, &numbered).is_none().then(|| serving.next()).flatten();
        other.map_or(numbered, |(_, market)| market.name.clone())
    }

    /// What `MULTI_MARKET`'s second number means is not public, so blocks that differ in it must not merge unseen.
    pub(super) fn check_market_number(&mut self, market: &str, second: Token) {
        let numbers = &mut self.intake.reader.ascii.market_numbers;
        let first = numbers.entry(market.to_owned()).or_insert_with(|| second.word().to_owned());
        if first != second.word() {
            let message = format!("market {market} had the second number {first} before; both are read as one market");
            self.intake.report(Diagnostic::ignored(message).at(&self.body.span(second)));
        }
    }
}
