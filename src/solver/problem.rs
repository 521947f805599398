//! The problem as its builder states it, row by row.

use std::ops::Range;

use crate::model::ObjectId;

/// Names a row or column. It is stable between iterations, so that a basis carries over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub family: &'static str,
    pub object: ObjectId,
    pub step: u32,
    pub index: u32,
}

impl Label {
    pub fn new(family: &'static str, object: ObjectId, step: usize) -> Self {
        Self { family, object, step: step as u32, index: 0 }
    }

    pub fn numbered(self, index: usize) -> Self {
        Self { index: index as u32, ..self }
    }

    pub fn renamed(self, family: &'static str) -> Self {
        Self { family, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row(pub(super) usize);

/// A row, with the columns that take what it falls short by and what it exceeds by.
#[derive(Clone, Copy, Debug)]
pub struct Elastic {
    pub row: Row,
    pub slacks: [Option<Column>; 2],
}

/// A constant plus a weighted sum of columns. A column may occur several times.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub constant: f64,
    pub terms: Vec<(Column, f64)>,
}

impl Linear {
    pub fn add(&mut self, column: Column, factor: f64) {
        if factor != 0.0 {
            self.terms.push((column, factor));
        }
    }

    pub fn add_scaled(&mut self, other: &Self, factor: f64) {
        if factor != 0.0 {
            self.constant += other.constant * factor;
            self.terms.extend(other.terms.iter().map(|&(column, weight)| (column, weight * factor)));
        }
    }
}

impl From<f64> for Linear {
    fn from(constant: f64) -> Self {
        Self { constant, terms: Vec::new() }
    }
}

impl From<Column> for Linear {
    fn from(column: Column) -> Self {
        Self { constant: 0.0, terms: vec![(column, 1.0)] }
    }
}

/// Weights that sum to one, all of which must lie in one option.
#[derive(Clone, Debug)]
pub struct Choice {
    pub label: Label,
    pub(super) options: Vec<Range<usize>>,
    /// The user asked for binaries here. Other choices are rounded, but not searched to a proven gap.
    pub binary: bool,
    /// The other options reach down to the first, so a share of one of them is a part load, not half a start.
    pub(super) from_zero: bool,
}

impl Choice {
    pub fn columns(&self, option: usize) -> impl Iterator<Item = Column> + use<> {
        self.options[option].clone().map(Column)
    }
}

#[derive(Clone, Debug)]
pub(super) struct ColumnData {
    pub label: Label,
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
    /// Left out until its reduced cost calls for it.
    pub lazy: bool,
}

#[derive(Clone, Debug)]
pub(super) struct RowData {
    pub label: Label,
    pub lower: f64,
    pub upper: f64,
    pub entries: Range<usize>,
    /// Left out until a row of the same family, object and index is broken.
    pub lazy: bool,
}

#[derive(Debug, Default)]
pub struct Problem {
    pub(super) columns: Vec<ColumnData>,
    pub(super) rows: Vec<RowData>,
    pub(super) entries: Vec<(Column, f64)>,
    pub(super) choices: Vec<Choice>,
    pub(super) constant: f64,
    pub(super) pivots: Vec<(Row, Column)>,
    /// A gain smaller than this, at the present solution, is not worth bringing in more columns for.
    pub precision: Linear,
    /// The cost of broken limits. A rounding that raises it is worth taking back.
    pub breach: Linear,
}

impl Problem {
    pub fn column(&mut self, label: Label, lower: f64, upper: f64, cost: f64) -> Column {
        self.columns.push(ColumnData { label, lower, upper, cost, lazy: false });
        Column(self.columns.len() - 1)
    }

    /// A column from zero up, such as the amount by which a limit is broken.
    pub fn slack(&mut self, label: Label, cost: f64) -> Column {
        self.column(label, 0.0, f64::INFINITY, cost)
    }

    pub fn add_cost(&mut self, amount: &Linear, price: f64) {
        self.constant += amount.constant * price;
        for &(column, factor) in &amount.terms {
            self.columns[column.0].cost += factor * price;
        }
    }

    pub fn row(&mut self, label: Label, lower: f64, mut sum: Linear, upper: f64) -> Row {
        const NEGLIGIBLE: f64 = 1e-11;
        sum.terms.sort_by_key(|&(column, _)| column);
        let start = self.entries.len();
        for same in sum.terms.chunk_by(|one, other| one.0 == other.0) {
            let factor: f64 = same.iter().map(|term| term.1).sum();
            if factor.abs() > NEGLIGIBLE {
                self.entries.push((same[0].0, factor));
            }
        }
        let (lower, upper) = (lower - sum.constant, upper - sum.constant);
        self.rows.push(RowData { label, lower, upper, entries: start..self.entries.len(), lazy: false });
        Row(self.rows.len() - 1)
    }

    /// A row that may be broken, at one cost below its lower bound and another above its upper bound.
    /// A side with an infinite cost cannot be broken.
    pub fn elastic_row(&mut self, label: Label, lower: f64, mut sum: Linear, upper: f64, costs: [f64; 2]) -> Elastic {
        let slacks = [(0, lower, 1.0), (1, upper, -1.0)].map(|(side, bound, sign)| {
            let label = label.numbered(2 * label.index as usize + side);
            let slack = (bound.is_finite() && costs[side].is_finite()).then(|| self.slack(label, costs[side]))?;
            sum.add(slack, sign);
            Some(slack)
        });
        Elastic { row: self.row(label, lower, sum, upper), slacks }
    }

    /// Marks a row that seldom binds.
    pub fn make_lazy(&mut self, row: Row) {
        self.rows[row.0].lazy = true;
    }

    /// Suggests a column for the first basis, in place of the row's own slack.
    pub fn pivot(&mut self, row: Row, column: Column) {
        self.pivots.push((row, column));
    }

    /// Adds a choice. Each option has a number that is stable between iterations, and a count of weights.
    pub fn choice(&mut self, label: Label, options: &[(usize, usize)], binary: bool) -> (Choice, Row) {
        // Labels hold the choice's index, the option's number and the weight's place in one number.
        const PLACES: usize = 100;
        const OPTIONS: usize = 1000;
        let first = self.columns.len();
        let mut ranges = Vec::with_capacity(options.len());
        for &(number, weights) in options {
            let start = self.columns.len();
            for place in 0..weights {
                let label = label.numbered((label.index as usize * OPTIONS + number) * PLACES + place);
                // The first option alone keeps the choice feasible; the rest come in when they pay.
                self.columns.push(ColumnData { label, lower: 0.0, upper: 1.0, cost: 0.0, lazy: !ranges.is_empty() });
            }
            ranges.push(start..self.columns.len());
        }
        let terms = (first..self.columns.len()).map(|column| (Column(column), 1.0)).collect();
        let row = self.row(label, 1.0, Linear { constant: 0.0, terms }, 1.0);
        self.pivot(row, Column(first));
        let choice = Choice { label, options: ranges, binary, from_zero: false };
        self.choices.push(choice.clone());
        (choice, row)
    }

    /// Marks the choice that was added last as one whose options reach down to the first.
    pub fn mark_from_zero(&mut self) {
        if let Some(choice) = self.choices.last_mut() {
            choice.from_zero = true;
        }
    }

    pub fn upper(&self, column: Column) -> f64 {
        self.columns[column.0].upper
    }

    pub fn has_choices(&self) -> bool {
        self.choices.iter().any(|choice| choice.options.len() > 1)
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn element_count(&self) -> usize {
        self.entries.len()
    }

    pub fn binary_count(&self) -> usize {
        self.choices.iter().filter(|choice| choice.binary).map(|choice| choice.options.len() - 1).sum()
    }

    pub(super) fn entries_of(&self, row: usize) -> &[(Column, f64)] {
        &self.entries[self.rows[row].entries.clone()]
    }
}
