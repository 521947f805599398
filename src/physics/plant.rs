//! Plants and their units. A pump is a unit with the opposite sign.

use super::{Destination, Family, Table};
use crate::model::ObjectId;

/// One way to run a unit: the unit itself, or one of its needle combinations.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    /// Turbine efficiency as a fraction, by flow, for each net head.
    pub efficiency: Family,
    pub min_power: f64,
    pub max_power: f64,
    pub nominal_power: f64,
    /// Gives the power in place of the efficiencies. `efficiency` still gives the range of flow, and where power bends.
    pub rating: Option<Box<Rating>>,
}

/// Power as a long-term model states it.
#[derive(Clone, Debug, PartialEq)]
pub enum Rating {
    /// Power by flow, in the steps in which this curve is the unit's. With a head, it scales as head over that head.
    Curve { power: Table, head: Option<f64>, steps: Vec<bool> },
    /// A pump draws this much at its capacity, and at less flow in proportion, as if it ran for part of the step.
    Constant(f64),
}

impl Mode {
    /// Whether power is straight between the flows of `efficiency`, losses aside.
    pub fn is_piecewise_linear(&self) -> bool {
        self.rating.is_some()
    }

    pub fn applies(&self, step: usize) -> bool {
        !matches!(self.rating.as_deref(), Some(Rating::Curve { steps, .. }) if !steps[step])
    }
}

/// What holds for a unit in one step, while it runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub available: bool,
    pub min_power: f64,
    pub max_power: f64,
    pub min_flow: f64,
    pub max_flow: f64,
}

impl Bounds {
    pub const NONE: Self =
        Self { available: true, min_power: 0.0, max_power: f64::INFINITY, min_flow: 0.0, max_flow: f64::INFINITY };
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub object: ObjectId,
    pub plant: usize,
    pub pump: bool,
    pub penstock: usize,
    /// No other unit uses the penstock.
    pub own_penstock: bool,
    pub modes: Vec<Mode>,
    /// Generator or motor efficiency as a fraction, by power.
    pub machine: Option<Table>,
    pub bounds: Vec<Bounds>,
    /// The most flow, by a generator's gross head or a pump's net head.
    pub capacity: Option<Table>,
    /// It runs from zero flow and nothing hangs on whether it runs, so it idles rather than stops.
    pub stepless: bool,
}

impl Unit {
    /// The direction of flow and power: down and out for a generator, up and in for a pump.
    pub fn sign(&self) -> f64 {
        if self.pump { -1.0 } else { 1.0 }
    }

    pub fn largest_flow(&self) -> f64 {
        self.modes.iter().flat_map(|mode| &mode.efficiency.tables).map(Table::last_x).fold(0.0, f64::max)
    }

    /// Generator: p = g q h x efficiencies / 1000. Pump: the efficiencies divide. The machine's depends on p.
    pub fn power(&self, gravity: f64, mode: usize, flow: f64, head: f64) -> f64 {
        const ROUNDS: usize = 30;
        let mode = &self.modes[mode];
        if let Some(rating) = &mode.rating {
            return self.rated_power(rating, flow, head);
        }
        let turbine = mode.efficiency.blend(head, |curve| curve.at(flow));
        let hydraulic = gravity * 1e-3 * flow * head;
        let shaft = if self.pump { hydraulic / turbine } else { hydraulic * turbine };
        let Some(machine) = &self.machine else { return shaft };
        let mut power = shaft;
        for _ in 0..ROUNDS {
            let (efficiency, slope) = machine.at_with_slope(power);
            let (error, derivative) = if self.pump {
                (power * efficiency - shaft, efficiency + power * slope)
            } else {
                (power - shaft * efficiency, 1.0 - shaft * slope)
            };
            if error.abs() < 1e-12 * (1.0 + shaft.abs()) {
                break;
            }
            power -= error / derivative.max(0.5);
        }
        power
    }

    #[inline(never)]
    fn rated_power(&self, rating: &Rating, flow: f64, head: f64) -> f64 {
        const LEAST_CAPACITY: f64 = 1e-6;
        match rating {
            Rating::Curve { power, head: nominal, .. } => {
                power.at(flow) * nominal.map_or(1.0, |nominal| head / nominal)
            }
            Rating::Constant(power) => {
                power * flow / self.capacity.as_ref().map_or(flow, |capacity| capacity.at(head)).max(LEAST_CAPACITY)
            }
        }
    }
}

/// A loss in metres by flow, one table for each level of the water beside it.
#[derive(Clone, Debug)]
pub struct CurveLoss {
    pub curves: Family,
    /// Steps in which the bypass gates' flow counts too.
    pub with_bypass: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Plant {
    pub object: ObjectId,
    pub units: Vec<usize>,
    pub intake: usize,
    /// The node below: its head works against the plant, and pumps draw from it.
    pub tailwater: Option<usize>,
    pub outlet: Destination,
    pub outlet_line: f64,
    /// The least level to which pumps lift, by step; NaN where there is none.
    pub intake_line: Vec<f64>,
    pub tides: Vec<f64>,
    pub main_loss: f64,
    pub penstock_loss: Vec<f64>,
    pub intake_loss: Option<CurveLoss>,
    pub tailrace_loss: Option<CurveLoss>,
    /// The conduits of the bypass gates beside the plant.
    pub bypasses: Vec<usize>,
    /// Stretches of tailrace: the loss factor, and the other plants that share it.
    pub shared_outlets: Vec<(f64, Vec<usize>)>,
}
