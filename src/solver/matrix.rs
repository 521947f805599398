//! Part of a problem in the column-wise arrays that Clp and CBC load.

use std::ffi::c_int;

use super::Problem;

/// A problem's entries by column.
pub(super) struct ByColumn {
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl ByColumn {
    pub fn new(problem: &Problem) -> Self {
        let mut starts = vec![0; problem.columns.len() + 1];
        for (column, _) in &problem.entries {
            starts[column.0 + 1] += 1;
        }
        for column in 0..problem.columns.len() {
            starts[column + 1] += starts[column];
        }
        let mut next = starts.clone();
        let mut entries = vec![(0, 0.0); problem.entries.len()];
        for row in 0..problem.rows.len() {
            for &(column, factor) in problem.entries_of(row) {
                entries[next[column.0]] = (row, factor);
                next[column.0] += 1;
            }
        }
        Self { starts, entries }
    }

    pub fn of(&self, column: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }
}

pub(super) struct Matrix {
    pub starts: Vec<c_int>,
    pub indices: Vec<c_int>,
    pub values: Vec<f64>,
    pub column_lower: Vec<f64>,
    pub column_upper: Vec<f64>,
    pub costs: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    /// Where each of the problem's rows went.
    places: Vec<Option<usize>>,
}

/// The solvers take the largest finite number as infinity.
fn finite(bound: f64) -> f64 {
    bound.clamp(f64::MIN, f64::MAX)
}

impl Matrix {
    /// The given rows of a problem, as yet with no columns.
    pub fn with_rows(problem: &Problem, rows: &[usize]) -> Self {
        let mut matrix = Self {
            starts: vec![0],
            indices: Vec::new(),
            values: Vec::new(),
            column_lower: Vec::new(),
            column_upper: Vec::new(),
            costs: Vec::new(),
            row_lower: Vec::new(),
            row_upper: Vec::new(),
            places: vec![None; problem.rows.len()],
        };
        for &row in rows {
            matrix.places[row] = Some(matrix.push_row(problem.rows[row].lower, problem.rows[row].upper));
        }
        matrix
    }

    pub fn push_row(&mut self, lower: f64, upper: f64) -> usize {
        self.row_lower.push(finite(lower));
        self.row_upper.push(finite(upper));
        self.row_lower.len() - 1
    }

    /// Adds a column with `entries` in the problem's rows and perhaps one `extra` in a row of this matrix.
    pub fn push_column(
        &mut self,
        (lower, upper, cost): (f64, f64, f64),
        entries: &[(usize, f64)],
        extra: Option<(usize, f64)>,
    ) -> usize {
        let kept = entries.iter().filter_map(|&(row, factor)| Some((self.places[row]?, factor)));
        for (row, factor) in kept.chain(extra) {
            self.indices.push(row as c_int);
            self.values.push(factor);
        }
        self.starts.push(self.indices.len() as c_int);
        self.column_lower.push(finite(lower));
        self.column_upper.push(finite(upper));
        self.costs.push(cost);
        self.costs.len() - 1
    }

    /// The solvers abort the process on a cost or an entry that is not an ordinary number.
    pub fn is_sane(&self) -> bool {
        const LARGEST: f64 = 1e20;
        let lower = self.column_lower.iter().chain(&self.row_lower);
        let upper = self.column_upper.iter().chain(&self.row_upper);
        self.costs.iter().chain(&self.values).all(|number| number.abs() < LARGEST)
            && lower.zip(upper).all(|(&lower, &upper)| lower < LARGEST && upper > -LARGEST)
    }
}
