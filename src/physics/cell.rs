//! The heads at the end of one step in one cell: those at which every node's water balances.
//!
//! Each flow rises with the head behind it, so the balances are the gradient of a convex energy, or nearly so.
//! Newton's method with a line search on that energy converges from any start.

use super::conduit::{Flow, STEEP};
use super::{Destination, Law, LinearSystem, State, VOLUME_PER_FLOW_HOUR, Watercourse, root};

const BALANCED: f64 = 1e-8;
/// A few units in the last place of a head, in metres.
const HEAD_RESOLUTION: f64 = 1e-12;
const ROUNDS: usize = 300;
/// A junction this far outside the cell's levels is being drawn on, or filled, with no way through.
const STARVED: f64 = 2000.0;

struct Link {
    conduit: usize,
    from: usize,
    to: Option<usize>,
}

pub(super) struct Cell<'a> {
    water: &'a Watercourse,
    state: &'a State,
    nodes: &'a [usize],
    links: Vec<Link>,
    /// What reaches each node by other ways than `links`, less what leaves.
    supply: &'a [f64],
    index: usize,
    step: usize,
    hours: f64,
    level: f64,
}

pub(super) struct Balance {
    pub heads: Vec<f64>,
    /// Each level-driven conduit out of the cell's nodes, with its flow.
    pub flows: Vec<(usize, f64)>,
    /// By node, the flow asked of a junction that the tunnels cannot bring (positive) or take away (negative).
    pub unmet: Vec<f64>,
    /// The most by which a node's flows still fail to add up, in m3/s.
    pub imbalance: f64,
}

impl<'a> Cell<'a> {
    pub fn new(
        water: &'a Watercourse,
        state: &'a State,
        cell: usize,
        supply: &'a [f64],
        (index, step, hours): (usize, usize, f64),
    ) -> Self {
        let nodes = &water.cells[cell][..];
        let mut links = Vec::new();
        for (from, &node) in nodes.iter().enumerate() {
            for &conduit in
                water.junctions[node].outlets.iter().filter(|&&outlet| !water.conduits[outlet].is_controlled(step))
            {
                let to = nodes.iter().position(|&other| water.conduits[conduit].to == Destination::Node(other));
                links.push(Link { conduit, from, to });
            }
        }
        let level = nodes.iter().find_map(|&node| water.start_level(node)).unwrap_or(0.0);
        Self { water, state, nodes, links, supply, index, step, hours, level }
    }

    pub fn solve(&self) -> Balance {
        let usable = |head: f64| if (head - self.level).abs() < STARVED { head } else { self.level };
        let start = |&node: &usize| match self.water.nodes[node].storage {
            Some(_) => self.state.head[node][self.index + 1],
            None => usable(self.state.head[node][self.index + 1]),
        };
        let mut heads: Vec<f64> = self.nodes.iter().map(start).collect();
        let (mut best, mut imbalance) = (heads.clone(), f64::INFINITY);
        for round in 0..ROUNDS {
            let excess = self.excess(&heads);
            // Tangents overshoot where a tunnel's flow is near zero; chords through the origin do not.
            let slopes = self.slopes(&heads, round % 3 == 2);
            // Next to a mouth that is nearly dry, the last digit of the head behind it is a flow that counts.
            let beyond = |node: usize| excess[node].abs() - slopes.row_size(node) * HEAD_RESOLUTION;
            let worst = (0..heads.len()).map(beyond).fold(0.0, f64::max);
            if worst < imbalance {
                (best, imbalance) = (heads.clone(), worst);
            }
            if worst <= BALANCED {
                break;
            }
            self.advance(&mut heads, &slopes.solve(excess));
            if round % 10 == 9 {
                // One node at a time always makes headway, also across a mouth that falls dry.
                for node in 0..heads.len() {
                    let mut direction = vec![0.0; heads.len()];
                    direction[node] = 1e-3;
                    self.advance(&mut heads, &direction);
                }
            }
        }
        let heads = best;
        let flows = self.links.iter().map(|link| (link.conduit, self.flow(link, &heads).value)).collect();
        let is_junction = |node: usize| self.water.nodes[self.nodes[node]].storage.is_none();
        let unmet =
            (0..heads.len()).map(|node| if is_junction(node) { -self.intake(node, heads[node]).0 } else { 0.0 });
        Balance { unmet: unmet.collect(), flows, heads, imbalance }
    }

