//! The primitives of a case and how they are joined. They refer to each other by index.

use super::{Conduit, Delay, Law, Plan, Plant, Pulse, Table, Unit};
use crate::model::{Grid, ObjectId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// Out of the system.
    Sea,
    Node(usize),
    Reach(usize),
}

/// What can deliver water to a node or a reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The discharge of a plant's generators.
    Plant(usize),
    Conduit(usize),
    Reach(usize),
}

#[derive(Clone, Debug)]
pub struct Storage {
    /// Level by volume.
    pub level: Table,
    /// Volume by level.
    pub volume: Table,
    pub start_volume: f64,
    pub max_volume: f64,
    /// The conduit that takes what the reservoir cannot hold.
    pub overflow: usize,
}

/// A reservoir, or with no storage a point in a tunnel network.
#[derive(Clone, Debug)]
pub struct Node {
    pub object: ObjectId,
    pub storage: Option<Storage>,
    pub inflow: Vec<f64>,
}

/// A stretch of open water.
#[derive(Clone, Debug)]
pub struct Reach {
    pub object: ObjectId,
    pub to: Destination,
    pub inflow: Vec<f64>,
    pub delay: Delay,
    /// What entered before the horizon.
    pub past: Vec<Pulse>,
}

/// What meets at one node.
#[derive(Clone, Debug, Default)]
pub struct Junction {
    pub sources: Vec<Source>,
    pub outlets: Vec<usize>,
    /// Plants that draw from the node.
    pub plants_below: Vec<usize>,
    /// Plants whose pumps draw from the node.
    pub plants_above: Vec<usize>,
    pub cell: usize,
}

#[derive(Clone, Debug)]
pub struct Watercourse {
    pub grid: Grid,
    pub gravity: f64,
    pub nodes: Vec<Node>,
    pub conduits: Vec<Conduit>,
    pub reaches: Vec<Reach>,
    pub plants: Vec<Plant>,
    pub units: Vec<Unit>,
    /// By node. This and the next two follow from the rest, by [`Self::index`].
    pub junctions: Vec<Junction>,
    pub reach_sources: Vec<Vec<Source>>,
    /// Nodes whose heads depend on each other within a step; the highest cell first.
    pub cells: Vec<Vec<usize>>,
}

impl Watercourse {
    pub fn new(grid: Grid, gravity: f64) -> Self {
        Self {
            grid,
            gravity,
            nodes: Vec::new(),
            conduits: Vec::new(),
            reaches: Vec::new(),
            plants: Vec::new(),
            units: Vec::new(),
            junctions: Vec::new(),
            reach_sources: Vec::new(),
            cells: Vec::new(),
        }
    }

    pub fn steps(&self) -> usize {
        self.grid.steps()
    }

    pub fn reservoirs(&self) -> impl Iterator<Item = (usize, &Storage)> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.storage.as_ref()?)))
    }

    pub fn start_level(&self, node: usize) -> Option<f64> {
        self.nodes[node].storage.as_ref().map(|storage| storage.level.extended(storage.start_volume))
    }

    /// The boundary whose head a plant sees in a step: a reservoir's start level, a junction's pressure in the step.
    pub fn head_boundary(&self, node: usize, step: usize) -> usize {
        step + usize::from(self.nodes[node].storage.is_none())
    }

    /// Whether two plans have some discrete tunnel gate in different positions.
    pub fn gates_differ(&self, one: &Plan, other: &Plan) -> bool {
        let is_discrete = |conduit: &Conduit| {
            matches!(conduit.law, Law::Tunnel(_)) && conduit.gate.as_ref().is_some_and(|gate| gate.discrete)
        };
        let mut conduits = self.conduits.iter().zip(one.position.iter().zip(&other.position));
        conduits.any(|(conduit, (one, other))| is_discrete(conduit) && one != other)
    }

    /// Whether a plant's head hangs on the pressure at a junction.
    pub fn is_in_network(&self, plant: usize) -> bool {
        let mut ends = [Some(self.plants[plant].intake), self.plants[plant].tailwater].into_iter().flatten();
        ends.any(|node| self.nodes[node].storage.is_none())
    }

    /// The node in which water ends up, past any reaches.
    pub fn final_node(&self, mut destination: Destination) -> Option<usize> {
        loop {
            match destination {
                Destination::Sea => return None,
                Destination::Node(node) => return Some(node),
                Destination::Reach(reach) => destination = self.reaches[reach].to,
            }
        }
    }

    /// Works out what meets where, once all primitives are in place.
    pub fn index(&mut self) {
        self.junctions = vec![Junction::default(); self.nodes.len()];
        self.reach_sources = vec![Vec::new(); self.reaches.len()];
        let plants = self.plants.iter().enumerate().map(|(index, plant)| (Source::Plant(index), plant.outlet));
        let conduits = self.conduits.iter().enumerate().map(|(index, conduit)| (Source::Conduit(index), conduit.to));
        let reaches = self.reaches.iter().enumerate().map(|(index, reach)| (Source::Reach(index), reach.to));
        for (source, destination) in plants.chain(conduits).chain(reaches) {
            match destination {
                Destination::Sea => {}
                Destination::Node(node) => self.junctions[node].sources.push(source),
                Destination::Reach(reach) => self.reach_sources[reach].push(source),
            }
        }
        for (index, conduit) in self.conduits.iter().enumerate() {
            self.junctions[conduit.from].outlets.push(index);
        }
        for (index, plant) in self.plants.iter().enumerate() {
            self.junctions[plant.intake].plants_below.push(index);
            if let Some(tailwater) = plant.tailwater {
                self.junctions[tailwater].plants_above.push(index);
            }
        }
        self.find_cells();
    }

    fn find_cells(&mut self) {
        let mut cells: Vec<Vec<usize>> = (0..self.nodes.len()).map(|node| vec![node]).collect();
        let mut cell_of: Vec<usize> = (0..self.nodes.len()).collect();
        for conduit in &self.conduits {
            if let Some(tail) = conduit.tail().filter(|&tail| cell_of[tail] != cell_of[conduit.from]) {
                let (moved, target) = (std::mem::take(&mut cells[cell_of[tail]]), cell_of[conduit.from]);
                moved.iter().for_each(|&node| cell_of[node] = target);
                cells[target].extend(moved);
            }
        }
        cells.retain(|cell| !cell.is_empty());
        let height = |cell: &[usize]| cell.iter().filter_map(|&node| self.start_level(node)).fold(f64::MIN, f64::max);
        cells.sort_by(|one, other| height(other).total_cmp(&height(one)));
        for (index, cell) in cells.iter().enumerate() {
            cell.iter().for_each(|&node| self.junctions[node].cell = index);
        }
        self.cells = cells;
    }

    /// A flow of the size that matters in this case, for step lengths and tolerances.
    pub fn typical_flow(&self) -> f64 {
        let inflows = self.nodes.iter().map(|node| &node.inflow).chain(self.reaches.iter().map(|reach| &reach.inflow));
        let capacities = (0..self.plants.len()).map(|plant| self.capacity(plant));
        inflows.flatten().map(|inflow| inflow.abs()).chain(capacities).fold(1.0, f64::max)
    }

    /// The most that a plant's units could pass at any head.
    pub fn capacity(&self, plant: usize) -> f64 {
        self.plants[plant].units.iter().map(|&unit| self.units[unit].largest_flow()).sum()
    }
}
