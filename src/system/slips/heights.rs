//! Outlets that lie where the water cannot reach them.

use rustc_hash::FxHashSet;

use super::given;
use crate::catalog::Kind;
use crate::system::input::{Input, Item};

/// In metres. The crest of an emergency spillway may lie a little above the levels that are tabled.
const FREEBOARD: f64 = 10.0;

pub fn check(input: &Input) {
    for plant in input.all(Kind::Plant) {
        let Some((source, top)) = highest_source(plant) else { continue };
        let below = plant.below().into_iter().find(|below| below.kind() == Kind::Reservoir);
        if let Some(outlet) = given(plant, "outlet_line").filter(|&outlet| outlet >= top) {
            let text = format_args!(
                "`outlet_line` is {outlet} m, but {} is full at {top} m, so there is no head",
                source.object
            );
            plant.warn("outlet_line", text);
        } else if let Some((below, bottom)) = below.and_then(|below| Some((below, levels(below).reduce(f64::min)?)))
            && bottom >= top
        {
            let (from, to) = (source.object, below.object);
            plant.warn(
                "",
                format_args!(
                    "runs uphill, from {from}, which is full at {top} m, to {to}, which is empty at {bottom} m"
                ),
            );
        }
    }
    for (kind, name) in [(Kind::River, "upstream_elevation"), (Kind::Tunnel, "start_height")] {
        for outlet in input.all(kind) {
            let [source] = outlet.above()[..] else { continue };
            let top = levels(source).reduce(f64::max);
            if let Some((height, top)) = given(outlet, name).zip(top).filter(|&(height, top)| height > top + FREEBOARD)
            {
                outlet.warn(
                    name,
                    format_args!("`{name}` is {height} m, but the levels of {} end at {top} m", source.object),
                );
            }
        }
    }
}

fn levels(reservoir: Item<'_>) -> impl Iterator<Item = f64> {
    let curves = reservoir.object.get("vol_head").map(|table| table.as_curves()).unwrap_or_default();
    curves.iter().flat_map(|curve| &curve.y).copied()
}

/// The highest of the reservoirs whose pressure reaches a plant, and its level when it is full.
fn highest_source(plant: Item<'_>) -> Option<(Item<'_>, f64)> {
    let (mut open, mut seen, mut sources) = (plant.above(), FxHashSet::default(), Vec::new());
    while let Some(item) = open.pop() {
        match item.kind() {
            _ if !seen.insert(item.id) => {}
            Kind::Reservoir => sources
                .push((item, given(item, "hrl").filter(|&level| level != 0.0).or(levels(item).reduce(f64::max))?)),
            Kind::Plant | Kind::Gate | Kind::River => return None,
            _ => open.extend(item.above()),
        }
    }
    sources.into_iter().max_by(|one, other| one.1.total_cmp(&other.1))
}
