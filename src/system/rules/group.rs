//! Limits on sums over several objects: the production of a group of plants, and the flow of a discharge group.
//!
//! deviation(t) = deviation(t-1) + (flow - weighted discharge) x the step's volume, kept within its two limits.

use super::Case;
use super::shapes::{Ramp, Side, penalty_if};
use crate::catalog::Kind;
use crate::physics::VOLUME_PER_FLOW_HOUR;
use crate::system::input::Item;
use crate::system::{Expression, Price, Program, Quantity, Reported, Rule, Scale};

pub fn write(case: Case, program: &mut Program) {
    case.all(Kind::ProductionGroup).for_each(|item| production(case, program, item));
    case.all(Kind::DischargeGroup).for_each(|item| discharge(case, program, item));
}

fn production(case: Case, program: &mut Program, item: Item) {
    let plants = item.joined(&[Kind::Plant]);
    let sum = |step: usize| {
        plants.iter().map(|plant| Quantity::production(case.parts.plants[&plant.id], step)).sum::<Expression>()
    };
    let (soft, default_cost) =
        (case.input.setting("power_limit_penalty_flag") != 0.0, case.input.penalty("power_limit_penalty_cost"));
    for (side, bound) in [(Side::Min, "min"), (Side::Max, "max")] {
        let name = |suffix: &str| item.attribute(format!("{bound}_p_{suffix}"));
        let costs = item.cost(name("penalty_cost"), default_cost);
        let rule = Rule::new(item.id, name("limit"), Scale::Power)
            .part("production_group_power_penalty")
            .report(name("penalty"), Reported::Cost);
        program.bound(rule, side, item.series(name("limit")), sum, |step| {
            penalty_if(soft, costs[step] * case.hours(step))
        });
    }
    let prices = ["energy_penalty_cost_down", "energy_penalty_cost_up"]
        .map(|name| Price::Penalty(item.not_negative(name).unwrap_or(default_cost)));
    if let Some(target) = item.number("energy_target").filter(|&target| target >= 0.0) {
        let counts = item.flag("energy_target_period_flag", true);
        let energy =
            case.steps().filter(|&step| counts[step]).map(|step| sum(step) * case.hours(step)).sum::<Expression>();
        let rule = Rule::new(item.id, "energy_target", Scale::Energy).part("production_group_energy_penalty");
        let rule = program.rule(
            rule.report("energy_penalty_down", Reported::ShortfallCost)
                .report("energy_penalty_up", Reported::ExcessCost),
        );
        if let Some(last) = counts.iter().rposition(|&counts| counts) {
            program.between(rule, last, energy, [target; 2], prices);
        }
    }
    program.sums(item.id, "sum_production", case.steps().map(sum).collect());
}

fn discharge(case: Case, program: &mut Program, item: Item) {
    let members = item.joined(&[Kind::Plant, Kind::Gate, Kind::Tunnel, Kind::River]);
    let flow = |step: usize| members.iter().map(|&member| case.parts.discharge(member, step)).sum::<Expression>();
    let per_flow_hour = case.input.penalty("discharge_group_penalty_cost") * VOLUME_PER_FLOW_HOUR;
    for (side, bound) in [(Side::Min, "min"), (Side::Max, "max")] {
        let name = |suffix: &str| item.attribute(format!("{bound}_discharge_{suffix}"));
        let costs = item.cost(name("penalty_cost"), per_flow_hour);
        let rule = Rule::new(item.id, name("m3s"), Scale::Flow)
            .part("discharge_group_penalty")
            .report(name("penalty"), Reported::Cost);
        program
            .bound(rule, side, item.series(name("m3s")), flow, |step| Price::Penalty(costs[step] * case.hours(step)));
    }
    let costs = ["ramping_up_penalty_cost", "ramping_down_penalty_cost"].map(|name| item.cost(name, per_flow_hour));
    let ramp = Ramp::new(item, ["ramping_up_m3s", "ramping_down_m3s"], Scale::Flow, "discharge_group_ramping_penalty");
    let ramp = Ramp { reports: Some(["ramping_up_penalty", "ramping_down_penalty"]), legacy: false, ..ramp };
    ramp.write(case, program, flow, |direction, step| Price::Penalty(costs[direction][step] * case.hours(step)));
    deviation(case, program, item, flow);
    program.sums(item.id, "actual_discharge_m3s", case.steps().map(flow).collect());
}

fn deviation(case: Case, program: &mut Program, item: Item, flow: impl Fn(usize) -> Expression) {
    let Some(targets) = item.series("weighted_discharge_m3s") else { return };
    let rule = program.rule(Rule::new(item.id, "deviation", Scale::Volume));
    let mut before = Expression::from(item.number("initial_deviation_mm3").unwrap_or(0.0));
    let mut deviations = Vec::new();
    for step in case.steps() {
        let deviation = program.decision(rule, step, f64::NEG_INFINITY, f64::INFINITY);
        let added = if targets[step].is_nan() {
            Expression::default()
        } else {
            (flow(step) - targets[step]) * case.volume(step)
        };
        program.equal(rule, step, deviation - before - added, 0.0, Price::Exact);
        before = deviation.into();
        deviations.push(deviation);
    }
    for (direction, side, sign) in [("up", "upper", 1.0), ("down", "lower", -1.0)] {
        let name = item.attribute(format!("max_accumulated_deviation_mm3_{direction}"));
        let costs =
            item.cost(&format!("penalty_cost_{direction}_per_mm3"), case.input.penalty("discharge_group_penalty_cost"));
        let Some(limits) = item.series(name) else { continue };
        let limits: Vec<f64> = limits.iter().map(|limit| limit.abs()).collect();
        let rule = Rule::new(item.id, name, Scale::Volume).part("discharge_group_penalty");
        let rule = rule.report(item.attribute(format!("{side}_penalty_mm3")), Reported::Amount);
        program.bound(
            rule,
            Side::Max,
            Some(limits.clone()),
            |step| deviations[step] * sign,
            |step| Price::Penalty(costs[step]),
        );
        let deviations = deviations.clone();
        let room = move |solved: &crate::system::Solved, step: usize| {
            (limits[step] - sign * solved.value(deviations[step])).max(0.0)
        };
        program.series(item.id, item.attribute(format!("{side}_slack_mm3")), room);
    }
    program.sums(item.id, "accumulated_deviation_mm3", deviations.into_iter().map(Expression::from).collect());
}
