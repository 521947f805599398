//! What binds a single generator or pump: commitment, schedules, level limits, up and down time, and exclusion.
//!
//! With on(t) for running:  the starts within the last up-time <= on(t);  the stops within the last down-time <= 1 - on(t).

use super::Case;
use super::plant::{discharge_cost, level_limit, per_step};
use super::shapes::{Side, change, penalty_if};
use crate::catalog::Kind;
use crate::system::commitment::{history_name, initially_running};
use crate::system::input::Item;
use crate::system::{Expression, Measure, Price, Program, Quantity, Reported, Rule, Scale};

pub fn running(unit: usize, step: usize) -> Quantity {
    Quantity::unit(unit, Measure::Running, step)
}

/// By step: 1 where the unit must run, 0 where it must stand, and NaN where it is free.
pub fn committed(unit: Item) -> Option<Vec<f64>> {
    let states = unit.flagged("committed_in", "committed_flag")?;
    Some(states.into_iter().map(|state| if state < 0.0 { f64::NAN } else { state.clamp(0.0, 1.0).ceil() }).collect())
}

/// Maintenance goes before all else: a demand on `units` is dropped in the steps in which all of them are out.
pub fn unless_out(case: Case, item: Item, name: &str, mut demands: Vec<f64>, units: &[usize]) -> Vec<f64> {
    let is_out = |step: usize| units.iter().all(|&unit| !case.water.units[unit].bounds[step].available);
    for (_, demand) in demands.iter_mut().enumerate().filter(|(step, _)| !units.is_empty() && is_out(*step)) {
        if std::mem::replace(demand, f64::NAN) > 0.0 {
            item.ignore(name, "maintenance goes first in the steps that have both");
        }
    }
    demands
}

pub fn write(case: Case, program: &mut Program) {
    for (unit, data) in case.water.units.iter().enumerate() {
        let item = case.input.item(data.object);
        let rule = Rule::new(item.id, "committed_in", Scale::Count).shared();
        let states = committed(item).map(|states| unless_out(case, item, "committed_in", states, &[unit]));
        program.bound(rule, Side::Both, states, |step| running(unit, step), |_| Price::Hard);
        schedules(case, program, item, unit);
        level_limits(case, program, item, unit);
        least_times(case, program, item, unit);
        if !data.pump {
            let flow = |step: usize| Quantity::unit(unit, Measure::Flow, step).into();
            discharge_cost(case, program, item, flow);
            level_limit(case, program, item, "max_q_limit_rsv_down", case.water.plants[data.plant].tailwater, flow);
        }
        for (mode, needle) in item.joined(&[Kind::NeedleCombination]).into_iter().enumerate() {
            let Some(costs) = needle.series("production_cost") else { continue };
            let rule = program.rule(Rule::new(needle.id, "production_cost", Scale::Power).part("sum_feeding_fee"));
            for step in case.steps() {
                let power = Quantity::Unit { unit, mode: Some(mode), measure: Measure::Power, step };
                program.cost(rule, step, power, costs[step] * case.hours(step));
            }
        }
    }
    exclusions(case, program);
}

fn schedules(case: Case, program: &mut Program, item: Item, unit: usize) {
    let pump = item.kind() == Kind::Pump;
    let both = if pump {
        [("consumption_schedule", "pump_sched", "pump_schedule"), ("upflow_schedule", "pump_sched", "pump_schedule")]
    } else {
        [
            ("production_schedule", "plant_sched", "plant_schedule"),
            ("discharge_schedule", "gen_discharge_sched", "gen_discharge_schedule"),
        ]
    };
    let forms = [(Measure::Power, Scale::Power, Reported::Amount), (Measure::Flow, Scale::Flow, Reported::Volume)];
    for ((name, cost, flag), (measure, scale, amount)) in both.into_iter().zip(forms) {
        let Some(targets) = item.series(name) else { continue };
        let targets = unless_out(case, item, name, targets, &[unit]);
        let soft = case.input.setting(&format!("{flag}_penalty_flag")) != 0.0;
        let costs = ["down", "up"].map(|side| case.input.penalty(&format!("{cost}_penalty_cost_{side}")));
        let rule = Rule::new(item.id, name, scale).report(item.attribute(format!("{name}_penalty")), amount);
        let rule = if pump {
            rule.part("pump_schedule_penalty")
        } else {
            rule.part("gen_schedule_penalty").report("schedule_penalty", Reported::Cost)
        };
        let rule = program.rule(rule);
        for step in case.steps() {
            let prices = costs.map(|cost| penalty_if(soft, cost * per_step(case, measure, step)));
            program.between(rule, step, Quantity::unit(unit, measure, step), [targets[step]; 2], prices);
        }
    }
}

