//! Hydraulic couplings: reservoirs that exchange water, or that take turns at a plant.

use indexmap::IndexSet;

use super::Import;
use super::draft::{Draft, Entity};
use super::field::Named;
use super::limits::Limits;
use super::network::{Network, Outlet};
use super::plant;
use super::reservoir::Reservoir;
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::model::{Curve, Role, Value};

pub struct Coupling<'a> {
    pub object: Named<'a>,
    pub reservoirs: IndexSet<usize>,
    pub plants: IndexSet<usize>,
    /// The reservoir with which each of the others exchanges water. Without one, they take turns.
    hub: Option<usize>,
}

impl<'a> Coupling<'a> {
    pub fn new(object: Named<'a>) -> Self {
        Self { object, reservoirs: IndexSet::new(), plants: IndexSet::new(), hub: None }
    }
}

/// Gives the reservoirs with no outlet of their own one through the coupling.
pub fn resolve(network: &mut Network, index: usize) {
    let Network { reservoirs, plants, couplings, .. } = network;
    let coupling = &mut couplings[index];
    coupling.reservoirs.extend(coupling.plants.iter().filter_map(|&plant| plants[plant].from));
    let (object, members) = (&coupling.object, &coupling.reservoirs);
    if members.len() < 2 {
        return object.field.error(format_args!(
            "`{}` is connected to {} reservoir(s); expected two or more",
            object.name,
            members.len()
        ));
    }
    let free = members.iter().copied().filter(|&member| reservoirs[member].outlet.is_none()).collect::<Vec<_>>();
    let mut free = free.into_iter();
    for &plant in &coupling.plants {
        if plants[plant].from.is_none() {
            plants[plant].from = free.next();
            plants[plant].from.iter().for_each(|&member| reservoirs[member].outlet = Some(Outlet::Plant(plant)));
        }
    }
    let at_plant = |member: &usize| matches!(reservoirs[*member].outlet, Some(Outlet::Plant(_)));
    let drains = |member: &usize| reservoirs[*member].outlet.is_some();
    let joined = coupling.plants.first().and_then(|&plant| plants[plant].from);
    let mut all = members.iter().copied();
    let first = joined.or(all.clone().find(at_plant)).or(all.find(drains)).unwrap_or(members[0]);
    let is_stated = |member: &usize| reservoirs[*member].object.amount("hc_max_flow").is_some_and(|flow| flow > 0.0);
    let exchanges = ["max_flow", "gate_switch_frequency"].iter().any(|key| object.get(key).is_some())
        || members.iter().any(is_stated);
    let outlet = match reservoirs[first].outlet {
        Some(Outlet::Plant(plant)) if !exchanges => Outlet::Plant(plant),
        _ => {
            coupling.hub = Some(first);
            Outlet::Hub(first)
        }
    };
    free.filter(|&member| member != first).for_each(|member| reservoirs[member].outlet = Some(outlet));
}

pub fn write(import: &Import, coupling: &Coupling, draft: &mut Draft) {
    let reservoirs = &import.network.reservoirs;
    coupling.reservoirs.iter().for_each(|&member| reservoirs[member].object.pass_over(&["hc_max_flow", "hc_has_gate"]));
    let Some(hub) = coupling.hub else { return take_turns(import, coupling, draft) };
    for &member in coupling.reservoirs.iter().filter(|&&member| member != hub) {
        let drains = reservoirs[member].outlet == Some(Outlet::Hub(hub));
        exchange(import, &coupling.object, [&reservoirs[member], &reservoirs[hub]], drains, draft);
    }
}

