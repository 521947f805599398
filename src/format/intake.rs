//! The rules by which every reader puts objects, values and connections into the model.

use std::ops::Range;
use std::sync::Arc;

use super::coerce::{coerce, constant, described};
use super::{Parsed, Reader, spelling};
use crate::catalog::{self, Attribute, Direction, Kind};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, Source, Span, nearest};
use crate::model::{Connection, Curve, Model, ObjectId, Role, Series, Time, TypedName, Value};

const MAX_OBJECTS: usize = 100_000;
/// After this many errors in one file, more would only bury the first.
const MAX_ERRORS: usize = 100;
/// The search for a near miss stops here, so that it stays quick in a huge model.
const MAX_CANDIDATES: usize = 1000;
/// SHOP's own stand-in for `NaN`.
const OFF: f64 = 1e40;

/// Attributes that say the same thing in different ways, so that a later one replaces the others.
const RIVALS: [&[&str]; 2] =
    [&["start_vol", "start_head"], &["energy_value_input", "energy_value_table", "water_value_input"]];

/// Types whose objects SHOP wants defined before they get data.
const DEFINED_TYPES: [Kind; 11] = {
    use Kind::*;
    [
        Reservoir,
        Plant,
        Generator,
        Pump,
        NeedleCombination,
        Gate,
        Tunnel,
        Junction,
        JunctionGate,
        CreekIntake,
        PressurePoint,
    ]
};

pub fn rivals(kind: Kind, name: &str) -> impl Iterator<Item = &'static str> {
    let group = RIVALS.into_iter().find(|group| kind == Kind::Reservoir && group.contains(&name));
    group.into_iter().flatten().copied().filter(move |&rival| rival != name)
}

/// The attribute for which an end value per MWh or per Mm3 is meant, whatever name it came under.
pub fn water_value_attribute(value: &Value, per_volume: bool) -> &'static Attribute {
    Kind::Reservoir.attribute(match constant(value) {
        _ if per_volume => "water_value_input",
        None if !value.as_curves().is_empty() => "energy_value_table",
        _ => "energy_value_input",
    })
}

/// One file on its way into the model.
pub struct Intake<'a> {
    pub reader: &'a mut Reader,
    pub source: &'a Arc<Source>,
    pub model: &'a mut Model,
    diagnostics: &'a mut Diagnostics,
    errors: usize,
    /// A new name is compared with the model's first objects, this many.
    established: usize,
}

