//! A plant, with one generator that runs along its PQ curves.

use super::Import;
use super::calendar::Calendar;
use super::draft::{Address, Draft, Entity};
use super::field::{Field, Record};
use super::limits::{Limits, SHORTFALL_COST};
use super::network::Outlet;
use super::series::{self, STAMP_FORMS, Txy};
use super::week;
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::model::{Curve, Role, Series, Time, Value};

/// The plant's own reservoir first, then those that share it through a coupling.
fn intakes(import: &Import, plant: usize) -> Vec<usize> {
    let (network, own) = (&import.network, import.network.plants[plant].from);
    let shares = |&index: &usize| network.reservoirs[index].outlet == Some(Outlet::Plant(plant)) && own != Some(index);
    own.into_iter().chain((0..network.reservoirs.len()).filter(shares)).collect()
}

/// The name of the plant as it runs from one reservoir.
pub fn name_at(import: &Import, plant: usize, reservoir: usize) -> String {
    let (plant, from) = (&import.network.plants[plant], import.network.reservoirs[reservoir].object.name);
    if plant.from == Some(reservoir) { plant.object.name.to_owned() } else { format!("{}@{from}", plant.object.name) }
}

pub fn generator_of(plant: &str) -> Address {
    (Kind::Generator, format!("{plant}_G1"))
}

pub fn ownership(object: &Record) -> Option<f64> {
    object.get("ownership")?.number_that("0 to 100", |share| (0.0..=100.0).contains(&share))
}

/// What is left of a capacity. It is off where all is left, since a high head may give more than the nominal power.
pub fn available(capacity: &Series, unavailable: &Series) -> Series {
    series::combine(capacity, unavailable, |whole, out| if out > 0.0 { (whole - out).max(0.0) } else { f64::NAN })
}

fn pq_curves(field: &Field) -> Option<Vec<(Time, Curve)>> {
    let read = |(key, value): &(Field, Field)| {
        let (time, mut curve) = (week::parse(key.text()?).or_else(|| key.expected(STAMP_FORMS))?, value.curve()?);
        if curve.x[0] < 0.0 || (curve.x[0] == 0.0 && curve.y[0] > 0.0) {
            return value.fail("expected discharge (x) from zero upwards, and no power (y) without discharge");
        }
        if curve.x[0] > 0.0 {
            curve.x.insert(0, 0.0);
            curve.y.insert(0, 0.0);
        }
        Some((time, curve))
    };
    let curves: Vec<_> = field.entries()?.iter().map(read).collect();
    let mut curves: Vec<(Time, Curve)> = curves.into_iter().collect::<Option<_>>()?;
    curves.sort_by_key(|curve| curve.0);
    series::check(&curves.iter().map(|curve| curve.0).collect::<Vec<_>>(), field)?;
    if curves.is_empty() { field.fail("expected at least one curve") } else { Some(curves) }
}

/// The PQ curves and the energy equivalent in the window.
fn production(object: &Record, calendar: &Calendar) -> Option<(Vec<(Time, Curve)>, Series)> {
    let curves = object.need("pq_curves").and_then(|field| Some((pq_curves(&field)?, field)));
    let equivalent = object.need("discharge_energy_equivalent").and_then(|field| Txy::amounts(&field));
    let ((curves, field), equivalent) = (curves?, equivalent?);
    let is_cyclic = week::is_cyclic(curves[0].0);
    if is_cyclic != equivalent.is_cyclic() {
        let names = ["`discharge_energy_equivalent`", "`pq_curves`"];
        let (cyclic, dated) = (names[usize::from(is_cyclic)], names[usize::from(!is_cyclic)]);
        let place = if is_cyclic { &equivalent.field } else { &field };
        let error = place.message(Severity::Error, format_args!("{cyclic} is cyclic, but {dated} is not"));
        place.file.report(error.help("stamp both with bare weeks such as `W01`, or neither"));
        return None;
    }
    if !is_cyclic && curves.len() > 1 && curves[0].0 > calendar.horizon.start {
        field
            .say(Severity::Warning, format_args!("the first curve is dated {}; it holds before that too", curves[0].0));
    }
    Some((calendar.lay_out(curves, Curve::eq), equivalent.steps(calendar)?))
}

