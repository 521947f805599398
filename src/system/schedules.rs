//! The schedules of a case as they were given, for the simulator. Each series is by step, and NaN where it is off.

use super::input::Input;
use crate::catalog::Kind;
use crate::physics::{Conduit, Watercourse};

#[derive(Clone)]
pub struct Targets {
    pub power: Vec<f64>,
    pub flow: Vec<f64>,
}

pub struct Schedules {
    pub units: Vec<Targets>,
    /// By unit: above zero where it is to run, and zero where it is to stand.
    pub committed: Vec<Vec<f64>>,
    /// By plant, for its generators and for its pumps.
    pub plants: Vec<[Targets; 2]>,
    /// By conduit. For a river it is all that enters at the top.
    pub flows: Vec<Vec<f64>>,
    /// The price of a Mm3 that is not there.
    pub shortage_cost: f64,
}

/// The attributes that schedule power and flow.
pub fn schedule_names(pump: bool) -> [&'static str; 2] {
    if pump { ["consumption_schedule", "upflow_schedule"] } else { ["production_schedule", "discharge_schedule"] }
}

impl Schedules {
    pub(super) fn read(input: &Input, water: &Watercourse) -> Self {
        let targets = |object, pump: bool| {
            let [power, flow] = schedule_names(pump).map(|name| input.item(object).series_or(name, f64::NAN));
            Targets { power, flow }
        };
        let committed = |object| {
            let item = input.item(object);
            item.fill(item.flagged("committed_in", "committed_flag"), f64::NAN)
        };
        let flow = |conduit: &Conduit| {
            let item = input.item(conduit.object);
            let series = match item.kind() {
                Kind::River => item.series("flow_schedule"),
                Kind::Gate => super::rules::gate_schedule(item, Some(conduit)).map(|schedule| schedule.1),
                _ => None,
            };
            item.fill(series, f64::NAN)
        };
        Self {
            units: water.units.iter().map(|unit| targets(unit.object, unit.pump)).collect(),
            committed: water.units.iter().map(|unit| committed(unit.object)).collect(),
            plants: water.plants.iter().map(|plant| [false, true].map(|pump| targets(plant.object, pump))).collect(),
            flows: water.conduits.iter().map(flow).collect(),
            shortage_cost: input.penalty("rsv_penalty_cost"),
        }
    }
}
