//! Limits, schedules, ramps and fees on the sum over a plant's units.

use super::Case;
use super::shapes::{Ramp, Side, cost_curve, penalty_if};
use crate::catalog::Kind;
use crate::system::input::Item;
use crate::system::{Expression, Measure, Price, Program, Quantity, Reported, Rule, Scale};

pub fn write(case: Case, program: &mut Program) {
    for item in case.all(Kind::Plant) {
        let plant = case.parts.plants[&item.id];
        limits(case, program, item, plant);
        schedules(case, program, item, plant);
        fees(case, program, item, plant);
        let soft = case.input.setting("production_ramp_penalty_flag") != 0.0;
        let price =
            |_, step: usize| penalty_if(soft, case.input.penalty("production_ramp_penalty_cost") * case.hours(step));
        let production = |step: usize| Quantity::production(plant, step).into();
        Ramp::new(item, ["power_ramping_up", "power_ramping_down"], Scale::Power, "plant_ramping_penalty")
            .write(case, program, production, price);
        let discharge = |step: usize| Quantity::discharge(plant, step).into();
        Ramp::new(item, ["discharge_ramping_up", "discharge_ramping_down"], Scale::Flow, "plant_ramping_penalty")
            .write(case, program, discharge, price);
        program.merge(case, item, "block_merge_tolerance", Scale::Power, production);
        let data = &case.water.plants[plant];
        level_limit(case, program, item, "max_q_limit_rsv_up", Some(data.intake), discharge);
        level_limit(case, program, item, "max_q_limit_rsv_down", data.tailwater, discharge);
    }
}

/// What turns a price per MWh or per Mm3 into one per MW or m3/s in a step.
pub fn per_step(case: Case, measure: Measure, step: usize) -> f64 {
    if measure == Measure::Power { case.hours(step) } else { case.volume(step) }
}

fn limits(case: Case, program: &mut Program, item: Item, plant: usize) {
    for (side, bound) in [(Side::Min, "min"), (Side::Max, "max")] {
        for (letter, measure, scale, amount, part) in [
            ("p", Measure::Power, Scale::Power, Reported::Amount, "plant_p_constr_penalty"),
            ("q", Measure::Flow, Scale::Flow, Reported::Volume, "plant_q_constr_penalty"),
        ] {
            let name = |suffix: &str| item.attribute(format!("{bound}_{letter}_{suffix}"));
            let soft = case.input.switch(&format!("plant_{bound}_{letter}_penalty_flag"), item, name("penalty_flag"));
            let costs = item.cost(name("penalty_cost"), case.input.penalty(&format!("plant_soft_{letter}_penalty")));
            let rule = Rule::new(item.id, name("constr"), scale).part(part).report(name("penalty"), amount);
            program.bound(
                rule.report(item.attribute(format!("{letter}_constr_penalty")), Reported::Cost),
                side,
                item.series(name("constr")),
                |step| Quantity::Plant { plant, pump: false, measure, step },
                |step| penalty_if(soft[step], costs[step] * per_step(case, measure, step)),
            );
        }
    }
}

fn schedules(case: Case, program: &mut Program, item: Item, plant: usize) {
    let soft = case.input.setting("plant_schedule_penalty_flag") != 0.0;
    let costs = ["down", "up"].map(|side| {
        let own = item.number(&format!("sched_penalty_cost_{side}")).filter(|&cost| cost > 0.0);
        own.unwrap_or_else(|| case.input.penalty(&format!("plant_sched_penalty_cost_{side}")))
    });
    for (name, pump, measure, scale) in [
        ("production_schedule", false, Measure::Power, Scale::Power),
        ("discharge_schedule", false, Measure::Flow, Scale::Flow),
        ("consumption_schedule", true, Measure::Power, Scale::Power),
        ("upflow_schedule", true, Measure::Flow, Scale::Flow),
    ] {
        let Some(targets) = item.series(name) else { continue };
        let rule =
            Rule::new(item.id, name, scale).part("plant_schedule_penalty").report("schedule_penalty", Reported::Cost);
        let rule = rule
            .report("schedule_down_penalty", Reported::ShortfallCost)
            .report("schedule_up_penalty", Reported::ExcessCost);
        let rule = program.rule(rule);
        for step in case.steps() {
            let prices = costs.map(|cost| penalty_if(soft, cost * per_step(case, measure, step)));
            program.between(rule, step, Quantity::Plant { plant, pump, measure, step }, [targets[step]; 2], prices);
        }
    }
}

fn fees(case: Case, program: &mut Program, item: Item, plant: usize) {
    for (name, pump, measure, scale, part) in [
        ("discharge_fee", false, Measure::Flow, Scale::Flow, "sum_discharge_fee"),
        ("feeding_fee", false, Measure::Power, Scale::Power, "sum_feeding_fee"),
        ("production_fee", false, Measure::Power, Scale::Power, "sum_feeding_fee"),
        ("consumption_fee", true, Measure::Power, Scale::Power, "sum_feeding_fee"),
    ] {
        let Some(fees) = item.series(name) else { continue };
        let rule = program.rule(Rule::new(item.id, name, scale).part(part));
        for step in case.steps() {
            program.cost(
                rule,
                step,
                Quantity::Plant { plant, pump, measure, step },
                fees[step] * per_step(case, measure, step),
            );
        }
    }
    discharge_cost(case, program, item, |step| Quantity::discharge(plant, step).into());
}

/// The `discharge_cost_curve` of a plant or a generator.
pub fn discharge_cost(case: Case, program: &mut Program, item: Item, flow: impl Fn(usize) -> Expression) {
    if let Some(table) = cost_curve(item, "discharge_cost_curve") {
        let rule = program.rule(Rule::new(item.id, "discharge_cost_curve", Scale::Flow).part("sum_discharge_fee"));
        case.steps().for_each(|step| program.stepped_cost(rule, step, &flow(step), &table, case.hours(step)));
    }
}

/// flow <= the table's value at the head that the plant sees.
pub fn level_limit(
    case: Case,
    program: &mut Program,
    item: Item,
    name: &'static str,
    node: Option<usize>,
    flow: impl Fn(usize) -> Expression,
) {
    let Some((node, curve)) = node.and_then(|node| Some((node, item.table(name)?))) else { return };
    let table = program.tables.len();
    program.tables.push(curve);
    let rule = program.rule(Rule::new(item.id, name, Scale::Flow).part("plant_rsv_q_limit_penalty").lazy());
    for step in case.steps() {
        let most = Quantity::ByHead { table, node, boundary: case.water.head_boundary(node, step) };
        let price = Price::Penalty(case.input.penalty("rsv_penalty_cost") * case.volume(step));
        program.at_most(rule, step, flow(step) - most, 0.0, price);
    }
}
