//! The watercourse as boxes in layers, with the water running from left to right.

use html_escape::encode_text;

use crate::model::{Model, ObjectId, Role};
use crate::report::text::printable;
use crate::report::watercourse::{self, Watercourse};

const BOX_WIDTH: f64 = 132.0;
const BOX_HEIGHT: f64 = 36.0;
const COLUMN_PITCH: f64 = 166.0;
const LONGEST_NAME: usize = 19;
const SWEEPS: usize = 8;

/// An object, or without one a point at which a long connection passes a layer.
struct Node {
    object: Option<ObjectId>,
    layer: usize,
    y: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

impl Node {
    fn height(&self) -> f64 {
        if self.object.is_some() { BOX_HEIGHT + 10.0 } else { 14.0 }
    }

    fn x(&self) -> f64 {
        2.0 + self.layer as f64 * COLUMN_PITCH
    }
}

pub fn diagram(model: &Model) -> Option<String> {
    let watercourse = Watercourse::new(model);
    let index = |id: &ObjectId| watercourse.below.get_index_of(id).unwrap_or_default();
    let edges: Vec<(usize, usize, Role)> = watercourse
        .below
        .iter()
        .flat_map(|(from, below)| below.iter().map(|(to, role)| (index(from), index(to), *role)))
        .collect();
    let layers = layers(watercourse.below.len(), &edges);
    let node = |object, layer| Node { object, layer, y: 0.0, above: Vec::new(), below: Vec::new() };
    let mut nodes: Vec<Node> =
        watercourse.below.keys().zip(&layers).map(|(&id, &layer)| node(Some(id), layer)).collect();
    let mut routes = Vec::new();
    for &(from, to, role) in &edges {
        let (from, to) = if layers[from] <= layers[to] { (from, to) } else { (to, from) };
        let mut route = vec![from];
        for layer in layers[from] + 1..layers[to] {
            route.push(nodes.len());
            nodes.push(node(None, layer));
        }
        route.push(to);
        for pair in route.windows(2) {
            nodes[pair[0]].below.push(pair[1]);
            nodes[pair[1]].above.push(pair[0]);
        }
        // What leaves a spill gate is still spill.
        let inherited = edges.iter().find(|edge| edge.1 == from && edge.2 != Role::Standard);
        routes.push((route, inherited.map_or(role, |edge| edge.2)));
    }
    let height = arrange(&mut nodes);
    let width = nodes.iter().map(Node::x).reduce(f64::max)? + BOX_WIDTH + 2.0;
    let paths: String = routes.iter().map(|(route, role)| path(&nodes, route, *role)).collect();
    let boxes: String = nodes.iter().filter_map(|node| Some(object(model, node.object?, node))).collect();
    // It shrinks to fit the page, but never until the names cannot be read.
    Some(format!(
        "<div class=\"diagram\"><svg viewBox=\"0 0 {width:.0} {height:.0}\" \
         style=\"width:100%;max-width:{width:.0}px;min-width:{:.0}px\">\n{paths}{boxes}</svg></div>\n{}",
        width * 0.7,
        super::note("Water runs from left to right. Dashed lines are bypasses, and dotted lines are spillways.")
    ))
}

/// Each node one layer after the latest that feeds it, and a source just before the first that it feeds.
fn layers(count: usize, edges: &[(usize, usize, Role)]) -> Vec<usize> {
    let mut unplaced_above = vec![0_usize; count];
    edges.iter().for_each(|&(_, to, _)| unplaced_above[to] += 1);
    let (mut layers, mut placed, mut order) = (vec![0_usize; count], vec![false; count], Vec::new());
    // In a loop, as tunnels can form, the node with the fewest unplaced feeders goes first.
    while let Some(next) = (0..count).filter(|&node| !placed[node]).min_by_key(|&node| unplaced_above[node]) {
        placed[next] = true;
        order.push(next);
        for &(_, to, _) in edges.iter().filter(|edge| edge.0 == next && !placed[edge.1]) {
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

/// Sets each node's height on the page, one watercourse under another, and returns the height of them all.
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
            members.iter().map(|&node| nodes[node].y + side * nodes[node].height() / 2.0).collect::<Vec<_>>()
        };
        let Some((highest, lowest)) = crate::report::plot::extent([edge(-1.0), edge(1.0)].into_iter().flatten()) else {
            continue;
        };
        members.iter().for_each(|&node| nodes[node].y += top - highest);
        top += lowest - highest + 8.0;
    }
    top
}

/// Moves a layer's nodes level with their neighbours on one side, as nearly as they can without overlapping.
fn settle(nodes: &mut [Node], column: &mut [usize], towards_above: bool) {
    for &node in column.iter() {
        let neighbours = if towards_above { &nodes[node].above } else { &nodes[node].below };
        if !neighbours.is_empty() {
            nodes[node].y = neighbours.iter().map(|&other| nodes[other].y).sum::<f64>() / neighbours.len() as f64;
        }
    }
    column.sort_by(|&one, &other| nodes[one].y.total_cmp(&nodes[other].y));
    let (mut floor, mut pushed) = (f64::NEG_INFINITY, 0.0);
    for &node in column.iter() {
        let node = &mut nodes[node];
        let y = node.y.max(floor + node.height() / 2.0);
        pushed += y - node.y;
        (node.y, floor) = (y, y + node.height() / 2.0);
    }
    column.iter().for_each(|&node| nodes[node].y -= pushed / column.len() as f64);
}

fn path(nodes: &[Node], route: &[usize], role: Role) -> String {
    let mut moves = format!("M{:.0} {:.0}", nodes[route[0]].x() + BOX_WIDTH, nodes[route[0]].y);
    for pair in route.windows(2) {
        let (from, to) = (&nodes[pair[0]], &nodes[pair[1]]);
        let middle = (from.x() + BOX_WIDTH + to.x()) / 2.0;
        moves += &format!(
            "H{:.0}C{middle:.0} {:.0} {middle:.0} {y:.0} {:.0} {y:.0}",
            from.x() + BOX_WIDTH,
            from.y,
            to.x(),
            y = to.y
        );
    }
    format!("<path class=\"{}\" d=\"{moves}\"/>\n", watercourse::role_name(role))
}

fn object(model: &Model, id: ObjectId, node: &Node) -> String {
    let shorten = |text: &str, length: usize| match text.char_indices().nth(length) {
        Some(_) => text.chars().take(length - 1).chain(['…']).collect(),
        None => text.to_owned(),
    };
    let object = &model[id];
    let size = Some(watercourse::size(model, id))
        .filter(|size| !size.is_empty())
        .unwrap_or(object.kind.name().replace('_', " "));
    format!(
        "<g class=\"{}\" transform=\"translate({:.0} {:.0})\"><title>{}\n{size}</title>\
         <rect width=\"{BOX_WIDTH}\" height=\"{BOX_HEIGHT}\" rx=\"6\"/>\
         <text x=\"{middle}\" y=\"15\">{}</text><text class=\"size\" x=\"{middle}\" y=\"29\">{}</text></g>\n",
        object.kind,
        node.x(),
        node.y - BOX_HEIGHT / 2.0,
        encode_text(&printable(&object.to_string())),
        encode_text(&shorten(&printable(&object.name), LONGEST_NAME)),
        shorten(&size, LONGEST_NAME + 5),
        middle = BOX_WIDTH / 2.0,
    )
}
