//! End value from cuts: for each price level, value <= rhs + the sum of coefficient x (end volume - reference).
//!
//! The two levels around the mean sale price are weighted linearly.

use super::Case;
use super::market::{is_energy, sale_prices};
use super::water_value::{Marginals, local_values};
use crate::catalog::Kind;
use crate::diagnostic::Severity;
use crate::model::Curve;
use crate::system::input::Item;
use crate::system::{Expression, Price, Program, Quantity, Rule, Scale, Solved};

const HOURS_PER_WEEK: f64 = 168.0;

pub fn write(case: Case, program: &mut Program) -> Marginals {
    let mut marginals = Marginals::default();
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
        for (side, level, weight) in weights(levels, mean_sale_price(case)) {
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
                    *marginals.entry(node).or_default() += weight * coefficient;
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
            binding[side] = Some(cuts);
        }
        let rule = program.rule(Rule::new(group.id, "end_value", Scale::Volume).part("rsv_end_value"));
        program.cost(rule, case.last_step(), worth.clone(), -1.0);
        program.at_end(group.id, "end_value", move |solved| -solved.of(&worth));
        for (name, cuts) in ["binding_cut_down", "binding_cut_up"].into_iter().zip(binding) {
            let number =
                move |solved: &Solved| cuts.as_ref().map_or(-1.0, |cuts| least(cuts, |cut| solved.of(cut)).0 as f64);
            program.at_end(group.id, name, number);
        }
    }
    marginals
}

fn least(cuts: &[Expression], value: impl Fn(&Expression) -> f64) -> (usize, f64) {
    cuts.iter().map(value).enumerate().fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

fn mean_sale_price(case: Case) -> f64 {
    let prices = case
        .all(Kind::Market)
        .filter(|&market| is_energy(market))
        .map(sale_prices)
        .find(|prices| prices.iter().any(|price| !price.is_nan()))
        .unwrap_or_default();
    let priced = prices.iter().enumerate().filter(|(_, price)| !price.is_nan());
    let (sum, hours) = priced
        .fold((0.0, 0.0), |(sum, hours), (step, price)| (sum + price * case.hours(step), hours + case.hours(step)));
    if hours > 0.0 { sum / hours } else { 0.0 }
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
        if tables.len() != levels.len() || tables[level].y.len() != cuts.len() {
            let (count, size) = (levels.len(), cuts.len());
            member.error(
                name,
                format_args!("`{name}` must match `rhs` of {}: {count} tables, this one of {size} cuts", group.object),
            );
            return None;
        }
        for (cut, (&reference, &coefficient)) in cuts.iter_mut().zip(tables[level].x.iter().zip(&tables[level].y)) {
            *cut = std::mem::take(cut) + (amount.clone() - reference) * coefficient;
        }
    }
    (!cuts.is_empty()).then_some(cuts)
}

/// The Mm3 that the series' reservoirs would receive in a week at the horizon's mean inflow.
fn weekly_inflow(case: Case, series: Item) -> f64 {
    let inflow = |reservoir: &Item| {
        let inflow = &case.water.nodes[case.parts.nodes[&reservoir.id]].inflow;
        case.steps().map(|step| inflow[step] * case.volume(step)).sum::<f64>()
    };
    series.joined(&[Kind::Reservoir]).iter().map(inflow).sum::<f64>() * HOURS_PER_WEEK / case.total_hours()
}