/// The level must be on the right side of the limit at both ends of a step in which the unit runs.
fn level_limits(case: Case, program: &mut Program, item: Item, unit: usize) {
    let plant = &case.water.plants[case.water.units[unit].plant];
    let limits = if item.kind() == Kind::Pump {
        [("upstream_max", Some(plant.intake), -1.0), ("downstream_min", plant.tailwater, 1.0)]
    } else {
        [("upstream_min", Some(plant.intake), 1.0), ("downstream_max", plant.tailwater, -1.0)]
    };
    for (name, node, sign) in limits {
        let Some((node, levels)) = node.and_then(|node| Some((node, item.series(name)?))) else { continue };
        let storage = case.water.nodes[node].storage.as_ref();
        // In volumes the limit is exactly linear.
        let (scale, (low, high)) = match storage {
            Some(storage) => (Scale::Volume, (0.0, 1.2 * storage.level.last_x().max(storage.max_volume))),
            None => (Scale::Level, case.level_range()),
        };
        let rule = program.rule(Rule::new(item.id, name, scale).lazy());
        for step in case.steps().filter(|&step| !levels[step].is_nan()) {
            let limit = storage.map_or(levels[step], |storage| storage.volume.extended(levels[step]));
            let far = if sign > 0.0 { low.min(limit) } else { high.max(limit) };
            for boundary in case.water.head_boundary(node, step)..=step + 1 {
                let state =
                    if storage.is_some() { Quantity::Volume(node, boundary) } else { Quantity::Head(node, boundary) };
                program.at_least(
                    rule,
                    step,
                    (state - running(unit, step) * (limit - far) - far) * sign,
                    0.0,
                    Price::Hard,
                );
            }
        }
    }
}

/// For how many hours before the start the unit had been as it is then; infinite if its history shows no change.
fn hours_in_state(item: Item, is_running: bool) -> f64 {
    let start = item.input.grid.boundaries()[0];
    let points = item.given_series(history_name(item)).map_or(&[][..], |series| &series.points);
    let before: Vec<_> = points.iter().filter(|point| point.0 < start && !point.1.is_nan()).collect();
    let changed = before.iter().rposition(|point| (point.1 > 0.0) != is_running);
    changed.map_or(f64::INFINITY, |place| {
        before.get(place + 1).map_or(0.0, |point| (start - point.0).as_seconds_f64() / 3600.0)
    })
}

fn least_times(case: Case, program: &mut Program, item: Item, unit: usize) {
    const SAME_TIME: f64 = 1e-9;
    let initial = initially_running(item);
    let elapsed = |step: usize| case.water.grid.elapsed_hours(step);
    for (name, is_running) in [("min_uptime", true), ("min_downtime", false)] {
        let Some(minutes) = item.series(name) else { continue };
        let state = |step: usize| {
            if is_running { running(unit, step).into() } else { Expression::from(1.0) - running(unit, step) }
        };
        let rule = program.rule(Rule::new(item.id, name, Scale::Count));
        let switches = program.rule(Rule::new(item.id, if is_running { "started" } else { "stopped" }, Scale::Count));
        let owed = if initial == Some(is_running) { minutes[0] / 60.0 - hours_in_state(item, is_running) } else { 0.0 };
        let mut recent: Vec<(Quantity, f64)> = Vec::new();
        for step in case.steps() {
            if let Some(entered) = change(state, initial.map(|initial| f64::from(initial == is_running)), step)
                .filter(|_| minutes[step] > 0.0)
            {
                let switch = program.decision(switches, step, 0.0, 1.0);
                program.at_least(switches, step, switch - entered, 0.0, Price::Exact);
                recent.push((switch, elapsed(step) + minutes[step] / 60.0));
            }
            recent.retain(|&(_, until)| until > elapsed(step) + SAME_TIME);
            // Maintenance stops a unit whatever its up-time.
            if is_running && !case.water.units[unit].bounds[step].available {
                continue;
            }
            let held =
                recent.iter().map(|switch| switch.0).sum::<Expression>() + f64::from(owed > elapsed(step) + SAME_TIME);
            program.at_least(rule, step, state(step) - held, 0.0, Price::Hard);
        }
    }
}

/// No unit of a commit group runs beside a unit of a group that it is connected to.
fn exclusions(case: Case, program: &mut Program) {
    let units = |group: Item| -> Vec<usize> {
        group.joined(&[Kind::Generator, Kind::Pump]).iter().map(|unit| case.parts.units[&unit.id]).collect()
    };
    for group in case.all(Kind::CommitGroup) {
        for other in group.joined(&[Kind::CommitGroup]).into_iter().filter(|other| other.id > group.id) {
            let lifted = [group, other].map(|group| group.flag("deactivate_exclusion_flag", false));
            let rule = program.rule(Rule::new(group.id, "exclusion", Scale::Count).lazy());
            for (one, another) in
                units(group).into_iter().flat_map(|one| units(other).into_iter().map(move |another| (one, another)))
            {
                let applies: Vec<bool> = case.steps().map(|step| !lifted[0][step] && !lifted[1][step]).collect();
                for step in case.steps().filter(|&step| applies[step]) {
                    program.at_most(rule, step, running(one, step) + running(another, step), 1.0, Price::Hard);
                }
                program.exclusions.push(([one, another], applies));
            }
        }
    }
}
