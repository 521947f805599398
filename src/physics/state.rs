//! The decisions of a schedule, and all that follows from them. Every table is by object, then by time.

use super::{Law, Source, Watercourse};

fn table<T: Clone>(objects: usize, times: usize, value: T) -> Vec<Vec<T>> {
    vec![vec![value; times]; objects]
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// `None` while the unit stands.
    pub unit_mode: Vec<Vec<Option<usize>>>,
    pub unit_flow: Vec<Vec<f64>>,
    /// By conduit. It is an order only where the conduit is controlled.
    pub flow: Vec<Vec<f64>>,
    /// By conduit; zero where there is no gate.
    pub position: Vec<Vec<f64>>,
}

impl Plan {
    /// Nothing runs, and every gate rests or follows its schedule.
    pub fn idle(water: &Watercourse, steps: usize) -> Self {
        let resting = |conduit: &super::Conduit| vec![conduit.gate.as_ref().map_or(0.0, |gate| gate.resting); steps];
        Self {
            unit_mode: table(water.units.len(), steps, None),
            unit_flow: table(water.units.len(), steps, 0.0),
            flow: table(water.conduits.len(), steps, 0.0),
            position: water.conduits.iter().map(resting).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct State {
    /// The plan as it was carried out.
    pub plan: Plan,
    /// By node and boundary; zero for a junction.
    pub volume: Vec<Vec<f64>>,
    /// By node and boundary. A junction's pressure in a step stands at the step's end.
    pub head: Vec<Vec<f64>>,
    pub unit_power: Vec<Vec<f64>>,
    pub unit_head: Vec<Vec<f64>>,
    /// What enters each reach at its top.
    pub reach_flow: Vec<Vec<f64>>,
    /// What leaves each reach at its bottom.
    pub reach_arrival: Vec<Vec<f64>>,
    /// Mm3 in each reach at the end.
    pub in_transit: Vec<f64>,
    pub unbalanced: Vec<Unbalanced>,
}

/// A step in which no heads were found at which the flows at a node, and in its network, add up.
#[derive(Clone, Copy, Debug)]
pub struct Unbalanced {
    pub node: usize,
    pub step: usize,
    /// What is left over, in m3/s.
    pub flow: f64,
}

impl State {
    /// The start volumes and levels at every time, with no flow.
    pub fn at_rest(water: &Watercourse, steps: usize) -> Self {
        let start_head = |node: usize| {
            let cell = water.cells[water.junctions[node].cell].iter();
            water.start_level(node).or_else(|| cell.filter_map(|&other| water.start_level(other)).reduce(f64::max))
        };
        let start_volume = |node: &super::Node| node.storage.as_ref().map_or(0.0, |storage| storage.start_volume);
        Self {
            plan: Plan::idle(water, steps),
            volume: water.nodes.iter().map(|node| vec![start_volume(node); steps + 1]).collect(),
            head: (0..water.nodes.len()).map(|node| vec![start_head(node).unwrap_or(0.0); steps + 1]).collect(),
            unit_power: table(water.units.len(), steps, 0.0),
            unit_head: table(water.units.len(), steps, 0.0),
            reach_flow: table(water.reaches.len(), steps, 0.0),
            reach_arrival: table(water.reaches.len(), steps, 0.0),
            in_transit: vec![0.0; water.reaches.len()],
            unbalanced: Vec::new(),
        }
    }

    /// Sums a table by unit over a plant's pumps or its generators.
    pub fn plant_sum(water: &Watercourse, table: &[Vec<f64>], plant: usize, pump: bool, step: usize) -> f64 {
        let units = water.plants[plant].units.iter().filter(|&&unit| water.units[unit].pump == pump);
        units.fold(0.0, |sum, &unit| sum + table[unit][step])
    }

    pub fn plant_flow(&self, water: &Watercourse, plant: usize, pump: bool, step: usize) -> f64 {
        Self::plant_sum(water, &self.plan.unit_flow, plant, pump, step)
    }

    pub fn net_flow(&self, water: &Watercourse, plant: usize, step: usize) -> f64 {
        self.plant_flow(water, plant, false, step) - self.plant_flow(water, plant, true, step)
    }

    pub fn delivery(&self, water: &Watercourse, source: Source, step: usize) -> f64 {
        match source {
            Source::Plant(plant) => self.plant_flow(water, plant, false, step),
            Source::Conduit(conduit) => self.plan.flow[conduit][step],
            Source::Reach(reach) => self.reach_arrival[reach][step],
        }
    }

    /// The heads that drive a conduit in a step, above and below it.
    pub fn driving_heads(&self, water: &Watercourse, conduit: usize, step: usize) -> (f64, f64) {
        let conduit = &water.conduits[conduit];
        let head = |node: usize| conduit.driving(self.head[node][step], self.head[node][step + 1]);
        (head(conduit.from), conduit.tail().map_or(f64::NEG_INFINITY, head))
    }

    /// The flow that a conduit's law gives at this state's heads.
    pub fn flow_by_law(&self, water: &Watercourse, conduit: usize, step: usize) -> f64 {
        let data = &water.conduits[conduit];
        if data.is_controlled(step) || matches!(data.law, Law::Brim(_)) {
            return self.plan.flow[conduit][step];
        }
        let (upper, lower) = self.driving_heads(water, conduit, step);
        data.flow(water.gravity, step, self.plan.position[conduit][step], upper, lower).value
    }

    /// Moves every number a share of the way to `other`'s. A unit counts as running if it runs in either.
    pub fn blend(&mut self, water: &Watercourse, other: &Self, share: f64) {
        let mix = |own: &mut Vec<Vec<f64>>, other: &[Vec<f64>]| {
            own.iter_mut()
                .flatten()
                .zip(other.iter().flatten())
                .for_each(|(own, other)| *own += share * (other - *own));
        };
        mix(&mut self.plan.unit_flow, &other.plan.unit_flow);
        mix(&mut self.plan.flow, &other.plan.flow);
        mix(&mut self.plan.position, &other.plan.position);
        mix(&mut self.volume, &other.volume);
        mix(&mut self.head, &other.head);
        mix(&mut self.unit_power, &other.unit_power);
        mix(&mut self.unit_head, &other.unit_head);
        mix(&mut self.reach_flow, &other.reach_flow);
        for (own, other) in self.plan.unit_mode.iter_mut().flatten().zip(other.plan.unit_mode.iter().flatten()) {
            *own = other.or(*own);
        }
        for (node, storage) in water.reservoirs() {
            self.head[node] = self.volume[node].iter().map(|&volume| storage.level.extended(volume)).collect();
        }
    }
}
