//! The ways out of a node other than a plant, and the flow that the heads drive through each.

use super::{Destination, Family, Table};
use crate::model::ObjectId;

/// m3/s per metre where a flow sets in at once, as over a brim. Steep but finite, so that heads can be solved for.
pub const STEEP: f64 = 1e6;

/// Metres per m3/s added to every tunnel, so that one with no loss or no flow still has a finite conductance.
const LAMINAR_LOSS: f64 = 1e-7;

/// Metres of back pressure over which a creek goes from all in to all spilt.
const CREEK_BAND: f64 = 0.01;

#[derive(Clone, Debug)]
pub struct Tunnel {
    pub loss_factor: f64,
    /// The heights of the two mouths. No water leaves a node that stands below its mouth.
    pub start_height: f64,
    pub end_height: f64,
    pub weir_width: Option<f64>,
}

#[derive(Clone, Debug)]
pub enum Law {
    /// The schedule sets the flow.
    Controlled,
    /// head difference = loss factor / opening x q x |q|, at the end of the step.
    Tunnel(Tunnel),
    /// Flow by the level at the end of the step, from zero at the first point.
    Overflow(Table),
    /// All that would rise above this level leaves.
    Brim(f64),
    /// What a creek intake cannot take: the inflow above its capacity, and the rest once the pressure reaches it.
    Creek { height: f64, inflow: Vec<f64>, capacity: Vec<f64> },
    /// Flow by the mean level of the step, one table for each gate position.
    Rating(Family),
    /// q = sqrt(g A^3 / W) over a crest, at the mean level. The table gives width by depth.
    Weir { crest: f64, width: Table },
    /// Flow by the difference of the mean levels, one table for each level of the upper or the lower node.
    Channel { curves: Family, by_upper: bool },
}

#[derive(Clone, Debug)]
pub struct Gate {
    /// By position: a tunnel's opening factor, or a river gate's height above the bed.
    pub setting: Table,
    /// The position in each step; NaN leaves it to the optimiser.
    pub schedule: Vec<f64>,
    /// Only the table's own positions are allowed.
    pub discrete: bool,
    /// Where the gate stands until the optimiser moves it.
    pub resting: f64,
}

impl Gate {
    /// The nearest position that it can take.
    pub fn allowed(&self, position: f64) -> f64 {
        let stops = self.setting.x.iter().copied();
        let nearest = stops.min_by(|one, other| (one - position).abs().total_cmp(&(other - position).abs()));
        nearest
            .filter(|stop| self.discrete || (stop - position).abs() < 1e-7)
            .unwrap_or(position.clamp(self.setting.first_x(), self.setting.last_x()))
    }
}

#[derive(Clone, Debug)]
pub struct Conduit {
    pub object: ObjectId,
    pub from: usize,
    pub to: Destination,
    pub law: Law,
    pub gate: Option<Gate>,
    /// Steps in which a schedule overrides the law. Empty if there are none.
    pub steered: Vec<bool>,
}

/// A flow, and its change per metre of head at each end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flow {
    pub value: f64,
    pub by_upper: f64,
    pub by_lower: f64,
}

impl Conduit {
    pub fn new(object: ObjectId, from: usize, to: Destination, law: Law) -> Self {
        Self { object, from, to, law, gate: None, steered: Vec::new() }
    }

    pub fn is_controlled(&self, step: usize) -> bool {
        matches!(self.law, Law::Controlled) || self.steered.get(step) == Some(&true)
    }

    /// Whether this is a tunnel whose gate the optimiser may move in a step.
    pub fn has_free_tunnel_gate(&self, step: usize) -> bool {
        matches!(self.law, Law::Tunnel(_)) && self.gate.as_ref().is_some_and(|gate| gate.schedule[step].is_nan())
    }

    /// Schedules a tunnel's gate at one position wherever it is free.
    pub fn hold_at(&mut self, held: f64) {
        if let (Law::Tunnel(_), Some(gate)) = (&self.law, &mut self.gate) {
            gate.schedule.iter_mut().filter(|position| position.is_nan()).for_each(|position| *position = held);
        }
    }

    /// The node whose head holds the flow back.
    pub fn tail(&self) -> Option<usize> {
        match (&self.law, self.to) {
            (Law::Tunnel(_) | Law::Channel { .. }, Destination::Node(node)) => Some(node),
            _ => None,
        }
    }

    /// The weight of the end of the step, against its start, in the head that drives the flow.
    pub fn end_weight(&self) -> f64 {
        if matches!(self.law, Law::Rating(_) | Law::Weir { .. } | Law::Channel { .. }) { 0.5 } else { 1.0 }
    }

    /// The driving head or volume, from those at the start and end of the step.
    pub fn driving(&self, start: f64, end: f64) -> f64 {
        end * self.end_weight() + start * (1.0 - self.end_weight())
    }

    pub fn setting(&self, position: f64) -> Option<f64> {
        self.gate.as_ref().map(|gate| gate.setting.at(position))
    }

