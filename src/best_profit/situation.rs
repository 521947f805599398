//! One plant in one step: its heads, its limits and what its water costs.

use super::generator::{Generator, NO_POWER};
use super::network::{self, Response};
use super::orders::PlantOrders;
use super::water_value::WaterValues;
use crate::physics::{Bounds, Running, State, Station, VOLUME_PER_FLOW_HOUR};
use crate::system::System;

pub struct Situation<'a> {
    system: &'a System,
    station: Station<'a>,
    plant: usize,
    /// The pumps that run, held as planned.
    pumps: Vec<Running>,
    /// The tunnel networks above and below.
    networks: [Option<Response>; 2],
    pub generators: Vec<Generator<'a>>,
    /// Pairs of places among the generators that must not run together.
    rivals: Vec<[usize; 2]>,
    /// The least and the most for the whole plant.
    pub power: [f64; 2],
    pub flow: [f64; 2],
    /// The cost of one m3/s for an hour, and of one MWh besides.
    pub flow_cost: f64,
    pub power_cost: f64,
    /// The MWh that are sold in the step for each MW. They must pay for a start or a stop.
    pub sold_hours: f64,
    pub market_price: f64,
}

impl<'a> Situation<'a> {
    pub fn new(system: &'a System, state: &State, values: &WaterValues, orders: &'a PlantOrders, step: usize) -> Self {
        let (water, plant) = (&system.water, orders.plant);
        let data = &water.plants[plant];
        let station = Station::new(water, state, plant, step);
        let mut pumps = station.held(state);
        pumps.retain(|running| water.units[running.unit].pump && state.unit_power[running.unit][step] > NO_POWER);
        let mut generators: Vec<Generator> =
            orders.generators.iter().map(|orders| Generator::new(system, state, &station, orders, step)).collect();
        for generator in generators.iter_mut().filter(|one| !pumps.is_empty() && !one.must_run) {
            generator.zones.retain(|_| state.unit_power[generator.unit][step] > NO_POWER);
        }
        let rivals = rivals(system, state, &mut generators, step);

        let nodes = [Some(data.intake), water.final_node(data.outlet)];
        let networks = [(nodes[0], 1.0), (nodes[1], -1.0)].map(|(node, sign)| {
            let junction = node.filter(|&node| water.nodes[node].storage.is_none())?;
            Some(network::response(water, state, (plant, step), junction, sign))
        });
        let reservoirs = |side: usize| match &networks[side] {
            Some(response) => response.shares.clone(),
            None => nodes[side].map(|node| (node, 1.0)).into_iter().collect(),
        };
        let worth = |side: usize| {
            let value = |(node, share): (usize, f64)| share * values.of(node, step, orders.dynamic_water_value[step]);
            reservoirs(side).into_iter().map(value).sum::<f64>()
        };

        let (planned_flow, hours) = (state.plant_flow(water, plant, false, step), water.grid.hours(step));
        let planned_power = State::plant_sum(water, &state.unit_power, plant, false, step);
        let spare = |(node, share): (usize, f64)| {
            let spilt = state.plan.flow[water.nodes[node].storage.as_ref()?.overflow][step];
            (share > 1e-3).then(|| state.volume[node][step + 1].max(0.0) / (VOLUME_PER_FLOW_HOUR * hours) + spilt)
        };
        let available = reservoirs(0).into_iter().filter_map(spare).reduce(|sum, more| sum + more);
        let levels = [Some(station.upper), data.tailwater.map(|_| station.lower)];
        let by_level =
            orders.flow_by_level.iter().zip(levels).filter_map(|(table, level)| Some(table.as_ref()?.at(level?)));
        let most = by_level.chain(available.map(|spare| planned_flow + spare)).fold(orders.flow[1][step], f64::min);
        let carried = networks.iter().flatten().map(|response| response.pressure.range());
        let flow = carried.fold([orders.flow[0][step], most], |all, one| [all[0].max(one[0]), all[1].min(one[1])]);
        // A soft limit that the schedule breaks is moved to the schedule.
        let around = |[least, most]: [f64; 2], planned: f64| [least.min(planned), most.max(planned)];
        Self {
            system,
            plant,
            pumps,
            generators,
            rivals,
            power: around([orders.power[0][step], orders.power[1][step]], planned_power),
            flow: around(flow, planned_flow),
            flow_cost: VOLUME_PER_FLOW_HOUR * (worth(0) - worth(1) + orders.flow_fee[step]) / orders.share,
            power_cost: orders.power_fee[step],
            sold_hours: hours * orders.share,
            market_price: orders.market_price[step],
            networks,
            station,
        }
    }

