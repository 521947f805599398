//! Start and stop costs, on the change in each group's count of running units:
//!
//! starts(t) - stops(t) = running(t) - running(t-1).

use super::Formulation;
use crate::solver::{Label, Linear};
use crate::system::Measure;

impl Formulation<'_> {
    pub(super) fn add_starts(&mut self, plant: usize) {
        let system = self.system;
        let groups: Vec<Vec<usize>> =
            self.plants[plant][0].pieces.iter().flat_map(|piece| piece.groups.clone()).collect();
        for group in groups {
            let (unit, size) = (group[0], group.len() as f64);
            let data = &system.commitment.units[unit];
            for step in (0..system.water.steps()).filter(|&step| system.commitment.plants[plant].priced[step]) {
                let mut change = Linear::default();
                match (step, data.initially_running) {
                    _ if data.start_cost[step] == 0.0 && data.stop_cost[step] == 0.0 => continue,
                    (0, None) => continue,
                    (0, Some(running)) => change.constant -= size * f64::from(running),
                    _ => self.express_unit((unit, None), Measure::Running, step - 1, -size, &mut change),
                }
                self.express_unit((unit, None), Measure::Running, step, size, &mut change);
                let label = Label::new("starts", system.water.units[unit].object, step);
                let bound = |cost: f64, open: f64| if cost > 0.0 { 0.0 } else { open };
                let (lower, upper) =
                    (bound(data.stop_cost[step], f64::NEG_INFINITY), bound(data.start_cost[step], f64::INFINITY));
                self.problem.elastic_row(label, lower, change, upper, [data.stop_cost[step], data.start_cost[step]]);
            }
        }
    }
}
