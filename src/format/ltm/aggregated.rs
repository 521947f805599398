//! An aggregated module, which is stated in energy, as a reservoir and a plant that makes 1 kWh of each m3.

use super::draft::{Draft, Entity};
use super::field::Named;
use super::limits::SHORTFALL_COST;
use super::series::{self, Txy};
use super::{Import, inflow, plant, reservoir};
use crate::catalog::Kind;
use crate::model::{Curve, Role, Value};

const MWH_PER_VOLUME: f64 = 1000.0;
const MW_PER_FLOW: f64 = 3.6;
/// The head at which water holds 1 kWh in each m3.
const HEAD: f64 = 367.0;

pub fn write(import: &Import, module: &Named, draft: &mut Draft) {
    let calendar = import.calendar;
    let new = |kind: Kind, name: &str| Entity::new(kind, name, &module.field, calendar);
    let [size, start, power] =
        ["reservoir_energy", "start_reservoir_energy", "station_power"].map(|key| module.need(key)?.amount());
    let [regulated, unregulated] = ["regulated_power_inflow", "unregulated_power_inflow"].map(|key| {
        let given = inflow::weather(&Txy::amounts(&module.need(key)?)?, calendar)?;
        Some(series::map(given, |power| power / MW_PER_FLOW))
    });
    let limit =
        |key: &str, per: f64| Some(series::map(Txy::amounts(&module.get(key)?)?.steps(calendar)?, |value| value / per));

    let mut lake = new(Kind::Reservoir, module.name);
    reservoir::flat(&mut lake, size.unwrap_or(0.0) / MWH_PER_VOLUME, HEAD);
    lake.number("start_vol", start.map(|energy| energy / MWH_PER_VOLUME))
        .series("inflow", regulated)
        .number("energy_value_input", import.water_value)
        .series("min_vol_constr", limit("lower_reservoir_limits", MWH_PER_VOLUME))
        .series("max_vol_constr", limit("upper_reservoir_limits", MWH_PER_VOLUME));
    let mut station = new(Kind::Plant, module.name);
    station.number("outlet_line", 0.0).number("prod_factor", 1.0).series("unregulated_inflow", unregulated);
    if let Some(least) = limit("lower_production_limits", 1.0) {
        station.series("min_p_constr", least);
        station.constant("min_p_penalty_flag", 1.0).constant("min_p_penalty_cost", SHORTFALL_COST / MWH_PER_VOLUME);
    }
    let mut generator = new(Kind::Generator, &plant::generator_of(module.name).1);
    let curve = power.map(|power| Curve { reference: 0.0, x: vec![0.0, power / MW_PER_FLOW], y: vec![0.0, power] });
    generator
        .number("p_nom", power)
        .set("pq_curves", curve.map(|curve| Value::Xyt(vec![(calendar.window.start, curve)])))
        .series("max_p_constr", limit("upper_production_limits", 1.0));

    let (lake, generator) = (draft.add(lake), draft.add(generator));
    let station = draft.add_between(station, Role::Standard, &lake, None);
    draft.connect(&generator, &station, Role::Standard, &module.field);
    for (suffix, role) in [("bypass", Role::Bypass), ("spill", Role::Spill)] {
        let gate = new(Kind::Gate, &draft.name(module.name, suffix));
        draft.add_between(gate, role, &lake, None);
    }
}
