//! The small dense systems of one tunnel network.

/// Diagonally dominant by columns, as the conductances of a network are, so it needs no pivoting.
pub struct LinearSystem {
    size: usize,
    entries: Vec<f64>,
}

impl LinearSystem {
    pub fn new(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[row * self.size + column] += value;
    }

    /// The sum of a row's entries, without their signs.
    pub fn row_size(&self, row: usize) -> f64 {
        self.entries[row * self.size..][..self.size].iter().map(|entry| entry.abs()).sum()
    }

    fn diagonal(&self, row: usize) -> f64 {
        self.entries[row * self.size + row]
    }

    pub fn solve(mut self, mut right: Vec<f64>) -> Vec<f64> {
        // A trace of leakage gives a node that is shut off on all sides a defined pressure.
        const LEAK: f64 = 1e-9;
        let size = self.size;
        for row in 0..size {
            self.add(row, row, LEAK + self.diagonal(row) * 1e-14);
        }
        for pivot in 0..size {
            for row in pivot + 1..size {
                let factor = self.entries[row * size + pivot] / self.diagonal(pivot);
                if factor != 0.0 {
                    for column in pivot..size {
                        self.entries[row * size + column] -= factor * self.entries[pivot * size + column];
                    }
                    right[row] -= factor * right[pivot];
                }
            }
        }
        for row in (0..size).rev() {
            let known: f64 = (row + 1..size).map(|column| self.entries[row * size + column] * right[column]).sum();
            right[row] = (right[row] - known) / self.diagonal(row);
        }
        right
    }
}
