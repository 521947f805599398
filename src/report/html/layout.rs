//! Places a directed graph in layers, with few crossings. Positions across the layers are in pixels.

use crate::report::plot::extent;

const SWEEPS: usize = 12;
/// The room across its layer that a connection needs to pass.
const PASSAGE: f64 = 12.0;

pub struct Node {
    pub layer: usize,
    /// The position of its middle across the layer.
    pub across: f64,
    breadth: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

pub struct Layout {
    /// The graph's own nodes, and after them the points at which long edges pass a layer.
    pub nodes: Vec<Node>,
    /// For each edge, its node in each layer from the upper end to the lower.
    pub routes: Vec<Vec<usize>>,
    pub breadth: f64,
}

impl Layout {
    pub fn new(layers: &[usize], breadths: impl Iterator<Item = f64>, edges: &[(usize, usize)]) -> Self {
        let node = |layer, breadth| Node { layer, across: 0.0, breadth, above: Vec::new(), below: Vec::new() };
        let mut nodes: Vec<Node> = layers.iter().zip(breadths).map(|(&layer, breadth)| node(layer, breadth)).collect();
        let mut routes = Vec::new();
        for &(from, to) in edges {
            let (from, to) = if layers[from] <= layers[to] { (from, to) } else { (to, from) };
            let mut route = vec![from];
            for layer in layers[from] + 1..layers[to] {
                route.push(nodes.len());
                nodes.push(node(layer, PASSAGE));
            }
            route.push(to);
            for pair in route.windows(2) {
                nodes[pair[0]].below.push(pair[1]);
                nodes[pair[1]].above.push(pair[0]);
            }
            routes.push(route);
        }
        Self { breadth: arrange(&mut nodes), nodes, routes }
    }
}

/// Each node one layer after the latest that feeds it, and a source just before the first that it feeds.
pub fn layers(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut unplaced_above = vec![0_usize; count];
    edges.iter().for_each(|&(_, to)| unplaced_above[to] += 1);
    let (mut layers, mut placed, mut order) = (vec![0_usize; count], vec![false; count], Vec::new());
    // In a loop, as tunnels can form, the node with the fewest unplaced feeders goes first.
    while let Some(next) = (0..count).filter(|&node| !placed[node]).min_by_key(|&node| unplaced_above[node]) {
        placed[next] = true;
        order.push(next);
        for &(_, to) in edges.iter().filter(|edge| edge.0 == next && !placed[edge.1]) {
            unplaced_above[to] -= 1;
            layers[to] = layers[to].max(layers[next] + 1);
        }
    }
    for &node in order.iter().rev() {
        let nearest = edges.iter().filter(|edge| edge.0 == node).map(|edge| layers[edge.1]).min();
        layers[node] = nearest.map_or(layers[node], |nearest| nearest.saturating_sub(1).max(layers[node]));
    }
    layers
}

/// Places the nodes across their layers, each connected part beside the last, and returns the breadth of them all.
fn arrange(nodes: &mut [Node]) -> f64 {
    let (mut top, mut seen) = (0.0, vec![false; nodes.len()]);
    for start in 0..nodes.len() {
        let (mut members, mut waiting) = (Vec::new(), vec![start]);
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                members.push(node);
                waiting.extend(nodes[node].above.iter().chain(&nodes[node].below).rev());
            }
        }
        members.sort_by_key(|&node| nodes[node].layer);
        let mut columns: Vec<Vec<usize>> =
            members.chunk_by(|&one, &next| nodes[one].layer == nodes[next].layer).map(<[_]>::to_vec).collect();
        for sweep in 0..SWEEPS {
            columns.reverse();
            columns.iter_mut().for_each(|column| settle(nodes, column, sweep % 2 == 1));
        }
        let edge = |side: f64| {
            members.iter().map(|&node| nodes[node].across + side * nodes[node].breadth / 2.0).collect::<Vec<_>>()
        };
        let Some((highest, lowest)) = extent([edge(-1.0), edge(1.0)].into_iter().flatten()) else {
            continue;
        };
        members.iter().for_each(|&node| nodes[node].across += top - highest);
        top += lowest - highest + 8.0;
    }
    top
}

/// Moves a layer's nodes level with their neighbours on one side, as nearly as they can without overlapping.
fn settle(nodes: &mut [Node], column: &mut [usize], towards_above: bool) {
    for &node in column.iter() {
        let neighbours = if towards_above { &nodes[node].above } else { &nodes[node].below };
        if !neighbours.is_empty() {
            nodes[node].across =
                neighbours.iter().map(|&other| nodes[other].across).sum::<f64>() / neighbours.len() as f64;
        }
    }
    column.sort_by(|&one, &other| nodes[one].across.total_cmp(&nodes[other].across));
    let (mut floor, mut pushed) = (f64::NEG_INFINITY, 0.0);
    for &node in column.iter() {
        let node = &mut nodes[node];
        let at = node.across.max(floor + node.breadth / 2.0);
        pushed += at - node.across;
        (node.across, floor) = (at, at + node.breadth / 2.0);
    }
    column.iter().for_each(|&node| nodes[node].across -= pushed / column.len() as f64);
}
