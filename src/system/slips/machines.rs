//! Efficiencies and ratings that no machine has.

use super::given;
use crate::catalog::Kind;
use crate::model::Curve;
use crate::system::input::{Input, Item};

/// In points of per cent: how far an efficiency may lie below both of its neighbours.
const DIP: f64 = 15.0;
/// How far below its one neighbour at the end of a curve, or a curve's best below that of the next head.
const DROP: f64 = 30.0;
/// Below this share of the largest flow or power, any efficiency is possible.
const PART_LOAD: f64 = 0.25;
/// By what factor `p_nom` may differ from the most that the curves give.
const RATING: f64 = 4.0;

pub fn check(input: &Input) {
    let units = [Kind::Generator, Kind::Pump, Kind::NeedleCombination].into_iter().flat_map(|kind| input.all(kind));
    for unit in units.filter(|unit| !input.is_faulty(unit.id) && !is_placeholder(*unit)) {
        for name in ["turb_eff_curves", "gen_eff_curve"] {
            let curves = curves(unit, name);
            if let Some((x, efficiency)) = curves.iter().find_map(stray_point) {
                unit.warn(
                    name,
                    format_args!("`{name}` has the efficiency {efficiency} at {x}, far from its neighbours"),
                );
            } else if let Some((head, best)) = stray_curve(curves) {
                unit.warn(
                    name,
                    format_args!("`{name}` reaches only {best} for the head {head}, far from its neighbours"),
                );
            }
        }
        check_rating(unit);
    }
}

/// Exports fill in made-up data for a unit that is out throughout.
fn is_placeholder(unit: Item) -> bool {
    let outage = unit.object.get("maintenance_flag").and_then(|flag| flag.as_series());
    outage.is_some_and(|flag| unit.input.grid.starts(flag).iter().all(|&value| value > 0.0))
}

fn curves<'a>(unit: Item<'a>, name: &str) -> &'a [Curve] {
    unit.object.get(name).map(|value| value.as_curves()).unwrap_or_default()
}

fn stray_point(Curve { x, y, .. }: &Curve) -> Option<(f64, f64)> {
    let largest = *x.last()?;
    let is_stray = |&point: &usize| match (point.checked_sub(1).map(|before| y[before]), y.get(point + 1)) {
        (Some(before), Some(&after)) => y[point] < before.min(after) - DIP,
        // A curve that begins at zero efficiency says where the unit begins to give power.
        (None, Some(after)) => y[point] > 0.0 && x[point] >= PART_LOAD * largest && y[point] < after - DROP,
        (Some(before), None) => y[point] < before - DROP,
        (None, None) => false,
    };
    (0..y.len()).find(is_stray).map(|point| (x[point], y[point]))
}

fn best(curve: &Curve) -> f64 {
    curve.y.iter().copied().fold(0.0, f64::max)
}

/// The head and best efficiency of a curve that is far worse than the others. One in fractions has its own warning.
fn stray_curve(curves: &[Curve]) -> Option<(f64, f64)> {
    let mut bests: Vec<(f64, f64)> =
        curves.iter().map(|curve| (curve.reference, best(curve))).filter(|&(_, best)| best > 1.0).collect();
    bests.sort_by(|one, other| one.1.total_cmp(&other.1));
    bests.first().copied().filter(|worst| bests.get(1).is_some_and(|next| worst.1 < next.1 - DROP))
}

/// `p_nom` sets how much reserve a unit can give.
fn check_rating(unit: Item) {
    let curves = curves(unit, "turb_eff_curves");
    let Some(rating) = given(unit, "p_nom").filter(|&rating| rating > 0.0) else { return };
    let has_other_curves = unit.has("pq_curves") || unit.has("pump_capacity");
    if has_other_curves || curves.iter().any(|curve| curve.reference <= 0.0 || best(curve) <= 1.0) {
        return;
    }
    let (pump, gravity) = (unit.kind() == Kind::Pump, unit.input.setting("gravity"));
    let points = || {
        curves
            .iter()
            .flat_map(|curve| curve.x.iter().zip(&curve.y).map(|(&flow, &percent)| (curve.reference, flow, percent)))
    };
    let power = |(head, flow, percent): (f64, f64, f64)| {
        gravity * 1e-3 * flow * head * if pump { 100.0 / percent } else { percent / 100.0 }
    };
    let Some(most) = points().map(power).reduce(f64::max) else { return };
    // Some exports give a pump's flow in this field.
    let is_flow = pump && points().any(|(_, flow, _)| (flow / rating - 1.0).abs() < 0.1);
    if !is_flow && !(most / RATING..=most * RATING).contains(&rating) {
        unit.warn("p_nom", format_args!("`p_nom` is {rating} MW, but the turbine curves end at {most:.1} MW"));
    }
}