    /// Moves the heads along a direction, forwards or back, to where the energy is least.
    fn advance(&self, heads: &mut [f64], direction: &[f64]) {
        let moved =
            |length: f64| heads.iter().zip(direction).map(|(head, step)| head + length * step).collect::<Vec<_>>();
        let descent = |length: f64| {
            self.excess(&moved(length)).iter().zip(direction).map(|(excess, step)| excess * step).sum::<f64>()
        };
        let at_start = descent(0.0);
        if at_start == 0.0 || !at_start.is_finite() {
            return;
        }
        let good_enough = 1e-3 * at_start.abs();
        let largest = direction.iter().fold(0.0, |largest: f64, step| largest.max(step.abs()));
        let (mut near, mut length) = ((0.0, at_start), at_start.signum() * (2.0 * STARVED / largest).min(1.0));
        for _ in 0..40 {
            let value = descent(length);
            if value.abs() <= good_enough {
                break;
            }
            if value * at_start < 0.0 {
                length = root(descent, near, (length, value), good_enough);
                break;
            }
            (near, length) = ((length, value), 4.0 * length);
        }
        let result = moved(length);
        heads.copy_from_slice(&result);
    }

    fn flow(&self, link: &Link, heads: &[f64]) -> Flow {
        let conduit = &self.water.conduits[link.conduit];
        let head = |node: usize| conduit.driving(self.state.head[self.nodes[node]][self.index], heads[node]);
        let lower = conduit.tail().and(link.to).map_or(f64::NEG_INFINITY, head);
        let position = self.state.plan.position[link.conduit][self.index];
        let flow = conduit.flow(self.water.gravity, self.step, position, head(link.from), lower);
        // A mean level can stand above a crest when the reservoir is empty at the end, so the bottom has the last word.
        let giver = if flow.value >= 0.0 { Some(link.from) } else { link.to };
        let storage = giver.and_then(|node| Some((node, self.water.nodes[self.nodes[node]].storage.as_ref()?)));
        let Some((node, storage)) = storage else { return flow };
        // In a very wide lake even a thin film is much water, so there a Mm3 counts as a metre.
        let steepness = STEEP * storage.volume.slope(storage.level.extended(0.0)).max(1.0);
        let most = steepness * (heads[node] - storage.level.extended(0.0)).max(0.0);
        let slope = if most > 0.0 { steepness / conduit.end_weight() } else { 0.0 };
        match flow.value {
            value if value > most => Flow { value: most, by_upper: slope, by_lower: 0.0 },
            value if value < -most => Flow { value: -most, by_upper: 0.0, by_lower: -slope },
            _ => flow,
        }
    }

    /// The flow that a node itself takes up at a head, and its slope.
    fn intake(&self, node: usize, head: f64) -> (f64, f64) {
        match &self.water.nodes[self.nodes[node]].storage {
            Some(storage) => {
                let rise = storage.volume.extended(head) - self.state.volume[self.nodes[node]][self.index];
                let volume_per_flow = VOLUME_PER_FLOW_HOUR * self.hours;
                (rise / volume_per_flow, storage.volume.slope(head) / volume_per_flow)
            }
            None => {
                let beyond = head - head.clamp(self.level - STARVED, self.level + STARVED);
                (beyond * 1e3, if beyond == 0.0 { 0.0 } else { 1e3 })
            }
        }
    }

    /// What flows into each node beyond what it takes up.
    fn excess(&self, heads: &[f64]) -> Vec<f64> {
        let mut excess: Vec<f64> =
            (0..heads.len()).map(|node| self.supply[node] - self.intake(node, heads[node]).0).collect();
        for link in &self.links {
            let flow = self.flow(link, heads).value;
            excess[link.from] -= flow;
            if let Some(to) = link.to {
                excess[to] += flow;
            }
        }
        excess
    }

    /// How fast each excess falls as each head rises.
    fn slopes(&self, heads: &[f64], chords: bool) -> LinearSystem {
        let mut slopes = LinearSystem::new(heads.len());
        for (node, &head) in heads.iter().enumerate() {
            slopes.add(node, node, self.intake(node, head).1);
        }
        for link in &self.links {
            let conduit = &self.water.conduits[link.conduit];
            let flow = self.flow(link, heads);
            let scale = conduit.end_weight() * if chords && matches!(conduit.law, Law::Tunnel(_)) { 2.0 } else { 1.0 };
            let (by_upper, by_lower) = (scale * flow.by_upper.max(0.0), scale * flow.by_lower.min(0.0));
            slopes.add(link.from, link.from, by_upper);
            if let Some(to) = link.to {
                slopes.add(link.from, to, by_lower);
                slopes.add(to, link.from, -by_upper);
                slopes.add(to, to, -by_lower);
            }
        }
        slopes
    }
}
