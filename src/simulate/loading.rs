//! Turns a target for a unit, or for several together, into the units that run and what each is to give.

use super::limits::is_fixed_speed;
use crate::physics::{Running, Station, Watercourse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Power(f64),
    Flow(f64),
}

impl Target {
    pub fn amount(self) -> f64 {
        let (Self::Power(amount) | Self::Flow(amount)) = self;
        amount
    }

    pub fn with(self, amount: f64) -> Self {
        if let Self::Power(_) = self { Self::Power(amount) } else { Self::Flow(amount) }
    }

    /// Whichever of the two this target is in.
    pub fn pick(self, power: f64, flow: f64) -> f64 {
        if let Self::Power(_) = self { power } else { flow }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub unit: usize,
    pub mode: usize,
    pub target: Target,
}

/// The loads as a station takes them, with flows that are right at its present heads.
fn running(station: &Station, loads: &[Load]) -> Vec<Running> {
    let start = |load: &Load| match load.target {
        Target::Flow(flow) => station.running(load.unit, load.mode, flow),
        Target::Power(power) => {
            let mut running = station.running(load.unit, load.mode, f64::INFINITY);
            running.bounds.max_power = running.bounds.max_power.min(power);
            // From the largest flows, one unit's losses would leave the next no head to begin with.
            Running { flow: 0.0, ..running }
        }
    };
    let mut set: Vec<Running> = loads.iter().map(start).collect();
    station.fit(&mut set).ok();
    set
}

/// A plant with its units' limits, and without them.
pub type Stations<'a> = [Station<'a>; 2];

/// The loads as they are ordered. Only an infinite flow, which asks for full load, still depends on the limits.
pub fn unlimited([limited, lifted]: &Stations, loads: &[Load]) -> Vec<Running> {
    let mut loads = loads.to_vec();
    if loads.iter().any(|load| load.target.amount().is_infinite()) {
        let within_limits = running(limited, &loads);
        for (load, full) in loads.iter_mut().zip(within_limits).filter(|(load, _)| load.target.amount().is_infinite()) {
            load.target = Target::Flow(full.flow);
        }
    }
    running(lifted, &loads)
}

/// Some of a plant's units that are to meet one target, beside those whose loads are settled.
pub struct Team<'a> {
    pub water: &'a Watercourse,
    pub station: &'a Station<'a>,
    pub settled: &'a [Load],
    pub units: &'a [usize],
    pub target: Target,
}

/// MW or m3/s.
const RESOLUTION: f64 = 1e-6;

/// A way to run a team.
struct Trial {
    /// By how much the target lies outside the units' ranges, and then the power per flow that is lost.
    rank: (f64, f64),
    loads: Vec<Load>,
    /// Each unit's least and most, in the target's unit.
    ranges: Vec<[f64; 2]>,
}

