//! Bid matrices: the best-profit curves of several steps, read at one short list of prices.

use crate::model::{Curve, Time, Value};

/// How the prices are chosen before they are thinned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Columns {
    /// The ticks on both sides of each of the curves' prices, so that a jump stays a jump.
    #[default]
    Ticks,
    Whole,
    Merged,
}

pub struct Matrix {
    pub prices: Vec<f64>,
    /// MW at each price.
    pub rows: Vec<(Time, Vec<f64>)>,
}

/// A step, and the curves of price by output whose outputs are to be added up.
pub type Row<'a> = (Time, Vec<&'a Curve>);

impl Matrix {
    pub fn new(rows: &[Row], columns: Columns, most: usize) -> Self {
        let prices = candidates(rows, columns);
        let column = |&price: &f64| -> Vec<f64> {
            rows.iter().map(|row| row.1.iter().fold(0.0, |sum, curve| sum + output(curve, price))).collect()
        };
        let volumes: Vec<Vec<f64>> = prices.iter().map(column).collect();
        let kept = thinned(&prices, &volumes, most);
        let row = |(index, row): (usize, &Row)| (row.0, kept.iter().map(|&column| volumes[column][index]).collect());
        Self {
            prices: kept.iter().map(|&column| prices[column]).collect(),
            rows: rows.iter().enumerate().map(row).collect(),
        }
    }

    /// Price by output, as the curves have it.
    pub fn value(&self) -> Value {
        let table = |(time, volumes): &(Time, Vec<f64>)| {
            (*time, Curve { reference: 0.0, x: volumes.clone(), y: self.prices.clone() })
        };
        Value::Xyt(self.rows.iter().map(table).collect())
    }
}

/// Prices that differ by less are the same.
const ROUNDING: f64 = 1e-6;

/// The most that a curve offers at a price. It is level beyond its ends.
fn output(curve: &Curve, price: f64) -> f64 {
    let above = curve.y.partition_point(|&asked| asked <= price + ROUNDING);
    if above == 0 || above == curve.x.len() {
        return curve.x.get(above.saturating_sub(1)).copied().unwrap_or(0.0);
    }
    let share = (price - curve.y[above - 1]).max(0.0) / (curve.y[above] - curve.y[above - 1]);
    curve.x[above - 1] + share * (curve.x[above] - curve.x[above - 1])
}

fn candidates(rows: &[Row], columns: Columns) -> Vec<f64> {
    const MOST_CELLS: usize = 20_000_000;
    let most = (MOST_CELLS / rows.len().max(1)).clamp(100, 10_000);
    let asked = || rows.iter().flat_map(|row| &row.1).flat_map(|curve| &curve.y).filter(|price| price.is_finite());
    // In hundredths, so that the prices come out round.
    let mut tick = if columns == Columns::Whole { 100.0 } else { 1.0 };
    loop {
        let ticks = asked().map(|price| ((price - ROUNDING) * 100.0 / tick).ceil());
        let mut ticks: Vec<f64> = ticks.flat_map(|above| [above - 1.0, above]).collect();
        ticks.sort_by(f64::total_cmp);
        ticks.dedup();
        // The whole prices between these lie on straight lines, so thinning would drop them first.
        if ticks.len() <= most {
            let mut prices: Vec<f64> = ticks.iter().map(|ticks| ticks * tick / 100.0 + 0.0).collect();
            if let (Columns::Merged, Some(&last)) = (columns, prices.last()) {
                prices.dedup_by(|next, kept| *next - *kept < 1.0 - ROUNDING);
                // The last column must hold all that is offered.
                prices.truncate((prices.len() - 1).max(1));
                prices.push(last);
            }
            return prices;
        }
        tick *= 2.0;
    }
}

/// Drops, again and again, the inner column that its neighbours give with the least squared error over price.
fn thinned(prices: &[f64], volumes: &[Vec<f64>], most: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..prices.len()).collect();
    let loss = |kept: &[usize], place: usize| {
        if place == 0 || place + 1 == kept.len() {
            return f64::INFINITY;
        }
        let [left, own, right] = [kept[place - 1], kept[place], kept[place + 1]];
        let (width, share) =
            (prices[right] - prices[left], (prices[own] - prices[left]) / (prices[right] - prices[left]));
        let error =
            |row: usize| volumes[own][row] - volumes[left][row] - share * (volumes[right][row] - volumes[left][row]);
        (0..volumes[own].len()).map(|row| error(row).powi(2)).sum::<f64>() * width
    };
    let mut losses: Vec<f64> = (0..kept.len()).map(|place| loss(&kept, place)).collect();
    while kept.len() > most.max(2) {
        let least =
            (2..kept.len() - 1).fold(1, |least, place| if losses[place] < losses[least] { place } else { least });
        kept.remove(least);
        losses.remove(least);
        (losses[least - 1], losses[least]) = (loss(&kept, least - 1), loss(&kept, least));
    }
    kept
}
