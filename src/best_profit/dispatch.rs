//! Shares a plant's output among given units so that it takes the least water, from a starting guess.
//!
//! At the best sharing, every unit that is not at a limit yields the same MW for one more m3/s, after what that flow
//! takes from the heads of all units. Each round straightens the yields and solves for that common value.

use super::generator::{NO_POWER, Zone};
use super::situation::Situation;
use super::turbine::Output;

/// One running generator.
#[derive(Clone, Copy)]
pub struct Load {
    pub generator: usize,
    /// Its place among the generator's zones.
    pub zone: usize,
    pub flow: f64,
    pub power: f64,
    /// What a MW that it loses with the head is worth: less than one if it makes that up at a limit on power.
    weight: f64,
}

impl Load {
    pub fn new(generator: usize, zone: usize, flow: f64) -> Self {
        Self { generator, zone, flow, power: 0.0, weight: 1.0 }
    }
}

#[derive(Clone)]
pub struct Dispatch {
    pub power: f64,
    pub flow: f64,
    /// MW for one more m3/s.
    pub marginal_yield: f64,
    pub loads: Vec<Load>,
}

/// An infinite power asks for that end of the range.
#[derive(Clone, Copy)]
pub enum Target {
    Power(f64),
    Flow(f64),
}

/// One unit as a round sees it.
#[derive(Clone, Copy, Default)]
struct Straight {
    output: Output,
    penstock: usize,
    /// Metres lost in its penstock per m3/s.
    penstock_slope: f64,
    /// Its marginal yield, and by how much that falls per m3/s.
    marginal: f64,
    fall: f64,
    /// How much the target's quantity gains per m3/s.
    gain: f64,
    /// The changes of flow that its limits allow, and whether each end is a limit on power.
    legal: [f64; 2],
    by_power: [bool; 2],
    /// The part of that which this round may use.
    allowed: [f64; 2],
    /// By how many m3/s its limits exclude each other.
    conflict: f64,
    /// The longest change that is trusted, and the last one made.
    radius: f64,
    change: f64,
}

impl Straight {
    fn change_at(&self, common: f64) -> f64 {
        ((self.marginal - common) / self.fall).max(self.allowed[0]).min(self.allowed[1])
    }
}

/// Where losses leave a further m3/s less than this share of its ideal yield, the range ends.
const LEAST_YIELD: f64 = 0.05;
const TINY: f64 = 1e-9;

/// `None` if the units cannot meet the target.
pub fn solve(situation: &Situation, start: &[Load], target: Target) -> Option<Dispatch> {
    const ROUNDS: usize = 120;
    const SETTLED: f64 = 2e-6;
    let mut loads = start.to_vec();
    let mut units = vec![Straight { radius: f64::INFINITY, ..Straight::default() }; loads.len()];
    let (mut common, mut corners) = (f64::NAN, Vec::with_capacity(2 * loads.len()));
    let floor = LEAST_YIELD * situation.ideal_yield();
    for round in 1..=ROUNDS {
        let common_slope = straighten(situation, &mut loads, &mut units, target)?;
        let wanted = match target {
            Target::Power(power) => power - loads.iter().map(|load| load.power).sum::<f64>(),
            Target::Flow(flow) => flow - loads.iter().map(|load| load.flow).sum::<f64>(),
        };
        let before = std::mem::replace(&mut common, common_yield(&units, wanted, &mut corners).max(floor));
        let (mut moved, mut missed, mut is_held_back) = (0.0, wanted, false);
        for (load, unit) in loads.iter_mut().zip(&mut units) {
            let change = unit.change_at(common);
            let at_power_limit = (0..2).any(|side| unit.by_power[side] && change == unit.legal[side]);
            load.weight =
                if at_power_limit { (1.0 + (common - unit.marginal) / unit.output.by_flow).max(0.0) } else { 1.0 };
            // At a kink the yield jumps and the unit swings about it, so each swing is made shorter.
            if change * unit.change < 0.0 {
                unit.radius = 0.5 * unit.radius.min(change.abs().max(unit.change.abs()));
            } else if change.abs() >= unit.radius {
                unit.radius *= 1.3;
                is_held_back = true;
            }
            (unit.change, load.flow) = (change, load.flow + change);
            (moved, missed) = (moved + change.abs(), missed - unit.gain * change);
        }
        let flow: f64 = loads.iter().map(|load| load.flow).sum();
        let is_settled = moved <= SETTLED * flow && (common - before).abs() <= SETTLED * common;
        let is_met = missed.abs() < NO_POWER;
        if (is_settled && (is_met || !is_held_back)) || round == ROUNDS {
            let is_legal = units.iter().all(|unit| unit.conflict < NO_POWER) && moved <= 1e-3 * flow + TINY;
            follow_changes(situation, &mut loads, &units, common_slope);
            let power = loads.iter().map(|load| load.power).sum();
            let dispatch = Dispatch { power, flow, marginal_yield: common, loads };
            return (is_legal && (is_met || wanted.is_infinite())).then_some(dispatch);
        }
    }
    None
}

fn zone<'a>(situation: &'a Situation, load: &Load) -> &'a Zone<'a> {
    &situation.generators[load.generator].zones[load.zone]
}

