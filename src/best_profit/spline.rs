//! Piecewise cubic functions. A marginal cost is a slope, so straight pieces would give it steps.

use crate::physics::Table;

pub struct Spline {
    table: Table,
    slopes: Vec<f64>,
}

impl Spline {
    /// The curve with a given slope at each point.
    pub fn with_slopes(table: Table, slopes: Vec<f64>) -> Self {
        Self { table, slopes }
    }

    /// The smooth curve that does not bend at its two ends.
    pub fn natural(table: &Table) -> Self {
        let size = table.x.len();
        let (mut diagonal, mut beside, mut slopes) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
        for (piece, ends) in table.x.windows(2).enumerate() {
            beside[piece] = 1.0 / (ends[1] - ends[0]);
            for end in [piece, piece + 1] {
                diagonal[end] += 2.0 * beside[piece];
                slopes[end] += 3.0 * (table.y[piece + 1] - table.y[piece]) * beside[piece].powi(2);
            }
        }
        for row in 1..size {
            let factor = beside[row - 1] / diagonal[row - 1];
            diagonal[row] -= factor * beside[row - 1];
            slopes[row] -= factor * slopes[row - 1];
        }
        for row in (0..size).rev().filter(|_| size > 1) {
            slopes[row] = (slopes[row] - beside[row] * slopes.get(row + 1).unwrap_or(&0.0)) / diagonal[row];
        }
        Self { table: table.clone(), slopes }
    }

    pub fn range(&self) -> [f64; 2] {
        [self.table.first_x(), self.table.last_x()]
    }

    /// The value and its first two derivatives. The end values hold outside the table.
    pub fn at(&self, x: f64) -> [f64; 3] {
        const ROUNDING: f64 = 1e-6;
        let Table { x: knots, y: values } = &self.table;
        let last = knots.len() - 1;
        if last == 0 || x < knots[0] - ROUNDING {
            return [values[0], 0.0, 0.0];
        } else if x > knots[last] + ROUNDING {
            return [values[last], 0.0, 0.0];
        }
        let piece = knots[1..last].partition_point(|&knot| knot <= x);
        let (width, along) = (knots[piece + 1] - knots[piece], x - knots[piece]);
        let (chord, start, end) =
            ((values[piece + 1] - values[piece]) / width, self.slopes[piece], self.slopes[piece + 1]);
        let (square, cube) = ((3.0 * chord - 2.0 * start - end) / width, (start + end - 2.0 * chord) / (width * width));
        [
            values[piece] + along * (start + along * (square + along * cube)),
            start + along * (2.0 * square + 3.0 * along * cube),
            2.0 * square + 6.0 * along * cube,
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_natural_spline_over_a_peak_is_the_textbook_cubic() {
        // On the first piece it is 1.5 x - 0.5 x^3.
        let spline = Spline::natural(&Table { x: vec![0.0, 1.0, 2.0], y: vec![0.0, 1.0, 0.0] });
        for (x, expected) in [(0.0, [0.0, 1.5, 0.0]), (0.5, [0.6875, 1.125, -1.5]), (1.5, [0.6875, -1.125, -1.5])] {
            assert!(spline.at(x).iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-12), "{x}");
        }
        assert_eq!(spline.at(3.0), [0.0; 3]);
    }
}
