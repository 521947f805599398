//! Cut files, which give the value of stored water by the module numbers of a long-term model.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use nom::Parser;

use super::Reading;
use super::fields::{count, integer, number, word};
use super::lexer::extent;
use crate::catalog::Kind;
use crate::diagnostic::{Diagnostic, Span, nearest};
use crate::format::Parsed;
use crate::model::{Curve, ObjectId, Value};

/// The file's money is in thousands.
const MONEY: f64 = 1000.0;
/// From hundredths per m3 to money per Mm3.
const COEFFICIENT: f64 = 10_000.0;
/// From hundredths per kWh to money per MWh.
const PRICE: f64 = 10.0;

/// The name lists and the cut order read so far.
#[derive(Clone, Default)]
pub struct Modules {
    /// Each reservoir's module, and where it is listed.
    names: IndexMap<String, (i64, Span)>,
    order: Vec<Ordered>,
    /// A list that no cuts have followed yet.
    waiting: Option<Span>,
}

#[derive(Clone)]
struct Ordered {
    /// The module's column in the cuts, from 1; 0 if it has none.
    position: usize,
    module: i64,
    inflow_series: [usize; 2],
}

impl Modules {
    pub fn unused(&self) -> Option<Diagnostic> {
        let span = self.waiting.as_ref()?;
        Some(Diagnostic::ignored("no cuts follow this list, and it means nothing without them").at(span))
    }
}

/// One cut, in the file's units.
#[derive(Default)]
struct Cut {
    price: f64,
    future_value: f64,
    coefficients: Vec<f64>,
    percentages: Vec<f64>,
    inflow_coefficients: Vec<f64>,
}

/// One table for each price level, with a point for each cut.
fn tables(cuts: &[Cut], point: impl Fn(&Cut) -> (f64, f64)) -> Value {
    let table = |level: &[Cut]| {
        let (x, y) = level.iter().map(&point).unzip();
        Curve { reference: level[0].price * PRICE, x, y }
    };
    Value::XyArray(cuts.chunk_by(|one, other| one.price == other.price).map(table).collect())
}

impl Reading<'_, '_> {
    fn modules(&mut self) -> &mut Modules {
        &mut self.intake.reader.ascii.modules
    }

    fn begin_list(&mut self) -> Parsed<()> {
        self.modules().waiting = Some(self.span.clone());
        self.header(|line| Ok((line, ())))
    }

    /// Steps over the `-1` that ends a list, which may be missing at the end of the block.
    fn list_ends(&mut self) -> bool {
        let marked = matches!(self.body.line(), [only] if only.word().trim_end_matches(',') == "-1");
        if marked {
            self.body.advance();
        }
        marked || self.body.is_done()
    }

    pub(super) fn name_list(&mut self) -> Parsed<()> {
        self.begin_list()?;
        while !self.list_ends() {
            let (name, module) =
                self.body.row(|line| (word("a reservoir"), integer("its module number")).parse(line))?;
            let span = self.body.span(name);
            self.modules().names.insert(name.name().into(), (module, span));
        }
        Ok(())
    }

    pub(super) fn name_list_icc(&mut self) -> Parsed<()> {
        self.begin_list()?;
        let (text, mut module) = (self.intake.source.text(), None);
        while !self.list_ends() {
            let (line, span) = (&text[extent(self.body.line())], self.body.here());
            let (code, value) = line.split_once([',', ';', ' ', '\t']).unwrap_or((line, ""));
            let value = value.trim_matches([',', ';', ' ', '\t', '"', '\'']);
            let error = |message: &str| Diagnostic::error(message).at(&span);
            match code.trim_matches('"').parse() {
                Ok(2) => module = Some(value.parse().map_err(|_| error("expected a module number after `2,`"))?),
                Ok(3) => {
                    let module = module.ok_or_else(|| error("expected `2, <module number>` before the first name"))?;
                    self.modules().names.insert(value.to_owned(), (module, span));
                }
                Ok(-1) => {
                    self.body.advance();
                    break;
                }
                Ok(_) => {}
                Err(_) => return Err(error("expected `2, <module number>`, `3, <reservoir>` or `-1`")),
            }
            self.body.advance();
        }
        Ok(())
    }

    pub(super) fn cut_order(&mut self) -> Parsed<()> {
        self.begin_list()?;
        let mut order = Vec::new();
        while !self.list_ends() {
            let (position, module, regulated, unregulated) = self.body.row(|line| {
                let series = ["the regulated inflow series", "the unregulated inflow series"].map(count);
                let [regulated, unregulated] = series;
                (count("the module's place in the cuts"), integer("a module number"), regulated, unregulated)
                    .parse(line)
            })?;
            order.push(Ordered { position, module, inflow_series: [regulated, unregulated] });
        }
        self.modules().order = order;
        Ok(())
    }

