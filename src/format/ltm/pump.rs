//! A pump, as a plant of its own from the upper reservoir to the lower.

use super::Import;
use super::draft::{Draft, Entity};
use super::field::Field;
use super::network::Link;
use super::plant::{available, ownership};
use super::reservoir::level_at;
use super::series::{self, Txy};
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::model::{Curve, Role};

/// Flow by head. Whatever the order of the two points, the highest head has the least flow.
fn capacity(field: &Field) -> Option<Curve> {
    let Curve { mut x, mut y, .. } = field.points()?;
    if x.len() != 2 || x.iter().chain(&y).any(|&value| value < 0.0) {
        return field.fail("expected two points, of head (x) and flow (y), with no negative value");
    }
    if (x[1] - x[0]) * (y[1] - y[0]) > 0.0 {
        field.say(
            Severity::Warning,
            "the flow rises with the head; the highest head is paired with the least flow instead",
        );
    }
    x.sort_by(f64::total_cmp);
    y.sort_by(|one, other| other.total_cmp(one));
    if x[0] == x[1] {
        (x, y) = (vec![x[0]], vec![y[1]]);
    }
    Some(Curve { reference: 0.0, x, y })
}

pub fn write(import: &Import, Link { object, from, to }: &Link, draft: &mut Draft) {
    let calendar = import.calendar;
    let power = object.need("average_power").and_then(|power| power.amount());
    let mut pump = Entity::new(Kind::Pump, format!("{}_P1", object.name), &object.field, calendar);
    pump.number("p_nom", power).curve("pump_capacity", object.need("pump_capacity").and_then(|field| capacity(&field)));
    let outages = ["unavailable_capacity", "breakdown_unavailable_capacity"]
        .map(|key| Txy::amounts(&object.get(key)?)?.steps(calendar));
    let outages = series::fold(outages, |one, other| one + other);
    pump.series("max_p_constr", power.zip(outages).map(|(power, out)| available(&calendar.constant(power), &out)));
    let [upper_curve, lower_curve] = ["upper_reservoir_reference_curve", "lower_reservoir_reference_curve"]
        .map(|key| Txy::amounts(&object.need(key)?)?.limit(calendar));

    if to.is_none() {
        object.field.error(format_args!("no connection leads from `{}` to the reservoir that it fills", object.name));
    }
    let [Some(upper), Some(lower)] = [to, from].map(|end| end.map(|index| &import.network.reservoirs[index])) else {
        return;
    };
    let (Some(upper_levels), Some(lower_levels)) = (&upper.levels, &lower.levels) else {
        return object
            .field
            .error("both reservoirs of a pump need a `volume_curve`, since its flow depends on the head");
    };
    if upper.top_level(import) <= lower_levels.y[0] {
        let error = object
            .field
            .message(Severity::Error, format_args!("`{}` lies below `{}`", upper.object.name, lower.object.name));
        return object
            .field
            .file
            .report(error.help("connect the lower reservoir to the pump, and the pump to the upper one"));
    }
    // A curve at the end of a reservoir's range forbids nothing.
    let level = |levels: &Curve, volume: f64, binds: bool| if binds { level_at(levels, volume) } else { f64::NAN };
    let ceiling =
        upper_curve.map(|curve| series::map(curve, |volume| level(upper_levels, volume, volume < upper.max_volume)));
    let floor = lower_curve.map(|curve| series::map(curve, |volume| level(lower_levels, volume, volume > 0.0)));
    let is_bound = ceiling.iter().chain(&floor).flat_map(|levels| &levels.points).any(|point| !point.1.is_nan());
    pump.series("upstream_max", ceiling).series("downstream_min", floor);

    let mut plant = Entity::new(Kind::Plant, object.name, &object.field, calendar);
    plant.number("outlet_line", lower_levels.y[0]).number("ownership", ownership(object));
    if is_bound {
        plant.constant("mip_flag", 1.0);
    }
    let plant = draft.add_between(plant, Role::Standard, &upper.address(), Some(&lower.address()));
    let pump = draft.add(pump);
    draft.connect(&pump, &plant, Role::Standard, &object.field);
}
