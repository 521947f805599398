//! Limits, schedule, ramps and costs on the flow at the top of a river, and on the movement of its gate.
//!
//! A price per m3/s on the flow counts for each hour; one on a change counts once.

use super::Case;
use super::shapes::{Ramp, Side, change, cost_curve};
use crate::catalog::Kind;
use crate::system::input::Item;
use crate::system::{Price, Program, Quantity, Reported, Rule, Scale};

pub fn write(case: Case, program: &mut Program) {
    for item in case.all(Kind::River) {
        let flow = |step: usize| case.parts.discharge(item, step);
        for (name, side, default, part) in [
            ("min_flow", Side::Min, "river_flow_penalty_cost", "river_min_flow_penalty"),
            ("max_flow", Side::Max, "river_flow_penalty_cost", "river_max_flow_penalty"),
            ("flow_schedule", Side::Both, "river_flow_schedule_penalty_cost", "river_flow_schedule_penalty"),
        ] {
            let costs = item.cost(&format!("{name}_penalty_cost"), case.input.penalty(default));
            let rule = Rule::new(item.id, name, Scale::Flow)
                .part(part)
                .report(item.attribute(format!("{name}_penalty")), Reported::Cost);
            program.bound(rule, side, item.series(name), flow, |step| Price::Penalty(costs[step] * case.hours(step)));
        }
        let costs = ["ramping_up_penalty_cost", "ramping_down_penalty_cost"]
            .map(|name| item.cost(name, case.input.penalty("gate_ramp_penalty_cost")));
        let ramp = Ramp::new(item, ["ramping_up", "ramping_down"], Scale::Flow, "river_ramping_penalty");
        let initial = item.curves("past_upstream_flow").first().and_then(|past| past.y.last().copied());
        let ramp =
            Ramp { reports: Some(["ramping_up_penalty", "ramping_down_penalty"]), legacy: false, initial, ..ramp };
        ramp.write(case, program, flow, |direction, step| Price::Penalty(costs[direction][step]));
        flow_costs(case, program, item);
        program.merge(case, item, "flow_block_merge_tolerance", Scale::Flow, flow);
        for &conduit in &case.parts.ways[&item.id].conduits {
            gate(case, program, item, conduit);
        }
        item.accept(&["main_river"]);
    }
}

fn flow_costs(case: Case, program: &mut Program, item: Item) {
    let flow = |step: usize| case.parts.discharge(item, step);
    let rule = |name: &'static str| {
        Rule::new(item.id, name, Scale::Flow).part("river_flow_penalty").report("flow_penalty", Reported::Cost)
    };
    if let Some(table) = cost_curve(item, "flow_cost_curve") {
        item.ignore("flow_cost", "`flow_cost_curve` takes its place");
        let (rule, scaling) = (program.rule(rule("flow_cost_curve")), item.cost("cost_curve_scaling", 1.0));
        case.steps()
            .for_each(|step| program.stepped_cost(rule, step, &flow(step), &table, scaling[step] * case.hours(step)));
    } else if let Some(costs) = item.series("flow_cost") {
        let rule = program.rule(rule("flow_cost"));
        case.steps().for_each(|step| program.cost(rule, step, flow(step), costs[step] * case.hours(step)));
    }
    let peak = Rule::new(item.id, "peak_flow_cost_curve", Scale::Flow).part("river_peak_flow_penalty");
    program.peak_cost(case, item, peak.report("peak_flow_penalty", Reported::Cost), flow);
}

fn gate(case: Case, program: &mut Program, item: Item, conduit: usize) {
    /// Per metre, where the river names no price: high enough that the limit holds unless it cannot.
    const RAMPING_PENALTY: f64 = 1e6;
    let Some(gate) = &case.water.conduits[conduit].gate else { return };
    let initial = item
        .number("initial_gate_opening")
        .filter(|&position| position >= 0.0)
        .map(|position| gate.setting.at(position));
    let height = |step: usize| Quantity::Setting(conduit, step).into();
    let rule = Rule::new(item.id, "gate_adjustment_cost", Scale::Level).part("river_gate_adjustment_penalty");
    program.change_cost(
        rule.report("gate_adjustment_penalty", Reported::Cost),
        initial,
        height,
        &item.cost("gate_adjustment_cost", 0.0),
    );
    let Some(rates) = item.series("gate_ramping") else { return };
    let costs = item.cost("gate_ramping_penalty_cost", RAMPING_PENALTY);
    let rule = Rule::new(item.id, "gate_ramping", Scale::Level).part("river_ramping_penalty");
    let rule = program.rule(rule.report("gate_ramping_penalty", Reported::Cost));
    for step in case.steps() {
        if let Some(change) = change(height, initial, step) {
            let most = rates[step].abs() * case.hours(step);
            program.between(rule, step, change, [-most, most], [Price::Penalty(costs[step]); 2]);
        }
    }
}
