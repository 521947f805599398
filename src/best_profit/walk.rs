//! The best-profit curve as SHOP builds it: a walk down and up from the reference point, through the cost tables.
//!
//! Going from the reference output P0 to P at a price earns price x (P - P0) less the added cost, switching included.
//! That profit never falls along the walk.

use super::generator::NO_POWER;
use super::table::{CostTable, Point};

/// Money per hour, and per MWh. Smaller differences are rounding.
const SAME_PROFIT: f64 = 1e-6;
const SAME_PRICE: f64 = 1e-7;

/// A table and a point in it.
pub type Place = (usize, usize);

#[derive(Clone, Copy)]
pub struct Offer {
    pub place: Place,
    pub price: f64,
}

pub struct Choices<'a> {
    pub tables: &'a [CostTable],
    /// By table: what its starts and stops cost, spread over the step, per hour.
    pub switching: Vec<f64>,
    pub reference: Offer,
    /// Before a jump, repeat the last point at the new price.
    pub vertical_steps: bool,
}

impl Choices<'_> {
    pub fn point(&self, (table, point): Place) -> &Point {
        &self.tables[table].points[point]
    }

    /// Per hour.
    pub fn cost(&self, place: Place) -> f64 {
        self.point(place).average_cost * self.point(place).power + self.switching[place.0]
    }

    pub fn profit(&self, Offer { place, price }: Offer) -> f64 {
        let start = self.reference.place;
        price * (self.point(place).power - self.point(start).power) - (self.cost(place) - self.cost(start))
    }

    /// Whether the outputs between two points can be run too.
    pub fn are_neighbours(&self, one: Place, other: Place) -> bool {
        let zones = |place: Place| self.point(place).loads.iter().map(|load| load.zone);
        one.0 == other.0 && one.1.abs_diff(other.1) == 1 && zones(one).eq(zones(other))
    }

    pub fn walk(&self) -> Vec<Offer> {
        let [down, up] = [-1.0, 1.0].map(|sign| Walk { choices: self, sign }.offers());
        down.into_iter().rev().chain([self.reference]).chain(up).collect()
    }
}

struct Walk<'a> {
    choices: &'a Choices<'a>,
    /// 1 going up, and -1 going down.
    sign: f64,
}

impl Walk<'_> {
    fn offers(&self) -> Vec<Offer> {
        let (mut offers, mut last) = (Vec::new(), self.choices.reference);
        while let Some(next) = self.next(last) {
            let own_price = self.choices.point(next.place).marginal_cost;
            let is_smooth =
                self.choices.are_neighbours(last.place, next.place) && (next.price - own_price).abs() <= SAME_PRICE;
            if self.choices.vertical_steps && !is_smooth && (next.price - last.price).abs() > SAME_PRICE {
                offers.push(Offer { price: next.price, ..last });
            }
            offers.push(next);
            last = next;
        }
        offers
    }

    fn next(&self, last: Offer) -> Option<Offer> {
        let choices = self.choices;
        let (own, following) = (self.ahead(last, last.place.0), self.following(last));
        let own_price = |place: Place| choices.point(place).marginal_cost;
        let at_own_price = |place: Place| Offer { place, price: self.outer(own_price(place), last.price) };
        let is_standstill = |place: &Place| choices.tables[place.0].members.is_empty();
        let keeps_order = |place: &Place| !is_standstill(place) && !self.passes(last.price, own_price(*place));
        let earned = choices.profit(last);

        // The last unit stops as soon as that pays, at the price there is.
        let stop = following.iter().flatten().copied().find(is_standstill).map(|place| Offer { place, ..last });
        if let Some(stop) = stop.filter(|&stop| choices.profit(stop) > earned + SAME_PROFIT) {
            return Some(stop);
        }
        if let Some((&first, further)) = own.split_first() {
            let price = self.outer(at_own_price(first).price, self.break_even(first, earned));
            let is_reached = |place: &Place| !self.passes(own_price(*place), price);
            let same_units = further.iter().copied().filter(is_reached).map(|place| Offer { place, price });
            let other_units =
                following.iter().flatten().copied().filter(keeps_order).filter(is_reached).map(at_own_price);
            let better = |best: Offer, rival: Offer| {
                if choices.profit(rival) > choices.profit(best) + SAME_PROFIT { rival } else { best }
            };
            return Some(same_units.chain(other_units).fold(Offer { place: first, price }, better));
        }
        let entry = |places: &Vec<Place>| {
            let mut offers = places.iter().copied().filter(keeps_order).map(at_own_price);
            offers.find(|&offer| choices.profit(offer) >= earned - SAME_PROFIT).unwrap_or_else(|| {
                let place = places[places.len() - 1];
                Offer { place, price: self.outer(last.price, self.break_even(place, earned)) }
            })
        };
        following.iter().map(entry).min_by(|one, other| (self.sign * one.price).total_cmp(&(self.sign * other.price)))
    }

    /// The points of a table that lie beyond the last offer, the nearest first.
    fn ahead(&self, last: Offer, table: usize) -> Vec<Place> {
        let (power, points) = (self.choices.point(last.place).power, &self.choices.tables[table].points);
        if self.sign > 0.0 {
            (points.partition_point(|point| point.power <= power + NO_POWER)..points.len())
                .map(|point| (table, point))
                .collect()
        } else {
            (0..points.partition_point(|point| point.power < power - NO_POWER))
                .rev()
                .map(|point| (table, point))
                .collect()
        }
    }

    /// The points ahead in each of the combinations that take the fewest further starts, or stops.
    fn following(&self, last: Offer) -> Vec<Vec<Place>> {
        let tables = self.choices.tables;
        let own = &tables[last.place.0].members;
        let switches = |other: &[usize]| {
            let (fewer, more) = if self.sign > 0.0 { (&own[..], other) } else { (other, &own[..]) };
            fewer.iter().all(|member| more.contains(member)).then(|| more.len() - fewer.len())
        };
        let most = tables.iter().map(|table| table.members.len()).max().unwrap_or(0);
        let at_distance = |count: usize| -> Vec<Vec<Place>> {
            let near = (0..tables.len()).filter(|&table| switches(&tables[table].members) == Some(count));
            near.map(|table| self.ahead(last, table)).filter(|places| !places.is_empty()).collect()
        };
        (1..=most).map(at_distance).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// The price at which a point earns `profit`.
    fn break_even(&self, place: Place, profit: f64) -> f64 {
        let (choices, start) = (self.choices, self.choices.reference.place);
        (profit + choices.cost(place) - choices.cost(start)) / (choices.point(place).power - choices.point(start).power)
    }

    fn passes(&self, price: f64, other: f64) -> bool {
        self.sign * (price - other) > SAME_PRICE
    }

    fn outer(&self, price: f64, other: f64) -> f64 {
        if self.sign > 0.0 { price.max(other) } else { price.min(other) }
    }
}