impl Team<'_> {
    /// From the units that ran `before`, starts, stops or swaps one at a time for as long as that is better.
    pub fn load(&self, before: &[Load]) -> Vec<Load> {
        // Any unit but a fixed-speed pump can meet even the least target.
        let may_stand = self.units.iter().all(|&unit| is_fixed_speed(&self.water.units[unit]));
        let miss = if may_stand { self.target.amount() } else { f64::INFINITY };
        let idle = Trial { rank: (miss, f64::INFINITY), loads: Vec::new(), ranges: Vec::new() };
        let kept = before.iter().filter(|load| self.units.contains(&load.unit)).map(|load| (load.unit, load.mode));
        let attempt = |chosen: Vec<_>| if chosen.is_empty() && !may_stand { None } else { self.attempt(&chosen) };
        let mut best = attempt(kept.collect()).unwrap_or(idle);
        loop {
            let present: Vec<(usize, usize)> = best.loads.iter().map(|load| (load.unit, load.mode)).collect();
            let stops = present.iter().map(|entry| Some(entry.0)).chain([None]);
            let modes = |&unit: &usize| (0..self.water.units[unit].modes.len()).map(move |mode| Some((unit, mode)));
            let changes =
                stops.flat_map(|stop| self.units.iter().flat_map(modes).chain([None]).map(move |start| (stop, start)));
            let changed = |(stop, start): (Option<usize>, Option<(usize, usize)>)| {
                let stays =
                    |entry: &(usize, usize)| Some(entry.0) != stop && start.is_none_or(|start| start.0 != entry.0);
                attempt(present.iter().copied().filter(stays).chain(start).collect())
            };
            let is_better = |trial: &Trial| (trial.rank.0, trial.rank.1 + 1e-9) < best.rank;
            let order = |one: &Trial, other: &Trial| {
                one.rank.0.total_cmp(&other.rank.0).then(one.rank.1.total_cmp(&other.rank.1))
            };
            match changes.filter_map(changed).filter(is_better).min_by(order) {
                Some(better) => best = better,
                None => return self.balanced(best),
            }
        }
    }

    /// The plant's units with these loads beside the settled ones; `None` if one of them cannot run.
    fn fitted(&self, loads: &[Load]) -> Option<Vec<Running>> {
        let mut set = running(self.station, &[loads, self.settled].concat());
        self.station.fit(&mut set).err().is_none_or(|illegal| illegal >= loads.len()).then_some(set)
    }

    /// The more the better, for pumps too, whose power is negative.
    fn power_per_flow(&self, loads: &[Load]) -> Option<f64> {
        let set = &self.fitted(loads)?[..loads.len()];
        Some(self.station.net_power(set) / self.station.net_flow(set).abs().max(RESOLUTION))
    }

    /// Every unit takes the same share of its range. Outside the ranges, each passes its limit in the same ratio.
    fn attempt(&self, chosen: &[(usize, usize)]) -> Option<Trial> {
        let load = |&(unit, mode): &(usize, usize), target: Target| Load { unit, mode, target };
        let at_end = |wish: f64| {
            let set = self.fitted(&chosen.iter().map(|entry| load(entry, Target::Flow(wish))).collect::<Vec<_>>())?;
            Some(set[..chosen.len()].iter().map(|one| self.target.pick(one.power, one.flow)).collect::<Vec<_>>())
        };
        let (lowest, highest) = (at_end(0.0)?, at_end(f64::INFINITY)?);
        let (least, most): (f64, f64) = (lowest.iter().sum(), highest.iter().sum());
        let reached = self.target.amount().max(least).min(most);
        let share = (reached - least) / (most - least).max(RESOLUTION);
        let ranges: Vec<[f64; 2]> = lowest.into_iter().zip(highest).map(Into::into).collect();
        let loads = |scale: f64| -> Vec<Load> {
            let amounts = ranges.iter().map(|[low, high]| scale * (low + share * (high - low)));
            chosen.iter().zip(amounts).map(|(entry, amount)| load(entry, self.target.with(amount))).collect()
        };
        let miss = ((reached - self.target.amount()).abs() / RESOLUTION).round() * RESOLUTION;
        let rank = (miss, -self.power_per_flow(&loads(1.0))?);
        Some(Trial { rank, loads: loads(self.target.amount() / reached.max(RESOLUTION)), ranges })
    }

    /// Moves load from one unit to another, in ever smaller amounts, for as long as that gives more power per flow.
    fn balanced(&self, Trial { rank: (miss, lost), mut loads, ranges }: Trial) -> Vec<Load> {
        const HALVINGS: i32 = 14;
        if miss > 0.0 {
            return loads;
        }
        let (mut best, count) = (-lost, loads.len());
        let widest = ranges.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to);
        for size in (1..=HALVINGS).map(|halvings| widest * 0.5_f64.powi(halvings)) {
            let moved = |loads: &[Load], (from, to): (usize, usize)| {
                let (giver, taker) = (loads[from].target.amount(), loads[to].target.amount());
                let amount = size.min(giver - ranges[from][0]).min(ranges[to][1] - taker);
                let mut loads = (amount > RESOLUTION).then(|| loads.to_vec())?;
                (loads[from].target, loads[to].target) =
                    (self.target.with(giver - amount), self.target.with(taker + amount));
                Some((self.power_per_flow(&loads)?, loads))
            };
            while let Some(better) =
                pairs.clone().filter_map(|pair| moved(&loads, pair)).find(|next| next.0 > best + 1e-9)
            {
                (best, loads) = better;
            }
        }
        loads
    }
}