impl<'a> Intake<'a> {
    pub fn new(
        reader: &'a mut Reader,
        source: &'a Arc<Source>,
        model: &'a mut Model,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self { reader, source, established: model.object_count(), model, diagnostics, errors: 0 }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        self.source.span(range)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if self.has_given_up() {
            return;
        }
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        self.diagnostics.push(diagnostic);
        if self.has_given_up() {
            let name = self.source.name();
            self.diagnostics.push(Diagnostic::note(format!("stopped reading {name} after {MAX_ERRORS} errors")));
        }
    }

    pub fn has_given_up(&self) -> bool {
        self.errors >= MAX_ERRORS
    }

    /// Does one piece of the work and reports its error, so that the next piece can go on.
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Parsed<()>) {
        if !self.has_given_up()
            && let Err(diagnostic) = work(self)
        {
            self.report(diagnostic);
        }
    }

    /// The stamp of a constant. Any would do, since a series is filled backwards.
    pub fn stamp(&self) -> Time {
        self.model.horizon.as_ref().map(|horizon| horizon.start).unwrap_or_default()
    }

    /// Logs what a pattern has matched, and says whether one did.
    pub fn log_drop(&mut self, pattern: Option<String>, what: impl FnOnce() -> String, span: &Span) -> bool {
        let Some(pattern) = pattern else { return false };
        self.report(Diagnostic::note(format!("`ignore data {pattern}` drops {}", what())).at(span));
        true
    }

    /// The pattern that keeps an object, or the plant to which it belongs, out of the model.
    pub fn excluding(&mut self, kind: Kind, name: &str) -> Option<String> {
        if self.reader.patterns.is_empty() || self.model.find(kind, name).is_some() {
            return None;
        }
        let pattern = self.reader.patterns.matching_attribute(kind, "attributes", name).or_else(|| {
            let (owner, _) = spelling::unit_parts(kind, name)?;
            self.excluding(spelling::unit_owner(kind)?.0, owner)
        })?;
        self.reader.patterns.dropped_names.insert(name.to_owned());
        Some(pattern)
    }

    /// Whether `ignore data` drops this attribute or its whole object.
    pub fn drops(&mut self, kind: Kind, attribute: &str, name: &str, span: &Span) -> bool {
        let pattern = self.reader.patterns.matching_attribute(kind, attribute, name);
        let pattern = pattern.or_else(|| self.excluding(kind, name));
        self.log_drop(pattern, || format!("{attribute} of {kind} {name}"), span)
    }

    /// Whether `ignore data` drops a connection or an object at its end.
    pub fn drops_connection(&mut self, ends: [(&str, &str); 2], role: Role, span: &Span) -> bool {
        if self.reader.patterns.is_empty() {
            return false;
        }
        let [(from_type, from), (to_type, to)] = ends;
        let mut pattern = None;
        for to_type in [to_type, role_word(role).unwrap_or(to_type)] {
            pattern =
                pattern.or(self.reader.patterns.matching(&["connect", &format!("{from_type}/{to_type}"), from, to]));
        }
        for (type_name, name) in ends {
            pattern = pattern.or_else(|| match Kind::find(type_name) {
                Some(kind) => self.excluding(kind, name),
                None => self.reader.patterns.matching(&[type_name, "attributes", name]),
            });
        }
        self.log_drop(pattern, || format!("the connection from {from} to {to}"), span)
    }

    fn check_room(&self, span: &Span) -> Parsed<()> {
        if self.model.object_count() + self.model.foreign.objects.len() < MAX_OBJECTS {
            return Ok(());
        }
        Err(Diagnostic::error(format!("the model has more than the limit of {MAX_OBJECTS} objects")).at(span))
    }

    /// The object of this name, made if it is new.
    pub fn define(&mut self, kind: Kind, name: &str, span: &Span) -> Parsed<ObjectId> {
        if !self.reader.placeholders.is_empty() {
            self.reader.placeholders.remove(&(kind, name.to_owned()));
        }
        if let Some(id) = self.model.find(kind, name) {
            return Ok(id);
        }
        if name.is_empty() {
            return Err(Diagnostic::error(format!("expected the name of a {kind}")).at(span));
        }
        if let Err(error) = self.check_room(span) {
            // Every further object would say the same.
            self.report(error.clone());
            self.errors = MAX_ERRORS;
            return Err(error);
        }
        Ok(self.model.declare(kind, name, Some(span.clone())))
    }

    /// From here on, new names are compared with all the objects that the model has now.
    pub fn establish_objects(&mut self) {
        self.established = self.model.object_count();
    }

    fn defined_names(&self, kind: Kind) -> impl Iterator<Item = &str> {
        let objects = self.model.objects().take(self.established).filter(move |(_, object)| object.kind == kind);
        let names = objects.map(|(_, object)| object.name.as_str()).take(MAX_CANDIDATES);
        names.filter(move |&name| !self.reader.placeholders.contains(&(kind, name.to_owned())))
    }

    /// Warns if a name that is about to make a new object is close to an old one.
    pub fn warn_of_near_miss(&mut self, kind: Kind, name: &str, span: &Span) {
        if name.parse::<i64>().is_err()
            && let Some(known) = nearest(name, self.defined_names(kind))
        {
            let warning = Diagnostic::warning(format!("`{name}` makes a new {kind}")).at(span);
            self.report(warning.help(format!("did you mean `{known}`?")));
        }
    }

    /// Makes an object that is taken to be defined somewhere else.
    pub fn imply(&mut self, kind: Kind, name: &str, span: &Span) -> Parsed<ObjectId> {
        let id = self.define(kind, name, span)?;
        self.reader.placeholders.insert((kind, name.to_owned()));
        Ok(id)
    }

    /// The object that data or a connection names. It may be new only where that cannot hide a misspelling.
    pub fn mentioned(&mut self, kind: Kind, name: &str, span: &Span) -> Parsed<ObjectId> {
        if let Some(id) = self.model.find(kind, name) {
            return Ok(id);
        }
        if !DEFINED_TYPES.contains(&kind) {
            self.warn_of_near_miss(kind, name, span);
            return self.define(kind, name, span);
        }
        if self.defined_names(kind).next().is_some() {
            let error = Diagnostic::error(format!("there is no {kind} `{name}`")).at(span);
            return Err(error.help("define it here or in an earlier file").suggest(name, self.defined_names(kind)));
        }
        let id = self.imply(kind, name, span)?;
        let warning = Diagnostic::warning(format!("{kind} {name} is not defined here or in an earlier file"));
        self.report(warning.at(span));
        Ok(id)
    }

    /// Sets an attribute, in the catalogue's type, and returns the attribute under which it was filed.
    pub fn store(
        &mut self,
        id: ObjectId,
        mut attribute: &'static Attribute,
        mut value: Value,
        span: &Span,
    ) -> Parsed<&'static Attribute> {
        if attribute.kind == Kind::Reservoir {
            match (attribute.name, value.as_number()) {
                ("energy_value_input", _) => attribute = water_value_attribute(&value, false),
                ("water_value_input", Some(y)) => value = Value::Xy(Curve { reference: 0.0, x: vec![0.0], y: vec![y] }),
                _ => {}
            }
        }
        let (name, given) = (attribute.name, value.data_type());
        let Some(mut value) = coerce(value, attribute.data_type, self.stamp()) else {
            let (object, wanted, given) = (&self.model[id], described(attribute.data_type), described(given));
            return Err(Diagnostic::error(format!("expected {wanted} for {name} of {object}, found {given}")).at(span));
        };
        if let Value::Txy(series) = &mut value {
            series.points.iter_mut().filter(|(_, y)| *y >= OFF).for_each(|(_, y)| *y = f64::NAN);
            self.warn_of_unused_points(series, span);
        } else if attribute.direction == Direction::Input && holds_nan(&value) {
            let error = Diagnostic::error(format!("expected a number in {name} of {}, found NaN", self.model[id]));
            return Err(error.at(span).help("only a time series can be switched off with NaN"));
        }
        self.model[id].set(name, value, Some(span.clone()));
        Ok(attribute)
    }

    /// `store`, for an attribute that the reader itself names.
    pub fn set(&mut self, id: ObjectId, name: &str, value: Value, span: &Span) -> Parsed<()> {
        self.store(id, self.model[id].kind.attribute(name), value, span).map(drop)
    }

    fn warn_of_unused_points(&mut self, series: &Series, span: &Span) {
        if !series.further_scenarios.is_empty() {
            let count = series.further_scenarios.len() + 1;
            let message = format!("the series has {count} values per stamp; only the first scenario is used");
            self.report(Diagnostic::ignored(message).at(span));
        }
        if let (Some(period), Some(&(first, _))) = (series.period, series.points.first())
            && let Some((time, _)) = series.points.iter().find(|&&(time, _)| time - first > period)
            && constant(&Value::Txy(series.clone())).is_none()
        {
            let warning =
                Diagnostic::ignored(format!("the series repeats before it reaches its stamps from {time} on"));
            self.report(warning.at(span).help("a period of 0 uses every stamp"));
        }
    }

    /// Removes what an attribute replaces, except for those in `keep`. Cuts stay, since they outrank a water value.
    pub fn supersede(&mut self, id: ObjectId, name: &str, keep: &[&str], span: &Span) {
        for rival in rivals(self.model[id].kind, name).filter(|rival| !keep.contains(rival)) {
            if rival == "water_value_input" && self.has_cuts(id) {
                self.report(self.outranked_by_cuts(id, span));
            } else {
                self.model[id].remove(rival);
            }
        }
    }

    pub fn has_cuts(&self, id: ObjectId) -> bool {
        self.model[id].get("water_value_input").is_some() && !self.model.joined(id, Kind::CutGroup).is_empty()
    }

    pub fn outranked_by_cuts(&self, id: ObjectId, span: &Span) -> Diagnostic {
        Diagnostic::ignored(format!("{} has cuts, which override this water value", self.model[id])).at(span)
    }

    pub fn connect(&mut self, from: ObjectId, to: ObjectId, role: Role, order: Option<i64>, span: &Span) -> Parsed<()> {
        let (upper, lower) = (&self.model[from], &self.model[to]);
        if from == to {
            return Err(Diagnostic::error(format!("{upper} cannot be connected to itself")).at(span));
        }
        if catalog::link(upper.kind, lower.kind).is_none() {
            let legal = Kind::ALL.iter().filter(|&&other| catalog::link(upper.kind, other).is_some());
            let help = match legal.map(|other| other.name()).collect::<Vec<_>>().join(", ") {
                legal if legal.is_empty() => format!("a {} has no connections", upper.kind),
                legal => format!("a {} connects to: {legal}", upper.kind),
            };
            return Err(Diagnostic::error(format!("{upper} cannot be connected to {lower}")).at(span).help(help));
        }
        let order = order.filter(|_| has_numbered_inputs(lower.kind));
        self.model.connect(Connection { from, to, role, order, span: Some(span.clone()) });
        Ok(())
    }

    /// Connects a member to its group, unless it is already.
    pub fn join(&mut self, from: ObjectId, to: ObjectId, span: &Span) -> Parsed<()> {
        if self.model.is_connected(from, to) { Ok(()) } else { self.connect(from, to, Role::Standard, None, span) }
    }

    /// Connects two objects by type and name. A type may be foreign.
    pub fn connect_named(
        &mut self,
        ends: [(&str, &str, &Span); 2],
        role: Role,
        order: Option<i64>,
        span: &Span,
    ) -> Parsed<()> {
        let ends = ends.map(|(word, name, span)| (Kind::find(word).map_or(word, |kind| kind.name()), name, span));
        if self.drops_connection(ends.map(|(word, name, _)| (word, name)), role, span) {
            return Ok(());
        }
        let [from, to] = ends.map(|(word, name, span)| match Kind::find(word) {
            Some(kind) => self.mentioned(kind, name, span).map(Some),
            None => self.define_foreign(word, name, span).map(|_| None),
        });
        if let (Some(from), Some(to)) = (from?, to?) {
            return self.connect(from, to, role, order, span);
        }
        let [from, to] = ends.map(|(word, name, _)| (word.to_lowercase(), name.to_owned()));
        self.model.foreign.connections.insert((from, to));
        Ok(())
    }

    /// Makes an object of a type that the catalogue lacks, unless the type looks misspelt.
    pub fn define_foreign(&mut self, type_word: &str, name: &str, span: &Span) -> Parsed<TypedName> {
        let key = (type_word.to_lowercase(), name.to_owned());
        if !self.model.foreign.objects.contains_key(&key) {
            check_foreign_type(type_word, span)?;
            self.check_room(span)?;
            let message = format!("headrace does not know the object type `{}`; {name} is left out of the run", key.0);
            self.report(Diagnostic::ignored(message).at(span));
            self.model.foreign.objects.insert(key.clone(), Default::default());
        }
        Ok(key)
    }

    /// Warns of an attribute that the catalogue lacks, or refuses it if it looks misspelt.
    pub fn admit_foreign_attribute(
        &mut self,
        kind: Kind,
        word: &str,
        also: &[&'static str],
        span: &Span,
    ) -> Parsed<()> {
        let known: Vec<&str> = spelling::attribute_names(kind).chain(also.iter().copied()).collect();
        let error = Diagnostic::error(format!("unknown {kind} attribute `{word}`")).at(span);
        if let Some(meant) = spelling::misspelt_attribute(word, &known) {
            return Err(error.help(format!("did you mean `{meant}`?")));
        }
        if !spelling::is_identifier(word) {
            return Err(error.help(format!("`headrace describe {kind}` lists the attributes")));
        }
        let message = format!("headrace does not know the {kind} attribute `{word}`; it is left out of the run");
        self.report(Diagnostic::ignored(message).at(span).suggest(word, known));
        Ok(())
    }
}

