//! Limits on flow and pressure in a tunnel network, the cost of moving its gates, and interlocks.
//!
//! With open(t) for each gate of an interlock:  min_open <= the sum of open(t) <= max_open,
//! and the plants below stand for the switch time after a gate closes.

use super::Case;
use super::shapes::{Side, change, penalty_if};
use crate::catalog::Kind;
use crate::system::input::Item;
use crate::system::{Expression, Measure, Price, Program, Quantity, Rule, Scale};

/// A continuous gate counts as open from this opening factor.
const AJAR: f64 = 0.01;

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
        if case.water.conduits[conduit].gate.is_some() {
            let rule = Rule::new(item.id, "gate_adjustment_cost", Scale::Count).part("gate_discharge_cost");
            let position = |step: usize| Quantity::Position(conduit, step).into();
            program.change_cost(rule, initial_position(item), position, &item.cost("gate_adjustment_cost", 0.0));
        }
    }
    for item in case.all(Kind::Junction) {
        least_pressure(program, item, "min_pressure", case.parts.nodes[&item.id]);
    }
    case.all(Kind::InterlockConstraint).for_each(|item| interlock(case, program, item));
}

fn initial_position(tunnel: Item) -> Option<f64> {
    tunnel.number("initial_opening").filter(|&position| position >= 0.0)
}

fn least_pressure(program: &mut Program, item: Item, name: &'static str, node: usize) {
    let pressure = |step: usize| Quantity::Head(node, step + 1);
    program.bound(Rule::new(item.id, name, Scale::Level), Side::Min, item.series(name), pressure, |_| Price::Hard);
}

fn interlock(case: Case, program: &mut Program, item: Item) {
    let times =
        ["backward_switch_time", "forward_switch_time"].map(|name| (name, item.not_negative(name).unwrap_or(0.0)));
    let mut open_count = vec![Expression::default(); case.water.steps()];
    for link in item.connections() {
        let is_forward = link.to == item.id;
        let tunnel = case.input.item(if is_forward { link.from } else { link.to });
        let conduit = case.parts.ways[&tunnel.id].conduits[0];
        let Some(gate) = &case.water.conduits[conduit].gate else {
            tunnel.warn("", format_args!("has no `gate_opening_curve`, so {} counts it as always open", item.object));
            open_count.iter_mut().for_each(|count| count.constant += 1.0);
            continue;
        };
        let narrowest = gate.setting.y.iter().copied().filter(|&opening| opening > 0.0).fold(1.0, f64::min);
        let least = if gate.discrete { narrowest } else { narrowest.min(AJAR) };
        let rule = program.rule(Rule::new(tunnel.id, "interlocked", Scale::Count));
        let open: Vec<Quantity> = case.steps().map(|step| program.binary(rule, step)).collect();
        for step in case.steps() {
            program.at_most(rule, step, Quantity::Setting(conduit, step) - open[step], 0.0, Price::Hard);
            program.at_least(rule, step, Quantity::Setting(conduit, step) - open[step] * least, 0.0, Price::Hard);
            open_count[step].terms.push((open[step], 1.0));
        }
        let (name, hours) = times[usize::from(is_forward)];
        let rule = program.rule(Rule::new(item.id, name, Scale::Count).shared());
        let initially_open = initial_position(tunnel).map(|position| f64::from(gate.setting.at(position) > 0.0));
        let elapsed = |step: usize| case.water.grid.elapsed_hours(step);
        let units = units_below(case, tunnel);
        for step in case.steps() {
            let Some(opened) = change(|step| open[step].into(), initially_open, step) else { continue };
            for later in (step..case.water.steps()).take_while(|&later| elapsed(later) - elapsed(step) < hours) {
                for &unit in &units {
                    program.at_most(
                        rule,
                        later,
                        Quantity::unit(unit, Measure::Running, later) - opened.clone(),
                        1.0,
                        Price::Hard,
                    );
                }
            }
        }
    }
    for (name, side) in [("min_open", Side::Min), ("max_open", Side::Max)] {
        program.bound(
            Rule::new(item.id, name, Scale::Count),
            side,
            item.series(name),
            |step| open_count[step].clone(),
            |_| Price::Hard,
        );
    }
}

/// The units of the plants that a tunnel feeds with no reservoir between.
fn units_below(case: Case, tunnel: Item) -> Vec<usize> {
    let mut reached = vec![tunnel];
    let mut place = 0;
    while let Some(&item) = reached.get(place) {
        for next in if item.kind() == Kind::Tunnel { item.below() } else { Vec::new() } {
            if reached.iter().all(|seen| seen.id != next.id) {
                reached.push(next);
            }
        }
        place += 1;
    }
    reached
        .iter()
        .filter_map(|item| case.parts.plants.get(&item.id))
        .flat_map(|&plant| case.water.plants[plant].units.clone())
        .collect()
}
