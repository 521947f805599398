//! What `.fuzz` calls. It exists only in a fuzzing build.

use crate::diagnostic::{Diagnostics, Source};
use crate::format::{self, Format, Reader, WriteOptions};
use crate::model::Model;

/// Above this the checks only take longer; they find nothing new.
const MOST_STEPS: usize = 400;

/// Reads bytes as whatever they look like, checks the case, writes it in every format, and renders every message.
pub fn read(bytes: &[u8]) {
    let mut diagnostics = Diagnostics::default();
    if let Some(source) = Source::decode("input", bytes, &mut diagnostics) {
        match Format::detect(&source) {
            None => drop(crate::script::parse_source(&source, &mut diagnostics)),
            Some(format) => {
                let mut model = Model::default();
                Reader::default().read(format, &source, &mut model, &mut diagnostics);
                let grid = model.horizon.as_ref().and_then(|horizon| horizon.grid().ok());
                if grid.is_none_or(|grid| grid.steps() <= MOST_STEPS) {
                    crate::system::resolve(&model, &mut diagnostics);
                    for format in [Format::Ascii, Format::Yaml, Format::Json] {
                        format::write(&model, format, &WriteOptions::default(), &mut diagnostics);
                    }
                }
            }
        }
    }
    diagnostics.into_iter().for_each(|message| drop(message.to_string()));
}
