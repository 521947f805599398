//! A curve order for each period of the delivery day, from what each scenario trades.

use super::matrix::{Matrix, rising};
use super::{Day, Exchange, PriceScenario};
use crate::model::{Model, ObjectId, Value};
use crate::physics::Table;

/// What one scenario's schedule brings in: its value, less that of the water at the start.
pub struct Earnings {
    pub with_bid: f64,
    /// With the forecast's schedule, whatever the price.
    pub fixed: f64,
}

pub struct Order {
    pub day: Day,
    pub exchange: Exchange,
    pub scenarios: Vec<PriceScenario>,
    /// By scenario and step of the day: MW sold less MW bought.
    pub sold: Vec<Vec<f64>>,
    /// By step of the day: MW sold by price, from one price limit to the other.
    curves: Vec<Table>,
    /// The most MW by which the scenarios' sales fall in one step as the price rises.
    pub largest_fall: f64,
    /// The most MW by which a curve misses a scenario because it may have so few points.
    pub thinning_error: f64,
}

impl Order {
    /// `model` holds the scenarios' results.
    pub fn new(model: &Model, market: ObjectId, day: Day, exchange: Exchange, scenarios: Vec<PriceScenario>) -> Self {
        let net_sale = |scenario: usize| {
            let sides =
                ["sale", "buy"].into_iter().filter_map(|name| model[market].get(name).and_then(Value::as_series));
            let sides: Vec<Vec<f64>> = sides.map(|series| day.grid.starts(&series.column(scenario))).collect();
            day.steps.clone().map(|step| 0.0 - sides.iter().map(|side| side[step]).sum::<f64>()).collect()
        };
        let sold: Vec<Vec<f64>> = (0..scenarios.len()).map(net_sale).collect();
        let (mut curves, mut largest_fall, mut thinning_error) = (Vec::new(), 0.0_f64, 0.0_f64);
        for row in 0..day.steps.len() {
            let (exact, falls) =
                rising(scenarios.iter().zip(&sold).map(|(one, sold)| (one.prices[row], sold[row])).collect());
            let full = in_lots(&exact, &exchange);
            let curve = thinned(&full, exchange.max_points);
            thinning_error =
                full.points().map(|(price, volume)| (curve.at(price) - volume).abs()).fold(thinning_error, f64::max);
            largest_fall = largest_fall.max(falls);
            curves.push(curve);
        }
        Self { day, exchange, scenarios, sold, curves, largest_fall, thinning_error }
    }

    /// By period.
    pub fn curves(&self) -> impl Iterator<Item = &Table> {
        self.day.periods.iter().map(|(_, step)| &self.curves[step - self.day.steps.start])
    }

    /// As on the exchange, a sale is negative.
    pub fn csv(&self, model: &Model) -> String {
        let mut text = "start,end,price,volume\n".to_owned();
        for ((period, _), curve) in self.day.periods.iter().zip(self.curves()) {
            let (start, end) = (model.stamp(period.start), model.stamp(period.end));
            for (price, sold) in curve.points() {
                text += &format!(
                    "{start},{end},{},{}\n",
                    self.exchange.price_text(price),
                    self.exchange.volume_text(-sold)
                );
            }
        }
        text
    }
}

/// The curve drawn flat out to the limits, without the points inside a flat stretch.
fn in_lots(exact: &Table, exchange: &Exchange) -> Table {
    let mut points: Vec<(f64, f64)> = exact.points().collect();
    points.insert(0, (exchange.min_price, exact.y[0]));
    points.push((exchange.max_price, exact.y[exact.y.len() - 1]));
    points.dedup_by_key(|point| point.0);
    points.iter_mut().for_each(|point| point.1 = exchange.in_lots(point.1));
    let is_needed = |&place: &usize| match points.get(place.wrapping_sub(1)..place + 2) {
        Some([before, _, after]) => before.1 != after.1,
        _ => true,
    };
    let (x, y) = (0..points.len()).filter(is_needed).map(|place| points[place]).unzip();
    Table { x, y }
}

fn thinned(curve: &Table, most: usize) -> Table {
    let matrix = Matrix { times: Vec::new(), prices: curve.x.clone(), rows: vec![curve.y.clone()] };
    let (prices, _) = matrix.thinned_prices(most);
    let (x, y) = curve.points().filter(|(price, _)| prices.contains(price)).unzip();
    Table { x, y }
}
