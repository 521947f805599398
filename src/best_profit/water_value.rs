//! What one more Mm3 is worth in each reservoir, counted down to the sea.

use crate::model::{Model, Value};
use crate::physics::State;
use crate::system::{Expression, Quantity, System};

pub struct WaterValues {
    /// By node: the slope of the end value at the planned end volumes.
    at_end: Vec<f64>,
    /// By node and step: the optimiser's marginal value.
    by_step: Vec<Vec<f64>>,
}

impl WaterValues {
    pub fn new(system: &System, state: &State, model: &Model) -> Self {
        let water = &system.water;
        let optimised = |node: &crate::physics::Node| {
            let series = model[node.object].get("water_value_global_result").and_then(Value::as_series);
            // The results are costs, so valuable water is negative.
            series
                .map_or(vec![0.0; water.steps()], |series| water.grid.starts(series).iter().map(|cost| -cost).collect())
        };
        Self { at_end: end_slopes(system, state), by_step: water.nodes.iter().map(optimised).collect() }
    }

    pub fn of(&self, node: usize, step: usize, is_dynamic: bool) -> f64 {
        if is_dynamic { self.by_step[node][step] } else { self.at_end[node] }
    }
}

/// Reads the program's end values, so that the curves price water as the schedule does.
fn end_slopes(system: &System, state: &State) -> Vec<f64> {
    let (water, program) = (&system.water, &system.program);
    let mut slopes = vec![0.0; water.nodes.len()];
    let end_volume = |node: usize| state.volume[node][water.steps()];
    for cost in program.costs.iter().filter(|cost| program[cost.place.rule].name == "end_value") {
        let reservoir = water.nodes.iter().position(|node| node.object == program[cost.place.rule].object);
        let mut filled = 0.0;
        for &(quantity, factor) in &cost.amount.terms {
            match (quantity, reservoir) {
                (Quantity::Volume(node, _), _) => slopes[node] = factor,
                // The pieces of a table, from the bottom up. On an edge the one below counts, since that is used next.
                (Quantity::Decision(piece), Some(node)) => {
                    if filled == 0.0 || filled < end_volume(node) - 1e-6 {
                        slopes[node] = factor;
                    }
                    filled += program.decisions[piece].upper;
                }
                // One price level of a cut group, whose rows read: gain - cut <= 0.
                (Quantity::Decision(_), None) => {
                    let rows = program.limits.iter().filter(|limit| program[limit.place.rule].name == "cut");
                    let cuts =
                        rows.map(|limit| &limit.sum).filter(|sum| sum.terms.iter().any(|term| term.0 == quantity));
                    let value = |cut: &Expression| {
                        volumes(cut).fold(cut.constant, |sum, (node, slope)| sum + slope * end_volume(node))
                    };
                    let binding = cuts.max_by(|one, other| value(one).total_cmp(&value(other)));
                    binding.into_iter().flat_map(volumes).for_each(|(node, slope)| slopes[node] -= factor * slope);
                }
                _ => {}
            }
        }
    }
    slopes
}

fn volumes(sum: &Expression) -> impl Iterator<Item = (usize, f64)> {
    sum.terms.iter().filter_map(|term| if let Quantity::Volume(node, _) = term.0 { Some((node, term.1)) } else { None })
}
