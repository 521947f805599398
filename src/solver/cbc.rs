//! One branch-and-bound run in CBC, on a fresh model.

use std::ffi::CString;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use coin_cbc::raw::Model;

use super::matrix::Matrix;
use super::{Control, Failure};

#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Only solutions below this are of use.
    pub cutoff: f64,
    pub absolute_gap: f64,
    pub nodes: usize,
}

pub(super) struct Answer {
    pub values: Option<Vec<f64>>,
    /// No solution of the matrix lies below this.
    pub bound: f64,
}

/// CBC cannot be stopped from outside, so it runs on its own thread, which an interrupt leaves to reach its limits.
pub(super) fn solve(matrix: Matrix, integers: Vec<usize>, goal: Goal, control: &Control) -> Result<Answer, Failure> {
    const POLL: Duration = Duration::from_millis(50);
    const STACK: usize = 64 << 20;
    control.check()?;
    let remaining = control.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let (sender, receiver) = mpsc::channel();
    let worker = move || sender.send(run(&matrix, &integers, goal, remaining)).ok();
    std::thread::Builder::new().stack_size(STACK).spawn(worker).map_err(|_| Failure::Numerical(-1))?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(answer) => return Ok(answer),
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::Numerical(-1)),
            Err(RecvTimeoutError::Timeout) if control.check() == Err(Failure::Interrupted) => {
                return Err(Failure::Interrupted);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

fn run(matrix: &Matrix, integers: &[usize], goal: Goal, remaining: Option<Duration>) -> Answer {
    /// CBC's objective while it has no solution is 1e50.
    const NO_SOLUTION: f64 = 1e40;
    let mut model = Model::new();
    model.load_problem(
        matrix.costs.len(),
        matrix.row_lower.len(),
        &matrix.starts,
        &matrix.indices,
        &matrix.values,
        Some(&matrix.column_lower),
        Some(&matrix.column_upper),
        Some(&matrix.costs),
        Some(&matrix.row_lower),
        Some(&matrix.row_upper),
    );
    integers.iter().for_each(|&column| model.set_integer(column));
    model.set_log_level(0);
    let parameters = [
        ("log", "0".to_owned()),
        ("slog", "0".to_owned()),
        ("timeMode", "elapsed".to_owned()),
        ("seconds", remaining.map_or(1e7, |remaining| remaining.as_secs_f64().clamp(0.01, 1e7)).to_string()),
        ("cutoff", goal.cutoff.to_string()),
        ("allowableGap", goal.absolute_gap.to_string()),
        ("maxNodes", goal.nodes.to_string()),
        // With a good cutoff, heuristics and deep cuts cost more than they save. Strong branching pays.
        ("heuristicsOnOff", "off".to_owned()),
        ("cutsOnOff", "root".to_owned()),
        ("passCuts", "5".to_owned()),
        ("strongBranching", "5".to_owned()),
        ("trustPseudoCosts", "2".to_owned()),
    ];
    for (name, value) in parameters {
        if let (Ok(name), Ok(value)) = (CString::new(name), CString::new(value)) {
            model.set_parameter(&name, &value);
        }
    }
    model.solve();
    if model.is_abandoned() {
        return Answer { values: None, bound: f64::NEG_INFINITY };
    }
    let stopped = model.is_node_limit_reached() || model.is_seconds_limit_reached();
    if model.is_proven_infeasible() && !stopped {
        return Answer { values: None, bound: goal.cutoff };
    }
    let found = model.obj_value() < NO_SOLUTION;
    let bound = model.best_possible_value();
    Answer {
        values: found.then(|| model.col_solution().to_vec()),
        bound: if bound.abs() < NO_SOLUTION { bound.min(goal.cutoff) } else { f64::NEG_INFINITY },
    }
}
