//! A free tunnel gate never gives a worse schedule than the same gate held open.
//!
//! Successive linearisation finds a local optimum, and more freedom can lead it to a worse one. So the case with its
//! gates open is iterated too, and its schedule is taken over whenever it is the better.

use std::sync::Arc;

use super::{Iteration, Optimiser, Request, SolveError};
use crate::system::System;

impl Optimiser {
    pub fn iterate(&mut self, system: &System, request: &Request) -> Result<Iteration, SolveError> {
        let mut iteration = self.iterate_once(system, request)?;
        let Some(open) = system.with_open_gates.as_deref().filter(|_| iteration.stop.is_none()) else {
            return Ok(iteration);
        };
        let rival = self.with_open_gates.get_or_insert_default();
        // Open gates may well break a hard limit, and then there is nothing to compare with.
        rival.iterate_once(open, &Request { keep_problem: false, ..*request }).ok();
        let (Some(rival), Some(progress)) = (rival.current(open), &mut self.progress) else { return Ok(iteration) };
        let schedule = rival.best.judged_again(system, &progress.carried.limits(system))?;
        if schedule.merit < progress.best.merit {
            iteration = Iteration { objective: schedule.objective.clone(), kept: true, ..iteration };
            progress.best = Arc::new(schedule);
        }
        Ok(iteration)
    }
}
