//! Warns where one file gives two values for one thing, which is mostly a block that was copied and not renamed.

use super::{Intake, rivals};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{ObjectId, Value};

impl Intake<'_> {
    /// Lets a later block replace a value without a word, as it may a field that a layout forces the file to fill.
    pub fn make_provisional(&mut self, id: ObjectId, name: &'static str, provisional: bool) {
        if provisional {
            self.provisional.insert((id, name));
        } else {
            self.provisional.remove(&(id, name));
        }
    }

    /// Call it before the value is stored.
    pub(super) fn check_twice(&mut self, id: ObjectId, name: &'static str, value: &Value, span: &Span) {
        let was_provisional = self.provisional.remove(&(id, name));
        let earlier = self.model[id].entry(name).filter(|entry| !was_provisional && !entry.value.is_same(value));
        if let Some(earlier) = earlier.and_then(|entry| self.gave(entry)).cloned() {
            self.warn_of_twice(&format!("{}: `{name}`", self.model[id]), &earlier, span);
        }
    }

    /// Call it before a value replaces another way of saying the same thing.
    pub fn check_rivals(&mut self, id: ObjectId, name: &str, span: &Span) {
        let object = &self.model[id];
        let mut given = rivals(object.kind, name).filter_map(|rival| Some((rival, self.gave(object.entry(rival)?)?)));
        if let Some((rival, earlier)) = given.next().filter(|_| !self.has_cuts(id)) {
            let message = format!("{object}: `{name}` replaces `{rival}`, which this file gives too");
            self.report(Diagnostic::warning(message).at(span).help(format!("the earlier value is at {earlier}")));
        }
    }

    pub fn warn_of_twice(&mut self, what: &str, earlier: &Span, span: &Span) {
        let message = format!("{what} is given twice in this file, and this replaces the value at {earlier}");
        self.report(Diagnostic::warning(message).at(span));
    }
}