/// Only one reservoir's plant runs in a step.
fn take_turns(import: &Import, coupling: &Coupling, draft: &mut Draft) {
    let (origin, mut groups) = (&coupling.object.field, Vec::new());
    for &member in &coupling.reservoirs {
        let reservoir = &import.network.reservoirs[member];
        let Some(Outlet::Plant(index)) = reservoir.outlet else { continue };
        let (name, group) =
            (plant::name_at(import, index, member), draft.name(coupling.object.name, reservoir.object.name));
        let group = draft.add(Entity::new(Kind::CommitGroup, group, origin, import.calendar));
        draft.connect(&plant::generator_of(&name), &group, Role::Standard, origin);
        groups.iter().for_each(|other| draft.connect(other, &group, Role::Standard, origin));
        groups.push(group);
        let mut plant = Entity::new(Kind::Plant, name, origin, import.calendar);
        plant.constant("mip_flag", 1.0);
        draft.add(plant);
    }
}

/// `drains` says that this is the member's only way for its discharge.
fn exchange(import: &Import, coupling: &Named, [member, hub]: [&Reservoir; 2], drains: bool, draft: &mut Draft) {
    let ends = [member, hub];
    let own = ends.iter().filter_map(|end| end.object.amount("hc_max_flow")).filter(|&flow| flow > 0.0);
    let stated = own.chain(coupling.amount("max_flow")).reduce(f64::min);
    let discharge = member.object.amount("max_discharge").unwrap_or(0.0);
    let inwards = stated.unwrap_or(discharge);
    let outwards = if drains { inwards.min(discharge) } else { inwards };
    let limits = if drains { Limits::read(import, &member.object, "discharge") } else { Limits::default() };
    let frequency = coupling.amount("gate_switch_frequency");
    let is_gated = frequency.is_some() || ends.iter().any(|end| end.object.flag("hc_has_gate"));
    let slopes = ends.map(|end| {
        let Curve { x, y, .. } = end.levels.as_ref()?;
        Some((y[y.len() - 1] - y[0]) / (x[x.len() - 1] - x[0]))
    });
    // Metres by which a Mm3 changes the difference in level.
    let slope: Option<f64> = slopes.into_iter().sum();
    if slope.is_none() {
        let text = format_args!(
            "`{}` and `{}` do not both have a `volume_curve`, so water may pass either way at any filling",
            member.object.name, hub.object.name
        );
        coupling.field.say(Severity::Warning, text);
    }

    let mut gate =
        Entity::new(Kind::Gate, draft.name(coupling.name, member.object.name), &coupling.field, import.calendar);
    gate.number("switch_frequency", frequency);
    if let Some(slope) = slope.filter(|_| !is_gated) {
        limits.put_on_gate(&mut gate);
        gate.set("functions_deltameter_m3s", Value::XyArray(vec![free_exchange(import, slope, [inwards, outwards])]));
        draft.add_between(gate, Role::Standard, &member.address(), Some(&hub.address()));
        return;
    }
    let back = Entity::new(Kind::Gate, draft.name(&gate.address.1, "back"), &coupling.field, import.calendar);
    for (mut gate, capacity, limits, [from, to]) in
        [(gate, outwards, limits, ends), (back, inwards, Limits::default(), [hub, member])]
    {
        if capacity > 0.0 {
            gate.number("max_discharge", capacity).set("downhill_only", slope.map(|_| Value::Int(1)));
        }
        limits.and(Limits::at_most((capacity == 0.0).then(|| import.calendar.constant(0.0)))).put_on_gate(&mut gate);
        draft.add_between(gate, Role::Standard, &from.address(), Some(&to.address()));
    }
}

/// Flow by the difference of the step's mean levels: what evens them out within the step, up to the capacity.
fn free_exchange(import: &Import, slope: f64, [inwards, outwards]: [f64; 2]) -> Curve {
    const VOLUME_PER_FLOW_SECOND: f64 = 1e-6;
    const LEAST_DROP: f64 = 1e-6;
    const FAR: f64 = 1000.0;
    let drop = |flow: f64| (flow * import.calendar.longest_step * VOLUME_PER_FLOW_SECOND * slope / 2.0).max(LEAST_DROP);
    let (low, high) = (-drop(inwards), drop(outwards));
    let y = vec![0.0 - inwards, 0.0 - inwards, 0.0, outwards, outwards];
    Curve { reference: 0.0, x: vec![low - FAR, low, 0.0, high, high + FAR], y }
}
