//! End value from cuts: for each price level, value <= rhs + the sum of coefficient x (end volume - reference).
//!
//! The two levels around the mean sale price of the last week are weighted linearly.

use std::sync::Arc;

use super::Case;
use super::market::{is_energy, sale_prices};
use super::water_value::{Worth, Worths, final_value, local_values};
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::model::Curve;
use crate::physics::VOLUME_PER_FLOW_HOUR;
use crate::system::input::Item;
use crate::system::{Expression, Price, Program, Quantity, Rule, Scale, Solved};

const HOURS_PER_WEEK: f64 = 168.0;

pub fn write(case: Case, program: &mut Program) -> Worths {
    let mut worths = Worths::default();
    for group in case.all(Kind::CutGroup) {
        let Some(levels) = group
            .required("rhs", Some(group.curves("rhs")).filter(|levels| levels.iter().any(|level| !level.y.is_empty())))
        else {
            continue;
        };
        // Planning systems send both, and SHOP too lets the cuts decide. So this is no loss for `--strict` to refuse.
        if group.joined(&[Kind::Reservoir]).into_iter().flat_map(local_values).count() > 0 {
            let text = "its cuts take the place of its reservoirs' local water values";
            case.input.report(group.message(Severity::Note, "", text));
        }
        let mut worth = Expression::default();
        let mut binding = [None, None];
        for (side, level, weight) in weights(levels, mean_sale_price(case, group, levels)) {
            let Some(cuts) = cuts(case, group, levels, level) else { break };
            let start_of = |quantity: Quantity| match quantity {
                Quantity::Volume(node, _) => {
                    case.water.nodes[node].storage.as_ref().map_or(0.0, |storage| storage.start_volume)
                }
                _ => 0.0,
            };
            let (first, start_value) =
                least(&cuts, |cut| cut.terms.iter().fold(cut.constant, |sum, term| sum + term.1 * start_of(term.0)));
            for &(quantity, coefficient) in &cuts[first].terms {
                if let Quantity::Volume(node, _) = quantity {
                    worths.entry(node).or_insert(Worth { at_start: 0.0, table: None }).at_start += weight * coefficient;
                }
            }
            program.start_value += weight * start_value;
            // Measured from the start and in Mm3 of the dearest water, the rows stay well scaled.
            let scale = cuts.iter().flat_map(|cut| &cut.terms).fold(1.0, |scale: f64, term| scale.max(term.1.abs()));
            let rule = Rule::new(group.id, "cut", Scale::Volume);
            let (eager, lazy) = (program.rule(rule.clone()), program.rule(rule.lazy()));
            let gain = program.decision(eager, case.last_step(), f64::NEG_INFINITY, f64::INFINITY);
            for (number, cut) in cuts.iter().enumerate() {
                let sum = gain - (cut.clone() - start_value) * (1.0 / scale);
                program.at_most(if number == first { eager } else { lazy }, case.last_step(), sum, 0.0, Price::Exact);
            }
            worth = worth + (gain * scale + start_value) * weight;
            binding[side] = Some((weight, cuts));
        }
        let rule = program.rule(Rule::new(group.id, "end_value", Scale::Volume).part("rsv_end_value"));
        program.cost(rule, case.last_step(), worth.clone(), -1.0);
        program.at_end(group.id, "end_value", move |solved| -solved.of(&worth));
        let sets = Arc::new(binding);
        for (side, name) in ["binding_cut_down", "binding_cut_up"].into_iter().enumerate() {
            let sets = Arc::clone(&sets);
            program.at_end(group.id, name, move |solved| {
                sets[side].as_ref().map_or(-1.0, |(_, cuts)| binding_cut(cuts, solved) as f64)
            });
        }
        for reservoir in group.joined(&[Kind::Reservoir]) {
            let (sets, end) =
                (Arc::clone(&sets), Quantity::Volume(case.parts.nodes[&reservoir.id], case.water.steps()));
            final_value(program, reservoir.id, move |solved| {
                let coefficient =
                    |cut: &Expression| cut.terms.iter().find(|term| term.0 == end).map_or(0.0, |term| term.1);
                sets.iter().flatten().map(|(weight, cuts)| weight * coefficient(&cuts[binding_cut(cuts, solved)])).sum()
            });
        }
    }
    worths
}

