//! A series holds its first value backwards in time, so an outage that is dated next month stops the plant today.

use super::given;
use crate::catalog::{Attribute, Direction, Kind, Status};
use crate::diagnostic::Severity;
use crate::model::{Series, Time};
use crate::system::input::Item;

/// Flags whose names are not those of their series with `_flag` added.
const SWITCHES: [(&str, &str); 3] =
    [("committed_in", "committed_flag"), ("schedule_m3s", "schedule_flag"), ("schedule_percent", "schedule_flag")];

fn has_word(attribute: &Attribute, words: &[&str]) -> bool {
    attribute.name.split('_').any(|word| words.contains(&word))
}

/// A flag, a limit, a schedule or an obligation; not a price, an inflow or a record of the past.
pub fn is_restriction(attribute: &Attribute) -> bool {
    let words = ["min", "max", "ramping", "schedule", "obligation", "committed", "setting", "fixed", "load"];
    let is_price = has_word(attribute, &["cost", "penalty", "price"]);
    attribute.name.ends_with("_flag") || (has_word(attribute, &words) && !is_price)
}

pub fn check(item: Item) {
    let start = item.input.grid.boundaries()[0];
    for entry in item.object.entries() {
        let (attribute, name) = (entry.attribute, entry.attribute.name);
        let Some(points @ &[(first, value), ..]) = entry.value.as_series().map(|series| &series.points[..]) else {
            continue;
        };
        let is_used = attribute.direction == Direction::Input && attribute.status == Status::Supported;
        if first <= start || !is_used || !is_restriction(attribute) {
            continue;
        }
        // A flag that is never on can only be there to end a limit, which was then meant to hold before it.
        let ends_limit = !switched_by(item, name).is_empty() && points.iter().all(|&(_, value)| value == 0.0);
        if (ends_limit || !is_harmless(item, attribute, value)) && is_live(item, name, first) {
            let text =
                format_args!("`{name}` begins at {first}, so its first value, {value}, holds from the horizon's start");
            let help = "put a stamp before it with the value that holds until then; NaN switches a series off";
            item.input.report(item.message(Severity::Warning, name, text).help(help));
        }
    }
}

fn series<'a>(item: Item<'a>, name: &str) -> Option<&'a Series> {
    item.object.get(name)?.as_series()
}

/// The series that a flag switches on and off. One such as `maintenance_flag` has none.
fn switched_by<'n>(item: Item, flag: &'n str) -> Vec<&'n str> {
    let others = SWITCHES.iter().filter(|(_, known)| *known == flag).map(|(series, _)| *series);
    others.chain(flag.strip_suffix("_flag")).filter(|name| item.knows(name)).collect()
}

/// Whether a series is switched on, or a flag has something to switch on, at some step before `until`.
fn is_live(item: Item, name: &str, until: Time) -> bool {
    let boundaries = item.input.grid.boundaries();
    let at_some_step = |series: &Series, test: &dyn Fn(f64) -> bool| {
        boundaries.iter().take_while(|&&time| time < until).any(|&time| test(series.at(time)))
    };
    if name.ends_with("_flag") {
        let switched = switched_by(item, name);
        return switched.is_empty()
            || switched.into_iter().any(|name| {
                let restricts = |value| !is_harmless(item, item.kind().attribute(name), value);
                series(item, name).is_some_and(|series| at_some_step(series, &restricts))
            });
    }
    let flag = SWITCHES
        .iter()
        .find(|(series, _)| *series == name)
        .map_or(format!("{name}_flag"), |(_, flag)| (*flag).to_owned());
    series(item, &flag)
        .is_none_or(|series| at_some_step(series, &|value| !is_harmless(item, item.kind().attribute(&flag), value)))
}

/// Whether a value of a flag or a limit leaves the schedule as free as it is without it.
pub fn is_harmless(item: Item, attribute: &Attribute, value: f64) -> bool {
    let name = attribute.name;
    if value.is_nan() || value.abs() >= 1e20 {
        true
    } else if (attribute.kind, name) == (Kind::Reservoir, "schedule_flag") {
        // 1 asks for the schedule at the end only, so that is where exports put their one stamp.
        value != 2.0
    } else if name.ends_with("_flag") || has_word(attribute, &["obligation"]) {
        value <= 0.0
    } else if name == "load" {
        value == 0.0
    } else if name == "committed_in" {
        value < 0.0
    } else if has_word(attribute, &["min"]) {
        value <= if attribute.y_unit == "METER" { given(item, "lrl").unwrap_or(0.0) } else { 0.0 }
    } else {
        has_word(attribute, &["max"]) && capacity(item, attribute.y_unit).is_some_and(|capacity| value >= capacity)
    }
}

/// The most that an object can hold, pass or trade, if that is known.
fn capacity(item: Item, unit: &str) -> Option<f64> {
    const UNITS: [Kind; 2] = [Kind::Generator, Kind::Pump];
    let total = |members: Vec<Item>| members.into_iter().map(|member| capacity(member, unit)).sum();
    match (item.kind(), unit) {
        (Kind::Reservoir, "MM3") => given(item, "max_vol"),
        (Kind::Reservoir, "METER") => given(item, "hrl"),
        (Kind::Gate, "M3/S") => given(item, "max_discharge").filter(|&flow| flow > 0.0),
        (Kind::Generator | Kind::Pump, "MW") => {
            given(item, "p_max").or(given(item, "p_nom")).filter(|&power| power > 0.0)
        }
        (Kind::Generator | Kind::Pump, "M3/S") => {
            item.object.get("turb_eff_curves")?.as_curves().iter().flat_map(|curve| &curve.x).copied().reduce(f64::max)
        }
        (Kind::Plant, _) => total(item.joined(&UNITS)),
        (Kind::ProductionGroup, _) => total(item.joined(&[Kind::Plant])),
        (Kind::Market, _) => total(item.input.all(Kind::Plant).collect()),
        _ => None,
    }
}
