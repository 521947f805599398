//! Series in CSV files: a Unix time in milliseconds, then a value for each scenario.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use chrono::TimeDelta;

use super::field::{Field, LARGEST};
use crate::diagnostic::{Diagnostic, Diagnostics, Source};
use crate::format::{Parsed, stamp};
use crate::model::Time;

/// A series as given, with all its scenarios. Each has a value for each stamp.
#[derive(Default)]
pub struct Rows {
    pub stamps: Vec<Time>,
    pub scenarios: Vec<Vec<f64>>,
}

pub fn read(reference: &Field) -> Option<Rc<Rows>> {
    let record = reference.record()?;
    let (kind, name) = (record.need("type"), record.need("filename"));
    record.pass_over(&["path"]);
    record.finish();
    let (kind, name) = (kind?, name?);
    if !kind.node.is_any(&["csv"]) {
        return kind.expected("`csv`, the only type of external file that headrace reads");
    }
    let given = name.text()?.replace('\\', "/");
    let beside = Path::new(reference.file.source.name()).with_file_name("").join(&given);
    let Some(path) = [beside, given.clone().into()].into_iter().find(|path| path.is_file()) else {
        return name.fail(format_args!("there is no file `{given}` beside the model or in the working folder"));
    };
    reference.file.tables.borrow_mut().entry(path).or_insert_with_key(|path| load(path, &name)).clone()
}

fn load(path: &Path, name: &Field) -> Option<Rc<Rows>> {
    let mut diagnostics = Diagnostics::default();
    let source = Source::read(path, &mut diagnostics);
    diagnostics.into_iter().for_each(|message| name.file.report(message.at(&name.span())));
    let source = source.unwrap_or_else(|error| name.fail(format_args!("cannot read the file: {}", error.kind())))?;
    let rows = rows(&source).map_err(|error| name.file.report(error)).ok()?;
    if rows.stamps.is_empty() { name.fail("the file has no rows") } else { Some(Rc::new(rows)) }
}

fn rows(source: &Arc<Source>) -> Parsed<Rows> {
    let (mut rows, mut offset) = (Rows::default(), 0);
    for whole in source.text().split_inclusive('\n') {
        let (start, line) = (offset, whole.trim());
        offset += whole.len();
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let error = |text: &str| Diagnostic::error(text).at(&source.span(start..offset));
        let number = |cell: &str| cell.trim().parse().ok().filter(|number: &f64| number.abs() < LARGEST);
        let numbers: Option<Vec<f64>> = line.trim_end_matches(',').split(',').map(number).collect();
        let Some([milliseconds, values @ ..]) = numbers.as_deref().filter(|numbers| numbers.len() > 1) else {
            let error =
                error("expected a Unix time in milliseconds and a value for each scenario, with commas between");
            return Err(error.help("a heading must begin with `#`"));
        };
        let time = stamp::shifted(Time::default(), TimeDelta::milliseconds(*milliseconds as i64));
        let time = time.ok_or_else(|| error("the time is out of range; expected Unix time in milliseconds"))?;
        match rows.stamps.last() {
            None => rows.scenarios = vec![Vec::new(); values.len()],
            Some(&last) if time <= last => return Err(error(&format!("expected a time after {last}, found {time}"))),
            Some(_) if values.len() != rows.scenarios.len() => {
                return Err(error(&format!("expected {} value(s), found {}", rows.scenarios.len(), values.len())));
            }
            Some(_) => {}
        }
        rows.stamps.push(time);
        rows.scenarios.iter_mut().zip(values).for_each(|(scenario, &value)| scenario.push(value));
    }
    Ok(rows)
}
