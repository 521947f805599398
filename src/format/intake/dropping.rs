//! What `ignore data` keeps out of the model.

use super::{Intake, role_word};
use crate::catalog::Kind;
use crate::diagnostic::{Diagnostic, Span};
use crate::format::spelling;
use crate::model::Role;

impl Intake<'_> {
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
}
