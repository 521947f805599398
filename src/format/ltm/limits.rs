//! Limits on discharge and bypass, each a TxyLin or a named series with a scale.

use super::Import;
use super::draft::Entity;
use super::field::Record;
use super::series::{self, Txy};
use crate::diagnostic::Severity;
use crate::model::Series;

/// Per Mm3 of missing flow: above what water is worth, and below the price of emptying a reservoir.
pub const SHORTFALL_COST: f64 = 5e6;

#[derive(Clone, Default)]
pub struct Limits {
    pub least: Option<Series>,
    pub most: Option<Series>,
}

impl Limits {
    /// `flow` is `discharge` or `bypass`.
    pub fn read(import: &Import, object: &Record, flow: &str) -> Self {
        let side = |side: &str, tighter| {
            let key = |suffix: &str| object.get(&format!("{side}_{flow}_{suffix}"));
            let curve = key("curve").and_then(|curve| Txy::line(&curve)?.limit(import.calendar));
            let (name, scale) = (key("name").filter(|name| name.node.text() != Some("")), key("scale"));
            if let (None, Some(scale)) = (&name, &scale) {
                scale.say(Severity::Ignored, format_args!("there is no `{side}_{flow}_name` to scale"));
            }
            let named = name.and_then(|name| {
                let (given, scale) =
                    (import.inflows.unscaled(&name)?, scale.map_or(Some(1.0), |scale| scale.amount())?);
                let text = format_args!("the limit is taken as {scale} times the series, not divided by its mean");
                name.say(Severity::Warning, text);
                Some(series::map(given, |value| (scale * value).max(0.0)))
            });
            series::fold([curve, named], tighter)
        };
        Self { least: side("min", f64::max), most: side("max", f64::min) }
    }

    pub fn at_most(most: Option<Series>) -> Self {
        Self { least: None, most }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            least: series::fold([self.least, other.least], f64::max),
            most: series::fold([self.most, other.most], f64::min),
        }
    }

    /// A least flow can be out of reach in a dry year, so it is priced.
    pub fn put_on_gate(self, gate: &mut Entity) {
        if self.least.is_some() {
            gate.constant("min_q_penalty_flag", 1.0).constant("min_q_penalty_cost", SHORTFALL_COST);
        }
        gate.series("min_flow", self.least).series("max_flow", self.most);
    }
}
