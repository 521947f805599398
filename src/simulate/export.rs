//! `save optres_for_shopsim`: a result as the schedules that repeat it.

use crate::catalog::Kind;
use crate::model::{Model, ObjectId, Value};
use crate::physics::{Destination, Law, State};
use crate::system::{System, schedule_names};

/// A model that holds only the schedules, with the flags that switch them on. Units go by `flow` or by power.
pub fn as_schedules(system: &System, state: &State, model: &Model, flow: bool) -> Model {
    let (water, mut schedules) = (&system.water, Model::default());
    let mut set = |object: ObjectId, name: &str, values: &[f64]| {
        let id = schedules.declare(model[object].kind, &model[object].name, None);
        schedules[id].set(name, Value::Txy(water.grid.series(values.iter().copied())), None);
    };
    for (unit, data) in water.units.iter().enumerate() {
        let name = schedule_names(data.pump)[usize::from(flow)];
        set(data.object, name, if flow { &state.plan.unit_flow[unit] } else { &state.unit_power[unit] });
        set(data.object, &format!("{name}_flag"), &[1.0]);
    }
    for (index, conduit) in water.conduits.iter().enumerate() {
        let (object, flows, positions) = (conduit.object, &state.plan.flow[index], &state.plan.position[index]);
        match (model[object].kind, conduit.gate.is_some()) {
            (Kind::Tunnel | Kind::River, true) => set(object, "gate_opening_schedule", positions),
            (Kind::River, false) if matches!(conduit.law, Law::Controlled) => match conduit.to {
                Destination::Reach(reach) if water.reaches[reach].object == object => {
                    set(object, "flow_schedule", &state.reach_flow[reach]);
                }
                _ => set(object, "flow_schedule", flows),
            },
            (Kind::Gate, gated) => {
                // The flag 2 leaves the flow to the level.
                let codes: Vec<f64> =
                    (0..flows.len()).map(|step| if conduit.is_controlled(step) { 1.0 } else { 2.0 }).collect();
                set(object, "schedule_m3s", flows);
                set(object, "schedule_flag", &codes);
                if gated {
                    set(object, "setting", positions);
                    set(object, "setting_flag", &[1.0]);
                }
            }
            _ => {}
        }
    }
    schedules
}
