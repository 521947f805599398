//! `start shopsim`: steps schedules, or the last result, through the exact physics in short steps.

mod export;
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
use crate::physics::{Clock, Plan, Routing, State, VOLUME_TOLERANCE};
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
}

/// Simulates, and writes the `sim_*` results into `model`. Returns a copy with them under the plain results' names.
pub fn simulate(
    system: &System,
    (basis, last): (Basis, Option<&State>),
    model: &mut Model,
    diagnostics: &mut Diagnostics,
) -> Result<Model, SolveError> {
    let orders = Orders { system, basis, last };
    let mut plan = orders.waterways(None);
    let mut run = step_through(&orders, &plan);
    for _ in 1..RUNS {
        let next = orders.waterways(Some(&run.state));
        if next.flow.iter().flatten().zip(plan.flow.iter().flatten()).all(|(next, last)| (next - last).abs() < 1e-6) {
            break;
        }
        plan = next;
        run = step_through(&orders, &plan);
    }
    orders.report_misses(&run.state, diagnostics);
    for (node, added) in system.water.nodes.iter().zip(&run.added).filter(|(_, added)| **added > VOLUME_TOLERANCE) {
        let name = system.describe(node.object);
        diagnostics.push(Diagnostic::warning(format!("{name} runs empty in the simulation; {added:.6} Mm3 are added")));
    }
    results::write(system, &run, model)
}

fn step_through(orders: &Orders, plan: &Plan) -> Run {
    let water = &orders.system.water;
    let clock = Clock::new(&water.grid, LONGEST_STEP);
    let mut routing = Routing::new(water, &clock, false);
    let mut added = vec![0.0; water.nodes.len()];
    let mut loads = vec![Vec::new(); water.plants.len()];
    for (index, &step) in clock.steps.iter().enumerate() {
        let mut sets = Vec::with_capacity(loads.len());
        for (plant, loads) in loads.iter_mut().enumerate() {
            let station = routing.station(plant);
            if index == 0 || clock.steps[index - 1] != step {
                *loads = orders.loads(&station, (plant, step), loads);
            }
            sets.push(loading::running(&station, loads));
        }
        routing.advance(plan, sets);
        for (node, _) in water.reservoirs() {
            added[node] += routing.fill_to_empty(node);
        }
    }
    Run { state: means::by_step(water, &clock, &routing.state), added }
}
