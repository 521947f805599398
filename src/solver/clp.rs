//! One LP solve through Clp's C interface, which unlike CBC's gives duals and takes a basis.

use std::ffi::{c_int, c_void};
use std::time::Instant;

use super::matrix::Matrix;
use super::{Control, Failure, Method};

unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_loadProblem(
        model: *mut c_void,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
        column_lower: *const f64,
        column_upper: *const f64,
        costs: *const f64,
        row_lower: *const f64,
        row_upper: *const f64,
    );
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_setMaximumIterations(model: *mut c_void, iterations: c_int);
    fn Clp_setMaximumSeconds(model: *mut c_void, seconds: f64);
    fn Clp_setPerturbation(model: *mut c_void, value: c_int);
    fn Clp_scaling(model: *mut c_void, mode: c_int);
    fn Clp_copyinStatus(model: *mut c_void, status: *const u8);
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_primal(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_initialSolveWithOptions(model: *mut c_void, options: *mut c_void) -> c_int;
    fn ClpSolve_new() -> *mut c_void;
    fn ClpSolve_delete(options: *mut c_void);
    fn ClpSolve_setSolveType(options: *mut c_void, method: c_int, extra: c_int);
    fn ClpSolve_setSpecialOption(options: *mut c_void, which: c_int, value: c_int, extra: c_int);
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_secondaryStatus(model: *mut c_void) -> c_int;
    fn Clp_statusArray(model: *mut c_void) -> *const u8;
    fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
}

/// Clp's codes for a column or row in a basis.
pub(super) const BASIC: u8 = 1;
pub(super) const AT_UPPER: u8 = 2;
pub(super) const AT_LOWER: u8 = 3;

const OPTIMAL: c_int = 0;
const UNBOUNDED: c_int = 2;
const ITERATION_LIMIT: c_int = 3;

/// Pivots between looks at the clock and the interrupt. Counting pivots, not seconds, keeps runs repeatable.
const SLICE: c_int = 2000;

pub(super) struct Answer {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    /// Columns first, then rows.
    pub basis: Vec<u8>,
}

/// Owns a live Clp model, which is what makes each call on the pointer sound.
struct Clp(*mut c_void);

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Clp_newModel` and is freed only here.
        unsafe { Clp_deleteModel(self.0) }
    }
}

impl Clp {
    fn load(matrix: &Matrix, basis: Option<&[u8]>) -> Self {
        const AUTOMATIC_PERTURBATION: c_int = 50;
        let (columns, rows) = (matrix.costs.len(), matrix.row_lower.len());
        // SAFETY: `Matrix` keeps its arrays at the lengths that these counts imply, the basis is checked, and
        // Clp copies all of them.
        unsafe {
            let model = Self(Clp_newModel());
            Clp_setLogLevel(model.0, 0);
            Clp_setPerturbation(model.0, AUTOMATIC_PERTURBATION);
            Clp_loadProblem(
                model.0,
                columns as c_int,
                rows as c_int,
                matrix.starts.as_ptr(),
                matrix.indices.as_ptr(),
                matrix.values.as_ptr(),
                matrix.column_lower.as_ptr(),
                matrix.column_upper.as_ptr(),
                matrix.costs.as_ptr(),
                matrix.row_lower.as_ptr(),
                matrix.row_upper.as_ptr(),
            );
            if let Some(basis) = basis {
                // The problems are built well scaled, and Clp's own scaling slows a warm start severalfold.
                Clp_scaling(model.0, 0);
                assert_eq!(basis.len(), columns + rows);
                Clp_copyinStatus(model.0, basis.as_ptr());
            }
            model
        }
    }

    fn barrier(&mut self, deadline: Option<Instant>) {
        const BARRIER_WITH_CROSSOVER: c_int = 3;
        const SIGNAL_HANDLING: c_int = 2;
        const NO_LIMIT: f64 = -1.0;
        // The barrier cannot be run in slices. Clp counts this limit in processor time.
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64());
        // SAFETY: the model is live, and the options are used only between their creation and deletion.
        unsafe {
            let options = ClpSolve_new();
            ClpSolve_setSolveType(options, BARRIER_WITH_CROSSOVER, -1);
            // Otherwise Clp takes over Ctrl-C.
            ClpSolve_setSpecialOption(options, SIGNAL_HANDLING, 1, -1);
            Clp_setMaximumSeconds(self.0, left.unwrap_or(NO_LIMIT));
            Clp_initialSolveWithOptions(self.0, options);
            Clp_setMaximumSeconds(self.0, NO_LIMIT);
            ClpSolve_delete(options);
        }
    }

    fn simplex(&mut self, primal: bool, control: &Control) -> Result<c_int, Failure> {
        // Slices grow, so that one which ends inside a degenerate stretch cannot repeat for ever.
        for slice in 1.. {
            control.check()?;
            // SAFETY: the model is live.
            let status = unsafe {
                Clp_setMaximumIterations(self.0, SLICE.saturating_mul(slice));
                if primal {
                    Clp_primal(self.0, 0)
                } else {
                    Clp_dual(self.0, 0)
                };
                Clp_status(self.0)
            };
            if status != ITERATION_LIMIT {
                return Ok(status);
            }
        }
        Ok(ITERATION_LIMIT)
    }

    fn run(&mut self, method: Method, control: &Control) -> Result<c_int, Failure> {
        /// Optimal only when scaled, or with troublesome columns set aside.
        const NOT_QUITE_OPTIMAL: std::ops::RangeInclusive<c_int> = 2..=5;
        if method == Method::Barrier {
            control.check()?;
            self.barrier(control.deadline);
        }
        let status = self.simplex(method == Method::Primal, control)?;
        // SAFETY: the model is live.
        unsafe {
            if status != OPTIMAL || NOT_QUITE_OPTIMAL.contains(&Clp_secondaryStatus(self.0)) {
                Clp_scaling(self.0, 0);
                return self.simplex(true, control);
            }
        }
        Ok(status)
    }

    fn answer(&self, matrix: &Matrix) -> Answer {
        const STATUS_BITS: u8 = 7;
        let (columns, rows) = (matrix.costs.len(), matrix.row_lower.len());
        // SAFETY: after a solve Clp holds these arrays at the loaded sizes, until the model is dropped.
        unsafe {
            Answer {
                values: copy(Clp_getColSolution(self.0), columns),
                duals: copy(Clp_getRowPrice(self.0), rows),
                basis: copy(Clp_statusArray(self.0), columns + rows).iter().map(|code| code & STATUS_BITS).collect(),
            }
        }
    }
}

/// # Safety
/// `array` is null or holds `length` items.
unsafe fn copy<T: Copy + Default>(array: *const T, length: usize) -> Vec<T> {
    if array.is_null() {
        return vec![T::default(); length];
    }
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(array, length) }.to_vec()
}

pub(super) fn solve(matrix: &Matrix, basis: &[u8], method: Method, control: &Control) -> Result<Answer, Failure> {
    if !matrix.is_sane() {
        return Err(Failure::Numerical(-1));
    }
    let mut model = Clp::load(matrix, Some(basis));
    let mut status = model.run(method, control)?;
    if status != OPTIMAL {
        // A basis from another problem can be too ill-conditioned to repair.
        model = Clp::load(matrix, None);
        status = model.run(Method::Dual, control)?;
    }
    match status {
        OPTIMAL => Ok(model.answer(matrix)),
        UNBOUNDED => Err(Failure::Unbounded),
        _ => Err(Failure::Numerical(status)),
    }
}
