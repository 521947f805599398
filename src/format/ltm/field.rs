//! Checked access to the JSON tree. Each message names the JSON path, and a key that nothing asks for is reported.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::external::Rows;
use crate::diagnostic::{Diagnostic, Severity, Source, Span, nearest};
use crate::format::document::Node;
use crate::model::Curve;

/// Keys that mean nothing on any object.
const LABELS: [&str; 3] = ["comment", "metadata", "module_number"];
/// From here on the rest of the program takes a number for "not set".
pub const LARGEST: f64 = 1e15;

pub struct File<'a> {
    pub source: &'a Arc<Source>,
    messages: RefCell<IndexSet<Diagnostic>>,
    /// The CSV files read so far; `None` for one with a fault.
    pub tables: RefCell<IndexMap<PathBuf, Option<Rc<Rows>>>>,
}

impl<'a> File<'a> {
    pub fn new(source: &'a Arc<Source>) -> Self {
        Self { source, messages: RefCell::default(), tables: RefCell::default() }
    }

    pub fn report(&self, message: Diagnostic) {
        self.messages.borrow_mut().insert(message);
    }

    pub fn has_errors(&self) -> bool {
        self.messages.borrow().iter().any(|message| message.severity == Severity::Error)
    }

    pub fn opened(&self) -> Vec<PathBuf> {
        self.tables.borrow().keys().cloned().collect()
    }

    /// With errors nothing is imported, so what is said about the rest would be noise.
    pub fn into_messages(self) -> impl Iterator<Item = Diagnostic> + use<> {
        let least = if self.has_errors() { Severity::Ignored } else { Severity::Note };
        self.messages.into_inner().into_iter().filter(move |message| message.severity >= least)
    }
}

/// A value and its path. A method that gives `None` has reported why.
#[derive(Clone)]
pub struct Field<'a> {
    pub file: &'a File<'a>,
    pub node: &'a Node<'a>,
    path: String,
}

impl<'a> Field<'a> {
    pub fn root(file: &'a File<'a>, node: &'a Node<'a>) -> Self {
        Self { file, node, path: "$".to_owned() }
    }

    pub fn span(&self) -> Span {
        self.file.source.span(self.node.range.clone())
    }

    pub fn message(&self, severity: Severity, text: impl Display) -> Diagnostic {
        Diagnostic::new(severity, format!("{}: {text}", self.path)).at(&self.span())
    }

    pub fn say(&self, severity: Severity, text: impl Display) {
        self.file.report(self.message(severity, text));
    }

    pub fn error(&self, text: impl Display) {
        self.say(Severity::Error, text);
    }

    pub fn fail<T>(&self, text: impl Display) -> Option<T> {
        self.error(text);
        None
    }

    pub fn expected<T>(&self, what: &str) -> Option<T> {
        self.fail(format_args!("expected {what}, found {}", self.node.described()))
    }

    pub fn text(&self) -> Option<&'a str> {
        self.node.text().or_else(|| self.expected("a text"))
    }

    pub fn number(&self) -> Option<f64> {
        number(self.node).or_else(|| self.expected("a number"))
    }

    pub fn number_that(&self, what: &str, fits: impl Fn(f64) -> bool) -> Option<f64> {
        Some(self.number()?).filter(|&number| fits(number)).or_else(|| self.expected(what))
    }

    pub fn amount(&self) -> Option<f64> {
        self.number_that("zero or more", |number| number >= 0.0)
    }

    pub fn flag(&self) -> Option<bool> {
        match self.node.text() {
            Some("true") => Some(true),
            Some("false") => Some(false),
            _ => number(self.node).map(|number| number != 0.0).or_else(|| self.expected("`true` or `false`")),
        }
    }

    fn item(&self, index: usize, node: &'a Node<'a>) -> Self {
        Self { file: self.file, node, path: format!("{}[{index}]", self.path) }
    }

    fn member(&self, key: &str, node: &'a Node<'a>) -> Self {
        Self { file: self.file, node, path: format!("{}.{key}", self.path) }
    }

    pub fn items(&self) -> Option<Vec<Self>> {
        let nodes = self.node.list().or_else(|| self.expected("a list"))?;
        Some(nodes.iter().enumerate().map(|(index, node)| self.item(index, node)).collect())
    }

    /// A long list, for which paths are made only when needed.
    pub fn list_of<T>(&self, what: &str, read: impl Fn(&Node) -> Option<T>) -> Option<Vec<T>> {
        let nodes = self.node.list().or_else(|| self.expected("a list"))?;
        nodes
            .iter()
            .enumerate()
            .map(|(index, node)| read(node).or_else(|| self.item(index, node).expected(what)))
            .collect()
    }

    pub fn numbers(&self) -> Option<Vec<f64>> {
        self.list_of("a number", number)
    }

    /// Each key, and the value under it.
    pub fn entries(&self) -> Option<Vec<(Self, Self)>> {
        let pairs = self.node.map().or_else(|| self.expected("an object"))?;
        let entry = |(key, value): &'a (Node<'a>, Node<'a>)| {
            let name = key.text().filter(|name| !name.starts_with('#'))?;
            Some((self.member(name, key), self.member(name, value)))
        };
        Some(pairs.iter().filter_map(entry).collect())
    }

    pub fn record(&self) -> Option<Record<'a>> {
        let mut members = IndexMap::new();
        for (key, value) in self.entries()? {
            if members.insert(key.text()?, (key.clone(), value)).is_some() {
                key.error("the key comes twice in one object");
            }
        }
        Some(Record { field: self.clone(), members, asked: RefCell::default() })
    }

    /// An `xy`, with its points as given.
    pub fn points(&self) -> Option<Curve> {
        let record = self.record()?;
        let [x, y] = ["x", "y"].map(|axis| record.need(axis)?.numbers());
        record.pass_over(&["name", "unit"]);
        record.finish();
        let (x, y) = (x?, y?);
        if x.len() != y.len() || x.is_empty() {
            return self.fail(format_args!("expected points, found {} x and {} y values", x.len(), y.len()));
        }
        Some(Curve { reference: 0.0, x, y })
    }

    /// An `xy` whose x rises and whose y is never negative.
    pub fn curve(&self) -> Option<Curve> {
        let curve = self.points()?;
        if let Some(pair) = curve.x.windows(2).find(|pair| pair[1] <= pair[0]) {
            return self.fail(format_args!("x must rise, but {} comes after {}", pair[1], pair[0]));
        }
        if curve.y.iter().any(|&y| y < 0.0) { self.fail("y holds a negative value") } else { Some(curve) }
    }
}

