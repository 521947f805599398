//! How a tunnel network answers a change in one plant's flow, with the lakes' levels and all other flows as planned.

use super::spline::Spline;
use crate::physics::{Destination, LinearSystem, State, Table, Watercourse, root};

/// Metres. No plant works behind a larger change in pressure.
const FARTHEST: f64 = 2000.0;

pub struct Response {
    /// The pressure at the junction by the plant's flow, over the flows that the network can carry.
    pub pressure: Spline,
    /// Reservoir nodes, each with its share of the plant's water.
    pub shares: Vec<(usize, f64)>,
}

struct Network<'a> {
    water: &'a Watercourse,
    state: &'a State,
    step: usize,
    junctions: Vec<usize>,
    conduits: Vec<usize>,
    /// The plant's place among the junctions.
    own: usize,
}

/// The network in balance at one flow of the plant.
struct Sample {
    flow: f64,
    heads: Vec<f64>,
    /// Metres per m3/s drawn at the plant's junction.
    resistance: f64,
}

/// `sign` is 1 where the plant draws from `node`, and -1 where it discharges into it.
pub fn response(water: &Watercourse, state: &State, (plant, step): (usize, usize), node: usize, sign: f64) -> Response {
    const PIECES: usize = 12;
    const HALVINGS: usize = 6;
    let cell = &water.cells[water.junctions[node].cell];
    let junctions: Vec<usize> = cell.iter().copied().filter(|&node| water.nodes[node].storage.is_none()).collect();
    let outlets = cell.iter().flat_map(|&node| water.junctions[node].outlets.iter().copied());
    let conduits = outlets.filter(|&conduit| !water.conduits[conduit].is_controlled(step)).collect();
    let own = junctions.iter().position(|&junction| junction == node).unwrap_or(0);
    let network = Network { water, state, step, junctions, conduits, own };

    let planned = state.plant_flow(water, plant, false, step);
    let heads: Vec<f64> = network.junctions.iter().map(|&node| state.head[node][step + 1]).collect();
    let (outflows, slopes) = network.outflows(&heads);
    let mut samples = vec![Sample { flow: planned, heads, resistance: network.resistance(slopes) }];
    let width = water.capacity(plant) / PIECES as f64;
    let flows = || (0..=PIECES).map(|piece| piece as f64 * width);
    let lower: Vec<f64> = flows().rev().filter(|&flow| flow < planned - 1e-4).collect();
    for side in [lower, flows().filter(|&flow| flow > planned + 1e-4).collect()] {
        // Each side starts from the plan, and ends where the network carries no more.
        let mut last = 0;
        let mut reach = |flow: f64| {
            let mut wanted = outflows.clone();
            wanted[own] -= sign * (flow - planned);
            let sample = network.balance(flow, &wanted, samples[last].heads.clone());
            last = if sample.is_some() { samples.len() } else { last };
            samples.extend(sample);
            samples[last].flow
        };
        let Some((mut reached, mut beyond)) =
            side.into_iter().map(|flow| (reach(flow), flow)).find(|pair| pair.0 != pair.1)
        else {
            continue;
        };
        for _ in 0..HALVINGS {
            let middle = (reached + beyond) / 2.0;
            reached = reach(middle);
            beyond = if reached == middle { beyond } else { middle };
        }
    }
    samples.sort_by(|one, other| one.flow.total_cmp(&other.flow));
    let table = Table {
        x: samples.iter().map(|sample| sample.flow).collect(),
        y: samples.iter().map(|sample| sample.heads[own]).collect(),
    };
    // Where a mouth runs dry the slope says nothing of the piece beside it; three times the chord keeps that monotone.
    let slope = |(place, sample): (usize, &Sample)| {
        let chords = [place.saturating_sub(1), place].map(|piece| table.slope(table.x[piece]).abs());
        -sign * sample.resistance.min(3.0 * chords[0].min(chords[1]))
    };
    let slopes = samples.iter().enumerate().map(slope).collect();
    let shares = network.shares(&samples[0], &samples[samples.len() - 1], sign);
    Response { pressure: Spline::with_slopes(table, slopes), shares }
}

