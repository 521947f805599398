//! Successive linearisation: the iteration loop, and one file for each family of constraints.

mod outcome;

pub use outcome::{Gap, Iteration, Mode, Objective, Penalty, Request, Size, SolveError, Stop};
