//! The key figures of a schedule, kept so that a later one can be set beside it.

use indexmap::IndexMap;

use super::outcome;
use super::results::Results;
use super::text::{Table, fixed};
use crate::catalog::Kind;
use crate::model::Model;
use crate::optimise::Objective;

const MM3_PER_FLOW_HOUR: f64 = 0.0036;

/// Each figure under its label, with its unit.
#[derive(Clone, Default)]
pub struct Figures(IndexMap<String, (f64, &'static str)>);

impl Figures {
    pub fn new(model: &Model, objective: &Objective) -> Self {
        let mut figures = Self::default();
        figures.0.insert("value".to_owned(), (outcome::value(objective), ""));
        figures.0.extend(outcome::value_parts(objective).map(|(label, part)| (format!("  {label}"), (part, ""))));
        let Some(results) = Results::of(model) else {
            return figures;
        };
        for (_, object) in model.objects() {
            let volume = |attribute| results.integral(object, attribute) * MM3_PER_FLOW_HOUR;
            let mut add = |what: &str, figure, unit| figures.0.insert(format!("{object} {what}"), (figure, unit));
            match object.kind {
                Kind::Plant => {
                    add("production", results.integral(object, "production"), "MWh");
                    add("consumption", results.integral(object, "consumption"), "MWh")
                }
                Kind::Reservoir => {
                    add("end volume", results.boundaries(object, "storage")[results.grid.steps()], "Mm3")
                }
                Kind::Gate => add("discharge", volume("discharge"), "Mm3"),
                Kind::River => add("flow", volume("flow"), "Mm3"),
                _ => None,
            };
        }
        figures
    }

    /// These figures as the earlier ones. What is zero in both is left out.
    pub fn compare(&self, now: &Self) -> String {
        let is_money = |label: &&String| *label == "value" || label.starts_with(' ');
        let mut labels: indexmap::IndexSet<&String> = now.0.keys().chain(self.0.keys()).collect();
        labels.sort_by_key(|label| !is_money(label));
        let row = |label: &String| {
            let (_, unit) = now.0.get(label).or(self.0.get(label))?;
            let [before, after] = [self, now].map(|figures| figures.0.get(label).map_or(0.0, |(figure, _)| *figure));
            let decimals = if *unit == "Mm3" { 4 } else { 2 };
            let [before, after, change] = [before, after, after - before].map(|figure| fixed(figure, decimals));
            let zero = fixed(0.0, decimals);
            let change = if change == zero || change.starts_with('-') { change } else { format!("+{change}") };
            (before != zero || after != zero).then(|| [label.clone(), before, after, change, (*unit).to_owned()])
        };
        Table::new(["", "before", "now", "change", "unit"]).rows(labels.into_iter().filter_map(row)).to_string()
    }
}
