//! One branch-and-bound run in CBC, on a fresh model.

use std::ffi::CString;
use std::sync::Mutex;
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
    let (deadline, (sender, receiver)) = (control.deadline, mpsc::channel());
    let worker = move || sender.send(run(&matrix, &integers, goal, deadline)).ok();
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

fn run(matrix: &Matrix, integers: &[usize], goal: Goal, deadline: Option<Instant>) -> Answer {
    /// CBC's objective while it has no solution is 1e50.
    const NO_SOLUTION: f64 = 1e40;
    /// CBC has global state, so runs take turns. Waiting here, not in `coin_cbc`, counts the wait against the deadline.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let remaining = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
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
        // Clp's presolve path takes over Ctrl-C for the first LP, and swallows it.
        ("presolve", "off".to_owned()),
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
    // CBC also says "infeasible" when its time runs out before preprocessing.
    let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
    if model.is_abandoned() || model.is_proven_infeasible() && is_late {
        return Answer { values: None, bound: f64::NEG_INFINITY };
    }
    if model.is_proven_infeasible() {
        return Answer { values: None, bound: goal.cutoff };
    }
    // After a restart on a smaller model, a stop on the allowed gap is reported as no gap at all.
    let (bound, ceiling) = (model.best_possible_value(), goal.cutoff.min(model.obj_value() - goal.absolute_gap));
    Answer {
        values: (model.obj_value() < NO_SOLUTION).then(|| model.col_solution().to_vec()),
        bound: if bound.abs() < NO_SOLUTION { bound.min(ceiling) } else { f64::NEG_INFINITY },
    }
}
