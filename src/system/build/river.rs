//! Rivers: a conduit from each reservoir above, and a reach where there is inflow, delay or a confluence.

use super::reservoir::rises;
use super::{Builder, Way, delay};
use crate::catalog::Kind;
use crate::physics::{Conduit, Delay, Destination, Family, Gate, Law, Table};
use crate::system::input::Item;

const CHANNEL_CURVES: [(&str, bool); 2] =
    [("delta_head_ref_up_flow_curve", true), ("delta_head_ref_down_flow_curve", false)];

/// Tables of flow, which must not fall as the head rises.
pub(super) fn flow_curves(item: Item, name: &str) -> Option<Family> {
    item.family(name).filter(|curves| curves.tables.iter().all(|table| rises(item, name, table, false)))
}

/// A gate with the schedule that `name` gives, which must lie on the table of settings.
pub(super) fn scheduled_gate(item: Item, setting: Table, schedule: Option<Vec<f64>>, name: &str, resting: f64) -> Gate {
    let (first, last) = (setting.first_x(), setting.last_x());
    let schedule = item.fill(schedule, f64::NAN);
    if let Some(position) = schedule.iter().find(|&&position| position < first || position > last) {
        item.error(name, format_args!("`{name}` is {position}, outside the gate's positions from {first} to {last}"));
    }
    Gate { setting, schedule, discrete: false, resting }
}

fn joins_two_reservoirs(item: Item) -> bool {
    let is_reservoir = |other: &Item| other.kind() == Kind::Reservoir;
    item.above().iter().any(is_reservoir) && item.below().iter().any(is_reservoir)
}

fn is_channel(item: Item) -> bool {
    joins_two_reservoirs(item) && CHANNEL_CURVES.iter().any(|(name, _)| item.has(name))
}

impl Builder<'_> {
    /// Reaches come first, since plants and tunnels may run into them.
    pub(super) fn river_reaches(&mut self) {
        for item in self.input.all(Kind::River) {
            let beside = is_channel(item);
            let delay = if beside { None } else { delay::of_river(item) };
            let (inflow, past) = (item.plain_series("inflow"), delay::past_flow(item));
            let above = item.above();
            let direct = above.len() == 1 && above[0].kind() == Kind::Reservoir;
            let reach = (!direct || delay.is_some() || inflow.is_some() || !past.is_empty()).then(|| {
                let reach = self.push_reach(item.id, delay.unwrap_or(Delay::constant(0.0)), Destination::Sea);
                self.water.reaches[reach].inflow = item.fill(inflow, 0.0);
                self.water.reaches[reach].past = past;
                reach
            });
            self.parts.ways.insert(item.id, Way { conduits: Vec::new(), reach, beside });
        }
    }

    pub(super) fn rivers(&mut self) {
        for item in self.input.all(Kind::River) {
            let mut way = self.parts.ways[&item.id].clone();
            let mut to = self.destination(item);
            if let Some(reach) = way.reach {
                self.water.reaches[reach].to = to;
                to = if way.beside { to } else { Destination::Reach(reach) };
            }
            // It is required of every river, though only a flow law makes use of it.
            let bed = item.number("upstream_elevation");
            for reservoir in item.above().into_iter().filter(|above| above.kind() == Kind::Reservoir) {
                let law = law(item, bed);
                let gate = gate(item, &law);
                let conduit = Conduit { gate, ..Conduit::new(item.id, self.parts.nodes[&reservoir.id], to, law) };
                way.conduits.push(self.push_conduit(conduit));
            }
            self.parts.ways.insert(item.id, way);
        }
    }
}

fn law(item: Item, bed: Option<f64>) -> Law {
    let channel = |&(name, by_upper): &(&str, bool)| Some(Law::Channel { curves: flow_curves(item, name)?, by_upper });
    let weir = || {
        let curve = item.curves("width_depth_curve").first()?;
        let by_depth = crate::model::Curve { reference: 0.0, x: curve.y.clone(), y: curve.x.clone() };
        let width = item.ordered("width_depth_curve", &by_depth)?;
        if width.first_x() != 0.0 || width.y[0] < 0.0 || width.y[1..].iter().any(|&width| width <= 0.0) {
            item.error(
                "width_depth_curve",
                "`width_depth_curve` must begin at depth 0, and have widths above zero from there",
            );
        }
        Some(Law::Weir { crest: item.required("upstream_elevation", bed)?, width })
    };
    let channel = is_channel(item).then(|| CHANNEL_CURVES.iter().find_map(channel)).flatten();
    channel
        .or_else(|| flow_curves(item, "up_head_flow_curve").map(|curves| Law::Rating(above_bed(item, curves, bed))))
        .or_else(weir)
        .unwrap_or(Law::Controlled)
}

/// Nothing flows below the river's bed, whatever its tables say.
fn above_bed(item: Item, mut curves: Family, bed: Option<f64>) -> Family {
    const NAME: &str = "up_head_flow_curve";
    /// Metres over which the flow sets in.
    const SILL: f64 = 1e-3;
    let Some(bed) = bed else { return curves };
    for table in curves.tables.iter_mut().filter(|table| table.first_x() < bed && table.extended(bed) > 0.0) {
        item.warn(
            NAME,
            format_args!("`{NAME}` has flow below `upstream_elevation` at {bed}; there it is taken to be 0"),
        );
        let inner = table.x.iter().copied().filter(|&level| level > bed + SILL);
        let beyond = (table.last_x() <= bed + SILL).then_some(bed + 1.0);
        let x: Vec<f64> = [bed, bed + SILL].into_iter().chain(inner).chain(beyond).collect();
        let y = x.iter().map(|&level| if level > bed { table.extended(level) } else { 0.0 }).collect();
        *table = Table { x, y };
    }
    curves
}

fn gate(item: Item, law: &Law) -> Option<Gate> {
    if !matches!(law, Law::Rating(_) | Law::Weir { .. }) {
        return None;
    }
    let Some(setting) = item.table("gate_opening_curve") else {
        if matches!(law, Law::Rating(curves) if curves.tables.len() > 1) {
            item.error(
                "up_head_flow_curve",
                "`up_head_flow_curve` has tables for several gate positions, but there is no `gate_opening_curve`",
            );
        }
        return None;
    };
    let initial = item.number("initial_gate_opening").filter(|&position| position >= 0.0);
    let resting = initial.unwrap_or(setting.first_x()).clamp(setting.first_x(), setting.last_x());
    Some(scheduled_gate(item, setting, item.plain_series("gate_opening_schedule"), "gate_opening_schedule", resting))
}
