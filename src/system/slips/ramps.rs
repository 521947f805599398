//! A ramp limit that no unit can start or stop within. It is mostly one that was made for longer steps.

use indexmap::IndexMap;

use crate::physics::{Mode, Table, Unit, Watercourse};
use crate::system::build::Parts;
use crate::system::input::Input;
use crate::system::{Program, Scale};

const RAMPS: [&str; 4] = ["power_ramping_up", "power_ramping_down", "discharge_ramping_up", "discharge_ramping_down"];

pub fn check_ramps(input: &Input, water: &Watercourse, parts: &Parts, program: &Program) {
    let mut tightest = IndexMap::new();
    for limit in program.limits.iter().filter(|limit| RAMPS.contains(&program[limit.place.rule].name)) {
        // A limit of zero is meant to freeze the plant.
        if limit.upper > 0.0 {
            let least = tightest.entry(limit.place.rule).or_insert(limit.upper);
            *least = limit.upper.min(*least);
        }
    }
    for (rule, limit) in tightest {
        let rule = &program[rule];
        let Some(&plant) = parts.plants.get(&rule.object) else { continue };
        let generators = water.plants[plant].units.iter().map(|&unit| &water.units[unit]).filter(|unit| !unit.pump);
        let minima = generators
            .flat_map(|unit| (0..unit.modes.len()).map(|mode| minimum(unit, mode, water.gravity, rule.scale)));
        if let Some(least) = minima.reduce(f64::min).filter(|&least| limit < least - rule.scale.tolerance()) {
            let (name, unit) = (rule.name, rule.scale.name());
            let event = if name.ends_with("up") { "start" } else { "stop" };
            input.item(rule.object).warn(
                name,
                format_args!(
                    "`{name}` allows {limit:.2} {unit} in a step, but no unit runs below {least:.2} {unit}, so every {event} breaks it"
                ),
            );
        }
    }
}

/// The least power or flow of a running unit, at the head of any of its curves.
fn minimum(unit: &Unit, mode: usize, gravity: f64, scale: Scale) -> f64 {
    let Mode { efficiency, min_power, .. } = &unit.modes[mode];
    let at_head = |(&head, curve): (&f64, &Table)| {
        if scale == Scale::Power {
            return unit.power(gravity, mode, curve.first_x(), head).max(*min_power);
        }
        let lossless = if head > 0.0 { min_power / (gravity * 1e-3 * head) } else { 0.0 };
        curve.first_x().max(lossless)
    };
    efficiency.references.iter().zip(&efficiency.tables).map(at_head).fold(f64::INFINITY, f64::min)
}
