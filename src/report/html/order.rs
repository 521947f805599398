//! The page for an order: what it earns, and each period's curve.

use std::ops::Range;

use super::{chart, note, page, penalties, section, warnings};
use crate::bid::{Earnings, Order};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::physics::Table;
use crate::report::order::{EARNINGS_NOTE, earnings_table, order_title};
use crate::report::outcome::Outcome;
use crate::report::plot::extent;
use crate::report::text::{counted, local_stamp};

pub fn order_html(
    model: &Model,
    (order, earnings): (&Order, &[Earnings]),
    outcome: &Outcome,
    messages: &[Diagnostic],
) -> String {
    let chart = |((period, step), curve): (&(Range<_>, usize), &Table)| {
        let prices = order.scenarios.iter().map(|scenario| scenario.prices[step - order.day.steps.start]);
        let (low, high) = extent(prices).unwrap_or_default();
        let inner = curve.points().filter(|&(price, _)| low < price && price < high);
        let points = [(low, curve.at(low))].into_iter().chain(inner).chain([(high, curve.at(high))]).collect();
        (local_stamp(period.start, model.clock.as_ref()), chart::bid_curve(points))
    };
    let curves = super::schedule::small_charts(order.day.periods.iter().zip(order.curves()).map(chart));
    let remark = "MW sold by price, between the lowest and the highest scenario. Outside them the order is flat.";
    let body = [
        section("Earnings", Some(earnings_table(order, earnings).html() + &note(EARNINGS_NOTE))),
        format!("<div class=\"columns\">\n{}{}</div>\n", penalties(outcome), warnings(messages)),
        section("Curves", curves.map(|curves| note(remark) + &curves)),
    ];
    page(&order_title(order), &format!("<p>{}</p>\n", counted(order.scenarios.len(), "price scenario")), &body.concat())
}
