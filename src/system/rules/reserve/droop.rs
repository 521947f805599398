//! FCR is bounded by the droop:  delivery <= 2 x band x nominal power / droop.
//!
//! The decision is the inverse of the droop, which keeps this linear. It is zero while the unit stands.

use std::sync::Arc;

use super::{Case, Family, PRODUCTS, Product, Provider};
use crate::system::{Expression, Measure, Price, Program, Quantity, Rule, RuleId, Scale, Solved};

const LEAST_DROOP: f64 = 1.0;
const MOST_DROOP: f64 = 12.0;
/// With no cost given, this makes the highest droop that serves the one reported.
const TOKEN_COST: f64 = 1e-3;
const COST_PIECES: usize = 12;

/// A free droop in one step, which the optimiser may come to fix to a legal value.
pub struct Droop {
    pub rule: RuleId,
    pub step: usize,
    pub inverse: Quantity,
    pub running: Quantity,
    /// Rising, and within the droop's bounds.
    pub legal: Arc<[f64]>,
}

pub fn write(case: Case, program: &mut Program, provider: &Provider) {
    const SEPARATE: [&str; 3] = ["fcr_n_", "fcr_d_up_", "fcr_d_down_"];
    let item = provider.item;
    let prefixes = if item.number("separate_droop").unwrap_or(0.0) > 0.0 { &SEPARATE[..] } else { &[""] };
    for &prefix in prefixes {
        let governs = |product: Product| product.is_fcr() && format!("{}_", product.name).starts_with(prefix);
        let droops = governor(case, program, provider, prefix, governs);
        let names = SEPARATE.into_iter().filter(|&own| prefix.is_empty() || own == prefix);
        for own in names.chain((prefix == prefixes[0]).then_some("")) {
            let droops = Arc::clone(&droops);
            program.series(item.id, item.attribute(format!("{own}droop_result")), move |solved, step| {
                droops(solved, step)
            });
        }
        for product in PRODUCTS.into_iter().filter(|&product| governs(product)) {
            let (droops, unit, strength) = (Arc::clone(&droops), provider.unit, strength(case, provider, product));
            let raises = product.raises(provider.pump);
            program.series(item.id, product.attribute(item, "delivery_physical"), move |solved, step| {
                room(solved, unit, step, raises).min(strength / droops(solved, step))
            });
        }
    }
}

/// From a running unit's power to its stated limit, as in SHOP. Without a stated maximum, the head sets both limits.
fn room(solved: &Solved, unit: usize, step: usize, raises: bool) -> f64 {
    let Some(mode) = solved.state.plan.unit_mode[unit][step] else { return 0.0 };
    let (data, power) = (&solved.system.water.units[unit], solved.state.unit_power[unit][step]);
    let (mode, bounds) = (&data.modes[mode], data.bounds[step]);
    let room = match (raises, mode.max_power.is_finite()) {
        (true, true) => mode.max_power.min(bounds.max_power) - power,
        (false, true) => power - mode.min_power.max(bounds.min_power),
        (true, false) => solved.value(Quantity::unit(unit, Measure::Highest, step)) - power,
        (false, false) => power - solved.value(Quantity::unit(unit, Measure::Lowest, step)),
    };
    room.max(0.0)
}

/// MW of a product at a droop of one per cent.
fn strength(case: Case, provider: &Provider, product: Product) -> f64 {
    let band = case.input.penalty(if product.family == Family::FcrN { "fcr_n_band" } else { "fcr_d_band" });
    let of_modes = case.water.units[provider.unit].modes.iter().map(|mode| mode.nominal_power).fold(0.0, f64::max);
    2.0 * band * provider.item.number("p_nom").filter(|&power| power > 0.0).unwrap_or(of_modes)
}

type Reading = Arc<dyn Fn(&Solved, usize) -> f64 + Send + Sync>;

