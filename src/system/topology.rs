//! Checks that each object has the connections it needs, and that no water runs in a circle.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::input::{Input, Item};
use crate::catalog::Kind::{self, *};
use crate::diagnostic::Severity;

/// Types that belong to exactly one object of another type.
const OWNERS: [(Kind, Kind); 7] = [
    (Generator, Plant),
    (Pump, Plant),
    (NeedleCombination, Generator),
    (GenReserveCapability, Generator),
    (PumpReserveCapability, Pump),
    (PlantReserveCapability, Plant),
    (NeedleCombReserveCapability, NeedleCombination),
];

/// Types that mean nothing without members.
const GROUPS: [Kind; 8] = [
    CutGroup,
    DischargeGroup,
    InflowSeries,
    InterlockConstraint,
    MultiObjectConstraint,
    PlantOutlet,
    ProductionGroup,
    VolumeConstraint,
];

pub fn check(input: &Input) {
    for (kind, owner) in OWNERS {
        for item in input.all(kind) {
            let count = item.joined(&[owner]).len();
            if count != 1 {
                item.error("", format_args!("is connected to {count} objects of type {owner}; expected one"));
            }
        }
    }
    for item in GROUPS.into_iter().flat_map(|kind| input.all(kind)).filter(|item| item.connections().next().is_none()) {
        item.warn("", "has no members");
    }
    for item in
        [Plant, Gate, Tunnel, Junction, JunctionGate, PressurePoint].into_iter().flat_map(|kind| input.all(kind))
    {
        let inputs = item.above().len();
        if inputs == 0 {
            item.error("", "has no connection from above, so no water can reach it");
        } else if matches!(item.kind(), Junction | JunctionGate) && inputs > 2 {
            item.error("", format_args!("has {inputs} inputs; expected two"));
        } else if item.kind() == Gate && inputs > 1 {
            item.error("", format_args!("draws from {inputs} objects; expected one"));
        }
    }
    for item in [Plant, Gate, River, Tunnel].into_iter().flat_map(|kind| input.all(kind)) {
        let below = item.below();
        // Only a pressurised outlet can branch.
        let branches = matches!(item.kind(), Plant | Tunnel)
            && below.iter().all(|next| matches!(next.kind(), Reservoir | Tunnel | Plant));
        if below.len() > 1 && !branches {
            item.error(
                "",
                format_args!("leads to both {} and {}; expected one outlet", below[0].object, below[1].object),
            );
        }
    }
    for item in [Junction, JunctionGate, CreekIntake, PressurePoint].into_iter().flat_map(|kind| input.all(kind)) {
        if item.below().iter().all(|next| next.kind() == Gate) {
            item.warn("", "leads to no plant, junction or reservoir");
        }
    }
    check_loops(input);
}

fn check_loops(input: &Input) {
    let mut reported = FxHashSet::default();
    for item in [Plant, River, Gate].into_iter().flat_map(|kind| input.all(kind)) {
        let only_rivers = (item.kind() == River).then(|| way_back(item, |next| next.kind() == River)).flatten();
        // Round a plant it would be perpetual motion. Two gates between the same reservoirs can be meant.
        let severity = if item.kind() == Plant || only_rivers.is_some() { Severity::Error } else { Severity::Warning };
        let Some(circle) = only_rivers.or_else(|| way_back(item, |next| !next.has("downhill_only"))) else { continue };
        if reported.contains(&item.id) && !(severity == Severity::Error && item.kind() == River && !input.has_errors())
        {
            continue;
        }
        reported.extend(circle.iter().map(|member| member.id));
        let names: Vec<&str> = circle.iter().chain([&item]).map(|member| member.object.name.as_str()).collect();
        input.report(item.message(severity, "", format_args!("water runs in a loop: {}", names.join(" -> "))));
    }
}

/// The shortest way downstream from an object back to itself, beginning with the object.
fn way_back<'a>(start: Item<'a>, passes: impl Fn(Item) -> bool) -> Option<Vec<Item<'a>>> {
    let mut came_from = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(item) = queue.pop_front() {
        for next in item.below().into_iter().filter(|&next| passes(next)) {
            if next.id == start.id {
                let mut circle: Vec<Item> =
                    std::iter::successors(Some(item), |item| came_from.get(&item.id).copied()).collect();
                circle.reverse();
                return Some(circle);
            }
            came_from.entry(next.id).or_insert_with(|| {
                queue.push_back(next);
                item
            });
        }
    }
    None
}