    fn numbers(&mut self, stated: usize, expected: &'static str) -> Parsed<Vec<f64>> {
        let mut numbers = Vec::new();
        for _ in 0..stated {
            numbers.push(self.body.take(|line| number(expected)(line))?);
        }
        Ok(numbers)
    }

    pub(super) fn cuts(&mut self) -> Parsed<()> {
        let reservoirs = self.listed_reservoirs()?;
        while !self.list_ends() {
            let stated = self.body.take(|line| count("the number of cuts")(line))?;
            let width = self.body.take(|line| count("the number of modules")(line))?;
            let mut cuts = Vec::new();
            for _ in 0..stated {
                self.body.take(|line| count("the number of the next cut")(line))?;
                let future_value = self.body.take(|line| number("the cut's future value")(line))?;
                let coefficients = self.numbers(width, "a water value")?;
                let percentages = self.numbers(width, "a reservoir level in per cent")?;
                cuts.push(Cut { future_value, coefficients, percentages, ..Cut::default() });
            }
            self.numbers(width, "an energy conversion factor")?;
            let mut modules = Vec::new();
            for _ in 0..width {
                modules.push(self.body.take(|line| integer("a module number")(line))?);
            }
            self.cut_group(&cuts, &modules, &reservoirs)?;
        }
        Ok(())
    }

    pub(super) fn extended_cuts(&mut self) -> Parsed<()> {
        let reservoirs = self.listed_reservoirs()?;
        let mut order = self.modules().order.clone();
        order.sort_by_key(|ordered| ordered.position);
        let placed = || order.iter().filter(|ordered| ordered.position > 0);
        let modules: Vec<i64> = placed().map(|ordered| ordered.module).collect();
        if modules.is_empty() || placed().zip(1..).any(|(ordered, position)| ordered.position != position) {
            let error =
                Diagnostic::error("expected a CUTORDER before these cuts, with each place from 1 on given once");
            return Err(error.at(&self.span));
        }
        let mut cuts: Vec<Cut> = Vec::new();
        while !self.list_ends() {
            let span = self.body.here();
            let price = self.body.take(|line| number("the cut's price level")(line))?;
            let future_value = self.body.take(|line| number("the cut's future value")(line))?;
            let width = self.body.take(|line| count("the number of modules")(line))?;
            if width != modules.len() {
                let message = format!("expected {} modules, as in CUTORDER, found {width}", modules.len());
                return Err(Diagnostic::error(message).at(&span));
            }
            let pairs = self.numbers(2 * width, "a water value and a level in per cent for each module")?;
            let (coefficients, percentages) = pairs.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
            let series = self.body.take(|line| count("the number of inflow series")(line))?;
            if let Some(first) =
                cuts.first().map(|first| first.inflow_coefficients.len()).filter(|&first| first != series)
            {
                let message = format!("expected {first} inflow series, as in the first cut, found {series}");
                return Err(Diagnostic::error(message).at(&span));
            }
            let inflow_coefficients = self.numbers(series, "an inflow coefficient")?;
            cuts.push(Cut { price, future_value, coefficients, percentages, inflow_coefficients });
        }
        cuts.sort_by(|one, other| one.price.total_cmp(&other.price));
        match self.cut_group(&cuts, &modules, &reservoirs)? {
            Some(group) => self.inflow_series(group, &cuts, &order, &reservoirs),
            None => Ok(()),
        }
    }

    /// The model's reservoirs by module. A list may cover more of the country than the model does.
    fn listed_reservoirs(&mut self) -> Parsed<BTreeMap<i64, Vec<ObjectId>>> {
        self.header(|line| Ok((line, ())))?;
        self.modules().waiting = None;
        let names = self.modules().names.clone();
        if names.is_empty() {
            return Err(Diagnostic::error("expected a NAMELIST or NAMELIST_ICC before the cuts").at(&self.span));
        }
        if self.intake.model.objects_of(Kind::Reservoir).next().is_none() {
            let error = Diagnostic::error("expected the reservoirs before the cuts").at(&self.span);
            return Err(error.help("cuts give levels in per cent of max_vol, so read the model first"));
        }
        let mut reservoirs: BTreeMap<i64, Vec<ObjectId>> = BTreeMap::new();
        for (name, (module, span)) in &names {
            if let Some(id) = self.intake.model.find(Kind::Reservoir, name) {
                reservoirs.entry(*module).or_default().push(id);
            } else if self.intake.excluding(Kind::Reservoir, name).is_none() {
                let in_model = self.intake.model.objects_of(Kind::Reservoir).map(|(_, object)| object.name.as_str());
                let message = format!("there is no reservoir `{name}`");
                let complaint = match nearest(name, in_model.filter(|name| !names.contains_key(*name)).take(1000)) {
                    Some(meant) => Diagnostic::error(message).suggest(name, [meant]),
                    None => Diagnostic::ignored(message),
                };
                self.intake.report(complaint.at(span));
            }
        }
        Ok(reservoirs)
    }

