//! What one generator may do in one step.

use super::orders::GeneratorOrders;
use super::turbine::Turbine;
use crate::physics::{State, Station};
use crate::system::System;

/// Less than this many MW is none.
pub const NO_POWER: f64 = 1e-4;

/// One mode, with the limits that hold for it. Each pair is the least and the most.
pub struct Zone<'a> {
    pub mode: usize,
    pub turbine: &'a Turbine<'a>,
    pub power: [f64; 2],
    pub flow: [f64; 2],
    /// MW that must stay free toward the lowest and toward the highest output.
    pub room: [f64; 2],
}

pub struct Generator<'a> {
    pub unit: usize,
    pub penstock: usize,
    /// Empty if it cannot run.
    pub zones: Vec<Zone<'a>>,
    pub must_run: bool,
    /// Its output at the reference point.
    pub reference: f64,
    /// Zero for none.
    pub rank: f64,
    pub start_cost: f64,
    pub stop_cost: f64,
    /// MW held, by product.
    pub reserves: [f64; 8],
}

impl<'a> Generator<'a> {
    pub fn new(system: &System, state: &State, station: &Station, orders: &'a GeneratorOrders, step: usize) -> Self {
        let unit = orders.unit;
        let (data, costs) = (&system.water.units[unit], &system.commitment.units[unit]);
        let planned = state.unit_power[unit][step];
        let bounds = data.bounds[step];
        let by_head = data.capacity.as_ref().map(|table| table.at(station.gross_head(false)));
        let by_level = orders.flow_by_tailwater.as_ref().map(|table| table.at(station.lower));
        let by_level = by_level.filter(|_| system.water.plants[data.plant].tailwater.is_some());
        let by_level = by_level.map(|most| most.max(state.plan.unit_flow[unit][step]));
        let zone = |(mode, turbine): (usize, &'a Turbine)| Zone {
            mode,
            turbine,
            power: [turbine.mode.min_power.max(bounds.min_power), turbine.mode.max_power.min(bounds.max_power)],
            flow: [bounds.min_flow, by_head.into_iter().chain(by_level).fold(bounds.max_flow, f64::min)],
            room: [0.0; 2],
        };
        let mut generator = Self {
            unit,
            penstock: data.penstock,
            zones: orders.turbines.iter().enumerate().filter(|(_, one)| one.mode.applies(step)).map(zone).collect(),
            must_run: system.schedules.committed[unit][step] > 0.0,
            reference: if orders.reference[step].is_nan() { planned } else { orders.reference[step] },
            rank: orders.rank[step],
            start_cost: costs.start_cost[step],
            stop_cost: costs.stop_cost[step],
            reserves: std::array::from_fn(|product| orders.reserves[product][step]),
        };
        let has_tailwater = system.water.plants[data.plant].tailwater.is_some();
        let off_level =
            station.upper < orders.levels[0][step] || (has_tailwater && station.lower > orders.levels[1][step]);
        if !bounds.available || system.schedules.committed[unit][step] == 0.0 || (off_level && planned < NO_POWER) {
            generator.zones.clear();
        }
        let is_scheduled = !orders.may_leave_schedule[step] && generator.follow_schedule(system, state, station, step);
        if !is_scheduled {
            generator.keep_reserves(state, station, orders, step);
        }
        generator.zones.retain(|zone| zone.power[0] <= zone.power[1] && zone.flow[0] <= zone.flow[1]);
        generator.must_run &= !generator.zones.is_empty();
        generator
    }

    pub fn runs(&self) -> bool {
        self.reference > NO_POWER && !self.zones.is_empty()
    }

    /// Holds it at its schedule, or as near that as it can come. Returns whether it has one.
    fn follow_schedule(&mut self, system: &System, state: &State, station: &Station, step: usize) -> bool {
        let targets = &system.schedules.units[self.unit];
        let (by_power, planned) = (!targets.power[step].is_nan(), state.unit_power[self.unit][step]);
        let target = if by_power { targets.power[step] } else { targets.flow[step] };
        if target.is_nan() {
            return false;
        }
        let others = station.held(state);
        let nearest = |zone: &Zone| {
            let [low, high] = [0.0, f64::INFINITY].map(|wish| station.extreme(&others, self.unit, zone.mode, wish));
            let [low, high] = [low?, high?].map(|end| if by_power { end.power } else { end.flow });
            Some(target.max(low).min(high))
        };
        let reached = self.zones.iter().filter_map(nearest).filter(|_| target > 0.0);
        let Some(target) = reached.min_by(|one, other| (one - target).abs().total_cmp(&(other - target).abs())) else {
            self.zones.clear();
            self.reference = 0.0;
            return true;
        };
        for zone in &mut self.zones {
            let range = if by_power { &mut zone.power } else { &mut zone.flow };
            if (range[0] - NO_POWER..=range[1] + NO_POWER).contains(&target) {
                *range = [target; 2];
            } else {
                *range = [f64::INFINITY, 0.0];
            }
        }
        (self.must_run, self.reference) = (true, if by_power { target } else { planned });
        true
    }

    /// A running unit with reserves stays in its mode. A standing one keeps room for what it owes by starting.
    fn keep_reserves(&mut self, state: &State, station: &Station, orders: &GeneratorOrders, step: usize) {
        let reserves = self.reserves;
        // By side: 0 is down and 1 is up.
        let held = |side: usize| (1 - side..reserves.len()).step_by(2).filter(|&product| reserves[product] > NO_POWER);
        let mut room = [0, 1].map(|side| held(side).map(|product| reserves[product]).sum::<f64>());
        if room.iter().all(|&room| room == 0.0) {
            return;
        }
        let Some(mode) = state.plan.unit_mode[self.unit][step] else {
            return self.zones.iter_mut().for_each(|zone| zone.room = room);
        };
        self.must_run = true;
        self.zones.retain(|zone| zone.mode == mode);
        let Some(zone) = self.zones.first_mut() else { return };
        let limits = |side: usize| held(side).map(|product| orders.reserve_limits[mode][product][step]);
        zone.power = [limits(0).fold(zone.power[0], f64::max), limits(1).fold(zone.power[1], f64::min)];
        let (others, planned) = (station.held(state), state.unit_power[self.unit][step]);
        let [lowest, highest] = [0.0, f64::INFINITY]
            .map(|wish| station.extreme(&others, self.unit, mode, wish).map_or(planned, |end| end.power));
        if reserves[..4].iter().any(|&fcr| fcr > NO_POWER) {
            let rated = zone.turbine.mode.max_power;
            room[1] = room[1].max(orders.kept_free[step] * if rated.is_finite() { rated } else { highest });
        }
        // Reserve that reaches beyond the unit's own range leaves it no way to move in that direction.
        let free = [planned - lowest.max(zone.power[0]), highest.min(zone.power[1]) - planned];
        zone.room = [0, 1].map(|side| room[side].min(free[side]).max(0.0));
    }
}