/// One droop setting over the horizon. Returns how to read it from a schedule.
fn governor(
    case: Case,
    program: &mut Program,
    provider: &Provider,
    prefix: &str,
    governs: impl Fn(Product) -> bool,
) -> Reading {
    let item = provider.item;
    // A product's own attribute goes before the common one, and zero means not set.
    let series = |name: &str, default: f64| -> Vec<f64> {
        let (own, common) = (item.series_or(&format!("{prefix}{name}"), 0.0), item.series_or(name, 0.0));
        let first_set = |values: (f64, f64)| <[f64; 2]>::from(values).into_iter().find(|&value| value > 0.0);
        own.into_iter().zip(common).map(|values| first_set(values).unwrap_or(default)).collect()
    };
    let (fixed, least, most) =
        (series("fixed_droop", f64::NAN), series("droop_min", LEAST_DROOP), series("droop_max", MOST_DROOP));
    let costs =
        series("droop_cost", Some(case.input.penalty("droop_cost")).filter(|&cost| cost > 0.0).unwrap_or(TOKEN_COST));
    let listed =
        [format!("{prefix}discrete_droop_values"), "discrete_droop_values".to_owned()].map(|name| item.numbers(&name));
    let mut listed =
        listed.into_iter().find(|values| !values.is_empty()).unwrap_or_else(|| (1..=100).map(f64::from).collect());
    listed.sort_by(f64::total_cmp);

    let rule = program.rule(Rule::new(item.id, "droop", Scale::Count).shared());
    let cost_rule =
        program.rule(Rule::new(item.id, "droop_cost", Scale::Count).part("reserve_allocation_cost").shared());
    let fixing = program.rule(Rule::new(item.id, "discrete_droop", Scale::Count));
    let fixing_limit = case.input.setting("droop_discretization_limit");
    let mut readings: Vec<(Option<Quantity>, f64)> = Vec::new();
    for step in case.steps() {
        let (least, most) =
            if fixed[step].is_nan() { (least[step], most[step].max(least[step])) } else { (fixed[step], fixed[step]) };
        let inverse = provider.total(step, &governs).map(|_| program.decision(rule, step, 0.0, 1.0 / least));
        readings.push((inverse, most));
        let Some(inverse) = inverse else { continue };
        let running = Quantity::unit(provider.unit, Measure::Running, step);
        program.at_most(rule, step, inverse - running * (1.0 / least), 0.0, Price::Exact);
        program.at_least(rule, step, inverse - running * (1.0 / most), 0.0, Price::Exact);
        for (index, product) in PRODUCTS.into_iter().enumerate().filter(|&(_, product)| governs(product)) {
            if let Some(delivery) = provider.delivery(index, step) {
                program.at_most(rule, step, delivery - inverse * strength(case, provider, product), 0.0, Price::Exact);
            }
        }
        if least < most {
            // The token cost counts from the highest droop, so that it does not weigh on running at all.
            let costed = if costs[step] == TOKEN_COST { inverse - running * (1.0 / most) } else { inverse.into() };
            cost(case, program, cost_rule, step, costed, 1.0 / least, costs[step] * case.hours(step));
            if let Some(legal) = legal_droops(&listed, least, most, fixing_limit) {
                program.droops.push(Droop { rule: fixing, step, inverse, running, legal });
            }
        }
    }
    Arc::new(move |solved, step| {
        let (inverse, most) = readings[step];
        let droop = inverse
            .map(|inverse| 1.0 / solved.value(inverse))
            .filter(|&droop| droop > 0.0)
            .map_or(most, |droop| droop.min(most));
        // The inverse of an inverse is off in its last digits.
        (droop * 1e6).round() / 1e6
    })
}

/// What a droop may be rounded down to. A listed value below the least droop stands for that bound.
/// `None` leaves the droop free, since no listed value is within the limit up to which droops are fixed.
fn legal_droops(listed: &[f64], least: f64, most: f64, limit: f64) -> Option<Arc<[f64]>> {
    listed.first().filter(|&&lowest| lowest <= limit)?;
    let mut legal: Vec<f64> = listed.iter().map(|droop| droop.max(least)).filter(|&droop| droop <= most).collect();
    legal.dedup();
    (!legal.is_empty()).then(|| legal.into())
}

/// price x inverse, or with an exponent e the convex curve price x r x (inverse / r)^e, which meets it at the reference r.
fn cost(case: Case, program: &mut Program, rule: RuleId, step: usize, inverse: Expression, largest: f64, price: f64) {
    let exponent = case.input.setting("droop_cost_exponent");
    if exponent <= 1.0 {
        return program.cost(rule, step, inverse, price);
    }
    let reference =
        1.0 / Some(case.input.setting("droop_ref_value")).filter(|&droop| droop > 0.0).unwrap_or(MOST_DROOP);
    let mut edges: Vec<f64> =
        (1..=COST_PIECES).map(|piece| largest / piece as f64).chain([0.0, reference.min(largest)]).collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let curve = |inverse: f64| reference * (inverse / reference).powf(exponent);
    let y = edges.windows(2).map(|pair| (curve(pair[1]) - curve(pair[0])) / (pair[1] - pair[0])).collect();
    edges.pop();
    program.stepped_cost(rule, step, &inverse, &crate::physics::Table { x: edges, y }, price);
}
