//! A simulation shows what the orders lead to, so no limit holds a unit back.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::physics::{Bounds, State, Table, Unit, Watercourse};
use crate::system::System;

/// How many times their largest flow the efficiency curves are continued to.
const REACH: f64 = 10.0;
/// A flow this many times the end of the curves is reported.
const FAR_BEYOND: f64 = 1.2;

/// The head alone sets such a pump's flow and power.
pub fn is_fixed_speed(unit: &Unit) -> bool {
    unit.pump && unit.modes.iter().flat_map(|mode| &mode.efficiency.tables).all(|curve| curve.x.len() == 1)
}

/// The same watercourse with units that can run at any flow, at the efficiency of their curves' nearer end.
pub fn lifted(water: &Watercourse) -> Watercourse {
    let mut water = water.clone();
    for unit in &mut water.units {
        unit.bounds.iter_mut().for_each(|bounds| *bounds = Bounds { available: bounds.available, ..Bounds::NONE });
        let (has_range, far) = (!is_fixed_speed(unit), REACH * unit.largest_flow());
        for mode in &mut unit.modes {
            (mode.min_power, mode.max_power) = (0.0, f64::INFINITY);
            // A long-term model's curve says nothing of the power beyond its end.
            if has_range && mode.rating.is_none() && far > 0.0 {
                mode.efficiency.tables.iter_mut().for_each(|curve| *curve = continued(curve, far));
            }
        }
    }
    water
}

fn continued(curve: &Table, far: f64) -> Table {
    let x: Vec<f64> =
        [0.0].into_iter().chain(curve.x.iter().copied().filter(|&flow| flow > 0.0)).chain([far]).collect();
    Table { y: x.iter().map(|&flow| curve.at(flow)).collect(), x }
}

/// Warns of each unit that ran so far beyond its curves that its efficiency is a guess.
pub fn report_excess(system: &System, state: &State, diagnostics: &mut Diagnostics) {
    for (unit, flows) in system.water.units.iter().zip(&state.plan.unit_flow) {
        let most = unit.largest_flow();
        let mut beyond = flows.iter().enumerate().filter(|(_, flow)| **flow > FAR_BEYOND * most);
        let Some((step, flow)) = beyond.next() else { continue };
        diagnostics.push(Diagnostic::warning(format!(
            "{} runs far beyond its turbine curves in {} of the simulated steps: at {} it passes {flow:.2} m3/s, and they end at {most}",
            system.describe(unit.object),
            1 + beyond.count(),
            system.water.grid.boundaries()[step].format("%Y-%m-%d %H:%M"),
        )));
    }
}
