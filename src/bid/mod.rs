//! From the schedules of several scenarios to bids: SHOP's bid matrices, and orders for an exchange.

mod day;
mod matrix;
mod offers;
mod order;
mod price_file;
mod prices;
mod rules;

pub use day::Day;
pub use matrix::Matrix;
pub use offers::{Offers, Volumes};
pub use order::{Earnings, Order};
pub use price_file::read_prices;
pub use prices::{Forecast, PriceScenario};
pub use rules::Exchange;