impl Network<'_> {
    fn place(&self, node: usize) -> Option<usize> {
        self.junctions.iter().position(|&junction| junction == node)
    }

    /// A conduit's flow, and its slopes by the heads at its two ends.
    fn flow(&self, conduit: usize, heads: &[f64]) -> [f64; 3] {
        let data = &self.water.conduits[conduit];
        let (upper, lower) = self.state.driving_heads(self.water, conduit, self.step);
        let upper = self.place(data.from).map_or(upper, |place| heads[place]);
        let lower = data.tail().and_then(|tail| self.place(tail)).map_or(lower, |place| heads[place]);
        let flow = data.flow(self.water.gravity, self.step, self.state.plan.position[conduit][self.step], upper, lower);
        [flow.value, flow.by_upper, flow.by_lower]
    }

    /// The places of a conduit's two ends, where they are junctions.
    fn ends(&self, conduit: usize) -> [Option<usize>; 2] {
        let data = &self.water.conduits[conduit];
        [self.place(data.from), if let Destination::Node(to) = data.to { self.place(to) } else { None }]
    }

    /// What the conduits take out of each junction, and its slopes.
    fn outflows(&self, heads: &[f64]) -> (Vec<f64>, LinearSystem) {
        let (mut outflows, mut slopes) = (vec![0.0; heads.len()], LinearSystem::new(heads.len()));
        for &conduit in &self.conduits {
            let ([from, to], [flow, by_upper, by_lower]) = (self.ends(conduit), self.flow(conduit, heads));
            for (row, sign) in [(from, 1.0), (to, -1.0)] {
                let Some(row) = row else { continue };
                outflows[row] += sign * flow;
                from.into_iter().for_each(|column| slopes.add(row, column, sign * by_upper));
                to.into_iter().for_each(|column| slopes.add(row, column, sign * by_lower));
            }
        }
        (outflows, slopes)
    }

    fn resistance(&self, slopes: LinearSystem) -> f64 {
        slopes.solve((0..self.junctions.len()).map(|place| f64::from(place == self.own)).collect())[self.own]
    }

    /// Newton's method. A tunnel's square root makes it overshoot, so each step ends where the imbalance turns.
    fn balance(&self, flow: f64, wanted: &[f64], mut heads: Vec<f64>) -> Option<Sample> {
        const ROUNDS: usize = 100;
        const BALANCED: f64 = 1e-4;
        let start = heads[self.own];
        let lacking = |outflows: Vec<f64>| wanted.iter().zip(outflows).map(|(wanted, found)| wanted - found).collect();
        for _ in 0..ROUNDS {
            let (outflows, slopes) = self.outflows(&heads);
            let lack: Vec<f64> = lacking(outflows);
            if lack.iter().all(|lack| lack.abs() < BALANCED) {
                return Some(Sample { flow, heads, resistance: self.resistance(slopes) });
            }
            let change = slopes.solve(lack.clone());
            let moved = |share: f64| heads.iter().zip(&change).map(|(head, change)| head + share * change).collect();
            let along = |lack: &[f64]| lack.iter().zip(&change).map(|(lack, change)| lack * change).sum::<f64>();
            let pull = |share: f64| {
                let heads: Vec<f64> = moved(share);
                let lack: Vec<f64> = lacking(self.outflows(&heads).0);
                along(&lack)
            };
            let full = change.iter().fold(1.0, |share: f64, change| share.min(FARTHEST / change.abs()));
            let (before, after) = (along(&lack), pull(full));
            let overshoots = before > 0.0 && after < -0.1 * before;
            heads = moved(if overshoots { root(pull, (0.0, before), (full, after), 0.1 * before) } else { full });
            if (heads[self.own] - start).abs() > FARTHEST {
                break;
            }
        }
        None
    }

    /// Which reservoirs give or get the water by which two samples differ.
    fn shares(&self, least: &Sample, most: &Sample, sign: f64) -> Vec<(usize, f64)> {
        let is_reservoir = |node: &usize| self.water.nodes[*node].storage.is_some();
        if most.flow == least.flow {
            let cell = &self.water.cells[self.water.junctions[self.junctions[self.own]].cell];
            let reservoirs: Vec<usize> = cell.iter().copied().filter(is_reservoir).collect();
            return reservoirs.iter().map(|&node| (node, 1.0 / reservoirs.len() as f64)).collect();
        }
        let mut shares = Vec::new();
        for &conduit in &self.conduits {
            let data = &self.water.conduits[conduit];
            let change = self.flow(conduit, &most.heads)[0] - self.flow(conduit, &least.heads)[0];
            let share = sign * change / (most.flow - least.flow);
            shares.extend(Some(data.from).filter(is_reservoir).map(|node| (node, share)));
            shares.extend(self.water.final_node(data.to).filter(is_reservoir).map(|node| (node, -share)));
        }
        shares
    }
}
