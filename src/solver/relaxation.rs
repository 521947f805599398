//! The LP relaxation, solved on a working set that changes until nothing outside it matters.
//!
//! Most operating points never pay and most limits never bind, so Clp sees a small part of the problem.

use super::clp::AT_LOWER;
use super::matrix::ByColumn;
use super::pricing::{Prices, Transitions, WORTH_ADDING};
use super::working_set::{Whole, WorkingSet};
use super::{Choice, Control, Failure, Method, Problem, Solution, WarmStart};

const MOST_IDLE_ROUNDS: u8 = 3;

pub struct Relaxation<'a> {
    pub(super) problem: &'a Problem,
    pub(super) whole: Whole<'a>,
    transitions: Transitions,
    pub(super) working: WorkingSet,
    /// The option to which each choice is held.
    pub(super) picks: Vec<Option<usize>>,
    /// For each choice, the options that it may not take while it is not held.
    forbidden: Vec<Vec<usize>>,
    /// By option of the problem: what the picks and the forbidden options leave.
    allowed: Vec<bool>,
    cold: bool,
    /// By column: the rounds since a weight was of use.
    idle: Vec<u8>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem, warm: &WarmStart) -> Self {
        let (working, duals) = warm.apply(problem);
        let shifts =
            problem.rows.iter().zip(&duals).map(|(data, &dual)| if data.lower == data.upper { dual } else { 0.0 });
        let mut this = Self {
            problem,
            whole: Whole { problem, by_column: ByColumn::new(problem), shifts: shifts.collect() },
            transitions: Transitions::new(problem),
            working,
            picks: vec![None; problem.choices.len()],
            forbidden: vec![Vec::new(); problem.choices.len()],
            allowed: vec![true; problem.option_count()],
            cold: warm.is_cold(),
            idle: vec![0; problem.column_count()],
        };
        if !this.cold {
            let prices = Prices::new(&this.whole, &this.transitions, &this.allowed, &duals);
            for choice in &problem.choices {
                this.working.columns[prices.weight_on_the_way(choice)].get_or_insert(AT_LOWER);
            }
        }
        this
    }

    pub fn warm_start(&self, solution: &Solution) -> WarmStart {
        WarmStart::of(self.problem, &self.working, solution)
    }

    pub fn solve(&mut self, control: &Control) -> Result<Solution, Failure> {
        self.solve_within(1.0, control)
    }

    /// Stops when no more than `looseness` times the problem's precision is left to gain.
    pub(super) fn solve_within(&mut self, looseness: f64, control: &Control) -> Result<Solution, Failure> {
        let mut lowest = f64::INFINITY;
        loop {
            let method = if std::mem::take(&mut self.cold) { control.method } else { Method::Dual };
            let solution = match self.working.solve(&self.whole, &self.allowed, method, control) {
                Err(Failure::Numerical(_)) if self.bring_in_first_options() => continue,
                solved => solved?,
            };
            let was_broken = self.working.add_broken_rows(self.problem, &solution);
            let prices = Prices::new(&self.whole, &self.transitions, &self.allowed, &solution.duals);
            // Weights leave only after progress, so that the rounds cannot go in a circle.
            let may_drop = solution.objective < lowest - WORTH_ADDING;
            lowest = lowest.min(solution.objective);
            let (mut gain, mut added, mut paying) = (0.0, false, Vec::new());
            for choice in &self.problem.choices {
                paying.clear();
                gain += prices.compare(&self.whole, &solution, choice, &mut paying);
                added |= self.renew(choice, &paying, may_drop);
            }
            let is_precise = !added || gain < (looseness * solution.of(&self.problem.precision)).max(WORTH_ADDING);
            if is_precise && !was_broken {
                return Ok(Solution { bound: solution.objective - gain, regrets: prices.regrets, ..solution });
            }
        }
    }

    /// Brings in a choice's paying weights and drops those that have long been idle. Returns whether any is new.
    fn renew(&mut self, choice: &Choice, paying: &[usize], may_drop: bool) -> bool {
        let mut added = false;
        for &weight in paying {
            added |= self.working.columns[weight].is_none();
            self.working.columns[weight].get_or_insert(AT_LOWER);
        }
        for weight in choice.weights() {
            let Some(code) = self.working.columns[weight] else { continue };
            let is_used = code != AT_LOWER || paying.contains(&weight);
            self.idle[weight] = if is_used { 0 } else { self.idle[weight].saturating_add(1) };
            if may_drop && self.idle[weight] >= MOST_IDLE_ROUNDS {
                (self.working.columns[weight], self.idle[weight]) = (None, 0);
            }
        }
        added
    }

    /// The weights in the working set may not meet the rows that cannot be broken, but those of the first options do.
    fn bring_in_first_options(&mut self) -> bool {
        let mut added = false;
        for choice in &self.problem.choices {
            added |= self.bring_in_first_allowed(choice);
        }
        added
    }

    fn bring_in_first_allowed(&mut self, choice: &Choice) -> bool {
        let option = self.allowed[choice.places()].iter().position(|&allowed| allowed).unwrap_or(0);
        self.widen(choice.index, option)
    }

    /// Holds a choice to one option, or lets it go.
    pub(super) fn pick(&mut self, index: usize, pick: Option<usize>) {
        let choice = &self.problem.choices[index];
        self.picks[index] = pick;
        let mut has_weight = false;
        for (option, allowed) in self.allowed[choice.places()].iter_mut().enumerate() {
            *allowed = pick.map_or_else(|| !self.forbidden[index].contains(&option), |pick| pick == option);
            has_weight |= *allowed && self.working.columns[choice.options[option].clone()].iter().any(Option::is_some);
        }
        if !has_weight {
            self.bring_in_first_allowed(choice);
        }
    }

    /// Brings in an option's whole range, which a limit may need once the other options are barred.
    pub(super) fn widen(&mut self, choice: usize, option: usize) -> bool {
        let codes = &mut self.working.columns[self.problem.choices[choice].options[option].clone()];
        let added = codes.contains(&None);
        codes.iter_mut().for_each(|code| *code = code.or(Some(AT_LOWER)));
        added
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

    /// The least priced cost among a choice's weights outside one option, against the least inside it.
    pub(super) fn best_alternative(&self, solution: &Solution, choice: usize, option: usize) -> f64 {
        let options = self.problem.choices[choice].options.iter().enumerate();
        let least = |inside: bool| {
            let weights =
                options.clone().filter(|other| (other.0 == option) == inside).flat_map(|other| other.1.clone());
            weights.map(|weight| self.whole.priced(&solution.duals, weight)).fold(f64::MAX, f64::min)
        };
        least(false) - least(true)
    }
}
