//! Time delays in their three spellings, and the flow that was under way before the horizon.

use super::Builder;
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::physics::{Delay, Pulse, Source};
use crate::system::Settings;
use crate::system::input::Item;

/// Scales shares to sum to one.
fn normalised(item: Item, name: &str, shares: &[f64]) -> Option<Vec<f64>> {
    let sum: f64 = shares.iter().sum();
    if sum <= 0.0 || shares.iter().any(|&share| share < 0.0) {
        item.error(name, format_args!("the shares in `{name}` must be zero or more, and not all zero"));
        return None;
    }
    Some(shares.iter().map(|share| share / sum).collect())
}

fn starts_at_zero_or_later(item: Item, name: &str, first: f64) -> Option<()> {
    if first < 0.0 {
        item.error(name, format_args!("`{name}` has the delay {first}; expected zero or more"));
    }
    (first >= 0.0).then_some(())
}

/// The `shape_discharge` or `time_delay` of a plant, gate or tunnel.
pub fn legacy(item: Item, settings: &Settings) -> Option<Delay> {
    if let Some(shape) = item.has("shape_discharge").then(|| item.table("shape_discharge")).flatten() {
        starts_at_zero_or_later(item, "shape_discharge", shape.first_x())?;
        let shares = normalised(item, "shape_discharge", &shape.y)?;
        return Some(Delay {
            parts: shape.x.iter().map(|&hours| (hours, hours)).collect(),
            flows: vec![0.0],
            shares: vec![shares],
        });
    }
    let delay = item.not_negative("time_delay").filter(|&delay| delay > 0.0)?;
    let (hours, grid) = (delay * settings.delay_unit, &item.input.grid);
    let is_chosen = item.input.settings().is_some_and(|settings| settings.has("time_delay_unit"));
    let time_unit = item.input.model.horizon.as_ref().map_or(1.0, |horizon| horizon.unit.seconds() / 3600.0);
    // SHOP's manual gives both the length of a step and the horizon's unit as the default.
    if !is_chosen && (0..grid.steps()).any(|step| grid.hours(step) != time_unit) {
        let text = format_args!("`time_delay` counts lengths of the first step, so it is {hours} h");
        let note = item.message(Severity::Note, "time_delay", text);
        item.input.report(note.help("`set time_delay_unit HOUR` or `MINUTE` chooses another unit"));
    }
    Some(Delay::constant(hours))
}

pub fn of_river(item: Item) -> Option<Delay> {
    const NAME: &str = "time_delay_curve";
    let Some(curves) = item.family(NAME) else {
        return item.not_negative("time_delay_const").filter(|&hours| hours > 0.0).map(Delay::constant);
    };
    let hours = &curves.tables[0].x;
    if curves.tables.iter().any(|table| table.x != *hours) {
        item.error(NAME, format_args!("the tables of `{NAME}` must all have the same x values"));
        return None;
    }
    starts_at_zero_or_later(item, NAME, hours[0])?;
    // A share at the last point has no interval to spread over, so it arrives at that time.
    let parts = (0..hours.len()).map(|point| (hours[point], hours[(point + 1).min(hours.len() - 1)])).collect();
    let shares = curves.tables.iter().map(|table| normalised(item, NAME, &table.y)).collect::<Option<_>>()?;
    Some(Delay { parts, flows: curves.references, shares })
}

pub fn past_flow(item: Item) -> Vec<Pulse> {
    let Some(table) = item.table("past_upstream_flow") else { return Vec::new() };
    if table.last_x() > 0.0 {
        item.error(
            "past_upstream_flow",
            "the x values of `past_upstream_flow` are hours before the start; expected negative numbers",
        );
    }
    let ends = table.x.iter().skip(1).copied().chain([0.0]);
    table
        .points()
        .zip(ends)
        .map(|((start, flow), end)| Pulse { start, end, flow })
        .filter(|pulse| pulse.end > pulse.start)
        .collect()
}

/// The sum of pulses, each sent through its delay, up to the start of the horizon.
fn arrivals(sent: &[(&Delay, Pulse)]) -> Vec<Pulse> {
    let mut times = vec![0.0];
    for (delay, pulse) in sent {
        let edges = delay.parts.iter().flat_map(|part| [part.0, part.1]);
        times.extend(edges.flat_map(|edge| [pulse.start + edge, pulse.end + edge]).filter(|&time| time < 0.0));
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier < 1e-9);
    let mut flows = vec![0.0; times.len() - 1];
    for (delay, pulse) in sent {
        delay.spread(*pulse, &times).for_each(|(place, share)| flows[place] += share * pulse.flow);
    }
    times.windows(2).zip(flows).map(|(times, flow)| Pulse { start: times[0], end: times[1], flow }).collect()
}

impl Builder<'_> {
    /// What left the bottom of a river before the horizon entered the top of the next.
    pub(super) fn hand_down_past_flow(&mut self) {
        let mut done = vec![false; self.water.reaches.len()];
        (0..done.len()).for_each(|reach| self.hand_down_to(reach, &mut done));
    }

    fn hand_down_to(&mut self, reach: usize, done: &mut [bool]) {
        if std::mem::replace(&mut done[reach], true) {
            return;
        }
        let is_reach = |source: &Source| if let Source::Reach(above) = source { Some(*above) } else { None };
        let above: Vec<usize> = self.water.reach_sources[reach].iter().filter_map(is_reach).collect();
        above.iter().for_each(|&above| self.hand_down_to(above, done));
        let reaches = &self.water.reaches;
        let sent = above
            .iter()
            .flat_map(|&above| reaches[above].past.iter().map(move |&pulse| (&reaches[above].delay, pulse)));
        let handed = arrivals(&sent.collect::<Vec<_>>());
        let object = reaches[reach].object;
        if !handed.is_empty() && self.input.model[object].kind == Kind::River {
            // A delay that depends on the flow must see the sum.
            let at_once = Delay::constant(0.0);
            let both: Vec<_> = reaches[reach].past.iter().chain(&handed).map(|&pulse| (&at_once, pulse)).collect();
            self.water.reaches[reach].past = arrivals(&both);
            self.parts.handed_down.insert(object, handed);
        }
    }
}