fn number(node: &Node) -> Option<f64> {
    node.text()?.parse().ok().filter(|number: &f64| number.abs() < LARGEST)
}

/// A JSON object, which remembers the keys that were asked for.
pub struct Record<'a> {
    pub field: Field<'a>,
    members: IndexMap<&'a str, (Field<'a>, Field<'a>)>,
    asked: RefCell<IndexSet<String>>,
}

impl<'a> Record<'a> {
    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.pass_over(&[key]);
        self.members.get(key).map(|(_, value)| value.clone()).filter(|value| !value.node.is_null())
    }

    pub fn need(&self, key: &str) -> Option<Field<'a>> {
        let found = self.get(key);
        if found.is_none() {
            let mut error =
                self.field.message(Severity::Error, format_args!("the required parameter `{key}` is missing"));
            let unasked = |name: &&str| !self.asked.borrow().contains(*name) && name.starts_with(&key[..1]);
            error.help = nearest(key, self.members.keys().copied().filter(unasked))
                .map(|slip| format!("is `{slip}` a misspelling?"));
            self.field.file.report(error);
        }
        found
    }

    pub fn amount(&self, key: &str) -> Option<f64> {
        self.get(key)?.amount()
    }

    pub fn flag(&self, key: &str) -> bool {
        self.get(key).and_then(|flag| flag.flag()) == Some(true)
    }

    /// The objects in the list under a key.
    pub fn records(&self, key: &str) -> Vec<Self> {
        self.get(key).and_then(|list| list.items()).unwrap_or_default().iter().filter_map(Field::record).collect()
    }

    /// Marks keys that mean nothing for a schedule.
    pub fn pass_over(&self, keys: &[&str]) {
        self.asked.borrow_mut().extend(keys.iter().map(|&key| key.to_owned()));
    }

    pub fn values(&self) -> impl Iterator<Item = (&'a str, &Field<'a>)> {
        self.members.iter().map(|(&name, (_, value))| (name, value))
    }

    /// Reports the keys that nothing has asked for.
    pub fn finish(&self) {
        let asked = self.asked.borrow();
        for (&name, (key, value)) in &self.members {
            let is_empty = value.node.is_null() || value.node.list().is_some_and(<[_]>::is_empty);
            if !is_empty && !asked.contains(name) && !LABELS.contains(&name) {
                let missing = asked.iter().map(String::as_str).filter(|&asked| !self.members.contains_key(asked));
                self.field.file.report(key.message(Severity::Ignored, "this is not imported").suggest(name, missing));
            }
        }
    }
}

/// An object of the model.
pub struct Named<'a> {
    pub name: &'a str,
    pub record: Record<'a>,
}

impl<'a> Named<'a> {
    pub fn list(model: &Record<'a>, key: &str) -> Vec<Self> {
        let named = |record: Record<'a>| Some(Self { name: record.need("name")?.text()?, record });
        model.records(key).into_iter().filter_map(named).collect()
    }
}

impl<'a> std::ops::Deref for Named<'a> {
    type Target = Record<'a>;

    fn deref(&self) -> &Record<'a> {
        &self.record
    }
}
