//! From short steps back to the horizon's own.

use std::ops::Range;

use crate::physics::{Clock, Plan, State, Watercourse};

/// Flows, power and junction pressures as means over each step; volumes and levels at its ends.
pub fn by_step(water: &Watercourse, clock: &Clock, fine: &State) -> State {
    let first = |step: usize| clock.steps.partition_point(|&own| own < step);
    let spans: Vec<Range<usize>> = (0..water.steps()).map(|step| first(step)..first(step + 1)).collect();
    let means = |values: &[f64]| -> Vec<f64> {
        spans.iter().map(|span| values[span.clone()].iter().sum::<f64>() / span.len() as f64).collect()
    };
    let table = |table: &[Vec<f64>]| table.iter().map(|values| means(values)).collect();
    let ends = |values: &Vec<f64>| (0..=water.steps()).map(|boundary| values[first(boundary)]).collect::<Vec<f64>>();
    let head = |(node, heads): (usize, &Vec<f64>)| match water.nodes[node].storage {
        Some(_) => ends(heads),
        None => [heads[0]].into_iter().chain(means(&heads[1..])).collect(),
    };
    let modes = |modes: &Vec<Option<usize>>| {
        spans.iter().map(|span| modes[span.clone()].iter().find_map(|&mode| mode)).collect()
    };
    let held = |positions: &Vec<f64>| spans.iter().map(|span| positions[span.start]).collect();
    State {
        plan: Plan {
            unit_mode: fine.plan.unit_mode.iter().map(modes).collect(),
            unit_flow: table(&fine.plan.unit_flow),
            flow: table(&fine.plan.flow),
            position: fine.plan.position.iter().map(held).collect(),
        },
        volume: fine.volume.iter().map(ends).collect(),
        head: fine.head.iter().enumerate().map(head).collect(),
        unit_power: table(&fine.unit_power),
        unit_head: table(&fine.unit_head),
        reach_flow: table(&fine.reach_flow),
        reach_arrival: table(&fine.reach_arrival),
        in_transit: fine.in_transit.clone(),
        unbalanced: fine.unbalanced.clone(),
    }
}
