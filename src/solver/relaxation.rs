//! The LP relaxation, solved on a working set that grows until nothing outside it matters.
//!
//! Most operating points never pay and most limits never bind, so Clp sees a small part of the problem.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clp::{self, AT_LOWER, AT_UPPER, BASIC};
use super::matrix::{ByColumn, Matrix};
use super::{Choice, Column, Control, Failure, Label, Linear, Method, Problem, Row};

/// A reduced cost must fall below minus this to bring a column in.
const WORTH_ADDING: f64 = 1e-4;
const BROKEN: f64 = 1e-7;

#[derive(Clone, Debug)]
pub struct Solution {
    pub objective: f64,
    /// No columns outside the working set could take the objective below this.
    pub(super) bound: f64,
    pub(super) values: Vec<f64>,
    duals: Vec<f64>,
    /// For the columns of choices only.
    pub(super) reduced_costs: Vec<f64>,
}

impl Solution {
    pub fn value(&self, column: Column) -> f64 {
        self.values[column.0]
    }

    pub fn of(&self, sum: &Linear) -> f64 {
        sum.constant + sum.terms.iter().map(|&(column, factor)| self.value(column) * factor).sum::<f64>()
    }

    /// The change in cost per unit rise of the row's bound.
    pub fn dual(&self, row: Row) -> f64 {
        self.duals[row.0]
    }

    /// The option that holds the most weight, and that weight.
    pub fn leading(&self, choice: &Choice) -> (usize, f64) {
        self.leading_among(choice, |_| true)
    }

    pub(super) fn leading_among(&self, choice: &Choice, counts: impl Fn(usize) -> bool) -> (usize, f64) {
        let weights = choice.options.iter().map(|option| self.values[option.clone()].iter().sum::<f64>());
        weights
            .enumerate()
            .filter(|&(option, _)| counts(option))
            .fold((0, -1.0), |best, next| if next.1 > best.1 { next } else { best })
    }
}

/// The basis and working set of one problem, by label, to start a similar one.
#[derive(Clone, Debug, Default)]
pub struct WarmStart {
    columns: FxHashMap<Label, u8>,
    /// With its dual.
    rows: FxHashMap<Label, (u8, f64)>,
    /// The lazy families that were called for.
    families: FxHashSet<Label>,
}

fn family(label: Label) -> Label {
    Label { step: 0, ..label }
}

impl WarmStart {
    /// The same duals, with some columns taken out of the basis and back to their lower bounds.
    pub fn without(mut self, is_dropped: impl Fn(Label) -> bool) -> Self {
        self.columns.retain(|&label, _| !is_dropped(label));
        self
    }
}

