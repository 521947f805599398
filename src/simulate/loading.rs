//! Turns a target for a unit, or for several together, into the units that run and what each is to give.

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
pub fn running(station: &Station, loads: &[Load]) -> Vec<Running> {
    let start = |load: &Load| match load.target {
        Target::Flow(flow) => station.running(load.unit, load.mode, flow),
        Target::Power(power) => {
            let mut running = station.running(load.unit, load.mode, f64::INFINITY);
            running.bounds.max_power = running.bounds.max_power.min(power);
            running
        }
    };
    let mut set: Vec<Running> = loads.iter().map(start).collect();
    station.fit(&mut set).ok();
    set
}

/// Some of a plant's units that are to meet one target, beside those whose loads are settled.
pub struct Team<'a> {
    pub water: &'a Watercourse,
    pub station: &'a Station<'a>,
    pub settled: &'a [Load],
    pub units: &'a [usize],
    pub target: Target,
}

/// A way to run a team: by how much it misses the target, and then what it costs.
struct Trial {
    rank: (f64, f64),
    loads: Vec<Load>,
}

impl Team<'_> {
    /// From the units that ran `before`, starts, stops or swaps one at a time for as long as that is better.
    pub fn load(&self, before: &[Load]) -> Vec<Load> {
        let idle = Trial { rank: (self.target.amount(), f64::INFINITY), loads: Vec::new() };
        let kept = before.iter().filter(|load| self.units.contains(&load.unit)).map(|load| (load.unit, load.mode));
        let mut best = self.attempt(&kept.collect::<Vec<_>>()).unwrap_or(idle);
        loop {
            let present: Vec<(usize, usize)> = best.loads.iter().map(|load| (load.unit, load.mode)).collect();
            let stops = present.iter().map(|entry| Some(entry.0)).chain([None]);
            let modes = |&unit: &usize| (0..self.water.units[unit].modes.len()).map(move |mode| Some((unit, mode)));
            let changes =
                stops.flat_map(|stop| self.units.iter().flat_map(modes).chain([None]).map(move |start| (stop, start)));
            let attempt = |(stop, start): (Option<usize>, Option<(usize, usize)>)| {
                let stays =
                    |entry: &(usize, usize)| Some(entry.0) != stop && start.is_none_or(|start| start.0 != entry.0);
                self.attempt(&present.iter().copied().filter(stays).chain(start).collect::<Vec<_>>())
            };
            let is_better = |trial: &Trial| (trial.rank.0, trial.rank.1 + 1e-9) < best.rank;
            let order = |one: &Trial, other: &Trial| {
                one.rank.0.total_cmp(&other.rank.0).then(one.rank.1.total_cmp(&other.rank.1))
            };
            match changes.filter_map(attempt).filter(is_better).min_by(order) {
                Some(better) => best = better,
                None => return best.loads,
            }
        }
    }

    /// Every unit takes the same share of its range.
    fn attempt(&self, chosen: &[(usize, usize)]) -> Option<Trial> {
        const RESOLUTION: f64 = 1e-6;
        let fitted = |target: &dyn Fn(usize) -> Target| {
            let load = |(place, &(unit, mode)): (usize, &(usize, usize))| Load { unit, mode, target: target(place) };
            let loads: Vec<Load> = chosen.iter().enumerate().map(load).collect();
            let mut set = running(self.station, &[&loads, self.settled].concat());
            let is_legal = self.station.fit(&mut set).err().is_none_or(|illegal| illegal >= chosen.len());
            set.truncate(chosen.len());
            is_legal.then_some((loads, set))
        };
        let amounts = |set: &[Running]| set.iter().map(|one| self.target.pick(one.power, one.flow)).collect::<Vec<_>>();
        let ends = [0.0, f64::INFINITY].map(|wish| Some(amounts(&fitted(&|_| Target::Flow(wish))?.1)));
        let [Some(lowest), Some(highest)] = ends else { return None };
        let (least, most): (f64, f64) = (lowest.iter().sum(), highest.iter().sum());
        let reached = self.target.amount().max(least).min(most);
        let share = (self.target.amount() - least) / (most - least).max(RESOLUTION);
        let (loads, set) = fitted(&|place| match share {
            ..=0.0 => Target::Flow(0.0),
            1.0.. => Target::Flow(f64::INFINITY),
            _ => self.target.with(lowest[place] + share * (highest[place] - lowest[place])),
        })?;
        let power_per_flow = self.station.net_power(&set) / self.station.net_flow(&set).abs().max(RESOLUTION);
        let miss = ((reached - self.target.amount()).abs() / RESOLUTION).round() * RESOLUTION;
        Some(Trial { rank: (miss, -power_per_flow), loads })
    }
}
