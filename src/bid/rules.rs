//! What an exchange accepts as a curve order, and the check of a finished file against that.

use super::Day;
use crate::diagnostic::Diagnostic;
use crate::model::Model;

/// Prices and volumes are written with at most so many decimals.
const MOST_DECIMALS: usize = 6;
/// Beyond this many ticks or lots, a multiple could not be told from its neighbours.
const MOST_MULTIPLES: f64 = 1e10;

#[derive(Clone, Copy, Debug)]
pub struct Exchange {
    pub min_price: f64,
    pub max_price: f64,
    pub tick: f64,
    /// MW.
    pub lot: f64,
    pub max_points: usize,
}

fn is_multiple(number: f64, of: f64) -> bool {
    let count = number / of;
    count.abs() < MOST_MULTIPLES && (count - count.round()).abs() < 1e-5
}

fn decimals(unit: f64) -> Option<usize> {
    (0..=MOST_DECIMALS).find(|&count| format!("{unit:.count$}").parse() == Ok(unit))
}

/// The nearest multiple of `unit`, as text and so free of binary noise.
fn rounded(number: f64, unit: f64) -> String {
    format!("{:.*}", decimals(unit).unwrap_or(MOST_DECIMALS), (number / unit).round() * unit + 0.0)
}

impl Exchange {
    /// Whether any order can meet these rules.
    pub fn validate(&self) -> Result<(), Diagnostic> {
        let fail = |text: String| Err(Diagnostic::error(text));
        for (flag, unit) in [("--tick", self.tick), ("--lot", self.lot)] {
            if !(unit > 0.0 && unit.is_finite() && decimals(unit).is_some()) {
                return fail(format!(
                    "{flag} is {unit}; expected a number above 0 with at most {MOST_DECIMALS} decimals"
                ));
            }
        }
        for (flag, price) in [("--min-price", self.min_price), ("--max-price", self.max_price)] {
            if !is_multiple(price, self.tick) {
                return fail(format!("{flag} is {price}; expected a multiple of the tick, {}", self.tick));
            }
        }
        match (self.min_price < self.max_price, self.max_points) {
            (false, _) => fail(format!("--min-price is {}; expected less than --max-price", self.min_price)),
            (_, 0 | 1) => fail("--max-points must be at least 2, for the two price limits".to_owned()),
            _ => Ok(()),
        }
    }

    pub fn price_text(&self, price: f64) -> String {
        rounded(price, self.tick)
    }

    pub fn volume_text(&self, volume: f64) -> String {
        rounded(volume, self.lot)
    }

    pub fn on_tick(&self, price: f64) -> f64 {
        self.price_text(price).parse().unwrap_or(price)
    }

    pub fn in_lots(&self, volume: f64) -> f64 {
        self.volume_text(volume).parse().unwrap_or(volume)
    }

    pub fn allows(&self, price: f64) -> bool {
        (self.min_price..=self.max_price).contains(&price)
    }

    /// Reads an order file as the exchange would, and returns the first rule that it breaks.
    pub fn check(&self, text: &str, model: &Model, day: &Day) -> Result<(), String> {
        let rows = csv::Reader::from_reader(text.as_bytes()).into_records().collect::<Result<Vec<_>, _>>();
        let rows = rows.map_err(|error| error.to_string())?;
        let curves: Vec<_> = rows.chunk_by(|one, next| one.get(0) == next.get(0)).collect();
        if curves.len() != day.periods.len() {
            return Err(format!("it has {} curves for {} periods", curves.len(), day.periods.len()));
        }
        for (curve, (period, _)) in curves.into_iter().zip(&day.periods) {
            let [start, end] = [period.start, period.end].map(|time| model.stamp(time).to_string());
            let point = |row: &csv::StringRecord| {
                (row.get(0) == Some(&start) && row.get(1) == Some(&end)).then_some(())?;
                Some((row.get(2)?.parse().ok()?, row.get(3)?.parse().ok()?))
            };
            let points: Option<Vec<(f64, f64)>> = curve.iter().map(point).collect();
            if let Some(fault) = points.map_or(Some("has a row that is not its own"), |points| self.fault(&points)) {
                return Err(format!("the curve for {start} {fault}"));
            }
        }
        Ok(())
    }

    /// Sales are negative, so the volume may only fall.
    fn fault(&self, points: &[(f64, f64)]) -> Option<&'static str> {
        let ends = points.first().zip(points.last()).map(|(first, last)| (first.0, last.0));
        let faults = [
            (ends != Some((self.min_price, self.max_price)), "does not run from one price limit to the other"),
            (points.len() > self.max_points, "has too many points"),
            (points.iter().any(|point| !is_multiple(point.0, self.tick)), "has a price between two ticks"),
            (points.iter().any(|point| !is_multiple(point.1, self.lot)), "has a volume that is not whole lots"),
            (points.windows(2).any(|pair| pair[0].0 >= pair[1].0), "has prices that do not rise"),
            (points.windows(2).any(|pair| pair[0].1 < pair[1].1), "sells less at a higher price"),
        ];
        faults.into_iter().find_map(|(is_broken, fault)| is_broken.then_some(fault))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_checked() {
        let exchange = Exchange { min_price: -5.0, max_price: 90.0, tick: 0.5, lot: 0.1, max_points: 4 };
        let fault = |inner: &[(f64, f64)]| exchange.fault(&[&[(-5.0, 0.0)], inner, &[(90.0, -7.3)]].concat());
        assert_eq!(fault(&[(20.5, -0.3), (21.0, -7.3)]), None);
        assert_eq!(fault(&[(1.0, 0.0), (2.0, 0.0), (3.0, 0.0)]), Some("has too many points"));
        assert_eq!(fault(&[(20.25, 0.0)]), Some("has a price between two ticks"));
        assert_eq!(fault(&[(20.0, -0.25)]), Some("has a volume that is not whole lots"));
        assert_eq!(fault(&[(20.0, 0.0), (20.0, -1.0)]), Some("has prices that do not rise"));
        assert_eq!(fault(&[(20.0, -8.0)]), Some("sells less at a higher price"));
        assert_eq!(exchange.fault(&[(0.0, 0.0), (90.0, 0.0)]), Some("does not run from one price limit to the other"));
    }
}