    /// Stores a set of cuts, if any of its modules is in the model.
    fn cut_group(
        &mut self,
        cuts: &[Cut],
        modules: &[i64],
        reservoirs: &BTreeMap<i64, Vec<ObjectId>>,
    ) -> Parsed<Option<ObjectId>> {
        if cuts.is_empty() {
            return Err(Diagnostic::error("expected at least one cut").at(&self.span));
        }
        let absent: Vec<_> =
            modules.iter().filter(|module| !reservoirs.contains_key(module)).map(i64::to_string).collect();
        if !absent.is_empty() {
            let message = format!("no reservoir is listed for module {}", absent.join(", "));
            let help = "such a module is taken to end at each cut's reference level";
            self.intake.report(Diagnostic::ignored(message).at(&self.span).help(help));
        }
        let in_column = |(column, module)| reservoirs.get(module).into_iter().flatten().map(move |&id| (id, column));
        let members: IndexMap<ObjectId, usize> = modules.iter().enumerate().flat_map(in_column).collect();
        if members.is_empty() {
            return Ok(None);
        }
        let group = self.group_for(&members)?;
        self.intake.set(group, "rhs", tables(cuts, |cut| (0.0, cut.future_value * MONEY)), &self.span)?;
        for (&id, &column) in &members {
            let reservoir = &self.intake.model[id];
            let Some(full) = reservoir.get("max_vol").and_then(Value::as_number) else {
                return Err(
                    Diagnostic::error(format!("expected max_vol of {reservoir} before the cuts")).at(&self.span)
                );
            };
            let value =
                tables(cuts, |cut| (cut.percentages[column] / 100.0 * full, cut.coefficients[column] * COEFFICIENT));
            self.intake.set(id, "water_value_input", value, &self.span)?;
            self.intake.join(group, id, &self.span)?;
        }
        Ok(Some(group))
    }

    /// A new group; or, since a reservoir has room for one set of cuts, the one that these cuts replace.
    fn group_for(&mut self, members: &IndexMap<ObjectId, usize>) -> Parsed<ObjectId> {
        let model = &mut *self.intake.model;
        let mut earlier: Vec<ObjectId> = members.keys().flat_map(|&id| model.joined(id, Kind::CutGroup)).collect();
        earlier.sort();
        earlier.dedup();
        match earlier[..] {
            [] => self.numbered(Kind::CutGroup),
            [group] if model.joined(group, Kind::Reservoir).iter().all(|id| members.contains_key(id)) => {
                for series in model.joined(group, Kind::InflowSeries) {
                    model.disconnect(group, series);
                }
                Ok(group)
            }
            _ => Err(Diagnostic::error(format!("these cuts cover only a part of {}", model[earlier[0]]))
                .at(&self.span)
                .help("a reservoir can be in one set of cuts")),
        }
    }

    /// A new object, named by a number that is free.
    fn numbered(&mut self, kind: Kind) -> Parsed<ObjectId> {
        let mut number = self.intake.model.objects_of(kind).count() + 1;
        while self.intake.model.find(kind, &number.to_string()).is_some() {
            number += 1;
        }
        self.intake.define(kind, &number.to_string(), &self.span)
    }

    fn inflow_series(
        &mut self,
        group: ObjectId,
        cuts: &[Cut],
        order: &[Ordered],
        reservoirs: &BTreeMap<i64, Vec<ObjectId>>,
    ) -> Parsed<()> {
        for column in 0..cuts[0].inflow_coefficients.len() {
            let series = self.numbered(Kind::InflowSeries)?;
            let value = tables(cuts, |cut| (0.0, cut.inflow_coefficients[column] * COEFFICIENT));
            self.intake.set(series, "cut_coeffs", value, &self.span)?;
            self.intake.join(group, series, &self.span)?;
            let fed = order.iter().filter(|ordered| ordered.inflow_series.contains(&(column + 1)));
            for &reservoir in fed.filter_map(|ordered| reservoirs.get(&ordered.module)).flatten() {
                self.intake.join(series, reservoir, &self.span)?;
            }
        }
        Ok(())
    }
}
