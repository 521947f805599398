//! Piecewise-linear functions of one and two variables, and the root of a monotone function.

/// At least one point, with `x` strictly rising.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Table {
    #[inline]
    pub fn first_x(&self) -> f64 {
        self.x[0]
    }

    #[inline]
    pub fn last_x(&self) -> f64 {
        self.x[self.x.len() - 1]
    }

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.x.iter().copied().zip(self.y.iter().copied())
    }

    /// The value, with the end values holding outside the table.
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        self.at_with_slope(x).0
    }

    /// [`Self::at`] and its slope; at a point, the one to its right.
    #[inline]
    pub fn at_with_slope(&self, x: f64) -> (f64, f64) {
        let last = self.x.len() - 1;
        if x < self.x[0] {
            (self.y[0], 0.0)
        } else if x >= self.x[last] {
            (self.y[last], 0.0)
        } else {
            let (start, slope) = self.segment(x);
            (self.y[start] + slope * (x - self.x[start]), slope)
        }
    }

    /// The value, with the end segments continued outside the table.
    pub fn extended(&self, x: f64) -> f64 {
        let (start, slope) = self.segment(x);
        self.y[start] + slope * (x - self.x[start])
    }

    /// The slope of [`Self::extended`]; at a point, the one to its right.
    pub fn slope(&self, x: f64) -> f64 {
        self.segment(x).1
    }

    /// The inverse of a table whose `y` rises strictly.
    pub fn inverse(&self) -> Self {
        Self { x: self.y.clone(), y: self.x.clone() }
    }

    #[inline]
    fn segment(&self, x: f64) -> (usize, f64) {
        if self.x.len() == 1 {
            return (0, 0.0);
        }
        // Most tables are short, and neighbouring calls fall in the same segment, so a scan predicts well.
        let inner = &self.x[1..self.x.len() - 1];
        let end = 1 + if inner.len() <= 16 {
            inner.iter().take_while(|&&point| point <= x).count()
        } else {
            inner.partition_point(|&point| point <= x)
        };
        (end - 1, (self.y[end] - self.y[end - 1]) / (self.x[end] - self.x[end - 1]))
    }
}

/// Tables for rising values of a second variable: linear between them, the nearest one outside.
#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    pub references: Vec<f64>,
    pub tables: Vec<Table>,
}

impl Family {
    /// Interpolates any reading of the tables.
    #[inline]
    pub fn blend(&self, reference: f64, read: impl Fn(&Table) -> f64) -> f64 {
        let (below, share) = between(&self.references, reference);
        let value = read(&self.tables[below]);
        if share > 0.0 { value + share * (read(&self.tables[below + 1]) - value) } else { value }
    }

    pub fn nearest(&self, reference: f64) -> &Table {
        let (below, share) = between(&self.references, reference);
        &self.tables[below + usize::from(share > 0.5)]
    }
}

/// The last of the rising `references` not above `value`, and the share of the way to the next one.
#[inline]
pub(super) fn between(references: &[f64], value: f64) -> (usize, f64) {
    match references.partition_point(|&reference| reference <= value) {
        0 => (0, 0.0),
        above if above == references.len() => (above - 1, 0.0),
        above => (above - 1, (value - references[above - 1]) / (references[above] - references[above - 1])),
    }
}

/// Where `function` is within `tolerance` of zero, between two (x, value) points of opposite sign.
pub fn root(mut function: impl FnMut(f64) -> f64, mut one: (f64, f64), mut other: (f64, f64), tolerance: f64) -> f64 {
    const ROUNDS: usize = 200;
    const SECANT_ROUNDS: usize = 8;
    for round in 0..ROUNDS {
        // The Illinois method, with every other round a bisection once a kink has slowed it.
        let secant = other.0 - other.1 * (other.0 - one.0) / (other.1 - one.1);
        let bisect = !secant.is_finite() || (round >= SECANT_ROUNDS && round % 2 == 0);
        let x = if bisect { (one.0 + other.0) / 2.0 } else { secant };
        let value = function(x);
        if value.abs() <= tolerance || (one.0 - other.0).abs() <= 4.0 * f64::EPSILON * x.abs() {
            return x;
        }
        if (value > 0.0) == (other.1 > 0.0) {
            one.1 /= 2.0;
        } else {
            one = other;
        }
        other = (x, value);
    }
    other.0
}
