//! A problem as the text of a CPLEX LP file.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::{Label, Problem};
use crate::model::ObjectId;

const TERMS_PER_LINE: usize = 3;
const LONGEST_OBJECT_NAME: usize = 40;

/// Makes legal, unique names of the form `family.object.t<step>[.<index>]`.
struct Names<'a> {
    object_name: &'a dyn Fn(ObjectId) -> &'a str,
    taken: FxHashSet<String>,
}

impl Names<'_> {
    fn make(&mut self, label: Label, suffix: &str) -> String {
        let legal = |character: char| if character.is_ascii_alphanumeric() { character } else { '_' };
        let object: String = (self.object_name)(label.object).chars().take(LONGEST_OBJECT_NAME).map(legal).collect();
        let index = if label.index > 0 { format!(".{}", label.index) } else { String::new() };
        let mut name = format!("{}.{object}.t{}{index}{suffix}", label.family, label.step);
        let stem = name.len();
        for twin in 2.. {
            if self.taken.insert(name.clone()) {
                break;
            }
            name.replace_range(stem.., &format!("_{twin}"));
        }
        name
    }
}

fn sum<'a>(terms: impl Iterator<Item = (&'a str, f64)>) -> String {
    let mut text = String::new();
    for (place, (name, factor)) in terms.enumerate() {
        let gap = if place > 0 && place % TERMS_PER_LINE == 0 { "\n  " } else { "" };
        let _ = write!(text, "{gap} {} {:?} {name}", if factor < 0.0 { '-' } else { '+' }, factor.abs());
    }
    if text.is_empty() { " 0 one".to_owned() } else { text }
}

pub fn lp_file<'a>(problem: &Problem, object_name: &'a dyn Fn(ObjectId) -> &'a str) -> String {
    let mut names = Names { object_name, taken: FxHashSet::default() };
    let columns: Vec<String> = problem.columns.iter().map(|column| names.make(column.label, "")).collect();
    names.taken.clear();
    let costs = columns.iter().zip(&problem.columns).map(|(name, column)| (name.as_str(), column.cost));
    // Not every reader takes a constant in the objective, so a fixed column carries it.
    let objective = sum(costs.filter(|term| term.1 != 0.0).chain([("one", problem.constant)]));
    let mut text = format!("Minimize\n cost:{objective}\nSubject To\n");
    for (index, row) in problem.rows.iter().enumerate() {
        let terms = sum(problem.entries_of(index).iter().map(|&(column, factor)| (columns[column.0].as_str(), factor)));
        let sides =
            if row.lower == row.upper { vec![("=", row.lower)] } else { vec![(">=", row.lower), ("<=", row.upper)] };
        for (relation, bound) in sides.into_iter().filter(|side| side.1.is_finite()) {
            let _ = writeln!(text, " {}:{terms} {relation} {bound:?}", names.make(row.label, ""));
        }
    }
    let mut binaries = String::new();
    for choice in problem.choices.iter().filter(|choice| choice.binary) {
        for (option, weights) in choice.options.iter().enumerate().skip(1) {
            let name = names.make(choice.label, &format!(".option{option}"));
            let terms = sum(columns[weights.clone()]
                .iter()
                .map(|weight| (weight.as_str(), 1.0))
                .chain([(name.as_str(), -1.0)]));
            let _ = writeln!(text, " {name}.weights:{terms} = 0");
            let _ = writeln!(binaries, " {name}");
        }
    }
    text.push_str("Bounds\n one = 1\n");
    for (name, column) in columns.iter().zip(&problem.columns) {
        let _ = match (column.lower, column.upper) {
            (0.0, f64::INFINITY) => Ok(()),
            (f64::NEG_INFINITY, f64::INFINITY) => writeln!(text, " {name} free"),
            (lower, f64::INFINITY) => writeln!(text, " {name} >= {lower:?}"),
            (lower, upper) => writeln!(text, " {lower:?} <= {name} <= {upper:?}"),
        };
    }
    if !binaries.is_empty() {
        let _ = write!(text, "Binaries\n{binaries}");
    }
    text + "End\n"
}