pub fn write(import: &Import, index: usize, draft: &mut Draft) {
    let (network, calendar) = (&import.network, import.calendar);
    let (object, below) = (&network.plants[index].object, network.plants[index].to.map(|to| &network.reservoirs[to]));
    let head = object.need("gross_head").and_then(|head| head.number_that("a head above zero", |head| head > 0.0));
    let tailrace = object.need("tailrace_elevation").and_then(|level| level.number());
    let (unregulated, limits) = (import.inflows.of(object, "unregulated"), Limits::read(import, object, "discharge"));
    let unavailable = object.get("unavailable_capacity").and_then(|field| Txy::amounts(&field)?.steps(calendar));
    let (by_head, ownership) =
        (object.get("gross_head_max_discharge").and_then(|field| field.curve()), ownership(object));
    let intakes = intakes(import, index);
    let own: Vec<_> = intakes.iter().map(|&intake| network.reservoirs[intake].discharge_limits(import)).collect();
    let (Some((curves, equivalent)), Some(head), Some(tailrace)) = (production(object, calendar), head, tailrace)
    else {
        return;
    };
    let largest = |(time, curve): &(Time, Curve)| (*time, curve.y.iter().copied().fold(0.0, f64::max));
    let capacity = Series::steps(curves.iter().map(largest).collect());

    let mut copies = Vec::new();
    for (&intake, own) in intakes.iter().zip(own) {
        let (reservoir, name) = (&network.reservoirs[intake], name_at(import, index, intake));
        let shared = if intakes.len() > 1 { Limits::at_most(limits.most.clone()) } else { limits.clone() };
        let Limits { least, most } = own.and(shared);
        let mut plant = Entity::new(Kind::Plant, &name, &object.field, calendar);
        plant
            .number("outlet_line", tailrace)
            .number("ownership", ownership)
            .number("prod_factor", equivalent.at(calendar.last_instant()))
            .series("discharge_energy_equivalent", equivalent.clone())
            .series("unregulated_inflow", unregulated.clone().filter(|_| intake == intakes[0]));
        if least.is_some() {
            plant.series("min_q_constr", least);
            plant.constant("min_q_penalty_flag", 1.0).constant("min_q_penalty_cost", SHORTFALL_COST);
        }
        let mut generator = Entity::new(Kind::Generator, generator_of(&name).1, &object.field, calendar);
        generator
            .set("pq_curves", Value::Xyt(curves.clone()))
            .number("p_nom", capacity.points.iter().map(|point| point.1).fold(0.0, f64::max))
            .number("pq_head", reservoir.levels.is_some().then_some(head))
            .curve("gross_head_max_discharge", by_head.clone())
            .series("max_q_constr", most)
            .series("max_p_constr", unavailable.as_ref().map(|unavailable| available(&capacity, unavailable)));
        let full = reservoir.top_level(import) - tailrace;
        if !(head / 2.0..=head * 2.0).contains(&full) {
            let text = format_args!(
                "`gross_head` is {head} m, but `{}` stands {full} m above the tailrace when full",
                reservoir.object.name
            );
            object.field.say(Severity::Warning, text);
        }

        // A level that we made up must not take head from the plant, so an open stretch keeps the two apart.
        let is_made_up = below.is_some_and(|below| below.levels.is_none() || reservoir.levels.is_none());
        let is_parted = is_made_up && below.is_some_and(|below| below.top_level(import) > tailrace);
        let mut outlet = below.map(|below| below.address());
        if let Some(below) = outlet.take_if(|_| is_parted) {
            let mut river = Entity::new(Kind::River, draft.name(&name, "tailrace"), &object.field, calendar);
            river.number("upstream_elevation", tailrace);
            let river = draft.add(river);
            draft.connect(&river, &below, Role::Standard, &object.field);
            outlet = Some(river);
        }
        let plant = draft.add_between(plant, Role::Standard, &reservoir.address(), outlet.as_ref());
        let generator = draft.add(generator);
        draft.connect(&generator, &plant, Role::Standard, &object.field);
        copies.push(plant);
    }
    if copies.len() > 1 && limits.least.is_some() {
        let mut group = Entity::new(Kind::DischargeGroup, object.name, &object.field, calendar);
        group.series("min_discharge_m3s", limits.least);
        let group = draft.add(group);
        copies.iter().for_each(|plant| draft.connect(plant, &group, Role::Standard, &object.field));
    }
}