pub struct Relaxation<'a> {
    pub(super) problem: &'a Problem,
    pub(super) by_column: ByColumn,
    /// The basis code of each column and row in the working set.
    pub(super) columns: Vec<Option<u8>>,
    pub(super) rows: Vec<Option<u8>>,
    /// The option to which each choice is held.
    pub(super) picks: Vec<Option<usize>>,
    /// For each choice, the options that it may not take while it is not held.
    forbidden: Vec<Vec<usize>>,
    /// By row: an estimate of an equation's dual. Clp gets the costs net of these, which is the same problem; but
    /// where it has to mend a basis with the row's slack, the dual is then the estimate and not zero.
    shifts: Vec<f64>,
    cold: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem, warm: &WarmStart) -> Self {
        let column = |data: &super::problem::ColumnData| {
            warm.columns.get(&data.label).copied().or((!data.lazy).then_some(AT_LOWER))
        };
        let row = |data: &super::problem::RowData| {
            warm.rows
                .get(&data.label)
                .map(|known| known.0)
                .or_else(|| (!data.lazy || warm.families.contains(&family(data.label))).then_some(BASIC))
        };
        let mut columns: Vec<_> = problem.columns.iter().map(column).collect();
        let mut rows: Vec<_> = problem.rows.iter().map(row).collect();
        for &(row, column) in &problem.pivots {
            if !warm.rows.contains_key(&problem.rows[row.0].label) && columns[column.0] != Some(BASIC) {
                (rows[row.0], columns[column.0]) = (Some(AT_LOWER), Some(BASIC));
            }
        }
        let picks = vec![None; problem.choices.len()];
        let shift = |data: &super::problem::RowData| {
            warm.rows.get(&data.label).filter(|_| data.lower == data.upper).map_or(0.0, |known| known.1)
        };
        let shifts = problem.rows.iter().map(shift).collect();
        Self {
            problem,
            by_column: ByColumn::new(problem),
            columns,
            rows,
            forbidden: vec![Vec::new(); picks.len()],
            picks,
            shifts,
            cold: warm.rows.is_empty(),
        }
    }

    pub fn warm_start(&self, solution: &Solution) -> WarmStart {
        let columns = self.problem.columns.iter().zip(&self.columns);
        let rows = self.problem.rows.iter().zip(&self.rows).zip(&solution.duals);
        let called = rows.clone().filter(|((data, code), _)| data.lazy && code.is_some());
        WarmStart {
            families: called.map(|((data, _), _)| family(data.label)).collect(),
            columns: columns
                .filter_map(|(data, &code)| Some((data.label, code.filter(|&code| code != AT_LOWER)?)))
                .collect(),
            rows: rows.filter_map(|((data, &code), &dual)| Some((data.label, (code?, dual)))).collect(),
        }
    }

    pub fn solve(&mut self, control: &Control) -> Result<Solution, Failure> {
        let mut method = if std::mem::take(&mut self.cold) { control.method } else { Method::Dual };
        loop {
            let mut solution = self.solve_working_set(method, control)?;
            if !self.add_broken_rows(&solution) {
                let added = self.add_paying_columns(&mut solution);
                if !added || solution.objective - solution.bound < solution.of(&self.problem.precision) {
                    return Ok(solution);
                }
            }
            method = Method::Dual;
        }
    }

    /// Holds a choice to one option, or lets it go.
    pub(super) fn pick(&mut self, choice: usize, option: Option<usize>) {
        self.picks[choice] = option;
        let allowed = (0..self.problem.choices[choice].options.len()).find(|&option| self.allows(choice, option));
        let columns = self.problem.choices[choice].options[allowed.unwrap_or(0)].clone();
        if self.columns[columns.clone()].iter().all(Option::is_none) {
            self.columns[columns].fill(Some(AT_LOWER));
        }
    }

    /// Takes an option from a choice and lets the choice go, unless the option is its last.
    pub(super) fn forbid(&mut self, choice: usize, option: usize) {
        let is_last = self.forbidden[choice].len() + 1 >= self.problem.choices[choice].options.len();
        self.forbidden[choice].extend((!is_last).then_some(option));
        self.pick(choice, is_last.then_some(option));
    }

    /// Lets every choice take any option again.
    pub(super) fn release(&mut self) {
        self.forbidden.iter_mut().for_each(Vec::clear);
        (0..self.picks.len()).for_each(|choice| self.pick(choice, None));
    }

    fn allows(&self, choice: usize, option: usize) -> bool {
        self.picks[choice].map_or_else(|| !self.forbidden[choice].contains(&option), |pick| pick == option)
    }

    fn reduced_cost(&self, solution: &Solution, column: usize) -> f64 {
        let priced: f64 = self.by_column.of(column).iter().map(|&(row, factor)| solution.duals[row] * factor).sum();
        self.problem.columns[column].cost - priced
    }

    /// The least reduced cost among a choice's columns outside one option, against the least inside it.
    pub(super) fn best_alternative(&self, solution: &Solution, choice: usize, option: usize) -> f64 {
        let options = self.problem.choices[choice].options.iter().enumerate();
        let least = |inside: bool| {
            let columns =
                options.clone().filter(|other| (other.0 == option) == inside).flat_map(|other| other.1.clone());
            columns.map(|column| self.reduced_cost(solution, column)).fold(f64::MAX, f64::min)
        };
        least(false) - least(true)
    }

    pub(super) fn working_rows(&self) -> Vec<usize> {
        (0..self.rows.len()).filter(|&row| self.rows[row].is_some()).collect()
    }

    fn barred_columns(&self) -> Vec<bool> {
        let mut barred = vec![false; self.columns.len()];
        for (index, choice) in self.problem.choices.iter().enumerate() {
            for (option, columns) in choice.options.iter().enumerate() {
                barred[columns.clone()].fill(!self.allows(index, option));
            }
        }
        barred
    }

    fn solve_working_set(&mut self, method: Method, control: &Control) -> Result<Solution, Failure> {
        let problem = self.problem;
        let rows = self.working_rows();
        let barred = self.barred_columns();
        let mut matrix = Matrix::with_rows(problem, &rows);
        let (mut columns, mut basis) = (Vec::new(), Vec::new());
        for (column, data) in problem.columns.iter().enumerate() {
            let Some(code) = self.columns[column] else { continue };
            let entries = self.by_column.of(column);
            let idle =
                data.lower == 0.0 && data.cost >= 0.0 && entries.iter().all(|entry| self.rows[entry.0].is_none());
            // A barred column stays while it is basic, so that the basis stays whole.
            if idle || (barred[column] && code != BASIC) {
                continue;
            }
            let cost = data.cost - entries.iter().map(|&(row, factor)| self.shifts[row] * factor).sum::<f64>();
            matrix.push_column((data.lower, if barred[column] { 0.0 } else { data.upper }, cost), entries, None);
            columns.push(column);
            basis.push(if code == AT_UPPER && data.upper.is_infinite() { AT_LOWER } else { code });
        }
        basis.extend(rows.iter().filter_map(|&row| self.rows[row]));
        let answer = clp::solve(&matrix, &basis, method, control)?;
        let mut solution = Solution {
            objective: problem.constant,
            bound: f64::NEG_INFINITY,
            values: vec![0.0; problem.columns.len()],
            duals: vec![0.0; problem.rows.len()],
            reduced_costs: Vec::new(),
        };
        for (place, &column) in columns.iter().enumerate() {
            // A value just outside its bounds would earn a large penalty's cost as income.
            let value = answer.values[place].max(matrix.column_lower[place]).min(matrix.column_upper[place]);
            solution.values[column] = value;
            solution.objective += value * problem.columns[column].cost;
            self.columns[column] = Some(answer.basis[place]);
        }
        for (place, &row) in rows.iter().enumerate() {
            solution.duals[row] = answer.duals[place] + self.shifts[row];
            self.rows[row] = Some(answer.basis[columns.len() + place]);
        }
        Ok(solution)
    }

    fn add_broken_rows(&mut self, solution: &Solution) -> bool {
        let problem = self.problem;
        let family = |row: usize| family(problem.rows[row].label);
        let is_broken = |&row: &usize| {
            let sum: f64 =
                problem.entries_of(row).iter().map(|&(column, factor)| solution.value(column) * factor).sum();
            sum < problem.rows[row].lower - BROKEN || sum > problem.rows[row].upper + BROKEN
        };
        let outside: Vec<usize> = (0..self.rows.len()).filter(|&row| self.rows[row].is_none()).collect();
        let broken: FxHashSet<Label> = outside.iter().copied().filter(is_broken).map(family).collect();
        if broken.is_empty() {
            return false;
        }
        for row in outside.into_iter().filter(|&row| broken.contains(&family(row))) {
            self.rows[row] = Some(BASIC);
        }
        true
    }

    /// Brings in the two best-paying columns of each choice, from different options.
    fn add_paying_columns(&mut self, solution: &mut Solution) -> bool {
        let mut reduced_costs = vec![0.0; self.columns.len()];
        let mut added = false;
        let mut candidates = Vec::new();
        solution.bound = solution.objective;
        for (index, choice) in self.problem.choices.iter().enumerate() {
            candidates.clear();
            for (option, columns) in choice.options.iter().enumerate() {
                if !self.allows(index, option) {
                    continue;
                }
                let mut best = (-WORTH_ADDING, None);
                for column in columns.clone() {
                    reduced_costs[column] = self.reduced_cost(solution, column);
                    if self.columns[column].is_none() && reduced_costs[column] < best.0 {
                        best = (reduced_costs[column], Some(column));
                    }
                }
                candidates.extend(best.1);
            }
            candidates.sort_by(|&one, &other| reduced_costs[one].total_cmp(&reduced_costs[other]));
            solution.bound += candidates.first().map_or(0.0, |&column| reduced_costs[column]);
            for &column in candidates.iter().take(2) {
                self.columns[column] = Some(AT_LOWER);
                added = true;
            }
        }
        solution.reduced_costs = reduced_costs;
        added
    }
}