fn binding_cut(cuts: &[Expression], solved: &Solved) -> usize {
    least(cuts, |cut| solved.of(cut)).0
}

fn least(cuts: &[Expression], value: impl Fn(&Expression) -> f64) -> (usize, f64) {
    cuts.iter().map(value).enumerate().fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// The mean of a series over the last week of the horizon, or all of a shorter one. `None` if it is off throughout.
fn last_week_mean(case: Case, values: &[f64]) -> Option<f64> {
    let week_start = case.total_hours() - HOURS_PER_WEEK;
    let (mut sum, mut hours) = (0.0, 0.0);
    for (step, value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        let inside = (case.water.grid.elapsed_hours(step + 1) - week_start).clamp(0.0, case.hours(step));
        (sum, hours) = (sum + value * inside, hours + inside);
    }
    (hours > 0.0).then(|| sum / hours)
}

fn mean_sale_price(case: Case, group: Item, levels: &[Curve]) -> f64 {
    let mut markets = case.all(Kind::Market).filter(|&market| is_energy(market));
    markets.find_map(|market| last_week_mean(case, &sale_prices(market))).unwrap_or_else(|| {
        if levels.len() > 1 {
            group.warn("rhs", "its cuts depend on the price, but the last week has no sale price; it is taken to be 0");
        }
        0.0
    })
}

/// The levels that count: each with its side (0 below the price, 1 above), its index and its weight.
fn weights(levels: &[Curve], price: f64) -> Vec<(usize, usize, f64)> {
    let by_price = |one: &usize, other: &usize| levels[*one].reference.total_cmp(&levels[*other].reference);
    let below = (0..levels.len()).filter(|&level| levels[level].reference < price).max_by(by_price);
    let above = (0..levels.len()).filter(|&level| levels[level].reference >= price).min_by(by_price);
    match (below, above) {
        (Some(below), Some(above)) => {
            let share = (price - levels[below].reference) / (levels[above].reference - levels[below].reference);
            vec![(0, below, 1.0 - share), (1, above, share)]
        }
        (Some(below), None) if levels.len() > 1 => vec![(0, below, 1.0)],
        (below, above) => below.or(above).map(|level| (1, level, 1.0)).into_iter().collect(),
    }
}

/// One level's cuts as functions of the end volumes.
fn cuts(case: Case, group: Item, levels: &[Curve], level: usize) -> Option<Vec<Expression>> {
    let mut cuts: Vec<Expression> = levels[level].y.iter().map(|&constant| constant.into()).collect();
    for member in group.joined(&[Kind::Reservoir, Kind::InflowSeries]) {
        let (name, amount) = if member.kind() == Kind::Reservoir {
            ("water_value_input", Quantity::Volume(case.parts.nodes[&member.id], case.water.steps()).into())
        } else {
            ("cut_coeffs", Expression::from(weekly_inflow(case, member)))
        };
        let tables = member.curves(name);
        // The tables go by their price where that tells them apart, and else by their place.
        let same_price: Vec<&Curve> =
            tables.iter().filter(|table| table.reference == levels[level].reference).collect();
        let table = if let [table] = same_price[..] { Some(table) } else { tables.get(level) };
        let Some(table) = table.filter(|table| tables.len() == levels.len() && table.y.len() == cuts.len()) else {
            let (count, size) = (levels.len(), cuts.len());
            member.error(
                name,
                format_args!("`{name}` must match `rhs` of {}: {count} tables, this one of {size} cuts", group.object),
            );
            return None;
        };
        for (cut, (&reference, &coefficient)) in cuts.iter_mut().zip(table.x.iter().zip(&table.y)) {
            *cut = std::mem::take(cut) + (amount.clone() - reference) * coefficient;
        }
    }
    (!cuts.is_empty()).then_some(cuts)
}

/// The Mm3 that the series' reservoirs receive in the last week. A shorter horizon is scaled up to a week.
fn weekly_inflow(case: Case, series: Item) -> f64 {
    let inflow = |reservoir: &Item| last_week_mean(case, &case.water.nodes[case.parts.nodes[&reservoir.id]].inflow);
    series.joined(&[Kind::Reservoir]).iter().filter_map(inflow).sum::<f64>() * HOURS_PER_WEEK * VOLUME_PER_FLOW_HOUR
}
