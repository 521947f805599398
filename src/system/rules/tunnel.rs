//! Limits on flow and pressure in a tunnel network, and the cost of moving its gates.

use super::Case;
use super::shapes::{Side, penalty_if};
use crate::catalog::Kind;
use crate::physics::Gate;
use crate::system::input::Item;
use crate::system::{Price, Program, Quantity, Rule, Scale};

pub fn write(case: Case, program: &mut Program) {
    for item in case.all(Kind::Tunnel) {
        let conduit = case.parts.ways[&item.id].conduits[0];
        for (name, side) in [("min_flow", Side::Min), ("max_flow", Side::Max)] {
            let costs = item.cost(&format!("{name}_penalty_cost"), f64::NAN);
            let rule = Rule::new(item.id, name, Scale::Flow).part("gate_q_constr_penalty");
            program.bound(
                rule,
                side,
                item.series(name),
                |step| Quantity::Flow(conduit, step),
                |step| penalty_if(true, costs[step] * case.hours(step)),
            );
        }
        least_pressure(program, item, "min_start_pressure", case.water.conduits[conduit].from);
        if let Some(gate) = &case.water.conduits[conduit].gate {
            let rule = Rule::new(item.id, "gate_adjustment_cost", Scale::Count).part("gate_discharge_cost");
            let opening = |step: usize| Quantity::Setting(conduit, step).into();
            program.change_cost(rule, initial_opening(item, gate), opening, &item.cost("gate_adjustment_cost", 0.0));
        }
    }
    for item in case.all(Kind::Junction) {
        least_pressure(program, item, "min_pressure", case.parts.nodes[&item.id]);
    }
}

/// The opening factor before the horizon. The attribute holds a position.
pub fn initial_opening(tunnel: Item, gate: &Gate) -> Option<f64> {
    tunnel.number("initial_opening").filter(|&position| position >= 0.0).map(|position| gate.setting.at(position))
}

fn least_pressure(program: &mut Program, item: Item, name: &'static str, node: usize) {
    let pressure = |step: usize| Quantity::Head(node, step + 1);
    program.bound(Rule::new(item.id, name, Scale::Level), Side::Min, item.series(name), pressure, |_| Price::Hard);
}