    /// The level below which a one-way outlet of a reservoir is dry.
    pub fn crest(&self, position: f64) -> Option<f64> {
        let last_dry = |table: &Table| {
            table.points().take_while(|point| point.1 <= 0.0).last().map_or(table.first_x(), |point| point.0)
        };
        match &self.law {
            Law::Overflow(table) => Some(last_dry(table)),
            Law::Brim(level) => Some(*level),
            Law::Weir { crest, .. } => Some(crest + self.setting(position).unwrap_or(0.0)),
            Law::Rating(curves) => {
                let (below, share) = super::table::between(&curves.references, position);
                curves.tables[below..=below + usize::from(share > 0.0)].iter().map(last_dry).reduce(f64::min)
            }
            _ => None,
        }
    }

    /// The flow at the driving heads. With no tail, `lower` is minus infinity.
    pub fn flow(&self, gravity: f64, step: usize, position: f64, upper: f64, lower: f64) -> Flow {
        const NUDGE: f64 = 1e-6;
        if let Law::Tunnel(tunnel) = &self.law {
            return tunnel.flow(gravity, self.setting(position).unwrap_or(1.0), upper, lower);
        }
        let at = |upper: f64, lower: f64| self.open_flow(gravity, step, position, upper, lower);
        let value = at(upper, lower);
        let by_lower = if lower.is_finite() { (at(upper, lower + NUDGE) - value) / NUDGE } else { 0.0 };
        Flow { value, by_upper: (at(upper + NUDGE, lower) - value) / NUDGE, by_lower }
    }

    fn open_flow(&self, gravity: f64, step: usize, position: f64, upper: f64, lower: f64) -> f64 {
        // A table that starts above zero would make the flow jump, and no level would balance.
        let from_table = |table: &Table| table.extended(upper).min(STEEP * (upper - table.first_x())).max(0.0);
        match &self.law {
            Law::Controlled | Law::Tunnel(_) => 0.0,
            Law::Overflow(table) => from_table(table),
            Law::Brim(level) => STEEP * (upper - level).max(0.0),
            Law::Creek { height, inflow, capacity } => {
                let taken = inflow[step].min(capacity[step]);
                inflow[step] - taken + taken.max(0.0) * ((upper - height) / CREEK_BAND).clamp(0.0, 1.0)
            }
            Law::Rating(curves) => curves.blend(position, from_table),
            Law::Weir { crest, width } => {
                let (depth, gate) = (upper - crest, self.setting(position).unwrap_or(0.0));
                if depth <= gate {
                    return 0.0;
                }
                let area = wetted_area(width, depth) - wetted_area(width, gate);
                (gravity * area.powi(3) / width.at(depth).max(f64::MIN_POSITIVE)).sqrt()
            }
            Law::Channel { curves, by_upper } => {
                curves.blend(if *by_upper { upper } else { lower }, |table| table.extended(upper - lower))
            }
        }
    }
}

fn wetted_area(width: &Table, depth: f64) -> f64 {
    let inner = width.x.iter().copied().filter(|&edge| edge > 0.0 && edge < depth);
    let slice = |(area, from): (f64, f64), to: f64| (area + (to - from) * (width.at(from) + width.at(to)) / 2.0, to);
    inner.chain([depth]).fold((0.0, 0.0), slice).0
}

impl Tunnel {
    fn flow(&self, gravity: f64, opening: f64, upper: f64, lower: f64) -> Flow {
        if opening <= 0.0 {
            return Flow::default();
        }
        let loss = self.loss_factor / opening;
        if upper >= lower {
            one_way(loss, upper, self.admitted(gravity, upper), (lower, self.end_height))
        } else {
            let back = one_way(loss, lower, admitted(lower - self.end_height, None), (upper, self.start_height));
            Flow { value: -back.value, by_upper: -back.by_lower, by_lower: -back.by_upper }
        }
    }

    /// The most that can enter at the start, and its change per metre.
    pub fn admitted(&self, gravity: f64, head: f64) -> (f64, f64) {
        admitted(head - self.start_height, self.weir_width.map(|width| width * gravity.sqrt()))
    }
}

fn admitted(depth: f64, weir: Option<f64>) -> (f64, f64) {
    match weir {
        _ if depth < 0.0 => (0.0, 0.0),
        Some(weir) => (weir * depth * depth.sqrt(), 1.5 * weir * depth.sqrt()),
        None => (STEEP * depth, STEEP),
    }
}

/// Flow from the higher head, through what its mouth admits, to the lower head with the height of its mouth.
fn one_way(loss: f64, high: f64, (admitted, by_depth): (f64, f64), (low, outlet): (f64, f64)) -> Flow {
    let drop = high - low.max(outlet);
    if drop < 0.0 || (admitted, by_depth) == (0.0, 0.0) {
        return Flow::default();
    }
    let resistance = (LAMINAR_LOSS * LAMINAR_LOSS + 4.0 * loss * drop).sqrt();
    let value = 2.0 * drop / (LAMINAR_LOSS + resistance);
    if admitted < value {
        Flow { value: admitted, by_upper: by_depth, by_lower: 0.0 }
    } else {
        Flow { value, by_upper: 1.0 / resistance, by_lower: if low >= outlet { -1.0 / resistance } else { 0.0 } }
    }
}
