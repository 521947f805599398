//! Takes nodes for what they should be, or says what was expected and where.

use std::collections::HashSet;
use std::sync::Arc;

use super::Node;
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::format::intake::Intake;
use crate::format::number::{self, DecimalMark};
use crate::format::{Parsed, stamp};
use crate::model::{Clock, Time};

pub struct Shapes<'s> {
    pub source: &'s Arc<Source>,
    clock: Option<Clock>,
}

impl<'s> Shapes<'s> {
    pub fn of(intake: &Intake<'s>) -> Self {
        Self { source: intake.source, clock: intake.model.clock.clone() }
    }

    pub fn span(&self, node: &Node) -> Span {
        self.source.span(node.range.clone())
    }

    pub fn expected(&self, what: &str, node: &Node) -> Diagnostic {
        Diagnostic::error(format!("expected {what}, found {}", node.described())).at(&self.span(node))
    }

    pub fn repeated(&self, key: &Node) -> Diagnostic {
        Diagnostic::error(format!("the key {} comes twice in one map", key.described())).at(&self.span(key))
    }

    pub fn text<'n>(&self, node: &'n Node, what: &str) -> Parsed<&'n str> {
        node.text().ok_or_else(|| self.expected(what, node))
    }

    /// A list, or nothing.
    pub fn list<'n, 'a>(&self, node: &'n Node<'a>, what: &str) -> Parsed<&'n [Node<'a>]> {
        node.list().or(node.is_null().then_some(&[])).ok_or_else(|| self.expected(what, node))
    }

    /// A map, or nothing.
    pub fn map<'n, 'a>(&self, node: &'n Node<'a>, what: &str) -> Parsed<&'n [(Node<'a>, Node<'a>)]> {
        node.map().or(node.is_null().then_some(&[])).ok_or_else(|| self.expected(what, node))
    }

    /// A map in which no key comes twice.
    pub fn unique<'n, 'a>(&self, node: &'n Node<'a>, what: &str) -> Parsed<&'n [(Node<'a>, Node<'a>)]> {
        let (pairs, mut seen) = (self.map(node, what)?, HashSet::new());
        pairs.iter().find(|(key, _)| !seen.insert(key.text())).map_or(Ok(pairs), |(key, _)| Err(self.repeated(key)))
    }

    /// The values of a map with fixed keys, each of which has several spellings. `labels` are keys that mean nothing.
    pub fn record<'n, 'a, const N: usize>(
        &self,
        node: &'n Node<'a>,
        keys: [&[&'static str]; N],
        labels: &[&str],
    ) -> Parsed<[Option<&'n Node<'a>>; N]> {
        let listed = || keys.map(|spellings| format!("`{}`", spellings[0])).join(", ");
        let mut values = [None; N];
        for (key, value) in node.map().ok_or_else(|| self.expected(&format!("a map with {}", listed()), node))? {
            match keys.iter().position(|spellings| key.is_any(spellings)) {
                Some(index) if values[index].is_some() => return Err(self.repeated(key)),
                Some(index) => values[index] = Some(value).filter(|value| !value.is_null()),
                None if key.is_any(labels) => {}
                None => {
                    let error = self.expected(&format!("one of {}", listed()), key);
                    return Err(error.suggest(key.text().unwrap_or_default(), keys.into_iter().flatten().copied()));
                }
            }
        }
        Ok(values)
    }

    pub fn required<'n, 'a>(&self, value: Option<&'n Node<'a>>, key: &str, map: &Node) -> Parsed<&'n Node<'a>> {
        value.ok_or_else(|| Diagnostic::error(format!("`{key}` is missing")).at(&self.span(map)))
    }

    /// A number. Null is how JSON spells `NaN`.
    pub fn number(&self, node: &Node) -> Parsed<f64> {
        if node.is_null() { Ok(f64::NAN) } else { self.number_in(self.text(node, "a number")?, node) }
    }

    pub fn number_in(&self, text: &str, node: &Node) -> Parsed<f64> {
        number::parse(text, DecimalMark::Point)
            .map_err(|flaw| Diagnostic { help: flaw.help().map(String::from), ..self.expected("a number", node) })
    }

    pub fn stamp(&self, node: &Node) -> Parsed<Time> {
        let stamp = node.text().and_then(stamp::parse).ok_or_else(|| {
            let error = self.expected("a time such as 2031-05-06 09:00:00", node);
            let has_slashes = node.text().is_some_and(|text| text.contains('/'));
            if has_slashes {
                error.help("with slashes the day and the month may be swapped, so put the year first")
            } else {
                error
            }
        })?;
        Ok(match (&self.clock, stamp.offset) {
            (Some(clock), Some(offset)) => stamp.shown - clock.lead(offset),
            (Some(clock), None) => clock.time_of(stamp.shown),
            (None, _) => stamp.shown,
        })
    }
}
