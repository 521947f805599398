//! Reservoirs, and the gates for their discharge, bypass and spill.

use super::Import;
use super::calendar::Calendar;
use super::draft::{Address, Draft, Entity};
use super::field::Named;
use super::limits::Limits;
use super::network::{Link, Outlet};
use super::series::Txy;
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::model::{Curve, Role, Series, Value};

/// How many metres the level of a reservoir with no volume curve rises from empty to full.
const FLAT: f64 = 0.01;
/// Per Mm3. LTM charges nothing but the water; a token keeps water from spilling before the reservoir is full.
const SPILL_COST: f64 = 1.0;
/// Per Mm3 and hour above a soft maximum.
const SOFT_MAXIMUM_COST: f64 = 10_000.0;

pub struct Reservoir<'a> {
    pub object: Named<'a>,
    /// Level by volume, if the file gives one.
    pub levels: Option<Curve>,
    pub max_volume: f64,
    /// `max_discharge` throughout.
    pub capacity: Option<Series>,
    pub outlet: Option<Outlet>,
    pub bypass: Option<usize>,
    pub spill: Option<usize>,
}

impl<'a> Reservoir<'a> {
    pub fn read(object: Named<'a>, calendar: &Calendar) -> Self {
        let (curve, size) = (object.get("volume_curve"), object.get("max_volume"));
        if curve.is_none() && size.is_none() {
            object.field.error("the required parameter `max_volume` or `volume_curve` is missing");
        }
        let levels = curve.and_then(|field| {
            let curve = field.curve()?;
            if curve.y.len() < 2 || !curve.y.is_sorted_by(|one, next| one < next) {
                return field.fail("expected two points or more, with the volume (y) rising with the level (x)");
            }
            Some(Curve { reference: 0.0, x: curve.y, y: curve.x })
        });
        let top = levels.as_ref().and_then(|levels| levels.x.last().copied());
        let max_volume = size.and_then(|size| size.amount()).or(top).unwrap_or(0.0);
        let capacity = object.need("max_discharge").and_then(|most| most.amount()).map(|most| calendar.constant(most));
        Self { object, levels, max_volume, capacity, outlet: None, bypass: None, spill: None }
    }

    pub fn address(&self) -> Address {
        (Kind::Reservoir, self.object.name.to_owned())
    }

    pub fn discharge_limits(&self, import: &Import) -> Limits {
        Limits::read(import, &self.object, "discharge").and(Limits::at_most(self.capacity.clone()))
    }

    /// The level when full. With no volume curve it is the one at which the plant has its nominal head.
    pub fn top_level(&self, import: &Import) -> f64 {
        if let Some(top) = self.levels.as_ref().and_then(|levels| levels.y.last()) {
            return *top;
        }
        let module = match self.outlet {
            Some(Outlet::Plant(plant)) => &import.network.plants[plant].object,
            _ => &self.object,
        };
        ["tailrace_elevation", "gross_head"].iter().filter_map(|key| module.get(key)?.number()).sum()
    }
}

/// A reservoir whose level is of no account.
pub fn flat(reservoir: &mut Entity, max_volume: f64, level: f64) {
    let levels = Curve { reference: 0.0, x: vec![0.0, max_volume.max(1.0)], y: vec![level - FLAT, level] };
    shape(reservoir, max_volume, levels);
}

fn shape(reservoir: &mut Entity, max_volume: f64, levels: Curve) {
    let (lowest, highest) = (levels.y[0], level_at(&levels, max_volume).max(levels.y[0]));
    reservoir.number("max_vol", max_volume).number("lrl", lowest).number("hrl", highest).curve("vol_head", levels);
    reservoir.constant("overflow_cost", SPILL_COST);
}

/// With the end segments continued, as in the physics.
pub fn level_at(Curve { x, y, .. }: &Curve, volume: f64) -> f64 {
    let end = x.partition_point(|&point| point <= volume).clamp(1, x.len() - 1);
    y[end] + (y[end] - y[end - 1]) * (volume - x[end]) / (x[end] - x[end - 1])
}

