//! What an order earns in each scenario.

use super::text::{Table, counted, fixed, money, short};
use crate::bid::{Earnings, Order};

pub const EARNINGS_NOTE: &str = "Earnings are sales less purchases, costs and the worth of the water used, over the \
    whole horizon. The fixed schedule is the one for the forecast, whatever the price.";

pub fn order_title(order: &Order) -> String {
    let (first, _) = &order.day.periods[0];
    let (periods, minutes) = (counted(order.day.periods.len(), "period"), (first.end - first.start).num_minutes());
    format!("Order for {}: {periods} of {minutes} minutes", order.day.date)
}

/// A row for each scenario, and one for the weighted mean. Price and sales are of the delivery day.
pub fn earnings_table(order: &Order, earnings: &[Earnings]) -> Table<7> {
    let (mut rows, mut mean) = (Vec::new(), [0.0; 4]);
    for ((scenario, sold), earned) in order.scenarios.iter().zip(&order.sold).zip(earnings) {
        let figures = [order.day.mean(&scenario.prices), order.day.integral(sold), earned.with_bid, earned.fixed];
        mean.iter_mut().zip(figures).for_each(|(mean, figure)| *mean += scenario.probability * figure);
        rows.push((scenario.name.clone(), scenario.probability, figures));
    }
    let row = |(name, probability, [price, sold, with_bid, without]): (String, f64, [f64; 4])| {
        [
            name,
            short(probability),
            money(price),
            fixed(sold, 1),
            money(with_bid),
            money(without),
            money(with_bid - without),
        ]
    };
    let heading = ["scenario", "probability", "mean price", "sold, MWh", "bid earns", "fixed schedule earns", "gain"];
    Table::new(heading).rows(rows.into_iter().chain([("weighted mean".to_owned(), 1.0, mean)]).map(row))
}