/// Works out each unit's power, yield and limits at the present flows. Returns the metres that all lose per m3/s.
fn straighten(situation: &Situation, loads: &mut [Load], units: &mut [Straight], target: Target) -> Option<f64> {
    const NUDGE: f64 = 1e-5;
    let total: f64 = loads.iter().map(|load| load.flow).sum();
    let common_head = situation.common_head(total);
    let common_slope = (common_head - situation.common_head(total + NUDGE)) / NUDGE;
    for (load, unit) in loads.iter().zip(units.iter_mut()) {
        unit.penstock = situation.generators[load.generator].penstock;
    }
    for place in 0..loads.len() {
        let mut shared = 0.0;
        for (load, unit) in loads.iter().zip(units.iter()) {
            shared += if unit.penstock == units[place].penstock { load.flow } else { 0.0 };
        }
        let (load, unit) = (&mut loads[place], &mut units[place]);
        let (zone, (loss, slope)) = (zone(situation, load), situation.penstock_loss(unit.penstock, shared));
        let head = common_head - loss;
        if head.is_nan() || situation.ideal_yield() <= 0.0 {
            return None;
        }
        let mut output = zone.turbine.at(load.flow, head);
        output.by_flow = output.by_flow.max(1e-3 * situation.ideal_yield());
        let flows = zone.turbine.flows(head);
        let flows = [flows[0].max(zone.flow[0]), flows[1].min(zone.flow[1])];
        // Reserves need room up to what the unit would reach at its end, where the head is another.
        let reach = |side: usize| {
            let change = flows[side] - load.flow;
            let head =
                situation.common_head(total + change) - situation.penstock_loss(unit.penstock, shared + change).0;
            zone.turbine.at(zone.turbine.flows(head)[side].max(zone.flow[0]).min(zone.flow[1]), head).power
        };
        let least = if zone.room[0] > 0.0 { zone.power[0].max(reach(0)) + zone.room[0] } else { zone.power[0] };
        let most = if zone.room[1] > 0.0 { zone.power[1].min(reach(1)) - zone.room[1] } else { zone.power[1] };
        let by_flow = [flows[0] - load.flow, flows[1] - load.flow];
        let by_power = [(least - output.power) / output.by_flow, (most - output.power) / output.by_flow];
        unit.by_power = [by_power[0] > by_flow[0], by_power[1] < by_flow[1]];
        unit.conflict = by_flow[0].max(by_power[0]) - by_flow[1].min(by_power[1]);
        unit.legal[0] = by_power[0].max(by_flow[0]).min(by_flow[1]);
        unit.legal[1] = by_power[1].min(by_flow[1]).max(unit.legal[0]);
        unit.radius = unit.radius.min(0.25 * flows[1]).max(TINY);
        unit.allowed =
            [(-unit.radius).clamp(unit.legal[0], unit.legal[1]), unit.radius.clamp(unit.legal[0], unit.legal[1])];
        // A yield that rises with the flow sends the unit to an end of its range, as a nearly level one does.
        let own_loss = 3.0 * slope * output.by_head / load.flow.max(TINY);
        unit.fall = (own_loss - output.by_flow_twice).max(1e-3 * output.by_flow / flows[1].max(TINY));
        (unit.output, unit.penstock_slope, load.power) = (output, slope, output.power);
    }
    for place in 0..units.len() {
        let (mut lost, mut weighted) = (0.0, 0.0);
        for (load, other) in loads.iter().zip(units.iter()) {
            let slope = common_slope + if other.penstock == units[place].penstock { other.penstock_slope } else { 0.0 };
            lost += slope * other.output.by_head;
            weighted += slope * other.output.by_head * load.weight;
        }
        let unit = &mut units[place];
        unit.marginal = unit.output.by_flow - weighted;
        unit.gain = match target {
            Target::Power(_) => (unit.output.by_flow - lost).max(0.01 * unit.output.by_flow),
            Target::Flow(_) => 1.0,
        };
    }
    Some(common_slope)
}

/// The yield at which the units' changes add up to `wanted`; beyond their reach, that of the last unit to move.
fn common_yield(units: &[Straight], wanted: f64, corners: &mut Vec<f64>) -> f64 {
    let can_move = |unit: &Straight| unit.legal[1] - unit.legal[0] > TINY;
    let any_moves = units.iter().any(can_move);
    corners.clear();
    for unit in units.iter().filter(|unit| can_move(unit) || !any_moves) {
        corners.extend(unit.allowed.map(|change| unit.marginal - unit.fall * change));
    }
    corners.sort_unstable_by(f64::total_cmp);
    let total = |common: f64| units.iter().map(|unit| unit.gain * unit.change_at(common)).sum::<f64>();
    let above = corners.partition_point(|&corner| total(corner) > wanted);
    if above == 0 || above == corners.len() {
        return corners[above.saturating_sub(1)];
    }
    let (low, high) = (corners[above - 1], corners[above]);
    let (more, less) = (total(low), total(high));
    low + (high - low) * (more - wanted) / (more - less)
}

/// Brings the powers up to the last, very small change of the flows.
fn follow_changes(situation: &Situation, loads: &mut [Load], units: &[Straight], common_slope: f64) {
    for (load, unit) in loads.iter_mut().zip(units) {
        let lost = |other: &Straight| {
            other.change * (common_slope + if other.penstock == unit.penstock { unit.penstock_slope } else { 0.0 })
        };
        let change = unit.output.by_flow * unit.change - unit.output.by_head * units.iter().map(lost).sum::<f64>();
        let [least, most] = zone(situation, load).power;
        load.power = (load.power + change).clamp(least, most);
    }
}
