//! Reservoirs: a node with storage, and the conduit by which it overflows.

use super::Builder;
use crate::catalog::Kind;
use crate::physics::{Conduit, Destination, Law, Storage, Table};
use crate::system::input::Item;

/// The share of a curve's span by which a start may lie outside it before it counts as a mistake.
const STRAY: f64 = 0.1;

impl Builder<'_> {
    pub(super) fn reservoirs(&mut self) {
        for item in self.input.all(Kind::Reservoir) {
            let node = self.own_node(item);
            let max_volume = item.required("max_vol", item.not_negative("max_vol")).unwrap_or(1.0);
            let given = level_curve(item, max_volume);
            let start_volume = given.as_ref().map_or(0.0, |level| start_volume(item, level));
            let level = given.unwrap_or(Table { x: vec![0.0, 1.0], y: vec![0.0, 1.0] });
            // SHOP's curves begin at 0.001 as often as at 0.
            let from_zero = |mut table: Table| {
                table.y[0] = if table.y[0] < 0.01 { 0.0 } else { table.y[0] };
                table
            };
            let curve = item.table("flow_descr").filter(|table| table.y.iter().any(|&flow| flow > 0.0));
            let law = curve.filter(|table| rises(item, "flow_descr", table, false)).map(from_zero).map(Law::Overflow);
            let law = law.unwrap_or(Law::Brim(level.extended(max_volume)));
            let overflow = self.push_conduit(Conduit::new(item.id, node, Destination::Sea, law));
            let node = &mut self.water.nodes[node];
            node.storage = Some(Storage { volume: level.inverse(), level, start_volume, max_volume, overflow });
            node.inflow = item.fill(item.plain_series("inflow"), 0.0);
        }
    }

    /// The node of an object that is a point in its own right.
    pub(super) fn own_node(&mut self, item: Item) -> usize {
        let point = self.points.inlet(item.id);
        if let Some(other) = self.points.node(point) {
            let other = &self.input.model[self.water.nodes[other].object];
            item.error("", format_args!("meets {other} at a plant or a tunnel's end, with no tunnel between the two"));
        }
        let node = self.push_node(item.id);
        self.points.set_node(point, node);
        self.parts.nodes.insert(item.id, node);
        node
    }

    /// A reservoir whose spillway is a river or a gate rises above `max_vol` to drive it.
    pub(super) fn raise_brims(&mut self) {
        for index in 0..self.water.conduits.len() {
            let conduit = &self.water.conduits[index];
            let Some(storage) = &self.water.nodes[conduit.from].storage else { continue };
            let hrl = self.input.item(self.water.nodes[conduit.from].object).number("hrl");
            let Some(highest) = highest_flood(conduit, storage, hrl) else { continue };
            if let Law::Brim(level) = &mut self.water.conduits[storage.overflow].law {
                *level = level.max(highest);
            }
        }
    }
}

/// The level up to which an outlet that the level drives takes the flood. `vol_head` is continued to reach it.
fn highest_flood(outlet: &Conduit, storage: &Storage, hrl: Option<f64>) -> Option<f64> {
    /// Metres over the crest: more than any spillway is built for.
    const FLOOD: f64 = 10.0;
    /// Metres by which a crest may miss the full level and still be meant to lie at it.
    const ROUNDING: f64 = 0.01;
    let (crest, described) = match &outlet.law {
        Law::Weir { crest, width } => (*crest, crest + width.last_x()),
        Law::Rating(curves) => {
            let crests = curves.references.iter().filter_map(|&position| outlet.crest(position));
            (crests.fold(f64::MAX, f64::min), curves.tables.iter().map(Table::last_x).fold(f64::MIN, f64::max))
        }
        _ => return None,
    };
    let at_max_volume = storage.level.extended(storage.max_volume);
    let full =
        hrl.filter(|&level| level > storage.volume.first_x()).map_or(at_max_volume, |level| level.min(at_max_volume));
    let highest = match outlet.gate {
        _ if crest >= full - ROUNDING => described.max(crest + FLOOD),
        None => described,
        // The optimiser would shut a low gate to store water above the reservoir's top.
        Some(_) => full,
    };
    Some(highest.max(storage.volume.last_x()))
}

/// Checks that y rises with x.
pub(super) fn rises(item: Item, name: &str, table: &Table, strictly: bool) -> bool {
    let falls = table.y.windows(2).position(|pair| pair[1] < pair[0] || (strictly && pair[1] == pair[0]));
    if let Some(place) = falls {
        let (point, y, before) = (place + 2, table.y[place + 1], table.y[place]);
        item.error(name, format_args!("`{name}` is out of order: point {point} has y = {y} after {before}"));
    }
    falls.is_none()
}

fn level_curve(item: Item, max_volume: f64) -> Option<Table> {
    let (lowest, highest) = (item.number("lrl"), item.number("hrl"));
    if let Some((lowest, highest)) = lowest.zip(highest).filter(|(lowest, highest)| highest < lowest) {
        item.error("hrl", format_args!("`hrl` is {highest}, below `lrl` at {lowest}"));
        return None;
    }
    if let (false, Some(lowest), Some(highest)) = (item.has("vol_head"), lowest, highest)
        && highest > lowest
        && max_volume > 0.0
    {
        item.warn("vol_head", "has no `vol_head`; the level is taken to rise evenly from `lrl` to `hrl`");
        return Some(Table { x: vec![0.0, max_volume], y: vec![lowest, highest] });
    }
    let table = item.required("vol_head", item.table("vol_head"))?;
    if table.x.len() < 2 {
        item.error("vol_head", "`vol_head` has one point; expected at least two");
        return None;
    }
    rises(item, "vol_head", &table, true).then_some(table)
}

fn start_volume(item: Item, level: &Table) -> f64 {
    let volume = level.inverse();
    let checked = |name: &str, value: f64, curve: &Table| {
        let (first, last) = (curve.first_x(), curve.last_x());
        let outside = (first - value).max(value - last) / (last - first);
        let text = format_args!("`{name}` is {value}, outside `vol_head`, which runs from {first} to {last}");
        if outside > STRAY {
            item.error(name, text);
        } else if outside > 1e-9 {
            item.warn(name, text);
        }
        value
    };
    let from_head = |head: f64| volume.extended(checked("start_head", head, &volume));
    match (item.number("start_vol"), item.number("start_head")) {
        (Some(0.0), Some(head)) if volume.extended(head) > 1e-9 => {
            item.warn("start_vol", format_args!("`start_vol` is 0 beside a `start_head` of {head}; the head is used"));
            from_head(head)
        }
        (Some(_), Some(head)) if item.input.setting("prefer_start_vol") == 0.0 => from_head(head),
        (Some(given), _) => checked("start_vol", given, level),
        (None, Some(head)) => from_head(head),
        (None, None) => {
            item.warn("", "has neither `start_vol` nor `start_head`, and starts empty");
            0.0
        }
    }
}
