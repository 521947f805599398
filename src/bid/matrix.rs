//! A bid matrix: the volume to sell at each price, with a row for each step.

use crate::model::{Curve, Time, Value};
use crate::physics::Table;

#[derive(Clone, Debug)]
pub struct Matrix {
    pub times: Vec<Time>,
    /// Rising.
    pub prices: Vec<f64>,
    /// MW, by row and price.
    pub rows: Vec<Vec<f64>>,
}

/// The curve nearest to some (price, volume) points, by least squares, whose volume never falls. Also the sum of the
/// falls that were levelled out.
pub fn rising(mut points: Vec<(f64, f64)>) -> (Table, f64) {
    points.sort_by(|one, other| one.0.total_cmp(&other.0).then(other.1.total_cmp(&one.1)));
    let falls = points.windows(2).map(|pair| (pair[0].1 - pair[1].1).max(0.0)).sum();
    // Each pool is its mean volume, its number of points and its number of prices.
    let (mut pools, mut prices): (Vec<(f64, f64, usize)>, Vec<f64>) = Default::default();
    for same in points.chunk_by(|one, other| one.0 == other.0) {
        let count = same.len() as f64;
        let mut pool = (same.iter().map(|point| point.1).sum::<f64>() / count, count, 1);
        while let Some(before) = pools.pop_if(|before| before.0 > pool.0) {
            let count = before.1 + pool.1;
            pool = ((before.0 * before.1 + pool.0 * pool.1) / count, count, before.2 + pool.2);
        }
        pools.push(pool);
        prices.push(same[0].0);
    }
    let volumes = pools.into_iter().flat_map(|(volume, _, prices)| std::iter::repeat_n(volume, prices));
    (Table { x: prices, y: volumes.collect() }, falls)
}

impl Matrix {
    /// Each curve read at `prices`: straight between its points, and flat outside them.
    pub fn of(times: Vec<Time>, curves: &[Table], prices: Vec<f64>) -> Self {
        let row = |curve: &Table| {
            // Rounding must not make a flat stretch fall.
            let highest = |most: &mut f64, &price: &f64| {
                *most = most.max(curve.at(price));
                Some(*most + 0.0)
            };
            prices.iter().scan(f64::MIN, highest).collect()
        };
        Self { times, rows: curves.iter().map(row).collect(), prices }
    }

    /// The same bids at other prices, which must rise.
    pub fn at(&self, prices: Vec<f64>) -> Self {
        let curves: Vec<Table> = self.rows.iter().map(|row| Table { x: self.prices.clone(), y: row.clone() }).collect();
        Self::of(self.times.clone(), &curves, prices)
    }

    /// At most `most` of the prices, and the sum of the squared errors from leaving the others out. The inner price
    /// whose loss adds the least error goes first.
    pub fn thinned_prices(&self, most: usize) -> (Vec<f64>, f64) {
        let error = |left: usize, right: usize| -> f64 {
            let share =
                |inner: usize| (self.prices[inner] - self.prices[left]) / (self.prices[right] - self.prices[left]);
            let of_row = |row: &Vec<f64>| -> f64 {
                let miss = |inner: usize| row[left] + share(inner) * (row[right] - row[left]) - row[inner];
                if row[left] == row[right] { 0.0 } else { (left + 1..right).map(|inner| miss(inner).powi(2)).sum() }
            };
            self.rows.iter().map(of_row).sum()
        };
        let added = |kept: &[usize], place: usize| match kept.get(place.wrapping_sub(1)..place + 2) {
            Some(&[left, own, right]) => error(left, right) - error(left, own) - error(own, right),
            _ => f64::INFINITY,
        };
        let mut kept: Vec<usize> = (0..self.prices.len()).collect();
        let mut costs: Vec<f64> = (0..kept.len()).map(|place| added(&kept, place)).collect();
        while kept.len() > most.max(2) {
            let inner = (1..kept.len() - 1).min_by(|&one, &other| costs[one].total_cmp(&costs[other]));
            let Some(place) = inner else { break };
            kept.remove(place);
            costs.remove(place);
            (costs[place - 1], costs[place]) = (added(&kept, place - 1), added(&kept, place));
        }
        let total = kept.windows(2).fold(0.0, |sum, pair| sum + error(pair[0], pair[1]));
        (kept.into_iter().map(|column| self.prices[column]).collect(), total)
    }

    pub fn as_value(&self) -> Value {
        let curve = |row: &Vec<f64>| Curve { reference: 0.0, x: self.prices.clone(), y: row.clone() };
        Value::Xyt(self.times.iter().copied().zip(self.rows.iter().map(curve)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fall_is_levelled_to_the_mean() {
        let (curve, falls) = rising(vec![(30.0, 40.0), (10.0, 0.0), (20.0, 60.0), (40.0, 80.0), (40.0, 100.0)]);
        assert_eq!((curve.x, curve.y, falls), (vec![10.0, 20.0, 30.0, 40.0], vec![0.0, 50.0, 50.0, 90.0], 40.0));
    }

    #[test]
    fn thinning_drops_what_a_straight_line_gives() {
        let rows = vec![vec![0.0, 10.0, 20.0, 20.0, 22.0]];
        let matrix = Matrix { times: vec![Time::default()], prices: vec![1.0, 2.0, 3.0, 4.0, 5.0], rows };
        assert_eq!(matrix.thinned_prices(4), (vec![1.0, 3.0, 4.0, 5.0], 0.0));
        // The line from 20 to 22 gives 21 where the bid is 20.
        assert_eq!(matrix.thinned_prices(3), (vec![1.0, 3.0, 5.0], 1.0));
    }
}