pub fn check_foreign_type(word: &str, span: &Span) -> Parsed<()> {
    let error =
        Diagnostic::error(format!("unknown object type `{word}`")).at(span).suggest(word, spelling::type_names());
    let usable = spelling::is_identifier(word) && !super::ascii::is_keyword(word);
    if usable && error.help.is_none() { Ok(()) } else { Err(error) }
}

pub fn has_numbered_inputs(kind: Kind) -> bool {
    matches!(kind, Kind::Junction | Kind::JunctionGate)
}

pub fn role_word(role: Role) -> Option<&'static str> {
    match role {
        Role::Standard => None,
        Role::Bypass => Some("bypass"),
        Role::Spill => Some("spill"),
    }
}

pub fn find_role(word: &str) -> Option<Role> {
    [Role::Bypass, Role::Spill]
        .into_iter()
        .find(|&role| role_word(role).is_some_and(|known| known.eq_ignore_ascii_case(word)))
}

/// Whether a stamp follows the last one. A mere repeat of the last row does not, and is no error either.
pub fn check_order(last: Option<Time>, time: Time, is_repeat: impl FnOnce() -> bool) -> Parsed<bool> {
    match last {
        Some(last) if time < last => Err(Diagnostic::error(format!("expected a stamp after {last}, found {time}"))),
        Some(last) if time == last && is_repeat() => Ok(false),
        Some(last) if time == last => {
            Err(Diagnostic::error(format!("the stamp {time} comes twice, with different values"))
                .help("stamps have no time zone, so the hour that repeats in autumn can be given only once"))
        }
        _ => Ok(true),
    }
}

