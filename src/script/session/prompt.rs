//! One typed line at a time: it succeeds whole, or leaves the model as it was.

use std::sync::atomic::Ordering;

use super::Session;
use crate::diagnostic::Source;
use crate::script::action::Action;
use crate::script::input::Place;
use crate::script::journal::Failure;
use crate::script::parser;

impl Session {
    /// Returns false after `quit`. Pasted text may hold several lines; the first that fails ends it.
    pub fn enter(&mut self, text: &str) -> bool {
        self.options.interrupt.flag.store(false, Ordering::Relaxed);
        let source = Source::new("<prompt>", text.replace("\r\n", "\n").replace('\r', "\n"));
        let script = self.parse(|inputs, diagnostics| {
            inputs.gather(parser::parse_source(&source, diagnostics), Place::default(), diagnostics)
        });
        let mut goes_on = true;
        for step in &script.steps {
            if self.journal.failure.is_some() || self.halted {
                break;
            }
            goes_on = !matches!(step.action, Action::Quit);
            let before = step.action.changes_state().then(|| self.state.clone());
            let typed = self.state.typed.len();
            self.step(step, &script.place);
            match (self.journal.failure, before) {
                (Some(Failure::BadInput | Failure::NoSolution), Some(before)) => self.state = before,
                (Some(_), None) => self.state.typed.truncate(typed),
                (_, before) => self.remember(before, step),
            }
        }
        self.journal.forgive();
        self.inputs.reset_count();
        (self.halted, self.incomplete, self.cut_short) = (false, false, None);
        goes_on
    }
}