    pub fn is_pumping(&self) -> bool {
        !self.pumps.is_empty()
    }

    pub fn may_join(&self, members: &[usize], place: usize) -> bool {
        members.iter().all(|&member| !self.rivals.contains(&[member, place]))
    }

    /// Money per hour.
    pub fn cost(&self, power: f64, flow: f64) -> f64 {
        self.flow_cost * flow + self.power_cost * power
    }

    /// MW per m3/s if nothing were lost.
    pub fn ideal_yield(&self) -> f64 {
        self.system.water.gravity * 1e-3 * self.station.gross_head(false)
    }

    /// The head that all generators share when they pass `flow` together: all but the penstock's loss is taken off.
    pub fn common_head(&self, flow: f64) -> f64 {
        let Generator { unit, penstock, .. } = self.generators[0];
        let all = Running { unit, count: 1.0, mode: 0, wish: None, bounds: Bounds::NONE, flow, power: 0.0, head: 0.0 };
        let net = match self.pumps[..] {
            [] => self.station.net_head(&[all], unit),
            _ => self.station.net_head(&[&self.pumps[..], &[all]].concat(), unit),
        };
        let data = &self.system.water.plants[self.plant];
        // The ends of a network's range hold beyond it, which would bend the slope there.
        let pressure = |response: &Response| {
            let [least, most] = response.pressure.range();
            let [pressure, slope, _] = response.pressure.at(flow.clamp(least, most));
            pressure + slope * (flow - flow.clamp(least, most))
        };
        let above = self.networks[0].as_ref().map_or(0.0, |response| pressure(response) - self.station.upper);
        let below = self.networks[1].as_ref().filter(|_| data.tailwater.is_some());
        let floor = data.outlet_line;
        let below = below.map_or(0.0, |response| pressure(response).max(floor) - self.station.lower.max(floor));
        net + self.penstock_loss(penstock, flow).0 + above - below
    }

    /// The metres lost in a penstock at its generators' flow, and the slope of that.
    pub fn penstock_loss(&self, penstock: usize, mut flow: f64) -> (f64, f64) {
        let water = &self.system.water;
        for pump in &self.pumps {
            flow -= if water.units[pump.unit].penstock == penstock { pump.flow } else { 0.0 };
        }
        let factor = water.plants[self.plant].penstock_loss[penstock];
        (factor * flow * flow.abs(), 2.0 * factor * flow.abs())
    }

    /// Whether two generators can change places without changing any flow or cost.
    pub fn are_alike(&self, one: usize, other: usize) -> bool {
        let pair = [&self.generators[one], &self.generators[other]];
        let units = pair.map(|generator| &self.system.water.units[generator.unit]);
        let losses = pair.map(|generator| self.penstock_loss(generator.penstock, 1.0));
        let zones = pair.map(|one| one.zones.iter().map(|zone| (zone.turbine.mode, zone.power, zone.flow, zone.room)));
        let [terms, other_terms] = pair.map(|one| (one.must_run, one.runs(), one.start_cost, one.stop_cost));
        let [zones, other_zones] = zones;
        terms == other_terms
            && self.rivals.iter().all(|pair| pair[0] != one && pair[0] != other)
            && units[0].machine == units[1].machine
            && (pair[0].penstock == pair[1].penstock
                || (units.iter().all(|unit| unit.own_penstock) && losses[0] == losses[1]))
            && zones.eq(other_zones)
    }
}

/// The exclusions among the generators, in both orders. One that a running unit elsewhere excludes cannot start.
fn rivals(system: &System, state: &State, generators: &mut [Generator], step: usize) -> Vec<[usize; 2]> {
    let runs = |unit: usize| state.plan.unit_mode[unit][step].is_some();
    let pairs = system.program.exclusions.iter().filter(|exclusion| exclusion.1[step]).map(|exclusion| exclusion.0);
    let mut rivals = Vec::new();
    for pair in pairs.flat_map(|[one, other]| [[one, other], [other, one]]) {
        match pair.map(|unit| generators.iter().position(|generator| generator.unit == unit)) {
            [Some(one), Some(other)] => rivals.push([one, other]),
            [Some(one), None] if runs(pair[1]) && !runs(pair[0]) => generators[one].zones.clear(),
            _ => {}
        }
    }
    rivals
}
