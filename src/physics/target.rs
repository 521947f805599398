//! Power that must come out exactly. A plan gives flows, and at the true head they miss it by a little.

use super::{Running, Station, root};

/// How far the planned flows may be scaled, each way.
const REACH: f64 = 0.2;
/// MW.
const TOLERANCE: f64 = 1e-8;

/// The sum of some units' power in one step. They belong to one plant.
#[derive(Clone, Debug)]
pub struct Target {
    pub plant: usize,
    pub step: usize,
    pub units: Vec<usize>,
    pub power: f64,
}

impl Target {
    /// Scales the flows that `set` wishes for its units, so that their power comes as near as their limits allow.
    pub(super) fn aim(&self, station: &Station, set: &mut Vec<Running>) {
        let is_own = |running: &Running| self.units.contains(&running.unit);
        let scaled = |factor: f64| {
            let mut scaled = set.clone();
            let own = scaled.iter_mut().filter(|running| is_own(running));
            own.for_each(|running| running.wish = running.wish.map(|wish| wish * factor));
            scaled
        };
        let surplus = |factor: f64| {
            let mut scaled = scaled(factor);
            station.fit(&mut scaled).ok();
            scaled.iter().filter(|running| is_own(running)).map(|running| running.power).sum::<f64>() - self.power
        };
        let planned = (1.0, surplus(1.0));
        if planned.1.abs() > TOLERANCE {
            let far = 1.0 - REACH * planned.1.signum();
            let far = (far, surplus(far));
            let factor = if far.1 * planned.1 < 0.0 { root(surplus, planned, far, TOLERANCE) } else { far.0 };
            *set = scaled(factor);
        }
    }
}
