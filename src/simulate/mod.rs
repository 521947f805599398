//! `start shopsim`: steps schedules, or the last result, through the exact physics in short steps.

mod export;
mod limits;
mod loading;
mod means;
mod orders;
mod results;

pub use export::as_schedules;
pub use orders::Basis;
pub use results::only_simulated;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::Model;
use crate::optimise::SolveError;
use crate::physics::{Clock, Plan, Routing, State, Station, VOLUME_PER_FLOW_HOUR, VOLUME_TOLERANCE, Watercourse};
use crate::system::System;
use orders::Orders;

/// Hours.
const LONGEST_STEP: f64 = 5.0 / 60.0;
/// How often a run is repeated so that a scheduled river makes room for what else runs into it.
const RUNS: usize = 6;

struct Run {
    /// On the horizon's own steps.
    state: State,
    /// By node, the Mm3 that had to be added to keep it from falling below empty.
    added: Vec<f64>,
    /// By node, the Mm3 that a full reservoir had no way to spill.
    removed: Vec<f64>,
}

/// Simulates, and writes the `sim_*` results into `model`. Returns a copy with them under the plain results' names.
pub fn simulate(
    system: &System,
    (basis, last): (Basis, Option<&State>),
    model: &mut Model,
    diagnostics: &mut Diagnostics,
) -> Result<Model, SolveError> {
    let orders = Orders { system, basis, last };
    let (lifted, mut plan) = (limits::lifted(&system.water), orders.waterways(None));
    let mut run = step_through(&lifted, &orders, &plan);
    for _ in 1..RUNS {
        let next = orders.waterways(Some(&run.state));
        if next.flow.iter().flatten().zip(plan.flow.iter().flatten()).all(|(next, last)| (next - last).abs() < 1e-6) {
            break;
        }
        plan = next;
        run = step_through(&lifted, &orders, &plan);
    }
    if let Some(&unbalanced) = run.state.unbalanced.first() {
        return Err(SolveError::unbalanced(system, unbalanced));
    }
    orders.report_misses(&run.state, diagnostics);
    limits::report_excess(system, &run.state, diagnostics);
    for (volumes, state, change) in
        [(&run.added, "runs empty", "added"), (&run.removed, "is full with no spillway", "removed")]
    {
        for (node, volume) in system.water.nodes.iter().zip(volumes).filter(|(_, volume)| **volume > VOLUME_TOLERANCE) {
            let name = system.describe(node.object);
            diagnostics
                .push(Diagnostic::warning(format!("{name} {state} in the simulation; {volume:.6} Mm3 are {change}")));
        }
    }
    results::write(system, &run, model)
}

/// The units are chosen with their limits in mind, and then run in `lifted`, which has none.
fn step_through(lifted: &Watercourse, orders: &Orders, plan: &Plan) -> Run {
    let water = &orders.system.water;
    let clock = Clock::new(&water.grid, LONGEST_STEP);
    let mut routing = Routing::new(lifted, &clock, false);
    let (mut added, mut removed) = (vec![0.0; water.nodes.len()], vec![0.0; water.nodes.len()]);
    let mut loads = vec![Vec::new(); water.plants.len()];
    for (index, &step) in clock.steps.iter().enumerate() {
        let mut sets = Vec::with_capacity(loads.len());
        for (plant, loads) in loads.iter_mut().enumerate() {
            let stations = [water, lifted].map(|water| Station::during(water, &routing.state, plant, index, step));
            if index == 0 || clock.steps[index - 1] != step {
                *loads = orders.loads(&stations, (plant, step), loads);
            }
            sets.push(loading::unlimited(&stations, loads));
        }
        routing.advance(plan, sets);
        for (node, storage) in water.reservoirs() {
            added[node] += routing.fill_to_empty(node);
            if orders.system.schedules.lacks_spillway[node] {
                removed[node] +=
                    routing.state.plan.flow[storage.overflow][index] * clock.hours(index) * VOLUME_PER_FLOW_HOUR;
            }
        }
    }
    Run { state: means::by_step(water, &clock, &routing.state), added, removed }
}