pub fn write(import: &Import, reservoir: &Reservoir, draft: &mut Draft) {
    let (object, calendar) = (&reservoir.object, import.calendar);
    let mut entity = Entity::new(Kind::Reservoir, object.name, &object.field, calendar);
    match reservoir.levels.clone() {
        Some(levels) => shape(&mut entity, reservoir.max_volume, levels),
        None => flat(&mut entity, reservoir.max_volume, reservoir.top_level(import)),
    }
    let is_buffer = object.get("reservoir_type").is_some_and(|kind| {
        let word = kind.node.text().unwrap_or_default().to_lowercase();
        if !word.starts_with("buffer") && !word.starts_with("regulat") {
            kind.expected::<()>("`regulation` or `buffer`");
        }
        word.starts_with("buffer")
    });
    let reference = object.need("reference_curve").and_then(|curve| Txy::line(&curve));
    let reference = reference.and_then(|curve| if is_buffer { curve.limit(calendar) } else { curve.lines(calendar) });
    let start = match object.get("initial_volume") {
        Some(given) => given.amount(),
        None => reference.as_ref().map(|curve| {
            let start = curve.at(calendar.horizon.start).min(reservoir.max_volume);
            let text = format_args!(
                "`{}` has no `initial_volume`, so it starts on its reference curve, at {start:.3} Mm3",
                object.name
            );
            object.field.say(Severity::Warning, text);
            start
        }),
    };
    entity
        .number("start_vol", start)
        .series("inflow", import.inflows.of(object, "regulated"))
        .number("energy_value_input", import.water_value)
        .series("reference_curve", reference)
        .set("buffer", is_buffer.then_some(Value::Int(1)))
        .number(
            "spill_energy_equivalent",
            object.need("average_spill_energy_equivalent").and_then(|given| given.amount()),
        );
    for key in ["degree_of_regulation", "gross_head", "tailrace_elevation"] {
        entity.number(key, object.get(key).and_then(|given| given.number()));
    }
    for (key, hard, soft) in [
        ("min_volume_curve", "min_vol_constr", "soft_min_vol"),
        ("max_volume_curve", "max_vol_constr", "tactical_limit_max"),
    ] {
        let name = if object.flag(&format!("{key}_hard_limit")) { hard } else { soft };
        let Some(curve) = object.get(key).and_then(|curve| Txy::line(&curve)?.limit(calendar)) else { continue };
        entity.series(name, curve);
        if name == "tactical_limit_max" {
            entity.constant("tactical_cost_max", SOFT_MAXIMUM_COST);
        }
    }
    draft.add(entity);
}

pub fn write_gates(import: &Import, index: usize, draft: &mut Draft) {
    let network = &import.network;
    let reservoir = &network.reservoirs[index];
    let (object, usual) = (&reservoir.object, network.below(index));
    let mut gate = |own: Option<&Link>, suffix: &str, role: Role, below: Option<usize>, limits: Limits| {
        let name = own.map_or_else(|| draft.name(object.name, suffix), |own| own.object.name.to_owned());
        let mut gate = Entity::new(Kind::Gate, name, &own.map_or(object, |own| &own.object).field, import.calendar);
        let own_limits =
            own.into_iter().flat_map(|own| ["bypass", "discharge"].map(|flow| Limits::read(import, &own.object, flow)));
        own_limits.fold(limits, Limits::and).put_on_gate(&mut gate);
        draft.add_between(
            gate,
            role,
            &reservoir.address(),
            below.map(|below| network.reservoirs[below].address()).as_ref(),
        );
    };
    let (mut limits, mut unregulated) = (Limits::read(import, object, "bypass"), None);
    match reservoir.outlet {
        Some(Outlet::Plant(plant)) if network.plants[plant].from == Some(index) => {
            limits = limits.and(Limits::read(import, &network.plants[plant].object, "bypass"));
            unregulated = import.inflows.of(&network.plants[plant].object, "unregulated");
        }
        Some(Outlet::Plant(_) | Outlet::Hub(_)) => {}
        Some(Outlet::Reservoir(_)) | None => {
            gate(None, "discharge", Role::Standard, usual, reservoir.discharge_limits(import))
        }
    }
    let (bypass, spill) =
        (reservoir.bypass.map(|own| &network.bypasses[own]), reservoir.spill.map(|own| &network.spills[own]));
    let [bypass_to, spill_to] = [bypass, spill].map(|own| own.map_or(usual, |own| own.to));
    // What the plant cannot take of its unregulated inflow is spill, though the reservoir need not be full.
    if unregulated.is_some() && (limits.most.is_some() || bypass.is_some() || spill_to != bypass_to) {
        gate(None, "surplus", Role::Bypass, spill_to, Limits::at_most(unregulated));
    }
    gate(bypass, "bypass", Role::Bypass, bypass_to, limits);
    gate(spill, "spill", Role::Spill, spill_to, Limits::default());
}