fn holds_nan(value: &Value) -> bool {
    let in_curve =
        |curve: &Curve| curve.x.iter().chain(&curve.y).chain([&curve.reference]).any(|number| number.is_nan());
    match value {
        Value::Double(number) => number.is_nan(),
        Value::DoubleArray(numbers) => numbers.iter().any(|number| number.is_nan()),
        Value::Xyt(tables) => tables.iter().any(|(_, curve)| in_curve(curve)),
        Value::Sy(pairs) => pairs.iter().any(|(_, number)| number.is_nan()),
        _ => value.as_curves().iter().any(in_curve),
    }
}

/// Adds a row of a series, with a value for each scenario.
pub fn push_row(series: &mut Series, time: Time, values: &[f64]) -> Parsed<()> {
    let expected = series.further_scenarios.len() + 1;
    let last = series.points.last().copied();
    let Some((&first, further)) = values.split_first().filter(|_| last.is_none() || values.len() == expected) else {
        let message = format!("expected {expected} value(s) after the stamp, found {}", values.len());
        return Err(Diagnostic::error(message));
    };
    let is_repeat = || further.is_empty() && last.is_some_and(|(_, value)| super::number::same(value, first));
    if check_order(last.map(|(time, _)| time), time, is_repeat)? {
        series.points.push((time, first));
        series.further_scenarios.resize_with(further.len(), Vec::new);
        series.further_scenarios.iter_mut().zip(further).for_each(|(scenario, &value)| scenario.push(value));
    }
    Ok(())
}
